//! Tallies that are calculated, without forming any tree.
//!
//! Most invariants are folds with few different [summaries](crate::invariant::summaries). So it is enough to
//! know, for each size, how many forests have each summary.
//!
//! | file | job |
//! | --- | --- |
//! | [`combined`] | the summaries of all a question's invariants, as one |
//! | [`offsets`] | the numbers of forests that have one state, by offset |
//! | [`forests`] | those numbers for all sizes and states, and from them the trees' |
//! | [`budget`] | the limits on work and memory |
//!
//! This file then evaluates the expressions, once for each combination of the invariants' values.

pub(crate) mod budget;
mod combined;
mod forests;
mod offsets;

use ethnum::U256;
use num_bigint::BigUint;

use self::budget::Allowance;
use self::combined::Combined;
use self::forests::{Census, census};
use crate::expression::Expression;
use crate::expression::program::{Id, Program};
use crate::expression::single::Single;
use crate::family::states::States;
use crate::value::exact::Exact;
use crate::value::fault::Fault;

/// The largest order that is counted in 128 bits. It has under 2^115 rooted trees, and on the way to a count
/// there may be 127 times as many.
const LARGEST_NARROW_ORDER: usize = 80;
/// The steps of evaluating the expressions once, and about the bytes of the row that they give.
const ROW_STEPS: u64 = 2000;
const ROW_BYTES: usize = 200;

/// Why an answer was not calculated.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Obstacle {
    #[error("only tallies and counts can be")]
    Command,
    #[error("a shard or a range of ranks has to be enumerated")]
    Selection,
    #[error("the family is too costly to count, so its tally could not be checked")]
    Family,
    #[error("`{0}` has to be worked out tree by tree")]
    NoSummaries(Expression),
    #[error("some tree has no value ({0}), and only enumeration can name it")]
    NoValue(#[from] Fault),
    #[error("its forests have too many different summaries to be worth it")]
    Steps,
    #[error("its forests have too many different summaries to fit in {} MiB", .0 >> 20)]
    Memory(usize),
    #[error("it was stopped")]
    Stopped,
}

/// Some expressions, made ready to be calculated for the trees of one order.
pub(crate) struct Calculation {
    program: Program,
    conditions: Vec<Id>,
    outputs: Vec<Id>,
    summaries: Combined,
}

/// The result of a calculation.
#[derive(Default)]
pub(crate) struct Calculated {
    /// Values of the outputs, with a number of trees that have them and meet the conditions. Values may repeat.
    pub rows: Vec<(Vec<Exact>, BigUint)>,
    /// The number of all trees, whether they meet the conditions or not.
    pub total: BigUint,
    /// The most conditions that any tree meets, counted from the first.
    pub conditions_met: usize,
}

impl Calculation {
    pub fn new(
        conditions: &[Expression],
        outputs: &[Expression],
        order: usize,
    ) -> Result<Self, Obstacle> {
        let (mut program, mut parts) = (Program::default(), Vec::new());
        let mut add = |expression: &Expression| {
            let id = expression.add_to(&mut program);
            for invariant in program.invariants().skip(parts.len()) {
                let summaries = invariant.summaries(order);
                parts.push(summaries.ok_or_else(|| Obstacle::NoSummaries(expression.clone()))?);
            }
            Ok(id)
        };
        let conditions = conditions.iter().map(&mut add).collect::<Result<_, Obstacle>>()?;
        let outputs = outputs.iter().map(add).collect::<Result<_, _>>()?;
        Ok(Self { program, conditions, outputs, summaries: Combined::new(parts) })
    }

    pub fn needs_root(&self) -> bool {
        self.program.needs_root()
    }

    /// Works on the current rayon pool, for the family that has these filter states.
    pub fn run(&self, filters: &States, budget: &Allowance) -> Result<Calculated, Obstacle> {
        let census: Census = match filters.order <= LARGEST_NARROW_ORDER {
            true => census::<u128>(filters, &self.summaries, budget)?,
            false => census::<U256>(filters, &self.summaries, budget)?,
        };
        let (mut result, mut account) = (Calculated::default(), budget.account());
        for (invariants, trees) in census {
            account.spend(ROW_STEPS, ROW_BYTES)?;
            let mut single = Single::of_invariants(&self.program, filters.order, invariants);
            let mut met = 0;
            while met < self.conditions.len() && single.is_true(self.conditions[met])? {
                met += 1;
            }
            result.total += &trees;
            result.conditions_met = result.conditions_met.max(met);
            if met == self.conditions.len() {
                let values = self.outputs.iter().map(|&output| single.value(output));
                result.rows.push((values.collect::<Result<_, _>>()?, trees));
            }
        }
        Ok(result)
    }
}
