//! What every prover is given, and what it gives back.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use super::instance::{Cost, Instance};
use crate::support::evidence::Evidence;

/// The memory that the provers of one run may fill with states, nodes or clauses. What is left of
/// 2 GiB is their margin for copies and for the allocator.
pub(crate) const MEMORY: usize = 1500 << 20;

/// A method that raises the lower bound of one instance, a turn at a time.
pub(crate) trait Prover: Send {
    /// Goes on from its last turn, until this one is over. It has proved the incumbent minimum
    /// when it raises the bound to it.
    fn advance(&mut self, instance: &Instance, turn: &Turn) -> Result<(), GaveUp>;

    /// How long its next turn lasts even if a shorter one is asked for.
    fn least_turn(&self) -> Duration {
        Duration::ZERO
    }

    fn fit(&self, _: &Instance) -> Fit {
        Fit::Unknown
    }

    /// What its turns so far have shown, if they overrule the first guess.
    fn revised_fit(&self, _: &Instance) -> Option<Fit> {
        None
    }

    /// Whether it can use more than one thread.
    fn is_parallel(&self) -> bool {
        true
    }
}

/// What a prover can tell of its chances, at a glance or from its work so far.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Fit {
    /// It is of use only if no other prover can finish.
    LastResort,
    /// It is seldom the first to finish, even while its bound is the highest.
    Poor,
    Unknown,
    /// It is nearer to the end than its rounded bound shows, so it leads unless another has a higher one.
    Good,
    /// It is likely to finish within this time, and should have that before any rival. The time is
    /// linear in the size, so that little is lost if it does not.
    HeadStart(Duration),
}

/// Why a prover cannot go on. The bounds that it reported still hold.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum GaveUp {
    #[error("it would need too much memory")]
    Memory,
    #[error("the graph is too wide for it")]
    Width,
    /// Unlike the others, this is nothing that the problem's shape foretold.
    #[error("{0}")]
    Fault(String),
}

/// Where the best cover and bound of one problem are kept. Any thread may use it.
pub(crate) trait Ledger: Sync {
    /// The cost of the best cover known, or a lower one if only covers below that are of interest. It may fall at any time, and never rises.
    fn incumbent(&self) -> Cost;
    /// Takes a cover if it is cheaper.
    fn offer(&self, cover: Vec<u32>);
    /// Hears that no cover is cheaper than `bound`.
    fn raise_bound(&self, bound: Cost);

    /// Whether a bound counts only with a proof that a certificate can hold.
    fn wants_evidence(&self) -> bool;

    /// As [`Self::raise_bound`]. The proof is asked for only if evidence is wanted.
    fn raise_bound_by(&self, bound: Cost, proof: &dyn Fn() -> Evidence);
    /// Whether the bound has met the incumbent, or nobody waits for it any more.
    fn must_stop(&self) -> bool;
}

/// When a turn ends.
#[derive(Clone, Copy)]
pub(crate) enum End<'a> {
    At(Instant),
    /// When this much work, counted in entries touched, is used up. No clock has a say.
    Work(&'a AtomicU64),
    Never,
}

impl End<'_> {
    pub fn after(length: Duration) -> Self {
        Self::At(Instant::now() + length)
    }

    pub fn no_sooner_than(self, length: Duration) -> Self {
        match self {
            Self::At(end) => Self::At(end.max(Instant::now() + length)),
            end => end,
        }
    }
}

/// What a prover may use before it hands back control.
#[derive(Clone, Copy)]
pub(crate) struct Turn<'a> {
    pub ledger: &'a dyn Ledger,
    pub end: End<'a>,
    pub threads: usize,
    /// In bytes.
    pub memory: usize,
}

impl<'a> Turn<'a> {
    /// A turn on one thread, with all the memory.
    pub fn new(ledger: &'a dyn Ledger, end: End<'a>) -> Self {
        Self { ledger, end, threads: 1, memory: MEMORY }
    }

    pub fn spend(&self, work: usize) {
        if let End::Work(left) = self.end {
            _ = left.fetch_update(Relaxed, Relaxed, |left| Some(left.saturating_sub(work as u64)));
        }
    }

    pub fn is_over(&self) -> bool {
        self.ledger.must_stop()
            || match self.end {
                End::At(end) => Instant::now() >= end,
                End::Work(left) => left.load(Relaxed) == 0,
                End::Never => false,
            }
    }
}
