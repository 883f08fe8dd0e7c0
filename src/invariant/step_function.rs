//! A function of one real that takes integer values, and changes only at a few fixed points.
//!
//! An example is `1 < x <= 2`. It starts as 0. Its step at 1 has the value 0 at the step and 1 after, and
//! its step at 2 has 1 at the step and 0 after. To apply such a function to an invariant, it is enough to
//! know on which side of each step the invariant is.

use super::column::{Batch, Column, ColumnSource, Cost, Values};
use crate::kernel::accelerated;
use crate::value::estimate::Estimate;

#[derive(Clone)]
pub(crate) struct StepFunction {
    /// The value below all steps.
    pub first: f64,
    /// The steps, ascending. The error intervals of their positions do not overlap.
    pub steps: Vec<Jump>,
}

/// One step of a [`StepFunction`].
#[derive(Clone, Copy)]
pub(crate) struct Jump {
    /// Where the step is.
    pub end: Estimate,
    /// The function's value exactly at the step.
    pub at: f64,
    /// The function's value between this step and the next.
    pub after: f64,
}

impl StepFunction {
    /// Applies the function to a column of `arguments`, each of which is off by at most `error`. The result
    /// is NaN for an argument that is too near a step.
    pub(super) fn of_column(
        self,
        arguments: Box<dyn ColumnSource<Values>>,
        error: f64,
    ) -> Box<dyn ColumnSource<Values>> {
        Box::new(StepFunctionSource { function: self, arguments, error })
    }
}

struct StepFunctionSource {
    function: StepFunction,
    arguments: Box<dyn ColumnSource<Values>>,
    error: f64,
}

impl ColumnSource<Values> for StepFunctionSource {
    fn worker(&self) -> Box<dyn Column<Values> + '_> {
        Box::new(StepFunctionColumn {
            source: self,
            column: self.arguments.worker(),
            arguments: Values::default(),
        })
    }

    fn cost(&self) -> Cost {
        self.arguments.cost()
    }
}

struct StepFunctionColumn<'a> {
    source: &'a StepFunctionSource,
    column: Box<dyn Column<Values> + 'a>,
    arguments: Values,
}

impl Column<Values> for StepFunctionColumn<'_> {
    fn fill(&mut self, batch: Batch, _: Option<&[u32]>, values: &mut Values) {
        let StepFunctionSource { function, error, .. } = self.source;
        self.column.fill(batch, None, &mut self.arguments);
        values.numbers.clear();
        values.numbers.resize(batch.len(), function.first);
        for &Jump { end, after, .. } in &function.steps {
            let (low, high, arguments) =
                (end.low() - error, end.high() + error, &self.arguments.numbers[..]);
            accelerated(
                &mut values.numbers[..],
                #[inline(always)]
                |values| {
                    for (value, &argument) in values.iter_mut().zip(arguments) {
                        let not_below = if argument > high { after } else { f64::NAN };
                        *value = if argument < low { *value } else { not_below };
                    }
                },
            );
        }
    }
}
