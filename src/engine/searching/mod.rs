//! Runs the local searches on the parts of a run.
//!
//! Restarts run in generations. Each reads the shared state as it stood when its generation
//! began, has its own ChaCha stream and counts effort in work, so a run without a clock repeats.

mod cores;
pub(super) mod fpls;
pub(super) mod generations;
pub(super) mod part;
pub(super) mod recombination;
mod restarts;

#[cfg(test)]
mod tests;
