//! The cuts that one thread works on at a time: those whose middle block lies in some range.
//!
//! Neighbouring sets have near numbers, so a district's cuts meet few blocks beside its own. It numbers
//! the blocks that they meet for itself, and so keeps them together in the cache.

use std::hash::BuildHasher;
use std::ops::Range;

use super::columns::{block_of, by_block, lanes_of, term};
use super::cuts::Cuts;
use crate::support::lists::Lists;

pub(super) struct District {
    home: Range<usize>,
    /// The number of each of its blocks in the whole.
    pub blocks: Vec<u32>,
    /// The inverse, counted from 1.
    places: Vec<u32>,
    /// In its own numbers, and in the order of their middle blocks.
    pub rows: Lists,
    pub cuts: Vec<Cut>,
}

#[derive(Clone, Copy)]
pub(super) struct Cut {
    pub demand: u8,
    /// The last multiplier, and the mean one of the last phase, as shares of the merge penalty.
    pub multiplier: f32,
    pub mean: f32,
    /// The sum of its coefficients, over that of their squares.
    pub flatness: f32,
    /// Whether it stays while it is of no use.
    is_lasting: bool,
    middle_block: u32,
    fingerprint: u64,
}

impl Cut {
    /// One that is given a multiplier is lasting.
    fn new(row: &[u32], demand: u8, multiplier: Option<f32>) -> Self {
        let (mut sum, mut squares, mut fingerprint) = (0, 0, 0u64);
        for (layer, &term) in by_block(row).flat_map(|terms| (0..).zip(terms)) {
            sum += lanes_of(term).count_ones();
            squares += lanes_of(term).count_ones() * (2 * layer + 1);
            fingerprint =
                fingerprint.wrapping_add(foldhash::quality::FixedState::default().hash_one(term));
        }
        Self {
            demand,
            multiplier: multiplier.unwrap_or(0.0),
            mean: multiplier.unwrap_or(0.0),
            flatness: sum as f32 / squares.max(1) as f32,
            is_lasting: multiplier.is_some(),
            middle_block: middle_block(row) as u32,
            fingerprint: fingerprint ^ u64::from(demand),
        }
    }
}

/// The median of three. No cut is empty, as there is a cover.
fn middle_block(row: &[u32]) -> usize {
    let ends = [0, row.len() / 2, row.len() - 1].map(|at| block_of(row[at]));
    ends[0].max(ends[1]).min(ends[0].min(ends[1]).max(ends[2]))
}

/// New cuts, with what the districts need to know of each.
pub(super) struct Arrivals {
    rows: Lists,
    cuts: Vec<Cut>,
}

impl Arrivals {
    pub fn new(Cuts { rows, demands }: Cuts, mut multipliers: impl Iterator<Item = f32>) -> Self {
        let cuts =
            rows.iter().zip(demands).map(|(row, demand)| Cut::new(row, demand, multipliers.next()));
        Self { cuts: cuts.collect(), rows }
    }
}

impl District {
    pub fn new(home: Range<usize>, all_blocks: usize) -> Self {
        Self {
            home,
            blocks: Vec::new(),
            places: vec![0; all_blocks],
            rows: Lists::new(),
            cuts: Vec::new(),
        }
    }

    /// The row of a cut, in the numbers of the whole.
    pub fn row_in_whole(&self, cut: u32) -> impl Iterator<Item = u32> + Clone {
        self.rows[cut].iter().map(|&own| term(self.blocks[block_of(own)] as usize, lanes_of(own)))
    }

    /// Its own number of each block in the range, and the block's place there.
    pub fn blocks_within(&self, range: &Range<usize>) -> impl Iterator<Item = (usize, usize)> {
        let all = self.blocks.iter().map(|&block| block as usize).enumerate();
        all.filter(|(_, block)| range.contains(block))
            .map(|(own, block)| (own, block - range.start))
    }

    /// Drops the cuts whose mean is lower, and takes the new ones that belong here.
    pub fn renew(&mut self, least_mean: f32, arrivals: &[Arrivals]) {
        let (mut all, mut known) = (Vec::new(), foldhash::HashSet::default());
        for (&cut, row) in self.cuts.iter().zip(self.rows.iter()) {
            if cut.is_lasting || cut.mean >= least_mean {
                known.insert(cut.fingerprint);
                all.push((cut, row, false));
            }
        }
        for (&cut, row) in arrivals.iter().flat_map(|new| new.cuts.iter().zip(new.rows.iter())) {
            if self.home.contains(&(cut.middle_block as usize))
                && (known.insert(cut.fingerprint) || cut.is_lasting)
            {
                all.push((cut, row, true));
            }
        }
        all.sort_by_key(|(cut, ..)| cut.middle_block);
        let mut rows =
            Lists::with_capacity(all.len(), all.iter().map(|(_, row, _)| row.len()).sum());
        let mut own = |whole: &u32| {
            let place = &mut self.places[block_of(*whole)];
            if *place == 0 {
                self.blocks.push(block_of(*whole) as u32);
                *place = self.blocks.len() as u32;
            }
            term(*place as usize - 1, lanes_of(*whole))
        };
        for &(_, row, is_new) in &all {
            match is_new {
                true => rows.push(row.iter().map(&mut own)),
                false => rows.push(row.iter().copied()),
            }
        }
        (self.cuts, self.rows) = (all.into_iter().map(|(cut, ..)| cut).collect(), rows);
    }
}
