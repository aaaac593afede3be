//! Lagrangian relaxation: a multiplier on each element, and the bound that follows from them.
//!
//! It is the first bound of every part, as a step takes one pass over the entries. Its multipliers
//! then guide the sweep and the regions. Unlike the usual bound for set cover, it counts
//! connectivity too.
//!
//! Root a cover at the element of least multiplier. Every other element is then reached through one
//! chosen set, and each chosen set is entered at one of its elements, which it does not reach. So
//! let a set's *profit* be the multipliers of its elements but the least, less its cost. A cover
//! costs at least the multipliers of all elements but the root, less all positive profits.
//!
//! In a system that need not connect, the root is the unstored one, and its multiplier is 0.
//!
//! A system with links has the higher bound of [`parents`], and an exclusive one that of [`rivals`].
//!
//! In a backup system a multiplier counts as often as its element needs, and in a set as often as the
//! set counts. A network or a backhaul is left out. A share or a budget has the bound of [`demands`]. With
//! capacities, a set is worth only its [`supply`].
//!
//! Any multipliers give a bound. They are sought in floating point, by deflected subgradient steps,
//! and the bound is then summed in integers.

mod demands;
mod parents;
mod rivals;
mod supply;

use parents::Parents;
use rivals::Rivals;
use supply::Knapsack;

use crate::model::Kind;
use crate::proof::shared::instance::{Cost, Fine, Instance};
use crate::proof::shared::prover::{End, Ledger, Turn};
use crate::support::evidence::{Evidence, tags};

/// The steps between two exact sums, over which the multipliers are averaged.
const STEPS_PER_ROUND: u32 = 20;

/// The first rounds each halve the stride, since a huge part has time for few more. Then it shrinks
/// after a round that raises the bound by a share of less than [`LEAST_GAIN`] times the stride, and
/// the ascent ends at the least stride.
const FIRST_STRIDE: f32 = 0.3;
const HALVING_ROUNDS: u32 = 2;
const STRIDE_DECAY: f32 = 0.7;
const LEAST_GAIN: f64 = 0.005;
const LEAST_STRIDE: f32 = 1e-3;
/// After this many steps times elements, the last small gains are left to the stronger methods.
const LONG_ASCENT: u64 = 10_000_000;
const LEAST_STRIDE_IF_LONG: f32 = 0.04;
const MOST_ROUNDS: u32 = 150;

/// The share of its demand that an element starts with.
const FIRST_SHARE: f32 = 0.5;

/// A set gains fewer elements under a parent, so the multipliers start this much higher.
const WITH_PARENTS: f32 = 1.8;

/// The share of the newest subgradient in a step's direction.
const DEFLECTION: f32 = 0.15;

/// A multiplier for each element, from 0 to the merge penalty.
#[derive(Clone)]
pub(crate) struct Multipliers(pub Vec<Fine>);

impl Multipliers {
    /// What the set gains if it is chosen, or 0 if it would lose.
    #[inline]
    pub fn profit(&self, instance: &Instance, set: u32) -> Fine {
        if instance.system.serving().is_some() {
            let worth = Knapsack::default()
                .most_worth(&instance.system, set, |own| self.0[own as usize] as u128);
            return (worth as Fine - instance.fine(instance.costs[set as usize])).max(0);
        }
        let weighted = instance.system.weighted(set);
        let multipliers =
            weighted.map(|(element, weight)| self.0[element as usize] * Fine::from(weight));
        let (sum, least) = multipliers.fold((0, Fine::MAX), |(sum, least), multiplier| {
            (sum + multiplier, least.min(multiplier))
        });
        let least = if instance.system.connects_elements() { least } else { 0 };
        (sum - least - instance.fine(instance.costs[set as usize])).max(0)
    }

    /// The beginning of a proof that rests on them.
    pub fn evidence(&self, tag: u64, instance: &Instance) -> Evidence {
        let mut evidence = Evidence::of([tag, instance.fine(1) as u64]);
        evidence.list(self.0.iter().map(|&multiplier| multiplier as u64));
        evidence
    }

    /// Tells the ledger of their bound.
    pub fn report(&self, instance: &Instance, ledger: &dyn Ledger) {
        ledger.raise_bound_by(instance.rounded_up(self.bound(instance)), &|| {
            self.evidence(tags::DUAL, instance)
        });
    }

    pub fn bound(&self, instance: &Instance) -> Fine {
        let profits = (0..instance.costs.len() as u32).map(|set| self.profit(instance, set));
        let root = self.0.iter().min().filter(|_| instance.system.connects_elements());
        let needed = (0..).zip(&self.0).map(|(element, multiplier)| {
            multiplier * Fine::from(instance.system.need(element).count)
        });
        needed.sum::<Fine>() - root.unwrap_or(&0) - profits.sum::<Fine>()
    }
}

/// From shares of the merge penalty.
fn exact(instance: &Instance, shares: impl Iterator<Item = f32>) -> Multipliers {
    let most = instance.merge_penalty();
    Multipliers(
        shares.map(|share| ((f64::from(share) * most as f64) as Fine).clamp(0, most)).collect(),
    )
}

fn has_demands(instance: &Instance) -> bool {
    !instance.system.demands().is_empty()
}

pub(crate) struct Lagrangian {
    /// As shares of the maximum cost, or of the demands.
    multipliers: Vec<f32>,
    direction: Vec<f32>,
    /// What each multiplier moves by at a stride of 1, which follows the sizes of the sets near it.
    reach: Vec<f32>,
    /// The sum of this round's multipliers.
    summed: Vec<f32>,
    steps: u32,
    stride: f32,
    best: Multipliers,
    /// Its value, and the same before it is rounded.
    best_bound: (Cost, f64),
    /// Only during the ascent.
    parents: Option<Parents>,
    rivals: Option<Rivals>,
}

impl Lagrangian {
    pub fn new(instance: &Instance) -> Self {
        let system = &*instance.system;
        let serving = system.serving().filter(|own| !own.capacities.is_empty());
        let mean_demand = serving.map_or(1, |own| own.demands.iter().sum::<Cost>().max(1)) as f32
            / system.element_count() as f32;
        let served = |set: u32| {
            serving.map_or(f32::MAX, |own| {
                (own.capacities[set as usize] as f32 / mean_demand).max(1.0)
            })
        };
        let share = |&set: &u32| {
            let reached =
                (system.elements[set].len() - usize::from(system.connects_elements())).max(1);
            let reached = (reached as f32).min(served(set));
            instance.costs[set as usize] as f32 / instance.max_cost as f32 / reached
        };
        let multipliers = Vec::from_iter(system.sets.iter().map(|sets| {
            if has_demands(instance) {
                FIRST_SHARE
            } else {
                sets.iter().map(share).fold(1.0, f32::min)
            }
        }));
        let count = multipliers.len();
        let mean = multipliers.iter().sum::<f32>() / count as f32;
        Self {
            reach: multipliers.iter().map(|multiplier| multiplier + mean).collect(),
            multipliers,
            direction: vec![0.0; count],
            summed: vec![0.0; count],
            steps: 0,
            stride: FIRST_STRIDE,
            best: Multipliers(vec![0; count]),
            best_bound: (0, 0.0),
            parents: None,
            rivals: None,
        }
    }

    /// The best multipliers of a whole ascent, or of as much of it as came before a stop.
    pub fn multipliers_for(instance: &Instance, turn: &Turn) -> Multipliers {
        let mut lagrangian = Self::new(instance);
        lagrangian.advance(instance, &Turn { end: End::Never, ..*turn });
        lagrangian.best
    }

    pub fn bound(&self) -> Cost {
        self.best_bound.0
    }

    pub fn multipliers(&self) -> &Multipliers {
        &self.best
    }

    pub fn has_converged(&self) -> bool {
        let is_long = u64::from(self.steps) * self.best.0.len() as u64 > LONG_ASCENT;
        self.stride < if is_long { LEAST_STRIDE_IF_LONG } else { LEAST_STRIDE }
            || self.steps >= MOST_ROUNDS * STEPS_PER_ROUND
    }

    pub fn advance(&mut self, instance: &Instance, turn: &Turn) {
        if self.steps == 0 && !turn.ledger.must_stop() && !has_demands(instance) {
            exact(instance, self.multipliers.iter().copied()).report(instance, turn.ledger);
            // A certificate has no rule for parents, and no multiplier for rivals.
            self.rivals = Rivals::new(instance).filter(|_| !turn.ledger.wants_evidence());
            if let Some(links) = instance
                .system
                .links()
                .filter(|_| self.parents.is_none() && !turn.ledger.wants_evidence())
            {
                self.parents = Parents::new(&instance.system, links, &|| turn.ledger.must_stop());
                self.multipliers
                    .iter_mut()
                    .for_each(|multiplier| *multiplier = (*multiplier * WITH_PARENTS).min(1.0));
                self.reach.iter_mut().for_each(|reach| *reach *= WITH_PARENTS);
            }
        }
        while !self.has_converged() && !turn.is_over() {
            self.step(instance);
            turn.spend(
                instance.system.entries()
                    + self.parents.as_ref().map_or(0, Parents::work)
                    + self.rivals.as_ref().map_or(0, Rivals::work),
            );
            if self.steps.is_multiple_of(STEPS_PER_ROUND) {
                self.end_round(instance);
                turn.ledger
                    .raise_bound_by(self.bound(), &|| self.best.evidence(tags::DUAL, instance));
            }
        }
        if self.has_converged() {
            (
                self.multipliers,
                self.direction,
                self.reach,
                self.summed,
                self.parents,
                self.rivals,
            ) = Default::default();
        }
    }

    /// Takes from the direction what the profitable sets of a backup system hold.
    fn follow_needs(&mut self, instance: &Instance) {
        let (system, per_cost) = (&*instance.system, 1.0 / instance.max_cost as f32);
        (0..).zip(&mut self.direction).for_each(|(element, slope)| {
            *slope += DEFLECTION * (system.need(element).count - 1) as f32
        });
        if system.serving().is_some() {
            return self.follow_supplies(instance);
        }
        for (set, &cost) in (0..).zip(&instance.costs) {
            let worths = system
                .weighted(set)
                .map(|(element, weight)| self.multipliers[element as usize] * weight as f32);
            if worths.sum::<f32>() > cost as f32 * per_cost {
                system.weighted(set).for_each(|(element, weight)| {
                    self.direction[element as usize] -= DEFLECTION * weight as f32
                });
            }
        }
    }

    /// The same with capacities.
    fn follow_supplies(&mut self, instance: &Instance) {
        let (system, mut knapsack) = (&*instance.system, Knapsack::default());
        for (set, &cost) in (0..).zip(&instance.costs) {
            let (cost, multipliers) = (cost as f32 / instance.max_cost as f32, &self.multipliers);
            let worth = |(element, share): (u32, f32)| multipliers[element as usize] * share;
            let served = knapsack.served(system, set, multipliers);
            if served.clone().map(worth).sum::<f32>() > cost {
                served.for_each(|(element, share)| {
                    self.direction[element as usize] -= DEFLECTION * share
                });
            }
        }
    }

    /// The same where each element is needed once.
    fn follow_profits(&mut self, instance: &Instance) {
        let per_cost = 1.0 / instance.max_cost as f32;
        for (at, (set, &cost)) in (0..).zip(instance.system.elements.iter().zip(&instance.costs)) {
            if let Some(parents) = &self.parents {
                let (worth, gained) = parents.gained(&instance.system, at, &self.multipliers);
                if worth > cost as f32 * per_cost {
                    gained.for_each(|element| self.direction[element as usize] -= DEFLECTION);
                }
                continue;
            }
            if !instance.system.connects_elements() {
                let worth: f32 =
                    set.iter().map(|&element| self.multipliers[element as usize]).sum();
                let profit = worth - cost as f32 * per_cost;
                if self.rivals.as_mut().map_or(profit > 0.0, |rivals| rivals.takes(at, profit)) {
                    set.iter().for_each(|&element| self.direction[element as usize] -= DEFLECTION);
                }
                continue;
            }
            // Multipliers are not negative, so their bits order as they do.
            let (mut worth, mut cheapest) = (0.0, u64::MAX);
            for &element in set {
                let multiplier = self.multipliers[element as usize];
                worth += multiplier;
                cheapest = cheapest.min(u64::from(multiplier.to_bits()) << 32 | u64::from(element));
            }
            if worth - f32::from_bits((cheapest >> 32) as u32) > cost as f32 * per_cost {
                set.iter().for_each(|&element| self.direction[element as usize] -= DEFLECTION);
                self.direction[cheapest as u32 as usize] += DEFLECTION;
            }
        }
    }

    fn step(&mut self, instance: &Instance) {
        let system = &*instance.system;
        self.direction.iter_mut().for_each(|slope| *slope += DEFLECTION * (1.0 - *slope));
        match system.kind() {
            Kind::Cover | Kind::Spanning | Kind::Linked | Kind::Exclusive => {
                self.follow_profits(instance)
            }
            Kind::Backup | Kind::Capacity | Kind::Backhaul | Kind::Tree => {
                self.follow_needs(instance)
            }
            Kind::ServedShare | Kind::ServedBudget => {
                let (multipliers, mut knapsack) =
                    (demands::multipliers(system, &self.multipliers), Knapsack::default());
                for set in demands::taken(system, &self.multipliers) {
                    let served = knapsack.served(system, set, &multipliers);
                    served.for_each(|(element, share)| {
                        self.direction[element as usize] -= DEFLECTION * share
                    });
                }
            }
            Kind::Share | Kind::Budget => {
                let held = demands::taken(system, &self.multipliers)
                    .into_iter()
                    .flat_map(|set| &system.elements[set]);
                held.for_each(|&element| self.direction[element as usize] -= DEFLECTION);
            }
        }
        let moves = self.direction.iter().zip(&self.reach);
        for ((multiplier, sum), (slope, reach)) in
            self.multipliers.iter_mut().zip(&mut self.summed).zip(moves)
        {
            *multiplier = (*multiplier + self.stride * reach * slope).clamp(0.0, 1.0);
            *sum += *multiplier;
        }
        self.rivals.iter_mut().for_each(|rivals| rivals.step(self.stride));
        self.steps += 1;
    }

    fn end_round(&mut self, instance: &Instance) {
        let means = Vec::from_iter(
            self.summed.iter_mut().map(|sum| std::mem::take(sum) / STEPS_PER_ROUND as f32),
        );
        let multipliers = exact(instance, means.iter().copied());
        let in_cost = |fine: Fine| (instance.rounded_up(fine), fine as f64);
        let bound = match (&self.parents, &mut self.rivals) {
            _ if has_demands(instance) => demands::bound(&instance.system, &means),
            (Some(parents), _) => in_cost(parents.bound(instance, &multipliers.0)),
            (_, Some(rivals)) => {
                in_cost(rivals.end_round(instance, &multipliers.0, STEPS_PER_ROUND))
            }
            (None, None) => in_cost(multipliers.bound(instance)),
        };
        if self.steps <= HALVING_ROUNDS * STEPS_PER_ROUND {
            self.stride /= 2.0;
        } else if bound.1 <= self.best_bound.1 * (1.0 + LEAST_GAIN * f64::from(self.stride)) {
            self.stride *= STRIDE_DECAY;
        }
        if bound > self.best_bound {
            (self.best, self.best_bound) = (multipliers, bound);
        }
    }
}
