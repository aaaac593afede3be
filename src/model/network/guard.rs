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

pub(crate) struct Guard<'a> {
    network: &'a Network,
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
        Self { network, near, places: vec![NONE; network.links.len()], rim, links, forest, work: 0 }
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
                    let place = self.place(node);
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
        while self.rim.len() > 1 {
            while let Some(&node) = self.near.get(searched).filter(|_| searched < rim + beyond) {
                let reaches_terminals = node != set && has(is_chosen, node);
                self.work += 8 + network.links[node].len() as u64;
                for &other in &network.links[node] {
                    if other != set && has(is_chosen, other)
                        || reaches_terminals && network.is_terminal(other)
                    {
                        let place = self.place(other);
                        self.links
                            .extend((place > searched as u32).then_some((searched as u32, place)));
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

    #[inline]
    fn place(&mut self, node: u32) -> u32 {
        if self.places[node as usize] == NONE {
            self.places[node as usize] = self.near.len() as u32;
            self.near.push(node);
        }
        self.places[node as usize]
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
