//! The rows that stand for the capacities, so that no programme needs a column for each link.
//!
//! Take any group of elements. No set can serve more of it than its *supply*, so the supplies of the chosen sets
//! make up what the group wants. By the theorem of the greatest flow and the least cut, these rows say all that
//! the flow does, even for values between 0 and 1. A flow finds the groups that are short, and their rows are
//! then rounded (Marchand and Wolsey, "Aggregation and mixed integer rounding to solve MIPs").
//!
//! Under a limit, an element's column is 1 if no chosen set holds it. Further columns are the binary digits
//! of the overload. Both count towards the row.

use std::collections::BTreeMap;

use super::{Service, Serving};
use crate::model::{Cost, Row, SetSystem};
use crate::support::sharing::Sharing;

/// The flow of a fractional choice is in whole numbers: a value of 1 is so many units, and the largest demand so many.
const WHOLE_VALUE: f64 = 4096.0;
const LARGEST_DEMAND: f64 = 65536.0;

/// A row is divided by each of so many of its coefficients, to round it.
const DIVISORS: usize = 4;

/// The groups of one flow have at most so many times the elements of the system.
const MOST_GROUPED: usize = 4;

impl SetSystem {
    /// What the digits of the overload stand for.
    pub(in crate::model) fn overload_digits(&self) -> impl Iterator<Item = Cost> + Clone {
        let serving =
            self.serving().filter(|own| own.limit.is_some() && !own.capacities.is_empty());
        let total: Cost = serving.map_or(0, |own| own.demands.iter().sum());
        (0..Cost::BITS - total.leading_zeros()).map(|digit| 1 << digit)
    }

    fn supply_row(&self, serving: &Serving, group: &[u32]) -> Row {
        let mut held = BTreeMap::<u32, Vec<u32>>::new();
        for &element in group {
            self.sets[element].iter().for_each(|&set| held.entry(set).or_default().push(element));
        }
        let supplies =
            held.into_iter().map(|(set, own)| (set, serving.supply(set, own.into_iter())));
        let (first_miss, least) =
            (self.set_count() as u32, group.iter().map(|&own| serving.wanted(own)).sum::<Cost>());
        let misses = group.iter().filter(|_| serving.limit.is_some());
        let misses =
            misses.map(|&element| (first_miss + element, serving.demands[element as usize]));
        let digits = (first_miss + self.element_count() as u32..).zip(self.overload_digits());
        let terms = supplies.chain(misses).chain(digits).filter(|&(_, times)| times > 0);
        Row {
            terms: terms.map(|(column, times)| (column, times as i64)).collect(),
            least: least as i64,
        }
    }

    /// The row of all elements together, and its rounding.
    pub(in crate::model) fn first_supply_rows(&self) -> Vec<Row> {
        let Some(serving) = self.serving().filter(|own| !own.capacities.is_empty()) else {
            return Vec::new();
        };
        let row = self.supply_row(serving, &Vec::from_iter(0..self.element_count() as u32));
        let supplies =
            row.terms.iter().filter(|&&(column, _)| (column as usize) < self.set_count());
        let rounding =
            supplies.map(|&(_, times)| times).max().and_then(|most| rounded(&row, most, |_| false));
        [row].into_iter().chain(rounding).filter(|row| row.least > 0).collect()
    }

    /// The groups that overloaded sets serve. Under a limit they share one overload, and so are one.
    fn crowded_groups(&self, serving: &Serving, sharing: &mut Sharing) -> Vec<Vec<u32>> {
        let (sources, mut groups) = (sharing.overloaded().to_vec(), Vec::new());
        let (mut is_seen, mut grouped) = (vec![false; self.set_count()], 0);
        for own in sources.chunks(if serving.limit.is_some() { usize::MAX } else { 1 }) {
            if !is_seen[own[0] as usize] && grouped <= MOST_GROUPED * self.element_count() {
                let region = sharing.region(own).to_vec();
                region.iter().for_each(|&set| is_seen[set as usize] = true);
                grouped += groups.push_mut(sharing.served_by(&region)).len();
            }
        }
        groups
    }

    /// For whole values of the programme's columns that satisfy its rows: rows that they break, unless the
    /// capacities allow them. With no limit their coefficients are below `largest`.
    pub(in crate::model) fn broken_supply_rows(&self, is_one: &[bool], largest: i64) -> Vec<Row> {
        let Some(serving) = self.serving().filter(|own| !own.capacities.is_empty()) else {
            return Vec::new();
        };
        let chosen =
            Vec::from_iter((0..self.set_count() as u32).filter(|&set| is_one[set as usize]));
        let mut sharing = Service::new(self, &chosen).sharing;
        let lack = |row: &Row| {
            row.least
                - row
                    .terms
                    .iter()
                    .filter(|term| is_one[term.0 as usize])
                    .map(|term| term.1)
                    .sum::<i64>()
        };
        let broken = |group: Vec<u32>| {
            let row = Some(self.supply_row(serving, &group)).filter(|row| lack(row) > 0)?;
            let coarse = scaled_down(&row, largest);
            let unchosen =
                row.terms.iter().map(|term| term.0).filter(|&column| !is_one[column as usize]);
            Some(if lack(&coarse) > 0 { coarse } else { Row::clause(unchosen, &[]) })
        };
        self.crowded_groups(serving, &mut sharing).into_iter().filter_map(broken).collect()
    }

    /// Rows that values from 0 to 1 of the programme's columns may break. The flow takes the capacities to be
    /// only this share of what they are. Below 1 it also finds groups that are short only once they are rounded.
    pub fn supply_cuts(&self, values: &[f64], share: f64) -> Vec<Row> {
        let Some(serving) = self.serving().filter(|own| !own.capacities.is_empty()) else {
            return Vec::new();
        };
        let scale = LARGEST_DEMAND / serving.demands.iter().copied().fold(1, Cost::max) as f64;
        let units = |column: usize| (values[column].clamp(0.0, 1.0) * WHOLE_VALUE).ceil() as i64;
        let demand = |element: usize| (serving.demands[element] as f64 * scale) as i64;
        let capacity = |set: usize| {
            (serving.capacities[set] as f64 * scale * share * units(set) as f64).ceil() as i64
        };
        let mut sharing = Sharing::new(
            &self.elements,
            (0..self.element_count()).map(demand),
            (0..self.set_count()).map(capacity),
        );
        for set in (0..self.set_count()).filter(|&set| values[set] > 1e-6) {
            sharing.open(set as u32, units(set) as u32);
        }
        for (element, need) in serving.needs.iter().enumerate() {
            let own = need.owner.filter(|_| need.owner_weight > 0).map(|set| set as usize);
            let miss = serving.limit.map(|_| self.set_count() + element);
            let spared: i64 = own.into_iter().chain(miss).map(units).sum();
            let wanted =
                demand(element) * i64::from(need.count) * (WHOLE_VALUE as i64 - spared).max(0);
            sharing.want(element as u32, wanted);
        }
        sharing.balance();
        let mut rows = Vec::new();
        for group in self.crowded_groups(serving, &mut sharing) {
            let row = self.supply_row(serving, &group);
            rows.extend(deepest_rounding(&row, values));
            rows.push(row);
        }
        rows
    }
}

/// For a row with positive coefficients. Each is rounded up, which keeps it valid.
fn scaled_down(row: &Row, largest: i64) -> Row {
    let divisor = (row.least as u64).div_ceil(largest as u64).max(1);
    let divided = |times: i64| (times.min(row.least) as u64).div_ceil(divisor) as i64;
    Row {
        terms: row.terms.iter().map(|&(column, times)| (column, divided(times))).collect(),
        least: divided(row.least),
    }
}

/// **Mixed-integer rounding** of a row with positive coefficients. Let its right side be q divisors and a rest
/// r > 0. The function that takes a to r floor(a / divisor) + min(r, a mod divisor) rises and is subadditive, so
/// it may be applied to both sides. Columns that are `complemented` are counted down from 1.
fn rounded(row: &Row, divisor: i64, complemented: impl Fn(u32) -> bool) -> Option<Row> {
    let taken = row.terms.iter().filter(|term| complemented(term.0)).map(|term| i128::from(term.1));
    let least = i64::try_from(i128::from(row.least) - taken.sum::<i128>()).ok()?;
    let rest = Some(least.rem_euclid(divisor)).filter(|&rest| rest > 0)?;
    let round =
        |amount: i64| rest * amount.div_euclid(divisor) + rest.min(amount.rem_euclid(divisor));
    let mut cut = Row { terms: Vec::new(), least: round(least) };
    for &(column, times) in &row.terms {
        let own = if complemented(column) { -round(-times) } else { round(times) };
        cut.least = cut.least.checked_add(if complemented(column) { own } else { 0 })?;
        cut.terms.extend((own != 0).then_some((column, own)));
    }
    Some(cut).filter(|cut| cut.least > 0)
}

fn deepest_rounding(row: &Row, values: &[f64]) -> Option<Row> {
    let mut weights = BTreeMap::<i64, f64>::new();
    row.terms.iter().for_each(|&(column, times)| {
        *weights.entry(times).or_default() += values[column as usize] * times as f64
    });
    let largest = weights.keys().next_back().copied();
    let mut divisors = Vec::from_iter(weights.into_iter().filter(|&(_, weight)| weight > 0.0));
    divisors.sort_by(|a, b| b.1.total_cmp(&a.1));
    let divisors = divisors.into_iter().take(DIVISORS).map(|(divisor, _)| divisor).chain(largest);
    let cuts = divisors.flat_map(|divisor| {
        [2.0, 0.9].map(|least| rounded(row, divisor, |column| values[column as usize] > least))
    });
    let depth = |cut: &Row| -cut.slack(values) / cut.length();
    cuts.flatten().max_by(|a, b| depth(a).total_cmp(&depth(b)))
}

#[cfg(test)]
proptest::proptest! {
    #![proptest_config(crate::testing::seeded(2000))]

    #[test]
    fn roundings_keep_every_whole_solution(
        coefficients in proptest::collection::vec(1..30i64, 1..8),
        least in 1..80i64,
        divisor in 1..30i64,
        complemented: u8,
    ) {
        let row = Row { terms: (0..).zip(coefficients).collect(), least };
        let cuts = rounded(&row, divisor, |column| complemented >> column & 1 == 1);
        for cut in cuts.into_iter().chain([scaled_down(&row, divisor)]) {
            for bits in 0..128 {
                let values = Vec::from_iter((0..7).map(|column| f64::from(bits >> column & 1)));
                assert!(row.slack(&values) < 0.0 || cut.slack(&values) >= 0.0, "{row:?} {cut:?}");
            }
        }
    }
}
