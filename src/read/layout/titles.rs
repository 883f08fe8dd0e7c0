//! What stands above the trees: a title, the names of columns, or Excel's `sep=` line.

use super::cells::FieldSyntax;
use super::start::FileStart;
use crate::read::lines::Lines;
use crate::read::nested::is_opener;
use crate::read::syntax::{nauty, smiles};
use crate::read::tokens::separated;

pub(super) fn is_excels_separator(line: &[u8]) -> bool {
    matches!(line, b"sep=" | [b's', b'e', b'p', b'=', _] | [b'"', b's', b'e', b'p', b'=', _, b'"'])
}

/// Whether the current line, which no rule knows, is words. A damaged tree must not pass for them.
pub(super) fn is_title(start: &mut FileStart) -> bool {
    let line = start.lines.content().to_vec();
    if let Some(separator) = index_separator(start.lines) {
        let names =
            Vec::from_iter(separated(&line, separator).filter(|name| !name.is_empty()).take(1000));
        let are_names = (1..names.len()).all(|at| !names[..at].contains(&names[at]));
        let is_row =
            |row: &Vec<u8>| separated(row, separator).filter(|it| !it.is_empty()).count() > 1;
        return are_names && start.lines.coming(3, |_| true)[1..].iter().any(is_row);
    }
    let cells = || line.split(|byte| b" \t,;|\"".contains(byte)).filter(|cell| !cell.is_empty());
    let is_wordy = cells().any(is_word) || cells().all(is_identifier);
    let mut run = 0;
    let has_numbers = cells()
        .flat_map(|cell| cell.split(|&byte| byte == b'='))
        .filter(|it| !it.is_empty())
        .any(|cell| {
            let is_number =
                cell.iter().all(u8::is_ascii_digit) || cell.eq_ignore_ascii_case(b"nan");
            run = if is_number { run + 1 } else { 0 };
            run == 3
        });
    let is_newick = line.ends_with(b");") || line.starts_with(b"(");
    let has_controls = line.iter().any(|&byte| byte < b' ' && byte != b'\t');
    if !is_wordy || has_numbers || is_newick || has_controls || cells().any(is_spelled_tree) {
        return false;
    }
    let coming = start.lines.coming(8, |_| true);
    let next = coming[1..].iter().find(|line| !line.is_empty());
    next.is_some_and(|next| !is_like(&line, next))
}

/// `trees`, `Trees:` or `TREES`. Damaged graph6 has its capitals anywhere.
fn is_word(cell: &[u8]) -> bool {
    let cell = &cell[cell.iter().take_while(|byte| b"*_'=-".contains(byte)).count()..];
    let (word, rest) = cell
        .split_at(cell.iter().take_while(|it| it.is_ascii_alphabetic() || !it.is_ascii()).count());
    let is_in_one_case = |tail: &[u8]| {
        !tail.iter().any(u8::is_ascii_uppercase) || word.iter().all(u8::is_ascii_uppercase)
    };
    word.len() > 2
        && is_in_one_case(&word[1..])
        && rest.iter().all(|it| it.is_ascii_alphanumeric() || b"_.:-=*'!()".contains(it))
}

/// `u`, `g6`, `V1` or `n=4`.
fn is_identifier(cell: &[u8]) -> bool {
    let is_plain =
        |byte: &u8| byte.is_ascii_lowercase() || byte.is_ascii_digit() || b"_=".contains(byte);
    let is_numbered = cell.len() > 1 && cell[1..].iter().all(u8::is_ascii_digit);
    cell[0].is_ascii_alphabetic() && (is_numbered || cell.iter().all(is_plain))
}

fn is_spelled_tree(cell: &[u8]) -> bool {
    match cell {
        [b':', _, ..] => true,
        [first, second, ..] if is_opener(*first) => is_opener(*second) || second.is_ascii_digit(),
        _ => smiles::resembles(cell) && cell.iter().filter(|&&byte| byte == b'C').count() > 1,
    }
}

/// Whether a line is a damaged one of the same kind as the next.
fn is_like(line: &[u8], next: &[u8]) -> bool {
    let keys = |line| Vec::from_iter(FieldSyntax::Words.cells(line).into_iter().map(|cell| cell.0));
    let is_graph6 = |line: &[u8]| line.iter().all(|&byte| nauty::is_six_bit(byte));
    let is_string =
        |line: &[u8]| line.iter().all(u8::is_ascii_alphanumeric) && line.ends_with(b"1");
    let shared = |at| {
        separated(line, at).skip(1).zip(separated(next, at)).any(|(a, b)| a == b && !a.is_empty())
    };
    b", \t".iter().copied().any(shared)
        || (is_graph6(next) && line[0] == next[0] && line.len().abs_diff(next.len()) < 2)
        || (is_string(line) && is_string(next))
        || (!keys(line).is_empty() && keys(line) == keys(next))
}

/// pandas and R write a column of row names first, and leave its header empty.
pub(super) fn index_separator(lines: &Lines) -> Option<u8> {
    match lines.untrimmed() {
        [separator @ (b',' | b';' | b'\t'), ..] | [b'"', b'"', separator @ (b',' | b';'), ..] => {
            Some(*separator)
        }
        _ => None,
    }
}

/// The current line as a header. Any column of row names is dropped from it and from all later lines.
pub(super) fn take(lines: &mut Lines) -> Vec<u8> {
    if let Some(separator) = index_separator(lines) {
        lines.drop_first_cells(separator);
    }
    lines.content().to_vec()
}

/// Whether the current line may give the size of what follows, as many programs write first.
pub(super) fn is_count(lines: &mut Lines) -> bool {
    let cells = Vec::from_iter(separated(lines.content(), b' '));
    let is_small = |cell: &&[u8]| cell.len() < 4 && cell.iter().all(u8::is_ascii_digit);
    cells.len() < 3 && cells.iter().all(is_small) && lines.coming(2, |_| true).len() == 2
}
