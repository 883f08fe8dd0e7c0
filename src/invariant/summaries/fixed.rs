//! The summaries of an invariant that is the same on all trees of the order. That may be a fault, which a guard can
//! keep all trees from.

use super::{NewVertex, Summaries};
use crate::value::exact::Exact;
use crate::value::fault::Fault;
use crate::value::key::Word;

pub(crate) struct Fixed(pub Result<Exact, Fault>);

impl Summaries for Fixed {
    fn empty(&self, _: &mut Vec<Word>) -> i64 {
        0
    }

    fn join(&self, _: &[Word], _: &[Word], _: usize, _: &mut Vec<Word>) -> i64 {
        0
    }

    fn root(&self, _: &[Word], _: NewVertex, _: &mut Vec<Word>) -> i64 {
        0
    }

    fn value(&self, _: &[Word], _: i64) -> Result<Exact, Fault> {
        self.0.clone()
    }
}
