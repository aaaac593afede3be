//! When a run ends.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use super::{Board, Standing};
use crate::SolveOptions;

/// The limit of a search that was given no limit.
pub(crate) const DEFAULT_TIME_LIMIT: Duration = Duration::from_secs(60);

/// Such a search has stalled after this long without gain for each thousand sets, or after as long
/// as it took to find its best, whichever is more.
const PATIENCE: Duration = Duration::from_millis(500);

/// Why a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum StopReason {
    /// The size met the lower bound.
    Optimal,
    /// The size met the target.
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
}

pub(crate) struct Stop<'a> {
    pub deadline: Option<Instant>,
    /// Whether no clock decides anything.
    pub is_repeatable: bool,
    may_stall: bool,
    target: Option<usize>,
    interrupt: Option<&'a AtomicBool>,
    reason: OnceLock<StopReason>,
}

impl<'a> Stop<'a> {
    /// A proof has no default limit, and never stalls.
    pub fn new(options: &'a SolveOptions, started: Instant, is_proof: bool) -> Self {
        let has_no_limit = options.time_limit.is_none() && options.restarts.is_none() && !is_proof;
        let limit = options.time_limit.or(has_no_limit.then_some(DEFAULT_TIME_LIMIT));
        Self {
            deadline: limit.and_then(|limit| started.checked_add(limit)),
            is_repeatable: limit.is_none() && !is_proof,
            may_stall: has_no_limit && options.target.is_none(),
            target: options.target,
            interrupt: options.interrupt.as_deref(),
            reason: OnceLock::new(),
        }
    }

    /// The first reason given stays.
    pub fn request(&self, reason: StopReason) {
        _ = self.reason.set(reason);
    }

    pub fn reason(&self) -> Option<StopReason> {
        self.reason.get().copied()
    }

    pub fn is_due(&self) -> bool {
        if self.interrupt.is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            self.request(StopReason::Interrupted);
        } else if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            self.request(StopReason::TimeLimit);
        }
        self.reason().is_some()
    }

    pub fn judge(&self, standing: Standing) {
        if standing.size <= standing.bound {
            self.request(StopReason::Optimal);
        } else if self.target.is_some_and(|target| standing.size <= target) {
            self.request(StopReason::Target);
        }
    }

    pub fn judge_stall(&self, board: &Board) {
        let time_to_best = board.standing().time_to_best;
        if self.may_stall
            && let Some(sets) = board.set_count()
            && board.started.elapsed()
                > time_to_best + PATIENCE.mul_f64((sets as f64 / 1000.0).max(1.0)).max(time_to_best)
        {
            self.request(StopReason::Stalled);
        }
    }
}
