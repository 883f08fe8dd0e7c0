//! Numbered units of work, done in any order and received in order.
//!
//! Each worker owns a few batches. It takes a free one, claims the next unit, fills the batch and
//! sends it to the sink, which sends it back when its turn has come and gone. So memory is bounded
//! however slow the sink is, and a batch stays in one core's cache. The sink is the calling thread.
//! When nothing is ready it works on a unit itself, so `T` workers are `T` threads, and the job
//! finishes even if the pool never starts the others.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use crossbeam_channel::{Receiver, Sender, bounded};

use crate::wait;

/// How many batches a worker has if a unit's result is a number: it may run far ahead of a slow one.
pub(crate) const SMALL_BATCHES: usize = 32;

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
}

/// A filled batch, with its unit and its owner. `None` says that a worker has panicked.
type Message<B> = Option<(u64, usize, B)>;

struct Shared<'a, W, B> {
    units: u64,
    claimed: AtomicU64,
    stop: Stop,
    start: &'a (dyn Fn() -> W + Sync),
    work: &'a Work<'a, W, B>,
    finished: Mutex<Vec<W>>,
}

type Work<'a, W, B> = dyn Fn(&mut W, u64, &mut B, &Stop) + Sync + 'a;

impl Pipeline {
    /// Calls `work` for each unit, on workers made by `start`, and `sink` on the results in order
    /// until it breaks. Returns the workers that did anything. A panic in any of the three comes back
    /// to the caller once all workers have stopped.
    pub fn run<W: Send, B: Default + Send, R>(
        self,
        start: &(dyn Fn() -> W + Sync),
        work: &Work<W, B>,
        sink: &mut dyn FnMut(&mut B) -> ControlFlow<R>,
    ) -> (Vec<W>, Option<R>) {
        let workers = (self.workers as u64).min(self.units).max(1) as usize;
        let shared = Shared {
            units: self.units,
            claimed: 0.into(),
            stop: Stop::default(),
            start,
            work,
            finished: Mutex::default(),
        };
        let (returns, free): (Vec<_>, Vec<_>) = (1..workers).map(|_| bounded(self.batches)).unzip();
        for batches in &returns {
            (0..self.batches).for_each(|_| batches.send(B::default()).expect("there is room"));
        }
        // There is room for every batch and every notice of panic, so sending never blocks.
        let (filled, received) = bounded(workers * (self.batches + 1));
        let own = (0..self.batches).map(|_| B::default()).collect();

        let outcome = if free.is_empty() {
            shared.receive(own, returns, received, sink)
        } else {
            rayon::in_place_scope(|scope| {
                for (owner, free) in free.into_iter().enumerate() {
                    let (shared, filled) = (&shared, filled.clone());
                    scope.spawn(move |_| shared.produce(owner, free, filled));
                }
                shared.receive(own, returns, received, sink)
            })
        };
        (shared.finished.into_inner().expect("a panic would have come back"), outcome)
    }
}

impl<W, B> Shared<'_, W, B> {
    fn claim(&self) -> Option<u64> {
        self.stop.check().continue_value()?;
        Some(self.claimed.fetch_add(1, Relaxed)).filter(|&unit| unit < self.units)
    }

    fn fill(&self, worker: &mut Option<W>, unit: u64, batch: &mut B) {
        (self.work)(worker.get_or_insert_with(self.start), unit, batch, &self.stop);
    }

    fn finish(&self, worker: Option<W>) {
        self.finished.lock().expect("pushing does not panic").extend(worker);
    }

    fn produce(&self, owner: usize, free: Receiver<B>, filled: Sender<Message<B>>) {
        let on_panic = scopeguard::guard((), |()| {
            let _ = filled.send(None);
            self.stop.set();
        });
        let (mut worker, mut spare, mut waited) = (None, Vec::new(), false);
        // The batch that came back last is the likeliest to be in this core's cache.
        let mut take_batch = || {
            spare.extend(free.try_iter());
            // Two waits in a row mean a slow sink, whose reader may want this core.
            let slow_sink = std::mem::replace(&mut waited, spare.is_empty());
            spare.pop().or_else(|| if slow_sink { free.recv().ok() } else { wait::receive(&free) })
        };
        // A batch is taken before a unit, so the unit that the sink waits for always has one.
        while let Some(mut batch) = take_batch() {
            let Some(unit) = self.claim() else { break };
            self.fill(&mut worker, unit, &mut batch);
            let _ = filled.send(Some((unit, owner, batch)));
        }
        scopeguard::ScopeGuard::into_inner(on_panic);
        self.finish(worker);
    }

    /// The sink. Its `own` batches are a stack, so that it reuses the one that is warm.
    /// Dropping `returns` on the way out wakes the workers that wait for a batch.
    fn receive<R>(
        &self,
        mut own: Vec<B>,
        returns: Vec<Sender<B>>,
        received: Receiver<Message<B>>,
        sink: &mut dyn FnMut(&mut B) -> ControlFlow<R>,
    ) -> Option<R> {
        let _stop_workers = scopeguard::guard((), |()| self.stop.set());
        let (mut worker, mut waiting, mut outcome) = (None, BTreeMap::new(), None);
        let mut next = 0;
        while next < self.units && outcome.is_none() {
            // After a panic, batches may be cut short.
            self.stop.check().continue_value()?;
            if let Some((owner, mut batch)) = waiting.remove(&next) {
                outcome = sink(&mut batch).break_value();
                match returns.get::<usize>(owner) {
                    Some(returns) => drop(returns.send(batch)),
                    None => own.push(batch),
                }
                next += 1;
                continue;
            }
            let (unit, owner, batch) = if let Ok(message) = received.try_recv() {
                message?
            } else if let Some((mut batch, unit)) =
                own.pop().and_then(|batch| Some((batch, self.claim()?)))
            {
                self.fill(&mut worker, unit, &mut batch);
                (unit, returns.len(), batch)
            } else {
                wait::receive(&received)??
            };
            waiting.insert(unit, (owner, batch));
        }
        self.finish(worker);
        outcome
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
            Pipeline { units: 5000, workers: 256, batches: 2 }.run(&|| (), &work, &mut |batch| {
                assert_eq!(*batch, next);
                assert!(started.load(Relaxed) <= next + 256 * 2);
                next += 1;
                ControlFlow::<()>::Continue(())
            });
        });
        assert_eq!(next, 5000);
    }
}
