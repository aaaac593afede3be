//! The exact mode: reduce, search briefly, then prove each open part by MIP.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use fpls_par_verifier::internal::{self as mip, Problem, Report};
use parking_lot::Mutex;

use crate::kernel::SetSystem;
use crate::parallel::{self, Plus, Run};
use crate::{Error, Graph, Progress, Solution, SolveOptions, StopReason};

/// The search for an incumbent ends once it has gone this long for each thousand entries without
/// gain. A proof costs far more if the incumbent is not optimal.
const PATIENCE: Duration = Duration::from_millis(25);

/// It takes no more than this share of the time limit.
const SEARCH_SHARE: f64 = 0.25;
const LONGEST_SEARCH: Duration = Duration::from_secs(30);

/// Finds a minimum weakly connected dominating set and proves it so. If the run is stopped first,
/// the solution has the best set and the best proved bound.
///
/// CBC runs in forked processes, which are gone when the call returns.
///
/// # Errors
/// As [`solve`](crate::solve), and [`Error::ExactUnavailable`] in a build without CBC.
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
    if !mip::HAS_CBC {
        return Err(Error::ExactUnavailable);
    }
    let options = SolveOptions { restarts: None, ..options.clone() };
    parallel::supervise(graph, &options, true, |run| search_and_prove(run), &mut observer)
}

fn search_and_prove<'a>(run: &'a Run<'a>) -> Result<(), Error> {
    let mut search = Plus::new(run);
    let entries: usize = search.parts.iter().map(|part| part.system.entries()).sum();
    let longest = run
        .options
        .time_limit
        .map_or(LONGEST_SEARCH, |limit| limit.mul_f64(SEARCH_SHARE).min(LONGEST_SEARCH));
    let began = Instant::now();
    let has_stalled = || {
        let time_to_best = run.board.standing().time_to_best;
        run.board.started.elapsed() > time_to_best + PATIENCE.mul_f64(entries as f64 / 1000.0)
    };
    // Generations double, so the next one takes as long as all before it.
    while !run.is_over() && !has_stalled() && 2 * began.elapsed() < longest {
        search.search_one_generation();
    }
    prove_parts(run, search)
}

/// One thread of the pool goes on searching, and each other thread proves one part at a time.
pub(crate) fn prove_parts(run: &Run, search: Plus) -> Result<(), Error> {
    let parts = search.parts;
    let mut open = Vec::from_iter((0..parts.len()).filter(|&at| run.board.is_open(at)));
    open.sort_by_key(|&at| parts[at].system.entries());
    let failure = Mutex::new(None);
    let next = std::sync::atomic::AtomicUsize::new(0);
    rayon::broadcast(|_| {
        while !run.is_over() && !open.is_empty() {
            let turn = next.fetch_add(1, std::sync::atomic::Ordering::Relaxed);
            let at = open[turn % open.len()];
            if run.board.is_open(at)
                && let Err(error) = prove_part(run, at, &parts[at].system, turn / open.len())
            {
                *failure.lock() = Some(error);
                run.stop.request(StopReason::Interrupted);
            }
        }
    });
    failure.into_inner().map_or(Ok(()), Err)
}

fn prove_part(run: &Run, at: usize, system: &SetSystem, strategy: usize) -> Result<(), Error> {
    let board = &run.board;
    let sets = system.elements.iter().map(<[u32]>::to_vec).collect();
    let problem =
        Problem { element_count: system.element_count(), sets, known_size: board.size_of(at) };
    let mut size = problem.known_size;
    mip::minimise(&[problem], strategy, run.stop.deadline, &mut |report| {
        match report {
            Some((_, Report::Bound(bound))) => board.raise_bound(at, bound),
            Some((_, Report::Cover(cover))) => {
                size = cover.len();
                board.offer(at, cover);
            }
            None => {}
        }
        // A better cover from elsewhere makes a new start with a lower cutoff the faster way.
        let is_needed = !run.is_over() && board.is_open(at) && board.size_of(at) == size;
        if is_needed { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    })
    .map_err(crate::verify::mip_error)
}
