//! Capacities from the command. `aims.rs` compares them with brute force.

use serde_json::json;

use crate::command::Folder;

const QUESTION: &str = "homes.csv --candidates masts.csv --radius 3 --demand people";

fn town() -> Folder {
    let folder = Folder::new();
    folder.write("homes.csv", "id,x,y,people\na,0,0,2\nb,1.5,0,2\nc,2,0,2\nd,9,0,1\n");
    folder.write("masts.csv", "id,x,y,room\nm,1,0,4\nn,3,0,9\no,8,0,1\n");
    folder
}

#[test]
fn the_loads_are_in_every_output() {
    let folder = town();
    folder
        .run(&format!("exact {QUESTION} --capacity 3 -o plan.json --clusters heads.csv"))
        .exits(0)
        .says(r#""m" 3 of 3, "n" 3 of 3"#);
    let plan = folder.json("plan.json");
    assert_eq!(
        json!([plan["format_version"], plan["capacity"], plan["loads"]]),
        json!([5, 3, {"m": 3, "n": 3, "o": 1}])
    );
    assert_eq!(
        folder.read("heads.csv"),
        "vertex,chosen,cluster_head,distance,served,load,capacity\na,false,m,1,2,,\nb,false,m,0.5,1,,\nb,false,n,1.5,1,,\n\
         c,false,n,1,2,,\nd,false,o,1,1,,\nm,true,m,,,3,3\nn,true,n,,,3,3\no,true,o,,,1,3\n"
    );
    folder.run("draw plan.json").exits(0).says("m (3/3)").says("head m, head n");
    folder.run("draw plan.json --output-format graphml").exits(0).says(r#"<key id="load""#);
    folder.run(&format!("verify heads.csv --graph {QUESTION} --capacity 3")).exits(0);
}

#[test]
fn a_cover_of_two_lists_both_heads() {
    let folder = town();
    folder
        .run(&format!("exact {QUESTION} --cover 2 --skip-unreachable --clusters heads.csv"))
        .exits(0);
    assert!(
        folder
            .read("heads.csv")
            .starts_with("vertex,chosen,cluster_head,served\na,false,m,2\na,false,n,2\n")
    );
}

#[test]
fn capacities_come_from_points_sites_and_attributes_and_are_found_again() {
    let folder = town();
    folder.write("star.txt", "0 1\n0 2\n0 3\n0 4\n");
    folder.write("sites.csv", "vertex,room\n0,2\n1,0\n2,0\n3,0\n4,0\n");
    let nodes = (0..5).map(|id| json!({"id": id, "room": if id == 0 { 2 } else { 0 }}));
    let links = (1..5).map(|id| json!({"source": 0, "target": id}));
    folder.write(
        "star.json",
        json!({"nodes": Vec::from_iter(nodes), "links": Vec::from_iter(links)}).to_string(),
    );
    for (question, size) in [(QUESTION, 2), ("star.txt --sites sites.csv", 3), ("star.json", 3)] {
        folder.run(&format!("exact {question} --capacity room -o plan.json")).exits(0);
        assert_eq!(
            json!([folder.json("plan.json")["size"], folder.json("plan.json")["capacity"]]),
            json!([size, "own"])
        );
        folder.run("verify plan.json --prove --prover simplex").exits(0).says("its capacity");
        folder.run(&format!("exact {question} --capacity room -o plan.json --resume")).exits(0);
    }
    folder.write("star.json", folder.read("star.json").replace("\"room\":2", "\"room\":3"));
    folder.run("verify plan.json").exits(2).says("changed");
}

#[test]
fn the_witness_is_a_group_that_wants_more_than_reaches_it() {
    let folder = town();
    folder.run(&format!("exact {QUESTION} --capacity 6 -o plan.json")).exits(0);
    let verdict = folder
        .run("verify plan.json --capacity 5 --json")
        .exits(1)
        .says("a demand of 6, and the capacity that reaches it is 5")
        .json();
    assert_eq!(verdict["witness"], json!({"kind": "overloaded", "vertices": ["a", "b", "c"]}));
}

#[test]
fn bad_capacities_are_refused_with_their_cause() {
    let folder = town();
    folder.write("negative.csv", "id,x,y,room\nm,1,0,-4\n");
    folder.write("gap.csv", "id,x,y,room\nm,1,0,9\no,8,0,\n");
    for (flags, cause) in [
        ("--capacity -1", "negative"),
        ("--capacity 1,5", "no comma"),
        ("--capacity seats", "seats"),
        ("--capacity 2", "no plan has enough capacity"),
        ("--capacity 1 --share 90%", "serve only 3 of a demand of 7"),
        ("--capacity 9 --survive", "--capacity goes with neither"),
        ("--capacity 9 --cover 2 --budget 2", "not with both"),
        ("--capacity 9 --certificate proof.cert -o plan.json", "no --certificate"),
    ] {
        folder.run(&format!("exact {QUESTION} {flags}")).exits(2).says(cause);
    }
    for (table, cause) in
        [("negative.csv", "line 2: the capacity \"-4\""), ("gap.csv", "\"o\" has no capacity")]
    {
        folder
            .run(&format!("exact homes.csv --candidates {table} --radius 9 --capacity room"))
            .exits(2)
            .says(cause);
    }
}

#[test]
fn a_connected_plan_lies_in_the_piece_that_has_the_capacity() {
    let folder = Folder::new();
    folder.write("links.txt", "small a\nsmall b\nlarge a\nlarge b\n");
    for rooms in ["small,1,0\nlarge,2,0", "small,2,0\nlarge,1,0"] {
        folder.write("sites.csv", format!("vertex,room,cover\n{rooms}\n"));
        let plan = folder.run("exact links.txt --problem connected --sites sites.csv --forbid a,b --capacity room").exits(0).json();
        assert_eq!(
            plan["vertices"],
            json!([if rooms.starts_with("small,2") { "small" } else { "large" }])
        );
    }
}

/// Far larger than brute force can take, and so tight that every head must be nearly full.
#[test]
fn each_search_fills_the_heads_of_a_ring() {
    let folder = Folder::new();
    let links =
        (0..120).flat_map(|a| (1..=6).map(move |step| format!("{a} {}\n", (a + step) % 120)));
    folder.write("ring.txt", String::from_iter(links));
    for without in ["annealing", "weighting"] {
        let plan = folder
            .run(&format!(
                "solve ring.txt --problem plain --capacity 9 --target 12 --without greedy,{without}"
            ))
            .exits(0)
            .json();
        assert_eq!([&plan["size"], &plan["lower_bound"]], [12, 12]);
    }
}

#[test]
fn capacities_that_never_bind_leave_the_optimum_and_its_proof() {
    let folder = Folder::new();
    folder.write(
        "path.txt",
        String::from_iter((1..30_000).map(|end| format!("{} {end}\n", end - 1))),
    );
    folder.run("exact path.txt --capacity 2 --stats -o plan.json").exits(0).says("loosening");
    let plan = folder.json("plan.json");
    assert_eq!(json!([plan["size"], plan["optimal"]]), json!([15_000, true]));
}
