//! The parts of a question in which some client needs more than one vertex, a vertex may fail, or there are capacities.

use std::sync::Arc;

use super::serving::{self, Units};
use crate::model::network::{Claim, Gap, Network};
use crate::model::{Model, Need, Part, SetSystem};
use crate::question::Graph;
use crate::support::error::{Error, quoted, some_quoted};
use crate::support::lists::{Lists, pick};

const NONE: u32 = u32::MAX;

/// For each vertex, how many chosen ones must cover it. Whichever of them fails, a client is left
/// with all the others, so to survive it needs one more. A client that cannot get so many is an
/// error, unless it is to get what there is. Under a limit it is left out.
pub(super) fn counted(graph: &Graph, reach: &Lists) -> Result<Vec<u32>, Error> {
    let mut offered = vec![0; graph.vertex_count()];
    // A sole root does not fail, and every plan has it.
    let firm = graph.sole_root().filter(|&root| graph.is_allowed(root));
    let is_sheltered = |client: u32| {
        firm.is_some_and(|root| {
            graph.need(client) == 1 && reach[root].binary_search(&client).is_ok()
        })
    };
    let spare = |client: u32| u32::from(graph.spec.survive && !is_sheltered(client));
    let allowed = graph.vertices().filter(|&vertex| graph.is_allowed(vertex));
    allowed
        .clone()
        .flat_map(|vertex| &reach[vertex])
        .for_each(|&other| offered[other as usize] += 1);
    let can_serve_itself =
        |vertex: u32| graph.variant().covers_itself() && graph.is_allowed(vertex);
    let short_of = |has_failure: bool| {
        let clients =
            graph.vertices().filter(|&vertex| graph.is_client(vertex) && !can_serve_itself(vertex));
        Vec::from_iter(clients.filter(|&client| {
            offered[client as usize]
                < graph.need(client).saturating_add(u32::from(has_failure) * spare(client))
        }))
    };
    if graph.spec.is_partial() {
        let mut needs = Vec::from_iter(graph.vertices().map(|vertex| graph.need(vertex)));
        short_of(false).into_iter().for_each(|client| needs[client as usize] = 0);
        return Ok(needs);
    }
    let advice = "--skip-unreachable gives them what there is";
    if !graph.siting.skips_unreachable {
        if let short @ [_, ..] = &graph.labels_of(&short_of(false))[..] {
            let cause =
                format!("clients that cannot get their cover: {}; {advice}", some_quoted(short));
            return Err(Error::Infeasible(cause, short.to_vec()));
        }
        if let short @ [first, ..] = &short_of(true)[..] {
            let covers = |vertex: &u32| reach[*vertex].binary_search(first).is_ok();
            let coverers = allowed.filter(|vertex| covers(vertex) && Some(*vertex) != firm);
            let (failed, short) =
                (graph.labels_of(&Vec::from_iter(coverers.take(1))), graph.labels_of(short));
            let cause = format!(
                "no plan survives the failure of vertex {}, which the client {} cannot do without; clients that have no vertex to spare: {}; {advice}",
                quoted(&failed[0]),
                quoted(&short[0]),
                some_quoted(&short)
            );
            return Err(Error::Infeasible(cause, short));
        }
    }
    let need = |vertex: u32| match graph.need(vertex) {
        0 => 0,
        need => need
            .saturating_add(spare(vertex))
            .min(offered[vertex as usize] + u32::from(can_serve_itself(vertex))),
    };
    Ok(graph.vertices().map(need).collect())
}

/// What the parts have in common.
struct Compiler<'a> {
    graph: &'a Graph,
    model: &'a Model,
    needs: &'a [u32],
    /// Between vertices, if the problem has a network.
    links: Option<Arc<Lists>>,
    /// Each vertex's node and element in its part.
    nodes: Vec<u32>,
    elements: Vec<u32>,
    /// If there are capacities.
    units: Option<Units>,
}

/// One for each component that needs cover. A required set is free, and alone holds one more element.
pub(super) fn parts(
    graph: &Graph,
    model: &Model,
    reach: &Arc<Lists>,
    needs: &[u32],
) -> Result<Vec<Part>, Error> {
    let links = match graph.variant() {
        variant if variant.must_connect() && !Arc::ptr_eq(reach, &graph.neighbours) => {
            let mut links =
                Lists::grouped(reach.len(), reach.pairs().flat_map(|(a, b)| [(a, b), (b, a)]));
            links.sort_and_dedup();
            Some(links.into())
        }
        variant => {
            (variant.must_connect() || variant.is_backbone()).then(|| graph.neighbours.clone())
        }
    };
    let mut compiler = Compiler::new(graph, model, needs, links)?;
    let components = model.components_in_order();
    components
        .iter()
        .filter(|members| model.needs_cover(members))
        .map(|members| compiler.part(members))
        .collect()
}

/// The same for these vertices together, with no network. Its first elements are their clients, in order.
pub(super) fn unlinked_part(
    graph: &Graph,
    model: &Model,
    needs: &[u32],
    members: &[u32],
) -> Result<Part, Error> {
    Compiler::new(graph, model, needs, None)?.part(members)
}

impl<'a> Compiler<'a> {
    fn new(
        graph: &'a Graph,
        model: &'a Model,
        needs: &'a [u32],
        links: Option<Arc<Lists>>,
    ) -> Result<Self, Error> {
        let [nodes, elements] = [(); 2].map(|()| vec![NONE; graph.vertex_count()]);
        let units = graph.has_capacities().then(|| Units::of(graph)).transpose()?;
        Ok(Self { graph, model, needs, links, nodes, elements, units })
    }

    fn part(&mut self, members: &[u32]) -> Result<Part, Error> {
        let model = self.model;
        let (sets, others): (Vec<u32>, Vec<u32>) =
            members.iter().partition(|&&vertex| model.is_allowed(vertex));
        let vertices = [&sets[..], &others].concat();
        let clients =
            Vec::from_iter(members.iter().copied().filter(|&vertex| model.is_needed(vertex)));
        vertices.iter().zip(0..).for_each(|(&vertex, node)| self.nodes[vertex as usize] = node);
        clients
            .iter()
            .zip(0..)
            .for_each(|(&vertex, element)| self.elements[vertex as usize] = element);
        let mut network =
            self.links.as_ref().map(|links| self.network(links, &vertices, sets.len()));
        let companions = self.companions(network.as_ref(), &vertices);

        let need = |&client: &u32| {
            let (count, node) = (self.needs[client as usize], self.nodes[client as usize]);
            let owner = model.is_allowed(client).then_some(node);
            let counts_itself = model.holds_own && owner.is_some();
            Need {
                count,
                owner,
                owner_weight: u32::from(counts_itself)
                    * count.saturating_sub(companions[node as usize]),
            }
        };
        let (mut needs, mut elements) = (Vec::from_iter(clients.iter().map(need)), Lists::new());
        for &vertex in &sets {
            let own = needs.get(self.elements[vertex as usize] as usize);
            let lists_own = own.is_some_and(|need| need.owner_weight > 0);
            let held = model.elements(vertex).filter(|&client| client != vertex || lists_own);
            let forcing = model.is_required(vertex).then_some(needs.len() as u32);
            needs.extend(forcing.map(|_| Need::ONCE));
            elements.push(held.map(|client| self.elements[client as usize]).chain(forcing));
        }
        elements.sort_and_dedup();
        let system = match &self.units {
            Some(units) => SetSystem::serving_as(elements, units.serving(&sets, &clients, needs)),
            None => SetSystem::backup(elements, needs),
        };
        let system = system.with_costs(pick(&model.scaled.costs, &sets).into_iter());
        if let Some(network) = &mut network {
            let claims = self.claims(&system, &vertices, &clients);
            network.find_usable(&system, &claims).map_err(|gap| self.refusal(gap, &vertices))?;
        }
        let is_usable = |&set: &u32| network.as_ref().is_none_or(|network| network.is_usable(set));
        let usable = Vec::from_iter((0..sets.len() as u32).filter(is_usable));
        if self.units.is_some() && !system.is_cover(&usable) {
            let others = model.sets().filter(|&set| {
                model.is_allowed(set) && sets.get(self.nodes[set as usize] as usize) != Some(&set)
            });
            return Err(serving::refusal(
                self.graph,
                &Vec::from_iter(others.chain(pick(&sets, &usable))),
            ));
        }
        Ok(Part { system: system.with_network(network.map(Arc::new)), vertices: sets })
    }

    /// A client that has one vertex to cover it and must survive is skipped once that fails, so it is
    /// no terminal. One that is alone in its component needs no link.
    fn network(&self, links: &Lists, vertices: &[u32], set_count: usize) -> Network {
        let (mut own, survives) = (Lists::new(), self.graph.spec.survive);
        vertices.iter().for_each(|&vertex| {
            own.push(links[vertex].iter().map(|&other| self.nodes[other as usize]))
        });
        let is_terminal = |&vertex: &u32| self.needs[vertex as usize] > u32::from(survives);
        let terminals =
            vertices.iter().filter(|_| self.graph.variant().must_connect()).map(is_terminal);
        Network::new(own, set_count, terminals.collect(), survives)
    }

    /// For each node, how many of the vertices that cover it are chosen whenever it is. A row that
    /// says so is far stronger.
    ///
    /// In a backbone that covers along its own links, a chosen vertex has a chosen neighbour if any
    /// other client needs two. To survive it has two, if such a client shares a block with it and is
    /// not its neighbour: that client, or one of its two, must stay connected to it when one fails.
    fn companions(&self, network: Option<&Network>, vertices: &[u32]) -> Vec<u32> {
        let graph = self.graph;
        let Some(network) = network.filter(|_| {
            graph.variant().is_backbone() && graph.has_one_hop() && self.units.is_none()
        }) else {
            return vec![0; vertices.len()];
        };
        let needs_two = |node: u32| self.needs[vertices[node as usize] as usize] > 1;
        let (nodes, in_blocks) = (0..vertices.len() as u32, network.in_the_same_blocks(needs_two));
        let count = nodes.clone().filter(|&node| needs_two(node)).count();
        let companions =
            |node: u32| match network.links[node].iter().filter(|&&other| needs_two(other)).count()
            {
                near if in_blocks[node as usize] > near => 2,
                _ => u32::from(count > usize::from(needs_two(node))),
            };
        nodes.map(companions).collect()
    }

    fn claims(&self, system: &SetSystem, vertices: &[u32], clients: &[u32]) -> Vec<Claim> {
        let claim = |&vertex: &u32| Claim {
            neighbours: Some(self.needs[vertex as usize]).filter(|&need| need > 1).unwrap_or(0),
            is_forced: self.model.is_required(vertex),
        };
        let mut claims = Vec::from_iter(vertices.iter().map(claim));
        for (sets, &client) in system.sets.iter().zip(clients) {
            if let ([only], 1) = (sets, self.needs[client as usize]) {
                claims[*only as usize].is_forced = true;
            }
        }
        claims
    }

    fn refusal(&self, Gap { failed, ends }: Gap, vertices: &[u32]) -> Error {
        let label = |node: u32| self.graph.labels.get(vertices[node as usize]).into_owned();
        let [one, other] = ends.map(label);
        let Some(failed) = failed.map(label) else { return Error::NoAnswer(one, Some(other)) };
        let cause = format!(
            "no plan survives every failure: even if all that may be chosen is, the failure of vertex {} leaves {} and {} apart; allow a vertex between them",
            quoted(&failed),
            quoted(&one),
            quoted(&other)
        );
        Error::Infeasible(cause, vec![failed, one, other])
    }
}
