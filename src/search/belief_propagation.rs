//! A construction by belief propagation, for systems with few short cycles, as random and social
//! networks give. There it finds choices some percent cheaper than local search does.
//!
//! It uses reinforcement and not decimation, which would need a run to convergence for each few
//! sets that it fixes. Its result is where the swapping search starts.
//!
//! Let each choice that covers all elements be likely in proportion to exp(-b cost). A set then has
//! some *odds* of being chosen. An element tells each of its sets how likely the others are to cover
//! it, and divides that set's odds by this. Reinforcement pushes each set further the way it leans,
//! ever harder, until all have decided.

use std::time::Instant;

use rand::{Rng as _, SeedableRng};
use rayon::prelude::*;

use super::shared::Supervisor;
use super::shared::budget::Budget;
use crate::model::SetSystem;
use crate::support::Rng;

/// The b of a typical set is this times the logarithm of the elements per chosen set, and at least
/// [`LEAST_COLDNESS`]. Any colder, and the beliefs swing and do not settle.
const COLDNESS_PER_LOG: f64 = 4.0;
const LEAST_COLDNESS: f64 = 7.0;

/// The share of an old message that stays in the new one.
const DAMPING: f64 = 0.3;

/// No message is lower, which keeps the odds finite.
const LEAST_MESSAGE: f64 = 1e-4;

/// Over a whole run, reinforcement adds about half this many times a set's log-odds to themselves.
const REINFORCEMENT: f32 = 1.5;
const MOST_LEANING: f32 = 10.0;

/// What a round costs for each entry, in the searches' unit of work.
const WORK_PER_ENTRY: u64 = 3;
/// The work per entry of the fewest rounds in which beliefs come near to settling.
pub(crate) const LEAST_EFFORT: f64 = 40.0 * WORK_PER_ENTRY as f64;
/// The tries differ in their coldness by these factors, since the best one varies with the graph.
const CHILLS: [f64; 4] = [1.0, 0.85, 1.15, 0.7];

/// The cheapest cover of one try on each thread. Threads that shared one try would see each other's
/// messages late, and the beliefs would swing where one thread's settle.
pub(crate) fn best_try(
    system: &SetSystem,
    best: &[u32],
    (work, end): (u64, Option<Instant>),
    threads: usize,
    rng: &mut Rng,
    supervisor: &dyn Supervisor,
) -> Option<Vec<u32>> {
    let one = |(at, mut rng): (usize, Rng)| {
        let (chill, budget) = (CHILLS[at % CHILLS.len()], Budget::new(work, end));
        let sets = construct(system, best, chill, budget, &mut rng, &|| supervisor.must_stop())?;
        Some(system.completed(sets))
    };
    let rngs = Vec::from_iter((0..threads).map(|_| Rng::from_rng(rng)));
    let covers = rngs.into_par_iter().enumerate().with_max_len(1).filter_map(one);
    covers.min_by_key(|cover| system.cost_of(cover))
}

/// Sets that cover all elements, or `None` if `must_stop` said so. `cover` gives the scale, and
/// `chill` is a factor on the usual coldness.
pub(crate) fn construct(
    system: &SetSystem,
    cover: &[u32],
    chill: f64,
    budget: Budget,
    rng: &mut Rng,
    must_stop: &(dyn Fn() -> bool + Sync),
) -> Option<Vec<u32>> {
    let per_set = system.element_count() as f64 / cover.len() as f64;
    let coldness = chill * (COLDNESS_PER_LOG * per_set.ln()).max(LEAST_COLDNESS);
    let per_cost = coldness * cover.len() as f64 / system.cost_of(cover) as f64;
    // A little noise parts sets that are alike.
    let prior = |cost: u64| (0.05 * rng.random::<f64>() - per_cost * cost as f64).max(-60.0).exp();
    let mut odds = Vec::from_iter(system.costs().map(prior));
    let mut messages = vec![1.0; system.entries()];
    let (mut done, mut progress) = (0, 0.0);
    while progress < 1.0 {
        if must_stop() {
            return None;
        }
        pass(system, &mut messages, &mut odds);
        done += WORK_PER_ENTRY * system.entries() as u64;
        let before = std::mem::replace(&mut progress, budget.progress(done) as f32);
        let push = REINFORCEMENT * (progress - before) * progress;
        for odds in &mut odds {
            *odds *=
                f64::from((push * (*odds as f32).ln().clamp(-MOST_LEANING, MOST_LEANING)).exp());
        }
    }
    Some(likeliest(system, &odds))
}

/// Updates each element's messages in turn, so that the later ones hear of the earlier at once.
fn pass(system: &SetSystem, mut rest: &mut [f32], all_odds: &mut [f64]) {
    // For each set of an element: its odds without that element, the chance that it is not
    // chosen, and the chance that none before it is.
    let mut terms: Vec<[f64; 3]> = Vec::new();
    for sets in system.sets.iter() {
        let messages;
        (messages, rest) = rest.split_at_mut(sets.len());
        let mut none_before = 1.0;
        terms.clear();
        terms.extend(sets.iter().zip(&*messages).map(|(&set, &message)| {
            let odds = all_odds[set as usize] * f64::from(message);
            let (out, before) = (1.0 / (1.0 + odds), none_before);
            none_before *= out;
            [odds, out, before]
        }));
        let mut none_after = 1.0;
        for ((&set, message), &[odds, out, none_before]) in
            sets.iter().zip(messages).zip(&terms).rev()
        {
            let new = 1.0 - none_before * none_after + LEAST_MESSAGE;
            *message = (DAMPING * f64::from(*message) + (1.0 - DAMPING) * new) as f32;
            all_odds[set as usize] = odds / f64::from(*message);
            none_after *= out;
        }
    }
}

/// Takes sets by falling odds while they cover anything, then drops the least likely that are spare.
fn likeliest(system: &SetSystem, odds: &[f64]) -> Vec<u32> {
    let mut sets = Vec::from_iter(0..odds.len() as u32);
    sets.sort_unstable_by(|&a, &b| odds[b as usize].total_cmp(&odds[a as usize]));
    let mut counts = vec![0u32; system.element_count()];
    sets.retain(|&set| {
        let is_needed = system.elements[set].iter().any(|&element| counts[element as usize] == 0);
        system.elements[set]
            .iter()
            .filter(|_| is_needed)
            .for_each(|&element| counts[element as usize] += 1);
        is_needed
    });
    sets.reverse();
    sets.retain(|&set| {
        let is_needed = system.elements[set].iter().any(|&element| counts[element as usize] == 1);
        system.elements[set]
            .iter()
            .filter(|_| !is_needed)
            .for_each(|&element| counts[element as usize] -= 1);
        is_needed
    });
    sets
}
