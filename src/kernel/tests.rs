use std::cell::Cell;

use proptest::prelude::*;

use super::Kernel;
use crate::testing::{Sample, minimum_cover, samples, seeded};

fn vertices(kernel: &Kernel, covers: &[Vec<u32>]) -> Vec<u32> {
    kernel
        .parts
        .iter()
        .zip(covers)
        .flat_map(|(part, cover)| cover.iter().map(|&set| part.vertices[set as usize]))
        .collect()
}

fn assert_keeps_the_optimum(sample: &Sample, kernel: &Kernel) {
    let covers = Vec::from_iter(kernel.parts.iter().map(|part| minimum_cover(&part.system)));
    let chosen = vertices(kernel, &covers);
    let optimum = sample.optimum();
    assert_eq!(kernel.offset + chosen.len(), optimum, "{sample:?}");
    let lifted = kernel.lift(&sample.graph(), chosen.into_iter());
    assert_eq!(lifted.len(), optimum, "{sample:?}");
    assert!(sample.accepts(lifted), "{sample:?}");
}

#[test]
fn reductions_keep_the_optimum_of_every_graph_on_six_vertices() {
    let pairs = Vec::from_iter((0..6).flat_map(|b| (0..b).map(move |a| (a, b))));
    for bits in 0..1 << pairs.len() {
        let sample =
            Sample::new(6, (0..pairs.len()).filter(|at| (bits >> at) & 1 == 1).map(|at| pairs[at]));
        assert_keeps_the_optimum(&sample, &Kernel::new(&sample.graph(), &|| false));
    }
}

#[test]
fn chains_fold_a_long_cycle_away() {
    let kernel = Kernel::new(&Sample::cycle(1001).graph(), &|| false);
    assert!(kernel.parts.iter().map(|part| part.system.set_count()).sum::<usize>() <= 4);
    let rest: usize = kernel.parts.iter().map(|part| minimum_cover(&part.system).len()).sum();
    assert_eq!(kernel.offset + rest, 500);
}

#[test]
fn cut_points_split_a_graph_into_parts() {
    // Two tangles that meet in the neighbour of a leaf.
    let one = Sample::tangle(40).edges;
    let other = Vec::from_iter(one.iter().map(|&(a, b)| (a + 40, b + 40)));
    let sample = Sample::new(82, one.into_iter().chain(other).chain([(0, 80), (80, 40), (80, 81)]));
    assert_eq!(Kernel::new(&sample.graph(), &|| false).parts.len(), 2);
}

proptest! {
    #![proptest_config(seeded(4000))]

    #[test]
    fn reductions_keep_the_optimum(sample in samples(17)) {
        assert_keeps_the_optimum(&sample, &Kernel::new(&sample.graph(), &|| false));
    }

    #[test]
    fn reductions_that_are_cut_short_keep_the_optimum(sample in samples(12), polls in 0..4) {
        let polls = Cell::new(polls);
        assert_keeps_the_optimum(&sample, &Kernel::new(&sample.graph(), &|| polls.replace(polls.get() - 1) <= 0));
    }

    #[test]
    fn any_solution_goes_to_the_kernel_and_back_no_larger(sample in samples(30), bits: u32) {
        let graph = sample.graph();
        let solution = crate::graph::completion::complete(&graph, (0..sample.count).filter(|v| (bits >> v) & 1 == 1));
        prop_assert!(sample.accepts(solution.clone()));
        let kernel = Kernel::new(&graph, &|| false);
        let covers = kernel.project(&graph, &solution);
        prop_assert!(kernel.parts.iter().zip(&covers).all(|(part, cover)| part.system.is_cover(cover)));
        let chosen = vertices(&kernel, &covers);
        let promised = kernel.offset + chosen.len();
        let lifted = kernel.lift(&graph, chosen.into_iter());
        prop_assert!(lifted.len() <= promised && promised <= solution.len());
        prop_assert!(sample.accepts(lifted));
    }
}
