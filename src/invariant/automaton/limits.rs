//! How large an automaton and a rule may be, and why one cannot be compiled.

use std::cell::Cell;

use crate::system::interrupt;
use crate::value::fault::Fault;

pub(crate) const MOST_LABELS: usize = 16;
/// The most of `minimal`, `maximal` and `nonempty` around one collection.
pub(crate) const MOST_MODIFIERS: usize = 4;
/// No label, term or vertex's size is further from 0. A labelling's size is then exact in an `f32`.
pub(crate) const LARGEST_NUMBER: i32 = 100_000;
/// The most cases of an automaton, before they are merged. Its table of joins has their square.
pub(crate) const MOST_CASES: usize = 2000;
/// The most different contributions of a neighbour. A set of them fits in a `u128`.
pub(crate) const MOST_CONTRIBUTIONS: usize = 128;
/// For `by_size`, which multiplies polynomials: the most cases, and the largest size of a vertex.
pub(in crate::invariant) const MOST_CASES_BY_SIZE: usize = 300;
pub(in crate::invariant) const LARGEST_BY_SIZE: i32 = 128;
/// Preparing a calculation takes the cube of the number of cases, and with more than this it seldom pays.
pub(in crate::invariant) const MOST_CASES_CALCULATED: usize = 100;
/// The steps of compiling a rule. Each is a look-up in a table, so all take up to about a second.
pub(in crate::invariant) const MOST_RULE_STEPS: usize = 200_000_000;
/// A compilation checks for an interrupt after this many steps.
const UNINTERRUPTED_STEPS: usize = 100_000;

/// Why a rule cannot be compiled for some order.
#[derive(Clone, Copy, Debug, thiserror::Error)]
pub(crate) enum Refusal {
    /// The rule has no value for some labels, so no tree of the order has one.
    #[error(transparent)]
    Fault(#[from] Fault),
    #[error(
        "the rule is past the limit of {MOST_CASES} cases: compare its sums with small fixed numbers"
    )]
    Cases,
    #[error(
        "the rule is past the limit of {MOST_CONTRIBUTIONS} different kinds of neighbour: use fewer labels or degrees"
    )]
    Contributions,
    #[error(
        "the rule is past the limit of work for finding its cases: use fewer sums, and compare them with small fixed numbers"
    )]
    Steps,
    #[error("a size, or a term of neighbours(...), is past the limit of {LARGEST_NUMBER}")]
    Number,
    #[error("over their common denominator, the terms are past the limit of 2^24")]
    Denominator,
    #[error("by_size needs each vertex's size to be from 0 to {LARGEST_BY_SIZE}")]
    SizeBySize,
    #[error("the rule is past the limit of {MOST_CASES_BY_SIZE} cases for by_size")]
    CasesBySize,
}

impl Refusal {
    /// What a single tree of the order gets in place of a value.
    pub(in crate::invariant) fn fault(self) -> Fault {
        if let Self::Fault(fault) = self { fault } else { Fault::RuleTooLarge }
    }
}

/// Counts the work of a compilation. Unlike a clock, it refuses the same rules on every machine.
pub(in crate::invariant) struct WorkBudget {
    most_steps: usize,
    spent: Cell<usize>,
    /// The steps that had been spent when the last check for an interrupt was made.
    checked: Cell<usize>,
}

impl WorkBudget {
    pub fn new(most_steps: usize) -> Self {
        Self { most_steps, spent: Cell::new(0), checked: Cell::new(0) }
    }

    /// Counts some steps, which the next [`spend`](Self::spend) checks.
    pub fn note(&self, steps: usize) {
        self.spent.set(self.spent.get() + steps);
    }

    pub fn spend(&self, steps: usize) -> Result<(), Refusal> {
        self.note(steps);
        if self.spent.get() - self.checked.get() > UNINTERRUPTED_STEPS {
            self.checked.set(self.spent.get());
            interrupt::check();
        }
        if self.spent.get() <= self.most_steps { Ok(()) } else { Err(Refusal::Steps) }
    }
}
