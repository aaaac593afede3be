//! Starts a run's threads, and watches them from the caller's.

use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, select};

use super::run::{Run, Stop, StopReason};
use super::searching::generations::starts_from_rough_cover;
use super::tasks;
use crate::support::error::Error;
use crate::support::threads::{busy_time, pool};

/// The longest and the shortest wait between two calls of the observer.
const TICK: Duration = Duration::from_millis(50);
const BREATH: Duration = Duration::from_millis(1);

/// Below this many entries a construction is over so soon that no rough solution is needed first.
const ROUGH_COVER_ENTRIES: usize = 180_000;

/// Does the run on a pool of its own. The calling thread runs `observer` whenever the board has a
/// solution and has changed, and several times a second otherwise.
pub(crate) fn supervise(run: &Run, observer: &mut dyn FnMut()) -> Result<(), Error> {
    let (model, threads, is_proof) = (&*run.model, run.threads, run.settings.task.is_proof());
    let (started, pool) = (Instant::now(), pool(threads)?);
    let (running, ended) = crossbeam_channel::bounded::<()>(0);
    pool.in_place_scope(|scope| {
        scope.spawn(|_| {
            let _running = running;
            // A proof that is given a set is about that set.
            let is_large = model.entries() >= ROUGH_COVER_ENTRIES;
            let is_start = starts_from_rough_cover(model.kind);
            let wants_rough = !model.is_partial
                && (is_large || is_start)
                && (!is_proof || run.initial.is_empty());
            let rough = || wants_rough.then(|| run.offer_rough_cover());
            // Side by side, which of the two first met a target would depend on timing.
            let engine = || tasks::work(run);
            if run.stop.is_repeatable || is_start {
                rough();
                engine();
            } else {
                rayon::join(rough, engine);
            }
        });
        watch(run, &ended, observer);
    });
    if let Some(busy) = busy_time(&pool) {
        _ = run.board.tallies.idle.set((started.elapsed() * threads as u32).saturating_sub(busy));
    }
    Ok(())
}

fn watch(run: &Run, ended: &Receiver<()>, observer: &mut dyn FnMut()) {
    /// Ends the threads even if the observer panics.
    struct StopOnExit<'a>(&'a Stop);
    impl Drop for StopOnExit<'_> {
        fn drop(&mut self) {
            self.0.request(StopReason::Interrupted);
        }
    }
    let _stop = StopOnExit(&run.stop);
    loop {
        select! {
            recv(ended) -> _ => return,
            recv(run.board.changes) -> _ => {}
            default(TICK) => {}
        }
        run.stop.judge_stall(&run.board);
        run.judge_early();
        run.stop.is_due();
        if run.board.standing().size < usize::MAX {
            observer();
        }
        _ = ended.recv_timeout(BREATH);
    }
}
