//! Grows a connected cover from one set, greedily, as in the first algorithm of Guha and Khuller.
//!
//! It serves a whole model and a part alike. Each step adds a set that is linked to an
//! earlier one: a favoured set if there is any, or else the one that covers most for its cost, or
//! else the nearest. Branches that have come to nothing are cut off at the end.

use std::collections::{BTreeMap, BinaryHeap};

use fixedbitset::FixedBitSet;

use crate::support::lists::Lists;

/// Sets that hold elements and are linked to other sets.
pub(super) trait Network {
    fn links(&self) -> &Lists;
    fn elements(&self, set: u32) -> impl Iterator<Item = u32> + Clone;
    fn cost(&self, set: u32) -> u64;
}

const FAVOURED: u32 = u32::MAX;
const NONE: u32 = u32::MAX;

pub(super) struct Growth<'a, N> {
    network: &'a N,
    is_favoured: FixedBitSet,
    is_covered: FixedBitSet,
    /// The sets that any growth has come to.
    is_reached: FixedBitSet,
    /// For each element, how many of the grown sets hold it.
    holders: Vec<u32>,
}

/// The sets that are linked to a grown one, each with the place of that parent.
#[derive(Default)]
struct Waiting {
    /// By rank. There are few ranks, and taking the last of equals keeps the work in the cache.
    useful: BTreeMap<u32, Vec<(u32, u32)>>,
    /// Those that cover nothing. Few graphs need any, so they are put in order only then.
    idle: Vec<(u32, u32)>,
    nearest: BinaryHeap<(u32, u32, u32)>,
}

impl Waiting {
    fn push(&mut self, rank: u32, set: u32, parent: u32) {
        if rank == 0 {
            self.idle.push((set, parent))
        } else {
            self.useful.entry(rank).or_default().push((set, parent))
        }
    }

    /// The rank that it was listed with, the set and its parent.
    fn pop(&mut self, distance: impl Fn(u32, u32) -> f32) -> Option<(u32, u32, u32)> {
        if let Some(mut highest) = self.useful.last_entry() {
            let (rank, (set, parent)) = (*highest.key(), highest.get_mut().pop()?);
            if highest.get().is_empty() {
                highest.remove();
            }
            return Some((rank, set, parent));
        }
        self.nearest.extend(
            self.idle
                .drain(..)
                .map(|(set, parent)| (!distance(set, parent).to_bits(), set, parent)),
        );
        self.nearest.pop().map(|(_, set, parent)| (0, set, parent))
    }
}

impl<'a, N: Network> Growth<'a, N> {
    pub fn new(network: &'a N, element_count: usize, favoured: impl Iterator<Item = u32>) -> Self {
        let mut is_favoured = FixedBitSet::with_capacity(network.links().len());
        let is_reached = is_favoured.clone();
        is_favoured.extend(favoured.map(|set| set as usize));
        Self {
            network,
            is_favoured,
            is_covered: FixedBitSet::with_capacity(element_count),
            is_reached,
            holders: vec![0; element_count],
        }
    }

    /// A cover of `needed` elements, from the first of the starts that leads to one. If none does,
    /// it gives what has grown from the start that covered most.
    pub fn cover(
        &mut self,
        starts: impl Iterator<Item = u32>,
        needed: usize,
    ) -> Result<Vec<u32>, Vec<u32>> {
        let mut furthest = (usize::MAX, Vec::new());
        for start in starts {
            if self.is_reached.put(start as usize) {
                continue;
            }
            let (tree, missing) = self.grow(start, needed);
            if missing == 0 {
                return Ok(self.pruned(&tree));
            }
            let sets = Vec::from_iter(tree.into_iter().map(|(set, _)| set));
            sets.iter()
                .flat_map(|&set| self.network.elements(set))
                .for_each(|element| self.is_covered.remove(element as usize));
            furthest = furthest.min((missing, sets));
        }
        Err(furthest.1)
    }

    fn rank(&self, set: u32) -> u32 {
        if self.is_favoured[set as usize] {
            return FAVOURED;
        }
        let gain = self
            .network
            .elements(set)
            .filter(|&element| !self.is_covered[element as usize])
            .count();
        // A positive float orders as its bits do. Without the last of those, close ranks are equal.
        (gain as f32 / (self.network.cost(set) as f32).max(0.01)).to_bits() >> 16
    }

    /// Each set that it adds with the place of its parent, and how many elements are still missing.
    fn grow(&mut self, start: u32, mut missing: usize) -> (Vec<(u32, u32)>, usize) {
        let (mut tree, mut distances) = (Vec::new(), Vec::<f32>::new());
        let mut waiting = Waiting::default();
        waiting.push(0, start, NONE);
        while missing > 0 {
            // The cost of the way from the last set that covered anything.
            let distance = |set: u32, parent: u32| {
                self.network.cost(set) as f32 + distances.get(parent as usize).unwrap_or(&0.0)
            };
            let Some((listed, set, parent)) = waiting.pop(distance) else { break };
            // Ranks only fall, so one that is out of date is put back when it comes to the top.
            let rank = self.rank(set);
            if rank < listed {
                waiting.push(rank, set, parent);
                continue;
            }
            let own = if rank == 0 { distance(set, parent) } else { 0.0 };
            missing -= self
                .network
                .elements(set)
                .filter(|&element| !self.is_covered.put(element as usize))
                .count();
            let links = &self.network.links()[set];
            self.network.links().warm(links);
            for &next in links {
                if !self.is_reached.put(next as usize) {
                    waiting.push(self.rank(next), next, tree.len() as u32);
                }
            }
            tree.push((set, parent));
            distances.push(own);
        }
        (tree, missing)
    }

    fn pruned(&mut self, tree: &[(u32, u32)]) -> Vec<u32> {
        let (network, holders) = (self.network, &mut self.holders);
        tree.iter()
            .flat_map(|&(set, _)| network.elements(set))
            .for_each(|element| holders[element as usize] += 1);
        let (mut has_child, mut kept) = (vec![false; tree.len()], Vec::new());
        for (at, &(set, parent)) in tree.iter().enumerate().rev() {
            if has_child[at] || network.elements(set).any(|element| holders[element as usize] == 1)
            {
                kept.push(set);
                has_child
                    .get_mut(parent as usize)
                    .into_iter()
                    .for_each(|has_child| *has_child = true);
            } else {
                network.elements(set).for_each(|element| holders[element as usize] -= 1);
            }
        }
        kept
    }
}
