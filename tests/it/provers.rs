//! `exact` and `verify --prove` with each prover, and the proofs of `solve`.

use fpls_par::{Proof, ProverKind, SolveOptions, exact, prove_with, solve};
use proptest::prelude::*;
use serde_json::json;

use crate::command::Folder;
use crate::small_graphs::{Sample, samples, seeded};
use crate::solve::{graph, numbers};

pub const HAS_MIP: bool = cfg!(all(any(feature = "bundled-cbc", feature = "system-cbc"), unix));

/// The named provers of this build.
fn named() -> impl Iterator<Item = ProverKind> {
    let own = [ProverKind::Sweep, ProverKind::Branch].into_iter();
    own.chain(cfg!(feature = "maxsat").then_some(ProverKind::Maxsat))
        .chain(HAS_MIP.then_some(ProverKind::Mip))
}

pub fn all() -> impl Iterator<Item = ProverKind> {
    named().chain([ProverKind::Auto])
}

pub fn everything(sample: &Sample) -> Vec<String> {
    (0..sample.count).map(|v| v.to_string()).collect()
}

#[test]
fn a_named_prover_closes_the_graph_alone_and_is_named() {
    let folder = Folder::with(&Sample::tangle(44));
    let size = folder.run("exact graph.txt").exits(0).json()["size"].clone();
    for prover in named() {
        let ended = folder.run(&format!("exact graph.txt --prover {prover}")).exits(0);
        let solution = ended.says(&format!("proved by {prover}")).json();
        assert_eq!((&solution["size"], &solution["optimal"]), (&size, &json!(true)));
        assert_eq!(solution["run"]["provers"], json!([prover.to_string()]));
    }
}

#[test]
fn no_prover_is_named_where_reductions_do_it_all() {
    let solution = Folder::with(&Sample::path(30)).run("exact graph.txt").exits(0).json();
    assert_eq!((&solution["optimal"], &solution["run"]["provers"]), (&json!(true), &json!([])));
}

#[test]
fn each_prover_finds_the_smaller_set_itself_and_then_proves_it() {
    let folder = Folder::with(&Sample::tangle(44));
    let best = folder.run("exact graph.txt").exits(0).json()["vertices"].clone();
    let mut larger = best.as_array().unwrap().clone();
    larger.extend((0..44).map(|v| json!(v)).find(|v| !larger.contains(v)));
    folder.write("larger.json", json!(larger).to_string());
    for prover in all() {
        let verify = |file: &str| {
            folder.run(&format!("verify {file} --graph graph.txt --prove --prover {prover} --json"))
        };
        let smaller = verify("larger.json").exits(1).json()["smaller_set"].clone();
        assert_eq!(smaller.as_array().unwrap().len(), larger.len() - 1);
        folder.write("smaller.json", smaller.to_string());
        assert_eq!(verify("smaller.json").exits(0).json()["minimum"], true);
    }
    folder.run("verify smaller.json --graph graph.txt --prover sweep").exits(2).says("--prove");
}

#[test]
fn a_named_prover_that_gives_up_says_so_and_leaves_a_verified_set() {
    let folder = Folder::with(&Sample::tangle(600));
    let ended = folder.run("exact graph.txt --prover sweep -o sol.json").exits(0);
    ended.says("warning: the sweep prover gave up").says("--prover auto");
    assert_eq!(folder.json("sol.json")["run"]["stop_reason"], "gave_up");
    folder.run("verify sol.json --prove --prover sweep").exits(3).says("too wide");
}

#[test]
fn every_prover_ends_at_the_time_limit_with_its_set_and_bound() {
    let folder = Folder::with(&Sample::grid(20));
    for prover in all() {
        folder.run(&format!("exact graph.txt --prover {prover} -t 0.5 -o sol.json")).exits(0);
        let solution = folder.json("sol.json");
        assert_eq!(solution["run"]["stop_reason"], "time_limit", "{prover}");
        assert!(solution["lower_bound"].as_u64() >= Some(100), "{prover}");
        folder.run(&format!("verify sol.json --prove --prover {prover} -t 0")).exits(3);
    }
}

#[test]
#[cfg(unix)]
fn every_prover_ends_at_a_signal_with_its_set_and_bound() {
    let folder = Folder::with(&Sample::grid(20));
    for prover in all() {
        let line = format!(
            r#""$0" exact graph.txt --prover {prover} -o {prover}.json & p=$!
            until [ -s {prover}.json ]; do sleep 0.05; done
            kill -TERM $p; wait $p"#
        );
        folder.shell(&line).exits(0);
        assert_eq!(folder.json(&format!("{prover}.json"))["run"]["stop_reason"], "interrupted");
        folder.run(&format!("verify {prover}.json")).exits(0);
    }
}

#[test]
fn solve_proves_what_its_cheap_bounds_cannot() {
    let mut options = SolveOptions::default();
    options.time_limit = Some(std::time::Duration::from_secs(100));
    for (sample, optimum) in [(Sample::grid(8), 20), (Sample::grid(10), 30)] {
        let solution = solve(&graph(&sample), &options).unwrap();
        assert_eq!((solution.size(), solution.lower_bound()), (optimum, optimum));
        assert!(!solution.provers().is_empty());
    }
}

#[test]
fn auto_proves_many_parts_of_different_kinds() {
    let kinds = [Sample::grid(7), Sample::tangle(90), Sample::grid(8), Sample::tangle(70)];
    let optimum = |sample: &Sample| exact(&graph(sample), &SolveOptions::default()).unwrap();
    let (mut count, mut edges) = (0, Vec::new());
    for sample in kinds.iter().cycle().take(12) {
        edges.extend(sample.edges.iter().map(|&(a, b)| (a + count, b + count)));
        count += sample.count;
    }
    let whole = optimum(&Sample::new(count, edges));
    assert!(whole.is_optimal());
    assert_eq!(whole.size(), 3 * kinds.iter().map(|kind| optimum(kind).size()).sum::<usize>());
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn exact_proves_the_optimum(sample in samples(17), starts_poorly: bool) {
        let (mut options, optimum) = (SolveOptions::default(), sample.optimum());
        options.initial.extend(starts_poorly.then(|| everything(&sample)));
        for prover in all() {
            options.prover = prover;
            let solution = exact(&graph(&sample), &options).unwrap();
            prop_assert_eq!((solution.size(), solution.lower_bound()), (optimum, optimum));
            prop_assert!(sample.accepts(numbers(solution.vertices())));
        }
    }

    #[test]
    fn each_prover_leads_from_the_worst_set_to_the_optimum(sample in samples(17)) {
        let (graph, optimum) = (graph(&sample), sample.optimum());
        for prover in all() {
            let mut set = everything(&sample);
            loop {
                match prove_with(&graph, &set, prover, None).unwrap() {
                    Proof::Smaller(smaller) => {
                        prop_assert!(smaller.len() < set.len() && sample.accepts(numbers(&smaller)));
                        set = smaller;
                    }
                    proof => break prop_assert_eq!((proof, set.len()), (Proof::Minimum, optimum)),
                }
            }
        }
    }
}
