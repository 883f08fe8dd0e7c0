//! One worker's part of a search: the matches of each unit of work, or just their number.

use std::ops::ControlFlow::{self, Break, Continue};

use super::Scan;
use super::collect::{Collector, KeptRows};
use crate::question::answer::matches::{Found, Matches};
use crate::question::error::QuestionError;
use crate::tree::Tree;
use crate::value::key::{self, Word};
use crate::value::{Type, Value};

/// The word that stands for the next of a unit's [`other_values`](UnitMatches::other_values).
const OTHER_VALUE: Word = Word::MAX - 1;

/// The matches of one unit of work.
#[derive(Default)]
pub(in crate::question) struct UnitMatches {
    weights: Vec<u8>,
    /// The shown values of the unit's first trees, up to [`Finder::most_words`]. The values of later trees
    /// are worked out again when those trees are shown.
    words: Vec<Word>,
    /// The reals that a double in `words` cannot stand for.
    other_values: Vec<Value>,
}

impl UnitMatches {
    /// Gives the unit's trees to `matches`, and empties the unit.
    pub fn show(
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

/// Collects each matching tree, with its shown values.
pub(in crate::question) struct Finder {
    /// A unit keeps no more values once it has this many words of them.
    pub most_words: usize,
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
        let (words_before, others_before) = (unit.words.len(), unit.other_values.len());
        let pushed = (0..kept.outputs.len()).try_for_each(|output| unit.push(kept, output, row));
        if pushed.is_err()
            || words_before + others_before * size_of::<Value>() / size_of::<Word>()
                >= self.most_words
        {
            unit.words.truncate(words_before);
            unit.other_values.truncate(others_before);
        }
        pushed.map(|()| unit.weights.extend_from_slice(kept.batch.weights(row, &mut [0; _])))
    }
}

/// Counts the matching trees.
pub(in crate::question) struct MatchCounter(pub u64);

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
