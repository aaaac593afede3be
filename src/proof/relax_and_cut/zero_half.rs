//! Finds *zero-half cuts*: an odd number of groups whose halved sum a fractional solution breaks.
//! They are sought in small windows of neighbouring groups.

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rayon::prelude::*;

use super::cuts::{BETWEEN, groups};
use super::programme::{sum_of, task_count};
use crate::proof::shared::parity::{Choice, WINDOW, arrange, light_odd_choices};
use crate::support::Rng;
use crate::support::bits::ones;
use crate::support::lists::Lists;

/// The groups nearest to a window's start begin no window of their own.
const CENTRE: usize = 48;
/// Starts are shuffled within runs of this many, which stay in the cache.
const NEAR_STARTS: usize = 1024;
/// A group with more slack is in no cut, nor is one that a single column all but satisfies.
const MOST_SLACK: f32 = 0.3;
const WHOLE: f32 = 0.95;
/// A lighter column is left out, and only one above the second value makes groups neighbours.
const LEAST_VALUE: f32 = 0.01;
const HEAVY: f32 = 0.1;
/// Each group adds this to the weight of a cut, since long cuts slow the steps.
const WEIGHT_OF_A_GROUP: f32 = 0.03;

/// The groups that are entered hardly more than once, with the columns that enter them.
struct Tight {
    cuts: Vec<u32>,
    slacks: Vec<f32>,
    columns: Lists,
    /// For each column that is heavy enough to make neighbours, its tight groups.
    neighbours: Lists,
}

/// `rows` are the columns of the cuts, and `values` those of the columns.
pub(super) fn broken(
    cuts: &Lists,
    rows: &Lists,
    values: &[f32],
    seed: u64,
    threads: usize,
    must_stop: &(dyn Fn() -> bool + Sync),
) -> Vec<Lists> {
    let tight = Tight::new(cuts, rows, values);
    // The single elements come first, and lie in the order of the graph.
    let singles = tight.cuts.iter().take_while(|&&cut| cuts[cut].len() == 1).count();
    let (mut starts, rng) = (Vec::from_iter(0..singles as u32), &mut Rng::seed_from_u64(seed));
    let size = singles.div_ceil(task_count(threads)).max(NEAR_STARTS);
    starts
        .chunks_mut(size)
        .flat_map(|task| task.chunks_mut(NEAR_STARTS))
        .for_each(|near| near.shuffle(rng));
    starts.par_chunks(size).map(|starts| around(starts, &tight, cuts, values, must_stop)).collect()
}

fn around(
    starts: &[u32],
    tight: &Tight,
    cuts: &Lists,
    values: &[f32],
    must_stop: &dyn Fn() -> bool,
) -> Lists {
    let count = tight.cuts.len();
    let (mut is_central, mut is_used) = (vec![false; count], vec![false; count]);
    let (mut last_start, mut entered) = (vec![u32::MAX; count], vec![0; values.len()]);
    let mut found = Lists::new();

    for &start in starts {
        if is_central[start as usize] || must_stop() {
            continue;
        }
        let window = tight.window(start, &mut last_start);
        window.iter().take(CENTRE).for_each(|&group| is_central[group as usize] = true);
        let columns = tight.columns_of(&window, values, &mut entered);
        let choices = light_odd_choices(window.len(), Choice::MAX, &columns);
        for choice in choices.into_iter().filter(|choice| choice.count_ones() > 1) {
            let mut members = Vec::from_iter(ones(choice).map(|at| window[at] as usize));
            let used = members.iter().filter(|&&group| is_used[group]).count();
            if 2 * used < members.len() {
                members.sort_unstable();
                members.iter().for_each(|&group| is_used[group] = true);
                let groups = Vec::from_iter(members.iter().map(|&group| &cuts[tight.cuts[group]]));
                found.push(groups.join(&BETWEEN));
            }
        }
    }
    found
}

impl Tight {
    fn new(cuts: &Lists, rows: &Lists, values: &[f32]) -> Self {
        let (mut tight, mut slacks, mut columns) = (Vec::new(), Vec::new(), Lists::new());

        for ((cut, row), number) in cuts.iter().zip(rows.iter()).zip(0..) {
            let value = |column: &u32| values[*column as usize];
            if groups(cut).count() == 1
                && let slack = sum_of(values, row) - 1.0
                && slack < MOST_SLACK
                && row.iter().all(|column| value(column) < WHOLE)
            {
                tight.push(number);
                slacks.push(slack.max(0.0));
                columns.push(row.iter().copied().filter(|column| value(column) >= LEAST_VALUE));
            }
        }
        let heavy = columns.pairs().filter(|&(_, column)| values[column as usize] >= HEAVY);
        let neighbours = Lists::grouped(values.len(), heavy.map(|(group, column)| (column, group)));
        Self { cuts: tight, slacks, columns, neighbours }
    }

    /// The groups nearest to the start, in order of distance.
    fn window(&self, start: u32, last_start: &mut [u32]) -> Vec<u32> {
        let (mut window, mut next) = (vec![start], 0);
        last_start[start as usize] = start;
        while next < window.len() && window.len() < WINDOW {
            for &column in &self.columns[window[next]] {
                let is_new = |&&group: &&u32| {
                    std::mem::replace(&mut last_start[group as usize], start) != start
                };
                window.extend(self.neighbours[column].iter().filter(is_new));
            }
            next += 1;
        }
        window.truncate(WINDOW);
        window
    }

    /// Which of the window's groups each column enters, with its value, heaviest first. A group's
    /// slack is a column of its own. `entered` is scratch, and all 0.
    fn columns_of(
        &self,
        window: &[u32],
        values: &[f32],
        entered: &mut [Choice],
    ) -> Vec<(Choice, f32)> {
        let (mut met, mut columns) = (Vec::new(), Vec::new());
        for (at, &group) in window.iter().enumerate() {
            columns.push((1 << at, self.slacks[group as usize] + WEIGHT_OF_A_GROUP));
            for &column in &self.columns[group] {
                met.extend((entered[column as usize] == 0).then_some(column as usize));
                entered[column as usize] |= 1 << at;
            }
        }
        columns.extend(
            met.into_iter().map(|column| (std::mem::take(&mut entered[column]), values[column])),
        );
        arrange(&mut columns);
        columns
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each group shares a column of value one half with the next.
    fn ring(count: u32) -> Vec<Vec<u32>> {
        let (mut cuts, mut rows) = (Lists::new(), Lists::new());
        for group in 0..count {
            cuts.push([group]);
            rows.push([group, (group + 1) % count]);
        }
        let values = vec![0.5; count as usize];
        let found = broken(&cuts, &rows, &values, 1, 1, &|| false);
        found
            .iter()
            .flat_map(Lists::iter)
            .map(|cut| groups(cut).flatten().copied().collect())
            .collect()
    }

    #[test]
    fn an_odd_cycle_of_halves_is_cut_off_and_an_even_one_is_not() {
        assert_eq!(ring(7), [Vec::from_iter(0..7)]);
        assert!(ring(8).is_empty());
    }
}
