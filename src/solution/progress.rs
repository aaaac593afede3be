//! What a run shows while it lasts, and how its best cover becomes a verified solution.

use std::time::Duration;

use super::{RunRecord, Solution};
use crate::engine::{Run, Standing, StopReason};
use crate::model::Cost;
use crate::question::amount::Amount;
use crate::question::{Graph, Objective, check};
use crate::support::error::Error;

/// The state of a run that has a set already.
pub struct Progress<'a> {
    pub(super) graph: &'a Graph,
    run: &'a Run,
    standing: Standing,
}

impl<'a> Progress<'a> {
    pub(crate) fn new(graph: &'a Graph, run: &'a Run) -> Self {
        Self { graph, run, standing: run.board.standing() }
    }

    /// The demand that is covered at this value of the model, if that is the objective.
    fn covered_at(&self, value: Cost) -> Option<Amount> {
        (self.graph.objective() == Objective::Covered)
            .then(|| self.run.model.demands.covered(value))
    }

    fn cost_bound_in_units(&self) -> Cost {
        self.covered_bound().map_or(self.standing.bound, |_| 0)
    }

    /// Under a budget, [`Progress::solution`] covers at least this much demand.
    pub fn covered(&self) -> Option<Amount> {
        self.covered_at(self.standing.cost)
    }

    /// Under a budget, no valid set covers more.
    pub fn covered_bound(&self) -> Option<Amount> {
        self.covered_at(self.standing.bound)
    }

    /// [`Progress::solution`] has at most this many vertices, unless a budget leaves room for more.
    pub fn size(&self) -> usize {
        self.standing.size
    }

    /// No valid set is smaller than this.
    pub fn lower_bound(&self) -> usize {
        self.run.model.scaled.least_size(self.cost_bound_in_units()).max(self.run.board.counted)
    }

    /// [`Progress::solution`] costs at most this much.
    pub fn cost(&self) -> Amount {
        self.graph.spec.budget.unwrap_or_else(|| self.run.model.scaled.amount(self.standing.cost))
    }

    /// No valid set costs less than this.
    pub fn cost_bound(&self) -> Amount {
        self.run.model.scaled.amount(self.cost_bound_in_units())
    }

    /// The time since the run began.
    pub fn time(&self) -> Duration {
        self.run.board.started.elapsed()
    }

    /// The time until the run ends, if a limit says so.
    pub(crate) fn time_left(&self) -> Option<Duration> {
        self.run.stop.deadline().map(|end| end.duration_since(std::time::Instant::now()))
    }

    pub(crate) fn is_stopping(&self) -> bool {
        self.run.stop.reason().is_some()
    }

    /// The best set so far. Building and verifying it takes a few passes over the graph.
    ///
    /// # Errors
    /// [`Error::Failed`] if the verifier catches a fault in the solver.
    pub fn solution(&self) -> Result<Solution, Error> {
        let (graph, Run { model, board, settings, .. }) = (self.graph, self.run);
        let fault =
            |cause: String| Error::Failed(format!("internal fault, so no set is given: {cause}"));
        let (members, standing) =
            board.solution(model).ok_or_else(|| fault("the search left no set".into()))?;
        check::check(graph, &members).map_err(|rejection| fault(rejection.to_string()))?;
        let (mut solution, exact) =
            (Solution::of_members(graph, members)?, Self { standing, ..*self });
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
        let mut run = RunRecord::of(self.run, standing.time_to_best);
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
