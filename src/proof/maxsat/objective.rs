//! The cost of a cover, rewritten by each core (OLL).
//!
//! It is always `bound`, plus the weight of each *soft literal* that the cover breaks, plus what
//! waits in `unrelaxed`. At first there is one soft literal for each set: that it is not chosen. A
//! cover breaks at least one soft literal of a core, so a weight w moves from each of them into the
//! bound, and the soft literals "at most k of them are broken", for k from 1, get w each. Each of
//! those is only stated once the one before it has been in a core, as it cannot be broken alone.

use indexmap::IndexMap;
use rustsat::encodings::card::{BoundUpper, BoundUpperIncremental, Totalizer};
use rustsat::instances::{BasicVarManager, ManageVars};
use rustsat::types::{Lit, Var};

use super::sat::Sat;
use crate::proof::shared::instance::Cost;
use crate::proof::shared::prover::GaveUp;

/// What it means that a soft literal is broken.
#[derive(Clone, Copy)]
pub(super) enum Breach {
    Chosen(u32),
    /// More than so many of an earlier payment's breaches happen.
    MoreThan {
        payment: usize,
        count: usize,
    },
}

/// In every cover at least `least` of these breaches happen, and each moves a weight to the bound.
pub(super) struct Payment {
    pub breaches: Vec<Breach>,
    pub least: usize,
    pub weight: Cost,
}

struct Soft {
    weight: Cost,
    breach: Breach,
    /// The counter that it limits and the limit, until the next limit has been stated.
    limit: Option<(usize, usize)>,
}

/// Counts the broken soft literals of one core.
struct Counter {
    totalizer: Totalizer,
    payment: usize,
}

pub(super) struct Objective {
    pub bound: Cost,
    pub payments: Vec<Payment>,
    softs: IndexMap<Lit, Soft, foldhash::fast::FixedState>,
    counters: Vec<Counter>,
    /// Limits that are still to be stated. Until they are, further cores are small and disjoint.
    unrelaxed: Vec<(usize, usize)>,
    variables: BasicVarManager,
    /// For each clique that is still to be stated, its soft literals and its payment.
    cliques: Vec<(Vec<Lit>, usize)>,
}

/// True if the set is chosen.
pub(super) fn chosen(set: u32) -> Lit {
    Lit::positive(set)
}

impl Objective {
    /// `sets` is the order in which their soft literals are assumed.
    pub fn new(costs: &[Cost], sets: impl Iterator<Item = u32>) -> Self {
        let soft = |set: u32| {
            (
                !chosen(set),
                Soft { weight: costs[set as usize], breach: Breach::Chosen(set), limit: None },
            )
        };
        Self {
            bound: 0,
            payments: Vec::new(),
            softs: sets.map(soft).collect(),
            counters: Vec::new(),
            unrelaxed: Vec::new(),
            cliques: Vec::new(),
            variables: BasicVarManager::from_next_free(Var::new(costs.len() as u32)),
        }
    }

    /// The soft literals that weigh at least this much, which is 1 or more.
    pub fn softs(&self, least: Cost) -> impl Iterator<Item = Lit> {
        self.softs.iter().filter(move |(_, soft)| soft.weight >= least).map(|(&literal, _)| literal)
    }

    /// The largest weight below this one.
    pub fn weight_below(&self, limit: Cost) -> Option<Cost> {
        self.softs
            .values()
            .map(|soft| soft.weight)
            .filter(|weight| (1..limit).contains(weight))
            .max()
    }

    /// Moves the least weight of some soft literals to the bound, for `least` of them.
    fn pay(&mut self, softs: &[Lit], least: usize) -> usize {
        let weight = softs.iter().map(|soft| self.softs[soft].weight).min().unwrap_or(0);
        softs.iter().for_each(|soft| self.softs[soft].weight -= weight);
        self.bound += weight * least as Cost;
        let breaches = softs.iter().map(|soft| self.softs[soft].breach).collect();
        self.payments.push(Payment { breaches, least, weight });
        self.payments.len() - 1
    }

    /// Takes in soft literals that no cover can all keep.
    pub fn pay_for(&mut self, core: &[Lit], sat: &mut Sat) {
        let payment = self.pay(core, 1);
        for literal in core {
            let limit = self.softs[literal].limit.take();
            self.unrelaxed.extend(limit.map(|(counter, most)| (counter, most + 1)));
        }
        sat.add(core.iter().map(|&literal| !literal));
        if core.len() > 1 {
            self.unrelaxed.push((self.counters.len(), 1));
            let totalizer = core.iter().map(|&literal| !literal).collect();
            self.counters.push(Counter { totalizer, payment });
        }
    }

    /// Takes in k sets of which every cover has all but one. So k - 1 times a weight w moves from
    /// their soft literals into the bound, and "one of them is left out" gets w.
    pub fn pay_for_clique(&mut self, sets: &[u32]) {
        let softs = Vec::from_iter(sets.iter().map(|&set| !chosen(set)));
        let payment = self.pay(&softs, softs.len() - 1);
        self.cliques.push((softs, payment));
    }

    /// States the limits that wait, and returns their soft literals.
    pub fn relax(&mut self, sat: &mut Sat) -> Result<Vec<Lit>, GaveUp> {
        self.softs.retain(|_, soft| soft.weight > 0);
        let mut stated = Vec::new();
        for (softs, payment) in std::mem::take(&mut self.cliques) {
            let (weight, breach) = (
                self.payments[payment].weight,
                Breach::MoreThan { payment, count: softs.len() - 1 },
            );
            let literal = self.variables.new_var().pos_lit();
            sat.add(softs.into_iter().chain([!literal]));
            self.softs.insert(literal, Soft { weight, breach, limit: None });
            stated.push(literal);
        }
        for (counter, most) in std::mem::take(&mut self.unrelaxed) {
            let Counter { ref mut totalizer, payment } = self.counters[counter];
            let (weight, breach) =
                (self.payments[payment].weight, Breach::MoreThan { payment, count: most });
            totalizer
                .encode_ub_change(most..=most, sat, &mut self.variables)
                .map_err(|_| GaveUp::Memory)?;
            // There is no literal if the core has no more soft literals than the limit.
            let literals =
                totalizer.enforce_ub(most).map_err(|error| GaveUp::Fault(error.to_string()))?;
            for literal in literals {
                self.softs.insert(literal, Soft { weight, breach, limit: Some((counter, most)) });
                stated.push(literal);
            }
        }
        Ok(stated)
    }
}
