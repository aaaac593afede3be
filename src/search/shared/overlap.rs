//! Tells a map or a mesh from a network with few short cycles.

use rand::Rng as _;

use crate::model::SetSystem;
use crate::support::Rng;

/// How often a step from an element to a set to an element arrives where another has, from a
/// sample: near 1 in a random network, and 2 or more on a map or a mesh.
pub(crate) fn overlap(system: &SetSystem, rng: &mut Rng) -> f64 {
    const SAMPLED_ELEMENTS: usize = 101;
    const SAMPLED_SETS: usize = 32;
    const SAMPLED_ENTRIES: usize = 2000;
    let overlap = |_| {
        let element = rng.random_range(0..system.element_count() as u32);
        let sets = system.sets[element].iter().take(SAMPLED_SETS);
        let reached =
            sets.flat_map(|&set| &system.elements[set]).filter(|&&other| other != element);
        let mut reached = Vec::from_iter(reached.take(SAMPLED_ENTRIES));
        reached.sort_unstable();
        reached.len() as f64 / reached.chunk_by(|a, b| a == b).count().max(1) as f64
    };
    let mut overlaps = Vec::from_iter((0..SAMPLED_ELEMENTS).map(overlap));
    overlaps.sort_by(f64::total_cmp);
    overlaps[SAMPLED_ELEMENTS / 2]
}
