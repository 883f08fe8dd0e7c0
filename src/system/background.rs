//! The size of a job, for a progress bar or a forecast. Counting it can take seconds, so nothing waits for it.

use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

const POLL_INTERVAL: Duration = Duration::from_millis(1);

/// A total that is counted on a thread of its own, once it is first wanted. Not even the end of the
/// run waits for that thread. If none can be had, the total never comes.
pub(crate) struct BackgroundTotal {
    count: Option<Box<dyn FnOnce() -> Option<f64> + Send>>,
    total: Arc<OnceLock<Option<f64>>>,
}

impl BackgroundTotal {
    pub fn new(count: Box<dyn FnOnce() -> Option<f64> + Send>) -> Self {
        Self { count: Some(count), total: Arc::default() }
    }

    /// The total, if there is one and it is ready within `patience`.
    pub fn get(&mut self, patience: Duration) -> Option<f64> {
        if let Some(count) = self.count.take() {
            let total = self.total.clone();
            let _ = std::thread::Builder::new().spawn(move || total.set(count()));
        }
        let asked = Instant::now();
        while self.total.get().is_none() && asked.elapsed() < patience {
            std::thread::sleep(POLL_INTERVAL);
        }
        *self.total.get()?
    }
}
