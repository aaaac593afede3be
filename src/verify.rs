//! Checks a set given by labels, with the verifier crate.

use std::time::{Duration, Instant};

use fpls_par_verifier::internal::{self as mip, MipError, Verdict};
use fpls_par_verifier::{self as verifier, Witness};

use crate::error::quoted;
use crate::{Error, Graph, SolveOptions};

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
    /// The time ran out. No valid set is smaller than the number given.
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
    let deadline = time_limit.and_then(|limit| Instant::now().checked_add(limit));
    prove_until(graph, &checked_vertices(graph, vertices)?, deadline, &|| false)
}

pub(crate) fn prove_until(
    graph: &Graph,
    members: &[u32],
    deadline: Option<Instant>,
    must_stop: &(dyn Fn() -> bool + Sync),
) -> Result<Proof, Error> {
    if !mip::HAS_CBC {
        return Err(Error::ExactUnavailable);
    }
    let edges = Vec::from_iter(graph.edges());
    let threads = SolveOptions::default().checked_threads()?;
    let must_stop = || must_stop() || deadline.is_some_and(|deadline| Instant::now() >= deadline);
    Ok(
        match mip::prove(graph.vertex_count(), &edges, members, threads, &must_stop)
            .map_err(mip_error)?
        {
            Verdict::Minimum => Proof::Minimum,
            Verdict::Smaller(set) => {
                Proof::Smaller(set.iter().map(|&v| graph.labels.get(v).into_owned()).collect())
            }
            Verdict::Undecided { lower_bound } => Proof::Undecided(lower_bound),
        },
    )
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

pub(crate) fn mip_error(error: MipError) -> Error {
    match error {
        MipError::Unavailable => Error::ExactUnavailable,
        MipError::Failed(cause) => Error::Failed(cause),
    }
}
