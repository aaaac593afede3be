//! Annealing over sets that a backhaul ties.
//!
//! The sets stay tied after every move, and their tree is only mended where it changes. The elements need not stay met. Each
//! has a *weight*, which is paid while it is short, grows as long as that lasts, and otherwise fades. So a branch can
//! retreat from one side before another has grown from the other.
//!
//! A visit to a chosen set takes it out of the counts and looks once at the pieces that it would leave. Each substitute is then
//! priced by one pass over its elements and links. Less often, a stretch of the tree is replaced by the cheapest detour.

use rand::Rng as _;
use rand::seq::{IndexedRandom, IteratorRandom};
use smallvec::SmallVec;

use crate::model::{Backhaul, Cost, Service, SetSystem, Ties, Way};
use crate::search::shared::incumbent::Incumbent;
use crate::search::shared::sparse_set::SparseSet;
use crate::search::shared::{Outcome, SLICE, Stint};
use crate::support::Rng;
use crate::support::lists::membership;

fn knob(name: &str, usual: f64) -> f64 {
    std::env::var(name).map_or(usual, |v| v.parse().unwrap())
}
struct Knobs {
    hot: f64,
    cold: f64,
    weight: f64,
    step: f64,
    fade: f64,
    tries: usize,
    detours: f64,
    reach: usize,
    end: f64,
    adds: f64,
}

/// A search for spare capacity takes so many sets.
const SHARING_REACH: usize = 16;

pub(super) fn anneal(Stint { system, start, budget, rng, supervisor }: Stint) -> Outcome {
    let backhaul = system.backhaul().expect("it is of a kind that has a backhaul");
    let piece = backhaul.piece_of(start);
    let network = backhaul.network(piece);
    let mut search = Annealing::new(
        system,
        backhaul,
        Ties::new(backhaul, network.as_ref(), start),
        piece,
        start,
        rng,
    );
    while let Some(progress) = budget.goes_on(search.work(), search.incumbent.cost, supervisor) {
        let until = search.work() + SLICE.min(budget.work / 16 + 1);
        search.temperature = search.typical
            * search.knobs.hot
            * (search.knobs.cold / search.knobs.hot).powf(progress);
        search.is_ending = progress > search.knobs.end;
        while search.work() < until {
            search.visit_next();
        }
        search.incumbent.offer_to(supervisor);
    }
    // On a large system some element is short at every moment.
    let (mut outcome, last) = (search.incumbent.outcome(search.moves), search.chosen());
    let last = system.completed(last);
    if system.value_of(&last) < system.value_of(&outcome.cover) {
        outcome.cover = last;
    }
    outcome
}

struct Annealing<'a> {
    knobs: Knobs,
    system: &'a SetSystem,
    backhaul: &'a Backhaul,
    ties: Ties<'a>,
    /// Whether each node is a set of the piece.
    is_usable: Vec<bool>,
    /// The cost of the sets alone.
    cost: Cost,
    surpluses: Vec<i32>,
    weights: Vec<f32>,
    /// For each set, the element that it holds more than once, if any, and how often.
    owned: Vec<(u32, i32)>,
    /// Has every element that is short, and some that no longer are.
    short: SparseSet,
    service: Option<Service<'a>>,
    /// The weight of each unit by which the sets are overloaded.
    crowding: f64,
    /// The sets that the present move has flipped in the counts, and by how much that has raised costs and weights.
    flips: Vec<(u32, bool)>,
    rise: f64,
    /// The cost of the tree before it.
    tree_before: Cost,
    /// The mean cost of a chosen set with its link.
    typical: f64,
    temperature: f64,
    is_ending: bool,
    /// The set that the sweep has come to.
    next: usize,
    incumbent: Incumbent,
    moves: u64,
    own_work: u64,
    rng: Rng,
}

impl<'a> Annealing<'a> {
    fn new(
        system: &'a SetSystem,
        backhaul: &'a Backhaul,
        ties: Ties<'a>,
        piece: &[u32],
        start: &[u32],
        rng: Rng,
    ) -> Self {
        let (cost, count) = (system.cost_of(start), system.element_count());
        let paying =
            start.iter().filter(|&&set| backhaul.has_costs() || system.cost(set) > 0).count();
        let typical = (cost + ties.cost).max(1) as f64 / paying.max(1) as f64;
        let owned =
            |set| system.weighted(set).find(|&(_, times)| times > 1).unwrap_or((u32::MAX, 1));
        let knobs = Knobs {
            hot: knob("HOT", 0.2),
            cold: knob("COLD", 0.02),
            weight: knob("WEIGHT", 0.5),
            step: knob("STEP", 0.05),
            fade: knob("FADE", 0.002),
            tries: knob("TRIES", 4.0) as usize,
            detours: knob("DETOURS", 0.1),
            reach: knob("REACH", 24.0) as usize,
            end: knob("END", 0.97),
            adds: knob("ADDS", 1.0),
        };
        let demand = system.serving().map_or(1, |own| own.demands.iter().sum::<Cost>().max(1));
        Self {
            system,
            backhaul,
            is_usable: membership(backhaul.links.len(), piece),
            cost,
            surpluses: system.surpluses(start.iter().copied()),
            weights: vec![(knobs.weight * typical) as f32; count],
            owned: (0..system.set_count() as u32).map(owned).collect(),
            short: SparseSet::new(count),
            service: system.serving().map(|_| Service::new(system, start)),
            crowding: knobs.weight * typical * count as f64 / demand as f64,
            flips: Vec::new(),
            rise: 0.0,
            tree_before: ties.cost,
            typical,
            temperature: 0.0,
            is_ending: false,
            next: 0,
            incumbent: Incumbent::new(ties.chosen(), cost + ties.cost),
            ties,
            moves: 0,
            own_work: 0,
            rng,
            knobs,
        }
    }

    fn work(&self) -> u64 {
        self.own_work + self.ties.work + self.service.as_ref().map_or(0, |own| own.sharing.work)
    }

    fn chosen(&self) -> Vec<u32> {
        (0..self.system.set_count() as u32).filter(|&set| self.ties.is_chosen(set)).collect()
    }

    fn overload(&self) -> i64 {
        self.service.as_ref().map_or(0, |own| own.sharing.overload)
    }

    /// The most that a move may lose. Where sets are overloaded, any move may relieve them.
    fn allowance(&mut self) -> f64 {
        -self.temperature * f64::from((1.0 - self.rng.random::<f32>()).ln())
            + self.crowding * self.overload() as f64
    }

    /// Each time twice as far with half the probability, so that even a long cycle is seen at last.
    fn reach(&mut self) -> usize {
        self.knobs.reach << self.rng.random::<u32>().trailing_zeros().min(16)
    }

    /// By how much the costs and weights would rise if a set entered the counts or left them.
    #[inline]
    fn rise_by(&mut self, set: u32, enters: bool) -> f64 {
        let (elements, (own, times)) = (&self.system.elements[set], self.owned[set as usize]);
        let (below, mut weight) = (i32::from(!enters), 0.0);
        for &element in elements {
            if self.surpluses[element as usize] < below {
                weight += self.weights[element as usize];
            }
        }
        if let Some(&surplus) = self.surpluses.get(own as usize) {
            let lack = (below * times - surplus).clamp(0, times) - i32::from(surplus < below);
            weight += lack as f32 * self.weights[own as usize];
        }
        self.own_work += 6 + elements.len() as u64;
        let rise = f64::from(weight) - self.system.cost(set) as f64;
        if enters { -rise } else { rise }
    }

    #[inline]
    fn count(&mut self, set: u32, enters: bool) {
        let (elements, (own, times)) = (&self.system.elements[set], self.owned[set as usize]);
        let step = if enters { 1 } else { -1 };
        elements.iter().for_each(|&element| self.surpluses[element as usize] += step);
        self.surpluses
            .get_mut(own as usize)
            .into_iter()
            .for_each(|surplus| *surplus += step * (times - 1));
        self.own_work += elements.len() as u64 / 2;
    }

    fn flip(&mut self, set: u32, enters: bool, rise: f64) {
        self.count(set, enters);
        self.flips.push((set, enters));
        self.rise += rise;
    }

    fn enter(&mut self, set: u32) -> bool {
        let (rise, reach) = (self.rise_by(set, true), self.reach());
        self.flip(set, true, rise);
        self.ties.enter(set) && {
            self.ties.straighten(set, reach);
            true
        }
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

    /// Keeps the present move if it is whole and loses no more than the allowance, and otherwise undoes it.
    fn settle(&mut self, is_whole: bool, allowance: f64) -> bool {
        let rise = self.rise + self.ties.cost as f64 - self.tree_before as f64;
        let is_kept = is_whole && rise <= allowance && self.has_room(allowance - rise);
        for at in 0..self.flips.len() {
            let (set, enters) = self.flips[at];
            if is_kept { self.note(set, enters) } else { self.count(set, !enters) }
        }
        self.flips.clear();
        if !is_kept {
            self.ties.undo();
        } else if self.cost + self.ties.cost <= self.incumbent.cost && self.is_cover() {
            self.incumbent.keep(self.ties.chosen(), self.cost + self.ties.cost);
        }
        self.ties.begin();
        (self.rise, self.tree_before) = (0.0, self.ties.cost);
        is_kept
    }

    /// Has the capacities follow the move, unless their overload would then weigh more than this.
    fn has_room(&mut self, most: f64) -> bool {
        let Some(service) = &mut self.service else { return true };
        service.begin();
        self.flips.iter().for_each(|&(set, _)| service.flip(set));
        service.settle(SHARING_REACH);
        let has_room = self.crowding * service.sharing.overload as f64 <= most;
        if !has_room {
            service.undo();
        }
        has_room
    }

    fn note(&mut self, set: u32, enters: bool) {
        self.incumbent.note_flip(set);
        self.moves += 1;
        if enters {
            self.cost += self.system.cost(set);
        } else {
            self.cost -= self.system.cost(set);
            for &element in &self.system.elements[set] {
                if self.surpluses[element as usize] < 0 && !self.short.contains(element) {
                    self.short.insert(element);
                }
            }
        }
    }

    fn is_cover(&mut self) -> bool {
        while let Some(&element) =
            self.short.items().last().filter(|&&own| self.surpluses[own as usize] >= 0)
        {
            self.short.remove(element);
        }
        self.short.items().is_empty() && self.overload() == 0
    }

    fn visit_next(&mut self) {
        let skipped = self.ties.chosen()[self.next..].iter().position(|&is_chosen| is_chosen);
        self.own_work += 10 + skipped.unwrap_or(0) as u64 / 4;
        let Some(set) = skipped.map(|skipped| (self.next + skipped) as u32) else {
            self.next = 0;
            return self.reweigh();
        };
        self.next = set as usize + 1;
        if self.rng.random_bool(self.knobs.adds)
            && let Some(other) = self.nearby(set)
        {
            self.try_adding(other);
        }
        match self.ties.is_chosen(set) {
            true if self.ties.has_tree() && self.rng.random_bool(self.knobs.detours) => {
                self.try_detour(set)
            }
            true => self.try_replacing(set),
            false => {}
        }
    }

    /// After each sweep. Each element that is short also gets a try at a repair.
    fn reweigh(&mut self) {
        let step = self.knobs.step * self.typical * if self.is_ending { 10.0 } else { 1.0 };
        let kept = if self.is_ending { 1.0 } else { 1.0 - self.knobs.fade };
        let least = (0.02 * self.typical) as f32;
        self.weights.iter_mut().for_each(|weight| *weight = (*weight * kept as f32).max(least));
        self.own_work += self.weights.len() as u64 / 8;
        let (overload, demand) =
            (self.overload(), self.system.serving().map_or(0, |own| own.demands[0].max(1)));
        self.crowding *= if overload > 0 { 1.0 + self.knobs.step } else { kept };
        self.crowding =
            self.crowding.clamp(1e-6 * self.typical / demand.max(1) as f64, 10.0 * self.typical);
        for element in self.short.items().to_vec() {
            if self.surpluses[element as usize] < 0 {
                self.weights[element as usize] += step as f32;
                self.try_repair(element);
            } else if self.short.contains(element) {
                self.short.remove(element);
            }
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
        if rise <= allowance || self.backhaul.has_costs() {
            let reach = self.reach();
            self.flip(set, true, rise);
            let is_whole = self.ties.enter(set);
            if is_whole {
                self.ties.straighten(set, reach);
            }
            self.settle(is_whole, allowance);
        }
    }

    fn try_repair(&mut self, element: u32) {
        let (system, allowance) = (self.system, self.allowance());
        let Some(&set) = system.sets[element].choose(&mut self.rng) else { return };
        if self.ties.has_tree() && self.rng.random_bool(self.knobs.detours) {
            let most = (2.0 * f64::from(self.weights[element as usize]) + allowance) as Cost;
            let search = Way { most, reach: self.reach(), cost: |set| system.cost(set) };
            if let Some(way) = self.ties.way_from(&system.sets[element], search) {
                let is_whole = way.into_iter().all(|set| self.enter(set));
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
        for tried in 0..=self.knobs.tries {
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
        while self.rng.random_bool(0.6)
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
        let mut is_whole = way.into_iter().flatten().all(|set| self.enter(set));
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
