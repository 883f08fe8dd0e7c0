//! A graph whose vertices have any labels.

use std::borrow::Cow;

use super::error::{ParseFault, excerpt};
use super::tokens::whole_number;
use crate::tree::{Canonical, Graph, InvalidTree, Kind, MAX_ORDER};

/// What may stand between the ends of an edge. Longer arrows come first.
pub(super) const ARROWS: [&str; 7] =
    ["\\[UndirectedEdge]", "\\[DirectedEdge]", "\u{F3D4}", "↔", "<->", "->", "--"];

/// A whole number is the same label however it is spelt.
pub(super) fn normalised(label: &[u8]) -> Cow<'_, [u8]> {
    let number = (!label.iter().all(u8::is_ascii_digit)).then(|| whole_number(label)).flatten();
    number.map_or(label.into(), |number| number.to_string().into_bytes().into())
}

#[derive(Default)]
pub(super) struct Labels {
    names: Vec<Vec<u8>>,
    edges: Vec<[usize; 2]>,
    /// By default, the least label if all are whole numbers, and otherwise the first.
    pub root: Option<usize>,
    /// Whether edges run from parent to child, so that they show the root.
    pub is_directed: bool,
}

impl Labels {
    pub fn order(&self) -> usize {
        self.names.len()
    }

    pub fn are_numbers(&self) -> bool {
        self.names.iter().all(|name| whole_number(name).is_some())
    }

    /// Whether there are too many edges for a forest.
    pub fn has_too_many_edges(&self) -> bool {
        self.edges.len() >= self.names.len().max(1)
    }

    pub fn is_tree(&self) -> bool {
        self.edges.len() + 1 == self.names.len() && self.fill(&mut Graph::new()).is_ok()
    }

    pub fn find(&self, label: &[u8]) -> Option<usize> {
        let label = normalised(label);
        self.names.iter().position(|known| *known == *label)
    }

    /// The vertex with this label, which is added if it is new.
    pub fn vertex(&mut self, label: &[u8]) -> Result<usize, InvalidTree> {
        if let Some(vertex) = self.find(label) {
            return Ok(vertex);
        }
        if self.names.len() == MAX_ORDER {
            return Err(InvalidTree::TooLarge);
        }
        self.names.push(normalised(label).into_owned());
        Ok(self.names.len() - 1)
    }

    pub fn name(&self, vertex: usize) -> String {
        excerpt(&self.names[vertex])
    }

    pub fn join(&mut self, from: &[u8], to: &[u8]) -> Result<(), InvalidTree> {
        let edge = [self.vertex(from)?, self.vertex(to)?];
        self.add_edge(edge);
        Ok(())
    }

    /// Like [`join`](Self::join), but an end may be missing. The other end is then only a vertex.
    pub fn join_present(&mut self, ends: [Option<&[u8]>; 2]) -> Result<(), InvalidTree> {
        match ends {
            [Some(from), Some(to)] => self.join(from, to),
            [Some(only), None] | [None, Some(only)] => self.vertex(only).map(drop),
            [None, None] => Ok(()),
        }
    }

    pub fn add_edge(&mut self, edge: [usize; 2]) {
        // A list of `MAX_ORDER` edges holds a cycle already, so more cannot change the verdict.
        if self.edges.len() < MAX_ORDER {
            self.edges.push(edge);
        }
    }

    /// Copies this graph to `graph`. If it is no tree, the fault names vertices by their labels.
    pub fn fill(&self, graph: &mut Graph) -> Result<(), ParseFault> {
        graph.reset(self.names.len())?;
        self.edges.iter().for_each(|&[from, to]| graph.add_edge(from, to));
        let vertices = || 0..self.names.len();
        let is_top =
            |&vertex: &usize| self.is_directed && self.edges.iter().all(|it| it[1] != vertex);
        let number = |vertex: usize| str::from_utf8(&self.names[vertex]).ok()?.parse::<i128>().ok();
        let least =
            || vertices().min_by_key(|&vertex| number(vertex)).filter(|&it| number(it).is_some());
        graph.root = self.root.or_else(|| vertices().find(is_top)).or_else(least).unwrap_or(0);
        let name = |vertex| self.name(vertex);
        Err(ParseFault::Said(match Canonical::of(Kind::Free, graph) {
            Ok(_) => return Ok(()),
            Err(InvalidTree::Loop(a)) => format!("vertex {} has a loop, which is a cycle", name(a)),
            Err(InvalidTree::RepeatedEdge(a, b)) => {
                format!("the edge {}-{} is repeated", name(a), name(b))
            }
            Err(InvalidTree::Cycle(a, b)) => {
                format!("the edge {}-{} closes a cycle", name(a), name(b))
            }
            Err(InvalidTree::Disconnected(a, b)) => {
                format!(
                    "the graph is disconnected: no path joins vertices {} and {}",
                    name(a),
                    name(b)
                )
            }
            Err(other) => return Err(other.into()),
        }))
    }
}
