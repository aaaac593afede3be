//! What a prover is asked: the cheapest cover of a set system.

use std::borrow::Cow;

pub(crate) use crate::model::Cost;
use crate::model::SetSystem;

/// An amount in fixed point: a cost times [`Instance::scale`]. Bounds are summed in these, exactly.
pub(crate) type Fine = i64;

/// The median set costs about this many fine units, unless its own cost is more.
const RESOLUTION: Cost = 1 << 20;

/// A connected system of two elements or more, with a cost for each set that goes before the
/// system's own.
///
/// **Merges have a multiplier.** While a choice leaves several components, some set merges two of
/// them, and it costs at most `max_cost`. So the optimum is also the least, over all choices D, of
/// cost(D) + `max_cost` (components(D) - 1), and [`Self::completed`] makes a cover that is no more
/// expensive. That is not so in a system with links.
pub(crate) struct Instance<'a> {
    pub system: Cow<'a, SetSystem>,
    pub costs: Vec<Cost>,
    /// At least 1.
    pub max_cost: Cost,
    scale: Cost,
}

impl<'a> Instance<'a> {
    pub fn new(system: Cow<'a, SetSystem>, costs: Vec<Cost>) -> Self {
        let max_cost = costs.iter().copied().fold(1, Cost::max);
        let median = *costs.clone().select_nth_unstable(costs.len() / 2).1;
        // No multiplier is above the most expensive set's, so this keeps every sum of multipliers
        // within `Fine`.
        let room = (1 << 60) / max_cost / system.entries().max(1) as Cost;
        assert!(room > 0, "`ScaledCosts` refuses costs with so many digits");
        let scale = (RESOLUTION / median.max(1)).clamp(1, room);
        Self { system, costs, max_cost, scale }
    }

    /// At the system's own costs.
    pub fn of(system: &'a SetSystem) -> Self {
        Self::new(Cow::Borrowed(system), system.costs().collect())
    }

    pub fn cost_of(&self, sets: &[u32]) -> Cost {
        sets.iter().map(|&set| self.costs[set as usize]).sum()
    }

    #[inline]
    pub fn fine(&self, cost: Cost) -> Fine {
        (cost * self.scale) as Fine
    }

    /// The merge penalty, which is also the most that an element may have as its multiplier.
    #[inline]
    pub fn merge_penalty(&self) -> Fine {
        self.fine(self.max_cost)
    }

    /// The least cost that is not below the amount.
    pub fn rounded_up(&self, amount: Fine) -> Cost {
        (amount.max(0) as Cost).div_ceil(self.scale)
    }

    /// See [`SetSystem::value_of`].
    pub fn value_of(&self, cover: &[u32]) -> Cost {
        if self.system.demands().is_empty() {
            self.cost_of(cover) + self.system.link_cost_of(cover)
        } else {
            self.system.value_of(cover)
        }
    }

    /// The chosen sets that merge anything, and the cheapest others that make a cover of them.
    pub fn completed(&self, chosen: Vec<u32>) -> Vec<u32> {
        self.system.completed_at(chosen, |set| self.costs[set as usize])
    }
}
