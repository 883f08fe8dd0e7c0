//! The ways to spell one tree, each in its own file, and the table of them.

pub(super) mod adjacency;
mod arrows;
pub(super) mod brackets;
mod edges;
pub(super) mod nauty;
pub(super) mod newick;
pub(super) mod object;
pub(super) mod pairs;
mod prufer;
pub(super) mod scanner;
mod sequences;
pub(super) mod smiles;

use super::error::ParseFault;
use crate::format::Format;
use crate::tree::{Canonical, Graph, Kind};

pub(super) struct TreeSyntax {
    pub name: &'static str,
    /// Another name for `--from` that allows this syntax among others, or nothing.
    pub group: &'static str,
    read: fn(&[u8], &mut TreeParser) -> Result<(), ParseFault>,
    /// Whether a line that is valid, as a tree of this order, is evidence for this syntax. If not, the line
    /// is more likely a mistake in another.
    pub is_likely: fn(&[u8], usize) -> bool,
}

const ALWAYS: fn(&[u8], usize) -> bool = |_, _| true;
/// For the syntaxes that are read only if `--from` names them.
const NEVER: fn(&[u8], usize) -> bool = |_, _| false;

macro_rules! syntax {
    ($name:literal, $group:literal, $read:path, $is_likely:expr) => {
        TreeSyntax {
            name: $name,
            group: $group,
            read: |line, parser| $read(line, &mut parser.graph).map_err(ParseFault::from),
            is_likely: $is_likely,
        }
    };
}

#[rustfmt::skip]
pub(super) static SYNTAXES: [TreeSyntax; 19] = [
    syntax!("weights", "", sequences::weights, ALWAYS),
    syntax!("string", "", sequences::string, ALWAYS),
    syntax!("parents", "", sequences::parents, ALWAYS),
    syntax!("levels", "", sequences::levels, ALWAYS),
    TreeSyntax { name: "sparse6", group: "", read: TreeParser::sparse6, is_likely: ALWAYS },
    syntax!("graph6", "", nauty::graph6, ALWAYS),
    syntax!("edges", "", edges::edges, ALWAYS),
    syntax!("adjlist", "", adjacency::adjlist, adjacency::is_likely_adjlist),
    syntax!("matrix", "", adjacency::matrix, adjacency::is_likely_matrix),
    TreeSyntax { name: "newick", group: "", read: TreeParser::newick, is_likely: newick::is_likely },
    syntax!("smiles", "", smiles::smiles, ALWAYS),
    syntax!("pairs", "", pairs::pairs, pairs::is_likely),
    syntax!("brackets", "", brackets::brackets, brackets::is_likely),
    syntax!("labelled-edges", "edges", arrows::labelled_edges, ALWAYS),
    syntax!("json", "edges", object::object, ALWAYS),
    syntax!("prufer0", "prufer", prufer::from::<0>, NEVER),
    syntax!("prufer1", "prufer", prufer::from::<1>, NEVER),
    syntax!("parents-no-root", "", sequences::parents_without_root, NEVER),
    syntax!("parents-after-order", "", sequences::parents_after_order, NEVER),
];

impl TreeSyntax {
    pub fn named(name: &str) -> &'static Self {
        SYNTAXES.iter().find(|syntax| syntax.name == name).expect("the name is from the table")
    }

    pub fn format(&self) -> Option<Format> {
        self.name.parse().ok()
    }

    pub fn is_nautys(&self) -> bool {
        matches!(self.name, "sparse6" | "graph6")
    }
}

pub(super) struct TreeParser {
    pub kind: Kind,
    pub graph: Graph,
    /// The last graph6 or sparse6 tree as it was labelled, for an incremental line to change.
    previous: Option<Graph>,
}

impl TreeParser {
    pub fn new(kind: Kind) -> Self {
        Self { kind, graph: Graph::new(), previous: None }
    }

    pub fn parse(&mut self, syntax: &TreeSyntax, line: &[u8]) -> Result<Canonical, ParseFault> {
        (syntax.read)(line, self)?;
        let tree = self.tree()?;
        if syntax.is_nautys() {
            self.previous = Some(self.graph.clone());
        }
        Ok(tree)
    }

    /// The canonical form of the graph that has been filled in.
    pub fn tree(&self) -> Result<Canonical, ParseFault> {
        Ok(Canonical::of(self.kind, &self.graph)?)
    }

    fn sparse6(line: &[u8], parser: &mut Self) -> Result<(), ParseFault> {
        Ok(nauty::sparse6(line, parser.previous.as_ref(), &mut parser.graph)?)
    }

    fn newick(line: &[u8], parser: &mut Self) -> Result<(), ParseFault> {
        newick::newick(line, parser.kind, &mut parser.graph)
    }
}
