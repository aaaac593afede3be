use proptest::prelude::*;
use rand::Rng as _;

use super::annealing::Annealing;
use super::shared::cover::Cover;
use super::shared::greedy::construct;
use super::shared::heap::Heap;
use super::weighting::Weighting;
use crate::model::SetSystem;
use crate::support::union_find::UnionFind;
use crate::testing::{Sample, rng, seeded};

/// Sparse and dense links, and hubs with and without a giant, with and without costs.
pub(crate) fn systems() -> impl Strategy<Value = SetSystem> {
    let samples = prop_oneof![
        (3..40u32).prop_map(Sample::cycle),
        (2..9u32).prop_map(Sample::grid),
        (5..80u32).prop_map(Sample::tangle),
        (100..700u32).prop_map(Sample::with_hubs),
    ];
    (samples, prop::sample::select(&[1, 1, 3, 200][..]), any::<u64>(), prop::bool::weighted(0.7))
        .prop_map(|(sample, max_cost, seed, must_connect)| {
            let mut rng = rng(seed);
            let costs = Vec::from_iter((0..sample.count).map(|_| rng.random_range(1..=max_cost)));
            sample.system().with_costs(costs.into_iter()).connecting(must_connect)
        })
}

pub(crate) fn start(system: &SetSystem, seed: u64) -> Vec<u32> {
    construct(system, |_| false, &[], &mut rng(seed), &|| false).unwrap()
}

fn are_connected(system: &SetSystem, sets: &[u32]) -> bool {
    let mut components = UnionFind::new(system.element_count());
    sets.iter().for_each(|&set| _ = components.union_all(&system.elements[set]));
    sets.iter().all(|&set| {
        components.find(system.elements[set][0]) == components.find(system.elements[sets[0]][0])
    })
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn incremental_state_equals_recomputed_after_any_flips(system in systems(), seed: u64) {
        let (mut cover, mut rng) = (Cover::new(&system, &[]), rng(seed));
        for _ in 0..150 {
            let set = rng.random_range(0..system.set_count() as u32);
            if cover.chosen[set as usize] { cover.remove(set, &mut ()) } else { cover.add(set, &mut ()) }
            cover.assert_consistent();
        }
    }

    #[test]
    fn may_leave_agrees_with_connectivity(system in systems(), seed: u64) {
        let (mut cover, mut rng) = (Cover::new(&system, &start(&system, seed)), rng(seed));
        cover.budget = 1 << 24;
        for _ in 0..3000 {
            let mut chosen = cover.chosen_sets();
            let set = rng.random_range(0..system.set_count() as u32);
            let touches = system.elements[set].iter().any(|&element| cover.elements[element as usize].count > 0);
            if !cover.chosen[set as usize] && (touches || chosen.is_empty()) && rng.random_bool(0.6) {
                cover.add(set, &mut ());
            } else if !chosen.is_empty() {
                let set = chosen.swap_remove(rng.random_range(0..chosen.len()));
                let may_leave = cover.may_leave(set);
                prop_assert_eq!(may_leave, !system.connects_elements() || are_connected(&system, &chosen));
                if may_leave {
                    cover.remove(set, &mut ());
                }
            }
        }
    }

    #[test]
    fn annealing_always_holds_a_cover(system in systems(), seed: u64, budget in 10..2000u32) {
        let mut search = Annealing::new(&system, &start(&system, seed), rng(seed));
        search.cover.budget = budget;
        for _ in 0..100 {
            search.advance(3000, system.cost(0) as f64 / 2.0);
            prop_assert!(system.is_cover(&search.cover.chosen_sets()));
        }
        search.cover.assert_consistent();
    }

    #[test]
    fn weighting_keeps_its_sets_connected_and_its_scores_right(system in systems(), seed: u64, checks: bool) {
        let start = start(&system, seed);
        let mut search = Weighting::new(&system, &start, checks, rng(seed));
        for _ in 0..200 {
            search.step(system.cost_of(&start).saturating_sub(2).max(1));
            search.cover.assert_consistent();
            prop_assert!(!system.connects_elements() || are_connected(&system, &search.cover.chosen_sets()));
        }
    }

    #[test]
    fn the_heap_has_the_least_key_on_top(changes in prop::collection::vec((0..40u32, any::<Option<u64>>()), 0..400)) {
        let (mut heap, mut keys) = (Heap::new(40), std::collections::BTreeMap::new());
        for (set, key) in changes {
            match key {
                Some(key) => (heap.put(set, key), keys.insert(set, key)),
                None => (heap.remove(set), keys.remove(&set)),
            };
            prop_assert_eq!(heap.least().map(|set| keys[&set]), keys.values().copied().min());
        }
    }
}
