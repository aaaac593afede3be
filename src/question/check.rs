//! Checks a solution against its graph, with the verifier crate.

use fpls_par_verifier::Witness;
use fpls_par_verifier::internal::{
    Breach, Failure, Limit, Overload, Question, Reach, Sites, Stranded,
};

use super::Graph;
use super::amount::Amount;
use super::conflicts::Feature;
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
        self.check_verifiable()?;
        cost(self, &checked_vertices(self, vertices)?)
    }

    /// A missing capacity would count as 0, and the set would be blamed for it.
    pub(crate) fn check_verifiable(&self) -> Result<(), Error> {
        self.check_question()?;
        self.check_has_capacities().and(self.check_has_roots())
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
    let (label, rules) = (|vertex| graph.labels.get(vertex).into_owned(), graph.variant().rules());
    if let Some(pair) =
        members.windows(2).find(|pair| pair[0] == pair[1] && graph.spec.shortest_reach)
    {
        return Err(Rejection::Repeated(label(pair[0])));
    }
    if let Some(reached) = graph.reached(members) {
        return check(&reached.graph, members).and_then(|()| check_budget(graph, members));
    }
    if let Some(&vertex) = members.iter().find(|&&vertex| !graph.is_candidate(vertex)) {
        return Err(Rejection::NoCandidate(label(vertex)));
    }
    let rejection = |witness| match witness {
        Witness::Repeated(vertex) => Rejection::Repeated(label(vertex)),
        Witness::Undominated(vertex) if graph.need(vertex) > 1 => {
            Rejection::Undercovered(label(vertex))
        }
        Witness::Undominated(vertex) => Rejection::Undominated(label(vertex)),
        Witness::Apart(a, b) => Rejection::Apart(label(a), label(b)),
        Witness::Unknown(vertex) => Rejection::Unknown(format!("number {vertex}")),
    };
    let aim = graph.spec;
    if graph.is_textbook() {
        rules.check(graph.vertex_count(), graph.edges(), members).map_err(rejection)?;
    } else {
        asked(graph, |question, sites| {
            question.check(members).map_err(rejection)?;
            let stranded = |why| match why {
                Stranded::Apart(a, b) => Rejection::Unlinked(label(a), label(b)),
                Stranded::Unrooted(vertex) => Rejection::Unrooted(label(vertex)),
                Stranded::TooDeep(vertex, depth) => Rejection::TooDeep(label(vertex), depth),
            };
            if let Some(backhaul) = &sites.backhaul {
                backhaul.check(graph.vertex_count(), members).map_err(stranded)?;
            }
            if let Some(overload) =
                (!aim.is_partial()).then(|| question.overload(members)).flatten()
            {
                return Err(overloaded(graph, overload));
            }
            let survives = aim.survive && graph.has_one_hop();
            if let Some(failure) =
                survives.then(|| question.failures(members, 0).into_iter().next()).flatten()
            {
                let cut_off =
                    failure.cut_off.first().copied().or(failure.stranded).unwrap_or(failure.vertex);
                return Err(Rejection::Fragile(label(failure.vertex), label(cut_off)));
            }
            match [aim.share.map_or(0, |_| question.covered(members)), sites.least_covered()]
                .map(Amount::from_millionths)
            {
                [covered, least] if covered < least => {
                    Err(Rejection::BelowShare(covered.to_string(), least.to_string()))
                }
                _ => Ok(()),
            }
        })?;
    }
    if let Some((one, other)) = rules.neighbours_among(graph.vertex_count(), graph.edges(), members)
    {
        return Err(Rejection::Neighbours(label(one), label(other)));
    }
    graph.costs_and_roles.iter().try_for_each(|terms| roles(terms).check_roles(members)).map_err(
        |breach| match breach {
            Breach::Required(vertex) => Rejection::Required(label(vertex)),
            Breach::Forbidden(vertex) => Rejection::Forbidden(label(vertex)),
        },
    )?;
    check_budget(graph, members)
}

fn overloaded(graph: &Graph, Overload { clients, wanted, unserved }: Overload) -> Rejection {
    let [wanted, supplied] =
        [wanted, wanted - unserved].map(|own| Amount::from_millionths(own).to_string());
    Rejection::Overloaded(graph.labels_of(&clients), wanted, supplied)
}

/// The group of clients that lacks most for want of capacity, if these distinct vertices leave any.
pub(crate) fn overload(graph: &Graph, members: &[u32]) -> Option<Rejection> {
    asked(graph, |question, _| question.overload(members)).map(|own| overloaded(graph, own))
}

fn check_budget(graph: &Graph, members: &[u32]) -> Result<(), Rejection> {
    match graph.spec.budget.and_then(|budget| Some((cost(graph, members).ok()?, budget))) {
        Some((cost, budget)) if cost > budget => {
            Err(Rejection::OverBudget(cost.to_string(), budget.to_string()))
        }
        _ => Ok(()),
    }
}

/// The lists of clients that are cut off have about so many in all.
const MOST_CUT_OFF: usize = 1_000_000;

/// The vertices whose failure would break a set. The inner error says why it is broken as it is.
pub(crate) fn failures(
    graph: &Graph,
    members: &[u32],
) -> Result<Result<Vec<Failure>, Rejection>, Error> {
    graph.check_takes(Feature::Failures)?;
    Ok(match check(graph, members) {
        Ok(()) | Err(Rejection::Fragile(..)) => {
            Ok(asked(graph, |question, _| question.failures(members, MOST_CUT_OFF)))
        }
        Err(rejection) => Err(rejection),
    })
}

/// The vertices whose failure splits the network itself.
pub(crate) fn cut_vertices(graph: &Graph, members: &[u32]) -> Vec<u32> {
    if graph.is_network() && !graph.has_backhaul() {
        asked(graph, |question, _| question.cut_vertices(members))
    } else {
        Vec::new()
    }
}

/// Under a limit, the demand that these vertices cover, and all of it.
pub(crate) fn covered(graph: &Graph, members: &[u32]) -> Option<[Amount; 2]> {
    if let Some(reached) = graph.spec.is_partial().then(|| graph.reached(members)).flatten() {
        return covered(&reached.graph, members);
    }
    let both = || asked(graph, |question, sites| [question.covered(members), sites.demand()]);
    graph.spec.is_partial().then(|| both().map(Amount::from_millionths))
}

/// The clients that are skipped, as they cannot get all their cover.
pub(crate) fn skipped(graph: &Graph) -> Vec<u32> {
    if graph.siting.skips_unreachable && graph.spec.shortest_reach {
        let needs = graph.needs_within_reach();
        graph.vertices().filter(|&client| needs[client as usize] < graph.need(client)).collect()
    } else if graph.siting.skips_unreachable {
        asked(graph, |question, _| question.skipped().to_vec())
    } else {
        Vec::new()
    }
}

/// All clients that do not get their cover from these vertices, skipped or not, ascending.
pub(crate) fn uncovered(graph: &Graph, members: &[u32]) -> Vec<u32> {
    let mut clients = asked(graph, |question, _| {
        [question.uncovered(members), question.skipped().to_vec()].concat()
    });
    if graph.has_capacities() {
        clients.extend(graph.underserved(members, &graph.assignments(members)));
    }
    clients.sort_unstable();
    clients.dedup();
    clients
}

/// Asks the verifier something that does not depend on the costs.
fn asked<T>(graph: &Graph, ask: impl FnOnce(&mut Question, &Sites) -> T) -> T {
    let sites = Sites { costs: vec![0; graph.vertex_count()], ..siting(graph) };
    ask(&mut Question::new(graph.variant().rules(), &Vec::from_iter(graph.edges()), &sites), &sites)
}

/// The cost of a valid set, as the verifier sums it.
pub(crate) fn cost(graph: &Graph, members: &[u32]) -> Result<Amount, Error> {
    Ok(match graph.costs_and_roles {
        Some(_) => {
            let backhaul = graph.has_link_costs().then(|| graph.backhaul()).flatten();
            let sites = priced(graph, Sites { backhaul, ..Sites::default() })?;
            Amount::from_millionths(sites.cost_of(members))
        }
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
    let (aim, arcs) = (graph.spec, || graph.arcs().pairs().collect());
    let budget = aim.budget.map(|budget| Limit::Budget(budget.millionths()));
    Sites {
        required: graph
            .vertices()
            .filter(|&vertex| graph.role(vertex) == Some(Role::Required))
            .collect(),
        forbidden: graph.vertices().filter(|&vertex| !graph.is_allowed(vertex)).collect(),
        exempt: graph.vertices().filter(|&vertex| !graph.is_client(vertex)).collect(),
        skips_unreachable: graph.siting.skips_unreachable,
        needs: if graph.has_backup() {
            graph.vertices().map(|vertex| graph.need(vertex)).collect()
        } else {
            Vec::new()
        },
        survives: aim.survive,
        limit: budget.or(aim.share.map(|share| Limit::Share(share.millionths()))),
        capacities: graph.capacities(),
        backhaul: graph.backhaul(),
        demands: if aim.is_partial() || graph.has_capacities() {
            graph.demands().unwrap_or_else(|_| vec![0; graph.vertex_count()])
        } else {
            Vec::new()
        },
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
        costs: graph.vertices().map(|vertex| millionths(graph.cost(vertex))).collect(),
        earlier: terms.earlier.iter().flat_map(|earlier| &earlier.members).copied().collect(),
        new_cost: millionths(terms.new_cost()),
        ..sites
    })
}
