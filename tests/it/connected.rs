//! Connected domination, on the long and thin graphs where it is far from the other problems.

use fpls_par::{Error, Graph, Problem, Proof, ProverKind, SolveOptions};
use proptest::prelude::*;

use crate::command::Folder;
use crate::family::labels;
use crate::plans::Plan;
use crate::posed::Posed;
use crate::small_graphs::{Sample, seeded};

fn posed(mut graph: Graph, hops: u32) -> Graph {
    graph.set_problem(Problem::Connected, hops).unwrap();
    graph
}

/// Paths, cycles and ladders with a few chords, and trees.
fn thin_plans() -> impl Strategy<Value = Plan> {
    (1..14u32, 0..4, 0..4usize, 0..28u32, prop::collection::vec(any::<u32>(), 32)).prop_map(
        |(count, shape, chords, kind, numbers)| {
            let edges = match shape {
                0 => Sample::path(count).edges,
                1 => Sample::cycle(count).edges,
                2 => {
                    Vec::from_iter((1..count).flat_map(|v| [(v.saturating_sub(2), v), (v & !1, v)]))
                }
                _ => {
                    Vec::from_iter((1..count).map(|v| (v - 1 - numbers[v as usize] % v.min(3), v)))
                }
            };
            let chords =
                numbers.rchunks(2).take(chords).map(|ends| (ends[0] % count, ends[1] % count));
            Plan::new(Sample::new(count, edges.into_iter().chain(chords)), kind, &numbers)
        },
    )
}

proptest! {
    #![proptest_config(seeded(1200))]

    /// `Branch` and `Maxsat` work on the kernel with no search, so they test the reductions too.
    #[test]
    fn the_search_the_reductions_and_each_prover_agree_with_brute_force(plan in thin_plans(), hops in 1..4u32, prover in 0..8usize) {
        let (problem, graph) = (Posed::new(&plan, Problem::Connected, hops), posed(plan.graph(), hops));
        let mut valid = Vec::from_iter(problem.solutions().map(|set| (plan.cost_of(&set), set)));
        valid.sort();
        let mut options = SolveOptions::default();
        (options.threads, options.restarts) = (Some(1), Some(4));
        let Some((optimum, cheapest)) = valid.first() else {
            let Err(Error::NoAnswer(one, other)) = fpls_par::solve(&graph, &options) else { panic!("there is no answer") };
            prop_assert_ne!(Some(one), other);
            return Ok(());
        };
        let searched = fpls_par::solve(&graph, &options).unwrap();
        prop_assert!(searched.cost_bound() <= *optimum && searched.cost() == *optimum);

        let prover = match prover {
            0 if cfg!(all(feature = "bundled-cbc", unix)) => ProverKind::Mip,
            1..5 if cfg!(feature = "maxsat") => ProverKind::Maxsat,
            _ => ProverKind::Branch,
        };
        let prove = |set: &[u32]| fpls_par::prove_with(&graph, &labels(set), prover, None).unwrap();
        prop_assert_eq!(prove(cheapest), Proof::Minimum);
        for (_, next) in valid.iter().filter(|(cost, _)| cost > optimum).take(1) {
            prop_assert!(matches!(prove(next), Proof::Cheaper(_)));
        }
    }
}

#[test]
fn paths_cycles_and_grids_have_their_known_optima() {
    let size = |sample: Sample, hops| {
        let solution = fpls_par::exact(
            &posed(Graph::from_edges(sample.pairs()).unwrap(), hops),
            &SolveOptions::default(),
        )
        .unwrap();
        assert!(solution.is_optimal());
        solution.size() as u32
    };
    for (count, hops) in (1..20).chain([60]).flat_map(|count| [1, 2, 3].map(|hops| (count, hops))) {
        for sample in [Sample::path, Sample::cycle] {
            assert_eq!(
                size(sample(count), hops),
                count.saturating_sub(2 * hops).max(1),
                "{count} vertices, {hops} hops"
            );
        }
    }
    // OEIS A369692.
    assert_eq!([1, 2, 3, 4, 5, 6].map(|side| size(Sample::grid(side), 1)), [1, 2, 3, 7, 11, 14]);
}

#[test]
fn the_search_keeps_a_large_backbone_connected() {
    let numbers = Vec::from_iter((0..997u32).map(|at| at.wrapping_mul(2_654_435_761) >> 8));
    for sample in [Sample::grid(30), Sample::tangle(900)] {
        for (kind, hops) in [(0, 1), (8, 1), (3, 1), (9, 2), (0, 3)] {
            let (graph, mut options) = (
                posed(Plan::new(sample.clone(), kind, &numbers).graph(), hops),
                SolveOptions::default(),
            );
            (options.threads, options.restarts) = (Some(2), Some(8));
            let [first, second] = [(); 2].map(|()| fpls_par::solve(&graph, &options).unwrap());
            assert!(first.vertices() == second.vertices() && first.moves() > 0);
        }
    }
}

#[test]
fn every_command_knows_the_backbone() {
    let folder = Folder::with(&Sample::cycle(10));
    folder.run("exact graph.txt --problem connected --hops 3 --require 0 --require 4 --write-model m.lp -o sol.json").exits(0);
    assert_eq!(folder.json("sol.json")["vertices"], serde_json::json!([0, 1, 2, 3, 4]));
    assert!(folder.read("m.lp").contains("send0: + f0_1 + f0_9 - 10 x0 <= 0"));
    folder
        .run("verify sol.json --prove --prover auto")
        .exits(0)
        .says("3-hop connected dominating set");
    folder.run("draw sol.json").exits(0).says("kept edge (4)");
    folder.run("exact graph.txt --problem connected --hops 3 --keep sol.json --forbid 1 -o repaired.json").exits(0);
    assert_eq!(folder.json("repaired.json")["size"], 4);
    folder.write("apart.sol", "4\n0\n3\n5\n8\n");
    folder
        .run("verify apart.sol --graph graph.txt --problem connected")
        .exits(1)
        .says("\"0\" and \"3\" are not connected");
    folder
        .run("solve graph.txt --problem connected --forbid 0 --forbid 5")
        .exits(2)
        .says("cannot be connected");
    folder.run("exact graph.txt --problem connected --prover sweep").exits(0);
    folder.run("bench graph.txt --runs 1 --problem connected -o results.csv").exits(0);
    folder
        .run("bench --merge results.csv --table csv")
        .exits(0)
        .says("(connected dominating set),10,10,1,8,");
    folder.pipe("exact --each --problem connected", "Ch\n").exits(0).says("\"size\":2");
}
