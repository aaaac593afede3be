//! Links of their own that must connect the members, or tie each to a root.

mod failures;
mod rows;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

pub(crate) use rows::Network;

use crate::blocks::Blocks;
use crate::reach::Arcs;

/// The depth of a vertex that has no way to a root.
const ASTRAY: u32 = u32::MAX;

/// It takes the place of a backbone's edges.
#[derive(Clone, Debug, Default)]
pub struct Backhaul {
    /// Each once.
    pub links: Vec<(u32, u32)>,
    /// One for each link. Empty if they cost nothing.
    pub costs: Vec<u64>,
    /// Ascending. With none, all members must be in one piece.
    pub roots: Vec<u32>,
    /// The most links from a member to a root.
    pub depth: Option<u32>,
}

/// A member that the backhaul does not serve.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stranded {
    /// It has no way to the other member.
    Apart(u32, u32),
    /// It has no way to a root.
    Unrooted(u32),
    /// Its shortest way to a root has so many links.
    TooDeep(u32, u32),
}

fn membership(count: usize, set: &[u32]) -> Vec<bool> {
    let mut is_member = vec![false; count];
    set.iter().for_each(|&member| is_member[member as usize] = true);
    is_member
}

/// For each vertex, the fewest arcs from a source, on a way that avoids the failed one.
fn depths(arcs: &Arcs, sources: &[u32], failed: Option<u32>) -> Vec<u32> {
    let mut depths = vec![ASTRAY; arcs.count()];
    let mut reached = Vec::from_iter(sources.iter().copied().filter(|&own| Some(own) != failed));
    reached.iter().for_each(|&source| depths[source as usize] = 0);
    for next in 0.. {
        let Some(&vertex) = reached.get(next) else { break };
        for &other in arcs.of(vertex) {
            if depths[other as usize] == ASTRAY && Some(other) != failed {
                depths[other as usize] = depths[vertex as usize] + 1;
                reached.push(other);
            }
        }
    }
    depths
}

impl Backhaul {
    /// The root that is taken not to fail.
    pub(crate) fn sole_root(&self) -> Option<u32> {
        self.roots.first().copied().filter(|_| self.roots.len() == 1)
    }

    fn is_within_depth(&self, depth: u32) -> bool {
        depth != ASTRAY && self.depth.is_none_or(|most| depth <= most)
    }

    fn links_among(&self, is_member: &[bool]) -> impl Iterator<Item = (u32, u32, u64)> + Clone {
        let cost = |at: usize| self.costs.get(at).copied().unwrap_or(0);
        let links = self.links.iter().enumerate().map(move |(at, &(a, b))| (a, b, cost(at)));
        links.filter(|&(a, b, _)| is_member[a as usize] && is_member[b as usize])
    }

    fn arcs_among(&self, is_member: &[bool]) -> Arcs {
        let links = Vec::from_iter(self.links_among(is_member).map(|(a, b, _)| (a, b)));
        Arcs::of_edges(is_member.len(), links.iter().copied())
    }

    /// The roots among the members or, if there are no roots at all, the first member.
    fn sources(&self, is_member: &[bool]) -> Vec<u32> {
        match self.roots.is_empty() {
            true => Vec::from_iter(is_member.iter().position(|&is_so| is_so).map(|at| at as u32)),
            false => self.roots.iter().copied().filter(|&root| is_member[root as usize]).collect(),
        }
    }

    /// For distinct vertices below `count`.
    pub fn check(&self, count: usize, set: &[u32]) -> Result<(), Stranded> {
        let is_member = membership(count, set);
        let sources = self.sources(&is_member);
        let depths = depths(&self.arcs_among(&is_member), &sources, None);
        let deepest = set.iter().map(|&member| (depths[member as usize], Reverse(member))).max();
        match deepest.filter(|&(depth, _)| !self.is_within_depth(depth)) {
            None => Ok(()),
            Some((_, Reverse(member))) if self.roots.is_empty() => {
                Err(Stranded::Apart(sources[0], member))
            }
            Some((ASTRAY, Reverse(member))) => Err(Stranded::Unrooted(member)),
            Some((depth, Reverse(member))) => Err(Stranded::TooDeep(member, depth)),
        }
    }

    /// The cheapest forest, by Prim's algorithm: each member that starts no tree, with its parent and the cost of
    /// that link. With `has_fewest_hops`, the costs only choose among the shortest ways to a root.
    pub fn tree(&self, count: usize, set: &[u32], has_fewest_hops: bool) -> Vec<(u32, u32, u64)> {
        let (mut is_waiting, mut tree) = (membership(count, set), Vec::new());
        let links = Vec::from_iter(self.links_among(&is_waiting));
        let costs = Vec::from_iter(links.iter().flat_map(|&(.., cost)| [cost; 2]));
        let arcs =
            Arcs::new(count, || links.iter().flat_map(|&(a, b, _)| [(a, b), (b, a)]), &costs);
        // A set that is not valid has members that no source reaches, and each piece of those gets a tree too.
        let starts =
            [self.sources(&is_waiting)].into_iter().chain(set.iter().map(|&own| vec![own]));
        for starts in starts {
            let mut waiting =
                BinaryHeap::from_iter(starts.into_iter().map(|own| Reverse((0, 0, None, own))));
            while let Some(Reverse((hops, cost, parent, vertex))) = waiting.pop() {
                if !std::mem::take(&mut is_waiting[vertex as usize]) {
                    continue;
                }
                tree.extend(parent.map(|parent| (vertex, parent, cost)));
                let hops = hops + u32::from(has_fewest_hops);
                for (other, cost) in arcs.with_lengths(vertex, u64::MAX) {
                    waiting.extend(is_waiting[other as usize].then_some(Reverse((
                        hops,
                        cost,
                        Some(vertex),
                        other,
                    ))));
                }
            }
        }
        tree
    }

    /// That of the cheapest forest.
    pub fn cost_of(&self, count: usize, set: &[u32]) -> u128 {
        let tree = (!self.costs.is_empty()).then(|| self.tree(count, set, false));
        tree.into_iter().flatten().map(|(.., cost)| u128::from(cost)).sum()
    }

    /// A depth-first search of the members from an uplink, which is linked to the sources and gets the number 0.
    /// Each vertex is known there as the next one.
    fn blocks(&self, is_member: &[bool]) -> Blocks {
        let uplinks = self.sources(is_member).into_iter().map(|source| (0, source + 1));
        let links = self.links_among(is_member).map(|(a, b, _)| (a + 1, b + 1));
        let links = Vec::from_iter(uplinks.chain(links));
        Blocks::new(&Arcs::of_edges(is_member.len() + 1, links.iter().copied()))
    }

    /// With roots, the allowed vertices that no valid set has, since they are too far or too deep even if all
    /// allowed ones are members. To survive, so are those that one failure would cut off.
    pub(crate) fn out_of_reach(&self, is_allowed: &[bool], survives: bool) -> Vec<u32> {
        if self.roots.is_empty() {
            return Vec::new();
        }
        let mut depths = depths(&self.arcs_among(is_allowed), &self.sources(is_allowed), None);
        if survives {
            let (blocks, mut next) = (self.blocks(is_allowed), 1);
            let mut is_cut_off = vec![false; blocks.vertices.len()];
            while let Some(vertex) = blocks.vertices.get(next as usize).map(|vertex| vertex - 1) {
                if is_cut_off[next as usize] {
                    blocks.below(next).for_each(|number| {
                        depths[blocks.vertices[number as usize] as usize - 1] = ASTRAY
                    });
                    next = blocks.below(next).end;
                    continue;
                }
                let may_fail = Some(vertex) != self.sole_root();
                blocks.separated(next).for_each(|child| is_cut_off[child as usize] = may_fail);
                next += 1;
            }
        }
        let is_out = |&vertex: &u32| {
            is_allowed[vertex as usize] && !self.is_within_depth(depths[vertex as usize])
        };
        (0..is_allowed.len() as u32).filter(is_out).collect()
    }
}
