//! The stored bounds that are not to be trusted.
//!
//! In 0.1.0 the chain rule of the connected problem overlooked forbidden neighbours. A run on a cluster
//! forbids vertices itself, so a file does not show whether its bound is affected.

use crate::graph::problem::Problem;

pub(crate) const WARNING: &str = "fpls-par 0.1.0 could prove a false bound for the connected problem, so \
    the stored set is kept, and the stored bound is dropped; exact proves it anew";

/// `version` is that of the program which wrote the bound.
pub(crate) fn applies(version: &str, problem: Problem) -> bool {
    version == "0.1.0" && problem == Problem::Connected
}
