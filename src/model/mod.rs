//! The question, compiled once into a set system with a kind. Nothing above this layer but the
//! fronts sees the graph.
//!
//! Each vertex has a *set*, which holds an *element* for each client that it covers. A *cover* is a
//! choice of sets that meets the demand of the system's [`Kind`], and the covers are exactly the
//! solutions of the question. A [`Model`] is the whole question, and shares the graph's lists. A
//! [`SetSystem`] is a connected piece of it, laid out for the methods. [`Sets`] is what they have in
//! common, and on that [`completion`] and [`counting`] are written.

mod answer;
mod backhaul;
mod backup;
mod compile;
mod completion;
mod component;
mod costs;
mod counting;
mod exclusive;
mod growth;
mod kind;
mod network;
mod partial;
mod programme;
mod service;
mod system;
#[cfg(test)]
mod tests;

use std::sync::Arc;

pub(crate) use answer::Unanswered;
pub(crate) use backhaul::{Arcs, Backhaul, Ties, Way};
pub(crate) use costs::{Cost, ScaledCosts, ScaledDemands};
pub(crate) use counting::counting;
pub(crate) use kind::{Kind, Limit};
pub(crate) use network::Guard;
pub(crate) use partial::Shortfall;
pub(crate) use programme::{Programme, Row};
pub(crate) use service::{Service, Serving};
pub(crate) use system::{Need, Part, SetSystem};

use crate::question::amount::Amount;
pub(crate) use crate::question::costs_and_roles::Role;
use crate::support::lists::{Lists, membership};
use crate::support::union_find::UnionFind;

/// Sets of elements, however they are stored.
trait Sets {
    fn kind(&self) -> Kind;
    fn element_count(&self) -> usize;
    fn elements_of(&self, set: u32) -> impl Iterator<Item = u32> + Clone;
    fn size_of(&self, set: u32) -> usize;
    /// How many elements a cover must hold or, if it must connect them, how many merges it makes.
    fn demand(&self) -> usize;
    /// Brings these sets into the cache together.
    fn warm(&self, sets: &[u32]);
}

/// A question that has an answer. Set v and element v stand for vertex v.
#[derive(Debug)]
pub(crate) struct Model {
    pub kind: Kind,
    pub scaled: ScaledCosts,
    /// For each set, the elements that it holds besides its own, ascending.
    others: Arc<Lists>,
    holds_own: bool,
    /// Which elements exist. Empty if all do.
    is_needed: Vec<bool>,
    /// Whether set a holds element b just if set b holds element a.
    pub is_symmetric: bool,
    /// Whether the sets lack some of their elements, as there was no time to find them. Each cover is
    /// still a solution, but no bound holds.
    pub is_partial: bool,
    /// The sets that lie next to each. They divide the model into components, which share no
    /// element and no link, and are covered one by one.
    pub adjacent: Arc<Lists>,
    pub component_count: usize,
    /// Of a [`Kind::Linked`] model, the sets that each is linked to. None of those is forbidden.
    links: Option<Arc<Lists>>,
    /// Whether each set holds just its own element and those of the adjacent sets, and is linked to
    /// those. A set is then in every cover, or linked to a set of it.
    pub is_dominated_by_links: bool,
    /// Of a [`Kind::Exclusive`] model, some cover, ascending. The rivals of a set are those adjacent.
    pub fallback: Vec<u32>,
    /// Empty if no set has one.
    roles: Vec<Option<Role>>,
    /// Of a backup, capacities, a backhaul, a share or a budget, the whole model before any reduction. The lists above then
    /// tell only who can cover whom.
    pub parts: Vec<Part>,
    pub demands: ScaledDemands,
}

impl Model {
    pub fn set_count(&self) -> usize {
        self.others.len()
    }

    pub fn sets(&self) -> std::ops::Range<u32> {
        0..self.set_count() as u32
    }

    pub fn allowed_count(&self) -> usize {
        self.sets().filter(|&set| self.is_allowed(set)).count()
    }

    /// The elements that a cover must hold.
    pub fn needed_count(&self) -> usize {
        self.sets().filter(|&element| self.is_needed(element)).count()
    }

    #[inline]
    pub fn is_needed(&self, element: u32) -> bool {
        self.is_needed.get(element as usize) != Some(&false)
    }

    /// Whether the sets of a component have an element, or one of them is required.
    pub fn needs_cover(&self, component: &[u32]) -> bool {
        component.iter().any(|&set| self.is_needed(set) || self.is_required(set))
    }

    /// About the sum of the sets' sizes.
    pub fn entries(&self) -> usize {
        self.set_count() + self.others.item_count()
    }

    #[inline]
    pub fn elements(&self, set: u32) -> impl Iterator<Item = u32> + Clone {
        (self.holds_own && self.is_needed(set))
            .then_some(set)
            .into_iter()
            .chain(self.others[set].iter().copied())
    }

    #[inline]
    pub fn size(&self, set: u32) -> usize {
        self.others[set].len() + usize::from(self.holds_own && self.is_needed(set))
    }

    /// Brings these sets into the cache together.
    pub fn warm(&self, sets: &[u32]) {
        self.others.warm(sets);
    }

    pub fn links(&self) -> &Lists {
        self.links.as_deref().expect("only a linked model is asked for its links")
    }

    pub fn rivals_of(&self, set: u32) -> &[u32] {
        if self.kind == Kind::Exclusive { &self.adjacent[set] } else { &[] }
    }

    #[inline]
    pub fn role(&self, set: u32) -> Option<Role> {
        self.roles.get(set as usize).copied().flatten()
    }

    #[inline]
    pub fn is_allowed(&self, set: u32) -> bool {
        self.role(set) != Some(Role::Forbidden)
    }

    #[inline]
    pub fn is_required(&self, set: u32) -> bool {
        self.role(set) == Some(Role::Required)
    }

    #[inline]
    pub fn cost(&self, set: u32) -> Cost {
        self.scaled.costs[set as usize]
    }

    /// The sets that are a component by themselves. Connecting asks nothing of such a component, so
    /// a spanning model demands its set outright.
    pub fn isolated(&self) -> impl Iterator<Item = u32> {
        self.sets().filter(|&set| self.adjacent[set].is_empty())
    }

    /// Each set's component, numbered in order of first appearance.
    pub fn components(&self) -> Vec<u32> {
        if self.component_count == 1 {
            return vec![0; self.set_count()];
        }
        let mut components = UnionFind::new(self.set_count());
        self.adjacent.pairs().filter(|(a, b)| a < b).for_each(|(a, b)| _ = components.union(a, b));
        components.numbered()
    }

    /// The sets of each component, ascending.
    pub fn component_members(&self) -> Lists {
        Lists::grouped(self.component_count, self.components().into_iter().zip(0..))
    }

    /// The sets of each component, in breadth-first order, so that neighbours are near in memory.
    fn components_in_order(&self) -> Lists {
        let (mut is_seen, mut components, mut members) =
            (vec![false; self.set_count()], Lists::new(), Vec::new());
        let mut is_new = |&set: &u32| !std::mem::replace(&mut is_seen[set as usize], true);
        for start in self.sets() {
            members.extend(Some(start).filter(&mut is_new));
            for next in 0.. {
                let Some(&set) = members.get(next) else { break };
                members.extend(self.adjacent[set].iter().copied().filter(&mut is_new));
            }
            if !members.is_empty() {
                components.push(members.drain(..));
            }
        }
        components
    }

    /// See [`SetSystem::value_of`].
    pub fn value_of(&self, cover: &[u32]) -> Cost {
        if self.kind.sums_costs() {
            return self.scaled.cost_of(cover);
        }
        let is_chosen = membership(self.set_count(), cover);
        self.parts.iter().map(|part| part.system.value_of(&part.sets_among(&is_chosen))).sum()
    }

    /// The amount by which two solutions differ whose values differ by this much.
    pub fn difference(&self, value: Cost) -> Amount {
        match self.kind.values_cost() {
            true => self.scaled.difference(value),
            false => self.demands.difference(value),
        }
    }

    /// The highest value of a solution that costs no more than this or, under a budget, covers no less.
    pub fn reaching(&self, target: Amount) -> Option<Cost> {
        match self.kind.values_cost() {
            true => self.scaled.within(target),
            false => self.demands.covering(target),
        }
    }

    /// No cover that has this many sets costs less.
    pub fn least_cost(&self, size: usize) -> Cost {
        let open = self.sets().filter(|&set| self.role(set).is_none());
        let cheapest = open.map(|set| self.cost(set)).min().unwrap_or(0);
        size.saturating_sub(self.scaled.required_count) as Cost * cheapest
    }
}

impl Sets for Model {
    fn kind(&self) -> Kind {
        self.kind
    }

    fn element_count(&self) -> usize {
        self.set_count()
    }

    #[inline]
    fn elements_of(&self, set: u32) -> impl Iterator<Item = u32> + Clone {
        self.elements(set)
    }

    fn size_of(&self, set: u32) -> usize {
        self.size(set)
    }

    fn demand(&self) -> usize {
        self.needed_count() - usize::from(self.kind.connects_elements()) * self.component_count
    }

    fn warm(&self, sets: &[u32]) {
        Self::warm(self, sets);
    }
}
