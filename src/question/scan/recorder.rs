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
const WORKERS_TREES: usize = 2_500_000;
pub(in crate::question) struct Recorder<'a> {
    keys: KeyWriter<'a>,
    key: Vec<Word>,
    wanted: Wanted,
    pub leaders: ByKey<[Leaders; 2]>,
    /// For each small group, the reach of its least and of its greatest value. Values between do not matter.
    reaches: Vec<[f64; 2]>,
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
    leaders.get_mut(key).expect("it is there now")
}

/// Offers the block's best values in turn, each with all its rows. The values must be exact, and `best`
/// is the first.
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
        let form = |wanted| {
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
        leaders.offer(Estimate::exact(value), ties as u64, exact, form)?;
        match (place < leaders.places).then(|| next(value)).flatten() {
            Some(next) if leaders.may_want(next, 0.0) => value = next,
            _ => break,
        }
    }
    Ok(())
}

impl<'a> Recorder<'a> {
    pub fn new(keys: KeyWriter<'a>, wanted: Wanted, is_grouped: bool) -> Self {
        let reaches = vec![[0.0; 2]; if is_grouped { SMALL_GROUPS } else { 0 }];
        let (key, leaders, candidates) = Default::default();
        Self { keys, key, wanted, leaders, reaches, candidates }
    }

    /// The ends of the open interval of values that cannot change this worker's answer. An end that is not
    /// wanted is infinite. The interval is empty until all places are filled, and always if there are groups.
    fn uninteresting(&self) -> [f64; 2] {
        let reaches = |both: &[Leaders; 2]| both.each_ref().map(Leaders::reach);
        self.leaders.get(&[][..]).map_or_else(|| reaches(&Leaders::both(self.wanted)), reaches)
    }

    /// Lists the rows that may matter if there are no groups. Exact ties are offered at once instead.
    fn select_ungrouped(&mut self, kept: &KeptRows) -> Result<(), QuestionError> {
        let (values, kind) = (kept.numbers(VALUE), kept.outputs[VALUE].kind);
        let (ends, [low, high]) = (bounds(values, kept.rows), self.uninteresting());
        let margin = kept.columns.margin(kept.outputs[VALUE].id, kept.rows, ends);
        if low + margin < ends[0] && ends[1] < high - margin {
            return Ok(());
        }
        let both = leaders_of(&mut self.leaders, &[], self.wanted);
        let cuts = [0, 1].map(|side| {
            let (leaders, end, sign) = (&both[side], ends[side], both[side].sign());
            // For one place, a row matters only if it can tie with the block's own best, too.
            let own = match leaders.places {
                1 => sign * end + margin + tie_margin(kind, end),
                _ => f64::INFINITY,
            };
            sign * (own.min(sign * leaders.reach()) + margin)
        });
        let is_candidate = |value: f64| (value <= cuts[0]) | (value >= cuts[1]);
        let is_inner = |value: f64| is_candidate(value) & (value != ends[0]) & (value != ends[1]);
        let are_close = ends[0] != ends[1] && ends[1] - ends[0] <= 2.0 * tie_margin(kind, ends[0]);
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
        let both = leaders_of(&mut self.leaders, &self.key, self.wanted);
        for leaders in both.iter_mut() {
            let exact = || {
                exact
                    .take()
                    .map_or_else(|| kept.exact(VALUE, row), Ok)
                    .inspect(|it| exact = Some(it.clone()))
            };
            leaders.offer(estimate, 1, exact, |_| vec![batch.tree(row)])?;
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
        let may_hold_many = self.wanted.all_trees || self.wanted.places.iter().any(|&it| it > 1);
        match may_hold_many && trees_held(self.leaders.values()) > WORKERS_TREES {
            true => std::mem::swap(&mut self.leaders, result),
            false => hand_over(&mut self.leaders, result),
        }
    }
}
