//! Systems in which to hold an element is not enough to serve it: the sets have capacities, or an element with a
//! demand counts only once it is held as often as it needs.

mod completion;
mod cuts;

use std::sync::Arc;

use super::network::Network;
use super::{Cost, Limit, Need, SetSystem};
use crate::support::sharing::Sharing;

/// With no more overloaded sets than this, it is quickest to search from all of them.
const FEW_OVERLOADED: usize = 4;

/// The data of such a system. An owner that lists its element serves it for nothing.
#[derive(Clone, Debug)]
pub(crate) struct Serving {
    pub needs: Vec<Need>,
    pub demands: Vec<Cost>,
    /// Of each set. Empty if there are none.
    pub capacities: Vec<Cost>,
    /// `None` if all must be served. With a limit and capacities, every need is 1.
    pub limit: Option<Limit>,
    /// Only with no limit.
    pub network: Option<Arc<Network>>,
}

impl Serving {
    /// What an element asks of the capacities.
    #[inline]
    pub fn wanted(&self, element: u32) -> Cost {
        self.demands[element as usize] * Cost::from(self.needs[element as usize].count)
    }

    #[inline]
    pub fn is_own(&self, element: u32, set: u32) -> bool {
        self.needs[element as usize].owner == Some(set)
    }

    /// The most that a set can serve of these elements, which it holds.
    pub fn supply(&self, set: u32, elements: impl Iterator<Item = u32>) -> Cost {
        let (own, others) =
            elements.fold((0, 0), |(own, others), element| match self.is_own(element, set) {
                true => (self.wanted(element), others),
                false => (own, others + self.demands[element as usize]),
            });
        own + others.min(self.capacities.get(set as usize).copied().unwrap_or(others))
    }
}

/// A choice, with what it leaves unserved.
pub(crate) struct Service<'a> {
    system: &'a SetSystem,
    serving: &'a Serving,
    pub sharing: Sharing<'a>,
    pub is_chosen: Vec<bool>,
    pub cost: Cost,
    surpluses: Vec<i32>,
    /// What it costs to leave an element short. Under a limit that is its demand, and otherwise it is above 0.
    penalties: Vec<i64>,
    /// The penalties of the elements that are short.
    short: i64,
    /// For each chosen set, by how much that would rise without it.
    losses: Vec<i64>,
    /// The element that each set owns and lists.
    owned: Vec<Option<u32>>,
    /// Since [`Self::begin`], each with the steps of the sharing before it.
    flips: Vec<(u32, usize)>,
}

impl<'a> Service<'a> {
    /// It is balanced.
    pub fn new(system: &'a SetSystem, chosen: &[u32]) -> Self {
        let (serving, count) =
            (system.serving().expect("it is of a kind that serves"), system.set_count());
        let Serving { needs, demands, capacities, limit, .. } = serving;
        let shared =
            demands.iter().map(|&demand| if capacities.is_empty() { 0 } else { demand as i64 });
        let rooms =
            (0..count).map(|set| capacities.get(set).map_or(0, |&capacity| capacity as i64));
        let mean = demands.iter().sum::<Cost>() / demands.len().max(1) as Cost;
        let least = if limit.is_some() { 0 } else { mean.max(1) };
        let mut service = Self {
            system,
            serving,
            sharing: Sharing::new(&system.elements, shared, rooms),
            is_chosen: vec![false; count],
            cost: 0,
            surpluses: needs.iter().map(|need| -(need.count as i32)).collect(),
            penalties: demands.iter().map(|&demand| demand.max(least) as i64).collect(),
            short: 0,
            losses: vec![0; count],
            owned: vec![None; count],
            flips: Vec::new(),
        };
        let elements = 0..needs.len() as u32;
        service.short = elements.clone().map(|element| service.penalty(element, 0)).sum();
        for &set in chosen {
            service.count(set);
            service.sharing.open(set, 1);
        }
        for (element, need) in elements.zip(needs).filter(|_| !capacities.is_empty()) {
            let owner = need.owner.filter(|_| need.owner_weight > 0);
            owner.into_iter().for_each(|set| service.owned[set as usize] = Some(element));
            if !owner.is_some_and(|set| service.is_chosen[set as usize]) {
                service.sharing.want(element, serving.wanted(element) as i64);
            }
        }
        service.sharing.balance();
        service
    }

    /// It is exact while the sharing is balanced, and otherwise too high. With no limit it only tells whether all is served.
    #[inline]
    pub fn missed(&self) -> Cost {
        (self.short + self.sharing.overload) as Cost
    }

    pub fn chosen(&self) -> Vec<u32> {
        (0..self.is_chosen.len() as u32).filter(|&set| self.is_chosen[set as usize]).collect()
    }

    #[inline]
    pub fn surplus(&self, element: u32) -> i32 {
        self.surpluses[element as usize]
    }

    /// What an element misses, capacities aside, if it is held so much more often.
    #[inline]
    pub fn penalty(&self, element: u32, more: i32) -> i64 {
        let lack = (-self.surplus(element) - more).max(0);
        let times = if self.serving.limit.is_some() { lack.min(1) } else { lack };
        self.penalties[element as usize] * i64::from(times)
    }

    #[inline]
    pub fn weight(&self, element: u32, set: u32) -> i32 {
        self.serving.needs[element as usize].weight_of(set) as i32
    }

    /// Whether the element could do without any one of its sets.
    #[inline]
    pub fn is_safe(&self, element: u32) -> bool {
        self.surplus(element) >= self.serving.needs[element as usize].count as i32
    }

    /// What a chosen set spares, capacities aside.
    #[inline]
    pub fn loss(&self, set: u32) -> i64 {
        self.losses[set as usize]
    }

    /// By how much the loss of `holder` falls for this element, if it is held so much more often.
    #[inline]
    pub fn relief(&self, element: u32, holder: u32, more: i32) -> i64 {
        let weight = self.weight(element, holder);
        let loss = |more: i32| self.penalty(element, more - weight) - self.penalty(element, more);
        loss(0) - loss(more)
    }

    /// Flips a set that is closed in the sharing.
    fn count(&mut self, set: u32) {
        let (system, enters) = (self.system, !self.is_chosen[set as usize]);
        let mut change = 0;
        for &element in &system.elements[set] {
            let more = if enters { 1 } else { -1 } * self.weight(element, set);
            if self.surplus(element) + more.min(0)
                < self.serving.needs[element as usize].count as i32
            {
                change += self.penalty(element, more) - self.penalty(element, 0);
                for share in self.sharing.shares(element) {
                    self.losses[share.head as usize] -= self.relief(element, share.head, more);
                }
            }
            self.surpluses[element as usize] += more;
        }
        self.sharing.work += system.elements[set].len() as u64;
        (self.short, self.losses[set as usize]) = (self.short + change, -change);
        self.cost =
            if enters { self.cost + system.cost(set) } else { self.cost - system.cost(set) };
        self.is_chosen[set as usize] = enters;
    }

    /// The flips that follow can be undone.
    pub fn begin(&mut self) {
        self.flips.clear();
        self.sharing.begin();
    }

    /// Those since [`Self::begin`].
    pub fn flipped(&self) -> impl Iterator<Item = u32> {
        self.flips.iter().map(|&(set, _)| set)
    }

    pub fn flip(&mut self, set: u32) {
        self.flips.push((set, self.sharing.steps()));
        let owned = self.owned[set as usize];
        if self.is_chosen[set as usize] {
            self.sharing.close(set);
            self.count(set);
            owned
                .into_iter()
                .for_each(|own| self.sharing.want(own, self.serving.wanted(own) as i64));
        } else {
            owned.into_iter().for_each(|own| self.sharing.release(own));
            self.count(set);
            self.sharing.open(set, 1);
        }
    }

    /// Balances what has changed, by searches through so many sets.
    pub fn settle(&mut self, reach: usize) {
        match self.sharing.most_overloaded() {
            _ if self.sharing.overload == 0 => _ = self.sharing.overloaded(),
            count
                if count <= 4 * FEW_OVERLOADED
                    && self.sharing.overloaded().len() <= FEW_OVERLOADED =>
            {
                self.sharing.relieve_all(reach)
            }
            _ => self.sharing.balance_changed(reach),
        }
    }

    pub fn undo(&mut self) {
        while let Some((set, steps)) = self.flips.pop() {
            let has_left = !self.is_chosen[set as usize];
            has_left.then(|| self.count(set));
            self.sharing.undo_to(steps);
            (!has_left).then(|| self.count(set));
        }
    }
}

impl SetSystem {
    pub(super) fn is_served_by(&self, chosen: &[u32]) -> bool {
        let is_chosen = || crate::support::lists::membership(self.set_count(), chosen);
        self.used_of_limit(chosen).is_sorted()
            && self.network().is_none_or(|network| network.holds(&is_chosen()))
    }

    /// No cover has a lower value: each set serves no more than its supply, and the best for their cost come first.
    pub(super) fn least_by_supply(&self, serving: &Serving) -> Cost {
        let supply = |(set, elements): (u32, &[u32])| {
            (u128::from(serving.supply(set, elements.iter().copied())), u128::from(self.cost(set)))
        };
        let mut offers = Vec::from_iter((0..).zip(self.elements.iter()).map(supply));
        offers.retain(|&(supply, _)| supply > 0);
        offers.sort_unstable_by(|a, b| (b.0 * a.1).cmp(&(a.0 * b.1)));
        // Without capacities, one set may complete an element and so count for all its demand.
        let asked = |element| match serving.limit {
            Some(_) => serving.demands[element as usize],
            None => serving.wanted(element),
        };
        let mut left: u128 = (0..self.element_count() as u32).map(asked).map(u128::from).sum();
        let mut spent = 0;
        for (supply, cost) in offers {
            let served = match self.limit() {
                Limit::Cost(most) if spent + cost > u128::from(most) => {
                    return left.saturating_sub(supply * (u128::from(most) - spent) / cost) as Cost;
                }
                Limit::Missed(most) if left <= supply + u128::from(most) => {
                    return (spent + (cost * left.saturating_sub(most.into())).div_ceil(supply))
                        as Cost;
                }
                Limit::Cost(_) | Limit::Missed(_) => supply,
            };
            (left, spent) = (left.saturating_sub(served), spent + cost);
        }
        (if self.kind().values_cost() { spent } else { left }) as Cost
    }
}
