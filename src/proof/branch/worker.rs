//! One thread's depth-first search.

use std::ops::ControlFlow::{self, Break, Continue};

use fixedbitset::FixedBitSet;

use super::batch::{Ascent, Batch, SAFE_BOLDNESS};
use super::endgame::{Endgame, Listener};
use super::node::Node;
use super::record::Record;
use super::{batch, endgame};
use crate::proof::shared::instance::{Cost, Fine, Instance};
use crate::proof::shared::lanes::LANES;
use crate::proof::shared::prover::Turn;
use crate::support::evidence::tags;

/// By how much the boldness falls after a batch that diverged, and rises after any other.
const RETREAT: f32 = 0.1;
const RECOVERY: f32 = 0.001;

/// A node with this much slack, in sets, and so many sets still to choose, has a tree so large that
/// it pays to try some candidates.
const LOOKAHEAD_SLACK: f64 = 0.9;
const LOOKAHEAD_DEPTH: Cost = 10;
const CANDIDATES: usize = 12;
/// With that slack, a node whose children are enumerated has this many at once. One more set that is
/// ruled out would hardly raise its bound, and a chain of such bounds leaves the other threads idle.
const ENUMERATED_CHILDREN: usize = 8;

/// What all threads of one search know.
pub(super) struct Rules {
    pub ascent: Ascent,
    pub endgame: Option<Endgame>,
    pub cheapest: Cost,
    /// Whether a cover leaves the cutoff as it is, so that its ties are found too.
    pub lists: bool,
}

pub(super) struct Worker<'a> {
    instance: &'a Instance<'a>,
    rules: &'a Rules,
    turn: &'a Turn<'a>,
    /// Covers that cost this much or more are not sought.
    cutoff: Cost,
    pub stack: Vec<Node>,
    nodes: Vec<Node>,
    batch: Batch,
    boldness: f32,
    /// The nodes that it has taken up.
    pub count: u64,
    record: Record<'a>,
}

impl<'a> Worker<'a> {
    pub fn new(
        instance: &'a Instance<'a>,
        rules: &'a Rules,
        turn: &'a Turn<'a>,
        cutoff: Cost,
        record: Record<'a>,
    ) -> Self {
        Self {
            instance,
            rules,
            turn,
            cutoff,
            record,
            stack: Vec::new(),
            nodes: Vec::new(),
            batch: Batch::default(),
            boldness: rules.ascent.boldness,
            count: 0,
        }
    }

    /// Replaces the topmost nodes by those of their children that may hold a cover below the cutoff.
    pub fn step(&mut self) {
        self.expand();
        self.record.hand_in();
    }

    fn expand(&mut self) {
        self.cutoff = self.cutoff.min(self.turn.ledger.incumbent());

        for _ in 0..2 * LANES {
            let Some(node) = self.stack.pop_if(|_| self.nodes.len() < LANES) else { break };
            self.count += 1;
            self.take_up(node);
        }
        if self.nodes.is_empty() {
            return self.turn.spend(self.instance.system.entries());
        }
        let mut nodes = std::mem::take(&mut self.nodes);
        let needs = self.bound(&nodes);
        let mut lanes = needs.into_iter().enumerate();
        nodes.retain_mut(|node| {
            lanes.next().is_some_and(|(lane, needs)| self.narrow(node, lane, needs))
        });
        nodes.drain(..).rev().for_each(|node| self.branch(node));
        self.nodes = nodes;
    }

    /// Whether its next node has so few sets left to choose that they are enumerated.
    pub fn is_about_to_enumerate(&self) -> bool {
        let most =
            |node: &Node| self.cutoff.checked_sub(node.cost + 1)?.checked_div(self.rules.cheapest);
        self.rules.endgame.is_some()
            && self.stack.last().and_then(most) == Some(endgame::DEPTH as Cost)
    }

    /// By how much a bound may rise before it leaves no cover below the cutoff.
    fn slack(&self, bound: Fine) -> Fine {
        self.instance.fine(self.cutoff) - self.instance.fine(1) - bound
    }

    /// What each node still has to spend. Bounds that fall well below their parents' show that the
    /// strides were too long, and are sought again.
    fn bound(&mut self, nodes: &[Node]) -> [Fine; LANES] {
        loop {
            let ascent = Ascent { boldness: self.boldness, ..self.rules.ascent };
            let needs = batch::bound(&mut self.batch, self.instance, nodes, ascent);
            self.turn.spend(
                2 * ascent.steps * self.batch.sets.entries() + self.instance.system.entries(),
            );
            let has_fallen = |(node, needs): (&Node, Fine)| {
                self.instance.fine(node.cost) + needs
                    < node.bound - self.instance.merge_penalty() / 2
            };
            if self.boldness <= SAFE_BOLDNESS || !nodes.iter().zip(needs).any(has_fallen) {
                self.boldness = (self.boldness + RECOVERY).min(self.rules.ascent.boldness);
                return needs;
            }
            self.boldness = SAFE_BOLDNESS.max(self.boldness - RETREAT);
        }
    }

    /// Settles a node at once if it can, and otherwise puts it in the batch.
    fn take_up(&mut self, node: Node) {
        if node.cost >= self.cutoff {
            return self.record.note(tags::ENUMERATE, node.name, &[]);
        }
        let affordable = (self.cutoff - 1 - node.cost).checked_div(self.rules.cheapest);
        if node.uncovered.is_clear() {
            if node.is_connected(self.instance) {
                self.offer(node);
            } else if affordable != Some(0) {
                self.nodes.push(node);
            } else {
                self.record.note(tags::ENUMERATE, node.name, &[]);
            }
        } else if let Some(tables) = self.rules.endgame.as_ref()
            && let Some(most) = affordable.filter(|&most| most <= endgame::DEPTH as Cost)
        {
            let mut ending = Ending { worker: self, node: &node, needs_bound: false };
            match tables.enumerate(&node, most as usize, &mut ending) {
                Continue(()) => self.record.note(tags::ENUMERATE, node.name, &[]),
                Break(()) if ending.needs_bound => self.nodes.push(node),
                // A node that was not seen through stays open. What it has yielded is met again.
                Break(()) => self.stack.push(node),
            }
        } else {
            self.nodes.push(node);
        }
    }

    /// For a node whose chosen sets are a cover. In a listing, its other covers have some free set more.
    fn offer(&mut self, mut node: Node) {
        if !self.rules.lists {
            self.cutoff = node.cost;
        } else if self.rules.cheapest == 0 {
            for set in Vec::from_iter(node.free.ones().filter(|&set| self.instance.costs[set] == 0))
            {
                let with;
                [node, with] = node.split(self.instance, set as u32);
                self.stack.push(with);
            }
        }
        self.turn.ledger.offer(node.chosen);
    }

    /// Takes in what the batch has found of a node. False if it holds no cover below the cutoff.
    fn narrow(&mut self, node: &mut Node, lane: usize, needs: Fine) -> bool {
        let (instance, batch) = (self.instance, &self.batch);
        node.bound = instance.fine(node.cost) + needs;
        self.record.bound(node, batch, lane);
        let slack = self.slack(node.bound);
        if slack < 0 {
            return false;
        }
        batch.store(lane, node);
        // To go against the sign of a set's profit raises the bound by that profit.
        let mut has_rivals = false;
        for (&set, profit) in batch.sets.names.iter().zip(&batch.profits) {
            match profit.0[lane] {
                profit if profit > slack => {
                    has_rivals |= !node.free[set as usize];
                    node.choose(instance, set);
                }
                profit if -profit > slack => node.rule_out(set),
                _ => {}
            }
        }
        let name = node.name;
        let may_have_cover = !has_rivals
            && node.take_only_sets(instance, |element| {
                self.record.note(tags::FORCE, name, &[element as u64])
            });
        if !may_have_cover {
            self.record.note(tags::DEAD_END, name, &[]);
        }
        may_have_cover
    }

    fn branch(&mut self, node: Node) {
        let instance = self.instance;
        let has_slack =
            self.slack(node.bound) as f64 > LOOKAHEAD_SLACK * instance.merge_penalty() as f64;
        let affords = |sets: Cost| node.cost + sets * self.rules.cheapest < self.cutoff;
        let sets = if node.uncovered.is_clear() {
            let Some(ways) = node.ways_out(instance) else { return self.stack.push(node) };
            let value = |set: &u32| node.values[*set as usize];
            ways.into_iter().max_by(|a, b| value(a).total_cmp(&value(b))).into_iter().collect()
        } else if has_slack && affords(LOOKAHEAD_DEPTH) {
            let candidates = node.most_telling(instance, CANDIDATES);
            self.look_ahead(&node, &candidates).into_iter().map(|(set, _)| set).collect()
        } else if has_slack && self.rules.endgame.is_some() && !affords(endgame::DEPTH as Cost + 2)
        {
            node.most_telling(instance, ENUMERATED_CHILDREN)
        } else {
            node.most_telling(instance, 1)
        };
        if sets.is_empty() {
            return self.record.note(tags::DEAD_END, node.name, &[]);
        }
        let first = self.stack.len();
        let without = sets.into_iter().fold(node, |node, set| {
            let [without, mut with] = node.split(instance, set);
            self.record.branch(&mut with, set);
            self.stack.push(with);
            without
        });
        self.stack.push(without);
        self.stack[first..].reverse();
    }

    /// The candidate whose two branches do raise the bound most, with the bounds without it and with it.
    pub fn look_ahead(&mut self, node: &Node, candidates: &[u32]) -> Option<(u32, [Fine; 2])> {
        let (instance, mut best) = (self.instance, None);
        let (least, most) = (instance.merge_penalty() / 200, self.slack(node.bound));
        for sets in candidates.chunks(LANES / 2) {
            let children =
                Vec::from_iter(sets.iter().flat_map(|&set| node.clone().split(instance, set)));
            let needs = self.bound(&children);
            let bound = |at: usize| instance.fine(children[at].cost) + needs[at];
            let gain = |at: usize| ((bound(at) - node.bound).clamp(0, most) + least) as f64;
            for (at, &set) in sets.iter().enumerate() {
                let score = gain(2 * at).powi(2) * gain(2 * at + 1);
                if best.is_none_or(|(best, _)| score > best) {
                    best = Some((score, (set, [bound(2 * at), bound(2 * at + 1)])));
                }
            }
        }
        best.map(|(_, found)| found)
    }
}

/// Takes in the enumeration of one node.
struct Ending<'w, 'a> {
    worker: &'w mut Worker<'a>,
    node: &'w Node,
    /// A certificate's enumeration has no children, so a node that would have some is branched on.
    needs_bound: bool,
}

impl Listener for Ending<'_, '_> {
    /// A cover lowers the cutoff, so that the node is better taken up anew.
    fn found(&mut self, added: &[u32], free: &[usize]) -> ControlFlow<()> {
        let Worker { instance, rules, cutoff, .. } = *self.worker;
        if self.node.cost + instance.cost_of(added) >= cutoff {
            return Continue(());
        }
        let free = FixedBitSet::with_capacity_and_blocks(self.node.free.len(), free.to_vec());
        let mut child = Node { free, ..self.node.clone() };
        added.iter().for_each(|&set| child.choose(instance, set));
        if child.is_connected(instance) {
            self.worker.offer(child);
            return if rules.lists { Continue(()) } else { Break(()) };
        }
        if child.cost + rules.cheapest < cutoff {
            if self.worker.record.is_on() {
                self.needs_bound = true;
                return Break(());
            }
            self.worker.stack.push(child);
        }
        Continue(())
    }

    fn worked(&mut self, work: usize) -> ControlFlow<()> {
        self.worker.turn.spend(work);
        if self.worker.turn.ledger.must_stop() { Break(()) } else { Continue(()) }
    }
}
