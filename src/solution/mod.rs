//! What a run gives: progress while it lasts, and a verified solution.

pub(crate) mod file;

use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use crate::parallel::{Run, Standing};
use crate::{Error, Graph, ProverKind, StopReason, verify};

/// A weakly connected dominating set that has passed the verifier, with a lower bound.
#[derive(Clone, Debug)]
pub struct Solution {
    /// Ascending.
    pub(crate) members: Vec<u32>,
    labels: Vec<String>,
    standing: Standing,
    time: Duration,
    stop_reason: StopReason,
    restarts: u64,
    moves: u64,
    provers: Vec<ProverKind>,
    warnings: Vec<String>,
    pub(crate) threads: usize,
    /// Whether the bound is an earlier run's, and not proved by this one.
    pub(crate) is_bound_inherited: bool,
}

impl Solution {
    /// The labels of the chosen vertices.
    pub fn vertices(&self) -> &[String] {
        &self.labels
    }

    /// The number of chosen vertices.
    pub fn size(&self) -> usize {
        self.members.len()
    }

    /// No valid set is smaller than this.
    pub fn lower_bound(&self) -> usize {
        self.standing.bound
    }

    /// Whether the set is proved minimum.
    pub fn is_optimal(&self) -> bool {
        self.size() == self.lower_bound()
    }

    /// How long the run took.
    pub fn time(&self) -> Duration {
        self.time
    }

    /// When the run first had a set of this size.
    pub fn time_to_best(&self) -> Duration {
        self.standing.time_to_best
    }

    /// Why the run ended.
    pub fn stop_reason(&self) -> StopReason {
        self.stop_reason
    }

    /// The restarts that were made.
    pub fn restarts(&self) -> u64 {
        self.restarts
    }

    /// How often the searches added or removed a vertex.
    pub fn moves(&self) -> u64 {
        self.moves
    }

    /// The provers that closed some part of the graph. There is none where reductions and
    /// counting did it all.
    pub fn provers(&self) -> &[ProverKind] {
        &self.provers
    }

    /// What went wrong without harm to the set or the bound, as sentences to show to the user.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    pub(crate) fn warn(&mut self, warning: String) {
        self.warnings.push(warning);
    }

    /// `members` have passed the verifier.
    pub(crate) fn replace_set(&mut self, members: Vec<u32>, graph: &Graph) {
        (self.labels, self.members) = (graph.labels_of(&members), members);
    }

    pub(crate) fn inherit_bound(&mut self, bound: usize) {
        (self.standing.bound, self.is_bound_inherited) = (bound, true);
    }
}

/// The state of a run that has a set already.
pub struct Progress<'a> {
    run: &'a Run<'a>,
    standing: Standing,
}

impl<'a> Progress<'a> {
    pub(crate) fn new(run: &'a Run<'a>) -> Self {
        Self { run, standing: run.board.standing() }
    }

    /// [`Progress::solution`] has at most this many vertices.
    pub fn size(&self) -> usize {
        self.standing.size
    }

    /// No valid set is smaller than this.
    pub fn lower_bound(&self) -> usize {
        self.standing.bound
    }

    /// The time since the run began.
    pub fn time(&self) -> Duration {
        self.run.board.started.elapsed()
    }

    pub(crate) fn is_stopping(&self) -> bool {
        self.run.stop.reason().is_some()
    }

    /// The best set so far. Building and verifying it takes a few passes over the graph.
    ///
    /// # Errors
    /// [`Error::Failed`] if the verifier catches a fault in the solver.
    pub fn solution(&self) -> Result<Solution, Error> {
        let Run { graph, board, stop, threads, .. } = self.run;
        let fault =
            |cause: String| Error::Failed(format!("internal fault, so no set is given: {cause}"));
        let (members, standing) =
            board.solution(graph).ok_or_else(|| fault("the search left no set".into()))?;
        verify::check(graph, &members).map_err(|rejection| fault(rejection.to_string()))?;
        if standing.bound > members.len() {
            return Err(fault(format!(
                "the bound {} is above the size {}",
                standing.bound,
                members.len()
            )));
        }
        Ok(Solution {
            labels: graph.labels_of(&members),
            stop_reason: match standing.bound == members.len() {
                true => StopReason::Optimal,
                false => stop.reason().unwrap_or(StopReason::Running),
            },
            members,
            standing,
            time: self.time(),
            restarts: board.restarts.load(Relaxed),
            moves: board.moves.load(Relaxed),
            provers: board.closers(),
            warnings: board.warnings(),
            threads: *threads,
            is_bound_inherited: false,
        })
    }
}
