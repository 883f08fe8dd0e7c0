//! Finding out whether any tree meets `--where`, so that an empty answer does not pass for a theorem.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// Clones share what has been found out.
#[derive(Clone, Debug)]
pub(crate) struct WhereWatch {
    /// How many of a question's first conditions are from `--where`. None is, if all have become filters.
    pub conditions: usize,
    pub(super) is_met: Arc<AtomicBool>,
}

impl WhereWatch {
    /// `None` if there are no conditions to watch.
    pub fn new(conditions: usize) -> Option<Self> {
        (conditions > 0).then(|| Self { conditions, is_met: Arc::default() })
    }

    pub fn is_met(&self) -> bool {
        self.is_met.load(Relaxed)
    }

    /// Takes note of whether some more trees meet the conditions.
    pub fn note(&self, is_met: bool) {
        self.is_met.fetch_or(is_met, Relaxed);
    }
}
