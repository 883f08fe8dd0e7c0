//! The trees that meet the conditions, or their number.

use std::fmt::Write;
use std::io;
use std::ops::ControlFlow::{self, Break, Continue};

use super::Questions;
use super::cell::{read_tree, read_values, write_value};
use super::checkpoint::{Ending, PartialAnswer};
use super::collect::{Collector, KeptRows};
use super::error::QuestionError;
use super::scan::Scan;
use crate::expression::Expression;
use crate::family::Family;
use crate::save::{MatchAllowance, RowWriter, SavedRow};
use crate::tree::{Tree, TreeRef};
use crate::value::key::{self, Word};
use crate::value::{Type, Value};

/// What the trees that wait to be shown may take: for one unit of work, and for all.
const UNIT_BYTES: usize = 8 << 20;
const ALL_BYTES: usize = 64 << 20;
/// The word that stands for the next of a unit's [`other_values`](UnitMatches::other_values).
const OTHER_VALUE: Word = Word::MAX - 1;

/// A tree that [`Questions::find`] has found. See there for an example.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Found<'a> {
    /// The tree.
    pub tree: TreeRef<'a>,
    /// Its value of each expression to show.
    pub values: &'a [Value],
    /// Whether the next tree follows at once. If not, it is a good time to flush any output.
    pub more_at_hand: bool,
}

/// The matches of one unit of work.
#[derive(Default)]
struct UnitMatches {
    weights: Vec<u8>,
    /// The shown values of the first trees. If those are unusually long, the other trees' values are
    /// worked out again when they are shown.
    words: Vec<Word>,
    /// The reals that a double in `words` cannot stand for.
    other_values: Vec<Value>,
}

impl UnitMatches {
    /// Hands the trees on, and forgets them.
    fn show(
        &mut self,
        scan: &Scan,
        matches: &mut Matches,
    ) -> Result<ControlFlow<()>, QuestionError> {
        let (mut words, mut values, order) = (&self.words[..], Vec::new(), scan.plan.order);
        let mut other_values = self.other_values.drain(..);
        for (number, weights) in (1..).zip(self.weights.chunks(order)) {
            values.clear();
            if words.is_empty() && !matches.kinds.is_empty() {
                values = scan.values(weights)?;
            }
            for &kind in &matches.kinds[values.len()..] {
                values.push(match words.strip_prefix(&[OTHER_VALUE]) {
                    Some(rest) => {
                        words = rest;
                        other_values.next().expect("the word stands for a value")
                    }
                    None => key::pop(&mut words, kind).report()?,
                });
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
        self.words.clear();
        Ok(Continue(()))
    }

    /// Appends one shown value.
    fn push(
        &mut self,
        kept: &mut KeptRows,
        output: usize,
        row: usize,
    ) -> Result<(), QuestionError> {
        let (kind, id) = (kept.outputs[output].kind, kept.outputs[output].id);
        if kind == Type::Real {
            let is_rounded = kept.outputs[output].expression.is_discrete();
            let double = kept.columns.estimate(id, row).reportable(is_rounded);
            if !double.is_nan() {
                self.words.push(key::word(double));
                return Ok(());
            }
        } else if kept.push_quick(output, row, &mut self.words) {
            return Ok(());
        }
        let exact = kept.exact(output, row)?;
        if exact.kind().is_real() || !key::push(&mut self.words, kind, &exact) {
            let value = exact
                .report()
                .map_err(|fault| kept.outputs[output].blame(fault, kept.batch.tree(row)))?;
            self.words.push(OTHER_VALUE);
            self.other_values.push(value);
        }
        Ok(())
    }
}

struct Finder {
    /// A unit keeps no more values once it has this many words of them.
    most_words: usize,
}

impl Collector for Finder {
    type UnitResult = UnitMatches;

    fn block(&mut self, _: &mut KeptRows) -> Result<bool, QuestionError> {
        Ok(false)
    }

    fn tree(
        &mut self,
        kept: &mut KeptRows,
        row: usize,
        unit: &mut UnitMatches,
    ) -> Result<(), QuestionError> {
        let (words, others) = (unit.words.len(), unit.other_values.len());
        let pushed = (0..kept.outputs.len()).try_for_each(|output| unit.push(kept, output, row));
        if pushed.is_err()
            || words + others * size_of::<Value>() / size_of::<Word>() >= self.most_words
        {
            unit.words.truncate(words);
            unit.other_values.truncate(others);
        }
        pushed.map(|()| unit.weights.extend_from_slice(kept.batch.weights(row, &mut [0; _])))
    }
}

/// The matches so far. Each is shown as it comes, from the search or from a saved file.
pub(super) struct Matches<'a> {
    family: &'a Family,
    /// The types of the shown values.
    kinds: Vec<Type>,
    visit: &'a mut dyn FnMut(Found<'_>) -> ControlFlow<()>,
    /// Whether `visit` wants no more.
    pub is_over: bool,
    /// How many more matches can be saved, if they are saved.
    allowance: Option<MatchAllowance>,
    /// A line for each match that is saved: the tree and its values, between tabs.
    text: String,
}

impl<'a> Matches<'a> {
    pub fn new(
        questions: &'a Questions,
        shown: &[Expression],
        visit: &'a mut dyn FnMut(Found<'_>) -> ControlFlow<()>,
    ) -> Self {
        let family = questions.family();
        Self {
            family,
            kinds: shown.iter().map(Expression::kind).collect(),
            visit,
            is_over: false,
            allowance: questions.file.as_ref().and_then(|it| it.match_allowance(family.order())),
            text: String::new(),
        }
    }

    /// False if the matches are saved, and the saved search has all that it wants.
    pub fn needs_more(&self) -> bool {
        self.allowance.as_ref().is_none_or(|it| it.wanted > 0)
    }

    pub fn take(&mut self, found: Found) -> Result<(), QuestionError> {
        if let Some(allowance) = self.allowance.as_mut().filter(|allowance| allowance.wanted > 0) {
            let _ = write!(self.text, "{}", found.tree);
            found.values.iter().for_each(|value| _ = write!(self.text, "\t{}", write_value(value)));
            self.text.push('\n');
            if allowance.matches == 0 || self.text.len() as u64 > allowance.bytes {
                return Err(QuestionError::TooManyToSave);
            }
            (allowance.wanted, allowance.matches) = (allowance.wanted - 1, allowance.matches - 1);
        }
        self.is_over = (self.visit)(found).is_break();
        Ok(())
    }
}

impl PartialAnswer for Matches<'_> {
    fn save(&self, rows: &mut RowWriter) -> io::Result<()> {
        self.text.lines().try_for_each(|line| rows.push(line.split('\t')))
    }

    fn restore(&mut self, row: SavedRow) -> Result<bool, QuestionError> {
        let (false, [tree, cells @ ..]) = (self.is_over, row.cells) else {
            return Ok(self.is_over);
        };
        let read = read_tree(tree, self.family).zip(read_values(cells, &self.kinds));
        let Some((tree, values)) = &read else { return Ok(false) };
        let tree = Tree::from_canonical(tree.weights());
        self.take(Found { tree, values, more_at_hand: false }).map(|()| true)
    }

    fn ending(&self) -> Option<Ending> {
        self.is_over.then_some(if self.needs_more() { Ending::Abandoned } else { Ending::Enough })
    }
}

struct MatchCounter(u64);

impl Collector for MatchCounter {
    type UnitResult = ();

    fn block(&mut self, kept: &mut KeptRows) -> Result<bool, QuestionError> {
        self.0 += kept.len() as u64;
        Ok(true)
    }

    fn tree(&mut self, _: &mut KeptRows, _: usize, (): &mut ()) -> Result<(), QuestionError> {
        self.0 += 1;
        Ok(())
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
        let (scan, order) = (Scan::new(self, shown)?, self.trees.order());
        let words = |expression: &Expression| match expression.kind() {
            Type::Sequence => order + 2,
            _ => 1,
        };
        // At high orders most integers take a mark and two limbs.
        let words = shown.iter().map(words).sum::<usize>() * if order > 48 { 3 } else { 1 };
        let trees = (UNIT_BYTES.min(ALL_BYTES / scan.units_in_hand()) / (order + 8 * words)).max(1);
        let mut matches = Matches::new(self, shown, visit);
        let mut checkpointer = self.checkpointer(&mut matches)?;
        if matches.is_over {
            return Ok(());
        }
        let finished = checkpointer.finish(&mut matches, Some(&scan), &mut |matches, segment| {
            let finder = || Finder { most_words: trees * words };
            let ended =
                scan.collect(segment, trees as u64, finder, |unit| unit.show(&scan, matches))?;
            // A break comes in the middle of a unit, so the search could not go on from a save made there.
            match matches.is_over {
                true if matches.needs_more() => Err(QuestionError::Stopped),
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
        let (scan, mut count) = (Scan::new(self, &[])?, 0);
        self.checkpointer(&mut count)?.finish(&mut count, Some(&scan), &mut |count, segment| {
            let ended =
                scan.collect(segment, u64::MAX, || MatchCounter(0), |()| Ok(Continue(())))?;
            *count += ended.workers.iter().map(|counter| counter.0).sum::<u64>();
            Ok((ended.trees, ended.is_last))
        })?;
        Ok(count)
    }

    /// The same for the first few trees, with nothing saved.
    pub(crate) fn count_of_first(&self, trees: u64) -> Result<u64, QuestionError> {
        let trees = self.trees.clone().limit(trees);
        Self { trees, file: None, pieces: None, watch: None, ..self.clone() }.count()
    }
}
