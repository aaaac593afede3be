//! Covers under a share or a budget, which may miss some demand.

use std::collections::BinaryHeap;

use super::{Cost, Limit, Service, SetSystem};

/// A choice, with what it misses.
pub(crate) struct Shortfall<'a> {
    system: &'a SetSystem,
    holders: Vec<u32>,
    /// For each element, its demand if no chosen set holds it, and otherwise 0.
    open: Vec<Cost>,
    pub missed: Cost,
    pub cost: Cost,
}

impl<'a> Shortfall<'a> {
    pub fn new(system: &'a SetSystem, chosen: &[u32]) -> Self {
        let (holders, open) = (vec![0; system.element_count()], system.demands().to_vec());
        let mut shortfall = Self { system, holders, missed: open.iter().sum(), open, cost: 0 };
        chosen.iter().for_each(|&set| shortfall.add(set));
        shortfall
    }

    /// The missed demand that the set holds.
    #[inline]
    pub fn gain(&self, set: u32) -> Cost {
        self.system.elements[set].iter().map(|&element| self.open[element as usize]).sum()
    }

    /// The demand that this chosen set alone holds.
    pub fn loss(&self, set: u32) -> Cost {
        let elements = self.system.elements[set].iter().map(|&element| element as usize);
        elements.map(|at| Cost::from(self.holders[at] == 1) * self.system.demands()[at]).sum()
    }

    #[inline]
    pub fn add(&mut self, set: u32) {
        let mut gain = 0;
        for &element in &self.system.elements[set] {
            gain += std::mem::take(&mut self.open[element as usize]);
            self.holders[element as usize] += 1;
        }
        (self.missed, self.cost) = (self.missed - gain, self.cost + self.system.cost(set));
    }

    /// Gives its loss.
    #[inline]
    pub fn remove(&mut self, set: u32) -> Cost {
        let (mut loss, demands) = (0, self.system.demands());
        for at in self.system.elements[set].iter().map(|&element| element as usize) {
            self.holders[at] -= 1;
            self.open[at] = Cost::from(self.holders[at] == 0) * demands[at];
            loss += self.open[at];
        }
        (self.missed, self.cost) = (self.missed + loss, self.cost - self.system.cost(set));
        loss
    }
}

/// Orders as the amount for each unit of cost does, since a positive float orders as its bits do.
pub(super) fn worth(amount: Cost, cost: Cost) -> u32 {
    (amount as f32 / (cost as f32).max(0.01)).to_bits()
}

impl SetSystem {
    pub(super) fn missed(&self, chosen: &[u32]) -> Cost {
        match self.serving() {
            Some(_) => Service::new(self, chosen).missed(),
            None => Shortfall::new(self, chosen).missed,
        }
    }

    /// What a choice uses of the limit, and the limit.
    pub fn used_of_limit(&self, chosen: &[u32]) -> [Cost; 2] {
        match self.limit() {
            Limit::Cost(most) => [self.cost_of(chosen), most],
            Limit::Missed(most) => [self.missed(chosen), most],
        }
    }

    /// The chosen sets as far as the budget goes, and then the greedy ones, less those that are spare.
    pub(super) fn filled(&self, chosen: &[u32]) -> Vec<u32> {
        let [most_cost, enough] = self.limit().on_cost_and_missed();
        let (mut shortfall, mut cover) = (Shortfall::new(self, &[]), Vec::new());
        let is_of_use = |shortfall: &Shortfall, set: u32, gain: Cost| {
            gain > 0 && shortfall.missed > enough && self.cost(set) <= most_cost - shortfall.cost
        };
        for &set in chosen {
            if is_of_use(&shortfall, set, shortfall.gain(set)) {
                shortfall.add(set);
                cover.push(set);
            }
        }
        // More than is still wanted is worth nothing.
        let rank = |shortfall: &Shortfall, set: u32| {
            let gain = shortfall.gain(set).min(shortfall.missed.saturating_sub(enough));
            is_of_use(shortfall, set, gain).then(|| (worth(gain, self.cost(set)), set))
        };
        let sets = 0..self.set_count() as u32;
        let mut waiting = BinaryHeap::from_iter(sets.filter_map(|set| rank(&shortfall, set)));
        // Ranks only fall, so one that is out of date is put back when it comes to the top.
        while let Some(listed @ (_, set)) = waiting.pop().filter(|_| shortfall.missed > enough) {
            match rank(&shortfall, set) {
                Some(present) if present == listed => {
                    shortfall.add(set);
                    cover.push(set);
                }
                present => waiting.extend(present),
            }
        }
        cover.sort_by_key(|&set| std::cmp::Reverse(self.cost(set)));
        cover.retain(|&set| {
            let is_spare = shortfall.loss(set) <= enough.saturating_sub(shortfall.missed);
            is_spare.then(|| shortfall.remove(set)).is_none()
        });
        cover
    }
}
