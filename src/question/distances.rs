//! How far it is from a candidate to each client that it covers: in a straight line, by a link's measure, or along the links.

use super::Graph;
use super::field::Space;
use super::reach::{Search, UNREACHED};
use super::siting::Measure;
use crate::graph::unit_disk::Tree;
use crate::support::lists::Lists;

/// A head that covers a client. Where a higher measure is better, the length is its negative.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Link {
    pub head: u32,
    pub client: u32,
    pub length: f64,
}

/// A length in millionths, rounded up. The noise of a binary fraction does not count.
pub(crate) fn millionths(length: f64) -> u64 {
    (length * 1e6 * (1.0 - 1e-13)).ceil() as u64
}

pub(crate) struct Distances<'a> {
    graph: &'a Graph,
    /// Only if they come from the positions.
    space: Option<Space>,
}

/// Finds the targets that one vertex after another covers.
pub(crate) struct Balls<'a> {
    distances: &'a Distances<'a>,
    is_target: Vec<bool>,
    /// For points that have no links.
    tree: Option<Tree<3>>,
    /// Where cover goes further than one link.
    search: Option<Search<'a>>,
}

impl Graph {
    /// Whether its lengths are distances: a radius links its points, or its links have a measure of which less is better.
    pub(crate) fn has_distances(&self) -> bool {
        let siting = &self.siting;
        self.variant().hops == 1
            && match siting.measure.as_deref() {
                Some(Measure { is_higher_better, values, .. }) => {
                    !is_higher_better && values.iter().all(|&value| value >= 0.0)
                }
                None => {
                    self.positions.is_some() && (siting.has_free_radius || !siting.radii.is_empty())
                }
            }
    }

    /// With each link turned round, so that a client's ball has the vertices that cover it.
    pub(crate) fn reversed(&self) -> Self {
        let mut reversed = self.clone();
        if let Some(arcs) = &self.siting.one_way {
            let places = arcs.pairs().map(|(_, head)| head).zip(0..);
            let (places, siting) =
                (Lists::grouped(arcs.len(), places).into_raw().1, reversed.siting_mut());
            siting.one_way = Some(arcs.transposed(arcs.len()).into());
            siting.measure = siting.measure.as_deref().map(|own| {
                let values = crate::support::lists::pick(&own.values, &places);
                Measure { name: own.name.clone(), values, ..*own }.into()
            });
        }
        reversed
    }
}

impl<'a> Distances<'a> {
    pub fn new(graph: &'a Graph) -> Self {
        let has_space = graph.siting.measure.is_none() && graph.positions.is_some();
        Self { graph, space: has_space.then(|| graph.in_space().ok()).flatten() }
    }

    /// Those of points that have no links.
    pub fn free_space(&self) -> Option<&Space> {
        self.space.as_ref().filter(|_| self.graph.siting.has_free_radius)
    }

    pub fn balls(&self, is_target: impl Fn(u32) -> bool) -> Balls<'_> {
        Balls {
            distances: self,
            tree: self.free_space().map(|space| Tree::of(&space.points, &is_target)),
            is_target: self.graph.vertices().map(is_target).collect(),
            search: (!self.graph.has_one_hop()).then(|| Search::new(self.graph)),
        }
    }

    /// For each client, ascending, the links from as many of the nearest other heads as it needs, the shortest first.
    /// A head that serves itself has none.
    pub fn shortest_links(&self, heads: &[u32], needs: &[u32]) -> Vec<Link> {
        let (graph, is_head) = (self.graph, self.graph.membership(heads));
        let covers_itself = graph.variant().covers_itself();
        let need = |client: u32| {
            needs[client as usize] as usize
                * usize::from(!(covers_itself && is_head[client as usize]))
        };
        let clients = graph.vertices().filter(|&client| need(client) > 0);
        if let Some(space) = self.free_space() {
            let (tree, limit) =
                (Tree::of(&space.points, |at| is_head[at as usize]), graph.longest_reach());
            let mut links = Vec::new();
            for client in clients {
                let (point, is_one) =
                    (space.points[client as usize], need(client) == 1 && covers_itself);
                let link = |head| Link { head, client, length: space.distance(head, client) };
                let is_near = |link: &Link| millionths(link.length) <= limit;
                match is_one {
                    true => links.extend(tree.nearest(point).map(link).filter(is_near)),
                    false => {
                        let others = tree.by_distance(point).filter(|&head| head != client);
                        links.extend(others.take(need(client)).map(link).filter(is_near));
                    }
                }
            }
            return links;
        }
        if !graph.has_one_hop() && covers_itself && needs.iter().all(|&need| need <= 1) {
            let (nearest, lengths) = graph.nearest(heads);
            let link = |client: u32| Link {
                head: nearest[client as usize],
                client,
                length: lengths[client as usize],
            };
            return clients.map(link).filter(|link| link.head != UNREACHED).collect();
        }
        let (mut balls, mut best) =
            (self.balls(|client| need(client) > 0), vec![Vec::<Link>::new(); needs.len()]);
        for &head in heads {
            balls.around(head, u64::MAX, |client, length| {
                let own = &mut best[client as usize];
                own.insert(
                    own.partition_point(|link| link.length <= length),
                    Link { head, client, length },
                );
                own.truncate(need(client));
            });
        }
        best.concat()
    }
}

impl Balls<'_> {
    /// Gives each other target that the centre covers within so many millionths, with its length.
    pub fn around(&mut self, centre: u32, most: u64, mut take: impl FnMut(u32, f64)) {
        let (Distances { graph, space }, is_target) = (self.distances, &self.is_target);
        let most = most.min(graph.longest_reach());
        let mut offer = |other: u32, length: f64| {
            if other != centre && is_target[other as usize] && millionths(length) <= most {
                take(other, length);
            }
        };
        let loose = most as f64 / 1e6 * (1.0 + 1e-9) + 1e-6;
        if let Some((tree, space)) = self.tree.as_ref().zip(space.as_ref()) {
            let near = tree.within(space.points[centre as usize], space.straight(loose));
            near.for_each(|other| offer(other, space.distance(centre, other)));
        } else if let Some(search) = &mut self.search {
            search.measure_ball(centre, loose, offer);
        } else {
            let (arcs, measure) = (graph.arcs(), graph.siting.measure.as_deref());
            for (&other, at) in arcs[centre].iter().zip(arcs.span(centre)) {
                offer(
                    other,
                    match (measure, space) {
                        (Some(own), _) => {
                            if own.is_higher_better {
                                -own.values[at]
                            } else {
                                own.values[at]
                            }
                        }
                        (None, Some(space)) => space.distance(centre, other),
                        (None, None) => 0.0,
                    },
                );
            }
        }
    }

    /// For points that have no links: the targets, from the nearest to this place on.
    pub fn by_distance(&self, place: [f64; 3]) -> impl Iterator<Item = u32> {
        self.tree.iter().flat_map(move |tree| tree.by_distance(place))
    }

    /// The links from these heads within so many millionths, head by head. `None` if they are more than `most_links`.
    pub fn links(&mut self, heads: &[u32], most: u64, most_links: usize) -> Option<Vec<Link>> {
        let mut links = Vec::new();
        for &head in heads {
            self.around(head, most, |client, length| links.push(Link { head, client, length }));
            if links.len() > most_links {
                return None;
            }
        }
        Some(links)
    }
}
