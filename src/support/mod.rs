//! Errors, limits and small data structures. Nothing here knows of graphs.

pub(crate) mod bits;
pub(crate) mod depth_first;
pub(crate) mod error;
pub(crate) mod evidence;
mod files;
pub(crate) mod limits;
pub(crate) mod lines;
pub(crate) mod lists;
pub(crate) mod memory;
pub(crate) mod options;
pub(crate) mod output;
pub(crate) mod sharing;
pub(crate) mod threads;
pub(crate) mod time;
pub(crate) mod union_find;

/// The algorithms' own generator, which is cheaper than the ChaCha stream that seeds it.
pub(crate) type Rng = rand_xoshiro::Xoshiro256PlusPlus;
