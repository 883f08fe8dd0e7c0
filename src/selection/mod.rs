//! A selection of a family's trees, and the ways to go through it.

mod blocks;
mod iter;
mod narrowed;
mod view;
mod visit;
mod write;

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use num_bigint::BigUint;

pub use self::blocks::{Array, Blocks};
pub use self::iter::Iter;
pub use self::view::TreeView;
use crate::error::Error;
use crate::family::{Family, Shard};
use crate::generate::{MAX_CACHE_ORDER, Source, TableBudget};

/// Consecutive trees of a [`Family`], in canonical order: at first, all of them.
///
/// Narrow it with [`shard`](Self::shard), [`skip`](Self::skip) and [`limit`](Self::limit), each of
/// which applies to what the ones before it left. The parallel methods use the current rayon pool.
///
/// ```
/// let family = alltrees::Family::free(60)?;
/// let trees = family.trees()?.skip(10u128.pow(22))?.limit(2u8);
/// assert_eq!(trees.iter().next(), Some(family.unrank(10u128.pow(22))?));
/// # Ok::<(), alltrees::Error>(())
/// ```
#[derive(Clone)]
pub struct Trees {
    family: Family,
    /// Set if a plan has listed the trees, which only a question's scan can go through. Ranks then count in this list.
    list: Option<Arc<Vec<u8>>>,
    start: BigUint,
    limit: Option<BigUint>,
    cache_order: Option<usize>,
    progress: Option<Arc<dyn Fn(u64) + Send + Sync>>,
}

impl Family {
    /// All the family's trees.
    ///
    /// # Errors
    /// If the filters are too costly even to generate from. A family that is only too costly to
    /// count can still be gone through from its start.
    ///
    /// ```
    /// assert_eq!(alltrees::Family::rooted(5)?.trees()?.iter().count(), 9);
    /// # Ok::<(), alltrees::Error>(())
    /// ```
    pub fn trees(&self) -> Result<Trees, Error> {
        self.states()?;
        Ok(Trees {
            family: self.clone(),
            list: None,
            start: BigUint::ZERO,
            limit: None,
            cache_order: None,
            progress: None,
        })
    }
}

impl Trees {
    /// Keeps one of `K` near-equal parts.
    ///
    /// # Errors
    /// If the filters are too costly to count.
    ///
    /// ```
    /// let part = alltrees::Family::free(28)?.trees()?.shard(&"3/1000".parse()?)?;
    /// assert_eq!(part.count()?, 2_023_443u32.into());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn shard(self, shard: &Shard) -> Result<Self, Error> {
        let ranks = shard.ranks(&self.count()?);
        let length = ranks.end - &ranks.start;
        Ok(self.skip(ranks.start)?.limit(length))
    }

    /// Drops the first `count` trees, or all if there are fewer, without forming them.
    ///
    /// # Errors
    /// If the filters are too costly to count.
    ///
    /// ```
    /// assert_eq!(alltrees::Family::free(8)?.trees()?.skip(20u8)?.iter().count(), 3);
    /// # Ok::<(), alltrees::Error>(())
    /// ```
    pub fn skip(mut self, count: impl Into<BigUint>) -> Result<Self, Error> {
        let count = count.into();
        if count != BigUint::ZERO {
            let count = count.min(self.count()?);
            self.limit = self.limit.map(|limit| limit - &count);
            self.start += count;
        }
        Ok(self)
    }

    /// Keeps the first `count` trees, or all if there are fewer.
    ///
    /// ```
    /// assert_eq!(alltrees::Family::free(128)?.trees()?.limit(5u8).iter().count(), 5);
    /// # Ok::<(), alltrees::Error>(())
    /// ```
    #[must_use]
    pub fn limit(mut self, count: impl Into<BigUint>) -> Self {
        self.limit = self.limit.into_iter().chain([count.into()]).min();
        self
    }

    /// Caches the rooted trees of up to `order` vertices (the paper's L), as far as the memory limit
    /// allows. It changes the speed and nothing else, and the default is usually faster.
    ///
    /// # Errors
    /// Unless the order is from 1 to 20.
    ///
    /// ```
    /// let trees = alltrees::Family::free(12)?.trees()?;
    /// assert!(trees.iter().eq(trees.clone().cache_order(3)?.iter()));
    /// # Ok::<(), alltrees::Error>(())
    /// ```
    pub fn cache_order(mut self, order: usize) -> Result<Self, Error> {
        if !(1..=MAX_CACHE_ORDER).contains(&order) {
            return Err(Error::CacheOrder { order, max: MAX_CACHE_ORDER });
        }
        self.cache_order = Some(order);
        Ok(self)
    }

    /// Calls `report` now and then with the number of trees finished since its last call.
    ///
    /// ```
    /// use std::sync::{Arc, atomic::{AtomicU64, Ordering::Relaxed}};
    /// let done = Arc::new(AtomicU64::new(0));
    /// let counter = done.clone();
    /// let trees = alltrees::Family::free(10)?.trees()?;
    /// trees.on_progress(move |trees| _ = counter.fetch_add(trees, Relaxed)).count_by_forming()?;
    /// assert_eq!(done.load(Relaxed), 106);
    /// # Ok::<(), alltrees::Error>(())
    /// ```
    #[must_use]
    pub fn on_progress(mut self, report: impl Fn(u64) + Send + Sync + 'static) -> Self {
        self.progress = Some(Arc::new(report));
        self
    }

    /// The number of trees, calculated without forming them.
    ///
    /// # Errors
    /// If the filters are too costly to count.
    ///
    /// ```
    /// assert_eq!(alltrees::Family::free(8)?.trees()?.limit(99u8).count()?, 23u8.into());
    /// # Ok::<(), alltrees::Error>(())
    /// ```
    pub fn count(&self) -> Result<BigUint, Error> {
        let all = match &self.list {
            Some(weights) => (weights.len() / self.order()).into(),
            None => self.family.count()?,
        };
        let left = all - &self.start;
        Ok(self.limit.iter().fold(left, |left, limit| left.min(limit.clone())))
    }

    /// The number of trees, if it is known already or cheap to find. Otherwise any limit on it.
    pub(crate) fn cheap_count(&self) -> Option<BigUint> {
        self.family.cheap_counts().and_then(|_| self.count().ok()).or_else(|| self.limit.clone())
    }

    /// Whether they are all the trees of a family that has so many.
    pub(crate) fn is_whole(&self, total: &BigUint) -> bool {
        self.start == BigUint::ZERO && self.limit.as_ref().is_none_or(|limit| limit >= total)
    }

    pub(crate) fn ranks(&self) -> Result<Range<BigUint>, Error> {
        Ok(self.start.clone()..&self.start + self.count()?)
    }

    pub(crate) fn family(&self) -> &Family {
        &self.family
    }

    pub(crate) fn order(&self) -> usize {
        self.family.order()
    }

    pub(crate) fn source(&self, table_budget: TableBudget) -> Arc<Source> {
        if let Some(weights) = &self.list {
            let count = self.count().ok().and_then(|it| u128::try_from(it).ok()).unwrap_or(0);
            return Arc::new(Source::of_list(&self.family, weights.clone(), count, table_budget));
        }
        let source = Source::new(
            &self.family,
            self.start.clone(),
            self.limit.as_ref(),
            self.cache_order,
            table_budget,
        );
        Arc::new(source.expect("`trees` has found the states, and `skip` the counts"))
    }

    pub(crate) fn report(&self, trees: u64) {
        if let Some(report) = &self.progress {
            report(trees);
        }
    }
}

impl fmt::Debug for Trees {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Trees");
        fields
            .field("family", &self.family)
            .field("start", &self.start)
            .field("limit", &self.limit);
        fields.finish_non_exhaustive()
    }
}
