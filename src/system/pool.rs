//! Parallel loops on the current rayon pool, for items that each take microseconds or more.
//!
//! Rayon's own iterators compile its whole scheduler again for each loop. These share one copy of it, at the
//! cost of a lock for each item.

use std::convert::Infallible;
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

/// Calls `work` on each item. Once a call has failed, items that have not been begun may be left out.
pub(crate) fn try_for_each<T, E: Send>(
    items: impl ExactSizeIterator<Item = T> + Send,
    work: impl Fn(T) -> Result<(), E> + Sync,
) -> Result<(), E> {
    let count = items.len();
    let (items, failure) = (Mutex::new(items), Mutex::new(Ok(())));
    repeat(count, &|| {
        let item = items.lock().unwrap_or_else(PoisonError::into_inner).next();
        let Some(Err(error)) = item.map(&work) else { return true };
        *failure.lock().unwrap_or_else(PoisonError::into_inner) = Err(error);
        false
    });
    failure.into_inner().unwrap_or_else(PoisonError::into_inner)
}

pub(crate) fn for_each<T>(items: impl ExactSizeIterator<Item = T> + Send, work: impl Fn(T) + Sync) {
    let Ok(()) = try_for_each(items, |item| {
        work(item);
        Ok::<_, Infallible>(())
    });
}

/// The result of `work` for each item, in the items' order.
pub(crate) fn map<T, R: Send>(
    items: impl ExactSizeIterator<Item = T> + Send,
    work: impl Fn(T) -> R + Sync,
) -> impl Iterator<Item = R> {
    let mut results = Vec::new();
    results.resize_with(items.len(), || None);
    for_each(items.zip(&mut results), |(item, result)| *result = Some(work(item)));
    results.into_iter().map(|result| result.expect("every item has been worked on"))
}

/// Calls `step` so many times, or until it has returned false.
fn repeat(times: usize, step: &(dyn Fn() -> bool + Sync)) {
    (0..times).into_par_iter().with_max_len(1).all(|_| step());
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_keep_their_order_and_a_failure_comes_back() {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(8).build().unwrap();
        pool.install(|| {
            for count in [0, 1, 2, 1000] {
                assert!(map(0..count, |item| item * item).eq((0..count).map(|item| item * item)));
                let fail_last = |item| if item + 1 == count { Err(item) } else { Ok(()) };
                assert_eq!(try_for_each(0..count, fail_last).err(), usize::checked_sub(count, 1));
            }
        });
    }
}
