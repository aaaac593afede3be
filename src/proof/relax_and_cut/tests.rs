use std::borrow::Cow;

use rand::Rng as _;
use rand::seq::index;

use super::cuts::BETWEEN;
use super::*;
use crate::testing::{Sample, minimum_cover, rng};

/// The bound of the whole programme of these cuts, beside those of the single elements.
fn bound_with(instance: &Instance, more: &[Vec<u32>]) -> Cost {
    let (system, mut cuts) = (&*instance.system, Lists::new());
    (0..system.element_count() as u32).for_each(|element| cuts.push([element]));
    more.iter().for_each(|cut| cuts.push(cut.iter().copied()));
    let columns = Vec::from_iter(
        system.elements.pairs().zip(0..).map(|((set, _), entry)| Column { set, entry }),
    );
    let mut point = Point { values: vec![0.0; columns.len()], multipliers: vec![0.0; cuts.len()] };
    let programme = Programme::new(instance, &cuts, &columns, 1);
    let mean = programme.step(&mut point, 1000, 0.3, 1, &|| false).unwrap();
    Pricing::new(system).prices(instance, &cuts, &mean.multipliers).bound
}

#[test]
fn no_cuts_whatever_raise_the_bound_above_the_optimum() {
    let (mut raised, mut tight) = (0, 0);
    for seed in 0..150 {
        let (mut rng, count) = (rng(seed), 4 + seed as u32 % 9);
        let chords = Vec::from_iter(
            (0..seed % 4).map(|_| (rng.random_range(0..count), rng.random_range(0..count))),
        );
        let system = Sample::new(count, (1..count).map(|v| (v - 1, v)).chain(chords)).system();
        // Costs of 100 keep the rounding of the bound from hiding a fault.
        let instance = Instance::new(Cow::Borrowed(&system), vec![100; count as usize]);
        let cut = |number: usize| {
            let group = |_| {
                let size = rng.random_range(1..4);
                Vec::from_iter(
                    index::sample(&mut rng, count as usize, size)
                        .iter()
                        .map(|element| element as u32),
                )
            };
            Vec::from_iter((0..1 + 2 * (number % 3)).map(group)).join(&BETWEEN)
        };
        let bound = bound_with(&instance, &Vec::from_iter((0..60).map(cut)));
        let optimum = instance.cost_of(&minimum_cover(&system));
        assert!(bound <= optimum, "seed {seed}: {bound} > {optimum}");
        raised += usize::from(bound > bound_with(&instance, &[]));
        tight += usize::from(bound + 100 > optimum);
    }
    assert!(raised >= 10 && tight >= 100, "{raised} raised, {tight} tight");
}
