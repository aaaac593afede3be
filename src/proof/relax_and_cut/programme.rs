//! The linear programme of the cuts, over the few entries that are worth having, and primal-dual
//! steps on it.
//!
//! The steps are those of Chambolle and Pock, each scaled by the sum of its row or column. Unlike
//! subgradient steps they bring the primal values close too, which is what finding cuts needs.

use rayon::prelude::*;

use super::cuts::{self, Coefficients};
use crate::proof::shared::instance::Instance;
use crate::support::lists::Lists;

/// A task has at least this many rows or columns.
const LINES_PER_TASK: usize = 1024;

/// The product of the primal and dual step sizes, and the share of the steps that is averaged.
const STRIDE: f32 = 1.5;
const AVERAGED_SHARE: f32 = 0.3;

/// Several for each thread, so that one that is held up does not hold up all.
pub(super) fn task_count(threads: usize) -> usize {
    if threads > 1 { 4 * threads } else { 1 }
}

/// A set with the element at which it is entered.
#[derive(Clone, Copy)]
pub(super) struct Column {
    pub set: u32,
    /// Its place among all entries.
    pub entry: u32,
}

pub(super) struct Programme {
    /// Each cut's columns and each column's cuts, as often as the coefficient says.
    pub rows: Lists,
    columns: Lists,
    demands: Vec<f32>,
    costs: Vec<f32>,
}

/// A value for each column, and a multiplier for each cut as a share of the merge penalty.
pub(super) struct Point {
    pub values: Vec<f32>,
    pub multipliers: Vec<f32>,
}

impl Programme {
    pub fn new(instance: &Instance, cuts: &Lists, columns: &[Column], threads: usize) -> Self {
        let system = &*instance.system;
        let of_set =
            Lists::grouped(system.set_count(), columns.iter().map(|column| column.set).zip(0..));
        let entered_at = Vec::from_iter(columns.iter().map(|&Column { set, entry }| {
            system.elements[set][entry as usize - system.elements.span(set).start]
        }));
        let some_rows = |cuts: &[&[u32]]| {
            let (mut rows, mut coefficients) = (Lists::new(), Coefficients::new(system));
            let mut row = Vec::new();
            for cut in cuts {
                coefficients.turn_to(cut);
                for &set in coefficients.met() {
                    for &column in &of_set[set] {
                        let times = coefficients.of(set, entered_at[column as usize]);
                        (0..times).for_each(|_| row.push(column));
                    }
                }
                rows.push(row.drain(..));
            }
            rows
        };
        let all = Vec::from_iter(cuts.iter());
        let tasks = task_count(threads);
        let blocks: Vec<Lists> = all.par_chunks(all.len().div_ceil(tasks)).map(some_rows).collect();
        let mut rows = Lists::with_capacity(all.len(), blocks.iter().map(Lists::item_count).sum());
        blocks
            .into_iter()
            .for_each(|block| block.iter().for_each(|row| rows.push(row.iter().copied())));
        let cost =
            |column: &Column| instance.costs[column.set as usize] as f32 / instance.max_cost as f32;
        Self {
            columns: rows.transposed(columns.len()),
            rows,
            demands: cuts.iter().map(|cut| cuts::demand(cut) as f32).collect(),
            costs: columns.iter().map(cost).collect(),
        }
    }

    /// Moves the point by so many steps, and gives the mean of the last ones, unless it must stop. A
    /// larger `balance` moves the multipliers faster and the values slower.
    pub fn step(
        &self,
        point: &mut Point,
        steps: usize,
        balance: f32,
        threads: usize,
        must_stop: &dyn Fn() -> bool,
    ) -> Option<Point> {
        let lengths = |lists: &Lists, scale: f32| {
            Vec::from_iter(lists.iter().map(|line| scale / line.len().max(1) as f32))
        };

        let (primal, dual) =
            (lengths(&self.columns, STRIDE / balance), lengths(&self.rows, balance));
        let mut mean =
            Point { values: vec![0.0; primal.len()], multipliers: vec![0.0; dual.len()] };
        let mut ahead = vec![0.0; primal.len()];
        let averaged = (steps as f32 * AVERAGED_SHARE) as usize;
        let task = |lines: usize| LINES_PER_TASK.max(lines.div_ceil(task_count(threads)));
        for left in (0..steps).rev() {
            if must_stop() {
                return None;
            }
            let weight = if left < averaged { 1.0 / averaged as f32 } else { 0.0 };
            let size = task(primal.len());
            let tasks = (
                point.values.par_chunks_mut(size),
                ahead.par_chunks_mut(size),
                mean.values.par_chunks_mut(size),
            );
            tasks.into_par_iter().enumerate().for_each(|(task, (values, ahead, mean))| {
                for (((value, ahead), mean), at) in
                    values.iter_mut().zip(ahead).zip(mean).zip(task * size..)
                {
                    let profit =
                        sum_of(&point.multipliers, &self.columns[at as u32]) - self.costs[at];
                    let next = (*value + primal[at] * profit).clamp(0.0, 1.0);
                    (*ahead, *value) = (2.0 * next - *value, next);
                    *mean += weight * next;
                }
            });
            let size = task(dual.len());
            let tasks =
                (point.multipliers.par_chunks_mut(size), mean.multipliers.par_chunks_mut(size));
            tasks.into_par_iter().enumerate().for_each(|(task, (multipliers, mean))| {
                for ((multiplier, mean), at) in multipliers.iter_mut().zip(mean).zip(task * size..)
                {
                    let lack = self.demands[at] - sum_of(&ahead, &self.rows[at as u32]);
                    *multiplier = (*multiplier + dual[at] * lack).clamp(0.0, 1.0);
                    *mean += weight * *multiplier;
                }
            });
        }
        Some(mean)
    }
}

/// In four sums, which do not wait for each other.
#[inline]
pub(super) fn sum_of(values: &[f32], places: &[u32]) -> f32 {
    let (fours, rest) = places.as_chunks::<4>();
    let value = |place: u32| values[place as usize];
    let sums = fours.iter().fold([0.0; 4], |[a, b, c, d]: [f32; 4], four| {
        [a + value(four[0]), b + value(four[1]), c + value(four[2]), d + value(four[3])]
    });
    rest.iter().fold(sums[0] + sums[1] + (sums[2] + sums[3]), |sum, &place| sum + value(place))
}
