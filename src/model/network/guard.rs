//! Tells from the nodes near a set whether a network that holds would hold without it.
//!
//! The *rim* is the built ends of the links that would be lost. The network holds on if the rim stays
//! connected or, to survive, if the rim within each block of all links stays in one block of the kept
//! ones: a node that split the rest would have split it before. A way round that lies too far off is
//! not seen, so the answer may be a needless no, but is never a false yes.

use super::forest::{Forest, NONE};
use super::{Network, has};
use crate::support::lists::Lists;

/// The first search takes so many nodes beyond the rim, and each later one so many times more.
const FIRST_REACH: usize = 10;
const REACH_GROWTH: usize = 4;

/// A *hub* has more links than this, and so many times the mean. Most searches come to it, so they follow
/// only its links to other hubs, unless they may take so many nodes that its links cost little more. Its
/// other links are seen from their far ends.
const HUB_LINKS: usize = 256;
const HUB_FACTOR: usize = 16;
const LINKS_PER_REACH: usize = 4;

pub(crate) struct Guard<'a> {
    network: &'a Network,
    /// A node with more links is a hub.
    most_links: usize,
    /// For each hub, the hubs that it is linked to.
    hubs: foldhash::HashMap<u32, Vec<u32>>,
    /// The nodes that the search has reached, the rim first, and the place of each among them.
    near: Vec<u32>,
    places: Vec<u32>,
    /// The block of all links and the place of each node of the rim.
    rim: Vec<(u32, u32)>,
    /// The kept links of the nodes that have been searched from, by place.
    links: Vec<(u32, u32)>,
    forest: Forest,
    /// The links that it has looked at.
    pub work: u64,
}

impl<'a> Guard<'a> {
    pub fn new(network: &'a Network) -> Self {
        let (near, rim, links, forest) = Default::default();
        let (all, count) = (&network.links, network.links.len());
        let most_links = HUB_LINKS.max(HUB_FACTOR * all.item_count() / count.max(1));
        let is_hub = |&node: &u32| all[node].len() > most_links;
        let hubs = (0..count as u32)
            .filter(is_hub)
            .map(|hub| (hub, all[hub].iter().copied().filter(is_hub).collect()))
            .collect();
        Self {
            network,
            most_links,
            hubs,
            near,
            places: vec![NONE; count],
            rim,
            links,
            forest,
            work: 0,
        }
    }

    /// Whether a network that holds would hold with this set too. Its built neighbours lie in one
    /// block, as they are connected without it.
    pub fn may_enter(&mut self, set: u32, is_chosen: &[bool]) -> bool {
        let (network, links) = (self.network, &self.network.links[set]);
        self.work += links.len() as u64 / 2;
        let needed = if network.survives() { links.len().min(2) } else { 1 };
        network.is_terminal(set)
            || links
                .iter()
                .filter(|&&other| network.is_built(other, is_chosen))
                .take(needed)
                .count()
                == needed
    }

    /// `set` is chosen. The search ends after about `reach` nodes.
    pub fn may_leave(&mut self, set: u32, is_chosen: &[bool], reach: usize) -> bool {
        let (network, stays_built) = (self.network, self.network.is_terminal(set));
        self.near.drain(..).for_each(|node| self.places[node as usize] = NONE);
        self.rim.clear();
        self.links.clear();
        for &other in &network.links[set] {
            if network.is_built(other, is_chosen) && !(stays_built && has(is_chosen, other)) {
                let block =
                    network.whole.as_ref().map_or(0, |whole| whole.block_of_edge(set, other));
                for node in [Some(other), stays_built.then_some(set)].into_iter().flatten() {
                    let place = place(&mut self.places, &mut self.near, node);
                    self.rim.push((block, place));
                }
            }
        }
        self.rim.sort_unstable();
        self.rim.dedup();
        if !stays_built
            && self.rim.first().map(|first| first.0) != self.rim.last().map(|last| last.0)
        {
            return false;
        }
        let (rim, mut searched, mut beyond) = (self.near.len(), 0, FIRST_REACH.min(reach));
        let most_links = self.most_links.max(LINKS_PER_REACH * reach);
        let is_skimmed = |node: u32| network.links[node].len() > most_links && node != set;
        while self.rim.len() > 1 {
            while let Some(&node) = self.near.get(searched).filter(|_| searched < rim + beyond) {
                let reaches_terminals = node != set && has(is_chosen, node);
                let followed =
                    if is_skimmed(node) { &self.hubs[&node][..] } else { &network.links[node] };
                self.work += 8 + followed.len() as u64;
                for &other in followed {
                    if other != set && has(is_chosen, other)
                        || reaches_terminals && network.is_terminal(other)
                    {
                        let place = place(&mut self.places, &mut self.near, other);
                        let is_new =
                            place > searched as u32 || !self.hubs.is_empty() && is_skimmed(other);
                        self.links.extend(is_new.then_some((searched as u32, place)));
                    }
                }
                searched += 1;
            }
            if self.is_rim_together() {
                break;
            }
            if beyond == reach || searched == self.near.len() {
                return false;
            }
            beyond = reach.min(beyond * REACH_GROWTH);
        }
        true
    }

    fn is_rim_together(&mut self) -> bool {
        let both_ways = self.links.iter().flat_map(|&(a, b)| [(a, b), (b, a)]);
        self.forest.search(&Lists::grouped(self.near.len(), both_ways), |_| true, |_, _| true);
        self.work += 100 + 10 * self.links.len() as u64;
        let forest = &self.forest;
        if !self.network.survives() {
            return self.rim.iter().all(|&(_, node)| forest.is_below(node, 0));
        }
        self.rim.chunk_by(|a, b| a.0 == b.0).all(|group| {
            let mut nodes = group.iter().map(|&(_, node)| node);
            let last = nodes.clone().max_by_key(|&node| forest[node].place);
            let block = last.map_or(NONE, |last| forest[last].block);
            block != NONE && nodes.all(|node| forest.has_in_block(block, node))
        })
    }
}

#[inline]
fn place(places: &mut [u32], near: &mut Vec<u32>, node: u32) -> u32 {
    if places[node as usize] == NONE {
        places[node as usize] = near.len() as u32;
        near.push(node);
    }
    places[node as usize]
}
