//! FPLS's quantities, each kept up to date by the flips.

use rand::Rng as _;

use super::{FplsOptions, locked_vertices};
use crate::kernel::SetSystem;
use crate::search::Rng;
use crate::search::bag::Bag;
use crate::search::cover::{Cover, Watcher};
use crate::search::heap::{self, Heap};

pub(super) struct State<'a> {
    pub options: &'a FplsOptions,
    /// W.
    pub cover: Cover<'a>,
    pub domination: Domination<'a>,
    pub locked: Vec<bool>,
    /// The members that are neither locked nor tabu, by largest Dscore and by smallest Nscore.
    pub by_dscore: Heap,
    pub by_nscore: Heap,
    /// What the last iteration added.
    pub tabu: Vec<u32>,
    pub add_frequency: Vec<u32>,
    /// age(v) = `additions` - `born[v]`.
    additions: u32,
    born: Vec<u32>,
    /// ConfChange as stamps, which need no two-hop table: the last flip in each N[v], and the last
    /// removal of each v. A vertex is in N2(v) just when its N[] meets N[v].
    flip_near: Vec<u64>,
    removed_at: Vec<u64>,
    /// Every weak component has one of these nodes, unless W is connected.
    pub seeds: Vec<u32>,
    /// Scratch for the rules, all zero between calls.
    pub tally: Vec<u32>,
    pub rng: Rng,
}

pub(super) struct Domination<'a> {
    system: &'a SetSystem,
    pub undominated: Bag,
    /// The undominated vertices in each N[v].
    pub gain: Vec<u32>,
    changed_members: Vec<u32>,
}

impl Watcher for Domination<'_> {
    #[inline]
    fn covered(&mut self, vertex: u32, _: &mut u32) {
        self.undominated.remove(vertex);
        self.system.sets[vertex].iter().for_each(|&near| self.gain[near as usize] -= 1);
    }

    #[inline]
    fn uncovered(&mut self, vertex: u32, _: u32) {
        self.undominated.insert(vertex);
        self.system.sets[vertex].iter().for_each(|&near| self.gain[near as usize] += 1);
    }

    #[inline]
    fn loss_changed(&mut self, member: u32) {
        if self.changed_members.last() != Some(&member) {
            self.changed_members.push(member);
        }
    }
}

impl<'a> State<'a> {
    /// `start` is a WCDS, in the order of its additions.
    pub fn new(system: &'a SetSystem, start: &[u32], options: &'a FplsOptions, rng: Rng) -> Self {
        let count = system.set_count();
        let mut state = Self {
            options,
            cover: Cover::new(system, start),
            domination: Domination {
                system,
                undominated: Bag::new(count),
                gain: vec![0; count],
                changed_members: Vec::new(),
            },
            locked: locked_vertices(system),
            by_dscore: Heap::new(count),
            by_nscore: Heap::new(count),
            tabu: Vec::new(),
            add_frequency: vec![0; count],
            additions: start.len() as u32,
            born: vec![0; count],
            flip_near: vec![1; count],
            removed_at: vec![0; count],
            seeds: Vec::new(),
            tally: vec![0; count],
            rng,
        };
        for (&member, earlier_additions) in start.iter().zip(0..) {
            state.born[member as usize] = earlier_additions;
            state.list(member);
        }
        state
    }

    /// The change in the number of dominated vertices if this one is flipped.
    pub fn dscore(&self, vertex: u32) -> i64 {
        match self.cover.chosen[vertex as usize] {
            true => -(self.cover.loss[vertex as usize] as i64),
            false => i64::from(self.domination.gain[vertex as usize]),
        }
    }

    /// The number of neighbours in W.
    pub fn nscore(&self, vertex: u32) -> u32 {
        self.cover.elements[vertex as usize].count - u32::from(self.cover.chosen[vertex as usize])
    }

    pub fn age(&self, vertex: u32) -> u32 {
        self.additions.wrapping_sub(self.born[vertex as usize])
    }

    pub fn conf_change(&self, vertex: u32) -> bool {
        let removed_at = self.removed_at[vertex as usize];
        !self.options.cc2
            || self.cover.system.elements[vertex]
                .iter()
                .any(|&near| self.flip_near[near as usize] > removed_at)
    }

    /// Lower for the vertex that wins a tie: the oldest, or any without the age strategy.
    pub fn tie_break(&mut self, vertex: u32) -> u32 {
        if self.options.age {
            self.additions.wrapping_sub(self.age(vertex))
        } else {
            self.rng.random()
        }
    }

    pub fn add(&mut self, vertex: u32) {
        self.cover.add(vertex, &mut self.domination);
        self.additions = self.additions.wrapping_add(1);
        self.add_frequency[vertex as usize] += 1;
        self.tabu.push(vertex);
        self.seeds.push(vertex);
        self.flipped(vertex);
    }

    pub fn remove(&mut self, vertex: u32) {
        self.seeds.extend(self.cover.links.of(vertex));
        self.cover.remove(vertex, &mut self.domination);
        self.removed_at[vertex as usize] = self.cover.flips;
        self.by_dscore.remove(vertex);
        self.by_nscore.remove(vertex);
        self.tabu.retain(|&other| other != vertex);
        self.flipped(vertex);
    }

    fn flipped(&mut self, vertex: u32) {
        self.born[vertex as usize] = self.additions.wrapping_sub(1);
        for &near in &self.cover.system.elements[vertex] {
            self.flip_near[near as usize] = self.cover.flips;
            if self.cover.chosen[near as usize] {
                self.domination.changed_members.push(near);
            }
        }
        while let Some(member) = self.domination.changed_members.pop() {
            if self.by_dscore.contains(member) {
                self.list(member);
            }
        }
    }

    fn list(&mut self, member: u32) {
        if !self.locked[member as usize] {
            let tie = self.tie_break(member);
            self.by_dscore.put(member, heap::key(self.dscore(member).unsigned_abs(), tie));
            self.by_nscore.put(member, heap::key(self.nscore(member).into(), tie));
        }
    }

    pub fn clear_tabu(&mut self) {
        while let Some(member) = self.tabu.pop() {
            self.list(member);
        }
    }

    pub fn is_wcds(&mut self) -> bool {
        self.domination.undominated.items().is_empty() && self.minor_weak_components().is_empty()
    }

    /// The members of each weak component but one.
    pub fn minor_weak_components(&mut self) -> Vec<Vec<u32>> {
        let cover = &self.cover;
        self.seeds.retain(|&node| match cover.links.hub(node) {
            Some(hub) => cover.elements[hub as usize].count > 0,
            None => cover.chosen[node as usize],
        });
        let components = self.cover.links.minor_components(&mut self.seeds);
        // The seeds that are left all lie in the remaining component.
        self.seeds.truncate(usize::from(!components.is_empty()));
        self.seeds.extend(components.iter().map(|members| members[0]));
        components
    }
}
