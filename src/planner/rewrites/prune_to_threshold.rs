//! A calculation keeps only the forests that can reach a condition's bound, as it would for `extremes`.
//!
//! The condition must compare two sides whose difference rises or falls with one invariant. The calculation then finds
//! out [how far behind the extreme](crate::calculate::threshold) a match can be.

use std::cmp::Ordering::{Greater, Less};

use crate::calculate::draft::{Aim, Bound, Draft, Quantity};
use crate::expression::monotone::Monotone;
use crate::expression::program::{Binary, Comparison, Id, Node, Program};
use crate::planner::query::Note;
use crate::quick_path::QuickPath;
use crate::value::Type;
use crate::value::exact::Exact;

/// If an invariant's values spread less than this times the order, an array of them all costs less than pruning.
const NARROW_SPREAD: u64 = 8;
/// More than the share of a pasted literal by which a value that equals it can differ.
const PASTED_MARGIN: f64 = 1e-9;
/// Each bound costs a run, so no more are looked for once there are this many.
const ENOUGH_BOUNDS: usize = 3;

/// The aim, its note, and the place of the last condition that it uses.
///
/// A calculated real is not as good as a tree's own. So the first `ranked_outputs` outputs may have it, since their
/// values are taken from trees in the end, but no other may.
pub fn aim(draft: &mut Draft, ranked_outputs: usize) -> Option<(Aim, Note, usize)> {
    let order = draft.order;
    let is_wide = |&(_, spread): &(Id, u64)| spread > NARROW_SPREAD * order as u64;
    let (scored, _) = draft.widest().filter(is_wide).filter(|_| QuickPath::Threshold.is_on())?;
    let program = &mut draft.program;
    let is_in_outputs =
        draft.outputs[ranked_outputs..].iter().any(|&it| program.depends_on(it, scored));
    if is_in_outputs && program.kind(scored).is_real() {
        return None;
    }
    let guards = draft.conditions.iter().position(|&it| program.depends_on(it, scored))?;
    let (mut bounds, mut last) = (Vec::new(), None);
    for (place, &condition) in draft.conditions.iter().enumerate().skip(guards) {
        if let Some(found) = bounds_of(program, condition, scored, order) {
            bounds.extend(found);
            last = Some(place);
        }
        // A later bound would keep this condition from being evaluated on the trees that it drops.
        if bounds.len() >= ENOUGH_BOUNDS || program.range(condition, order, &[]).is_none() {
            break;
        }
    }
    let text = format!(
        "if the bound on `{}` is near an extreme, only the forests that can reach it are kept",
        program.name(scored)
    );
    Some((
        Aim::Threshold { scored, guards, bounds },
        Note { path: QuickPath::Threshold, text },
        last?,
    ))
}

/// A condition's comparison and its two sides. `not a >= b` gives those of `a < b`.
fn as_comparison(program: &Program, condition: Id) -> Option<(Comparison, [Id; 2])> {
    let Node::Compare(comparison, sides @ [left, right]) = *program.node(condition) else {
        return None;
    };
    // `not c` is bound as `c == 0`.
    let is_negation = comparison == Comparison::Equal
        && matches!(program.node(right), Node::Constant(zero) if *zero == Exact::integer(0));
    Some(match is_negation.then(|| as_comparison(program, left)).flatten() {
        Some((inner, sides)) => (inner.negated(), sides),
        None => (comparison, sides),
    })
}

/// The bounds that a condition sets: one for an inequality, and two for an equation.
fn bounds_of(program: &mut Program, condition: Id, scored: Id, order: usize) -> Option<Vec<Bound>> {
    let (comparison, sides) = as_comparison(program, condition)?;
    let ends: &[_] = match comparison {
        _ if program.common_kind(&sides) > Type::Real => return None,
        Comparison::Greater | Comparison::AtLeast => &[Greater],
        Comparison::Less | Comparison::AtMost => &[Less],
        Comparison::Equal => &[Greater, Less],
        Comparison::Unequal => return None,
    };
    let id = program.binary(Binary::Subtract, sides);
    let monotone = Monotone::new(program, id, scored, order)
        .filter(|monotone| monotone.is_linear() || QuickPath::Monotone.is_on())?;
    let quantity = Quantity { id, monotone };
    // Several values may equal a pasted literal, so even those that do count as beyond it.
    let pasted = sides.iter().find_map(|&side| match program.node(side) {
        Node::Pasted(pasted) => Some(pasted.real.estimate.value),
        _ => None,
    });
    let (is_pasted, tolerance) =
        (pasted.is_some(), pasted.map_or(0.0, |it| PASTED_MARGIN * it.abs().max(1.0)));
    let bound = |&end| {
        let beyond = match (end, is_pasted) {
            (Greater, false) => Comparison::Greater,
            (Greater, true) => Comparison::AtLeast,
            (_, false) => Comparison::Less,
            (_, true) => Comparison::AtMost,
        };
        Bound {
            quantity: quantity.clone(),
            end,
            is_beyond: program.compare(beyond, sides),
            tolerance,
        }
    };
    Some(ends.iter().map(bound).collect())
}
