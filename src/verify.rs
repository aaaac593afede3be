//! Checks a set given by labels, with the verifier crate.

use std::time::Duration;

use fpls_par_verifier::internal::{Breach, Sites};
use fpls_par_verifier::{self as verifier, Witness};

use crate::error::Error;
use crate::error::quoted;
use crate::graph::Graph;
use crate::graph::amount::Amount;
use crate::graph::terms::{Role, Terms};
use crate::options::SolveOptions;
use crate::proof;
use crate::proof::ProverKind;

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
    /// This vertex is required, but not chosen.
    #[error("vertex {} is required, but not in the set", quoted(.0))]
    Required(String),
    /// This vertex is chosen, but forbidden.
    #[error("vertex {} is in the set, but forbidden", quoted(.0))]
    Forbidden(String),
}

/// The outcome of [`prove`] for a valid set.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Proof {
    /// No smaller set exists or, if the graph has costs or roles, no cheaper one.
    Minimum,
    /// This valid set is smaller.
    Smaller(Vec<String>),
    /// The time ran out, or the prover gave up. No valid set is smaller than the number given.
    Undecided(usize),
    /// In place of `Smaller`, if the graph has costs or roles: this valid set is cheaper.
    Cheaper(Vec<String>),
    /// In place of `Undecided`, if the graph has costs or roles: no valid set costs less.
    UndecidedCost(Amount),
}

/// Checks that the labelled vertices are a weakly connected dominating set of each component,
/// with every required vertex and no forbidden one.
///
/// # Errors
/// The [`Rejection`], if they are not.
pub fn verify(graph: &Graph, vertices: &[impl AsRef<str>]) -> Result<(), Rejection> {
    checked_vertices(graph, vertices).map(drop)
}

impl Graph {
    /// Verifies a set and gives its exact cost, with what a repair adds. With no costs, that is its size.
    ///
    /// # Errors
    /// [`Error::Rejected`] if the set is not valid, and [`Error::Invalid`] if a vertex lacks its cost.
    pub fn cost_of(&self, vertices: &[impl AsRef<str>]) -> Result<Amount, Error> {
        cost(self, &checked_vertices(self, vertices)?)
    }
}

/// Verifies a set, then looks for a better one by MIP on the unreduced graph. This shares no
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
    verifier::check(graph.vertex_count(), graph.edges(), members).map_err(
        |witness| match witness {
            Witness::Repeated(vertex) => Rejection::Repeated(label(vertex)),
            Witness::Undominated(vertex) => Rejection::Undominated(label(vertex)),
            Witness::Apart(a, b) => Rejection::Apart(label(a), label(b)),
            Witness::Unknown(vertex) => Rejection::Unknown(format!("number {vertex}")),
        },
    )?;
    let Some(terms) = &graph.terms else { return Ok(()) };
    roles(terms).check_roles(members).map_err(|breach| match breach {
        Breach::Required(vertex) => Rejection::Required(label(vertex)),
        Breach::Forbidden(vertex) => Rejection::Forbidden(label(vertex)),
    })
}

/// The cost of a valid set, as the verifier sums it.
pub(crate) fn cost(graph: &Graph, members: &[u32]) -> Result<Amount, Error> {
    Ok(match graph.terms {
        Some(_) => Amount::from_millionths(sites(graph)?.cost_of(members)),
        None => Amount::from(members.len() as u64),
    })
}

fn roles(terms: &Terms) -> Sites {
    let [required, forbidden] =
        [Role::Required, Role::Forbidden].map(|role| terms.with_role(role).collect());
    Sites { required, forbidden, ..Sites::default() }
}

/// The terms as they were given, in millionths, for the verifier.
pub(crate) fn sites(graph: &Graph) -> Result<Sites, Error> {
    let plain = Terms::default();
    let terms = graph.terms.as_ref().unwrap_or(&plain);
    graph.check_has_costs()?;
    let millionths = |cost: Option<Amount>| cost.map_or(0, |cost| cost.millionths() as u64);
    Ok(Sites {
        costs: graph.vertices().map(|vertex| millionths(terms.cost(vertex))).collect(),
        earlier: terms.earlier.iter().flat_map(|earlier| &earlier.members).copied().collect(),
        new_cost: millionths(terms.new_cost()),
        ..roles(terms)
    })
}
