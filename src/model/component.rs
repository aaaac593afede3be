//! A component of a model as a system of its own, with no reduction.

use super::{Kind, Model, Part, SetSystem};
use crate::support::lists::{Lists, pick};

impl Model {
    /// Its covers are exactly those of the component, whose sets ascend. It is built as a certificate's
    /// checker builds it: a set that must be chosen alone holds one more element.
    pub fn component(&self, members: &[u32]) -> Part {
        let among = |is_kept: fn(&Self, u32) -> bool| {
            Vec::from_iter(members.iter().copied().filter(|&set| is_kept(self, set)))
        };
        let (vertices, needed) = (among(Self::is_allowed), among(Self::is_needed));
        let place = |among: &[u32], vertex: u32| {
            among.binary_search(&vertex).ok().map(|place| place as u32)
        };
        let (mut elements, mut own_elements) = (Lists::new(), needed.len() as u32..);
        for &vertex in &vertices {
            let needs_neighbour = self.is_dominated_by_links && self.size(vertex) < members.len();
            let held = self.elements(vertex).filter(|&other| other != vertex || !needs_neighbour);
            let is_forced =
                self.is_required(vertex) || self.kind.connects_elements() && members.len() == 1;
            let own = is_forced.then(|| own_elements.next()).flatten();
            elements.push(held.filter_map(|other| place(&needed, other)).chain(own));
        }
        elements.sort_and_dedup();
        let between = |pairs: &Lists| {
            let mut own = Lists::new();
            vertices.iter().for_each(|&vertex| {
                own.push(pairs[vertex].iter().filter_map(|&other| place(&vertices, other)))
            });
            own
        };
        let count = own_elements.start as usize;
        let system = match self.kind {
            Kind::Cover | Kind::Spanning => SetSystem::new(self.kind, elements, count),
            Kind::Linked => SetSystem::linked(elements, count, between(self.links())),
            Kind::Exclusive => {
                let fallback = (0..)
                    .zip(&vertices)
                    .filter(|(_, vertex)| self.fallback.binary_search(vertex).is_ok());
                SetSystem::exclusive(
                    elements,
                    count,
                    between(&self.adjacent),
                    fallback.map(|(set, _)| set).collect(),
                )
            }
            Kind::Backup
            | Kind::Share
            | Kind::Budget
            | Kind::Capacity
            | Kind::ServedShare
            | Kind::ServedBudget
            | Kind::Backhaul
            | Kind::Tree => {
                unreachable!("these are compiled into parts")
            }
        };
        Part {
            system: system.with_costs(pick(&self.scaled.costs, &vertices).into_iter()),
            vertices,
        }
    }
}
