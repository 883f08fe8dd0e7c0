//! The number of trees, found by forming each.

use std::ops::ControlFlow::Continue;

use super::Questions;
use super::error::QuestionError;
use crate::error::Error;
use crate::generate::TableBudget;
use crate::parallel::{Paced, SMALL_BATCHES};

impl Questions {
    /// Like [`Trees::count_by_forming`](crate::Trees::count_by_forming), for a run that is saved or stopped.
    pub(crate) fn count_by_forming(&self) -> Result<u64, QuestionError> {
        let (trees, mut formed) = (&self.trees, 0);
        let (ranks, mut checkpointer) = (trees.ranks()?, self.checkpointer(&mut formed)?);
        let (source, workers) = (trees.source(TableBudget::PLAIN), rayon::current_num_threads());
        checkpointer.run_to_end(&mut formed, None, &mut |formed, segment| {
            let paced =
                Paced { source: &source, workers, batches: SMALL_BATCHES, longest: u64::MAX };
            let ended = paced.run(
                segment,
                || 0u64,
                |count, (), feed| {
                    feed(&mut |prefix, run| {
                        run.count_by_forming(prefix, count);
                        Continue(())
                    });
                },
                |(), done| {
                    trees.report(done);
                    Continue(())
                },
            )?;
            *formed += ended.workers.iter().sum::<u64>();
            Ok((ended.trees, ended.is_last))
        })?;
        match &ranks.start + formed == ranks.end {
            true => Ok(formed),
            false => Err(Error::Miscount { rank: ranks.end }.into()),
        }
    }
}
