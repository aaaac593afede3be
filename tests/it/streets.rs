//! Walks along small drawn streets, in metres east and north of where the equator meets the prime meridian.

use crate::command::{Folder, METRES, assert_links, fixture};

type Line<'a> = &'a [[i32; 2]];

const WALK: &str = "clients.csv --candidates sites.csv --streets streets.geojson";

fn write_streets(folder: &Folder, lines: &[Line]) {
    let feature = |line: &Line| {
        let coordinates =
            Vec::from_iter(line.iter().map(|point| point.map(|x| f64::from(x) / METRES)));
        serde_json::json!({"type": "Feature", "geometry": {"type": "LineString", "coordinates": coordinates}})
    };
    let features = Vec::from_iter(lines.iter().map(feature));
    folder.write(
        "streets.geojson",
        serde_json::json!({"type": "FeatureCollection", "features": features}).to_string(),
    );
}

/// The sites are `s1`, `s2` and so on, and the clients `c1`, `c2` and so on.
fn town(lines: &[Line], sites: Line, clients: Line) -> Folder {
    let folder = Folder::new();
    write_streets(&folder, lines);
    for (name, points) in [("sites.csv", sites), ("clients.csv", clients)] {
        let row = |(point, number): (&[i32; 2], u32)| {
            let [x, y] = point.map(|x| f64::from(x) / METRES);
            format!("{}{number},{x},{y}\n", &name[..1])
        };
        folder.write(
            name,
            "id,lon,lat\n".to_string() + &String::from_iter(points.iter().zip(1..).map(row)),
        );
    }
    folder
}

fn walks(folder: &Folder, within: u32, expected: &[(&str, f64)]) {
    assert_links(&folder.links(&format!("{WALK} --within {within}")), expected, 0.002);
}

#[test]
fn lines_that_only_cross_are_a_bridge() {
    let (road, ramp): (Line, Line) = (&[[-100, 0], [100, 0]], &[[100, 0], [100, 100], [0, 100]]);
    let (site, client): (Line, Line) = (&[[-20, 0]], &[[0, -30]]);
    let bridge = town(&[road, ramp, &[[0, 100], [0, -100]]], site, client);
    walks(&bridge, 450, &[("s1 c1", 120.0 + 200.0 + 130.0)]);
    walks(&bridge, 449, &[]);
    let crossing =
        town(&[&[[-100, 0], [0, 0], [100, 0]], ramp, &[[0, 100], [0, 0], [0, -100]]], site, client);
    walks(&crossing, 450, &[("s1 c1", 50.0)]);
}

#[test]
fn a_long_limit_or_none_does_not_blur_the_walks() {
    let folder = town(&[&[[0, 0], [200, 0]]], &[[0, 3]], &[[131, 4]]);
    walks(&folder, 30_000_000, &[("s1 c1", 138.0)]);
    folder
        .run(&format!("exact {WALK} --shortest-reach --budget 1"))
        .exits(0)
        .says("over links along the streets")
        .says("reach 138, bound 138");
}

#[test]
fn a_dead_end_is_left_the_way_it_was_entered() {
    let lines: [Line; 3] = [&[[0, 0], [40, 0]], &[[0, 0], [0, 100]], &[[40, 0], [40, 100]]];
    let folder = town(&lines, &[[-3, 104]], &[[35, 90], [10, 50]]);
    walks(
        &folder,
        300,
        &[("s1 c1", 5.0 + 100.0 + 40.0 + 90.0 + 5.0), ("s1 c2", 5.0 + 50.0 + 10.0)],
    );
}

#[test]
fn two_points_on_one_segment_need_not_go_by_its_ends() {
    // It is listed once each way, and is long enough to be cut into pieces.
    let folder = town(
        &[&[[0, 0], [5000, 0]], &[[5000, 0], [0, 0]]],
        &[[2490, 10]],
        &[[2520, -5], [2490, 10], [2300, 1], [2980, 0], [3010, 0]],
    );
    let expected =
        [("s1 c1", 45.0), ("s1 c2", 20.0), ("s1 c3", 201.0), ("s1 c4", 500.0), ("s1 c5", 530.0)];
    walks(&folder, 530, &expected);
}

#[test]
fn a_small_piece_is_dropped_and_many_get_a_warning() {
    let (road, path): (Line, Line) = (&[[0, 0], [1000, 0]], &[[50, 20], [55, 20]]);
    let folder = town(&[road, path], &[[0, 0]], &[[50, 21]]);
    walks(&folder, 100, &[("s1 c1", 71.0)]);
    let ended =
        folder.run(&format!("exact {WALK} --within 100")).says("dropped: 1, which have 0.5%");
    assert!(!ended.stderr.contains("warning"));
    let stubs = Vec::from_iter((0..200).map(|at| [[4 * at, -5], [4 * at, 5]]));
    let stubs = Vec::from_iter(stubs.iter().map(|stub| &stub[..]));
    write_streets(&folder, &[&stubs[..], &[road]].concat());
    folder.run(&format!("exact {WALK} --within 100")).exits(0).says("warning").says("not joined");
    write_streets(&folder, &stubs);
    folder.run(&format!("exact {WALK} --within 100")).exits(2).says("not joined");
}

#[test]
fn points_far_from_every_street_are_named() {
    let folder = town(&[&[[0, 0], [100, 0]]], &[[0, 0]], &[[50, 0], [50, 9000]]);
    let far = "more than --within 80 from every street";
    folder.run(&format!("exact {WALK} --within 80")).exits(2).says(far).says("\"c2\"");
    folder.run(&format!("exact {WALK} --within 80 --skip-unreachable")).exits(0).says(far);
    write_streets(&folder, &[&[[0, 5000], [100, 5000]]]);
    folder
        .run(&format!("exact {WALK} --within 80 --skip-unreachable"))
        .exits(2)
        .says("all the candidates are");
}

fn high_street() -> Folder {
    let places =
        |step: usize, side: i32| Vec::from_iter((0..=600).step_by(step).map(|x| [x, side]));
    town(&[&[[0, 0], [600, 0]]], &places(50, 0), &places(100, 5))
}

#[test]
fn each_problem_gets_the_links_that_it_needs() {
    let folder = high_street();
    let size =
        |flags: &str| folder.run(&format!("exact {flags} --within 105 -o plan.json")).exits(0);
    for (flags, expected) in [
        (WALK.to_string(), 3),
        (format!("{WALK} --problem connected"), 5),
        (format!("{WALK} --cover 2"), 6),
        ("sites.csv --streets streets.geojson --problem plain".into(), 3),
    ] {
        size(&flags);
        assert_eq!(folder.json("plan.json")["size"], expected, "{flags}");
        folder
            .run("verify plan.json --prove --prover auto")
            .exits(0)
            .says("105 m along the streets");
    }
    assert_eq!(folder.links("sites.csv --streets streets.geojson --within 105").len(), 12 + 11);
}

#[test]
fn written_links_give_the_same_graph_again() {
    let folder = high_street();
    let first = folder.run(&format!("exact {WALK} --within 105 --write-links links.csv")).json();
    assert!(folder.read("links.csv").starts_with("candidate,client,distance\n"));
    let again = folder.run("exact links.csv --candidates-in candidate --max distance=105").json();
    assert_eq!(first["graph"]["fingerprint"], again["graph"]["fingerprint"]);
    folder
        .run(&format!("exact {WALK} --within 105 --write-links streets.geojson"))
        .exits(2)
        .says("is an input");
    folder
        .run(&format!("exact {WALK} --within 105 --write-links -"))
        .exits(2)
        .says("standard output");
}

#[test]
fn a_stored_plan_finds_its_streets_and_notices_a_change() {
    let folder = high_street();
    folder.write("plan.json", std::fs::read(fixture("released/solution-v5-streets.json")).unwrap());
    assert_eq!(folder.json("plan.json")["format_version"], 5);
    folder.run("verify plan.json").exits(0).says("of size 3").says("--streets");
    assert!(folder.run("draw plan.json").exits(0).stdout.contains(r#"<path class="streets""#));
    folder.run(&format!("exact {WALK} --within 105 --resume -o plan.json")).exits(0);
    write_streets(&folder, &[&[[0, 0], [600, 0], [600, 900]]]);
    folder.run("verify plan.json").exits(2).says("its streets have changed");
    folder.run("verify plan.json --changed").exits(0);
    std::fs::remove_file(folder.path("streets.geojson")).unwrap();
    folder.run("verify plan.json").exits(2).says("streets.geojson");
}

#[test]
fn an_embedded_plan_does_not_pretend_to_know_other_links() {
    let folder = high_street();
    let piped = "exact --candidates sites.csv --streets streets.geojson --within 105 -o plan.json";
    folder.pipe(piped, folder.read("clients.csv")).exits(0);
    folder.run("verify plan.json --prove --prover auto").exits(0);
    let mut graph = fpls_par::Solution::load(folder.path("plan.json")).unwrap().graph().clone();
    let refusal = graph.set_problem(fpls_par::Problem::Connected, 1).unwrap_err();
    assert!(refusal.to_string().contains("were not saved with the graph"));
}

#[test]
fn flags_that_do_not_fit_are_refused() {
    let folder = high_street();
    folder.write("plane.csv", "x,y\n0,0\n1,1\n");
    for (flags, cause) in [
        (WALK, "needs --within"),
        (&format!("{WALK} --within 9 --radius 9"), "no --radius"),
        (&format!("{WALK} --within 9 --max distance=5"), "no --min, --max"),
        (&format!("{WALK} --within 9 --height 3"), "need --terrain"),
        (&format!("{WALK}:roads --within 9"), "has no layers"),
        ("clients.csv:first --radius 9", "has no layers"),
        ("clients.csv --candidates sites.csv", "needs --radius"),
        ("clients.csv --streets sites.csv --within 9", "none of those"),
        ("plane.csv --streets streets.geojson --within 9", "--degrees"),
        ("streets.geojson --radius 9", "--streets"),
        ("clients.csv --candidates streets.geojson --radius 9", "--streets"),
    ] {
        folder.run(&format!("exact {flags}")).exits(2).says(cause);
    }
}
