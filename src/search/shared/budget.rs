//! How long a search goes on.

use std::time::Instant;

use super::Supervisor;
use crate::model::Cost;

/// An amount of work, and perhaps a time by which to be through with it.
#[derive(Clone, Copy)]
pub(crate) struct Budget {
    pub work: u64,
    window: Option<[Instant; 2]>,
}

impl Budget {
    /// Starts now.
    pub fn new(work: u64, end: Option<Instant>) -> Self {
        Self { work, window: end.map(|end| [Instant::now(), end]) }
    }

    /// The progress of a search whose best cover has this cost, if it is to do another slice of work.
    pub fn goes_on(self, done: u64, best: Cost, supervisor: &dyn Supervisor) -> Option<f64> {
        Some(self.progress(done)).filter(|&progress| {
            progress < 1.0 && best > supervisor.goal() && !supervisor.must_stop()
        })
    }

    /// From 0 to 1: the share of the work done or of the time passed, whichever is ahead.
    pub fn progress(self, done: u64) -> f64 {
        let of_time = self.window.map_or(0.0, |[start, end]| {
            start.elapsed().div_duration_f64(end.duration_since(start))
        });
        (done as f64 / self.work.max(1) as f64).max(of_time).min(1.0)
    }
}
