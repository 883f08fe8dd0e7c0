//! A position in a range of ranks, from which trees can be taken a stretch at a time.

use std::ops::ControlFlow::{self, Break, Continue};
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::Weights;
use super::cache::Cache;
use super::run::Run;
use super::source::Source;
use super::table::Bound;
use super::walk::Walk;
use crate::error::Error;

/// How many trees are walked past before the time that takes is first looked at.
const FIRST_SKIP: u128 = 1 << 17;

/// Where the walk resumes.
enum Resume {
    /// The position has not been looked up yet.
    Unknown,
    Start,
    At(Vec<u8>),
    After(Weights),
    End,
}

pub(crate) struct Cursor {
    source: Arc<Source>,
    cache: Arc<Cache>,
    position: u128,
    resume: Resume,
    /// How long the last lookup of a rank took, and the last skip for each tree. They only choose
    /// between two ways to the same place.
    lookup_time: Duration,
    skip_seconds: f64,
}

impl Cursor {
    pub fn new(source: &Arc<Source>) -> Self {
        Self {
            source: source.clone(),
            cache: source.cache(),
            position: 0,
            resume: if source.start == 0u8.into() { Resume::Start } else { Resume::Unknown },
            lookup_time: Duration::ZERO,
            skip_seconds: 1e-9,
        }
    }

    /// Moves to a position, which is not behind this one unless there are counts.
    pub fn seek(&mut self, position: u128) {
        if self.source.list.is_some() {
            self.position = position;
            return;
        }
        self.approach(position);
        // A walk that starts after a tree may cut the next ones otherwise than one that starts at them.
        if self.cache.limits.steady && matches!(self.resume, Resume::After(_)) {
            self.resume = self.next_tree().map_or(Resume::End, Resume::At);
        }
    }

    /// With filters, looking up a rank can take far longer than walking past the runs in between.
    fn approach(&mut self, position: u128) {
        let (started, from) = (Instant::now(), self.position);
        while self.position != position {
            let gap = position
                .checked_sub(self.position)
                .filter(|_| !matches!(self.resume, Resume::Unknown));
            let worth_walking = |&gap: &u128| {
                self.source.counts.is_none()
                    || gap as f64 * self.skip_seconds <= self.lookup_time.as_secs_f64()
            };
            let Some(gap) = gap.filter(worth_walking) else {
                (self.position, self.resume) = (position, Resume::Unknown);
                return;
            };
            // In doubling steps, so that little is lost if walking turns out to be the slow way.
            let step = gap.min(FIRST_SKIP.max(self.position - from)).min(u64::MAX.into());
            let next = self.position + step;
            let _ = self.advance(step as u64, &mut |_, _| Continue(()));
            self.position = next;
            self.skip_seconds = started.elapsed().as_secs_f64() / (next - from) as f64;
        }
    }

    /// The tree at a position, by calculation.
    fn look_up(&mut self, position: u128) -> Option<Vec<u8>> {
        let counts = self.source.counts.as_ref()?;
        let (started, rank) = (Instant::now(), &self.source.start + position);
        let tree = (rank < *counts.total()).then(|| counts.unrank(&rank));
        self.lookup_time = started.elapsed();
        tree
    }

    /// How long it takes to look up a rank in the middle of the range.
    pub fn lookup_time(&mut self) -> Duration {
        self.look_up(self.source.len / 2);
        self.lookup_time
    }

    /// Hands the next `count` trees to `consume`, or as many as are left, and returns their number.
    /// If `consume` breaks, the cursor is of no further use.
    pub fn advance(
        &mut self,
        count: u64,
        consume: &mut impl FnMut(&Weights, &Run) -> ControlFlow<()>,
    ) -> ControlFlow<(), u64> {
        let count = self.source.len.saturating_sub(self.position).min(count.into()) as u64;
        let formed = match &self.source.list {
            Some(list) => list
                .feed(&self.cache, self.position as usize, count as usize, consume)
                .map_continue(|()| count)?,
            None => self.take(count, consume)?,
        };
        self.position += u128::from(formed);
        Continue(formed)
    }

    fn take(
        &mut self,
        count: u64,
        consume: &mut impl FnMut(&Weights, &Run) -> ControlFlow<()>,
    ) -> ControlFlow<(), u64> {
        let mut left = count;
        while left > 0 {
            if let Resume::Unknown = self.resume {
                self.resume = self.look_up(self.position).map_or(Resume::End, Resume::At);
            }
            if self.cache.is_full() {
                self.cache = self.source.cache();
            }
            let bound = match &self.resume {
                Resume::Start => Bound::NONE,
                Resume::At(tree) => Bound::at_most(tree),
                Resume::After(tree) => Bound::below(&tree[..self.cache.states.order]),
                Resume::Unknown | Resume::End => break,
            };
            let (wanted, mut last) = (left, None);
            let walk = Walk::new(&self.cache);
            let walked = walk.trees(bound, &mut |weights, run| {
                if (run.len() as u64) < left && !run.cache.is_full() {
                    left -= run.len() as u64;
                    return consume(weights, run);
                }
                let taken = left.min(run.len() as u64) as usize;
                let [whole, part] = run.pairs.first(taken);
                let (tail, ending) = (part.tails().start, part.endings_used().end - 1);
                for pairs in [whole, part].into_iter().filter(|pairs| pairs.len() > 0) {
                    consume(weights, &Run { pairs, ..*run })?;
                }
                left -= taken as u64;
                run.complete(weights, tail, ending);
                last = Some(*weights);
                Break(())
            });
            self.cache.credit(wanted - left);
            self.resume = match (walked, last) {
                (_, Some(last)) => Resume::After(last),
                (Continue(()), None) => Resume::End,
                (Break(()), None) => return Break(()),
            };
        }
        Continue(count - left)
    }

    /// Takes one tree, without moving the position.
    fn next_tree(&mut self) -> Option<Vec<u8>> {
        let mut next = Vec::new();
        let _ = self.take(1, &mut |prefix, run| {
            run.append_weights(prefix, &mut next);
            Continue(())
        });
        Some(next).filter(|next| !next.is_empty())
    }

    /// Checks that the walk has arrived where the counts say: that the next tree is the one
    /// calculated for this rank, or that neither has any more. A missing or repeated tree since the
    /// last lookup would put the two out of step.
    pub fn check(&mut self) -> Result<(), Error> {
        if self.source.counts.is_none() || matches!(self.resume, Resume::Unknown) {
            return Ok(());
        }
        let next = self.next_tree();
        if next != self.look_up(self.position) {
            return Err(Error::Miscount { rank: &self.source.start + self.position });
        }
        self.resume = next.map_or(Resume::End, Resume::At);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Family;
    use crate::generate::TableBudget;

    #[test]
    fn the_check_notices_a_missing_or_repeated_tree() {
        let (family, table_budget) =
            (Family::free(10).unwrap(), TableBudget { rows: 9, ..TableBudget::PLAIN });
        let source = Arc::new(Source::new(&family, 0u8.into(), None, None, table_budget).unwrap());
        for (taken, claimed) in [(50, 49), (50, 50), (50, 51), (105, 106), (106, 105), (106, 106)] {
            let mut cursor = Cursor::new(&source);
            assert_eq!(cursor.advance(taken, &mut |_, _| Continue(())), Continue(taken));
            cursor.position = claimed.into();
            assert_eq!(cursor.check().is_ok(), taken == claimed, "{taken} {claimed}");
        }
    }
}
