//! Checks a set given by labels, with the verifier crate.

use std::time::Duration;

use fpls_par_verifier::{self as verifier, Witness};

use crate::error::quoted;
use crate::{Error, Graph, ProverKind, SolveOptions, proof};

/// Why a set is not a weakly connected dominating set, with a witness.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Rejection {
    /// The graph has no vertex with this label.
    #[error("the graph has no vertex {}", quoted(.0))]
    Unknown(String),
    /// This label is listed twice.
    #[error("vertex {} is listed twice", quoted(.0))]
    Repeated(String),
    /// This vertex is neither chosen nor next to a chosen one.
    #[error("vertex {} is not dominated", quoted(.0))]
    Undominated(String),
    /// The graph joins these two vertices, but the edges with a chosen end do not.
    #[error("vertices {} and {} are not connected by the edges that the set keeps", quoted(.0), quoted(.1))]
    Apart(String, String),
}

/// The outcome of [`prove`] for a valid set.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Proof {
    /// No smaller set exists.
    Minimum,
    /// This valid set is smaller.
    Smaller(Vec<String>),
    /// The time ran out, or the prover gave up. No valid set is smaller than the number given.
    Undecided(usize),
}

/// Checks that the labelled vertices are a weakly connected dominating set of each component.
///
/// # Errors
/// The [`Rejection`], if they are not.
pub fn verify(graph: &Graph, vertices: &[impl AsRef<str>]) -> Result<(), Rejection> {
    checked_vertices(graph, vertices).map(drop)
}

/// Verifies a set, then looks for a smaller one by MIP on the unreduced graph. This shares no
/// code with the solver, and so checks its reductions too.
///
/// # Errors
/// [`Error::Rejected`] if the set is not valid, and [`Error::ExactUnavailable`] in a build without CBC.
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
    let options = SolveOptions { prover, time_limit, ..SolveOptions::default() };
    Ok(proof::challenge(graph, &checked_vertices(graph, vertices)?, &options, &|| {})?.proof)
}

/// The vertices of a valid set, ascending.
pub(crate) fn checked_vertices(
    graph: &Graph,
    labels: &[impl AsRef<str>],
) -> Result<Vec<u32>, Rejection> {
    let vertex =
        |label: &str| graph.labels.find(label).ok_or_else(|| Rejection::Unknown(label.into()));
    let mut members: Vec<u32> =
        labels.iter().map(|label| vertex(label.as_ref())).collect::<Result<_, _>>()?;
    members.sort_unstable();
    check(graph, &members).map(|()| members)
}

pub(crate) fn check(graph: &Graph, members: &[u32]) -> Result<(), Rejection> {
    let label = |vertex| graph.labels.get(vertex).into_owned();
    verifier::check(graph.vertex_count(), graph.edges(), members).map_err(|witness| match witness {
        Witness::Repeated(vertex) => Rejection::Repeated(label(vertex)),
        Witness::Undominated(vertex) => Rejection::Undominated(label(vertex)),
        Witness::Apart(a, b) => Rejection::Apart(label(a), label(b)),
        Witness::Unknown(vertex) => Rejection::Unknown(format!("number {vertex}")),
    })
}
