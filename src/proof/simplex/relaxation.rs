//! The linear relaxation of what is left of a programme, and the bounds that it proves.
//!
//! For any multipliers y >= 0 on the rows A x >= b, every choice that satisfies them costs at least
//! y b + (c - y A) x, and the least of that over the bounds of x is a bound. It is summed from the whole
//! numbers of the programme, less a margin that is larger than any rounding error of those sums
//! (Neumaier and Shcherbina, "Safe bounds in linear and mixed-integer linear programming").

use rand::{Rng as _, SeedableRng};

use super::dual::{Basis, Ending, Simplex, retain_from};
use crate::model::{Cost, Programme, Row};
use crate::support::Rng;

/// The costs that the simplex method sees are raised at random by up to this share, which breaks their
/// ties. All together they rise by no more than the second amount, in units of cost.
const PERTURBATION: f64 = 2e-5;
const MOST_PERTURBED: f64 = 0.02;

/// A value this near to 0 or 1 is taken for that.
pub(super) const WHOLE: f64 = 1e-6;

/// What has become of a column of the programme.
#[derive(Clone, Copy)]
enum Fate {
    Open(u32),
    Fixed(bool),
}

#[derive(Clone)]
pub(super) struct Relaxation {
    fates: Vec<Fate>,
    /// The programme's name of each open column.
    pub names: Vec<u32>,
    pub costs: Vec<Cost>,
    /// What the columns cost that are fixed at 1.
    paid: Cost,
    /// Over the open columns. The first so many are the programme's own.
    pub rows: Vec<Row>,
    pub own_rows: usize,
    /// What the simplex method's rows and costs have been divided by.
    scales: Vec<f64>,
    unit: f64,
    perturbed: Vec<f64>,
    pub simplex: Simplex,
    /// As of the last bound: by how much each column at 1, or if negative at 0, would raise it.
    pub reduced_costs: Vec<f64>,
}

impl Relaxation {
    pub fn new(Programme { costs, rows }: Programme, incumbent: Cost) -> Self {
        let paying = costs.iter().filter(|&&cost| cost > 0).count().max(1);
        let unit = (costs.iter().map(|&cost| cost as f64).sum::<f64>() / paying as f64).max(1.0);
        let (share, mut rng) =
            (PERTURBATION.min(MOST_PERTURBED / incumbent.max(1) as f64), Rng::seed_from_u64(1));
        let perturb = |&cost: &Cost| {
            let own = if cost > 0 {
                cost as f64 / unit
            } else {
                (paying as f64 / costs.len() as f64).min(0.01)
            };
            cost as f64 / unit + own * share * rng.random_range(0.1..1.0)
        };
        let perturbed = Vec::from_iter(costs.iter().map(perturb));
        let mut relaxation = Self {
            fates: (0..costs.len() as u32).map(Fate::Open).collect(),
            names: (0..costs.len() as u32).collect(),
            costs,
            paid: 0,
            own_rows: rows.len(),
            rows: Vec::new(),
            scales: Vec::new(),
            unit,
            simplex: Simplex::new(perturbed.clone()),
            perturbed,
            reduced_costs: Vec::new(),
        };
        rows.into_iter().for_each(|row| relaxation.add(row));
        relaxation.start_with_own_columns();
        relaxation
    }

    /// A column that costs something and is in just one row starts basic there, as the miss of an element
    /// does. The sets, which are free under a budget, then have no ties in their reduced costs.
    fn start_with_own_columns(&mut self) {
        let (mut counts, mut basis) = (vec![0; self.costs.len()], Basis::default());
        self.rows
            .iter()
            .flat_map(|row| &row.terms)
            .for_each(|&(column, _)| counts[column as usize] += 1);
        for (row, at) in self.rows.iter().zip(0..) {
            let is_own = |&&(column, times): &&(u32, i64)| {
                counts[column as usize] == 1
                    && times >= row.least.max(1)
                    && self.costs[column as usize] > 0
            };
            if let Some(&(column, _)) = row.terms.last().filter(is_own) {
                basis.columns.push(column);
                basis.tight.push(at);
            }
        }
        self.simplex.set_basis(&basis);
    }

    /// A row over the open columns.
    pub fn add(&mut self, row: Row) {
        let sizes = row.terms.iter().map(|&(_, times)| (times as f64).abs());
        let scale = (sizes.sum::<f64>() / row.terms.len() as f64).max(1.0);
        self.simplex.add_row(
            row.terms.iter().map(|&(column, times)| (column, times as f64 / scale)),
            row.least as f64 / scale,
        );
        self.scales.push(scale);
        self.rows.push(row);
    }

    /// Of the rows that are not the programme's own, keeps these.
    pub fn retain_added(&mut self, is_kept: &[bool]) {
        self.simplex.drop_rows(self.own_rows, is_kept);
        retain_from(&mut self.rows, self.own_rows, is_kept);
        retain_from(&mut self.scales, self.own_rows, is_kept);
    }

    /// From the programme's columns to the open ones.
    pub fn restricted(&self, row: &Row) -> Row {
        restricted(row, &self.fates)
    }

    /// A value for each of the programme's first so many columns.
    pub fn named_values(&self, values: &[f64], count: usize) -> Vec<f64> {
        let value = |fate: &Fate| match *fate {
            Fate::Open(column) => values[column as usize],
            Fate::Fixed(is_one) => f64::from(is_one),
        };
        self.fates.iter().take(count).map(value).collect()
    }

    pub fn values(&self) -> Vec<f64> {
        (0..self.costs.len()).map(|column| self.simplex.value(column)).collect()
    }

    pub fn is_free(&self, column: usize) -> bool {
        self.simplex.bounds(column) == [0.0, 1.0]
    }

    /// The simplex method's objective from which a node is likely to hold nothing below the incumbent.
    pub fn cutoff(&self, incumbent: Cost) -> f64 {
        (incumbent as f64 * (1.0 + 1e-9) - self.paid as f64 - 1.0 + 1.5 * MOST_PERTURBED)
            / self.unit
    }

    /// From the simplex method's objective to units of cost.
    pub fn in_cost(&self, rise: f64) -> f64 {
        rise * self.unit
    }

    /// No choice within the columns' present bounds costs less. It is infinite if there is none.
    pub fn bound(&mut self, ending: Ending) -> f64 {
        let mut reduced = std::mem::take(&mut self.reduced_costs);
        reduced.clear();
        reduced.resize(self.costs.len(), 0.0);
        let is_infeasible = ending == Ending::Infeasible
            && self.least_sum(self.simplex.ray(), 1.0, 0.0, &mut reduced) > 0.0;
        reduced.iter_mut().zip(&self.costs).for_each(|(reduced, &cost)| *reduced = cost as f64);
        let bound =
            self.least_sum(self.simplex.multipliers(), self.unit, self.paid as f64, &mut reduced);
        self.reduced_costs = reduced;
        // If the simplex method has broken down, the sum is no number.
        if is_infeasible {
            f64::INFINITY
        } else if bound.is_finite() {
            bound
        } else {
            f64::NEG_INFINITY
        }
    }

    /// `costs` become the reduced costs. The margin covers their errors too.
    fn least_sum(
        &self,
        multipliers: impl Iterator<Item = (usize, f64)>,
        unit: f64,
        mut sum: f64,
        costs: &mut [f64],
    ) -> f64 {
        let (mut size, mut terms) = (sum, 8 + costs.len());
        for (at, multiplier) in multipliers {
            let (Row { terms: row, least }, multiplier) =
                (&self.rows[at], multiplier * unit / self.scales[at]);
            row.iter()
                .for_each(|&(column, times)| costs[column as usize] -= multiplier * times as f64);
            sum += multiplier * *least as f64;
            size += multiplier * ((*least as f64).abs() + self.scales[at] * row.len() as f64);
            terms += 2;
        }
        for (column, &cost) in costs.iter().enumerate() {
            let term = cost * self.simplex.bounds(column)[usize::from(cost < 0.0)];
            (sum, size) = (sum + term, size + term.abs());
        }
        sum - 4.0 * f64::EPSILON * terms as f64 * size
    }

    /// The free columns that the last bound shows to have one value in every choice below the incumbent.
    pub fn fixable(&self, bound: f64, incumbent: Cost) -> Vec<(u32, bool)> {
        let is_settled = |&(column, &cost): &(usize, &f64)| {
            excludes(bound + cost.abs() * (1.0 - 1e-9), incumbent) && self.is_free(column)
        };
        self.reduced_costs
            .iter()
            .enumerate()
            .filter(is_settled)
            .map(|(column, &cost)| (column as u32, cost < 0.0))
            .collect()
    }

    /// Drops the fixed columns, the rows that they settle, and the added rows that are not tight. What
    /// the basis needs stays.
    pub fn shrink(&mut self) {
        let (mut fates, mut kept) = (Vec::new(), Vec::new());
        for column in 0..self.costs.len() {
            fates.push(match self.is_free(column) || self.simplex.is_basic(column) {
                true => Fate::Open(kept.len() as u32),
                false => Fate::Fixed(self.simplex.value(column) > 0.5),
            });
            match fates[column] {
                Fate::Open(_) => kept.push(column),
                Fate::Fixed(is_one) => self.paid += Cost::from(is_one) * self.costs[column],
            }
        }
        for fate in &mut self.fates {
            *fate = if let Fate::Open(column) = *fate { fates[column as usize] } else { *fate };
        }
        let count = self.costs.len();
        self.names = kept.iter().map(|&column| self.names[column]).collect();
        self.costs = kept.iter().map(|&column| self.costs[column]).collect();
        self.perturbed = kept.iter().map(|&column| self.perturbed[column]).collect();
        let mut earlier =
            std::mem::replace(&mut self.simplex, Simplex::new(self.perturbed.clone()));
        let mut basis = Basis::default();
        for (at, &column) in kept.iter().enumerate() {
            basis.columns.extend(earlier.is_basic(column).then_some(at as u32));
            if let [low, high] = earlier.bounds(column)
                && low == high
            {
                self.simplex.fix(at, low);
            }
        }
        self.scales.clear();
        let own_rows = std::mem::take(&mut self.own_rows);
        for (at, row) in std::mem::take(&mut self.rows).iter().enumerate() {
            let row = restricted(row, &fates);
            let can_fail =
                row.terms.iter().map(|&(_, times)| times.min(0)).sum::<i64>() < row.least;
            if earlier.is_tight(at) || at < own_rows && can_fail {
                basis.tight.extend(earlier.is_tight(at).then_some(self.rows.len() as u32));
                self.own_rows += usize::from(at < own_rows);
                kept.push(count + at);
                self.add(row);
            }
        }
        self.simplex.set_basis(&basis);
        self.simplex.inherit_weights(&mut earlier, kept.into_iter());
    }
}

fn restricted(row: &Row, fates: &[Fate]) -> Row {
    let mut own = Row { terms: Vec::with_capacity(row.terms.len()), least: row.least };
    for &(column, times) in &row.terms {
        match fates[column as usize] {
            Fate::Open(column) => own.terms.push((column, times)),
            Fate::Fixed(is_one) => own.least -= i64::from(is_one) * times,
        }
    }
    own
}

/// The least cost that is not below a bound.
pub(super) fn rounded_up(bound: f64) -> Cost {
    bound.ceil() as Cost
}

/// Whether a bound leaves nothing below the incumbent.
pub(super) fn excludes(bound: f64, incumbent: Cost) -> bool {
    rounded_up(bound) >= incumbent
}
