//! One line, in one format, to one canonical tree.

use super::error::Malformed;
use super::{adjacency, edges, nauty, newick, sequences};
use crate::format::Format;
use crate::tree::{Canonical, Graph, Kind};

pub(super) struct Parser {
    kind: Kind,
    graph: Graph,
    /// The last graph6 or sparse6 tree as it was labelled, for an incremental line to change.
    previous: Option<Graph>,
}

impl Parser {
    pub(super) fn new(kind: Kind) -> Self {
        Self { kind, graph: Graph::new(), previous: None }
    }

    pub(super) fn parse(&mut self, format: Format, line: &[u8]) -> Result<Canonical, Malformed> {
        let graph = &mut self.graph;
        match format {
            Format::Weights => sequences::weights(line, graph)?,
            Format::String => sequences::string(line, graph)?,
            Format::Parents => sequences::parents(line, graph)?,
            Format::Levels => sequences::levels(line, graph)?,
            Format::Sparse6 => nauty::sparse6(line, self.previous.as_ref(), graph)?,
            Format::Graph6 => nauty::graph6(line, graph)?,
            Format::Edges => edges::edges(line, graph)?,
            Format::Adjlist => adjacency::adjlist(line, graph)?,
            Format::Matrix => adjacency::matrix(line, graph)?,
            Format::Newick => newick::newick(line, graph)?,
            Format::Binary => graph.set_weights(line)?,
        }
        let tree = Canonical::of(self.kind, graph)?;
        if matches!(format, Format::Sparse6 | Format::Graph6) {
            self.previous = Some(graph.clone());
        }
        Ok(tree)
    }
}
