//! Steps on the linear programme of the cuts, by the proximal method of multipliers.
//!
//! Each column has a *centre*, and a *pull*: the centre plus a *stride* times the column's profit. Its
//! value is the pull, or 0 if that is negative. A *sweep* takes the cuts one by one, and moves each
//! multiplier so far that the values about meet the demand, as in Hildreth's method. The centres then move
//! to the values. Unlike subgradient steps, this brings the values close too, which finding cuts needs.
//!
//! All districts sweep at once, each on a copy of its blocks. After a sweep they tell each other how far
//! they have moved the pulls of the blocks that they share. Their moves would overshoot together, so during
//! the sweep each reckons with as many times its own as there are holders (Ma and others, "Adding vs.
//! averaging in distributed primal-dual optimization").

use fearless_simd::f32x8;
use fearless_simd::prelude::*;
use rayon::prelude::*;

use super::columns::{Block, Columns, block_of, lanes_of};
use super::district::{Cut, District};
use super::least_task;
use crate::proof::shared::instance::Instance;
use crate::proof::shared::lanes::{LANES, Lanes};
use crate::proof::shared::simd::tuned;
use crate::support::lists::Lists;

/// The last sweeps of a phase are averaged, and are this share of them.
const AVERAGED_SHARE: f32 = 0.7;
/// One sweep in so many takes all cuts. The others take those that had a multiplier, or less slack than this.
const SWEEPS_PER_FULL: usize = 8;
const NEARLY_TIGHT: f32 = 0.1;
/// Columns without a value may get one as a multiplier rises. So a cut reckons with this many more, and
/// with some for each of its terms.
const DAMPING: f32 = 2.5;
const DAMPING_PER_TERM: f32 = 0.35;
/// A smaller centre becomes 0 during a phase, as it would end as a slow subnormal number, and at its end.
const FADED: f32 = 1e-6;
const LEAST_CENTRE: f32 = 1e-4;

/// For each set of lanes, 1 in those and 0 in the others.
static ONES: [Lanes<f32>; 1 << LANES] = {
    let (mut ones, mut at) = ([Lanes([0.0; LANES]); 1 << LANES], 0);
    while at < LANES << LANES {
        ones[at / LANES].0[at % LANES] = ((at / LANES) >> (at % LANES) & 1) as f32;
        at += 1;
    }
    ones
};

pub(super) struct Programme {
    /// As shares of the merge penalty.
    costs: Vec<Block<f32>>,
    centres: Vec<Block<f32>>,
    /// The mean values of the last phase.
    pub values: Vec<Block<f32>>,
}

/// How the steps of one phase go.
#[derive(Clone, Copy)]
pub(super) struct Pace {
    pub sweeps: usize,
    /// A longer one moves the values faster and the multipliers slower.
    pub stride: f32,
    /// The share of the way to its value that a centre moves.
    pub boldness: f32,
    /// A block takes part if it has a value, or a column that loses less than this.
    pub margin: f32,
}

/// A district during one phase.
struct Sweeper<'a> {
    district: &'a mut District,
    /// The blocks that take part, and the terms of those.
    live: Vec<u32>,
    rows: Lists,
    lines: Vec<Line>,
    /// The cuts that were tight, or nearly so, when all were last looked at.
    tight: Vec<u32>,
    pulls: Vec<Lanes<f32>>,
    centres: Vec<Lanes<f32>>,
    sums: Vec<Lanes<f32>>,
    /// How many districts have each block, and the live ones that several have.
    holders: Vec<f32>,
    shared: Vec<u32>,
    /// For each block that another district has too: the block, that district, and its place among those shared there.
    sources: Vec<[u32; 3]>,
}

/// What the steps need of a cut.
struct Line {
    demand: f32,
    /// The share of its lack that a sweep makes up.
    step: f32,
    damping: f32,
    /// Times the stride.
    multiplier: f32,
    sum: f32,
}

impl Programme {
    pub fn new(instance: &Instance, columns: &Columns) -> Self {
        let [mut costs, centres, values] =
            [1.0, 0.0, 0.0].map(|first| vec![[first; LANES]; columns.layout.blocks]);
        for (set, &cost) in (0..).zip(&instance.costs) {
            costs.as_flattened_mut()[columns.of(set)].fill(cost as f32 / instance.max_cost as f32);
        }
        Self { costs, centres, values }
    }

    /// Moves the centres and the multipliers, and takes the means of both. False if it had to stop.
    pub fn step(
        &mut self,
        districts: &mut [District],
        profits: &[f32],
        pace: Pace,
        threads: usize,
        must_stop: &dyn Fn() -> bool,
    ) -> bool {
        let task = least_task(threads);
        let is_live =
            |block: usize| profits[block] > -pace.margin || self.centres[block] != [0.0; LANES];
        let mut sweepers: Vec<_> = districts
            .par_iter_mut()
            .with_min_len(task)
            .map(|district| Sweeper::new(district, self, &is_live, pace.stride))
            .collect();
        introduce(&mut sweepers, self.centres.len());
        let empty = |sweeper: &Sweeper| vec![Lanes::default(); sweeper.shared.len()];
        let [mut told, mut telling] = [(); 2].map(|()| Vec::from_iter(sweepers.iter().map(empty)));
        let averaged = (pace.sweeps as f32 * AVERAGED_SHARE).ceil();
        // The first round only applies the multipliers to the pulls, and the last only ends the sweep before it.
        for round in 0..pace.sweeps + 2 {
            if must_stop() {
                return false;
            }
            let weight = f32::from((pace.sweeps + 1 - round) < averaged as usize) / averaged;
            sweepers.par_iter_mut().zip(&mut telling).with_min_len(task).for_each(
                |(sweeper, telling)| {
                    tuned!(simd => {
                        sweeper.hear(simd, &told);
                        if round > 1 {
                            sweeper.move_centres(simd, pace.boldness, weight);
                        }
                        sweeper.note_shared(telling);
                        if round == 0 {
                            sweeper.apply_multipliers(simd);
                        } else if round <= pace.sweeps {
                            sweeper.sweep(simd, round % SWEEPS_PER_FULL == 1);
                        }
                        sweeper.tell(simd, telling);
                    })
                },
            );
            std::mem::swap(&mut told, &mut telling);
        }
        self.take_over(&sweepers, task);
        sweepers.into_par_iter().with_min_len(task).for_each(|sweeper| sweeper.finish(pace.stride));
        true
    }

    /// The copies of a block agree, and one that took no part has neither a centre nor a value.
    fn take_over(&mut self, sweepers: &[Sweeper], task: usize) {
        let size = self.centres.len().div_ceil(sweepers.len());
        let chunks = self.centres.par_chunks_mut(size).zip(self.values.par_chunks_mut(size));
        chunks.enumerate().with_min_len(task).for_each(|(at, (centres, values))| {
            for sweeper in sweepers {
                for (own, block) in sweeper.district.blocks_within(&(at * size..(at + 1) * size)) {
                    centres[block] = sweeper.centres[own]
                        .0
                        .map(|centre| if centre > LEAST_CENTRE { centre } else { 0.0 });
                    values[block] = sweeper.sums[own].0;
                }
            }
        });
    }
}

/// Finds the blocks that the districts share.
fn introduce(sweepers: &mut [Sweeper], blocks: usize) {
    let mut holders = vec![0u8; blocks];
    for sweeper in &*sweepers {
        for &block in &sweeper.live {
            let count = &mut holders[sweeper.district.blocks[block as usize] as usize];
            *count = count.saturating_add(1);
        }
    }
    let mut copies = Vec::new();
    for (sweeper, at) in sweepers.iter_mut().zip(0..) {
        let whole = |block: &u32| sweeper.district.blocks[*block as usize];
        sweeper.shared = sweeper
            .live
            .iter()
            .copied()
            .filter(|block| holders[whole(block) as usize] > 1)
            .collect();
        sweeper.shared.iter().for_each(|block| {
            sweeper.holders[*block as usize] = holders[whole(block) as usize].into()
        });
        copies.extend(
            sweeper
                .shared
                .iter()
                .zip(0..)
                .map(|(block, place)| (whole(block), [*block, at, place])),
        );
    }
    copies.sort_unstable_by_key(|copy| copy.0);
    for copies in copies.chunk_by(|a, b| a.0 == b.0) {
        for &(_, [block, own, _]) in copies {
            let others = copies.iter().filter(|(_, [_, other, _])| *other != own);
            sweepers[own as usize]
                .sources
                .extend(others.map(|&(_, [_, other, place])| [block, other, place]));
        }
    }
}

impl<'a> Sweeper<'a> {
    fn new(
        district: &'a mut District,
        programme: &Programme,
        is_live: &impl Fn(usize) -> bool,
        stride: f32,
    ) -> Self {
        let blocks = district.blocks.iter().map(|&block| block as usize);
        let is_live = Vec::from_iter(blocks.clone().map(is_live));
        let mut rows = Lists::with_capacity(district.cuts.len(), district.rows.item_count());
        for row in district.rows.iter() {
            rows.push_those(row, |term| is_live[block_of(term)]);
        }
        let line = |(cut, row): (&Cut, &[u32])| Line {
            demand: cut.demand.into(),
            step: cut.flatness,
            damping: DAMPING + DAMPING_PER_TERM * row.len() as f32,
            multiplier: stride * cut.multiplier,
            sum: 0.0,
        };
        let pull = |block: usize| {
            Lanes(std::array::from_fn(|lane| {
                programme.centres[block][lane] - stride * programme.costs[block][lane]
            }))
        };
        Self {
            live: (0..is_live.len() as u32).filter(|&block| is_live[block as usize]).collect(),
            lines: district.cuts.iter().zip(rows.iter()).map(line).collect(),
            rows,
            tight: Vec::new(),
            pulls: blocks.clone().map(pull).collect(),
            centres: blocks.map(|block| Lanes(programme.centres[block])).collect(),
            sums: vec![Lanes::default(); is_live.len()],
            holders: vec![1.0; is_live.len()],
            shared: Vec::new(),
            sources: Vec::new(),
            district,
        }
    }

    #[inline(always)]
    fn hear<S: Simd>(&mut self, simd: S, told: &[Vec<Lanes<f32>>]) {
        for &[block, district, place] in &self.sources {
            let pull = &mut self.pulls[block as usize];
            pull.0 =
                (pull.load(simd) + told[district as usize][place as usize].load(simd)).to_array();
        }
    }

    #[inline(always)]
    fn note_shared(&self, pulls: &mut [Lanes<f32>]) {
        pulls
            .iter_mut()
            .zip(&self.shared)
            .for_each(|(pull, &block)| *pull = self.pulls[block as usize]);
    }

    /// Turns the pulls that were noted into the moves since, and takes back those that it had only reckoned with.
    #[inline(always)]
    fn tell<S: Simd>(&mut self, simd: S, noted: &mut [Lanes<f32>]) {
        for (noted, &block) in noted.iter_mut().zip(&self.shared) {
            let (pull, before) = (&mut self.pulls[block as usize], noted.load(simd));
            let own = (pull.load(simd) - before) * self.holders[block as usize].recip();
            (pull.0, noted.0) = ((before + own).to_array(), own.to_array());
        }
    }

    /// Also shortens the steps of the cuts that have shared blocks.
    #[inline(always)]
    fn apply_multipliers<S: Simd>(&mut self, simd: S) {
        for (line, row) in
            self.lines.iter_mut().zip(self.rows.iter()).filter(|(_, row)| !row.is_empty())
        {
            line.step *= row.len() as f32
                / row.iter().map(|&term| self.holders[block_of(term)]).sum::<f32>();
            raise(simd, &mut self.pulls, &self.holders, row, line.multiplier);
        }
    }

    #[inline(always)]
    fn sweep<S: Simd>(&mut self, simd: S, takes_all: bool) {
        if takes_all {
            self.tight.clear();
            self.tight.extend(0..self.lines.len() as u32);
        }
        let (zero, pulls, mut kept) = (f32x8::splat(simd, 0.0), &mut self.pulls[..], 0);
        for at in 0..self.tight.len() {
            let cut = self.tight[at];
            let (row, line) = (&self.rows[cut], &mut self.lines[cut as usize]);
            let (mut supply, mut moving) = (zero, zero);
            for &term in row {
                let (pull, ones) = (
                    pulls[block_of(term)].load(simd),
                    ONES[usize::from(lanes_of(term))].load(simd),
                );
                let counted = pull.simd_gt(zero).select(ones, zero);
                (supply, moving) = (counted.mul_add(pull, supply), moving + counted);
            }
            let lack = line.demand - supply.reduce_sum();
            let rise =
                (line.step * lack / (moving.reduce_sum() + line.damping)).max(-line.multiplier);
            if rise != 0.0 {
                line.multiplier += rise;
                raise(simd, pulls, &self.holders, row, rise);
            }
            self.tight[kept] = cut;
            kept += usize::from(!takes_all || line.multiplier > 0.0 || lack > -NEARLY_TIGHT);
        }
        self.tight.truncate(kept);
    }

    /// Also adds the values and the multipliers to their sums, with this weight.
    #[inline(always)]
    fn move_centres<S: Simd>(&mut self, simd: S, boldness: f32, weight: f32) {
        let zero = f32x8::splat(simd, 0.0);
        for block in self.live.iter().map(|&block| block as usize) {
            let (pull, centre) = (self.pulls[block].load(simd), self.centres[block].load(simd));
            let value = pull.max(zero);
            let moved = centre + (value - centre) * boldness;
            let moved = moved.abs().simd_gt(FADED).select(moved, zero);
            (self.pulls[block].0, self.centres[block].0) =
                ((pull + (moved - centre)).to_array(), moved.to_array());
            self.sums[block].0 = value.mul_add(weight, self.sums[block].load(simd)).to_array();
        }
        if weight > 0.0 {
            self.lines.iter_mut().for_each(|line| line.sum += weight * line.multiplier);
        }
    }

    fn finish(self, stride: f32) {
        for (cut, line) in self.district.cuts.iter_mut().zip(self.lines) {
            (cut.multiplier, cut.mean) = ((line.multiplier / stride).min(1.0), line.sum / stride);
        }
    }
}

#[inline(always)]
fn raise<S: Simd>(simd: S, pulls: &mut [Lanes<f32>], holders: &[f32], row: &[u32], rise: f32) {
    let (rise, holders) = (f32x8::splat(simd, rise), &holders[..pulls.len()]);
    for &term in row {
        let pull = &mut pulls[block_of(term)];
        pull.0 = ONES[usize::from(lanes_of(term))]
            .load(simd)
            .mul_add(rise * holders[block_of(term)], pull.load(simd))
            .to_array();
    }
}

/// The values times the row's coefficients.
pub(super) fn supply(row: &[u32], values: &[Block<f32>]) -> f32 {
    let add = |sums: Block<f32>, &term: &u32| {
        let (values, ones) = (&values[block_of(term)], &ONES[usize::from(lanes_of(term))].0);
        std::array::from_fn(|lane| sums[lane] + values[lane] * ones[lane])
    };
    row.iter().fold([0.0; LANES], add).iter().sum()
}
