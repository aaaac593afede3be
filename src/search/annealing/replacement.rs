//! Finds several cheap sets that together hold what one expensive set alone holds.

use rand::Rng as _;

use crate::model::Cost;
use crate::search::shared::cover::Cover;
use crate::support::Rng;

/// A set's cost per element is raised at random by up to this many times itself.
const NOISE: f32 = 2.0;

pub(super) struct Replacer {
    /// For each set, a bit for each of the expensive set's own elements that it has. Zero between
    /// calls.
    held: Vec<u64>,
    own: Vec<u32>,
    /// What the last call found.
    pub parts: Vec<u32>,
}

impl Replacer {
    pub fn new(set_count: usize) -> Self {
        Self { held: vec![0; set_count], own: Vec::new(), parts: Vec::new() }
    }

    /// Whether a random greedy choice does it within the budget.
    pub fn replace(&mut self, cover: &mut Cover, set: u32, budget: Cost, rng: &mut Rng) -> bool {
        let system = cover.system;
        self.own.clear();
        self.parts.clear();
        let members = system.elements[set].iter();
        self.own.extend(members.filter(|&&element| cover.elements[element as usize].count == 1));
        cover.work += system.elements[set].len() as u64;
        if !(1..=64).contains(&self.own.len()) {
            return false;
        }
        for (bit, &element) in self.own.iter().enumerate() {
            system.sets[element].iter().for_each(|&other| self.held[other as usize] |= 1 << bit);
            cover.work += 2 * system.sets[element].len() as u64;
        }
        let (mut missing, mut left) = (u64::MAX >> (64 - self.own.len()), budget);
        while missing != 0 {
            let turn = rng.random_range(0..self.own.len() as u32);
            let bit = (missing.rotate_right(turn).trailing_zeros() + turn) % 64;
            let candidates = &system.sets[self.own[bit as usize]];
            let affordable =
                candidates.iter().filter(|&&other| other != set && system.cost(other) <= left);
            let rate = |&other: &u32| {
                let gain = (self.held[other as usize] & missing).count_ones();
                let rate =
                    system.cost(other) as f32 / gain as f32 * (1.0 + NOISE * rng.random::<f32>());
                (rate.to_bits(), other)
            };
            cover.work += 2 * candidates.len() as u64;
            let Some((_, part)) = affordable.map(rate).min() else { break };
            self.parts.push(part);
            (missing, left) = (missing & !self.held[part as usize], left - system.cost(part));
        }
        for &element in &self.own {
            system.sets[element].iter().for_each(|&other| self.held[other as usize] = 0);
        }
        missing == 0
    }
}
