//! What a prover is asked: the cheapest cover of a set system.

use std::borrow::Cow;

use crate::kernel::SetSystem;
use crate::pieces::Pieces;

/// What a set or a cover costs.
pub(crate) type Cost = u64;

/// An amount in fixed point: a cost times [`Problem::scale`]. Bounds are summed in these, exactly.
pub(crate) type Fine = i64;

/// The dearest set costs about this many fine units, unless its own cost is more.
const RESOLUTION: Cost = 1 << 20;

/// A connected system of two elements or more, with a cost for each set.
///
/// **Joins have a price.** While a choice leaves several pieces, some set joins two of them, and it
/// costs at most `dearest`. So the optimum is also the least, over all choices D, of
/// cost(D) + `dearest` (pieces(D) - 1), and [`Self::completed`] makes a cover that is no dearer.
pub(crate) struct Problem<'a> {
    pub system: Cow<'a, SetSystem>,
    pub costs: Vec<Cost>,
    /// At least 1.
    pub dearest: Cost,
    scale: Cost,
}

impl<'a> Problem<'a> {
    pub fn new(system: Cow<'a, SetSystem>, costs: Vec<Cost>) -> Self {
        let dearest = costs.iter().copied().fold(1, Cost::max);
        let scale = (RESOLUTION / dearest).max(1);
        // No price is above the dearest set's, so this keeps every sum of prices within `Fine`.
        assert!(u128::from(dearest * scale) * (system.entries() as u128) < 1 << 60);
        Self { system, costs, dearest, scale }
    }

    /// Every set costs 1.
    pub fn unweighted(system: &'a SetSystem) -> Self {
        Self::new(Cow::Borrowed(system), vec![1; system.set_count()])
    }

    pub fn cost_of(&self, sets: &[u32]) -> Cost {
        sets.iter().map(|&set| self.costs[set as usize]).sum()
    }

    #[inline]
    pub fn fine(&self, cost: Cost) -> Fine {
        (cost * self.scale) as Fine
    }

    /// The price of a join, which is also the most that an element may be priced at.
    #[inline]
    pub fn join_price(&self) -> Fine {
        self.fine(self.dearest)
    }

    /// The least cost that is not below the amount.
    pub fn rounded_up(&self, amount: Fine) -> Cost {
        (amount.max(0) as Cost).div_ceil(self.scale)
    }

    /// The chosen sets that join anything, and the cheapest others that make a cover of them.
    pub fn completed(&self, mut chosen: Vec<u32>) -> Vec<u32> {
        let elements = &self.system.elements;
        let mut pieces = Pieces::new(self.system.element_count());
        chosen.retain(|&set| pieces.join_all(&elements[set]));
        if pieces.count() > 1 {
            let mut others = Vec::from_iter(0..self.costs.len() as u32);
            others.sort_by_key(|&set| self.costs[set as usize]);
            others.retain(|&set| pieces.count() > 1 && pieces.join_all(&elements[set]));
            chosen.extend(others);
        }
        chosen
    }
}
