//! `fpls-par solve`

use serde_json::json;

use crate::command::{Folder, sized_list};
use crate::small_graphs::Sample;

#[test]
fn a_piped_graph_travels_in_its_solution() {
    let folder = Folder::new();
    let ended = folder
        .pipe("solve --threads 16", sized_list(&Sample::path(5)))
        .exits(0)
        .says("5 vertices, 4 edges");
    folder.write("sol.json", &ended.stdout);
    let solution = ended.json();
    for (key, value) in [
        ("format_version", json!(1)),
        ("size", json!(2)),
        ("vertices", json!([1, 3])),
        ("optimal", json!(true)),
    ] {
        assert_eq!(solution[key], value);
    }
    assert_eq!((&solution["run"]["threads"], &solution["graph"]["edges"]), (&json!(16), &json!(4)));
    folder.run("verify sol.json").exits(0).says("not checked");
}

#[test]
fn quiet_pace_output_is_the_size_and_the_vertices_alone() {
    let ended =
        Folder::with(&Sample::path(5)).run("solve graph.txt --quiet --output-format pace").exits(0);
    assert_eq!((ended.stdout.as_str(), ended.stderr.as_str()), ("2\n1\n3\n", ""));
}

#[test]
fn a_missing_empty_or_malformed_file_exits_2_with_file_line_and_cause() {
    let folder = Folder::new();
    folder.run("solve missing.txt").exits(2).says("missing.txt: ");
    folder.write("empty.txt", "\n");
    folder.run("solve empty.txt --quiet").exits(2).says("empty.txt: the file is empty");
    folder.write("bad.txt", "1 2\n2 3\n3\n4 5\n");
    folder.run("solve bad.txt").exits(2).says("bad.txt: line 3: expected the two ends of an edge");
}

#[test]
fn settings_out_of_range_exit_2() {
    let folder = Folder::with(&Sample::path(5));
    for flags in [
        "--threads 0",
        "--time-limit -1",
        "--time-limit NaN",
        "--restarts 0",
        "--without age",
        "--algorithm fpls --wp 2",
        "--radius 0",
    ] {
        folder.run(&format!("solve graph.txt {flags}")).exits(2).says("error: ");
    }
}

#[test]
fn each_ablation_runs_and_is_recorded() {
    let folder = Folder::with(&Sample::tangle(60));
    for without in [
        "feedback",
        "feedback,perturbation",
        "feedback,perturbation,age",
        "feedback,perturbation,age,cc2",
    ] {
        let solution = folder
            .run(&format!("solve graph.txt --algorithm fpls --restarts 2 --without {without}"))
            .exits(0)
            .json();
        assert_eq!(solution["run"]["algorithm"], format!("fpls without {without}"));
    }
}

#[test]
fn components_are_solved_each_or_the_largest_or_refused() {
    let folder = Folder::with(&Sample::new(8, [(0, 1), (1, 2), (2, 3), (3, 4), (5, 6)]));
    for (flag, size, components) in [("", 4, 3), ("--components largest", 2, 1)] {
        folder.run(&format!("solve graph.txt -o sol.json {flag}")).exits(0).says("3 components");
        let solution = folder.json("sol.json");
        assert_eq!(
            (&solution["size"], &solution["graph"]["components"]),
            (&json!(size), &json!(components))
        );
        folder.run("verify sol.json").exits(0);
        folder.run("verify sol.json --graph graph.txt").exits(0);
    }
    folder.run("solve graph.txt --components reject").exits(2).says("disconnected");
}

#[test]
fn labels_come_back_unchanged() {
    let folder = Folder::new();
    let vertices = |graph: &str| {
        for format in ["pace", "json"] {
            folder.write("graph.txt", graph);
            folder.run(&format!("solve graph.txt -o sol --output-format {format}")).exits(0);
            folder.run("verify sol --graph graph.txt").exits(0);
        }
        folder.json("sol")["vertices"].clone()
    };
    assert_eq!(vertices("7 007\n007 8\n"), json!(["007"]));
    assert_eq!(
        vertices("1 18446744073709551615\n18446744073709551615 2\n"),
        json!(["18446744073709551615"])
    );
    assert_eq!(vertices("1 9007199254740993\n1 2\n"), json!(["1"]));
    assert_eq!(
        vertices("source,target\na,\"x \"\"y\"\",\nz\"\n\"x \"\"y\"\",\nz\",b\n"),
        json!(["x \"y\",\nz"])
    );
}

#[test]
fn a_label_cannot_steer_the_terminal() {
    let folder = Folder::new();
    folder.write("graph.txt", "a b\nb c\nc \u{1b}[2J\n");
    folder.write("sol.txt", "b\n");
    let ended = folder.run("verify sol.txt --graph graph.txt").exits(1).says("[2J");
    assert!(!ended.stdout.contains('\u{1b}') && !ended.stderr.contains('\u{1b}'));
}

#[test]
fn clusters_name_the_nearest_head_and_hold_no_formula() {
    let folder = Folder::new();
    folder.write("points.csv", "id,x,y\na,0,0\n=head,2,0\nmiddle,4,0\nz,5,0\ne,7,0\n");
    folder.run("solve points.csv --radius 2 --clusters heads.csv").exits(0);
    let expected = "vertex,chosen,cluster_head\na,false,'=head\ne,false,z\nz,true,z\n'=head,true,'=head\nmiddle,false,z\n";
    assert_eq!(folder.read("heads.csv"), expected);
}

#[test]
fn the_trace_converges_on_the_solution() {
    let folder = Folder::with(&Sample::tangle(2000));
    let solution = folder.run("solve graph.txt --restarts 12 --trace trace.csv").exits(0).json();
    let trace = folder.read("trace.csv");
    let rows = Vec::from_iter(
        trace
            .lines()
            .skip(1)
            .map(|line| Vec::from_iter(line.split(',').map(|cell| cell.parse::<f64>().unwrap()))),
    );
    assert!(trace.starts_with("seconds,size,lower_bound\n") && rows.len() > 1);
    assert!(rows.is_sorted_by(|a, b| a[0] <= b[0] && a[1] >= b[1] && a[2] <= b[2]));
    assert_eq!(
        rows[rows.len() - 1][1..],
        ["size", "lower_bound"].map(|key| solution[key].as_f64().unwrap())
    );
}

#[test]
fn every_command_has_examples_and_shells_have_completions() {
    let folder = Folder::new();
    for command in ["", "solve", "verify", "exact", "bench", "draw", "generate udg"] {
        folder.run(&format!("{command} --help")).exits(0).says("Examples:");
    }
    folder.run("completions bash").exits(0).says("--time-limit");
}

#[cfg(not(any(feature = "bundled-cbc", feature = "system-cbc")))]
#[test]
fn a_build_without_cbc_says_how_to_get_the_exact_mode() {
    let folder = Folder::with(&Sample::path(5));
    folder.run("exact graph.txt").exits(0);
    folder.run("exact graph.txt --prover mip").exits(2).says("--features system-cbc");
}
