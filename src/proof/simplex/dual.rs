//! The dual simplex method, with steepest-edge pricing and a ratio test that flips bounds, as in
//! Koberstein, "The dual simplex method: techniques for a fast and stable implementation".
//!
//! A row a x >= b is a x + t = b, with a *slack* t <= 0. Every column lies between two bounds, so any
//! basis can be made dual feasible, and there is no first phase. Nothing here is trusted: a bound is
//! worked out anew from the multipliers.

use std::collections::BinaryHeap;

use super::factor::Factor;
use super::sparse::{Lines, Sparse};

const PRIMAL_TOLERANCE: f64 = 1e-7;
const DUAL_TOLERANCE: f64 = 1e-9;
const LEAST_PIVOT: f64 = 1e-7;
const LEAST_WEIGHT: f64 = 1e-4;
/// The factors are renewed after this many updates and one more for so many rows, or once those have cost as much as that does.
const MOST_UPDATES: usize = 300;
const ROWS_PER_UPDATE: usize = 25;
/// Pricing looks at no more infeasible variables than this, and what the last step's size pays for.
const LEAST_PRICED: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Ending {
    Optimal,
    /// The objective has passed the cutoff.
    CutOff,
    /// [`Simplex::ray`] shows that.
    Infeasible,
    /// It has taken all its steps.
    Unfinished,
}

/// The basic columns, and the rows whose slack is not basic.
#[derive(Clone, Default)]
pub(super) struct Basis {
    pub columns: Vec<u32>,
    pub tight: Vec<u32>,
}

/// What a step changes, but for the factors. The variables are the columns and then the slacks.
#[derive(Default)]
struct State {
    /// The basic variable at each place, with its value, its bounds and its weight in the pricing.
    basic: Vec<Basic>,
    /// 1 for a variable at its lower bound and -1 at its upper one. 0 if it is basic or fixed.
    moves: Vec<f64>,
    places: Vec<u32>,
    reduced_costs: Vec<f64>,
    /// The places that may be infeasible.
    suspects: Vec<u32>,
    objective: f64,
}

impl Clone for State {
    fn clone(&self) -> Self {
        let mut copy = Self::default();
        copy.clone_from(self);
        copy
    }

    fn clone_from(&mut self, other: &Self) {
        self.basic.clone_from(&other.basic);
        self.moves.clone_from(&other.moves);
        self.places.clone_from(&other.places);
        self.reduced_costs.clone_from(&other.reduced_costs);
        self.suspects.clone_from(&other.suspects);
        self.objective = other.objective;
    }
}

#[derive(Clone, Copy)]
struct Basic {
    variable: u32,
    is_suspect: bool,
    value: f64,
    bounds: [f64; 2],
    weight: f64,
}

impl Basic {
    /// Negative below its bounds, positive above them, and otherwise 0.
    #[inline]
    fn excess(&self) -> f64 {
        self.value - self.value.max(self.bounds[0]).min(self.bounds[1])
    }
}

const NOT_BASIC: u32 = u32::MAX;
const SLACK_BOUNDS: [f64; 2] = [f64::NEG_INFINITY, 0.0];

#[derive(Clone, Default)]
pub(super) struct Simplex {
    costs: Vec<f64>,
    rows: Lines,
    columns: Lines,
    least: Vec<f64>,
    /// Of each variable.
    bounds: Vec<[f64; 2]>,
    /// Of each variable, as it was when the factors were renewed.
    weights: Vec<f64>,
    state: State,
    factor: Factor,
    /// Whether the factors and the values must be found anew.
    is_stale: bool,
    /// What the updates have cost since.
    update_work: usize,
    /// What the columns that have moved since the last step add to each row, by place.
    shift: Sparse,
    has_shift: bool,
    scratch: Scratch,
}

#[derive(Clone, Default)]
struct Scratch {
    solved: Sparse,
    inverse_row: Sparse,
    pivot_row: Sparse,
    /// The entries of the inverse's row by place, of the pivot row by variable, and of a solved column.
    inverse_entries: Vec<(u32, f64)>,
    row_entries: Vec<(u32, f64)>,
    column_entries: Vec<(u32, f64)>,
    /// The ratio, the variable and the size of its pivot.
    candidates: Vec<(f64, u32, f64)>,
    flips: Vec<u32>,
    saved: State,
}

/// Of the items from the first on.
pub(super) fn retain_from<T>(items: &mut Vec<T>, first: usize, is_kept: &[bool]) {
    let mut is_kept = std::iter::repeat_n(&true, first).chain(is_kept);
    items.retain(|_| is_kept.next() == Some(&true));
}

impl Simplex {
    /// It has no rows yet, and each column lies between 0 and 1.
    pub fn new(costs: Vec<f64>) -> Self {
        let count = costs.len();
        let state =
            State { places: vec![NOT_BASIC; count], moves: vec![1.0; count], ..State::default() };
        Self {
            costs,
            bounds: vec![[0.0, 1.0]; count],
            weights: vec![1.0; count],
            state,
            is_stale: true,
            ..Self::default()
        }
    }

    /// Its slack is basic.
    pub fn add_row(&mut self, terms: impl Iterator<Item = (u32, f64)>, least: f64) {
        self.rows.push(terms);
        self.least.push(least);
        self.bounds.push(SLACK_BOUNDS);
        self.weights.push(1.0);
        self.state.places.push(0);
        self.state.moves.push(0.0);
        self.is_stale = true;
    }

    /// Drops the rows from this one on that are not to be kept. If one was tight, the basis must be set anew.
    pub fn drop_rows(&mut self, first: usize, is_kept: &[bool]) {
        self.keep_weights();
        self.state.basic.clear();
        let (all, count) = (self.rows.clone(), self.costs.len());
        self.rows.truncate(first);
        for row in (first..).zip(is_kept).filter(|(_, is_kept)| **is_kept).map(|(row, _)| row) {
            self.rows.push(all.get(row).iter().map(|(column, value)| (column as u32, value)));
        }
        retain_from(&mut self.least, first, is_kept);
        retain_from(&mut self.bounds, count + first, is_kept);
        retain_from(&mut self.weights, count + first, is_kept);
        retain_from(&mut self.state.places, count + first, is_kept);
        retain_from(&mut self.state.moves, count + first, is_kept);
        (self.columns, self.is_stale) = (Lines::default(), true);
    }

    pub fn is_basic(&self, column: usize) -> bool {
        self.state.places[column] != NOT_BASIC
    }

    pub fn is_tight(&self, row: usize) -> bool {
        !self.is_basic(self.costs.len() + row)
    }

    pub fn basis(&self) -> Basis {
        let columns = (0..self.costs.len() as u32).filter(|&column| self.is_basic(column as usize));
        let tight = (0..self.least.len() as u32).filter(|&row| self.is_tight(row as usize));
        Basis { columns: columns.collect(), tight: tight.collect() }
    }

    pub fn set_basis(&mut self, basis: &Basis) {
        let (columns, slacks) = self.state.places.split_at_mut(self.costs.len());
        columns.fill(NOT_BASIC);
        slacks.fill(0);
        basis.columns.iter().for_each(|&column| columns[column as usize] = 0);
        basis.tight.iter().for_each(|&row| slacks[row as usize] = NOT_BASIC);
        self.is_stale = true;
    }

    /// Takes the weights of an earlier programme, given the variable that each was there.
    pub fn inherit_weights(&mut self, earlier: &mut Self, variables: impl Iterator<Item = usize>) {
        earlier.keep_weights();
        self.weights
            .iter_mut()
            .zip(variables)
            .for_each(|(weight, variable)| *weight = earlier.weights[variable]);
    }

    pub fn bounds(&self, column: usize) -> [f64; 2] {
        self.bounds[column]
    }

    pub fn free_all(&mut self) {
        self.bounds[..self.costs.len()].fill([0.0, 1.0]);
        self.is_stale = true;
    }

    pub fn fix(&mut self, column: usize, value: f64) {
        let before = if self.is_stale { value } else { self.value(column) };
        self.bounds[column] = [value; 2];
        self.state.moves[column] = 0.0;
        match self.state.places[column] {
            _ if self.is_stale => {}
            NOT_BASIC => self.shift(column, value - before),
            place => {
                self.state.basic[place as usize].bounds = [value; 2];
                self.suspect(place);
            }
        }
    }

    #[inline]
    pub fn value(&self, variable: usize) -> f64 {
        match self.state.places[variable] {
            NOT_BASIC => self.bounds[variable][usize::from(self.state.moves[variable] < 0.0)],
            place => self.state.basic[place as usize].value,
        }
    }

    /// The rows that have a positive multiplier.
    pub fn multipliers(&self) -> impl Iterator<Item = (usize, f64)> {
        let of_slacks = self.state.reduced_costs[self.costs.len()..].iter();
        of_slacks.map(|cost| -cost).enumerate().filter(|&(_, multiplier)| multiplier > 0.0)
    }

    /// After [`Ending::Infeasible`], multipliers whose sum of rows no values meet.
    pub fn ray(&self) -> impl Iterator<Item = (usize, f64)> {
        let entries = self.scratch.inverse_entries.iter();
        entries
            .map(|&(place, value)| (self.factor.rows[place as usize] as usize, value))
            .filter(|&(_, value)| value > 0.0)
    }

    pub fn solve(&mut self, cutoff: f64, most_steps: usize) -> Ending {
        for _ in 0..most_steps {
            let factor = &self.factor;
            if self.is_stale
                || factor.update_count() >= MOST_UPDATES + self.least.len() / ROWS_PER_UPDATE
                || self.update_work > factor.work + 10 * self.bounds.len() + self.rows.entries()
            {
                self.renew();
            }
            if let Some(ending) = self.step(cutoff) {
                return ending;
            }
        }
        if self.is_stale {
            self.renew();
        }
        Ending::Unfinished
    }

    /// How far the objective rises in so many steps if a column is fixed. All is then as it was.
    pub fn probe(&mut self, column: usize, value: f64, cutoff: f64, most_steps: usize) -> f64 {
        self.settle_shift();
        self.scratch.saved.clone_from(&self.state);
        let (bounds, updates, work) =
            (self.bounds[column], self.factor.update_count(), self.update_work);
        self.fix(column, value);
        let ending = (0..most_steps)
            .find_map(|_| if self.is_stale { Some(Ending::Unfinished) } else { self.step(cutoff) });
        let objective =
            if ending == Some(Ending::Infeasible) { f64::INFINITY } else { self.state.objective };
        std::mem::swap(&mut self.state, &mut self.scratch.saved);
        self.factor.forget_updates_after(updates);
        self.shift.reset(self.least.len());
        (self.bounds[column], self.update_work, self.is_stale, self.has_shift) =
            (bounds, work, false, false);
        objective - self.state.objective
    }

    /// Makes the probes that follow cheaper, if the factors have had many updates.
    pub fn prepare_to_probe(&mut self) {
        if 100 * self.factor.update_entries() > self.factor.work {
            self.renew();
        }
    }

    fn keep_weights(&mut self) {
        self.state
            .basic
            .iter()
            .for_each(|basic| self.weights[basic.variable as usize] = basic.weight);
    }

    /// Factors the basis, and finds the multipliers and the values from it.
    fn renew(&mut self) {
        let (count, rows) = (self.costs.len(), self.least.len());
        if self.columns.len() != count || self.columns.entries() != self.rows.entries() {
            self.columns.transpose(&self.rows, count);
        }
        self.keep_weights();
        let is_tight = Vec::from_iter((0..rows).map(|row| self.is_tight(row)));
        let order = self.factor.renew(&self.columns, &self.basis().columns, &is_tight);
        let Self { state, factor, scratch: Scratch { solved, .. }, .. } = self;
        let slacks = factor.rows[order.len()..].iter().map(|&row| count as u32 + row);
        state.places.fill(NOT_BASIC);
        state.basic.clear();
        for (variable, place) in order.iter().copied().chain(slacks).zip(0..) {
            let (bounds, weight) =
                (self.bounds[variable as usize], self.weights[variable as usize]);
            state.places[variable as usize] = place;
            state.basic.push(Basic { variable, is_suspect: false, value: 0.0, bounds, weight });
        }

        solved.reset(rows);
        order
            .iter()
            .enumerate()
            .for_each(|(place, &column)| solved.set(place, self.costs[column as usize]));
        factor.solve_transposed(solved);
        state.reduced_costs.clone_from(&self.costs);
        state.reduced_costs.resize(count + rows, 0.0);
        solved.ascend(0..rows, |_, place, multiplier| {
            let row = factor.rows[place] as usize;
            self.rows
                .get(row)
                .iter()
                .for_each(|(column, value)| state.reduced_costs[column] -= multiplier * value);
            // A slack cannot flip, so a wrong sign is put right by a change of its cost.
            state.reduced_costs[count + row] = (-multiplier).min(0.0);
        });
        for (variable, (cost, way)) in
            state.reduced_costs.iter_mut().zip(&mut state.moves).enumerate()
        {
            let [low, high] = self.bounds[variable];
            *way = match state.places[variable] {
                NOT_BASIC if low == high => 0.0,
                NOT_BASIC
                    if variable >= count
                        || *cost < -DUAL_TOLERANCE
                        || *way < 0.0 && *cost <= DUAL_TOLERANCE =>
                {
                    -1.0
                }
                NOT_BASIC => 1.0,
                _ => {
                    *cost = 0.0;
                    0.0
                }
            };
        }

        state.suspects.clear();
        self.shift.reset(rows);
        self.least
            .iter()
            .zip(&factor.places)
            .for_each(|(least, &place)| self.shift.set(place as usize, -least));
        (self.is_stale, self.has_shift, self.update_work) = (false, true, 0);
        for column in 0..count {
            if !self.is_basic(column) {
                self.shift(column, self.value(column));
            }
        }
        self.settle_shift();
        (0..rows as u32).for_each(|place| self.suspect(place));
        self.state.objective =
            (0..count).map(|column| self.costs[column] * self.value(column)).sum();
    }

    /// Notes that a column which is not basic has moved.
    fn shift(&mut self, column: usize, by: f64) {
        if by != 0.0 {
            for (row, value) in self.columns.get(column).iter() {
                let place = self.factor.places[row] as usize;
                self.shift.set(place, self.shift.get(place) + by * value);
            }
            self.state.objective += by * self.state.reduced_costs[column];
            self.has_shift = true;
        }
    }

    fn settle_shift(&mut self) {
        if std::mem::take(&mut self.has_shift) {
            let mut shift = std::mem::take(&mut self.shift);
            self.factor.solve(&mut shift);
            shift.ascend(0..self.least.len(), |_, place, by| {
                self.state.basic[place].value -= by;
                self.suspect(place as u32);
            });
            shift.reset(self.least.len());
            self.shift = shift;
        }
    }

    #[inline]
    fn suspect(&mut self, place: u32) {
        let basic = &mut self.state.basic[place as usize];
        if !basic.is_suspect && basic.excess().abs() > PRIMAL_TOLERANCE {
            basic.is_suspect = true;
            self.state.suspects.push(place);
        }
    }

    fn leaving_place(&mut self) -> Option<usize> {
        let State { basic, suspects, .. } = &mut self.state;
        let (mut best, mut highest, mut left) =
            (None, 0.0, LEAST_PRICED + self.scratch.row_entries.len());
        for at in (0..suspects.len()).rev() {
            let own = &mut basic[suspects[at] as usize];
            let excess = own.excess();
            if excess.abs() <= PRIMAL_TOLERANCE || excess.is_nan() {
                own.is_suspect = false;
                suspects.swap_remove(at);
                continue;
            }
            if excess * excess > highest * own.weight || best.is_none() {
                (best, highest) = (Some(suspects[at] as usize), excess * excess / own.weight);
            }
            left -= 1;
            if left == 0 {
                break;
            }
        }
        best
    }

    fn find_inverse_row(&mut self, place: usize, sign: f64) {
        let Scratch { inverse_row, inverse_entries, .. } = &mut self.scratch;
        inverse_row.reset(self.least.len());
        inverse_row.set(place, sign);
        self.factor.solve_transposed(inverse_row);
        inverse_row.gather(inverse_entries);
    }

    fn find_pivot_row(&mut self) {
        let (Scratch { pivot_row, inverse_entries, row_entries, .. }, count) =
            (&mut self.scratch, self.costs.len());
        let rows =
            inverse_entries.iter().map(|&(place, value)| (self.factor.rows[place as usize], value));
        pivot_row.reset(count);
        rows.clone().for_each(|(row, value)| pivot_row.add(self.rows.get(row as usize), value));
        pivot_row.gather(row_entries);
        row_entries.extend(rows.map(|(row, value)| (count as u32 + row, value)));
    }

    /// The entering variable and its pivot's size. The variables before it flip, for as long as that
    /// leaves the leaving one infeasible. Of ratios that are nearly equal, the largest pivot wins.
    fn entering(&mut self, mut slope: f64) -> Option<(usize, f64)> {
        let (Scratch { row_entries, candidates, flips, .. }, State { moves, reduced_costs, .. }) =
            (&mut self.scratch, &self.state);
        let (count, mut most) = (self.costs.len() as u32, f64::INFINITY);
        let drop = |variable: u32, size: f64| if variable < count { size } else { f64::INFINITY };
        candidates.clear();
        for &(variable, entry) in row_entries.iter() {
            let (way, cost) = (moves[variable as usize], reduced_costs[variable as usize]);
            let (size, room) = (entry * way, (cost * way).max(0.0));
            if size > LEAST_PIVOT && room <= most * size {
                if drop(variable, size) >= slope {
                    most = most.min((room + DUAL_TOLERANCE) / size);
                }
                candidates.push((room / size, variable, size));
            }
        }
        let within = candidates.iter().enumerate().filter(|(_, candidate)| candidate.0 <= most);
        let mut waiting =
            BinaryHeap::from_iter(within.map(|(at, candidate)| (!candidate.0.abs().to_bits(), at)));
        let mut in_order = std::iter::from_fn(|| waiting.pop()).map(|(_, at)| at);
        flips.clear();
        let mut last = loop {
            let at = in_order.next()?;
            slope -= drop(candidates[at].1, candidates[at].2);
            if slope <= PRIMAL_TOLERANCE / 2.0 {
                break at;
            }
            flips.push(at as u32);
        };
        most = candidates[last].0 + DUAL_TOLERANCE / candidates[last].2;
        for at in in_order {
            let (ratio, _, size) = candidates[at];
            if ratio > most {
                break;
            }
            most = most.min(ratio + DUAL_TOLERANCE / size);
            last = if size > candidates[last].2 { at } else { last };
        }
        let largest = flips.iter().map(|&at| candidates[at as usize].2).fold(0.0, f64::max);
        while candidates[last].2 < 0.01 * largest.min(1.0)
            && let Some(at) = flips.pop()
        {
            last = at as usize;
        }
        flips.iter_mut().for_each(|at| *at = candidates[*at as usize].1);
        Some((candidates[last].1 as usize, candidates[last].2))
    }

    /// `None` if it has made a step, or must renew its factors first.
    fn step(&mut self, cutoff: f64) -> Option<Ending> {
        self.settle_shift();
        if self.state.objective > cutoff {
            return Some(Ending::CutOff);
        }
        let Some(place) = self.leaving_place() else { return Some(Ending::Optimal) };
        let leaving = self.state.basic[place];
        let sign = leaving.excess().signum();
        self.find_inverse_row(place, sign);
        self.find_pivot_row();
        let Some((entering, size)) = self.entering(leaving.excess().abs()) else {
            return Some(Ending::Infeasible);
        };

        let (count, way) = (self.costs.len(), self.state.moves[entering]);
        let Self { factor, scratch: Scratch { solved, column_entries, inverse_row, .. }, .. } =
            self;
        solved.reset(self.least.len());
        match entering.checked_sub(count) {
            Some(row) => solved.set(factor.places[row] as usize, 1.0),
            None => self
                .columns
                .get(entering)
                .iter()
                .for_each(|(row, value)| solved.set(factor.places[row] as usize, value)),
        }
        factor.solve(solved);
        let pivot = solved.get(place);
        if (pivot * sign * way - size).abs() > 1e-6 * size && factor.update_count() > 0
            || pivot.abs() < LEAST_PIVOT / 2.0
        {
            self.is_stale = true;
            return None;
        }
        solved.gather(column_entries);
        factor.solve(inverse_row);

        for at in 0..self.scratch.flips.len() {
            let column = self.scratch.flips[at] as usize;
            self.shift(column, self.state.moves[column]);
            self.state.moves[column] *= -1.0;
        }
        self.settle_shift();
        let bound = leaving.bounds[usize::from(sign > 0.0)];
        let (stride, from) =
            ((self.state.basic[place].value - bound) / pivot, self.value(entering));
        let rise = (self.state.reduced_costs[entering] * way).max(0.0) / size;
        self.state.objective += rise * size * way * stride;
        for &(variable, entry) in &self.scratch.row_entries {
            self.state.reduced_costs[variable as usize] -= rise * entry;
        }
        let weight =
            self.scratch.inverse_entries.iter().map(|(_, value)| value * value).sum::<f64>();
        for at in 0..self.scratch.column_entries.len() {
            let (other, entry) = self.scratch.column_entries[at];
            let (basic, ratio) = (&mut self.state.basic[other as usize], entry / pivot);
            let change = ratio
                * (ratio * weight - 2.0 * sign * self.scratch.inverse_row.get(other as usize));
            (basic.value, basic.weight) =
                (basic.value - stride * entry, (basic.weight + change).max(LEAST_WEIGHT));
            self.suspect(other);
        }
        let (State { basic, moves, places, reduced_costs, .. }, left) =
            (&mut self.state, leaving.variable as usize);
        basic[place] = Basic {
            variable: entering as u32,
            value: from + stride,
            bounds: self.bounds[entering],
            weight: (weight / (pivot * pivot)).max(LEAST_WEIGHT),
            ..basic[place]
        };
        (moves[entering], places[entering], reduced_costs[entering]) = (0.0, place as u32, 0.0);
        (places[left], reduced_costs[left]) = (NOT_BASIC, -sign * rise);
        moves[left] = if leaving.bounds[0] == leaving.bounds[1] { 0.0 } else { -sign };
        self.suspect(place as u32);
        self.factor.update(place as u32, pivot, &self.scratch.column_entries);
        self.update_work += self.factor.update_entries();
        None
    }
}
