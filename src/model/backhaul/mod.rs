//! What ties the chosen sets to each other, or to a root.
//!
//! The *nodes* are the sets and then the *uplink*, which counts as chosen and is linked to each root at no cost. So a forest
//! that ties the sets to roots is one tree. Without roots, the uplink has no link.

mod arcs;
mod completion;
mod flows;
mod gaps;
mod ties;

use std::sync::{Arc, OnceLock};

pub(crate) use arcs::Arcs;
pub(crate) use ties::{Ties, Way};

use super::network::Network;
use super::{Cost, SetSystem};
use crate::support::lists::{Lists, membership};
use crate::support::union_find::UnionFind;

/// The depth of a node that has no way to the uplink.
const ASTRAY: u32 = u32::MAX;

#[derive(Clone, Debug)]
pub(crate) struct Backhaul {
    /// Of each node, the cheapest first.
    pub links: Lists,
    /// In the order of the links. Empty if they cost nothing.
    costs: Vec<Cost>,
    /// The most links from a chosen set to the uplink, which is one more than to its root.
    most_depth: Option<u32>,
    /// Whether the rest must be tied too, whichever one set fails.
    survives: bool,
    /// The one that does not.
    sole_root: Option<u32>,
    /// Covers to which no set can be added. Each cover lies within one of them. With roots there is just one.
    pub pieces: Lists,
    arcs: OnceLock<Arc<Arcs>>,
    flows: OnceLock<Arc<flows::Digraph>>,
}

/// What a [`Backhaul`] is made of. It has no pieces yet.
pub(super) struct Outline<'a> {
    pub set_count: usize,
    /// Each once.
    pub links: &'a [(u32, u32, Cost)],
    pub roots: &'a [u32],
    pub depth: Option<u32>,
    pub survives: bool,
    pub sole_root: Option<u32>,
}

impl Backhaul {
    pub(super) fn new(outline: Outline) -> Self {
        let Outline { set_count, links, roots, depth, survives, sole_root } = outline;
        let uplinks = roots.iter().map(|&root| (root, set_count as u32, 0));
        let mut links = Vec::from_iter(uplinks.chain(links.iter().copied()));
        links.sort_by_key(|&(.., cost)| cost);
        let ends = links.iter().zip(0..).flat_map(|(&(a, b, _), at)| [(a, at), (b, at)]);
        let (places, is_free) =
            (Lists::grouped(set_count + 1, ends), links.iter().all(|own| own.2 == 0));
        let others = places
            .pairs()
            .map(|(node, at)| (node, links[at as usize].0 ^ links[at as usize].1 ^ node));
        Self {
            links: Lists::grouped(set_count + 1, others),
            costs: places
                .pairs()
                .filter(|_| !is_free)
                .map(|(_, at)| links[at as usize].2)
                .collect(),
            // No way has as many links as there are sets.
            most_depth: depth.filter(|&depth| (depth as usize) < set_count).map(|depth| depth + 1),
            survives,
            sole_root,
            pieces: Lists::new(),
            arcs: OnceLock::new(),
            flows: OnceLock::new(),
        }
    }

    #[inline]
    pub fn uplink(&self) -> u32 {
        self.links.len() as u32 - 1
    }

    pub fn has_roots(&self) -> bool {
        !self.links[self.uplink()].is_empty()
    }

    #[inline]
    pub fn has_costs(&self) -> bool {
        !self.costs.is_empty()
    }

    /// The nodes that one is linked to, each with the cost of that link, the cheapest first.
    #[inline]
    pub fn priced(&self, node: u32) -> impl Iterator<Item = (u32, Cost)> + Clone {
        let (span, costs) = (self.links.span(node), &self.costs);
        self.links[node]
            .iter()
            .zip(span)
            .map(move |(&other, at)| (other, costs.get(at).copied().unwrap_or(0)))
    }

    /// For each node, whether it is one of these sets or the uplink.
    fn with_uplink(&self, sets: &[u32]) -> Vec<bool> {
        let mut is_chosen = membership(self.links.len(), sets);
        is_chosen[self.uplink() as usize] = true;
        is_chosen
    }

    /// For each node, the fewest links from a source, along a way on which all nodes before it are open.
    fn depths_from(&self, sources: &[u32], is_open: impl Fn(u32) -> bool) -> Vec<u32> {
        let (mut depths, mut reached) = (vec![ASTRAY; self.links.len()], sources.to_vec());
        sources.iter().for_each(|&source| depths[source as usize] = 0);
        for next in 0.. {
            let Some(&node) = reached.get(next) else { break };
            for &other in &self.links[node] {
                if depths[other as usize] == ASTRAY {
                    depths[other as usize] = depths[node as usize] + 1;
                    reached.extend(is_open(other).then_some(other));
                }
            }
        }
        depths
    }

    /// Kruskal's cheapest forest of the chosen nodes.
    fn cheapest_forest(&self, is_chosen: &[bool]) -> Vec<(Cost, u32, u32)> {
        let nodes = (0..=self.uplink()).filter(|&node| is_chosen[node as usize]);
        let links =
            nodes.flat_map(|node| self.priced(node).map(move |(other, cost)| (cost, node, other)));
        let mut links = Vec::from_iter(links.filter(|&(_, a, b)| a < b && is_chosen[b as usize]));
        links.sort_unstable();
        let mut groups = UnionFind::new(self.links.len());
        links.retain(|&(_, a, b)| groups.union(a, b));
        links
    }

    /// That of the links of a cover.
    pub(super) fn cost_of(&self, cover: &[u32]) -> Cost {
        let forest = self.has_costs().then(|| self.cheapest_forest(&self.with_uplink(cover)));
        forest.into_iter().flatten().map(|(cost, ..)| cost).sum()
    }

    /// The piece that has most of these sets, and of equal ones the first.
    pub fn piece_of(&self, sets: &[u32]) -> &[u32] {
        let is_given = membership(self.links.len(), sets);
        let lacking = |piece: &&[u32]| {
            sets.len() - piece.iter().filter(|&&set| is_given[set as usize]).count()
        };
        self.pieces.iter().min_by_key(lacking).expect("every part has a cover")
    }

    /// To survive: a network that holds just if the chosen sets of a piece are tied, and have any sole root.
    ///
    /// What does not fail gets a *twin*, which comes after the uplink and is linked to it and to all its neighbours. A
    /// network in which any one node may fail then always has one of the two.
    pub fn network(&self, piece: &[u32]) -> Option<Network> {
        if !self.survives {
            return None;
        }
        let (mut is_usable, twin) = (membership(self.links.len() + 1, piece), self.uplink() + 1);
        let firm = self.sole_root.or(self.has_roots().then_some(self.uplink()));
        firm.into_iter()
            .flat_map(|firm| [firm, twin])
            .for_each(|node| is_usable[node as usize] = true);
        let near = firm.iter().flat_map(|firm| self.links[*firm].iter().chain([firm]));
        let pairs = self.links.pairs().chain(near.flat_map(|&node| [(node, twin), (twin, node)]));
        let pairs = pairs.filter(|&(a, b)| is_usable[a as usize] && is_usable[b as usize]);
        Some(Network::of_block(Lists::grouped(is_usable.len(), pairs), is_usable))
    }

    /// For each node of that network, whether it is chosen if these sets are.
    fn in_network(&self, sets: &[u32]) -> Vec<bool> {
        let mut is_chosen = membership(self.links.len() + 1, sets);
        is_chosen[self.uplink() as usize] = self.has_roots() && self.sole_root.is_none();
        is_chosen[self.links.len()] = self.has_roots();
        is_chosen
    }
}

impl SetSystem {
    /// Whether these sets would be a cover if they needed no backhaul.
    pub(super) fn is_met_by(&self, chosen: &[u32]) -> bool {
        if self.serving().is_some() { self.is_served_by(chosen) } else { self.is_backed(chosen) }
    }

    /// The element that has fewest sets. Without roots, a tree is taken to start at one of those.
    fn anchor(&self) -> u32 {
        let elements = 0..self.element_count() as u32;
        elements.min_by_key(|&element| self.sets[element].len()).expect("a part has an element")
    }
}
