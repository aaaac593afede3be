//! The cost of a cover, rewritten by each core (OLL).
//!
//! It is always `bound`, plus the weight of each *wish* that the cover breaks, plus what waits in
//! `unrelaxed`. At first there is one wish for each set: that it is not chosen. A cover breaks at
//! least one wish of a core, so a weight w moves from each of them into the bound, and the wishes
//! "at most k of them are broken", for k from 1, get w each. Each of those is only stated once the
//! one before it has been in a core, as it cannot be broken alone.

use indexmap::IndexMap;
use rustsat::encodings::card::{BoundUpper, BoundUpperIncremental, Totalizer};
use rustsat::instances::BasicVarManager;
use rustsat::types::{Lit, Var};

use super::sat::Sat;
use crate::proof::problem::Cost;
use crate::proof::prover::GaveUp;

struct Wish {
    weight: Cost,
    /// The counter that it limits and the limit, until the next limit has been stated.
    limit: Option<(usize, usize)>,
}

/// Counts the broken wishes of one core.
struct Counter {
    totalizer: Totalizer,
    weight: Cost,
}

pub(super) struct Objective {
    pub bound: Cost,
    wishes: IndexMap<Lit, Wish, foldhash::fast::FixedState>,
    counters: Vec<Counter>,
    /// Limits that are still to be stated. Until they are, further cores are small and disjoint.
    unrelaxed: Vec<(usize, usize)>,
    variables: BasicVarManager,
}

/// True if the set is chosen.
pub(super) fn chosen(set: u32) -> Lit {
    Lit::positive(set)
}

impl Objective {
    /// `sets` is the order in which their wishes are assumed.
    pub fn new(costs: &[Cost], sets: impl Iterator<Item = u32>) -> Self {
        let wish = |set: u32| (!chosen(set), Wish { weight: costs[set as usize], limit: None });
        Self {
            bound: 0,
            wishes: sets.map(wish).collect(),
            counters: Vec::new(),
            unrelaxed: Vec::new(),
            variables: BasicVarManager::from_next_free(Var::new(costs.len() as u32)),
        }
    }

    /// The wishes that weigh at least this much, which is 1 or more.
    pub fn wishes(&self, least: Cost) -> impl Iterator<Item = Lit> {
        self.wishes
            .iter()
            .filter(move |(_, wish)| wish.weight >= least)
            .map(|(&literal, _)| literal)
    }

    /// The largest weight below this one.
    pub fn weight_below(&self, limit: Cost) -> Option<Cost> {
        self.wishes
            .values()
            .map(|wish| wish.weight)
            .filter(|weight| (1..limit).contains(weight))
            .max()
    }

    /// Takes in wishes that no cover can all keep.
    pub fn pay_for(&mut self, core: &[Lit], sat: &mut Sat) {
        let weight = core.iter().map(|literal| self.wishes[literal].weight).min().unwrap_or(0);
        self.bound += weight;
        for literal in core {
            let wish = &mut self.wishes[literal];
            wish.weight -= weight;
            self.unrelaxed.extend(wish.limit.take().map(|(counter, most)| (counter, most + 1)));
        }
        sat.add(core.iter().map(|&literal| !literal));
        if core.len() > 1 {
            self.unrelaxed.push((self.counters.len(), 1));
            let totalizer = core.iter().map(|&literal| !literal).collect();
            self.counters.push(Counter { totalizer, weight });
        }
    }

    /// States the limits that wait, and returns their wishes.
    pub fn relax(&mut self, sat: &mut Sat) -> Result<Vec<Lit>, GaveUp> {
        self.wishes.retain(|_, wish| wish.weight > 0);
        let mut stated = Vec::new();
        for (counter, most) in std::mem::take(&mut self.unrelaxed) {
            let Counter { totalizer, weight } = &mut self.counters[counter];
            totalizer
                .encode_ub_change(most..=most, sat, &mut self.variables)
                .map_err(|_| GaveUp::Memory)?;
            // There is no literal if the core has no more wishes than the limit.
            let literals =
                totalizer.enforce_ub(most).map_err(|error| GaveUp::Fault(error.to_string()))?;
            for literal in literals {
                self.wishes.insert(literal, Wish { weight: *weight, limit: Some((counter, most)) });
                stated.push(literal);
            }
        }
        Ok(stated)
    }
}
