//! Counts by the value of a statistic.

use num_bigint::BigUint;
use rayon::prelude::*;

use super::{Family, Stat, count};
use crate::error::Error;

/// How many values are counted at once. Each holds its own filter states.
const AT_ONCE: usize = 4;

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
        let at_most = |value: usize| self.with_range(stat.definition(), ..=value);
        // The loosest bound that still filters costs the most, so try it first and refuse early.
        count::check(at_most(self.order.saturating_sub(2))?.states()?)?;
        let total = count::total(self.states()?)?;

        let values: Vec<usize> = (0..=self.order).collect();
        let (mut rows, mut counted) = (Vec::new(), BigUint::ZERO);
        for values in values.chunks(AT_ONCE) {
            if counted == total {
                break;
            }
            let count = |&value: &usize| Ok(count::total(at_most(value)?.states()?)?);
            let counts: Vec<BigUint> =
                values.par_iter().map(count).collect::<Result<_, Error>>()?;
            for (&value, count) in values.iter().zip(counts) {
                if count != counted {
                    rows.push((value, &count - &counted));
                    counted = count;
                }
            }
        }
        Ok(rows)
    }
}
