//! Checks a set given by labels, with the verifier crate.

use std::time::Duration;

use super::challenge::{Proof, challenge};
use super::options::SolveOptions;
use crate::graph::Graph;
use crate::graph::check::checked_vertices;
use crate::proof::ProverKind;
use crate::support::error::{Error, Rejection};

/// Checks that the labelled vertices are a weakly connected dominating set of each component,
/// with every required vertex and no forbidden one.
///
/// # Errors
/// The [`Rejection`], if they are not.
pub fn verify(graph: &Graph, vertices: &[impl AsRef<str>]) -> Result<(), Rejection> {
    checked_vertices(graph, vertices).map(drop)
}

/// Verifies a set, then looks for a better one by MIP on the unreduced graph. That uses none of
/// the model, the reductions or the searches, and so checks them. The `mip` prover runs the same MIP.
///
/// # Errors
/// [`Error::Rejected`] if the set is not valid, and [`Error::ExactUnavailable`] in a build without
/// CBC.
pub fn prove(
    graph: &Graph,
    vertices: &[impl AsRef<str>],
    time_limit: Option<Duration>,
) -> Result<Proof, Error> {
    prove_with(graph, vertices, ProverKind::Mip, time_limit)
}

/// As [`prove`], which is this with [`ProverKind::Mip`]. The other provers work on the reduced
/// graph, and only [`ProverKind::Auto`] has the help of the search.
///
/// # Errors
/// [`Error::Rejected`] if the set is not valid, and another error if this build lacks the prover.
pub fn prove_with(
    graph: &Graph,
    vertices: &[impl AsRef<str>],
    prover: ProverKind,
    time_limit: Option<Duration>,
) -> Result<Proof, Error> {
    prove_under(graph, vertices, &SolveOptions { prover, time_limit, ..SolveOptions::default() })
}

/// As [`prove_with`], with the prover, the limit, the threads and the interrupt of these options.
pub fn prove_under(
    graph: &Graph,
    vertices: &[impl AsRef<str>],
    options: &SolveOptions,
) -> Result<Proof, Error> {
    Ok(challenge(graph, &checked_vertices(graph, vertices)?, options, &|| {})?.proof)
}
