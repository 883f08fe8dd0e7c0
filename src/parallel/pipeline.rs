//! Numbered units of work, done in any order and received in order.
//!
//! Each worker owns a few batches. It takes a free one, claims the next unit, fills the batch and
//! sends it to the sink, which sends it back when its turn has come and gone. So memory is bounded
//! however slow the sink is, and a batch stays in one core's cache. The sink is the calling thread.
//! When nothing is ready it works on a unit itself, so `T` workers are `T` threads, and the job
//! finishes even if the pool never starts the others.
//!
//! No job can hang on rayon. A helper that runs out of batches gives its thread back to the pool, and
//! another is called when one returns. So the only long wait is the sink's, for a unit that some
//! thread has begun, and the sink serves the pool meanwhile if that unit may need it.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crossbeam_channel::{Receiver, Select, Sender, bounded};
use rustc_hash::FxHashMap;

use super::crew::Crew;
use crate::system::wait;

/// How many batches a worker has if a unit's result is a number: it may run far ahead of a slow one.
pub(crate) const SMALL_BATCHES: usize = 32;

/// The most calls for helpers that are open at once. Each helper that comes calls for more.
const CALLS: usize = 8;

/// Tells workers that nobody wants their results any more.
#[derive(Default)]
#[repr(align(128))]
pub(crate) struct Stop(AtomicBool);

impl Stop {
    #[inline]
    pub fn check(&self) -> ControlFlow<()> {
        if self.0.load(Relaxed) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn set(&self) {
        self.0.store(true, Relaxed);
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Pipeline {
    pub units: u64,
    pub workers: usize,
    /// How many batches each worker has.
    pub batches: usize,
    /// Whether the work runs a user's code, which may wait for the pool. Otherwise the sink takes on
    /// no other task while it waits, since that task might want the stream that it is writing to.
    pub users_code: bool,
}

/// Keeps one thread's writes off the cache lines of another's. The lock is never contended.
#[derive(Default)]
#[repr(align(128))]
struct Slot<T>(Mutex<T>);

impl<T> Slot<T> {
    /// A panic ends the job, so nothing reads what it leaves behind.
    fn lock(&self) -> MutexGuard<'_, T> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Works on a unit, given the number of the unit and that of the batch to fill.
type Fill<'a> = dyn Fn(u64, usize, &Stop) + Sync + 'a;

/// A unit, and the number of the batch that holds its result.
type Filled = (u64, usize);

/// A worker other than the sink. Any thread of the pool can take its seat.
struct Seat {
    /// Its batches, as the sink sends them back.
    returned: Receiver<usize>,
    /// The batch that came back last is the likeliest to be in this core's cache.
    spare: Vec<usize>,
}

/// What the sink and its helpers share. It knows batches only by number, so it is compiled once for all
/// kinds of work. Worker `w` owns the numbers from `w * batches`, and the sink is the last worker.
struct Scheduler<'a> {
    pipeline: Pipeline,
    claimed: AtomicU64,
    stop: Stop,
    fill: &'a Fill<'a>,
    filled: Sender<Filled>,
    vacant: Mutex<Vec<Seat>>,
}

impl Pipeline {
    /// Calls `work` for each unit, on workers made by `start`, and `sink` on the results in order
    /// until it breaks. Returns the workers that did anything. A panic in any of the three comes back
    /// to the caller once all workers have stopped. Once `pause` is true no unit is begun, and the
    /// sink gets just those that were.
    pub fn run<W: Send, B: Default + Send, R>(
        self,
        start: &(dyn Fn() -> W + Sync),
        work: &(dyn Fn(&mut W, u64, &mut B, &Stop) + Sync),
        pause: &dyn Fn() -> bool,
        sink: &mut dyn FnMut(&mut B) -> ControlFlow<R>,
    ) -> (Vec<W>, Option<R>) {
        let count = (self.workers as u64).min(self.units).max(1) as usize;
        let (mut workers, mut batches) = (Vec::new(), Vec::new());
        workers.resize_with(count, Slot::<Option<W>>::default);
        batches.resize_with(count * self.batches, Slot::<B>::default);
        let fill = |unit, batch: usize, stop: &Stop| {
            let mut worker = workers[batch / self.batches].lock();
            work(worker.get_or_insert_with(start), unit, &mut batches[batch].lock(), stop);
        };
        let mut outcome = None;
        Self { workers: count, ..self }.schedule(&fill, pause, &mut |batch| {
            sink(&mut batches[batch].lock()).map_break(|broken| outcome = Some(broken))
        });
        (workers.iter().filter_map(|worker| worker.lock().take()).collect(), outcome)
    }

    fn schedule(
        self,
        fill: &Fill,
        pause: &dyn Fn() -> bool,
        sink: &mut dyn FnMut(usize) -> ControlFlow<()>,
    ) {
        let owned_by = |worker| Vec::from_iter(worker * self.batches..(worker + 1) * self.batches);
        let seat = |worker| {
            let (returns, returned) = bounded(self.batches);
            (returns, Seat { returned, spare: owned_by(worker) })
        };
        let (returns, seats): (Vec<_>, Vec<_>) = (0..self.workers - 1).map(seat).unzip();
        // There is room for every batch, so sending never blocks.
        let (filled, received) = bounded(self.workers * self.batches);
        let (claimed, stop, vacant) = (0.into(), Stop::default(), seats.into());
        let scheduler = Scheduler { pipeline: self, claimed, stop, fill, filled, vacant };
        Crew::run(&|crew| scheduler.help(crew), |crew| {
            scheduler.receive(crew, owned_by(self.workers - 1), &returns, &received, pause, sink)
        });
    }
}

impl Seat {
    fn has_batch(&self) -> bool {
        !self.spare.is_empty() || !self.returned.is_empty()
    }

    fn take_batch(&mut self) -> Option<usize> {
        self.spare.extend(self.returned.try_iter());
        self.spare.pop()
    }
}

impl Scheduler<'_> {
    fn has_units(&self) -> bool {
        self.stop.check().is_continue() && self.claimed.load(Relaxed) < self.pipeline.units
    }

    fn claim(&self) -> Option<u64> {
        self.stop.check().continue_value()?;
        Some(self.claimed.fetch_add(1, Relaxed)).filter(|&unit| unit < self.pipeline.units)
    }

    fn vacant(&self) -> MutexGuard<'_, Vec<Seat>> {
        self.vacant.lock().expect("nothing panics under this lock")
    }

    /// Calls for helpers, if there are seats at which they could work.
    fn recruit(&self, crew: &Crew) {
        if self.has_units() {
            let ready = self.vacant().iter().filter(|seat| seat.has_batch()).take(CALLS).count();
            (crew.expected()..ready).for_each(|_| crew.call());
        }
    }

    /// Takes a seat, and fills batches until the units or the batches run out.
    fn help(&self, crew: &Crew) {
        let Some(mut seat) = self.vacant().extract_if(.., |seat| seat.has_batch()).next() else {
            return;
        };
        let on_panic = scopeguard::guard((), |()| self.stop.set());
        let mut waited = false;
        loop {
            self.recruit(crew);
            // Two waits in a row mean a slow sink, whose reader may want this core.
            if !std::mem::replace(&mut waited, !seat.has_batch()) {
                wait::eagerly(|| (seat.has_batch() || !self.has_units()).then_some(()));
            }
            // A batch is taken before a unit, so the unit that the sink waits for always has one.
            let Some(batch) = seat.take_batch() else { break };
            let Some(unit) = self.claim() else { break };
            (self.fill)(unit, batch, &self.stop);
            let _ = self.filled.send((unit, batch));
        }
        scopeguard::ScopeGuard::into_inner(on_panic);
        self.vacant().push(seat);
    }

    /// The sink. Its `own` batches are a stack, so that it reuses the one that is warm.
    fn receive(
        &self,
        crew: &Crew,
        mut own: Vec<usize>,
        returns: &[Sender<usize>],
        received: &Receiver<Filled>,
        pause: &dyn Fn() -> bool,
        sink: &mut dyn FnMut(usize) -> ControlFlow<()>,
    ) -> Option<()> {
        let _stop_all = scopeguard::guard((), |()| self.stop.set());
        let Pipeline { units, batches, .. } = self.pipeline;
        let (mut waiting, mut next, mut end) = (FxHashMap::default(), 0, units);
        while next < end {
            if self.has_units() && pause() {
                end = end.min(self.claimed.swap(units, Relaxed));
                continue;
            }
            // After a panic, batches may be cut short.
            self.stop.check().continue_value()?;
            self.recruit(crew);
            if let Some(batch) = waiting.remove(&next) {
                sink(batch).continue_value()?;
                match returns.get(batch / batches) {
                    Some(owner) => drop(owner.send(batch)),
                    None => own.push(batch),
                }
                next += 1;
                continue;
            }
            let (unit, batch) = if let Ok(filled) = received.try_recv() {
                filled
            } else if let Some((batch, unit)) =
                own.pop().and_then(|batch| Some((batch, self.claim()?)))
            {
                (self.fill)(unit, batch, &self.stop);
                (unit, batch)
            } else {
                self.wait_for(received)?
            };
            waiting.insert(unit, batch);
        }
        Some(())
    }

    /// The next batch from a helper, unless one panics.
    fn wait_for(&self, received: &Receiver<Filled>) -> Option<Filled> {
        let poll = || match self.stop.check() {
            ControlFlow::Continue(()) => received.try_recv().ok().map(Some),
            ControlFlow::Break(()) => Some(None),
        };
        wait::patiently(self.pipeline.users_code, poll, |nap| {
            let mut arrival = Select::new();
            arrival.recv(received);
            let _ = arrival.ready_timeout(nap);
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hundreds_of_workers_deliver_in_order_and_never_run_far_ahead() {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(256).build().unwrap();
        let (started, mut next) = (AtomicU64::new(0), 0);
        pool.install(|| {
            let work = |_: &mut (), unit, batch: &mut u64, _: &Stop| {
                started.fetch_add(1, Relaxed);
                std::thread::yield_now();
                *batch = unit;
            };
            Pipeline { units: 5000, workers: 256, batches: 2, users_code: true }.run(
                &|| (),
                &work,
                &|| false,
                &mut |batch| {
                    assert_eq!(*batch, next);
                    assert!(started.load(Relaxed) <= next + 256 * 2);
                    next += 1;
                    ControlFlow::<()>::Continue(())
                },
            );
        });
        assert_eq!(next, 5000);
    }

    #[test]
    fn a_sink_that_writes_runs_no_other_task_between_its_batches() {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap();
        let (helped, intruder) = (AtomicBool::new(false), std::sync::Arc::new(Mutex::new(None)));
        pool.install(|| {
            let sink = std::thread::current().id();
            let work = |(): &mut (), _, (): &mut (), _: &Stop| {
                if std::thread::current().id() == sink {
                    while !helped.load(Relaxed) {
                        std::thread::yield_now();
                    }
                } else if !helped.swap(true, Relaxed) {
                    let intruder = intruder.clone();
                    rayon::spawn(move || {
                        *intruder.lock().unwrap() = Some(std::thread::current().id())
                    });
                    std::thread::sleep(std::time::Duration::from_millis(100));
                }
            };
            let pipeline = Pipeline { units: 9, workers: 2, batches: 2, users_code: false };
            pipeline.run(&|| (), &work, &|| false, &mut |()| {
                assert_ne!(*intruder.lock().unwrap(), Some(sink));
                ControlFlow::<()>::Continue(())
            });
        });
    }
}
