//! Backhauls from the command. `backhaul.rs` compares them with brute force.

use serde_json::json;

use crate::command::{Folder, fixture};

const VALLEY: &str = "homes.csv --candidates masts.csv --radius 1.5";

/// The masts m and p reach the homes. The way between them is through n and o, or through the expensive q.
fn valley() -> Folder {
    let folder = Folder::new();
    folder.write("homes.csv", "id,x,y\na,0,1\nb,1,1\nc,9,1\n");
    folder.write("masts.csv", "id,x,y,cost\nm,0,0,1\nn,3,-1,1\no,6,-1,1\np,9,0,1\nq,4.5,0,5\n");
    folder.write("radio.csv", "from,to,rent\nm,n,1\nn,o,1\no,p,20\nm,q,2\nq,p,2.5\n");
    folder.write("path.txt", "5 4\n0 1 1.5\n1 2 2\n2 3 0\n3 4 7\n");
    folder
}

#[test]
fn each_flag_poses_its_question_and_is_found_again() {
    let folder = valley();
    for (flags, vertices, cost) in [
        ("--backhaul 4.5", json!(["m", "n", "o", "p"]), json!(4)),
        ("--backhaul 4.5 --roots m,p", json!(["m", "p"]), json!(2)),
        ("--backhaul 4.5 --roots m --depth 2", json!(["m", "p", "q"]), json!(7)),
        (
            "--backhaul 4.5 --roots n --survive --skip-unreachable",
            json!(["m", "n", "o", "p", "q"]),
            json!(9),
        ),
        ("--backhaul 4.5 --link-price 10", json!(["m", "p", "q"]), json!(97)),
        ("--backhaul radio.csv", json!(["m", "n", "o", "p"]), json!(4)),
        ("--backhaul radio.csv --link-cost rent", json!(["m", "p", "q"]), json!(11.5)),
    ] {
        for graph in [VALLEY.to_string(), VALLEY.replace("homes.csv", "-")] {
            let homes = folder.read("homes.csv");
            folder.pipe(&format!("exact {graph} {flags} -o plan.json"), homes).exits(0);
            let plan = folder.json("plan.json");
            assert_eq!(json!([plan["format_version"], plan["problem"]]), json!([5, "connected"]));
            assert_eq!([&plan["vertices"], &plan["cost"]], [&vertices, &cost], "{flags}");
            folder.run("verify plan.json --prove --prover simplex").exits(0);
            let loaded = fpls_par::Solution::load(folder.path("plan.json")).unwrap();
            assert_eq!((loaded.cost().to_string(), loaded.is_optimal()), (cost.to_string(), true));
            folder.run(&format!("exact {VALLEY} {flags} -o plan.json --resume")).exits(0);
            std::fs::remove_file(folder.path("plan.json")).unwrap();
        }
    }
}

#[test]
fn the_benchmarks_own_files_are_dominating_trees() {
    let folder = valley();
    folder
        .run("exact path.txt --link-cost 3 -o tree.json")
        .exits(0)
        .says("backhaul: links 2, cost 2");
    let tree = folder.json("tree.json");
    assert_eq!(
        json!([tree["backhaul"], tree["backhaul_cost"], tree["cost"]]),
        json!([[[2, 1], [3, 2]], 2, 2])
    );
    folder.write("path.txt", folder.read("path.txt").replace("1 2 2", "1 2 3"));
    folder.run("verify tree.json").exits(2).says("changed");
}

#[test]
fn the_tree_is_in_every_output() {
    let folder = valley();
    let question = format!("{VALLEY} --radius 160000 --degrees --backhaul radio.csv --roots m")
        .replace("--radius 1.5", "");
    folder
        .run(&format!("exact {question} -o plan.json --clusters heads.csv"))
        .exits(0)
        .says("roots 1, depth 3");
    assert_eq!(folder.json("plan.json")["backhaul"], json!([["n", "m"], ["o", "n"], ["p", "o"]]));
    assert!(folder.read("heads.csv").contains("m,true,m,1,root,\nn,true,n,1,,m\n"));
    for (format, link, root) in [
        ("svg", "link of the backhaul (3)", "root-vertex"),
        ("dot", "penwidth=6, backhaul=true", "role=root"),
        (
            "graphml",
            r#"source="m" target="n"><data key="kept">true</data><data key="backhaul">true"#,
            ">root<",
        ),
        ("geojson", r#""backhaul":true"#, r#""role":"root""#),
        ("kml", "<name>backhaul</name>\n<Placemark><name>m to n", ">root<"),
    ] {
        folder
            .run(&format!("draw plan.json --output-format {format}"))
            .exits(0)
            .says(link)
            .says(root);
    }
    folder.run(&format!("verify heads.csv --graph {question}")).exits(0);
}

#[test]
fn the_loss_of_the_only_way_out_strands_every_client() {
    let folder = valley();
    folder.run(&format!("exact {VALLEY} --backhaul 4.5 --roots m -o plan.json")).exits(0);
    let verdict = folder.run("verify plan.json --failures --json").json();
    let lost = verdict["failures"]
        .as_array()
        .unwrap()
        .iter()
        .map(|own| json!([own["vertex"], own["cut_off"]]));
    assert_eq!(
        json!(Vec::from_iter(lost)),
        json!([["m", ["a", "b", "c"]], ["n", ["c"]], ["o", ["c"]], ["p", ["c"]]])
    );
}

#[test]
fn a_witness_says_which_vertex_is_stranded() {
    let folder = valley();
    for (set, flags, witness) in [
        ("m p", "", json!({"kind": "apart", "vertices": ["m", "p"]})),
        ("m p", "--roots m", json!({"kind": "unrooted", "vertices": ["p"]})),
        ("m n o p", "--roots m --depth 2", json!({"kind": "deep", "vertices": ["p"]})),
    ] {
        folder.write("set.txt", set);
        let verdict =
            folder.run(&format!("verify set.txt --graph {VALLEY} --backhaul 4.5 {flags} --json"));
        assert_eq!(verdict.exits(1).json()["witness"], witness);
    }
}

#[test]
fn a_role_makes_a_root_unless_its_column_means_something_else() {
    let folder = valley();
    folder.write("sites.csv", "vertex,role\n0,Root\n");
    assert_eq!(
        folder.run("exact path.txt --sites sites.csv").exits(0).json()["vertices"],
        json!([0, 1, 2, 3])
    );
    for (role, problem) in [("", json!("connected")), ("router", json!(null))] {
        folder.write("motes.csv", format!("id,x,y,role\na,0,0,root\nb,1,0,{role}\nc,2,0,\n"));
        assert_eq!(folder.run("exact motes.csv --radius 1").exits(0).json()["problem"], problem);
    }
}

#[test]
fn a_stored_solution_keeps_its_question_though_its_points_have_a_root() {
    let folder = Folder::new();
    folder.write("motes.csv", "id,x,y,role\na,0,0,\nb,1,0,\nc,2,0,\n");
    folder.run("exact motes.csv --radius 1 -o plan.json").exits(0);
    folder.write("motes.csv", "id,x,y,role\na,0,0,root\nb,1,0,\nc,2,0,\n");
    folder.run("verify plan.json --prove --prover simplex").exits(0);
}

#[test]
fn clients_that_no_root_can_serve_are_named_or_skipped() {
    let folder = valley();
    for (flags, cause) in [
        ("--backhaul 3.1 --roots m", r#"every site has no way to a root: 1 ("c")"#),
        (
            "--backhaul 4.5 --roots m --depth 1",
            r#"--depth 1 from every root, or has no way to one: 1 ("c")"#,
        ),
    ] {
        folder.run(&format!("solve {VALLEY} {flags}")).exits(2).says(cause);
        let plan =
            folder.run(&format!("exact {VALLEY} {flags} --skip-unreachable")).exits(0).json();
        assert_eq!(json!([plan["vertices"], plan["uncovered"]]), json!([["m"], ["c"]]));
    }
}

#[test]
fn bad_backhauls_are_refused_with_their_cause() {
    let folder = valley();
    folder.write("negative.csv", "from,to,rent\nm,n,-1\n");
    folder.write("gap.csv", "from,to,rent\nm,n,1\nn,o,\n");
    folder.write("stray.csv", "from,to\nm,n\nm,a\n");
    folder.write("matrix.csv", ",u,v,w\nu,0,2,0\nv,2,0,3\nw,0,3,0\n");
    for (flags, cause) in [
        ("--backhaul 3.1", r#"misses these clients or required vertices: 1 ("c")"#),
        ("--backhaul 0", "above 0"),
        ("--backhaul 4,5", "no comma"),
        ("--backhaul absent.csv", "absent.csv"),
        ("--backhaul stray.csv", r#""a", which is no candidate"#),
        ("--backhaul negative.csv --link-cost rent", r#"from "m" to "n" is negative"#),
        ("--backhaul gap.csv --link-cost rent", r#"from "n" to "o" has no "rent""#),
        ("--backhaul radio.csv --link-cost fee", "fee"),
        ("--backhaul 5 --link-cost rent", "--link-price X"),
        ("--backhaul 5 --link-price -1", "negative"),
        ("--backhaul 5 --roots a", r#""a" is a root, but is no candidate"#),
        ("--backhaul 5 --roots z", r#"--roots: the graph has no vertex "z""#),
        ("--backhaul 3.1 --roots m --require p", r#""p" is required, but has no way"#),
        ("--backhaul 5 --depth 2", "give --roots"),
        ("--backhaul 5 --roots m --depth 2 --link-price 1", "--depth does not go with"),
        ("--backhaul 5 --roots m --depth 2 --survive", "--survive goes with"),
        ("--backhaul 5 --problem plain", "for --problem connected"),
        ("--roots m --budget 3", "no --budget"),
        ("--backhaul 5 --count", "do not go with a backhaul"),
        ("--backhaul 5 --certificate proof.cert -o plan.json", "no --certificate"),
        ("--backhaul radio.csv -o radio.csv", "radio.csv"),
    ] {
        folder.run(&format!("exact {VALLEY} {flags}")).exits(2).says(cause);
    }
    folder.run("exact path.txt --link-price 1").exits(2).says("needs the length of each link");
    folder.run("exact path.txt --backhaul 1").exits(2).says("--positions");
    folder
        .run("exact matrix.csv --format matrix --link-cost value")
        .exits(2)
        .says("a 0 may be no link");
}

#[test]
fn a_price_is_for_the_lengths_that_were_given() {
    let plan = valley().run("exact path.txt --length 3 --link-price 0.25").exits(0).json();
    assert_eq!(plan["cost"], 0.5);
}

#[test]
fn a_stored_tree_of_format_5_opens() {
    let folder = valley();
    folder
        .write("plan.json", std::fs::read(fixture("released/solution-v5-backhaul.json")).unwrap());
    folder.run("verify plan.json --prove --prover auto").exits(0).says("--link-cost rent");
    let loaded = fpls_par::Solution::load(folder.path("plan.json")).unwrap();
    assert_eq!((loaded.cost().to_string(), loaded.backhaul().len()), ("11.5".into(), 2));
}

/// The relaxation all but closes the triangle, and sends only a trickle of flow over the dear link.
#[cfg(all(any(feature = "bundled-cbc", feature = "system-cbc"), unix))]
#[test]
fn a_cycle_does_not_pass_for_a_cheaper_tree() {
    let folder = Folder::new();
    let leaves = String::from_iter((0..12).map(|leaf| format!("r,{leaf},1\n")));
    folder.write("links.csv", format!("from,to,rent\nr,a,100\na,b,1\nb,c,1\nc,a,1\n{leaves}"));
    folder.run("exact links.csv --link-cost rent --roots r --require a,b,c -o plan.json").exits(0);
    assert_eq!(folder.json("plan.json")["cost"], 102);
    folder.run("verify plan.json --prove").exits(0);
}
