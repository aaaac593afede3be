//! The tasks of a search: a restart from the best solution, and the recombination of several.

use super::{Report, Spread};
use crate::api::options::SolveOptions;
use crate::engine::{self, Run, Settings, Task};
use crate::solution::RunRecord;
use crate::support::error::Error;
use crate::support::threads;

impl Spread {
    /// Searches the whole graph from `best`, which `is_settled` if a longer search has found it.
    ///
    /// # Errors
    /// As [`solve`](crate::solve).
    pub fn improve(
        &self,
        best: &[u32],
        is_settled: bool,
        options: &SolveOptions,
    ) -> Result<Report, Error> {
        let settings = Settings { is_settled, ..options.settings(options.algorithm.task())? };
        self.run(Vec::new(), best, settings, options)
    }

    /// Whether [`Self::recombine`] is for its kind.
    pub fn can_be_recombined(&self) -> bool {
        self.model.takes_roles()
    }

    /// The engine's tournament among these solutions, so the result is no worse than any of them. It has no bound.
    ///
    /// # Errors
    /// As [`solve`](crate::solve).
    pub fn recombine(
        &self,
        parents: Vec<Vec<u32>>,
        options: &SolveOptions,
    ) -> Result<Report, Error> {
        let run = Run::new(self.model.clone(), options.settings(Task::Solve)?, parents);
        let members = threads::pool(run.threads)?.install(|| engine::tournament(&run, 1.0));
        members.iter().try_for_each(|members| self.check(members))?;
        let run = serde_json::to_string(&RunRecord::of(&run, Default::default())).ok();
        Ok(Report { members, run, ..Report::default() })
    }
}
