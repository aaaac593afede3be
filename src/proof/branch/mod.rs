//! Branch and bound, with a Lagrangian bound in place of an LP, and reduced-cost fixing.
//!
//! The multipliers come from the primal-dual hybrid gradient method of Chambolle and Pock, as
//! OR-Tools' "Mathematical background for PDLP" describes it. A simplex solver would give slightly
//! better bounds, but this one bounds eight nodes at once with vector instructions. It runs on
//! parts of up to 65,534 sets, and wins on dense and random graphs.
//!
//! Each *search* looks for a cover below its *cutoff*, as in iterative deepening. One that ends
//! without any makes the cutoff a bound, and the next has a higher one. Trees grow so fast with the
//! cutoff that the earlier ones cost little, and the bound rises even where the last is out of reach.
//!
//! A node is bounded with multipliers on its uncovered elements and, where connectivity binds, on the
//! missing merges. The multipliers are rounded, and only sums of integers prune a node or fix a set.
//! Nodes with much slack try several candidates before they branch. In a linked system a node is
//! bounded as set cover, and once all is covered it branches on the sets that are linked to the group
//! with fewest ways out. In an exclusive system, a set that is chosen rules out its rivals.

mod batch;
mod endgame;
mod matrix;
mod node;
mod record;
mod worker;

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize};

use super::shared::lanes::LANES;
use batch::{Ascent, Batch, SAFE_BOLDNESS};
use endgame::Endgame;
use node::Node;
use parking_lot::Mutex;
use record::{Record, Tree};
use worker::{Rules, Worker};

use super::shared::instance::{Cost, Fine, Instance};
use super::shared::local_ledger::LocalLedger;
use super::shared::prover::{End, GaveUp, Ledger, Prover, Turn};

/// The ascent at each node. More steps prune a little more, and take longer.
const STEPS: usize = 60;
const BOLDNESS: f32 = 1.45;

/// The root's ascent comes in rounds of this many steps, so that a turn can end between them.
const ROOT_STEPS: usize = 50;
const ROOT_ROUNDS: usize = 12;

/// Connectivity binds if a multiplier on the merges raises the root's bound by this share.
const BINDING_GAIN: f64 = 0.01;

/// The cutoff rises by a larger stride when a tree was not even this many times the last.
const LEAST_GROWTH: u64 = 3;

/// The first stride is the mean cost of a set, divided by this.
const STRIDES_PER_SET: u64 = 4;

/// A thread hands over half of its nodes only if both halves fill their batches.
const LEAST_SHARED: usize = 3 * LANES;

/// A split for another machine is worth more care than one here.
const SPLIT_CANDIDATES: usize = 24;

#[derive(Default)]
pub(crate) struct Branch {
    lists: bool,
    started: Option<Box<Started>>,
}

impl Branch {
    /// It offers each cover below the incumbent once, and then raises the bound to the incumbent. That must
    /// stay as it is, 1 above the optimum, and a ledger that has said stop must not go on.
    pub fn listing() -> Self {
        Self { lists: true, started: None }
    }
}

/// The open set whose two branches raise the bound most, with the bounds without it and with it.
pub(crate) fn best_split(
    instance: &Instance,
    is_open: &dyn Fn(u32) -> bool,
) -> Option<(u32, [f64; 2])> {
    let system = &*instance.system;
    if system.set_count().max(system.element_count()) > matrix::MOST_LINES {
        return None;
    }
    let ledger = LocalLedger::new(instance, system.completed(Vec::new()), &|| false);
    let (turn, mut branch) = (Turn::new(&ledger, End::Never), Started::new(instance, false));
    (0..ROOT_ROUNDS).for_each(|_| branch.ascend_at_root(instance, &turn));
    let mut candidates = branch.root.most_telling(instance, SPLIT_CANDIDATES);
    candidates.retain(|&mut set| is_open(set));
    let mut worker =
        Worker::new(instance, &branch.rules, &turn, ledger.incumbent() + 1, Record::new(None));
    let (set, bounds) = worker.look_ahead(&branch.root, &candidates)?;
    Some((set, bounds.map(|bound| bound as f64 / instance.fine(1) as f64)))
}

struct Started {
    rules: Rules,
    root: Node,
    root_rounds: usize,
    /// The root as it was before merges had a multiplier, and its bound then.
    plain_root: Option<(Node, Fine)>,
    /// No cover is cheaper.
    proved: Cost,
    cutoff: Cost,
    stride: Cost,
    /// The open nodes of the present search, as the threads left them.
    stacks: Vec<Vec<Node>>,
    /// The nodes of the last search and of the present one.
    counts: [u64; 2],
    /// The present search's, if evidence is wanted.
    tree: Option<Tree>,
}

impl Prover for Branch {
    fn advance(&mut self, instance: &Instance, turn: &Turn) -> Result<(), GaveUp> {
        let system = &*instance.system;
        if system.set_count().max(system.element_count()) > matrix::MOST_LINES {
            return Err(GaveUp::Memory);
        }
        let branch =
            self.started.get_or_insert_with(|| Box::new(Started::new(instance, self.lists)));
        while !turn.is_over() {
            if branch.root_rounds < ROOT_ROUNDS {
                branch.ascend_at_root(instance, turn);
                continue;
            }
            if branch.stacks.is_empty() {
                branch.begin_search(instance, turn);
            }
            branch.search(instance, turn)?;
            if branch.stacks.is_empty() {
                branch.end_search(turn);
            }
        }
        Ok(())
    }

    fn is_parallel(&self) -> bool {
        self.started.as_ref().is_some_and(|started| started.root_rounds == ROOT_ROUNDS)
    }
}

impl Started {
    fn new(instance: &Instance, lists: bool) -> Self {
        let costs = &instance.costs;
        Self {
            rules: Rules {
                ascent: Ascent { counts_merges: false, steps: STEPS, boldness: BOLDNESS },
                endgame: Endgame::new(&instance.system),
                cheapest: costs.iter().copied().min().unwrap_or(0),
                lists,
            },
            root: Node::root(instance),
            root_rounds: 0,
            plain_root: None,
            proved: 0,
            cutoff: 0,
            stride: (costs.iter().sum::<Cost>() / costs.len() as Cost / STRIDES_PER_SET).max(1),
            stacks: Vec::new(),
            counts: [0; 2],
            tree: None,
        }
    }

    /// The first half of the rounds leaves the merges out, to see what they add.
    fn ascend_at_root(&mut self, instance: &Instance, turn: &Turn) {
        let (mut batch, root) = (Batch::default(), std::slice::from_ref(&self.root));
        let ascent = Ascent {
            counts_merges: self.plain_root.is_some(),
            steps: ROOT_STEPS,
            boldness: SAFE_BOLDNESS,
        };
        let [needed, ..] = batch::bound(&mut batch, instance, root, ascent);
        turn.spend(2 * ROOT_STEPS * instance.system.entries());
        batch.store(0, &mut self.root);
        self.root.bound = needed;
        self.proved = self.proved.max(instance.rounded_up(needed));
        turn.ledger.raise_bound_by(instance.rounded_up(needed), &|| {
            Tree::of_root(instance, &self.root, &batch)
        });
        self.root_rounds += 1;
        if self.root_rounds == ROOT_ROUNDS / 2 && instance.system.connects_elements() {
            self.plain_root = Some((self.root.clone(), needed));
        }
        if let Some((plain, bound)) = self.plain_root.take_if(|_| self.root_rounds == ROOT_ROUNDS) {
            match needed as f64 > bound as f64 * (1.0 + BINDING_GAIN) {
                true => self.rules.ascent.counts_merges = true,
                false => self.root = plain,
            }
        }
    }

    fn begin_search(&mut self, instance: &Instance, turn: &Turn) {
        self.tree = turn.ledger.wants_evidence().then(|| Tree::new(instance));
        let [earlier, last] = self.counts;
        if last < LEAST_GROWTH * earlier {
            self.stride *= 2;
        }
        self.cutoff = turn.ledger.incumbent().min(if self.rules.lists {
            Cost::MAX
        } else {
            self.proved + self.stride
        });
        self.stacks = vec![vec![self.root.clone()]];
        self.counts = [last, 0];
    }

    /// Whatever was pruned had no cover below the cutoff or the incumbent of its time. A tree in a
    /// certificate has one cutoff, so a search that a better cover has overtaken is made again.
    fn end_search(&mut self, turn: &Turn) {
        let proved = self.cutoff.min(turn.ledger.incumbent());
        match self.tree.take() {
            None => turn.ledger.raise_bound(proved),
            Some(_) if proved < self.cutoff => return,
            Some(tree) => turn.ledger.raise_bound_by(proved, &|| tree.steps.lock().ended()),
        }
        self.proved = proved;
    }

    /// Works on the open nodes until there are none, or the turn is over.
    fn search(&mut self, instance: &Instance, turn: &Turn) -> Result<(), GaveUp> {
        let team = Team {
            instance,
            turn,
            rules: &self.rules,
            cutoff: self.cutoff,
            tree: self.tree.as_ref(),
            most_nodes: turn.memory / self.root.bytes() / turn.threads / 2,
            stacks: Mutex::new(std::mem::take(&mut self.stacks)),
            idle: AtomicUsize::new(turn.threads - 1),
            count: AtomicU64::new(0),
            is_full: AtomicBool::new(false),
        };
        rayon::in_place_scope(|scope| team.work(scope));
        self.counts[1] += team.count.into_inner();
        self.stacks = team.stacks.into_inner();
        if team.is_full.into_inner() { Err(GaveUp::Memory) } else { Ok(()) }
    }
}

/// The threads of one turn.
struct Team<'a> {
    instance: &'a Instance<'a>,
    turn: &'a Turn<'a>,
    rules: &'a Rules,
    cutoff: Cost,
    tree: Option<&'a Tree>,
    most_nodes: usize,
    /// Open nodes that no thread has. None of these stacks is empty.
    stacks: Mutex<Vec<Vec<Node>>>,
    idle: AtomicUsize,
    count: AtomicU64,
    is_full: AtomicBool,
}

impl Team<'_> {
    fn work<'s>(&'s self, scope: &rayon::Scope<'s>) {
        let mut worker =
            Worker::new(self.instance, self.rules, self.turn, self.cutoff, Record::new(self.tree));
        while !self.turn.is_over() && !self.is_full.load(Relaxed) {
            if worker.stack.is_empty() {
                let Some(stack) = self.stacks.lock().pop() else { break };
                worker.stack = stack;
            }
            if self.turn.threads > 1
                && worker.stack.len() < LEAST_SHARED
                && worker.is_about_to_enumerate()
            {
                self.lend(&mut worker.stack);
            }
            if self.idle.load(Relaxed) > 0 {
                self.share(&mut worker.stack, scope);
            }
            worker.step();
            if worker.stack.len() > self.most_nodes
                || self.tree.is_some_and(|tree| tree.steps.lock().is_full())
            {
                self.is_full.store(true, Relaxed);
            }
        }
        self.stacks.lock().extend(Some(worker.stack).filter(|stack| !stack.is_empty()));
        self.count.fetch_add(worker.count, Relaxed);
        self.idle.fetch_add(1, Relaxed);
    }

    /// An enumeration is long, so the nodes below it wait where any thread can take them.
    /// The oldest is taken first, since its bound yields the next enumerations.
    fn lend(&self, stack: &mut Vec<Node>) {
        let mut lent = Vec::from_iter(stack.drain(..stack.len() - 1));
        let oldest = (!lent.is_empty()).then(|| vec![lent.remove(0)]);
        self.stacks
            .lock()
            .extend([lent].into_iter().chain(oldest).filter(|stack| !stack.is_empty()));
    }

    /// Starts another thread, on a waiting stack or on the older half of this one.
    fn share<'s>(&'s self, stack: &mut Vec<Node>, scope: &rayon::Scope<'s>) {
        let mut stacks = self.stacks.lock();
        if self.idle.load(Relaxed) == 0 || stacks.is_empty() && stack.len() < LEAST_SHARED {
            return;
        }
        if stacks.is_empty() {
            stacks.push(stack.drain(..stack.len() / 2).collect());
        }
        self.idle.fetch_sub(1, Relaxed);
        scope.spawn(|scope| self.work(scope));
    }
}
