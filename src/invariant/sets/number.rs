//! A number that is read off a kind of set: how many there are, or how large they can be.

use std::convert::identity;
use std::marker::PhantomData;

use super::recurrence::{Recurrence, sets};
use crate::invariant::algebra::semiring::Measure;
use crate::invariant::column::{ColumnSource, Values};
use crate::invariant::definition::Definition;
use crate::invariant::fold_column::{CachedFold, value_of};
use crate::invariant::summaries::{Summaries, Summarised};
use crate::value::Type;
use crate::value::estimate::ErrorBound;
use crate::value::exact::Exact;
use crate::value::fault::Fault;

struct Measured<M, R, const K: usize>(PhantomData<fn() -> (M, R)>);

/// The invariant that is the measure `M` of the sets `R`.
pub(crate) fn measure<M: Measure + Summarised, R: Recurrence<K>, const K: usize>() -> impl Definition
{
    Measured::<M, R, K>(PhantomData)
}

impl<M: Measure + Summarised, R: Recurrence<K>, const K: usize> Definition for Measured<M, R, K> {
    fn kind(&self) -> Type {
        M::TYPE
    }

    fn value(&self, weights: &[u8]) -> Result<Exact, Fault> {
        Ok(value_of(&sets::<R, K, _, _, _>(M::exact), weights))
    }

    fn column(&self, _: usize) -> Box<dyn ColumnSource<Values>> {
        // A real measure is one quotient of exact integers.
        let error_bound = ErrorBound::roundings(if M::TYPE == Type::Real { 2 } else { 0 });
        Box::new(CachedFold::new(sets::<R, K, _, _, _>(M::quick)).with_error_bound(error_bound))
    }

    fn summaries(&self, order: usize) -> Option<Box<dyn Summaries>> {
        (R::UNIONS || !M::NEEDS_UNIONS)
            .then(|| M::summaries(sets::<R, K, _, _, _>(identity), order))?
    }
}
