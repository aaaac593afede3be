//! FPLS's quantities, each kept up to date by the flips.

use super::candidates::Candidates;
use super::components::Components;
use super::gaps::Gaps;
use super::ranking::Ranking;
use super::{FplsOptions, locked_vertices};
use crate::model::SetSystem;
use crate::search::shared::cover::{Cover, Watcher};
use crate::search::shared::sparse_set::SparseSet;
use crate::support::Rng;

pub(super) struct State<'a> {
    pub options: &'a FplsOptions,
    /// W.
    pub cover: Cover<'a>,
    pub domination: Domination<'a>,
    pub locked: Vec<bool>,
    /// The members that are neither locked nor tabu, by largest Dscore and by smallest Nscore.
    pub by_dscore: Ranking,
    pub by_nscore: Ranking,
    /// What the last iteration added.
    pub tabu: Vec<u32>,
    pub add_frequency: Vec<u32>,
    /// age(v) = `additions` - `born[v]`.
    additions: u32,
    pub born: Vec<u32>,
    /// ConfChange as stamps, which need no two-hop table: the last flip in each N[v], and the last
    /// removal of each v. A vertex is in N2(v) just when its N[] meets N[v].
    flip_near: Vec<u64>,
    removed_at: Vec<u64>,
    pub gaps: Gaps,
    phase: Phase,
    pub candidates: Candidates,
    pub components: Components,
    pub rng: Rng,
}

/// What the candidates are listed for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Phase {
    Removing,
    Dominating,
    Connecting,
}

pub(super) struct Domination<'a> {
    system: &'a SetSystem,
    pub undominated: SparseSet,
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
                undominated: SparseSet::new(count),
                gain: vec![0; count],
                changed_members: Vec::new(),
            },
            locked: locked_vertices(system),
            by_dscore: Ranking::new(count, options.age),
            by_nscore: Ranking::new(count, options.age),
            tabu: Vec::new(),
            add_frequency: vec![0; count],
            additions: start.len() as u32,
            born: vec![0; count],
            flip_near: vec![1; count],
            removed_at: vec![0; count],
            gaps: Gaps::default(),
            phase: Phase::Removing,
            candidates: Candidates::new(count),
            components: Components::new(count),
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

    #[cfg(test)]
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

    /// Whether the phase is new, and so has no candidates yet.
    pub fn begin(&mut self, phase: Phase) -> bool {
        let is_new = std::mem::replace(&mut self.phase, phase) != phase;
        if is_new {
            self.candidates.clear();
        }
        is_new
    }

    pub fn add(&mut self, vertex: u32) {
        self.cover.add(vertex, &mut self.domination);
        self.additions = self.additions.wrapping_add(1);
        self.add_frequency[vertex as usize] += 1;
        self.tabu.push(vertex);
        if self.cover.loss[vertex as usize] == self.cover.system.elements[vertex].len() as u64 {
            self.gaps.strand(vertex);
        }
        self.flipped(vertex);
        let (system, gain) = (self.cover.system, &self.domination.gain);
        if self.phase == Phase::Connecting {
            self.components.merge(&system.elements[vertex]);
        }
        for &near in &system.elements[vertex] {
            self.candidates.wake(near, system, |woken, rank| gain[woken as usize].max(rank / 2));
        }
    }

    pub fn remove(&mut self, vertex: u32) {
        self.phase = Phase::Removing;
        self.gaps.open(vertex, &self.cover);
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
            if self.cover.chosen[near as usize] && self.by_nscore.contains(near) {
                self.by_nscore.put(near, self.nscore(near), self.born[near as usize]);
            }
        }
        while let Some(member) = self.domination.changed_members.pop() {
            if self.by_dscore.contains(member) {
                self.by_dscore.put(member, -self.dscore(member) as u32, self.born[member as usize]);
            }
        }
    }

    fn list(&mut self, member: u32) {
        if !self.locked[member as usize] {
            let born = self.born[member as usize];
            self.by_dscore.put(member, -self.dscore(member) as u32, born);
            self.by_nscore.put(member, self.nscore(member), born);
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
        self.gaps.minor_components(&mut self.cover)
    }
}
