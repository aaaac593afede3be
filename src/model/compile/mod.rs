//! From a graph and its question to a model, or to the reason why there is no answer.

mod backhaul;
mod demands;
mod needs;
mod serving;

use std::sync::Arc;

use super::costs::ScaledDemands;
use super::{Kind, Model, Role, ScaledCosts, Unanswered};
use crate::question::Graph;
use crate::question::problem::Problem;
use crate::support::error::{Error, quoted, some_quoted};
use crate::support::lists::{Lists, membership};
use crate::support::{limits, memory};

impl Model {
    pub fn new(graph: &Graph) -> Result<Self, Error> {
        Self::until(graph, &|| false)
    }

    /// If `must_stop` says so before the reach is found, the model is partial where that leaves it an
    /// answer.
    pub fn until(graph: &Graph, must_stop: &dyn Fn() -> bool) -> Result<Self, Error> {
        graph.check_question()?;
        if graph.spec.shortest_reach {
            return Err(Error::Invalid("--shortest-reach is for a run on one machine".into()));
        }
        if graph.has_backhaul() {
            graph.check_has_costs()?;
            let reach = graph.reach(&|| false)?.expect("nothing has stopped it");
            let narrower = backhaul::within_reach(graph)?;
            return Self::with_reach(&narrower, reach.clone(), must_stop)
                .map_err(|error| backhaul::explained(error, graph, &narrower, &reach));
        }
        // Capacities that a partial reach finds too small may well do.
        if let Some(reach) = graph.reach(&|| !graph.has_capacities() && must_stop())? {
            return Self::with_reach(graph, reach, must_stop);
        }
        // A partial reach does not tell whether another vertex covers a chosen one.
        let may_skip_wrongly = graph.siting.skips_unreachable
            && (!graph.variant().covers_itself() || graph.has_backup())
            || graph.has_backup() && graph.spec.is_partial();
        match Self::with_reach(graph, graph.partial_reach()?.into(), must_stop) {
            Ok(model) if !may_skip_wrongly => {
                Ok(Self { is_partial: true, is_symmetric: false, ..model })
            }
            Err(error @ Error::Unreachable(_)) if graph.variant().covers_itself() => Err(error),
            _ => Self::new(graph),
        }
    }

    fn with_reach(
        graph: &Graph,
        reach: Arc<Lists>,
        must_stop: &dyn Fn() -> bool,
    ) -> Result<Self, Error> {
        check_fits(graph, &reach)?;
        let role = |vertex| {
            if graph.is_candidate(vertex) { graph.role(vertex) } else { Some(Role::Forbidden) }
        };
        let mut roles = Vec::from_iter(graph.vertices().map(role));
        if roles.iter().all(Option::is_none) {
            roles = Vec::new();
        }
        let needs = graph.has_backup().then(|| needs::counted(graph, &reach)).transpose()?;
        let is_served = graph.has_capacities() || graph.has_backup();
        let is_needed = match &needs {
            Some(needs) if needs.contains(&0) => needs.iter().map(|&need| need > 0).collect(),
            Some(_) => Vec::new(),
            None => needed(graph, &reach)?,
        };
        let (is_allowed, has_all) = (|vertex| graph.is_allowed(vertex), is_needed.is_empty());
        let others = if has_all {
            reach.clone()
        } else {
            filtered(&reach, is_allowed, |client| is_needed[client as usize])
        };
        // A link that no plan can use has no say in the unit of the costs.
        let given = graph.backhaul().map(|mut given| {
            let is_used = |&(a, b): &(u32, u32)| is_allowed(a) && is_allowed(b);
            given
                .costs
                .iter_mut()
                .zip(&given.links)
                .for_each(|(cost, link)| *cost *= u64::from(is_used(link)));
            given
        });
        let link_costs = given.as_ref().map_or(&[][..], |given| &given.costs);
        let entries = others.len() + others.item_count() + 2 * link_costs.len();
        let (kind, links) = match graph.variant().problem {
            _ if link_costs.iter().any(|&cost| cost > 0) => (Kind::Tree, None),
            _ if given.is_some() => (Kind::Backhaul, None),
            _ if is_served && graph.spec.budget.is_some() => (Kind::ServedBudget, None),
            _ if is_served && graph.spec.share.is_some() => (Kind::ServedShare, None),
            _ if graph.has_capacities() => (Kind::Capacity, None),
            _ if needs.is_some() => (Kind::Backup, None),
            _ if graph.spec.budget.is_some() => (Kind::Budget, None),
            _ if graph.spec.share.is_some() => (Kind::Share, None),
            Problem::Plain | Problem::Total => (Kind::Cover, None),
            Problem::Independent => (Kind::Exclusive, None),
            Problem::WeaklyConnected if has_all => (Kind::Spanning, None),
            // A vertex that is neither a client nor chosen is not built, so it is no element to connect.
            Problem::WeaklyConnected => {
                (Kind::Linked, Some(sharing(graph, &reach, &others)?.into()))
            }
            Problem::Connected if graph.vertices().all(is_allowed) => {
                (Kind::Linked, Some(graph.neighbours.clone()))
            }
            Problem::Connected => {
                (Kind::Linked, Some(filtered(&graph.neighbours, |_| true, is_allowed)))
            }
        };
        let mut model = Self {
            parts: Vec::new(),
            fallback: Vec::new(),
            demands: ScaledDemands::default(),
            kind,
            scaled: ScaledCosts::new(graph.charges()?, link_costs, &roles, entries)?,
            holds_own: graph.variant().covers_itself(),
            is_symmetric: has_all && graph.siting.one_way.is_none() && !graph.has_candidates(),
            is_partial: false,
            adjacent: graph.neighbours.clone(),
            component_count: graph.component_count(),
            is_dominated_by_links: links.is_some() && Arc::ptr_eq(&others, &graph.neighbours),
            others,
            is_needed,
            links,
            roles,
        };
        let once = || model.sets().map(|vertex| model.is_needed(vertex).into()).collect();
        match model.kind {
            Kind::Backup | Kind::Capacity => {
                model.parts = needs::parts(graph, &model, &reach, &needs.unwrap_or_else(once))?
            }
            Kind::Backhaul | Kind::Tree => {
                let (given, needs) = (given.unwrap_or_default(), needs.unwrap_or_else(once));
                model.parts = Vec::from_iter(backhaul::part(graph, &model, &given, &needs)?);
            }
            Kind::ServedShare | Kind::ServedBudget => {
                let (part, demands) = serving::part(graph, &model)?;
                (model.parts, model.demands) = (Vec::from_iter(part), demands);
            }
            Kind::Share | Kind::Budget => {
                let (part, demands) = demands::part(graph, &model)?;
                (model.parts, model.demands) = (Vec::from_iter(part), demands);
            }
            Kind::Cover | Kind::Spanning | Kind::Linked | Kind::Exclusive => {
                let is_whole =
                    graph.siting.within.is_none() && model.allowed_count() == model.set_count();
                model
                    .find_answer(is_whole, must_stop)
                    .map_err(|why| refusal(why, graph, &model))?;
            }
        }
        Ok(model)
    }

    /// Whether some set of the cover is there only for the sake of vertices that may be chosen.
    pub fn serves_only_candidates(&self, cover: &[u32]) -> bool {
        let mut holders = vec![0u32; self.set_count()];
        cover
            .iter()
            .flat_map(|&set| self.elements(set))
            .for_each(|element| holders[element as usize] += 1);
        cover.iter().filter(|&&set| !self.is_required(set)).any(|&set| {
            let mut own =
                self.elements(set).filter(|&element| holders[element as usize] == 1).peekable();
            own.peek().is_some() && own.all(|element| self.is_allowed(element))
        })
    }
}

/// The bytes for each entry are the peaks of runs on dense graphs, less the graph itself.
fn check_fits(graph: &Graph, reach: &Lists) -> Result<(), Error> {
    let bytes_per_entry = match graph.variant() {
        variant if graph.has_backup() && (variant.must_connect() || variant.is_backbone()) => 40,
        _ if graph.has_backup() || graph.has_capacities() || graph.spec.is_partial() => 32,
        _ if graph.has_backhaul() => 32,
        _ => 8,
    };
    let entries = reach.item_count() as u64;
    memory::check(bytes_per_entry * entries).map_err(|lack| {
        Error::Invalid(format!(
            "this question has {entries} pairs in which one vertex covers another: {lack}; give a shorter reach, or merge the points that coincide"
        ))
    })
}

fn refusal(why: Unanswered, graph: &Graph, model: &Model) -> Error {
    match why {
        Unanswered::Apart(pair) => {
            let [one, other] = pair.map(|vertex| graph.labels.get(vertex).into_owned());
            Error::NoAnswer(one, Some(other))
        }
        Unanswered::RequiredRivals(pair) => {
            let labels = graph.labels_of(&pair);
            let (one, other) = (quoted(&labels[0]), quoted(&labels[1]));
            Error::Infeasible(format!("vertices {one} and {other} are both required, but are neighbours, so no independent set has them"), labels)
        }
        Unanswered::Uncovered(clients) => {
            let is_client = membership(model.set_count(), &clients);
            let covers_one = |&vertex: &u32| model.elements(vertex).any(|element| is_client[element as usize]);
            let required = model.sets().filter(|&vertex| model.is_required(vertex) && model.adjacent[vertex].iter().any(covers_one));
            let given = match &graph.labels_of(&Vec::from_iter(required))[..] {
                [] => String::new(),
                labels => format!("; required vertices in the way: {}", some_quoted(labels)),
            };
            let labels = graph.labels_of(&clients);
            let cause = "no independent set of the vertices that may be chosen covers all of these";
            Error::Infeasible(format!("{cause}: {}{given}", some_quoted(&labels)), labels)
        }
        Unanswered::Stopped => Error::Failed(
            "the run ended before it could tell whether any independent set covers the vertices that may not be chosen; give it more time".into(),
        ),
    }
}

/// For each vertex whether it must be covered, or nothing if all must. A client that no allowed
/// vertex covers is an error, unless it is to be skipped.
fn needed(graph: &Graph, reach: &Lists) -> Result<Vec<bool>, Error> {
    let covers_itself = graph.variant().covers_itself();
    let mut is_covered =
        Vec::from_iter(graph.vertices().map(|vertex| covers_itself && graph.is_allowed(vertex)));
    if is_covered.contains(&false) {
        let allowed = graph.vertices().filter(|&vertex| graph.is_allowed(vertex));
        allowed
            .flat_map(|vertex| &reach[vertex])
            .for_each(|&other| is_covered[other as usize] = true);
    }
    let unreachable = Vec::from_iter(
        graph.vertices().filter(|&vertex| graph.is_client(vertex) && !is_covered[vertex as usize]),
    );
    if unreachable.is_empty() || graph.siting.skips_unreachable || graph.spec.is_partial() {
        let is_needed = Vec::from_iter(
            graph.vertices().map(|vertex| graph.is_client(vertex) && is_covered[vertex as usize]),
        );
        return Ok(if is_needed.contains(&false) { is_needed } else { Vec::new() });
    }
    let label = |vertex| graph.labels.get(vertex).into_owned();
    let alone =
        unreachable.iter().find(|&&vertex| !covers_itself && graph.neighbours[vertex].is_empty());
    let forbidden_neighbour =
        graph.neighbours[unreachable[0]].first().filter(|_| graph.variant().must_connect());
    Err(match alone {
        _ if !graph.is_textbook() => Error::Unreachable(graph.labels_of(&unreachable)),
        Some(&alone) => Error::Invalid(format!(
            "vertex {} has no neighbour, so the graph has no total dominating set; remove it, or give --components largest or --skip-unreachable",
            quoted(&label(alone))
        )),
        None => Error::NoAnswer(label(unreachable[0]), forbidden_neighbour.copied().map(label)),
    })
}

pub(super) fn filtered(
    lists: &Lists,
    has_list: impl Fn(u32) -> bool,
    has_item: impl Fn(u32) -> bool,
) -> Arc<Lists> {
    let mut kept = Lists::new();
    for (list, items) in (0..).zip(lists.iter()) {
        kept.push(items.iter().copied().filter(|&item| has_list(list) && has_item(item)));
    }
    kept.into()
}

/// For each allowed vertex, the others that it covers or shares a client with. `clients` has those
/// that each one covers.
fn sharing(graph: &Graph, reach: &Lists, clients: &Lists) -> Result<Lists, Error> {
    let too_many = || {
        Error::Invalid("too many pairs of candidates share a client for the weakly connected problem; give a shorter reach".into())
    };
    let coverers = clients.transposed(graph.vertex_count());
    if coverers.iter().map(|sets| (sets.len() as u64).pow(2)).sum::<u64>() > limits::SHARING_PAIRS {
        return Err(too_many());
    }
    let (mut links, mut seen_from) = (Lists::new(), vec![u32::MAX; graph.vertex_count()]);
    for vertex in graph.vertices() {
        seen_from[vertex as usize] = vertex;
        let covered = reach[vertex]
            .iter()
            .filter(|&&other| graph.is_allowed(vertex) && graph.is_allowed(other));
        let others =
            covered.chain(clients[vertex].iter().flat_map(|&client| &coverers[client])).copied();
        links.push(
            others.filter(|&other| {
                std::mem::replace(&mut seen_from[other as usize], vertex) != vertex
            }),
        );
        if links.item_count() as u64 > limits::REACH {
            return Err(too_many());
        }
    }
    links.sort_and_dedup();
    Ok(links)
}
