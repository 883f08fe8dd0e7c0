//! One worker's search for extremes: which rows of a block can matter, and offering those to the leaders.

use super::collect::{Collector, KeptRows};
use super::error::QuestionError;
use super::grouping::KeyWriter;
use super::groups::{ByKey, hand_over};
use super::leaders::{Leaders, tie_margin};
use crate::expression::select::{bounds, count};
use crate::value::Type;
use crate::value::estimate::Estimate;
use crate::value::exact::Exact;
use crate::value::key::Word;

/// Groups that are integers from 0 to below this can be looked up without hashing.
const SMALL_GROUPS: usize = 4096;
/// The scan's outputs: the expression, and the one to group by, if any.
const VALUE: usize = 0;
pub(super) const GROUP: usize = 1;

pub(super) struct Recorder<'a> {
    keys: KeyWriter<'a>,
    key: Vec<Word>,
    pub leaders: ByKey<[Leaders; 2]>,
    /// For each small group, the reach of its least and of its greatest value. Values between do not matter.
    reaches: Vec<[f64; 2]>,
    candidates: Vec<usize>,
}

fn leaders_of<'l>(leaders: &'l mut ByKey<[Leaders; 2]>, key: &[Word]) -> &'l mut [Leaders; 2] {
    if !leaders.contains_key(key) {
        leaders.insert(key.into(), Leaders::both());
    }
    leaders.get_mut(key).expect("it is there now")
}

impl<'a> Recorder<'a> {
    pub fn new(keys: KeyWriter<'a>, is_grouped: bool) -> Self {
        let reaches = vec![[0.0; 2]; if is_grouped { SMALL_GROUPS } else { 0 }];
        Self { keys, key: Vec::new(), leaders: ByKey::default(), reaches, candidates: Vec::new() }
    }

    /// Lists the rows that may matter if there are no groups. Exact ties are offered at once instead.
    fn select_ungrouped(&mut self, kept: &KeptRows) -> Result<(), QuestionError> {
        let (values, kind) = (kept.numbers(VALUE), kept.outputs[VALUE].kind);
        let ends = bounds(values, kept.rows);
        let margin = kept.columns.margin(kept.outputs[VALUE].id, kept.rows, ends);
        let (both, mut cuts) =
            (leaders_of(&mut self.leaders, &[]), [f64::NEG_INFINITY, f64::INFINITY]);
        let mut ties = [0; 2];
        for (((leaders, end), cut), ties) in both.iter().zip(ends).zip(&mut cuts).zip(&mut ties) {
            if leaders.may_want(end, margin) {
                // A row matters only if it can tie with the block's own best, too.
                let sign = leaders.sign();
                let reach =
                    (sign * end + margin + tie_margin(kind, end)).min(sign * leaders.reach());
                *cut = sign * (reach + margin);
                *ties = count(values, kept.rows, |value| value == end);
            }
        }
        if ties == [0; 2] {
            return Ok(());
        }
        let is_candidate = |value: f64| (value <= cuts[0]) | (value >= cuts[1]);
        let tied = if ends[0] == ends[1] { ties[0].max(ties[1]) } else { ties[0] + ties[1] };
        if margin > 0.0 || kind == Type::Rough && count(values, kept.rows, is_candidate) > tied {
            kept.each(|row| self.candidates.extend(is_candidate(values[row]).then_some(row)));
            return Ok(());
        }
        for ((leaders, end), ties) in
            both.iter_mut().zip(ends).zip(ties).filter(|&(_, ties)| ties > 0)
        {
            let first = || {
                let mut rows = Vec::new();
                kept.each(|row| rows.extend((values[row] == end).then_some(row)));
                let first = rows.into_iter().min_by_key(|&row| kept.batch.block.locate(row));
                kept.batch.tree(first.expect("some row has the value"))
            };
            let exact = || Ok::<_, QuestionError>(Exact::from_quick(kind, end));
            leaders.offer(Estimate::exact(end), ties as u64, exact, first)?;
        }
        Ok(())
    }

    /// Lists the rows that may matter if the groups are integers.
    fn select_grouped(&mut self, kept: &KeptRows) {
        let (values, groups, output) =
            (kept.numbers(VALUE), kept.numbers(GROUP), &kept.outputs[VALUE]);
        let margin = match output.kind {
            Type::Real => kept.columns.margin(output.id, kept.rows, bounds(values, kept.rows)),
            _ => 0.0,
        };
        kept.each(|row| match self.reaches.get(groups[row] as isize as usize) {
            Some(&[low, high]) if low + margin < values[row] && values[row] < high - margin => {}
            _ => self.candidates.push(row),
        });
    }

    fn offer(&mut self, kept: &mut KeptRows, row: usize) -> Result<(), QuestionError> {
        let (estimate, batch) = (kept.columns.estimate(kept.outputs[VALUE].id, row), kept.batch);
        let mut exact = estimate.value.is_nan().then(|| kept.exact(VALUE, row)).transpose()?;
        self.keys.write(kept, row, &mut self.key)?;
        let both = leaders_of(&mut self.leaders, &self.key);
        for leaders in both.iter_mut() {
            let exact = || {
                exact
                    .take()
                    .map_or_else(|| kept.exact(VALUE, row), Ok)
                    .inspect(|it| exact = Some(it.clone()))
            };
            leaders.offer(estimate, 1, exact, || batch.tree(row))?;
        }
        if kept.outputs.get(GROUP).is_some_and(|group| group.kind == Type::Integer) {
            let group = Some(kept.numbers(GROUP)[row]).filter(|group| !group.is_nan());
            if let Some(reaches) =
                group.and_then(|group| self.reaches.get_mut(group as isize as usize))
            {
                *reaches = both.each_ref().map(Leaders::reach);
            }
        }
        Ok(())
    }
}

impl Collector for Recorder<'_> {
    type UnitResult = ByKey<[Leaders; 2]>;

    fn block(&mut self, kept: &mut KeptRows) -> Result<bool, QuestionError> {
        match kept.outputs.get(GROUP).map(|group| group.kind) {
            None => self.select_ungrouped(kept)?,
            Some(Type::Integer) => self.select_grouped(kept),
            Some(_) => return Ok(false),
        }
        let mut candidates = std::mem::take(&mut self.candidates);
        candidates.sort_by_cached_key(|&row| kept.batch.block.locate(row));
        candidates.drain(..).try_for_each(|row| self.offer(kept, row))?;
        self.candidates = candidates;
        Ok(true)
    }

    fn tree(
        &mut self,
        kept: &mut KeptRows,
        row: usize,
        _: &mut Self::UnitResult,
    ) -> Result<(), QuestionError> {
        self.offer(kept, row)
    }

    fn end_unit(&mut self, result: &mut Self::UnitResult) {
        hand_over(&mut self.leaders, result);
    }
}
