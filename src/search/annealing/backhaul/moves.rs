//! A visit to a chosen set first tries to add a set nearby. It then takes the visited one out of the counts, and looks once at
//! the pieces that it would leave. Each substitute is priced by one pass over its elements and links. Less often, a stretch of the tree
//! is replaced by the cheapest detour.

use rand::Rng as _;
use rand::seq::{IndexedRandom, IteratorRandom};
use smallvec::SmallVec;

use super::Annealing;
use crate::model::{Cost, Way};

/// The substitutes of one visit if links have costs, and if they have none. More of them share the cost of the first look.
const SUBSTITUTES: [usize; 2] = [12, 5];
/// The share of the visits and repairs that search for a way. One takes about as long as ten other moves.
const SEARCHING_SHARE: f64 = 0.1;
/// A stretch gets one more set with this probability.
const LONGER_STRETCH: f64 = 0.6;

impl Annealing<'_> {
    pub(super) fn visit_next(&mut self) {
        let skipped = self.ties.chosen()[self.next..].iter().position(|&is_chosen| is_chosen);
        self.own_work += 10 + skipped.unwrap_or(0) as u64 / 4;
        let Some(set) = skipped.map(|skipped| (self.next + skipped) as u32) else {
            self.next = 0;
            return self.reweigh();
        };
        self.next = set as usize + 1;
        if let Some(other) = self.nearby(set) {
            self.try_adding(other);
        }
        match self.ties.is_chosen(set) {
            true if self.ties.has_tree() && self.rng.random_bool(SEARCHING_SHARE) => {
                self.try_detour(set)
            }
            true => self.try_replacing(set),
            false => {}
        }
    }

    fn enter(&mut self, set: u32, rise: f64) -> bool {
        let reach = self.reach();
        self.flip(set, true, rise);
        self.ties.enter(set) && {
            self.ties.straighten(set, reach);
            true
        }
    }

    fn enter_all(&mut self, way: &[u32]) -> bool {
        way.iter().all(|&set| {
            let rise = self.rise_by(set, true);
            self.enter(set, rise)
        })
    }

    /// Has the sets leave that this move has left of no use at the end of a branch.
    fn trim(&mut self, ends: impl Iterator<Item = u32>) {
        let mut ends = SmallVec::<[u32; 8]>::from_iter(ends);
        while let Some(set) = ends.pop() {
            let next = self.ties.neighbours(set).next();
            if self.ties.degree(set) == 1
                && let Some(next) = next
                && self.service.is_none()
                && let rise = self.rise_by(set, false)
                && rise < self.ties.branch_cost(set) as f64
                && self.leave(set, rise, 0)
            {
                ends.push(next);
            }
        }
    }

    fn leave(&mut self, set: u32, rise: f64, reach: usize) -> bool {
        self.ties.survey(set, reach);
        self.ties.price(None).is_some() && {
            self.flip(set, false, rise);
            self.ties.replace(None)
        }
    }

    /// A set that could enter: one next to this set or to a neighbour, the cheap links more often, or one that shares an element.
    #[inline]
    fn nearby(&mut self, set: u32) -> Option<u32> {
        let (bits, system) = (self.rng.random::<u64>(), self.system);
        let other = match bits & 3 {
            0 => {
                *system.sets[*system.elements[set].choose(&mut self.rng)?].choose(&mut self.rng)?
            }
            way => {
                let centre =
                    if way == 1 { self.ties.neighbours(set).choose(&mut self.rng)? } else { set };
                let (links, share) = (&self.backhaul.links[centre], bits >> 40);
                let share = if way == 2 { (share * share) >> 24 } else { share };
                *links.get(((share * links.len() as u64) >> 24) as usize)?
            }
        };
        self.own_work += 8;
        (self.is_usable[other as usize] && !self.ties.is_chosen(other)).then_some(other)
    }

    fn try_adding(&mut self, set: u32) {
        let (allowance, rise) = (self.allowance(), self.rise_by(set, true));
        // A set may pay for itself by making the tree cheaper.
        if rise <= allowance || self.backhaul.has_costs() {
            let is_whole = self.enter(set, rise);
            self.settle(is_whole, allowance);
        }
    }

    pub(super) fn try_repair(&mut self, element: u32) {
        let (system, allowance) = (self.system, self.allowance());
        let Some(&set) = system.sets[element].choose(&mut self.rng) else { return };
        if self.ties.has_tree() && self.rng.random_bool(SEARCHING_SHARE) {
            let most = (2.0 * f64::from(self.weights[element as usize]) + allowance) as Cost;
            let search = Way { most, reach: self.reach(), cost: |set| system.cost(set) };
            if let Some(way) = self.ties.way_from(&system.sets[element], search) {
                let is_whole = self.enter_all(&way);
                self.settle(is_whole, allowance);
            }
        } else if self.is_usable[set as usize] && !self.ties.is_chosen(set) {
            self.try_adding(set);
        }
    }

    fn try_replacing(&mut self, set: u32) {
        let (loss, most_saved) = (self.rise_by(set, false), self.ties.branch_cost(set) as f64);
        let (mut is_surveyed, system) = (false, self.system);
        self.count(set, false);
        let is_short = |&&element: &&u32| self.surpluses[element as usize] < 0;
        let dependants =
            SmallVec::<[u32; 32]>::from_iter(system.elements[set].iter().filter(is_short).copied());
        for tried in 0..=SUBSTITUTES[usize::from(!self.backhaul.has_costs())] {
            let other = match dependants.choose(&mut self.rng) {
                _ if tried == 0 => None,
                Some(&element) if tried % 2 == 0 => {
                    let other = system.sets[element].choose(&mut self.rng).copied();
                    other.filter(|&other| {
                        self.is_usable[other as usize] && !self.ties.is_chosen(other)
                    })
                }
                _ => self.nearby(set),
            };
            if tried > 0 && other.is_none() {
                continue;
            }
            let (allowance, rise) =
                (self.allowance(), other.map_or(0.0, |other| self.rise_by(other, true)));
            if loss + rise - most_saved > allowance {
                continue;
            }
            if !std::mem::replace(&mut is_surveyed, true) {
                let reach = self.reach();
                self.ties.survey(set, reach);
            }
            if self.ties.price(other).is_none_or(|links| loss + rise + links as f64 > allowance) {
                continue;
            }
            self.flips.push((set, false));
            self.rise = loss;
            other.into_iter().for_each(|other| self.flip(other, true, rise));
            let is_whole = self.ties.replace(other);
            if let Some(other) = other.filter(|_| is_whole) {
                let reach = self.reach();
                self.ties.straighten(other, reach);
            }
            if self.settle(is_whole, allowance) {
                return;
            }
            self.count(set, false);
            is_surveyed = false;
        }
        self.count(set, true);
    }

    /// Replaces a stretch of the tree that starts at this set by the cheapest other way between what it joins.
    fn try_detour(&mut self, set: u32) {
        let (system, mut gone) = (self.system, SmallVec::<[u32; 8]>::from_elem(set, 1));
        while self.rng.random_bool(LONGER_STRETCH)
            && let near = gone.iter().flat_map(|&own| self.ties.neighbours(own))
            && let Some(next) = near.filter(|own| !gone.contains(own)).choose(&mut self.rng)
        {
            gone.push(next);
        }
        let (allowance, reach, salt) = (self.allowance(), self.reach(), self.rng.random());
        let saved =
            gone.iter().map(|&own| system.cost(own) + self.ties.branch_cost(own)).sum::<Cost>();
        let search = Way { most: saved + allowance as Cost, reach, cost: |set| system.cost(set) };
        let way = self.ties.detour(&gone, reach, salt, search);
        let ends =
            SmallVec::<[u32; 8]>::from_iter(gone.iter().flat_map(|&own| self.ties.neighbours(own)));
        let mut is_whole = self.enter_all(&way.unwrap_or_default());
        let mut has_left = false;
        for &set in gone.iter().rev().filter(|_| is_whole) {
            let rise = self.rise_by(set, false);
            has_left |= self.leave(set, rise, 2 * reach);
        }
        is_whole &= has_left;
        if is_whole {
            self.trim(ends.into_iter());
        }
        self.settle(is_whole, allowance);
    }
}
