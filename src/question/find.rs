//! The trees that meet the conditions, or their number.

use std::convert::Infallible;
use std::ops::ControlFlow::{self, Continue};

use super::Questions;
use super::error::QuestionError;
use super::key::{self, Word};
use super::scan::{Collector, Row, Scan, Table};
use crate::expression::Expression;
use crate::tree::{Tree, TreeRef};
use crate::value::{Type, Value};

/// What the trees that wait to be shown may take: for one unit of work, and for all.
const UNIT_BYTES: usize = 8 << 20;
const ALL_BYTES: usize = 64 << 20;

/// A tree that [`Questions::find`] has found. See there for an example.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Found<'a> {
    /// The tree.
    pub tree: TreeRef<'a>,
    /// Those of the expressions to show.
    pub values: &'a [Value],
    /// Whether the next tree follows at once. If not, it is a good time to flush any output.
    pub more_at_hand: bool,
}

#[derive(Default)]
struct Finds {
    weights: Vec<u8>,
    /// The values of the first trees. Should they be unusually long, the others' are worked out again.
    values: Vec<Word>,
}

struct Finder {
    most_words: usize,
}

impl Collector for Finder {
    type Part = Finds;

    fn block(&mut self, _: &Table) -> bool {
        false
    }

    fn tree(&mut self, row: Row, finds: &mut Finds) {
        finds.weights.extend_from_slice(row.weights(&mut [0; _]));
        if finds.values.len() < self.most_words {
            finds.values.extend_from_slice(row.key);
        }
    }
}

struct Counter(u64);

impl Collector for Counter {
    type Part = ();

    fn block(&mut self, table: &Table) -> bool {
        self.0 += table.len() as u64;
        true
    }

    fn tree(&mut self, _: Row, (): &mut ()) {
        self.0 += 1;
    }
}

impl Questions {
    /// Shows `visit` each tree that is kept, with the values of `shown`, in canonical order and as they
    /// are found, until it breaks. It is called on this thread.
    ///
    /// # Errors
    /// If an expression has the wrong type, or no value for a tree. Earlier trees have been shown by then.
    ///
    /// ```
    /// use std::ops::ControlFlow::Break;
    /// use alltrees::{Expression, Family, Kind};
    ///
    /// let [rigid, degrees] = ["automorphisms == 1", "degrees"].map(|text| Expression::parse(text, Kind::Free));
    /// let trees = Family::free(7)?.trees()?.ask().only(&rigid?);
    /// let first = trees.find(&[degrees?], |found| Break(format!("{}: {}", found.tree, found.values[0])))?;
    /// assert_eq!(first.break_value().unwrap(), "7 3 2 1 2 1 1: 0,3,3,1");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn find<B>(
        &self,
        shown: &[Expression],
        mut visit: impl FnMut(Found<'_>) -> ControlFlow<B>,
    ) -> Result<ControlFlow<B>, QuestionError> {
        let mut outcome = Continue(());
        self.find_until(shown, &mut |found| {
            visit(found).map_break(|value| outcome = ControlFlow::Break(value))
        })?;
        Ok(outcome)
    }

    fn find_until(
        &self,
        shown: &[Expression],
        visit: &mut dyn FnMut(Found<'_>) -> ControlFlow<()>,
    ) -> Result<(), QuestionError> {
        let (scan, order) = (Scan::new(self, shown, 0..0)?, self.trees.order());
        let words = |expression: &Expression| match expression.kind() {
            Type::Sequence => order + 2,
            _ => 1,
        };
        let words = shown.iter().map(words).sum::<usize>() * if order > 48 { 3 } else { 1 };
        let trees = (UNIT_BYTES.min(ALL_BYTES / scan.units_in_hand()) / (order + 8 * words)).max(1);
        let mut values = Vec::new();
        let show = |finds: &mut Finds| {
            let (mut words, count) = (&finds.values[..], finds.weights.len() / order);
            for (number, weights) in (1..).zip(finds.weights.chunks(order)) {
                if words.is_empty() && !shown.is_empty() {
                    values = scan.values(weights)?;
                } else {
                    values.clear();
                    values.extend(
                        shown.iter().map(|expression| key::pop(&mut words, expression.kind())),
                    );
                }
                let found = Found {
                    tree: Tree::from_canonical(weights),
                    values: &values,
                    more_at_hand: number < count,
                };
                if visit(found).is_break() {
                    return Ok(ControlFlow::Break(()));
                }
            }
            finds.weights.clear();
            finds.values.clear();
            Ok(Continue(()))
        };
        scan.run(trees as u64, || Finder { most_words: trees * words }, show).map(drop)
    }

    /// How many trees are kept. See [`Function`](crate::Function) for an example.
    ///
    /// # Errors
    /// If a condition is a sequence, or has no value for a tree.
    pub fn count(&self) -> Result<u64, QuestionError> {
        let Continue(counters) = Scan::new(self, &[], 0..0)?.run(
            u64::MAX,
            || Counter(0),
            |()| Ok(Continue::<Infallible>(())),
        )?;
        Ok(counters.iter().map(|counter| counter.0).sum())
    }
}
