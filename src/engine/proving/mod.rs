//! The proofs of all parts of a run, and how they share its threads and memory.

mod on_board;
mod portfolio;

use std::sync::atomic::AtomicU64;
use std::time::{Duration, Instant};

use rayon::prelude::*;

use on_board::Subject;
use portfolio::{Means, Portfolio};

use super::run::Run;
use super::scheduler::{Account, SHORTEST_TURN, Shares};
use super::{Method, StopReason};
use crate::model::{Cost, Part, SetSystem};
use crate::proof::ascent::Ascent;
use crate::proof::branch::Branch;
use crate::proof::lagrangian::Lagrangian;
use crate::proof::shared::instance::Instance;
use crate::proof::shared::local_ledger::LocalLedger;
use crate::proof::shared::prover::{End, Ledger, MEMORY, Prover, Turn};

/// Without a clock, only parts of up to this many sets get more than the Lagrangian bound.
const BRANCHED_SETS: usize = 128;

/// This much work takes no time to speak of, and settles the smallest parts.
const LEAST_WORK: u64 = 300_000;

/// The work of the first bounds in one turn: some milliseconds.
const FIRST_BOUNDS_TURN: u64 = 3_000_000;

/// From so many entries on, the first bounds take so long that the other threads must not wait for them.
const LONG_ASCENT_ENTRIES: usize = 50_000;

/// No part gets less memory. So many parts that this adds up are all small.
const LEAST_MEMORY: usize = 32 << 20;

/// The bounds that are cheap enough to go beside the search. They count work and not time.
struct FirstBounds {
    lagrangian: Lagrangian,
    branch: Option<Branch>,
    ascent: Option<Ascent>,
}

impl FirstBounds {
    fn new(run: &Run, instance: &Instance, branches: bool) -> Self {
        let branches =
            branches && instance.costs.len() <= BRANCHED_SETS && run.uses(Method::Branch);
        Self {
            lagrangian: Lagrangian::new(instance),
            branch: branches.then(Branch::default),
            ascent: run.uses(Method::Ascent).then(Ascent::default),
        }
    }

    /// The ledgers are those of the branching, of the Lagrangian bound and of the dual ascent.
    fn advance(&mut self, run: &Run, instance: &Instance, ledgers: [&dyn Ledger; 3], work: u64) {
        let left = [work.max(LEAST_WORK), work, work.max(LEAST_WORK)].map(AtomicU64::new);
        let [first, second, third] =
            [0, 1, 2].map(|at| Turn::new(ledgers[at], End::Work(&left[at])));
        self.branch.take_if(|branch| {
            run.turn(Method::Branch, || branch.advance(instance, &first)) != Some(Ok(()))
        });
        run.turn(Method::Lagrangian, || self.lagrangian.advance(instance, &second));
        self.ascent.take_if(|ascent| {
            run.turn(Method::Ascent, || ascent.advance(instance, &third)) != Some(false)
        });
    }

    fn are_done(&self, run: &Run) -> bool {
        self.branch.is_none()
            && self.ascent.is_none()
            && (self.lagrangian.has_converged() || !run.uses(Method::Lagrangian))
    }
}

/// What about `work` can prove of a system that has this cover.
pub(crate) fn first_bound(run: &Run, system: &SetSystem, cover: Vec<u32>, work: u64) -> Cost {
    let (instance, must_stop) = (Instance::of(system), || run.stop.is_due());
    let local = LocalLedger::new(&instance, cover, &must_stop);
    FirstBounds::new(run, &instance, true).advance(run, &instance, [&local; 3], work);
    local.bound()
}

struct ProvedPart<'a> {
    subject: Subject<'a>,
    stage: Stage,
    /// In seconds.
    account: Account,
}

enum Stage {
    /// Under `auto`, until the Lagrangian bound has converged. The provers start from its
    /// multipliers.
    First(Box<FirstBounds>),
    Provers(Portfolio),
}

pub(crate) struct Proofs<'a> {
    run: &'a Run,
    open: Vec<ProvedPart<'a>>,
}

impl<'a> Proofs<'a> {
    /// The parts must be on the run's board.
    pub fn new(run: &'a Run, parts: &'a [Part]) -> Self {
        let open = |(part, Part { system, .. }): (usize, &'a Part)| {
            let subject = Subject { run, part, instance: Instance::of(system) };
            let stage = match Method::of_prover(run.settings.prover) {
                Some(method) => Stage::Provers(Portfolio::alone(&subject, method)),
                None => Stage::First(
                    FirstBounds::new(run, &subject.instance, run.stop.is_repeatable).into(),
                ),
            };
            ProvedPart { subject, stage, account: Account::new(Shares::fixed(1.0)) }
        };
        let parts = parts.par_iter().enumerate().filter(|&(part, _)| run.board.is_open(part));
        Self { run, open: parts.map(open).collect() }
    }

    /// Whether parts are open, but no prover can go on with any of them.
    pub fn have_given_up(&self) -> bool {
        let mut open = self.open.iter().filter(|open| self.run.board.is_open(open.subject.part));
        open.clone().next().is_some() && open.all(|open| open.has_given_up())
    }

    /// The parts whose gap is too wide to close but is being narrowed, and the least time of one thread
    /// that is of use to any of them.
    pub fn narrowing(&self) -> Option<(Vec<usize>, Duration)> {
        let of_part = |ProvedPart { subject, stage, .. }: &ProvedPart| match stage {
            Stage::Provers(portfolio) => Some((subject.part, portfolio.narrowing(subject)?)),
            Stage::First(_) => None,
        };
        let (parts, turns): (_, Vec<_>) = self.open.iter().filter_map(of_part).unzip();
        Some((parts, turns.into_iter().min()?))
    }

    /// Spends about so much work per entry on the cheap bounds of each part.
    pub fn raise_first_bounds(&mut self, work_per_entry: f64) {
        self.open.par_iter_mut().for_each(|open| {
            open.raise_first_bounds((work_per_entry * open.entries() as f64) as u64)
        });
    }

    /// Whether a large part is at its first bounds, which would leave threads idle.
    pub fn are_ascending(&self) -> bool {
        self.run.threads > 1 && self.open.iter().any(ProvedPart::is_ascending)
    }

    /// Whether one part is left, and its leading prover would leave threads idle.
    pub fn have_spare_threads(&self) -> bool {
        let is_serial = |portfolio: &Portfolio| portfolio.serial_leader().is_some();
        self.run.threads > 1
            && matches!(&self.open[..], [ProvedPart { stage: Stage::Provers(portfolio), .. }] if is_serial(portfolio))
    }

    /// Keeps those bounds or that prover going beside other work.
    pub fn lead_while(&mut self, goes_on: &dyn Fn() -> bool) {
        while self.are_ascending() && goes_on() {
            let ascending = self.open.iter_mut().filter(|open| open.is_ascending());
            ascending.for_each(|open| open.raise_first_bounds(FIRST_BOUNDS_TURN / 4));
        }
        while self.have_spare_threads()
            && goes_on()
            && let [ProvedPart { subject, stage: Stage::Provers(portfolio), .. }] =
                &mut self.open[..]
            && !subject.must_stop()
        {
            portfolio.advance_serial_leader(
                subject,
                Means { end: End::after(SHORTEST_TURN), threads: 1, memory: MEMORY },
            );
        }
    }

    /// Gives each part all threads in turn, the smallest first, so that one hard part does not hold
    /// up the others' bounds. The run is over after this.
    pub fn finish(&mut self) {
        self.open.sort_by_key(ProvedPart::entries);
        for mut open in self.open.drain(..).take_while(|_| !self.run.is_over()) {
            open.take_turn(Means { end: End::Never, threads: self.run.threads, memory: MEMORY });
        }
        if !self.run.is_over() {
            self.run.stop.request(StopReason::GaveUp);
        }
    }

    /// Works on the wanted parts for about this long.
    pub fn work(&mut self, length: Duration, is_wanted: &(dyn Fn(usize) -> bool + Sync)) {
        let (run, end) = (self.run, Instant::now() + length);
        let is_over = || run.is_over() || Instant::now() >= end;
        while !is_over() {
            self.open.retain(|open| run.board.is_open(open.subject.part));
            let is_live =
                |open: &&mut ProvedPart| is_wanted(open.subject.part) && !open.has_given_up();
            let mut round = Vec::from_iter(self.open.iter_mut().filter(is_live));
            let Some(largest) = round.iter().map(|open| open.entries()).max() else { return };
            // A part's share grows with its size, but slowly: a small one is likelier to close.
            for open in &mut round {
                open.account.shares =
                    Shares::fixed((open.entries() as f64 / largest as f64).sqrt());
                open.account.review(1.0);
            }
            let wait = |open: &ProvedPart| open.account.wait_for(0.0);
            round.sort_by(|a, b| wait(a).total_cmp(&wait(b)).then(a.entries().cmp(&b.entries())));
            let total: f64 = round.iter().map(|open| open.account.share()).sum();
            round.into_iter().par_bridge().filter(|_| !is_over()).for_each(|open| {
                let share = open.account.share() / total;
                open.take_turn(Means {
                    end: End::after(open.account.turn_length()),
                    threads: ((share * run.threads as f64).ceil() as usize).clamp(1, run.threads),
                    memory: LEAST_MEMORY.max((share * MEMORY as f64) as usize),
                });
            });
        }
    }
}

impl ProvedPart<'_> {
    fn entries(&self) -> usize {
        self.subject.instance.system.entries_and_links()
    }

    fn is_ascending(&self) -> bool {
        matches!(self.stage, Stage::First(_))
            && self.entries() >= LONG_ASCENT_ENTRIES
            && !self.subject.must_stop()
    }

    fn has_given_up(&self) -> bool {
        matches!(&self.stage, Stage::Provers(portfolio) if portfolio.has_given_up())
    }

    fn raise_first_bounds(&mut self, work: u64) {
        let (Stage::First(first), subject) = (&mut self.stage, &self.subject) else { return };
        let [branch, lagrangian, ascent] = [Method::Branch, Method::Lagrangian, Method::Ascent]
            .map(|method| subject.ledger(method));
        first.advance(subject.run, &subject.instance, [&branch, &lagrangian, &ascent], work);
        if first.are_done(subject.run) {
            self.stage = Stage::Provers(Portfolio::auto(subject, first.lagrangian.multipliers()));
        }
    }

    fn take_turn(&mut self, means: Means) {
        let started = Instant::now();
        match &mut self.stage {
            _ if self.subject.must_stop() => {}
            Stage::First(_) => self.raise_first_bounds(FIRST_BOUNDS_TURN),
            Stage::Provers(portfolio) => portfolio.advance(&self.subject, means),
        }
        let took = started.elapsed().as_secs_f64();
        self.account.charge(took);
        self.account.settle(0, took);
    }
}
