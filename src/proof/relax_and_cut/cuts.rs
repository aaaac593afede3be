//! The two rules by which cuts are derived. A *cut* is a row of coefficients and a *demand*, which the
//! coefficients of every cover's columns add up to or exceed. No coefficient is above its cut's demand.

use super::columns::{Columns, block_of, lanes_of, term};
use crate::proof::shared::lanes::LANES;
use crate::support::lists::Lists;

/// A sum has a byte for each column, and must leave room to round up.
const MOST_SUMMED_DEMAND: u32 = 254;
const LOW_BITS: u64 = u64::from_le_bytes([1; LANES]);

pub(super) struct Cuts {
    pub rows: Lists,
    pub demands: Vec<u8>,
}

/// Derives cuts, and collects them.
pub(super) struct Derivation<'a> {
    columns: &'a Columns<'a>,
    /// For each block, a byte for each of its columns. All are 0 between cuts.
    sums: Vec<u64>,
    met: Vec<usize>,
    terms: Vec<u32>,
    pub cuts: Cuts,
}

/// A byte of 1 for each bit.
#[inline]
fn spread(lanes: u8) -> u64 {
    at_most_one((u64::from(lanes) * LOW_BITS) & 0x8040_2010_0804_0201)
}

/// Of each byte, none of which is above 128.
#[inline]
fn at_most_one(bytes: u64) -> u64 {
    (bytes + 127 * LOW_BITS) >> 7 & LOW_BITS
}

/// The inverse of [`spread`].
#[inline]
fn gathered(bytes: u64) -> u8 {
    (bytes.wrapping_mul(0x0102_0408_1020_4080) >> 56) as u8
}

impl<'a> Derivation<'a> {
    pub fn new(columns: &'a Columns<'a>) -> Self {
        let (sums, cuts) =
            (vec![0; columns.layout.blocks], Cuts { rows: Lists::new(), demands: Vec::new() });
        Self { columns, sums, met: Vec::new(), terms: Vec::new(), cuts }
    }

    #[inline]
    fn sum_of(&mut self, block: usize) -> &mut u64 {
        if self.sums[block] == 0 {
            self.met.push(block);
        }
        &mut self.sums[block]
    }

    /// **A group** of elements that lacks the root is first reached by a set that meets it, and is entered
    /// outside it. Where there is no root, some set meets it all the same.
    pub fn group(&mut self, elements: &[u32]) {
        let columns = self.columns;
        assert!(
            !elements.is_empty()
                && columns.layout.root.is_none_or(|root| !elements.contains(&root))
        );
        for &set in elements.iter().flat_map(|&element| &columns.system.sets[element]) {
            let own = columns.of(set);
            for first in own.clone().step_by(LANES) {
                let bytes = LOW_BITS >> (8 * LANES.saturating_sub(own.end - first));
                *self.sum_of(first / LANES) |= bytes << (8 * (first % LANES));
            }
        }
        for &column in elements.iter().flat_map(|&element| columns.entering(element)) {
            self.sums[column as usize / LANES] &= !(1 << (8 * (column as usize % LANES)));
        }
        self.finish(1, |sum| sum);
    }

    /// **Half the sum** of some cuts may be rounded up, on the left since no value is negative, and then on
    /// the right since the left is whole. A sum that is too large gives nothing.
    pub fn half<Row: Iterator<Item = u32>>(
        &mut self,
        cuts: impl Iterator<Item = (Row, u8)> + Clone,
    ) {
        let demand: u32 = cuts.clone().map(|(_, demand)| u32::from(demand)).sum();
        if demand <= MOST_SUMMED_DEMAND {
            for term in cuts.flat_map(|(row, _)| row) {
                *self.sum_of(block_of(term)) += spread(lanes_of(term));
            }
            self.finish(demand.div_ceil(2) as u8, |sum| (sum + LOW_BITS) >> 1 & (127 * LOW_BITS));
        }
    }

    fn finish(&mut self, demand: u8, coefficients: impl Fn(u64) -> u64) {
        for block in self.met.drain(..) {
            let mut left = coefficients(std::mem::take(&mut self.sums[block]));
            while left != 0 {
                self.terms.push(term(block, gathered(at_most_one(left))));
                left -= at_most_one(left);
            }
        }
        self.cuts.rows.push(self.terms.drain(..));
        self.cuts.demands.push(demand);
    }
}
