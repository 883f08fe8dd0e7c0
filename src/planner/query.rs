//! A question for one order, in the form that rewrites act on.

use crate::expression::Expression;
use crate::family::Family;
use crate::quick_path::QuickPath;

#[derive(Clone)]
pub(crate) struct Query {
    pub family: Family,
    /// Each is evaluated only on the trees that meet all before it.
    pub conditions: Vec<Expression>,
    /// How many of the first conditions are from `--where`. The others are from `find`.
    pub where_conditions: usize,
    /// The expressions whose values are wanted.
    pub outputs: Vec<Expression>,
    /// Whether the family has lost trees by a condition of `find`. Those may have met all of `--where`.
    pub hides_where_matches: bool,
    /// What the rewrites have done, in turn.
    pub notes: Vec<Note>,
}

/// A line for `--explain`.
#[derive(Clone, PartialEq)]
pub(crate) struct Note {
    pub path: QuickPath,
    pub text: String,
}

impl Query {
    pub fn new(
        family: &Family,
        conditions: &[Expression],
        where_conditions: usize,
        outputs: &[Expression],
    ) -> Self {
        let (family, conditions, outputs) = (family.clone(), conditions.to_vec(), outputs.to_vec());
        let notes = Vec::new();
        Self { family, conditions, where_conditions, outputs, hides_where_matches: false, notes }
    }

    pub fn order(&self) -> usize {
        self.family.order()
    }

    pub fn expressions(&self) -> impl Iterator<Item = &Expression> {
        self.conditions.iter().chain(&self.outputs)
    }

    pub(super) fn expressions_mut(&mut self) -> impl Iterator<Item = &mut Expression> {
        self.conditions.iter_mut().chain(&mut self.outputs)
    }

    pub(super) fn note(&mut self, path: QuickPath, text: String) {
        let note = Note { path, text };
        if !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }
}
