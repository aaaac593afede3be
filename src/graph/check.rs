//! Checks a solution against its graph, with the verifier crate.

use fpls_par_verifier::Witness;
use fpls_par_verifier::internal::{Breach, Question, Reach, Sites};

use super::Graph;
use super::amount::Amount;
use super::costs_and_roles::{CostsAndRoles, Role};
use crate::support::error::{Error, Rejection};

impl Graph {
    /// Verifies a set and gives its exact cost, with what a repair adds. With no costs, that is its
    /// size.
    ///
    /// # Errors
    /// [`Error::Rejected`] if the set is not valid, and [`Error::Invalid`] if a vertex lacks its
    /// cost.
    pub fn cost_of(&self, vertices: &[impl AsRef<str>]) -> Result<Amount, Error> {
        cost(self, &checked_vertices(self, vertices)?)
    }
}

/// The vertices of a valid set, ascending.
pub(crate) fn checked_vertices(
    graph: &Graph,
    labels: &[impl AsRef<str>],
) -> Result<Vec<u32>, Rejection> {
    let members = listed_vertices(graph, labels)?;
    check(graph, &members).map(|()| members)
}

/// The vertices with these labels, ascending.
pub(crate) fn listed_vertices(
    graph: &Graph,
    labels: &[impl AsRef<str>],
) -> Result<Vec<u32>, Rejection> {
    let vertex =
        |label: &str| graph.labels.find(label).ok_or_else(|| Rejection::Unknown(label.into()));
    let mut members: Vec<u32> =
        labels.iter().map(|label| vertex(label.as_ref())).collect::<Result<_, _>>()?;
    members.sort_unstable();
    Ok(members)
}

pub(crate) fn check(graph: &Graph, members: &[u32]) -> Result<(), Rejection> {
    let (label, rules) = (|vertex| graph.labels.get(vertex).into_owned(), graph.variant.rules());
    if let Some(&vertex) = members.iter().find(|&&vertex| !graph.is_candidate(vertex)) {
        return Err(Rejection::NoCandidate(label(vertex)));
    }
    let verdict = match graph.siting.is_textbook() {
        true => rules.check(graph.vertex_count(), graph.edges(), members),
        false => asked(graph, |question| question.check(members)),
    };
    verdict.map_err(|witness| match witness {
        Witness::Repeated(vertex) => Rejection::Repeated(label(vertex)),
        Witness::Undominated(vertex) => Rejection::Undominated(label(vertex)),
        Witness::Apart(a, b) => Rejection::Apart(label(a), label(b)),
        Witness::Unknown(vertex) => Rejection::Unknown(format!("number {vertex}")),
    })?;
    let Some(terms) = &graph.costs_and_roles else { return Ok(()) };
    roles(terms).check_roles(members).map_err(|breach| match breach {
        Breach::Required(vertex) => Rejection::Required(label(vertex)),
        Breach::Forbidden(vertex) => Rejection::Forbidden(label(vertex)),
    })
}

/// The clients that are skipped as unreachable.
pub(crate) fn skipped(graph: &Graph) -> Vec<u32> {
    if graph.siting.skips_unreachable {
        asked(graph, |question| question.skipped().to_vec())
    } else {
        Vec::new()
    }
}

/// All clients that these vertices do not cover, skipped or not.
pub(crate) fn uncovered(graph: &Graph, members: &[u32]) -> Vec<u32> {
    asked(graph, |question| [question.skipped(), &question.uncovered(members)].concat())
}

/// Asks the verifier something that does not depend on the costs.
fn asked<T>(graph: &Graph, ask: impl FnOnce(&mut Question) -> T) -> T {
    let sites = Sites { costs: vec![0; graph.vertex_count()], ..siting(graph) };
    ask(&mut Question::new(graph.variant.rules(), &Vec::from_iter(graph.edges()), &sites))
}

/// The cost of a valid set, as the verifier sums it.
pub(crate) fn cost(graph: &Graph, members: &[u32]) -> Result<Amount, Error> {
    Ok(match graph.costs_and_roles {
        Some(_) => Amount::from_millionths(priced(graph, Sites::default())?.cost_of(members)),
        None => Amount::from(members.len() as u64),
    })
}

fn roles(terms: &CostsAndRoles) -> Sites {
    let [required, forbidden] =
        [Role::Required, Role::Forbidden].map(|role| terms.with_role(role).collect());
    Sites { required, forbidden, ..Sites::default() }
}

/// Who needs cover, who may give it, and how far.
fn siting(graph: &Graph) -> Sites {
    let arcs = || graph.arcs().pairs().collect();
    Sites {
        required: graph
            .vertices()
            .filter(|&vertex| graph.role(vertex) == Some(Role::Required))
            .collect(),
        forbidden: graph.vertices().filter(|&vertex| !graph.is_allowed(vertex)).collect(),
        exempt: graph.vertices().filter(|&vertex| !graph.is_client(vertex)).collect(),
        skips_unreachable: graph.siting.skips_unreachable,
        reach: match graph.lengths() {
            Some((lengths, most)) => Reach::Within { arcs: arcs(), lengths, most },
            None if graph.siting.one_way.is_some() => Reach::Arcs(arcs()),
            None => Reach::Edges,
        },
        ..Sites::default()
    }
}

/// All that the verifier needs to know of the vertices. Costs are as they were given, in millionths.
pub(crate) fn sites(graph: &Graph) -> Result<Sites, Error> {
    graph.check_question()?;
    priced(graph, siting(graph))
}

fn priced(graph: &Graph, sites: Sites) -> Result<Sites, Error> {
    let plain = CostsAndRoles::default();
    let terms = graph.costs_and_roles.as_ref().unwrap_or(&plain);
    graph.check_has_costs()?;
    let millionths = |cost: Option<Amount>| cost.map_or(0, |cost| cost.millionths() as u64);
    Ok(Sites {
        costs: graph.vertices().map(|vertex| millionths(terms.cost(vertex))).collect(),
        earlier: terms.earlier.iter().flat_map(|earlier| &earlier.members).copied().collect(),
        new_cost: millionths(terms.new_cost()),
        ..sites
    })
}
