//! Running a search: restoring its saved answer, making its passes, and checking the total.

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::budget::Budget;
use super::counts::Collisions;
use super::partial::PartialCollisions;
use super::passes;
use super::search::{CollisionSearch, PLACES};
use super::spool::Spool;
use crate::error::Error;
use crate::question::Questions;
use crate::question::checkpoint::Checkpointer;
use crate::question::error::QuestionError;
use crate::tree::Tree;

impl CollisionSearch {
    /// Goes through the trees. See [`CollisionSearch`] for an example.
    ///
    /// # Errors
    /// If an expression has no value for a tree; if the filters are too
    /// costly to count; or if the memory is under about 10 MiB.
    pub fn count(&self) -> Result<Collisions, QuestionError> {
        Ok(self.run(false)?.counts)
    }

    /// The counts, and each tree whose value is shared, after the number of its class. Classes count from 0
    /// by their first trees. A long list waits in a temporary file. See [`CollisionSearch`] for an example.
    ///
    /// # Errors
    /// Also if that file cannot be written or read.
    #[allow(clippy::type_complexity)]
    pub fn list(
        &self,
    ) -> Result<(Collisions, impl Iterator<Item = Result<(u64, Tree), Error>> + use<>), QuestionError>
    {
        let PartialCollisions { counts, members, .. } = self.run(true)?;
        Ok((counts, members.into_classes().map_err(Error::Io)?.map(|member| Ok(member?))))
    }

    fn run(&self, is_listed: bool) -> Result<PartialCollisions<'_>, QuestionError> {
        let Questions { trees, .. } = &self.questions;
        let count = trees.count()?.to_u64().ok_or(QuestionError::TooManyTrees)?;
        let budget = Budget::new(self, is_listed)?;
        let members = Spool::new(trees.order(), budget.list_bytes);
        let mut answer =
            PartialCollisions { counts: Collisions::default(), members, family: trees.family() };
        let all_places = BigUint::from(PLACES);
        let places = self.places.clone().unwrap_or(BigUint::ZERO..all_places.clone());
        let mut checkpointer = Checkpointer::new(&self.questions, &mut answer, &|| {
            Ok((places.clone(), all_places.clone()))
        })?;
        let [start, end] = [places.start, places.end]
            .map(|at| at.to_u128().expect("a bound on places is at most 2^64"));
        passes::run(self, &budget, count, start..end, &mut checkpointer, &mut answer)?;
        if end - start == PLACES {
            self.questions.check_total(answer.counts.trees.into(), count.into())?;
        }
        Ok(answer)
    }
}
