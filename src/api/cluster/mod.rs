//! What one question needs to be spread over machines. The Python package has Dask hand out the tasks.
//!
//! A task is a whole run on the question with more roles. In a proof those are a *cube*. Vertices go by their
//! numbers, and a solution's *value* is its [loss](Objective::loss) in millionths.

mod caller;
mod cubes;
mod search;

use std::sync::Arc;

pub use caller::{Caller, Ending};
pub use cubes::Cube;

use super::options::SolveOptions;
use crate::engine::{self, Run, Settings, Task};
use crate::model::{Model, Unanswered};
use crate::question::amount::Amount;
use crate::question::costs_and_roles::Role;
use crate::question::{Graph, Objective, check};
use crate::solution::RunRecord;
use crate::support::error::{Error, Fault, Rejection};
use crate::support::threads;

/// A question, as each worker and the caller have it.
pub struct Spread {
    graph: Graph,
    model: Arc<Model>,
    /// In millionths.
    charges: Vec<u64>,
    /// The least vertex of each one's component. Empty unless several components can be proved apart.
    components: Vec<u32>,
}

/// What a worker's run has found.
#[derive(Default)]
pub struct Report {
    /// A verified solution of the whole question.
    pub members: Option<Vec<u32>>,
    /// No solution with the task's roles has a lower value. `None` if there is no such solution.
    pub bound: Option<u128>,
    /// The components that it has not proved, if they can be proved apart.
    pub open_components: Option<Vec<u32>>,
    /// The `run` object of a solution file.
    pub run: Option<String>,
}

impl Spread {
    /// # Errors
    /// As [`solve`](crate::solve), for a question that has no answer.
    pub fn new(graph: Graph) -> Result<Self, Error> {
        let (model, charges) = (Arc::new(Model::new(&graph)?), graph.charges()?);
        let mut spread = Self { graph, model, charges, components: Vec::new() };
        if spread.model.component_count > 1
            && spread.can_be_divided()
            && !spread.graph.spec.is_partial()
            && !spread.graph.has_backhaul()
        {
            let members = spread.model.component_members();
            spread.components = spread
                .model
                .components()
                .into_iter()
                .map(|component| members[component][0])
                .collect();
        }
        Ok(spread)
    }

    /// Two questions have the same text just if they have the same solutions, by their vertices' numbers.
    pub fn identity(&self) -> String {
        self.graph.identity().to_string()
    }

    /// Where a client gets what backup there is, to forbid a vertex would change what it needs.
    pub fn can_be_divided(&self) -> bool {
        self.model.takes_roles() || !self.graph.siting.skips_unreachable
    }

    /// Of a solution, or of its vertices in one component.
    pub fn value(&self, members: &[u32], component: Option<u32>) -> u128 {
        if self.graph.objective() == Objective::Covered
            && let Some([covered, demand]) = check::covered(&self.graph, members)
        {
            return demand.millionths() - covered.millionths();
        }
        let own = members.iter().filter(|&&vertex| self.is_in(vertex, component));
        let links = self.graph.backhaul_cost(members).unwrap_or_default().millionths();
        links + own.map(|&vertex| u128::from(self.charges[vertex as usize])).sum::<u128>()
    }

    /// # Errors
    /// [`Error::Rejected`] if these vertices are no solution.
    pub fn check(&self, members: &[u32]) -> Result<(), Error> {
        match members.iter().find(|&&vertex| vertex as usize >= self.graph.vertex_count()) {
            Some(vertex) => Err(Rejection::Unknown(format!("number {vertex}")).into()),
            None => Ok(check::check(&self.graph, members)?),
        }
    }

    fn is_in(&self, vertex: u32, component: Option<u32>) -> bool {
        component.is_none() || self.components.get(vertex as usize).copied() == component
    }

    /// The value that goes with one in the units of this question's model, or of one with more roles.
    fn value_in(&self, model: &Model, units: u64) -> u128 {
        match self.graph.objective() {
            Objective::Covered => self.loss(model.demands.covered(units)).millionths(),
            Objective::Size | Objective::Cost | Objective::Reach => {
                model.scaled.amount(units).millionths()
            }
        }
    }

    fn loss(&self, value: Amount) -> Amount {
        let demand = check::covered(&self.graph, &[]).map(|[_, demand]| demand);
        self.graph.objective().loss(value, demand.unwrap_or_default())
    }

    /// The roles that keep each vertex as it is in `best`, unless it is free.
    fn fixed_but(&self, is_free: impl Fn(u32) -> bool, best: &[u32]) -> Vec<Option<Role>> {
        let roles = self.graph.vertices().zip(self.graph.membership(best));
        roles
            .map(|(vertex, is_chosen)| {
                (!is_free(vertex)).then_some(if is_chosen {
                    Role::Required
                } else {
                    Role::Forbidden
                })
            })
            .collect()
    }

    /// `None` if these roles leave no solution.
    fn with_roles(
        &self,
        roles: Vec<Option<Role>>,
        options: &SolveOptions,
    ) -> Result<Option<Arc<Model>>, Error> {
        if roles.iter().all(Option::is_none) {
            return Ok(Some(self.model.clone()));
        }
        if self.model.takes_roles() {
            return match self.model.with_roles(roles, &|| options.is_interrupted()) {
                Err(Unanswered::Stopped) => Err(Error::Failed("the task was stopped".into())),
                found => Ok(found.ok().map(Arc::new)),
            };
        }
        assert!(self.can_be_divided());
        let mut graph = self.graph.clone();
        for (vertex, role) in self
            .graph
            .vertices()
            .zip(roles)
            .filter(|&(vertex, _)| self.model.role(vertex).is_none())
        {
            role.into_iter()
                .try_for_each(|role| graph.cast(vertex, role))
                .map_err(Fault::invalid)?;
        }
        match Model::new(&graph) {
            Err(Error::NoAnswer(..) | Error::Infeasible(..) | Error::Unreachable(_)) => Ok(None),
            model => Ok(Some(model?.into())),
        }
    }

    /// A run with more roles, from what a solution leaves of itself there. A proof seeks only what beats
    /// that, and meets the target if there is one.
    fn run(
        &self,
        roles: Vec<Option<Role>>,
        start: &[u32],
        mut settings: Settings,
        options: &SolveOptions,
    ) -> Result<Report, Error> {
        let Some(model) = self.with_roles(roles, options)? else { return Ok(Report::default()) };
        settings.target = options.target_cost.and_then(|amount| model.reaching(amount));
        if settings.task.is_proof() {
            // A better solution ends a proof only if it meets the target: the rest of the cube is still to be seen.
            let better = self.value(start, None).checked_sub(1).map(Amount::from_millionths);
            let better = better.and_then(|loss| model.reaching(self.loss(loss)));
            let sought = if settings.has_target { better.min(settings.target) } else { better };
            settings.out_of_reach = Some(sought.map_or(0, |sought| sought + 1));
        }
        let starts = vec![model.completed(start.iter().copied())];
        let run = Run::new(model, settings, starts);
        engine::supervise(&run, &mut || {})?;
        let (members, standing) = run
            .board
            .solution(&run.model)
            .ok_or_else(|| Error::Failed("internal fault: the search left no set".into()))?;
        // The parts that are closed have their optima in the lifted solution, even if that is not the best.
        let lifted = run.board.lifted(&run.model).filter(|_| !self.components.is_empty());
        let members = self.best_of(&Vec::from_iter([members].into_iter().chain(lifted)));
        self.check(&members).map_err(|error| {
            Error::Failed(format!("internal fault, so no set is given: {error}"))
        })?;
        let open = run.board.kernel().filter(|_| !self.components.is_empty()).map(|kernel| {
            let parts = kernel.parts.iter().enumerate().filter(|&(at, _)| run.board.is_open(at));
            let mut open =
                Vec::from_iter(parts.map(|(_, part)| self.components[part.vertices[0] as usize]));
            open.sort_unstable();
            open.dedup();
            open
        });
        Ok(Report {
            members: Some(members),
            bound: Some(self.value_in(&run.model, standing.bound)),
            open_components: open,
            run: serde_json::to_string(&RunRecord::of(&run, standing.time_to_best)).ok(),
        })
    }

    /// The best of some solutions in each component, or in the whole if that cannot be divided. Of equal ones the
    /// first counts. A proof rests on this: a component that is closed has its optimum in the best solution.
    pub fn best_of(&self, solutions: &[Vec<u32>]) -> Vec<u32> {
        if self.components.is_empty() {
            return solutions
                .iter()
                .min_by_key(|members| self.value(members, None))
                .cloned()
                .unwrap_or_default();
        }
        let mut best = vec![(u128::MAX, 0); self.components.len()];
        for (at, members) in solutions.iter().enumerate() {
            let mut values = vec![0; best.len()];
            members.iter().for_each(|&vertex| {
                values[self.components[vertex as usize] as usize] +=
                    u128::from(self.charges[vertex as usize])
            });
            best.iter_mut().zip(values).for_each(|(best, value)| *best = (value, at).min(*best));
        }
        let best = &best;
        let kept = solutions.iter().enumerate().flat_map(|(at, members)| {
            members
                .iter()
                .copied()
                .filter(move |&vertex| best[self.components[vertex as usize] as usize].1 == at)
        });
        let mut members = Vec::from_iter(kept);
        members.sort_unstable();
        members
    }

    /// The best of some solutions, group by group of the vertices in which they differ.
    ///
    /// # Errors
    /// [`Error::Failed`] if a thread cannot be started.
    pub fn merged(&self, solutions: Vec<Vec<u32>>) -> Result<Vec<u32>, Error> {
        let options = SolveOptions {
            time_limit: Some(std::time::Duration::ZERO),
            threads: Some(1),
            ..SolveOptions::default()
        };
        let run = Run::new(self.model.clone(), options.settings(Task::Solve)?, solutions);
        threads::pool(1)?.install(|| engine::merge(&run));
        let (members, _) = run
            .board
            .solution(&run.model)
            .ok_or_else(|| Error::Invalid("there is nothing to merge".into()))?;
        let members = self.best_of(&[&[members], &run.initial[..]].concat());
        self.check(&members).map(|()| members)
    }
}
