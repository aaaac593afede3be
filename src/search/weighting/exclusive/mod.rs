//! Row weighting in an exclusive system. A set may enter against its rivals, which it evicts, so it is
//! judged by what it gains less what they alone held.
//!
//! As the swapping search does, it first *roams* below its best cost, and then *polishes* a large cover in
//! short episodes, of which it keeps only the groups of changes that did no harm.

mod packing;

use packing::Packing;
use rand::Rng as _;

use crate::model::{Cost, SetSystem};
use crate::search::shared::heap::{self, Heap};
use crate::search::shared::per_cost::PerCost;
use crate::search::shared::{Outcome, SLICE, Stint, crossover};
use crate::support::Rng;

/// A set that has left stays out for so many steps, and one that has entered is not evicted for so many.
const EXILE: u32 = 2;
const TENURE: u32 = 1;

/// Weights rise by 1, so low ones make for a hot search.
const FIRST_WEIGHT: u32 = 10;

/// A cover of so many sets is polished, after it has roamed for this share of the work.
const LARGE_COVER: usize = 1000;
const ROAMING_SHARE: f64 = 0.5;

/// An episode has this many steps below the best cost. Then one more set is allowed after each so many, up to
/// some in all.
const EPISODE_STEPS: u32 = 50;
const STEPS_PER_ALLOWANCE: u32 = 15;
const MOST_ALLOWANCES: Cost = 50;

pub(super) fn weigh(stint: Stint) -> Outcome {
    let Stint { system, start, budget, rng, supervisor } = stint;
    let mut search = Weighting::new(system, start, rng);
    let (roaming_share, mut has_roamed) =
        (if start.len() < LARGE_COVER { 1.0 } else { ROAMING_SHARE }, false);
    while search.step < super::MOST_STEPS
        && let Some(progress) = budget.goes_on(search.packing.work, search.base_cost, supervisor)
    {
        let until = (search.packing.work + SLICE).min(budget.work.max(1));
        while search.packing.work < until && search.base_cost > supervisor.goal() {
            if progress < roaming_share {
                search.step(search.base_cost - 1);
            } else {
                (0..EPISODE_STEPS).for_each(|_| search.step(search.base_cost.saturating_sub(1)));
                search.settle();
            }
        }
        has_roamed = progress < roaming_share;
        supervisor.offer(search.base_cost, &|| search.base());
    }
    if has_roamed && !supervisor.must_stop() {
        search.settle();
    }
    Outcome {
        cover: search.base(),
        moves: search.packing.flips,
        add_frequency: search.add_frequency,
    }
}

struct Weighting<'a> {
    packing: Packing<'a>,
    /// The chosen sets but the last that entered, by least loss and then oldest. A loss that has risen is
    /// put right only when its set comes to the top.
    leavers: Heap,
    last_added: Option<u32>,
    /// The *base* is the last cover that was the cheapest so far. The sets that have been flipped since are
    /// listed once each.
    is_in_base: Vec<bool>,
    base_cost: Cost,
    flipped: Vec<u32>,
    is_listed: Vec<bool>,
    /// The mean cost of a chosen set.
    typical: Cost,
    per_cost: PerCost,
    step: u32,
    flipped_at: Vec<u32>,
    /// Scratch: the chosen rivals of a set, and for each chosen set the last candidate that it was a rival of.
    blockers: Vec<u32>,
    blocked: Vec<u32>,
    add_frequency: Vec<u32>,
    rng: Rng,
}

impl<'a> Weighting<'a> {
    fn new(system: &'a SetSystem, start: &[u32], mut rng: Rng) -> Self {
        const FIRST_STEP: u32 = 1 << 16;
        let packing = Packing::new(system, start, FIRST_WEIGHT);
        let mut search = Self {
            is_in_base: packing.is_chosen.clone(),
            base_cost: packing.cost,
            flipped: Vec::new(),
            is_listed: vec![false; system.set_count()],
            typical: packing.cost.div_ceil(start.len().max(1) as Cost),
            packing,
            leavers: Heap::new(system.set_count()),
            last_added: None,
            per_cost: PerCost::new(system),
            step: FIRST_STEP + EXILE + TENURE,
            flipped_at: (0..system.set_count()).map(|_| rng.random_range(0..FIRST_STEP)).collect(),
            blockers: Vec::new(),
            blocked: vec![u32::MAX; system.set_count()],
            add_frequency: vec![0; system.set_count()],
            rng,
        };
        start.iter().for_each(|&set| search.leavers.put(set, search.key(set)));
        search
    }

    #[inline]
    fn key(&self, set: u32) -> u64 {
        heap::key(
            self.per_cost.rank(set, self.packing.losses[set as usize]),
            self.flipped_at[set as usize],
        )
    }

    fn base(&self) -> Vec<u32> {
        (0..self.is_in_base.len() as u32).filter(|&set| self.is_in_base[set as usize]).collect()
    }

    /// Adds a set for some uncovered element, and removes others until the cost is within the limit.
    fn step(&mut self, limit: Cost) {
        self.step += 1;
        self.packing.work += 20;
        if let Some(element) = self.pick()
            && let Some(set) = self.greatest_gain(element)
        {
            self.packing.weights[element as usize] += 1;
            self.packing.list_blockers(set, &mut self.blockers);
            (0..self.blockers.len()).for_each(|at| self.remove(self.blockers[at]));
            self.add(set);
            self.add_frequency[set as usize] += 1;
        }
        self.rebase_if_best();
        while self.packing.cost > limit
            && let Some(set) = self.least_loss().or(self.last_added)
        {
            self.remove(set);
            self.rebase_if_best();
        }
    }

    fn rebase_if_best(&mut self) {
        if self.packing.covers_all() && self.packing.cost <= self.base_cost {
            for set in self.flipped.drain(..).map(|set| set as usize) {
                (self.is_in_base[set], self.is_listed[set]) = (self.packing.is_chosen[set], false);
            }
            self.base_cost = self.packing.cost;
        }
    }

    /// Covers the last elements with as few more sets as a short search can, and goes back to the base
    /// wherever that is cheaper. If some element stays uncovered it goes back everywhere.
    fn settle(&mut self) {
        let first = self.step;
        while !self.packing.covers_all()
            && let more @ ..MOST_ALLOWANCES = Cost::from((self.step - first) / STEPS_PER_ALLOWANCE)
        {
            self.step(self.base_cost + more * self.typical);
        }
        let Packing { system, is_chosen, holders, .. } = &self.packing;
        let mut undone = Vec::from_iter(
            self.flipped
                .iter()
                .copied()
                .filter(|&set| is_chosen[set as usize] != self.is_in_base[set as usize]),
        );
        let work: usize = undone.iter().map(|&set| 8 * system.elements[set].len()).sum();
        if self.packing.covers_all() {
            undone = crossover::worse_here(
                system,
                &undone,
                (is_chosen, |element| holders[element as usize].count),
                |_| true,
            );
        }
        self.packing.work += work as u64;
        // The sets leave first, so that none meets a rival.
        undone.sort_by_key(|&set| self.is_in_base[set as usize]);
        undone.into_iter().for_each(|set| {
            if self.is_in_base[set as usize] { self.add(set) } else { self.remove(set) }
        });
        self.rebase_if_best();
    }

    /// The lighter of two uncovered elements, which has been tried less.
    fn pick(&mut self) -> Option<u32> {
        let uncovered = Some(self.packing.uncovered.items()).filter(|items| !items.is_empty())?;
        let two =
            [(); 2].map(|()| uncovered[self.rng.random_range(0..uncovered.len() as u32) as usize]);
        two.into_iter().min_by_key(|&element| self.packing.weights[element as usize])
    }

    fn note_flip(&mut self, set: u32) {
        self.flipped_at[set as usize] = self.step;
        if !std::mem::replace(&mut self.is_listed[set as usize], true) {
            self.flipped.push(set);
        }
    }

    fn add(&mut self, set: u32) {
        self.packing.add(set);
        self.note_flip(set);
        for &other in &self.packing.relieved {
            self.leavers.lower(other, self.key(other));
        }
        self.last_added
            .replace(set)
            .into_iter()
            .for_each(|last| self.leavers.put(last, self.key(last)));
    }

    fn remove(&mut self, set: u32) {
        self.packing.remove(set);
        self.leavers.remove(set);
        self.last_added.take_if(|last| *last == set);
        self.note_flip(set);
    }

    fn least_loss(&mut self) -> Option<u32> {
        loop {
            let (listed, set) = self.leavers.least_with_key()?;
            match self.key(set) {
                key if key == listed => return Some(set),
                key => self.leavers.put(set, key),
            }
        }
    }

    /// Cost is weighed against cover at the rate of the set that would leave next.
    fn greatest_gain(&mut self, element: u32) -> Option<u32> {
        let (system, next) = (self.packing.system, self.least_loss());
        let rate = next.map_or(0.0, |set| {
            self.packing.losses[set as usize] as f32 / system.cost(set).max(1) as f32
        });
        let mut best = None;
        for &set in &system.sets[element] {
            let flipped_at = self.flipped_at[set as usize];
            self.packing.list_blockers(set, &mut self.blockers);
            let (mut worth, mut is_free) =
                (-rate * system.cost(set) as f32, flipped_at + EXILE < self.step);
            for &rival in &self.blockers {
                self.blocked[rival as usize] = set;
                worth +=
                    rate * system.cost(rival) as f32 - self.packing.losses[rival as usize] as f32;
                is_free &= self.flipped_at[rival as usize] + TENURE < self.step;
            }
            let gained = |&element: &u32| {
                let holders = self.packing.holders[element as usize];
                let is_gained = holders.count == 0
                    || holders.count == 1 && self.blocked[holders.only as usize] == set;
                u64::from(is_gained) * u64::from(self.packing.weights[element as usize])
            };
            let rank = (
                is_free,
                worth + system.elements[set].iter().map(gained).sum::<u64>() as f32,
                !flipped_at,
            );
            self.packing.work += 6 + system.elements[set].len() as u64;
            if best.is_none_or(|(best, _)| rank > best) {
                best = Some((rank, set));
            }
        }
        best.map(|(_, set)| set)
    }
}
