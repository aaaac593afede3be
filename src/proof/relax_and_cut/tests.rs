use std::borrow::Cow;
use std::sync::atomic::AtomicU64;

use rand::Rng as _;
use rand::seq::index;

use super::columns::{Columns, Layout, block_of, lanes_of};
use super::cuts::Derivation;
use super::*;
use crate::proof::lagrangian::Lagrangian;
use crate::proof::shared::instance::Cost;
use crate::proof::shared::local_ledger::LocalLedger;
use crate::proof::shared::prover::End;
use crate::support::threads::pool;
use crate::testing::{Sample, rng};

/// The columns that a choice of sets takes, or `None` if it is no cover.
fn columns_of(columns: &Columns, mut left: Vec<u32>) -> Option<Vec<usize>> {
    let system = columns.system;
    if !system.is_cover(&left) {
        return None;
    }
    let Some(root) = columns.layout.root else {
        return Some(left.into_iter().map(|set| columns.of(set).start).collect());
    };
    let (mut reached, mut taken) = (vec![root], Vec::new());
    while !left.is_empty() {
        left.retain(|&set| {
            let entry = columns.entries(set).iter().position(|entry| reached.contains(entry));
            taken.extend(entry.map(|at| columns.of(set).start + at));
            reached.extend(entry.iter().flat_map(|_| &system.elements[set]));
            entry.is_none()
        });
    }
    Some(taken)
}

#[test]
fn every_cover_meets_every_cut_that_can_be_derived() {
    let mut tight_halves = 0;
    for seed in 0..120 {
        let (mut rng, count) = (rng(seed), 4 + seed as u32 % 8);
        // The hub's set fills more than one block.
        let ends = |at: u64| {
            if seed % 5 == 0 {
                (0, at as u32 % count)
            } else {
                (rng.random_range(0..count), rng.random_range(0..count))
            }
        };
        let chords = Vec::from_iter((0..if seed % 5 == 0 { 10 } else { seed % 4 }).map(ends));
        let system = Sample::new(count, (1..count).map(|v| (v - 1, v)).chain(chords))
            .system()
            .connecting(seed % 3 > 0);
        let layout = Layout::new(&system, &Vec::from_iter((0..count).map(|_| rng.random::<f32>())));
        let columns = Columns { system: &system, layout: &layout };
        let mut derivation = Derivation::new(&columns);
        for _ in 0..20 {
            let size = rng.random_range(1..4);
            let group =
                index::sample(&mut rng, count as usize, size).into_iter().map(|own| own as u32);
            let group = Vec::from_iter(group.filter(|&element| Some(element) != layout.root));
            if !group.is_empty() {
                derivation.group(&group);
            }
        }
        for size in (0..60).map(|at| 1 + at % 7) {
            let (rows, demands) = (derivation.cuts.rows.clone(), derivation.cuts.demands.clone());
            let summands = Vec::from_iter((0..size).map(|_| rng.random_range(0..demands.len())));
            derivation
                .half(summands.iter().map(|&at| (rows[at as u32].iter().copied(), demands[at])));
        }
        let choices = (1..1u32 << count)
            .map(|bits| Vec::from_iter((0..count).filter(|set| bits >> set & 1 == 1)));
        let covers = Vec::from_iter(choices.filter_map(|choice| columns_of(&columns, choice)));
        for (row, &demand) in derivation.cuts.rows.iter().zip(&derivation.cuts.demands) {
            let coefficient = |&column: &usize| {
                row.iter()
                    .filter(|&&term| {
                        block_of(term) == column / LANES
                            && lanes_of(term) >> (column % LANES) & 1 == 1
                    })
                    .count()
            };
            let least = covers
                .iter()
                .map(|cover| cover.iter().map(coefficient).sum::<usize>())
                .min()
                .unwrap();
            assert!(least >= usize::from(demand), "seed {seed}: {least} < {demand}");
            tight_halves += usize::from(demand > 1 && least == usize::from(demand));
        }
    }
    assert!(tight_halves >= 500, "{tight_halves}");
}

/// The Lagrangian bound, and that after so many phases.
fn bounds(system: &SetSystem, phases: usize, threads: usize) -> [Cost; 2] {
    // Costs of 100 keep the rounding of the bound from hiding a loss.
    let instance = Instance::new(Cow::Borrowed(system), vec![100; system.set_count()]);
    let ledger = LocalLedger::new(&instance, (0..system.set_count() as u32).collect(), &|| false);
    let mut prover =
        RelaxAndCut::new(Lagrangian::multipliers_for(&instance, &Turn::new(&ledger, End::Never)));
    let first = ledger.bound();
    pool(threads).unwrap().install(|| {
        for _ in 0..phases {
            _ = prover.advance(
                &instance,
                &Turn { threads, ..Turn::new(&ledger, End::Work(&AtomicU64::new(1))) },
            );
        }
    });
    [first, prover.levels.last().unwrap().ceil() as Cost]
}

#[test]
fn a_cycle_whose_relaxation_is_in_halves_gets_its_optimum() {
    let mut edges = crate::support::lists::Lists::new();
    (0..7).for_each(|at| edges.push([at.min((at + 1) % 7), at.max((at + 1) % 7)]));
    let [first, last] = bounds(&SetSystem::new(crate::model::Kind::Cover, edges, 7), 20, 1);
    assert!(first <= 350 && (395..=400).contains(&last), "{first} {last}");
}

#[test]
fn the_steps_converge_on_a_mesh_however_many_districts_share_it() {
    let system = Sample::grid(30).system();
    for threads in [1, 2, 8] {
        let [first, last] = bounds(&system, 60, threads);
        assert!(last * 100 >= first * 99, "{threads} threads: {first} {last}");
    }
}
