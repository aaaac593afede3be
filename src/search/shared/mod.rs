//! What the searches share: their state, their data structures, and how they are supervised.

pub(crate) mod budget;
pub(super) mod cover;
pub(crate) mod crossover;
pub(crate) mod feedback;
pub(crate) mod greedy;
pub(super) mod heap;
pub(super) mod incumbent;
mod levels;
pub(super) mod links;
pub(super) mod overlap;
pub(super) mod per_cost;
pub(super) mod sparse_set;

use budget::Budget;

use crate::model::{Cost, SetSystem};
use crate::support::Rng;

/// The work between two looks at the [`Supervisor`]: a fraction of a millisecond.
pub(crate) const SLICE: u64 = 50_000;

/// What a running search knows of the rest of the run.
pub(crate) trait Supervisor: Sync {
    fn must_stop(&self) -> bool;
    /// A cover of this cost ends the search.
    fn goal(&self) -> Cost;
    /// Hears of the search's best cover, which it asks for only if it wants it.
    fn offer(&self, cost: Cost, cover: &dyn Fn() -> Vec<u32>);
    /// Hears how many sets have been added or removed.
    fn count_moves(&self, moves: u64);
}

/// A piece's cost says nothing about the whole, so its search offers nothing, and has a goal of its own.
pub(crate) struct OfPiece<'a>(pub &'a dyn Supervisor, pub Cost);

impl Supervisor for OfPiece<'_> {
    fn must_stop(&self) -> bool {
        self.0.must_stop()
    }

    fn count_moves(&self, moves: u64) {
        self.0.count_moves(moves);
    }

    fn goal(&self) -> Cost {
        self.1
    }

    fn offer(&self, _: Cost, _: &dyn Fn() -> Vec<u32>) {}
}

/// What a local search gets: it goes on from the cover `start`.
pub(crate) struct Stint<'a> {
    pub system: &'a SetSystem,
    pub start: &'a [u32],
    pub budget: Budget,
    pub rng: Rng,
    pub supervisor: &'a dyn Supervisor,
}

/// What a search leaves behind.
pub(crate) struct Outcome {
    pub cover: Vec<u32>,
    /// Sets added or removed.
    pub moves: u64,
    /// How often each set was added. Empty if the search does not count.
    pub add_frequency: Vec<u32>,
}
