//! A tree that spans the chosen nodes, and is mended where it changes.
//!
//! Without some sets it falls into *pieces*. A search runs through all of them at once, and ends when only one is left, so
//! it takes about as long as the smaller ones are large. The cheapest links between the pieces are their *bridges*.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use smallvec::SmallVec;

use super::{Change, Link, Ties, remove};
use crate::model::Cost;

const NONE: u32 = u32::MAX;
/// In place of a piece, for the sets that leave.
const GONE: u32 = u32::MAX - 1;

/// A link between two pieces: its cost, those pieces, and its ends.
type Bridge = (Cost, [u32; 2], [u32; 2]);

pub(super) struct Scratch {
    /// The nodes that the last search has reached, and the piece of each node.
    reached: Vec<u32>,
    pieces: Vec<u32>,
    /// For each piece, how many of its nodes were still to be searched from.
    open: Vec<u32>,
    /// The piece of the chosen nodes that it has not reached, if that is known.
    rest: u32,
    /// A cheapest forest of the pieces, the cheapest link first.
    bridges: Vec<Bridge>,
    /// The same, if another set enters. That one is the last piece.
    plan: Vec<Bridge>,
    groups: Vec<u32>,
    /// For each node that a way leads to, its cost or its most expensive link, and the node before.
    ways: Vec<(Cost, u32)>,
    visited: Vec<u32>,
    waiting: BinaryHeap<Reverse<(Cost, u32)>>,
}

impl Scratch {
    pub fn new(node_count: usize) -> Self {
        let (reached, open, bridges, plan, groups, visited, waiting) = Default::default();
        let (pieces, ways) = (vec![NONE; node_count], vec![(Cost::MAX, NONE); node_count]);
        Self { reached, pieces, open, rest: NONE, bridges, plan, groups, ways, visited, waiting }
    }

    /// For a chosen node. It is [`NONE`] if that is not known.
    #[inline]
    fn piece_of(&self, node: u32) -> u32 {
        match self.pieces[node as usize] {
            NONE => self.rest,
            piece => piece,
        }
    }

    fn forget_ways(&mut self) {
        self.visited.drain(..).for_each(|node| self.ways[node as usize] = (Cost::MAX, NONE));
    }
}

/// Leaves those that Kruskal takes, among so many pieces.
#[inline]
fn keep_cheapest_forest(bridges: &mut Vec<Bridge>, groups: &mut Vec<u32>, count: usize) {
    bridges.sort_unstable_by_key(|bridge| bridge.0);
    groups.clear();
    groups.extend(0..count as u32);
    bridges.retain(|&(_, pieces, _)| {
        let [a, b] = pieces.map(|mut piece| {
            while groups[piece as usize] != piece {
                groups[piece as usize] = groups[groups[piece as usize] as usize];
                piece = groups[piece as usize];
            }
            piece
        });
        groups[a as usize] = b;
        a != b
    });
}

impl Ties<'_> {
    pub(super) fn apply_join(&mut self, node: u32, (other, cost): Link) {
        self.branches[node as usize].push((other, cost));
        self.branches[other as usize].push((node, cost));
        self.cost += cost;
    }

    pub(super) fn apply_cut(&mut self, node: u32, (other, cost): Link) {
        for (end, far) in [(node, other), (other, node)] {
            remove(&mut self.branches[end as usize], far);
            self.branches[end as usize].pop();
        }
        self.cost -= cost;
    }

    pub(super) fn join(&mut self, node: u32, link: Link) {
        self.apply_join(node, link);
        self.changes.push(Change::Join(node, link));
    }

    fn cut(&mut self, node: u32, link: Link) {
        self.apply_cut(node, link);
        self.changes.push(Change::Cut(node, link));
    }

    /// For sets that the tree connects by themselves.
    pub(super) fn find_pieces(&mut self, gone: &[u32], reach: usize) {
        let Scratch { reached, pieces, open, rest, .. } = &mut self.scratch;
        reached.drain(..).for_each(|node| pieces[node as usize] = NONE);
        reached.extend(gone);
        gone.iter().for_each(|&set| pieces[set as usize] = GONE);
        open.clear();
        for &(node, _) in gone.iter().flat_map(|&set| &self.branches[set as usize]) {
            if pieces[node as usize] == NONE {
                pieces[node as usize] = open.len() as u32;
                open.push(1);
                reached.push(node);
            }
        }
        let (mut left, mut next, last) = (open.len(), gone.len(), reached.len() + reach);
        while left > 1 && next < last {
            let (node, before) = (reached[next], reached.len());
            let piece = pieces[node as usize];
            for &(other, _) in &self.branches[node as usize] {
                if pieces[other as usize] == NONE {
                    pieces[other as usize] = piece;
                    reached.push(other);
                }
            }
            open[piece as usize] = open[piece as usize] + (reached.len() - before) as u32 - 1;
            left -= usize::from(open[piece as usize] == 0);
            next += 1;
        }
        *rest = open
            .iter()
            .position(|&count| count > 0)
            .filter(|_| left == 1)
            .map_or(NONE, |at| at as u32);
        self.work += 10 + 4 * reached.len() as u64;
    }

    pub(super) fn find_bridges(&mut self) {
        let mut bridges = std::mem::take(&mut self.scratch.bridges);
        let (scratch, count) = (&mut self.scratch, self.branches[self.surveyed.0 as usize].len());
        bridges.clear();
        for &node in &scratch.reached[1..] {
            let piece = scratch.pieces[node as usize];
            let near = if piece == scratch.rest { &[][..] } else { &self.near[node as usize] };
            self.work += near.len() as u64;
            for &(other, cost) in near {
                let beyond = scratch.piece_of(other);
                if beyond < GONE && (piece < beyond || beyond == scratch.rest) {
                    bridges.push((cost, [piece, beyond], [node, other]));
                }
            }
        }
        self.work += 4 * bridges.len() as u64;
        keep_cheapest_forest(&mut bridges, &mut scratch.groups, count);
        scratch.bridges = bridges;
    }

    /// The cost of the links that make one tree of the pieces and of this set.
    #[inline]
    pub(super) fn reconnection(&mut self, other: Option<u32>) -> Option<Cost> {
        let (mut plan, count) = (std::mem::take(&mut self.scratch.plan), self.scratch.open.len());
        let scratch = &mut self.scratch;
        plan.clone_from(&scratch.bridges);
        if let Some(set) = other {
            // Once the set is linked, no link is of use that costs more than all bridges of a whole tree.
            let most = if plan.len() + 1 >= count {
                plan.last().map_or(0, |own| own.0)
            } else {
                Cost::MAX
            };
            let (mut found, mut seen) = (0, 0);
            scratch.groups.clear();
            scratch.groups.resize(count, 0);
            for (node, cost) in self.backhaul.priced(set) {
                seen += 1;
                if found == count || found > 0 && cost >= most {
                    break;
                }
                if self.is_chosen[node as usize]
                    && let piece @ ..GONE = scratch.piece_of(node)
                    && std::mem::replace(&mut scratch.groups[piece as usize], 1) == 0
                {
                    plan.push((cost, [count as u32, piece], [set, node]));
                    found += 1;
                }
            }
            self.work += seen + 8 * count as u64;
            if found > 1 && !scratch.bridges.is_empty() {
                keep_cheapest_forest(&mut plan, &mut scratch.groups, count + 1);
            }
        }
        let is_whole = plan.len() + 1 == count + usize::from(other.is_some());
        let cost = plan.iter().map(|bridge| bridge.0).sum();
        scratch.plan = plan;
        is_whole.then_some(cost)
    }

    pub(super) fn reconnect(&mut self, set: u32, other: Option<u32>) {
        while let Some(&link) = self.branches[set as usize].last() {
            self.cut(set, link);
        }
        [set].into_iter().chain(other).for_each(|set| self.flip(set));
        while let Some((cost, _, [a, b])) = self.scratch.plan.pop() {
            self.join(a, (b, cost));
        }
    }

    /// Has each link of a chosen set take the place of the most expensive one on the cycle that it closes, if that gains.
    pub fn straighten(&mut self, set: u32, reach: usize) {
        while self.backhaul.has_costs() && self.near[set as usize].len() > self.degree(set) {
            self.find_most_expensive_links(set, reach);
            let ways = &self.scratch.ways;
            let gain = |&(node, cost): &Link| match ways[node as usize] {
                (_, NONE) => 0,
                (most, _) => most.saturating_sub(cost),
            };
            let gaining = self.near[set as usize].iter().copied().filter(|link| gain(link) > 0);
            let (count, best) = (gaining.clone().count(), gaining.max_by_key(gain));
            let Some(link @ (mut node, _)) = best else { return };
            let most = ways[node as usize].0;
            while ways[ways[node as usize].1 as usize].0 == most {
                node = ways[node as usize].1;
            }
            self.cut(node, (ways[node as usize].1, most));
            self.join(set, link);
            if count == 1 {
                return;
            }
        }
    }

    /// On the ways through the tree from a set, as far as its chosen neighbours.
    fn find_most_expensive_links(&mut self, set: u32, reach: usize) {
        self.scratch.forget_ways();
        let (Scratch { ways, visited, .. }, near) = (&mut self.scratch, &self.near[set as usize]);
        ways[set as usize] = (0, set);
        visited.push(set);
        let mut found = 0;
        for next in 0..reach {
            found +=
                near[found..].iter().take_while(|link| ways[link.0 as usize].1 != NONE).count();
            let Some(&node) = visited.get(next).filter(|_| found < near.len()) else { break };
            for &(other, cost) in &self.branches[node as usize] {
                if ways[other as usize].1 == NONE {
                    ways[other as usize] = (cost.max(ways[node as usize].0), node);
                    visited.push(other);
                }
            }
        }
        self.work += 10 + 5 * visited.len() as u64;
    }

    /// The other sets on the cheapest way from one piece to another, if these were to leave. `salt` picks the first piece.
    pub fn detour(
        &mut self,
        gone: &[u32],
        reach: usize,
        salt: u32,
        search: Way<impl Fn(u32) -> Cost>,
    ) -> Option<SmallVec<[u32; 8]>> {
        self.find_pieces(gone, reach);
        let Scratch { reached, pieces, open, rest, .. } = &self.scratch;
        let known = (0..open.len() as u32).filter(|piece| piece != rest);
        let first = known.clone().nth(salt as usize % known.count().max(1))?;
        let starts = reached.iter().filter(|&&node| pieces[node as usize] == first);
        let starts = SmallVec::<[_; 32]>::from_iter(starts.map(|&node| (0, node)));
        self.cheapest_way(
            &starts,
            |scratch, node| scratch.piece_of(node) != first && scratch.piece_of(node) < GONE,
            search,
        )
    }

    /// The same from any of these sets to the tree.
    pub fn way_from(
        &mut self,
        sets: &[u32],
        search: Way<impl Fn(u32) -> Cost>,
    ) -> Option<SmallVec<[u32; 8]>> {
        let open = sets.iter().filter(|&&set| !self.is_chosen(set));
        let starts = SmallVec::<[_; 32]>::from_iter(open.map(|&set| ((search.cost)(set), set)));
        self.cheapest_way(&starts, |_, _| true, search)
    }

    /// Dijkstra's search through the sets that are not chosen. They come in an order in which they can enter.
    fn cheapest_way(
        &mut self,
        starts: &[(Cost, u32)],
        is_end: impl Fn(&Scratch, u32) -> bool,
        Way { mut most, reach, cost }: Way<impl Fn(u32) -> Cost>,
    ) -> Option<SmallVec<[u32; 8]>> {
        let (scratch, mut last) = (&mut self.scratch, None);
        scratch.forget_ways();
        scratch.waiting.clear();
        for &(far, node) in starts {
            scratch.ways[node as usize] = (far, node);
            scratch.visited.push(node);
            scratch.waiting.push(Reverse((far, node)));
        }
        let mut left = starts.len() + reach;
        while let Some(Reverse((far, node))) =
            scratch.waiting.pop().filter(|own| own.0.0 < most && left > 0)
        {
            if far > scratch.ways[node as usize].0 {
                continue;
            }
            left -= 1;
            for (other, link) in self.backhaul.priced(node) {
                self.work += 1;
                if far + link >= most {
                    break;
                }
                if self.is_chosen[other as usize] {
                    if is_end(scratch, other) {
                        (most, last) = (far + link, Some(node));
                    }
                } else if let further = far + link + cost(other)
                    && further < most.min(scratch.ways[other as usize].0)
                {
                    scratch.ways[other as usize] = (further, node);
                    scratch.visited.push(other);
                    scratch.waiting.push(Reverse((further, other)));
                    self.work += 12;
                }
            }
        }
        let before =
            |&node: &u32| Some(scratch.ways[node as usize].1).filter(|&before| before != node);
        let way = std::iter::successors(Some(last?), before);
        Some(way.filter(|&node| !self.is_chosen[node as usize]).collect())
    }
}

/// The limits of a search for a way.
pub(crate) struct Way<C> {
    /// It must cost less.
    pub most: Cost,
    /// It is sought among so many sets.
    pub reach: usize,
    /// That of a set.
    pub cost: C,
}
