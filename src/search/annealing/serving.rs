//! Annealing where sets have capacities, or where an element counts only once its need is met.
//!
//! A move adds a set and removes another. The counts of the elements tell at a glance which set should leave,
//! and that most moves are hopeless. Only the others are tried on the flow, which is repaired near the change
//! and undone if the move fails.
//!
//! It has two ways. While it is *priced*, the choice stays a cover and its cost is annealed. That works
//! everywhere at once, and so suits large systems. While it is *capped*, the cost stays within the budget or
//! below the best, and what is missed is annealed. That finds plans which fill nearly every set.

use rand::Rng as _;
use rand::seq::IndexedRandom;

use crate::model::{Cost, Guard, Kind, Limit, Service, SetSystem};
use crate::search::shared::incumbent::Incumbent;
use crate::search::shared::sparse_set::SparseSet;
use crate::search::shared::{Outcome, SLICE, Stint};
use crate::support::Rng;

/// A search for spare capacity, or for another way through the network, takes so many sets. More finds tighter
/// plans, and makes a failing move slower.
const REACH: usize = 16;

/// A larger cover is never capped, as each set less would have to be paid for across the whole system.
const MOST_CAPPED: usize = 400;
/// A smaller one is priced for this share of the time first.
const PRICED_SHARE: f64 = 0.15;

/// The first and the last temperature. Priced, they are shares of the mean cost of a chosen set.
const PRICED: [f64; 2] = [0.14, 0.08];
/// Capped, they are shares of the mean demand. Where nothing may be missed, only the last elements matter, and
/// otherwise a set's worth does too.
const CAPPED: [f64; 2] = [0.3, 0.15];
const LIMITED: [f64; 2] = [0.05, 0.003];

/// The share of the capped moves that start from something that is missed.
const FOCUS: f64 = 0.5;

/// What a move costs besides the elements that it looks at.
const MOVE_WORK: u64 = 8;

pub(super) fn anneal(Stint { system, start, budget, rng, supervisor }: Stint) -> Outcome {
    let mut search = Annealing::new(system, start, rng);
    let priced_share = match system.kind() == Kind::Capacity {
        true if system.network().is_some() || start.len() > MOST_CAPPED => 1.0,
        true => PRICED_SHARE,
        false => 0.0,
    };
    let paid = start.iter().filter(|&&set| system.cost(set) > 0).count().max(1) as f64;
    let demand = system.serving().map_or(0, |own| own.demands.iter().sum::<Cost>()).max(1) as f64;
    let (mean_cost, mean_demand) =
        (system.cost_of(start).max(1) as f64 / paid, demand / system.element_count() as f64);
    let between = |[first, last]: [f64; 2], progress: f64| first * (last / first).powf(progress);

    while let Some(progress) =
        budget.goes_on(search.service.sharing.work, search.incumbent.cost, supervisor)
    {
        let until = search.service.sharing.work + SLICE.min(budget.work / 16 + 1);
        let mut temperature = mean_demand * between(CAPPED, progress);
        if system.kind() != Kind::Capacity {
            temperature = temperature.max(demand / paid * between(LIMITED, progress));
        }
        while search.service.sharing.work < until && search.incumbent.cost > supervisor.goal() {
            search.service.sharing.work += MOVE_WORK;
            match progress < priced_share {
                true => search.priced_move(mean_cost * between(PRICED, progress / priced_share)),
                false => search.capped_move(temperature),
            }
        }
        search.incumbent.offer_to(supervisor);
    }
    search.incumbent.outcome(search.moves)
}

struct Annealing<'a> {
    system: &'a SetSystem,
    service: Service<'a>,
    guard: Option<Guard<'a>>,
    /// The chosen sets that cost something.
    paid: SparseSet,
    /// Has every element that is short, and some that no longer are.
    short: Vec<u32>,
    is_listed: Vec<bool>,
    /// The chosen sets next to the one that is to enter, and by how much it lowers the loss of each.
    neighbours: Vec<u32>,
    reliefs: Vec<Option<i64>>,
    /// Priced moves sweep the sets in their order, which keeps them in the cache.
    next: u32,
    incumbent: Incumbent,
    moves: u64,
    rng: Rng,
}

impl<'a> Annealing<'a> {
    fn new(system: &'a SetSystem, start: &[u32], mut rng: Rng) -> Self {
        let (service, mut paid) = (Service::new(system, start), SparseSet::new(system.set_count()));
        start.iter().filter(|&&set| system.cost(set) > 0).for_each(|&set| paid.insert(set));
        let is_listed =
            Vec::from_iter((0..system.element_count() as u32).map(|own| service.surplus(own) < 0));
        let value = if system.kind().values_cost() { service.cost } else { service.missed() };
        Self {
            system,
            guard: system.network().map(|network| Guard::new(network)),
            paid,
            short: (0..is_listed.len() as u32)
                .filter(|&element| is_listed[element as usize])
                .collect(),
            is_listed,
            neighbours: Vec::new(),
            reliefs: vec![None; system.set_count()],
            next: rng.random_range(0..system.set_count() as u32),
            incumbent: Incumbent::new(&service.is_chosen, value),
            service,
            moves: 0,

            rng,
        }
    }

    /// The most that a move may lose at this temperature.
    fn allowance(&mut self, temperature: f64) -> f64 {
        -temperature * f64::from((1.0 - self.rng.random::<f32>()).ln())
    }

    /// Finds the neighbours of a set that is not chosen, and gives its gain. Both leave the capacities aside.
    fn survey(&mut self, set: u32) -> i64 {
        let (service, elements, mut gain) = (&self.service, &self.system.elements[set], 0);
        self.neighbours.drain(..).for_each(|other| self.reliefs[other as usize] = None);
        // Where most elements are safe, one at random brings in the sets that only the capacities need.
        let sampled = elements.choose(&mut self.rng).copied();
        for &element in
            elements.iter().filter(|&&own| !service.is_safe(own) || Some(own) == sampled)
        {
            let weight = service.weight(element, set);
            gain += service.penalty(element, 0) - service.penalty(element, weight);
            for share in service.sharing.shares(element) {
                let relief = self.reliefs[share.head as usize].get_or_insert_with(|| {
                    self.neighbours.push(share.head);
                    0
                });
                *relief += service.relief(element, share.head, weight);
            }
        }
        self.service.sharing.work += elements.len() as u64;
        gain
    }

    /// What a chosen set would spare once the surveyed one has entered.
    fn loss(&self, set: u32) -> i64 {
        self.service.loss(set) - self.reliefs[set as usize].unwrap_or(0)
    }

    /// Keeps the flips since the last beginning.
    fn accept(&mut self) {
        let (system, service) = (self.system, &self.service);
        for set in service.flipped() {
            self.incumbent.note_flip(set);
            self.moves += 1;
            match service.is_chosen[set as usize] {
                _ if system.cost(set) == 0 => {}
                true => self.paid.insert(set),
                false => self.paid.remove(set),
            }
            let is_new = |&&own: &&u32| {
                service.surplus(own) < 0
                    && !std::mem::replace(&mut self.is_listed[own as usize], true)
            };
            self.short.extend(system.elements[set].iter().filter(is_new));
        }
        let value = match system.limit() {
            Limit::Cost(_) => service.missed(),
            Limit::Missed(most) if service.missed() <= most => service.cost,
            Limit::Missed(_) => Cost::MAX,
        };
        if value <= self.incumbent.cost {
            self.incumbent.keep(&service.is_chosen, value);
        }
    }

    fn may_leave(&mut self, set: u32) -> bool {
        let Some(guard) = &mut self.guard else { return true };
        let may_leave = guard.may_leave(set, &self.service.is_chosen, REACH);
        self.service.sharing.work += std::mem::take(&mut guard.work);
        may_leave
    }

    /// Removes a set after any flips that have been made, if that leaves a cover. Otherwise undoes them all.
    fn try_removal(&mut self, set: u32) -> bool {
        let is_spare = self.service.loss(set) == 0 && self.may_leave(set) && {
            self.service.flip(set);
            self.service.settle(REACH);
            self.service.missed() == 0
        };
        match is_spare {
            true => self.accept(),
            false => self.service.undo(),
        }
        is_spare
    }

    fn priced_move(&mut self, temperature: f64) {
        let (system, set) = (self.system, self.next);
        self.next = (set + 1) % system.set_count() as u32;
        self.service.begin();
        if self.service.is_chosen[set as usize] {
            _ = system.cost(set) > 0 && self.try_removal(set);
            return;
        }
        if self.guard.as_mut().is_some_and(|guard| !guard.may_enter(set, &self.service.is_chosen)) {
            return;
        }
        self.survey(set);
        let mut freed = smallvec::SmallVec::<[u32; 8]>::from_iter(self.neighbours.iter().copied());
        freed.retain(|&mut other| self.loss(other) == 0 && system.cost(other) > 0);
        let excess = system.cost(set) as f64 - self.allowance(temperature);
        if excess <= 0.0 {
            self.service.flip(set);
            self.accept();
        } else if let Some(&first) =
            freed.choose(&mut self.rng).filter(|_| system.cost_of(&freed) as f64 >= excess)
        {
            self.service.flip(set);
            // Several cheap sets may have to leave for an expensive one.
            let (mut saved, others) = (0.0, freed.iter().copied().filter(|&other| other != first));
            for other in [first].into_iter().chain(others) {
                saved += system.cost(other) as f64;
                if saved >= excess {
                    if !self.try_removal(other) {
                        return;
                    }
                    break;
                }
                if self.service.loss(other) > 0 || !self.may_leave(other) {
                    return self.service.undo();
                }
                self.service.flip(other);
            }
        } else {
            return;
        }
        for other in freed.into_iter().filter(|_| excess > 0.0) {
            self.service.begin();
            _ = self.service.is_chosen[other as usize] && self.try_removal(other);
        }
    }

    /// A set that holds an element which is short or is served by an overloaded set, or else any.
    fn proposal(&mut self) -> u32 {
        let (system, rng) = (self.system, &mut self.rng);
        let mut element = None;
        if rng.random_bool(FOCUS) {
            while element.is_none() && !self.short.is_empty() {
                let at = rng.random_range(0..self.short.len());
                match self.service.surplus(self.short[at]) {
                    ..0 => element = Some(self.short[at]),
                    _ => self.is_listed[self.short.swap_remove(at) as usize] = false,
                }
            }
            if self.service.sharing.overload > 0 && (element.is_none() || rng.random()) {
                let head = self.service.sharing.overloaded().choose(rng);
                element = head.and_then(|&head| system.elements[head].choose(rng)).copied();
            }
        }
        let near = element.and_then(|element| system.sets[element].choose(rng)).copied();
        near.unwrap_or_else(|| rng.random_range(0..system.set_count() as u32))
    }

    /// Of the neighbours and one other set, that whose loss is least for its cost, with noise.
    fn leaver(&mut self, temperature: f64, gone: &[u32]) -> Option<u32> {
        let (far, mut best) = (self.paid.items().choose(&mut self.rng).copied(), None);
        for at in 0..=self.neighbours.len() {
            let Some(set) = self.neighbours.get(at).copied().or(far) else { continue };
            if self.system.cost(set) > 0 && !gone.contains(&set) {
                let noise = 2.0 * temperature * f64::from(self.rng.random::<f32>());
                let rank = (self.loss(set) as f64 + noise) / self.system.cost(set) as f64;
                best = best.filter(|&(least, _)| least <= rank).or(Some((rank, set)));
            }
        }
        best.map(|(_, set)| set)
    }

    fn capped_move(&mut self, temperature: f64) {
        let (system, set) = (self.system, self.proposal());
        let cap = match system.limit() {
            Limit::Cost(most) => most,
            Limit::Missed(_) => self.incumbent.cost - 1,
        };
        if self.service.is_chosen[set as usize] && self.service.cost <= cap
            || system.cost(set) > cap
        {
            return;
        }
        // After a new best cover, some set must leave whatever that loses.
        let enters = (self.service.cost <= cap).then_some(set);
        let (mut rise, mut cost) = (
            -self.survey_or_clear(enters),
            self.service.cost + enters.map_or(0, |set| system.cost(set)),
        );
        let mut leavers = smallvec::SmallVec::<[u32; 4]>::new();
        while cost > cap {
            let Some(other) = self.leaver(temperature, &leavers) else { return };
            (rise, cost) = (rise + self.loss(other), cost - system.cost(other));
            leavers.push(other);
        }
        let allowance = enters.map_or(f64::INFINITY, |_| self.allowance(temperature));
        let capacity = system.serving().and_then(|own| own.capacities.get(set as usize));
        let relief = capacity.map_or(0, |&most| self.service.sharing.overload.min(2 * most as i64));
        if (rise - relief) as f64 > allowance {
            return;
        }
        let before = self.service.missed();
        self.service.begin();
        enters.into_iter().chain(leavers).for_each(|set| self.service.flip(set));
        self.service.settle(REACH);
        match self.service.missed() as f64 - before as f64 <= allowance {
            true => self.accept(),
            false => self.service.undo(),
        }
    }

    /// With no set to enter, the neighbours are some chosen sets at random.
    fn survey_or_clear(&mut self, set: Option<u32>) -> i64 {
        let Some(set) = set else {
            self.neighbours.drain(..).for_each(|other| self.reliefs[other as usize] = None);
            self.neighbours.extend(self.paid.items().choose_multiple(&mut self.rng, REACH));
            return 0;
        };
        self.survey(set)
    }
}
