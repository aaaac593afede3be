//! The local searches, the state that they share, and the loops that run them.

mod annealing;
mod bag;
mod beliefs;
pub(crate) mod construction;
mod cooling;
mod cover;
pub(crate) mod fpls;
mod heap;
mod levels;
mod links;
mod pace;
pub(crate) mod plus;
mod record;
mod split;
mod swapping;
mod thrift;
mod weighting;

use crate::graph::pricing::Cost;

/// The searches' own generator, which is cheaper than the ChaCha stream that seeds it.
pub(crate) type Rng = rand_xoshiro::Xoshiro256PlusPlus;

/// The work between two looks at the [`Supervisor`]: a fraction of a millisecond.
const SLICE: u64 = 50_000;

/// What a running search knows of the rest of the run.
pub(crate) trait Supervisor {
    fn must_stop(&self) -> bool;
    /// A cover of this cost ends the search.
    fn goal(&self) -> Cost;
    /// Hears of the search's best cover, which it asks for only if it wants it.
    fn offer(&self, cost: Cost, cover: &dyn Fn() -> Vec<u32>);
}

/// What a search leaves behind.
pub(crate) struct Outcome {
    pub cover: Vec<u32>,
    /// Sets added or removed.
    pub moves: u64,
    /// How often each set was added. Empty if the search does not count.
    pub add_frequency: Vec<u32>,
}

#[cfg(test)]
mod tests;
