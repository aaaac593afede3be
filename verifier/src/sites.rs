//! Costs and roles, checked directly.

use std::collections::HashSet;

use crate::backhaul::Backhaul;
use crate::reach::Reach;

/// What a plan says of its vertices. Costs are whole numbers of any one unit.
#[derive(Clone, Debug, Default)]
pub struct Sites {
    /// What each vertex costs.
    pub costs: Vec<u64>,
    /// The vertices that a set must have.
    pub required: Vec<u32>,
    /// The vertices that it must not have, and those that are no candidates.
    pub forbidden: Vec<u32>,
    /// The vertices that are spared `new_cost`.
    pub earlier: Vec<u32>,
    /// What every other vertex costs on top of its own.
    pub new_cost: u64,
    /// The vertices that need no cover.
    pub exempt: Vec<u32>,
    /// Whether the same goes for those that no allowed vertex covers.
    pub skips_unreachable: bool,
    /// How far a member covers.
    pub reach: Reach,
    /// How many members must cover each client. Empty if that is 1.
    pub needs: Vec<u32>,
    /// Whether the rest of a set must be valid for the rest of the graph, whichever one vertex fails.
    pub survives: bool,
    /// With a limit, a set need not cover every client.
    pub limit: Option<Limit>,
    /// Under a limit or with capacities, that of each vertex.
    pub demands: Vec<u64>,
    /// How much demand each vertex can serve. Empty if there is no end to that.
    pub capacities: Vec<u64>,
    /// What connects the members of a backbone, in place of the edges between them.
    pub backhaul: Option<Backhaul>,
}

/// What a set that may miss some clients must keep to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    /// It costs at most this much, and a better one covers more demand.
    Budget(u128),
    /// It covers at least so many hundred-millionths of the demand.
    Share(u128),
}

/// A role that a set does not respect.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Breach {
    /// This vertex is missing.
    Required(u32),
    /// This vertex is there.
    Forbidden(u32),
}

impl Sites {
    /// Checks that the set has every required vertex and no forbidden one.
    pub fn check_roles(&self, set: &[u32]) -> Result<(), Breach> {
        let members = HashSet::<_>::from_iter(set);
        let missing = self.required.iter().find(|vertex| !members.contains(vertex));
        let intruder = self.forbidden.iter().find(|vertex| members.contains(vertex));
        let breach = missing.copied().map(Breach::Required);
        breach.or(intruder.copied().map(Breach::Forbidden)).map_or(Ok(()), Err)
    }

    /// The exact cost of a set of distinct vertices, with that of its backhaul.
    pub fn cost_of(&self, set: &[u32]) -> u128 {
        let links = self.backhaul.as_ref().map_or(0, |own| own.cost_of(self.costs.len(), set));
        self.charge_of(set) + links
    }

    /// That of the vertices alone.
    pub(crate) fn charge_of(&self, set: &[u32]) -> u128 {
        let charges = self.charges();
        set.iter().map(|&vertex| u128::from(charges[vertex as usize])).sum()
    }

    /// Whether it asks for more than one member for each client.
    pub fn has_backup(&self) -> bool {
        self.survives || !self.needs.is_empty()
    }

    /// The demand of all vertices.
    pub fn demand(&self) -> u128 {
        self.demands.iter().copied().map(u128::from).sum()
    }

    /// The largest unit in which all demands and capacities are whole. One that is above all demand is no limit.
    pub(crate) fn demand_unit(&self) -> u64 {
        let total = self.demand();
        let binding = self.capacities.iter().filter(|&&capacity| u128::from(capacity) < total);
        self.demands.iter().chain(binding).copied().fold(0, common_divisor).max(1)
    }

    /// The least demand that a valid set covers.
    pub fn least_covered(&self) -> u128 {
        match self.limit {
            Some(Limit::Share(share)) => (self.demand() * share).div_ceil(100_000_000),
            Some(Limit::Budget(_)) | None => 0,
        }
    }

    /// What it costs to choose each vertex.
    pub(crate) fn charges(&self) -> Vec<u64> {
        let mut charges = Vec::from_iter(self.costs.iter().map(|cost| cost + self.new_cost));
        self.earlier.iter().for_each(|&old| charges[old as usize] = self.costs[old as usize]);
        charges
    }

    /// What is still to pay for each vertex once the roles are settled, in the largest unit that
    /// keeps that and the cost of each link whole, and the unit.
    pub(crate) fn in_units(&self) -> (Vec<u64>, u64) {
        let open = |(charge, fixed): (u64, Option<bool>)| if fixed.is_none() { charge } else { 0 };
        let charges = Vec::from_iter(self.charges().into_iter().zip(self.fixed()).map(open));
        let links = self.backhaul.iter().flat_map(|backhaul| &backhaul.costs);
        let unit = charges.iter().chain(links).copied().fold(0, common_divisor).max(1);
        (charges.iter().map(|charge| charge / unit).collect(), unit)
    }

    /// For each vertex, whether its role chooses it, if it has a role.
    pub(crate) fn fixed(&self) -> Vec<Option<bool>> {
        let mut fixed = vec![None; self.costs.len()];
        self.required.iter().for_each(|&vertex| fixed[vertex as usize] = Some(true));
        self.forbidden.iter().for_each(|&vertex| fixed[vertex as usize] = Some(false));
        fixed
    }
}

pub(crate) fn common_divisor(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { common_divisor(b, a % b) }
}
