//! What a run shows while it lasts, and how its best cover becomes a verified solution.

use std::time::{Duration, Instant};

use super::{RunRecord, Solution};
use crate::engine::{Run, Standing, StopReason};
use crate::question::amount::Amount;
use crate::question::{Graph, Objective, check};
use crate::support::error::Error;

/// The state of a run that has a set already.
pub struct Progress<'a> {
    pub(super) graph: &'a Graph,
    figures: Figures,
    source: Source<'a>,
}

#[derive(Clone, Copy)]
enum Source<'a> {
    Run(&'a Run),
    Descent(&'a Descent),
}

#[derive(Clone, Copy, Default)]
struct Figures {
    size: usize,
    lower_bound: usize,
    cost: Amount,
    cost_bound: Amount,
    /// Each with its bound.
    covered: Option<[Amount; 2]>,
    reach: Option<[Amount; 2]>,
}

/// How a search for the shortest reach stands. Reaches are in millionths.
pub(crate) struct Descent {
    /// Ascending.
    pub members: Vec<u32>,
    pub cost: Amount,
    /// `u64::MAX` until there is a set.
    pub reach: u64,
    pub bound: u64,
    pub record: RunRecord,
    pub warnings: Vec<String>,
    pub started: Instant,
    pub deadline: Option<Instant>,
}

impl Figures {
    fn of(graph: &Graph, Run { model, board, .. }: &Run, standing: Standing) -> Self {
        let is_covered = graph.objective() == Objective::Covered;
        let bound = if is_covered { 0 } else { standing.bound };
        Self {
            size: standing.size,
            lower_bound: model.scaled.least_size(bound).max(board.counted),
            cost: graph.spec.budget.unwrap_or_else(|| model.scaled.amount(standing.cost)),
            cost_bound: model.scaled.amount(bound),
            covered: is_covered
                .then(|| [standing.cost, standing.bound].map(|value| model.demands.covered(value))),
            reach: None,
        }
    }
}

impl<'a> Progress<'a> {
    pub(crate) fn new(graph: &'a Graph, run: &'a Run) -> Self {
        Self {
            graph,
            figures: Figures::of(graph, run, run.board.standing()),
            source: Source::Run(run),
        }
    }

    pub(crate) fn of_descent(graph: &'a Graph, descent: &'a Descent) -> Self {
        let reach =
            Some([descent.reach, descent.bound].map(|own| Amount::from_millionths(own.into())));
        let figures = Figures {
            size: descent.members.len(),
            cost: descent.cost,
            reach,
            ..Figures::default()
        };
        Self { graph, figures, source: Source::Descent(descent) }
    }

    /// Under a budget, [`Progress::solution`] covers at least this much demand.
    pub fn covered(&self) -> Option<Amount> {
        self.figures.covered.map(|[covered, _]| covered)
    }

    /// Under a budget, no valid set covers more.
    pub fn covered_bound(&self) -> Option<Amount> {
        self.figures.covered.map(|[_, bound]| bound)
    }

    /// If the shortest reach is sought, that of [`Progress::solution`].
    pub fn reach(&self) -> Option<Amount> {
        self.figures.reach.map(|[reach, _]| reach)
    }

    /// No set within the budget has a shorter reach.
    pub fn reach_bound(&self) -> Option<Amount> {
        self.figures.reach.map(|[_, bound]| bound)
    }

    /// [`Progress::solution`] has at most this many vertices, unless a budget leaves room for more.
    pub fn size(&self) -> usize {
        self.figures.size
    }

    /// No valid set is smaller than this.
    pub fn lower_bound(&self) -> usize {
        self.figures.lower_bound
    }

    /// [`Progress::solution`] costs at most this much.
    pub fn cost(&self) -> Amount {
        self.figures.cost
    }

    /// No valid set costs less than this.
    pub fn cost_bound(&self) -> Amount {
        self.figures.cost_bound
    }

    /// The time since the run began.
    pub fn time(&self) -> Duration {
        match self.source {
            Source::Run(run) => run.board.started.elapsed(),
            Source::Descent(descent) => descent.started.elapsed(),
        }
    }

    /// The time until the run ends, if a limit says so.
    pub(crate) fn time_left(&self) -> Option<Duration> {
        let deadline = match self.source {
            Source::Run(run) => run.stop.deadline(),
            Source::Descent(descent) => descent.deadline,
        };
        deadline.map(|end| end.duration_since(Instant::now()))
    }

    pub(crate) fn is_stopping(&self) -> bool {
        match self.source {
            Source::Run(run) => run.stop.reason().is_some(),
            Source::Descent(descent) => descent.record.stop_reason != Some(StopReason::Running),
        }
    }

    /// The best set so far. Building and verifying it takes a few passes over the graph.
    ///
    /// # Errors
    /// [`Error::Failed`] if the verifier catches a fault in the solver.
    pub fn solution(&self) -> Result<Solution, Error> {
        match self.source {
            Source::Run(run) => self.solution_of_run(run),
            Source::Descent(descent) => self.solution_of_descent(descent),
        }
    }

    fn solution_of_descent(&self, descent: &Descent) -> Result<Solution, Error> {
        check::check(self.graph, &descent.members)
            .map_err(|rejection| fault(rejection.to_string()))?;
        let mut solution = Solution::of_members(self.graph, descent.members.clone())?;
        solution.raise_reach_bound(self.reach_bound());
        if solution.score().reach != self.figures.reach {
            return Err(fault(format!(
                "the set does not go with the reach and bound {:?}",
                self.figures.reach
            )));
        }
        let mut run = RunRecord { time: self.time(), ..descent.record.clone() };
        run.stop_reason =
            if solution.is_optimal() { Some(StopReason::Optimal) } else { run.stop_reason };
        Ok(Solution { run, warnings: descent.warnings.clone(), ..solution })
    }

    fn solution_of_run(&self, run: &Run) -> Result<Solution, Error> {
        let (graph, Run { model, board, settings, .. }) = (self.graph, run);
        let (members, standing) =
            board.solution(model).ok_or_else(|| fault("the search left no set".into()))?;
        check::check(graph, &members).map_err(|rejection| fault(rejection.to_string()))?;
        let (mut solution, exact) = (
            Solution::of_members(graph, members)?,
            Self { figures: Figures::of(graph, run, standing), ..*self },
        );
        let (cost, size) = (solution.cost, solution.size());
        let (cost_bound, lower_bound) = (exact.cost_bound(), exact.lower_bound());
        if let Some((covered, bound)) = exact.covered().zip(exact.covered_bound()) {
            let found = solution.covered().unwrap_or_default();
            // The sets of a partial model cover more than it knows.
            if found < covered || found > covered && !model.is_partial || found > bound {
                return Err(fault(format!(
                    "a set that covers {found} does not go with {covered} and the bound {bound}"
                )));
            }
        }
        solution.tighten_covered_bound(exact.covered_bound().or(Some(model.demands.covered(0))));
        if cost != exact.cost() && exact.covered().is_none()
            || cost_bound > cost
            || lower_bound > size
        {
            return Err(fault(format!(
                "a set of size {size} and cost {cost} does not go with the cost {} and the bounds \
                 {lower_bound} and {cost_bound}",
                exact.cost()
            )));
        }
        let mut run = RunRecord::of(run, standing.time_to_best);
        let solution = Solution { cost_bound, lower_bound, ..solution };
        if solution.is_optimal() {
            run.stop_reason = Some(StopReason::Optimal);
        }
        let certificate = settings.is_certified.then(|| (board.certificate(), cost_bound));
        let mut warnings = board.warnings();
        if graph.siting.has_candidate_roles
            && !graph.has_candidates()
            && !graph.has_aim()
            && model.serves_only_candidates(&solution.members)
        {
            warnings.push("some candidates are chosen only to cover other candidates; if those need no cover, name their column with --candidates-in".into());
        }
        Ok(Solution {
            run,
            warnings,
            certificate,
            states_question: settings.out_of_reach.is_some(),
            ..solution
        })
    }
}

pub(super) fn fault(cause: String) -> Error {
    Error::Failed(format!("internal fault, so no set is given: {cause}"))
}
