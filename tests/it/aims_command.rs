//! `--cover`, `--survive`, `--failures`, `--budget`, `--share` and `--demand`, as the command has them.

use serde_json::json;

use crate::command::{Folder, fixture};
use crate::small_graphs::Sample;

fn town() -> Folder {
    let folder = Folder::with(&Sample::cycle(9));
    folder
        .write("homes.csv", "id,x,y,people\na,0,0,10\nb,1,0,20.5\nc,2,0,0\nd,10,0,40\ne,20,0,5\n");
    folder.write("masts.csv", "id,x,y,cost\nm,1,1,3\nn,10,1,2\no,0,1,1\n");
    folder.write(
        "links.csv",
        "mast,home,km,people\nm,a,1,10\nm,b,1,20.5\nn,b,2,20.5\nn,d,1,40\nn,e,9,5\n",
    );
    folder
}

#[test]
fn a_weak_plan_has_its_failures_named_and_drawn_and_is_repaired() {
    let folder = town();
    let verify = "verify plan.txt --graph graph.txt --failures";
    folder.run("solve graph.txt -o plan.json").exits(0);
    folder.write("plan.txt", "0 2 4 6 7\n");
    folder.run(verify).exits(0).says("no single failure");
    folder.write("plan.txt", "0 3 5 7\n");
    folder.run(verify).exits(0).says("\"3\" cuts off clients: 1 (\"2\")");
    let failures = &folder.run(&format!("{verify} --json")).exits(0).json()["failures"];
    assert_eq!(failures[0], json!({"vertex": 0, "cut_off": [1], "complete": true}));
    let verdict = folder.run(&format!("{verify} --survive --json")).exits(1).json();
    assert_eq!(
        (&verdict["witness"], &verdict["failures"]),
        (&json!({"kind": "failure", "vertices": ["0", "1"]}), failures)
    );
    folder
        .run("draw plan.json --failures")
        .exits(0)
        .says("weak-vertex")
        .says("whose failure breaks");
    folder
        .run("draw plan.json --failures --output-format graphml")
        .exits(0)
        .says(r#"<data key="weak">true"#);

    folder.run("verify plan.json --survive").exits(1).says("another question");
    folder
        .run("exact graph.txt --survive --keep plan.json -o sturdy.json")
        .exits(0)
        .says("whichever one vertex fails");
    folder
        .run("verify sturdy.json --failures")
        .exits(0)
        .says("no single failure")
        .says("--survive");
    folder
        .run("solve graph.txt --resume -o plan.json --survive")
        .exits(2)
        .says("name another file");
}

#[test]
fn a_column_asks_for_more_than_the_flag_and_never_less() {
    let folder = town();
    folder.write("sites.csv", "vertex,cover,role\n0,0,\n1,1,\n2,3,\n");
    let found =
        folder.run("exact graph.txt --problem plain --sites sites.csv --cover 2").exits(0).json();
    assert!(found["question"].as_str().unwrap().contains("from 2 to 3 times"));
    assert!(found["vertices"].as_array().unwrap().contains(&json!(2)));
    assert_eq!([&found["format_version"], &found["cover"], &found["size"]], [4, 2, 5]);
}

#[test]
fn demands_come_from_points_links_sites_and_nodes_alike() {
    let folder = town();
    let nodes = [("a", "10"), ("b", "20.5"), ("d", "40")];
    let each = |text: fn(&str, &str) -> String| {
        String::from_iter(nodes.map(|(id, people)| text(id, people)))
    };
    let graphml =
        each(|id, people| format!(r#"<node id="{id}"><data key="k">{people}</data></node>"#));
    folder.write("g.graphml", format!(r#"<graphml><key id="k" for="node" attr.name="people"/><graph>{graphml}<edge source="a" target="b"/></graph></graphml>"#));
    let gexf = each(|id, people| {
        format!(
            r#"<node id="{id}"><attvalues><attvalue for="0" value="{people}"/></attvalues></node>"#
        )
    });
    folder.write("g.gexf", format!(r#"<gexf><graph><attributes class="node"><attribute id="0" title="people"/></attributes><nodes>{gexf}</nodes><edges><edge source="a" target="b"/></edges></graph></gexf>"#));
    folder.write(
        "g.gml",
        format!(
            r#"graph [ {} edge [ source "a" target "b" ] ]"#,
            each(|id, people| format!(r#"node [ id "{id}" people {people} ] "#))
        ),
    );
    let json = each(|id, people| format!(r#"{{"id": "{id}", "people": {people}}},"#));
    folder.write(
        "g.json",
        format!(
            r#"{{"nodes": [{}], "links": [{{"source": "a", "target": "b"}}]}}"#,
            json.trim_end_matches(',')
        ),
    );
    folder.write("g.txt", "source target\na b\nd d\n");
    folder.write(
        "people.csv",
        format!("id,people\n{}", each(|id, people| format!("{id},{people}\n"))),
    );
    for (graph, covered, demand) in [
        ("homes.csv --radius 1.5", 40.0, 75.5),
        ("homes.csv --radius 1.5 --candidates masts.csv", 30.5, 75.5),
        ("links.csv --candidates-in mast --max km=3", 60.5, 75.5),
        ("g.txt --sites people.csv", 40.0, 70.5),
        ("g.graphml", 40.0, 70.5),
        ("g.gexf", 40.0, 70.5),
        ("g.gml", 40.0, 70.5),
        ("g.json", 40.0, 70.5),
    ] {
        folder.run(&format!("exact {graph} --demand people --budget 1 -o plan.json")).exits(0);
        let plan = folder.json("plan.json");
        assert_eq!(
            [&plan["covered"], &plan["covered_bound"], &plan["demand"]],
            [covered, covered, demand],
            "{graph}"
        );
        assert!(plan["optimal"] == true && plan["problem"] == "plain");
        assert_eq!(
            folder.run("verify plan.json --prove --prover auto --json").exits(0).json()["covered_bound"],
            covered
        );
    }
}

#[test]
fn a_plan_is_held_to_its_limit_and_to_what_it_states() {
    let folder = town();
    let homes = "homes.csv --radius 1.5 --demand people";
    let plan = folder.run(&format!("exact {homes} --share 90%")).exits(0).says("93.38%").json();
    assert_eq!((&plan["size"], &plan["share"]), (&json!(2), &json!(90)));
    folder.write("plan.json", plan.to_string());
    folder.run("verify plan.json").exits(0).says("a demand of 70.5 of 75.5");
    folder.run("verify plan.json --share 95%").exits(1).says("the share is 71.725");
    folder.run("verify plan.json --budget 1").exits(1).says("more than the budget");
    folder.run("verify plan.json --budget 3 --prove --prover simplex").exits(1).says("covers 75.5");
    folder.write("plan.json", plan.to_string().replace(r#""covered":70.5"#, r#""covered":71"#));
    folder.run("verify plan.json").exits(1).says("stated to cover 71");

    let stopped = folder
        .run(&format!("solve {homes} --budget 2 --target 1 --trace trace.csv"))
        .exits(0)
        .json();
    assert!(
        stopped["covered"].as_f64() >= Some(1.0)
            && folder.read("trace.csv").contains("covered,covered_bound")
    );
    folder.run(&format!("solve {homes} --budget 2 -o again.json")).exits(0);
    folder.run(&format!("solve {homes} --resume -o again.json")).exits(0).says("at most 2 of");
    folder.run("draw again.json").exits(0).says("a demand of 70.5 of 75.5");
}

#[test]
fn bench_gives_cover_against_budget_and_goes_on_from_its_file() {
    let folder = town();
    let bench =
        "bench homes.csv --radius 1.5 --demand people --budget 0..3 --table csv -o runs.csv";
    let table = folder.run(bench).exits(0).stdout;
    let rows = Vec::from_iter(
        table.lines().map(|line| line.split(',').skip(3).take(4).collect::<Vec<_>>().join(" ")),
    );
    assert_eq!(
        rows,
        [
            "budget % of demand runs best",
            "0 0.0 1 0",
            "1 53.0 1 40",
            "2 93.4 1 70.5",
            "3 100.0 1 75.5"
        ]
    );
    assert_eq!(folder.run(bench).exits(0).stdout, table);
    assert_eq!(folder.run("bench --merge runs.csv --table csv").exits(0).stdout, table);
}

#[test]
fn what_has_no_answer_or_is_not_offered_is_refused_with_its_cause() {
    let folder = town();
    folder.write("two.csv", "mast,home,people\nm,a,1\nn,a,2\n");
    folder.write("gap.csv", "id,x,y,people\na,0,0,1\nb,1,0,\n");
    for (arguments, cause) in [
        ("graph.txt --problem total --cover 3", "cannot get their cover: 9 (\"0\""),
        (
            "links.csv --candidates-in mast --survive",
            "the failure of vertex \"m\", which the client \"a\"",
        ),
        (
            "graph.txt --problem connected --survive --forbid 4",
            "even if all that may be chosen is, the failure of vertex",
        ),
        ("graph.txt --budget 1 --require 1,2", "the required vertices cost 2"),
        (
            "links.csv --candidates-in mast --max km=3 --demand people --share 95%",
            "which is 93.37%",
        ),
        ("graph.txt --survive --hops 2", "one hop"),
        ("graph.txt --budget 2 --survive", "do not go with --survive"),
        ("graph.txt --budget 2 --problem total", "--problem plain"),
        ("graph.txt --budget 1..3", "only bench"),
        ("graph.txt --budget 1,000", "no comma"),
        ("graph.txt --share 0.9", "in percent"),
        ("graph.txt --cover 0", "at least 1"),
        ("graph.txt --cover 2 --certificate proof", "verify --prove"),
        ("graph.txt --budget 2 --demand people", "people"),
        ("homes.csv --radius 2 --demand people", "needs --budget"),
        ("gap.csv --radius 2 --demand people --budget 1", "\"b\" has no demand"),
        (
            "two.csv --candidates-in mast --demand people --budget 1",
            "line 2: the client \"a\" has a demand of 1 here, and of 2",
        ),
        ("links.csv --max km=3 --demand people --budget 1", "which end"),
    ] {
        folder.run(&format!("exact {arguments}")).exits(2).says(cause);
    }
    let skipping = folder
        .run("exact links.csv --candidates-in mast --cover 2 --skip-unreachable")
        .exits(0)
        .json();
    assert_eq!((&skipping["size"], &skipping["uncovered"]), (&json!(2), &json!(["a", "d", "e"])));
}

#[test]
fn a_stream_and_a_written_model_have_the_whole_question() {
    let folder = town();
    assert_eq!(folder.pipe("exact --each --budget 1", "Dhc\n").exits(0).json()["covered"], 3);
    assert_eq!(
        folder.pipe("exact --each --survive --problem connected", "Dhc\n").exits(0).json()["size"],
        5
    );
    for (flags, text) in [
        ("--cover 2", "+ 2 x0"),
        ("--survive", "w8_receive1"),
        ("--budget 2", "Maximize"),
        ("--share 50%", ">= 4.5"),
    ] {
        folder.run(&format!("exact graph.txt {flags} --write-model model.lp")).exits(0);
        assert!(folder.read("model.lp").contains(text), "{flags}");
    }
}

#[test]
fn stored_plans_with_backup_and_with_a_budget_verify() {
    for (name, question) in [
        ("released/solution-v4-survive.json", "whichever one vertex fails"),
        ("released/solution-v4-budget.json", "cover most of their demand"),
    ] {
        Folder::new()
            .run(&format!("verify {} --prove --prover auto", fixture(name).display()))
            .exits(0)
            .says(question);
    }
}
