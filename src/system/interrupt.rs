//! A way out of long work on the caller's own thread, such as compiling a rule or refining a real.
//!
//! Python only notes a Ctrl-C, and acts on it when it is next asked. So such work calls [`check`] often, and the
//! binding's function unwinds from there.

use std::cell::Cell;

thread_local! {
    static CHECK: Cell<Option<fn()>> = const { Cell::new(None) };
}

/// Does `work`, during which this thread calls `check` often. If that unwinds, the expressions that the work
/// was using must be dropped.
pub fn interruptible<T>(check: fn(), work: impl FnOnce() -> T) -> T {
    let _restore = scopeguard::guard(CHECK.replace(Some(check)), |outer| CHECK.set(outer));
    work()
}

#[inline]
pub(crate) fn check() {
    if let Some(check) = CHECK.get() {
        check();
    }
}
