//! A calculation of `extremes` keeps only the forests that can give one.
//!
//! That takes an expression that rises or falls with one invariant, which no condition and no group depends on. A
//! monotone function around it, as in `sqrt(abc)` or `log(matchings)`, changes nothing but the direction.

use crate::calculate::draft::{Aim, Draft, Quantity};
use crate::expression::monotone::Monotone;
use crate::planner::query::Note;
use crate::quick_path::QuickPath;

/// The draft's first output is the expression whose extremes are wanted.
pub fn aim(draft: &Draft) -> Option<(Aim, Vec<Note>)> {
    let (scored, _) = draft.widest().filter(|_| QuickPath::Pruning.is_on())?;
    let (program, (&quantity, groups)) = (&draft.program, draft.outputs.split_first()?);
    if draft.conditions.iter().chain(groups).any(|&other| program.depends_on(other, scored)) {
        return None;
    }
    let (monotone, name) =
        (Monotone::new(program, quantity, scored, draft.order)?, program.name(scored));
    let text = format!("only the forests that can give an extreme of `{name}` are kept");
    let mut notes = vec![Note { path: QuickPath::Pruning, text }];
    if !monotone.is_linear() {
        if !QuickPath::Monotone.is_on() {
            return None;
        }
        let text = format!(
            "the expression rises or falls with `{name}`, and so has the same extreme trees"
        );
        notes.insert(0, Note { path: QuickPath::Monotone, text });
    }
    Some((Aim::Extremes { scored, quantity: Quantity { id: quantity, monotone } }, notes))
}
