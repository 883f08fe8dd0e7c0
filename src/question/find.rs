//! The trees that meet the conditions, or their number.

use std::convert::Infallible;
use std::fmt::Write;
use std::io;
use std::ops::ControlFlow::{self, Break, Continue};

use super::Questions;
use super::cell::{self, Cell};
use super::collect::{Collector, Row, Table};
use super::error::QuestionError;
use super::keeper::Answer;
use super::key::{self, Word};
use super::scan::Scan;
use crate::expression::Expression;
use crate::family::Family;
use crate::save::{Room, Rows};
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

impl Finds {
    /// Hands them on, and is empty then.
    fn show(
        &mut self,
        scan: &Scan,
        matches: &mut Matches,
    ) -> Result<ControlFlow<()>, QuestionError> {
        let (mut words, mut values, order) = (&self.values[..], Vec::new(), scan.plan.order);
        for (number, weights) in (1..).zip(self.weights.chunks(order)) {
            if words.is_empty() && !matches.kinds.is_empty() {
                values = scan.values(weights)?;
            } else {
                values.clear();
                values.extend(matches.kinds.iter().map(|&kind| key::pop(&mut words, kind)));
            }
            let more_at_hand = number * order < self.weights.len();
            matches.take(Found {
                tree: Tree::from_canonical(weights),
                values: &values,
                more_at_hand,
            })?;
            if matches.is_over {
                return Ok(Break(()));
            }
        }
        self.weights.clear();
        self.values.clear();
        Ok(Continue(()))
    }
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

/// The matches so far. Each is shown as it comes, from the search or from a saved file.
struct Matches<'a> {
    family: &'a Family,
    kinds: Vec<Type>,
    visit: &'a mut dyn FnMut(Found<'_>) -> ControlFlow<()>,
    is_over: bool,
    /// If they are saved: how many more can be.
    room: Option<Room>,
    /// A line for each: the tree and its values, between tabs.
    text: String,
}

impl Matches<'_> {
    fn take(&mut self, found: Found) -> Result<(), QuestionError> {
        if let Some(room) = self.room.as_mut().filter(|room| room.wanted > 0) {
            let _ = write!(self.text, "{}", found.tree);
            found.values.iter().for_each(|value| _ = write!(self.text, "\t{}", Cell(value)));
            self.text.push('\n');
            if room.matches == 0 || self.text.len() as u64 > room.bytes {
                return Err(QuestionError::TooManyToSave);
            }
            (room.wanted, room.matches) = (room.wanted - 1, room.matches - 1);
        }
        self.is_over = (self.visit)(found).is_break();
        Ok(())
    }
}

impl Answer for Matches<'_> {
    fn save(&self, rows: &mut Rows) -> io::Result<()> {
        self.text.lines().try_for_each(|line| rows.push(line.split('\t')))
    }

    fn restore(&mut self, row: &[&str]) -> Result<bool, QuestionError> {
        let (false, [tree, cells @ ..]) = (self.is_over, row) else { return Ok(self.is_over) };
        let read = cell::tree(tree, self.family).zip(cell::values(cells, &self.kinds));
        let Some((tree, values)) = &read else { return Ok(false) };
        let tree = Tree::from_canonical(tree.weights());
        self.take(Found { tree, values, more_at_hand: false }).map(|()| true)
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
            visit(found).map_break(|value| outcome = Break(value))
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
        let mut matches = Matches {
            family: self.trees.family(),
            kinds: shown.iter().map(Expression::kind).collect(),
            visit,
            is_over: false,
            room: self.file.as_ref().and_then(|file| file.room(order)),
            text: String::new(),
        };
        let mut keeper = self.keeper(&mut matches)?;
        if matches.is_over {
            return Ok(());
        }
        let finished = keeper.finish(&mut matches, |matches, segment| {
            let finder = || Finder { most_words: trees * words };
            let ended =
                scan.collect(segment, trees as u64, finder, |finds| finds.show(&scan, matches))?;
            // A break comes within a unit, so the search cannot go on from there.
            let needs_more = matches.room.as_ref().is_none_or(|room| room.wanted > 0);
            match matches.is_over {
                true if needs_more => Err(QuestionError::Stopped),
                is_over => Ok((ended.trees, ended.is_last || is_over)),
            }
        });
        match finished {
            Err(QuestionError::Stopped) if matches.is_over => Ok(()),
            finished => finished,
        }
    }

    /// How many trees are kept. See [`Function`](crate::Function) for an example.
    ///
    /// # Errors
    /// If a condition is a sequence, or has no value for a tree.
    pub fn count(&self) -> Result<u64, QuestionError> {
        let (scan, mut count) = (Scan::new(self, &[], 0..0)?, 0);
        self.keeper(&mut count)?.finish(&mut count, |count, segment| {
            let ended = scan.collect(
                segment,
                u64::MAX,
                || Counter(0),
                |()| Ok(Continue::<Infallible>(())),
            )?;
            *count += ended.workers.iter().map(|counter| counter.0).sum::<u64>();
            Ok((ended.trees, ended.is_last))
        })?;
        Ok(count)
    }
}
