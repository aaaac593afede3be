//! Turns any choice into a cover of a system that has a backhaul: it meets the elements, ties the sets, and drops what is spare.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{ASTRAY, Backhaul, Ties};
use crate::model::{Cost, Service, SetSystem};
use crate::support::lists::membership;
use crate::support::union_find::UnionFind;

/// While a cover is pruned, a search for another way round a set takes so many nodes.
const PRUNING_REACH: usize = 64;

impl Backhaul {
    /// Joins the chosen nodes by cheapest ways, as in Mehlhorn's algorithm for Steiner trees. Each other node belongs to
    /// the nearest chosen one, and the links between those regions are taken as by Kruskal.
    fn connect(&self, is_chosen: &mut [bool], cost: &dyn Fn(u32) -> Cost) {
        let nodes = (0..=self.uplink()).filter(|&node| is_chosen[node as usize]);
        // Of ways that cost the same, the one with fewer links is the better.
        let mut best = vec![((Cost::MAX, 0), ASTRAY, ASTRAY); is_chosen.len()];
        nodes.clone().for_each(|node| best[node as usize] = ((0, 0), node, node));
        let (mut starts, mut waiting) =
            (nodes.map(|node| Reverse(((0, 0), node))), BinaryHeap::new());
        while let Some(Reverse((far @ (paid, hops), node))) =
            starts.next().or_else(|| waiting.pop())
        {
            let (known, region, _) = best[node as usize];
            for (other, link) in
                self.priced(node).filter(|&(other, _)| far == known && !is_chosen[other as usize])
            {
                let further = (paid + link + cost(other), hops + 1u32);
                if further < best[other as usize].0 {
                    best[other as usize] = (further, region, node);
                    waiting.push(Reverse((further, other)));
                }
            }
        }
        let mut bridges = Vec::new();
        for (node, &(far, region, _)) in (0..).zip(&best).filter(|(_, own)| own.1 != ASTRAY) {
            for (other, link) in
                self.priced(node).filter(|&(other, _)| region < best[other as usize].1)
            {
                let beyond = best[other as usize].0;
                bridges.push((far.0 + link + beyond.0, far.1 + beyond.1, node, other));
            }
        }
        bridges.sort_unstable();
        let mut groups = UnionFind::new(is_chosen.len());
        bridges.retain(|&(.., a, b)| groups.union(best[a as usize].1, best[b as usize].1));
        for mut node in bridges.into_iter().flat_map(|(.., a, b)| [a, b]) {
            while !std::mem::replace(&mut is_chosen[node as usize], true) {
                node = best[node as usize].2;
            }
        }
    }

    /// Each chosen set that lies deeper than is *due* gets a parent, for which one link less is due. The deepest go first.
    fn raise(&self, is_chosen: &mut [bool], most: u32, cost: &dyn Fn(u32) -> Cost) {
        let least = self.depths_from(&[self.uplink()], |_| true);
        let mut depths = self.depths_from(&[self.uplink()], |node| is_chosen[node as usize]);
        let chosen = (0..self.uplink()).filter(|&set| is_chosen[set as usize]);
        let mut waiting = BinaryHeap::from_iter(chosen.map(|set| (most, set)));
        while let Some((due, set)) = waiting.pop() {
            if depths[set as usize] > due {
                let parents =
                    self.links[set].iter().copied().filter(|&own| least[own as usize] < due);
                let parent = parents.min_by_key(|&own| match is_chosen[own as usize] {
                    true => (0, false, depths[own as usize]),
                    false => (cost(own), depths[own as usize] >= due, least[own as usize]),
                });
                let parent = parent.expect("each set of a piece can be near enough");
                (is_chosen[parent as usize], depths[set as usize]) = (true, due);
                waiting.push((due - 1, parent));
            }
        }
    }
}

impl SetSystem {
    /// A cover keeps its value, or gains.
    pub(in crate::model) fn tied(
        &self,
        backhaul: &Backhaul,
        mut chosen: Vec<u32>,
        cost: impl Fn(u32) -> Cost,
    ) -> Vec<u32> {
        let piece = backhaul.piece_of(&chosen);
        let (is_usable, network) = (membership(self.set_count(), piece), backhaul.network(piece));
        let is_usable = |set: u32| is_usable[set as usize];
        chosen.retain(|&set| is_usable(set));
        if !self.is_met_by(&chosen) {
            let link = |set: u32| backhaul.priced(set).map(|(_, cost)| cost).take(2).sum::<Cost>();
            let (given, cost) = (chosen.clone(), |set| cost(set) + link(set));
            chosen.extend(match self.serving() {
                Some(_) => self.served(given, cost, is_usable),
                None => self.backed(given, cost, is_usable),
            });
        }
        chosen.extend(backhaul.sole_root);
        let mut is_chosen = backhaul.with_uplink(&chosen);
        match (&network, backhaul.most_depth) {
            (Some(network), _) => {
                is_chosen = backhaul.in_network(&chosen);
                network.mend(&mut is_chosen, &|node| {
                    if node < backhaul.uplink() { cost(node) } else { 0 }
                });
            }
            _ if backhaul.ties(&chosen) => {}
            (None, Some(most)) => backhaul.raise(&mut is_chosen, most, &cost),
            (None, None) => backhaul.connect(&mut is_chosen, &cost),
        }
        let chosen = Vec::from_iter((0..backhaul.uplink()).filter(|&set| is_chosen[set as usize]));
        self.pruned(Ties::new(backhaul, network.as_ref(), &chosen), chosen, cost)
    }

    /// A set that has left may free its neighbours, so those are tried again.
    fn pruned(&self, mut ties: Ties, mut chosen: Vec<u32>, cost: impl Fn(u32) -> Cost) -> Vec<u32> {
        let mut surpluses = self.surpluses(chosen.iter().copied());
        let mut service = self.serving().map(|_| Service::new(self, &chosen));
        let mut waiting = chosen.clone();
        waiting.sort_by_cached_key(|&set| cost(set) + ties.branch_cost(set));
        while let Some(set) = waiting.pop() {
            let is_spare = |(element, weight): (u32, i32)| surpluses[element as usize] >= weight;
            if !ties.is_chosen(set) || !self.weighted(set).all(is_spare) {
                continue;
            }
            let neighbours = Vec::from_iter(ties.neighbours(set));
            ties.begin();
            ties.survey(set, PRUNING_REACH);
            let has_left = ties.price(None).is_some_and(|rise| rise <= cost(set) as i64)
                && ties.replace(None)
                && service.as_mut().is_none_or(|service| service.does_without(set, 0));
            if has_left {
                self.weighted(set)
                    .for_each(|(element, weight)| surpluses[element as usize] -= weight);
                waiting.extend(neighbours);
            } else {
                ties.undo();
            }
        }
        chosen.retain(|&set| ties.is_chosen(set));
        chosen
    }
}
