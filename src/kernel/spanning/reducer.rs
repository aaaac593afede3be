//! A set system in which sets can be dropped and elements merged, for one round of reductions.

use super::{Decided, Residue, Saved};
use crate::kernel::shared::effort::Effort;
use crate::kernel::shared::journal::{Journal, Step};
use crate::kernel::shared::queue::WorkQueue;
use crate::kernel::shared::rule::Rule;
use crate::kernel::shared::subsets::signature;
use crate::model::{Cost, ScaledCosts};
use crate::support::lists::Lists;
use crate::support::union_find::UnionFind;

/// Elements in more sets than this are not examined: the rules hardly ever apply to them.
const EXAMINED_DEGREE: u32 = 32;

#[derive(Clone, Copy)]
pub(super) struct Set {
    start: u32,
    /// 0 once dropped.
    pub len: u32,
    /// A bit for each entry, to rule out containment cheaply.
    pub signature: u64,
}

/// Where an element's sets lie in `SpanningReducer::memberships`. The list may have repeats and dropped sets.
#[derive(Clone, Copy)]
struct Element {
    start: usize,
    len: u32,
    capacity: u32,
}

/// A set's entries ascend. After a merge they are *stale*: they may name an element by one of
/// its former parts, and more than once.
pub(super) struct SpanningReducer<'a> {
    pub sets: Vec<Set>,
    entries: Vec<u32>,
    pub is_stale: Vec<bool>,
    elements: Vec<Element>,
    memberships: Vec<u32>,
    /// How many entries name each element: never less than the number of its sets.
    pub degree: Vec<u32>,
    merged: UnionFind,
    pub vertices: Vec<u32>,
    scaled: &'a ScaledCosts,
    saved: Saved,
    pub journal: &'a mut Journal,
    pub work: usize,
    set_queue: WorkQueue,
    element_queue: WorkQueue,
}

impl<'a> SpanningReducer<'a> {
    pub fn new(residue: Residue, scaled: &'a ScaledCosts, journal: &'a mut Journal) -> Self {
        let Residue { elements, element_count, vertices, saved } = residue;
        let (element_starts, memberships) = elements.transposed(element_count).into_raw();
        let (starts, entries) = elements.into_raw();
        let set = |ends: &[u32]| Set {
            start: ends[0],
            len: ends[1] - ends[0],
            signature: signature(&entries[ends[0] as usize..ends[1] as usize]),
        };
        let degree = Vec::from_iter(element_starts.windows(2).map(|ends| ends[1] - ends[0]));
        let element = |(&start, &len)| Element { start: start as usize, len, capacity: len };
        Self {
            sets: starts.windows(2).map(set).collect(),
            entries,
            is_stale: vec![false; vertices.len()],
            elements: element_starts.iter().zip(&degree).map(element).collect(),
            memberships,
            degree,
            merged: UnionFind::new(element_count),
            set_queue: WorkQueue::new(vertices.len()),
            element_queue: WorkQueue::new(element_count),
            vertices,
            scaled,
            saved,
            journal,
            work: 0,
        }
    }

    /// Does what is `decided`, then applies the rules until none is left to try.
    pub fn reduce(mut self, decided: &Decided, must_stop: &dyn Fn() -> bool) -> Residue {
        decided.dropped.iter().for_each(|&set| self.drop_set(set));
        decided.chosen.iter().for_each(|&set| self.choose(set));
        (0..self.sets.len() as u32)
            .for_each(|set| self.set_queue.push(set, self.sets[set as usize].len));
        (0..self.elements.len() as u32).for_each(|element| self.wake(element));
        let mut effort = Effort::new(self.entries.len(), must_stop);
        while effort.allows(self.work) {
            if let Some(set) = self.set_queue.pop_cheap() {
                self.examine_set(set);
            } else if let Some(element) = self.element_queue.pop() {
                self.examine_element(element);
            } else if let Some(set) = self.set_queue.pop() {
                self.examine_set(set);
            } else {
                break;
            }
        }
        self.compact()
    }

    #[inline]
    pub fn cost(&self, set: u32) -> Cost {
        self.scaled.costs[self.vertices[set as usize] as usize]
    }

    /// Whether it can never lower the value: it makes no merge, or one at the merge penalty.
    #[inline]
    pub fn is_small(&self, set: u32) -> bool {
        match self.sets[set as usize].len {
            2 => self.cost(set) == self.scaled.max_cost && Rule::SmallSet.is_on(),
            len => len < 2,
        }
    }

    /// Notes that undoing will add one set of this one's cost.
    pub fn pay_for(&mut self, set: u32) {
        self.saved.cost += self.cost(set);
        self.saved.sets += 1;
    }

    #[inline]
    pub fn elements_of(&self, set: u32) -> &[u32] {
        let Set { start, len, .. } = self.sets[set as usize];
        &self.entries[start as usize..][..len as usize]
    }

    /// May have repeats and dropped sets, unless [`Self::tidy`] was just called.
    #[inline]
    pub fn sets_of(&self, element: u32) -> &[u32] {
        let Element { start, len, .. } = self.elements[element as usize];
        &self.memberships[start..][..len as usize]
    }

    pub fn tidy(&mut self, element: u32) {
        let Element { start, len, .. } = self.elements[element as usize];
        let list = &mut self.memberships[start..][..len as usize];
        list.sort_unstable();
        let mut kept = 0;
        for at in 0..list.len() {
            if self.sets[list[at] as usize].len > 0 && (kept == 0 || list[kept - 1] != list[at]) {
                list[kept] = list[at];
                kept += 1;
            }
        }
        self.elements[element as usize].len = kept as u32;
        self.work += len as usize + 1;
    }

    fn wake(&mut self, element: u32) {
        if (1..=EXAMINED_DEGREE).contains(&self.degree[element as usize]) {
            self.element_queue.push(element, 0);
        }
    }

    /// Makes a stale set name each of its elements once, by its present name.
    pub fn refresh(&mut self, set: u32) {
        if !std::mem::take(&mut self.is_stale[set as usize]) {
            return;
        }
        let Set { start, len, .. } = self.sets[set as usize];
        let span = start as usize..(start + len) as usize;
        self.entries[span.clone()].iter_mut().for_each(|entry| *entry = self.merged.find(*entry));
        self.entries[span.clone()].sort_unstable();
        let mut end = span.start;
        for at in span.clone() {
            let element = self.entries[at];
            if end > span.start && self.entries[end - 1] == element {
                self.degree[element as usize] -= 1;
            } else {
                self.entries[end] = element;
                end += 1;
            }
            self.wake(element);
        }
        let kept = &self.entries[span.start..end];
        self.sets[set as usize] = Set { start, len: kept.len() as u32, signature: signature(kept) };
        self.work += 2 * span.len();
    }

    pub fn drop_set(&mut self, set: u32) {
        let Set { start, len, .. } = self.sets[set as usize];
        self.sets[set as usize].len = 0;
        for at in start..start + len {
            let element = self.merged.find(self.entries[at as usize]);
            self.degree[element as usize] -= 1;
            self.wake(element);
        }
    }

    /// Drops a set that [is small](Self::is_small).
    pub fn drop_small(&mut self, set: u32) {
        let len = self.sets[set as usize].len;
        if len == 1 || len == 2 && Rule::SmallSet.fires() {
            self.journal.transcript.dropped(self.vertices[set as usize], &[]);
            self.drop_set(set);
        }
    }

    /// Takes a set for good: its elements become one.
    pub fn choose(&mut self, set: u32) {
        let elements = self.elements_of(set).to_vec();
        self.drop_set(set);
        self.merge(&elements);
        self.journal.push(Step::Chosen(self.vertices[set as usize]));
        self.pay_for(set);
    }

    /// The element with the longest list keeps its name, so a membership moves O(log n) times.
    pub fn merge(&mut self, elements: &[u32]) {
        let roots = elements.iter().map(|&element| self.merged.find(element));
        let Some(kept) = roots.max_by_key(|&root| self.elements[root as usize].len) else { return };
        for &element in elements {
            let other = self.merged.find(element);
            if other == kept {
                continue;
            }
            self.merged.absorb(kept, other);
            self.degree[kept as usize] += std::mem::take(&mut self.degree[other as usize]);
            let Element { start, len, .. } = self.elements[other as usize];
            self.elements[other as usize].len = 0;
            self.work += len as usize;
            for at in start..start + len as usize {
                let set = self.memberships[at];
                if self.sets[set as usize].len > 0 {
                    self.enter(kept, set);
                }
            }
        }
        self.wake(kept);
    }

    /// Puts the element `new` in place of `old` in a set that is not stale.
    pub fn replace(&mut self, set: u32, old: u32, new: u32) {
        let Set { start, len, .. } = self.sets[set as usize];
        let entries = &mut self.entries[start as usize..][..len as usize];
        entries.iter_mut().filter(|entry| **entry == old).for_each(|entry| *entry = new);
        entries.sort_unstable();
        self.degree[old as usize] -= 1;
        self.degree[new as usize] += 1;
        self.enter(new, set);
    }

    /// Lists a set under an element, and has it looked at again.
    fn enter(&mut self, element: u32, set: u32) {
        let list = &mut self.elements[element as usize];
        if list.len == list.capacity {
            let start = self.memberships.len();
            self.memberships.extend_from_within(list.start..list.start + list.len as usize);
            (list.start, list.capacity) = (start, 2 * list.len + 2);
            self.memberships.resize(start + list.capacity as usize, 0);
        }
        self.memberships[list.start + list.len as usize] = set;
        list.len += 1;
        self.is_stale[set as usize] = true;
        self.set_queue.push(set, self.sets[set as usize].len);
    }

    /// What is left, numbered afresh. An element in no set stays a component for good.
    fn compact(mut self) -> Residue {
        for set in 0..self.sets.len() as u32 {
            self.refresh(set);
            if self.is_small(set) {
                self.drop_small(set);
            }
        }
        self.journal.transcript.keep_elements(self.degree.iter().map(|&degree| degree > 0));
        let mut element_count = 0;
        let mut number = |&degree: &u32| {
            element_count += usize::from(degree > 0);
            element_count.saturating_sub(1) as u32
        };
        let renamed = Vec::from_iter(self.degree.iter().map(&mut number));
        let live = (0..self.sets.len() as u32).filter(|&set| self.sets[set as usize].len > 0);
        let entries = self.sets.iter().map(|set| set.len as usize).sum();
        let mut elements = Lists::with_capacity(live.clone().count(), entries);
        for set in live.clone() {
            elements.push(self.elements_of(set).iter().map(|&element| renamed[element as usize]));
        }
        Residue {
            elements,
            element_count,
            vertices: live.map(|set| self.vertices[set as usize]).collect(),
            saved: Saved {
                merges: self.saved.merges + (self.merged.count() - element_count) as isize,
                ..self.saved
            },
        }
    }
}
