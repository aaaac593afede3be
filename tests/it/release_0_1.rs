//! Files that 0.1.0 stored, where today's program reads the input or judges the result differently.

use crate::command::{Folder, fixture};

fn with(names: &str) -> Folder {
    let folder = Folder::new();
    for name in names.split(' ') {
        folder.write(name, std::fs::read(fixture("released").join(name)).unwrap());
    }
    folder
}

#[test]
fn a_connected_solution_keeps_its_set_and_loses_its_false_bound() {
    let (name, warning) = ("solution-v4-false-bound.json", "could prove a false bound");
    let folder = with(&format!("{name} chain.txt"));
    assert_eq!(folder.json(name)["lower_bound"], 6);
    folder.run(&format!("verify {name}")).exits(0).says("of size 6").says(warning);
    let question = "chain.txt --problem connected --forbid 7,8,9";
    let started = folder.run(&format!("solve {question} --initial {name} -t 0")).says(warning);
    assert!(started.json()["lower_bound"].as_u64() <= Some(5));
    folder.run(&format!("exact {question} --resume -o {name}")).exits(0).says(warning);
    assert_eq!([&folder.json(name)["size"], &folder.json(name)["lower_bound"]], [5, 5]);
    assert!(!folder.run(&format!("verify {name}")).exits(0).stderr.contains(warning));
}

#[test]
fn a_connected_bound_in_bench_results_is_dropped() {
    let folder = with("chain.txt");
    folder.run("bench chain.txt --problem connected --runs 1 -t 1 -o new.csv").exits(0);
    folder.write("old.csv", folder.read("new.csv").replace(env!("CARGO_PKG_VERSION"), "0.1.0"));
    let [new, old] = ["new", "old"].map(|name| folder.run(&format!("bench --merge {name}.csv")));
    assert_ne!(new.stdout, old.stdout);
    old.exits(0).says("could prove a false bound");
}

#[test]
fn a_plan_whose_candidates_were_linked_verifies_and_goes_on() {
    let folder = with(
        "near-clients.csv near-sites.csv solution-v4-linked.json solution-v4-linked.cert solution-v4-linked-embedded.json",
    );
    folder
        .run("verify solution-v4-linked.json --certificate solution-v4-linked.cert")
        .exits(0)
        .says("certified minimum");
    folder.run("verify solution-v4-linked-embedded.json --prove --prover auto").exits(0);
    let question = "near-clients.csv --candidates near-sites.csv --radius 7";
    let today = folder.run(&format!("exact {question}")).json();
    assert!(
        today["graph"]["edges"].as_u64()
            < folder.json("solution-v4-linked.json")["graph"]["edges"].as_u64()
    );
    folder.run(&format!("exact {question} --resume -o solution-v4-linked.json")).exits(0);
    assert_eq!(folder.json("solution-v4-linked.json")["size"], today["size"]);
}

#[test]
fn a_solution_of_a_misread_table_opens_with_a_warning() {
    with("margin.csv solution-v4-margin.json")
        .run("verify solution-v4-margin.json")
        .exits(0)
        .says("today's reading differs");
}
