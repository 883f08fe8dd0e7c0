//! Noticing that a loaded function, which is taken to return `long long`, returns some other type.

use std::path::Path;
use std::sync::Once;
use std::sync::atomic::{AtomicBool, AtomicI64, AtomicU64, Ordering::Relaxed};

use crate::Value;
use crate::cli::failure::warn;

/// The sizes of the doubles that a function of a tree is likely to give. One random word in ten is such a double.
const LIKELY_DOUBLES: std::ops::Range<f64> = 1e-30..1e30;
/// So a hash may look like a double now and then, but not this many times before it first does not.
const CONVINCING_RESULTS: u64 = 64;

/// Watches the results that do not fit in an `int`.
pub struct TypeWatch {
    name: String,
    /// `LIBRARY:NAME`.
    option: String,
    warned_of_int: Once,
    /// Set once it is clear whether the results are doubles.
    is_decided: AtomicBool,
    /// Until then: how many results there have been, all of which look like doubles, and one of them.
    doubles: AtomicU64,
    example: AtomicI64,
}

impl TypeWatch {
    pub fn new(library: &Path, name: &str) -> Self {
        let (option, (is_decided, doubles, example)) =
            (format!("{}:{name}", library.display()), Default::default());
        Self { name: name.into(), option, warned_of_int: Once::new(), is_decided, doubles, example }
    }

    #[cold]
    pub fn note(&self, result: i64) {
        if result >> 32 == 0 {
            self.warned_of_int.call_once(|| self.warn(result, &(result as i32), ["int"; 2]));
        }
        if self.is_decided.load(Relaxed) {
            return;
        }
        if !LIKELY_DOUBLES.contains(&as_double(result).abs()) {
            return self.is_decided.store(true, Relaxed);
        }
        self.example.store(result, Relaxed);
        if self.doubles.fetch_add(1, Relaxed) + 1 == CONVINCING_RESULTS {
            self.warn_of_doubles();
        }
    }

    fn warn_of_doubles(&self) {
        if !self.is_decided.swap(true, Relaxed) {
            let example = self.example.load(Relaxed);
            self.warn(example, &Value::Real(as_double(example)), ["double", "real"]);
        }
    }

    fn warn(&self, result: i64, meant: &dyn std::fmt::Display, [c_type, suffix]: [&str; 2]) {
        let Self { name, option, .. } = self;
        warn(&format!(
            "{name} gave {result}, which is {meant} if it returns {c_type}: then write --load {option}:{suffix}. If it returns long long, :long ends this warning"
        ));
    }
}

/// A short run ends before the results are convincing.
impl Drop for TypeWatch {
    fn drop(&mut self) {
        if *self.doubles.get_mut() > 0 {
            self.warn_of_doubles();
        }
    }
}

fn as_double(result: i64) -> f64 {
    f64::from_bits(result.cast_unsigned())
}
