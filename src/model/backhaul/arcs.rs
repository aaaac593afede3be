//! The tree as an arborescence: each chosen set takes one *arc* from its parent, which for a root is the uplink.
//!
//! Without roots, the uplink has an arc to each set of one element, and the first of them that is chosen takes that. This is
//! the model of Álvarez-Miranda, Luipersbeck and Sinnl, "An exact solution framework for the minimum cost dominating tree
//! problem". Some cheapest cover has only these arcs.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use super::Backhaul;
use crate::model::{Cost, Programme, Row, SetSystem};
use crate::support::lists::{Lists, membership};

/// Needless links are sought in a system of up to so many, by a search of so many sets from each.
const MOST_TESTED_LINKS: usize = 200_000;
const TESTED_SETS: usize = 100;

#[derive(Debug)]
pub(crate) struct Arcs {
    /// For each node, the tails of the arcs that enter it. An arc is known by its place among all.
    pub tails: Lists,
    /// That of each arc's link.
    pub costs: Vec<Cost>,
}

impl Backhaul {
    pub fn arcs(&self, system: &SetSystem) -> &Arcs {
        self.arcs.get_or_init(|| {
            let uplink = self.uplink();
            let starts =
                if self.has_roots() { &self.links[uplink] } else { &system.sets[system.anchor()] };
            let (is_start, needless) =
                (membership(uplink as usize, starts), self.needless_links(system));
            let (mut tails, mut costs) = (Lists::new(), Vec::new());
            for set in 0..uplink {
                // A root has no use for another parent than the uplink, which costs nothing.
                let is_kept = |&(other, _): &(u32, Cost)| {
                    let is_root = is_start[set as usize] && self.has_roots();
                    !is_root && !needless.contains(&(set.min(other), set.max(other)))
                };
                let own = is_start[set as usize]
                    .then_some((uplink, 0))
                    .into_iter()
                    .chain(self.priced(set).filter(is_kept));
                tails.push(own.clone().map(|(tail, _)| tail));
                costs.extend(own.map(|(_, cost)| cost));
            }
            tails.push([]);
            Arc::new(Arcs { tails, costs })
        })
    }

    /// Those that cost no less than a way round, with its sets, whose links are all cheaper. More sets never hurt an
    /// element, so a tree can take the way in place of the link, and it does that only so often.
    fn needless_links(&self, system: &SetSystem) -> foldhash::HashSet<(u32, u32)> {
        let mut needless = foldhash::HashSet::default();
        let is_tested = self.has_costs() && self.links.item_count() <= 2 * MOST_TESTED_LINKS;
        // The cost of each way, and that of its most expensive link.
        let (mut ways, mut reached) = (vec![(Cost::MAX, 0); self.links.len()], Vec::new());
        for set in (0..self.uplink()).filter(|_| is_tested) {
            let longest = self.priced(set).last().map_or(0, |(_, cost)| cost);
            let mut waiting = BinaryHeap::from([Reverse(((0, 0), set))]);
            for _ in 0..TESTED_SETS {
                let Some(Reverse(((far, most), node))) = waiting.pop() else { break };
                let far = far + if node == set { 0 } else { system.cost(node) };
                for (other, cost) in
                    self.priced(node).take_while(|&(_, cost)| far + cost <= longest)
                {
                    let way = (far + cost, most.max(cost));
                    if other != set && other != self.uplink() && way < ways[other as usize] {
                        ways[other as usize] = way;
                        reached.push(other);
                        waiting.push(Reverse((way, other)));
                    }
                }
            }
            let is_needless = |&(other, cost): &(u32, Cost)| {
                ways[other as usize].0 <= cost && ways[other as usize].1 < cost
            };
            needless.extend(
                self.priced(set)
                    .filter(is_needless)
                    .map(|(other, _)| (set.min(other), set.max(other))),
            );
            reached.drain(..).for_each(|node| ways[node as usize] = (Cost::MAX, 0));
        }
        needless
    }

    /// If links have costs, gives each arc a column after those of the sets.
    pub(in crate::model) fn add_arcs(
        &self,
        system: &SetSystem,
        Programme { costs, rows }: &mut Programme,
    ) {
        if !self.has_costs() {
            return;
        }
        let (arcs, uplink, mut starts) = (self.arcs(system), self.uplink(), Vec::new());
        costs.extend(&arcs.costs);
        for set in 0..uplink {
            let columns = arcs.tails.span(set).map(|arc| uplink + arc as u32);
            for sign in [1, -1] {
                let terms =
                    [(set, -sign)].into_iter().chain(columns.clone().map(|column| (column, sign)));
                rows.push(Row { terms: terms.collect(), least: 0 });
            }
            if !self.has_roots() && arcs.tails[set].first() == Some(&uplink) {
                starts.push((uplink + arcs.tails.span(set).start as u32, 1));
                rows.push(Row { terms: [&[(set, -1)], &starts[..]].concat(), least: 0 });
            }
        }
        let terms = Vec::from_iter(starts.into_iter().map(|(column, _)| (column, -1)));
        rows.extend((!terms.is_empty()).then_some(Row { terms, least: -1 }));
    }
}

impl Arcs {
    /// The directed cuts of two sets: a link is used one way at most, and only if its ends are chosen.
    pub(super) fn broken_pairs(&self, values: &[f64], least_lack: f64) -> Vec<Row> {
        let uplink = self.tails.len() as u32 - 1;
        let used = self.tails.pairs().zip(uplink..).filter(|&((_, tail), column)| {
            tail != uplink && values[column as usize] > least_lack / 2.0
        });
        let rows = used.flat_map(|((head, tail), column)| {
            let back = self.tails[tail].iter().position(|&other| other == head);
            let back = back.map(|at| (uplink + (self.tails.span(tail).start + at) as u32, -1));
            [head, tail].map(|end| {
                let mut terms = Vec::from_iter([(end, 1), (column, -1)].into_iter().chain(back));
                terms.sort_unstable();
                Row { terms, least: 0 }
            })
        });
        rows.filter(|row| row.slack(values) < -least_lack).collect()
    }

    /// **Directed cut.** Some arc enters these sets, on the condition that one of them is chosen, if that is given. Each set
    /// has as much entering as it is chosen, so the arcs from outside may be written as that less those from inside.
    pub fn cut(
        &self,
        inside: &[u32],
        is_inside: impl Fn(u32) -> bool,
        condition: Option<u32>,
    ) -> Row {
        let (first, mut terms) = (self.tails.len() as u32 - 1, Vec::new());
        for &set in inside {
            let arcs = self.tails[set].iter().zip(self.tails.span(set));
            let arcs = arcs.map(|(&tail, arc)| (first + arc as u32, is_inside(tail)));
            let (inner, is_condition) =
                (arcs.clone().filter(|arc| arc.1).count(), condition == Some(set));
            let is_turned = 2 * inner + usize::from(!is_condition)
                < self.tails[set].len() + usize::from(is_condition);
            let own = i64::from(is_turned) - i64::from(is_condition);
            terms.extend((own != 0).then_some((set, own)));
            let listed = arcs.filter(|&(_, is_inner)| is_inner == is_turned);
            terms.extend(listed.map(|(column, _)| (column, if is_turned { -1 } else { 1 })));
        }
        terms.sort_unstable();
        Row { terms, least: i64::from(condition.is_none()) }
    }
}
