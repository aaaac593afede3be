//! The state that all searches share: which sets are chosen, and what each holds alone.

use std::cmp::Reverse;

use super::levels::{Answer, Levels};
use super::links::Links;
use crate::model::Cost;
use crate::model::SetSystem;
use crate::support::lists::Lists;

/// An element in more sets than this, and than [`HUB_TIMES_MEAN`] times the mean, is a hub.
/// Lower values keep link lists short; higher ones spare the flood a hop.
const HUB_DEGREE: usize = 24;
const HUB_TIMES_MEAN: usize = 4;

/// The largest hub is the giant if it lies in this many sets, and in an eighth of all.
const GIANT_DEGREE: usize = 256;

/// Levels are rebuilt after this much checking per set: soon when they are invalid, and in any
/// case now and then, since fresh ones make for short searches.
const WORK_BEFORE_REPAIR: u64 = 2;
const WORK_BEFORE_RENEWAL: u64 = 100;

/// The work that one `may_leave` may take, per element of a mean set. More finds longer cycles,
/// and less makes more moves.
const BUDGET_PER_SIZE: u32 = 150;

/// The flood, which stands in while the levels cannot answer, may take this many budgets.
const FLOOD_BUDGETS: u32 = 4;

/// Marks a `slot` that is a hub's node, or that lists no holders. Places in `holders` stay below
/// it; see `limits.rs`.
const HUB: u32 = 1 << 31;

#[derive(Clone, Copy)]
pub(crate) struct Element {
    /// How many chosen sets hold it.
    pub count: u32,
    /// The XOR of those sets, which is the set itself when there is one.
    pub holder: u32,
    /// May change only while `count` is 0.
    pub weight: u32,
    /// Where `holders` lists those sets while there are several.
    slot: u32,
}

/// What a search wants to hear of a flip.
pub(crate) trait Watcher {
    fn covered(&mut self, _element: u32, _weight: &mut u32) {}
    fn uncovered(&mut self, _element: u32, _weight: u32) {}
    /// The loss of a chosen set other than the flipped one has changed.
    fn loss_changed(&mut self, _set: u32) {}
}

impl Watcher for () {}

/// A choice of sets. A flip touches only the set's elements and the sets linked to it.
pub(crate) struct Cover<'a> {
    pub system: &'a SetSystem,
    pub elements: Vec<Element>,
    holders: Vec<u32>,
    /// For a chosen set, the weight of the elements that it alone holds.
    pub loss: Vec<u64>,
    pub chosen: Vec<bool>,
    pub links: Links,
    /// The system's own links, if those are what connects the chosen sets.
    adjacency: Option<&'a Lists>,
    levels: Levels,
    /// Work spent on `may_leave` since the levels were built.
    checking: u64,
    /// The work after which `may_leave` gives up.
    pub budget: u32,
    pub size: usize,
    pub cost: Cost,
    /// Entries touched so far: the measure of effort that does not depend on the clock.
    pub work: u64,
    pub flips: u64,
}

impl<'a> Cover<'a> {
    pub fn new(system: &'a SetSystem, sets: &[u32]) -> Self {
        Self::connected_by(system, system.links(), sets)
    }

    /// For a search that sees to a system's links itself.
    pub fn ignoring_links(system: &'a SetSystem, sets: &[u32]) -> Self {
        Self::connected_by(system, None, sets)
    }

    fn connected_by(system: &'a SetSystem, adjacency: Option<&'a Lists>, sets: &[u32]) -> Self {
        let hub_degree = HUB_DEGREE.max(HUB_TIMES_MEAN * system.entries() / system.element_count());
        let all = 0..system.element_count() as u32;
        let mut hubs = Vec::from_iter(all.clone().filter(|&element| {
            system.connects_elements() && system.sets[element].len() > hub_degree
        }));
        hubs.sort_by_key(|&hub| Reverse(system.sets[hub].len()));
        let unheld = |element| Element {
            count: 0,
            holder: 0,
            weight: 1,
            slot: if system.connects_elements() {
                system.sets.span(element).start as u32
            } else {
                HUB
            },
        };
        let mut elements = Vec::from_iter(all.map(unheld));
        for (&hub, node) in hubs.iter().zip(system.set_count() as u32..) {
            elements[hub as usize].slot = HUB | node;
        }
        let giant_degree = GIANT_DEGREE.max(system.set_count() / 8);
        let has_giant = hubs.first().is_some_and(|&hub| system.sets[hub].len() >= giant_degree);
        let links = Links::new(
            if system.connects_elements() || adjacency.is_some() { system.set_count() } else { 0 },
            hubs,
            has_giant,
        );
        let mean_size = adjacency
            .map_or(system.entries(), |links| links.item_count().max(1))
            .div_ceil(system.set_count())
            .min(1 << 16) as u32;
        let mut cover = Self {
            system,
            elements,
            holders: vec![0; if system.connects_elements() { system.entries() } else { 0 }],
            loss: vec![0; system.set_count()],
            chosen: vec![false; system.set_count()],
            levels: Levels::new(links.node_count()),
            links,
            adjacency,
            checking: 0,
            budget: BUDGET_PER_SIZE * mean_size,
            size: 0,
            cost: 0,
            work: 0,
            flips: 0,
        };
        sets.iter().for_each(|&set| cover.add(set, &mut ()));
        cover.work = 0;
        cover
    }

    #[inline]
    pub fn add(&mut self, set: u32, watcher: &mut impl Watcher) {
        debug_assert!(!self.chosen[set as usize]);
        let members = &self.system.elements[set];
        let patience =
            if self.levels.are_valid() { WORK_BEFORE_RENEWAL } else { WORK_BEFORE_REPAIR };
        if self.checking > patience * self.chosen.len() as u64 {
            self.rebuild_levels();
        }
        let mut own = 0;
        self.links.unmark();
        for &member in members {
            let element = &mut self.elements[member as usize];
            let Element { count, holder, weight, slot } = *element;
            (element.count, element.holder) = (count + 1, holder ^ set);
            if count == 0 {
                watcher.covered(member, &mut element.weight);
                own += u64::from(element.weight);
            } else if count == 1 {
                self.loss[holder as usize] -= u64::from(weight);
                watcher.loss_changed(holder);
            }
            if slot & HUB != 0 {
                if self.system.connects_elements() {
                    self.links.link(set, slot & !HUB);
                }
            } else if count > 0 {
                let holders = &mut self.holders[slot as usize..][..=count as usize];
                if count == 1 {
                    holders[0] = holder;
                }
                holders[..count as usize].iter().for_each(|&other| self.links.link(set, other));
                holders[count as usize] = set;
            }
        }
        if let Some(adjacency) = self.adjacency {
            adjacency[set]
                .iter()
                .filter(|&&other| self.chosen[other as usize])
                .for_each(|&other| self.links.link(set, other));
            self.work += adjacency[set].len() as u64;
        }
        if self.levels.are_valid() {
            self.levels.admit(&self.links, set);
        }
        self.loss[set as usize] = own;
        self.flipped(set, members.len());
        self.size += 1;
        self.cost += self.system.cost(set);
    }

    /// Only ever before an addition, so that taking an addition back leaves the levels valid.
    #[cold]
    fn rebuild_levels(&mut self) {
        let sets = (0..self.chosen.len()).cycle().skip(self.flips as usize % self.chosen.len());
        if let Some(start) = sets.take(self.chosen.len()).find(|&set| self.chosen[set]) {
            self.levels.rebuild(&self.links, start as u32);
        }
        self.work += 10 * self.size as u64;
        self.checking = 0;
    }

    /// A search that asks [`Self::may_leave`] removes only a set that has just had a yes, or the
    /// one that it has just added.
    #[inline]
    pub fn remove(&mut self, set: u32, watcher: &mut impl Watcher) {
        debug_assert!(self.chosen[set as usize]);
        let members = &self.system.elements[set];
        for &member in members {
            let element = &mut self.elements[member as usize];
            (element.count, element.holder) = (element.count - 1, element.holder ^ set);
            let Element { count, holder, weight, slot } = *element;
            if count == 0 {
                watcher.uncovered(member, weight);
            } else if count == 1 {
                self.loss[holder as usize] += u64::from(weight);
                watcher.loss_changed(holder);
            } else if slot & HUB == 0 {
                let holders = &mut self.holders[slot as usize..][..=count as usize];
                let last = holders[count as usize];
                holders.iter_mut().filter(|other| **other == set).for_each(|other| *other = last);
            }
        }
        if self.stays_connected() {
            self.work += self.links.unlink(set);
        }
        self.flipped(set, members.len());
        self.size -= 1;
        self.cost -= self.system.cost(set);
    }

    #[inline]
    fn flipped(&mut self, set: u32, entries: usize) {
        /// What a flip costs besides its entries, in their unit.
        const OVERHEAD: u64 = 20;
        self.chosen[set as usize] ^= true;
        self.work += 2 * entries as u64 + OVERHEAD;
        self.flips += 1;
    }

    #[inline]
    fn stays_connected(&self) -> bool {
        self.system.connects_elements() || self.adjacency.is_some()
    }

    /// Whether the system's own links, if it has any, leave a set that is added apart.
    #[inline]
    pub fn would_strand(&self, set: u32) -> bool {
        self.adjacency.is_some_and(|links| {
            self.size > 0 && !links[set].iter().any(|&other| self.chosen[other as usize])
        })
    }

    /// Whether the other chosen sets stay connected without this one. A check that passes the
    /// budget answers no, so a yes is always right. After a yes the set must be removed.
    #[inline]
    pub fn may_leave(&mut self, set: u32) -> bool {
        if !self.stays_connected() {
            return true;
        }
        let budget = self.budget;
        let is_held_by_others = |hub: u32| self.elements[hub as usize].count > 1;
        let holds_root_alone = self.links.giant().is_some_and(|giant| {
            self.links.hub(giant).is_some_and(|hub| !is_held_by_others(hub))
                && self.links.of(set).contains(&giant)
        });
        let mut work = 1;
        let answer = match holds_root_alone {
            true => Answer::Unknown,
            false => self.levels.release(&self.links, set, budget, &mut work),
        };
        let may_leave = match answer {
            Answer::Yes => true,
            Answer::No => false,
            Answer::Unknown => {
                let (merged, flooding) = self.links.stay_connected_without(
                    set,
                    is_held_by_others,
                    FLOOD_BUDGETS * budget,
                );
                work += flooding;
                if merged {
                    self.levels.invalidate();
                }
                merged
            }
        };
        self.work += u64::from(work);
        self.checking += u64::from(work);
        may_leave
    }

    /// Whether two chosen sets may share an element and yet not be linked to each other.
    #[inline]
    pub fn hides_overlaps(&self) -> bool {
        self.links.node_count() != self.chosen.len()
    }

    pub fn chosen_sets(&self) -> Vec<u32> {
        (0..self.chosen.len() as u32).filter(|&set| self.chosen[set as usize]).collect()
    }

    /// Panics unless the incremental state equals one recomputed from the chosen sets.
    #[cfg(test)]
    pub fn assert_consistent(&self) {
        let holders = |element: u32| {
            Vec::from_iter(
                self.system.sets[element].iter().copied().filter(|&set| self.chosen[set as usize]),
            )
        };
        for (element, state) in (0..).zip(&self.elements) {
            let expected = holders(element);
            assert_eq!(state.count as usize, expected.len());
            assert_eq!(state.holder, expected.iter().fold(0, |all, set| all ^ set));
            if state.count > 1 && state.slot & HUB == 0 {
                let mut listed = self.holders[state.slot as usize..][..expected.len()].to_vec();
                listed.sort_unstable();
                assert_eq!(listed, expected);
            }
        }
        assert_eq!(self.size, self.chosen_sets().len());
        assert_eq!(self.cost, self.system.cost_of(&self.chosen_sets()));
        for set in self.chosen_sets() {
            let states = self.system.elements[set]
                .iter()
                .map(|&element| (element, self.elements[element as usize]));
            let alone = states.clone().filter(|(_, state)| state.count == 1);
            assert_eq!(
                self.loss[set as usize],
                alone.map(|(_, state)| u64::from(state.weight)).sum::<u64>()
            );
            let nodes = |(element, state): (u32, Element)| match state.slot & HUB {
                _ if !self.system.connects_elements() => Vec::new(),
                0 => holders(element),
                _ => vec![state.slot & !HUB],
            };
            let expected = std::collections::BTreeSet::from_iter(
                states.flat_map(nodes).filter(|&node| node != set),
            );
            let mut linked = self.links.of(set).to_vec();
            linked.sort_unstable();
            assert_eq!(linked, Vec::from_iter(expected));
        }
    }
}
