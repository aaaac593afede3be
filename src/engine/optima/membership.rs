//! Which sets are in all optima, in some, or in none.
//!
//! A piece whose covers are all known says so at once, and MaxSAT can tell for a sparse one. Otherwise each optimum that is met shows one way
//! for every set, and the other way is put to a *forced run*: a whole run on the model in which the set is
//! required or forbidden, which stops once it has met the optimum or passed it.

use std::sync::Arc;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use parking_lot::Mutex;

use super::piece::Piece;
use super::{Optima, turn_lengths};
use crate::engine::run::{Run, Settings};
use crate::engine::tasks;
use crate::model::{Model, Role, Unanswered};
use crate::support::error::Error;
use crate::support::lists::membership;
use crate::support::threads::pool;

/// Each forced run first gets this long, so that the easy ones settle their sets before a hard one takes
/// all the time. Those that are left then start again with so many times as much.
const FIRST_LIMIT: Duration = Duration::from_millis(250);
const LIMIT_GROWTH: u32 = 5;

/// For each second of forced runs, the pieces' own methods get so many.
const COUNTING_SHARE: f64 = 2.0;

/// Those and the forced runs take turns of about this length, or of one run each if that is longer.
const SPELL: Duration = Duration::from_millis(100);

/// How a vertex stands to the cheapest solutions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Membership {
    /// Each has it.
    All,
    /// One has it, and another does not.
    Some,
    /// None has it.
    None,
    /// The run ended before it could tell.
    Unknown,
}

/// The word that `--membership` writes.
impl std::fmt::Display for Membership {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(match self {
            Self::All => "all",
            Self::Some => "some",
            Self::None => "none",
            Self::Unknown => "unknown",
        })
    }
}

/// Tells whether a cover is a solution, by other means than the model's.
pub(crate) type Verifier<'a> = &'a (dyn Fn(&[u32]) -> Result<(), Error> + Sync);

/// What is known of each set.
struct Findings<'a> {
    /// In the first optimum.
    is_chosen: Vec<bool>,
    /// Whether some optimum differs from that at the set, if that is known.
    differs: Mutex<Vec<Option<bool>>>,
    verify: Verifier<'a>,
}

impl Optima<'_> {
    pub fn membership(&mut self, verify: Verifier) -> Result<Vec<Membership>, Error> {
        let (run, count) = (self.run, self.run.model.set_count());
        self.pieces.iter_mut().for_each(Piece::seek_membership);
        let mut differs = vec![Some(false); count];
        self.pieces
            .iter()
            .flat_map(|piece| &piece.part.vertices)
            .for_each(|&set| differs[set as usize] = None);
        let findings =
            Findings { is_chosen: membership(count, self.first), differs: differs.into(), verify };
        self.pieces.iter().for_each(|piece| findings.hear_of(piece));
        let (mut lengths, mut owed) = (turn_lengths(), SPELL.mul_f64(COUNTING_SHARE));
        let (mut limit, mut waiting) = (FIRST_LIMIT / LIMIT_GROWTH, Vec::new());
        while !run.stop.is_due() && findings.differs.lock().contains(&None) {
            let started = Instant::now();
            for length in
                lengths.by_ref().take_while(|_| started.elapsed() < owed && !run.stop.is_due())
            {
                if !self.advance(length, |piece| findings.unsettled(piece).next().is_some()) {
                    break;
                }
            }
            let (overdrawn, started) = (started.elapsed().saturating_sub(owed), Instant::now());
            self.check()?;
            self.pieces.iter().for_each(|piece| findings.hear_of(piece));
            if waiting.is_empty() {
                limit = limit.saturating_mul(LIMIT_GROWTH);
                waiting.extend(
                    (0..).zip(&self.pieces).flat_map(|(at, piece)| {
                        findings.unsettled(piece).map(move |set| (at, set))
                    }),
                );
            }
            let taken = self.force(&waiting, (limit, started + SPELL + overdrawn), &findings)?;
            waiting.drain(..taken);
            owed = started.elapsed().saturating_sub(overdrawn).mul_f64(COUNTING_SHARE);
        }
        self.check()?;
        let stands = |(differs, is_chosen)| match (differs, is_chosen) {
            (Some(true), _) => Membership::Some,
            (Some(false), true) => Membership::All,
            (Some(false), false) => Membership::None,
            (None, _) => Membership::Unknown,
        };
        Ok(findings.differs.into_inner().into_iter().zip(findings.is_chosen).map(stands).collect())
    }

    /// Starts forced runs for the first of these pieces and sets until `end`, and tells how many it took up.
    /// Each has a pool of one thread, so that no run is put off for another's work.
    fn force(
        &self,
        waiting: &[(usize, u32)],
        (limit, end): (Duration, Instant),
        findings: &Findings,
    ) -> Result<usize, Error> {
        let next = AtomicUsize::new(0);
        let work_off = || -> Result<(), Error> {
            let pool = pool(1)?;
            while !self.run.stop.is_due()
                && let Some(&(at, set)) = waiting.get(next.fetch_add(1, Relaxed))
            {
                pool.install(|| findings.force(self.run, &self.pieces[at], set, limit))?;
                if Instant::now() >= end {
                    break;
                }
            }
            Ok(())
        };
        std::thread::scope(|scope| {
            let others = Vec::from_iter(
                (0..self.run.threads.min(waiting.len())).map(|_| scope.spawn(work_off)),
            );
            others.into_iter().try_for_each(|thread| {
                thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
            })
        })?;
        Ok(next.into_inner().min(waiting.len()))
    }
}

impl Findings<'_> {
    fn unsettled(&self, piece: &Piece) -> impl Iterator<Item = u32> + use<> {
        let differs = self.differs.lock();
        Vec::from_iter(
            piece.part.vertices.iter().copied().filter(|&set| differs[set as usize].is_none()),
        )
        .into_iter()
    }

    fn note(&self, choices: impl Iterator<Item = (u32, bool)>) {
        let mut differs = self.differs.lock();
        choices
            .filter(|&(set, is_chosen)| is_chosen != self.is_chosen[set as usize])
            .for_each(|(set, _)| differs[set as usize] = Some(true));
    }

    fn hear_of(&self, piece: &Piece) {
        if self.unsettled(piece).next().is_some() {
            let mut all = self.differs.lock();
            piece.differences().for_each(|(set, differs)| all[set as usize] = Some(differs));
        }
    }

    /// Seeks an optimum that differs from the first at this set. It may be taken to agree with the first
    /// outside the piece, and does so wherever all optima do.
    fn force(&self, run: &Run, piece: &Piece, set: u32, limit: Duration) -> Result<(), Error> {
        let (model, started) = (&*run.model, Instant::now());
        let role = |is_chosen: bool| Some(if is_chosen { Role::Required } else { Role::Forbidden });
        let mut roles = Vec::from_iter(self.is_chosen.iter().copied().map(role));
        match &*self.differs.lock() {
            differs if differs[set as usize].is_some() => return Ok(()),
            differs => piece
                .part
                .vertices
                .iter()
                .filter(|&&set| differs[set as usize] != Some(false))
                .for_each(|&set| roles[set as usize] = None),
        }
        roles[set as usize] = role(!self.is_chosen[set as usize]);
        let first = model.sets().filter(|&set| self.is_chosen[set as usize]);
        let optimum = model.scaled.amount(first.clone().map(|set| model.cost(set)).sum());
        let limit = run.stop.deadline().map_or(limit, |end| limit.min(end.duration_since(started)));
        let forced: Arc<Model> =
            match model.with_roles(roles, &|| run.stop.is_due() || started.elapsed() > limit) {
                Ok(forced) => forced.into(),
                Err(Unanswered::Stopped) => return Ok(()),
                Err(_) => {
                    self.differs.lock()[set as usize] = Some(false);
                    return Ok(());
                }
            };
        let settings = Settings {
            threads: 1,
            started,
            time_limit: Some(limit),
            seed: run.settings.seed.wrapping_add(set.into()),
            has_target: true,
            target: forced.reaching(optimum),
            out_of_reach: Some(forced.reaching(optimum).map_or(0, |target| target + 1)),
            ..run.settings.clone()
        };
        let trial = Run::new(forced.clone(), settings, vec![forced.completed(first)]);
        tasks::work(&trial);
        let Some((cover, standing)) = trial.board.solution(&forced) else { return Ok(()) };
        match forced.scaled.amount(standing.cost) {
            cost if cost < optimum => return Err(super::disagreement()),
            cost if cost == optimum => {
                (self.verify)(&cover)?;
                self.note(model.sets().zip(membership(model.set_count(), &cover)));
            }
            _ if forced.scaled.amount(standing.bound) > optimum => {
                self.differs.lock()[set as usize] = Some(false)
            }
            _ => {}
        }
        Ok(())
    }
}
