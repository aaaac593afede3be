use std::sync::atomic::AtomicU64;

use proptest::prelude::*;
use rand::Rng as _;

use super::*;
use crate::model::Kind;
use crate::proof::ProverKind::{Branch, Maxsat, Mip, Simplex, Sweep};
use crate::proof::cliques::Cliques;
use crate::proof::shared::prover::{Fit, GaveUp};
use crate::support::lists::Lists;
use crate::testing::seeded;

#[track_caller]
fn assert_each_finds(kinds: &[ProverKind], instance: &Instance, optimum: &[u32]) {
    let cost = instance.cost_of(optimum);
    for kind in available(kinds) {
        let found =
            proved(kind.start().unwrap(), instance, one_too_expensive(instance, optimum), cost);
        assert_eq!(instance.cost_of(&found), cost, "{kind}");
    }
}

/// The first prover names the optimum, on the graph as given and on each part of its kernel. Were
/// it too low there would be no such cover, and were it too high the others would beat it.
fn assert_all_agree(
    family: fn(u32, u64) -> Sample,
    sizes: std::ops::RangeInclusive<u32>,
    costs: Costs,
    seeds: u64,
    kinds: &[ProverKind],
) {
    assert!(kinds.len() > 1, "a prover always agrees with itself");
    for seed in 0..seeds {
        let sample = family(rng(seed).random_range(sizes.clone()), seed);
        let parts = sample.kernel().parts;
        for system in parts
            .into_iter()
            .map(|part| part.system)
            .chain([sample.system(), sample.system().connecting(false)])
        {
            let instance = with_costs(system, costs, seed);
            assert_each_finds(kinds, &instance, &optimum_by(kinds[0], &instance));
        }
    }
}

#[test]
fn cuts_make_the_simplex_prover_a_good_fit_among_points_and_not_in_a_random_graph() {
    // `None` if it is done before it has made a cut.
    let is_good_fit = |sample: Sample| {
        let instance = with_costs(sample.system().connecting(false), Costs::Unit, 0);
        let ledger = Strict::new(&instance, optimum_by(Branch, &instance), Cost::MAX);
        let mut prover = Simplex.start().unwrap();
        while prover.revised_fit(&instance).is_none() && ledger.local.bound() < ledger.incumbent() {
            prover.advance(&instance, &Turn::new(&ledger, End::Work(&AtomicU64::new(1)))).unwrap();
        }
        prover.revised_fit(&instance).map(|fit| fit == Fit::Good)
    };
    let fits = |family: fn(u32, u64) -> Sample, count| {
        Vec::from_iter((0..8).filter_map(|seed| is_good_fit(family(count, seed))))
    };
    assert!(fits(families::crowded, 500).contains(&true));
    let in_random_graphs = fits(families::dense, 100);
    assert!(!in_random_graphs.is_empty() && !in_random_graphs.contains(&true));
}

#[test]
fn the_provers_agree_on_grids_with_holes() {
    let family = families::grid_with_holes;
    assert_all_agree(family, 30..=36, Costs::Unit, 4, &[Sweep, Maxsat, Branch, Mip]);
    assert_all_agree(family, 30..=50, Costs::Unit, 20, &[Sweep, Maxsat, Branch]);
    assert_all_agree(family, 30..=50, Costs::Spread, 10, &[Sweep, Maxsat, Branch, Simplex]);
    assert_all_agree(family, 50..=90, Costs::Unit, 8, &[Sweep, Maxsat]);
    assert_all_agree(family, 90..=110, Costs::Unit, 2, &[Sweep, Maxsat]);
}

#[test]
fn the_provers_agree_on_trees_with_chords() {
    let family = families::tree_with_chords;
    assert_all_agree(family, 30..=42, Costs::Unit, 6, &[Sweep, Maxsat, Branch, Mip]);
    assert_all_agree(family, 30..=50, Costs::Few, 20, &[Sweep, Maxsat, Branch, Simplex]);
    assert_all_agree(family, 60..=120, Costs::Unit, 8, &[Sweep, Maxsat]);
}

#[test]
fn the_provers_agree_on_random_graphs() {
    let family = families::random;
    assert_all_agree(family, 30..=55, Costs::Unit, 15, &[Branch, Sweep, Maxsat, Mip, Simplex]);
    assert_all_agree(family, 30..=50, Costs::Close, 8, &[Branch, Sweep, Mip]);
    assert_all_agree(family, 60..=110, Costs::Unit, 5, &[Branch, Mip]);
}

#[test]
fn the_provers_agree_on_geometric_graphs() {
    let family = families::geometric;
    assert_all_agree(family, 30..=60, Costs::Unit, 10, &[Sweep, Maxsat, Branch, Mip]);
    assert_all_agree(family, 30..=60, Costs::Close, 10, &[Sweep, Branch, Simplex]);
    assert_all_agree(family, 60..=150, Costs::Unit, 20, &[Sweep, Maxsat]);
}

/// Every rotation and reflection of these is a symmetry, and some costs break only a part of them.
#[test]
fn orbital_branching_loses_no_optimum() {
    for (count, far) in (16..44).flat_map(|count| (3..8).map(move |far| (count, far))) {
        let edges = (0..count).flat_map(|v| [(v, (v + 1) % count), (v, (v + far) % count)]);
        for period in [1, 2, 4] {
            let system = Sample::new(count, edges.clone()).system().connecting(false);
            let costs = (0..count).map(|set| 2 + Cost::from(set % period == 0)).collect();
            let instance = Instance::new(Cow::Owned(system), costs);
            assert_each_finds(&[Simplex], &instance, &optimum_by(Branch, &instance));
        }
    }
}

#[test]
fn symmetry_proves_a_rooks_graph() {
    let pairs = (0..81).flat_map(|b| (0..b).map(move |a| (a, b)));
    let rooks = Sample::new(81, pairs.filter(|(a, b)| a / 9 == b / 9 || a % 9 == b % 9));
    assert_eq!(
        optimum_by(Simplex, &with_costs(rooks.system().connecting(false), Costs::Unit, 0)).len(),
        9
    );
}

#[test]
fn a_prover_that_is_paused_again_and_again_goes_on_where_it_was() {
    for (kind, sample, work) in [(Sweep, Sample::grid(7), 50), (Branch, Sample::tangle(90), 50_000)]
    {
        let instance = with_costs(sample.system(), Costs::Unit, 0);
        let optimum = optimum_by(kind, &instance);
        let ledger =
            Strict::new(&instance, one_too_expensive(&instance, &optimum), optimum.len() as Cost);
        let (mut prover, mut turns) = (kind.start().unwrap(), 0);
        while !ledger.must_stop() {
            let work = AtomicU64::new(work);
            let turn = Turn { threads: 3, ..Turn::new(&ledger, End::Work(&work)) };
            prover.advance(&instance, &turn).unwrap();
            turns += 1;
        }
        assert!(turns > 10, "{kind} took {turns} turns");
        assert_eq!(ledger.incumbent(), optimum.len() as Cost);
    }
}

#[test]
fn a_prover_that_lacks_memory_gives_up_and_keeps_its_bound() {
    for (kind, sample, memory) in [
        (Sweep, Sample::grid(12), 2 << 20),
        (Branch, Sample::tangle(300), 100_000),
        (Maxsat, Sample::grid(12), 600_000),
    ] {
        let Some(mut prover) = kind.start() else { continue };
        let instance = with_costs(sample.system(), Costs::Unit, 0);
        let ledger = Strict::new(&instance, (0..sample.count).collect(), Cost::MAX);
        let ended = prover.advance(&instance, &Turn { memory, ..Turn::new(&ledger, End::Never) });
        assert_eq!(ended, Err(GaveUp::Memory), "{kind}");
        assert!((20..ledger.incumbent()).contains(&ledger.local.bound()), "{kind}");
    }
}

#[test]
fn the_sweep_refuses_a_frontier_that_it_cannot_hold() {
    let instance = with_costs(Sample::tangle(600).system(), Costs::Unit, 0);
    let ledger = Strict::new(&instance, (0..600).collect(), Cost::MAX);
    let ended = Sweep.start().unwrap().advance(&instance, &Turn::new(&ledger, End::Never));
    assert_eq!(ended, Err(GaveUp::Width));
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn each_own_prover_finds_what_brute_force_does(sample in connected(14), costs in any_costs(), seed: u64) {
        for must_connect in [true, false] {
            let instance = with_costs(sample.system().connecting(must_connect), costs, seed);
            assert_each_finds(&[Sweep, Branch, Maxsat, Simplex], &instance, &brute_force(&instance));
        }
        let instance = with_costs(sample.linked(), costs, seed);
        let optimum = brute_force(&instance);
        let start = instance.completed((0..instance.costs.len() as u32).collect());
        let found = proved(Simplex.start().unwrap(), &instance, start, instance.cost_of(&optimum));
        prop_assert_eq!(instance.cost_of(&found), instance.cost_of(&optimum));
    }

    /// Each edge is an element of two sets, and a few elements have more.
    #[test]
    fn conflicts_do_not_mislead_cliques_or_maxsat(sample in connected(12), costs in any_costs(), must_connect: bool, seed: u64) {
        let mut elements = Lists::new();
        sample.edges.iter().for_each(|&(a, b)| elements.push([a, b]));
        sample.system().sets.iter().step_by(3).for_each(|sets| elements.push(sets.iter().copied()));
        let instance = with_costs(SetSystem::of_memberships(Kind::Cover, elements, sample.count as usize).connecting(must_connect), costs, seed);
        let optimum = brute_force(&instance);
        let cost = instance.cost_of(&optimum);
        let found = proved(Box::new(Cliques::new(&instance)), &instance, one_too_expensive(&instance, &optimum), cost);
        prop_assert_eq!(instance.cost_of(&found), cost);
        assert_each_finds(&[Maxsat], &instance, &optimum);
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn the_mip_finds_what_brute_force_does(sample in connected(14), costs in any_costs(), seed: u64) {
        let instance = with_costs(sample.system(), costs, seed);
        assert_each_finds(&[Mip], &instance, &brute_force(&instance));
    }

    /// Few sets do it here, so that branch enumerates them. The rows of bits are several words long.
    #[test]
    fn branch_finds_the_few_sets_of_a_dense_graph(count in 65..140u32, density in 0.45..0.8, seed: u64) {
        let mut rng = rng(seed);
        let pairs = (0..count).flat_map(|b| (0..b).map(move |a| (a, b)));
        let sample = Sample::new(count, Vec::from_iter(pairs.filter(|_| rng.random_bool(density))));
        let instance = with_costs(sample.system(), Costs::Unit, 0);
        let optimum = optimum_by(Branch, &instance);
        let sets = Vec::from_iter(instance.system.elements.iter().map(|set| {
            set.iter().fold([0u128; 2], |mut bits, &element| {
                bits[element as usize / 128] |= 1 << (element % 128);
                bits
            })
        }));
        let has_cover = |size| has_cover_of(&instance, &sets, &mut Vec::new(), [0; 2], size);
        prop_assert!(!has_cover(optimum.len() - 1));
        assert_each_finds(&[Branch], &instance, &optimum);
    }
}

/// Tries every way to add `more` later sets to those chosen, which hold the `held` elements.
fn has_cover_of(
    instance: &Instance,
    sets: &[[u128; 2]],
    chosen: &mut Vec<u32>,
    held: [u128; 2],
    more: usize,
) -> bool {
    if more == 0 {
        let count = (held[0].count_ones() + held[1].count_ones()) as usize;
        return count == sets.len() && instance.system.is_cover(chosen);
    }
    (chosen.last().map_or(0, |last| last + 1)..sets.len() as u32).any(|set| {
        let [low, high] = sets[set as usize];
        chosen.push(set);
        let is_found =
            has_cover_of(instance, sets, chosen, [held[0] | low, held[1] | high], more - 1);
        chosen.pop();
        is_found
    })
}
