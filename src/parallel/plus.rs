//! The outer loop of `fpls-plus`: reduce, construct, then generations of growing restarts.

use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use rand::SeedableRng;
use rayon::prelude::*;

use super::feedback::FrequencyPool;
use super::portfolio::{Effort, Gains};
use super::{Overseer, Run, StopReason, shared_search};
use crate::kernel::{Kernel, Part, SetSystem};
use crate::proof;
use crate::search::cooling::{Cooling, FROM_HOT, FROM_WARM};
use crate::search::pace::Pace;
use crate::search::{self, Rng, Supervisor, construction};

/// The first restart's work per entry: a few sweeps.
const FIRST_EFFORT: f64 = 60.0;
const GROWTH: f64 = 2.0;

/// Counted restarts stay short, so a generation has several for each thread, which then seldom
/// waits for the others.
const COUNTED_PER_THREAD: u64 = 8;

/// The last generation is planned too long, since the clock can shorten it but not lengthen it.
const LAST_EFFORT_MARGIN: f64 = 1.5;

/// A fresh construction catches up with the best cover only given this much work per set, as
/// measured in entries; with less, every restart goes on from the best.
const FRESH_START_EFFORT: f64 = 0.5;

/// Restarts that run at once on one part have no more entries than this, unless they are two.
const ENTRIES_AT_ONCE: usize = 8_000_000;

pub(crate) struct Plus<'a> {
    run: &'a Run<'a>,
    pub parts: &'a [Part],
    open: Vec<OpenPart>,
    generation: u64,
    /// Whether the last generation is to take all the time that is left.
    fills_the_time: bool,
    /// The last generation's work per entry, and how long it took.
    last: Option<(f64, Duration)>,
}

struct OpenPart {
    at: usize,
    pool: FrequencyPool,
    annealing_share: f64,
    /// Whether the threads share one cover of it.
    is_shared: Option<bool>,
}

impl<'a> Plus<'a> {
    /// Reduces the graph, and puts a first cover of each part on the board.
    pub fn new(run: &'a Run<'a>, fills_the_time: bool) -> Self {
        let must_stop = || run.stop.is_due();
        // The reductions leave the search at least half of the time.
        let now = Instant::now();
        let halfway = run.stop.deadline.map(|end| now + end.duration_since(now) / 2);
        let kernel = Kernel::new(run.graph, &run.pricing, &|| {
            must_stop() || halfway.is_some_and(|end| Instant::now() > end)
        });
        let projected =
            Vec::from_iter(run.initial.iter().map(|solution| kernel.project(run.graph, solution)));
        let start = |(at, Part { system, .. }): (usize, &Part)| {
            let constructed =
                construction::construct(system, |_| false, &[], &mut run.rng(0, at), &must_stop);
            let covers = projected.iter().map(|covers| covers[at].clone()).chain(constructed);
            (
                covers
                    .min_by_key(|cover| system.cost_of(cover))
                    .unwrap_or_else(|| system.completed(Vec::new())),
                proof::counting(system),
            )
        };
        let starts = kernel.parts.par_iter().enumerate().map(start).collect();
        let parts = &run.board.install(kernel, starts).parts;
        let open = |at| OpenPart {
            at,
            pool: FrequencyPool::default(),
            annealing_share: 0.8,
            is_shared: None,
        };
        let open = (0..parts.len()).map(open).collect();
        Self { run, parts, open, generation: 0, fills_the_time, last: None }
    }

    /// Restarts for every thread, spread over the open parts by their size.
    pub fn search_one_generation(&mut self) {
        let (run, parts) = (self.run, self.parts);
        let per_thread = if run.options.restarts.is_some() { COUNTED_PER_THREAD } else { 1 };
        let full_width = per_thread * run.threads as u64;
        let first = self.generation * full_width;
        let width = run
            .options
            .restarts
            .map_or(u64::MAX, |total| total.saturating_sub(first))
            .min(full_width);
        if width == 0 {
            return run.stop.request(StopReason::Restarts);
        }
        let (started, work_per_entry) = (Instant::now(), self.next_effort());
        self.open.retain(|open| run.board.is_open(open.at));
        let entries: usize = self.open.iter().map(|open| parts[open.at].system.entries()).sum();
        let overseers = Vec::from_iter(self.open.iter().map(|open| run.overseer(open.at)));
        self.open.par_iter_mut().zip(overseers).for_each(|(open, overseer)| {
            let system = &parts[open.at].system;
            let restarts = (width * system.entries() as u64).div_ceil(entries as u64);
            let effort = Effort {
                work_per_entry,
                annealing_share: open.annealing_share,
                deadline: run.stop.deadline,
            };
            open.pool.begin_generation(self.generation);
            open.search(system, first..first + restarts, effort, overseer);
        });
        run.board.restarts.fetch_add(width, Relaxed);
        self.generation += 1;
        self.last = Some((work_per_entry, started.elapsed()));
    }

    /// Counted restarts grow slowly, as there may be many. Others grow fast, since one long
    /// annealing beats several short ones, and the last is made to end at the deadline.
    pub fn next_effort(&self) -> f64 {
        let Some((effort, took)) = self.last else { return FIRST_EFFORT };
        if self.run.options.restarts.is_some() {
            return effort + COUNTED_PER_THREAD as f64 * FIRST_EFFORT;
        }
        let left = self
            .run
            .stop
            .deadline
            .map(|end| end.duration_since(Instant::now()).div_duration_f64(took));
        let last = left.filter(|&left| self.fills_the_time && left < GROWTH + GROWTH * GROWTH);
        (effort * last.map_or(GROWTH, |left| left * LAST_EFFORT_MARGIN)).max(FIRST_EFFORT)
    }
}

impl OpenPart {
    fn search(
        &mut self,
        system: &SetSystem,
        numbers: std::ops::Range<u64>,
        effort: Effort,
        overseer: Overseer,
    ) {
        let (board, at) = (&overseer.run.board, self.at);
        let best = board.cover_of(at);
        if overseer.must_stop() {
            return;
        }
        let is_shared =
            *self.is_shared.get_or_insert_with(|| shared_search::pays(system, &best, overseer));
        let results = match is_shared {
            true => vec![shared_search::improve(system, &best, numbers, effort, overseer)],
            false => restarts(system, &best, &self.pool, numbers, effort, overseer),
        };
        let gains = Gains {
            annealing: results.iter().map(|(_, gains)| gains.annealing).sum(),
            weighting: results.iter().map(|(_, gains)| gains.weighting).sum(),
        };
        self.annealing_share = gains.next_share(self.annealing_share);
        let covers = results.into_iter().map(|(cover, _)| cover);
        covers
            .min_by_key(|cover| system.cost_of(cover))
            .into_iter()
            .for_each(|cover| board.offer(at, cover));
    }
}

/// Independent restarts, of which only so many run at once as fit the memory.
fn restarts(
    system: &SetSystem,
    best: &[u32],
    pool: &FrequencyPool,
    numbers: std::ops::Range<u64>,
    effort: Effort,
    overseer: Overseer,
) -> Vec<(Vec<u32>, Gains)> {
    let at_once = (ENTRIES_AT_ONCE / system.entries()).max(2);
    let is_counted = overseer.run.options.restarts.is_some();
    let numbers = Vec::from_iter(numbers.take(if is_counted { usize::MAX } else { at_once }));
    let batch = overseer.run.batch_size(numbers.len(), at_once);
    let one = |&number: &u64| restart(system, best, pool, number, effort, overseer);
    let wanted = |_: &&u64| !overseer.must_stop();
    numbers
        .par_chunks(batch)
        .with_max_len(1)
        .flat_map_iter(|batch| batch.iter().filter(wanted).map(one))
        .collect()
}

/// Anneals the best cover or a fresh one, then hands the result to the weighting search.
fn restart(
    system: &SetSystem,
    best: &[u32],
    pool: &FrequencyPool,
    number: u64,
    effort: Effort,
    overseer: Overseer,
) -> (Vec<u32>, Gains) {
    let mut rng = overseer.run.rng(number + 1, overseer.part);
    let is_fresh =
        number % 3 == 1 && effort.work_per_entry >= FRESH_START_EFFORT * system.set_count() as f64;
    let fresh = is_fresh.then(|| {
        construction::construct(system, |_| false, pool.table(), &mut rng, &|| overseer.must_stop())
    });
    let fresh = fresh.flatten();
    let (work, end) = effort.annealing(system.entries());
    let start = fresh.as_deref().unwrap_or(best);
    let (_, annealed) = search::anneal(
        system,
        start,
        &Cooling::new(if number % 2 == 1 { FROM_HOT } else { FROM_WARM }, system, best),
        Pace::new(work, end),
        Rng::from_rng(&mut rng),
        &overseer,
    );
    let pace = Pace::new(effort.weighting(system.entries()), None);
    let weighed = search::weigh(
        system,
        &annealed.cover,
        number % 4 == 1 || number % 4 == 2,
        pace,
        rng,
        &overseer,
    );
    pool.merge(&weighed.add_frequency);
    overseer.run.board.moves.fetch_add(annealed.moves + weighed.moves, Relaxed);
    let gains = Gains::new(
        system.cost_of(best),
        system.cost_of(&annealed.cover),
        system.cost_of(&weighed.cover),
    );
    (weighed.cover, gains)
}
