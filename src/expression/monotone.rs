//! Recognising a quantity that rises or falls strictly with one invariant, as long as the others stay fixed.
//!
//! In `1 / sqrt(2 * abc + leaves)`, the *core* `2 * abc + leaves` is linear in `abc`. Around it are two *steps*: a
//! square root, which rises, and a reciprocal, which falls. So the least values come with the greatest `abc`.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use super::program::{Binary, Id, Node, Program, Unary};
use super::single::Single;
use crate::value::Type;
use crate::value::exact::Exact;
use crate::value::fault::Fault;

#[derive(Clone)]
pub(crate) struct Monotone {
    core: Id,
    steps: Vec<Step>,
}

/// An operation around the core. It rises if `direction` times the sign of `factor` is positive.
#[derive(Clone, Copy)]
struct Step {
    direction: Ordering,
    factor: Option<Id>,
}

#[derive(Clone, Copy, PartialEq)]
enum Dependence {
    Independent,
    Linear,
    Other,
}

/// The product of two signs.
fn times(left: Ordering, right: Ordering) -> Ordering {
    (left as i8 * right as i8).cmp(&0)
}

impl Monotone {
    /// `None` unless the form of `root` shows that it is monotone in the node `invariant`, wherever it has a value.
    /// The values of the invariant for which it has one are then an interval.
    pub fn new(program: &Program, root: Id, invariant: Id, order: usize) -> Option<Self> {
        let dependence = dependence(program, root, invariant);
        let (mut core, mut steps) = (root, Vec::new());
        while dependence[core] != Dependence::Linear {
            let inputs = program.node(core).inputs();
            let mut dependent =
                (0..inputs.len()).filter(|&at| dependence[inputs[at]] != Dependence::Independent);
            let place = dependent.next().filter(|_| dependent.next().is_none())?;
            steps.push(step(program, core, place, order)?);
            core = inputs[place];
        }
        Some(Self { core, steps })
    }

    pub fn is_linear(&self) -> bool {
        self.steps.is_empty()
    }

    /// Whether the quantity `root` might lack a value at one end of the invariant's values, and have one at the
    /// other. A function such as `sqrt` can cause that, and so can a real that overflows.
    pub fn may_fail_at_one_end(&self, program: &Program, root: Id, order: usize) -> bool {
        (!self.is_linear() || program.kind(root).is_real())
            && program.range(root, order, &[]).is_none()
    }

    /// Whether the quantity rises or falls with the invariant at the place `varied` among `invariants`, if the others
    /// have these values.
    pub fn direction(
        &self,
        program: &Program,
        order: usize,
        mut invariants: Vec<Result<Exact, Fault>>,
        varied: usize,
    ) -> Option<Ordering> {
        let [high, low] = [1, 0].map(|value| {
            invariants[varied] = Ok(Exact::integer(value));
            Single::of_invariants(program, order, &invariants).value(self.core)
        });
        let mut direction = high.ok()?.compare_strictly(&low.ok()?).ok()?;
        let mut single = Single::of_invariants(program, order, &invariants);
        for step in &self.steps {
            direction = times(direction, step.direction);
            if let Some(factor) = step.factor {
                let sign = single.value(factor).ok()?.compare_strictly(&Exact::integer(0)).ok()?;
                direction = times(direction, sign);
            }
        }
        Some(direction).filter(|&direction| direction != Equal)
    }
}

/// How each node up to `root` depends on the node `invariant`.
fn dependence(program: &Program, root: Id, invariant: Id) -> Vec<Dependence> {
    use Dependence::{Independent, Linear, Other};
    let mut all = Vec::new();
    for id in 0..=root {
        let inputs = Vec::from_iter(program.node(id).inputs().iter().map(|&input| all[input]));
        all.push(match (program.node(id), &inputs[..]) {
            _ if id != invariant && inputs.iter().all(|&input| input == Independent) => Independent,
            // Rough reals tie within a tolerance.
            _ if program.kind(id) == Type::Rough => Other,
            (Node::Invariant(_), _)
            | (Node::Unary(Unary::Negate | Unary::Convert(_), _), [Linear])
            | (
                Node::Binary(Binary::Add | Binary::Subtract, _),
                [Linear | Independent, Linear | Independent],
            )
            | (Node::Binary(Binary::Multiply | Binary::Divide, _), [Linear, Independent])
            | (Node::Binary(Binary::Multiply, _), [Independent, Linear]) => Linear,
            _ => Other,
        });
    }
    all
}

/// The operation `id` as a strictly monotone function of its input at `place`, if it is one.
fn step(program: &Program, id: Id, place: usize, order: usize) -> Option<Step> {
    let range = |input: Id| program.range(input, order, &[]);
    let (direction, factor) = match (program.node(id), place) {
        _ if program.kind(id) == Type::Rough => return None,
        (Node::Unary(Unary::Convert(_) | Unary::Sqrt | Unary::Log | Unary::Exp, _), _)
        | (Node::Binary(Binary::Add, _), _)
        | (Node::Binary(Binary::Subtract, _), 0) => (Greater, None),
        (Node::Unary(Unary::Negate, _), _) | (Node::Binary(Binary::Subtract, _), _) => (Less, None),
        (Node::Binary(Binary::Multiply, inputs), _) | (Node::Binary(Binary::Divide, inputs), 0) => {
            (Greater, Some(inputs[1 - place]))
        }
        (&Node::Binary(Binary::Divide, [top, bottom]), _) => {
            // A divisor that keeps its sign can be 0 only at one end of its values.
            let bottom = range(bottom)?;
            (bottom.low >= 0.0 || bottom.high <= 0.0).then_some((Less, Some(top)))?
        }
        (&Node::Binary(Binary::Power, [base, exponent]), 0) => {
            // A negative base has no power with an exponent that is not whole.
            let is_fractional = range(exponent).is_some_and(|it| it.low.ceil() > it.high);
            let is_one_sided = is_fractional || range(base)?.low >= 0.0;
            is_one_sided.then_some((Greater, Some(exponent)))?
        }
        (&Node::Binary(Binary::Power, [base, _]), _) => match range(base)? {
            base if base.low > 1.0 => (Greater, None),
            base if base.low > 0.0 && base.high < 1.0 => (Less, None),
            _ => return None,
        },
        _ => return None,
    };
    Some(Step { direction, factor })
}
