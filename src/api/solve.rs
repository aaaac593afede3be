//! `solve` and `exact`.

use std::borrow::Cow;

use super::job::Job;
use super::optima::Survey;
use super::options::SolveOptions;
use super::{loosening, reach, shortening};
use crate::engine::{self, Task};
use crate::question::Graph;
use crate::solution::{Progress, Solution};
use crate::support::error::Error;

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
    with_files(graph, options, options.algorithm.task(), &mut Survey::default(), &mut observer)
}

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
    with_files(graph, options, Task::Exact, &mut Survey::default(), &mut observer)
}

/// Does the task, and keeps the files that the options name.
pub(super) fn with_files(
    graph: &Graph,
    options: &SolveOptions,
    task: Task,
    survey: &mut Survey,
    observer: &mut dyn FnMut(&Progress),
) -> Result<Solution, Error> {
    let (mut job, is_surveyed) = (Job::of_call(graph, options, task)?, survey.is_asked(options));
    if is_surveyed {
        Survey::prepare(&job.graph, &mut job.options)?;
    }
    let mut solution = job.run(&mut |progress, _| observer(progress))?;
    if is_surveyed {
        job.save_so_far(&solution);
        survey.carry_out(&job.graph, &job.options, &mut solution)?;
    }
    for written in [job.save(&mut solution), job.save_certificate(&mut solution)] {
        written.unwrap_or_else(|error| solution.warn(error.to_string()));
    }
    Ok(solution)
}

/// Runs the task on a pool of its own, and returns the best solution once it is verified.
pub(crate) fn supervised(
    graph: &Graph,
    options: &SolveOptions,
    task: Task,
    observer: &mut dyn FnMut(&Progress),
) -> Result<Solution, Error> {
    let (mut own, shortens) = (Cow::Borrowed(options), shortening::is_wanted(graph, options));
    if shortens {
        own.to_mut().time_limit = options.time_limit.map(shortening::limit_before);
    }
    let mut solution = if graph.spec.shortest_reach {
        graph.check_question()?;
        let (settings, initial) = (own.settings_for(graph, task)?, own.checked_initial(graph)?);
        reach::shortest_reach(
            graph,
            settings,
            &initial,
            (own.target(), own.stop_if_out_of_reach),
            observer,
        )?
    } else {
        let mut run = own.run(graph, task)?;
        loosening::give_head_start(&mut run, graph, observer)?;
        engine::supervise(&run, &mut || observer(&Progress::new(graph, &run)))?;
        let progress = Progress::new(graph, &run);
        observer(&progress);
        progress.solution()?
    };
    let is_repeatable =
        options.time_limit.is_none() && options.restarts.is_some() && !task.is_proof();
    if shortens {
        shortening::shorten(&mut solution, options, is_repeatable)?;
    }
    Ok(solution)
}

/// Runs the task on the pool of the calling thread, with nobody watching. For a tiny graph, a pool
/// of its own would take longer than the work.
pub(crate) fn run_here(
    graph: &Graph,
    options: &SolveOptions,
    task: Task,
) -> Result<Solution, Error> {
    let mut options = Cow::Borrowed(options);
    if options.count {
        Survey::prepare(graph, options.to_mut())?;
    }
    let run = options.run(graph, task)?;
    engine::work(&run);
    let mut solution = Progress::new(graph, &run).solution()?;
    if options.count {
        Survey::default().carry_out_here(graph, &options, &mut solution)?;
    }
    Ok(solution)
}
