//! The classical reductions of set cover.
//!
//! Each rule keeps the optimum, but for a known amount, and has its proof beside it.

use super::shared::effort::Effort;
use super::shared::journal::{Journal, Step};
use super::shared::matrix::{Line, Side, short_signature};
use super::shared::rule::Rule;
use super::shared::{Kernel, locality};
use crate::model::{Cost, Kind, Model, Part, ScaledCosts};
use crate::support::evidence::tags;
use crate::support::lists::Lists;

/// A fold copies the lists that it changes, so it waits for sets of at most this size.
const MOST_FOLDED: u32 = 256;

struct CoverReducer<'a> {
    sets: Side,
    elements: Side,
    vertices: &'a [u32],
    scaled: &'a ScaledCosts,
    /// It has no parts yet.
    kernel: Kernel,
    found: Vec<u32>,
    /// Each element's cheapest set, unless that has gone since or was never sought.
    cheapest: Vec<Option<u32>>,
    work: usize,
}

pub(super) fn reduce(model: &Model, mut journal: Journal, must_stop: &dyn Fn() -> bool) -> Kernel {
    let (vertices, lists) = locality::renumbered(model);
    journal.transcript.begin(&vertices);
    let (count, scaled) = (vertices.len(), &model.scaled);
    let mut effort = Effort::new(lists.item_count(), must_stop);
    let mut reducer = CoverReducer {
        elements: Side::new(if model.is_symmetric {
            lists.clone()
        } else {
            lists.transposed(count)
        }),
        sets: Side::new(lists),
        vertices: &vertices,
        scaled,
        kernel: Kernel::empty(journal),
        found: Vec::new(),
        cheapest: vec![None; if scaled.max_cost > 1 { count } else { 0 }],
        work: 0,
    };
    for (set, &vertex) in (0..).zip(&vertices) {
        if !model.is_allowed(vertex) {
            reducer.sets.remove(set, &mut reducer.elements);
        } else if scaled.costs[vertex as usize] == 0 {
            reducer.choose(set);
        }
    }
    while effort.allows(reducer.work) {
        if let Some(element) = reducer.elements.queue.pop_cheap() {
            reducer.examine_element(element);
        } else if let Some(set) = reducer.sets.queue.pop() {
            reducer.examine_set(set);
        } else if let Some(element) = reducer.elements.queue.pop() {
            reducer.examine_element(element);
        } else {
            break;
        }
    }
    let CoverReducer { sets, elements, mut kernel, .. } = reducer;
    let live = (0..count as u32).filter(|&set| sets.live(set) > 0);
    let mut left = Lists::with_capacity(
        live.clone().count(),
        sets.lines.iter().map(|line| line.live as usize).sum(),
    );
    live.clone().for_each(|set| {
        left.push(sets.of(set).iter().copied().filter(|&element| elements.live(element) > 0))
    });
    let vertices = Vec::from_iter(live.map(|set| vertices[set as usize]));
    drop((sets, elements));
    kernel.parts = Part::split(Kind::Cover, &left, count, &vertices, scaled);
    kernel.journal.transcript.end(&kernel.parts, &left, &vertices);
    kernel
}

impl CoverReducer<'_> {
    fn cost(&self, set: u32) -> Cost {
        self.scaled.costs[self.vertices[set as usize] as usize]
    }

    fn pay_for(&mut self, set: u32, step: Step) {
        self.kernel.offset += self.cost(set);
        self.kernel.size_offset += 1;
        self.kernel.journal.push(step);
    }

    fn choose(&mut self, set: u32) {
        self.pay_for(set, Step::Chosen(self.vertices[set as usize]));
        for at in 0..self.sets.of(set).len() {
            self.elements.remove(self.sets.of(set)[at], &mut self.sets);
        }
    }

    /// **Only set.** The one set that holds an element is in every cover.
    ///
    /// **Implied element.** If every set of e holds f, then whatever covers e covers f: drop f.
    fn examine_element(&mut self, element: u32) {
        self.work += 1;
        if self.elements.live(element) == 1 && Rule::OnlySet.fires() {
            self.elements.tidy(element, &self.sets);
            let only = self.elements.of(element)[0];
            self.kernel.journal.transcript.note(
                tags::ONLY_SET,
                Some(self.vertices[only as usize]),
                None,
                &[element],
            );
            self.choose(only);
        } else if self.elements.live(element) > 1 {
            self.work +=
                self.elements.supersets(element, &mut self.sets, &mut self.found, |_| false);
            for &implied in self.found.iter().filter(|_| Rule::ImpliedElement.fires()) {
                self.kernel.journal.transcript.implied(implied);
                self.elements.remove(implied, &mut self.sets);
            }
            if let [a, b] = *self.elements.of(element) {
                _ = self.fold(a) || self.fold(b);
            }
        }
    }

    /// **Contained set.** A set within another that costs no more can be swapped for it: drop it.
    fn examine_set(&mut self, set: u32) {
        self.work += 1;
        if self.sets.live(set) == 0 {
            return;
        }
        let cost = |set: u32| self.scaled.costs[self.vertices[set as usize] as usize];
        let is_as_cheap = |other: u32| cost(other) <= cost(set);
        self.work += self.sets.supersets(set, &mut self.elements, &mut self.found, is_as_cheap);
        if let Some(&within) =
            self.found.last().filter(|&&other| is_as_cheap(other) && Rule::ContainedSet.fires())
        {
            let [set_vertex, within] = [set, within].map(|set| self.vertices[set as usize]);
            self.kernel.journal.push(Step::Contained { set: set_vertex, within });
            self.sets.remove(set, &mut self.elements);
        } else if self.scaled.max_cost > 1 && self.is_bypassed(set) && Rule::BypassedSet.fires() {
            self.found.sort_unstable();
            self.found.dedup();
            self.kernel.journal.transcript.dropped(self.vertices[set as usize], &self.found);
            self.sets.remove(set, &mut self.elements);
        } else {
            self.fold(set);
        }
    }

    /// **Bypassed set.** If the cheapest other set of each of its elements add up to no more than
    /// its cost, they can take its place: drop it. The set is tidy. Their vertices are left in `found`.
    fn is_bypassed(&mut self, set: u32) -> bool {
        let mut left = Some(self.cost(set));
        self.found.clear();
        (0..self.sets.of(set).len()).all(|at| {
            let other = self.cheapest_but(self.sets.of(set)[at], set);
            self.found.extend(other.map(|other| self.vertices[other as usize]));
            left = left.zip(other).and_then(|(left, other)| left.checked_sub(self.cost(other)));
            left.is_some()
        })
    }

    fn cheapest_but(&mut self, element: u32, set: u32) -> Option<u32> {
        let is_other = |&other: &u32| other != set && self.sets.live(other) > 0;
        self.work += 1;
        if let known @ Some(_) = self.cheapest[element as usize].filter(is_other) {
            return known;
        }
        let holders = self.elements.of(element);
        let other = holders.iter().copied().filter(is_other).min_by_key(|&other| self.cost(other));
        self.work += holders.len();
        self.cheapest[element as usize] =
            other.map(|other| if self.cost(other) <= self.cost(set) { other } else { set });
        other
    }

    /// **Fold.** Let M = {p, r}, let p lie only in M and L, and r only in M and R, all of one cost c.
    /// Some best cover has M alone or L and R without M: with M and one of the others, M can be
    /// swapped for the third. So put one set F, with the other elements of L and R, in place of the
    /// three. A cover with F stands for L and R, and one without for M, at c more either way.
    fn fold(&mut self, middle: u32) -> bool {
        if self.sets.live(middle) != 2 {
            return false;
        }
        self.sets.tidy(middle, &self.elements);
        let ends = [0, 1].map(|at| self.sets.of(middle)[at]);
        if ends.iter().any(|&end| self.elements.live(end) != 2) {
            return false;
        }
        let [left, right] = ends.map(|end| {
            self.elements.tidy(end, &self.sets);
            self.elements.of(end)[0] ^ self.elements.of(end)[1] ^ middle
        });
        let fits =
            |set: u32| self.cost(set) == self.cost(middle) && self.sets.live(set) <= MOST_FOLDED;
        if left == right
            || !fits(left)
            || !fits(right)
            || self.sets.entries.len() > u32::MAX as usize / 2
            || !Rule::Fold.fires()
        {
            return false;
        }
        ends.into_iter().for_each(|end| self.elements.remove(end, &mut self.sets));
        let live = |set: u32| {
            self.sets.of(set).iter().copied().filter(|&element| self.elements.live(element) > 0)
        };
        let (mut union, moved) = (Vec::from_iter(live(left)), Vec::from_iter(live(right)));
        for element in moved {
            let Line { start, len, .. } = self.elements.lines[element as usize];
            let (line, sets) = (
                &mut self.elements.lines[element as usize],
                &mut self.elements.entries[start as usize..][..len as usize],
            );
            if sets.contains(&left) {
                line.live -= 1;
            } else {
                sets.iter_mut().filter(|set| **set == right).for_each(|set| *set = left);
                sets.sort_unstable();
                line.signature |= short_signature(&[left]);
                union.push(element);
            }
            self.work += len as usize;
        }
        union.sort_unstable();
        union.iter().for_each(|&element| {
            self.elements.queue.push(element, self.elements.lines[element as usize].live)
        });
        let len = union.len() as u32;
        self.sets.lines[right as usize].live = 0;
        self.sets.lines[left as usize] = Line {
            start: self.sets.entries.len() as u32,
            len,
            live: len,
            signature: short_signature(&union),
        };
        self.sets.entries.extend(union);
        self.sets.queue.push(left, len);
        let vertices = [left, middle, right].map(|set| self.vertices[set as usize]);
        self.kernel.journal.transcript.note(tags::FOLD, None, Some(&vertices), &ends);
        self.pay_for(
            middle,
            Step::Folded { left: vertices[0], middle: vertices[1], right: vertices[2] },
        );
        true
    }
}
