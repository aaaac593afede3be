//! The local rules of the linked kind, each with its proof.

use super::{Network, renumbered};
use crate::kernel::shared::Kernel;
use crate::kernel::shared::effort::Effort;
use crate::kernel::shared::journal::{Journal, Step};
use crate::kernel::shared::matrix::Side;
use crate::kernel::shared::rule::Rule;
use crate::model::ScaledCosts;
use crate::support::lists::{Lists, pick};
use crate::support::union_find::UnionFind;

/// **Implied element.** If every set of e holds f, then whatever covers e covers f: drop f.
/// Returns the work done.
fn drop_implied(elements: &mut Side, sets: &mut Side, effort: &mut Effort) -> usize {
    let (mut found, mut work) = (Vec::new(), 0);
    for element in 0..elements.lines.len() as u32 {
        if elements.live(element) > 0 && effort.allows(work) {
            work += elements.supersets(element, sets, &mut found, |_| false);
            found.retain(|_| Rule::ImpliedElement.fires());
            found.iter().for_each(|&implied| elements.remove(implied, sets));
        }
    }
    work
}

fn are_live(side: &Side) -> Vec<bool> {
    side.lines.iter().map(|line| line.live > 0).collect()
}

impl Network {
    fn effort<'a>(&self, must_stop: &'a dyn Fn() -> bool) -> Effort<'a> {
        Effort::new(self.elements.item_count() + self.links.item_count(), must_stop)
    }

    /// Pays for the forced sets, and drops the elements that they hold.
    ///
    /// **Free set.** A set that costs nothing and is linked to a fixed one can join any cover.
    ///
    /// **Linked fixed sets** are connected in every cover, so they become one.
    ///
    /// **Spare link.** Two sets that are linked to one fixed set need no link of their own.
    pub(super) fn contracted(
        mut self,
        forced: &[u32],
        scaled: &ScaledCosts,
        kernel: &mut Kernel,
    ) -> Self {
        let cost = |set: u32| scaled.costs[self.vertices[set as usize] as usize];
        let (mut waiting, mut has_element) = (forced.to_vec(), vec![true; self.element_count]);
        while let Some(set) = waiting.pop() {
            if !std::mem::replace(&mut self.is_fixed[set as usize], true) {
                kernel.journal.push(Step::Chosen(self.vertices[set as usize]));
                (kernel.offset, kernel.size_offset) =
                    (kernel.offset + cost(set), kernel.size_offset + 1);
                self.elements[set]
                    .iter()
                    .for_each(|&element| has_element[element as usize] = false);
                let joins = |&&other: &&u32| {
                    cost(other) == 0 && !self.is_fixed[other as usize] && Rule::FreeSet.fires()
                };
                waiting.extend(self.links[set].iter().filter(joins));
            }
        }
        if forced.is_empty() {
            return self;
        }
        let is_fixed = |set: u32| self.is_fixed[set as usize];
        let mut groups = UnionFind::new(self.vertices.len());
        self.links
            .pairs()
            .filter(|&(a, b)| is_fixed(a) && is_fixed(b) && Rule::LinkedFixedSets.fires())
            .for_each(|(a, b)| _ = groups.union(a, b));
        let has_set =
            Vec::from_iter((0..self.vertices.len() as u32).map(|set| groups.find(set) == set));
        let leader = Vec::from_iter((0..self.vertices.len() as u32).map(|set| groups.find(set)));
        let ends = self.links.pairs().map(|(a, b)| (leader[a as usize], leader[b as usize]));
        let mut merged = Lists::grouped(leader.len(), ends.filter(|(a, b)| a != b));
        merged.sort_and_dedup();
        // Each set is tried with the largest of its fixed neighbours only.
        let hub = |links: &[u32]| {
            links
                .iter()
                .copied()
                .filter(|&other| is_fixed(other))
                .max_by_key(|&other| merged[other].len())
        };
        let hubs = Vec::from_iter(merged.iter().map(hub));
        let has_hub_of = |set: u32, other: u32| {
            hubs[other as usize].is_some_and(|hub| merged[set].binary_search(&hub).is_ok())
                && Rule::SpareLink.fires()
        };
        self.links = Lists::with_capacity(leader.len(), merged.item_count());
        for (set, links) in (0..).zip(merged.iter()) {
            self.links.push(
                links
                    .iter()
                    .copied()
                    .filter(|&other| !has_hub_of(set, other) && !has_hub_of(other, set)),
            );
        }
        self.restricted(&has_set, &has_element)
    }

    /// Drops sets and elements. Also gives the sets that are now forced.
    ///
    /// **Dominated set.** Let another set cost no more, hold all its elements, and be linked to all
    /// its other neighbours. That one can take its place in any cover: drop it.
    ///
    /// **Dead end.** A set with no element and at most one link adds nothing to a cover: drop it.
    ///
    /// **Only set.** The one set that holds an element is in every cover.
    pub(super) fn thinned(
        mut self,
        scaled: &ScaledCosts,
        journal: &mut Journal,
        must_stop: &dyn Fn() -> bool,
    ) -> (Self, Vec<u32>) {
        let (mut effort, count) = (self.effort(must_stop), self.vertices.len());
        let mut elements = Side::new(self.elements.transposed(self.element_count));
        let mut sets = Side::new(std::mem::replace(&mut self.elements, Lists::new()));
        let mut work = drop_implied(&mut elements, &mut sets, &mut effort);
        let (mut has_set, mut found) = (vec![true; count], Vec::new());
        let cost = |set: u32| {
            if self.is_fixed[set as usize] {
                0
            } else {
                scaled.costs[self.vertices[set as usize] as usize]
            }
        };
        let mut waiting = Vec::from_iter((0..count as u32).rev());
        while let Some(set) = waiting.pop().filter(|_| effort.allows(work)) {
            if !has_set[set as usize] || self.is_fixed[set as usize] {
                continue;
            }
            let links = self.links[set].iter().copied().filter(|&other| has_set[other as usize]);
            let can_stand_in = |other: u32| {
                other != set
                    && has_set[other as usize]
                    && cost(other) <= cost(set)
                    && links
                        .clone()
                        .all(|next| next == other || self.links[other].binary_search(&next).is_ok())
            };
            work += 1 + self.links[set].len();
            let substitute = if sets.live(set) > 0 {
                work +=
                    sets.supersets(set, &mut elements, &mut found, can_stand_in) + 4 * found.len();
                found.last().copied().filter(|&other| can_stand_in(other))
            } else {
                let narrowest = links.clone().min_by_key(|&next| self.links[next].len());
                let rivals = narrowest
                    .into_iter()
                    .flat_map(|next| self.links[next].iter().copied().chain([next]));
                rivals.inspect(|_| work += 4).find(|&other| can_stand_in(other))
            };
            let substitute = substitute.filter(|_| Rule::DominatedSet.fires());
            let is_dead_end =
                || sets.live(set) == 0 && links.clone().nth(1).is_none() && Rule::DeadEnd.fires();
            if substitute.is_none() && !is_dead_end() {
                continue;
            }
            waiting
                .extend(links.filter(|&next| sets.live(next) == 0 && self.links[next].len() <= 3));
            substitute.into_iter().for_each(|within| {
                journal.push(Step::Contained {
                    set: self.vertices[set as usize],
                    within: self.vertices[within as usize],
                })
            });
            has_set[set as usize] = false;
            sets.remove(set, &mut elements);
        }
        let number = renumbered(&has_set);
        let holders = (0..self.element_count as u32)
            .filter(|&element| elements.live(element) == 1 && Rule::OnlySet.fires())
            .flat_map(|element| elements.of(element));
        let forced =
            pick(&number, &Vec::from_iter(holders.copied().filter(|&set| has_set[set as usize])));
        let has_element = are_live(&elements);
        drop(elements);
        self.elements = sets.into_lists();
        (self.restricted(&has_set, &has_element), forced)
    }

    /// **Neighbour.** With one hop, a cover has a set or one linked to it. In the first case it has a
    /// linked one too, unless that set is a cover alone. So its links get an element of their own,
    /// which implies that of its vertex. `members` are the sets of each component.
    pub(super) fn tightened(mut self, members: &Lists, must_stop: &dyn Fn() -> bool) -> Self {
        if !self.is_dominated_by_links || must_stop() {
            return self;
        }
        let mut rows = self.elements.transposed(self.element_count);
        for sets in members.iter() {
            // A set that is a cover alone dominates all the others.
            let needs_neighbour = |&&set: &&u32| {
                self.links[set].len() + 1 < sets.len()
                    && !self.links[set].iter().any(|&other| self.is_fixed[other as usize])
                    && Rule::Neighbour.fires()
            };
            sets.iter()
                .filter(needs_neighbour)
                .for_each(|&set| rows.push(self.links[set].iter().copied()));
        }
        let (mut effort, count) = (self.effort(must_stop), self.vertices.len());
        (self.elements, self.element_count) = (Lists::new(), rows.len());
        let (mut sets, mut elements) = (Side::new(rows.transposed(count)), Side::new(rows));
        drop_implied(&mut elements, &mut sets, &mut effort);
        let has_element = are_live(&elements);
        drop(elements);
        self.elements = sets.into_lists();
        self.restricted(&vec![true; count], &has_element)
    }
}
