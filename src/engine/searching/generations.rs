//! The outer loop of `fpls-plus`: reduce, construct, then generations of growing restarts.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use rayon::prelude::*;

use super::part::{SEARCHES, SearchedPart};
use crate::engine::run::Run;
use crate::engine::{Method, StopReason};
use crate::model::{Kind, Part};
use crate::search::shared::crossover;

/// The first restart's work per entry: a few sweeps.
const FIRST_EFFORT: f64 = 60.0;
const GROWTH: f64 = 2.0;
/// Days of work. Only generations that end early get there.
const MOST_EFFORT: f64 = 1e12;

/// Counted restarts stay short, so a generation has several for each thread, which then seldom
/// waits for the others.
const COUNTED_PER_THREAD: u64 = 8;

/// The last generation is planned too long, since the clock can shorten it but not lengthen it.
const LAST_EFFORT_MARGIN: f64 = 1.5;

pub(crate) struct Generations<'a> {
    run: &'a Run,
    pub parts: &'a [Part],
    open: Vec<SearchedPart>,
    generation: u64,

    /// The last generation's work per entry, and how long it took.
    last: Option<(f64, Duration)>,
    /// A generation is made to end at the deadline once there is no time for so many more that double.
    /// With 0, none is.
    pub last_of: i32,
}

/// A linked cover that has grown in the model's own order follows the rows of a mesh. One that grows
/// in the kernel's order has faults in its pattern, which annealing takes long to heal.
pub(crate) fn starts_from_rough_cover(kind: Kind) -> bool {
    use Kind::*;
    match kind {
        Linked => true,
        Backhaul | Tree => false,
        Cover | Spanning | Exclusive | Backup | Share | Budget => false,
        Capacity | ServedShare | ServedBudget => false,
    }
}

impl<'a> Generations<'a> {
    /// Reduces the model, and puts a first cover of each part on the board. `recombined` is one more
    /// initial cover.
    pub fn new(run: &'a Run, recombined: Option<Vec<u32>>) -> Self {
        // The reductions leave the search at least half of the time.
        let now = Instant::now();
        let halfway = run.stop.deadline().map(|end| now + end.duration_since(now) / 2);
        let kernel =
            run.reduce(&|| run.stop.is_due() || halfway.is_some_and(|end| Instant::now() > end));
        let is_start = |rough: &Arc<Vec<u32>>| {
            starts_from_rough_cover(run.model.kind)
                && !run.initial.contains(rough)
                && !run.stop.is_due()
        };
        let rough = run.board.whole().filter(is_start);
        let wholes = run.initial.iter().chain(&recombined).chain(rough.as_deref());
        let projected = Vec::from_iter(wholes.map(|whole| kernel.project(&run.model, whole)));
        let parts = run.install(kernel, |at, system| {
            let greedy =
                run.construct(system, &[], &mut run.rng(0, at), &|| run.must_skip_construction());
            let (given, rough) = projected.split_at(projected.len() - usize::from(rough.is_some()));
            let merged =
                crossover::merged(system, given.iter().map(|covers| &covers[at][..]).collect());
            let covers = merged
                .into_iter()
                .chain(rough.iter().map(|covers| covers[at].clone()))
                .chain(greedy);
            covers.min_by_key(|cover| system.value_of(cover))
        });
        let open = (0..parts.len()).map(SearchedPart::new).collect();
        Self { run, parts, open, generation: 0, last: None, last_of: 0 }
    }

    /// Whether any search is switched on.
    pub fn has_methods(&self) -> bool {
        SEARCHES.into_iter().any(|method| self.run.uses(method))
    }

    /// Restarts for every thread, spread over the open parts by their size.
    pub fn search_one_generation(&mut self) {
        let (run, parts) = (self.run, self.parts);
        let per_thread = if run.settings.restarts.is_some() { COUNTED_PER_THREAD } else { 1 };
        let full_width = per_thread * run.threads as u64;
        let first = self.generation * full_width;
        let width = run
            .settings
            .restarts
            .map_or(u64::MAX, |total| total.saturating_sub(first))
            .min(full_width);
        if width == 0 {
            return run.stop.request(StopReason::Restarts);
        }
        let (started, work_per_entry) = (Instant::now(), self.next_effort());
        self.open.retain(|open| run.board.is_open(open.at));
        let entries: usize = self.open.iter().map(|open| parts[open.at].system.entries()).sum();
        let overseers =
            Vec::from_iter(self.open.iter().map(|open| run.overseer(open.at, Method::Greedy)));
        self.open.par_iter_mut().zip(overseers).for_each(|(open, overseer)| {
            let system = &parts[open.at].system;
            let restarts = (width * system.entries() as u64).div_ceil(entries as u64);
            open.search(system, self.generation, first..first + restarts, work_per_entry, overseer);
        });
        run.board.restarts.fetch_add(width, Relaxed);
        self.generation += 1;
        self.last = Some((work_per_entry, started.elapsed()));
    }

    pub fn last_length(&self) -> Duration {
        self.last.map_or(Duration::ZERO, |(_, took)| took)
    }

    /// Counted restarts grow slowly, as there may be many. Others grow fast, since one long
    /// annealing beats several short ones, and the last is made to end at the deadline.
    pub fn next_effort(&self) -> f64 {
        let Some((effort, took)) = self.last else { return FIRST_EFFORT };
        if self.run.settings.restarts.is_some() {
            return effort + COUNTED_PER_THREAD as f64 * FIRST_EFFORT;
        }
        let last = self.time_for_last(1.0).map(|left| left.div_duration_f64(took));
        (effort * last.map_or(GROWTH, |left| left * LAST_EFFORT_MARGIN))
            .clamp(FIRST_EFFORT, MOST_EFFORT)
    }

    /// How long the next generation will take, if the search has this share of the time from now on.
    pub fn next_length(&self, share: f64) -> Duration {
        self.time_for_last(share).unwrap_or(self.last_length().mul_f64(GROWTH))
    }

    /// That share of the time that is left, if the next generation is the last.
    fn time_for_last(&self, share: f64) -> Option<Duration> {
        let left = self.run.stop.deadline()?.duration_since(Instant::now()).mul_f64(share);
        let doubling: f64 = (1..=self.last_of).map(|power| GROWTH.powi(power)).sum();
        (left < self.last_length().mul_f64(doubling)).then_some(left)
    }
}
