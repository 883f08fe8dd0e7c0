//! A function of one real that takes integer values, and changes only at a few fixed points.
//!
//! `1 < x <= 2` is one: it is 0 at first, 0 at 1 and 1 after it, and 1 at 2 and 0 after it. To apply such a
//! function to an invariant, it is enough to know on which side of each step the invariant is.

use super::column::{Batch, Column, ColumnSource, Cost, Values};
use crate::kernel::accelerated;
use crate::value::estimate::Estimate;

#[derive(Clone)]
pub(crate) struct StepFunction {
    /// The value below all steps.
    pub first: f64,
    /// Ascending, with ends whose errors do not overlap.
    pub steps: Vec<Jump>,
}

/// One step: where it is, and the function's value there and from there to the next.
#[derive(Clone, Copy)]
pub(crate) struct Jump {
    pub end: Estimate,
    pub at: f64,
    pub after: f64,
}

impl StepFunction {
    /// The function's column, from one of arguments that are within `error`. It is NaN near a step.
    pub(super) fn of_column(
        self,
        arguments: Box<dyn ColumnSource<Values>>,
        error: f64,
    ) -> Box<dyn ColumnSource<Values>> {
        Box::new(Stepped { function: self, arguments, error })
    }
}

struct Stepped {
    function: StepFunction,
    arguments: Box<dyn ColumnSource<Values>>,
    error: f64,
}

impl ColumnSource<Values> for Stepped {
    fn worker(&self) -> Box<dyn Column<Values> + '_> {
        Box::new(SteppedColumn {
            source: self,
            column: self.arguments.worker(),
            arguments: Values::default(),
        })
    }

    fn cost(&self) -> Cost {
        self.arguments.cost()
    }
}

struct SteppedColumn<'a> {
    source: &'a Stepped,
    column: Box<dyn Column<Values> + 'a>,
    arguments: Values,
}

impl Column<Values> for SteppedColumn<'_> {
    fn fill(&mut self, batch: Batch, _: Option<&[u32]>, values: &mut Values) {
        let Stepped { function, error, .. } = self.source;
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
