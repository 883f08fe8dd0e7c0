//! Recognising a node that depends on one real only through comparisons with fixed numbers.

use super::program::{Id, Node, Program, Unary};
use super::single::Single;
use crate::invariant::step_function::{Jump, StepFunction};
use crate::value::Type;
use crate::value::estimate::Estimate;
use crate::value::exact::Exact;
use crate::value::real::Real;
use crate::value::rough::TOLERANCE;

/// Each step takes one or two folds, with caches of their own.
const MOST_STEPS: usize = 16;

/// How a node depends on the argument.
#[derive(Clone, Copy, PartialEq)]
enum Dependence {
    Fixed,
    Itself,
    AbsoluteValue,
    BySteps,
}

impl Program {
    /// The integer node `root` as a step function of the real node `argument`, if it is one at this order.
    pub(super) fn as_step_function(
        &self,
        root: Id,
        argument: Id,
        order: usize,
    ) -> Option<StepFunction> {
        let at = |real: Real| {
            let mut single = Single::of_term(self, order, &[]);
            single.assume(argument, Exact::Real(real));
            Some(single.value(root).ok()?.quick(Type::Integer).value)
                .filter(|value| value.abs() < 1e12)
        };
        let ends = self.ends(root, argument, order)?;
        let outside =
            |end: Option<&(Real, Estimate)>| end.map_or(0.0, |end| 2.0 * end.1.value.abs() + 1.0);
        let mut function =
            StepFunction { first: at(Real::double(-outside(ends.first())))?, steps: Vec::new() };
        for (index, (real, end)) in ends.iter().enumerate() {
            let next = ends.get(index + 1).map_or(outside(ends.last()), |next| next.1.low());
            let between =
                Some(end.high().midpoint(next)).filter(|&it| end.high() < it && it < next)?;
            function.steps.push(Jump {
                end: *end,
                at: at(real.clone())?,
                after: at(Real::double(between))?,
            });
        }
        Some(function)
    }

    /// The different numbers that `root` compares the argument with, ascending. A rough one's estimate
    /// covers all that is close to it.
    fn ends(&self, root: Id, argument: Id, order: usize) -> Option<Vec<(Real, Estimate)>> {
        use Dependence::{AbsoluteValue, BySteps, Fixed, Itself};
        let (mut dependence, mut ends) = (vec![Fixed; root + 1], Vec::new());
        for id in self.needed_by(root) {
            let inputs =
                Vec::from_iter(self.node(id).inputs().iter().map(|&input| dependence[input]));
            dependence[id] = match (self.node(id), &inputs[..]) {
                _ if id == argument => Itself,
                (Node::Invariant(_) | Node::Variable(_) | Node::Neighbours(_), _) => return None,
                _ if inputs.iter().all(|&it| it == Fixed) => Fixed,
                _ if inputs.iter().all(|&it| it == Fixed || it == BySteps) => BySteps,
                (Node::Unary(Unary::Convert(_), _), &[same]) => same,
                (Node::Unary(Unary::Abs, _), _) => AbsoluteValue,
                (Node::Compare(_, sides), &[Fixed, other] | &[other, Fixed]) => {
                    let end = Single::of_term(self, order, &[])
                        .value(sides[usize::from(inputs[0] != Fixed)])
                        .ok()?;
                    let (real, mut estimate) = (end.to_real(), end.estimate());
                    if self.common_kind(sides) == Type::Rough {
                        estimate.error += 2.0 * TOLERANCE * estimate.value.abs().max(1.0);
                    }
                    ends.extend(
                        (other == AbsoluteValue).then(|| (real.negate(), estimate.negate())),
                    );
                    ends.push((real, estimate));
                    BySteps
                }
                _ => return None,
            };
        }
        tiny_sort::stable::sort_by(&mut ends, |left, right| left.1.value.total_cmp(&right.1.value));
        ends.dedup_by(|next, end| {
            end.1 == next.1 && end.0.compare(&next.0).is_ok_and(|it| it.is_eq())
        });
        let is_fit = ends.len() <= MOST_STEPS && ends.iter().all(|end| end.1.value.abs() < 1e100);
        (is_fit && self.kind(root) == Type::Integer).then_some(ends)
    }
}
