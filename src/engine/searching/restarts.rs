//! Restarts, each of which anneals and then weighs. On a large part they share one cover instead.

use std::ops::Range;
use std::time::Instant;

use rand::SeedableRng;
use rayon::prelude::*;

use crate::engine::Method::{self, Annealing, Weighting};
use crate::engine::run::Overseer;
use crate::engine::scheduler::{self, Account};
use crate::model::SetSystem;
use crate::search::annealing::anneal;
use crate::search::annealing::cooling::Cooling;
use crate::search::districts::{self, SharedSearch};
use crate::search::shared::budget::Budget;
use crate::search::shared::crossover;
use crate::search::shared::feedback::FrequencyPool;
use crate::search::shared::{Outcome, Stint, Supervisor};
use crate::search::weighting::weigh;
use crate::support::Rng;

const STAGES: [Method; 2] = [Annealing, Weighting];

/// What some restarts may spend on one part.
pub(super) struct Effort<'a> {
    pub system: &'a SetSystem,
    pub overseer: Overseer<'a>,
    /// For each of them.
    pub work_per_entry: f64,
    pub numbers: Range<u64>,
    pub deadline: Option<Instant>,
}

impl Effort<'_> {
    pub fn restarts(&self) -> usize {
        (self.numbers.end - self.numbers.start) as usize
    }

    /// When this share of the time that is left will have passed.
    pub fn end_of(&self, share: f64) -> Option<Instant> {
        let now = Instant::now();
        self.deadline.map(|end| now + end.duration_since(now).mul_f64(share))
    }

    pub fn threads(&self) -> usize {
        let run = self.overseer.run;
        self.restarts().min(run.threads).min(run.at_once(self.system.entries()))
    }

    /// Work is counted for each restart, and a thread does that of so many in one try.
    pub fn per_thread(&self) -> f64 {
        self.restarts() as f64 / self.restarts().min(self.overseer.run.threads) as f64
    }

    /// Takes some of what is left, and gives the end of the same share of the time.
    pub fn take(&mut self, work_per_entry: f64) -> Option<Instant> {
        let share = (work_per_entry / self.work_per_entry).min(1.0);
        self.work_per_entry -= work_per_entry.min(self.work_per_entry);
        self.end_of(share)
    }

    fn work(&self, share: f64, entries: usize) -> u64 {
        (self.work_per_entry * share * entries as f64) as u64
    }
}

pub(super) struct Restarts {
    pub pool: FrequencyPool,
    /// Of the two stages.
    accounts: [Account; 2],
    /// Whether the threads share one cover, in districts.
    is_shared: Option<bool>,
}

/// One generation of them.
struct Batch<'a> {
    best: &'a [u32],
    effort: &'a Effort<'a>,
    /// Each stage's part of the effort.
    split: [f64; 2],
}

impl Restarts {
    pub fn new() -> Self {
        let accounts = STAGES.map(|method| Account::new(method.row().shares));
        Self { pool: FrequencyPool::default(), accounts, is_shared: None }
    }

    pub fn search(&mut self, effort: Effort) {
        let Effort { system, overseer, .. } = effort;
        let (run, best) = (overseer.run, overseer.best());
        let pays = || districts::pay(system, &best, run.threads, &mut run.rng(0, overseer.part));
        let is_shared = run.uses(Method::Districts) && *self.is_shared.get_or_insert_with(pays);
        // Weighting would take the network of a window for broken, and gains next to nothing on its links.
        let is_used = [
            run.uses(Annealing),
            run.uses(Weighting)
                && !(is_shared && (system.network().is_some() || system.links().is_some())),
        ];
        let shares = [0, 1].map(|at| f64::from(is_used[at]) * self.accounts[at].share());
        if shares == [0.0; 2] {
            return;
        }
        let split = shares.map(|share| share / (shares[0] + shares[1]));
        let batch = Batch { best: &best, effort: &effort, split };
        let results = match is_shared {
            true => vec![batch.in_districts()],
            false => batch.independent(&self.pool),
        };
        let (before, mut gains) = (system.value_of(&best), [0; 2]);
        for [annealed, weighed] in
            results.iter().map(|covers| covers.each_ref().map(|cover| system.value_of(cover)))
        {
            gains[0] += before.saturating_sub(annealed);
            gains[1] += before.min(annealed).saturating_sub(weighed);
        }
        (0..2)
            .for_each(|at| self.accounts[at].settle(gains[at], split[at] * effort.work_per_entry));
        scheduler::review(&mut self.accounts.each_mut(), effort.work_per_entry);
        let last = results.into_iter().map(|[_, weighed]| weighed);
        // With rivals there are no districts, so this is how the threads share their work.
        let best = match system.rivals() {
            Some(_) => {
                crossover::merged(system, Vec::from_iter(last).iter().map(Vec::as_slice).collect())
            }
            None => last.min_by_key(|cover| system.value_of(cover)),
        };
        best.into_iter().for_each(|cover| overseer.of(Weighting).accept(cover));
    }
}

impl Batch<'_> {
    /// Each restart's cover after each stage. Only so many run at once as fit the memory.
    fn independent(&self, pool: &FrequencyPool) -> Vec<[Vec<u32>; 2]> {
        let &Effort { system, overseer, .. } = self.effort;
        let (run, at_once) = (overseer.run, overseer.run.at_once(system.entries_and_links()));
        let most = if run.settings.restarts.is_some() { usize::MAX } else { at_once };
        let numbers = Vec::from_iter(self.effort.numbers.clone().take(most));
        let (is_wanted, one) =
            (|_: &&u64| !overseer.must_stop(), |&number: &u64| self.restart(number, pool));
        let batches = numbers.par_chunks(run.batch_size(numbers.len(), at_once)).with_max_len(1);
        batches.flat_map_iter(|batch| batch.iter().filter(is_wanted).map(one)).collect()
    }

    /// Anneals the best cover or a fresh one, then hands the result to the weighting search.
    fn restart(&self, number: u64, pool: &FrequencyPool) -> [Vec<u32>; 2] {
        let Self { best, effort: effort @ &Effort { system, overseer, .. }, split } = *self;
        let (run, entries) = (overseer.run, system.entries_and_links());
        let mut rng = run.rng(number + 1, overseer.part);
        let (cooling, is_fresh) = Cooling::of_restart(system, best, number, effort.work_per_entry);
        let fresh = is_fresh
            .then(|| run.construct(system, pool.table(), &mut rng, &|| overseer.must_stop()));
        let start = fresh.flatten().unwrap_or_else(|| best.to_vec());
        overseer.of(Method::Greedy).offer(system.value_of(&start), &|| start.clone());
        let finish = |outcome: Outcome| {
            pool.merge(&outcome.add_frequency);
            overseer.count_moves(outcome.moves);
            outcome.cover
        };
        let budget = Budget::new(effort.work(split[0], entries), effort.end_of(split[0]));
        let annealed = run.turn(Annealing, || {
            let (rng, supervisor) = (Rng::from_rng(&mut rng), &overseer.of(Annealing));
            finish(anneal(Stint { system, start: &start, budget, rng, supervisor }, &cooling).1)
        });
        let annealed = annealed.unwrap_or(start);
        overseer.of(Annealing).offer(system.value_of(&annealed), &|| annealed.clone());
        let (budget, checks) =
            (Budget::new(effort.work(split[1], entries), None), matches!(number % 4, 1 | 2));
        let stint =
            Stint { system, start: &annealed, budget, rng, supervisor: &overseer.of(Weighting) };
        let weighed = run.turn(Weighting, || finish(weigh(stint, checks)));
        let weighed = weighed.unwrap_or_else(|| annealed.clone());
        [annealed, weighed]
    }

    /// The work of all the restarts, spent on one cover.
    fn in_districts(&self) -> [Vec<u32>; 2] {
        let Self { best, effort: effort @ &Effort { system, overseer, .. }, split } = *self;
        let (run, entries) = (overseer.run, system.entries_and_links() * effort.restarts());
        let rng = run.rng(effort.numbers.start + 1, overseer.part);
        let mut search = SharedSearch::new(system, best, run.threads, rng);
        let cooling = Cooling::of_districts(system, best);
        if run.uses(Annealing) {
            let budget = Budget::new(effort.work(split[0], entries), effort.end_of(split[0]));
            run.board.tallies.turn(Annealing, run.threads, || {
                search.run(budget, &overseer.of(Annealing), |stint, span| {
                    let supervisor = stint.supervisor;
                    let (last, outcome) = anneal(stint, &cooling.part(span.clone()));
                    let goes_on = span.end < 1.0 && !supervisor.must_stop();
                    if goes_on { Outcome { cover: last, ..outcome } } else { outcome }
                })
            });
        }
        let annealed = search.best.clone();
        if split[1] > 0.0 {
            let budget = Budget::new(effort.work(split[1], entries), effort.deadline);
            run.board.tallies.turn(Weighting, run.threads, || {
                search.run(budget, &overseer.of(Weighting), |stint, _| weigh(stint, false))
            });
        }
        [annealed, search.best]
    }
}
