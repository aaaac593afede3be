//! The search for a small set.

use crate::error::Error;
use crate::graph::Graph;
use crate::options::SolveOptions;
use crate::solution::{Progress, Solution};
use crate::{engine, parallel};

/// Finds a small weakly connected dominating set of each component, with a lower bound.
///
/// # Errors
/// [`Error::Invalid`] for a setting out of range, and [`Error::Rejected`] for an invalid initial set.
pub fn solve(graph: &Graph, options: &SolveOptions) -> Result<Solution, Error> {
    solve_with_progress(graph, options, |_| {})
}

/// As [`solve`]. The calling thread runs `observer` when the size or the bound changes, and
/// several times a second otherwise.
///
/// # Errors
/// As [`solve`].
pub fn solve_with_progress(
    graph: &Graph,
    options: &SolveOptions,
    mut observer: impl FnMut(&Progress),
) -> Result<Solution, Error> {
    parallel::supervise(graph, options, false, engine::of(options.algorithm), &mut observer)
}
