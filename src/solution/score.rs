//! How good a solution is, or how a run stands.

use std::time::Duration;

use super::{Progress, Solution};
use crate::question::Objective;
use crate::question::amount::{Amount, gap_percent};

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Score {
    pub size: usize,
    pub lower_bound: usize,
    /// The cost and its bound, if the graph has costs or roles.
    pub costs: Option<[Amount; 2]>,
    /// Under a budget, the covered demand and its bound.
    pub covered: Option<[Amount; 2]>,
    /// If it is sought, the reach and its bound.
    pub reach: Option<[Amount; 2]>,
}

impl Solution {
    pub(crate) fn score(&self) -> Score {
        let covered = self.coverage.filter(|_| self.graph.objective() == Objective::Covered);
        Score {
            size: self.size(),
            lower_bound: self.lower_bound,
            costs: self.graph.costs_and_roles.as_ref().map(|_| [self.cost, self.cost_bound]),
            covered: covered.map(|own| [own.covered, own.covered_bound]),
            reach: self.reach().zip(self.reach_bound()).map(Into::into),
        }
    }
}

impl Progress<'_> {
    pub(crate) fn score(&self) -> Score {
        Score {
            size: self.size(),
            lower_bound: self.lower_bound(),
            costs: self.graph.costs_and_roles.as_ref().map(|_| [self.cost(), self.cost_bound()]),
            covered: self.covered().zip(self.covered_bound()).map(Into::into),
            reach: self.reach().zip(self.reach_bound()).map(Into::into),
        }
    }
}

impl Score {
    /// The value of the [`Objective`], and its bound.
    pub fn values(self) -> [Amount; 2] {
        self.reach
            .or(self.covered)
            .or(self.costs)
            .unwrap_or([self.size, self.lower_bound].map(|size| Amount::from(size as u64)))
    }

    pub fn after(self, time: Duration) -> String {
        let [value, bound] = self.values();
        let figures = match (self.covered, self.costs) {
            (_, Some([cost, _])) if self.reach.is_some() => {
                format!("cost {cost}, reach {value}, bound")
            }
            (_, None) if self.reach.is_some() => format!("reach {value}, bound"),
            (Some(_), Some([cost, _])) => format!("cost {cost}, covers {value}, bound"),
            (Some(_), None) => format!("covers {value}, bound"),
            (None, Some(_)) => format!("cost {value}, cost bound"),
            (None, None) => "lower bound".into(),
        };
        let (size, gap, seconds) = (self.size, gap_percent(value, bound), time.as_secs_f64());
        format!("size {size}, {figures} {bound}, gap {gap:.2}%, {seconds:.2} s")
    }
}
