//! Panics, failing writers, and the caller's pool. Each family here would run for ever if the
//! other threads did not stop.

use std::collections::HashSet;
use std::io::{self, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::common::on_threads;
use alltrees::{Error, Family, Format, Invariant, Trees};
use rayon::prelude::*;

fn endless() -> Trees {
    Family::free(60).unwrap().trees().unwrap()
}

/// Panics on its `last` call.
struct Fuse {
    calls: AtomicU64,
    last: u64,
}

impl Fuse {
    fn burn(&self) {
        if self.calls.fetch_add(1, Relaxed) == self.last {
            std::panic::resume_unwind(Box::new("the user's own"));
        }
    }
}

impl Invariant for &Fuse {
    type Summary = ();
    type Value = ();

    fn empty(&self) {}

    fn join(&self, (): &(), (): &()) {}

    fn root(&self, (): &()) {
        self.burn();
    }

    fn value(&self, (): &()) {
        self.burn();
    }
}

impl Write for &Fuse {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        (0..bytes.len() / 100).for_each(|_| self.burn());
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn a_panic_in_users_code_comes_back_to_the_caller() {
    let jobs: [fn(&Fuse); 4] = [
        |fuse| drop(endless().par_fold(|| (), |(), _| fuse.burn(), |(), ()| ())),
        |fuse| drop(endless().fold(fuse).histogram()),
        |fuse| drop(endless().write(Format::Sparse6, fuse)),
        |fuse| {
            drop(endless().par_fold(
                || (0..=fuse.last).for_each(|_| fuse.burn()),
                |(), _| (),
                |(), ()| (),
            ))
        },
    ];
    for (job, threads) in jobs.into_iter().flat_map(|job| [1, 2, 9].map(|threads| (job, threads))) {
        for last in [0, 3, 1000, 300_000] {
            let fuse = Fuse { calls: 0.into(), last };
            let panic =
                on_threads(threads, || catch_unwind(AssertUnwindSafe(|| job(&fuse)))).unwrap_err();
            assert_eq!(panic.downcast_ref(), Some(&"the user's own"));
        }
    }
}

#[test]
fn a_writers_error_comes_back_to_the_caller() {
    for (threads, room) in [(1, 0), (2, 10), (8, 5 << 20)] {
        let mut disk = vec![0; room];
        let failed = on_threads(threads, || endless().write(Format::Parents, &mut disk[..]));
        assert!(
            matches!(failed, Err(Error::Io(error)) if error.kind() == io::ErrorKind::WriteZero)
        );
    }
}

#[test]
fn work_stays_on_the_callers_pool() {
    let pool =
        rayon::ThreadPoolBuilder::new().num_threads(3).thread_name(|at| format!("mine {at}"));
    let names = pool.build().unwrap().install(|| {
        let name = || HashSet::from([std::thread::current().name().map(str::to_owned)]);
        Family::free(22)
            .unwrap()
            .trees()
            .unwrap()
            .par_fold(name, |_, _| (), |a, b| &a | &b)
            .unwrap()
    });
    assert!(names.len() <= 3);
    assert!(names.iter().all(|name| name.as_ref().is_some_and(|name| name.starts_with("mine"))));
}

#[test]
fn jobs_nest_inside_other_parallel_work() {
    let count = |order| {
        let trees = Family::free(order).unwrap().trees().unwrap();
        assert_eq!(
            trees.count_by_forming().unwrap(),
            trees.write(Format::Matrix, io::sink()).unwrap().into()
        );
        trees.iter().count()
    };
    let total: usize = on_threads(3, || (1..=18).into_par_iter().map(count).sum());
    assert_eq!(total, 205_004);
}
