//! The Lagrangian bound under a share or a budget.
//!
//! Give each element a multiplier of at most its demand, and let a set's *worth* be those of its elements.
//! A choice then misses at least all multipliers, less the worths of its sets. Under a budget those are at
//! most what the best sets for their cost bring, with a part of the last. Under a share, the sets cost at
//! least what it takes in that order to bring all but the limit.

use super::supply::{Knapsack, worth};
use crate::model::{Cost, Limit, SetSystem};

/// Multipliers are whole numbers of so many parts of a unit of demand.
const RESOLUTION: f64 = 1024.0;

/// From shares of the demands.
pub(super) fn multipliers(system: &SetSystem, shares: &[f32]) -> Vec<f32> {
    shares.iter().zip(system.demands()).map(|(share, &demand)| share * demand as f32).collect()
}

/// The sets that are taken whole, and the one that is taken in part. `shares` are those of the demands.
pub(super) fn taken(system: &SetSystem, shares: &[f32]) -> Vec<u32> {
    let (multipliers, mut knapsack) = (multipliers(system, shares), Knapsack::default());
    let mut worth = |set: u32| worth(&mut knapsack, system, set, &multipliers);
    let mut ranked = Vec::from_iter(
        (0..system.set_count() as u32)
            .map(|set| (worth(set) / system.cost(set).max(1) as f32, set)),
    );
    let is_budget = matches!(system.limit(), Limit::Cost(_));
    let size = |&(rate, set): &(f32, u32)| {
        system.cost(set) as f64 * if is_budget { 1.0 } else { rate.into() }
    };
    let mut left = match system.limit() {
        Limit::Cost(most) => most as f64,
        Limit::Missed(most) => {
            multipliers.iter().copied().map(f64::from).sum::<f64>() - most as f64
        }
    };
    // Halving finds where the order ends without sorting it.
    let mut open = 0..ranked.len();
    while open.len() > 1 {
        let (own, half) = (&mut ranked[open.clone()], open.len() / 2);
        own.select_nth_unstable_by(half, |a, b| b.0.total_cmp(&a.0));
        match own[..half].iter().map(size).sum::<f64>() {
            sum if sum < left => (open.start, left) = (open.start + half, left - sum),
            _ => open.end = open.start + half,
        }
    }
    ranked[..open.end].iter().map(|&(_, set)| set).collect()
}

/// The bound, and the same before it is rounded.
///
/// Let the last set that is taken bring w for a cost of c. No set brings more than w / c for each unit
/// of its cost plus its *excess* over that, so the worths of a choice that costs C are at most w C / c and
/// all excesses. That holds whichever set is taken for the last.
pub(super) fn bound(system: &SetSystem, shares: &[f32]) -> (Cost, f64) {
    let multiplier = |(&share, &demand): (&f32, &Cost)| {
        ((f64::from(share) * demand as f64 * RESOLUTION) as u128)
            .min(u128::from(demand) * RESOLUTION as u128)
    };
    let multipliers = Vec::from_iter(shares.iter().zip(system.demands()).map(multiplier));
    let mut knapsack = Knapsack::default();
    let mut worth =
        |set: u32| knapsack.most_worth(system, set, |element| multipliers[element as usize]);
    let last = taken(system, shares).pop().unwrap_or(0);
    let (last_worth, last_cost) = (worth(last), u128::from(system.cost(last)).max(1));
    // Costs are below 2^58 and worths below 2^68, so their products fit.
    let excess =
        |set: u32| worth(set).saturating_sub(last_worth * u128::from(system.cost(set)) / last_cost);
    let unmet = multipliers
        .iter()
        .sum::<u128>()
        .saturating_sub((0..system.set_count() as u32).map(excess).sum());
    let (amount, divisor) = match system.limit() {
        Limit::Cost(most_cost) => (
            unmet.saturating_sub((last_worth * u128::from(most_cost)).div_ceil(last_cost)),
            RESOLUTION as u128,
        ),
        Limit::Missed(_) if last_worth == 0 => (0, 1),
        Limit::Missed(most_missed) => (
            unmet.saturating_sub(u128::from(most_missed) * RESOLUTION as u128) * last_cost,
            last_worth,
        ),
    };
    (amount.div_ceil(divisor) as Cost, amount as f64 / divisor as f64)
}
