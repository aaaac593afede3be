//! What a set is worth at some multipliers, where to hold an element is not yet to serve it.
//!
//! With a capacity, the set serves its own element for nothing, and fills the capacity with the others that
//! bring most for their demand. That is a continuous knapsack, so the bound is that of the linear programme with
//! a column for each link (Cornuéjols, Sridharan and Thizy, "A comparison of heuristics and relaxations for the
//! capacitated plant location problem").
//!
//! Under a limit a multiplier stands for the whole element, so a set brings only its part of the need.

use crate::model::{Cost, SetSystem};

/// An element with its multiplier for each unit of demand, and its demand.
type Item = (f32, u32, Cost);

#[derive(Default)]
pub(super) struct Knapsack(Vec<Item>);

/// How often a set counts for an element, and how often the element's multiplier asks for that.
#[inline]
fn counts(system: &SetSystem, element: u32, set: u32) -> [u32; 2] {
    let need = system.need(element);
    [need.weight_of(set), if system.demands().is_empty() { 1 } else { need.count }]
}

impl Knapsack {
    /// Keeps the elements that fit whole. Gives the next, and how much of its demand fits.
    fn pack(
        &mut self,
        system: &SetSystem,
        set: u32,
        multiplier: impl Fn(u32) -> f32,
    ) -> Option<(Item, Cost)> {
        let serving = system.serving();
        let capacity = serving.and_then(|own| own.capacities.get(set as usize)).copied();
        let item = |&element: &u32| {
            let shared = serving.filter(|own| capacity.is_some() && !own.is_own(element, set));
            let demand = shared.map_or(0, |own| own.demands[element as usize]);
            (
                if demand == 0 { f32::INFINITY } else { multiplier(element) / demand as f32 },
                element,
                demand,
            )
        };
        self.0.clear();
        self.0.extend(system.elements[set].iter().map(item));
        let size = |items: &[Item]| items.iter().map(|item| item.2).sum::<Cost>();
        let mut left = capacity.filter(|&capacity| capacity < size(&self.0))?;
        // Halving finds where the order ends without sorting it.
        let mut open = 0..self.0.len();
        while open.len() > 1 {
            let (own, half) = (&mut self.0[open.clone()], open.len() / 2);
            own.select_nth_unstable_by(half, |a, b| b.0.total_cmp(&a.0));
            match left.checked_sub(size(&own[..half])) {
                Some(rest) => (open.start, left) = (open.start + half, rest),
                None => open.end = open.start + half,
            }
        }
        let last = self.0[open.start];
        self.0.truncate(open.start);
        Some((last, left))
    }

    /// The elements that the set serves at these multipliers, each with how much that counts.
    pub fn served(
        &mut self,
        system: &SetSystem,
        set: u32,
        multipliers: &[f32],
    ) -> impl Iterator<Item = (u32, f32)> + Clone {
        let last = self.pack(system, set, |element| multipliers[element as usize]);
        let whole = self.0.iter().map(move |&(_, element, _)| {
            let [weight, need] = counts(system, element, set);
            (element, weight as f32 / need as f32)
        });
        whole.chain(last.map(|((_, element, demand), fits)| (element, fits as f32 / demand as f32)))
    }

    /// The set is worth no more. At any price for capacity, its worth is at most the price of all its capacity,
    /// and what each element brings beyond the price of its demand. Floating point only chooses the price.
    pub fn most_worth(
        &mut self,
        system: &SetSystem,
        set: u32,
        multiplier: impl Fn(u32) -> u128,
    ) -> u128 {
        let last =
            self.pack(system, set, |element| multiplier(element) as f32).zip(system.serving());
        let price = |amount: Cost, rounds_up: bool| {
            last.map_or(0, |(((_, element, demand), _), _)| {
                let (product, demand) =
                    (multiplier(element) * u128::from(amount), u128::from(demand));
                if rounds_up { product.div_ceil(demand) } else { product / demand }
            })
        };
        let beyond = |&element: &u32| {
            let [weight, need] = counts(system, element, set).map(u128::from);
            let shared = last.filter(|(_, own)| !own.is_own(element, set));
            let demand = shared.map_or(0, |(_, own)| own.demands[element as usize]);
            (multiplier(element) * weight).div_ceil(need).saturating_sub(price(demand, false))
        };
        let capacity = last.map_or(0, |(_, own)| own.capacities[set as usize]);
        price(capacity, true) + system.elements[set].iter().map(beyond).sum::<u128>()
    }
}

/// The worth of a set, in floating point.
pub(super) fn worth(
    knapsack: &mut Knapsack,
    system: &SetSystem,
    set: u32,
    multipliers: &[f32],
) -> f32 {
    match system.serving() {
        Some(_) => knapsack
            .served(system, set, multipliers)
            .map(|(element, share)| multipliers[element as usize] * share)
            .sum(),
        None => system.elements[set].iter().map(|&element| multipliers[element as usize]).sum(),
    }
}
