//! A connected piece of a model, as the methods work on it.

use std::sync::Arc;

use super::exclusive::Rivalry;
use super::kind::{Data, Limit};
use super::network::Network;
use super::{Backhaul, Cost, Kind, ScaledCosts, Serving, Sets};
use crate::support::lists::{Lists, membership};
use crate::support::union_find::UnionFind;

/// Sets of elements, listed from both sides. Its [`Kind`] says which choices are covers.
#[derive(Clone, Debug)]
pub(crate) struct SetSystem {
    /// The elements of each set.
    pub elements: Lists,
    /// The sets of each element, ascending.
    pub sets: Lists,
    /// Empty if every set costs 1, so that the searches need not look.
    costs: Vec<Cost>,
    pub(super) data: Data,
    backhaul: Option<Arc<Backhaul>>,
}

/// How often an element must be held. A set counts once, but for the element's *owner*.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Need {
    pub count: u32,
    /// The set that stands for the same vertex, if there is one.
    pub owner: Option<u32>,
    /// At most `count`. If it is 0, the owner does not list the element.
    pub owner_weight: u32,
}

impl Need {
    pub const ONCE: Self = Self { count: 1, owner: None, owner_weight: 0 };

    /// For a set that lists the element.
    #[inline]
    pub fn weight_of(self, set: u32) -> u32 {
        if self.owner == Some(set) { self.owner_weight } else { 1 }
    }
}

impl SetSystem {
    /// Every set costs 1.
    fn with_data(elements: Lists, element_count: usize, data: Data) -> Self {
        Self {
            sets: elements.transposed(element_count),
            elements,
            costs: Vec::new(),
            data,
            backhaul: None,
        }
    }

    /// For the kinds that have no data. Each of the others has its own constructor.
    pub fn new(kind: Kind, elements: Lists, element_count: usize) -> Self {
        debug_assert!(kind == Kind::Cover || kind == Kind::Spanning);
        let data = if kind.connects_elements() { Data::Spanning } else { Data::Cover };
        Self::with_data(elements, element_count, data)
    }

    /// As [`Self::new`], from the ascending sets of each element.
    pub fn of_memberships(kind: Kind, sets: Lists, set_count: usize) -> Self {
        let transposed = Self::new(kind, sets, set_count);
        Self { elements: transposed.sets, sets: transposed.elements, ..transposed }
    }

    pub fn linked(elements: Lists, element_count: usize, links: Lists) -> Self {
        Self::with_data(elements, element_count, Data::Linked(links))
    }

    /// `fallback` is some cover.
    pub fn exclusive(elements: Lists, count: usize, rivals: Lists, fallback: Vec<u32>) -> Self {
        let system =
            Self::with_data(elements, count, Data::Exclusive(Rivalry { rivals, fallback }));
        debug_assert!(system.rivalry().is_some_and(|rivalry| system.is_cover(&rivalry.fallback)));
        system
    }

    pub fn backup(elements: Lists, needs: Vec<Need>) -> Self {
        Self::with_data(elements, needs.len(), Data::Backup(needs, None))
    }

    pub fn serving_as(elements: Lists, serving: Serving) -> Self {
        Self::with_data(elements, serving.needs.len(), Data::Served(serving))
    }

    /// For backup or capacities. With a network, a set may have no element.
    pub fn with_network(mut self, network: Option<Arc<Network>>) -> Self {
        let (Data::Backup(_, own) | Data::Served(Serving { network: own, .. })) = &mut self.data
        else {
            unreachable!("no other has a network")
        };
        *own = network;
        self
    }

    /// For backup or capacities, with no network. A set may have no element.
    pub(super) fn with_backhaul(self, backhaul: Backhaul) -> Self {
        Self { backhaul: Some(backhaul.into()), ..self }
    }

    #[inline]
    pub fn backhaul(&self) -> Option<&Backhaul> {
        self.backhaul.as_deref()
    }

    /// What the backhaul adds to the value of a cover.
    pub fn link_cost_of(&self, cover: &[u32]) -> Cost {
        self.backhaul().map_or(0, |backhaul| backhaul.cost_of(cover))
    }

    /// That of a share or of a budget, as the limit says.
    pub fn partial(elements: Lists, demands: Vec<Cost>, limit: Limit) -> Self {
        Self::with_data(elements, demands.len(), Data::Partial(demands, limit))
    }

    /// For a kind whose cover is once and whole: the system in which some sets are settled. One that must
    /// be chosen alone holds one more element. One that must not keeps its number, but can do nothing and costs 1.
    /// `cover` agrees with them.
    #[cfg_attr(not(feature = "maxsat"), expect(dead_code, reason = "only MaxSAT settles sets"))]
    pub fn settled(&self, is_settled: impl Fn(u32) -> bool, cover: &[u32]) -> Self {
        let (is_chosen, sets) = (membership(self.set_count(), cover), 0..self.set_count() as u32);
        let is_kept = |set: u32| is_chosen[set as usize] || !is_settled(set);
        let (mut elements, mut related, mut own_elements) =
            (Lists::new(), Lists::new(), self.element_count() as u32..);
        for set in sets.clone() {
            let own = (is_settled(set) && is_kept(set)).then(|| own_elements.next()).flatten();
            elements.push(self.elements[set].iter().copied().filter(|_| is_kept(set)).chain(own));
            let others = self.links().map_or(self.rivals_of(set), |links| &links[set]);
            related.push(others.iter().copied().filter(|&other| is_kept(set) && is_kept(other)));
        }
        let count = own_elements.start as usize;
        let system = match self.kind() {
            Kind::Cover | Kind::Spanning => Self::new(self.kind(), elements, count),
            Kind::Linked => Self::linked(elements, count, related),
            Kind::Exclusive => Self::exclusive(elements, count, related, cover.to_vec()),
            Kind::Backup
            | Kind::Share
            | Kind::Budget
            | Kind::Capacity
            | Kind::ServedShare
            | Kind::ServedBudget
            | Kind::Backhaul
            | Kind::Tree => {
                unreachable!("their optima are not counted")
            }
        };
        system.with_costs(sets.map(|set| if is_kept(set) { self.cost(set) } else { 1 }))
    }

    /// For a partial system.
    pub fn with_limit(mut self, limit: Limit) -> Self {
        let Data::Partial(_, own) = &mut self.data else { unreachable!("no other has a limit") };
        *own = limit;
        self
    }

    /// What the methods make least. See [`Kind::Budget`].
    pub fn value_of(&self, cover: &[u32]) -> Cost {
        match self.limit() {
            Limit::Cost(_) => self.missed(cover),
            Limit::Missed(_) => self.cost_of(cover) + self.link_cost_of(cover),
        }
    }

    #[inline]
    pub fn connects_elements(&self) -> bool {
        self.kind().connects_elements()
    }

    /// Of an exclusive system, those of each set, ascending.
    #[inline]
    pub fn rivals(&self) -> Option<&Lists> {
        self.rivalry().map(|rivalry| &rivalry.rivals)
    }

    #[inline]
    pub fn rivals_of(&self, set: u32) -> &[u32] {
        self.rivals().map_or(&[], |rivals| &rivals[set])
    }

    pub fn with_costs(self, costs: impl Iterator<Item = Cost> + Clone) -> Self {
        let is_unit = costs.clone().all(|cost| cost == 1);
        Self { costs: if is_unit { Vec::new() } else { costs.collect() }, ..self }
    }

    #[inline]
    pub fn has_unit_costs(&self) -> bool {
        self.costs.is_empty()
    }

    #[inline]
    pub fn cost(&self, set: u32) -> Cost {
        self.costs.get(set as usize).copied().unwrap_or(1)
    }

    pub fn costs(&self) -> impl Iterator<Item = Cost> + Clone {
        (0..self.set_count() as u32).map(|set| self.cost(set))
    }

    pub fn cost_of(&self, sets: &[u32]) -> Cost {
        match self.has_unit_costs() {
            true => sets.len() as Cost,
            false => sets.iter().map(|&set| self.cost(set)).sum(),
        }
    }

    pub fn set_count(&self) -> usize {
        self.elements.len()
    }

    pub fn element_count(&self) -> usize {
        self.sets.len()
    }

    /// The sum of the sets' sizes.
    pub fn entries(&self) -> usize {
        self.elements.item_count()
    }

    /// What a pass over the sets and their links or rivals reads.
    pub fn entries_and_links(&self) -> usize {
        let backhaul = self.backhaul().map(|backhaul| &backhaul.links);
        self.entries() + self.links().or(self.rivals()).or(backhaul).map_or(0, Lists::item_count)
    }

    /// The groups into which their links divide some sets. Without links they are one group.
    pub fn linked_groups(&self, sets: &[u32]) -> Lists {
        let (mut groups, mut is_waiting, mut group) =
            (Lists::new(), vec![false; self.set_count()], Vec::new());
        let Some(links) = self.links() else {
            groups.push(sets.iter().copied());
            return groups;
        };
        sets.iter().for_each(|&set| is_waiting[set as usize] = true);
        for &first in sets {
            let mut take = |set: &u32| std::mem::take(&mut is_waiting[*set as usize]);
            group.extend(Some(first).filter(&mut take));
            for at in 0.. {
                let Some(&set) = group.get(at) else { break };
                group.extend(links[set].iter().copied().filter(&mut take));
            }
            if !group.is_empty() {
                groups.push(group.drain(..));
            }
        }
        groups
    }
}

impl Sets for SetSystem {
    fn kind(&self) -> Kind {
        self.kind()
    }

    fn element_count(&self) -> usize {
        self.sets.len()
    }

    #[inline]
    fn elements_of(&self, set: u32) -> impl Iterator<Item = u32> + Clone {
        self.elements[set].iter().copied()
    }

    fn size_of(&self, set: u32) -> usize {
        self.elements[set].len()
    }

    fn demand(&self) -> usize {
        self.sets.len() - usize::from(self.connects_elements())
    }

    fn warm(&self, sets: &[u32]) {
        self.elements.warm(sets);
    }
}

/// A connected set system that is solved on its own.
#[derive(Clone, Debug)]
pub(crate) struct Part {
    pub system: SetSystem,
    /// The vertex that each set stands for.
    pub vertices: Vec<u32>,
}

impl Part {
    /// Its sets whose vertices are chosen.
    pub fn sets_among(&self, is_chosen: &[bool]) -> Vec<u32> {
        (0..)
            .zip(&self.vertices)
            .filter(|&(_, &vertex)| is_chosen[vertex as usize])
            .map(|(set, _)| set)
            .collect()
    }

    /// The connected parts of a system whose sets stand for `vertices`. Sets and elements keep their
    /// order, and elements in no set are left out.
    pub fn split(
        kind: Kind,
        elements: &Lists,
        element_count: usize,
        vertices: &[u32],
        scaled: &ScaledCosts,
    ) -> Vec<Self> {
        let mut components = UnionFind::new(element_count);
        elements.iter().for_each(|set| _ = components.union_all(set));
        let component = components.numbered();
        let mut sizes = vec![0; components.count()];
        let mut renamed = Vec::with_capacity(element_count);
        for &component in &component {
            renamed.push(sizes[component as usize]);
            sizes[component as usize] += 1;
        }
        let component_of_set = elements.iter().map(|set| component[set[0] as usize]);
        let members = Lists::grouped(sizes.len(), component_of_set.zip(0..));
        let part = |(sets, size): (&[u32], u32)| {
            let entries = sets.iter().map(|&set| elements[set].len()).sum();
            let mut own = Lists::with_capacity(sets.len(), entries);
            for &set in sets {
                own.push(elements[set].iter().map(|&element| renamed[element as usize]));
            }
            let vertices = Vec::from_iter(sets.iter().map(|&set| vertices[set as usize]));
            let costs = vertices.iter().map(|&vertex| scaled.costs[vertex as usize]);
            Part { system: SetSystem::new(kind, own, size as usize).with_costs(costs), vertices }
        };
        members.iter().zip(sizes).filter(|(sets, _)| !sets.is_empty()).map(part).collect()
    }
}
