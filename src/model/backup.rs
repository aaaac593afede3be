//! Covers of a backup system.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::network::Guard;
use super::partial::worth;
use super::{Cost, SetSystem};
use crate::support::lists::membership;

/// While a cover is pruned, its network is searched this far for another way round a set.
const PRUNING_REACH: usize = 40;

impl SetSystem {
    /// The elements of a set, each with how often the set counts for it.
    #[inline]
    pub fn weighted(&self, set: u32) -> impl Iterator<Item = (u32, i32)> + Clone {
        self.elements[set]
            .iter()
            .map(move |&element| (element, self.need(element).weight_of(set) as i32))
    }

    /// For each element, how much more often these sets hold it than it needs.
    pub fn surpluses(&self, chosen: impl Iterator<Item = u32>) -> Vec<i32> {
        let elements = 0..self.element_count() as u32;
        let mut surpluses =
            Vec::from_iter(elements.map(|element| -(self.need(element).count as i32)));
        let held = chosen.flat_map(|set| self.weighted(set));
        held.for_each(|(element, weight)| surpluses[element as usize] += weight);
        surpluses
    }

    pub(super) fn is_backed(&self, chosen: &[u32]) -> bool {
        self.surpluses(chosen.iter().copied()).iter().all(|&surplus| surplus >= 0)
            && self
                .network()
                .is_none_or(|network| network.holds(&membership(self.set_count(), chosen)))
    }

    /// The chosen sets, the greedy ones, and those that mend the network, less those that are spare. The
    /// usable sets together are a cover.
    pub(super) fn backed(
        &self,
        mut chosen: Vec<u32>,
        cost: impl Fn(u32) -> Cost,
        is_usable: impl Fn(u32) -> bool,
    ) -> Vec<u32> {
        let is_usable = |&set: &u32| is_usable(set);
        if !chosen.iter().all(is_usable) && !self.is_backed(&chosen) {
            chosen.retain(is_usable);
        }
        let mut is_chosen = membership(self.set_count(), &chosen);
        let mut surpluses = self.surpluses(chosen.iter().copied());
        let rank = |set: u32, surpluses: &[i32]| {
            let gains = self
                .weighted(set)
                .map(|(element, weight)| (-surpluses[element as usize]).clamp(0, weight));
            // Without their last bits there are few ranks, and taking the last of equals keeps the
            // work in the cache.
            worth(gains.sum::<i32>() as Cost, cost(set)) >> 16
        };
        let mut waiting = BTreeMap::<u32, Vec<u32>>::new();
        if surpluses.iter().any(|&surplus| surplus < 0) {
            let open = (0..self.set_count() as u32)
                .filter(|&set| !is_chosen[set as usize])
                .filter(is_usable);
            open.for_each(|set| waiting.entry(rank(set, &surpluses)).or_default().push(set));
        }
        while let Some((listed, sets)) = waiting.pop_last().filter(|&(listed, _)| listed > 0) {
            for set in sets {
                match rank(set, &surpluses) {
                    present if present < listed => waiting.entry(present).or_default().push(set),
                    _ => {
                        self.weighted(set)
                            .for_each(|(element, weight)| surpluses[element as usize] += weight);
                        is_chosen[set as usize] = true;
                        chosen.push(set);
                    }
                }
            }
        }
        for set in self.network().map_or(Vec::new(), |network| network.mend(&mut is_chosen, &cost))
        {
            self.weighted(set).for_each(|(element, weight)| surpluses[element as usize] += weight);
            chosen.push(set);
        }
        let mut guard = self.network().map(|network| Guard::new(network));
        chosen.reverse();
        chosen.sort_by_key(|&set| Reverse(cost(set)));
        chosen.retain(|&set| {
            let is_spare =
                self.weighted(set).all(|(element, weight)| surpluses[element as usize] >= weight)
                    && guard
                        .as_mut()
                        .is_none_or(|guard| guard.may_leave(set, &is_chosen, PRUNING_REACH));
            if is_spare {
                self.weighted(set)
                    .for_each(|(element, weight)| surpluses[element as usize] -= weight);
                is_chosen[set as usize] = false;
            }
            !is_spare
        });
        chosen
    }
}
