//! When a run ends.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use super::{Board, Settings, Standing, Task};
use crate::kernel::Kernel;
use crate::model::Cost;

/// The limit of a search that was given no limit.
pub(crate) const DEFAULT_TIME_LIMIT: Duration = Duration::from_secs(60);

/// Such a search has stalled after this long without gain for each thousand sets, or after as long
/// as it took to find its best, whichever is more.
const PATIENCE: Duration = Duration::from_millis(500);

/// The provers of `fpls-plus` then have the threads to themselves for this long.
const LAST_PROOFS: Duration = Duration::from_millis(1500);

/// Lifting, verifying and writing a solution take about this many times as long as a rough one. A
/// run ends early by that much, less what nobody would notice.
const FINISH_PER_ROUGH: f64 = 1.5;
const HARMLESS_DELAY: Duration = Duration::from_millis(300);

/// Why a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum StopReason {
    /// The size or cost met its bound.
    Optimal,
    /// The size or cost met the target.
    Target,
    /// The time limit passed.
    TimeLimit,
    /// All restarts were done.
    Restarts,
    /// There was no limit, and the search had stopped gaining.
    Stalled,
    /// The caller or a signal asked for it.
    Interrupted,
    /// It has not: this is a solution taken along the way.
    Running,
    /// No prover that was allowed could go on.
    GaveUp,
    /// The bound shows that no set meets the target.
    TargetOutOfReach,
}

pub(crate) struct Stop {
    limit: Option<Instant>,
    /// How long before the limit the work ends, to leave time for lifting and verifying.
    reserve: OnceLock<Duration>,
    /// Whether no clock decides anything.
    pub is_repeatable: bool,
    /// How long the run goes on after its search has stalled, if that ends it.
    after_stall: Option<Duration>,
    pub target: Option<Cost>,
    pub out_of_reach: Option<Cost>,
    interrupt: Option<Arc<AtomicBool>>,
    reason: OnceLock<StopReason>,
}

impl Stop {
    /// A proof has no default limit, and never stalls.
    pub fn new(settings: &Settings) -> Self {
        let (started, is_proof) = (settings.started, settings.task.is_proof());
        let has_no_limit =
            settings.time_limit.is_none() && settings.restarts.is_none() && !is_proof;
        let limit = settings.time_limit.or(has_no_limit.then_some(DEFAULT_TIME_LIMIT));
        let after_stall = match settings.task {
            Task::Paper(_) => Duration::ZERO,
            _ => LAST_PROOFS,
        };
        Self {
            reserve: OnceLock::new(),
            limit: limit.and_then(|limit| started.checked_add(limit)),
            is_repeatable: limit.is_none() && !is_proof,
            after_stall: (has_no_limit && !settings.has_target).then_some(after_stall),
            target: settings.target,
            out_of_reach: settings.out_of_reach,
            interrupt: settings.interrupt.clone(),
            reason: OnceLock::new(),
        }
    }

    pub fn deadline(&self) -> Option<Instant> {
        let reserve = self.reserve.get().copied().unwrap_or_default();
        self.limit.map(|limit| limit.checked_sub(reserve).unwrap_or(limit))
    }

    /// Times the making of a rough solution, which foretells how long the last will take. A second call does nothing.
    pub fn expect_finish_like(&self, rough: impl FnOnce()) {
        self.reserve.get_or_init(|| {
            let started = Instant::now();
            rough();
            started.elapsed().mul_f64(FINISH_PER_ROUGH).saturating_sub(HARMLESS_DELAY)
        });
    }

    /// The first reason given stays.
    pub fn request(&self, reason: StopReason) {
        _ = self.reason.set(reason);
    }

    pub fn reason(&self) -> Option<StopReason> {
        self.reason.get().copied()
    }

    pub fn is_due(&self) -> bool {
        if self.interrupt.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            self.request(StopReason::Interrupted);
        } else if self.deadline().is_some_and(|deadline| Instant::now() >= deadline) {
            self.request(StopReason::TimeLimit);
        }
        self.reason().is_some()
    }

    pub fn judge(&self, standing: Standing) {
        if standing.cost <= standing.bound {
            self.request(StopReason::Optimal);
        } else if self.target.is_some_and(|target| standing.cost <= target) {
            self.request(StopReason::Target);
        } else if self.out_of_reach.is_some_and(|bound| standing.bound >= bound) {
            self.request(StopReason::TargetOutOfReach);
        }
    }

    /// For how long the search has been stalled, in a run that this ends.
    pub fn stalled_for(&self, board: &Board) -> Option<Duration> {
        let (_, sets) = self.after_stall.zip(board.kernel().map(Kernel::set_count))?;
        let time_to_best = board.standing().time_to_best;
        let patience = PATIENCE.mul_f64((sets as f64 / 1000.0).max(1.0)).max(time_to_best);
        board.started.elapsed().checked_sub(time_to_best + patience)
    }

    pub fn judge_stall(&self, board: &Board) {
        if self.stalled_for(board) > self.after_stall {
            self.request(StopReason::Stalled);
        }
    }
}
