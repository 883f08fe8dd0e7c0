//! Sets of shard numbers.

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

/// A set of shard numbers, written as Slurm's `--array` takes them: `0-7,12`.
///
/// ```
/// let list: alltrees::ShardList = "12,0-6,7".parse()?;
/// assert_eq!(list.to_string(), "0-7,12");
/// # Ok::<(), alltrees::InvalidShard>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ShardList {
    /// Ascending, with gaps between them. None holds `u64::MAX`, which no shard is numbered.
    ranges: Vec<RangeInclusive<u64>>,
}

impl ShardList {
    pub(crate) fn of(ranges: impl IntoIterator<Item = RangeInclusive<u64>>) -> Self {
        let mut sorted: Vec<_> = ranges.into_iter().collect();
        tiny_sort::stable::sort_by_key(&mut sorted, |range| *range.start());
        let mut ranges: Vec<RangeInclusive<u64>> = Vec::new();
        for range in sorted {
            match ranges.last_mut() {
                Some(last) if *range.start() <= last.end() + 1 => {
                    *last = *last.start()..=*last.end().max(range.end())
                }
                _ => ranges.push(range),
            }
        }
        Self { ranges }
    }

    /// How many shards the list names.
    ///
    /// ```
    /// assert_eq!("0-7,12".parse::<alltrees::ShardList>().unwrap().len(), 9);
    /// ```
    pub fn len(&self) -> u64 {
        self.ranges.iter().map(|range| range.end() - range.start() + 1).sum()
    }

    /// Whether the list names no shard.
    ///
    /// ```
    /// assert!(alltrees::ShardList::default().is_empty());
    /// ```
    pub fn is_empty(&self) -> bool {
        self.ranges.is_empty()
    }

    /// The numbers, ascending.
    ///
    /// ```
    /// assert!("5,1-2".parse::<alltrees::ShardList>().unwrap().iter().eq([1, 2, 5]));
    /// ```
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = u64> + Send {
        self.ranges.iter().cloned().flatten()
    }

    pub(super) fn ranges(&self) -> &[RangeInclusive<u64>] {
        &self.ranges
    }

    pub(super) fn contains(&self, shard: u64) -> bool {
        let at = self.ranges.partition_point(|range| *range.end() < shard);
        self.ranges.get(at).is_some_and(|range| range.contains(&shard))
    }

    /// This list without `others`, all of which are in it.
    pub(crate) fn without(&self, others: &ShardList) -> Self {
        let (mut others, mut left) = (others.ranges.iter().peekable(), Vec::new());
        for range in &self.ranges {
            let mut start = *range.start();
            while let Some(other) = others.next_if(|other| other.end() <= range.end()) {
                left.extend((start < *other.start()).then(|| start..=other.start() - 1));
                start = other.end() + 1;
            }
            left.extend((start <= *range.end()).then(|| start..=*range.end()));
        }
        Self { ranges: left }
    }

    pub(crate) fn of_numbers(numbers: impl IntoIterator<Item = u64>) -> Self {
        Self::of(numbers.into_iter().map(|number| number..=number))
    }
}

impl FromStr for ShardList {
    type Err = crate::InvalidShard;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let number = |text: &str| text.trim().parse().ok().filter(|&number| number < u64::MAX);
        let range = |item: &str| {
            let (first, last) = item.split_once('-').unwrap_or((item, item));
            Some(number(first)?..=number(last)?).filter(|range| !range.is_empty())
        };
        let ranges: Option<Vec<_>> = text.split(',').map(range).collect();
        ranges.map(Self::of).ok_or_else(|| {
            crate::InvalidShard(
                "a list of shards is numbers and ascending ranges, such as 3 or 0-7,12".to_owned(),
            )
        })
    }
}

impl fmt::Display for ShardList {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, range) in self.ranges.iter().enumerate() {
            write!(f, "{}{}", if index == 0 { "" } else { "," }, range.start())?;
            if range.start() != range.end() {
                write!(f, "-{}", range.end())?;
            }
        }
        Ok(())
    }
}
