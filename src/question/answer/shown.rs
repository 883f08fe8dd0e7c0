//! The values of `--show`, which are worked out only for the trees of an answer.

use rustc_hash::FxHashMap;

use crate::expression::Expression;
use crate::question::Questions;
use crate::question::error::QuestionError;
use crate::tree::{Tree, TreeRef};
use crate::value::Value;

/// The values to show with trees.
pub(in crate::question) struct ShownValues<'a> {
    questions: &'a Questions,
    expressions: &'a [Expression],
    /// The values that a finished file holds for its trees. They are saved because `merge` cannot call a
    /// user's functions.
    pub(super) saved: FxHashMap<Tree, Vec<Value>>,
}

impl<'a> ShownValues<'a> {
    pub fn new(questions: &'a Questions, expressions: &'a [Expression]) -> Self {
        Self { questions, expressions, saved: FxHashMap::default() }
    }

    /// A tree's values: the saved ones if there are any, and otherwise fresh ones.
    pub fn of(&self, tree: &Tree) -> Result<Vec<Value>, QuestionError> {
        let work_out = || self.work_out(Tree::from_canonical(tree.weights()));
        self.saved.get(tree).cloned().map_or_else(work_out, Ok)
    }

    pub fn work_out(&self, tree: TreeRef) -> Result<Vec<Value>, QuestionError> {
        let value = |expression: &Expression| match self.questions {
            questions if questions.is_stopped() => Err(QuestionError::Stopped),
            Questions { can_evaluate: false, .. } => Err(QuestionError::NotSaved(tree.to_tree())),
            _ => expression.evaluate(&tree).map_err(|fault| QuestionError::NoValue {
                expression: expression.clone(),
                tree: tree.to_tree(),
                fault,
            }),
        };
        self.expressions.iter().map(value).collect()
    }
}
