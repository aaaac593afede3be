//! Turns any choice into a cover of a system that serves: greedy additions, and then removals.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Service;
use crate::model::network::Guard;
use crate::model::partial::worth;
use crate::model::{Cost, Limit, SetSystem};
use crate::support::lists::membership;

/// A search for spare capacity goes through so many sets, unless that brings nothing.
const REACH: usize = 24;

/// What it is worth to bring an element nearer to its need, against meeting that.
const PROGRESS_DIVISOR: i64 = 3;

impl Service<'_> {
    /// About how much a set would serve, without any search. `relieved` is all 0, and stays so.
    fn promise(&self, set: u32, relieved: &mut [i64]) -> Cost {
        let (mut own, mut covered, mut heads) = (0, 0, Vec::new());
        for &element in &self.system.elements[set] {
            let (before, weight) = (self.penalty(element, 0), self.weight(element, set));
            let progress = (before + PROGRESS_DIVISOR - 1)
                / PROGRESS_DIVISOR
                / i64::from(-self.surplus(element)).max(1);
            let gain = (before - self.penalty(element, weight)).max(progress).max(before.min(1));
            *(if self.serving.is_own(element, set) { &mut own } else { &mut covered }) += gain;
            for share in self.sharing.shares(element).iter().filter(|_| self.sharing.overload > 0) {
                if share.amount > 0 && self.sharing.spare(share.head) < 0 {
                    heads.extend((relieved[share.head as usize] == 0).then_some(share.head));
                    relieved[share.head as usize] += share.amount;
                }
            }
        }
        let relief =
            |head: u32| std::mem::take(&mut relieved[head as usize]).min(-self.sharing.spare(head));
        let served = covered + heads.into_iter().map(relief).sum::<i64>();
        let capacity =
            self.serving.capacities.get(set as usize).map_or(served, |&most| most as i64);
        (own + served.min(capacity).max(covered.min(1))) as Cost
    }

    /// Adds usable sets until so little is missed, or none helps that the budget buys.
    fn fill(
        &mut self,
        [most_cost, enough]: [Cost; 2],
        cost: &impl Fn(u32) -> Cost,
        is_usable: impl Fn(u32) -> bool,
    ) {
        let (system, mut relieved, mut reach) = (self.system, vec![0; self.is_chosen.len()], REACH);
        let is_open = |service: &Self, set: u32| {
            !service.is_chosen[set as usize]
                && system.cost(set) <= most_cost - service.cost
                && is_usable(set)
        };
        while self.missed() > enough {
            let (sources, mut has_added) = (self.sharing.overloaded().to_vec(), false);
            let region = self.sharing.region(&sources).to_vec();
            let is_crowded = membership(system.element_count(), &self.sharing.served_by(&region));
            // A set that holds a crowded element helps, if only through a chain. That ranks last.
            let mut rank = |service: &Self, set: u32| {
                let may_help =
                    || system.elements[set].iter().any(|&element| is_crowded[element as usize]);
                match is_open(service, set).then(|| service.promise(set, &mut relieved))? {
                    0 => may_help().then(|| (false, worth(1, cost(set)), set)),
                    gain => {
                        Some((true, worth(gain.min(service.missed() - enough), cost(set)), set))
                    }
                }
            };
            let sets = 0..system.set_count() as u32;
            let mut waiting = BinaryHeap::from_iter(sets.filter_map(|set| rank(self, set)));
            while let Some(listed @ (.., set)) = waiting.pop().filter(|_| self.missed() > enough) {
                match rank(self, set) {
                    Some(present @ (is_direct, ..)) if present >= listed => {
                        let before = self.missed();
                        self.begin();
                        self.flip(set);
                        self.sharing.balance_changed(reach);
                        match is_direct || self.missed() < before {
                            true => has_added = true,
                            false => self.undo(),
                        }
                    }
                    present => waiting.extend(present),
                }
            }
            self.begin();
            self.sharing.balance();
            match (has_added, reach > system.set_count()) {
                (true, _) => {}
                (false, false) => reach *= 4,
                (false, true) => return,
            }
        }
    }

    /// Removes the sets without which no more than so much is missed, the most expensive and the idlest first.
    fn prune(&mut self, most_missed: Cost, cost: &impl Fn(u32) -> Cost) {
        let (mut chosen, mut guard) =
            (self.chosen(), self.system.network().map(|network| Guard::new(network)));
        chosen.sort_by_key(|&set| Reverse((cost(set), self.sharing.spare(set))));
        for set in chosen {
            if (self.short + self.loss(set)) as Cost <= most_missed
                && guard.as_mut().is_none_or(|guard| guard.may_leave(set, &self.is_chosen, REACH))
            {
                self.does_without(set, most_missed);
            }
        }
    }

    /// Removes a set, unless more than so much would then be missed.
    pub(in crate::model) fn does_without(&mut self, set: u32, most_missed: Cost) -> bool {
        self.begin();
        self.flip(set);
        self.settle(REACH);
        let is_spare = self.missed() <= most_missed;
        if !is_spare {
            self.undo();
        }
        is_spare
    }
}

impl SetSystem {
    /// The chosen sets as far as a budget goes, the greedy ones, and those that mend the network, less those that are spare.
    pub(in crate::model) fn served(
        &self,
        mut chosen: Vec<u32>,
        cost: impl Fn(u32) -> Cost,
        is_usable: impl Fn(u32) -> bool,
    ) -> Vec<u32> {
        if !chosen.iter().all(|&set| is_usable(set)) && !self.is_served_by(&chosen) {
            chosen.retain(|&set| is_usable(set));
        }
        let limits @ [mut left, enough] = self.limit().on_cost_and_missed();
        chosen.retain(|&set| left.checked_sub(self.cost(set)).map(|rest| left = rest).is_some());
        let mut service = Service::new(self, &chosen);
        service.fill(limits, &cost, is_usable);
        let mending =
            self.network().map(|network| network.mend(&mut service.is_chosen.clone(), &cost));
        mending.into_iter().flatten().for_each(|set| service.flip(set));
        service.sharing.balance();
        let most_missed =
            if matches!(self.limit(), Limit::Cost(_)) { service.missed() } else { enough };
        service.prune(most_missed, &cost);
        service.chosen()
    }
}
