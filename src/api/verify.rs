//! Checks a set given by labels, with the verifier crate.

use std::time::Duration;

use super::challenge::{Proof, challenge};
use super::options::SolveOptions;
use crate::proof::ProverKind;
use crate::question::Graph;
use crate::question::check::{self, checked_vertices};
use crate::support::error::{Error, Rejection};

/// Checks that the labelled vertices are a weakly connected dominating set of each component,
/// with every required vertex and no forbidden one.
///
/// # Errors
/// The [`Rejection`], if they are not.
pub fn verify(graph: &Graph, vertices: &[impl AsRef<str>]) -> Result<(), Rejection> {
    checked_vertices(graph, vertices).map(drop)
}

/// A vertex without which the rest of a set is not valid for the rest of the graph.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Failure {
    /// Its label. It need not be chosen, if chosen vertices are connected through it.
    pub vertex: String,
    /// The clients that lose cover which they need, or their way to the larger part of the network.
    pub cut_off: Vec<String>,
    /// Those of them that only lose their backup: another chosen vertex still covers and connects them.
    pub lose_backup: Vec<String>,
    /// Whether `cut_off` has all. The lists are cut short where they would have a million labels together.
    pub is_complete: bool,
}

/// The weak points of a set, in near-linear time. Under a budget or a share, they are the vertices that
/// alone cover some client. A failure that splits the graph itself is none of them, if the set holds in each piece.
///
/// ```
/// let path = fpls_par::Graph::from_edges([("a", "b"), ("b", "c")])?;
/// let failures = fpls_par::failures(&path, &["b"])?;
/// assert_eq!((&failures[0].vertex[..], &failures[0].cut_off[..]), ("b", &["a".into(), "c".into()][..]));
/// # Ok::<(), fpls_par::Error>(())
/// ```
///
/// # Errors
/// [`Error::Rejected`] if the set is not valid even with no failure, and [`Error::Invalid`] if the graph
/// has more than one hop.
pub fn failures(graph: &Graph, vertices: &[impl AsRef<str>]) -> Result<Vec<Failure>, Error> {
    let found = check::failures(graph, &check::listed_vertices(graph, vertices)?)??;
    let labelled = found.into_iter().map(|failure| Failure {
        vertex: graph.labels.get(failure.vertex).into_owned(),
        cut_off: graph.labels_of(&failure.cut_off),
        lose_backup: graph.labels_of(&failure.lose_backup),
        is_complete: failure.is_complete,
    });
    Ok(labelled.collect())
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
