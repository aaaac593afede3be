//! All that raises a lower bound: the provers, and the choice among them.
//!
//! A prover gets a [`problem::Problem`] and turns in which to work on it. It reports rising bounds
//! and cheaper covers to a ledger, and has proved the incumbent minimum when the two meet.

mod branch;
mod challenge;
mod counting;
mod exact;
mod kind;
mod lagrangian;
#[cfg(feature = "maxsat")]
mod maxsat;
mod mip;
mod on_board;
mod portfolio;
mod problem;
mod prover;
mod regions;
mod schedule;
mod sweep;
mod tally;
mod vectors;

pub(crate) use challenge::{Finding, challenge};
pub(crate) use counting::counting;
pub use exact::{exact, exact_with_progress};
pub use kind::ProverKind;
pub(crate) use schedule::{Proofs, first_bound};

#[cfg(test)]
mod tests;
