//! The inverse of a basis: sparse LU factors by Markowitz's rule, and a product of later updates.
//!
//! Only the basic columns and the tight rows are eliminated. Each row and basic variable gets a *place*:
//! those pivots first, in order, and then the rows whose own slack is basic.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::sparse::{Lines, Sparse, TINY};

/// A pivot is at least this share of its column's largest entry, and no smaller than the second.
const THRESHOLD: f64 = 0.1;
const LEAST_PIVOT: f64 = 1e-8;
/// So many of the shortest columns are searched for a pivot.
const SEARCHED_COLUMNS: usize = 3;

const NONE: u32 = u32::MAX;

#[derive(Clone, Default)]
pub(super) struct Factor {
    /// The row at each place, and the place of each row.
    pub rows: Vec<u32>,
    pub places: Vec<u32>,
    pivots: Vec<f64>,
    /// By columns, and then by rows. The upper factor also has the entries in the other rows.
    lower: [Lines; 2],
    upper: [Lines; 2],
    /// Each update's column without its pivot, and the pivot's place and value.
    updates: Lines,
    update_pivots: Vec<(u32, f64)>,
    /// About what the elimination took.
    pub work: usize,
    active: Active,
}

/// What is left to eliminate.
#[derive(Clone, Default)]
struct Active {
    columns: Vec<Vec<(u32, f64)>>,
    /// Each column's entries in the rows that are eliminated.
    done: Vec<Vec<(u32, f64)>>,
    /// They may name columns that are gone.
    rows: Vec<Vec<u32>>,
    row_counts: Vec<u32>,
    is_gone: Vec<bool>,
    /// Rows that may have one entry, and columns with the lengths that they once had.
    single_rows: Vec<u32>,
    shortest: BinaryHeap<Reverse<(u32, u32)>>,
    /// Of the pivot's column: for each row its multiplier, and the last column that had the row too.
    multipliers: Vec<(f64, u32)>,
    work: usize,
}

impl Factor {
    /// Factors these columns, with a unit column for each row that is not tight. Gives the basic
    /// column at each of the first places. One that depends on the others is left out, and so some tight
    /// row gets a unit column.
    pub fn renew(&mut self, columns: &Lines, basic: &[u32], is_tight: &[bool]) -> Vec<u32> {
        let (active, mut order) = (&mut self.active, Vec::with_capacity(basic.len()));
        active.fill(columns, basic, is_tight);
        let ([lower, lower_rows], [upper, upper_rows]) = (&mut self.lower, &mut self.upper);
        for lines in [&mut *lower, upper, &mut self.updates] {
            lines.truncate(0);
        }
        self.update_pivots.clear();
        self.pivots.clear();
        self.rows.clear();
        while let Some((row, column)) = active.next_pivot() {
            self.pivots.push(active.eliminate(row, column));
            self.rows.push(row);
            order.push(basic[column as usize]);
            lower.push(active.columns[column as usize].iter().copied());
            let others = columns
                .get(basic[column as usize] as usize)
                .iter()
                .filter(|&(row, _)| !is_tight[row]);
            upper.push(
                active.done[column as usize]
                    .iter()
                    .copied()
                    .chain(others.map(|(row, value)| (row as u32, value))),
            );
        }
        self.places.clear();
        self.places.resize(is_tight.len(), NONE);
        self.rows.iter().zip(0..).for_each(|(&row, place)| self.places[row as usize] = place);
        for (row, place) in (0..).zip(&mut self.places).filter(|(_, place)| **place == NONE) {
            *place = self.rows.len() as u32;
            self.rows.push(row);
        }
        for (by_columns, by_rows) in [(&mut *lower, lower_rows), (&mut *upper, upper_rows)] {
            by_columns.rename(&self.places);
            by_rows.transpose(by_columns, is_tight.len());
        }
        self.work = active.work + 6 * (lower.entries() + upper.entries()) + 100 * basic.len();
        order
    }

    pub fn update_count(&self) -> usize {
        self.update_pivots.len()
    }

    pub fn update_entries(&self) -> usize {
        self.updates.entries() + 8 * self.updates.len()
    }

    /// The basic variable at this place leaves for one whose solved column has these entries.
    pub fn update(&mut self, place: u32, pivot: f64, column: &[(u32, f64)]) {
        self.updates.push(column.iter().copied().filter(|&(at, _)| at != place));
        self.update_pivots.push((place, pivot));
    }

    pub fn forget_updates_after(&mut self, count: usize) {
        self.updates.truncate(count);
        self.update_pivots.truncate(count);
    }

    /// Multiplies a column by the inverse.
    pub fn solve(&self, column: &mut Sparse) {
        let count = self.pivots.len();
        column.ascend(0..count, |column, at, value| column.add(self.lower[0].get(at), -value));
        column.descend(count, |column, at, value| {
            let value = value / self.pivots[at];
            column.set(at, value);
            column.add(self.upper[0].get(at), -value);
        });
        for (at, &(place, pivot)) in self.update_pivots.iter().enumerate() {
            if column.get(place as usize).abs() > TINY {
                let value = column.get(place as usize) / pivot;
                column.set(place as usize, value);
                column.add(self.updates.get(at), -value);
            }
        }
    }

    /// Multiplies the inverse by a row.
    pub fn solve_transposed(&self, row: &mut Sparse) {
        for (at, &(place, pivot)) in self.update_pivots.iter().enumerate().rev() {
            let (before, sum) = (row.get(place as usize), row.dot(self.updates.get(at)));
            if before != 0.0 || sum != 0.0 {
                row.set(place as usize, (before - sum) / pivot);
            }
        }
        let (count, all) = (self.pivots.len(), self.rows.len());
        row.ascend(count..all, |row, at, value| row.add(self.upper[1].get(at), -value));
        row.ascend(0..count, |row, at, value| {
            let value = value / self.pivots[at];
            row.set(at, value);
            row.add(self.upper[1].get(at), -value);
        });
        row.descend(all, |row, at, value| row.add(self.lower[1].get(at), -value));
    }
}

impl Active {
    fn fill(&mut self, columns: &Lines, basic: &[u32], is_tight: &[bool]) {
        for lists in [&mut self.columns, &mut self.done] {
            lists.resize_with(lists.len().max(basic.len()), Vec::new);
            lists[..basic.len()].iter_mut().for_each(Vec::clear);
        }
        self.rows.resize_with(is_tight.len(), Vec::new);
        self.rows.iter_mut().for_each(Vec::clear);
        for (&column, (at, own)) in basic.iter().zip((0..).zip(&mut self.columns)) {
            for (row, value) in
                columns.get(column as usize).iter().filter(|&(row, _)| is_tight[row])
            {
                own.push((row as u32, value));
                self.rows[row].push(at);
            }
        }
        self.row_counts = self.rows.iter().map(|row| row.len() as u32).collect();
        self.single_rows = (0..)
            .zip(&self.row_counts)
            .filter(|&(_, &count)| count == 1)
            .map(|(row, _)| row)
            .collect();
        self.shortest = (0..basic.len())
            .map(|at| Reverse((self.columns[at].len() as u32, at as u32)))
            .collect();
        self.is_gone = vec![false; basic.len()];
        self.multipliers = vec![(0.0, NONE); is_tight.len()];
        self.work = 0;
    }

    fn least_pivot(&self, column: u32) -> f64 {
        let sizes = self.columns[column as usize].iter().map(|(_, value)| THRESHOLD * value.abs());
        sizes.fold(LEAST_PIVOT, f64::max)
    }

    fn next_pivot(&mut self) -> Option<(u32, u32)> {
        while let Some(row) = self.single_rows.pop() {
            let live =
                self.rows[row as usize].iter().find(|&&column| !self.is_gone[column as usize]);
            if let Some(&column) = live.filter(|_| self.row_counts[row as usize] == 1)
                && let least = self.least_pivot(column)
                && self.columns[column as usize]
                    .iter()
                    .any(|&(at, value)| at == row && value.abs() >= least)
            {
                return Some((row, column));
            }
        }
        let (mut best, mut searched) =
            (None::<(u64, u32, u32)>, smallvec::SmallVec::<[_; SEARCHED_COLUMNS]>::new());
        while searched.len() < SEARCHED_COLUMNS && best.is_none_or(|(fill, ..)| fill > 1) {
            let Some(listed @ Reverse((length, column))) = self.shortest.pop() else { break };
            let entries = &self.columns[column as usize];
            if self.is_gone[column as usize]
                || entries.len() != length as usize
                || searched.contains(&listed)
            {
                continue;
            }
            let least = self.least_pivot(column);
            let rows = entries.iter().filter(|(_, value)| value.abs() >= least);
            if let Some((count, row)) =
                rows.map(|&(row, _)| (self.row_counts[row as usize], row)).min()
            {
                let own = (u64::from(count - 1) * u64::from(length - 1), row, column);
                best = Some(best.map_or(own, |best| own.min(best)));
                searched.push(listed);
            } else {
                self.is_gone[column as usize] = true;
                entries.iter().for_each(|&(row, _)| self.row_counts[row as usize] -= 1);
            }
        }
        self.shortest.extend(searched);
        best.map(|(_, row, column)| (row, column))
    }

    /// Gives the pivot. Its column is left with the multipliers.
    fn eliminate(&mut self, row: u32, column: u32) -> f64 {
        let take = |entries: &mut Vec<(u32, f64)>| {
            let at = entries.iter().position(|&(other, _)| other == row);
            at.map_or(0.0, |at| entries.swap_remove(at).1)
        };
        let mut lower = std::mem::take(&mut self.columns[column as usize]);
        let pivot = take(&mut lower);
        (self.is_gone[column as usize], self.row_counts[row as usize]) = (true, 0);
        for (other, value) in &mut lower {
            *value /= pivot;
            self.multipliers[*other as usize] = (*value, NONE);
            self.row_counts[*other as usize] -= 1;
        }
        let others = std::mem::take(&mut self.rows[row as usize]);
        for &other in others.iter().filter(|&&other| !self.is_gone[other as usize]) {
            let entries = &mut self.columns[other as usize];
            let (length, upper) = (entries.len(), take(entries));
            self.work += 20 + 2 * length + lower.len();
            if upper.abs() > TINY {
                self.done[other as usize].push((row, upper));
                for (at, value) in entries.iter_mut().filter(|_| !lower.is_empty()) {
                    let (multiplier, last) = &mut self.multipliers[*at as usize];
                    (*value, *last) = (*value - *multiplier * upper, other);
                }
                for &(at, multiplier) in &lower {
                    if self.multipliers[at as usize].1 != other && multiplier.abs() > TINY {
                        entries.push((at, -multiplier * upper));
                        self.rows[at as usize].push(other);
                        self.row_counts[at as usize] += 1;
                    }
                }
            }
            if entries.len() != length {
                self.shortest.push(Reverse((entries.len() as u32, other)));
            }
        }
        self.rows[row as usize] = others;
        self.rows[row as usize].clear();
        for &(other, _) in &lower {
            self.multipliers[other as usize].0 = 0.0;
            self.single_rows.extend((self.row_counts[other as usize] == 1).then_some(other));
        }
        lower.retain(|(_, multiplier)| multiplier.abs() > TINY);
        self.columns[column as usize] = lower;
        pivot
    }
}
