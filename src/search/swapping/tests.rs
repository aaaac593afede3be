use proptest::prelude::*;

use super::Swapping;
use crate::model::{Kind, SetSystem};
use crate::search::tests::{start, systems};
use crate::support::lists::Lists;
use crate::testing::{rng, seeded};

fn search(system: &SetSystem, seed: u64) -> Swapping<'_> {
    Swapping::new(system, &start(system, 0), &vec![3; system.element_count()], rng(seed))
}

fn covers_all(system: &SetSystem, sets: &[u32]) -> bool {
    system.sets.iter().all(|holders| holders.iter().any(|holder| sets.contains(holder)))
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn scores_equal_a_recount_and_the_base_covers_all(system in systems(), seed: u64) {
        let mut search = search(&system, seed);
        for round in 0..12 {
            let before = search.base_cost();
            if round % 4 == 3 { search.polish(1, &|| false) } else { search.roam(3000, &|| false) }
            search.choice.assert_consistent();
            prop_assert!(covers_all(&system, &search.base()));
            prop_assert!(system.cost_of(&search.base()) == search.base_cost() && search.base_cost() <= before);
        }
    }

    #[test]
    fn a_crossover_covers_all_and_is_no_costlier_than_either_side(system in systems(), seed: u64) {
        let [mut one, mut other] = [seed, !seed].map(|seed| search(&system, seed));
        let common = one.chosen().to_vec();
        for search in [&mut one, &mut other] {
            search.roam(20_000, &|| false);
            search.close(&|| false);
        }
        let cheaper = one.choice.cost.min(other.choice.cost);
        one.cross(other.chosen(), &common);
        one.choice.assert_consistent();
        prop_assert!(one.choice.covers_all() && one.choice.cost <= cheaper);
    }
}

#[test]
fn closing_at_an_expensive_hub_polls_and_ends() {
    let (rim, mut sets) = (20_000u32, Lists::new());
    sets.push(0..rim);
    (0..rim).for_each(|element| sets.push([element, (element + 1) % rim]));
    let costs = (0..=rim).map(|set| if set == 0 { 1_000_000 } else { 1 + u64::from(set % 2) });
    let system = SetSystem::new(Kind::Cover, sets, rim as usize).with_costs(costs);
    for polls_allowed in [0, 50, u64::MAX] {
        let (mut search, polls) =
            (Swapping::new(&system, &[0], &vec![3; rim as usize], rng(1)), std::cell::Cell::new(0));
        search.flip(0);
        let before = search.work;
        search.close(&|| polls.replace(polls.get() + 1) >= polls_allowed);
        let pass = 20 * system.entries() as u64;
        assert!(search.choice.covers_all() && search.work - before <= (polls.get() + 2) * pass);
        assert!(polls.get() <= polls_allowed.saturating_add(1));
    }
}
