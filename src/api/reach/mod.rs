//! The shortest reach, as a series of ordinary questions: does the budget buy a cover at this reach?
//!
//! Each such *probe* is a run of the engine for a slice of the time, which starts from the last cover. A cover that
//! fits the budget lowers the reach, and a bound above the budget raises the bound past the probe. A probe that
//! decides nothing is tried again nearer to what is known, or for longer. Several *sides* take turns at that.

mod centring;
mod dense;
mod probe;
mod seed;

use std::time::{Duration, Instant};

use probe::{Outcome, Prober};

use crate::engine::{DEFAULT_TIME_LIMIT, Settings, StopReason, Task};
use crate::question::Graph;
use crate::question::amount::Amount;
use crate::question::distances::Distances;
use crate::solution::{Progress, Solution};
use crate::support::error::Error;

const FIRST_SLICE: Duration = Duration::from_millis(40);
const LONGEST_SLICE: Duration = Duration::from_secs(1 << 30);

/// Each try at the last proof begins anew, and is so many times as long as the one before.
const CLOSING_GROWTH: f64 = 3.0;
/// The share of the time that is left which the last such try may take.
const LAST_CLOSING_SHARE: f64 = 0.75;

/// A step that is about this share of the reach, or less, goes just to the next link.
const LEAST_STEP_DIVISOR: u64 = 10_000;

/// `solve` with no limit has stalled after this long without gain, or after as long as it took to find its best.
const PATIENCE: Duration = Duration::from_secs(3);

#[derive(Clone, Copy, PartialEq)]
enum Side {
    /// Seeks a set somewhat below the best reach.
    Lowering,
    /// Seeks to prove that there is none below it at all.
    Closing,
    /// Seeks a proof somewhat above the bound.
    Raising,
    /// Asks for the target at once.
    Target,
}

struct Turns {
    side: Side,
    share: f64,
    spent: Duration,
    slice: Duration,
    /// How far from the best reach, or from the bound, the next probe lies.
    step: u64,
}

/// The shares of the time are in the order of the sides.
fn shares(is_proof: bool, has_target: bool, is_dense: bool) -> [f64; 4] {
    match (is_proof, has_target) {
        (_, true) => [0.3, 0.01, 0.02, 0.67],
        _ if is_dense => [0.35, 0.2, 0.45, 0.0],
        (true, false) => [0.3, 0.55, 0.15, 0.0],
        (false, false) => [0.8, 0.08, 0.12, 0.0],
    }
}

/// One long try is worth more than this slice and a part of the next.
fn closing_slice(slice: Duration, left: Duration) -> Duration {
    let most = left.mul_f64(LAST_CLOSING_SHARE);
    if slice.mul_f64(1.0 + CLOSING_GROWTH) > most { most.max(slice) } else { slice }
}

/// The reach that is good enough, and whether to stop once the bound is above it.
pub(super) type Target = (Option<Amount>, bool);

/// The initial sets are valid.
pub(super) fn shortest_reach(
    graph: &Graph,
    settings: Settings,
    initial: &[Vec<u32>],
    (target, stops_if_out_of_reach): Target,
    observer: &mut dyn FnMut(&Progress),
) -> Result<Solution, Error> {
    let (task, reversed) = (settings.task, graph.reversed());
    let has_no_limit =
        settings.time_limit.is_none() && settings.restarts.is_none() && !task.is_proof();
    let limit = settings.time_limit.or(has_no_limit.then_some(DEFAULT_TIME_LIMIT));
    let (is_repeatable, started) = (limit.is_none() && !task.is_proof(), settings.started);
    let (distances, backwards) = (Distances::new(graph), Distances::new(&reversed));
    let deadline = limit.and_then(|limit| started.checked_add(limit));
    let mut prober = Prober::new(graph, [&distances, &backwards], settings, deadline, observer)?;
    initial.iter().for_each(|members| _ = prober.consider(members));
    prober.find_first_set()?;

    let target = target.map(|target| u64::try_from(target.millionths()).unwrap_or(u64::MAX));
    let shares = if is_repeatable {
        [1.0, 0.0, 0.0, 0.0]
    } else {
        shares(task.is_proof(), target.is_some(), prober.is_dense())
    };
    // A centred set is near the best already.
    let step = |side| {
        prober.descent.reach / if side == Side::Lowering && prober.is_dense() { 20 } else { 4 }
    };
    let turns = |(side, share)| Turns {
        side,
        share,
        spent: Duration::ZERO,
        slice: FIRST_SLICE,
        step: step(side),
    };
    let mut sides = Vec::from_iter(
        [Side::Lowering, Side::Closing, Side::Raising, Side::Target]
            .into_iter()
            .zip(shares)
            .map(turns),
    );
    // The reach at which lowering last got stuck on its least step.
    let mut stuck_at = None;
    let reason = loop {
        let (reach, bound, found) =
            (prober.descent.reach, prober.descent.bound, prober.descent.record.time_to_best);
        let is_refuted = target.is_some_and(|target| target < bound);
        match () {
            () if bound >= reach => break StopReason::Optimal,
            () if target >= Some(reach) => break StopReason::Target,
            () if is_refuted && stops_if_out_of_reach => break StopReason::TargetOutOfReach,
            () if prober.is_interrupted() => break StopReason::Interrupted,
            () if prober.is_late() => break StopReason::TimeLimit,
            () if is_repeatable && stuck_at == Some(reach) => break StopReason::Restarts,
            () if has_no_limit
                && target.is_none()
                && started.elapsed() > found + found.max(PATIENCE) =>
            {
                break StopReason::Stalled;
            }
            () => {}
        }
        let is_due = |own: &&mut Turns| match own.side {
            _ if own.share == 0.0 => false,
            Side::Closing => stuck_at == Some(reach),
            Side::Target => !is_refuted,
            Side::Lowering | Side::Raising => true,
        };
        let wait = |own: &&mut Turns| (own.spent + own.slice / 2).div_f64(own.share);
        let Some(turns) = sides.iter_mut().filter(is_due).min_by_key(wait) else {
            break StopReason::GaveUp;
        };
        let step = turns.step.min((reach - bound) / 2);
        let (probed, asked) = match turns.side {
            Side::Lowering => (reach - 1 - step.min(reach - 1 - bound), Task::Solve),
            Side::Closing => (reach - 1, Task::Exact),
            Side::Raising => (bound + step, Task::Exact),
            Side::Target => (target.unwrap_or(bound), task),
        };
        let began = Instant::now();
        let slice = match deadline {
            Some(end) if turns.side == Side::Closing && task.is_proof() => {
                closing_slice(turns.slice, end.duration_since(began))
            }
            _ => turns.slice,
        };
        let outcome = prober.probe(probed, asked, Some(slice).filter(|_| !is_repeatable))?;
        turns.spent += began.elapsed();
        match outcome {
            Outcome::Decided { was_easy: true } => {
                turns.step = (2 * step).max(reach / LEAST_STEP_DIVISOR)
            }
            Outcome::Decided { .. } => turns.step = step,
            // The clients that it has found serve an easier probe too.
            Outcome::Unfinished => turns.step = step - step / 4,
            Outcome::GaveUp if turns.side == Side::Closing && deadline.is_none() => {
                break StopReason::GaveUp;
            }
            Outcome::GaveUp => turns.share = 0.0,
            Outcome::Open { next } => {
                let is_least = next >= reach || step == 0 || turns.side == Side::Target;
                stuck_at =
                    if is_least && turns.side == Side::Lowering { Some(reach) } else { stuck_at };
                turns.slice = turns.slice.min(LONGEST_SLICE).mul_f64(match turns.side {
                    Side::Closing => CLOSING_GROWTH,
                    _ if is_least => 2.0,
                    _ => 1.3,
                });
                turns.step = if step / 2 < reach / LEAST_STEP_DIVISOR { 0 } else { step / 3 };
            }
        }
    };
    prober.finish(reason)
}
