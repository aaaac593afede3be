//! What a picture shows of each vertex and edge.

use super::layout::{self, Point, distance};
use super::marks::Mark;
use super::rival::Rival;
use crate::question::amount::Amount;
use crate::question::clusters::Clusters;
use crate::question::costs_and_roles::Role;
use crate::question::{Graph, check};
use crate::support::error::{Error, Rejection};
use crate::support::lists::spread;
use crate::support::union_find::UnionFind;

/// From Okabe and Ito's palette for colour-blind readers. Shape and line style say the same again.
pub(super) const CHOSEN_COLOUR: &str = "#d55e00";
pub(super) const KEPT_COLOUR: &str = "#0b4f82";
pub(super) const BACKHAUL_COLOUR: &str = "#000000";
pub(super) const DROPPED_COLOUR: &str = "#9a9a9a";

/// With more edges for each vertex, only each client's link to its head is drawn.
const MOST_EDGES_PER_VERTEX: usize = 4;

pub(super) struct Edge {
    pub ends: (u32, u32),
    pub is_kept: bool,
    /// `None` if the question has no backhaul.
    pub is_backhaul: Option<bool>,
}

/// A graph with some of its vertices, which need not be a solution.
pub(crate) struct Marked<'a> {
    pub graph: &'a Graph,
    /// The same, unless the shortest reach is sought. `graph` is then the ordinary question at the reach of the set.
    pub(super) asked: &'a Graph,
    /// The value of the objective and its bound, if one is known.
    pub(super) standing: Option<[Amount; 2]>,
    /// Another plan, with which a page compares it.
    pub(super) rival: Option<&'a Rival>,
    /// For each vertex, if there are capacities.
    loads: Vec<Option<Amount>>,
    /// The tree of any backhaul, each link with its lower end first, ascending.
    pub(super) backhaul: Vec<(u32, u32)>,
    /// For a plan that must survive, the other links of the backhaul between chosen vertices.
    pub(super) spare_links: Vec<(u32, u32)>,
    /// Why they are none.
    pub rejection: Option<Rejection>,
    pub(super) members: &'a [u32],
    pub(super) chosen: Vec<bool>,
    pub(super) clusters: Clusters,
    /// The clients that nothing can reach, and those that these vertices do not.
    pub(super) is_skipped: Vec<bool>,
    pub(super) is_uncovered: Vec<bool>,
    /// How far each vertex is from a chosen one, in hops or along the links.
    distances: Vec<f64>,
    /// In a repair, whether each vertex was chosen before.
    pub(super) earlier: Option<Vec<bool>>,
    /// If that was asked for, whether each vertex's failure would break the plan.
    pub(super) is_weak: Option<Vec<bool>>,
}

impl<'a> Marked<'a> {
    /// The members are distinct.
    pub fn new(asked: &'a Graph, graph: &'a Graph, members: &'a [u32]) -> Self {
        let (rejection, skipped) = (check::check(asked, members).err(), check::skipped(asked));
        let (clusters, mut loads) = (graph.clusters(members), Vec::new());
        if let Some(assignments) = clusters.assignments.as_ref().filter(|_| graph.has_capacities())
        {
            loads = graph.loads(members, assignments).into_iter().map(Some).collect();
            spread(&mut loads, members, graph.vertex_count(), None);
            loads.resize(graph.vertex_count(), None);
        }
        let uncovered = if rejection.is_some() || graph.spec.is_partial() {
            check::uncovered(graph, members)
        } else {
            skipped.clone()
        };
        let branches = graph.branches(members).into_iter();
        let mut backhaul = Vec::from_iter(
            branches.map(|own| (own.vertex.min(own.parent), own.vertex.max(own.parent))),
        );
        backhaul.sort_unstable();
        let mut spare_links =
            if graph.spec.survive { graph.backhaul_among(members) } else { Vec::new() };
        spare_links.retain(|link| backhaul.binary_search(link).is_err());
        Self {
            graph,
            backhaul,
            spare_links,
            rejection,
            members,
            chosen: graph.membership(members),
            asked,
            standing: None,
            rival: None,
            loads,
            clusters,
            is_skipped: graph.membership(&skipped),
            is_uncovered: graph.membership(&uncovered),
            distances: graph.nearest(members).1,
            is_weak: None,
            earlier: graph.earlier().map(|earlier| graph.membership(&earlier.members)),
        }
    }

    pub fn with_standing(self, standing: Option<[Amount; 2]>) -> Self {
        Self { standing, ..self }
    }

    pub fn against(self, rival: Option<&'a Rival>) -> Self {
        Self { rival, ..self }
    }

    /// A plan that is broken already has no weak points.
    pub fn with_failures(self) -> Result<Self, Error> {
        let failures = check::failures(self.asked, self.members)?.unwrap_or_default();
        let weak = Vec::from_iter(failures.iter().map(|failure| failure.vertex));
        Ok(Self { is_weak: Some(self.graph.membership(&weak)), ..self })
    }

    fn weakness(&self, vertex: u32) -> Option<bool> {
        self.is_weak.as_ref().map(|is_weak| is_weak[vertex as usize])
    }

    pub(super) fn head(&self, vertex: u32) -> Option<u32> {
        self.clusters.heads[vertex as usize]
    }

    pub(super) fn load(&self, vertex: u32) -> Option<Amount> {
        self.loads.get(vertex as usize).copied().flatten()
    }

    /// All others that serve it.
    pub(super) fn heads(&self, vertex: u32) -> Vec<u32> {
        let Some(all) = &self.clusters.assignments else {
            return Vec::from_iter(self.head(vertex).filter(|&head| head != vertex));
        };
        let own =
            all[all.partition_point(|own| own.link.client < vertex)..].iter().map(|own| own.link);
        own.take_while(|link| link.client == vertex).map(|link| link.head).collect()
    }

    pub(super) fn cost(&self, vertex: u32) -> Option<Amount> {
        let graph = self.graph;
        graph.cost(vertex).filter(|_| graph.costs_and_roles.is_some() && graph.is_candidate(vertex))
    }

    pub(super) fn role(&self, vertex: u32) -> Option<Mark> {
        self.graph.role(vertex).map(|role| match role {
            Role::Required => Mark::Required,
            Role::Forbidden => Mark::Forbidden,
        })
    }

    pub(super) fn change(&self, vertex: u32) -> Option<Mark> {
        match (self.earlier.as_ref()?[vertex as usize], self.chosen[vertex as usize]) {
            (false, true) => Some(Mark::Added),
            (true, false) => Some(Mark::Dropped),
            _ => None,
        }
    }

    pub(super) fn marks(&self, vertex: u32) -> impl Iterator<Item = Mark> {
        self.role(vertex)
            .into_iter()
            .chain(self.graph.is_root(vertex).then_some(Mark::Root))
            .chain(self.change(vertex))
            .chain((self.weakness(vertex) == Some(true)).then_some(Mark::Weak))
    }

    /// The names and values of what the question says of a vertex.
    pub(super) fn attributes(&self, vertex: u32) -> impl Iterator<Item = (&'static str, String)> {
        let name = |mark: Mark| mark.name().to_string();
        let has_sides = !self.graph.is_textbook();
        let flag = |is_said: bool, value: bool| is_said.then(|| value.to_string());
        let cost = self.cost(vertex).map(|cost| cost.to_string());
        [
            ("cost", cost),
            ("load", self.load(vertex).map(|load| load.to_string())),
            ("capacity", self.graph.capacity(vertex).map(|most| most.to_string())),
            ("role", self.graph.role_name(vertex).map(String::from)),
            ("change", self.change(vertex).map(name)),
            ("weak", self.weakness(vertex).map(|is_weak| is_weak.to_string())),
            ("client", flag(has_sides, self.graph.is_client(vertex))),
            ("candidate", flag(has_sides, self.graph.is_candidate(vertex))),
            (
                "uncovered",
                flag(has_sides || self.rejection.is_some(), self.is_uncovered[vertex as usize]),
            ),
        ]
        .into_iter()
        .filter_map(|(key, value)| Some((key, value?)))
    }

    /// Whether it lacks any of its cover.
    pub(super) fn is_left_out(&self, vertex: u32) -> bool {
        self.is_uncovered[vertex as usize] || self.is_skipped[vertex as usize]
    }

    /// Whether the edges are so few that all are drawn.
    pub(super) fn shows_edges(&self) -> bool {
        let graph = self.graph;
        graph.edge_count() <= MOST_EDGES_PER_VERTEX * graph.vertex_count()
            && !layout::has_two_sides(graph)
    }

    pub(super) fn frame(&self, points: &[Point]) -> (Point, Point) {
        layout::frame(self.graph, points, |vertex| self.chosen[vertex as usize])
    }

    /// Whether it is a client or chosen. Any other vertex is not built.
    pub(super) fn is_built(&self, vertex: u32) -> bool {
        self.chosen[vertex as usize] || self.graph.is_client(vertex)
    }

    /// Whether a chosen vertex reaches across this edge or, in a backbone with no backhaul, whether it joins two.
    pub(super) fn keeps(&self, (a, b): (u32, u32)) -> bool {
        let graph = self.graph;
        if graph.variant().is_backbone() && !graph.has_backhaul() {
            return self.chosen[a as usize] && self.chosen[b as usize];
        }
        let leads = |from: u32, to: u32| {
            let Ok(place) = graph.arcs()[from].binary_search(&to) else { return false };
            let (distance, at) =
                (self.distances[from as usize], graph.arcs().span(from).start + place);
            match graph.siting.within.zip(graph.siting.measure.as_ref()) {
                Some((within, lengths)) => distance + lengths.values[at] <= within * (1.0 + 1e-12),
                None => {
                    distance < graph.variant().hops.into()
                        && (graph.variant().hops > 1 || self.is_built(to))
                }
            }
        };
        leads(a, b) || leads(b, a)
    }

    /// The edges, and the links of the backhaul's tree that are none.
    pub(super) fn lines(&self) -> impl Iterator<Item = Edge> {
        let (graph, has_backhaul) = (self.graph, self.graph.has_backhaul());
        let further =
            self.backhaul.iter().filter(|&&(a, b)| graph.neighbours[a].binary_search(&b).is_err());
        graph.edges().chain(further.copied()).map(move |ends| {
            let is_backhaul = self.backhaul.binary_search(&ends).is_ok();
            Edge {
                ends,
                is_kept: is_backhaul || self.keeps(ends),
                is_backhaul: has_backhaul.then_some(is_backhaul),
            }
        })
    }

    /// Each client with each of its heads.
    pub(super) fn spokes(&self) -> Vec<(u32, u32)> {
        let spokes = |vertex| self.heads(vertex).into_iter().map(move |head| (vertex, head));
        self.graph.vertices().flat_map(spokes).collect()
    }

    /// Where the plan must connect, the shortest links that show it does, beside the `spokes`.
    pub(super) fn bridges(&self, spokes: &[(u32, u32)], points: &[Point]) -> Vec<(u32, u32)> {
        let (variant, mut joined) =
            (self.graph.variant(), UnionFind::new(self.graph.vertex_count()));
        spokes
            .iter()
            .filter(|_| variant.must_connect())
            .for_each(|&(client, head)| _ = joined.union(client, head));
        let must_join =
            variant.must_connect() || variant.is_backbone() && !self.graph.has_backhaul();
        let mut bridges =
            Vec::from_iter(self.graph.edges().filter(|&edge| must_join && self.keeps(edge)));
        let length = |&(a, b): &(u32, u32)| distance(points[a as usize], points[b as usize]);
        bridges.sort_by(|one, other| length(one).total_cmp(&length(other)));
        bridges.retain(|&(a, b)| joined.union(a, b));
        bridges
    }

    /// Without what a repair adds, and only if it is not just the size.
    pub(super) fn price(&self) -> Option<Amount> {
        let (graph, members) = (self.graph, self.members);
        graph
            .real_cost(members)
            .or_else(|| check::cost(graph, members).ok())
            .filter(|_| graph.is_priced())
    }

    pub(super) fn fault(&self) -> Option<String> {
        self.rejection.as_ref().map(|why| format!("This plan is not valid: {why}."))
    }

    /// What was found, in one line.
    pub(super) fn headline(&self) -> String {
        let graph = self.graph;
        let clients = graph.vertices().filter(|&vertex| self.asked.is_client(vertex)).count();
        let (site, client) =
            if clients < graph.vertex_count() { ("site", "clients") } else { ("head", "vertices") };
        let (size, cost) = (self.members.len(), self.price());
        let covered = match graph.vertices().filter(|&vertex| self.is_left_out(vertex)).count() {
            0 => format!("all {clients}"),
            uncovered => format!("{} of {clients}", clients - uncovered),
        };
        let cost = cost.map_or(String::new(), |cost| format!(", at a cost of {cost}"));
        let demand = check::covered(graph, self.members).filter(|_| graph.has_demands());
        let demand = demand.map_or(String::new(), |[covered, all]| {
            format!(", with a demand of {covered} of {all}")
        });
        let verb = if size == 1 { " covers" } else { "s cover" };
        let unit = if graph.is_on_earth || graph.crs.is_some() { " m" } else { "" };
        let reach = self.asked.reached(self.members).and_then(|own| own.reach);
        let reach = reach.map_or(String::new(), |reach| format!(" within {reach}{unit}"));
        format!("{size} {site}{verb} {covered} {client}{reach}{demand}{cost}")
    }

    pub(super) fn question(&self) -> String {
        format!("The question: {}.", self.asked.question(count(&self.is_skipped)))
    }

    pub(super) fn xml_label(&self, vertex: u32) -> String {
        xml_text(&self.graph.labels.get(vertex))
    }
}

fn count(flags: &[bool]) -> usize {
    flags.iter().filter(|&&is_set| is_set).count()
}

/// XML cannot hold most control characters, so those are spelt out.
pub(super) fn xml_text(text: &str) -> String {
    let spelt = |c: char| match c {
        '\t' | '\n' | '\r' => format!("&#{};", u32::from(c)),
        '\0'..' ' | '\u{fffe}' | '\u{ffff}' => c.escape_unicode().to_string(),
        _ => c.to_string(),
    };
    quick_xml::escape::escape(text).chars().map(spelt).collect()
}
