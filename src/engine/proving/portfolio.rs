//! The provers of one part, as rivals for its time.
//!
//! Nothing about a graph's shape says reliably which prover will win, but their bounds do: all
//! rise from below, ever more slowly. So the one that is furthest, or got there soonest, leads.
//! Where the gap is too wide to close, so does the one whose bound is heading highest. The exception is
//! a prover that knows its [`Fit`].

use std::sync::atomic::AtomicU8;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use super::on_board::Subject;
use crate::engine::Method;
use crate::engine::methods::Entry;
use crate::engine::scheduler::{self, Account, SHORTEST_TURN};
use crate::model::Cost;
use crate::proof::ProverKind;
use crate::proof::lagrangian::Multipliers;
use crate::proof::shared::prover::{End, Fit, GaveUp, Prover, Turn};

/// A gap of more than this many sets is not expected to close, so a good bound matters most. A full
/// share is then this many times as large.
const HOPELESS_GAP: Cost = 6;
const BOUNDING_FACTOR: f64 = 8.0;

/// A method that only bounds can take seconds to show its first bound. So it does not start while
/// another is on course to close this share of the gap.
const GOOD_COURSE: f64 = 0.25;

/// It *narrows* a hopeless gap while as much time again would close this share of it.
const NARROWING: f64 = 0.02;
/// While it narrows one of more than this many sets, a prover that trails it has no hope of finishing.
const VAST_GAP: Cost = 64;

/// What is left of the shares of a prover that fits poorly, or that has been passed and is not to finish.
const POOR_FIT: f64 = 0.15;

/// About how many seconds a prover's first turn takes, however short it is asked to be.
const SETTING_UP_PER_ENTRY: f64 = 1e-6;

/// How far each of two provers that run side by side is with its turn.
const WAITING: u8 = 0;
const WORKING: u8 = 1;
const DONE: u8 = 2;

/// What a turn may use.
#[derive(Clone, Copy)]
pub(super) struct Means {
    pub end: End<'static>,
    pub threads: usize,
    pub memory: usize,
}

struct Entrant {
    method: Method,
    entry: Entry,
    prover: Box<dyn Prover>,
    /// In seconds of one thread.
    account: Account,
    fit: Fit,
    is_waiting: bool,
    has_given_up: bool,
}

pub(super) struct Portfolio {
    entrants: Vec<Entrant>,
}

impl Portfolio {
    /// The prover that the run names, with all the memory.
    pub fn alone(subject: &Subject, method: Method) -> Self {
        if !subject.run.uses(method) {
            let (name, why) = (method.name(), "it has no proof for this kind of problem");
            subject.run.board.warn(format!("the {name} prover gave up: {why}"));
        }
        let entry = method.row().entry.filter(|_| subject.run.uses(method));
        let entrant = entry.zip(subject.run.settings.prover.start()).map(|(entry, prover)| {
            Entrant::new(method, Entry { memory_share: 1.0, ..entry }, prover)
        });
        Self { entrants: Vec::from_iter(entrant) }
    }

    /// Each method of the table that the run uses, and that suits the part.
    pub fn auto(subject: &Subject, multipliers: &Multipliers) -> Self {
        let entrant = |method: Method| {
            let entry = method.row().entry.filter(|_| subject.run.uses(method))?;
            let mut entrant =
                Entrant::new(method, entry, (entry.start)(&subject.instance, multipliers)?);
            entrant.fit = entrant.prover.fit(&subject.instance);
            if !entry.can_finish {
                entrant.account.start_at(subject.run.board.bound_of(subject.part));
            }
            Some(entrant)
        };
        let mut entrants = Vec::from_iter(Method::all().filter_map(entrant));
        if entrants.iter().any(|entrant| entrant.entry.can_finish && entrant.fit > Fit::LastResort)
        {
            entrants.retain(|entrant| entrant.fit > Fit::LastResort);
        }
        Self { entrants }
    }

    pub fn has_given_up(&self) -> bool {
        self.entrants.is_empty()
    }

    /// The least that a turn of use would take, if a method is narrowing the gap or has yet to show it.
    pub fn narrowing(&self, subject: &Subject) -> Option<Duration> {
        let gap = hopeless_gap(subject)?;
        let turn = |Entrant { account, .. }: &Entrant, head_start: Option<Duration>| {
            let left = head_start.map(|length| length - Duration::from_secs_f64(account.spent()));
            left.or((account.prospect(account.spent()) > NARROWING * gap).then_some(Duration::ZERO))
        };
        let bounding = self.entrants.iter().filter(|entrant| !entrant.entry.can_finish);
        bounding.filter_map(|entrant| turn(entrant, entrant.head_start())).min()
    }

    /// The prover with the largest share, if it has earned that, can use one thread only and can pause.
    pub fn serial_leader(&self) -> Option<usize> {
        let share = |at: &usize| self.entrants[*at].account.share();
        let leader = (0..self.entrants.len()).rev().max_by(|a, b| share(a).total_cmp(&share(b)));
        let is_serial =
            |prover: &dyn Prover| !prover.is_parallel() && prover.least_turn().is_zero();
        leader.filter(|&at| {
            self.entrants[at].account.level() > 0 && is_serial(&*self.entrants[at].prover)
        })
    }

    pub fn advance_serial_leader(&mut self, subject: &Subject, means: Means) {
        self.serial_leader().into_iter().for_each(|at| self.entrants[at].advance(subject, means));
        self.entrants.retain(|entrant| !entrant.has_given_up);
    }

    /// Gives a turn to the prover that is owed most, and to another if that leaves threads idle.
    pub fn advance(&mut self, subject: &Subject, means: Means) {
        self.review(subject);
        let wait = |entrant: &Entrant| {
            let setting_up = if entrant.account.spent() == 0.0 {
                SETTING_UP_PER_ENTRY * subject.instance.system.entries() as f64
            } else {
                0.0
            };
            entrant.account.wait_for(
                setting_up.max(entrant.prover.least_turn().as_secs_f64() * means.threads as f64),
            )
        };
        // Of two head starts the longer comes first, as it is the surer.
        self.entrants.sort_by(|a, b| {
            b.head_start()
                .cmp(&a.head_start())
                .then(a.is_waiting.cmp(&b.is_waiting))
                .then(wait(a).total_cmp(&wait(b)))
        });
        // A leader that has no use for more than one thread never goes without that one.
        match (
            self.serial_leader().filter(|&at| at > 0 && means.threads > 1),
            &mut self.entrants[..],
        ) {
            (Some(at), [first, others @ ..]) => {
                side_by_side([&mut others[at - 1], first], subject, means)
            }
            (_, [first, others @ ..])
                if means.threads > 1 && !first.prover.is_parallel() && !others.is_empty() =>
            {
                // Its turn may be long, so the other threads go to whoever deserves them most.
                let by_share = |a: &&mut Entrant, b: &&mut Entrant| {
                    b.is_waiting
                        .cmp(&a.is_waiting)
                        .then(a.account.share().total_cmp(&b.account.share()))
                };
                let second = others.iter_mut().rev().max_by(by_share).expect("there are others");
                side_by_side([first, second], subject, means);
            }
            (_, [first, ..]) => first.advance(subject, means),
            (_, []) => {}
        }
        self.entrants.retain(|entrant| !entrant.has_given_up);
    }

    fn review(&mut self, subject: &Subject) {
        let incumbent = subject.run.board.cost_of(subject.part);
        let gap = |entrant: &Entrant| incumbent.saturating_sub(entrant.account.level());
        let hopeless = hopeless_gap(subject);
        let is_hopeless = hopeless.is_some();
        let is_only_bounded = hopeless > Some((VAST_GAP * subject.instance.max_cost) as f64)
            && self.narrowing(subject).is_some();
        // They are judged by where they would be after as long again as the part has had.
        let horizon: f64 = self.entrants.iter().map(|entrant| entrant.account.spent()).sum();
        let is_any_on_course = self.entrants.iter().any(|entrant| {
            !entrant.entry.can_finish
                && entrant.account.prospect(horizon) > GOOD_COURSE * gap(entrant) as f64
        });
        let highest =
            self.entrants.iter().map(|entrant| entrant.account.level()).max().unwrap_or(0);
        let is_favourite =
            |fit: Fit, account: &Account| fit == Fit::Good && account.level() == highest;
        let has_favourite = self.entrants.iter().any(|own| is_favourite(own.fit, &own.account));
        let mut rivals = Vec::new();
        for Entrant { method, entry, account, is_waiting, fit, .. } in &mut self.entrants {
            *is_waiting = !entry.can_finish && is_any_on_course && account.spent() == 0.0;
            let (shares, is_poor) = (method.row().shares, *fit == Fit::Poor);
            let is_passed = (!entry.can_finish || is_only_bounded) && account.level() < highest;
            account.shares.resting =
                shares.resting * if is_poor || is_passed { POOR_FIT } else { 1.0 };
            account.shares.full = shares.full * if is_hopeless { BOUNDING_FACTOR } else { 1.0 };
            match is_hopeless {
                true if is_passed && entry.can_finish => account.review(0.0),
                false if has_favourite => account.review(is_favourite(*fit, account).into()),
                // As rivals, their high bounds would take the lead from a prover that can finish.
                false if is_poor || !entry.can_finish => account.review(0.0),
                _ => rivals.push(account),
            }
        }
        scheduler::review(&mut rivals, if is_hopeless { horizon } else { 0.0 });
    }
}

fn hopeless_gap(Subject { run, part, instance }: &Subject) -> Option<f64> {
    let gap = run.board.cost_of(*part).saturating_sub(run.board.bound_of(*part));
    (gap > HOPELESS_GAP * instance.max_cost).then_some(gap as f64)
}

/// The first gets one thread, and the second the others.
fn side_by_side([first, second]: [&mut Entrant; 2], subject: &Subject, means: Means) {
    let end = means.end.no_sooner_than(first.prover.least_turn().max(second.prover.least_turn()));
    let stages = [(); 2].map(|()| AtomicU8::new(WAITING));
    let take_turn = |entrant: &mut Entrant, own: usize, threads: usize| {
        stages[own].store(WORKING, Relaxed);
        entrant.advance(subject, Means { end, threads, ..means });
        stages[own].store(DONE, Relaxed);
        // Whichever is done first goes on, and does not wait for the other.
        while stages[1 - own].load(Relaxed) == WORKING
            && !entrant.has_given_up
            && entrant.prover.least_turn() <= SHORTEST_TURN
            && !subject.must_stop()
        {
            entrant.advance(subject, Means { end: End::after(SHORTEST_TURN), threads, ..means });
        }
    };
    rayon::join(|| take_turn(first, 0, 1), || take_turn(second, 1, means.threads - 1));
}

impl Entrant {
    fn new(method: Method, entry: Entry, prover: Box<dyn Prover>) -> Self {
        let account = Account::new(method.row().shares);
        Self {
            method,
            entry,
            prover,
            account,
            fit: Fit::Unknown,
            is_waiting: false,
            has_given_up: false,
        }
    }

    /// Its whole head start, while any of that is left. It is not charged for it.
    fn head_start(&self) -> Option<Duration> {
        let Fit::HeadStart(length) = self.fit else { return None };
        (self.account.spent() < length.as_secs_f64()).then_some(length)
    }

    fn advance(&mut self, subject: &Subject, Means { end, threads, memory }: Means) {
        let (run, ledger, started) = (subject.run, subject.ledger(self.method), Instant::now());
        let memory = (memory as f64 * self.entry.memory_share) as usize;
        let turn = Turn { ledger: &ledger, end, threads, memory };
        let threads = if self.prover.is_parallel() { threads } else { 1 };
        let ended = run
            .board
            .tallies
            .turn(self.method, threads, || self.prover.advance(&subject.instance, &turn));
        self.has_given_up = ended.is_err();
        // Under `auto` it is no news that a prover does not suit a part.
        let is_news = |why: &GaveUp| {
            run.settings.prover != ProverKind::Auto || matches!(why, GaveUp::Fault(_))
        };
        if let Some(why) = ended.err().filter(|why| is_news(why) && !subject.must_stop()) {
            run.board.warn(format!("the {} prover gave up: {why}", self.method.name()));
        }
        let took = started.elapsed().as_secs_f64() * threads as f64;
        self.account.charge(if self.head_start().is_some() { 0.0 } else { took });
        self.account.reach(ledger.bound.into_inner(), took);
        self.fit = self.prover.revised_fit(&subject.instance).unwrap_or(self.fit);
    }
}
