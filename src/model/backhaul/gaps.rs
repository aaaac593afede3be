//! The chosen sets that are not tied, the rows against them, and the most that can be tied.

use std::ops::Range;

use super::{ASTRAY, Backhaul};
use crate::model::{Row, SetSystem};
use crate::support::depth_first::{DepthFirst, Step};
use crate::support::lists::{Lists, membership};

/// So many gaps of one choice get their rows. Each takes a pass over the system.
const MOST_ROWS: usize = 12;

/// A depth-first search of the chosen nodes. It starts at the uplink or, without roots, at the first of them.
struct Search {
    order: Vec<u32>,
    /// The places in the order of each component.
    components: Vec<Range<usize>>,
    /// The same for each subtree that only its parent connects to the rest, with that parent. Inner ones come first.
    hanging: Vec<(u32, Range<usize>)>,
}

impl Backhaul {
    fn search(&self, is_chosen: &[bool]) -> Search {
        let (mut search, mut places) = (DepthFirst::default(), vec![0; self.links.len()]);
        let (mut order, mut components, mut hanging) = (Vec::new(), Vec::new(), Vec::new());
        search.reset(self.links.len());
        let sets = (0..self.uplink()).filter(|&set| is_chosen[set as usize]);
        for start in self.has_roots().then_some(self.uplink()).into_iter().chain(sets) {
            let (first, leads_to) =
                (order.len(), |_, other| is_chosen[other as usize].then_some(other));
            search.search(
                start,
                |node| &self.links[node],
                leads_to,
                |step| match step {
                    Step::Enter { node, .. } => {
                        places[node as usize] = order.len();
                        order.push(node);
                    }
                    Step::Leave { node, parent, hangs } => {
                        hanging.extend(hangs.then(|| (parent, places[node as usize]..order.len())))
                    }
                },
            );
            components.extend((order.len() > first).then_some(first..order.len()));
        }
        Search { order, components, hanging }
    }

    fn may_fail(&self, node: u32) -> bool {
        self.survives && node != self.uplink() && Some(node) != self.sole_root
    }

    /// Each group of chosen sets that is cut off, with any set whose failure does that.
    fn gaps<'a>(&self, search: &'a Search) -> Vec<(Option<u32>, &'a [u32])> {
        let Search { order, components, hanging } = search;
        if components.len() > 1 {
            let apart = &components[usize::from(self.has_roots())..];
            return apart.iter().map(|places| (None, &order[places.clone()])).collect();
        }
        let is_gap = |(parent, places): &&(u32, Range<usize>)| {
            self.may_fail(*parent) && places.len() + 1 < order.len()
        };
        hanging
            .iter()
            .filter(is_gap)
            .map(|(parent, places)| (Some(*parent), &order[places.clone()]))
            .collect()
    }

    /// The chosen sets that lie too deep, if there is a limit, and the depth of each node.
    fn too_deep(&self, is_chosen: &[bool]) -> Option<(Vec<u32>, Vec<u32>)> {
        let most = self.most_depth?;
        let depths = self.depths_from(&[self.uplink()], |node| is_chosen[node as usize]);
        let is_deep = |&set: &u32| is_chosen[set as usize] && depths[set as usize] > most;
        Some(((0..self.uplink()).filter(is_deep).collect(), depths))
    }

    pub(in crate::model) fn ties(&self, sets: &[u32]) -> bool {
        let is_chosen = self.with_uplink(sets);
        match self.too_deep(&is_chosen) {
            Some((deep, _)) => deep.is_empty(),
            None => self.gaps(&self.search(&is_chosen)).is_empty(),
        }
    }

    /// The largest groups of sets that are tied. With roots that is one, since two such groups together are tied too.
    /// Without, they are the components or, to survive, the blocks.
    pub(in crate::model) fn tied_groups(&self) -> Lists {
        let (all, mut groups) = (vec![true; self.links.len()], Lists::new());
        let Search { order, components, hanging } = self.search(&all);
        if self.has_roots() {
            let (mut is_tied, most) =
                (membership(all.len(), &order[components[0].clone()]), self.most_depth);
            for (_, places) in hanging.iter().rev().filter(|(parent, _)| self.may_fail(*parent)) {
                if is_tied[order[places.start] as usize] {
                    order[places.clone()].iter().for_each(|&set| is_tied[set as usize] = false);
                }
            }
            let depths = self.depths_from(&[self.uplink()], |_| true);
            groups.push((0..self.uplink()).filter(|&set| {
                is_tied[set as usize] && most.is_none_or(|most| depths[set as usize] <= most)
            }));
        } else if self.survives {
            // A block is its head, and what hangs from that but from no other node below.
            let mut ends = Vec::from_iter(0..order.len());
            for (head, places) in hanging {
                let (mut block, mut at) = (vec![head], places.start);
                while at < places.end {
                    block.extend((ends[at] == at).then_some(order[at]));
                    at = ends[at].max(at + 1);
                }
                ends[places.start] = places.end;
                groups.push(block);
            }
            components
                .iter()
                .filter(|places| places.len() == 1)
                .for_each(|own| groups.push([order[own.start]]));
        } else {
            components.into_iter().for_each(|places| groups.push(order[places].iter().copied()));
        }
        groups
    }

    /// Rows that every cover satisfies, and this choice does not. There is none just if it is tied.
    pub(in crate::model) fn broken_rows(&self, system: &SetSystem, is_chosen: &[bool]) -> Vec<Row> {
        let is_chosen = &[is_chosen, &[true]].concat();
        if let Some((mut deep, depths)) = self.too_deep(is_chosen) {
            deep.sort_by_key(|&set| depths[set as usize]);
            let row = |set| self.depth_row(system, set, &depths, is_chosen);
            return deep.into_iter().take(MOST_ROWS).map(row).collect();
        }
        let search = self.search(is_chosen);
        let mut gaps = self.gaps(&search);
        gaps.sort_by_key(|(_, inside)| inside.len());
        let row = |(failed, inside)| self.border_row(system, failed, inside, is_chosen);
        gaps.into_iter().take(MOST_ROWS).map(row).collect()
    }

    /// A way from a set of the group to a root, or to any set outside, leads through its *border*, which is the sets next
    /// to it that are not chosen. Where no element makes it certain that a side has a set, one of them is a condition.
    fn border_row(
        &self,
        system: &SetSystem,
        failed: Option<u32>,
        inside: &[u32],
        is_chosen: &[bool],
    ) -> Row {
        let is_inside = membership(self.links.len(), inside);
        let mut border = Vec::from_iter(inside.iter().flat_map(|&set| &self.links[set]).copied());
        border.retain(|&set| !is_chosen[set as usize]);
        border.sort_unstable();
        border.dedup();
        let is_border = membership(self.links.len(), &border);
        let is_certain = |side: bool| {
            (0..).zip(system.sets.iter()).any(|(element, sets)| {
                let need = system.need(element);
                sets.iter().all(|&set| match Some(set) == failed {
                    true => need.count > need.weight_of(set),
                    false => is_border[set as usize] || is_inside[set as usize] == side,
                })
            })
        };
        let is_outside =
            |&set: &u32| is_chosen[set as usize] && !is_inside[set as usize] && Some(set) != failed;
        let outer =
            (0..self.uplink()).find(is_outside).filter(|_| !self.has_roots() && !is_certain(false));
        let inner = Some(inside[0]).filter(|_| !is_certain(true));
        Row::clause(border, &Vec::from_iter(inner.into_iter().chain(outer)))
    }

    /// A way from a root that is short enough has a first set that is not chosen now. That one's depth as it is, and its
    /// distance from the end of the way, add up to no more than the limit. The end is a set that lies too deep or, if
    /// one of its elements has no set that does not, any set of that element.
    fn depth_row(&self, system: &SetSystem, deep: u32, depths: &[u32], is_chosen: &[bool]) -> Row {
        let most = self.most_depth.unwrap_or(ASTRAY);
        let is_tied = |&set: &u32| is_chosen[set as usize] && depths[set as usize] <= most;
        let holders = system.elements[deep].iter().map(|&element| &system.sets[element]);
        let holders =
            holders.filter(|sets| !sets.iter().any(is_tied)).min_by_key(|sets| sets.len());
        let distances = self.depths_from(holders.unwrap_or(&[deep]), |node| node != self.uplink());
        let is_on_a_way = |&set: &u32| {
            !is_chosen[set as usize]
                && depths[set as usize].saturating_add(distances[set as usize]) <= most
        };
        Row::clause((0..self.uplink()).filter(is_on_a_way), holders.map_or(&[deep][..], |_| &[]))
    }
}
