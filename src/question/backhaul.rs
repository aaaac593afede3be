//! How the chosen vertices get their data out: the links between them, what those cost, and the roots.

use std::fmt::Display;
use std::sync::Arc;

use fpls_par_verifier::internal::Backhaul;
use serde::{Deserialize, Serialize};

use super::amount::Amount;
use super::{Graph, Spec};
use crate::graph::unit_disk;
use crate::ground::Medium;
use crate::ground::links::DISTANCE;
use crate::support::error::{Error, Fault, invalid, quoted, refuse};
use crate::support::limits;

/// The links of a backhaul, unless those are the graph's own and cost nothing.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct BackhaulLinks {
    /// Ascending, each with its lower end first.
    pub ends: Vec<(u32, u32)>,
    /// One for each link, if they were given.
    pub costs: Option<Vec<Amount>>,
    /// Whether they are other links than those that reach the clients.
    pub are_own: bool,
    /// The longest, if that is what made them.
    pub range: Option<f64>,
}

/// A link of a plan's backhaul.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Branch {
    pub vertex: u32,
    /// The next vertex on its way to a root.
    pub parent: u32,
}

impl BackhaulLinks {
    /// Of a link that is listed several times, the cheapest counts.
    pub fn new(links: impl Iterator<Item = ([u32; 2], Amount)>, has_costs: bool) -> Self {
        let proper = links.filter(|([a, b], _)| a != b);
        let mut links = Vec::from_iter(proper.map(|([a, b], cost)| ((a.min(b), a.max(b)), cost)));
        links.sort_unstable();
        links.dedup_by_key(|(ends, _)| *ends);
        let (ends, costs) = links.into_iter().unzip();
        Self { ends, costs: has_costs.then_some(costs), ..Self::default() }
    }

    fn with_costs(&self) -> impl Iterator<Item = ([u32; 2], Amount)> {
        let cost = |at: usize| self.costs.as_ref().map_or(Amount::default(), |costs| costs[at]);
        self.ends.iter().enumerate().map(move |(at, &(a, b))| ([a, b], cost(at)))
    }

    /// Those whose ends both have a new number.
    pub(super) fn renumbered(&self, number: impl Fn(u32) -> Option<u32>) -> Arc<Self> {
        let links =
            self.with_costs().filter_map(|([a, b], cost)| Some(([number(a)?, number(b)?], cost)));
        Self { are_own: self.are_own, range: self.range, ..Self::new(links, self.costs.is_some()) }
            .into()
    }

    /// Whether a stored list could be that of this graph.
    pub fn fits(&self, graph: &Graph) -> bool {
        let is_link = |&(a, b): &(u32, u32)| a < b && (b as usize) < graph.vertex_count();
        let are_costs = |costs: &Vec<Amount>| {
            costs.len() == self.ends.len()
                && costs.iter().all(|&cost| cost <= Amount::from(limits::COST))
        };
        self.ends.is_sorted_by(|a, b| a < b)
            && self.ends.iter().all(is_link)
            && self.costs.as_ref().is_none_or(are_costs)
            && (self.are_own || graph.edges().eq(self.ends.iter().copied()))
    }
}

/// A backhaul, which ties the chosen vertices to each other or to a *root*. Each of these makes the problem
/// [`Problem::Connected`](crate::Problem::Connected).
///
/// ```
/// use fpls_par::{Amount, Graph, SolveOptions};
///
/// let links = [("a", "b", 5), ("b", "c", 1), ("c", "d", 1), ("d", "e", 1), ("e", "a", 2), ("a", "f", 9)];
/// let mut ring = Graph::from_edges(links.map(|(a, b, _)| (a, b)))?;
/// ring.set_link_costs(links.map(|(a, b, cost)| (a, b, Amount::from(cost))))?;
/// let tree = fpls_par::exact(&ring, &SolveOptions::default())?;
/// assert_eq!(tree.vertices(), ["a", "d", "e"]);
/// assert_eq!((tree.cost(), tree.backhaul().len()), (Amount::from(3), 2));
///
/// ring.add_root("b")?;
/// assert_eq!(fpls_par::exact(&ring, &SolveOptions::default())?.cost(), Amount::from(5));
/// # Ok::<(), fpls_par::Error>(())
/// ```
impl Graph {
    /// Links the candidates that are at most this far apart, and over a terrain in sight of each other. Those links
    /// alone connect the chosen vertices.
    ///
    /// # Errors
    /// [`Error::Invalid`] if the range is not above 0, or the graph has no positions.
    pub fn set_backhaul_range(&mut self, range: f64) -> Result<(), Error> {
        self.link_backhaul(range).map_err(Fault::invalid)
    }

    /// As [`Self::set_backhaul_range`], with these links between candidates.
    ///
    /// # Errors
    /// [`Error::Invalid`] if an end is no candidate.
    pub fn set_backhaul_links<L: Display>(
        &mut self,
        links: impl IntoIterator<Item = (L, L)>,
    ) -> Result<(), Error> {
        let links = links.into_iter().map(|(a, b)| (a, b, Amount::default()));
        self.give_own_links(links, false).map_err(Fault::invalid)
    }

    /// Gives each link of the backhaul its cost. Those are the graph's edges, unless it has links of its own. A set
    /// then also costs the cheapest tree that connects it, and a vertex costs nothing unless it is given a cost.
    ///
    /// # Errors
    /// [`Error::Invalid`] if a pair is no link, a link is missing, or a cost is above 10^12.
    pub fn set_link_costs<L: Display>(
        &mut self,
        costs: impl IntoIterator<Item = (L, L, Amount)>,
    ) -> Result<(), Error> {
        if !self.has_own_backhaul() {
            self.link_candidates().map_err(Fault::invalid)?;
        }
        let given = self.links_by_label(costs, true, Self::vertex).map_err(Fault::invalid)?;
        let ends = self.backhaul_ends();
        for (these, those, fault) in
            [(&given.ends, &ends, "is not in the backhaul"), (&ends, &given.ends, "has no cost")]
        {
            if let Some(&(a, b)) = these.iter().find(|link| those.binary_search(link).is_err()) {
                return invalid!("the link {} {fault}", self.link_name(a, b));
            }
        }
        let (are_own, range) =
            (self.has_own_backhaul(), self.siting.backhaul.as_ref().and_then(|own| own.range));
        self.give_backhaul(BackhaulLinks { are_own, range, ..given }).map_err(Fault::invalid)
    }

    /// As [`Self::set_link_costs`], at this price for each unit of a link's length.
    ///
    /// # Errors
    /// [`Error::Invalid`] if the links between candidate points are past the limit.
    pub fn set_link_price(&mut self, price: Amount) -> Result<(), Error> {
        self.set_spec(Spec { link_price: Some(price), ..self.spec })
    }

    /// Says that this candidate has an uplink. Each chosen vertex must then reach a chosen root, any one, through
    /// chosen vertices. A root need not be chosen.
    ///
    /// # Errors
    /// [`Error::Invalid`] if there is no such vertex.
    pub fn add_root(&mut self, label: &str) -> Result<(), Error> {
        self.vertex(label).and_then(|vertex| self.root(vertex)).map_err(Fault::invalid)
    }

    /// Has each chosen vertex reach a root within so many links.
    ///
    /// # Errors
    /// As [`Self::set_link_price`].
    pub fn set_depth(&mut self, depth: u32) -> Result<(), Error> {
        self.set_spec(Spec { depth: Some(depth), ..self.spec })
    }

    pub(crate) fn has_backhaul(&self) -> bool {
        self.siting.backhaul.is_some() || !self.roots().is_empty() || self.spec.has_backhaul()
    }

    pub(crate) fn has_own_backhaul(&self) -> bool {
        self.siting.backhaul.as_ref().is_some_and(|links| links.are_own)
    }

    pub(super) fn has_given_link_costs(&self) -> bool {
        self.siting.backhaul.as_ref().is_some_and(|links| links.costs.is_some())
    }

    pub(crate) fn has_link_costs(&self) -> bool {
        self.has_given_link_costs() || self.spec.link_price.is_some()
    }

    pub(crate) fn link_name(&self, a: u32, b: u32) -> String {
        format!("from {} to {}", quoted(&self.labels.get(a)), quoted(&self.labels.get(b)))
    }

    pub(crate) fn give_backhaul(&mut self, links: BackhaulLinks) -> Result<(), Fault> {
        let most = Amount::from(limits::COST);
        if let Some(([a, b], cost)) = links.with_costs().find(|&(_, cost)| cost > most) {
            let name = self.link_name(a, b);
            return refuse!("the cost {cost} of the link {name} is above the limit of {most}");
        }
        if links.costs.is_some() {
            self.costs_and_roles.get_or_insert_default();
        }
        self.siting_mut().backhaul = Some(links.into());
        Ok(())
    }

    fn links_by_label<L: Display>(
        &self,
        links: impl IntoIterator<Item = (L, L, Amount)>,
        has_costs: bool,
        vertex: impl Fn(&Self, &str) -> Result<u32, Fault>,
    ) -> Result<BackhaulLinks, Fault> {
        let link = |(a, b, cost): (L, L, _)| {
            Ok(([vertex(self, &a.to_string())?, vertex(self, &b.to_string())?], cost))
        };
        let links: Vec<_> = links.into_iter().map(link).collect::<Result<_, Fault>>()?;
        Ok(BackhaulLinks::new(links.into_iter(), has_costs))
    }

    fn give_own_links<L: Display>(
        &mut self,
        links: impl IntoIterator<Item = (L, L, Amount)>,
        has_costs: bool,
    ) -> Result<(), Fault> {
        let candidate = |graph: &Self, label: &str| match graph.labels.find(label) {
            Some(vertex) if graph.is_candidate(vertex) => Ok(vertex),
            _ => refuse!("the backhaul has a link at {}, which is no candidate", quoted(label)),
        };
        let links = self.links_by_label(links, has_costs, candidate)?;
        self.give_backhaul(BackhaulLinks { are_own: true, ..links })
    }

    /// Takes the edges of another graph, with any costs that they have, as its backhaul.
    pub(crate) fn take_backhaul_from(&mut self, other: &Self) -> Result<(), Fault> {
        let plain = || BackhaulLinks { ends: other.edges().collect(), ..BackhaulLinks::default() };
        let links = other.siting.backhaul.clone().unwrap_or_else(|| plain().into());
        let labelled =
            links.with_costs().map(|(ends, cost)| (ends.map(|end| other.labels.get(end)), cost));
        let kept = labelled.filter(|(ends, _)| !ends.iter().any(|end| self.is_left_out(end)));
        let kept = Vec::from_iter(kept.map(|([a, b], cost)| (a, b, cost)));
        self.give_own_links(kept, links.costs.is_some())
    }

    pub(crate) fn link_backhaul(&mut self, range: f64) -> Result<(), Fault> {
        if !(range > 0.0 && range.is_finite()) {
            return refuse!("--backhaul must be a distance above 0, or a table of links");
        }
        if self.positions.is_none() {
            return refuse!(
                "--backhaul {range} needs the places of the candidates; give --positions, or a table of the backhaul's links"
            );
        }
        let (space, is_candidate) = (self.in_space()?, |vertex| self.is_candidate(vertex));
        let pairs = match self.siting.ground.as_deref() {
            Some(ground) if let Medium::Terrain(terrain, radio) = &ground.medium => {
                self.candidates_in_sight(&space, (terrain, radio, &ground.pace), range)?
            }
            None if self.siting.is_on_ground => {
                return refuse!(
                    "a backhaul may need the terrain, which was not saved with the graph; read it from its files again"
                );
            }
            _ => {
                let radius = |vertex| is_candidate(vertex).then(|| space.straight(range));
                let pairs = unit_disk::arcs_within(&space.points, radius, is_candidate);
                pairs.map_err(|fault| fault.advising("these are the links of --backhaul"))?
            }
        };
        let links = BackhaulLinks::new(pairs.into_iter().map(|ends| (ends, 0.into())), false);
        self.give_backhaul(BackhaulLinks { are_own: true, range: Some(range), ..links })
    }

    /// After a change of the candidates, which may have added some.
    pub(super) fn relink_backhaul(&mut self) -> Result<(), Fault> {
        match self.siting.backhaul.as_deref() {
            Some(&BackhaulLinks { range: Some(range), costs: None, .. }) => {
                self.link_backhaul(range)
            }
            Some(&BackhaulLinks { range: Some(range), ref ends, .. }) => {
                let mut relinked = self.clone();
                relinked.link_backhaul(range)?;
                match relinked
                    .backhaul_ends()
                    .into_iter()
                    .find(|link| ends.binary_search(link).is_err())
                {
                    Some((a, b)) => refuse!(
                        "the backhaul would gain the link {}, which has no cost; set the candidates before the costs of the links",
                        self.link_name(a, b)
                    ),
                    None => Ok(()),
                }
            }
            _ => Ok(()),
        }
    }

    fn backhaul_ends(&self) -> Vec<(u32, u32)> {
        self.siting.backhaul.as_ref().map_or_else(|| self.edges().collect(), |own| own.ends.clone())
    }

    /// The graph's own links may have been measured. Otherwise a link is a straight line.
    fn lengths_of(&self, links: &[(u32, u32)]) -> Option<Vec<f64>> {
        let measure = self.siting.measure.as_deref().filter(|measure| {
            let is_length = self.siting.has_lengths || measure.name.eq_ignore_ascii_case(DISTANCE);
            is_length && !self.has_own_backhaul() && self.siting.one_way.is_none()
        });
        if let Some(measure) = measure {
            let arcs = &self.neighbours;
            let at = |a: u32, b: u32| arcs.span(a).start + arcs[a].partition_point(|&own| own < b);
            return Some(links.iter().map(|&(a, b)| measure.values[at(a, b)]).collect());
        }
        let space = self.positions.as_ref().and_then(|_| self.in_space().ok())?;
        Some(links.iter().map(|&(a, b)| space.distance(a, b)).collect())
    }

    /// As the verifier and the model take it. Costs are in millionths, and 0 where [`Self::check_backhaul`] fails.
    pub(crate) fn backhaul(&self) -> Option<Backhaul> {
        let links = self.has_backhaul().then(|| self.backhaul_ends())?;
        let given = self.siting.backhaul.as_ref().and_then(|own| own.costs.as_ref());
        let costs = match (given, self.spec.link_price.map(|price| price.millionths() as f64)) {
            (Some(costs), _) => costs.iter().map(|cost| cost.millionths() as u64).collect(),
            (None, Some(price)) => {
                let lengths = self.lengths_of(&links).unwrap_or_else(|| vec![0.0; links.len()]);
                lengths.into_iter().map(|length| (length * price).round() as u64).collect()
            }
            (None, None) => Vec::new(),
        };
        let roots = self.roots().to_vec();
        Some(Backhaul { links, costs, depth: self.spec.depth.filter(|_| !roots.is_empty()), roots })
    }

    pub(super) fn check_backhaul(&self) -> Result<(), Error> {
        if let Some(&root) = self.roots().iter().find(|&&root| !self.is_candidate(root)) {
            return invalid!(
                "vertex {} is a root, but is no candidate",
                quoted(&self.labels.get(root))
            );
        }
        let Some(price) = self.spec.link_price else { return Ok(()) };
        let links = self.backhaul_ends();
        let Some(lengths) = self.lengths_of(&links) else {
            return invalid!(
                "--link-price needs the length of each link: points, --positions or --length; for a column of costs, give --link-cost"
            );
        };
        let (price, most) = (price.to_f64(), limits::COST);
        let is_cost = |length: f64| (0.0..=most as f64).contains(&(length * price));
        match links.iter().zip(lengths).find(|&(_, length)| !is_cost(length)) {
            Some((&(a, b), length)) => invalid!(
                "at this --link-price the link {}, of length {length}, has a cost that is negative or above the limit of {most}",
                self.link_name(a, b)
            ),
            None => Ok(()),
        }
    }

    /// Once the roles have been given.
    pub(super) fn check_has_roots(&self) -> Result<(), Error> {
        match self.spec.depth.is_some() && self.roots().is_empty() {
            true => {
                invalid!("--depth counts the links to a root; give --roots, or the role `root`")
            }
            false => Ok(()),
        }
    }

    /// The backhaul of some distinct vertices, parents first. Where links cost nothing it has the fewest hops to a
    /// root, and then the shortest links.
    pub(crate) fn branches(&self, members: &[u32]) -> Vec<Branch> {
        let Some(mut backhaul) = self.backhaul() else { return Vec::new() };
        let is_free = !self.has_link_costs();
        if is_free {
            let lengths = self.lengths_of(&backhaul.links).into_iter().flatten();
            backhaul.costs = lengths.map(super::distances::millionths).collect();
        }
        let tree = backhaul.tree(self.vertex_count(), members, is_free && !self.roots().is_empty());
        tree.into_iter().map(|(vertex, parent, _)| Branch { vertex, parent }).collect()
    }

    /// What the links of their backhaul cost, if links have costs.
    pub(crate) fn backhaul_cost(&self, members: &[u32]) -> Option<Amount> {
        let backhaul = self.has_link_costs().then(|| self.backhaul())??;
        Some(Amount::from_millionths(backhaul.cost_of(self.vertex_count(), members)))
    }

    /// The links of any backhaul between these vertices.
    pub(crate) fn backhaul_among(&self, members: &[u32]) -> Vec<(u32, u32)> {
        let (is_member, links) =
            (self.membership(members), self.has_backhaul().then(|| self.backhaul_ends()));
        links
            .into_iter()
            .flatten()
            .filter(|&(a, b)| is_member[a as usize] && is_member[b as usize])
            .collect()
    }
}
