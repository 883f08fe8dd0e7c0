//! Why an expression has not been translated.

use std::ops::Range;

use crate::prove::budget::Halt;
use crate::prove::error::ProofError;

pub(super) enum Untranslated {
    /// It is outside the class. The place is that of the smallest part around the cause that the user wrote.
    Refused {
        cause: String,
        place: Option<Range<usize>>,
    },
    /// See [`SplitOrders`](crate::invariant::automaton::unbounded::NoAutomaton::SplitOrders).
    SplitOrders {
        threshold: usize,
        period: usize,
    },
    Halt(Halt),
    Error(ProofError),
}

impl From<Halt> for Untranslated {
    fn from(halt: Halt) -> Self {
        Self::Halt(halt)
    }
}

pub(super) type Translated<T> = Result<T, Untranslated>;

pub(super) fn refused<T>(cause: impl ToString) -> Translated<T> {
    Err(Untranslated::Refused { cause: cause.to_string(), place: None })
}
