//! A question's expressions in one program, with the summaries of each invariant, before the planner has chosen
//! whether to prune.

use std::cmp::Ordering;
use std::sync::Arc;

use super::combined::Combined;
use super::obstacle::Obstacle;
use crate::expression::Expression;
use crate::expression::monotone::Monotone;
use crate::expression::program::{Id, Program};
use crate::invariant::definition::Definition;
use crate::invariant::summaries::{Summaries, Unsummarised};

pub(crate) struct Draft {
    pub order: usize,
    pub program: Program,
    pub conditions: Vec<Id>,
    pub outputs: Vec<Id>,
    /// In the order of [`Program::invariants`].
    invariants: Vec<DraftInvariant>,
}

struct DraftInvariant {
    id: Id,
    /// The first expression that has it.
    user: Expression,
    summaries: Result<Arc<dyn Summaries>, Unsummarised>,
}

/// A node that rises or falls with the scored invariant.
#[derive(Clone)]
pub(crate) struct Quantity {
    pub id: Id,
    pub monotone: Monotone,
}

/// What a calculation is pruned for. It keeps only the forests that give the extremes of one *scored* invariant, for
/// each combination of the others' values.
pub(crate) enum Aim {
    /// The extremes of the first output.
    Extremes { scored: Id, quantity: Quantity },
    /// The trees that reach some bounds, of which any one will do. The first `guards` conditions do not depend on
    /// the scored invariant.
    Threshold { scored: Id, guards: usize, bounds: Vec<Bound> },
}

/// A condition that holds only at or beyond 0, toward one end of a quantity: the difference of its two sides.
#[derive(Clone)]
pub(crate) struct Bound {
    pub quantity: Quantity,
    pub end: Ordering,
    /// The node that holds where the quantity is strictly beyond 0.
    pub is_beyond: Id,
    /// The quantity counts as 0 if it is nearer to that than this, at most.
    pub tolerance: f64,
}

impl Aim {
    /// The scored invariant's node.
    pub(super) fn scored(&self) -> Id {
        let (Self::Extremes { scored, .. } | Self::Threshold { scored, .. }) = self;
        *scored
    }
}

impl Draft {
    pub fn new(conditions: &[Expression], outputs: &[Expression], order: usize) -> Self {
        let (mut program, mut ids, mut invariants) = (Program::default(), Vec::new(), Vec::new());
        for expression in conditions.iter().chain(outputs) {
            ids.push(expression.add_to(&mut program));
            for (id, definition) in program.invariant_nodes().skip(invariants.len()) {
                let summaries = definition.summaries(order).map(|found| found.made.into());
                invariants.push(DraftInvariant { id, user: expression.clone(), summaries });
            }
        }
        let outputs = ids.split_off(conditions.len());
        Self { order, program, conditions: ids, outputs, invariants }
    }

    /// The invariant with the most summaries, with how far its offsets spread. Pruning on any other would cost more
    /// than it saves.
    pub fn widest(&self) -> Option<(Id, u64)> {
        let width = |it: &DraftInvariant| {
            it.summaries.as_ref().map_or((1, u64::MAX), |it| (0, it.spread()))
        };
        self.invariants.iter().max_by_key(|it| width(it)).map(|it| (it.id, width(it).1))
    }

    /// How many invariants have offsets, or summaries that are nearly all different.
    pub(super) fn wide_invariants(&self) -> usize {
        self.invariants
            .iter()
            .filter(|it| it.summaries.as_ref().map_or(true, |it| it.spread() > 0))
            .count()
    }

    /// The place of an invariant's node among the invariants.
    pub(super) fn place_of(&self, id: Id) -> usize {
        self.invariants.partition_point(|invariant| invariant.id < id)
    }

    /// The summaries of all the invariants. The `scored` one, if any, must have scores.
    pub(super) fn combine(&self, scored: Option<Id>) -> Result<Arc<Combined>, Obstacle> {
        let part = |(it, definition): (&DraftInvariant, &dyn Definition)| {
            let summaries = match Some(it.id) == scored {
                true => definition.scored_summaries(self.order).map(|found| found.made.into()),
                false => it.summaries.clone(),
            };
            let name = || self.program.name(it.id).into();
            summaries.map_err(|reason| Obstacle::NoSummaries(it.user.clone(), name(), reason))
        };
        let parts = self.invariants.iter().zip(self.program.invariants()).map(part);
        let (parts, scored) =
            (parts.collect::<Result<Vec<_>, _>>()?, scored.map(|id| self.place_of(id)));
        if scored.is_some_and(|place| parts[place].score_words() == 0) {
            return Err(Obstacle::Unprunable);
        }
        Ok(Combined::new(parts, scored)?.into())
    }
}
