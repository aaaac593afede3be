//! Bounds that come from other runs than a solution's own.

use super::Solution;
use crate::engine::StopReason;
use crate::model::Model;
use crate::question::amount::Amount;
use crate::question::{Graph, Objective, check};
use crate::support::error::Error;

/// What an earlier run on the same question says that it proved.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Bounds {
    pub size: usize,
    pub cost: Amount,
    pub covered: Option<Amount>,
    pub reach: Option<Amount>,
    /// Why it has none, if they are not to be trusted.
    pub withdrawal: Option<&'static str>,
}

impl Solution {
    /// Whether its bound is an earlier run's, which this one has not proved again.
    pub fn is_bound_inherited(&self) -> bool {
        self.run.is_bound_inherited
    }

    /// Unless the graph poses another question.
    pub(crate) fn bounds_for(&self, graph: &Graph) -> Option<Bounds> {
        let (size, cost, covered) = (self.lower_bound, self.cost_bound, self.covered_bound());
        let is_own = self.graph.identity() == graph.identity();
        is_own.then_some(Bounds {
            size,
            cost,
            covered,
            reach: self.reach_bound(),
            withdrawal: None,
        })
    }

    /// Takes those that are higher. They cannot be checked, so the result says where they came from, and a
    /// better set refutes them.
    pub(crate) fn inherit(&mut self, Bounds { size, cost, covered, reach, withdrawal }: Bounds) {
        if let Some(why) = withdrawal {
            return self.warn(why.into());
        }
        if cost > self.cost || size > self.size() {
            return self.warn(format!(
                "the earlier lower bound of {cost} is false, as a set of {} exists; it is dropped",
                self.cost
            ));
        }
        self.run.is_bound_inherited |= size > self.lower_bound || cost > self.cost_bound;
        (self.lower_bound, self.cost_bound) =
            (self.lower_bound.max(size), self.cost_bound.max(cost));
        self.run.is_bound_inherited |=
            self.tighten_covered_bound(covered) | self.raise_reach_bound(reach);
    }

    /// Its value and its bound, each as a [loss](Objective::loss).
    pub(crate) fn losses(&self) -> [Amount; 2] {
        self.score()
            .values()
            .map(|value| self.graph.objective().loss(value, self.demand().unwrap_or_default()))
    }

    /// Takes other vertices that have passed the verifier, and keeps its bounds and all of its run.
    pub(super) fn replace(&mut self, other: Self) {
        let own = std::mem::replace(self, other);
        self.tighten_covered_bound(own.covered_bound());
        self.raise_reach_bound(own.reach_bound());
        (self.cost_bound, self.lower_bound) = (own.cost_bound, own.lower_bound);
        (self.count, self.states_question) = (own.count, own.states_question);
        (self.run, self.warnings, self.certificate) = (own.run, own.warnings, own.certificate);
    }

    /// Takes other vertices that are no worse, once they have passed the verifier.
    pub(crate) fn swap_for(&mut self, members: Vec<u32>) -> Result<(), Error> {
        check::check(&self.graph, &members)
            .map_err(|why| super::progress::fault(why.to_string()))?;
        let other = Self::of_members(&self.graph, members)?;
        self.replace(other);
        self.run.stop_reason =
            if self.is_optimal() { Some(StopReason::Optimal) } else { self.run.stop_reason };
        Ok(())
    }

    /// With the verified members and the bound on the loss that other machines have found.
    pub(crate) fn replaced(
        &self,
        members: Vec<u32>,
        bound: Amount,
        model: &Model,
    ) -> Result<Self, Error> {
        let mut solution = self.clone();
        solution.replace(Self::of_members(&self.graph, members)?);
        if let [loss, _] = solution.losses()
            && bound > loss
        {
            return Err(Error::Failed(format!(
                "the workers' bound of {bound} is false, as a set of {loss} exists"
            )));
        }
        match self.graph.objective() {
            objective @ Objective::Covered => {
                solution.tighten_covered_bound(self.demand().map(|all| objective.loss(bound, all)));
            }
            Objective::Reach => _ = solution.raise_reach_bound(Some(bound)),
            Objective::Size | Objective::Cost => {
                let least_size =
                    model.scaled.within(bound).map_or(0, |cost| model.scaled.least_size(cost));
                solution.lower_bound = self.lower_bound.max(least_size);
                solution.cost_bound = self.cost_bound.max(bound);
            }
        }
        Ok(solution)
    }
}
