//! The invariants that have a [`Small`] summary.

use std::marker::PhantomData;

use super::column::{ColumnSource, Values};
use super::definition::Definition;
use super::fold_column::{CachedFold, RootedFold, value_of};
use super::summaries::{NewVertex, Summaries};
use crate::fold::Invariant;
use crate::tree::small::Small;
use crate::value::Type;
use crate::value::exact::Exact;
use crate::value::fault::Fault;
use crate::value::key::Word;

/// The invariant that has this summary.
#[derive(Default)]
pub(super) struct Shape<S>(PhantomData<S>);

impl<S: Small> Invariant for Shape<S> {
    type Summary = S;
    type Value = f64;

    fn empty(&self) -> S {
        S::default()
    }

    #[inline(always)]
    fn join(&self, left: &S, right: &S) -> S {
        left.join(*right)
    }

    #[inline(always)]
    fn root(&self, children: &S) -> S {
        children.root()
    }

    #[inline(always)]
    fn value(&self, children: &S) -> f64 {
        children.value().into()
    }

    fn any_vertex_on_top(&self) -> bool {
        !S::NEEDS_ROOT
    }
}

impl<S: Small> Definition for Shape<S> {
    fn kind(&self) -> Type {
        Type::Integer
    }

    fn value(&self, weights: &[u8]) -> Result<Exact, Fault> {
        Ok(Exact::from_quick(Type::Integer, value_of(self, weights)))
    }

    fn column(&self, _: usize) -> Box<dyn ColumnSource<Values>> {
        if S::NEEDS_ROOT {
            Box::new(RootedFold::new(Self::default()))
        } else {
            Box::new(CachedFold::new(Self::default()))
        }
    }

    fn needs_root(&self) -> bool {
        S::NEEDS_ROOT
    }

    fn summaries(&self, _: usize) -> Option<Box<dyn Summaries>> {
        Some(Box::new(Self::default()))
    }
}

fn unpack<S: Small>(state: &[Word]) -> S {
    let mut summary = S::default();
    summary.fields().into_iter().zip(state).for_each(|(field, &word)| *field = word as i32);
    summary
}

/// Returns the offset, which is not used.
fn pack(mut summary: impl Small, state: &mut Vec<Word>) -> i64 {
    state.extend(summary.fields().into_iter().map(|field| Word::from(*field)));
    0
}

impl<S: Small> Summaries for Shape<S> {
    fn empty(&self, state: &mut Vec<Word>) -> i64 {
        pack(S::default(), state)
    }

    fn join(&self, left: &[Word], right: &[Word], _: usize, state: &mut Vec<Word>) -> i64 {
        pack(unpack::<S>(left).join(unpack(right)), state)
    }

    fn root(&self, children: &[Word], _: NewVertex, state: &mut Vec<Word>) -> i64 {
        pack(unpack::<S>(children).root(), state)
    }

    fn value(&self, children: &[Word], _: i64) -> Result<Exact, Fault> {
        Ok(Exact::integer(unpack::<S>(children).value()))
    }
}
