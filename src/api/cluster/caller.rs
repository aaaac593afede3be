//! The caller's side: the first solution, the files, and the result.

use std::sync::Arc;
use std::time::Duration;

use super::Spread;
use crate::api::job::Job;
use crate::api::options::SolveOptions;
use crate::engine::{StopReason, Task};
use crate::question::amount::Amount;
use crate::solution::Solution;
use crate::solution::file::versions;
use crate::support::error::{Error, invalid};

/// Gathers what the workers' runs took, and keeps the solution file.
pub struct Caller {
    spread: Arc<Spread>,
    job: Job,
    /// Its own, so that there is one even if no worker ever comes. It has the sum of all records.
    first: Solution,
}

/// How the whole run stands.
#[derive(serde::Deserialize)]
pub struct Ending {
    /// The best solution.
    pub members: Vec<u32>,
    /// No solution has a lower value.
    pub bound: u128,
    /// Whether that rests on an earlier run.
    pub is_inherited: bool,
    /// Unless the bound is met.
    pub stop_reason: StopReason,
    /// Since the start.
    pub seconds: f64,
    /// When it first had so good a solution.
    pub seconds_to_best: f64,
    /// The most that worked at once, on all machines.
    pub threads: usize,
}

impl Caller {
    /// Checks the options and the files before any work.
    ///
    /// # Errors
    /// As [`exact`](crate::exact).
    pub fn new(spread: Arc<Spread>, options: SolveOptions, is_exact: bool) -> Result<Self, Error> {
        let asked = [
            (options.count, "--count"),
            (options.certificate.is_some(), "--certificate"),
            (options.restarts.is_some(), "--restarts"),
        ];
        if let Some((_, flag)) = asked.into_iter().find(|&(is_asked, _)| is_asked) {
            return invalid!("{flag} is for a run on one machine");
        }
        let task = if is_exact { Task::Exact } else { options.algorithm.task() };
        let (time_limit, model) = (Some(Duration::ZERO), Some(spread.model.clone()));
        let job =
            Job::of_call(&spread.graph, &SolveOptions { time_limit, model, ..options }, task)?;
        Ok(Self { first: job.run(&mut |_, _| {})?, spread, job })
    }

    /// The first solution, and its bound.
    pub fn first(&self) -> (Vec<u32>, u128) {
        (self.first.members.clone(), self.first.losses()[1].millionths())
    }

    /// The highest value that meets the target, which is negative if none can.
    pub fn target(&self) -> Option<i128> {
        let (objective, worst) =
            (self.spread.graph.objective(), self.spread.loss(Amount::default()));
        Some(worst.millionths() as i128 + objective.rank(self.job.options.target_cost?))
    }

    /// Takes a [`Report::run`](super::Report::run).
    pub fn hear(&mut self, run: &str) {
        self.first.run.add(serde_json::from_str(run).unwrap_or_default());
    }

    /// For the solution.
    pub fn warn(&mut self, warning: String) {
        self.first.warn(warning);
    }

    /// Whether the bounds of a checkpoint hold that this version wrote. If not, the solution says why.
    pub fn trusts(&mut self, version: &str) -> bool {
        let is_withdrawn = versions::is_withdrawn(version, self.spread.graph.variant().problem);
        if is_withdrawn {
            self.warn(versions::WITHDRAWN.into());
        }
        !is_withdrawn
    }

    /// Verifies the solution, and saves it if the options name a file.
    ///
    /// # Errors
    /// [`Error::Rejected`] if it is not valid, and [`Error::Failed`] if it refutes the bound.
    pub fn solution(&self, ending: Ending) -> Result<Solution, Error> {
        self.spread.check(&ending.members)?;
        let bound = Amount::from_millionths(ending.bound);
        let mut solution = self.first.replaced(ending.members, bound, &self.spread.model)?;
        solution.run.stop_reason =
            Some(if solution.is_optimal() { StopReason::Optimal } else { ending.stop_reason });
        let run = &mut solution.run;
        [run.time, run.time_to_best] =
            [ending.seconds, ending.seconds_to_best].map(Duration::from_secs_f64);
        (run.threads, run.is_bound_inherited) = (ending.threads, ending.is_inherited);
        self.job.save(&mut solution).unwrap_or_else(|error| solution.warn(error.to_string()));
        Ok(solution)
    }
}
