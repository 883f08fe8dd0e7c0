//! The automaton whose runs are the paths of a tree. Its greatest weight is the diameter.

use super::compile::Description;
use super::limits::WorkBudget;
use super::unbounded::{NoAutomaton, RunReading, UnboundedForm};
use super::{Automaton, Rooted, Validity, Weight};

/// A vertex has the label 1 if the edge to its parent is in the path.
struct Paths;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Forest {
    /// The path has this many edges from the parent into the forest, and with none it keeps out of the forest.
    Entered(u8),
    /// The whole path is in the forest, and has an edge.
    HasPath,
}

const UNTOUCHED: Forest = Forest::Entered(0);

impl Description for Paths {
    type State = Forest;

    fn labels(&self) -> usize {
        2
    }

    fn initial(&self) -> Vec<Forest> {
        vec![UNTOUCHED]
    }

    fn join(&self, left: &Forest, right: &Forest) -> Option<Forest> {
        match (*left, *right) {
            (UNTOUCHED, other) | (other, UNTOUCHED) => Some(other),
            (Forest::Entered(1), Forest::Entered(1)) => Some(Forest::Entered(2)),
            _ => None,
        }
    }

    fn root(&self, children: &Forest, label: usize) -> Option<Rooted<Forest>> {
        let tree = match (*children, label) {
            (UNTOUCHED, 0) => UNTOUCHED,
            (_, 0) => Forest::HasPath,
            (Forest::Entered(0 | 1), _) => Forest::Entered(1),
            _ => return None,
        };
        Some(Rooted { tree, weight: label as Weight })
    }

    fn top(&self, _: &Forest, label: usize) -> Option<Weight> {
        (label == 0).then_some(0)
    }
}

pub(in crate::invariant) fn diameter() -> Result<UnboundedForm, NoAutomaton> {
    let automaton = Automaton::compile(&Paths, Validity::EveryOrder, &WorkBudget::new(usize::MAX))?;
    UnboundedForm::runs(automaton, RunReading::GreatestWeight)
}
