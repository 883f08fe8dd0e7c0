//! A vertex and its neighbours on each line, as House of Graphs has them: `1: 2 3`.

use super::block::BlockLayout;
use super::start::{FileLayout, FileStart};
use crate::read::error::{Malformed, ParseFault, ReadError};
use crate::read::labels::Labels;
use crate::read::lines::Lines;
use crate::tree::{Graph, InvalidTree};

const NAME: &str = "a vertex a line";

fn row(line: &[u8]) -> Option<(&[u8], Vec<&[u8]>)> {
    let words = |text| {
        let words = <[u8]>::split(text, |byte| b" \t,;[]'\"".contains(byte));
        Vec::from_iter(words.filter(|word| !word.is_empty()))
    };
    let (vertex, neighbours) = line.split_at(memchr::memchr(b':', line)?);
    let [vertex] = words(vertex)[..] else { return None };
    let is_plain = !neighbours[1..].iter().chain(vertex).any(|byte| b":(){}".contains(byte));
    is_plain.then(|| (vertex, words(&neighbours[1..])))
}

/// Lines that each start with a number and a colon could also be numbered trees, which repeat numbers.
pub(super) fn rule(start: &mut FileStart) -> Result<Option<FileLayout>, ReadError> {
    let lines = start.lines.coming(2, |line| row(line).is_some());
    let is_lone_vertex =
        |(vertex, others): (&[u8], Vec<_>)| others.is_empty() && vertex[0].is_ascii_digit();
    let is_list = lines.first().and_then(|line| row(line)).is_some_and(|first| {
        let repeats = (1..first.1.len().min(1000)).any(|at| first.1[..at].contains(&first.1[at]));
        // A title may end in a colon too.
        let is_title = first.1.is_empty() || !first.0[0].is_ascii_digit() && lines.len() == 1;
        is_lone_vertex(first) || !repeats && !is_title
    });
    Ok(is_list.then(|| FileLayout::Blocks(Box::new(Neighbours))))
}

struct Neighbours;

impl BlockLayout for Neighbours {
    /// A tree ends at a blank line, or where its first vertex comes again.
    fn next(&mut self, lines: &mut Lines, graph: &mut Graph) -> Result<Option<u64>, ReadError> {
        let (mut labels, mut first) = (Labels::default(), None);
        let (mut listed, mut arcs) = (Vec::new(), Vec::new());
        while lines.advance()? && !(first.is_some() && lines.is_blank()) {
            let (line, content) = (lines.number(), lines.content());
            if content.is_empty() {
                continue;
            }
            let wrong = |fault: ParseFault| fault.at(line, NAME);
            let rule = Malformed::BrokenRule("a line must be a vertex, a colon and its neighbours");
            let (vertex, neighbours) = row(content).ok_or_else(|| wrong(rule.into()))?;
            let vertex = labels.vertex(vertex).map_err(|cause| wrong(cause.into()))?;
            if vertex == 0 && first.is_some() {
                lines.back();
                break;
            }
            if listed.contains(&vertex) {
                return Err(wrong(ParseFault::Said(format!(
                    "vertex {} has two lines",
                    labels.name(vertex)
                ))));
            }
            listed.push(vertex);
            first = first.or(Some(line));
            for neighbour in neighbours {
                let arc = [
                    vertex,
                    labels.vertex(neighbour).map_err(|cause: InvalidTree| wrong(cause.into()))?,
                ];
                if arcs
                    .iter()
                    .rev()
                    .take_while(|it: &&[usize; 2]| it[0] == vertex)
                    .any(|it| *it == arc)
                {
                    let [from, to] = arc.map(|end| labels.name(end));
                    return Err(wrong(ParseFault::Said(format!(
                        "the edge {from}-{to} is repeated"
                    ))));
                }
                arcs.push(arc);
            }
        }
        let Some(line) = first else { return Ok(None) };
        arcs.sort_unstable();
        for &[from, to] in &arcs {
            if arcs.binary_search(&[to, from]).is_err() {
                let (from, to) = (labels.name(from), labels.name(to));
                let cause =
                    format!("vertex {from} has neighbour {to}, but {to} does not have {from}");
                return Err(ParseFault::Said(cause).at(line, NAME));
            }
            if from <= to {
                labels.add_edge([from, to]);
            }
        }
        labels.fill(graph).map(|()| first).map_err(|fault| fault.at(line, NAME))
    }
}
