//! The summaries of a number of sets: the fold's own big integers, as words.

use num_bigint::BigInt;

use super::{Read, SetFold, Summaries, Summarised};
use crate::invariant::algebra::semiring::{Count, CountLargest, MeanSize, Semiring};
use crate::value::Type;
use crate::value::exact::Exact;
use crate::value::fault::Fault;
use crate::value::key::{self, Word};

/// About the nanoseconds that a join spends on each case, and on each two cases.
const PACKING_COST: u64 = 100;
const PRODUCT_COST: u64 = 30;

/// A value that can be written as words, and read back.
trait Packed: Semiring {
    fn push(&self, state: &mut Vec<Word>);
    fn pop(state: &mut &[Word]) -> Self;
}

fn pop_integer(state: &mut &[Word]) -> BigInt {
    let Exact::Integer(integer) = key::pop(state, Type::Integer) else {
        unreachable!("an integer was pushed")
    };
    integer
}

impl Packed for Count<BigInt> {
    fn push(&self, state: &mut Vec<Word>) {
        key::push_integer(state, &self.0);
    }

    fn pop(state: &mut &[Word]) -> Self {
        Self(pop_integer(state))
    }
}

impl Packed for CountLargest<BigInt> {
    fn push(&self, state: &mut Vec<Word>) {
        state.push(key::word(self.size));
        key::push_integer(state, &self.count);
    }

    fn pop(state: &mut &[Word]) -> Self {
        let size = key::quick(*state.split_off_first().expect("a size was pushed"));
        Self { size, count: pop_integer(state) }
    }
}

impl Packed for MeanSize<BigInt> {
    fn push(&self, state: &mut Vec<Word>) {
        [&self.count, &self.elements].into_iter().for_each(|it| key::push_integer(state, it));
    }

    fn pop(state: &mut &[Word]) -> Self {
        Self { count: pop_integer(state), elements: pop_integer(state) }
    }
}

impl<S: Packed> Summarised for S {
    const NEEDS_UNIONS: bool = false;

    fn summaries(fold: impl SetFold<S>, read: Read<S>, _: usize) -> Box<dyn Summaries> {
        Box::new(PackedFold { fold, read })
    }
}

struct PackedFold<I, S> {
    fold: I,
    read: Read<S>,
}

impl<I: SetFold<S>, S: Packed> PackedFold<I, S> {
    fn unpack(&self, mut state: &[Word]) -> I::Summary {
        let mut cases = self.fold.empty();
        cases.as_mut().fill_with(|| S::pop(&mut state));
        cases
    }

    /// Returns the offset, which is not used.
    fn pack(mut cases: I::Summary, state: &mut Vec<Word>) -> i64 {
        cases.as_mut().iter().for_each(|case| case.push(state));
        0
    }
}

impl<I: SetFold<S>, S: Packed> Summaries for PackedFold<I, S> {
    fn empty(&self, state: &mut Vec<Word>) -> i64 {
        Self::pack(self.fold.empty(), state)
    }

    fn join(&self, left: &[Word], right: &[Word], state: &mut Vec<Word>) -> i64 {
        Self::pack(self.fold.join(&self.unpack(left), &self.unpack(right)), state)
    }

    fn root(&self, children: &[Word], state: &mut Vec<Word>) -> i64 {
        Self::pack(self.fold.root(&self.unpack(children)), state)
    }

    fn value(&self, children: &[Word], _: i64) -> Result<Exact, Fault> {
        (self.read)(self.fold.value(&self.unpack(children)))
    }

    fn join_cost(&self) -> u64 {
        let cases = self.fold.empty().as_mut().len() as u64;
        cases * (PACKING_COST + cases * PRODUCT_COST)
    }
}
