//! Equal parts of a list of trees.

use std::fmt;
use std::ops::Range;

use num_bigint::BigUint;

use crate::error::Error;

/// Part `I` of `K`, counted from 0. Parts differ by at most one tree, and joined in order they are
/// the whole.
///
/// ```
/// use alltrees::{Family, Shard};
/// let part = Family::free(10)?.trees()?.shard(&Shard::new(1u8, 4u8)?)?;
/// assert_eq!(part.count()?, 27u8.into());
/// # Ok::<(), alltrees::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Shard {
    index: BigUint,
    count: BigUint,
}

impl Shard {
    /// Shard `index` of `count`.
    ///
    /// # Errors
    /// Unless `index` is below `count`.
    ///
    /// ```
    /// assert!(alltrees::Shard::new(8u8, 8u8).is_err());
    /// ```
    pub fn new(index: impl Into<BigUint>, count: impl Into<BigUint>) -> Result<Self, Error> {
        let (index, count) = (index.into(), count.into());
        if index < count { Ok(Self { index, count }) } else { Err(Error::Shard { index, count }) }
    }

    /// The shard's ranks among `total` trees: from `floor(I total / K)` to the next shard's start.
    ///
    /// ```
    /// let ranks = alltrees::Shard::new(1u8, 4u8)?.ranks(&106u8.into());
    /// assert_eq!(ranks, 26u8.into()..53u8.into());
    /// # Ok::<(), alltrees::Error>(())
    /// ```
    pub fn ranks(&self, total: &BigUint) -> Range<BigUint> {
        &self.index * total / &self.count..(&self.index + 1u8) * total / &self.count
    }
}

/// The error from parsing text as a [`Shard`] or a [`ShardList`](crate::ShardList).
///
/// ```
/// assert!("1/4".parse::<alltrees::Shard>().is_ok());
/// assert!("one".parse::<alltrees::Shard>().is_err());
/// ```
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct InvalidShard(pub(crate) String);

/// Parses `I/K`.
impl std::str::FromStr for Shard {
    type Err = InvalidShard;

    fn from_str(text: &str) -> Result<Self, InvalidShard> {
        let numbers =
            text.split_once('/').map(|(i, k)| (i.parse::<BigUint>(), k.parse::<BigUint>()));
        let Some((Ok(index), Ok(count))) = numbers else {
            return Err(InvalidShard("a shard is two whole numbers I/K, such as 0/8".to_owned()));
        };
        Self::new(index, count).map_err(|error| InvalidShard(error.to_string()))
    }
}

/// `I/K`, as it is parsed.
impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}
