//! How much demand each candidate can serve.

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};
use serde_json::value::RawValue;

use super::Graph;
use super::amount::{Amount, greatest_common_divisor};
use super::demands::{NO_AMOUNT, check_digits};
use crate::support::error::{Error, Fault, invalid, quoted, refuse};
use crate::support::limits;

/// What `--capacity` says. In files it is a number, or `"own"`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Capacity {
    Common(Amount),
    /// Each candidate has its own, as from a column.
    Own,
}

impl Capacity {
    /// Whatever is no number names a column.
    pub fn parse(text: &str) -> Result<Self, String> {
        let is_number =
            text.trim().chars().all(|c| c.is_ascii_digit() || ".,+-\u{2212}".contains(c));
        match Amount::parse(text) {
            _ if is_number && text.contains(',') => {
                Err("write it with no comma, which may set off thousands or decimals".into())
            }
            Ok(amount) if amount > Amount::from(limits::COST) => {
                Err(format!("it must be at most {}", limits::COST))
            }
            Ok(amount) => Ok(Self::Common(amount)),
            Err(why) if is_number || text.trim().parse::<f64>().is_ok() => Err(format!("it {why}")),
            Err(_) => Ok(Self::Own),
        }
    }
}

impl Serialize for Capacity {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Common(amount) => amount.serialize(serializer),
            Self::Own => serializer.serialize_str("own"),
        }
    }
}

impl<'de> Deserialize<'de> for Capacity {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::parse(Box::<RawValue>::deserialize(deserializer)?.get()).map_err(de::Error::custom)
    }
}

/// Capacities. A set is then valid only if all demand can be shared out among its vertices, with none over its
/// capacity. A chosen client serves itself for nothing, except in the total problem.
///
/// ```
/// use fpls_par::{Amount, Graph, SolveOptions};
///
/// let mut links = Graph::from_edges([("mast", "a"), ("mast", "b"), ("mast", "c"), ("pole", "c")])?;
/// links.set_candidates(&["mast", "pole"])?;
/// links.set_common_capacity(Amount::from(2))?;
/// let plan = fpls_par::exact(&links, &SolveOptions::default())?;
/// assert_eq!(plan.loads(), [("mast".into(), Amount::from(2)), ("pole".into(), Amount::from(1))]);
/// # Ok::<(), fpls_par::Error>(())
/// ```
impl Graph {
    /// Gives every candidate this capacity, in place of any of their own.
    ///
    /// # Errors
    /// [`Error::Invalid`] if it is above 10^12.
    pub fn set_common_capacity(&mut self, capacity: Amount) -> Result<(), Error> {
        within_limit(capacity).map_err(Fault::invalid)?;
        self.spec.capacity = Some(Capacity::Common(capacity));
        Ok(())
    }

    /// Gives a candidate its own capacity. Once one has that, every candidate that is not forbidden needs one.
    ///
    /// # Errors
    /// [`Error::Invalid`] if there is no such vertex, or the capacity is above 10^12.
    pub fn set_capacity(&mut self, label: &str, capacity: Amount) -> Result<(), Error> {
        self.vertex(label).and_then(|vertex| self.equip(vertex, capacity)).map_err(Fault::invalid)
    }

    pub(crate) fn equip(&mut self, vertex: u32, capacity: Amount) -> Result<(), Fault> {
        let (capacity, count) = (within_limit(capacity)?, self.vertex_count());
        let capacities = &mut self.siting_mut().capacities;
        capacities.resize(count, NO_AMOUNT);
        capacities[vertex as usize] = capacity;
        self.spec.capacity = Some(Capacity::Own);
        Ok(())
    }

    pub(crate) fn has_capacities(&self) -> bool {
        self.spec.capacity.is_some()
    }

    /// Its question with no capacities, and so with no demands. It must ask for all clients.
    pub(crate) fn without_capacities(&self) -> Self {
        let mut looser = self.clone();
        let siting = std::sync::Arc::make_mut(&mut looser.siting);
        (siting.capacities, siting.demands, looser.spec.capacity) = (Vec::new(), Vec::new(), None);
        looser
    }

    pub(crate) fn has_own_capacities(&self) -> bool {
        !self.siting.capacities.is_empty()
    }

    pub(crate) fn own_capacity(&self, vertex: u32) -> Option<Amount> {
        let given = self.siting.capacities.get(vertex as usize).filter(|&&own| own != NO_AMOUNT);
        given.map(|&capacity| Amount::from_millionths(capacity.into()))
    }

    pub(crate) fn capacity(&self, vertex: u32) -> Option<Amount> {
        match self.spec.capacity.filter(|_| self.is_candidate(vertex))? {
            Capacity::Common(capacity) => Some(capacity),
            Capacity::Own => self.own_capacity(vertex),
        }
    }

    /// Of each vertex, in millionths. Empty if there are none.
    pub(crate) fn capacities(&self) -> Vec<u64> {
        let capacity = |vertex| self.capacity(vertex).unwrap_or_default().millionths() as u64;
        self.vertices().filter(|_| self.has_capacities()).map(capacity).collect()
    }

    pub(super) fn check_has_capacities(&self) -> Result<(), Error> {
        let lacks = |&vertex: &u32| self.is_allowed(vertex) && self.capacity(vertex).is_none();
        match self.vertices().filter(|_| self.has_capacities()).find(lacks) {
            Some(_) if !self.has_own_capacities() => {
                invalid!(
                    "each candidate is to have its own capacity, and none has; name their column with --capacity"
                )
            }
            Some(vertex) => {
                invalid!(
                    "vertex {} has no capacity; give it one, or forbid it",
                    quoted(&self.labels.get(vertex))
                )
            }
            None if self.has_capacities() => self.in_common_unit().map(drop),
            None => Ok(()),
        }
    }

    /// The demands and the capacities in the largest unit that keeps them whole, and its millionths. No capacity is
    /// above all demand.
    pub(crate) fn in_common_unit(&self) -> Result<(Vec<u64>, Vec<u64>, u64), Error> {
        let (demands, capacities) = (self.demands()?, self.capacities());
        let total = demands.iter().fold(0, |sum: u64, &demand| sum.saturating_add(demand));
        let binding = capacities.iter().filter(|&&capacity| capacity < total);
        let unit = demands.iter().chain(binding).copied().fold(0, greatest_common_divisor).max(1);
        // Each client counts once for each head that it needs, and a search may give it the mean demand on top.
        let most = self.needs().into_iter().max().unwrap_or(1);
        let sum: u128 = demands.iter().map(|&demand| u128::from(demand / unit) + 1).sum();
        check_digits(2 * sum * u128::from(most), unit)?;
        let in_units =
            |amounts: Vec<u64>| amounts.into_iter().map(|own| own.min(total) / unit).collect();
        Ok((in_units(demands), in_units(capacities), unit))
    }
}

/// In millionths.
fn within_limit(capacity: Amount) -> Result<u64, Fault> {
    match capacity <= Amount::from(limits::COST) {
        true => Ok(capacity.millionths() as u64),
        false => refuse!("the capacity {capacity} is above the limit of {}", limits::COST),
    }
}
