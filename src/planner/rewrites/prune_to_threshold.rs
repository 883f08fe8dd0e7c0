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

/// The bounds that a condition sets: one for an inequality, and two for an equation.
fn bounds_of(program: &mut Program, condition: Id, scored: Id, order: usize) -> Option<Vec<Bound>> {
    let Node::Compare(comparison, sides) = *program.node(condition) else { return None };
    let ends: &[_] = match comparison {
        _ if program.common_kind(&sides) > Type::Real => return None,
        Comparison::Greater | Comparison::AtLeast => &[Greater],
        Comparison::Less | Comparison::AtMost => &[Less],
        Comparison::Equal => &[Greater, Less],
        Comparison::Unequal => return None,
    };
    let id = program.binary(Binary::Subtract, sides);
    // The other end is never looked at, so an error there would be hidden.
    let is_safe = |monotone: &Monotone| {
        (monotone.is_linear() || QuickPath::Monotone.is_on())
            && !monotone.may_fail_at_one_end(program, id, order)
    };
    let quantity =
        Quantity { id, monotone: Monotone::new(program, id, scored, order).filter(is_safe)? };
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
