//! Costs, roles and repair, through the library.

use fpls_par::{
    Algorithm, Amount, Error, Graph, Proof, ProverKind, Rejection, Solution, SolveOptions, exact,
    prove_with, solve, verify,
};
use proptest::prelude::*;

use crate::plans::{Plan, amount, plans};
use crate::provers;
use crate::small_graphs::{Sample, samples, seeded};

fn options(prover: ProverKind) -> SolveOptions {
    let mut options = SolveOptions::default();
    (options.threads, options.prover) = (Some(2), prover);
    options
}

fn members(solution: &Solution) -> Vec<u32> {
    solution.vertices().iter().map(|label| label.parse().unwrap()).collect()
}

fn labels(set: &[u32]) -> Vec<String> {
    set.iter().map(u32::to_string).collect()
}

/// The set, and the cheapest other vertex that is allowed and not free.
fn too_expensive(plan: &Plan, set: &[u32]) -> Option<Vec<String>> {
    let others = (0..plan.sample.count).filter(|v| !set.contains(v) && !plan.forbidden.contains(v));
    let extra =
        others.filter(|&v| plan.costs[v as usize] > 0).min_by_key(|&v| plan.costs[v as usize])?;
    Some(labels(&[set, &[extra]].concat()))
}

#[test]
fn the_provers_agree_on_the_cheapest_set_of_larger_graphs() {
    let mut solved = 0;
    for kind in 0..28 {
        let numbers = Vec::from_iter(
            (0..301u32).map(|at| (at + 7 * kind).pow(2).wrapping_mul(2_654_435_761) >> 7),
        );
        let ladder = (0..148).flat_map(|v| [(v, v + 2), (v, v + 1 + v % 3 / 2)]);
        let sample = [Sample::tangle(30 + kind), Sample::grid(6), Sample::new(150, ladder)]
            [kind as usize % 3]
            .clone();
        let plan = Plan::new(sample, kind, &numbers);
        let graph = plan.graph();
        let allowed =
            Vec::from_iter((0..plan.sample.count).filter(|v| !plan.forbidden.contains(v)));
        let best = exact(&graph, &options(ProverKind::Auto));
        if verify(&graph, &labels(&allowed)).is_err() {
            assert!(matches!(best, Err(Error::NoAnswer(..))), "{kind}");
            continue;
        }
        let best = best.unwrap();
        solved += 1;
        assert!(best.is_optimal());
        let start = too_expensive(&plan, &members(&best)).unwrap();
        // On the unreduced graph, CBC needs seconds for all but the small random ones.
        let is_quick = |prover: &ProverKind| match prover {
            ProverKind::Mip => kind % 3 == 0 && kind % 7 != 5,
            ProverKind::Branch => kind % 3 != 2,
            ProverKind::Maxsat => matches!(kind % 7, 0 | 1 | 4),
            _ => true,
        };
        for prover in provers::all().filter(is_quick) {
            let prove = |set: &[String]| prove_with(&graph, set, prover, None).unwrap();
            assert!(matches!(prove(&start), Proof::Cheaper(_)), "{prover} {kind}");
            assert_eq!(prove(best.vertices()), Proof::Minimum, "{prover} {kind}");
        }
    }
    assert!(solved >= 18, "only {solved} cases have an answer");
}

#[test]
fn a_repair_stays_near_the_earlier_set() {
    let mut graph = Graph::from_edges(Sample::cycle(12).pairs()).unwrap();
    for earlier in [["0", "2", "4", "6", "8", "lost"], ["1", "3", "5", "7", "9", "lost"]] {
        assert_eq!(graph.keep(&earlier, None).unwrap(), ["lost"]);
        let repaired = exact(&graph, &options(ProverKind::Auto)).unwrap();
        assert_eq!((repaired.size(), repaired.cost()), (6, Amount::from(7)));
        assert_eq!((repaired.added().len(), repaired.dropped().len()), (1, 0));
    }
    graph.keep(&["0", "1", "2"], Some(Amount::from(0))).unwrap();
    assert_eq!(solve(&graph, &options(ProverKind::Auto)).unwrap().cost(), Amount::from(6));
}

#[test]
fn bad_terms_are_errors_that_name_the_vertex() {
    let mut graph = Graph::from_edges([("a", "b"), ("b", "c"), ("c", "d")]).unwrap();
    let says = |result: Result<(), Error>, text: &str| {
        let message = result.unwrap_err().to_string();
        assert!(message.contains(text), "{message}");
    };
    says(graph.require("e"), "no vertex \"e\"");
    says(graph.set_cost("a", Amount::from(u64::MAX)), "above the limit");
    graph.require("a").unwrap();
    says(graph.forbid("a"), "\"a\" is both required and forbidden");
    assert_eq!(verify(&graph, &["b", "c"]), Err(Rejection::Required("a".into())));
    graph.forbid("b").unwrap();
    assert_eq!(verify(&graph, &["a", "b", "c"]), Err(Rejection::Forbidden("b".into())));

    let mut plain = options(ProverKind::Auto);
    plain.algorithm = Algorithm::Fpls;
    says(solve(&graph, &plain).map(drop), "fpls has no costs");
    let run = |graph: &Graph| solve(graph, &options(ProverKind::Auto)).map(drop);
    graph.set_cost("a", amount(1)).unwrap();
    says(run(&graph), "\"c\" has no cost, nor have 1 more");
    graph.set_cost("c", amount(1)).unwrap();
    graph.set_cost("d", Amount::from(1_000_000_000_000)).unwrap();
    says(run(&graph), "too many digits");
    graph.forbid("c").unwrap();
    graph.set_cost("d", amount(1)).unwrap();
    says(run(&graph), "vertices \"b\" and \"c\" cannot be connected");
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn every_prover_finds_the_cheapest_set_that_brute_force_does(plan in plans(12)) {
        let graph = plan.graph();
        let Some(cheapest) = plan.cheapest() else {
            prop_assert!(matches!(solve(&graph, &options(ProverKind::Auto)), Err(Error::NoAnswer(..))));
            return Ok(());
        };
        let (least, fewest) = (plan.cost_of(&cheapest), plan.best_by(<[u32]>::len).unwrap().len());
        prop_assert_eq!(graph.cost_of(&labels(&cheapest)).unwrap(), least);
        for prover in provers::all() {
            let found = exact(&graph, &options(prover)).unwrap();
            prop_assert!(plan.accepts(&members(&found)) && found.lower_bound() <= fewest);
            prop_assert_eq!([plan.cost_of(&members(&found)), found.cost(), found.cost_bound()], [least; 3]);
            prop_assert_eq!(prove_with(&graph, &labels(&cheapest), prover, None).unwrap(), Proof::Minimum);
            if let Some(start) = too_expensive(&plan, &cheapest) {
                let Proof::Cheaper(set) = prove_with(&graph, &start, prover, None).unwrap() else {
                    panic!("{prover} found nothing cheaper");
                };
                prop_assert!(graph.cost_of(&set).unwrap() < graph.cost_of(&start).unwrap());
            }
        }
    }

    #[test]
    fn equal_costs_give_the_same_optimum_as_none(sample in samples(16), cost in 1..5_000_000u64) {
        let (costs, optimum) = (vec![cost; sample.count as usize], sample.optimum());
        let graph = Plan { sample, costs, required: Vec::new(), forbidden: Vec::new() }.graph();
        let found = solve(&graph, &options(ProverKind::Auto)).unwrap();
        prop_assert_eq!((found.size(), found.lower_bound()), (optimum, optimum));
        prop_assert_eq!(found.cost_bound(), amount(cost * optimum as u64));
    }

    #[test]
    fn a_repair_is_the_cheapest_set_at_the_raised_costs(mut plan in plans(11), bits: u32, new_cost in 0..3_000_000u64) {
        let earlier = Vec::from_iter((0..plan.sample.count).filter(|v| (bits >> v) & 1 == 1));
        let mut graph = plan.graph();
        graph.keep(&labels(&earlier), Some(amount(new_cost))).unwrap();
        (0..).zip(&mut plan.costs).filter(|(v, _)| !earlier.contains(v)).for_each(|(_, cost)| *cost += new_cost);
        let found = exact(&graph, &options(ProverKind::Auto)).ok().map(|found| found.cost());
        prop_assert_eq!(found, plan.cheapest().map(|set| plan.cost_of(&set)));
    }
}
