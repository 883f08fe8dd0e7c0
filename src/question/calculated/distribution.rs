//! Counts by the value of a statistic, which are a tally.

use num_bigint::BigUint;

use super::{Attempt, Failure};
use crate::calculate::obstacle::Obstacle;
use crate::error::Error;
use crate::expression::Expression;
use crate::family::{Family, Stat};
use crate::question::error::QuestionError;
use crate::tree::Kind;

/// `count --by` gives up after this many steps, which is several minutes of one core.
const MOST_STEPS: u64 = 400_000_000_000;

impl Family {
    /// How many of the family's trees have each value of `stat`: ascending, without zero counts.
    ///
    /// # Errors
    /// If `stat` is the height and the trees are free, or the filters are too costly to count.
    ///
    /// ```
    /// use alltrees::{Family, Stat};
    /// let rows = Family::free(6)?.distribution(Stat::Diameter)?;
    /// assert_eq!(rows, [(2, 1u8), (3, 2), (4, 2), (5, 1)].map(|(d, n)| (d, n.into())));
    /// # Ok::<(), alltrees::Error>(())
    /// ```
    pub fn distribution(&self, stat: Stat) -> Result<Vec<(usize, BigUint)>, Error> {
        let invariant = Expression::parse(&stat.name().replace('-', "_"), Kind::Rooted);
        let invariant = invariant.expect("each statistic is an invariant");
        let total = self.total()?;
        let mut attempt = Attempt { most_steps: MOST_STEPS, ..Attempt::unlimited() };
        match self.trees()?.ask().plan_and_tally(&[invariant], &mut attempt) {
            Ok(rows) => Ok(rows.map(|(row, trees)| (row[0].to_f64() as usize, trees)).collect()),
            Err(Failure::Error(QuestionError::Trees(error))) => Err(error),
            Err(Failure::Error(_)) => Err(Error::Miscount { rank: total }),
            Err(Failure::Obstacle(Obstacle::SwitchedOff(_) | Obstacle::NoSummaries(..))) => {
                self.distribution_by_filters(stat)
            }
            Err(Failure::Obstacle(Obstacle::Memory(limit))) => {
                Err(Error::TooCostly { what: "bytes", limit })
            }
            Err(Failure::Obstacle(_)) => Err(Error::TooCostly { what: "steps", limit: MOST_STEPS }),
        }
    }

    /// The same from a filter's count for each value, if calculating is switched off.
    fn distribution_by_filters(&self, stat: Stat) -> Result<Vec<(usize, BigUint)>, Error> {
        let (mut rows, mut below) = (Vec::new(), BigUint::ZERO);
        for value in 0..=self.order() {
            let at_most = self.with_at_most(stat, value)?.total()?;
            rows.extend((at_most > below).then(|| (value, &at_most - &below)));
            below = at_most;
        }
        Ok(rows)
    }
}
