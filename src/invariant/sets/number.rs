//! A number that is read off a kind of set: how many there are, or how large they can be.

use std::marker::PhantomData;
use std::sync::Arc;

use super::recurrence::{Recurrence, sets};
use crate::invariant::algebra::semiring::{
    Count, CountLargest, Largest, MeanSize, Measure, Smallest,
};
use crate::invariant::automaton::Automaton;
use crate::invariant::automaton::unbounded::{Coverage, NoAutomaton, UnboundedForm};
use crate::invariant::column::QuickColumn;
use crate::invariant::definition::{Definition, Statistic};
use crate::invariant::fold_column::{CachedFold, value_of};
use crate::invariant::rules::reading::{End, Reading};
use crate::invariant::summaries::{FoundSummaries, Numbers, Unsummarised, summarise_by};
use crate::quick_path::QuickPath;
use crate::value::Type;
use crate::value::estimate::ErrorBound;
use crate::value::exact::Exact;
use crate::value::fault::Fault;
use crate::value::interval::Interval;

/// A measure of sets that may also be read off their automaton.
pub(crate) trait Readable: Measure {
    const READING: Option<Reading>;
}

impl Readable for Count {
    const READING: Option<Reading> = Some(Reading::Number);
}

impl Readable for CountLargest {
    const READING: Option<Reading> = Some(Reading::NumberAt(End::Largest));
}

impl Readable for Smallest {
    const READING: Option<Reading> = Some(Reading::Size(End::Smallest));
}

impl Readable for Largest {
    const READING: Option<Reading> = Some(Reading::Size(End::Largest));
}

/// A mean has nearly as many summaries as there are forests, and none beats another.
impl Readable for MeanSize {
    const READING: Option<Reading> = None;
}

/// The invariant that is the measure `M` of the sets `R`. It must be at least 1 from order 2.
pub(crate) struct Measured<M, R, const K: usize> {
    statistic: Option<Statistic>,
    types: PhantomData<fn() -> (M, R)>,
}

pub(crate) fn measure<M: Readable, R: Recurrence<K>, const K: usize>() -> Measured<M, R, K> {
    Measured { statistic: None, types: PhantomData }
}

impl<M, R, const K: usize> Measured<M, R, K> {
    pub fn equal_to(self, statistic: Statistic) -> Self {
        Self { statistic: Some(statistic), ..self }
    }
}

impl<M: Readable, R: Recurrence<K>, const K: usize> Definition for Measured<M, R, K> {
    fn kind(&self) -> Type {
        M::TYPE
    }

    fn value(&self, weights: &[u8]) -> Result<Exact, Fault> {
        Ok(value_of(&sets::<R, K, _, _, _>(M::exact), weights))
    }

    fn column(&self, _: usize) -> Option<QuickColumn> {
        // A real measure is one quotient of exact integers.
        let error_bound = ErrorBound::roundings(if M::TYPE == Type::Real { 2 } else { 0 });
        let fold =
            || CachedFold::new(sets::<R, K, _, _, _>(M::quick)).with_error_bound(error_bound);
        QuickPath::Recurrence.take(|| Box::new(fold()) as _)
    }

    fn range(&self, order: usize) -> Option<Interval> {
        let is_count = matches!(M::READING, Some(Reading::Number | Reading::NumberAt(_)));
        let greatest = if is_count { 2f64.powi(order as i32) } else { order as f64 };
        Some(Interval::new((order > 1).into(), greatest))
    }

    fn statistic(&self, _: usize) -> Option<Statistic> {
        self.statistic
    }

    fn automaton(&self, _: usize) -> Option<Arc<Automaton>> {
        M::READING.map(|_| R::automaton().into())
    }

    fn unbounded_form(&self, _: Coverage, _: i64) -> Result<UnboundedForm, NoAutomaton> {
        let reading = M::READING.ok_or(NoAutomaton::Kind)?.for_proofs()?;
        UnboundedForm::runs(R::automaton(), reading)
    }

    fn summaries(&self, order: usize) -> FoundSummaries {
        let reading = M::READING.ok_or(Unsummarised::WholeTree)?;
        summarise_by(QuickPath::Recurrence, || match (R::automaton(), reading) {
            (automaton, Reading::Number) if automaton.cases() > K => {
                Ok(Box::new(Numbers::new(automaton.into(), None, order).without_last_case()))
            }
            (automaton, _) => reading.summaries(automaton.into(), order),
        })
    }
}
