//! Users' code that uses rayon, or alltrees, inside a job. Nothing here may hang.

use std::convert::Infallible;
use std::io::{self, Write};
use std::ops::ControlFlow::Continue;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Barrier, Mutex, mpsc};
use std::time::Duration;

use crate::common::on_threads;
use alltrees::{Expression, Family, Format, Function, Invariant, Kind, ShardDir, Trees};
use rayon::prelude::*;

const THREADS: [usize; 6] = [1, 2, 3, 4, 9, 64];
/// The free trees of orders 13 and 17.
const FEW: u64 = 1301;
const MANY: u64 = 48_629;

fn trees(order: usize) -> Trees {
    Family::free(order).unwrap().trees().unwrap()
}

#[track_caller]
fn finishes(what: String, work: impl FnOnce() + Send + 'static) {
    let (done, finished) = mpsc::channel();
    std::thread::spawn(move || {
        work();
        done.send(())
    });
    assert_eq!(finished.recv_timeout(Duration::from_secs(120)), Ok(()), "{what}");
}

fn parallel_sum() {
    assert_eq!((0..2000u64).into_par_iter().sum::<u64>(), 1_999_000);
}

fn inner_job() {
    assert_eq!(trees(13).count_by_forming().unwrap(), FEW.into());
}

const NESTED: [(&str, fn()); 7] = [
    ("an iterator", parallel_sum),
    ("a scope", || rayon::scope(|scope| (0..4).for_each(|_| scope.spawn(|_| parallel_sum())))),
    ("a broadcast", || assert_eq!(rayon::broadcast(|_| ()).len(), rayon::current_num_threads())),
    ("another pool", || on_threads(2, parallel_sum)),
    ("a job", inner_job),
    ("jobs in an iterator", || (0..3).into_par_iter().for_each(|_| inner_job())),
    ("a job on another thread", || std::thread::spawn(inner_job).join().unwrap()),
];

/// Does the nested thing now and then.
struct Meddler {
    nested: fn(),
    calls: AtomicU64,
}

impl Meddler {
    fn every(&self, period: u64) {
        if self.calls.fetch_add(1, Relaxed).is_multiple_of(period) {
            (self.nested)();
        }
    }
}

impl Invariant for &Meddler {
    type Summary = ();
    type Value = ();

    fn empty(&self) {}

    fn join(&self, (): &(), (): &()) {}

    /// This is called while shared tables are being summarised.
    fn root(&self, (): &()) {
        self.every(401);
    }

    fn value(&self, (): &()) {}
}

impl Write for &Meddler {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.every(3);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Each gives the number of trees that it met.
type Job = fn(&Arc<Meddler>) -> u64;

const JOBS: [(&str, Job); 7] = [
    ("par_fold", |meddler| {
        let step = |count: &mut u64, _: alltrees::TreeRef| {
            meddler.every(5000);
            *count += 1;
        };
        trees(17).par_fold(|| 0, step, |a, b| a + b).unwrap()
    }),
    ("reduce", |meddler| {
        let step = |count: &mut u64, _: &(), _: alltrees::LazyTree| {
            meddler.every(5000);
            *count += 1;
        };
        let idle = Meddler { nested: || (), calls: 0.into() };
        trees(17).fold(&idle).reduce(|| 0, step, |a, b| *a += b).unwrap()
    }),
    ("an invariant", |meddler| trees(17).fold(&**meddler).histogram().unwrap()[&()]),
    ("a question", |meddler| {
        let (inside, mut found) = (meddler.clone(), 0);
        let function = Function::integer("f", move |_| {
            inside.every(5000);
            1
        });
        let condition =
            Expression::with_functions("wiener and f", Kind::Free, &[function]).unwrap();
        let Continue(()) = trees(17)
            .ask()
            .only(&condition)
            .find(&[], |_| {
                meddler.every(5000);
                found += 1;
                Continue::<Infallible>(())
            })
            .unwrap();
        found
    }),
    ("a writer", |meddler| trees(17).write(Format::Matrix, &**meddler).unwrap() as u64),
    ("progress", |meddler| {
        let meddler = meddler.clone();
        let trees = trees(17).on_progress(move |_| meddler.every(10));
        trees.count_by_forming().unwrap().try_into().unwrap()
    }),
    ("shards", |meddler| {
        let (scratch, meddler) = (tempfile::tempdir().unwrap(), meddler.clone());
        let family = Family::free(17).unwrap();
        let dir = ShardDir::new(scratch.path(), &family, 3, Format::Binary).unwrap();
        let total = Arc::new(AtomicU64::new(0));
        let seen = total.clone();
        let report = move |trees| {
            meddler.every(2);
            seen.fetch_add(trees, Relaxed);
        };
        dir.on_progress(report).write(None).unwrap();
        total.load(Relaxed)
    }),
];

fn meddler(nested: fn()) -> Arc<Meddler> {
    Arc::new(Meddler { nested, calls: 0.into() })
}

#[test]
fn any_closure_may_use_rayon_or_alltrees() {
    for ((inner, nested), threads) in NESTED.into_iter().flat_map(|n| THREADS.map(|t| (n, t))) {
        for (outer, job) in JOBS {
            finishes(format!("{inner} in {outer}, on {threads} threads"), move || {
                assert_eq!(on_threads(threads, || job(&meddler(nested))), MANY);
            });
        }
    }
}

#[test]
fn so_may_several_jobs_on_one_pool() {
    for (inner, nested) in NESTED {
        let all = move || JOBS.par_iter().for_each(|job| assert_eq!(job.1(&meddler(nested)), MANY));
        for threads in [2, 5] {
            finishes(format!("{inner}, on {threads} threads"), move || on_threads(threads, all));
        }
        finishes(format!("{inner}, from outside the global pool"), move || {
            std::thread::scope(|scope| {
                for (_, job) in JOBS {
                    scope.spawn(move || assert_eq!(job(&meddler(nested)), MANY));
                }
            });
        });
    }
}

#[test]
fn a_job_needs_no_thread_but_its_own() {
    finishes("a job on a pool that is taken".to_owned(), || {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap();
        let barrier = Barrier::new(3);
        pool.broadcast(|thread| {
            barrier.wait();
            if thread.index() == 0 {
                JOBS.iter().for_each(|job| assert_eq!(job.1(&meddler(|| ())), MANY));
            }
            barrier.wait();
        });
    });
}

#[test]
fn a_closure_is_not_called_again_from_inside_itself() {
    thread_local!(static INSIDE: Mutex<()> = const { Mutex::new(()) });
    let nested = || {
        INSIDE.with(|inside| {
            let _held = inside.try_lock().unwrap();
            parallel_sum();
            while rayon::yield_now() == Some(rayon::Yield::Executed) {}
        });
    };
    for threads in THREADS {
        finishes(format!("{threads} threads"), move || {
            on_threads(threads, || JOBS.map(|job| assert_eq!(job.1(&meddler(nested)), MANY)));
        });
    }
}
