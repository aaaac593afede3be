//! The methods that raise a lower bound. Each works on one set system, and knows nothing of the run.
//!
//! A prover gets an [`shared::instance::Instance`] and turns in which to work on it. It reports rising
//! bounds and cheaper covers to a ledger, and has proved the incumbent minimum when the two meet.

pub(crate) mod ascent;
pub(crate) mod branch;
pub(crate) mod cliques;
pub(crate) mod decomposition;
pub(crate) mod lagrangian;
#[cfg(feature = "maxsat")]
pub(crate) mod maxsat;
mod mip;
mod prover_kind;
pub(crate) mod regions;
pub(crate) mod relax_and_cut;
pub(crate) mod shared;
mod simplex;
pub(crate) mod sweep;

pub use prover_kind::ProverKind;
pub(crate) use shared::prover::MEMORY;

#[cfg(test)]
mod tests;
