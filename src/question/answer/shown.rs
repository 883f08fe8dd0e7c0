//! The values of `--show`, which are worked out only for the trees of an answer.

use rustc_hash::FxHashMap;

use crate::expression::Expression;
use crate::question::Questions;
use crate::question::error::QuestionError;
use crate::tree::{Tree, TreeRef};
use crate::value::Value;

/// The values to show with trees. A finished file keeps its trees', since `merge` has no user's functions.
pub(in crate::question) struct ShownValues<'a> {
    questions: &'a Questions,
    expressions: &'a [Expression],
    pub(super) kept: FxHashMap<Tree, Vec<Value>>,
}

impl<'a> ShownValues<'a> {
    pub fn new(questions: &'a Questions, expressions: &'a [Expression]) -> Self {
        Self { questions, expressions, kept: FxHashMap::default() }
    }

    pub fn of(&self, tree: &Tree) -> Result<Vec<Value>, QuestionError> {
        let work_out = || self.work_out(Tree::from_canonical(tree.weights()));
        self.kept.get(tree).cloned().map_or_else(work_out, Ok)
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
