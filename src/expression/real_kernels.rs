//! The operators on columns of true reals, which have an error bound beside each value.

use super::kernels::outcome_of;
use super::program::{Binary, Comparison, Unary};
use crate::kernel::accelerated;
use crate::value::Type;
use crate::value::estimate::Estimate;

/// A column of values, and the column of their errors.
pub(crate) type Estimates<'a> = [&'a [f64]; 2];

/// Sets each row of the two output columns to `$result`, an expression in that row's two inputs.
macro_rules! map {
    ($outputs:expr, $inputs:expr, |$left:pat_param, $right:pat_param| $result:expr) => {{
        let [values, errors]: [&mut [f64]; 2] = $outputs;
        let rows = values.len();
        let [[lefts, left_errors], [rights, right_errors]]: [Estimates; 2] = $inputs;
        accelerated(
            values,
            #[inline(always)]
            |values| {
                let (values, errors) = (&mut values[..rows], &mut errors[..rows]);
                let (lefts, left_errors) = (&lefts[..rows], &left_errors[..rows]);
                let (rights, right_errors) = (&rights[..rows], &right_errors[..rows]);
                for row in 0..rows {
                    let $left = Estimate { value: lefts[row], error: left_errors[row] };
                    let $right = Estimate { value: rights[row], error: right_errors[row] };
                    let result: Estimate = $result;
                    (values[row], errors[row]) = (result.value, result.error);
                }
            },
        )
    }};
}

pub(super) fn unary(unary: Unary, input: Estimates, outputs: [&mut [f64]; 2]) {
    let inputs = [input; 2];
    match unary {
        Unary::Negate => map!(outputs, inputs, |real, _| real.negate()),
        Unary::Abs => map!(outputs, inputs, |real, _| real.abs()),
        Unary::Convert(Type::Rough) => {
            map!(outputs, inputs, |real, _| Estimate::exact(real.accurate()))
        }
        Unary::Convert(_) => {
            outputs.into_iter().zip(input).for_each(|(to, from)| to.copy_from_slice(from))
        }
        Unary::Sqrt => map!(outputs, inputs, |real, _| real.sqrt()),
        Unary::Floor => map!(outputs, inputs, |real, _| Estimate::exact(real.floor())),
        Unary::Ceil => map!(outputs, inputs, |real, _| Estimate::exact(-real.negate().floor())),
        Unary::Nearest => map!(outputs, inputs, |real, _| Estimate::exact(real.round())),
        Unary::Round(places @ ..0) => map!(outputs, inputs, |real, _| real.round_to(places)),
        Unary::Round(places) => map!(outputs, inputs, |real, _| real.round_to(places)),
        Unary::Log | Unary::Exp | Unary::Sin | Unary::Cos | Unary::Factorial => {
            unreachable!("they are applied a row at a time")
        }
    }
}

/// A power must be a square.
pub(super) fn binary(binary: Binary, inputs: [Estimates; 2], outputs: [&mut [f64]; 2]) {
    match binary {
        Binary::Add => map!(outputs, inputs, |left, right| left.add(right)),
        Binary::Subtract => map!(outputs, inputs, |left, right| left.subtract(right)),
        Binary::Multiply => map!(outputs, inputs, |left, right| left.multiply(right)),
        Binary::Divide => map!(outputs, inputs, |left, right| left.divide(right)),
        Binary::Min => map!(outputs, inputs, |left, right| left.min(right)),
        Binary::Max => map!(outputs, inputs, |left, right| left.max(right)),
        Binary::Power => self::binary(Binary::Multiply, [inputs[0]; 2], outputs),
        Binary::Comb => unreachable!("it takes integers"),
        Binary::Quotient | Binary::Remainder => unreachable!("they are written out with `floor`"),
    }
}

/// A row is NaN where the errors leave the comparison open.
pub(super) fn compare(comparison: Comparison, inputs: [Estimates; 2], outputs: [&mut [f64]; 2]) {
    let outcome = outcome_of(comparison);
    map!(outputs, inputs, |left, right| {
        // Rounding keeps the sign of a difference, and makes it zero only for equal doubles.
        let sign =
            Estimate { value: left.value - right.value, error: left.error + right.error }.sign();
        Estimate::exact(outcome(sign, 0.0, sign == 0.0))
    });
}
