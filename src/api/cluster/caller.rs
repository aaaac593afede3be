//! The caller's side: the first solution, the files, and the result.

use std::sync::Arc;
use std::time::Duration;

use super::Spread;
use crate::api::job::Files;
use crate::api::options::SolveOptions;
use crate::api::solve::supervised;
use crate::engine::{StopReason, Task};
use crate::graph::amount::Amount;
use crate::solution::file::run_of_json;
use crate::solution::{Solution, withdrawn};
use crate::support::error::Error;

/// Gathers what the workers' runs took, and keeps the solution file.
pub struct Caller {
    spread: Arc<Spread>,
    files: Files,
    /// Its own, so that there is one even if no worker ever comes. It has the sum of all records.
    first: Solution,
    target: Option<Amount>,
}

/// How the whole run stands.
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
    pub time: Duration,
    /// When it first had so good a solution.
    pub time_to_best: Duration,
    /// The most that worked at once, on all machines.
    pub threads: usize,
}

impl Caller {
    /// Checks the options and the files before any work.
    ///
    /// # Errors
    /// As [`exact`](crate::exact).
    pub fn new(
        spread: Arc<Spread>,
        mut options: SolveOptions,
        is_exact: bool,
    ) -> Result<Self, Error> {
        let asked = [
            (options.count, "--count"),
            (options.certificate.is_some(), "--certificate"),
            (options.restarts.is_some(), "--restarts"),
        ];
        if let Some((_, flag)) = asked.into_iter().find(|&(is_asked, _)| is_asked) {
            return Err(Error::Invalid(format!("{flag} is for a run on one machine")));
        }
        let (task, files) = (
            if is_exact { Task::Exact } else { options.algorithm.task() },
            Files::of_options(&spread.graph, &mut options)?,
        );
        let options = SolveOptions {
            time_limit: Some(Duration::ZERO),
            model: Some(spread.model.clone()),
            ..options
        };
        let first = supervised(&spread.graph, &options, task, &mut |_| {})?;
        Ok(Self { spread, files, first, target: options.target_cost })
    }

    /// The first solution, and its bound.
    pub fn first(&self) -> (Vec<u32>, u128) {
        (self.first.members.clone(), self.first.rank_bound().millionths())
    }

    /// The highest value that meets the target, which is negative if none can.
    pub fn target(&self) -> Option<i128> {
        let target = self.target?.millionths() as i128;
        Some(if self.spread.graph.siting.aim.budget.is_some() {
            self.spread.demand() as i128 - target
        } else {
            target
        })
    }

    /// Takes a [`Report::run`](super::Report::run).
    pub fn hear(&mut self, run: &str) {
        self.first.run.add(run_of_json(run));
    }

    /// For the solution.
    pub fn warn(&mut self, warning: String) {
        self.first.warn(warning);
    }

    /// Whether the bounds of a checkpoint hold that this version wrote. If not, the solution says why.
    pub fn trusts(&mut self, version: &str) -> bool {
        let is_withdrawn = withdrawn::applies(version, self.spread.graph.variant.problem);
        if is_withdrawn {
            self.warn(withdrawn::WARNING.into());
        }
        !is_withdrawn
    }

    /// Verifies the solution, and saves it if the options name a file.
    ///
    /// # Errors
    /// [`Error::Rejected`] if it is not valid, and [`Error::Failed`] if it refutes the bound.
    pub fn solution(&self, ending: Ending) -> Result<Solution, Error> {
        let Ending { members, bound, is_inherited, stop_reason, time, time_to_best, threads } =
            ending;
        self.spread.check(&members)?;
        let mut solution =
            self.first.replaced(members, Amount::from_millionths(bound), &self.spread.model)?;
        let stop_reason = if solution.is_optimal() { StopReason::Optimal } else { stop_reason };
        let run = &mut solution.run;
        (run.stop_reason, run.time, run.time_to_best, run.threads, run.is_bound_inherited) =
            (stop_reason, time, time_to_best, threads, is_inherited);
        self.files.save(&mut solution).unwrap_or_else(|error| solution.warn(error.to_string()));
        Ok(solution)
    }
}
