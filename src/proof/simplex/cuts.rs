//! Rows that every whole solution satisfies, and the relaxation's does not.
//!
//! Floating point only chooses which rows to combine. Each cut is then derived in whole numbers.

use rand::seq::SliceRandom;

use super::relaxation::WHOLE;
use crate::model::Row;
use crate::proof::shared::parity::{Parities, Shape};
use crate::support::Rng;
use crate::support::lists::Lists;

/// A row with more slack is in no zero-half cut, nor is one with larger numbers.
const MOST_SLACK: f64 = 0.5;
const MOST_HALVED: i64 = 1 << 20;
/// Each row adds this to the weight of a cut, since long cuts slow the steps.
const WEIGHT_OF_A_ROW: f32 = 0.003;
const WINDOWS: Shape = Shape { rows: 64, centre: 24, least_new: 0.0 };

/// A cut is wanted if it is broken by this much for each unit of its length.
const LEAST_EFFICACY: f64 = 1e-3;
/// Of two cuts whose angle has a larger cosine, only the deeper is taken.
const MOST_PARALLEL: f64 = 0.8;

/// **Residual need.** In a row with positive coefficients, take some columns as chosen. The others must
/// make up the rest, and none can count for more than that.
pub(super) fn residual(row: &Row, values: &[f64]) -> Option<Row> {
    if row.least < 2
        || row.terms.iter().any(|&(_, times)| times < 0)
        || row.terms.iter().all(|&(_, times)| times == 1)
    {
        return None;
    }
    let mut taken = Vec::from_iter(
        row.terms
            .iter()
            .filter(|&&(column, times)| times < row.least && values[column as usize] > WHOLE),
    );
    taken.sort_by(|a, b| values[b.0 as usize].total_cmp(&values[a.0 as usize]));
    let without = |taken: &[&(u32, i64)]| {
        let least = Some(row.least - taken.iter().map(|(_, times)| times).sum::<i64>())
            .filter(|&least| least > 0)?;
        let others = row.terms.iter().filter(|term| !taken.contains(term));
        Some(Row {
            terms: others.map(|&(column, times)| (column, times.min(least))).collect(),
            least,
        })
    };
    let cuts = (0..=taken.len().min(8)).map_while(|count| without(&taken[..count]));
    cuts.min_by(|a, b| a.slack(values).total_cmp(&b.slack(values)))
}

/// Sums rows in whole numbers.
pub(super) struct Sum {
    coefficients: Vec<i64>,
    is_met: Vec<bool>,
    met: Vec<u32>,
    least: i64,
}

impl Sum {
    pub fn new(columns: usize) -> Self {
        Self {
            coefficients: vec![0; columns],
            is_met: vec![false; columns],
            met: Vec::new(),
            least: 0,
        }
    }

    pub fn add(&mut self, row: &Row, times: i64) {
        for &(column, own) in &row.terms {
            self.met.extend(
                (!std::mem::replace(&mut self.is_met[column as usize], true)).then_some(column),
            );
            self.coefficients[column as usize] += times * own;
        }
        self.least += times * row.least;
    }

    /// It is then empty.
    pub fn take(&mut self) -> Row {
        self.met.sort_unstable();
        let term = |column: u32| {
            self.is_met[column as usize] = false;
            (column, std::mem::take(&mut self.coefficients[column as usize]))
        };
        let terms = self.met.drain(..).map(term).filter(|&(_, times)| times != 0).collect();
        Row { terms, least: std::mem::take(&mut self.least) }
    }
}

/// **Rounding**, after Chvátal and Gomory. An odd coefficient rises by 1 since x >= 0, or falls by 1 since
/// -x >= -1, whichever loses less. The left side is then even, so the right side can be rounded up.
fn halved(mut row: Row, values: &[f64]) -> Row {
    for (column, times) in &mut row.terms {
        let falls = i64::from(*times % 2 != 0 && values[*column as usize] > 0.5);
        (*times, row.least) = ((*times + 1).div_euclid(2) - falls, row.least - falls);
    }
    row.least = (row.least + 1).div_euclid(2);
    tightened(row)
}

/// No column can count for more than the row lacks when all are at their worst.
pub(super) fn tightened(mut row: Row) -> Row {
    row.terms.retain(|&(_, times)| times != 0);
    let lack = row.least - row.terms.iter().map(|&(_, times)| times.min(0)).sum::<i64>();
    for (_, times) in row.terms.iter_mut().filter(|(_, times)| lack > 0 && times.abs() > lack) {
        row.least += (-lack - *times).max(0);
        *times = times.signum() * lack;
    }
    row
}

/// Zero-half cuts, from windows of neighbouring rows.
pub(super) fn zero_half(
    rows: &[Row],
    values: &[f64],
    rng: &mut Rng,
    must_stop: &dyn Fn() -> bool,
) -> Vec<Row> {
    let distance = |column: u32| values[column as usize].min(1.0 - values[column as usize]);
    // Of each row that may be of use: itself, its slack, and whether its right side is odd once the
    // columns above a half are counted from 1. Then its odd columns that are not whole.
    let (mut tight, mut slacks, mut parities, mut columns) =
        (Vec::new(), Vec::new(), Vec::new(), Lists::new());
    for row in rows.iter().filter(|row| row.least.abs() < MOST_HALVED) {
        let (slack, odd) = (
            row.slack(values),
            row.terms.iter().filter(|(_, times)| times % 2 != 0).map(|&(column, _)| column),
        );
        if slack < MOST_SLACK
            && row.terms.iter().all(|(_, times)| times.abs() < MOST_HALVED)
            && row.terms.iter().any(|&(column, _)| distance(column) > WHOLE)
        {
            let is_odd = (odd.clone().filter(|&column| values[column as usize] > 0.5).count()
                as i64
                + row.least)
                % 2
                != 0;
            tight.push(row);
            slacks.push(slack.max(0.0) as f32 + WEIGHT_OF_A_ROW);
            parities.push(is_odd);
            columns.push(odd.filter(|&column| distance(column) > WHOLE));
        }
    }
    let parities = Parities {
        neighbours: columns.transposed(values.len()),
        columns,
        slacks,
        is_odd: parities,
        values: &Vec::from_iter((0..values.len() as u32).map(|column| distance(column) as f32)),
    };
    let (mut starts, mut sum, mut cuts) =
        (Vec::from_iter(0..tight.len() as u32), Sum::new(values.len()), Vec::new());
    starts.shuffle(rng);
    parities.search(starts, WINDOWS, rng, must_stop, |choice| {
        choice.iter().for_each(|&row| sum.add(tight[row as usize], 1));
        cuts.push(halved(sum.take(), values));
    });
    cuts
}

/// The deepest of the broken cuts, no two of them nearly parallel, with at most so many entries in all.
pub(super) fn selected(cuts: Vec<Row>, values: &[f64], mut most_entries: usize) -> Vec<Row> {
    let mut ranked = Vec::from_iter(
        cuts.into_iter().map(|cut| (-cut.slack(values) / cut.length().max(1.0), cut)),
    );
    ranked.retain(|&(efficacy, _)| efficacy > LEAST_EFFICACY);
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    let (mut taken, mut of_column) = (Vec::new(), vec![Vec::<(usize, f64)>::new(); values.len()]);
    let (mut cosines, mut met) = (Vec::new(), Vec::new());
    for (_, cut) in ranked {
        let length = cut.length();
        for &(column, times) in &cut.terms {
            for &(other, share) in &of_column[column as usize] {
                met.extend((cosines[other] == 0.0).then_some(other));
                cosines[other] += share * times as f64 / length;
            }
        }
        if met.drain(..).map(|other| std::mem::take(&mut cosines[other])).fold(0.0, f64::max)
            <= MOST_PARALLEL
        {
            cut.terms.iter().for_each(|&(column, times)| {
                of_column[column as usize].push((taken.len(), times as f64 / length))
            });
            most_entries = most_entries.saturating_sub(cut.terms.len());
            cosines.push(0.0);
            taken.push(cut);
        }
        if most_entries == 0 {
            break;
        }
    }
    taken
}
