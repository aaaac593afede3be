use std::sync::atomic::AtomicU64;

use fpls_par_verifier::internal::{Rules, Sites, certified_bound};
use proptest::prelude::*;

use super::*;
use crate::model::counting;
use crate::proof::lagrangian::{Lagrangian, Multipliers};
use crate::proof::regions::Regions;
use crate::proof::relax_and_cut::RelaxAndCut;
use crate::proof::shared::local_ledger::LocalLedger;
use crate::support::evidence::{Evidence, tags};
use crate::testing::seeded;

fn lagrangian(instance: &Instance, most: Cost) -> (Cost, Multipliers) {
    let ledger = Strict::new(instance, (0..instance.costs.len() as u32).collect(), most);
    let multipliers = Lagrangian::multipliers_for(instance, &Turn::new(&ledger, End::Never));
    (ledger.local.bound(), multipliers)
}

/// The bound after so many phases, none of which may end above `most`.
fn by_cuts(instance: &Instance, multipliers: &Multipliers, phases: usize, most: Cost) -> Cost {
    let ledger = Strict::new(instance, (0..instance.costs.len() as u32).collect(), most);
    let mut prover = RelaxAndCut::new(multipliers.clone());
    for _ in 0..phases {
        if prover.advance(instance, &Turn::new(&ledger, End::Work(&AtomicU64::new(1)))).is_err() {
            break;
        }
    }
    ledger.local.bound()
}

/// The bound after so many short turns, none of which may end above `most`.
fn by_regions(
    instance: &Instance,
    multipliers: Multipliers,
    size: usize,
    turns: usize,
    most: Cost,
) -> Cost {
    let ledger = Strict::new(instance, (0..instance.costs.len() as u32).collect(), most);
    let mut regions = Regions::starting_at(size, instance, multipliers);
    for _ in 0..turns {
        let work = AtomicU64::new(2000);
        if regions.advance(instance, &Turn::new(&ledger, End::Work(&work))).is_err() {
            break;
        }
    }
    ledger.local.bound()
}

#[test]
fn counting_knows_that_neighbourhoods_in_a_hypercube_overlap_in_two() {
    let cube = Sample::new(128, (0..128).flat_map(|v| (0..7).map(move |bit| (v, v ^ 1 << bit))));
    assert_eq!(counting(&cube.system()), 21);
}

#[test]
fn the_lagrangian_bound_beats_counting_where_one_set_is_large() {
    // A spider with eight legs of three edges: the body's set cannot help with the feet.
    let spider = Sample::new(25, (1..25u32).map(|v| (v.saturating_sub(8), v))).system();
    assert_eq!(lagrangian(&Instance::of(&spider), 9).0, 9);
    let hubs = Sample::with_hubs(200).system();
    assert!(lagrangian(&Instance::of(&hubs), 200).0 > counting(&hubs));
}

#[test]
fn cuts_and_regions_each_close_much_of_the_gap_that_the_lagrangian_bound_leaves() {
    let instance = with_costs(families::geometric(1500, 1).system(), Costs::Unit, 0);
    let optimum = optimum_by(ProverKind::Sweep, &instance).len() as Cost;
    let (first, multipliers) = lagrangian(&instance, optimum);
    let with_cuts = by_cuts(&instance, &multipliers, 25, optimum);
    assert!(optimum - with_cuts <= (optimum - first) / 2, "{first} {with_cuts} {optimum}");
    let bound = by_regions(&instance, multipliers, 40, 1500, optimum);
    assert!(
        optimum - first >= 6 && optimum - bound <= (optimum - first) / 3,
        "{first} {bound} {optimum}"
    );
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn no_bound_is_above_what_brute_force_finds(
        sample in connected(14),
        costs in any_costs(),
        size in 1..6usize,
        seed: u64,
    ) {
        prop_assert!(counting(&sample.system()) <= sample.optimum() as Cost);
        let instance = with_costs(sample.system().connecting(seed % 3 > 0), costs, seed);
        let optimum = instance.cost_of(&brute_force(&instance));
        let (_, multipliers) = lagrangian(&instance, optimum);
        by_cuts(&instance, &multipliers, 6, optimum);
        by_regions(&instance, multipliers, size, 5, optimum);
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn regions_stay_below_the_optimum_whatever_their_border_multipliers(
        family in prop::sample::select(
            &[families::grid_with_holes as fn(u32, u64) -> Sample, families::geometric][..],
        ),
        count in 30..150u32,
        costs in any_costs(),
        size in 2..30usize,
        has_random_multipliers: bool,
        seed: u64,
    ) {
        let instance = with_costs(family(count, seed).system().connecting(seed % 3 > 0), costs, seed);
        let optimum = instance.cost_of(&optimum_by(ProverKind::Sweep, &instance));
        let (_, mut multipliers) = lagrangian(&instance, optimum);
        if has_random_multipliers {
            let mut rng = rng(seed);
            multipliers.0.fill_with(|| rng.random_range(0..=instance.merge_penalty() / 2));
        }
        by_cuts(&instance, &multipliers, 25, optimum);
        by_regions(&instance, multipliers, size, 60, optimum);
    }
}

#[test]
fn the_bound_by_regions_is_certified() {
    let sample = Sample::grid(9);
    for must_connect in [true, false] {
        let instance = with_costs(sample.system().connecting(must_connect), Costs::Close, 1);
        let ledger =
            LocalLedger::new(&instance, (0..81).collect(), &|| false).wanting_evidence(true);
        let (plain, multipliers) = lagrangian(&instance, Cost::MAX);
        let work = AtomicU64::new(300_000);
        _ = Regions::starting_at(20, &instance, multipliers)
            .advance(&instance, &Turn::new(&ledger, End::Work(&work)));
        assert!(ledger.bound() > plain);

        let (mut certificate, mut file) = (Evidence::header(), Vec::new());
        certificate
            .numbers([tags::PART, (!must_connect).into()])
            .list(0..81u32)
            .list(0..82 - u32::from(must_connect));
        ledger.claim().unwrap().append_to(&mut certificate);
        certificate.ended().write(&mut file).unwrap();
        let (rules, sites) = (
            Rules { must_connect, ..Rules::WEAKLY_CONNECTED },
            Sites { costs: instance.costs.clone(), ..Sites::default() },
        );
        let steps = zstd::decode_all(&file[..]).unwrap();
        assert_eq!(
            certified_bound(rules, &sample.edges, &sites, &mut &steps[..]).unwrap(),
            ledger.bound().into()
        );
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn no_bound_of_a_system_with_links_is_above_its_optimum(sample in connected(12), costs in any_costs(), seed: u64) {
        let instance = with_costs(sample.linked(), costs, seed);
        let optimum = instance.cost_of(&brute_force(&instance));
        prop_assert!(lagrangian(&instance, optimum).0 <= optimum);
    }
}

#[test]
fn a_set_on_a_cycle_gains_one_element_beyond_its_parent() {
    let cycle = Sample::cycle(60);
    let system = cycle.linked();
    assert!((55..=58).contains(&lagrangian(&Instance::of(&system), 58).0));
}
