//! A bound on the number of sets, from their sizes and overlaps alone.
//!
//! List a connected cover so that each set meets an earlier one. The first brings all its elements,
//! and each later one brings at most its size less its least overlap with any set that it meets.
//! Together they bring every element. Where a cover need not connect, the overlaps are 0.

use super::{Cost, Kind, Model, SetSystem, Sets};

/// Overlaps are measured if that takes no more steps than this, and are otherwise taken as 1.
const MOST_OVERLAP_WORK: usize = 200_000;

/// No cover has a lower value.
pub(crate) fn counting(system: &SetSystem) -> Cost {
    let (sets, cheapest) = (0..system.set_count() as u32, system.costs().min().unwrap_or(0));
    match system.kind() {
        Kind::Cover | Kind::Spanning | Kind::Linked | Kind::Exclusive => {}
        Kind::Backup | Kind::Backhaul | Kind::Tree if system.serving().is_none() => {
            let needed = (0..system.element_count() as u32)
                .map(|element| system.need(element).count as usize);
            let gains =
                sets.map(|set| system.weighted(set).map(|(_, weight)| weight as usize).sum());
            return fewest(gains, needed.sum()) as Cost * cheapest;
        }
        Kind::Backup
        | Kind::Backhaul
        | Kind::Tree
        | Kind::Capacity
        | Kind::ServedShare
        | Kind::ServedBudget => {
            return system.serving().map_or(0, |serving| system.least_by_supply(serving));
        }
        // Sizes say little where elements may be missed.
        Kind::Share | Kind::Budget => return 0,
    }
    let sizes = system.elements.iter().map(<[u32]>::len);
    let overlap = usize::from(system.kind().connects_elements());
    let mut count = fewest(sizes.clone().map(|size| size - overlap), system.demand());
    let work = system.sets.iter().map(|sets| sets.len().saturating_pow(2));
    if overlap > 0 && work.fold(0, usize::saturating_add) <= MOST_OVERLAP_WORK {
        // The first set is credited with the largest overlap of all, so this can be the weaker.
        let overlaps = least_overlaps(system);
        let needed = system.element_count() - overlaps.iter().copied().fold(0, usize::max);
        count = count.max(fewest(sizes.zip(&overlaps).map(|(size, least)| size - least), needed));
    }
    count.max(1) as Cost * cheapest
}

impl Model {
    /// No cover that costs less has enough capacity. It is 0 for the other kinds.
    pub fn cost_of_supply(&self) -> Cost {
        let parts = self.parts.iter().filter(|_| self.kind == Kind::Capacity);
        parts.map(|part| counting(&part.system)).sum()
    }

    /// No cover has fewer sets.
    pub fn fewest_sets(&self) -> usize {
        match self.kind {
            Kind::Cover
            | Kind::Spanning
            | Kind::Linked
            | Kind::Exclusive
            | Kind::Backup
            | Kind::Capacity
            | Kind::Backhaul
            | Kind::Tree => {}
            Kind::Share | Kind::Budget | Kind::ServedShare | Kind::ServedBudget => return 0,
        }
        let with = |overlap: usize, needed: usize| {
            let allowed = self.sets().filter(|&set| self.is_allowed(set));
            fewest(allowed.map(|set| self.size(set).saturating_sub(overlap)), needed)
        };
        // Two linked sets then both hold the elements of both.
        let linked = match self.is_dominated_by_links {
            true => with(2, self.set_count().saturating_sub(2 * self.component_count)),
            false => 0,
        };
        let needy = match self.is_needed.is_empty() {
            true => self.component_count,
            false => {
                self.component_members().iter().filter(|members| self.needs_cover(members)).count()
            }
        };
        with(usize::from(self.kind.connects_elements()), self.demand()).max(linked).max(needy)
    }
}

/// How many of the gains it takes to make up what is needed.
fn fewest(gains: impl Iterator<Item = usize>, mut needed: usize) -> usize {
    let mut sets_with = Vec::new();
    for gain in gains {
        if gain >= sets_with.len() {
            sets_with.resize(gain + 1, 0);
        }
        sets_with[gain] += 1;
    }
    let take = |(gain, &sets): (usize, &usize)| {
        let taken = needed.div_ceil(gain).min(sets);
        needed = needed.saturating_sub(taken * gain);
        taken
    };
    sets_with.iter().enumerate().skip(1).rev().map(take).sum()
}

/// For each set, the fewest elements that it shares with a set that it meets, itself included.
fn least_overlaps(system: &SetSystem) -> Vec<usize> {
    let mut shared = vec![0; system.set_count()];
    let least = |elements: &[u32]| {
        let met = elements.iter().flat_map(|&element| &system.sets[element]);
        met.clone().for_each(|&other| shared[other as usize] += 1);
        let counts = met.map(|&other| std::mem::take(&mut shared[other as usize]));
        counts.filter(|&count| count > 0).min().unwrap_or(0)
    };
    system.elements.iter().map(least).collect()
}
