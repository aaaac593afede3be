//! The exact mode: reduce, search briefly, then prove each open part by MIP.

use std::time::{Duration, Instant};

use fpls_par_verifier::internal::{self as mip, Client, Problem};

use crate::kernel::Part;
use crate::parallel::{self, Plus, Run};
use crate::{Error, Graph, Progress, Solution, SolveOptions, verify};

/// The proof starts once the search has gone this long without gain for each thousand entries, or
/// has taken [`LONGEST_HEAD_START`]. A proof costs far more if the incumbent is not optimal.
const PATIENCE: Duration = Duration::from_millis(25);
const LONGEST_HEAD_START: Duration = Duration::from_secs(3);

/// The search goes on beside the proof for this share of the time, and while it gains.
const SEARCH_SHARE: f64 = 0.04;

const PAUSE: Duration = Duration::from_millis(2);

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
    parallel::supervise(graph, &options, true, search_and_prove, &mut observer)
}

fn search_and_prove<'a>(run: &'a Run<'a>) -> Result<(), Error> {
    let mut search = Plus::new(run);
    let parts = search.parts;
    let patience = PATIENCE
        .mul_f64(parts.iter().map(|part| part.system.entries()).sum::<usize>() as f64 / 1000.0);
    let is_gaining = || run.board.started.elapsed() < run.board.standing().time_to_best + patience;
    let began = Instant::now();
    while !run.is_over() && is_gaining() && began.elapsed() < LONGEST_HEAD_START {
        search.search_one_generation();
    }
    let mut searched = began.elapsed();
    std::thread::scope(|scope| {
        let prover = std::thread::Builder::new().spawn_scoped(scope, || prove_parts(run, parts));
        let prover =
            prover.map_err(|error| Error::Failed(format!("cannot start a thread: {error}")))?;
        while !prover.is_finished() {
            if !run.is_over() && (is_gaining() || searched < began.elapsed().mul_f64(SEARCH_SHARE))
            {
                let start = Instant::now();
                search.search_one_generation();
                searched += start.elapsed();
            } else {
                std::thread::sleep(PAUSE);
            }
        }
        prover.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

/// The smallest parts first, so that one hard part does not hold up the others' bounds.
fn prove_parts(run: &Run, parts: &[Part]) -> Result<(), Error> {
    let mut order = Vec::from_iter(0..parts.len());
    order.sort_by_key(|&part| parts[part].system.entries());
    for client in
        order.into_iter().map(|part| OnBoard { run, part }).filter(|client| !client.must_stop())
    {
        let system = &parts[client.part].system;
        let sets = system.elements.iter().map(<[u32]>::to_vec).collect();
        mip::minimise(
            &Problem { element_count: system.element_count(), sets },
            run.threads,
            &client,
        )
        .map_err(verify::mip_error)?;
    }
    run.is_over();
    Ok(())
}

/// Connects the proof of one part to the global best.
struct OnBoard<'a> {
    run: &'a Run<'a>,
    part: usize,
}

impl Client for OnBoard<'_> {
    fn size(&self) -> usize {
        self.run.board.size_of(self.part)
    }

    fn offer(&self, cover: Vec<u32>) {
        self.run.board.offer(self.part, cover);
    }

    fn raise_bound(&self, bound: usize) {
        self.run.board.raise_bound(self.part, bound);
    }

    fn must_stop(&self) -> bool {
        self.run.is_over() || !self.run.board.is_open(self.part)
    }
}
