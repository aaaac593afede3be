//! The costs as the methods see them: small whole numbers.

use super::Role;
use crate::question::amount::{Amount, greatest_common_divisor};
use crate::support::error::{Error, invalid};
use crate::support::limits;

/// What a set or a cover costs, in the units of a [`ScaledCosts`].
pub(crate) type Cost = u64;

/// A solution's amount is `base`, and `unit` times the sum of its costs. The unit is the largest that
/// keeps all costs whole, so equal amounts become costs of 1, and a bound is rounded up as far as
/// it can be.
#[derive(Debug)]
pub(crate) struct ScaledCosts {
    /// 0 for a required or a forbidden vertex.
    pub costs: Vec<Cost>,
    /// The most that a set costs, with a link to it. At least 1.
    pub max_cost: Cost,
    pub(super) required_count: usize,
    has_links: bool,
    /// In millionths.
    base: u128,
    unit: u128,
}

impl ScaledCosts {
    /// `costs` are in millionths, and `entries` is the sum of the sets' sizes. The unit keeps the costs of `links` whole too.
    pub(super) fn new(
        mut costs: Vec<u64>,
        links: &[u64],
        roles: &[Option<Role>],
        entries: usize,
    ) -> Result<Self, Error> {
        let (mut base, mut required_count) = (0, 0);
        for (role, cost) in roles.iter().zip(&mut costs) {
            match role {
                Some(Role::Required) => {
                    base += u128::from(std::mem::take(cost));
                    required_count += 1;
                }
                Some(Role::Forbidden) => *cost = 0,
                None => {}
            }
        }
        let unit = costs.iter().chain(links).copied().fold(0, greatest_common_divisor).max(1);
        costs.iter_mut().for_each(|cost| *cost = if *cost == unit { 1 } else { *cost / unit });
        let max_link = links.iter().max().map_or(0, |cost| cost / unit);
        let max_cost = (costs.iter().copied().fold(0, Cost::max) + max_link).max(1);
        let scaled = Self {
            costs,
            max_cost,
            required_count,
            has_links: max_link > 0,
            base,
            unit: unit.into(),
        };
        scaled.check_range(entries).map(|()| scaled)
    }

    /// In the same unit, under roles that include the present ones.
    pub(super) fn with_roles(&self, roles: &[Option<Role>]) -> Self {
        let required =
            self.costs.iter().zip(roles).filter(|&(_, &role)| role == Some(Role::Required));
        let paid: u128 = required.clone().map(|(&cost, _)| u128::from(cost)).sum();
        let costs = Vec::from_iter(
            self.costs.iter().zip(roles).map(|(&cost, role)| if role.is_none() { cost } else { 0 }),
        );
        let max_cost = costs.iter().copied().fold(1, Cost::max);
        Self {
            costs,
            max_cost,
            required_count: required.count(),
            base: self.base + self.unit * paid,
            ..*self
        }
    }

    fn check_range(&self, entries: usize) -> Result<(), Error> {
        if u128::from(self.max_cost) * (entries as u128) < limits::COST_TIMES_ENTRIES {
            return Ok(());
        }
        let [step, max_cost] = [1, self.max_cost].map(|cost| self.difference(cost));
        invalid!(
            "costs of up to {max_cost} in steps of {step} have too many digits for a graph of this \
             size; round them, or forbid the most expensive vertices"
        )
    }

    /// In millionths.
    pub(super) fn unit(&self) -> u64 {
        self.unit as u64
    }

    pub fn cost_of(&self, vertices: &[u32]) -> Cost {
        vertices.iter().map(|&vertex| self.costs[vertex as usize]).sum()
    }

    /// The amount of a solution that has the required vertices.
    pub fn amount(&self, cost: Cost) -> Amount {
        Amount::from_millionths(self.base + self.unit * u128::from(cost))
    }

    /// The highest cost whose amount is no more than this.
    pub fn within(&self, amount: Amount) -> Option<Cost> {
        let units = amount.millionths().checked_sub(self.base)? / self.unit;
        Some(units.min(u128::from(Cost::MAX - 1)) as Cost)
    }

    /// No solution that costs this much has fewer vertices.
    pub fn least_size(&self, cost: Cost) -> usize {
        // The links to the required vertices are part of the cost.
        let paying = cost.div_ceil(self.max_cost) as usize;
        if self.has_links { self.required_count.max(paying) } else { self.required_count + paying }
    }

    /// The amount by which two solutions differ whose costs differ by this much.
    pub fn difference(&self, cost: Cost) -> Amount {
        Amount::from_millionths(self.unit * u128::from(cost))
    }
}

/// Under a budget, a solution covers the reachable demand, less `unit` times its value.
#[derive(Debug, Default)]
pub(crate) struct ScaledDemands {
    /// In millionths.
    pub(super) reachable: u128,
    pub(super) unit: u128,
}

impl ScaledDemands {
    pub fn covered(&self, value: Cost) -> Amount {
        Amount::from_millionths(self.reachable.saturating_sub(self.unit * u128::from(value)))
    }

    /// The highest value of a solution that covers this much.
    pub fn covering(&self, amount: Amount) -> Option<Cost> {
        let units = self.reachable.checked_sub(amount.millionths())? / self.unit;
        Some(units.min(u128::from(Cost::MAX - 1)) as Cost)
    }

    pub fn difference(&self, value: Cost) -> Amount {
        Amount::from_millionths(self.unit * u128::from(value))
    }
}
