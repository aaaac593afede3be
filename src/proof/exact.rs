//! The exact mode: a minimum set with its proof.

use crate::error::Error;
use crate::graph::Graph;
use crate::options::SolveOptions;
use crate::solution::{Progress, Solution};
use crate::{engine, parallel};

/// Finds a minimum weakly connected dominating set and proves it so. If the run is stopped first,
/// or a named prover gives up, the solution has the best set and the best proved bound.
///
/// CBC runs in forked processes, which are gone when the call returns.
///
/// # Errors
/// As [`solve`](crate::solve), and if this build lacks the prover: [`Error::ExactUnavailable`] for
/// `mip`, and [`Error::Invalid`] for `maxsat`.
pub fn exact(graph: &Graph, options: &SolveOptions) -> Result<Solution, Error> {
    exact_with_progress(graph, options, |_| {})
}

/// As [`exact`], with an observer as in [`solve_with_progress`](crate::solve_with_progress).
///
/// # Errors
/// As [`exact`].
pub fn exact_with_progress(
    graph: &Graph,
    options: &SolveOptions,
    mut observer: impl FnMut(&Progress),
) -> Result<Solution, Error> {
    options.prover.check_available()?;
    let options = SolveOptions { restarts: None, ..options.clone() };
    parallel::supervise(graph, &options, true, engine::exact, &mut observer)
}
