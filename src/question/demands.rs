//! How much each client counts, and how often it must be covered.

use super::Graph;
use super::amount::Amount;
use crate::support::error::{Error, Fault, invalid, quoted, refuse};
use crate::support::limits;

/// Stands in the demands or the capacities for a vertex that has none.
pub(super) const NO_AMOUNT: u64 = u64::MAX;

impl Graph {
    /// Gives a client a demand, for a budget, a share, capacities or the mean distance. Once one has a demand, every client needs one.
    ///
    /// # Errors
    /// [`Error::Invalid`] if there is no such vertex, or the demand is above 10^12.
    pub fn set_demand(&mut self, label: &str, demand: Amount) -> Result<(), Error> {
        self.vertex(label).and_then(|vertex| self.weigh(vertex, demand)).map_err(Fault::invalid)
    }

    pub(crate) fn weigh(&mut self, vertex: u32, demand: Amount) -> Result<(), Fault> {
        if demand > Amount::from(limits::COST) {
            return refuse!("the demand {demand} is above the limit of {}", limits::COST);
        }
        let (count, demands) = (self.vertex_count(), &mut self.siting_mut().demands);
        demands.resize(count, NO_AMOUNT);
        demands[vertex as usize] = demand.millionths() as u64;
        Ok(())
    }

    pub(crate) fn has_demands(&self) -> bool {
        !self.siting.demands.is_empty()
    }

    /// That which was given, if any.
    pub(crate) fn demand(&self, vertex: u32) -> Option<Amount> {
        let given = self.siting.demands.get(vertex as usize).filter(|&&demand| demand != NO_AMOUNT);
        given.map(|&demand| Amount::from_millionths(demand.into()))
    }

    /// Of each vertex, in millionths. One that is no client has none.
    pub(crate) fn demands(&self) -> Result<Vec<u64>, Error> {
        let demand = |vertex: u32| match self.demand(vertex) {
            _ if !self.is_client(vertex) => Ok(0),
            Some(demand) => Ok(demand.millionths() as u64),
            None if !self.has_demands() => Ok(Amount::from(1).millionths() as u64),
            None => invalid!(
                "the client {} has no demand; give it one, which may be 0",
                quoted(&self.labels.get(vertex))
            ),
        };
        self.vertices().map(demand).collect()
    }

    /// How many chosen vertices must cover this one.
    pub(crate) fn need(&self, vertex: u32) -> u32 {
        let own = self.siting.needs.get(vertex as usize).copied().unwrap_or(1);
        u32::from(self.is_client(vertex)) * own.max(self.spec.cover.unwrap_or(1))
    }

    /// Whether some client may need more than one.
    pub(crate) fn has_backup(&self) -> bool {
        self.spec.survive
            || self.spec.cover > Some(1)
            || self.siting.needs.iter().any(|&need| need > 1)
    }

    pub(crate) fn has_one_hop(&self) -> bool {
        self.variant().hops == 1 && self.siting.within.is_none()
    }
}

/// For the sum of the demands, in a unit of so many millionths.
pub(crate) fn check_digits(sum: u128, unit: u64) -> Result<(), Error> {
    let step = Amount::from_millionths(unit.into());
    match sum < limits::DEMAND_UNITS {
        true => Ok(()),
        false => {
            invalid!("demands in steps of {step} have too many digits for their sum; round them")
        }
    }
}
