//! An invariant that is only compared with fixed numbers stops counting just above them.
//!
//! In `max_vertices(neighbours(d > 1)) <= 2`, all values from 3 on are alike. So the lesser of the invariant and 3
//! will do, and that has an automaton with the same few cases at every order.

use std::sync::Arc;

use crate::expression::Expression;
use crate::expression::program::{Id, Node, Program};
use crate::invariant::definition::Definition;
use crate::planner::query::Query;
use crate::quick_path::QuickPath;
use crate::value::Type;

/// Ceilings are from 0 to this.
const HIGHEST_CEILING: f64 = 1000.0;

/// An invariant, and the value from which on all its uses treat it alike, if there is one.
struct Uses {
    definition: Arc<dyn Definition>,
    name: String,
    ceiling: Option<i32>,
}

pub fn apply(query: &mut Query) {
    if !QuickPath::Saturation.is_on() {
        return;
    }
    for Uses { definition, name, ceiling } in uses(query) {
        let Some((ceiling, saturated)) =
            ceiling.and_then(|it| Some((it, definition.saturated(it, query.order())?)))
        else {
            continue;
        };
        let replacement = Expression::of_invariant(saturated, &format!("min({name}, {ceiling})"));
        query.note(QuickPath::Saturation, format!("`{name}` is counted only up to {ceiling}"));
        let old = Node::Invariant(definition);
        for expression in query.expressions_mut() {
            let (program, _) = expression.program();
            *expression = expression
                .with_replaced(&mut |id| (*program.node(id) == old).then(|| replacement.clone()));
        }
    }
}

fn uses(query: &Query) -> Vec<Uses> {
    let mut all = Vec::<Uses>::new();
    for (program, root) in query.expressions().map(Expression::program) {
        for id in program.needed_by(root) {
            let Node::Invariant(definition) = program.node(id) else { continue };
            let ceiling = ceiling_of(program, root, id, query.order());
            match all.iter_mut().find(|known| *known.definition == **definition) {
                Some(known) => known.ceiling = known.ceiling.zip(ceiling).map(|(a, b)| a.max(b)),
                None => all.push(Uses {
                    definition: definition.clone(),
                    name: program.name(id).to_owned(),
                    ceiling,
                }),
            }
        }
    }
    all
}

/// `None` unless every node that reads `invariant` compares it with an exact number that follows from the order.
fn ceiling_of(program: &Program, root: Id, invariant: Id, order: usize) -> Option<i32> {
    let above_bound = |user: Id| {
        let Node::Compare(_, sides) = *program.node(user) else { return None };
        let bound = sides[usize::from(sides[0] == invariant)];
        let is_exact =
            program.kind(bound) != Type::Rough && !matches!(program.node(bound), Node::Pasted(_));
        let range = (is_exact && program.follows_from_order(bound))
            .then(|| program.range(bound, order, &[]))??;
        (range.high < HIGHEST_CEILING).then(|| (range.high.floor() + 1.0).max(0.0) as i32)
    };
    let users =
        program.needed_by(root).filter(|&id| program.node(id).inputs().contains(&invariant));
    users.map(above_bound).collect::<Option<Vec<_>>>()?.into_iter().max()
}
