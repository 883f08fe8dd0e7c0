//! An edge a line, with blank lines between trees: what NetworkX's `write_edgelist` and most CSV files have.

use super::block::BlockLayout;
use super::start::{FileLayout, FileStart};
use crate::read::error::{Malformed, ParseFault, ReadError, excerpt};
use crate::read::labels::{ARROWS, Labels};
use crate::read::lines::Lines;
use crate::read::nested::is_whole;
use crate::read::options::ReadOptions;
use crate::read::syntax::TreeSyntax;
use crate::read::tokens::separated;
use crate::tree::{Graph, MAX_ORDER};

const NAME: &str = "an edge a line";
/// What headers call the ends, perhaps with a digit after it.
const END_NAMES: &str =
    "source target from to u v src dst parent child node vertex head tail start end i j";

type Ends<'a> = [&'a [u8]; 2];

fn is_number(text: &[u8]) -> bool {
    str::from_utf8(text)
        .is_ok_and(|it| it.replace(',', ".").parse::<f64>().is_ok_and(f64::is_finite))
}

/// What tables have for a missing weight, or for the root's parent.
fn is_nothing(text: &[u8]) -> bool {
    ["", "-1", "na", "n/a", "nan", "none", "null"]
        .iter()
        .any(|it| text.eq_ignore_ascii_case(it.as_bytes()))
}

/// A line's fields, without a dictionary of data at its end or an arrow.
fn cells(line: &[u8]) -> Vec<&[u8]> {
    let line = line.strip_suffix(b",").filter(|inner| is_whole(inner)).unwrap_or(line);
    let line = if is_whole(line) && line[0] != b'{' { &line[1..line.len() - 1] } else { line };
    let data = memchr::memchr(b'{', line).filter(|&at| at > 0 && is_whole(&line[at..]));
    let line = line[..data.unwrap_or(line.len())].trim_ascii();
    let separator = b"\t;, -".iter().copied().find(|separator| line.contains(separator));
    let is_kept = |cell: &&[u8]| !ARROWS.iter().any(|arrow| *cell == arrow.as_bytes());
    let mut cells = Vec::from_iter(separated(line, separator.unwrap_or(b' ')).filter(is_kept));
    while cells.len() > 2 && cells.pop_if(|cell| cell.is_empty()).is_some() {}
    cells
}

fn names_an_end(cell: &[u8]) -> bool {
    let word = String::from_utf8_lossy(cell).to_lowercase();
    END_NAMES
        .split(' ')
        .any(|name| name == word.trim_end_matches(|c: char| c.is_ascii_digit() || "_ ".contains(c)))
}

#[derive(Default)]
struct EdgeList {
    /// The columns of the ends, if a header names them. Then the other columns may hold anything.
    columns: Option<[usize; 2]>,
    is_directed: bool,
    header: Option<Vec<u8>>,
    /// Whether a blank line follows every edge, as from Python's `csv` on Windows.
    is_double_spaced: bool,
}

impl EdgeList {
    fn under(header: Option<&[u8]>) -> Self {
        let names = header.map(cells).unwrap_or_default();
        let is_parent = |at: usize| names[at].eq_ignore_ascii_case(b"parent");
        let is_child = |at: usize| matches!(&names[at].to_ascii_lowercase()[..], b"id" | b"name");
        let mut columns = Vec::from_iter((0..names.len()).filter(|&at| names_an_end(names[at])));
        if matches!(columns[..], [only] if is_parent(only)) {
            columns.extend((0..names.len()).find(|&at| is_child(at)));
        }
        let Ok(mut columns) = <[usize; 2]>::try_from(columns) else { return Self::default() };
        columns.sort_by_key(|&at| !is_parent(at));
        let (is_directed, header) = (is_parent(columns[0]), header.map(Vec::from));
        Self { columns: Some(columns), is_directed, header, is_double_spaced: false }
    }

    fn ends<'a>(&self, line: &'a [u8]) -> Option<Ends<'a>> {
        let ends = match (self.columns, &cells(line)[..]) {
            (Some([from, to]), cells) => [*cells.get(from)?, *cells.get(to)?],
            (None, &[from, to]) => [from, to],
            (None, &[from, to, weight]) if is_number(weight) || is_nothing(weight) => [from, to],
            _ => return None,
        };
        let is_label = |end: &&[u8]| {
            let is_numbers = end.iter().all(|byte| b"0123456789 ,|".contains(byte))
                && !end.iter().all(u8::is_ascii_digit);
            let has_syntax = end.iter().any(|byte| b"()[]{}=>".contains(byte));
            let is_list = is_numbers || has_syntax || end.ends_with(b":");
            !end.is_empty() && (self.columns.is_some() || !is_list)
        };
        (is_label(&ends[1]) && (self.is_directed || is_label(&ends[0]))).then_some(ends)
    }
}

fn is_tree(edges: &[Ends]) -> bool {
    let mut labels = Labels::default();
    edges.iter().all(|[from, to]| labels.join(from, to).is_ok())
        && labels.fill(&mut Graph::new()).is_ok()
}

/// Whether the labels count from 0 or 1.
fn is_numbered(edges: &[Ends]) -> bool {
    let is_label =
        |label: &&[u8]| (0..=edges.len() + 1).any(|it| *label == it.to_string().as_bytes());
    edges.iter().flatten().all(is_label)
}

/// Whether the first row names the columns, or is a title of two words. Then it has no vertex of the others.
fn starts_with_header(block: &[Ends]) -> bool {
    let [first, rest @ ..] = block else { return false };
    let others = || rest.iter().flatten();
    let longest = others().map(|label| label.len()).max().unwrap_or(usize::MAX);
    let is_named_over_numbers =
        !first.iter().all(|it| is_number(it)) && others().all(|it| is_number(it));
    let is_unlike =
        is_named_over_numbers || first.iter().all(|it| it.len() > longest && !is_number(it));
    let is_header = is_unlike || first.iter().all(|it| names_an_end(it));
    is_header && !rest.is_empty() && !others().any(|label| first.contains(label))
}

/// Whether some column holds trees. The first row may be its header.
fn is_table(rows: &[&[u8]], options: &mut ReadOptions) -> bool {
    let body = Vec::from_iter(rows[usize::from(rows.len() > 1)..].iter().map(|row| cells(row)));
    (0..body[0].len().min(MAX_ORDER)).any(|at| {
        let column = || body.iter().map(|cells| cells.get(at).copied().unwrap_or_default());
        // A weight may have a decimal comma.
        let is_weight = at > 1 && column().all(is_number);
        !is_weight
            && column().all(|cell| options.tree_in(cell).is_some())
            && column().any(|cell| options.is_plainly_tree(cell))
    })
}

/// Whether rows that could be edges are meant as edges. `blocks` are their ends, between blank lines.
fn are_edges(rows: &[&[u8]], blocks: &[&[Ends]], options: &mut ReadOptions) -> bool {
    let edges = blocks.concat();
    let is_bare_pair = |row: &&[u8]| match cells(row)[..] {
        [from, _, weight] => weight.contains(&b'.') && !from.contains(&b'.'),
        _ => row[0].is_ascii_digit(),
    };
    let is_new = |[a, b]: Ends, known: Ends| a != b && [a, b] != known && [b, a] != known;
    let trees = rows.iter().filter(|row| options.tree_in(row).is_some()).count();
    let labels = || edges.iter().flatten();
    match edges[..] {
        _ if options.dialect.is_some() => true,
        // Alone, two words or numbers are too little to go by.
        [ends] => {
            rows[0].ends_with(b"}")
                || ends.iter().all(|end| matches!(end, [b'a'..=b'z' | b'A'..=b'Z'])) && trees == 0
        }
        // These could be trees of order 2, but hardly in two ways.
        [first, second, ..]
            if rows[..2].iter().all(is_bare_pair)
                && is_new(second, first)
                && labels().all(|it| is_number(it)) =>
        {
            true
        }
        _ if options.shared_syntax(rows.iter().copied()).is_some_and(|it| it.name != "newick") => {
            false
        }
        // More likely trees of order 3, with a damaged one among them.
        _ if options.reading(TreeSyntax::named("weights"), rows[0]).is_some() => false,
        _ if trees > 0
            && rows[0][0] != b'('
            && !blocks.iter().any(|it| it.len() > 1 && is_numbered(it)) =>
        {
            false
        }
        _ if blocks.iter().all(|block| is_tree(block)) => trees == 0 || blocks.len() < rows.len(),
        // It is faulty, whatever it is. Words that never repeat are more likely prose.
        _ => {
            let repeats = labels().any(|label| labels().filter(|it| *it == label).count() > 1);
            options.tree_in(rows[0]).is_none() && (repeats || labels().all(|label| label.len() < 3))
        }
    }
}

pub(super) fn rule(start: &mut FileStart) -> Result<Option<FileLayout>, ReadError> {
    let mut list = EdgeList::under(start.header.as_deref());
    if list
        .ends(start.lines.content())
        .is_none_or(|[from, to]| from == to && list.columns.is_none())
    {
        return Ok(None);
    }
    // A row that repeats the one before ends the look, so that a slow pipe of trees is not kept waiting.
    let (mut last, mut has_repeated) = (Vec::new(), false);
    let lines = start.lines.coming(2 * MAX_ORDER, |line| {
        let is_wanted = !has_repeated && (line.is_empty() || list.ends(line).is_some());
        has_repeated = !line.is_empty() && line == last;
        last = line.to_vec();
        is_wanted
    });
    let rows = Vec::from_iter(lines.iter().map(Vec::as_slice).filter(|line| !line.is_empty()));
    if is_table(&rows, start.options) {
        return Ok(None);
    }
    let blocks = lines.split(|line| line.is_empty()).filter(|block| !block.is_empty());
    let mut blocks = Vec::from_iter(
        blocks.map(|it| Vec::from_iter(it.iter().filter_map(|line| list.ends(line)))),
    );
    if lines.len() == 2 * MAX_ORDER && blocks.len() > 1 && blocks.len() < rows.len() {
        blocks.pop();
    }
    if blocks.len() > 1 && blocks.len() == rows.len() {
        let all = blocks.concat();
        list.is_double_spaced = is_tree(&all) || starts_with_header(&all) && is_tree(&all[1..]);
        blocks = if list.is_double_spaced { vec![all] } else { blocks };
    }
    let blocks = Vec::from_iter(blocks.iter().map(Vec::as_slice));
    let is_title =
        blocks[0].len() == 1 && starts_with_header(&blocks.concat()) && !rows[0].ends_with(b"}");
    let is_named = list.columns.is_some_and(|_| rows.iter().all(|row| cells(row).len() > 1));
    if !is_named
        && (starts_with_header(blocks[0]) || is_title || !are_edges(&rows, &blocks, start.options))
    {
        return Ok(None);
    }
    if !is_named {
        doubt(blocks[0], rows[0], start);
    }
    start.header.take_if(|header| {
        cells(header).len() == cells(rows[0]).len() && header.contains(&b',') || is_named
    });
    Ok(Some(FileLayout::Blocks(Box::new(list))))
}

/// Warns of a first row, or a label, that may stand for no vertex, and so adds a leaf.
fn doubt(block: &[Ends], first: &[u8], start: &mut FileStart) {
    let (line, header) = (start.lines.number(), (start.options.spell)("header", ""));
    let is_leaf = |label: &[u8]| block.iter().flatten().filter(|it| **it == label).count() == 1;
    let counts = [block.len(), block.len() - 1].map(|count| count.to_string());
    let kind = match first {
        b"0,1" | b"0,1,2" if block.len() > 3 => Some("the header that pandas writes"),
        _ if block.len() > 2 && block[0] == counts.each_ref().map(|count| count.as_bytes()) => {
            Some("the numbers of vertices and edges")
        }
        _ => None,
    };
    if let Some(kind) = kind.filter(|_| !start.options.has_header) {
        let advice = format!("the first line may be {kind}: pass {header} to skip it");
        match is_tree(block) {
            true if is_leaf(block[0][0]) => {
                start.options.warn(line, format_args!("this was read as an edge, but {advice}"))
            }
            true => {}
            false => start.options.advice = advice,
        }
    }
    if let Some(mark) = block.iter().map(|ends| ends[1]).find(|end| is_nothing(end) && is_leaf(end))
    {
        let cause = format!("{} was read as a vertex, but it may mark the root", excerpt(mark));
        start.options.warn(line, format_args!("{cause}: a header `child,parent` has it read so"));
    }
}

impl BlockLayout for EdgeList {
    fn next(&mut self, lines: &mut Lines, graph: &mut Graph) -> Result<Option<u64>, ReadError> {
        let (mut labels, mut first, mut blanks) = (Labels::default(), None, 0);
        labels.is_directed = self.is_directed;
        while (first.is_none() || blanks <= usize::from(self.is_double_spaced))
            && lines.advance()?
        {
            let (line, content) = (lines.number(), lines.content());
            blanks = if content.is_empty() { blanks + usize::from(lines.is_blank()) } else { 0 };
            if content.is_empty() || self.header.as_deref() == Some(content) {
                continue;
            }
            let rule = Malformed::BrokenRule(
                "a line must be two vertices, and perhaps a weight or {data}",
            );
            let [from, to] =
                self.ends(content).ok_or_else(|| ParseFault::from(rule).at(line, NAME))?;
            let added = match self.is_directed && is_nothing(from) {
                true => labels.vertex(to).map(drop),
                false => labels.join(from, to),
            };
            added.map_err(|cause| ParseFault::from(cause).at(line, NAME))?;
            first = first.or(Some(line));
            if labels.is_full() {
                break;
            }
        }
        let Some(line) = first else { return Ok(None) };
        labels.fill(graph).map(|()| first).map_err(|fault| fault.at(line, NAME))
    }
}
