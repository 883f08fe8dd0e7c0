//! The `newick` format. Names, branch lengths and comments are passed over, but for two things in them:
//! `[&U]`, and the tags by which extended Newick names one vertex twice.

use super::brackets::is_only_round;
use crate::read::error::{Malformed, ParseFault, excerpt};
use crate::read::tokens::starts_with_word;
use crate::tree::{Graph, Kind, MAX_ORDER};

pub(super) fn newick(line: &[u8], kind: Kind, graph: &mut Graph) -> Result<(), ParseFault> {
    let (mut rest, mut is_unrooted) = without_tree_command(line);
    graph.reset(1)?;
    let mut parents = [0u8; MAX_ORDER];
    let (mut current, mut is_top_named, mut tags) = (0, false, Vec::new());
    // A vertex's children come before its name, and only once.
    let (mut may_open, mut last) = (true, b'(');
    while let Some((&byte, after)) = rest.split_first() {
        let (at_root, before) = (current == 0, std::mem::replace(&mut rest, after));
        match byte {
            b'(' if !may_open => return Err(Malformed::Unexpected(byte).into()),
            b',' | b')' if at_root => return Err(Malformed::Unexpected(byte).into()),
            b'(' | b',' => {
                let parent = if byte == b'(' { current } else { usize::from(parents[current]) };
                current = graph.add_child(parent)?;
                parents[current] = parent as u8;
            }
            b')' => current = usize::from(parents[current]),
            b';' if !at_root => return Err(Malformed::BrokenRule("a '(' is never closed").into()),
            b';' if !rest.is_empty() && (graph.order() == 1 || !is_remark(rest)) => {
                return Err(Malformed::BrokenRule("the line must end at the tree's ';'").into());
            }
            b';' => rest = &[],
            b'[' => {
                is_unrooted |= graph.order() == 1
                    && ["&u]", "&u,"].iter().any(|it| starts_with_word(rest, it));
                rest = past(b']', rest)?;
                continue;
            }
            // A doubled quote inside a name reads as two names in a row, to the same effect.
            b'\'' | b'"' => (rest, is_top_named) = (past(byte, rest)?, at_root),
            b' ' | b'\t' => continue,
            b']' | ..b' ' => return Err(Malformed::Unexpected(byte).into()),
            _ => {
                // Inside a bare name such as `5'UTR`, a quote opens nothing.
                let ends_name = |byte: &u8| *byte <= b' ' || b"(),;[]".contains(byte);
                let name;
                (name, rest) =
                    before.split_at(before.iter().position(ends_name).unwrap_or(before.len()));
                is_top_named |= at_root && byte.is_ascii_alphabetic();
                check_tag(name, may_open, &mut tags)?;
            }
        }
        (may_open, last) = (matches!(byte, b'(' | b','), byte);
    }
    if current != 0 || (last != b';' && graph.order() == 1) {
        return Err(Malformed::CutShort.into());
    }
    if is_unrooted && kind == Kind::Free && !is_top_named {
        join_halves(&parents[..graph.order()], graph)?;
    }
    Ok(())
}

/// Leaves out a top vertex with two children, which is there only because Newick needs a top.
fn join_halves(parents: &[u8], graph: &mut Graph) -> Result<(), Malformed> {
    if parents[1..].iter().filter(|&&parent| parent == 0).count() == 2 {
        graph.reset(1)?;
        for &parent in &parents[2..] {
            graph.add_child(usize::from(parent).max(1) - 1)?;
        }
    }
    Ok(())
}

/// A name up to its `#`, the tag after it, and whether that is all there is of a leaf.
type Tagged<'a> = (&'a [u8], &'a [u8], bool);

/// Refuses the second naming of a vertex. PAML's `#1` marks repeat too, but on named leaves and on branches.
fn check_tag<'a>(
    label: &'a [u8],
    is_leaf: bool,
    seen: &mut Vec<Tagged<'a>>,
) -> Result<(), ParseFault> {
    let label = label.split(|&byte| byte == b':').next().unwrap_or(label);
    let Some(at) = label.iter().rposition(|&byte| byte == b'#') else { return Ok(()) };
    let (name, tag) = label.split_at(at);
    let digits = tag.iter().rev().take_while(|byte| byte.is_ascii_digit()).count();
    let is_hybrid = digits > 0 && matches!(&tag[1..tag.len() - digits], b"H" | b"R" | b"LGT");
    let is_bare = is_leaf && name.is_empty();
    let is_same = |&(other, its_tag, was_bare): &Tagged| {
        its_tag == tag && (is_hybrid || is_bare || was_bare || (other == name && !name.is_empty()))
    };
    if digits > 0 && seen.iter().any(is_same) {
        let tag = excerpt(tag);
        return Err(ParseFault::Said(format!(
            "it has a cycle: it is a network, in which {tag} has two parents"
        )));
    }
    if seen.len() < 2 * MAX_ORDER {
        seen.push((name, tag, is_bare));
    }
    Ok(())
}

fn past(end: u8, text: &[u8]) -> Result<&[u8], Malformed> {
    memchr::memchr(end, text).map(|at| &text[at + 1..]).ok_or(Malformed::CutShort)
}

/// Whether a text can follow a tree without being the start of another.
fn is_remark(mut text: &[u8]) -> bool {
    while let Some(at) = text.iter().position(|byte| b"([#/".contains(byte)) {
        match (text[at], past(b']', &text[at..])) {
            (b'[', Ok(rest)) => text = rest,
            (byte, _) => return matches!(byte, b'#' | b'/'),
        }
    }
    true
}

/// What follows NEXUS's `tree NAME =`, or else the whole line, and whether the command was `utree`.
pub(in crate::read) fn without_tree_command(line: &[u8]) -> (&[u8], bool) {
    let is_unrooted = starts_with_word(line, "utree");
    let command = &line[usize::from(is_unrooted)..];
    let mut rest = command;
    if starts_with_word(command, "tree ") || starts_with_word(command, "tree\t") {
        while let Some(at) = rest.iter().position(|byte| b"=['".contains(byte)) {
            let closer = match rest[at] {
                b'=' => return (rest[at + 1..].trim_ascii_start(), is_unrooted),
                b'[' => b']',
                quote => quote,
            };
            rest = past(closer, &rest[at + 1..]).unwrap_or_default();
        }
    }
    (line, false)
}

/// Whether a line opens or closes a block of NEXUS. As Newick, it would be one vertex.
pub(in crate::read) fn is_block_command(line: &[u8]) -> bool {
    let word = line.strip_suffix(b";").unwrap_or_default().trim_ascii_end();
    let is = |command: &str| word.eq_ignore_ascii_case(command.as_bytes());
    is("end") || is("endblock") || starts_with_word(word, "begin ") && !word.contains(&b'(')
}

pub(super) fn is_likely(line: &[u8], order: usize) -> bool {
    if order == 1 {
        // Nearly anything before a ';' is a name or a comment, `3 1 1` and `[(0, 1)]` included.
        return line == b";" || (line[0].is_ascii_alphabetic() && !line.contains(&b' '));
    }
    line.contains(&b';') || is_plainly_newick(line)
}

/// Whether round brackets with no ';' are something else than Python's tuples, or a pair a vertex.
pub(in crate::read) fn is_plainly_newick(line: &[u8]) -> bool {
    let is_name = |word: &[u8]| {
        word.first().is_some_and(|&first| first.is_ascii_alphabetic() || !first.is_ascii())
            && !matches!(
                word,
                b"None" | b"null" | b"nan" | b"NaN" | b"inf" | [b'n', b'p', b'.', ..]
            )
    };
    let has_lengths = line.contains(&b':') && !line.contains(&b'{');
    let words = || line.split(|byte| b"(), \t".contains(byte));
    let numbers = words().filter(|word| word.first().is_some_and(u8::is_ascii_digit)).count();
    let has_names = words().filter(|word| is_name(word)).count() >= numbers.max(1);
    has_lengths || has_names || (is_only_round(line) && line.contains(&b','))
}
