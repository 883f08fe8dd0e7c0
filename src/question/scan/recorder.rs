//! One worker's search for extremes: which rows of a block can matter, and offering those to the leaders.

use super::collect::{Collector, KeptRows};
use super::keys::KeyWriter;
use crate::expression::select::{bounds, count};
use crate::question::answer::groups::{ByKey, hand_over};
use crate::question::answer::leaders::{Leaders, Wanted, tie_margin, trees_held};
use crate::question::answer::standings::{GROUP, VALUE};
use crate::question::error::QuestionError;
use crate::value::Type;
use crate::value::estimate::Estimate;
use crate::value::exact::Exact;
use crate::value::key::Word;

/// Groups that are integers from 0 to below this can be looked up without hashing.
const SMALL_GROUPS: usize = 4096;
/// A worker hands its leaders to the sink when they hold more trees than this.
const MOST_TREES_PER_WORKER: usize = 2_500_000;

/// Collects the extremes of one worker's trees.
pub(in crate::question) struct Recorder<'a> {
    keys: KeyWriter<'a>,
    key: Vec<Word>,
    wanted: Wanted,
    pub leaders: ByKey<[Leaders; 2]>,
    /// For each small group, the cutoffs of its least and of its greatest values. A value between the two
    /// cannot matter.
    cutoffs: Vec<[f64; 2]>,
    /// The rows of the current block that may be in a wanted place.
    candidates: Vec<usize>,
}

fn leaders_of<'l>(
    leaders: &'l mut ByKey<[Leaders; 2]>,
    key: &[Word],
    wanted: Wanted,
) -> &'l mut [Leaders; 2] {
    if !leaders.contains_key(key) {
        leaders.insert(key.into(), Leaders::both(wanted));
    }
    leaders.get_mut(key).expect("a missing key has just been inserted")
}

/// Offers the block's best values in turn, starting with `best`, each with all its rows. The column's values
/// must be exact.
fn offer_best(leaders: &mut Leaders, kept: &KeptRows, best: f64) -> Result<(), QuestionError> {
    let (values, kind, sign) = (kept.numbers(VALUE), kept.outputs[VALUE].kind, leaders.sign());
    let next = |value: f64| {
        let mut least = f64::INFINITY;
        kept.each(|row| {
            let other = sign * values[row];
            least = if other > sign * value && other < least { other } else { least };
        });
        least.is_finite().then_some(sign * least)
    };
    let mut value = best;
    for place in 1..=leaders.places {
        let first_trees = |wanted| {
            let mut rows = Vec::new();
            kept.each(|row| {
                rows.extend((values[row] == value).then(|| (kept.batch.block.locate(row), row)))
            });
            rows.select_nth_unstable(wanted - 1);
            tiny_sort::stable::sort(&mut rows[..wanted]);
            rows[..wanted].iter().map(|&(_, row)| kept.batch.tree(row)).collect()
        };
        let exact = || Ok::<_, QuestionError>(Exact::from_quick(kind, value));
        let ties = count(values, kept.rows, |other| other == value);
        leaders.offer(Estimate::exact(value), ties as u64, exact, first_trees)?;
        match (place < leaders.places).then(|| next(value)).flatten() {
            Some(next) if leaders.may_want(next, 0.0) => value = next,
            _ => break,
        }
    }
    Ok(())
}

impl<'a> Recorder<'a> {
    pub fn new(keys: KeyWriter<'a>, wanted: Wanted, is_grouped: bool) -> Self {
        let cutoffs = vec![[0.0; 2]; if is_grouped { SMALL_GROUPS } else { 0 }];
        let (key, leaders, candidates) = Default::default();
        Self { keys, key, wanted, leaders, cutoffs, candidates }
    }

    /// The cutoffs of the least and of the greatest values. A value strictly between them cannot change this
    /// worker's answer. The cutoff of an unwanted end is infinite. No value is between them until all places
    /// are filled, nor ever if there are groups.
    fn ungrouped_cutoffs(&self) -> [f64; 2] {
        let cutoffs = |both: &[Leaders; 2]| both.each_ref().map(Leaders::cutoff);
        self.leaders.get(&[][..]).map_or_else(|| cutoffs(&Leaders::both(self.wanted)), cutoffs)
    }

    /// Adds the rows that may matter to `candidates`, for a question without groups. If the block's values
    /// are exact, its best values are offered at once instead.
    fn select_ungrouped(&mut self, kept: &KeptRows) -> Result<(), QuestionError> {
        let (values, kind) = (kept.numbers(VALUE), kept.outputs[VALUE].kind);
        let ends @ [least, greatest] = bounds(values, kept.rows);
        let [low, high] = self.ungrouped_cutoffs();
        let margin = kept.columns.margin(kept.outputs[VALUE].id, kept.rows, ends);
        if low + margin < least && greatest < high - margin {
            return Ok(());
        }
        let both = leaders_of(&mut self.leaders, &[], self.wanted);
        let [low_threshold, high_threshold] = [0, 1].map(|side| {
            let (leaders, end, sign) = (&both[side], ends[side], both[side].sign());
            // For one place, a row matters only if it can tie with the block's own best, too.
            let block_cutoff = match leaders.places {
                1 => sign * end + margin + tie_margin(kind, end),
                _ => f64::INFINITY,
            };
            sign * (block_cutoff.min(sign * leaders.cutoff()) + margin)
        });
        let is_candidate = |value: f64| (value <= low_threshold) | (value >= high_threshold);
        let is_inner = |value: f64| is_candidate(value) & (value != least) & (value != greatest);
        let are_close = least != greatest && greatest - least <= 2.0 * tie_margin(kind, least);
        // Rough reals that differ may share a leader, which must be offered its trees in canonical order.
        let may_share = || are_close || count(values, kept.rows, is_inner) > 0;
        if margin > 0.0 || kind == Type::Rough && may_share() {
            kept.each(|row| self.candidates.extend(is_candidate(values[row]).then_some(row)));
            return Ok(());
        }
        for (leaders, end) in both.iter_mut().zip(ends) {
            if leaders.may_want(end, 0.0) {
                offer_best(leaders, kept, end)?;
            }
        }
        Ok(())
    }

    /// Adds the rows that may matter to `candidates`, for a question whose groups are integers.
    fn select_grouped(&mut self, kept: &KeptRows) {
        let (values, groups, output) =
            (kept.numbers(VALUE), kept.numbers(GROUP), &kept.outputs[VALUE]);
        let margin = match output.kind {
            Type::Real => kept.columns.margin(output.id, kept.rows, bounds(values, kept.rows)),
            _ => 0.0,
        };
        kept.each(|row| match self.cutoffs.get(groups[row] as isize as usize) {
            Some(&[low, high]) if low + margin < values[row] && values[row] < high - margin => {}
            _ => self.candidates.push(row),
        });
    }

    fn offer(&mut self, kept: &mut KeptRows, row: usize) -> Result<(), QuestionError> {
        let (estimate, batch) = (kept.columns.estimate(kept.outputs[VALUE].id, row), kept.batch);
        let mut exact = estimate.value.is_nan().then(|| kept.exact(VALUE, row)).transpose()?;
        self.keys.write(kept, row, &mut self.key)?;
        let both = leaders_of(&mut self.leaders, &self.key, self.wanted);
        for leaders in both.iter_mut() {
            let exact = || {
                exact
                    .take()
                    .map_or_else(|| kept.exact(VALUE, row), Ok)
                    .inspect(|value| exact = Some(value.clone()))
            };
            leaders.offer(estimate, 1, exact, |_| vec![batch.tree(row)])?;
        }
        if kept.outputs.get(GROUP).is_some_and(|group| group.kind == Type::Integer) {
            let group = Some(kept.numbers(GROUP)[row]).filter(|group| !group.is_nan());
            if let Some(cutoffs) =
                group.and_then(|group| self.cutoffs.get_mut(group as isize as usize))
            {
                *cutoffs = both.each_ref().map(Leaders::cutoff);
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
        let may_hold_many =
            self.wanted.all_trees || self.wanted.places.iter().any(|&places| places > 1);
        match may_hold_many && trees_held(self.leaders.values()) > MOST_TREES_PER_WORKER {
            true => std::mem::swap(&mut self.leaders, result),
            false => hand_over(&mut self.leaders, result),
        }
    }
}
