//! Tells whether a choice is a cover, and turns any choice into one, in near-linear time.

use std::cmp::Reverse;

use fixedbitset::FixedBitSet;

use super::growth::{Growth, Network};
use super::{Cost, Kind, Model, SetSystem, Sets};
use crate::support::lists::{BATCH, Lists, membership};
use crate::support::union_find::UnionFind;

/// What some sets have done towards a system's demand, links aside.
struct Coverage<'a, S> {
    system: &'a S,
    /// If the elements must be connected.
    components: Option<UnionFind>,
    is_held: FixedBitSet,
    missing: usize,
}

impl<'a, S: Sets> Coverage<'a, S> {
    fn new(system: &'a S) -> Self {
        let (count, connects) = (system.element_count(), system.kind().connects_elements());
        Self {
            system,
            components: connects.then(|| UnionFind::new(count)),
            is_held: FixedBitSet::with_capacity(if connects { 0 } else { count }),
            missing: system.demand(),
        }
    }

    /// Whether the set held anything new, or merged any two components.
    #[inline]
    fn take(&mut self, set: u32) -> bool {
        let mut elements = self.system.elements_of(set);
        let gain = match &mut self.components {
            Some(components) => elements.next().map_or(0, |first| {
                elements.filter(|&other| components.union(first, other)).count()
            }),
            None => elements.filter(|&element| !self.is_held.put(element as usize)).count(),
        };
        self.missing -= gain;
        gain > 0
    }

    fn take_useful(&mut self, sets: &[u32], cover: &mut Vec<u32>) {
        for batch in sets.chunks(BATCH) {
            if self.missing == 0 {
                return;
            }
            self.system.warm(batch);
            if let Some(components) = &self.components {
                components.warm(batch.iter().flat_map(|&set| self.system.elements_of(set)));
            }
            cover.extend(batch.iter().filter(|&&set| self.take(set)));
        }
    }

    /// The chosen sets that are of use, and then each open one that still is, cheapest first.
    fn completed(
        mut self,
        chosen: &[u32],
        open: impl Iterator<Item = u32>,
        cost: impl Fn(u32) -> Cost,
    ) -> Vec<u32> {
        let mut cover = Vec::with_capacity(chosen.len());
        self.take_useful(chosen, &mut cover);
        if self.missing > 0 {
            let mut open = Vec::from_iter(open);
            if open.iter().any(|&set| cost(set) != cost(open[0])) {
                open.sort_by_cached_key(|&set| (cost(set), Reverse(self.system.size_of(set))));
            }
            self.take_useful(&open, &mut cover);
        }
        cover
    }
}

impl SetSystem {
    pub fn is_cover(&self, chosen: &[u32]) -> bool {
        let holds_all = || {
            let mut coverage = Coverage::new(self);
            chosen.iter().for_each(|&set| _ = coverage.take(set));
            coverage.missing == 0
        };
        match self.kind() {
            Kind::Cover | Kind::Spanning => holds_all(),
            Kind::Linked => holds_all() && self.linked_groups(chosen).len() <= 1,
            Kind::Exclusive => {
                holds_all()
                    && self.rival_pairs(&membership(self.set_count(), chosen)).next().is_none()
            }
            Kind::Backup => self.is_backed(chosen),
            Kind::Share | Kind::Budget => self.used_of_limit(chosen).is_sorted(),
            Kind::Capacity | Kind::ServedShare | Kind::ServedBudget => self.is_served_by(chosen),
            Kind::Backhaul | Kind::Tree => {
                self.is_met_by(chosen) && self.backhaul().is_some_and(|own| own.ties(chosen))
            }
        }
    }

    /// The chosen sets that are of use, and the cheapest others that make a cover of them.
    pub fn completed(&self, chosen: Vec<u32>) -> Vec<u32> {
        self.completed_at(chosen, |set| self.cost(set))
    }

    /// As [`Self::completed`], at other costs than the system's own.
    pub fn completed_at(&self, chosen: Vec<u32>, cost: impl Fn(u32) -> Cost) -> Vec<u32> {
        let is_usable = |set| self.network().is_none_or(|network| network.is_usable(set));
        match self.kind() {
            Kind::Cover | Kind::Spanning => {
                Coverage::new(self).completed(&chosen, 0..self.set_count() as u32, cost)
            }
            Kind::Linked => self.grown(&chosen, cost, 0).expect("every part has a cover"),
            Kind::Exclusive => {
                self.packed(self.rivalry().expect("an exclusive system has rivals"), chosen, cost)
            }
            Kind::Backup => self.backed(chosen, cost, is_usable),
            Kind::Share | Kind::Budget => self.filled(&chosen),
            Kind::Capacity | Kind::ServedShare | Kind::ServedBudget => {
                self.served(chosen, cost, is_usable)
            }
            Kind::Backhaul | Kind::Tree => {
                self.tied(self.backhaul().expect("these have a backhaul"), chosen, cost)
            }
        }
    }

    /// In a linked system, a cover that has only favoured sets if those are a cover. The salt picks
    /// its start, among the elements that have fewest sets.
    pub fn grown(
        &self,
        favoured: &[u32],
        cost: impl Fn(u32) -> Cost,
        salt: u32,
    ) -> Option<Vec<u32>> {
        let network = Priced { system: self, links: self.links()?, cost };
        let count = self.element_count();
        // Each cover has a set of this element.
        let rotated = self.sets.iter().cycle().skip(salt as usize % count).take(count);
        let rarest = rotated.min_by_key(|sets| sets.len())?;
        let starts = rarest.iter().filter(|set| favoured.contains(set)).chain(rarest).copied();
        Growth::new(&network, count, favoured.iter().copied()).cover(starts, count).ok()
    }
}

struct Priced<'a, C> {
    system: &'a SetSystem,
    links: &'a Lists,
    cost: C,
}

impl<C: Fn(u32) -> Cost> Network for Priced<'_, C> {
    fn links(&self) -> &Lists {
        self.links
    }

    fn elements(&self, set: u32) -> impl Iterator<Item = u32> + Clone {
        self.system.elements_of(set)
    }

    fn cost(&self, set: u32) -> Cost {
        (self.cost)(set)
    }
}

/// A required set alone holds one more element, whose number is its own plus the number of sets.
impl Network for Model {
    fn links(&self) -> &Lists {
        Self::links(self)
    }

    fn elements(&self, set: u32) -> impl Iterator<Item = u32> + Clone {
        self.elements_of(set).chain(self.is_required(set).then_some(set + self.set_count() as u32))
    }

    fn cost(&self, set: u32) -> Cost {
        Self::cost(self, set)
    }
}

impl Model {
    /// The required sets, the chosen ones that are of use, and the cheapest others that make a
    /// cover of them. None is forbidden. Ascending.
    pub fn completed(&self, chosen: impl Iterator<Item = u32>) -> Vec<u32> {
        let is_open = |&set: &u32| self.role(set).is_none();
        let mut cover = Vec::from_iter(self.sets().filter(|&set| self.is_required(set)));
        match self.kind {
            Kind::Cover => {}
            Kind::Spanning => cover.extend(self.isolated().filter(is_open)),
            Kind::Linked => {
                return self.grown(&Vec::from_iter(chosen)).expect("every model has a cover");
            }
            Kind::Exclusive => return self.packed(chosen).unwrap_or_else(|| self.fallback.clone()),
            Kind::Backup
            | Kind::Share
            | Kind::Budget
            | Kind::Capacity
            | Kind::ServedShare
            | Kind::ServedBudget
            | Kind::Backhaul
            | Kind::Tree => {
                let is_chosen = membership(
                    self.set_count(),
                    &Vec::from_iter(chosen.chain(cover.iter().copied())),
                );
                for part in &self.parts {
                    let own = part.system.completed(part.sets_among(&is_chosen));
                    cover.extend(
                        own.into_iter().map(|set| part.vertices[set as usize]).filter(is_open),
                    );
                }
                cover.sort_unstable();
                return cover;
            }
        }
        let mut coverage = Coverage::new(self);
        cover.iter().for_each(|&set| _ = coverage.take(set));
        let (chosen, open) = (Vec::from_iter(chosen.filter(is_open)), self.sets().filter(is_open));
        cover.extend(coverage.completed(&chosen, open, |set| self.cost(set)));
        cover.sort_unstable();
        cover
    }

    /// A rough cover, to have one at once: passes that ask less of a set each time.
    pub fn rough_cover(&self) -> Vec<u32> {
        match self.kind {
            Kind::Cover | Kind::Spanning => {}
            Kind::Exclusive => return self.fallback.clone(),
            Kind::Linked
            | Kind::Backup
            | Kind::Share
            | Kind::Budget
            | Kind::Capacity
            | Kind::ServedShare
            | Kind::ServedBudget
            | Kind::Backhaul
            | Kind::Tree => {
                return self.completed(std::iter::empty());
            }
        }
        let mut costs =
            self.sets().filter(|&set| self.role(set).is_none()).map(|set| self.cost(set));
        if costs.next().is_some_and(|first| costs.any(|cost| cost != first)) {
            return self.completed(self.by_falling_worth().into_iter());
        }
        let (mut is_held, mut chosen) = (FixedBitSet::with_capacity(self.set_count()), Vec::new());
        let mut wanted = self.others.iter().map(<[u32]>::len).max().unwrap_or(0);
        while wanted > 1 {
            wanted = wanted.div_ceil(2);
            for (set, others) in (0..).zip(self.others.iter()) {
                if others.len() >= wanted
                    && self.is_allowed(set)
                    && others.iter().filter(|&&other| !is_held[other as usize]).count() >= wanted
                {
                    self.elements_of(set).for_each(|element| is_held.insert(element as usize));
                    chosen.push(set);
                }
            }
        }
        self.completed(chosen.into_iter())
    }

    /// Sets that hold every element. Each pass takes those whose new elements for each unit of cost are
    /// at least half of the best.
    fn by_falling_worth(&self) -> Vec<u32> {
        let (mut is_held, mut chosen) = (FixedBitSet::with_capacity(self.set_count()), Vec::new());
        let worth = |set: u32, gain: usize| gain as f32 / (self.cost(set) as f32).max(f32::EPSILON);
        // A set's listed worth may be too high, and is put right only when it would do.
        let mut open = Vec::from_iter(
            self.sets()
                .filter(|&set| self.is_allowed(set))
                .map(|set| (set, worth(set, self.size(set)))),
        );
        while let Some(best) = open.iter().map(|&(_, worth)| worth).reduce(f32::max) {
            open.retain_mut(|(set, listed)| {
                if *listed >= best / 2.0 {
                    *listed = worth(
                        *set,
                        self.elements_of(*set)
                            .filter(|&element| !is_held[element as usize])
                            .count(),
                    );
                }
                let is_taken = *listed > 0.0 && *listed >= best / 2.0;
                if is_taken {
                    is_held.extend(self.elements_of(*set).map(|element| element as usize));
                    chosen.push(*set);
                }
                !is_taken && *listed > 0.0
            });
        }
        chosen
    }

    /// In a linked model, an ascending cover that has only favoured sets if those are a cover. If
    /// there is no cover, the error has two allowed sets that would have to be connected. Each
    /// element lies in an allowed set.
    pub(super) fn grown(&self, favoured: &[u32]) -> Result<Vec<u32>, [u32; 2]> {
        let (count, is_allowed) = (self.set_count(), |&set: &u32| self.is_allowed(set));
        let is_required = |&set: &u32| self.is_required(set);
        let mut growth = Growth::new(
            self,
            if self.scaled.required_count == 0 { count } else { 2 * count },
            favoured.iter().copied().filter(is_allowed).chain(self.sets().filter(is_required)),
        );
        let (is_favoured, mut cover) = (membership(count, favoured), Vec::new());
        for members in self.component_members().iter().filter(|members| self.needs_cover(members)) {
            let starts = members.iter().copied().filter(is_allowed);
            let promise = |&set: &u32| {
                // A positive float orders as its bits do.
                let worth = (self.size(set) as f32 / (self.cost(set) as f32).max(0.01)).to_bits();
                (is_required(&set), is_favoured[set as usize], worth, Reverse(set))
            };
            let needed = members.iter().filter(|&&element| self.is_needed(element)).count()
                + starts.clone().filter(is_required).count();
            let first = starts.clone().max_by_key(promise);
            let grown = growth.cover(first.into_iter().chain(starts.clone()), needed);
            cover.extend(grown.map_err(|grown| self.beyond(&grown, starts))?);
        }
        cover.sort_unstable();
        Ok(cover)
    }

    /// One of the grown sets, and one of the others that has what they lack.
    fn beyond(&self, grown: &[u32], mut others: impl Iterator<Item = u32>) -> [u32; 2] {
        let mut is_held = FixedBitSet::with_capacity(2 * self.set_count());
        is_held
            .extend(grown.iter().flat_map(|&set| Network::elements(self, set)).map(|e| e as usize));
        let brings_more =
            |&set: &u32| Network::elements(self, set).any(|element| !is_held[element as usize]);
        [grown[0], others.find(brings_more).unwrap_or(grown[0])]
    }
}
