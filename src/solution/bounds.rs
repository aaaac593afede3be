//! Bounds that come from other runs than a solution's own.

use super::{Solution, withdrawn};
use crate::graph::Graph;
use crate::graph::amount::Amount;
use crate::model::Model;
use crate::support::error::Error;

/// What an earlier run on the same question says that it proved.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Bounds {
    pub size: usize,
    pub cost: Amount,
    pub covered: Option<Amount>,
    /// Whether it had some that are [`withdrawn`], and so has none.
    pub is_withdrawn: bool,
}

impl Solution {
    /// Whether its bound is an earlier run's, which this one has not proved again.
    pub fn is_bound_inherited(&self) -> bool {
        self.run.is_bound_inherited
    }

    /// Unless the graph poses another question.
    pub(crate) fn bounds_for(&self, graph: &Graph) -> Option<Bounds> {
        let question = |of: &Graph| {
            (of.variant, of.fingerprint(), of.costs_fingerprint(), of.siting_fingerprint())
        };
        let bounds = Bounds {
            size: self.lower_bound,
            cost: self.cost_bound,
            covered: self.covered_bound(),
            is_withdrawn: false,
        };
        (question(&self.graph) == question(graph)).then_some(bounds)
    }

    /// Takes those that are higher. They cannot be checked, so the result says where they came from, and a
    /// better set refutes them.
    pub(crate) fn inherit(&mut self, Bounds { size, cost, covered, is_withdrawn }: Bounds) {
        if is_withdrawn {
            return self.warn(withdrawn::WARNING.into());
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
        self.run.is_bound_inherited |= self.tighten_covered_bound(covered);
    }

    /// No solution has a lower [`Self::rank`].
    pub(crate) fn rank_bound(&self) -> Amount {
        match self.coverage.filter(|_| self.graph.siting.aim.budget.is_some()) {
            Some(coverage) => {
                Amount::from_millionths(coverage.demand.millionths() - coverage.bound.millionths())
            }
            None => self.cost_bound,
        }
    }

    /// With the verified members and the bound on the rank that other machines have found.
    pub(crate) fn replaced(
        &self,
        members: Vec<u32>,
        bound: Amount,
        model: &Model,
    ) -> Result<Self, Error> {
        let Self { lower_bound, cost_bound, is_beyond_format_3, .. } = *self;
        let (run, warnings) = (self.run.clone(), self.warnings.clone());
        let mut solution = Self {
            lower_bound,
            cost_bound,
            is_beyond_format_3,
            run,
            warnings,
            ..Self::of_members(&self.graph, members)?
        };
        if bound > solution.rank() {
            return Err(Error::Failed(format!(
                "the workers' bound of {bound} is false, as a set of {} exists",
                solution.rank()
            )));
        }
        solution.tighten_covered_bound(self.covered_bound());
        match solution.demand().filter(|_| self.graph.siting.aim.budget.is_some()) {
            Some(demand) => {
                _ = solution.tighten_covered_bound(Some(Amount::from_millionths(
                    demand.millionths() - bound.millionths(),
                )))
            }
            None => {
                let least_size =
                    model.scaled.within(bound).map_or(0, |cost| model.scaled.least_size(cost));
                (solution.lower_bound, solution.cost_bound) =
                    (lower_bound.max(least_size), cost_bound.max(bound));
            }
        }
        Ok(solution)
    }
}
