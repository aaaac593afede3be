//! Whether two questions are the same, so that a bound for one holds for the other.
//!
//! The fingerprints are stored, so the bytes that go into them never change for a question that a release could ask.

use std::fmt;

use xxhash_rust::xxh3::Xxh3;

use super::problem::Variant;
use super::{Graph, Spec};
use crate::support::options::stated;

/// Equal just for two questions that have the same solutions at the same values, by their vertices' numbers.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Identity {
    pub graph: String,
    pub costs: Option<String>,
    pub siting: Option<String>,
    pub variant: Variant,
}

/// As a checkpoint has it.
impl fmt::Display for Identity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { graph, costs, siting, variant: Variant { problem, hops } } = self;
        let [costs, siting] = [costs, siting].map(|own| own.as_deref().unwrap_or("-"));
        write!(f, "{problem} {hops} {graph} {costs} {siting}")
    }
}

impl Graph {
    pub(crate) fn identity(&self) -> Identity {
        let (costs, siting) = (self.costs_fingerprint(), self.siting_fingerprint());
        Identity { graph: self.fingerprint(), costs, siting, variant: self.variant() }
    }

    /// A hash of each vertex's cost and role, and of the repair. `None` if there are no costs or roles.
    pub(crate) fn costs_fingerprint(&self) -> Option<String> {
        let (terms, mut hash) = (self.costs_and_roles.as_ref()?, Xxh3::new());
        for vertex in self.vertices() {
            let cost = terms.given_cost(vertex).map_or(u64::MAX, |cost| cost.millionths() as u64);
            hash.update(&cost.to_le_bytes());
            hash.update(&[terms.role(vertex).map_or(0, |role| role as u8)]);
        }
        if let Some((earlier, new_cost)) = terms.earlier.as_ref().zip(terms.new_cost()) {
            hash.update(&(new_cost.millionths() as u64).to_le_bytes());
            earlier.members.iter().for_each(|vertex| hash.update(&vertex.to_le_bytes()));
        }
        self.roots().iter().for_each(|root| hash.update(format!("root {root}").as_bytes()));
        Some(format!("xxh3:{:032x}", hash.digest128()))
    }

    /// A hash of who needs cover, who can give it and how far, and of every option of the spec that has no other place
    /// in the identity. `None` for the textbook's question.
    pub(crate) fn siting_fingerprint(&self) -> Option<String> {
        let (siting, mut hash) = ((!self.is_textbook()).then_some(&self.siting)?, Xxh3::new());
        let sides =
            |vertex| u8::from(self.is_client(vertex)) | u8::from(self.is_candidate(vertex)) << 1;
        let has = [siting.skips_unreachable, siting.one_way.is_some(), siting.within.is_some()];
        hash.update(&Vec::from_iter(self.vertices().map(sides).chain(has.map(u8::from))));
        for (tail, head) in siting.one_way.iter().flat_map(|arcs| arcs.pairs()) {
            hash.update([tail, head].map(u32::to_le_bytes).as_flattened());
        }
        if let Some((lengths, most)) = self.lengths() {
            lengths.iter().chain([&most]).for_each(|length| hash.update(&length.to_le_bytes()));
        }
        let has_aim = self.has_aim();
        self.capacities().iter().for_each(|capacity| hash.update(&capacity.to_le_bytes()));
        if self.spec.shortest_reach {
            let measured = siting.measure.as_ref().map(|measure| measure.values.clone());
            let placed = || [self.points().as_flattened(), &siting.heights, &siting.radii].concat();
            measured
                .unwrap_or_else(placed)
                .iter()
                .for_each(|number| hash.update(&number.to_le_bytes()));
            hash.update(format!("{} {:?}", self.is_on_earth, self.crs).as_bytes());
        }
        if let Some(backhaul) = self.backhaul() {
            hash.update(b"backhaul");
            for &(a, b) in &backhaul.links {
                hash.update([a, b].map(u32::to_le_bytes).as_flattened());
            }
            backhaul.costs.iter().for_each(|cost| hash.update(&cost.to_le_bytes()));
        }
        // The cover is in each client's need.
        for (key, value) in stated(&Spec { cover: None, capacity: None, ..self.aim() }) {
            let sign = if key == "share" { "%" } else { "" };
            let value = if value == "true" { String::new() } else { format!(" {value}{sign}") };
            hash.update(format!("--{key}{value}").as_bytes());
        }
        for vertex in self.vertices().filter(|&vertex| has_aim && self.is_client(vertex)) {
            hash.update(&self.need(vertex).to_le_bytes());
            hash.update(&self.demand(vertex).unwrap_or(1.into()).millionths().to_le_bytes());
        }
        Some(format!("xxh3:{:032x}", hash.digest128()))
    }
}
