//! What the provers share: the instance, their interface, and vector instructions.

pub(super) mod conflicts;
pub(crate) mod cuts;
pub(crate) mod instance;
pub(crate) mod lanes;
pub(crate) mod local_ledger;
pub(crate) mod parity;
pub(crate) mod partition;
pub(crate) mod prover;
pub(super) mod separators;
pub(super) mod simd;
