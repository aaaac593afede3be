//! The search tree. Each thread dives from the open node of least bound, with a relaxation of its own.
//!
//! The rows that it adds hold everywhere, and as a rule all threads keep them. Those of a backhaul are so many and so long that
//! each node keeps only the ones that were tight in its parent.
//!
//! It branches by *pseudocosts*, the mean rises that a column's branches have brought. While a column has
//! too few of those it is probed (Achterberg, Koch and Martin, "Branching rules revisited").

use std::collections::BinaryHeap;
use std::sync::Arc;

use parking_lot::Mutex;
use rayon::prelude::*;

use super::dual::{Basis, Ending, retain_from};
use super::relaxation::{Relaxation, WHOLE, excludes, rounded_up};
use super::{STEPS_PER_POLL, cuts, lazy, offer_rounded, symmetry};
use crate::model::{Cost, Row};
use crate::proof::shared::instance::Instance;
use crate::proof::shared::prover::{GaveUp, Turn};

/// A column is probed until each branch has had so many rises.
const RELIABLE: u32 = 2;
/// The steps of a probe, and the probes in a row that found no better column after which a node branches.
const PROBE_STEPS: usize = 25;
const LOOKAHEAD: usize = 6;

/// A column's score is the product of its two rises, each taken as at least this share of the gap.
const LEAST_RISE: f64 = 1e-3;
/// A dive goes up from this value on.
const UP_FIRST: f64 = 0.3;

/// The search starts again from the root once a better incumbent settles this share of its columns.
const RESTART_SHARE: f64 = 0.3;

/// Symmetry is sought until so many nodes in a row of a path had none.
const MOST_ASYMMETRIC: u32 = 2;

/// A node that has its own rows branches once so many rounds of them have closed less than this share of its gap.
const STALLED_ROUNDS: usize = 2;
const LEAST_CLOSED: f64 = 0.1;

/// A node that has taken so many steps for each row is branched on as it is.
const MOST_STEPS_PER_ROW: usize = 50;

/// Some fixed columns, after those of the parent.
struct Path {
    parent: Option<Arc<Path>>,
    fixed: Vec<(u32, bool)>,
}

/// A long path would overflow the stack if it were dropped by recursion.
impl Drop for Path {
    fn drop(&mut self) {
        let mut next = self.parent.take();
        while let Some(mut path) = next.and_then(Arc::into_inner) {
            next = path.parent.take();
        }
    }
}

struct Node {
    bound: f64,
    path: Option<Arc<Path>>,
    /// Its own branch, and how far that is from the column's value in the parent.
    branch: Option<(u32, bool, f64)>,
    /// The parent's. A node that a thread has in hand needs none.
    basis: Basis,
    /// If nodes have their own rows, those that go with that basis.
    rows: Vec<Arc<Row>>,
    /// Its bound before each round of such rows.
    rounds: Vec<f64>,
    steps: usize,
    /// The nodes in a row above it that showed no symmetry.
    asymmetric: u32,
}

impl Node {
    /// Whether so many last rounds have closed this share of its gap, once there have been so many.
    fn has_gained(&self, rounds: usize, share: f64, incumbent: Cost) -> Option<bool> {
        let earlier = self.rounds.iter().rev().nth(rounds - 1)?;
        Some(self.bound - earlier > share * (incumbent as f64 - 1.0 - earlier))
    }

    fn bytes(&self) -> usize {
        // Most rows are shared with other nodes.
        let rows = self.rows.iter().map(|row| 8 + 2 * row.terms.len()).sum::<usize>();
        400 + 4 * (self.basis.columns.len() + self.basis.tight.len()) + rows
    }
}

impl Ord for Node {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        other.bound.total_cmp(&self.bound)
    }
}

impl PartialOrd for Node {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Node {}

#[derive(Clone, Copy, Default)]
struct Mean {
    sum: f64,
    count: u32,
}

/// What the threads share.
#[derive(Default)]
struct Shared {
    open: BinaryHeap<Node>,
    bytes: usize,
    /// For each thread, the bound of the node that it has in hand.
    in_hand: Vec<Option<f64>>,
    /// Those that were added in the tree. Each thread takes them in this order, so that bases fit.
    rows: Vec<Row>,
    /// The rise for each unit of a column's way down and up, and last that of all columns.
    pseudocosts: Vec<[Mean; 2]>,
    /// The threads that run just now.
    at_work: usize,
}

impl Shared {
    fn note_rise(&mut self, column: usize, is_up: bool, rise: f64) {
        for at in [column, self.pseudocosts.len() - 1] {
            let mean = &mut self.pseudocosts[at][usize::from(is_up)];
            (mean.sum, mean.count) = (mean.sum + rise, mean.count + 1);
        }
    }

    fn bound(&self) -> f64 {
        let bounds = self.in_hand.iter().flatten().chain(self.open.peek().map(|node| &node.bound));
        bounds.copied().fold(f64::INFINITY, f64::min)
    }
}

pub(crate) struct Tree {
    root: Relaxation,
    own_rows: Option<Vec<Arc<Row>>>,
    /// The root's, and the incumbent with which its columns were last looked at.
    root_bound: f64,
    incumbent: Cost,
    workers: Vec<Worker>,
    shared: Mutex<Shared>,
}

struct Worker {
    number: usize,
    relaxation: Relaxation,
    /// How many of the shared rows it has.
    rows: usize,
    /// If nodes have their own rows, all that it has beyond the programme's.
    own_rows: Option<Vec<Arc<Row>>>,
    node: Option<Node>,
}

impl Tree {
    pub(super) fn new(mut root: Relaxation, has_own_rows: bool) -> Self {
        let ending = root.simplex.solve(f64::INFINITY, STEPS_PER_POLL);
        let (root_bound, basis) = (root.bound(ending), root.simplex.basis());
        let fixed = (0..root.costs.len()).filter(|&column| !root.is_free(column));
        let fixed =
            fixed.map(|column| (column as u32, root.simplex.bounds(column)[0] > 0.5)).collect();
        let own_rows = has_own_rows
            .then(|| root.rows[root.own_rows..].iter().cloned().map(Arc::new).collect());
        let node = Node {
            bound: root_bound,
            path: Some(Arc::new(Path { parent: None, fixed })),
            branch: None,
            basis,
            rows: own_rows.clone().unwrap_or_default(),
            rounds: Vec::new(),
            steps: 0,
            asymmetric: 0,
        };
        let pseudocosts = vec![Default::default(); root.costs.len() + 1];
        let shared =
            Shared { bytes: node.bytes(), open: [node].into(), pseudocosts, ..Shared::default() };
        Self {
            root,
            own_rows,
            root_bound,
            incumbent: Cost::MAX,
            workers: Vec::new(),
            shared: shared.into(),
        }
    }

    /// Gives the root back if it is better to start again.
    pub(super) fn advance(
        &mut self,
        instance: &Instance,
        turn: &Turn,
    ) -> Result<Option<Relaxation>, GaveUp> {
        let shared = self.shared.get_mut();
        self.incumbent = turn.ledger.incumbent();
        if self.root.fixable(self.root_bound, self.incumbent).len() as f64
            > RESTART_SHARE * self.root.costs.len() as f64
        {
            let mut root = self.root.clone();
            root.fixable(self.root_bound, self.incumbent)
                .into_iter()
                .for_each(|(column, is_one)| root.simplex.fix(column as usize, f64::from(is_one)));
            root.shrink();
            if root.costs.len() < self.root.costs.len() {
                return Ok(Some(root));
            }
        }
        while self.workers.len() < turn.threads {
            self.workers.push(Worker {
                number: self.workers.len(),
                relaxation: self.root.clone(),
                rows: 0,
                own_rows: self.own_rows.clone(),
                node: None,
            });
            shared.in_hand.push(None);
        }
        self.workers[turn.threads..].iter_mut().for_each(|worker| worker.hand_back(shared));
        let (shared, incumbent) = (&self.shared, self.incumbent);
        let work = |worker: &mut Worker| {
            shared.lock().at_work += 1;
            while !turn.is_over()
                && turn.ledger.incumbent() == incumbent
                && worker.work(instance, shared, turn)
            {}
            shared.lock().at_work -= 1;
        };
        self.workers[..turn.threads].par_iter_mut().with_max_len(1).for_each(work);
        let shared = self.shared.get_mut();
        turn.ledger.raise_bound(rounded_up(shared.bound()).min(turn.ledger.incumbent()));
        if shared.bytes > turn.memory { Err(GaveUp::Memory) } else { Ok(None) }
    }
}

impl Worker {
    fn hand_back(&mut self, shared: &mut Shared) {
        if let Some(node) = self.node.take() {
            let node = Node {
                basis: self.relaxation.simplex.basis(),
                rows: self.own_rows.clone().unwrap_or_default(),
                ..node
            };
            (shared.bytes, shared.in_hand[self.number]) = (shared.bytes + node.bytes(), None);
            shared.open.push(node);
        }
    }

    fn take_rows(&mut self, shared: &Shared) {
        shared.rows[self.rows..].iter().for_each(|row| self.relaxation.add(row.clone()));
        self.rows = shared.rows.len();
    }

    fn add_own_rows(&mut self, rows: impl Iterator<Item = Arc<Row>>) {
        if let Some(own) = &mut self.own_rows {
            own.extend(rows.inspect(|row| self.relaxation.add(Row::clone(row))));
        }
    }

    fn drop_slack_rows(&mut self) {
        if let Some(own) = &mut self.own_rows {
            let Relaxation { own_rows, rows, simplex, .. } = &self.relaxation;
            let is_tight = Vec::from_iter((*own_rows..rows.len()).map(|row| simplex.is_tight(row)));
            self.relaxation.retain_added(&is_tight);
            retain_from(own, 0, &is_tight);
        }
    }

    /// Some steps on one node. False if it can do no more.
    fn work(&mut self, instance: &Instance, shared: &Mutex<Shared>, turn: &Turn) -> bool {
        turn.spend(instance.system.entries());
        if let Some(node) = self.node.take() {
            self.node = self.examine(node, instance, shared, turn);
            shared.lock().in_hand[self.number] = self.node.as_ref().map(|node| node.bound);
            return true;
        }
        let mut shared = shared.lock();
        let (incumbent, bound) = (turn.ledger.incumbent(), shared.bound());
        turn.ledger.raise_bound(rounded_up(bound).min(incumbent));
        if shared.bytes > turn.memory {
            return false;
        }
        let Some(mut node) = shared.open.pop() else {
            // A thread that has a node may not have been started, and may be waiting for this one.
            let is_any_at_work = shared.at_work == turn.threads && bound.is_finite();
            drop(shared);
            std::thread::yield_now();
            return is_any_at_work;
        };
        shared.bytes -= node.bytes();
        if excludes(node.bound, incumbent) {
            return true;
        }
        shared.in_hand[self.number] = Some(node.bound);
        self.take_rows(&shared);
        drop(shared);
        if let Some(own) = &mut self.own_rows {
            own.clear();
            self.relaxation.retain_added(&[]);
            self.add_own_rows(node.rows.drain(..));
        }
        let simplex = &mut self.relaxation.simplex;
        simplex.free_all();
        simplex.set_basis(&node.basis);
        let path = std::iter::successors(node.path.as_deref(), |path| path.parent.as_deref());
        let fixed = path
            .flat_map(|path| path.fixed.iter().copied())
            .chain(node.branch.map(|(column, is_one, _)| (column, is_one)));
        fixed.for_each(|(column, is_one)| simplex.fix(column as usize, f64::from(is_one)));
        self.node = Some(node);
        true
    }

    /// Gives the node to go on with, which is this one or a child.
    fn examine(
        &mut self,
        mut node: Node,
        instance: &Instance,
        shared: &Mutex<Shared>,
        turn: &Turn,
    ) -> Option<Node> {
        let (relaxation, incumbent) = (&mut self.relaxation, turn.ledger.incumbent());
        let mut ending = relaxation.simplex.solve(relaxation.cutoff(incumbent), STEPS_PER_POLL);
        if ending == Ending::CutOff && !excludes(relaxation.bound(ending), incumbent) {
            ending = relaxation.simplex.solve(f64::INFINITY, STEPS_PER_POLL);
        }
        node.steps += STEPS_PER_POLL;
        if ending == Ending::Unfinished && node.steps < MOST_STEPS_PER_ROW * relaxation.rows.len() {
            return Some(node);
        }
        let (bound, mut fixed) = (relaxation.bound(ending), Vec::new());
        if let Some((column, is_one, distance)) = node.branch.take() {
            let rise = (bound.min(incumbent as f64) - node.bound).max(0.0);
            if rise.is_finite() && distance > WHOLE {
                shared.lock().note_rise(column as usize, is_one, rise / distance);
            }
            fixed.push((column, is_one));
        }
        node.bound = node.bound.max(bound);
        if excludes(node.bound, incumbent) {
            return None;
        }
        let values = relaxation.values();
        let settled = relaxation.fixable(bound, incumbent);
        let has_moved = settled
            .iter()
            .any(|&(column, is_one)| (values[column as usize] - f64::from(is_one)).abs() > WHOLE);
        settled.iter().for_each(|&(column, is_one)| {
            relaxation.simplex.fix(column as usize, f64::from(is_one))
        });
        fixed.extend(settled);
        node.path = Some(Arc::new(Path { parent: node.path.take(), fixed }));
        let sets =
            0..relaxation.names.partition_point(|&name| (name as usize) < instance.costs.len());
        let free = Vec::from_iter(sets.filter(|&column| relaxation.is_free(column)));
        if free.is_empty() {
            let values = Vec::from_iter(
                (0..values.len()).map(|column| relaxation.simplex.bounds(column)[0]),
            );
            offer_rounded(instance, relaxation, &values, turn);
            return None;
        }
        if has_moved {
            return Some(node);
        }
        let is_fractional = |&column: &usize| (WHOLE..1.0 - WHOLE).contains(&values[column]);
        let has_stalled = node.has_gained(STALLED_ROUNDS, LEAST_CLOSED, incumbent) == Some(false)
            && free.iter().any(is_fractional);
        let rows = if ending == Ending::Optimal && !has_stalled {
            lazy::broken_rows(&instance.system, relaxation, &values, &|| turn.ledger.must_stop())
        } else {
            Vec::new()
        };
        let rows = Vec::from_iter(rows.iter().map(|row| relaxation.restricted(row)));
        if self.own_rows.is_some() {
            let rows = cuts::selected(rows, &values, lazy::BACKHAUL_ROOM);
            // Rounds that drop rows only after a gain cannot go in a circle.
            if rows.is_empty() || node.has_gained(1, LEAST_RISE, incumbent) == Some(true) {
                self.drop_slack_rows();
            }
            if !rows.is_empty() {
                self.add_own_rows(rows.into_iter().map(Arc::new));
                node.rounds.push(node.bound);
                return Some(Node { steps: 0, ..node });
            }
            self.relaxation.simplex.solve(f64::INFINITY, STEPS_PER_POLL);
        } else if !rows.is_empty() {
            let mut shared = shared.lock();
            shared.bytes += rows.iter().map(|row| 100 * row.terms.len()).sum::<usize>();
            shared.rows.extend(rows);
            self.take_rows(&shared);
            return Some(Node { steps: 0, ..node });
        }
        let relaxation = &mut self.relaxation;
        let fractional = Vec::from_iter(free.iter().copied().filter(is_fractional));
        if fractional.is_empty() {
            offer_rounded(instance, relaxation, &values, turn);
            if excludes(node.bound, turn.ledger.incumbent()) {
                return None;
            }
        }
        let gap = incumbent as f64 - 1.0 - bound;
        // A symmetry of the rows need not be one of those that are added lazily.
        let seeks_orbit = node.asymmetric < MOST_ASYMMETRIC && !lazy::are_needed(&instance.system);
        let orbit = seeks_orbit.then(|| symmetry::orbit(relaxation, &fractional)).flatten();
        let asymmetric = if orbit.is_some() { 0 } else { node.asymmetric + 1 };
        // Whole values that prove nothing are within the margin of error, so any column will do.
        let (column, is_up) = orbit
            .as_ref()
            .map(|orbit| (orbit[0], true))
            .or_else(|| self.branching(&fractional, &values, gap, shared, turn))
            .unwrap_or_else(|| {
                let column = free
                    .iter()
                    .copied()
                    .max_by(|&a, &b| values[a].total_cmp(&values[b]))
                    .unwrap_or(free[0]);
                (column, values[column] > 0.5)
            });
        let child = |is_up: bool, basis: Basis| {
            let branch = Some((column as u32, is_up, (values[column] - f64::from(is_up)).abs()));
            let (rows, rounds) = Default::default();
            Node {
                bound: node.bound,
                path: node.path.clone(),
                branch,
                basis,
                rows,
                rounds,
                steps: 0,
                asymmetric,
            }
        };
        let mut other = child(!is_up, self.relaxation.simplex.basis());
        other.rows = self.own_rows.clone().unwrap_or_default();
        if let Some(orbit) = orbit {
            let fixed = orbit.into_iter().map(|column| (column as u32, false)).collect();
            (other.path, other.branch) = (Some(Arc::new(Path { parent: other.path, fixed })), None);
        }
        let mut shared = shared.lock();
        shared.bytes += other.bytes();
        shared.open.push(other);
        self.relaxation.simplex.fix(column, f64::from(is_up));
        Some(child(is_up, Basis::default()))
    }

    /// The column to branch on, and whether to go up first.
    fn branching(
        &mut self,
        fractional: &[usize],
        values: &[f64],
        gap: f64,
        shared: &Mutex<Shared>,
        turn: &Turn,
    ) -> Option<(usize, bool)> {
        let floor = LEAST_RISE * gap.max(1e-3);
        let score = |rises: [f64; 2]| {
            rises.map(|rise| rise.min(1.5 * gap).max(floor)).iter().product::<f64>()
        };
        let mut candidates = {
            let pseudocosts = &shared.lock().pseudocosts;
            let estimate = |&column: &usize| {
                let rises = [0, 1].map(|way| {
                    let mean = [column, pseudocosts.len() - 1]
                        .map(|at| pseudocosts[at][way])
                        .into_iter()
                        .find(|mean| mean.count > 0);
                    mean.map_or(gap, |mean| mean.sum / f64::from(mean.count))
                        * (way as f64 - values[column]).abs()
                });
                (
                    score(rises),
                    column,
                    pseudocosts[column].iter().all(|mean| mean.count >= RELIABLE),
                )
            };
            Vec::from_iter(fractional.iter().map(estimate))
        };
        candidates.sort_by(|a, b| b.0.total_cmp(&a.0));
        let (relaxation, mut best, mut fruitless) = (&mut self.relaxation, None, 0);
        let (cutoff, mut is_prepared) = (relaxation.cutoff(turn.ledger.incumbent()), false);
        for (mut own, column, is_reliable) in candidates {
            let mut is_up = values[column] > UP_FIRST;
            if !is_reliable {
                if !std::mem::replace(&mut is_prepared, true) {
                    relaxation.simplex.prepare_to_probe();
                }
                let rises = [0.0, 1.0]
                    .map(|value| relaxation.simplex.probe(column, value, cutoff, PROBE_STEPS));
                let rises = rises.map(|rise| relaxation.in_cost(rise).min(gap + 1.0).max(0.0));
                let mut shared = shared.lock();
                (0..2).for_each(|way| {
                    shared.note_rise(
                        column,
                        way == 1,
                        rises[way] / (way as f64 - values[column]).abs(),
                    )
                });
                own = score(rises);
                if rises.iter().any(|&rise| rise > gap) {
                    // That branch is soon done with, and the dive goes on in the other.
                    is_up = rises[0] > rises[1];
                    return Some((column, is_up));
                }
            }
            fruitless += 1;
            if best.is_none_or(|(highest, _)| own > highest) {
                (best, fruitless) = (Some((own, (column, is_up))), 0);
            }
            if fruitless == LOOKAHEAD || turn.ledger.must_stop() {
                break;
            }
        }
        best.map(|(_, branch)| branch)
    }
}
