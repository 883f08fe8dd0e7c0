//! Going through all trees once, for the trees whose places are in one pass's range.

use std::ops::ControlFlow::Continue;
use std::ops::RangeInclusive;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::budget::Budget;
use super::search::CollisionSearch;
use crate::invariant::column::Cost;
use crate::invariant::fingerprint::{Fingerprinter, Partitioner};
use crate::invariant::sets::chromatic::chromatic_fingerprints;
use crate::parallel::Segment;
use crate::question::error::QuestionError;
use crate::question::scan::{BlockReader, Scan};

/// About what one remembered exact value takes, in bytes.
const REMEMBERED_BYTES: usize = 4096;

/// What a sweep needs of each tree.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Needs {
    Fingerprints,
    ExactValues,
}

pub(super) struct Sweep<'a> {
    pub search: &'a CollisionSearch,
    pub budget: &'a Budget,
    pub scan: Scan<'a>,
    /// How many of the search's expressions, from the first, are hashed from their values. The others have
    /// `fingerprinters`, and are among the scan's outputs only if exact values are needed.
    pub hashed_outputs: usize,
    pub fingerprinters: Vec<Fingerprinter>,
    pub partitioner: Option<Partitioner>,
    pub places: RangeInclusive<u64>,
    is_out_of_memory: AtomicBool,
}

impl<'a> Sweep<'a> {
    pub fn new(
        search: &'a CollisionSearch,
        budget: &'a Budget,
        places: RangeInclusive<u64>,
        needs: Needs,
    ) -> Result<Self, QuestionError> {
        let CollisionSearch { questions, expressions, chromatic, .. } = search;
        let order = questions.trees.order();
        let of_expressions = Vec::from_iter(
            expressions.iter().filter_map(|expression| expression.fingerprints(order)),
        );
        let hashed_outputs = expressions.len() - of_expressions.len();
        let own_hashes =
            chromatic.then(|| chromatic_fingerprints(order)).into_iter().chain(of_expressions);
        let (fingerprinters, partitioners): (Vec<_>, Vec<_>) =
            own_hashes.map(|hashes| (hashes.fingerprinter, hashes.partitioner)).unzip();
        let partitioner = partitioners.into_iter().flatten().next();

        let outputs =
            if needs == Needs::ExactValues { expressions } else { &expressions[..hashed_outputs] };
        let mut scan = Scan::new(questions, outputs)?;
        let costs = fingerprinters
            .iter()
            .map(|source| source.cost())
            .chain(partitioner.iter().map(|source| source.cost()));
        scan.allow_for(costs.fold(Cost::NONE, Cost::and), budget.cache_bytes);
        (scan.workers, scan.remembered) = (budget.workers, budget.buffer_bytes / REMEMBERED_BYTES);
        let is_out_of_memory = false.into();
        Ok(Self {
            search,
            budget,
            scan,
            hashed_outputs,
            fingerprinters,
            partitioner,
            places,
            is_out_of_memory,
        })
    }

    /// Ends the sweep early, for want of memory.
    pub fn run_out_of_memory(&self) {
        self.is_out_of_memory.store(true, Relaxed);
    }

    #[inline]
    pub fn is_out_of_memory(&self) -> bool {
        self.is_out_of_memory.load(Relaxed)
    }

    /// Goes through the trees in units of at most `longest_unit` trees, with a reader from `start` for each
    /// worker. Gives `merge` each unit's result and its number of trees, in order. Returns the readers.
    pub fn run<R: BlockReader>(
        &self,
        longest_unit: u64,
        start: &(dyn Fn() -> R + Sync),
        mut merge: impl FnMut(&mut R::UnitResult, u64) -> Result<(), QuestionError>,
    ) -> Result<Vec<R>, QuestionError> {
        let questions = &self.search.questions;
        let segment =
            Segment { first: 0, pause: &|| self.is_out_of_memory() || questions.is_stopped() };
        let ended = self.scan.run(segment, longest_unit, start, &mut |result, trees| {
            merge(result, trees).map(Continue)
        })?;
        if questions.is_stopped() { Err(QuestionError::Stopped) } else { Ok(ended.workers) }
    }
}
