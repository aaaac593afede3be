//! What must never mislead, lose a result or overrun.

use std::cell::Cell;

use fpls_par::{Amount, Graph, Problem, SolveOptions};
use fpls_par_verifier::internal::{Rules, Sites, certified_bound_until, tags};
use serde_json::json;

use crate::command::Folder;
use crate::small_graphs::Sample;

#[test]
fn a_verdict_names_what_it_took_from_the_solution_and_strict_takes_nothing() {
    for (option, edges) in [
        ("--forbid 1", "1 2\n1 3\n1 4\n1 5\n"),
        ("--require 2", "1 2\n1 3\n1 4\n1 5\n"),
        ("--header yes", "1 4\n1 2\n1 3\n3 4\n"),
        ("--components largest", "1 2\n2 3\n8 9\n"),
        ("--hops 2", "1 2\n2 3\n3 4\n4 5\n"),
        ("--direction forward", "1 2\n3 2\n"),
        ("--sites sites.csv", "1 2\n2 3\n"),
    ] {
        let folder = Folder::new();
        folder.write("g.txt", edges);
        folder.write("sites.csv", "vertex,cost\n1,1\n2,9\n3,1\n");
        folder
            .run(&format!("exact g.txt --problem plain {option} --certificate c -o sol.json"))
            .exits(0);
        let (check, flag) = (
            "verify sol.json --graph g.txt --problem plain --certificate c",
            option.split(' ').next().unwrap(),
        );
        let taken =
            folder.run(&format!("{check} --json")).exits(0).json()["from_solution"].to_string();
        assert!(taken.contains(flag), "{option}: {taken}");
        folder.run(check).says("taken from the solution file").says(flag);
        assert!(matches!(folder.run(&format!("{check} --strict")).code, Some(1 | 3)), "{option}");
        let verdict = folder.run(&format!("{check} --strict {option} --json")).exits(0).json();
        assert_eq!(verdict["from_solution"], json!([]));
    }
}

#[test]
fn a_verdict_names_the_graph_and_the_problem_unless_they_are_given() {
    let folder = Folder::with(&Sample::path(6));
    folder.run("exact graph.txt --problem total --certificate c -o sol.json").exits(0);
    let taken = &folder.run("verify sol.json --json").json()["from_solution"];
    assert!(taken[0].as_str().unwrap().starts_with("--graph ") && taken[1] == "--problem total");
    assert_eq!(
        folder.run("verify sol.json --graph graph.txt --problem total --json").json()["from_solution"],
        json!([])
    );
    folder.run("verify sol.json --strict").exits(2).says("--graph");
    folder
        .pipe("verify sol.json --certificate -", std::fs::read(folder.path("c")).unwrap())
        .exits(0)
        .says("certified minimum");
}

#[test]
fn a_weaker_certificate_never_replaces_a_stronger_one_of_the_same_question() {
    let (folder, mut options) = (Folder::new(), SolveOptions::default());
    let rungs = (0..200).step_by(2).map(|vertex| (vertex, vertex + 1));
    let ladder =
        Graph::from_edges(rungs.chain((0..198).map(|vertex| (vertex, vertex + 2)))).unwrap();
    options.certificate = Some(folder.path("c"));
    fpls_par::exact(&ladder, &options).unwrap();
    let complete = std::fs::read(folder.path("c")).unwrap();
    options.time_limit = Some(std::time::Duration::ZERO);
    let rushed = fpls_par::exact(&ladder, &options).unwrap();
    assert!(!rushed.is_optimal() && !rushed.warnings().is_empty());
    assert_eq!(std::fs::read(folder.path("c")).unwrap(), complete);

    let other = Graph::from_edges(Sample::cycle(9).pairs()).unwrap();
    options.time_limit = None;
    let solution = fpls_par::exact(&other, &options).unwrap();
    assert_eq!(
        fpls_par::verify_certificate(&other, solution.vertices(), folder.path("c")).unwrap(),
        fpls_par::Proof::Minimum
    );
}

#[test]
fn the_checker_asks_at_each_step_whether_to_stop() {
    let edges = Vec::from_iter((0..1000).map(|vertex| (vertex, (vertex + 1) % 1000)));
    let sites = Sites { costs: vec![1; 1000], ..Sites::default() };
    let bytes = [
        tags::MAGIC,
        &[tags::VERSION as u8],
        &[tags::BYPASS as u8, 0].repeat(500),
        &[tags::END as u8],
    ]
    .concat();
    let polls_until = |most: usize| {
        let polls = Cell::new(0);
        let bound = certified_bound_until(
            Rules::WEAKLY_CONNECTED,
            &edges,
            &sites,
            &mut &bytes[..],
            &|| polls.replace(polls.get() + 1) >= most,
        );
        (bound.is_ok(), polls.get())
    };
    let (is_done, all) = polls_until(usize::MAX);
    assert!(is_done && all >= 1500);
    assert_eq!([polls_until(10), polls_until(all - 100)], [(false, 11), (false, all - 99)]);
}

#[test]
fn the_first_solution_heeds_costs() {
    let count = 1500u32;
    let mut graph = Graph::from_edges(
        (0..count).flat_map(|a| (1..100).map(move |step| (a, (a + step) % count))),
    )
    .unwrap();
    for vertex in 0..count {
        graph
            .set_cost(&vertex.to_string(), Amount::from(if vertex % 20 == 7 { 1 } else { 1000 }))
            .unwrap();
    }
    let mut options = SolveOptions::default();
    options.time_limit = Some(std::time::Duration::ZERO);
    for problem in [Problem::Plain, Problem::Total, Problem::WeaklyConnected, Problem::Connected] {
        for hops in [1, 2] {
            graph.set_problem(problem, hops).unwrap();
            assert!(
                fpls_par::solve(&graph, &options).unwrap().cost() < Amount::from(100),
                "{problem} {hops}"
            );
        }
    }
}

#[test]
fn pace_takes_no_half_file_and_exact_gives_no_unproved_set() {
    let folder = Folder::new();
    folder.pipe("pace", "p ds 4 2\n1 2\n").exits(2).says("declares 2 edges");
    let pairs = (0..400)
        .flat_map(|b| (0..b).map(move |a| (a, b)))
        .filter(|(a, b)| a % 20 == b % 20 || a / 20 == b / 20);
    let edges = Vec::from_iter(pairs.map(|(a, b)| format!("{} {}\n", a + 1, b + 1)));
    folder.write("rooks.gr", format!("p ds 400 {}\n{}", edges.len(), edges.concat()));
    assert_eq!(folder.run("exact rooks.gr --pace --problem plain -t 0").exits(3).stdout, "");
}

#[test]
fn a_stream_outlives_a_graph_with_no_answer() {
    let ended = Folder::new()
        .pipe("exact --each --problem total", "B?\nBw\n")
        .exits(2)
        .says("graphs with no answer: 1");
    let lines = Vec::from_iter(
        ended.stdout.lines().map(|line| serde_json::from_str::<serde_json::Value>(line).unwrap()),
    );
    assert!(lines[0]["graph"] == "B?" && lines[0]["error"].is_string() && lines[1]["size"] == 2);
}

#[test]
fn a_solution_of_a_table_whose_coordinates_were_put_in_order_verifies() {
    let folder = Folder::new();
    for (name, text, flags) in [
        ("words.csv", "n,Breite,Länge\na,60,10\nb,60,10.0072\nc,60,10.0144\n", "--degrees"),
        (
            "named.csv",
            "n,Latitud,Longitud\na,60,10\nb,60,10.0072\nc,60,10.0144\n",
            "--columns Latitud,Longitud",
        ),
        ("range.csv", "a,60,110\nb,60,110.0072\nc,60,110.0144\n", "--degrees"),
        ("count.csv", "0.0,60,110\n1.0,60,110.0072\n2.0,60,110.0144\n", "--degrees"),
        ("cell.csv", "n,lat_lon\na,\"60.0, 10.0\"\nb,\"60.0, 10.0072\"\nc,\"60.0, 10.0144\"\n", ""),
        (
            "multi.csv",
            "n,wkt\na,MULTIPOINT ((10 60))\nb,MULTIPOINT (10.0072 60)\nc,POINT (10.0144 60)\n",
            "--degrees",
        ),
        (
            "nested.json",
            r#"{"data": {"stations": [{"n": "a", "at": {"lat": 60, "lon": 10}}, {"n": "gone"}, {"n": "b", "at": {"lat": 60, "lon": 10.0072}}, {"n": "c", "at": {"lat": 60, "lon": 10.0144}}]}}"#,
            "",
        ),
    ] {
        folder.write(name, text);
        folder
            .run(&format!("exact {name} --radius 450 {flags} -o sol.json"))
            .exits(0)
            .says("3 vertices, 2 edges");
        folder.run("verify sol.json").exits(0);
    }
}

#[test]
fn costs_may_set_their_thousands_apart() {
    let folder = Folder::new();
    for (costs, total) in [
        (["1.499,90", "2.000"], 3499.9),
        (["1,250.50", "2,000"], 3250.5),
        (["1,000,000", "5"], 1_000_005.0),
        (["1 250,50", "3"], 1253.5),
    ] {
        folder.write(
            "p.csv",
            format!("id,x,y,cost\na,0,0,\"{}\"\nb,9,9,\"{}\"\n", costs[0], costs[1]),
        );
        assert_eq!(
            folder.run("exact p.csv --radius 1 --cost cost").exits(0).json()["cost"].as_f64(),
            Some(total)
        );
    }
}

#[test]
fn advice_works_when_it_is_followed() {
    let folder = Folder::new();
    for (text, given, advice, edges) in [
        (
            "m,store,tract,demand\n1.5,s,60.01,7\n2.5,s,60.02,9\n3.5,t,60.01,7\n4.5,t,60.02,9\n",
            "",
            "--columns store,tract",
            4,
        ),
        (
            "a,A mast,ff01,45.0,5.7\nb,B mast,ff02,45.0036,5.7\n",
            "--radius 450 --degrees",
            "--columns 5,4",
            1,
        ),
        (r#"[{"id": "a", "x": 0, "y": 0}, {"id": "b", "x": 1, "y": 0}]"#, "", "--radius R", 1),
    ] {
        folder.write("table", text);
        folder.run(&format!("exact table {given}")).exits(2).says(advice);
        let followed = folder
            .run(&format!("exact table {given} {}", advice.replace('R', "2")))
            .exits(0)
            .json();
        assert_eq!(followed["graph"]["edges"], edges);
    }
    folder.write("words.csv", "a,b,c,d,e\nf,g,h,1.5,j\nk,l,m,2.5,o\n");
    assert!(!folder.run("exact words.csv --radius 1").exits(2).stderr.contains("--columns 2,3"));
}

#[test]
fn points_keep_the_numbers_that_their_solution_gave_them() {
    let folder = Folder::new();
    for name in ["bare-features.geojson", "released-bare.json"] {
        folder.write(name, std::fs::read(crate::command::fixture("tables").join(name)).unwrap());
    }
    folder.run("verify released-bare.json").exits(0);
    folder.run("exact bare-features.geojson --radius 450 -o sol.json").exits(0);
    assert_eq!(folder.json("sol.json")["vertices"], json!([4]));
    folder.run("verify sol.json").exits(0);
}
