//! Questions about every tree.
//!
//! A [`scan`] goes through the trees in blocks, and [`collect`] hands those that meet the conditions to one
//! kind of answer: [`find`], [`tally`] or [`extremes`]. [`collisions`] reads the blocks itself. Between
//! segments of the work, [`checkpoint`] saves the answer so far. An answer may instead be [`calculated`].

pub(crate) mod answer;
pub(crate) mod calculated;
mod checkpoint;
pub(crate) mod collisions;
pub(crate) mod error;
mod extremes;
mod find;
mod formed;
mod limits;
mod sample;
mod scan;
mod tally;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use self::error::QuestionError;
use crate::expression::Expression;
use crate::family::Family;
use crate::save::{Pieces, SaveFile};
use crate::selection::Trees;

/// Some trees, to ask about with [`Expression`]s.
///
/// Each question goes through them on the current rayon pool, and no answer depends on its threads.
///
/// ```
/// use alltrees::{Expression, Family, Kind};
///
/// let chemical = Expression::parse("max_degree <= 4", Kind::Free)?;
/// let wiener = Expression::parse("wiener", Kind::Free)?;
/// let [least, most] = Family::free(10)?.trees()?.ask().only(&chemical).extremes(&wiener)?.unwrap();
/// assert_eq!((least.value.to_f64(), most.value.to_f64()), (108.0, 165.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Questions {
    trees: Trees,
    conditions: Vec<Expression>,
    file: Option<SaveFile>,
    /// Set if other processes go through the trees.
    pieces: Option<Pieces>,
    /// False when files are merged, and the expressions have users' functions, which are then only names.
    can_evaluate: bool,
    stop: Option<Arc<AtomicBool>>,
    watch: Option<Arc<ConditionWatch>>,
}

/// Finds out whether any tree meets the first few conditions: those of `--where`, and not that of `find`.
#[derive(Debug)]
pub(crate) struct ConditionWatch {
    /// How many the conditions are, which is at least one.
    conditions: usize,
    is_met: AtomicBool,
}

impl ConditionWatch {
    pub fn new(conditions: usize) -> Option<Arc<Self>> {
        (conditions > 0).then(|| Arc::new(Self { conditions, is_met: false.into() }))
    }

    pub fn is_met(&self) -> bool {
        self.is_met.load(Relaxed)
    }

    /// Takes note of whether some more trees meet the conditions.
    pub fn note(&self, is_met: bool) {
        self.is_met.fetch_or(is_met, Relaxed);
    }
}

impl Trees {
    /// Prepares for questions about the trees. See [`Questions`] for an example.
    pub fn ask(&self) -> Questions {
        Questions {
            trees: self.clone(),
            conditions: Vec::new(),
            file: None,
            pieces: None,
            can_evaluate: true,
            stop: None,
            watch: None,
        }
    }
}

impl Questions {
    /// Keeps the trees that meet a condition. It is evaluated only on those that earlier ones keep.
    /// See [`Questions`] for an example.
    #[must_use]
    pub fn only(mut self, condition: &Expression) -> Self {
        self.conditions.push(condition.clone());
        self
    }

    /// Goes on from a file, and saves there. Only a [`Study`](crate::study::Study) sets this, so that the
    /// file is for the question that is then asked.
    pub(crate) fn saved_in(self, file: Option<&SaveFile>, can_evaluate: bool) -> Self {
        Self { file: file.cloned(), can_evaluate, ..self }
    }

    pub(crate) fn joined_from(self, pieces: Option<Pieces>) -> Self {
        Self { pieces, ..self }
    }

    pub(crate) fn family(&self) -> &Family {
        self.trees.family()
    }

    pub(crate) fn watched_by(self, watch: Option<Arc<ConditionWatch>>) -> Self {
        Self { watch, ..self }
    }

    fn is_stopped(&self) -> bool {
        self.stop.as_ref().is_some_and(|stop| stop.load(Relaxed))
    }

    /// The watch, as long as no tree has met its conditions.
    fn unmet_watch(&self) -> Option<&ConditionWatch> {
        self.watch.as_deref().filter(|watch| !watch.is_met())
    }

    /// Checks that an answer for `found` trees has all `expected` of them, unless conditions drop some.
    fn check_total(&self, found: u128, expected: u128) -> Result<(), QuestionError> {
        match found == expected || !self.conditions.is_empty() {
            true => Ok(()),
            false => {
                Err(QuestionError::Miscount { found: found.into(), expected: expected.into() })
            }
        }
    }

    /// Ends a question with [`QuestionError::Stopped`] soon after `stop` is set. It must stay set.
    ///
    /// ```
    /// let stop = std::sync::Arc::new(true.into());
    /// assert!(alltrees::Family::free(40)?.trees()?.ask().until(stop).count().is_err());
    /// # Ok::<(), alltrees::Error>(())
    /// ```
    #[must_use]
    pub fn until(self, stop: Arc<AtomicBool>) -> Self {
        Self { stop: Some(stop), ..self }
    }
}
