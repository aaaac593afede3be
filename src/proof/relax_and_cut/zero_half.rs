//! Finds *zero-half cuts* that the values break. They may be sums of any cuts, and so of such cuts too.

use std::ops::Range;

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rayon::prelude::*;

use super::columns::{Block, Columns, block_of, by_block, lanes_of};
use super::cuts::{Cuts, Derivation};
use super::district::District;
use super::programme::supply;
use super::{least_task, tasks};
use crate::proof::shared::lanes::LANES;
use crate::proof::shared::parity::{Parities, Shape};
use crate::support::Rng;
use crate::support::bits::ones;
use crate::support::lists::Lists;

/// Starts are shuffled within runs of this many, which stay in the cache.
const NEAR_STARTS: usize = 1024;
/// A window is searched if this share of its cuts were in no other.
const LEAST_NEW: f32 = 0.15;
/// A sum is left out if this share of its cuts are in others, as it would add little.
const MOST_USED: f32 = 0.9;
/// A cut with more slack is in no sum.
const MOST_SLACK: f32 = 0.5;
const WEIGHT_OF_A_CUT: f32 = 0.002;
/// A lighter column is left out, and only one above the second value makes cuts neighbours.
const LEAST_VALUE: f32 = 0.01;
const HEAVY: f32 = 0.06;

/// How one phase searches.
#[derive(Clone, Copy)]
pub(super) struct Search {
    pub seed: u64,
    /// The cuts in a window.
    pub window: usize,
    /// Each term adds this to the weight of a sum, since long cuts slow the steps and soon stop gaining.
    pub term_weight: f32,
}

/// The cuts of a district that have little slack.
struct Tight {
    cuts: Vec<u32>,
    slacks: Vec<f32>,
    /// The odd columns of each that have a value.
    columns: Lists,
    /// The heavy ones among those, with the places of their cuts.
    heavy: Vec<(u32, u32)>,
}

pub(super) fn broken(
    columns: &Columns,
    districts: &[District],
    values: &[Block<f32>],
    search: Search,
    threads: usize,
    must_stop: &(dyn Fn() -> bool + Sync),
) -> Vec<Cuts> {
    let tight = districts.par_iter().with_min_len(least_task(threads));
    let tight: Vec<_> = tight.map(|district| Tight::new(district, values, search)).collect();
    let (mut origins, mut firsts, mut slacks) = (Vec::new(), Vec::new(), Vec::new());
    for (district, tight) in districts.iter().zip(&tight) {
        firsts.push(origins.len() as u32);
        origins.extend(tight.cuts.iter().map(|&cut| (district, cut)));
        slacks.extend(&tight.slacks);
    }
    let demand = |&(district, cut): &(&District, u32)| district.cuts[cut as usize].demand;
    let neighbours = || {
        let heavy = tight.iter().zip(&firsts);
        let pairs = heavy.flat_map(|(own, first)| {
            own.heavy.iter().map(move |&(column, at)| (column, first + at))
        });
        Lists::grouped(values.len() * LANES, pairs)
    };
    let rest = || {
        (
            Lists::joined(tight.iter().map(|own| &own.columns)),
            origins.iter().map(|own| demand(own) % 2 == 1).collect(),
        )
    };
    let (neighbours, (odd, is_odd)) =
        if threads > 1 { rayon::join(neighbours, rest) } else { (neighbours(), rest()) };
    let parities =
        Parities { columns: odd, slacks, is_odd, values: values.as_flattened(), neighbours };
    drop(tight);
    let around = |starts: Range<usize>| {
        let rng = &mut Rng::seed_from_u64(search.seed << 32 | starts.start as u64);
        let (mut starts, mut is_used) =
            (Vec::from_iter(starts.map(|at| at as u32)), vec![false; origins.len()]);
        starts.chunks_mut(NEAR_STARTS).for_each(|near| near.shuffle(rng));
        let (shape, mut derivation) = (
            Shape { rows: search.window, centre: search.window, least_new: LEAST_NEW },
            Derivation::new(columns),
        );
        parities.search(starts, shape, rng, must_stop, |choice| {
            let used = choice.iter().filter(|&&cut| is_used[cut as usize]).count();
            if (used as f32) < MOST_USED * choice.len() as f32 {
                choice.iter().for_each(|&cut| is_used[cut as usize] = true);
                let summands = choice.iter().map(|&cut| origins[cut as usize]);
                derivation.half(
                    summands
                        .map(|own @ (district, cut)| (district.row_in_whole(cut), demand(&own))),
                );
            }
        });
        derivation.cuts
    };
    tasks(origins.len(), threads).into_par_iter().with_max_len(1).map(around).collect()
}

impl Tight {
    fn new(district: &District, values: &[Block<f32>], search: Search) -> Self {
        let values = Vec::from_iter(district.blocks.iter().map(|&block| values[block as usize]));
        let lanes = |values: &Block<f32>| {
            [LEAST_VALUE, HEAVY].map(|least| {
                (0..LANES).fold(0, |lanes, lane| lanes | u8::from(values[lane] >= least) << lane)
            })
        };
        let (lanes, mut odd) = (Vec::from_iter(values.iter().map(lanes)), Vec::new());
        let mut tight =
            Self { cuts: Vec::new(), slacks: Vec::new(), columns: Lists::new(), heavy: Vec::new() };
        for ((cut, row), at) in district.cuts.iter().zip(district.rows.iter()).zip(0..) {
            let slack = (supply(row, &values) - f32::from(cut.demand)).max(0.0);
            let weight = slack + WEIGHT_OF_A_CUT + search.term_weight * row.len() as f32;
            if slack > MOST_SLACK || weight >= 1.0 {
                continue;
            }
            for terms in by_block(row) {
                let (block, own) =
                    (block_of(terms[0]), terms.iter().fold(0, |odd, &term| odd ^ lanes_of(term)));
                let ([valued, heavy], first) =
                    (lanes[block], district.blocks[block] * LANES as u32);
                ones((own & valued).into()).for_each(|lane| odd.push(first + lane as u32));
                ones((own & heavy).into()).for_each(|lane| {
                    tight.heavy.push((first + lane as u32, tight.cuts.len() as u32))
                });
            }
            tight.cuts.push(at);
            tight.slacks.push(weight);
            tight.columns.push(odd.drain(..));
        }
        tight
    }
}
