//! Search on a *core*, for a plain cover with far more sets than elements.
//!
//! Most of those sets are in no good cover, and a search wastes its steps on them. A round keeps some
//! sets of the present cover, and finds Lagrangian multipliers for the elements that are left. The core
//! has each element's few sets of least reduced cost, and swapping then covers the rest from those. Which
//! sets to keep is judged as by Caprara, Fischetti and Toth, "A heuristic method for the set covering
//! problem": those that account least for the gap between the cover and the bound.

use std::ops::Range;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Instant;

use rand::{Rng as _, SeedableRng};
use rayon::prelude::*;

use crate::engine::run::Overseer;
use crate::model::{Cost, Kind, SetSystem};
use crate::proof::lagrangian::{Lagrangian, Multipliers};
use crate::proof::shared::instance::{Fine, Instance};
use crate::proof::shared::local_ledger::LocalLedger;
use crate::proof::shared::prover::{End, Turn};
use crate::search::shared::OfPiece;
use crate::search::shared::Supervisor;
use crate::search::shared::budget::Budget;
use crate::search::swapping::turn::Swapper;
use crate::support::Rng;
use crate::support::lists::{Lists, pick};

/// With fewer sets for each element, a core would be most of them.
const LEAST_SETS_PER_ELEMENT: usize = 5;
/// How many sets an element brings to the core of a round.
const SETS_PER_ELEMENT: Range<usize> = 6..18;
/// A round keeps up to this share of the cover.
const MOST_KEPT: f64 = 0.7;
/// A set's part in the gap is blurred by up to this share of its cost.
const NOISE: f64 = 0.3;
/// A round's steps towards the multipliers, and its work of swapping for each entry of the core.
const STEPS: usize = 300;
const SWAPPING_EFFORT: usize = 3000;

pub(super) fn suit(system: &SetSystem) -> bool {
    system.set_count() >= LEAST_SETS_PER_ELEMENT * system.element_count()
}

/// The work per entry of a first round.
pub(super) const LEAST_EFFORT: f64 = 2.0 * STEPS as f64;

pub(super) struct Cores {
    /// Of the whole system.
    multipliers: Option<Multipliers>,
}

/// The elements that some sets leave, and the sets that hold any of them.
struct Rest {
    system: SetSystem,
    /// The whole system's name of each set, ascending.
    names: Vec<u32>,
}

impl Rest {
    fn new(whole: &SetSystem, kept: &[u32]) -> Self {
        let (mut places, mut count) = (vec![Some(0); whole.element_count()], 0..);
        kept.iter()
            .flat_map(|&set| &whole.elements[set])
            .for_each(|&element| places[element as usize] = None);
        places.iter_mut().flatten().zip(&mut count).for_each(|(place, number)| *place = number);
        let left =
            |set: u32| whole.elements[set].iter().filter_map(|&element| places[element as usize]);
        let names =
            Vec::from_iter((0..whole.set_count() as u32).filter(|&set| left(set).next().is_some()));
        let mut elements = Lists::new();
        names.iter().for_each(|&set| elements.push(left(set)));
        let system = SetSystem::new(Kind::Cover, elements, places.iter().flatten().count());
        Self { system: system.with_costs(names.iter().map(|&set| whole.cost(set))), names }
    }

    /// With only these sets, which ascend and hold all its elements.
    fn among(&self, sets: &[u32]) -> Self {
        let mut elements = Lists::new();
        sets.iter().for_each(|&set| elements.push(self.system.elements[set].iter().copied()));
        let system = SetSystem::new(Kind::Cover, elements, self.system.element_count());
        Self {
            system: system.with_costs(sets.iter().map(|&set| self.system.cost(set))),
            names: pick(&self.names, sets),
        }
    }

    fn places(&self, sets: &[u32]) -> Vec<u32> {
        sets.iter().filter_map(|set| Some(self.names.binary_search(set).ok()? as u32)).collect()
    }
}

/// The multipliers of a short ascent and their bound. Its work is added to `done`.
fn ascend(
    instance: &Instance,
    cover: &[u32],
    overseer: Overseer,
    done: &mut u64,
) -> (Multipliers, Cost) {
    let (must_stop, work) = (|| overseer.must_stop(), (STEPS * instance.system.entries()) as u64);
    let (ledger, left) =
        (LocalLedger::new(instance, cover.to_vec(), &must_stop), AtomicU64::new(work));
    let mut lagrangian = Lagrangian::new(instance);
    lagrangian.advance(instance, &Turn::new(&ledger, End::Work(&left)));
    *done += work - left.load(Relaxed);
    (lagrangian.multipliers().clone(), ledger.bound().max(1))
}

fn reduced_cost(instance: &Instance, multipliers: &Multipliers, set: u32) -> Fine {
    let gains =
        instance.system.elements[set].iter().map(|&element| multipliers.0[element as usize]);
    instance.fine(instance.costs[set as usize]) - gains.sum::<Fine>()
}

impl Cores {
    pub fn new() -> Self {
        Self { multipliers: None }
    }

    /// Each thread spends `work` on rounds of its own. Gives the best of their covers.
    pub fn search(
        &mut self,
        system: &SetSystem,
        (work, end): (u64, Option<Instant>),
        threads: usize,
        rng: &mut Rng,
        overseer: Overseer,
    ) -> Vec<u32> {
        let (instance, best, budget) =
            (Instance::of(system), overseer.best(), Budget::new(work, end));
        let multipliers =
            &*self.multipliers.get_or_insert_with(|| ascend(&instance, &best, overseer, &mut 0).0);
        let rounds = |mut rng: Rng| {
            let (mut cover, mut done) = (best.to_vec(), 0);
            while budget.progress(done) < 1.0
                && system.cost_of(&cover) > overseer.goal()
                && !overseer.must_stop()
            {
                let kept = kept(&instance, multipliers, &cover, &mut rng);
                cover = round(system, cover, kept, &mut rng, overseer, &mut done);
                overseer.offer(system.cost_of(&cover), &|| cover.clone());
            }
            cover
        };
        let rngs = Vec::from_iter((0..threads).map(|_| Rng::from_rng(rng)));
        let covers: Vec<_> = rngs.into_par_iter().with_max_len(1).map(rounds).collect();
        covers
            .into_iter()
            .min_by_key(|cover| system.cost_of(cover))
            .unwrap_or_else(|| best.to_vec())
    }
}

/// A set's part in the gap is its reduced cost, and its share of the multipliers that are paid for twice.
fn kept(instance: &Instance, multipliers: &Multipliers, cover: &[u32], rng: &mut Rng) -> Vec<u32> {
    let surpluses = instance.system.surpluses(cover.iter().copied());
    let mut kept = cover.to_vec();
    kept.sort_by_cached_key(|&set| {
        let wasted = instance.system.elements[set].iter().map(|&element| {
            let surplus = Fine::from(surpluses[element as usize]);
            multipliers.0[element as usize] / (surplus + 1) * surplus
        });
        let noise =
            rng.random::<f64>() * NOISE * instance.fine(instance.costs[set as usize]) as f64;
        reduced_cost(instance, multipliers, set).max(0) + wasted.sum::<Fine>() + noise as Fine
    });
    kept.truncate((rng.random::<f64>() * MOST_KEPT * cover.len() as f64) as usize);
    kept
}

/// A cover that has the kept sets and costs no more.
fn round(
    system: &SetSystem,
    cover: Vec<u32>,
    mut kept: Vec<u32>,
    rng: &mut Rng,
    overseer: Overseer,
    done: &mut u64,
) -> Vec<u32> {
    let rest = Rest::new(system, &kept);
    *done += 4 * system.entries() as u64;
    if rest.names.is_empty() {
        return kept;
    }
    let (instance, mut sets) = (Instance::of(&rest.system), rest.places(&cover));
    let (multipliers, bound) = ascend(&instance, &sets, overseer, done);
    if bound >= rest.system.cost_of(&sets) {
        return cover;
    }
    let costs = Vec::from_iter(
        (0..rest.names.len() as u32).map(|set| reduced_cost(&instance, &multipliers, set)),
    );
    let most = rng.random_range(SETS_PER_ELEMENT);
    for holders in rest.system.sets.iter() {
        let mut holders = holders.to_vec();
        if holders.len() > most {
            holders.select_nth_unstable_by_key(most, |&set| costs[set as usize]);
        }
        sets.extend(holders.iter().take(most));
    }
    sets.sort_unstable();
    sets.dedup();
    let core = rest.among(&sets);
    let (start, work) = (core.places(&cover), (SWAPPING_EFFORT * core.system.entries()) as u64);
    let (found, _) = Swapper::new(&core.system, rng).search(
        &core.system,
        (&start, None),
        (work, None),
        1,
        Rng::from_rng(rng),
        &OfPiece(&overseer, bound),
    );
    *done += work;
    kept.extend(pick(&core.names, &found));
    Some(system.completed(kept))
        .filter(|found| system.cost_of(found) <= system.cost_of(&cover))
        .unwrap_or(cover)
}
