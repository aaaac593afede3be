//! One generation on one part: the turns of its searches.
//!
//! Connectivity *binds* where a cheap choice that holds every element would fall into many
//! components, as on roads and planar meshes. There the restarts do best, which stay connected at
//! every step. Elsewhere beliefs and swapping do, which connect their sets afterwards.

use std::ops::Range;

use super::cores::{self, Cores};
use super::restarts::{Effort, Restarts};
use crate::engine::Method;
use crate::engine::run::Overseer;
use crate::engine::scheduler::Account;
use crate::model::SetSystem;
use crate::search::belief_propagation::{self, LEAST_EFFORT};
use crate::search::shared::Supervisor;
use crate::search::swapping::turn::{Binds, Swapper};
use crate::support::Rng;

pub(crate) const SEARCHES: [Method; 5] =
    [Method::Cores, Method::Beliefs, Method::Swapping, Method::Annealing, Method::Weighting];

/// With fewer chosen sets, annealing and weighting find the optimum at once.
const LEAST_SWAPPED_SETS: usize = 12;
/// On random and social networks the restarts seldom find what swapping does not.
const TREE_LIKE_RESTING_SHARE: f64 = 0.9;
/// After a setback, swapping waits until it has saved this much work per entry.
const LEAST_RETRIAL: f64 = 200.0;
/// A cover from beliefs is polished if it is within the first share of the best cost. It is a
/// setback from the second on.
const PROMISING_EXCESS: f64 = 0.006;
const HOPELESS_EXCESS: f64 = 0.05;

pub(super) struct SearchedPart {
    pub at: usize,
    restarts: Restarts,
    swapper: Option<Swapper>,
    cores: Cores,
    on_cores: Account,
    believing: Account,
    swapping: Account,
}

impl SearchedPart {
    pub fn new(at: usize) -> Self {
        let [on_cores, believing, swapping] = [Method::Cores, Method::Beliefs, Method::Swapping]
            .map(|method| Account::new(method.row().shares));
        Self {
            at,
            restarts: Restarts::new(),
            swapper: None,
            cores: Cores::new(),
            on_cores,
            believing,
            swapping,
        }
    }

    /// The work of the restarts with these numbers.
    pub fn search(
        &mut self,
        system: &SetSystem,
        generation: u64,
        numbers: Range<u64>,
        work_per_entry: f64,
        overseer: Overseer,
    ) {
        let (run, cost) = (overseer.run, || system.value_of(&overseer.best()));
        self.restarts.pool.begin_generation(generation);
        let mut left =
            Effort { system, overseer, work_per_entry, numbers, deadline: run.stop.deadline() };
        let is_open = || cost() > overseer.goal() && !overseer.must_stop();
        if run.uses(Method::Cores)
            && cores::suit(system)
            && overseer.best().len() >= LEAST_SWAPPED_SETS
            && is_open()
        {
            self.search_cores(&mut left, &mut run.rng(u64::MAX / 2 - generation, self.at));
        }
        let [believes, swaps] = [Method::Beliefs, Method::Swapping].map(|method| run.uses(method));
        if (believes || swaps) && overseer.best().len() >= LEAST_SWAPPED_SETS && is_open() {
            let mut rng = run.rng(u64::MAX - generation, self.at);
            if self.swapper.is_none() {
                let swapper = self.swapper.insert(Swapper::new(system, &mut rng));
                swapper.is_settled = run.settings.is_settled;
                match swapper.is_tree_like {
                    true => self.swapping.shares.resting = TREE_LIKE_RESTING_SHARE,
                    false => self.believing.set_back(),
                }
            }
            let before = cost();
            let believed = believes.then(|| self.believe(&mut left, &mut rng));
            let fresh = believed.flatten();
            let is_polished = fresh.is_some();
            let has_swapped = swaps && is_open() && self.swap(fresh, &mut left, rng);
            // Beliefs are judged by what their cover comes to once it is polished.
            for (account, had_turn) in
                [(&mut self.believing, is_polished), (&mut self.swapping, has_swapped)]
            {
                if had_turn {
                    account.review(f64::from(cost() < before));
                }
            }
        }
        if left.work_per_entry > 0.0 && is_open() {
            self.restarts.search(left);
        }
    }

    fn search_cores(&mut self, left: &mut Effort, rng: &mut Rng) {
        let Effort { system, overseer, .. } = *left;
        let (overseer, threads) = (overseer.of(Method::Cores), left.threads());
        let per_thread = left.per_thread();
        let Some(effort) =
            self.on_cores.draw(left.work_per_entry, cores::LEAST_EFFORT / per_thread)
        else {
            return;
        };
        let before = system.cost_of(&overseer.best());
        let end = left.take(effort.min(self.on_cores.share() * left.work_per_entry));
        let work = (effort * per_thread * system.entries() as f64) as u64;
        let cover = overseer.run.board.tallies.turn(Method::Cores, threads, || {
            self.cores.search(system, (work, end), threads, rng, overseer)
        });
        self.on_cores.review(f64::from(system.cost_of(&cover) < before));
        overseer.accept(cover);
    }

    /// A cover from beliefs, if it is their turn and the cover is worth polishing.
    fn believe(&mut self, left: &mut Effort, rng: &mut Rng) -> Option<Vec<u32>> {
        let Effort { system, overseer, .. } = *left;
        let (overseer, full) = (overseer.of(Method::Beliefs), self.believing.shares.full);
        let (threads, per_thread) = (left.threads(), left.per_thread());
        let least = LEAST_EFFORT / per_thread;
        // While they gain they do not wait to save up.
        let is_gaining = self.believing.share() >= full;
        let effort =
            self.believing.draw(left.work_per_entry, if is_gaining { 0.0 } else { least })?;
        let (best, end) = (overseer.best(), left.take(effort.min(full * left.work_per_entry)));
        let work = (effort.max(least) * per_thread * system.entries() as f64) as u64;
        let cover = overseer.run.board.tallies.turn(Method::Beliefs, threads, || {
            belief_propagation::best_try(system, &best, (work, end), threads, rng, &overseer)
        })?;
        let cost = system.value_of(&cover);
        overseer.offer(cost, &|| cover.clone());
        match cost as f64 / system.value_of(&best) as f64 - 1.0 {
            ..PROMISING_EXCESS => return Some(cover),
            ..HOPELESS_EXCESS => self.believing.review(0.0),
            _ => self.believing.set_back(),
        }
        None
    }

    /// Whether swapping had a turn that suited it.
    fn swap(&mut self, fresh: Option<Vec<u32>>, left: &mut Effort, rng: Rng) -> bool {
        let Effort { system, overseer, .. } = *left;
        let least = if self.swapping.is_set_back() { LEAST_RETRIAL } else { 0.0 };
        let drawn = self.swapping.draw(left.work_per_entry, least);
        let Some((effort, swapper)) = drawn.zip(self.swapper.as_mut()) else { return false };
        let (overseer, whole) = (overseer.of(Method::Swapping), left.work_per_entry);
        let work = (effort * (left.restarts() * system.entries()) as f64) as u64;
        let (end, threads) = (left.take(effort), left.threads());
        let (cover, ended) = overseer.run.board.tallies.turn(Method::Swapping, threads, || {
            swapper.search(system, (&overseer.best(), fresh), (work, end), threads, rng, &overseer)
        });
        overseer.accept(cover);
        if let Err(Binds) = ended {
            // It finds that out early, so its effort is still there for the others.
            self.swapping.set_back();
            left.work_per_entry = whole;
        }
        ended.is_ok()
    }
}
