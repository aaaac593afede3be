//! Annealing under a share or a budget, one *region* at a time.
//!
//! A region is some twenty chosen sets that lie together, and one from anywhere that is of little use.
//! They are heated and cooled while all others stay, and the result is kept unless it is much worse. One
//! annealing of all sets would have to be lucky in every place at once. Under a share, the budget is just
//! below the cost of the best cover.

use rand::Rng as _;

use crate::model::{Cost, Limit, SetSystem, Shortfall};
use crate::search::shared::{Outcome, Stint, Supervisor};
use crate::support::Rng;

const REGION_SETS: std::ops::Range<usize> = 8..32;
/// A region's sweeps, unless the budget is too short to give each set so many several times.
const SWEEPS: f64 = 250.0;
const VISITS: f64 = 3.0;
/// The other places that a set tries once it has been taken out, and the share of those that are far off.
const TRIES: usize = 10;
const JUMPS: f64 = 0.1;
/// The other tries go to one of so many sets that differ least from it.
const NEAREST: usize = 16;

/// Temperatures are shares of a small loss, which is the tenth least of a hundred. The first is drawn
/// evenly on a scale of logarithms: little is missed where the budget is large, and that needs the cold.
const FIRST_TEMPERATURES: [f64; 2] = [0.02, 0.2];
const COOLING: f64 = 0.12;
/// That at which a region's result is judged, as a share of its first.
const TOLERANCE: f64 = 0.2;
const SAMPLED_SETS: usize = 50;

pub(super) fn anneal(stint: Stint) -> Outcome {
    let Stint { system, start, budget, rng, supervisor } = stint;
    let mut search = Annealing::new(system, start, rng);
    let (mut best, mut value) = (start.to_vec(), system.value_of(start));
    let sweep = (TRIES + 2) * system.entries() / system.set_count() * start.len().max(1);
    let sweeps = (budget.work as f64 / VISITS / sweep as f64).clamp(4.0, SWEEPS) as usize;
    while budget.goes_on(search.work, value, supervisor).is_some() {
        let limit = system.limit();
        search.anneal_region(
            if let Limit::Cost(most) = limit { most } else { value - 1 },
            sweeps,
            supervisor,
        );
        let Shortfall { missed, cost, .. } = search.shortfall;
        let own = match limit {
            Limit::Cost(_) => Some(missed),
            Limit::Missed(most) => (missed <= most).then_some(cost),
        };
        if let Some(own) = own.filter(|&own| own < value) {
            best.clone_from(&search.chosen);
            value = own;
            supervisor.offer(value, &|| best.clone());
        }
    }
    Outcome { cover: best, moves: search.moves, add_frequency: Vec::new() }
}

struct Annealing<'a> {
    system: &'a SetSystem,
    shortfall: Shortfall<'a>,
    /// They are distinct, and each has its place among them.
    chosen: Vec<u32>,
    places: Vec<Option<u32>>,
    /// For each set that has been asked for.
    nearest: Vec<Vec<u32>>,
    shared: Vec<u32>,
    /// The sets that lie in the region, and the last region that has met each set and element.
    inside: Vec<u32>,
    met_by: [Vec<u32>; 2],
    regions: u32,
    moves: u64,
    work: u64,
    rng: Rng,
}

impl<'a> Annealing<'a> {
    fn new(system: &'a SetSystem, start: &[u32], rng: Rng) -> Self {
        let count = system.set_count();
        let mut search = Self {
            system,
            shortfall: Shortfall::new(system, start),
            chosen: Vec::new(),
            places: vec![None; count],
            nearest: vec![Vec::new(); count],
            shared: vec![0; count],
            inside: Vec::new(),
            met_by: [count, system.element_count()].map(|count| vec![0; count]),
            regions: 0,
            moves: 0,
            work: 0,
            rng,
        };
        start.iter().for_each(|&set| search.list(set));
        search
    }

    fn list(&mut self, set: u32) {
        self.places[set as usize] = Some(self.chosen.len() as u32);
        self.chosen.push(set);
    }

    fn unlist(&mut self, set: u32) {
        if let Some(place) = self.places[set as usize].take() {
            self.chosen.swap_remove(place as usize);
            self.chosen
                .get(place as usize)
                .into_iter()
                .for_each(|&moved| self.places[moved as usize] = Some(place));
        }
    }

    fn below(&mut self, count: usize) -> usize {
        self.rng.random_range(0..count as u32) as usize
    }

    /// A random rise in the missed demand that is to be put up with.
    fn allowance(&mut self, temperature: f64) -> f64 {
        -temperature * f64::from(self.rng.random::<f32>().max(f32::MIN_POSITIVE).ln())
    }

    /// Some chosen sets with their losses, by rising loss for their cost.
    fn sample(&mut self) -> Vec<(u32, f64)> {
        let picked = rand::seq::IndexedRandom::choose_multiple(
            &self.chosen[..],
            &mut self.rng,
            SAMPLED_SETS,
        );
        let mut sample = Vec::from_iter(picked.map(|&set| (set, self.shortfall.loss(set) as f64)));
        self.work +=
            sample.iter().map(|&(set, _)| self.system.elements[set].len() as u64).sum::<u64>();
        let rate = |&(set, loss): &(u32, f64)| loss / self.system.cost(set).max(1) as f64;
        sample.sort_by(|a, b| rate(a).total_cmp(&rate(b)));
        sample
    }

    /// The chosen sets that are nearest to some starts, which leave the list.
    fn region(&mut self, starts: &[u32]) -> Vec<u32> {
        let (system, size, mut region) =
            (self.system, self.rng.random_range(REGION_SETS), Vec::new());
        self.regions += 1;
        self.inside.clear();
        self.inside.extend(starts);
        for next in 0.. {
            if next == self.inside.len() && next < system.set_count().min(size * size) {
                let anywhere = self.below(system.set_count()) as u32;
                self.inside.push(anywhere);
            }
            let Some(&set) =
                self.inside.get(next).filter(|_| region.len() < size && !self.chosen.is_empty())
            else {
                break;
            };
            region.extend(self.places[set as usize].map(|_| set));
            self.unlist(set);
            let ([sets, elements], number) = (&mut self.met_by, self.regions);
            for &element in system.elements[set]
                .iter()
                .filter(|&&at| std::mem::replace(&mut elements[at as usize], number) != number)
            {
                self.inside.extend(
                    system.sets[element]
                        .iter()
                        .filter(|&&at| std::mem::replace(&mut sets[at as usize], number) != number),
                );
                self.work += system.sets[element].len() as u64;
            }
            self.work += system.elements[set].len() as u64;
        }
        region
    }

    fn near(&mut self, set: u32) -> u32 {
        let system = self.system;
        if self.nearest[set as usize].is_empty() {
            let mut met = Vec::new();
            for &other in system.elements[set].iter().flat_map(|&element| &system.sets[element]) {
                met.extend((self.shared[other as usize] == 0).then_some(other));
                self.shared[other as usize] += 1;
                self.work += 1;
            }
            let difference = |other: u32| {
                system.elements[other].len() as i64
                    - 2 * i64::from(std::mem::take(&mut self.shared[other as usize]))
            };
            let mut ranked =
                Vec::from_iter(met.iter().copied().map(difference).zip(met.iter().copied()));
            ranked.retain(|&(_, other)| other != set || met.len() == 1);
            if ranked.len() > NEAREST {
                ranked.select_nth_unstable(NEAREST);
            }
            self.nearest[set as usize] =
                ranked.into_iter().take(NEAREST).map(|(_, other)| other).collect();
        }
        let at = self.below(self.nearest[set as usize].len());
        self.nearest[set as usize][at]
    }

    fn anneal_region(&mut self, budget: Cost, sweeps: usize, supervisor: &dyn Supervisor) {
        let system = self.system;
        while self.shortfall.cost > budget {
            let (set, _) = self.sample()[0];
            self.shortfall.remove(set);
            self.unlist(set);
        }
        let sample = self.sample();
        let (small, loss) = sample.get(sample.len() / 10).copied().unwrap_or((0, 1.0));
        let least = sample.get(self.below(sample.len() / 20 + 1)).map(|&(set, _)| set);
        let centre = self.below(system.set_count()) as u32;
        let starts = Vec::from_iter(
            [centre].into_iter().chain(least.filter(|_| self.rng.random_ratio(3, 10))),
        );
        let mut before = self.region(&starts);
        before.extend(least.filter(|&set| self.places[set as usize].is_some()));
        least.into_iter().for_each(|set| self.unlist(set));

        // Where costs differ, the number of sets may change, and money has a price until it is cold.
        let room = if system.has_unit_costs() {
            (budget - self.shortfall.cost).min(2) as usize
        } else {
            2
        };
        let mut slots =
            Vec::from_iter(before.iter().copied().map(Some).chain(std::iter::repeat_n(None, room)));
        let [coldest, hottest] = FIRST_TEMPERATURES;
        let first = loss.max(1.0) * coldest * (hottest / coldest).powf(self.rng.random());
        let price =
            if system.has_unit_costs() { 0.0 } else { loss / system.cost(small).max(1) as f64 };
        let (missed, mut best) = (self.shortfall.missed, (Cost::MAX, Vec::new()));
        for sweep in 0..sweeps + 2 {
            let progress = sweep as f64 / sweeps as f64;
            let (temperature, price) =
                if sweep < sweeps { (first * COOLING.powf(progress), price) } else { (0.0, 0.0) };
            for at in 0..slots.len() {
                slots[at] = self.moved(slots[at], budget, temperature, price);
                if self.shortfall.missed < best.0 && progress > 0.5 {
                    best.0 = self.shortfall.missed;
                    best.1.clone_from(&slots);
                }
            }
            if sweep % 16 == 15 && supervisor.must_stop() {
                break;
            }
        }
        let is_kept = best.0 < Cost::MAX
            && best.0 as f64 - missed as f64 <= self.allowance(TOLERANCE * first);
        slots.into_iter().flatten().for_each(|set| _ = self.shortfall.remove(set));
        for set in if is_kept { best.1.into_iter().flatten().collect() } else { before } {
            if self.shortfall.gain(set) > 0 {
                self.shortfall.add(set);
                self.list(set);
            }
        }
        self.work += 100;
    }

    /// Takes the set of a slot out, lets it wander, and gives what it has become.
    #[inline]
    fn moved(
        &mut self,
        mut slot: Option<u32>,
        budget: Cost,
        temperature: f64,
        price: f64,
    ) -> Option<u32> {
        let (system, before) = (self.system, slot);
        let mut profit = slot
            .map_or(0.0, |set| self.shortfall.remove(set) as f64 - price * system.cost(set) as f64);
        for _ in 0..TRIES {
            let draw = self.rng.random::<f64>();
            let other = match slot {
                Some(set) if draw >= JUMPS => self.near(set),
                _ if !(JUMPS / 2.0..=0.5).contains(&draw) => self.below(system.set_count()) as u32,
                _ => {
                    let at = self.below(self.inside.len());
                    self.inside[at]
                }
            };
            self.work += 10 + system.elements[other].len() as u64;
            if system.cost(other) <= budget - self.shortfall.cost {
                let own = self.shortfall.gain(other) as f64 - price * system.cost(other) as f64;
                if own >= profit
                    || profit - own < 10.0 * temperature
                        && profit - own < self.allowance(temperature)
                {
                    (slot, profit) = (Some(other), own);
                }
            }
        }
        slot.take_if(|_| price > 0.0 && profit < self.allowance(temperature));
        slot.into_iter().for_each(|set| self.shortfall.add(set));
        self.moves += 2 * u64::from(slot != before);
        slot
    }
}
