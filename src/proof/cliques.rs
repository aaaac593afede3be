//! Branch and bound on the sets that are left out, with a bound from cliques of conflicts.
//!
//! This is the colouring method of the maximum clique solvers, over bitsets, run on the complement
//! of the conflict graph. It suits parts that are mostly a dense vertex cover problem, where a
//! linear bound is near half of the sets and says nothing. It runs where conflicts are that dense.
//!
//! The sets that a cover leaves out have no conflict among them, so they have at most one set of
//! each clique. A partition of the candidates into cliques thus bounds what can still be *saved*.
//! That ignores the other elements and connectivity, which can only lower the saving. They are
//! checked whenever a choice would beat the incumbent, and a choice that fails has no valid
//! extension, because leaving out more never helps.

use parking_lot::Mutex;

use super::shared::conflicts::conflicts;
use super::shared::instance::{Cost, Instance};
use super::shared::prover::{GaveUp, Prover, Turn};
use super::shared::simd::tuned;

/// The bitsets have a fixed length, so that they stay in registers.
const WORDS: usize = 8;
const MOST_SETS: usize = 64 * WORDS;
/// With fewer conflicts for each set, cliques are small and the other provers do better.
const LEAST_MEAN_CONFLICTS: usize = 6;
const NODES_BETWEEN_POLLS: usize = 500;

type Bits = [u64; WORDS];

pub(crate) fn apply_to(instance: &Instance) -> bool {
    let count = instance.costs.len();
    count <= MOST_SETS && conflicts(&instance.system).item_count() >= LEAST_MEAN_CONFLICTS * count
}

#[inline(always)]
fn first(bits: &Bits) -> Option<usize> {
    bits.iter()
        .position(|&word| word != 0)
        .map(|word| 64 * word + bits[word].trailing_zeros() as usize)
}

#[inline(always)]
fn flip(bits: &mut Bits, place: usize) {
    bits[place / 64] ^= 1 << (place % 64);
}

#[inline(always)]
fn both(one: &Bits, other: &Bits) -> Bits {
    std::array::from_fn(|word| one[word] & other[word])
}

/// Sets are known by their *places*, in which those with most conflicts come last.
struct Order {
    sets: Vec<u32>,
    costs: Vec<Cost>,
    total: Cost,
    conflicts: Vec<Bits>,
}

/// A choice of sets to leave out, and the ways to extend it.
struct Frame {
    candidates: Bits,
    saved: Cost,
    /// Where its branches start in [`Stack::branches`].
    first_branch: usize,
}

/// A place, and the most that can be saved with it and the candidates that are not tried before it.
type Branch = (u16, Cost);

#[derive(Default)]
struct Stack {
    frames: Vec<Frame>,
    branches: Vec<Branch>,
    /// The place that led to each frame.
    left_out: Vec<u16>,
}

struct Root {
    candidates: Bits,
    branches: Vec<Branch>,
    /// The searches that no thread has just now.
    paused: Vec<(Cost, Stack)>,
    /// The bound of each branch that has been started and is not finished.
    open: Vec<Cost>,
}

pub(crate) struct Cliques {
    order: Order,
    root: Mutex<Root>,
}

impl Cliques {
    /// The problem has no more than [`MOST_SETS`] sets.
    pub fn new(instance: &Instance) -> Self {
        let (lists, count) = (conflicts(&instance.system), instance.costs.len());
        let mut degree = Vec::from_iter(lists.iter().map(<[u32]>::len));
        let (mut sets, mut place_of) = (Vec::from_iter(0..count as u32), vec![0; count]);
        for last in (0..count).rev() {
            let most = (0..=last)
                .max_by_key(|&at| (degree[sets[at] as usize], lists[sets[at]].len()))
                .unwrap_or(0);
            sets.swap(most, last);
            place_of[sets[last] as usize] = last;
            lists[sets[last]].iter().for_each(|&other| degree[other as usize] -= 1);
        }
        let bits = |places: &mut dyn Iterator<Item = usize>| {
            let mut bits = [0; WORDS];
            places.for_each(|place| flip(&mut bits, place));
            bits
        };
        let order = Order {
            costs: sets.iter().map(|&set| instance.costs[set as usize]).collect(),
            total: instance.costs.iter().sum(),
            conflicts: sets
                .iter()
                .map(|&set| bits(&mut lists[set].iter().map(|&other| place_of[other as usize])))
                .collect(),
            sets,
        };
        // The root branches in the order of the places, which keeps its subproblems small.
        let bound = |place: usize| {
            let mut branches = Vec::new();
            order.partition(&bits(&mut (0..=place)), 0, &mut branches);
            (place as u16, branches.last().map_or(0, |&(_, bound)| bound))
        };
        let root = Root {
            candidates: bits(&mut (0..count)),
            branches: (0..count).map(bound).collect(),
            paused: Vec::new(),
            open: Vec::new(),
        };
        Self { order, root: Mutex::new(root) }
    }

    fn work(&self, instance: &Instance, turn: &Turn) {
        while !turn.is_over()
            && let Some((bound, mut stack)) = self.next_search(instance, turn)
        {
            while !stack.frames.is_empty() && !turn.is_over() {
                tuned!(_ => self.order.search(&mut stack, instance, turn));
                turn.spend(NODES_BETWEEN_POLLS * self.order.sets.len());
            }
            let mut root = self.root.lock();
            match root.open.iter().position(|&open| open == bound) {
                Some(at) if stack.frames.is_empty() => _ = root.open.swap_remove(at),
                _ => root.paused.push((bound, stack)),
            }
            let most = root.open.iter().chain(root.branches.last().map(|(_, bound)| bound)).max();
            turn.ledger
                .raise_bound((self.order.total - most.unwrap_or(&0)).min(turn.ledger.incumbent()));
        }
    }

    fn next_search(&self, instance: &Instance, turn: &Turn) -> Option<(Cost, Stack)> {
        let mut root = self.root.lock();
        root.paused.pop().or_else(|| {
            let (place, bound) = root.branches.pop()?;
            flip(&mut root.candidates, place.into());
            root.open.push(bound);
            let mut stack = Stack::default();
            self.order.descend(&mut stack, root.candidates, 0, place, instance, turn);
            Some((bound, stack))
        })
    }
}

impl Prover for Cliques {
    fn advance(&mut self, instance: &Instance, turn: &Turn) -> Result<(), GaveUp> {
        rayon::in_place_scope(|scope| {
            (1..turn.threads).for_each(|_| scope.spawn(|_| self.work(instance, turn)));
            self.work(instance, turn);
        });
        Ok(())
    }
}

impl Order {
    /// Splits the candidates into cliques. Those of the first cliques, which cannot save more than
    /// `idle`, need no branch. The others are listed with rising bounds.
    #[inline(always)]
    fn partition(&self, candidates: &Bits, idle: Cost, branches: &mut Vec<Branch>) {
        let (mut left, mut bound) = (*candidates, 0);
        while left != [0; WORDS] {
            let (mut fitting, mut most) = (left, 0);
            while let Some(place) = first(&fitting) {
                flip(&mut left, place);
                fitting = both(&fitting, &self.conflicts[place]);
                most = self.costs[place].max(most);
                if bound + most > idle {
                    branches.push((place as u16, bound + most));
                }
            }
            bound += most;
        }
    }

    /// Leaves out one more set, and pushes the frame of that choice unless it is not valid.
    #[inline(always)]
    fn descend(
        &self,
        stack: &mut Stack,
        candidates: Bits,
        saved: Cost,
        place: u16,
        instance: &Instance,
        turn: &Turn,
    ) {
        let saved = saved + self.costs[usize::from(place)];
        let candidates = both(&candidates, &self.conflicts[usize::from(place)].map(|word| !word));
        stack.left_out.push(place);
        if self.total - saved < turn.ledger.incumbent()
            && !self.offer(&stack.left_out, instance, turn)
        {
            stack.left_out.pop();
            return;
        }
        stack.frames.push(Frame { candidates, saved, first_branch: stack.branches.len() });
        let idle = (self.total - saved).saturating_sub(turn.ledger.incumbent());
        self.partition(&candidates, idle, &mut stack.branches);
    }

    /// Whether the other sets are a cover.
    #[cold]
    fn offer(&self, left_out: &[u16], instance: &Instance, turn: &Turn) -> bool {
        let kept = (0..).zip(&self.sets).filter(|(place, _)| !left_out.contains(place));
        let cover = Vec::from_iter(kept.map(|(_, &set)| set));
        instance.system.is_cover(&cover) && {
            turn.ledger.offer(cover);
            true
        }
    }

    #[inline(always)]
    fn search(&self, stack: &mut Stack, instance: &Instance, turn: &Turn) {
        let best = self.total.saturating_sub(turn.ledger.incumbent());
        for _ in 0..NODES_BETWEEN_POLLS {
            let Some(frame) = stack.frames.last_mut() else { return };
            match stack.branches[frame.first_branch..].last() {
                Some(&(place, bound)) if frame.saved + bound > best => {
                    stack.branches.pop();
                    flip(&mut frame.candidates, place.into());
                    let (candidates, saved) = (frame.candidates, frame.saved);
                    self.descend(stack, candidates, saved, place, instance, turn);
                }
                _ => {
                    stack.branches.truncate(frame.first_branch);
                    stack.frames.pop();
                    stack.left_out.pop();
                }
            }
        }
    }
}
