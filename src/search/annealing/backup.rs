//! Annealing over the covers of a backup system.
//!
//! A move adds a set that can stand in for a chosen one, and removes what that makes spare. A guard sees
//! to it that the network holds after each flip, which costs only a search of the nodes nearby.

use rand::Rng as _;
use smallvec::SmallVec;

use super::cooling::Cooling;
use crate::model::{Cost, Guard, SetSystem};
use crate::search::shared::incumbent::Incumbent;
use crate::search::shared::{Outcome, SLICE, Stint};
use crate::support::Rng;
use crate::support::lists::membership;

/// The guard looks this far, and each time twice as far with half the probability. So even a long
/// cycle is broken at last, at little cost.
const LEAST_REACH: usize = 24;

pub(super) fn anneal(stint: Stint, cooling: &Cooling) -> (Vec<u32>, Outcome) {
    let Stint { system, start, budget, rng, supervisor } = stint;
    let mut search = Annealing::new(system, start, rng);
    while let Some(progress) = budget.goes_on(search.work(), search.incumbent.cost, supervisor) {
        let (until, temperature) =
            (search.work() + SLICE.min(budget.work / 16 + 1), cooling.temperature(progress));
        while search.work() < until {
            search.visit_next(temperature);
        }
        search.incumbent.offer_to(supervisor);
    }
    let last =
        (0..system.set_count() as u32).filter(|&set| search.is_chosen[set as usize]).collect();
    (last, search.incumbent.outcome(search.flips))
}

struct Annealing<'a> {
    system: &'a SetSystem,
    guard: Option<Guard<'a>>,
    is_chosen: Vec<bool>,
    cost: Cost,
    surpluses: Vec<i32>,
    /// The chosen sets of each element, with how often they count.
    holders: Vec<SmallVec<[(u32, i32); 4]>>,
    /// For a chosen set, how many of its elements cannot do without it.
    dependents: Vec<u32>,
    /// The chosen sets that the last addition has left with none.
    spare: Vec<u32>,
    substitutes: Vec<u32>,
    /// The set that the sweep has come to.
    next: usize,
    incumbent: Incumbent,
    flips: u64,
    own_work: u64,
    rng: Rng,
}

impl<'a> Annealing<'a> {
    fn new(system: &'a SetSystem, start: &[u32], rng: Rng) -> Self {
        let count = system.set_count();
        let mut search = Self {
            system,
            guard: system.network().map(|network| Guard::new(network)),
            is_chosen: vec![false; count],
            cost: 0,
            surpluses: system.surpluses(std::iter::empty()),
            holders: vec![SmallVec::new(); system.element_count()],
            dependents: vec![0; count],
            spare: Vec::new(),
            substitutes: Vec::new(),
            next: 0,
            incumbent: Incumbent::new(&membership(count, start), system.cost_of(start)),
            flips: 0,
            own_work: 0,
            rng,
        };
        start.iter().for_each(|&set| search.add(set));
        (search.flips, search.own_work) = (0, 0);
        search
    }

    fn work(&self) -> u64 {
        self.own_work + self.guard.as_ref().map_or(0, |guard| guard.work)
    }

    fn add(&mut self, set: u32) {
        self.spare.clear();
        self.dependents[set as usize] = 0;
        for (element, weight) in self.system.weighted(set) {
            let (surplus, holders) =
                (&mut self.surpluses[element as usize], &mut self.holders[element as usize]);
            // No set counts more often than the element needs, and a hub may have thousands to spare.
            let at_stake =
                if *surplus < self.system.need(element).count as i32 { holders.len() } else { 0 };
            for &(other, _) in holders[..at_stake]
                .iter()
                .filter(|&&(_, own)| own > *surplus && own <= *surplus + weight)
            {
                self.dependents[other as usize] -= 1;
                self.spare.extend((self.dependents[other as usize] == 0).then_some(other));
            }
            self.dependents[set as usize] += u32::from(*surplus < 0);
            *surplus += weight;
            holders.push((set, weight));
        }
        self.cost += self.system.cost(set);
        self.flipped(set, true);
    }

    fn remove(&mut self, set: u32) {
        for (element, weight) in self.system.weighted(set) {
            let (surplus, holders) =
                (&mut self.surpluses[element as usize], &mut self.holders[element as usize]);
            self.own_work += holders.len() as u64 / 16;
            holders.iter().position(|&(other, _)| other == set).map(|at| holders.swap_remove(at));
            *surplus -= weight;
            let at_stake =
                if *surplus < self.system.need(element).count as i32 { holders.len() } else { 0 };
            for &(other, own) in &holders[..at_stake] {
                self.dependents[other as usize] +=
                    u32::from(own > *surplus && own <= *surplus + weight);
            }
        }
        self.cost -= self.system.cost(set);
        self.flipped(set, false);
    }

    fn flipped(&mut self, set: u32, is_chosen: bool) {
        self.is_chosen[set as usize] = is_chosen;
        self.incumbent.note_flip(set);
        self.flips += 1;
        self.own_work += 10 + 4 * self.system.elements[set].len() as u64;
    }

    fn remove_if_free(&mut self, set: u32) -> bool {
        let mut reach = || LEAST_REACH << self.rng.random::<u32>().trailing_zeros().min(16);
        let may_leave = self.dependents[set as usize] == 0
            && self
                .guard
                .as_mut()
                .is_none_or(|guard| guard.may_leave(set, &self.is_chosen, reach()));
        if may_leave {
            self.remove(set);
        }
        may_leave
    }

    fn pick(&mut self, among: &[u32]) -> Option<u32> {
        among.get(self.rng.random_range(0..among.len().max(1) as u32) as usize).copied()
    }

    /// Each chosen set is skipped with probability 1/2, as a full sweep would undo its own swaps.
    fn visit_next(&mut self, temperature: f64) {
        let skipped = self.is_chosen[self.next..].iter().position(|&is_chosen| is_chosen);
        let set = skipped.map(|skipped| self.next + skipped);
        self.next = set.map_or(0, |set| set + 1);
        self.own_work += 5 + skipped.unwrap_or(0) as u64 / 4;
        let Some(set) = set.filter(|_| self.rng.random()).map(|set| set as u32) else { return };
        if self.system.cost(set) == 0 || !self.remove_if_free(set) {
            let allowance =
                (-temperature * self.rng.random::<f64>().max(f64::MIN_POSITIVE).ln()) as Cost;
            if let Some(other) =
                self.stand_in(set, allowance).filter(|&other| !self.is_chosen[other as usize])
            {
                self.try_adding(other, set, allowance);
            }
        }
        if self.cost <= self.incumbent.cost {
            self.incumbent.keep(&self.is_chosen, self.cost);
        }
    }

    /// A random set that has all the elements which depend on this one. Any set nearby will do if none
    /// does, or if the allowance pays for it.
    fn stand_in(&mut self, set: u32, allowance: Cost) -> Option<u32> {
        let system = self.system;
        if self.dependents[set as usize] == 0 || allowance >= system.cost(set) {
            let element = self.pick(&system.elements[set]);
            let near = system.network().filter(|_| element.is_none() || self.rng.random());
            return match near {
                Some(network) => self
                    .pick(&network.links[set])
                    .filter(|&node| (node as usize) < system.set_count()),
                None => self.pick(&system.sets[element?]),
            };
        }
        let mut dependents = system
            .weighted(set)
            .filter(|&(element, weight)| weight > self.surpluses[element as usize]);
        let (mut substitutes, (first, _)) =
            (std::mem::take(&mut self.substitutes), dependents.clone().last()?);
        substitutes.clear();
        substitutes
            .extend(system.sets[first].iter().filter(|&&other| !self.is_chosen[other as usize]));
        self.own_work += (2 * system.elements[set].len() + substitutes.len()) as u64;
        while let Some((element, _)) =
            dependents.next().filter(|&(element, _)| element != first && !substitutes.is_empty())
        {
            self.own_work += 4 * substitutes.len() as u64;
            substitutes.retain(|other| system.sets[element].binary_search(other).is_ok());
        }
        // With costs, a cheap set that frees only a part of this one may still be kept.
        let picked = match system.has_unit_costs() || self.rng.random() {
            true => self.pick(&substitutes),
            false => {
                self.pick(&system.sets[first]).filter(|&other| system.cost(other) <= allowance)
            }
        };
        self.substitutes = substitutes;
        picked
    }

    fn try_adding(&mut self, set: u32, visited: u32, allowance: Cost) {
        if self.guard.as_mut().is_some_and(|guard| !guard.may_enter(set, &self.is_chosen)) {
            return;
        }
        let limit = self.cost.saturating_add(allowance);
        self.add(set);
        let mut spare = std::mem::take(&mut self.spare);
        // The network alone may hold other sets, which the new one may free too.
        if let Some(network) = self.system.network() {
            let near = network.links[set].iter().copied().chain([visited]);
            spare.extend(near.filter(|&other| {
                self.is_chosen.get(other as usize) == Some(&true)
                    && self.dependents[other as usize] == 0
            }));
            spare.sort_unstable();
            spare.dedup();
        }
        if self.cost - self.system.cost_of(&spare) > limit {
            spare.clear();
        }
        rand::seq::SliceRandom::shuffle(&mut spare[..], &mut self.rng);
        spare.retain(|&other| self.system.cost(other) > 0 && self.remove_if_free(other));
        if self.cost > limit {
            spare.iter().for_each(|&other| self.add(other));
            self.remove(set);
        }
        self.spare = spare;
    }
}
