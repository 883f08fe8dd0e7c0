//! The summaries of an invariant that no tree of the order has a value of. A guard may keep all trees from it.

use super::{NewVertex, Summaries};
use crate::value::exact::Exact;
use crate::value::fault::Fault;
use crate::value::key::Word;

pub(crate) struct NoValue(pub Fault);

impl Summaries for NoValue {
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
        Err(self.0)
    }
}
