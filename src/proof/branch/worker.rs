//! One thread's depth-first search.

use std::ops::ControlFlow::{self, Break, Continue};

use fixedbitset::FixedBitSet;

use super::batch::{self, Ascent, Batch, SAFE_BOLDNESS};
use super::endgame::{self, Endgame, Listener};
use super::lanes::LANES;
use super::node::Node;
use crate::proof::problem::{Cost, Fine, Problem};
use crate::proof::prover::Turn;

/// By how much the boldness falls after a batch that diverged, and rises after any other.
const RETREAT: f32 = 0.1;
const RECOVERY: f32 = 0.001;

/// What all threads of one search know.
pub(super) struct Rules {
    pub ascent: Ascent,
    pub endgame: Option<Endgame>,
    pub cheapest: Cost,
}

pub(super) struct Worker<'a> {
    problem: &'a Problem<'a>,
    rules: &'a Rules,
    turn: &'a Turn<'a>,
    /// Covers that cost this much or more are not sought.
    aim: Cost,
    pub stack: Vec<Node>,
    nodes: Vec<Node>,
    batch: Batch,
    boldness: f32,
    /// The nodes that it has taken up.
    pub count: u64,
}

impl<'a> Worker<'a> {
    pub fn new(
        problem: &'a Problem<'a>,
        rules: &'a Rules,
        turn: &'a Turn<'a>,
        aim: Cost,
        stack: Vec<Node>,
    ) -> Self {
        Self {
            problem,
            rules,
            turn,
            aim,
            stack,
            nodes: Vec::new(),
            batch: Batch::default(),
            boldness: rules.ascent.boldness,
            count: 0,
        }
    }

    /// Replaces the topmost nodes by those of their children that may hold a cover below the aim.
    pub fn step(&mut self) {
        self.aim = self.aim.min(self.turn.ledger.incumbent());
        for _ in 0..2 * LANES {
            let Some(node) = self.stack.pop_if(|_| self.nodes.len() < LANES) else { break };
            self.count += 1;
            self.take_up(node);
        }
        if self.nodes.is_empty() {
            return self.turn.spend(self.problem.system.entries());
        }
        let mut nodes = std::mem::take(&mut self.nodes);
        let needs = self.bound(&nodes);
        for (lane, mut node) in nodes.drain(..).enumerate().rev() {
            let allowed = self.problem.fine(self.aim) - self.problem.fine(node.cost + 1);
            if needs[lane] <= allowed {
                node.bound = self.problem.fine(node.cost) + needs[lane];
                self.branch(node, lane, allowed - needs[lane]);
            }
        }
        self.nodes = nodes;
    }

    /// What each node still has to spend. Bounds that fall well below their parents' show that the
    /// strides were too long, and are sought again.
    fn bound(&mut self, nodes: &[Node]) -> [Fine; LANES] {
        loop {
            let ascent = Ascent { boldness: self.boldness, ..self.rules.ascent };
            let needs = batch::bound(&mut self.batch, self.problem, nodes, ascent);
            self.turn.spend(
                2 * ascent.steps * self.batch.sets.entries() + self.problem.system.entries(),
            );
            let has_fallen = |(node, needs): (&Node, Fine)| {
                self.problem.fine(node.cost) + needs < node.bound - self.problem.join_price() / 2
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
        if node.cost >= self.aim {
            return;
        }
        let affordable = (self.aim - 1 - node.cost).checked_div(self.rules.cheapest);
        if node.uncovered.is_clear() {
            if node.pieces(self.problem).count() == 1 {
                self.aim = node.cost;
                self.turn.ledger.offer(node.chosen);
            } else if affordable != Some(0) {
                self.nodes.push(node);
            }
        } else if let Some(tables) = self.rules.endgame.as_ref()
            && let Some(most) = affordable.filter(|&most| most <= endgame::DEPTH as Cost)
        {
            // A node that was not seen through stays open. What it has yielded is met again.
            if tables
                .enumerate(&node, most as usize, &mut Ending { worker: self, node: &node })
                .is_break()
            {
                self.stack.push(node);
            }
        } else {
            self.nodes.push(node);
        }
    }

    /// `slack` is by how much the node's bound may rise before it holds no cover below the aim.
    fn branch(&mut self, mut node: Node, lane: usize, slack: Fine) {
        let (problem, batch) = (self.problem, &self.batch);
        batch.store(lane, &mut node);
        // To go against the sign of a set's profit raises the bound by that profit.
        let before = node.chosen.len();
        for (&set, profit) in batch.sets.names.iter().zip(&batch.profits) {
            if profit.0[lane].abs() > slack {
                match profit.0[lane] > 0 {
                    true => node.choose(problem, set),
                    false => node.rule_out(set),
                }
            }
        }
        if !node.take_only_sets(problem) {
            return;
        }
        let set = match node.uncovered.is_clear() {
            true if node.chosen.len() > before => return self.stack.push(node),
            true => node.ways_out(problem).and_then(|ways| {
                ways.into_iter()
                    .max_by(|&a, &b| node.values[a as usize].total_cmp(&node.values[b as usize]))
            }),
            false => self.most_telling(&node, lane),
        };
        if let Some(set) = set {
            let mut with = node.clone();
            with.choose(problem, set);
            node.rule_out(set);
            self.stack.extend([node, with]);
        }
    }

    /// The free set whose two branches should both raise the bound most, among those that hold an
    /// uncovered element.
    fn most_telling(&self, node: &Node, lane: usize) -> Option<u32> {
        let (mut best, mut best_score) = (None, 0.0);
        let batch = &self.batch;
        // The longest lines come first, so that most others need not be counted.
        for line in (0..batch.sets.len()).rev() {
            let (set, value) = (batch.sets.names[line], batch.set_lanes[line].value.0[lane]);
            // Ruling a set out gains little unless its value is high, so that branch counts twice.
            let doubt = value * value * (1.05 - value) + 1e-6;
            if doubt * f32::from(batch.sets.lengths[line]) <= best_score
                || !node.free.contains(set as usize)
            {
                continue;
            }
            let elements = self.problem.system.elements[set].iter();
            let held = elements.filter(|&&element| node.uncovered.contains(element as usize));
            let score = doubt * held.count() as f32;
            if score > best_score {
                (best, best_score) = (Some(set), score);
            }
        }
        best
    }
}

/// Takes in the enumeration of one node.
struct Ending<'w, 'a> {
    worker: &'w mut Worker<'a>,
    node: &'w Node,
}

impl Listener for Ending<'_, '_> {
    /// A cover lowers the aim, so that the node is better taken up anew.
    fn found(&mut self, added: &[u32], free: &[usize]) -> ControlFlow<()> {
        let Worker { problem, rules, aim, .. } = *self.worker;
        if self.node.cost + problem.cost_of(added) >= aim {
            return Continue(());
        }
        let free = FixedBitSet::with_capacity_and_blocks(self.node.free.len(), free.to_vec());
        let mut child = Node { free, ..self.node.clone() };
        added.iter().for_each(|&set| child.choose(problem, set));
        if child.pieces(problem).count() == 1 {
            self.worker.aim = child.cost;
            self.worker.turn.ledger.offer(child.chosen);
            return Break(());
        }
        if child.cost + rules.cheapest < aim {
            self.worker.stack.push(child);
        }
        Continue(())
    }

    fn worked(&mut self, work: usize) -> ControlFlow<()> {
        self.worker.turn.spend(work);
        if self.worker.turn.ledger.must_stop() { Break(()) } else { Continue(()) }
    }
}
