//! Starts a run's threads, and watches them from the caller's.

use std::time::Duration;

use crossbeam_channel::{Receiver, Sender, select};

use super::{Board, Run, Stop, StopReason};
use crate::error::Error;
use crate::graph::Graph;
use crate::graph::completion;
use crate::graph::pricing::Pricing;
use crate::options::SolveOptions;
use crate::solution::{Progress, Solution};
use crate::verify;

/// The longest and the shortest wait between two calls of the observer.
const TICK: Duration = Duration::from_millis(50);
const BREATH: Duration = Duration::from_millis(1);

/// Below this many edges a construction is over so soon that no rough solution is needed first.
const ROUGH_SOLUTION_EDGES: usize = 100_000;

pub(crate) type Engine = for<'a> fn(&'a Run<'a>);

impl<'a> Run<'a> {
    /// Each change of the standing is signalled on `changed`.
    fn new(
        graph: &'a Graph,
        options: &'a SolveOptions,
        is_proof: bool,
        changed: Sender<()>,
    ) -> Result<Self, Error> {
        let (started, threads) = (options.start(), options.checked_threads()?);
        if graph.terms.is_some() && !is_proof {
            options.algorithm.check_takes_terms()?;
        }
        let pricing = Pricing::new(graph)?;
        let mut initial: Vec<_> = options
            .initial
            .iter()
            .map(|labels| verify::checked_vertices(graph, labels))
            .collect::<Result<_, _>>()?;
        if let Some(earlier) = graph.terms.as_ref().and_then(|terms| terms.earlier.as_ref()) {
            initial.push(completion::complete(graph, &pricing, earlier.members.iter().copied()));
        }
        let board = Board::new(graph, &pricing, started, changed);
        initial.iter().for_each(|solution| board.offer_whole(solution.clone(), &pricing));
        Ok(Self {
            graph,
            options,
            threads,
            initial,
            board,
            stop: Stop::new(options, &pricing, started, is_proof),
            pricing,
        })
    }
}

/// Runs `engine` on the pool of the calling thread, with nobody watching. For a tiny graph, a pool
/// of its own would take longer than the work.
pub(crate) fn run_here(
    graph: &Graph,
    options: &SolveOptions,
    is_proof: bool,
    engine: Engine,
) -> Result<Solution, Error> {
    let run = Run::new(graph, options, is_proof, crossbeam_channel::bounded(1).0)?;
    engine(&run);
    Progress::new(&run).solution()
}

/// Runs `engine` on a pool of its own, and returns the verified best solution on its board.
pub(crate) fn supervise(
    graph: &Graph,
    options: &SolveOptions,
    is_proof: bool,
    engine: Engine,
    observer: &mut dyn FnMut(&Progress),
) -> Result<Solution, Error> {
    let (changed, changes) = crossbeam_channel::bounded(1);
    let run = Run::new(graph, options, is_proof, changed)?;
    let threads = run.threads;
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    let pool =
        pool.map_err(|error| Error::Failed(format!("cannot start {threads} threads: {error}")))?;
    let (running, ended) = crossbeam_channel::bounded::<()>(0);
    pool.in_place_scope(|scope| {
        scope.spawn(|_| {
            let _running = running;
            // A proof that is given a set is about that set.
            let wants_rough = graph.edge_count() + graph.vertex_count() >= ROUGH_SOLUTION_EDGES
                && (!is_proof || run.initial.is_empty());
            let rough = || {
                wants_rough.then(|| {
                    run.board
                        .offer_whole(completion::quick_solution(graph, &run.pricing), &run.pricing)
                })
            };
            // Side by side, which of the two first met a target would depend on timing.
            let engine = || engine(&run);
            if run.stop.is_repeatable {
                rough();
                engine();
            } else {
                rayon::join(rough, engine);
            }
        });
        watch(&run, &changes, &ended, observer);
    });
    let progress = Progress::new(&run);
    observer(&progress);
    progress.solution()
}

fn watch(
    run: &Run,
    changes: &Receiver<()>,
    ended: &Receiver<()>,
    observer: &mut dyn FnMut(&Progress),
) {
    /// Ends the threads even if the observer panics.
    struct StopOnExit<'a>(&'a Stop<'a>);
    impl Drop for StopOnExit<'_> {
        fn drop(&mut self) {
            self.0.request(StopReason::Interrupted);
        }
    }
    let _stop = StopOnExit(&run.stop);
    loop {
        select! {
            recv(ended) -> _ => return,
            recv(changes) -> _ => {}
            default(TICK) => {}
        }
        run.stop.judge_stall(&run.board);
        run.judge_early();
        run.stop.is_due();
        if run.board.standing().size < usize::MAX {
            observer(&Progress::new(run));
        }
        _ = ended.recv_timeout(BREATH);
    }
}
