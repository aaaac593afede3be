//! Clients, candidates, measured links and coordinate systems, through the command.

use serde_json::{Value, json};

use crate::command::{Folder, fixture};

const CLIENTS: &str = "id,x,y\n007,0,0\nb,1,0\nc,10,0\nfar,50,0\n";
const MASTS: &str = "id,x,y,cost,reach\n007,0,1,2,1\nwest,0.5,0,3,1\neast,10,1,1,2\nmid,5,0,9,5\n";
const LINKS: &str = "src,dst,pdr,km\na,b,0.9,1\nb,a,0.5,1\nb,c,0.9,2\nc,b,0.8,2\nc,d,0.1,4\n";

fn tables() -> Folder {
    let folder = Folder::new();
    for (name, text) in [("clients.csv", CLIENTS), ("masts.csv", MASTS), ("links.csv", LINKS)] {
        folder.write(name, text);
    }
    folder
}

/// The solution of `exact`, once its file and its certificate have been verified.
#[track_caller]
fn proved(folder: &Folder, question: &str) -> Value {
    folder
        .run(&format!("exact {question} -o plan.json --certificate proof --clusters heads.csv"))
        .exits(0);
    let (plan, verdict) = (
        folder.json("plan.json"),
        folder.run("verify plan.json --certificate proof --json").exits(0).json(),
    );
    assert_eq!((&plan["format_version"], &plan["question"]), (&json!(4), &verdict["question"]));
    folder.run("verify plan.json --prove --prover auto").exits(0);
    folder.run("draw plan.json -o plan.svg").exits(0);
    std::fs::remove_file(folder.path("proof")).unwrap();
    plan
}

#[test]
fn two_tables_give_a_plan_in_the_candidates_own_labels() {
    let (folder, question) = (tables(), "clients.csv --candidates masts.csv --radius 1.5");
    folder.run(&format!("exact {question}")).exits(2).says(r#"1 ("far"); --skip-unreachable"#);
    let plan = proved(&folder, &format!("{question} --skip-unreachable --cost cost"));
    assert_eq!(
        [&plan["vertices"], &plan["uncovered"], &plan["cost"]],
        [&json!(["007", "east"]), &json!(["far"]), &json!(3)]
    );
    assert!(folder.read("heads.csv").contains("\nclient:007,false,007,"));
    assert!(folder.read("plan.svg").contains("2 sites cover 3 of 4 clients"));

    folder
        .run(&format!("exact {question} --skip-unreachable --resume -o plan.json"))
        .exits(0)
        .says("3 reachable clients");
    folder.run(&format!("exact {question} --skip-unreachable -o masts.csv")).exits(2).says("input");
    folder.write("masts.csv", MASTS.replace("10,1", "10,9"));
    folder.run("verify plan.json").exits(2);
}

#[test]
fn each_candidate_may_have_its_own_range() {
    let plan =
        proved(&tables(), "clients.csv --candidates masts.csv --range reach --skip-unreachable");
    assert_eq!(plan["vertices"], json!(["east", "west"]));
}

#[test]
fn thresholds_directions_and_lengths_decide_what_a_link_is() {
    let folder = tables();
    for (flags, size) in [
        ("--min pdr=0.8", 2),
        ("--min pdr=0.8 --direction both", 3),
        ("--min pdr=0.8 --direction forward", 3),
        ("--min pdr=0.5 --direction backward", 2),
        ("--min pdr=0.1 --max km=1 --problem plain", 3),
        ("--within 4 --length km", 1),
        ("--within 3.9 --length km --problem plain", 2),
    ] {
        assert_eq!(proved(&folder, &format!("links.csv {flags}"))["size"], size, "{flags}");
    }
}

#[test]
fn a_clients_head_is_its_best_one() {
    let folder = Folder::new();
    folder.write("loss.csv", "device,gateway,db\n1,g,120\n2,g,135\n2,h,110\n3,h,100\n3,g,150\n");
    proved(&folder, "loss.csv --candidates-in gateway --max db=140");
    assert!(
        folder
            .read("heads.csv")
            .starts_with("vertex,chosen,cluster_head,db\n1,false,g,120\n2,false,h,110\n")
    );
}

#[test]
fn a_matrix_has_candidates_in_its_rows_or_its_columns() {
    let folder = Folder::new();
    folder.write("km.csv", ",p,q,r\ns,0,9,\nt,4,1,3\n");
    assert_eq!(
        proved(&folder, "km.csv --candidates-in rows --max 3")["vertices"],
        json!(["s", "t"])
    );
    assert_eq!(proved(&folder, "km.csv --candidates-in columns --max 4")["vertices"], json!(["p"]));
    folder.write("all.csv", "from,to,km\na,b,1\na,c,2\na,d,3\nb,c,4\nb,d,5\nc,d,6\n");
    folder.run("exact all.csv").exits(0).says("every pair").says("--max");
}

#[test]
fn set_cover_and_hitting_set_files_are_read() {
    let folder = Folder::new();
    folder.write("scp.txt", "3 4\n1 1 1 5\n2 1 4\n2 2 4\n3 2 3 4\n");
    folder.write("rail.txt", "3 4\n1 1 1\n1 2 2 3\n1 1 3\n5 3 1 2 3\n");
    folder.write("sets.hgr", "p hs 4 3\n1 2\n2 3\n2 4\n");
    for question in ["scp.txt --format orlib", "rail.txt --format rail"] {
        assert_eq!(proved(&folder, question)["vertices"], json!(["1", "2"]));
    }
    assert_eq!(proved(&folder, "sets.hgr")["vertices"], json!(["2"]));
    assert_eq!(folder.pipe("pace --exact", folder.read("sets.hgr")).exits(0).stdout, "1\n2\n");
}

#[test]
fn a_coordinate_system_makes_the_radius_metres() {
    let point = |feet| json!({"type": "Feature", "properties": {}, "geometry": {"type": "Point", "coordinates": [feet, 200_000]}});
    let crs = json!({"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::2263"}});
    let folder = Folder::new();
    folder.write("feet.geojson", json!({"type": "FeatureCollection", "crs": crs, "features": ([990_000, 991_000, 992_000].map(point))}).to_string());
    folder.write("feet.csv", "id,x,y\na,990000,200000\nb,991000,200000\nc,992000,200000\n");
    for source in ["feet.csv --crs EPSG:2263", "feet.geojson"] {
        assert_eq!(proved(&folder, &format!("{source} --radius 300"))["size"], 3);
        assert_eq!(proved(&folder, &format!("{source} --radius 310"))["size"], 1);
    }
    folder.run("draw plan.json --output-format geojson").exits(0).says("EPSG::2263").says("991000");
}

#[test]
fn positions_place_a_table_of_links_and_an_invalid_plan_is_drawn_with_its_gaps() {
    let folder = tables();
    folder.write("places.csv", "id,lat,lon\na,52,5\nb,52,5.01\nc,52.01,5.01\nd,52.02,5\n");
    let mut plan = proved(&folder, "links.csv --positions places.csv");
    assert!(folder.read("plan.svg").contains("north is up"));
    (plan["vertices"], plan["size"]) = (json!(["a"]), json!(1));
    folder.write("plan.json", plan.to_string());
    folder.run("draw plan.json").exits(0).says("uncovered").says("(2)");
}

#[test]
fn bad_questions_exit_2_with_their_cause() {
    let folder = tables();
    folder.write("words.csv", LINKS.replace("0.5", "half"));
    folder.write("negative.csv", LINKS.replace(",4", ",-4"));
    folder.write("none.csv", "id,x,y,site\na,0,0,no\nb,1,0,no\n");
    folder.write("cell.csv", ",p,q,r\ns,0,9,1\nt,4,far,3\n");
    folder.write("twice.csv", "id,x,y,cover\na,0,0,2\nb,1,0,1\n");
    for (question, cause) in [
        ("links.csv --min rssi=1", "rssi"),
        ("words.csv --min pdr=0.8", "line 3"),
        ("negative.csv --length km --within 3", "negative"),
        ("links.csv --within 3", "--length"),
        ("links.csv --within 3 --length km --hops 2", "only one"),
        ("links.csv --direction forward --problem connected", "one-way"),
        ("links.csv --candidates-in pdr", "ends"),
        ("clients.csv --radius 1 --crs EPSG:1", "not known"),
        ("clients.csv --radius 1 --min pdr=1", "table of links"),
        ("none.csv --radius 1 --candidates-in site", "no candidate at all"),
        (
            "cell.csv --candidates-in rows --max 3",
            "line 3: this is no adjacency matrix: the cell \"far\"",
        ),
    ] {
        folder.run(&format!("exact {question}")).exits(2).says(cause);
    }
}

#[test]
fn bench_keeps_the_questions_apart() {
    let folder = tables();
    for flags in ["--min pdr=0.8 --direction both", "--within 4 --length km", ""] {
        folder.run(&format!("bench links.csv {flags} --runs 1 -o results.csv")).exits(0);
    }
    assert_eq!(
        folder
            .run("bench --merge results.csv --table csv")
            .exits(0)
            .stdout
            .matches("\nlinks")
            .count(),
        3
    );
}

#[test]
fn files_of_format_version_4_open() {
    let folder = Folder::new();
    for name in [
        "clients.csv",
        "masts.csv",
        "solution-v4.json",
        "solution-v4-embedded.json",
        "results-v4.csv",
    ] {
        folder.write(name, std::fs::read(fixture("released").join(name)).unwrap());
    }
    folder
        .run("verify solution-v4.json --prove --prover auto")
        .exits(0)
        .says("3 reachable clients of 4 within 1.5");
    folder
        .run("verify solution-v4-embedded.json --prove --prover auto")
        .exits(0)
        .says("within 4 along the links");
    folder.run("bench --merge results-v4.csv --table csv").exits(0).says("\nclients");
}

#[test]
fn an_earlier_solution_keeps_its_meaning_though_cover_and_crs_now_have_one() {
    let folder = Folder::new();
    for name in ["cover.csv", "solution-v1-cover.json", "feet.geojson", "solution-v1-feet.json"] {
        folder.write(name, std::fs::read(fixture("released").join(name)).unwrap());
    }
    for name in ["solution-v1-cover.json", "solution-v1-feet.json"] {
        folder.run(&format!("verify {name} --prove --prover auto")).exits(0).says("size 3");
    }
}

#[test]
fn a_point_that_a_table_makes_a_client_has_its_links() {
    let folder = Folder::new();
    folder.write("homes.csv", "id,x,y,cover\na,0,0,1\nb,9,0,0\n");
    folder.write("masts.csv", "id,x,y\nm,1,0\nn,8,0\n");
    folder.write("more.csv", "id,cover\nb,1\n");
    let plan = folder.run("exact homes.csv --candidates masts.csv --radius 2 --sites more.csv");
    assert_eq!(plan.exits(0).json()["size"], 2);
}
