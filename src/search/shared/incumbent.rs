//! The best cover of a search, kept without a copy per improvement.

use super::{Outcome, Supervisor};
use crate::model::Cost;

pub(crate) struct Incumbent {
    best: Vec<bool>,
    pub cost: Cost,
    /// The sets flipped since `best` was the present choice, once each.
    flipped: Vec<u32>,
    is_listed: Vec<bool>,
}

impl Incumbent {
    pub fn new(chosen: &[bool], cost: Cost) -> Self {
        let is_listed = vec![false; chosen.len()];
        Self { best: chosen.to_vec(), cost, flipped: Vec::new(), is_listed }
    }

    #[inline]
    pub fn note_flip(&mut self, set: u32) {
        if !std::mem::replace(&mut self.is_listed[set as usize], true) {
            self.flipped.push(set);
        }
    }

    /// Makes the present choice the best.
    #[inline]
    pub fn keep(&mut self, chosen: &[bool], cost: Cost) {
        for set in self.flipped.drain(..) {
            self.best[set as usize] = chosen[set as usize];
            self.is_listed[set as usize] = false;
        }
        self.cost = cost;
    }

    pub fn offer_to(&self, supervisor: &dyn Supervisor) {
        supervisor.offer(self.cost, &|| self.sets());
    }

    /// For a search that does not count how often it adds each set.
    pub fn outcome(&self, moves: u64) -> Outcome {
        Outcome { cover: self.sets(), moves, add_frequency: Vec::new() }
    }

    pub fn sets(&self) -> Vec<u32> {
        (0..self.best.len() as u32).filter(|&set| self.best[set as usize]).collect()
    }
}
