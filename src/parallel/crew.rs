//! Helpers from the rayon pool that a job never depends on.
//!
//! A rayon scope cannot end until the pool has started every task, which a pool that is busy with
//! other jobs, or waiting for this one, never does. A crew waits only for helpers that have started.
//! One that comes too late finds nothing to do.

#![allow(unsafe_code)]

use std::any::Any;
use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, RwLock};

use rayon::Yield;

use crate::system::wait;

type Help<'a> = &'a (dyn Fn(&Crew) + Sync + 'a);

#[derive(Clone)]
pub(crate) struct Crew(Arc<Shared>);

struct Shared {
    /// Read-locked by each helper while it works. `None` once the job is over.
    help: RwLock<Option<Help<'static>>>,
    expected: AtomicUsize,
    panic: Mutex<Option<Box<dyn Any + Send>>>,
}

thread_local! {
    /// Whether this thread is inside a job. It takes on pool tasks there while a user's closure
    /// waits for rayon, and that closure may hold a lock which a second call of it would want.
    static AT_WORK: Cell<bool> = const { Cell::new(false) };
}

fn at_work<R>(work: impl FnOnce() -> R) -> R {
    let _restore = scopeguard::guard(AT_WORK.replace(true), |before| AT_WORK.set(before));
    work()
}

impl Crew {
    /// Runs `lead` on this thread, and `help` on the pool for each [`call`](Self::call) that is
    /// answered in time. `help` must return by itself once `lead` has. A panic in either comes back.
    pub fn run<R>(help: Help, lead: impl FnOnce(&Crew) -> R) -> R {
        // SAFETY: only the lifetime changes. The reference is used only under the read lock, and
        // `dismiss` takes it away under the write lock before this function returns or unwinds.
        let help = unsafe { std::mem::transmute::<Help, Help<'static>>(help) };
        let shared = Shared { help: Some(help).into(), expected: 0.into(), panic: None.into() };
        let crew = Self(Arc::new(shared));
        let outcome = catch_unwind(AssertUnwindSafe(|| at_work(|| lead(&crew))));
        crew.dismiss();
        let panic = crew.0.panic.lock().expect("nothing panics under this lock").take();
        panic.map_or(outcome, Err).unwrap_or_else(|panic| resume_unwind(panic))
    }

    /// Asks the pool for one more helper.
    pub fn call(&self) {
        self.0.expected.fetch_add(1, Relaxed);
        let crew = self.clone();
        rayon::spawn(move || crew.answer());
    }

    /// How many calls the pool has not got to yet.
    pub fn expected(&self) -> usize {
        self.0.expected.load(Relaxed)
    }

    fn answer(&self) {
        self.0.expected.fetch_sub(1, Relaxed);
        let Ok(open) = self.0.help.try_read() else { return };
        let Some(help) = open.filter(|_| !AT_WORK.get()) else { return };
        if let Err(panic) = catch_unwind(AssertUnwindSafe(|| at_work(|| help(self)))) {
            self.0.panic.lock().expect("nothing panics under this lock").get_or_insert(panic);
        }
    }

    /// It cannot unwind: rayon catches the panics of the tasks that it runs meanwhile.
    fn dismiss(&self) {
        *wait::patiently(true, || self.0.help.try_write().ok(), std::thread::sleep) = None;
        // Otherwise the calls of many short jobs would pile up on a thread that stays busy.
        while self.expected() > 0 && rayon::yield_local() == Some(Yield::Executed) {}
    }
}
