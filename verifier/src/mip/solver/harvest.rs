//! A local search for answers that satisfy the rows so far.
//!
//! Each answer that falls apart yields new rows, and finding it here costs far less than another
//! call of CBC. Nothing is proved here, so a miss costs only time.

use super::rows::Row;

/// The swaps tried for each set of the problem before the search gives up.
const SWAPS_PER_SET: usize = 150;

struct Search {
    /// For each set, its rows and its coefficient in them.
    columns: Vec<Vec<(usize, i64)>>,
    /// What each row still needs, which is negative where it has more.
    deficits: Vec<i64>,
    weights: Vec<i64>,
    chosen: Vec<usize>,
    flipped_at: Vec<usize>,
}

/// Moves the 0-1 `values` to an answer that costs less than `cutoff`. False if none was found.
pub(super) fn find_answer(
    rows: &[Row],
    costs: &[u64],
    values: &mut [f64],
    cutoff: u64,
    must_stop: &dyn Fn() -> bool,
) -> bool {
    let mut columns = vec![Vec::new(); values.len()];
    for (at, row) in rows.iter().enumerate() {
        row.terms.iter().for_each(|&(set, merges)| columns[set as usize].push((at, merges)));
    }
    let mut search = Search {
        columns,
        deficits: rows.iter().map(|row| -row.slack(values) as i64).collect(),
        weights: vec![1; rows.len()],
        chosen: (0..values.len()).filter(|&set| values[set] > 0.5).collect(),
        flipped_at: vec![0; values.len()],
    };
    let mut spent: u64 = search.chosen.iter().map(|&set| costs[set]).sum();
    let cheapest = costs.iter().copied().min().unwrap_or(0);
    for step in 1..SWAPS_PER_SET * values.len() {
        if cutoff <= cheapest || step.is_multiple_of(32) && must_stop() {
            break;
        }
        while spent + cheapest >= cutoff {
            let rank = |set: usize| {
                (search.flipped_at[set] + 1 == step, search.change(set, -1), search.flipped_at[set])
            };
            let at =
                (0..search.chosen.len()).min_by_key(|&at| rank(search.chosen[at])).unwrap_or(0);
            let set = search.chosen.swap_remove(at);
            search.flip(set, -1, step);
            (values[set], spent) = (0.0, spent - costs[set]);
        }
        let broken = Vec::from_iter((0..rows.len()).filter(|&row| search.deficits[row] > 0));
        if broken.is_empty() {
            return true;
        }
        let outside = rows[broken[step * 7919 % broken.len()]]
            .terms
            .iter()
            .map(|&(set, _)| set as usize)
            .filter(|&set| values[set] < 0.5);
        if let Some(set) = outside.min_by_key(|&set| {
            (search.flipped_at[set] == step, search.change(set, 1), search.flipped_at[set])
        }) {
            search.chosen.push(set);
            search.flip(set, 1, step);
            (values[set], spent) = (1.0, spent + costs[set]);
        }
        let still_broken = broken.into_iter().filter(|&row| search.deficits[row] > 0);
        if still_broken.map(|row| search.weights[row] += 1).count() == 0 && spent < cutoff {
            return true;
        }
    }
    false
}

impl Search {
    /// The change in weighted deficit if the set is added (1) or removed (-1).
    fn change(&self, set: usize, sign: i64) -> i64 {
        let change = |&(row, merges): &(usize, i64)| {
            self.weights[row]
                * ((self.deficits[row] - sign * merges).max(0) - self.deficits[row].max(0))
        };
        self.columns[set].iter().map(change).sum()
    }

    fn flip(&mut self, set: usize, sign: i64, step: usize) {
        self.columns[set].iter().for_each(|&(row, merges)| self.deficits[row] -= sign * merges);
        self.flipped_at[set] = step;
    }
}
