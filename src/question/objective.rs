//! What makes one solution better than another.

use super::Graph;
use super::amount::Amount;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Objective {
    Size,
    /// Wherever there are costs or roles.
    Cost,
    /// The most demand within a budget.
    Covered,
    /// The shortest reach within a budget.
    Reach,
}

impl Objective {
    pub fn new(seeks_reach: bool, has_budget: bool, has_costs_or_roles: bool) -> Self {
        match (has_budget, has_costs_or_roles) {
            _ if seeks_reach => Self::Reach,
            (true, _) => Self::Covered,
            (_, true) => Self::Cost,
            _ => Self::Size,
        }
    }

    /// That of its key in files, and of its column in tables.
    pub fn name(self) -> &'static str {
        match self {
            Self::Size => "size",
            Self::Cost => "cost",
            Self::Covered => "covered",
            Self::Reach => "reach",
        }
    }

    /// A value in millionths, such that the better of two is the lesser. A bound has a rank that no value is below.
    pub fn rank(self, value: Amount) -> i128 {
        match self {
            Self::Size | Self::Cost | Self::Reach => value.millionths() as i128,
            Self::Covered => -(value.millionths() as i128),
        }
    }

    pub fn is_better(self, one: Amount, other: Amount) -> bool {
        self.rank(one) < self.rank(other)
    }

    /// The least improvement on a value, if there can be any.
    pub fn just_better(self, value: Amount) -> Option<Amount> {
        let better = Amount::from_millionths((self.rank(value) - 1).unsigned_abs());
        self.is_better(better, value).then_some(better)
    }

    /// From a value to a loss, which is least at the optimum, and back. `demand` is that of all clients.
    pub fn loss(self, value: Amount, demand: Amount) -> Amount {
        match self {
            Self::Size | Self::Cost | Self::Reach => value,
            Self::Covered => {
                Amount::from_millionths(demand.millionths().saturating_sub(value.millionths()))
            }
        }
    }
}

impl Graph {
    pub(crate) fn objective(&self) -> Objective {
        Objective::new(
            self.spec.shortest_reach,
            self.spec.budget.is_some(),
            self.costs_and_roles.is_some(),
        )
    }
}
