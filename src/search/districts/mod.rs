//! All threads on one cover of a large part: epochs of *districts*, with new borders each time.
//!
//! This is domain decomposition. It runs on large maps and meshes, where independent restarts would
//! each spend their time on the same improvements.
//!
//! A district is a connected group of chosen sets, with the elements that it answers for. Every
//! element belongs to some district, and the districts are connected through elements that they share.
//! So if each district gets any cover of its own elements, the union is a cover of the whole. Links,
//! backup and limits have [`windows`] instead.

mod layout;
mod territories;
mod windows;

use std::cmp::Reverse;
use std::ops::Range;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use rand::{Rng as _, SeedableRng};
use rayon::prelude::*;

use crate::model::{Kind, Part, SetSystem};
use crate::search::shared::budget::Budget;
use crate::search::shared::{OfPiece, Outcome, Stint, Supervisor};
use crate::support::Rng;
use layout::Districts;
use windows::Windows;

/// Below this many chosen sets a restart is short, and independent ones do as well.
const LEAST_SHARED_COVER: usize = 3000;

/// Meshes measure about 0.9 and roads more; social networks, where districts lose, 0.7 or less.
const LEAST_COHESION: f64 = 0.75;

/// Windows are used from this many chosen sets on, if they leave this share of all sets free.
const LEAST_WINDOWED_COVER: usize = 400;
const LEAST_WINDOWED_BACKBONE: usize = 3000;
const LEAST_FREE: f64 = 0.7;

/// A district's state fits the second-level cache with this many entries.
const CACHED_ENTRIES: usize = 100_000;
const LEAST_DISTRICT: usize = 300;

/// The work per entry of the shortest epoch. A longer search gets both more and longer epochs:
/// new borders free the search, but cutting districts is work that one thread does alone.
const EPOCH_EFFORT: f64 = 60.0;
const EPOCH_COUNT_POWER: f64 = 0.7;

/// A district with fewer chosen sets than this is left as it is.
const SMALLEST_SEARCHED: usize = 8;

/// Whether districts beat restarts on the whole: the part is large, and borders cut few of its sets.
pub(crate) fn pay(system: &SetSystem, cover: &[u32], threads: usize, rng: &mut Rng) -> bool {
    match system.kind() {
        Kind::Spanning => {
            cover.len() >= LEAST_SHARED_COVER
                && Districts::new(system, cover, district_size(system, cover, threads), rng)
                    .cohesion(system, rng)
                    >= LEAST_COHESION
        }
        // Districts grow through the overlaps of chosen sets, and keep only their elements connected.
        Kind::Cover => false,
        // Each epoch would start its weights anew, which loses more than a second thread gains.
        Kind::Exclusive => false,
        // A window would have to know what the sets around it can spare.
        Kind::Capacity | Kind::ServedShare | Kind::ServedBudget | Kind::Backhaul | Kind::Tree => {
            false
        }
        Kind::Linked | Kind::Backup | Kind::Share | Kind::Budget => {
            let least = system.links().map_or(LEAST_WINDOWED_COVER, |_| LEAST_WINDOWED_BACKBONE);
            threads > 1
                && cover.len() >= least * threads
                && Windows::new(system, cover, threads, rng).sets.item_count() as f64
                    >= LEAST_FREE * system.set_count() as f64
        }
    }
}

/// Small enough for the cache and for two districts a thread, but not mostly border.
fn district_size(system: &SetSystem, cover: &[u32], threads: usize) -> usize {
    let cached = CACHED_ENTRIES * cover.len() / system.entries();
    cached.min(cover.len() / (2 * threads)).max(LEAST_DISTRICT)
}

pub(crate) struct SharedSearch<'a> {
    system: &'a SetSystem,
    threads: usize,
    rng: Rng,
    cover: Vec<u32>,
    pub best: Vec<u32>,
}

impl<'a> SharedSearch<'a> {
    pub fn new(system: &'a SetSystem, best: &[u32], threads: usize, rng: Rng) -> Self {
        Self { system, threads, rng, cover: Vec::new(), best: best.to_vec() }
    }

    /// Goes on from the best cover. `search` gets a district, its cover,
    /// and the span of the whole progress that this epoch is.
    pub fn run(
        &mut self,
        budget: Budget,
        supervisor: &dyn Supervisor,
        search: impl Fn(Stint, Range<f64>) -> Outcome + Sync,
    ) {
        let entries = self.system.entries_and_links() as u64;
        let epochs = (budget.work as f64 / entries as f64 / EPOCH_EFFORT)
            .powf(EPOCH_COUNT_POWER)
            .ceil()
            .max(1.0) as u64;
        let work = budget.work / epochs + 1;
        let mut done = 0;
        self.cover.clone_from(&self.best);
        while let progress @ ..1.0 = budget.progress(done)
            && self.system.value_of(&self.best) > supervisor.goal()
            && !supervisor.must_stop()
        {
            let span = progress..(progress + 1.0 / epochs as f64 + 1e-9).min(1.0);
            self.epoch(work, supervisor, |stint| search(stint, span.clone()));
            done += work;
            let cost = self.system.value_of(&self.cover);
            if cost <= self.system.value_of(&self.best) {
                self.best.clone_from(&self.cover);
                supervisor.offer(cost, &|| self.best.clone());
            }
        }
    }

    fn epoch(
        &mut self,
        work: u64,
        supervisor: &dyn Supervisor,
        search: impl Fn(Stint) -> Outcome + Sync,
    ) {
        let (system, threads, size) = (self.system, self.threads, self.cover.len());
        let improved = |district: u32, (part, start): (Part, Vec<u32>), seed: u64| {
            let budget = Budget::new((work as f64 * start.len() as f64 / size as f64) as u64, None);
            let rng = Rng::seed_from_u64(seed.wrapping_add(district.into()));
            let (system, start) = (&part.system, &start[..]);
            let outcome =
                search(Stint { system, start, budget, rng, supervisor: &OfPiece(supervisor, 1) });
            supervisor.count_moves(outcome.moves);
            Vec::from_iter(outcome.cover.iter().map(|&set| part.vertices[set as usize]))
        };
        let mut cover: Vec<u32> = if system.connects_elements() {
            let districts = Districts::new(
                system,
                &self.cover,
                district_size(system, &self.cover, threads),
                &mut self.rng,
            );
            let mut order = Vec::from_iter(0..districts.sets.len() as u32);
            order.sort_by_key(|&district| Reverse(districts.sets[district].len()));
            let seed = self.rng.random();
            let searched = |&district: &u32| {
                let is_small = districts.sets[district].len() < SMALLEST_SEARCHED
                    || districts.elements[district].len() <= 2;
                match is_small || supervisor.must_stop() {
                    true => districts.sets[district].to_vec(),
                    false => improved(district, districts.extract(district, system), seed),
                }
            };
            // Threads take the largest district that is left, so that they finish together.
            let next = AtomicUsize::new(0);
            let work_off =
                |_| std::iter::from_fn(|| order.get(next.fetch_add(1, Relaxed))).flat_map(searched);
            (0..threads).into_par_iter().with_max_len(1).flat_map_iter(work_off).collect()
        } else {
            let windows = Windows::new(system, &self.cover, threads, &mut self.rng);
            // One window has the whole cover, and no fixed set could stand for its hub.
            if windows.fixed.is_empty() && system.links().is_some() {
                return;
            }
            let seed = self.rng.random();
            let searched = |window: u32| match windows.extract(window) {
                (part, start) if part.system.entries() <= usize::from(system.links().is_some()) => {
                    start.iter().map(|&set| part.vertices[set as usize]).collect()
                }
                extracted => improved(window, extracted, seed),
            };
            let own = (0..threads as u32).into_par_iter().with_max_len(1).flat_map_iter(searched);
            own.chain(windows.fixed.par_iter().copied()).collect()
        };
        cover.par_sort_unstable();
        cover.dedup();
        self.cover = cover;
    }
}

#[cfg(test)]
mod tests;
