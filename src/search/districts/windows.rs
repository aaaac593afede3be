//! Districts for links, backup and limits: *windows* of consecutive sets, which lie together.
//!
//! An element belongs to the window of its first set. A set is *free* if all its elements belong to its
//! own window, and it is linked to no set of an earlier one. All other sets stay as they are. So no two
//! windows bear on one element or one link, and each gets its part of what a limit leaves over.

use std::sync::Arc;

use rand::Rng as _;

use super::territories;
use crate::model::{Cost, Kind, Limit, Need, Part, SetSystem};
use crate::support::Rng;
use crate::support::lists::{Lists, membership};

pub(super) struct Windows<'a> {
    system: &'a SetSystem,
    /// The free sets of each, ascending.
    pub sets: Lists,
    /// The chosen sets that are not free.
    pub fixed: Vec<u32>,
    is_chosen: Vec<bool>,
    /// How much more often the fixed sets hold each element than it needs.
    surpluses: Vec<i32>,
    /// What the limit leaves over.
    spare: Cost,
}

impl<'a> Windows<'a> {
    pub fn new(system: &'a SetSystem, cover: &[u32], count: usize, rng: &mut Rng) -> Self {
        let (sets, count) = (system.set_count() as u32, count as u32);
        // The last window goes on at the first set, so that all are as large wherever the borders fall.
        let (size, offset) = (sets.div_ceil(count), rng.random_range(0..sets));
        let window = |set: u32| (set + offset) % sets / size;
        let of_elements = Vec::from_iter(system.sets.iter().map(|sets| window(sets[0])));
        let links = system.links().or(system.network().map(|network| &network.links));
        let is_free = |&set: &u32| {
            let (own, links) = (window(set), links.map_or(&[][..], |links| &links[set]));
            system.elements[set].iter().all(|&element| of_elements[element as usize] == own)
                && links.iter().all(|&other| other >= sets || window(other) >= own)
        };
        let free = Vec::from_iter((0..sets).filter(is_free));
        let fixed = Vec::from_iter(cover.iter().copied().filter(|set| !is_free(set)));
        let spare = match system.kind() {
            Kind::Cover | Kind::Spanning | Kind::Linked | Kind::Exclusive | Kind::Backup => 0,
            Kind::Capacity
            | Kind::ServedShare
            | Kind::ServedBudget
            | Kind::Backhaul
            | Kind::Tree => {
                unreachable!("these have no windows")
            }
            Kind::Share | Kind::Budget => {
                let [used, limit] = system.used_of_limit(cover);
                limit - used
            }
        };
        Self {
            system,
            sets: Lists::grouped(count as usize, free.iter().map(|&set| (window(set), set))),
            surpluses: system.surpluses(fixed.iter().copied()),
            fixed,
            is_chosen: membership(sets as usize, cover),
            spare,
        }
    }

    /// The window as a system of its own, and its cover. It has a free set for each chosen neighbour
    /// in a network, and lacks the sets that can do nothing. That network need not hold, but a guard
    /// that sees only it errs only by saying no.
    pub fn extract(&self, window: u32) -> (Part, Vec<u32>) {
        let system = self.system;
        let is_open = |&&element: &&u32| self.surpluses[element as usize] < 0;
        let is_of_use = |&&set: &&u32| {
            system.network().is_some()
                || system.links().is_some()
                || system.elements[set].iter().any(|element| is_open(&element))
        };
        let mut vertices = Vec::from_iter(self.sets[window].iter().filter(is_of_use).copied());
        let (mut names, mut held, mut elements) =
            (vec![None; system.element_count()], Vec::new(), Lists::new());
        for &set in &vertices {
            elements.push(system.elements[set].iter().filter(is_open).map(|&element| {
                *names[element as usize].get_or_insert_with(|| {
                    held.push(element);
                    held.len() as u32 - 1
                })
            }));
        }
        elements.sort_and_dedup();
        let (count, mut costs) =
            (vertices.len(), Vec::from_iter(vertices.iter().map(|&set| system.cost(set))));
        let network = system
            .network()
            .map(|network| Arc::new(network.around(&mut vertices, &self.is_chosen)));
        let links =
            system.links().map(|links| territories::links(links, &mut vertices, &self.is_chosen));
        // The hub stands for some set that is chosen anyway.
        vertices.extend(links.as_ref().and(self.fixed.first()));
        costs.resize(vertices.len(), 0);
        let mut own_elements = held.len() as u32..;
        (count..vertices.len())
            .for_each(|_| elements.push(links.as_ref().and_then(|_| own_elements.next())));
        let start = Vec::from_iter(
            (0..vertices.len() as u32)
                .filter(|&set| self.is_chosen[vertices[set as usize] as usize]),
        );
        let own = match system.kind() {
            Kind::Linked => {
                let links = links.expect("a linked system has links");
                SetSystem::linked(elements, own_elements.start as usize, links)
                    .with_costs(costs.into_iter())
            }
            Kind::Exclusive => unreachable!("windows do not pay there"),
            Kind::Cover | Kind::Spanning | Kind::Backup => {
                let need = |&element: &u32| {
                    let (whole, left) =
                        (system.need(element), -self.surpluses[element as usize] as u32);
                    let owner = whole
                        .owner
                        .and_then(|set| vertices[..count].binary_search(&set).ok())
                        .map(|set| set as u32);
                    Need { count: left, owner, owner_weight: whole.owner_weight.min(left) }
                };
                SetSystem::backup(elements, held.iter().map(need).collect())
                    .with_network(network)
                    .with_costs(costs.into_iter())
            }
            Kind::Capacity
            | Kind::ServedShare
            | Kind::ServedBudget
            | Kind::Backhaul
            | Kind::Tree => {
                unreachable!("these have no windows")
            }
            Kind::Share | Kind::Budget => {
                let demands =
                    held.iter().map(|&element| system.demands()[element as usize]).collect();
                let own = SetSystem::partial(elements, demands, system.limit())
                    .with_costs(costs.into_iter());
                let share = (self.spare + Cost::from(window)) / self.sets.len() as Cost;
                let most = own.used_of_limit(&start)[0] + share;
                own.with_limit(match system.limit() {
                    Limit::Cost(_) => Limit::Cost(most),
                    Limit::Missed(_) => Limit::Missed(most),
                })
            }
        };
        (Part { system: own, vertices }, start)
    }
}
