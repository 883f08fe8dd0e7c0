//! A vertex and its neighbours on each line. With a colon, as in `1: 2 3` from House of Graphs or nauty's `showg`,
//! each edge is given from both ends. Without, as in `1 2 3` from NetworkX's `write_adjlist`, it is given once.

use super::block::BlockLayout;
use super::header::{EndColumns, names};
use super::start::{FileLayout, FileStart};
use super::titles::is_remark;
use crate::read::error::{Malformed, ParseFault, ReadError};
use crate::read::labels::Labels;
use crate::read::lines::Lines;
use crate::read::options::ReadOptions;
use crate::tree::{Graph, MAX_ORDER};

const NAME: &str = "a vertex a line";

fn words(text: &[u8]) -> Vec<&[u8]> {
    text.split(|byte| b" \t,;[]'\"".contains(byte)).filter(|word| !word.is_empty()).collect()
}

/// The vertex, and then its neighbours.
fn row(line: &[u8], has_colon: bool) -> Option<Vec<&[u8]>> {
    let (vertex, rest) = match has_colon {
        true => memchr::memchr(b':', line).map(|at| (words(&line[..at]), &line[at + 1..]))?,
        false => (Vec::new(), line),
    };
    let is_plain = |text: &[u8]| !text.iter().any(|byte| b":(){}".contains(byte));
    let is_valid =
        if has_colon { vertex.len() == 1 && is_plain(vertex[0]) } else { !line.contains(&b'[') };
    Some([vertex, words(rest)].concat()).filter(|row| is_valid && is_plain(rest) && !row.is_empty())
}

/// Lines that each start with a number and a colon could also be numbered trees, which repeat numbers.
pub(super) fn rule(start: &mut FileStart) -> Result<Option<FileLayout>, ReadError> {
    let lines = start.lines.coming(2, |line| row(line, true).is_some());
    let is_list = lines.first().and_then(|line| row(line, true)).is_some_and(|first| {
        let repeats = (2..first.len().min(1000)).any(|at| first[1..at].contains(&first[at]));
        // A title may have a colon too.
        !repeats && (first[0][0].is_ascii_digit() || first.len() > 1 && lines.len() > 1)
    });
    Ok(is_list
        .then(|| FileLayout::Blocks(Box::new(Neighbours { has_colons: true, is_numbered: false }))))
}

/// Without colons, the lines could be edges or trees. They are neighbours if each vertex has a line of its own, and
/// some line has only its vertex.
pub(super) fn bare_rule(start: &mut FileStart) -> Result<Option<FileLayout>, ReadError> {
    let is_asked = start.options.dialect.is_some();
    if row(start.lines.content(), false).is_none_or(|first| first.len() == 1 && !is_asked)
        || start
            .header
            .as_deref()
            .is_some_and(|header| EndColumns::among(&names(header).1).is_some())
    {
        return Ok(None);
    }
    let (mut lists, mut has_lone_vertex, mut is_complete) =
        (NeighbourLists::default(), false, false);
    let lines = start.lines.coming(MAX_ORDER, |line| {
        let Some(row) = row(line, false).filter(|_| !is_complete) else { return false };
        let is_valid = !row[1..].contains(&row[0]) && lists.add_row(&row).is_ok();
        has_lone_vertex |= row.len() == 1;
        is_complete = is_valid && has_lone_vertex && lists.is_complete();
        is_valid
    });
    // `2 1` and `1` are weights. `0 1` and `1` are levels too, but not counted from the same number.
    let mut syntax = || start.options.shared_syntax(lines.iter().map(Vec::as_slice));
    let is_list = is_complete && syntax().is_none_or(|syntax| syntax.name == "levels");
    Ok(is_list.then(|| {
        FileLayout::Blocks(Box::new(Neighbours { has_colons: false, is_numbered: false }))
    }))
}

/// The lines of one tree, so far.
#[derive(Default)]
struct NeighbourLists {
    labels: Labels,
    /// The vertices that have had their line.
    listed: Vec<usize>,
    arcs: Vec<[usize; 2]>,
}

impl NeighbourLists {
    /// Whether every vertex that has been named has had its line.
    fn is_complete(&self) -> bool {
        !self.listed.is_empty() && self.listed.len() == self.labels.order()
    }

    fn add_row(&mut self, row: &[&[u8]]) -> Result<(), ParseFault> {
        let vertex = self.labels.vertex(row[0])?;
        if self.listed.contains(&vertex) {
            return Err(ParseFault::Said(format!(
                "vertex {} has two lines",
                self.labels.name(vertex)
            )));
        }
        self.listed.push(vertex);
        self.add_neighbours(&row[1..])
    }

    /// Adds to the neighbours of the vertex that was listed last.
    fn add_neighbours(&mut self, neighbours: &[&[u8]]) -> Result<(), ParseFault> {
        let vertex = self.listed[self.listed.len() - 1];
        for neighbour in neighbours {
            let arc = [vertex, self.labels.vertex(neighbour)?];
            if self.arcs.iter().rev().take_while(|it| it[0] == vertex).any(|it| *it == arc) {
                let [from, to] = arc.map(|end| self.labels.name(end));
                return Err(ParseFault::Said(format!("the edge {from}-{to} is repeated")));
            }
            self.arcs.push(arc);
        }
        Ok(())
    }

    fn fill(mut self, is_symmetric: bool, graph: &mut Graph) -> Result<(), ParseFault> {
        self.arcs.sort_unstable();
        for &[from, to] in &self.arcs {
            if is_symmetric && self.arcs.binary_search(&[to, from]).is_err() {
                let (from, to) = (self.labels.name(from), self.labels.name(to));
                let cause =
                    format!("vertex {from} has neighbour {to}, but {to} does not have {from}");
                return Err(ParseFault::Said(cause));
            } else if !self.listed.contains(&to) {
                return Err(ParseFault::Said(format!(
                    "vertex {} has no line",
                    self.labels.name(to)
                )));
            } else if from <= to || !is_symmetric {
                self.labels.add_edge([from, to]);
            }
        }
        self.labels.fill(graph)
    }
}

struct Neighbours {
    has_colons: bool,
    is_numbered: bool,
}

impl BlockLayout for Neighbours {
    /// With colons, a word is a vertex if a later line of the block has it as a neighbour.
    fn starts_tree(&self, lines: &mut Lines) -> bool {
        let line = lines.content().to_vec();
        row(&line, self.has_colons).is_some_and(|first| {
            let block = lines.coming(MAX_ORDER, |line| row(line, self.has_colons).is_some());
            let rows =
                Vec::from_iter(block[1..].iter().filter_map(|line| row(line, self.has_colons)));
            match self.has_colons {
                true => {
                    first[0][0].is_ascii_digit()
                        || rows.iter().any(|row| row[1..].contains(&first[0]))
                }
                false => rows.iter().any(|row| first[1..].contains(&row[0])),
            }
        })
    }

    fn is_numbered(&self) -> bool {
        self.is_numbered
    }

    /// A tree ends at a blank line, or where its first vertex comes again. Once every vertex has had its line, it
    /// also ends at a remark, or at the comments that NetworkX starts a file with.
    fn read(
        &mut self,
        lines: &mut Lines,
        graph: &mut Graph,
        _: &mut ReadOptions,
    ) -> Result<(), ReadError> {
        let (mut lists, first, mut may_be_wrapped) =
            (NeighbourLists::default(), lines.number() + 1, false);
        while lines.advance()? {
            let (content, row) = (lines.content(), row(lines.content(), self.has_colons));
            let is_aside = if content.is_empty() { !self.has_colons } else { is_remark(content) };
            if lines.is_blank()
                || row.as_ref().is_some_and(|row| lists.labels.find(row[0]) == Some(0))
                || is_aside
                    && lists.is_complete()
                    && (content.is_empty() || lists.labels.are_numbers())
            {
                lines.back();
                break;
            }
            // `showg` indents the rest of a long line.
            let is_wrapped =
                may_be_wrapped && lines.untrimmed().starts_with(b" ") && !content.contains(&b':');
            let added = match row {
                _ if content.is_empty() => continue,
                Some(row) => lists.add_row(&row),
                None if is_wrapped => lists.add_neighbours(&words(content)),
                None if self.has_colons => Err(Malformed::BrokenRule(
                    "a line must be a vertex, a colon and its neighbours",
                )
                .into()),
                None => {
                    Err(Malformed::BrokenRule("a line must be a vertex and its neighbours").into())
                }
            };
            added.map_err(|fault| fault.at(lines.number(), NAME))?;
            may_be_wrapped = self.has_colons && !content.ends_with(b";");
        }
        self.is_numbered = lists.labels.are_numbers();
        lists.fill(self.has_colons, graph).map_err(|fault| fault.at(first, NAME))
    }
}
