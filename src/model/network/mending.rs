//! Adds usable sets to a choice until its network holds.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::forest::{Forest, NONE};
use super::{Gap, Network, has};
use crate::model::Cost;
use crate::support::union_find::UnionFind;

/// A round ends after this much work for each link, as one long way round closes many gaps.
const WORK_PER_LINK: usize = 8;
/// Then all usable sets are taken.
const MOST_ROUNDS: usize = 30;

struct Mending<'a> {
    network: &'a Network,
    cost: &'a dyn Fn(u32) -> Cost,
    is_chosen: &'a mut [bool],
    added: Vec<u32>,
    /// The node from which a search has reached each, which is itself at a start.
    before: Vec<u32>,
    reached: Vec<u32>,
    work: usize,
}

impl Network {
    /// Gives the sets that it has added. Unless the network holds already, all chosen sets are usable.
    pub(in crate::model) fn mend(
        &self,
        is_chosen: &mut [bool],
        cost: &dyn Fn(u32) -> Cost,
    ) -> Vec<u32> {
        let (added, reached) = Default::default();
        let mut mending = Mending {
            network: self,
            cost,
            is_chosen,
            added,
            before: vec![NONE; self.links.len()],
            reached,
            work: 0,
        };
        for _ in 0..MOST_ROUNDS {
            let kept = self.kept(mending.is_chosen);
            let gaps = self.gaps(&kept);
            match gaps.first().map(|gap| gap.failed) {
                None => return mending.added,
                Some(None) => mending.connect(&kept),
                Some(Some(_)) => mending.bypass(&kept, &gaps),
            }
        }
        (0..self.set_count as u32).for_each(|set| mending.choose(set));
        mending.added
    }

    #[inline]
    fn can_keep(&self, built: u32, other: u32) -> bool {
        self.is_usable(other) || self.is_terminal(other) && self.is_usable(built)
    }
}

impl Mending<'_> {
    fn choose(&mut self, node: u32) {
        if self.network.is_usable(node)
            && !std::mem::replace(&mut self.is_chosen[node as usize], true)
        {
            self.added.push(node);
        }
    }

    /// What it takes to lead a way through a node.
    fn price(&self, node: u32) -> Cost {
        if self.network.is_usable(node) && !has(self.is_chosen, node) {
            (self.cost)(node)
        } else {
            0
        }
    }

    fn keep(&mut self, a: u32, b: u32) {
        let [a, b] = if self.price(b) < self.price(a) { [b, a] } else { [a, b] };
        for end in [a, b] {
            if !self.network.is_terminal(end) {
                self.choose(end);
            }
        }
        for end in [a, b] {
            if !has(self.is_chosen, a) && !has(self.is_chosen, b) {
                self.choose(end);
            }
        }
    }

    fn keep_the_way_to(&mut self, mut node: u32) {
        while self.before[node as usize] != node {
            let before = std::mem::replace(&mut self.before[node as usize], node);
            self.keep(node, before);
            node = before;
        }
    }

    fn start_from(&mut self, starts: &[u32]) {
        self.reached.drain(..).for_each(|node| self.before[node as usize] = NONE);
        self.reached.extend(starts);
        starts.iter().for_each(|&node| self.before[node as usize] = node);
    }

    /// All components grow at once, by their cheapest ways, and are joined where they first meet. At equal
    /// costs that is a breadth-first search, which needs no heap.
    fn connect(&mut self, kept: &Forest) {
        let (network, mut groups) = (self.network, UnionFind::new(self.before.len()));
        kept.roots().for_each(|root| _ = groups.union_all(kept.subtree(root)));
        let mut costs = (0..network.set_count as u32).map(self.cost).filter(|&cost| cost > 0);
        let is_even = costs.next().is_none_or(|first| costs.all(|cost| cost == first));
        let (mut apart, mut is_settled) = (kept.roots().count(), vec![is_even; self.before.len()]);
        let mut waiting = BinaryHeap::new();
        self.start_from(&kept.order);
        // A terminal passes a way on only if it is chosen, or the next node is.
        waiting.extend(
            kept.order.iter().filter(|_| !is_even).map(|&node| Reverse((self.price(node), node))),
        );
        for next in 0.. {
            let nearest = if is_even {
                self.reached.get(next).map(|&node| (0, node))
            } else {
                waiting.pop().map(|nearest| nearest.0)
            };
            let Some((distance, node)) = nearest.filter(|_| apart > 1) else { break };
            is_settled[node as usize] = true;
            for &other in network.links[node].iter().filter(|&&other| network.can_keep(node, other))
            {
                if self.before[other as usize] == NONE {
                    self.before[other as usize] = node;
                    self.reached.push(other);
                    waiting.extend(
                        (!is_even)
                            .then(|| Reverse((distance.saturating_add(self.price(other)), other))),
                    );
                    groups.union(node, other);
                } else if is_settled[other as usize] && groups.union(node, other) {
                    self.keep(node, other);
                    self.keep_the_way_to(node);
                    self.keep_the_way_to(other);
                    apart -= 1;
                }
            }
        }
    }

    /// Leads each subtree that a failure cuts off to the nearest built node outside it.
    fn bypass(&mut self, kept: &Forest, gaps: &[Gap]) {
        let network = self.network;
        let until = self.work + WORK_PER_LINK * network.links.item_count();
        for &Gap { failed, ends: [top, _] } in gaps.iter().rev() {
            let is_outside = |node: u32| kept[node].place != NONE && !kept.is_below(node, top);
            self.start_from(&[top]);
            'search: for next in 0.. {
                let Some(&node) = self.reached.get(next) else { break };
                self.work += network.links[node].len();
                for &other in &network.links[node] {
                    if self.before[other as usize] == NONE
                        && Some(other) != failed
                        && network.can_keep(node, other)
                    {
                        self.before[other as usize] = node;
                        self.reached.push(other);
                        if is_outside(other) {
                            self.keep_the_way_to(other);
                            break 'search;
                        }
                    }
                }
            }
            if self.work > until {
                return;
            }
        }
    }
}
