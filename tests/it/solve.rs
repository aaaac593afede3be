//! `solve` and `verify` in the library.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use fpls_par::{
    Algorithm, Error, Graph, Solution, SolveOptions, StopReason, solve, solve_with_progress, verify,
};
use proptest::prelude::*;

use crate::small_graphs::{Sample, samples, seeded};

const ALGORITHMS: [Algorithm; 2] = [Algorithm::FplsPlus, Algorithm::Fpls];

pub fn graph(sample: &Sample) -> Graph {
    Graph::from_edges(sample.pairs()).unwrap()
}

pub fn numbers(labels: &[String]) -> impl Iterator<Item = u32> {
    labels.iter().map(|label| label.parse().unwrap())
}

fn counted(algorithm: Algorithm, restarts: u64, threads: usize) -> SolveOptions {
    let mut options = SolveOptions::default();
    (options.algorithm, options.restarts, options.threads) =
        (algorithm, Some(restarts), Some(threads));
    options
}

#[test]
fn both_algorithms_find_the_known_optima() {
    let star = |count| Sample::new(count, (1..count).map(|leaf| (0, leaf)));
    let clique = |count| Sample::new(count, (0..count).flat_map(|b| (0..b).map(move |a| (a, b))));
    let paths = (1..30).map(|count| (Sample::path(count), (count / 2).max(1)));
    let cycles = (3..30).map(|count| (Sample::cycle(count), count / 2));
    let ones = [star(2), star(3), star(10_001), clique(3), clique(40)].map(|sample| (sample, 1));
    for (sample, optimum) in paths.chain(cycles).chain(ones) {
        for algorithm in ALGORITHMS {
            let solution = solve(&graph(&sample), &counted(algorithm, 10, 1)).unwrap();
            assert_eq!(
                (solution.size(), solution.is_optimal()),
                (optimum as usize, true),
                "{algorithm:?} on {sample:?}"
            );
        }
    }
}

#[test]
fn the_same_seed_threads_and_restarts_give_the_same_vertices() {
    // The grid is large enough for the threads to share one cover.
    for sample in [Sample::tangle(300), Sample::grid(130)] {
        let graph = graph(&sample);
        for (algorithm, threads) in
            ALGORITHMS.into_iter().flat_map(|algorithm| [(algorithm, 1), (algorithm, 3)])
        {
            let mut options = counted(algorithm, 6, threads);
            let vertices =
                |options: &SolveOptions| solve(&graph, options).unwrap().vertices().to_vec();
            let first = vertices(&options);
            assert_eq!(first, vertices(&options), "{algorithm:?} on {threads} threads");
            options.seed += 1;
            assert_ne!(first, vertices(&options), "{algorithm:?} on {threads} threads");
        }
    }
}

/// A random network and a solid mesh, in which connectivity hardly binds and threads share a choice.
fn dense_samples() -> [Sample; 2] {
    let scatter = |v: u32| {
        (v.wrapping_mul(2_654_435_761).rotate_left(13).wrapping_mul(0x85eb_ca6b) >> 8) % 9000
    };
    let random = Sample::new(9000, (0..45_000).map(|at| (at % 9000, scatter(at))));
    let mesh =
        (0..12_000).flat_map(|v| [1, 23, 24, 529, 530, 552].map(|step| (v, (v + step) % 12_000)));
    [random, Sample::new(12_000, mesh)]
}

#[test]
fn dense_graphs_get_far_smaller_sets_than_the_greedy_one_and_repeat_with_and_without_costs() {
    for (sample, has_costs) in
        dense_samples().into_iter().flat_map(|sample| [(sample.clone(), false), (sample, true)])
    {
        let mut graph = graph(&sample);
        for vertex in (0..sample.count).filter(|_| has_costs) {
            graph.set_cost(&vertex.to_string(), u64::from(80 + vertex * 7 % 41).into()).unwrap();
        }
        if has_costs {
            graph.require("5").and_then(|()| graph.forbid("6")).unwrap();
        }
        let mut options = counted(Algorithm::FplsPlus, 6, 3);
        let first = solve(&graph, &options).unwrap();
        assert_eq!(first.vertices(), solve(&graph, &options).unwrap().vertices());
        assert_eq!(graph.cost_of(first.vertices()).unwrap(), first.cost());
        options.target = Some(usize::MAX);
        let greedy = solve(&graph, &options).unwrap().cost();
        assert!(
            first.cost().to_f64() < 0.95 * greedy.to_f64(),
            "{} against {greedy}",
            first.cost()
        );
    }
}

#[test]
fn a_time_limit_of_nothing_still_gives_a_greedy_set() {
    for algorithm in ALGORITHMS {
        let mut options = SolveOptions::default();
        (options.algorithm, options.time_limit) = (algorithm, Some(std::time::Duration::ZERO));
        assert!(solve(&graph(&Sample::grid(100)), &options).unwrap().size() < 10_000 / 3);
    }
}

#[test]
fn each_limit_ends_the_run_and_is_named() {
    let graph = graph(&Sample::tangle(400));
    for algorithm in ALGORITHMS {
        let ending = |change: &dyn Fn(&mut SolveOptions)| {
            let mut options = SolveOptions::default();
            (options.algorithm, options.threads) = (algorithm, Some(16));
            change(&mut options);
            solve(&graph, &options).unwrap().stop_reason()
        };
        assert_eq!(
            ending(&|options| options.time_limit = Some(Duration::ZERO)),
            StopReason::TimeLimit
        );
        assert_eq!(ending(&|options| options.target = Some(150)), StopReason::Target);
        assert_eq!(ending(&|options| options.restarts = Some(3)), StopReason::Restarts);
        assert_eq!(
            ending(&|options| options.interrupt = Some(Arc::new(true.into()))),
            StopReason::Interrupted
        );
        assert_eq!(ending(&|_| {}), StopReason::Stalled);
    }
}

#[test]
fn progress_only_improves_and_gives_verified_sets() {
    let graph = graph(&Sample::grid(150));
    let (mut options, interrupt) = (SolveOptions::default(), Arc::new(AtomicBool::new(false)));
    options.interrupt = Some(interrupt.clone());
    let mut seen: Vec<Solution> = Vec::new();
    let mut last = (usize::MAX, 0);
    let solution = solve_with_progress(&graph, &options, |progress| {
        assert!(progress.size() <= last.0 && progress.lower_bound() >= last.1);
        last = (progress.size(), progress.lower_bound());
        seen.push(progress.solution().unwrap());
        interrupt.store(seen.len() >= 6, Ordering::Relaxed);
    });
    assert!(solution.unwrap().size() <= last.0);
    assert!(
        seen.len() >= 6 && seen.iter().all(|solution| verify(&graph, solution.vertices()).is_ok())
    );
}

#[test]
fn a_run_ends_no_worse_than_its_best_initial_set() {
    let graph = graph(&Sample::tangle(500));
    let good = solve(&graph, &counted(Algorithm::FplsPlus, 30, 1)).unwrap();
    for algorithm in ALGORITHMS {
        let mut options = counted(algorithm, 1, 1);
        options.initial = vec![(0..500).map(|v| v.to_string()).collect(), good.vertices().to_vec()];
        assert!(solve(&graph, &options).unwrap().size() <= good.size());
        options.initial.push(vec!["0".into()]);
        assert!(matches!(solve(&graph, &options), Err(Error::Rejected(_))));
    }
}

#[test]
fn a_path_of_a_million_vertices_overflows_no_stack() {
    assert_eq!(
        solve(&graph(&Sample::path(1_000_001)), &counted(Algorithm::FplsPlus, 1, 2))
            .unwrap()
            .size(),
        500_000
    );
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn both_algorithms_find_the_optimum_and_no_higher_bound(sample in samples(16), threads in 1..3usize) {
        for algorithm in ALGORITHMS {
            let solution = solve(&graph(&sample), &counted(algorithm, 12, threads)).unwrap();
            prop_assert_eq!(solution.size(), sample.optimum());
            prop_assert!(solution.lower_bound() <= solution.size());
            prop_assert!(sample.accepts(numbers(solution.vertices())));
        }
    }

    #[test]
    fn the_verifier_agrees_with_the_definition(sample in samples(14), sets in prop::collection::vec(any::<u32>(), 40)) {
        let graph = graph(&sample);
        for bits in sets {
            let set = (0..sample.count).filter(|v| (bits >> v) & 1 == 1);
            prop_assert_eq!(verify(&graph, &Vec::from_iter(set.clone().map(|v| v.to_string()))).is_ok(), sample.accepts(set));
        }
    }
}
