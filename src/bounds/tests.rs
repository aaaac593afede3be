use proptest::prelude::*;

use super::lagrangian::Lagrangian;
use super::{counting, exhaustive};
use crate::testing::{Sample, samples, seeded};

fn connected() -> impl Strategy<Value = Sample> {
    samples(15).prop_filter("connected", |sample| {
        sample.count > 1 && sample.graph().component_count() == 1
    })
}

#[test]
fn the_lagrangian_bound_beats_counting_where_one_set_is_large() {
    // A spider with eight legs of three edges: the body's set cannot help with the feet.
    let system = Sample::new(25, (1..25u32).map(|v| (v.saturating_sub(8), v))).system();
    let mut lagrangian = Lagrangian::new(&system);
    while !lagrangian.advance(&system, 12, 10_000, &|| false) {}
    assert_eq!(lagrangian.bound(), 9);
    let wheel_with_tails = Sample::with_hubs(200).system();
    let mut lagrangian = Lagrangian::new(&wheel_with_tails);
    while !lagrangian.advance(&wheel_with_tails, 40, 10_000, &|| false) {}
    assert!(lagrangian.bound() > counting(&wheel_with_tails));
}

#[test]
fn a_search_that_runs_out_of_work_proves_nothing() {
    assert!(!exhaustive::search_below(&Sample::tangle(100).system(), 100, 10_000, &|| false).0);
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn no_bound_is_above_the_optimum(sample in connected(), excess in 0..5usize) {
        let (system, optimum) = (sample.system(), sample.optimum());
        prop_assert!(counting(&system) <= optimum);
        let mut lagrangian = Lagrangian::new(&system);
        while !lagrangian.advance(&system, optimum + excess, 1000, &|| false) {}
        prop_assert!(lagrangian.bound() <= optimum);
    }

    #[test]
    fn the_exhaustive_search_finds_the_optimum(sample in connected()) {
        let (is_complete, cover) = exhaustive::search_below(&sample.system(), sample.count as usize, u64::MAX, &|| false);
        let cover = cover.unwrap();
        prop_assert!(is_complete);
        prop_assert_eq!(cover.len(), sample.optimum());
        prop_assert!(sample.accepts(cover));
    }
}
