//! What each task of a run does: generations of search, and after each a turn of the provers.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use super::Method;
use super::proving::Proofs;
use super::run::{Run, Standing, StopReason, Task};
use super::scheduler::{self, Account, LEAST_SHARE, Shares};
use super::searching::fpls;
use super::searching::generations::Generations;
use super::searching::recombination::recombined;
use crate::model::Cost;
use crate::proof::ProverKind;
use crate::search::shared::crossover;

/// The provers' shares, against 1 for the search. Their merit is that the search has stalled.
/// Generations double, so `solve` gives them a third of its time at most. With a target, a proof is
/// not what is asked for.
const SOLVING: Shares = Shares { opening: LEAST_SHARE, resting: LEAST_SHARE, full: 1.0 };
const TARGETED: Shares = Shares { full: 0.2, ..SOLVING };
const PROVING: Shares = Shares { opening: 4.0, resting: 4.0, full: 16.0 };

/// Their shares while they narrow a gap that is too wide to close. A proof is then about the gap, to
/// which both sides add alike, and `solve` is still about the cover.
const NARROWING_TO_SOLVE: f64 = 0.5;
const NARROWING_TO_PROVE: f64 = 1.2;
/// The search has no more to add once a proof has taken this many times as long as its best cover did.
const SETTLED: u32 = 4;

/// The last generation of `solve` takes the place of up to so many. Beside a narrowing it takes more,
/// which makes up for the time that the search gives away.
const LAST_OF: i32 = 2;
const LAST_OF_IF_NARROWING: i32 = 3;

/// A leading prover that has one thread goes on beside the search, which then takes only from the
/// trailing provers. It does so for up to this many times the length of the last generation.
const PROVING_BESIDE: Shares = Shares::fixed(1.5);
const OVERLAP: u32 = 5;

/// A proof is far off while the gap is wider than this many mean sets, and then the cover matters as
/// much as the bound.
const NEAR_GAP: Cost = 10;

/// Once there is nothing left to search for, the provers get turns of this length.
const LAST_TURN: Duration = Duration::from_millis(100);

/// CBC runs to its end once it has started, and needs far longer if the incumbent is not optimal.
/// So it waits until the search has gone this long without gain for each thousand entries, or has
/// taken [`LONGEST_HEAD_START`].
const PATIENCE: Duration = Duration::from_millis(25);
const LONGEST_HEAD_START: Duration = Duration::from_secs(3);

/// Does the run on the pool of the calling thread. Its result is on its board.
pub(crate) fn work(run: &Run) {
    if run.model.is_partial {
        run.board.offer_whole(run.model.rough_cover(), &run.model);
        run.stop.is_due();
        return run.stop.request(StopReason::TimeLimit);
    }
    match run.settings.task {
        Task::Solve => Engine::new(run).solve(),
        Task::Exact => Engine::new(run).exact(),
        Task::Paper(method) => fpls::run(run, method),
        Task::Prove => {
            let kernel = run.reduce(&|| run.stop.is_due());
            let covers = kernel.project(&run.model, &run.initial[0]);
            Proofs::new(run, run.install(kernel, |at, _| Some(covers[at].clone()))).finish();
        }
    }
}

/// Puts the best of the initial solutions on the board, group by group, and does no more.
pub(crate) fn merge(run: &Run) {
    let kernel = run.reduce(&|| true);
    let projected =
        Vec::from_iter(run.initial.iter().map(|whole| kernel.project(&run.model, whole)));
    run.install(kernel, |at, system| {
        crossover::merged(system, projected.iter().map(|covers| &covers[at][..]).collect())
    });
}

struct Engine<'a> {
    run: &'a Run,
    search: Generations<'a>,
    proofs: Proofs<'a>,
    /// The first bounds go beside each generation, and are the search's rival.
    searching: Account,
    bounding: Account,
    proving: Account,
    narrowing: Account,
}

/// What came of a generation.
struct Generation {
    took: Duration,
    /// For each part, whether its cover is no cheaper than before.
    is_stalled: Vec<bool>,
    /// The share of the open parts' entries that are in those.
    stalled_share: f64,
}

impl<'a> Engine<'a> {
    fn new(run: &'a Run) -> Self {
        let (search, bounding) =
            (Generations::new(run, recombined(run)), Method::Lagrangian.row().shares);
        let (bounding, proving) = match (run.settings.task.is_proof(), run.stop.target) {
            (false, None) => (bounding, SOLVING),
            (false, Some(_)) => (Shares::fixed(bounding.resting), TARGETED),
            (true, None) => (bounding, PROVING),
            (true, Some(_)) => (Shares::fixed(bounding.resting), PROVING),
        };
        let narrowing =
            if run.settings.task.is_proof() { NARROWING_TO_PROVE } else { NARROWING_TO_SOLVE };
        let [searching, bounding, proving, narrowing] =
            [Shares::fixed(1.0), bounding, proving, Shares::fixed(narrowing)].map(Account::new);
        Self {
            run,
            proofs: Proofs::new(run, search.parts),
            search,
            searching,
            bounding,
            proving,
            narrowing,
        }
    }

    /// Searches until the run is over, and proves the parts on which the search has stalled.
    fn solve(mut self) {
        let run = self.run;
        self.search.last_of = LAST_OF;
        while !run.is_over() {
            let is_idle = !self.search.has_methods() && !run.stop.is_repeatable;
            if is_idle && self.proofs.have_given_up() {
                run.stop.request(StopReason::Stalled);
            } else if is_idle
                || run.stop.stalled_for(&run.board).is_some() && !self.proofs.have_given_up()
            {
                self.proofs.work(LAST_TURN, &|_| true);
            } else {
                let Generation { took, is_stalled, stalled_share } = self.search();
                if !run.stop.is_repeatable {
                    self.prove(took, stalled_share, &|part| is_stalled[part]);
                    if let Some((parts, least)) = self.to_narrow() {
                        self.narrow(least, &|part| parts.contains(&part));
                    }
                }
            }
        }
    }

    /// Proves until the run is over, and searches for a small share of the time.
    fn exact(mut self) {
        let (run, prover) = (self.run, self.run.settings.prover);
        let searches_on = prover == ProverKind::Auto
            && run.stop.deadline().is_some()
            && self.search.has_methods();
        while !run.is_over() {
            if prover == ProverKind::Mip || !searches_on && self.proofs.have_given_up() {
                self.search_until_stalled();
                return self.proofs.finish();
            }
            if !self.search.has_methods() {
                self.proofs.work(LAST_TURN, &|_| true);
                continue;
            }
            let Generation { took, stalled_share, .. } = self.search();
            if self.proofs.are_ascending() {
                continue;
            }
            let Standing { size, cost, bound, time_to_best } = run.board.standing();
            let is_near = cost <= bound + NEAR_GAP * cost.div_ceil(size.max(1) as Cost);
            let is_gaining = run.board.started.elapsed() < SETTLED * time_to_best;
            let narrowing = self.to_narrow().filter(|_| !is_near && is_gaining);
            self.search.last_of = 0;
            if let Some((_, least)) = narrowing {
                self.narrow(least, &|_| true);
                continue;
            }
            self.proving.shares =
                if self.proofs.have_spare_threads() { PROVING_BESIDE } else { PROVING };
            self.prove(took, f64::from(is_near) * stalled_share, &|_| true);
        }
    }

    fn search(&mut self) -> Generation {
        let (board, parts, started) = (&self.run.board, self.search.parts, Instant::now());
        let before = Vec::from_iter((0..parts.len()).map(|part| board.cost_of(part)));
        let (effort, standing) = (self.search.next_effort(), board.standing());
        let work_per_entry = self.bounding.draw(effort, 0.0).unwrap_or(0.0);
        // This may be run by a thread that the search waits for, so the clock must be able to end it.
        let (is_searching, longest) = (AtomicBool::new(true), OVERLAP * self.search.last_length());
        let leads = self.run.settings.task.is_proof() && !self.run.stop.is_repeatable;
        let mut bound = || {
            self.proofs.raise_first_bounds(work_per_entry);
            self.proofs
                .lead_while(&|| leads && is_searching.load(Relaxed) && started.elapsed() < longest);
        };
        // Side by side, what the search sees of the bounds would depend on timing.
        if self.run.stop.is_repeatable {
            bound();
            self.search.search_one_generation();
        } else {
            rayon::join(bound, || {
                self.search.search_one_generation();
                is_searching.store(false, Relaxed);
            });
        }
        self.searching.settle(standing.cost - board.standing().cost, effort);
        self.bounding.settle(board.standing().bound - standing.bound, work_per_entry);
        scheduler::review(&mut [&mut self.searching, &mut self.bounding], effort);
        let is_stalled = Vec::from_iter((0..parts.len()).map(|at| board.cost_of(at) == before[at]));
        let (mut open, mut stalled) = (0, 0);
        for (at, part) in parts.iter().enumerate().filter(|&(at, _)| board.is_open(at)) {
            open += part.system.entries();
            stalled += if is_stalled[at] { part.system.entries() } else { 0 };
        }
        let stalled_share = stalled as f64 / open.max(1) as f64;
        Generation { took: started.elapsed(), is_stalled, stalled_share }
    }

    /// The provers' turn, after a generation that took this long.
    fn prove(&mut self, took: Duration, merit: f64, is_wanted: &(dyn Fn(usize) -> bool + Sync)) {
        self.proving.review(merit);
        give_turn(&mut self.proofs, &mut self.proving, [took, Duration::ZERO], is_wanted);
    }

    /// See [`Proofs::narrowing`]. With a target, the gap is not what is asked for.
    fn to_narrow(&self) -> Option<(Vec<usize>, Duration)> {
        self.proofs.narrowing().filter(|_| self.run.stop.target.is_none())
    }

    /// Their turn comes before the generation that pays for it, since the last one ends with the run.
    fn narrow(&mut self, least: Duration, is_wanted: &(dyn Fn(usize) -> bool + Sync)) {
        self.search.last_of = LAST_OF_IF_NARROWING;
        let next = self.search.next_length(1.0 / (1.0 + self.narrowing.share()));
        give_turn(
            &mut self.proofs,
            &mut self.narrowing,
            [next, least / self.run.threads as u32],
            is_wanted,
        );
    }

    fn search_until_stalled(&mut self) {
        let (run, began) = (self.run, Instant::now());
        let entries: usize = self.search.parts.iter().map(|part| part.system.entries()).sum();
        let patience = PATIENCE.mul_f64(entries as f64 / 1000.0);
        while !run.is_over()
            && self.search.has_methods()
            && run.board.started.elapsed() < run.board.standing().time_to_best + patience
            && began.elapsed() < LONGEST_HEAD_START
        {
            self.search();
        }
    }
}

/// The account earns its share of the first time, and pays for a turn if that can last the second.
fn give_turn(
    proofs: &mut Proofs,
    account: &mut Account,
    [budget, least]: [Duration; 2],
    is_wanted: &(dyn Fn(usize) -> bool + Sync),
) {
    if let Some(length) = account.draw(budget.as_secs_f64(), least.as_secs_f64()) {
        let started = Instant::now();
        proofs.work(Duration::from_secs_f64(length), is_wanted);
        account.charge((started.elapsed().as_secs_f64() - length).max(0.0));
    }
}
