//! The bound that multipliers on the cuts give, over all columns and in integers.
//!
//! A column *earns* the multipliers times its coefficients. The columns of a cover earn at least the
//! multipliers times the demands. So a cover costs at least that much, less what each set could earn
//! above its cost in its best column.

use std::ops::Range;

use rayon::prelude::*;

use super::columns::{Block, Columns, block_of, lanes_of};
use super::district::District;
use super::{least_task, ranges};
use crate::proof::shared::instance::{Cost, Instance};
use crate::proof::shared::lanes::LANES;
use crate::proof::shared::simd::tuned;

/// The merge penalty in the units of the sums. The cuts have fewer than 2^32 terms in all, so no
/// earning overflows.
const UNIT: u64 = 1 << 32;

pub(super) struct Prices {
    pub bound: Cost,
    /// The same before it is rounded.
    pub level: f64,
    /// For each block, the most that a column earns above its cost, as a share of the merge penalty.
    pub profits: Vec<f32>,
}

/// Any mean multipliers give a true bound, as negative ones are left out and the costs are rounded down.
pub(super) fn prices(
    instance: &Instance,
    columns: &Columns,
    districts: &[District],
    threads: usize,
) -> Prices {
    let own: Vec<_> = districts.par_iter().with_min_len(least_task(threads)).map(earned).collect();
    let max_cost = u128::from(instance.max_cost);
    // Sets that share a block are in one task.
    let priced = |eights: Range<usize>| {
        let sets =
            (eights.start * LANES) as u32..(eights.end * LANES).min(instance.costs.len()) as u32;
        let blocks =
            columns.of(sets.start).start / LANES..columns.of(sets.end - 1).end.div_ceil(LANES);
        let mut earnings = vec![[0; LANES]; blocks.len()];
        for (district, (own, _)) in districts.iter().zip(&own) {
            for (block, own) in
                district.blocks_within(&blocks).map(|(own_block, block)| (block, own[own_block]))
            {
                earnings[block].iter_mut().zip(own).for_each(|(sum, own)| *sum += own);
            }
        }
        let (mut given_back, mut profits) = (0, vec![f32::MIN; blocks.len()]);
        for set in sets {
            let cost =
                (u128::from(instance.costs[set as usize]) * u128::from(UNIT) / max_cost) as u64;
            let (first, mut most) = (columns.of(set).start - blocks.start * LANES, 0);
            let own = &earnings.as_flattened()[first..][..columns.of(set).len()];
            for (earnings, profit) in own.chunks(LANES).zip(&mut profits[first / LANES..]) {
                let earning = earnings.iter().copied().fold(0, u64::max);
                *profit = profit.max((earning as f32 - cost as f32) / UNIT as f32);
                most = most.max(earning);
            }
            given_back += u128::from(most.saturating_sub(cost));
        }
        (given_back, profits)
    };
    let eights = instance.costs.len().div_ceil(LANES);
    let tasks = ranges(eights, districts.len().min(eights))
        .into_par_iter()
        .with_min_len(least_task(threads));
    let (given_back, profits): (Vec<u128>, Vec<_>) = tasks.map(priced).unzip();
    let (demanded, given_back): (u128, _) =
        (own.iter().map(|(_, demanded)| demanded).sum(), given_back.into_iter().sum());
    let profits = profits.concat();
    let amount = demanded.saturating_sub(given_back) * max_cost;
    Prices {
        bound: amount.div_ceil(UNIT.into()) as Cost,
        level: amount as f64 / UNIT as f64,
        profits,
    }
}

/// What its blocks earn from its cuts, and what those demand.
fn earned(district: &District) -> (Vec<Block<u64>>, u128) {
    let (mut earnings, mut demanded) = (vec![[0; LANES]; district.blocks.len()], 0);
    tuned!(_ => for (cut, row) in district.cuts.iter().zip(district.rows.iter()).filter(|(cut, _)| cut.mean > 0.0) {
        let multiplier = (cut.mean.min(1.0) * UNIT as f32) as u64;
        demanded += u128::from(multiplier) * u128::from(cut.demand);
        for &term in row {
            let (sums, lanes) = (&mut earnings[block_of(term)], u64::from(lanes_of(term)));
            (0..LANES).for_each(|lane| sums[lane] += multiplier & (lanes >> lane & 1).wrapping_neg());
        }
    });
    (earnings, demanded)
}
