//! Proofs by CBC, and the written model.

use std::collections::BTreeMap;
use std::sync::Mutex;

use fpls_par::{Proof, ProverKind, SolveOptions, StopReason, exact, prove};
use fpls_par_verifier::internal::{Client, Limits, Program, minimise};
use proptest::prelude::*;

use crate::command::Folder;
use crate::provers::everything;
use crate::small_graphs::{Sample, samples, seeded};
use crate::solve::graph;

/// The best cover, and the highest bound.
struct Tally(Mutex<(Vec<u32>, u64)>);

impl Client for Tally {
    fn incumbent(&self) -> u64 {
        self.0.lock().unwrap().0.len() as u64
    }

    fn offer(&self, cover: Vec<u32>) {
        let best = &mut self.0.lock().unwrap().0;
        if cover.len() < best.len() {
            *best = cover;
        }
    }

    fn raise_bound(&self, bound: u64) {
        let highest = &mut self.0.lock().unwrap().1;
        *highest = bound.max(*highest);
    }

    fn must_stop(&self) -> bool {
        false
    }
}

/// The MIP alone on a connected graph, with every vertex as its incumbent.
fn mip_from_scratch(sample: &Sample) -> (Vec<u32>, usize) {
    let mut sets = Vec::from_iter((0..sample.count).map(|v| vec![v]));
    sample
        .edges
        .iter()
        .flat_map(|&(a, b)| [(a, b), (b, a)])
        .for_each(|(a, b)| sets[a as usize].push(b));
    let tally = Tally(Mutex::new(((0..sample.count).collect(), 0)));
    let problem = Program::new(sets.len(), sets.clone(), vec![1; sets.len()], true);
    minimise(&problem, Limits { processes: 2, memory: 1 << 30 }, &tally).unwrap();
    let (cover, bound) = tally.0.into_inner().unwrap();
    (cover, bound as usize)
}

#[test]
fn a_proof_that_is_split_into_cubes_agrees_with_the_search() {
    for sample in [Sample::tangle(110), Sample::tangle(120), Sample::grid(5)] {
        let mut options = SolveOptions::default();
        options.restarts = Some(40);
        let found = fpls_par::solve(&graph(&sample), &options).unwrap().size();
        let (cover, bound) = mip_from_scratch(&sample);
        assert_eq!((cover.len(), bound), (found, found));
    }
}

#[test]
fn two_threads_of_a_caller_prove_at_once() {
    // Each proof runs in CBC, whatever the cheap bounds of `exact` settle.
    let proved = |count| {
        let graph = graph(&Sample::tangle(count));
        let solution = exact(&graph, &SolveOptions::default()).unwrap();
        assert!(solution.is_optimal());
        prove(&graph, solution.vertices(), None).unwrap()
    };
    std::thread::scope(|scope| {
        let other = scope.spawn(|| proved(66));
        assert_eq!([proved(70), other.join().unwrap()], [Proof::Minimum, Proof::Minimum]);
    });
}

#[test]
fn a_run_cut_off_inside_cbc_gives_its_best_set_and_a_bound() {
    let (graph, mut options) = (graph(&Sample::tangle(600)), SolveOptions::default());
    let interrupt = std::sync::Arc::<std::sync::atomic::AtomicBool>::default();
    (options.prover, options.interrupt) = (ProverKind::Mip, Some(interrupt.clone()));
    // Only CBC raises the bound so far, and it cannot close this graph.
    let solution = fpls_par::exact_with_progress(&graph, &options, |now| {
        interrupt.fetch_or(now.lower_bound() >= 80, std::sync::atomic::Ordering::Relaxed);
    });
    let solution = solution.unwrap();
    assert_eq!(solution.stop_reason(), StopReason::Interrupted);
    assert!((80..solution.size()).contains(&solution.lower_bound()));
}

#[test]
fn the_commands_keep_cbc_off_stdout_and_exit_as_documented() {
    let folder = Folder::with(&Sample::tangle(60));
    assert_eq!(folder.run("exact graph.txt").exits(0).json()["optimal"], true);
    folder.run("exact graph.txt -o sol.json").exits(0);
    assert_eq!(folder.run("verify sol.json --prove --json").exits(0).json()["minimum"], true);

    folder.write("all.txt", everything(&Sample::tangle(60)).join(" "));
    let verdict = folder.run("verify all.txt --graph graph.txt --prove --json").exits(1).json();
    folder.write("smaller.json", verdict["smaller_set"].to_string());
    assert!(verdict["smaller_set"].as_array().unwrap().len() < 60);
    folder.run("verify smaller.json --graph graph.txt").exits(0);

    let folder = Folder::with(&Sample::tangle(600));
    folder.run("solve graph.txt --restarts 20 -o sol.json").exits(0);
    folder
        .run("verify sol.json --prove --time-limit 0.5")
        .exits(3)
        .says("undecided")
        .says("--prover auto");
}

/// Runs the command, and kills each process that it starts, as the kernel does when memory runs out.
#[cfg(target_os = "linux")]
fn with_children_killed(folder: &Folder, arguments: &str) -> crate::command::Ended {
    folder.shell(&format!(
        r#""$0" {arguments} & p=$!
        while kill -0 $p 2>/dev/null; do
            kill -KILL $(cat /proc/$p/task/*/children 2>/dev/null) 2>/dev/null
            grep -q zombie /proc/$p/status 2>/dev/null && break
        done
        wait $p"#
    ))
}

#[test]
#[cfg(target_os = "linux")]
fn a_killed_cbc_is_a_warning_and_loses_neither_set_nor_bound() {
    let folder = Folder::with(&Sample::tangle(600));
    let ended = with_children_killed(&folder, "exact graph.txt --prover mip -o sol.json");
    ended.exits(0).says("warning: the mip prover gave up").says("out of memory");
    let solution = folder.json("sol.json");
    assert_eq!(solution["run"]["stop_reason"], "gave_up");
    assert!(
        (50..solution["size"].as_u64().unwrap())
            .contains(&solution["lower_bound"].as_u64().unwrap())
    );
    folder.run("verify sol.json").exits(0);
    with_children_killed(&folder, "verify sol.json --prove").exits(3).says("warning: the mip");
}

#[test]
#[cfg(target_os = "linux")]
fn cbc_fails_when_it_needs_more_than_its_memory() {
    let sets = Vec::from_iter((0..200_000).map(|v| vec![v, v + 1, v + 2]));
    let problem = Program::new(sets.len() + 2, sets.clone(), vec![1; sets.len()], true);
    let tally = Tally(Mutex::new(((0..200_000).collect(), 0)));
    let error = minimise(&problem, Limits { processes: 1, memory: 1 << 20 }, &tally).unwrap_err();
    assert!(error.to_string().contains("out of memory"), "{error}");
    assert_eq!(tally.0.into_inner().unwrap().1, 0);
}

/// The rows of an LP file: their terms, relation and right side.
fn rows(model: &str) -> Vec<(BTreeMap<&str, i64>, &str, i64)> {
    let body = model.split_once("Subject To\n").unwrap().1.split_once("Binary\n").unwrap().0;
    let (mut rows, mut terms, mut factor) = (Vec::new(), BTreeMap::new(), 1);
    let mut words = body.split_whitespace().filter(|word| !word.ends_with(':'));
    while let Some(word) = words.next() {
        match (word, word.parse::<i64>()) {
            ("+" | "-", _) => factor = if word == "+" { 1 } else { -1 },
            ("=" | ">=" | "<=", _) => rows.push((
                std::mem::take(&mut terms),
                word,
                words.next().unwrap().parse().unwrap(),
            )),
            (_, Ok(number)) => factor *= number,
            (name, _) => _ = terms.insert(name, factor),
        }
    }
    rows
}

/// Whether some flow satisfies the rows, given the set. If any does, one along a tree of the edges
/// that the rows leave open does.
fn is_feasible(rows: &[(BTreeMap<&str, i64>, &str, i64)], sample: &Sample, set: u32) -> bool {
    let mut values = BTreeMap::from_iter(
        (0..sample.count).map(|v| (format!("x{v}"), i64::from((set >> v) & 1))),
    );
    let holds = |values: &BTreeMap<String, i64>,
                 (terms, relation, side): &(BTreeMap<&str, i64>, &str, i64)| {
        let sum: i64 =
            terms.iter().map(|(name, factor)| factor * values.get(*name).unwrap_or(&0)).sum();
        relation.contains('=') && sum == *side
            || *relation == ">=" && sum > *side
            || *relation == "<=" && sum < *side
    };
    let is_open = |flow: String| {
        let mut trial = values.clone();
        trial.insert(flow.clone(), 1);
        rows.iter().filter(|row| row.1 == "<=").all(|row| holds(&trial, row))
    };
    let arcs = sample.edges.iter().flat_map(|&(a, b)| [(a, b), (b, a)]);
    let open = Vec::from_iter(arcs.filter(|(a, b)| is_open(format!("f{a}_{b}"))));
    let mut parent = BTreeMap::new();
    for root in 0..sample.count {
        parent.entry(root).or_insert(root);
        while let Some(&(from, to)) =
            open.iter().find(|(a, b)| parent.contains_key(a) && !parent.contains_key(b))
        {
            parent.insert(to, from);
        }
    }
    for mut vertex in 0..sample.count {
        while parent[&vertex] != vertex {
            *values.entry(format!("f{}_{vertex}", parent[&vertex])).or_default() += 1;
            vertex = parent[&vertex];
        }
    }
    rows.iter().all(|row| holds(&values, row))
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn the_mip_finds_the_optimum_from_a_poor_incumbent_and_overstates_no_bound(sample in samples(19)) {
        prop_assume!(sample.count > 1 && graph(&sample).component_count() == 1);
        let (cover, bound) = mip_from_scratch(&sample);
        prop_assert_eq!((cover.len(), bound), (sample.optimum(), sample.optimum()));
        prop_assert!(sample.accepts(cover));
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn the_written_model_admits_exactly_the_valid_sets(sample in samples(8)) {
        let folder = Folder::new();
        folder.write("graph.txt", String::from_iter(sample.pairs().map(|(a, b)| format!("{a} {b}\n"))));
        folder.run("exact graph.txt --format edges --write-model model.lp").exits(0);
        let model = folder.read("model.lp");
        let rows = rows(&model);
        for set in 0..1 << sample.count {
            prop_assert_eq!(is_feasible(&rows, &sample, set), sample.accepts((0..sample.count).filter(|v| (set >> v) & 1 == 1)));
        }
    }
}
