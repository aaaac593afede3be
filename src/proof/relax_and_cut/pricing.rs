//! The bound that multipliers on the cuts give, over all entries and in integers.
//!
//! A set *earns* the multipliers times its coefficients. Let an element's *load* be the multipliers
//! of the cuts, once for each group that holds it. The sets of a cover then earn at least the
//! multipliers times the demands, less the root's load. So a cover costs at least that much, less
//! what each set could earn above its cost at its best entry. Any element may be the root.

use super::cuts::{Coefficients, demand, groups};
use crate::model::SetSystem;
use crate::proof::shared::instance::{Cost, Instance};
use crate::support::lists::Lists;

/// The merge penalty in the units of the sums. The cuts hold fewer than 2^32 elements in all, so
/// no earning or load overflows.
const UNIT: u64 = 1 << 32;

/// The entries from the side of their elements, so that a large set costs no more than its size.
pub(super) struct Pricing {
    entries_of: Lists,
    set_of: Vec<u32>,
}

pub(super) struct Prices {
    pub bound: Cost,
    /// For each entry, what its set earns above its cost if it is entered there, as a share of the
    /// merge penalty.
    pub profits: Vec<f32>,
}

impl Pricing {
    pub fn new(system: &SetSystem) -> Self {
        let elements = system.elements.pairs().map(|(_, element)| element);
        Self {
            entries_of: Lists::grouped(system.element_count(), elements.zip(0..)),
            set_of: system.elements.pairs().map(|(set, _)| set).collect(),
        }
    }

    /// The multipliers are shares of the merge penalty. Any give a true bound, as negative ones are
    /// left out and the costs are rounded down.
    pub fn prices(&self, instance: &Instance, cuts: &Lists, multipliers: &[f32]) -> Prices {
        let (system, max_cost) = (&*instance.system, u128::from(instance.max_cost));
        // What each set would earn with its full coefficients, and what each entry takes from that.
        let (mut earnings, mut losses) = (vec![0; system.set_count()], vec![0; system.entries()]);
        let (mut loads, mut demanded) = (vec![0; system.element_count()], 0);
        let mut coefficients = Coefficients::new(system);
        for (cut, &share) in cuts.iter().zip(multipliers).filter(|&(_, &share)| share > 0.0) {
            let multiplier = (share.min(1.0) * UNIT as f32) as u64;
            demanded += u128::from(multiplier) * u128::from(demand(cut));
            groups(cut).flatten().for_each(|&element| loads[element as usize] += multiplier);
            coefficients.turn_to(cut);
            for &set in coefficients.met() {
                earnings[set as usize] += multiplier * u64::from(coefficients.full(set));
            }
            for &element in coefficients.held() {
                for &entry in &self.entries_of[element] {
                    let set = self.set_of[entry as usize];
                    let lost = coefficients.full(set) - coefficients.of(set, element);
                    losses[entry as usize] += multiplier * u64::from(lost);
                }
            }
        }
        let mut given_back = u128::from(loads.into_iter().min().unwrap_or(0));
        let mut profits = Vec::with_capacity(losses.len());
        for ((set, &cost), earning) in (0..).zip(&instance.costs).zip(earnings) {
            let cost = (u128::from(cost) * u128::from(UNIT) / max_cost) as u64;
            let earned = losses[system.elements.span(set)].iter().map(|loss| earning - loss);
            given_back += u128::from(earned.clone().max().unwrap_or(0).saturating_sub(cost));
            profits.extend(earned.map(|earned| (earned as f32 - cost as f32) / UNIT as f32));
        }
        let bound = (demanded.saturating_sub(given_back) * max_cost).div_ceil(UNIT.into());
        Prices { bound: bound as Cost, profits }
    }
}
