//! Asking a question as the [planner](crate::planner) has rewritten it, perhaps of fewer trees.
//!
//! A saved file and a shard are always in the ranks of the family that the user named. A plan's trees are some of
//! those, in the same order. So a position among them can be turned into such a rank and back, and a file does not
//! depend on the plan that wrote it.

use super::Questions;
use super::error::QuestionError;
use super::watch::WhereWatch;
use crate::error::Error;
use crate::expression::Expression;
use crate::planner::query::Query;
use crate::selection::Trees;

impl Questions {
    /// The planner's form of these questions.
    pub(super) fn query(&self, outputs: &[Expression]) -> Query {
        Query::new(self.family(), &self.conditions, 0, outputs)
    }

    /// These questions and `outputs` in quicker expressions, for every one of the trees.
    pub(super) fn rewritten(
        &self,
        outputs: &[Expression],
    ) -> Result<(Self, Vec<Expression>), QuestionError> {
        self.check(outputs)?;
        let query = self.query(outputs).for_every_tree();
        Ok((self.following(&query)?, query.outputs))
    }

    /// These questions with the conditions of a rewritten query, for those of the trees that are in its family.
    pub(crate) fn following(&self, query: &Query) -> Result<Self, Error> {
        let watch =
            self.watch.clone().map(|it| WhereWatch { conditions: query.where_conditions, ..it });
        let rewritten = Self { conditions: query.conditions.clone(), watch, ..self.clone() };
        Ok(match query.family == *self.family() {
            true => rewritten,
            false => rewritten.among(self.trees.narrowed_to(&query.family)?),
        })
    }

    /// These questions for some of their trees, which include all that meet the conditions.
    pub(crate) fn among(self, trees: Trees) -> Self {
        Self { asked_trees: self.asked_trees.or(Some(self.trees)), trees, ..self }
    }

    /// The trees that the user asked about.
    pub(super) fn asked_trees(&self) -> &Trees {
        self.asked_trees.as_ref().unwrap_or(&self.trees)
    }
}
