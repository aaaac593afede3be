mod alone;
mod planted;

use std::cell::Cell;

use proptest::prelude::*;

use super::{Kernel, Transcript};
use crate::model::{Cost, Model, SetSystem};
use crate::question::problem::Problem;
use crate::support::error::Error;
use crate::testing::aimed::Aimed;
use crate::testing::{Plan, Posed, Sample, aimed, minimum_cover, plans, problems, samples, seeded};

const PROBLEMS: [Problem; 5] = [
    Problem::WeaklyConnected,
    Problem::Plain,
    Problem::Total,
    Problem::Connected,
    Problem::Independent,
];

fn vertices(kernel: &Kernel, covers: &[Vec<u32>]) -> Vec<u32> {
    kernel
        .parts
        .iter()
        .zip(covers)
        .flat_map(|(part, cover)| cover.iter().map(|&set| part.vertices[set as usize]))
        .collect()
}

fn model(plan: &Plan, (problem, hops): (Problem, u32)) -> Result<Model, Error> {
    let mut graph = plan.graph();
    graph.set_problem(problem, hops).unwrap();
    Model::new(&graph)
}

/// The reductions are stopped after so many polls.
fn kernel(model: &Model, polls: i32) -> Kernel {
    let polls = Cell::new(polls);
    Kernel::new(model, Transcript::default(), &|| polls.replace(polls.get() - 1) <= 0)
}

fn at_equal_costs(sample: Sample) -> Plan {
    Plan {
        costs: vec![1; sample.count as usize],
        sample,
        required: Vec::new(),
        forbidden: Vec::new(),
    }
}

fn assert_keeps_the_least_cost(plan: &Plan, problem: (Problem, u32), polls: i32) {
    let (posed, model) = (Posed::new(plan, problem.0, problem.1), model(plan, problem));
    let Some(least) = posed.optimum() else {
        return assert!(
            matches!(model, Err(Error::NoAnswer(..) | Error::Infeasible(..) | Error::Invalid(_))),
            "{plan:?}"
        );
    };
    let model = model.unwrap();
    let kernel = kernel(&model, polls);
    let covers = Vec::from_iter(kernel.parts.iter().map(|part| minimum_cover(&part.system)));
    let cost: Cost =
        kernel.parts.iter().zip(&covers).map(|(part, cover)| part.system.cost_of(cover)).sum();
    assert_eq!(model.scaled.amount(kernel.offset + cost), least, "{problem:?} {plan:?}");
    let chosen = vertices(&kernel, &covers);
    let lifted = kernel.lift(&model, chosen.iter().copied());
    assert!(posed.accepts(&lifted), "{problem:?} {plan:?}");
    assert!(lifted.len() <= kernel.size_offset + chosen.len(), "{problem:?} {plan:?}");
    assert_eq!(plan.cost_of(&lifted), least, "{problem:?} {plan:?}");
}

/// The best covers of the parts lift to an answer of the `best` value, which is the one that the kernel promises.
fn assert_keeps_the_best(question: &Aimed, best: u64, model: &Model, kernel: &Kernel) {
    let covers = Vec::from_iter(kernel.parts.iter().map(|part| best_cover(&part.system)));
    let values = kernel.parts.iter().zip(&covers).map(|(part, cover)| part.system.value_of(cover));
    let promised = kernel.offset + values.sum::<Cost>();
    let lifted = kernel.lift(model, vertices(kernel, &covers).into_iter());
    let bits = lifted.iter().map(|vertex| 1 << vertex).sum();
    assert!(question.accepts(bits), "{lifted:?} {question:?}");
    assert_eq!((question.value(bits), model.value_of(&lifted)), (best, promised), "{question:?}");
}

fn best_cover(system: &SetSystem) -> Vec<u32> {
    let mut best = (Cost::MAX, Vec::new());
    for sets in (0..1 << system.set_count()).map(aimed::members) {
        let value = system.value_of(&sets);
        if value < best.0 && system.is_cover(&sets) {
            best = (value, sets);
        }
    }
    best.1
}

/// A forbidden neighbour is no link, but still needs cover.
#[test]
fn a_vertex_with_a_forbidden_third_neighbour_is_in_no_chain() {
    let sample =
        Sample::new(10, Sample::cycle(7).edges.into_iter().chain([(1, 7), (4, 8), (6, 9)]));
    let plan = Plan { forbidden: vec![7, 8, 9], ..at_equal_costs(sample) };
    assert_eq!(
        Posed::new(&plan, Problem::Connected, 1).optimum(),
        Some(plan.cost_of(&[0, 1, 4, 5, 6]))
    );
    assert_keeps_the_least_cost(&plan, (Problem::Connected, 1), i32::MAX);
}

/// A cycle with a chord or a tail has chains of every length.
#[test]
fn the_gap_of_a_chain_moves_without_loss() {
    let rng = &mut crate::testing::rng(1);
    for case in 0..600u32 {
        let extra = [None, Some((0, 2 + case % 5)), Some((case % 11, 11))][case as usize / 5 % 3];
        let count = 11 + u32::from(extra.is_some_and(|(_, end)| end == 11));
        let sample = Sample::new(count, Sample::cycle(11).edges.into_iter().chain(extra));
        let costs = (0..count)
            .map(|_| rand::Rng::random_range(rng, 1..=1 + u64::from(case % 4) * 3))
            .collect();
        let [required, forbidden] =
            [7, 11].map(|period| Vec::from_iter((case % period == 0).then_some(period - 4)));
        let plan = Plan { sample, costs, required, forbidden };
        assert_keeps_the_least_cost(&plan, (Problem::Connected, 1), i32::MAX);
    }
    let ring = model(&at_equal_costs(Sample::cycle(500)), (Problem::Connected, 1)).unwrap();
    let kernel = kernel(&ring, i32::MAX);
    let covers = kernel.project(&ring, &Vec::from_iter((0..200).chain(202..500)));
    assert!(kernel.set_count() < 10);
    assert_eq!(kernel.lift(&ring, vertices(&kernel, &covers).into_iter()).len(), 498);
}

#[test]
fn reductions_keep_the_least_cost_of_every_cycle_and_path_with_few_costs() {
    for sample in [Sample::cycle(7), Sample::path(7)] {
        for digits in 0..4u64.pow(7) {
            let digit = |vertex: u32| digits / 4u64.pow(vertex) % 4;
            let costs = (0..7).map(|vertex| [0, 2, 3, 5][digit(vertex) as usize]).collect();
            let forbidden = (0..7).filter(|&vertex| digit(vertex) == 0).collect();
            let plan = Plan { sample: sample.clone(), costs, required: Vec::new(), forbidden };
            PROBLEMS
                .into_iter()
                .for_each(|problem| assert_keeps_the_least_cost(&plan, (problem, 1), i32::MAX));
        }
    }
}

#[test]
fn a_set_that_cheaper_ones_bypass_is_dropped() {
    let costs = Vec::from_iter((0..40).map(|vertex| if vertex % 8 == 0 { 1000 } else { 1 }));
    let graph =
        Plan { sample: Sample::tangle(40), costs, required: Vec::new(), forbidden: Vec::new() }
            .graph();
    let kernel = kernel(&Model::new(&graph).unwrap(), i32::MAX);
    assert!(
        !kernel.parts.is_empty() && kernel.parts.iter().all(|part| part.system.has_unit_costs())
    );
}

#[test]
fn reductions_keep_the_optimum_of_every_graph_on_six_vertices() {
    let pairs = Vec::from_iter((0..6).flat_map(|b| (0..b).map(move |a| (a, b))));
    for bits in 0..1 << pairs.len() {
        let sample =
            Sample::new(6, (0..pairs.len()).filter(|at| (bits >> at) & 1 == 1).map(|at| pairs[at]));
        let plan = at_equal_costs(sample);
        PROBLEMS
            .into_iter()
            .for_each(|problem| assert_keeps_the_least_cost(&plan, (problem, 1), i32::MAX));
    }
}

#[test]
fn chains_fold_a_long_cycle_away() {
    let kernel = Sample::cycle(1001).kernel();
    assert!(kernel.parts.iter().map(|part| part.system.set_count()).sum::<usize>() <= 4);
    let rest: usize = kernel.parts.iter().map(|part| minimum_cover(&part.system).len()).sum();
    assert_eq!(kernel.offset + rest as Cost, 500);
}

#[test]
fn cut_points_split_a_graph_into_parts() {
    // Two tangles that meet in the neighbour of a leaf.
    let one = Sample::tangle(40).edges;
    let other = Vec::from_iter(one.iter().map(|&(a, b)| (a + 40, b + 40)));
    let sample = Sample::new(82, one.into_iter().chain(other).chain([(0, 80), (80, 40), (80, 81)]));
    assert_eq!(sample.kernel().parts.len(), 2);
}

fn polls() -> impl Strategy<Value = i32> {
    prop_oneof![3 => Just(i32::MAX), 1 => 0..4]
}

proptest! {
    #![proptest_config(seeded(4000))]

    #[test]
    fn reductions_keep_the_weakly_connected_optimum(sample in samples(17)) {
        let (optimum, kernel) = (sample.optimum(), sample.kernel());
        let covers = Vec::from_iter(kernel.parts.iter().map(|part| minimum_cover(&part.system)));
        prop_assert_eq!(kernel.offset as usize + vertices(&kernel, &covers).len(), optimum);
    }

    #[test]
    fn reductions_keep_the_optimum(sample in samples(12), problem in problems(), polls in polls()) {
        assert_keeps_the_least_cost(&at_equal_costs(sample), problem, polls);
    }

    #[test]
    fn reductions_keep_the_least_cost(plan in plans(12), problem in problems(), polls in polls()) {
        assert_keeps_the_least_cost(&plan, problem, polls);
        assert_keeps_the_least_cost(&plan, (Problem::WeaklyConnected, 1), polls);
    }

    #[test]
    fn any_solution_goes_to_the_kernel_and_back_no_costlier(plan in plans(30), problem in problems(), bits: u32) {
        let (posed, model) = (Posed::new(&plan, problem.0, problem.1), model(&plan, problem));
        let Ok(model) = model else {
            prop_assert!(!plan.forbidden.is_empty() || matches!(problem.0, Problem::Total | Problem::Independent));
            return Ok(());
        };
        let solution = model.completed(model.sets().filter(|v| (bits >> v) & 1 == 1));
        prop_assert!(posed.accepts(&solution));
        let kernel = kernel(&model, i32::MAX);
        let covers = kernel.project(&model, &solution);
        prop_assert!(kernel.parts.iter().zip(&covers).all(|(part, cover)| part.system.is_cover(cover)));
        let costs = kernel.parts.iter().zip(&covers).map(|(part, cover)| part.system.cost_of(cover));
        let (promised, scaled) = (kernel.offset + costs.sum::<Cost>(), &model.scaled);
        let lifted = kernel.lift(&model, vertices(&kernel, &covers).into_iter());
        prop_assert!(scaled.cost_of(&lifted) <= promised);
        prop_assert!(scaled.max_cost > 1 || promised <= scaled.cost_of(&solution));
        prop_assert!(posed.accepts(&lifted));
    }
}

proptest! {
    #![proptest_config(seeded(6000))]

    #[test]
    fn the_rules_for_backup_and_limits_keep_the_optimum(question in aimed::questions(10, aimed::goals())) {
        let Ok(model) = Model::new(&question.graph()) else { return Ok(()) };
        let kernel = Kernel::new(&model, Transcript::default(), &|| false);
        assert_keeps_the_best(&question, question.answers()[0].0, &model, &kernel);
    }
}
