//! Going through all trees once, for those whose values are in a range of places.

use std::convert::Infallible;
use std::ops::ControlFlow::Continue;
use std::ops::RangeInclusive;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::CollisionSearch;
use super::budget::Budget;
use crate::invariant::{Prints, Sieve, chromatic_fingerprints};
use crate::parallel::Segment;
use crate::question::error::QuestionError;
use crate::question::scan::{Reader, Scan};

pub(super) struct Sweep<'a> {
    pub search: &'a CollisionSearch,
    pub budget: &'a Budget,
    pub scan: Scan<'a>,
    /// How many of the expressions come before those that have `folds`.
    pub plain: usize,
    pub folds: Vec<Prints>,
    pub sieve: Option<Sieve>,
    pub places: RangeInclusive<u64>,
    is_full: AtomicBool,
}

impl<'a> Sweep<'a> {
    /// Unless it `is_exact`, the scan has no columns for the catalogue's sequences.
    pub fn new(
        search: &'a CollisionSearch,
        budget: &'a Budget,
        places: RangeInclusive<u64>,
        is_exact: bool,
    ) -> Result<Self, QuestionError> {
        let CollisionSearch { questions, expressions, chromatic, .. } = search;
        let sequences = expressions.iter().filter_map(|expression| Some(expression.prints()?()));
        let stanley = chromatic.then(|| chromatic_fingerprints(questions.trees.order()));
        let (folds, sieves): (Vec<_>, Vec<_>) =
            stanley.into_iter().chain(sequences).map(|it| (it.prints, it.sieve)).unzip();
        let (plain, sieve) = (
            expressions.len() + usize::from(*chromatic) - folds.len(),
            sieves.into_iter().flatten().next(),
        );
        let outputs = if is_exact { expressions } else { &expressions[..plain] };
        let mut scan = Scan::new(questions, outputs, 0..outputs.len())?;
        let sizes = folds.iter().map(|fold| fold.sizes()).chain(sieve.iter().map(|it| it.sizes()));
        scan.allow_for(&Vec::from_iter(sizes), budget.cache);
        scan.workers = budget.workers;
        Ok(Self { search, budget, scan, plain, folds, sieve, places, is_full: false.into() })
    }

    /// Ends the sweep early, for want of memory.
    pub fn overflow(&self) {
        self.is_full.store(true, Relaxed);
    }

    #[inline]
    pub fn is_full(&self) -> bool {
        self.is_full.load(Relaxed)
    }

    /// Gives `merge` each unit's part and its number of trees, in order. Returns the workers.
    pub fn run<R: Reader>(
        &self,
        longest: u64,
        start: impl Fn() -> R + Sync,
        mut merge: impl FnMut(&mut R::Part, u64) -> Result<(), QuestionError>,
    ) -> Result<Vec<R>, QuestionError> {
        let pause = || self.is_full() || self.search.questions.is_stopped();
        let ended =
            self.scan.run(Segment { first: 0, pause: &pause }, longest, start, |part, trees| {
                merge(part, trees).map(Continue::<Infallible>)
            })?;
        if self.search.questions.is_stopped() {
            Err(QuestionError::Stopped)
        } else {
            Ok(ended.workers)
        }
    }
}
