//! Wong's dual ascent for Steiner arborescences, with the sets of an element in place of each terminal.
//!
//! A tree that starts at the uplink enters each group of sets that has all those of some element. So give such groups
//! multipliers, and charge each to all arcs that enter its group. While no arc is charged more than it costs with its head, the
//! sum of the multipliers is a bound. It ignores needs, capacities, depths and failures.
//!
//! An element's group is all that can reach its sets along arcs that are fully charged. The one that has fewest arcs entering
//! grows, by Dijkstra's search, until those are more by some share. So each group is searched only a few times. One that
//! has swallowed another stops growing.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::shared::instance::{Cost, Instance};
use super::shared::prover::{End, Turn};
use crate::model::{Arcs, Row, SetSystem};

/// A group grows until it has this many times the arcs of the smallest other. Less gives a higher bound, and takes longer.
const GROWTH: f64 = 1.1;
/// The cuts for a relaxation have at most about so many entries.
const MOST_CUT_ENTRIES: usize = 1_000_000;

#[derive(Default)]
pub(crate) struct Ascent {
    /// What each arc can still be charged.
    slacks: Vec<Cost>,
    bound: Cost,
    /// The elements that may still grow, by how many arcs entered the nodes of their groups when those were last seen.
    waiting: BinaryHeap<Reverse<(usize, u32)>>,
    is_growing: Vec<bool>,
    /// In the present search: each node's distance from the group, and the nodes that have one.
    distances: Vec<Cost>,
    reached: Vec<u32>,
    /// Those that are inside, and for each element how many of its sets are.
    inside: Vec<u32>,
    is_inside: Vec<bool>,
    held: Vec<u32>,
    near: Vec<u32>,
    frontier: BinaryHeap<Reverse<(Cost, u32)>>,
    /// The directed cuts of the groups that have a multiplier, and how many more entries of those are wanted.
    cuts: Vec<Row>,
    room_for_cuts: usize,
}

/// Cuts of a whole ascent, with which a linear relaxation starts near its bound.
pub(crate) fn cuts(instance: &Instance, turn: &Turn) -> Vec<Row> {
    let mut ascent = Ascent { room_for_cuts: MOST_CUT_ENTRIES, ..Ascent::default() };
    ascent.advance(instance, &Turn { end: End::Never, ..*turn });
    ascent.cuts
}

impl Ascent {
    /// True once it is done.
    pub fn advance(&mut self, instance: &Instance, turn: &Turn) -> bool {
        let system = &*instance.system;
        let Some(arcs) = system.backhaul().map(|backhaul| backhaul.arcs(system)) else {
            return true;
        };
        if self.distances.is_empty() {
            self.start(instance, arcs);
        }
        while !turn.is_over()
            && let Some(Reverse((_, element))) = self.waiting.pop()
        {
            let least = self.waiting.peek().map_or(0, |next| next.0.0);
            turn.spend(self.grow(system, arcs, element, least));
        }
        turn.ledger.raise_bound(self.bound);
        self.waiting.is_empty()
    }

    fn start(&mut self, instance: &Instance, arcs: &Arcs) {
        let (system, nodes) = (&*instance.system, arcs.tails.len());
        let slack = |((head, _), cost): ((u32, u32), &Cost)| cost + instance.costs[head as usize];
        *self = Self {
            slacks: arcs.tails.pairs().zip(&arcs.costs).map(slack).collect(),
            waiting: (0..system.element_count() as u32)
                .map(|element| Reverse((0, element)))
                .collect(),
            is_growing: vec![true; system.element_count()],
            distances: vec![Cost::MAX; nodes],
            is_inside: vec![false; nodes],
            held: vec![0; system.element_count()],
            room_for_cuts: self.room_for_cuts,
            ..Self::default()
        };
    }

    /// Unless more arcs enter its group than the `least` of any other. Gives the work.
    fn grow(&mut self, system: &SetSystem, arcs: &Arcs, element: u32, least: usize) -> usize {
        let (uplink, mut radius, mut work) = (arcs.tails.len() as u32 - 1, 0, 0);
        self.near.extend(&system.sets[element]);
        self.reached.extend(&system.sets[element]);
        system.sets[element].iter().for_each(|&set| self.distances[set as usize] = 0);
        let (mut most, mut size) = (None, 0);
        let is_done = 'search: loop {
            while let Some(node) = self.near.pop() {
                if node == uplink || self.take(system, node, element) {
                    break 'search true;
                }
                work += 10 + system.elements[node].len() + 2 * arcs.tails[node].len();
                for (&tail, arc) in arcs.tails[node].iter().zip(arcs.tails.span(node)) {
                    let (far, known) =
                        (radius + self.slacks[arc], &mut self.distances[tail as usize]);
                    if far < *known {
                        self.reached.extend((*known == Cost::MAX).then_some(tail));
                        *known = far;
                        if far == radius {
                            self.near.push(tail)
                        } else {
                            self.frontier.push(Reverse((far, tail)))
                        }
                    }
                    size += 1;
                }
            }
            let most = *most.get_or_insert((least.max(1) as f64 * GROWTH) as usize);
            if size > most && !self.waiting.is_empty() {
                break false;
            }
            let is_outside =
                |&Reverse((_, node)): &Reverse<(Cost, u32)>| !self.is_inside[node as usize];
            let Some(Reverse((far, node))) =
                std::iter::from_fn(|| self.frontier.pop()).find(is_outside)
            else {
                break true;
            };
            if far > radius && self.room_for_cuts > 0 {
                let cut = arcs.cut(&self.inside, |node| self.is_inside[node as usize], None);
                self.room_for_cuts = self.room_for_cuts.saturating_sub(cut.terms.len());
                self.cuts.push(cut);
            }
            radius = far;
            self.near.push(node);
        };
        self.charge(system, arcs, radius);
        self.is_growing[element as usize] = !is_done;
        self.waiting.extend((!is_done).then_some(Reverse((size, element))));
        work
    }

    /// Whether the group has swallowed that of another element with this node.
    fn take(&mut self, system: &SetSystem, node: u32, element: u32) -> bool {
        self.is_inside[node as usize] = true;
        self.inside.push(node);
        system.elements[node].iter().fold(false, |has_swallowed, &other| {
            self.held[other as usize] += 1;
            has_swallowed
                || self.held[other as usize] as usize == system.sets[other].len()
                    && other != element
                    && self.is_growing[other as usize]
        })
    }

    /// The groups of all radii up to this one get their multipliers.
    fn charge(&mut self, system: &SetSystem, arcs: &Arcs, radius: Cost) {
        self.bound += radius;
        for node in self.inside.drain(..) {
            let own = self.distances[node as usize];
            for (&tail, arc) in
                arcs.tails[node].iter().zip(arcs.tails.span(node)).filter(|_| own < radius)
            {
                self.slacks[arc] -= self.distances[tail as usize].min(radius).saturating_sub(own);
            }
            self.is_inside[node as usize] = false;
            system.elements[node].iter().for_each(|&element| self.held[element as usize] = 0);
        }
        self.reached.drain(..).for_each(|node| self.distances[node as usize] = Cost::MAX);
        self.near.clear();
        self.frontier.clear();
    }
}
