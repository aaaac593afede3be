//! Simulated annealing over valid covers.
//!
//! A move swaps a chosen set for another that holds what it alone holds. Such swaps wander freely
//! until they make some set spare. Most random moves of a textbook annealing would be refused, so
//! this variant lists only the sets that can move. It is the first half of each restart where
//! connectivity binds, and does best on meshes and unit-disk graphs.
//!
//! An addition that frees nothing stays with a probability that falls over the restart, and with
//! costs depends on how much it adds. An expensive set may also be replaced by several cheap ones. A
//! system of another kind has moves of its own, in [`linked`], [`backup`], [`backhaul`] or [`partial`].

use rand::{Rng as _, RngCore};

mod backhaul;
mod backup;
pub(crate) mod cooling;
mod linked;
mod partial;
mod replacement;
mod serving;
use super::annealing::cooling::Cooling;
use super::annealing::replacement::Replacer;
use super::shared::cover::{Cover, Watcher};
use super::shared::incumbent::Incumbent;
use super::shared::{Outcome, SLICE, Stint};
use crate::model::{Cost, Kind, SetSystem};
use crate::support::Rng;

/// Of each 64 sets swept, this many may be added with no swap in view. Random graphs, in which
/// every swap succeeds, would otherwise never go uphill.
const UNPROMPTED_ADDITIONS: u32 = 6;

/// How many visits to an expensive set try several sets in its place, and not one.
const REPLACEMENTS_IN_TEN: u32 = 7;

/// Those may cost this many times as much as it does, since they often free its neighbours too.
const REPLACEMENT_BUDGET: Cost = 3;

/// Sweeps from `start` while the temperature T falls. An addition that costs d more than the sets
/// which it frees is kept with probability exp(-d / T). Returns the last cover, and the best.
pub(crate) fn anneal(stint: Stint, cooling: &Cooling) -> (Vec<u32>, Outcome) {
    let best_only = |outcome: Outcome| (outcome.cover.clone(), outcome);
    match stint.system.kind() {
        Kind::Cover | Kind::Spanning => {}
        Kind::Linked => {
            let links = stint.system.links().expect("a linked system has links");
            return linked::anneal(stint, links, cooling);
        }
        Kind::Exclusive => unreachable!("the table of methods leaves this to weighting"),
        Kind::Backup => return backup::anneal(stint, cooling),
        Kind::Backhaul | Kind::Tree => return best_only(backhaul::anneal(stint)),
        Kind::Share | Kind::Budget => return best_only(partial::anneal(stint)),
        Kind::Capacity | Kind::ServedShare | Kind::ServedBudget => {
            return best_only(serving::anneal(stint));
        }
    }
    let Stint { system, start, budget, rng, supervisor } = stint;
    let mut search = Annealing::new(system, start, rng);
    let slice = SLICE.min(budget.work / 16 + 1);
    while let Some(progress) = budget.goes_on(search.cover.work, search.incumbent.cost, supervisor)
    {
        search.advance(slice, cooling.temperature(progress));
        search.incumbent.offer_to(supervisor);
    }
    let moves = search.cover.flips - start.len() as u64;
    (search.cover.chosen_sets(), search.incumbent.outcome(moves))
}

pub(crate) struct Annealing<'a> {
    pub cover: Cover<'a>,
    incumbent: Incumbent,
    /// A bit for each chosen set that may have a substitute. One that has none gets none until an
    /// addition relieves it of an element.
    mobile: Vec<u64>,
    /// The next word of `mobile` in the sweep.
    next: usize,
    own: Vec<u32>,
    substitutes: Vec<u32>,
    relieved: Relieved,
    /// Chosen sets that the set on trial leaves with nothing of their own.
    spare: Vec<u32>,
    /// Those of them that have left.
    freed: Vec<u32>,
    /// Only where costs differ.
    replacer: Option<Replacer>,
    added: Vec<u32>,
    cheapest: Cost,
    temperature: f32,
    /// The chance of keeping a rise by 1, out of 2^32.
    uphill: u32,
    rng: Rng,
}

impl<'a> Annealing<'a> {
    pub fn new(system: &'a SetSystem, start: &[u32], rng: Rng) -> Self {
        let cover = Cover::new(system, start);
        let mut mobile = vec![0; system.set_count().div_ceil(64)];
        start.iter().for_each(|&set| mobile[set as usize / 64] |= 1 << (set % 64));
        Self {
            incumbent: Incumbent::new(&cover.chosen, cover.cost),
            cover,
            mobile,
            next: 0,
            own: Vec::new(),
            substitutes: Vec::new(),
            relieved: Relieved(Vec::new()),
            spare: Vec::new(),
            freed: Vec::new(),
            replacer: (!system.has_unit_costs()).then(|| Replacer::new(system.set_count())),
            added: Vec::new(),
            cheapest: system.costs().min().unwrap_or(1),
            temperature: 0.0,
            uphill: 0,
            rng,
        }
    }

    pub fn advance(&mut self, work: u64, temperature: f64) {
        let chance = |rise: f64| ((-rise / temperature).exp() * f64::from(u32::MAX)) as u32;
        (self.temperature, self.uphill) = (temperature as f32, chance(1.0));
        let cheapest = self.cheapest as f64;
        let unprompted = chance(cheapest).saturating_mul(UNPROMPTED_ADDITIONS);
        let until = self.cover.work + work;
        while self.cover.work < until {
            // Each set is skipped with probability 1/2, as a full sweep would undo its own swaps.
            let mut visited = self.mobile[self.next] & self.rng.next_u64();
            self.cover.work += 4;
            while visited != 0 {
                let set = 64 * self.next as u32 + visited.trailing_zeros();
                visited &= visited - 1;
                if self.cover.chosen[set as usize] {
                    self.visit(set);
                }
                if self.cover.cost <= self.incumbent.cost {
                    self.incumbent.keep(&self.cover.chosen, self.cover.cost);
                }
            }
            if self.rng.next_u32() < unprompted {
                let first = 64 * self.next;
                let set = self.rng.random_range(first..self.cover.chosen.len().min(first + 64));
                let surplus = self.cover.system.cost(set as u32) - self.cheapest;
                if !self.cover.chosen[set] && (surplus == 0 || surplus <= self.allowance()) {
                    self.try_adding(set as u32, Cost::MAX);
                }
            }
            self.next = if self.next + 1 < self.mobile.len() { self.next + 1 } else { 0 };
        }
    }

    /// A random rise in cost that is to be put up with.
    #[inline]
    fn allowance(&mut self) -> Cost {
        let draw = self.rng.next_u32();
        match self.cover.system.has_unit_costs() {
            true => Cost::from(draw < self.uphill),
            false => (self.temperature * (u32::MAX as f32 / (draw as f32 + 1.0)).ln()) as Cost,
        }
    }

    #[inline]
    fn visit(&mut self, set: u32) {
        let system = self.cover.system;
        let members = &system.elements[set];
        let substitutes = if self.cover.loss[set as usize] == 0 {
            if self.remove_if_free(set) {
                return;
            }
            &system.sets[members[self.rng.random_range(0..members.len() as u32) as usize]]
        } else if self.is_expensive(set) && self.rng.random_ratio(REPLACEMENTS_IN_TEN, 10) {
            return self.try_replacing(set);
        } else {
            self.find_substitutes(set);
            &self.substitutes[..]
        };
        if substitutes.is_empty() {
            if !self.is_expensive(set) {
                self.mobile[set as usize / 64] &= !(1 << (set % 64));
            }
            return;
        }
        let substitute = substitutes[self.rng.random_range(0..substitutes.len() as u32) as usize];
        if !self.cover.chosen[substitute as usize] {
            let allowance = self.allowance();
            self.try_adding(substitute, allowance);
        }
    }

    /// The other sets that have all the elements which this one alone holds.
    #[inline]
    fn find_substitutes(&mut self, set: u32) {
        let cover = &mut self.cover;
        let members = &cover.system.elements[set];
        self.own.clear();
        self.own.resize(members.len(), 0);
        let mut count = 0;
        for &member in members {
            self.own[count] = member;
            count += usize::from(cover.elements[member as usize].count == 1);
        }
        // The ends of a list tend to lie far apart, and so to share few sets.
        let own = &mut self.own[..count];
        own.swap(1.min(count - 1), count - 1);
        if cover.system.sets[own[0]].len() > cover.system.sets[own[1.min(count - 1)]].len() {
            own.swap(0, 1);
        }
        self.substitutes.clear();
        self.substitutes.extend(cover.system.sets[own[0]].iter().filter(|&&other| other != set));
        cover.work += (members.len() + self.substitutes.len()) as u64 + 10;
        for &element in &own[1..] {
            let sets = &cover.system.sets[element];
            cover.work += 4 * self.substitutes.len() as u64;
            let mut kept = 0;
            for at in 0..self.substitutes.len() {
                let other = self.substitutes[at];
                self.substitutes[kept] = other;
                kept += usize::from(sets.binary_search(&other).is_ok());
            }
            self.substitutes.truncate(kept);
            if kept == 0 {
                return;
            }
        }
    }

    #[inline]
    fn try_adding(&mut self, set: u32, allowance: Cost) {
        let limit = self.cover.cost.saturating_add(allowance);
        self.relieved.0.clear();
        self.cover.add(set, &mut self.relieved);
        let cover = &self.cover;
        let near = cover.links.of(set).iter().filter(|&&node| cover.links.hub(node).is_none());
        self.spare.extend(near.filter(|&&other| cover.loss[other as usize] == 0));
        if cover.hides_overlaps() {
            for &other in &self.relieved.0 {
                if cover.loss[other as usize] == 0 && !self.spare.contains(&other) {
                    self.spare.push(other);
                }
            }
        }
        if cover.cost - cover.system.cost_of(&self.spare) > limit {
            self.spare.clear();
        }
        self.freed.clear();
        while !self.spare.is_empty() {
            let at = if self.spare.len() > 1 {
                self.rng.random_range(0..self.spare.len() as u32)
            } else {
                0
            };
            let other = self.spare.swap_remove(at as usize);
            if self.cover.loss[other as usize] == 0 && self.remove_if_free(other) {
                self.freed.push(other);
            }
        }
        if self.cover.cost > limit {
            if self.freed.is_empty() {
                return self.cover.remove(set, &mut ());
            }
            self.restore_freed();
        }
        self.incumbent.note_flip(set);
        for &other in self.relieved.0.iter().chain([&set]) {
            self.mobile[other as usize / 64] |= 1 << (other % 64);
        }
        if !self.freed.is_empty() && self.cover.loss[set as usize] == 0 {
            self.remove_if_free(set);
        }
    }

    /// Whether two other sets can cost less together.
    #[inline]
    fn is_expensive(&self, set: u32) -> bool {
        self.cover.system.cost(set) >= 2 * self.cheapest
    }

    /// Adds several sets in place of one, and removes all that they make spare, most expensive first.
    fn try_replacing(&mut self, set: u32) {
        let (system, allowance) = (self.cover.system, self.allowance());
        let (limit, budget) =
            (self.cover.cost + allowance, REPLACEMENT_BUDGET * system.cost(set) + allowance);
        let Some(replacer) = &mut self.replacer else { return };
        if !replacer.replace(&mut self.cover, set, budget, &mut self.rng) {
            return;
        }
        std::mem::swap(&mut self.added, &mut replacer.parts);
        self.relieved.0.clear();
        self.freed.clear();
        for &part in &self.added {
            self.cover.add(part, &mut self.relieved);
            self.incumbent.note_flip(part);
            let cover = &self.cover;
            let near = cover.links.of(part).iter().filter(|&&node| cover.links.hub(node).is_none());
            self.spare
                .extend(near.filter(|&&other| cover.loss[other as usize] == 0 && other != set));
        }
        if !system.connects_elements() {
            let is_spare = |&&other: &&u32| self.cover.loss[other as usize] == 0 && other != set;
            self.spare.extend(self.relieved.0.iter().filter(is_spare));
        }
        self.spare.sort_unstable_by_key(|&other| (system.cost(other), other));
        self.spare.dedup();
        self.spare.push(set);
        if self.cover.cost - system.cost_of(&self.spare) > limit {
            self.spare.clear();
        }
        while let Some(other) = self.spare.pop() {
            if self.cover.loss[other as usize] == 0 && self.remove_if_free(other) {
                self.freed.push(other);
            }
        }
        let is_refused = self.cover.cost > limit;
        if is_refused {
            self.restore_freed();
        }
        for &other in self.relieved.0.iter().chain(&self.added) {
            self.mobile[other as usize / 64] |= 1 << (other % 64);
        }
        while let Some(part) = self.added.pop() {
            if is_refused && self.cover.chosen[part as usize] && self.cover.loss[part as usize] == 0
            {
                self.remove_if_free(part);
            }
        }
    }

    /// Too few of the spare sets could leave to pay for what is on trial, which is now spare itself.
    #[cold]
    fn restore_freed(&mut self) {
        for &set in &self.freed {
            self.cover.add(set, &mut self.relieved);
            self.mobile[set as usize / 64] |= 1 << (set % 64);
        }
    }

    #[inline]
    fn remove_if_free(&mut self, set: u32) -> bool {
        let may_leave = self.cover.may_leave(set);
        if may_leave {
            self.cover.remove(set, &mut ());
            self.incumbent.note_flip(set);
            self.mobile[set as usize / 64] &= !(1 << (set % 64));
        }
        may_leave
    }
}

/// The chosen sets that an addition relieved of an element.
struct Relieved(Vec<u32>);

impl Watcher for Relieved {
    #[inline]
    fn loss_changed(&mut self, set: u32) {
        self.0.push(set);
    }
}
