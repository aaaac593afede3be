//! Lines of sight and losses over drawn tiles, along the equator's side of the tile N00E000.

use std::f64::consts::PI;

use crate::command::{Folder, METRES, assert_links, fixture};

/// A cell is a 120th of a degree, or 926.6 m.
const SIDE: i32 = 121;
const CELL: f64 = METRES / 120.0;
const BENT_EARTH: f64 = 6_371_008.8 * 4.0 / 3.0;

const SIGHT: &str = "homes.csv --candidates masts.csv --radius 60000 --terrain N00E000.hgt";

/// `height` gets a column, and a row from the south.
fn tile(height: impl Fn(i32, i32) -> i16) -> Vec<u8> {
    let cells = (0..SIDE).rev().flat_map(|row| (0..SIDE).map(move |column| (column, row)));
    cells.flat_map(|(column, row)| height(column, row).to_be_bytes()).collect()
}

/// Each point has its column and its antenna. They lie on the tile's southern edge.
fn land(height: impl Fn(i32) -> i16, masts: &[(f64, f64)], homes: &[(f64, f64)]) -> Folder {
    let folder = Folder::new();
    folder.write("N00E000.hgt", tile(|column, _| height(column)));
    folder.write("N00E001.hgt", tile(|column, _| height(column + SIDE - 1)));
    for (name, points) in [("masts.csv", masts), ("homes.csv", homes)] {
        let row = |((column, height), number): (&(f64, f64), u32)| {
            format!("{}{number},{},0,{height}\n", &name[..1], column / 120.0)
        };
        folder.write(
            name,
            "id,lon,lat,height\n".to_string() + &String::from_iter(points.iter().zip(1..).map(row)),
        );
    }
    folder
}

fn peak(at: i32, height: i16) -> impl Fn(i32) -> i16 {
    move |column| if column == at { height } else { 0 }
}

#[test]
fn a_ridge_hides_what_is_behind_it() {
    // At the ridge the Earth bulges by 0.2 m, so a ray from 50 m must end above 150.4 m.
    let homes = [(3.0, 2.0), (6.0, 2.0), (5.999_999, 150.0), (5.999_999, 151.0)];
    let folder = land(peak(4, 100), &[(2.0, 50.0)], &homes);
    assert_links(&folder.links(SIGHT), &[("m1 h1", CELL), ("m1 h4", 4.0 * CELL)], 0.01);
}

#[test]
fn the_earth_bulges_with_four_thirds_of_its_radius() {
    let horizons = 2.0 * (2.0 * BENT_EARTH * 10.0).sqrt();
    let homes = [0.999, 1.001].map(|share| (share * horizons / CELL, 10.0));
    assert_links(
        &land(|_| 0, &[(0.0, 10.0)], &homes).links(SIGHT),
        &[("m1 h1", 0.999 * horizons)],
        0.01,
    );
}

#[test]
fn a_path_crosses_two_tiles_and_names_one_that_it_lacks() {
    let folder = land(peak(123, 300), &[(118.0, 20.0)], &[(122.0, 20.0), (126.0, 20.0)]);
    assert_links(&folder.links(&format!("{SIGHT} N00E001.hgt")), &[("m1 h1", 4.0 * CELL)], 0.01);
    folder.run(&format!("exact {SIGHT}")).exits(2).says("2 (\"h1\", \"h2\")").says("N00E001");
    folder.write("N01E000.hgt", tile(|_, _| 0));
    folder.write("corner.csv", "id,lon,lat\na,0.99,1.02\nb,1.02,0.99\n");
    let corner = "exact corner.csv --radius 9000 --terrain N00E000.hgt N00E001.hgt N01E000.hgt";
    folder.run(corner).exits(2).says("from \"a\" to \"b\" leaves the terrain").says("N01E001");
}

#[test]
fn a_knife_edge_has_the_loss_of_the_formula() {
    let (wavelength, [near, far]) = (299.792_458 / 900.0, [3.0 * CELL, 7.0 * CELL]);
    // The edge is far above the ray, just above it, and a little and far below it.
    for top in [400, 201, 190, 100] {
        let folder = land(peak(3, top), &[(0.0, 200.0)], &[(9.999_999, 200.0)]);
        let above = f64::from(top) + near * far / (2.0 * BENT_EARTH) - 200.0;
        let nu = above * (2.0 / wavelength * (1.0 / near + 1.0 / far)).sqrt();
        let edge = if nu > -0.78 {
            6.9 + 20.0 * (((nu - 0.1).powi(2) + 1.0).sqrt() + nu - 0.1).log10()
        } else {
            0.0
        };
        let free = 20.0 * (4.0 * PI * (near + far) / wavelength).log10();
        let loss =
            free + edge + (1.0 - (-edge / 6.0).exp()) * (10.0 + 0.02 * (near + far) / 1000.0);
        let links = |flag: String| folder.links(&format!("{SIGHT} --frequency 900 {flag}"));
        assert_links(&links(format!("--max loss={}", loss + 0.01)), &[("m1 h1", loss)], 0.002);
        assert_eq!(
            [links(format!("--max loss={}", loss - 0.01)).len(), links(String::new()).len()],
            [0, usize::from(top < 200)]
        );
    }
}

#[test]
fn a_void_is_filled_from_its_neighbours() {
    let folder = land(
        |column| [0, 0, 80, i16::MIN, 40, 0][column.min(5) as usize],
        &[(3.0, 0.0)],
        &[(1.0, 99.0), (1.0, 101.0)],
    );
    // The void gets 60 m, so a ray over the 80 m beside it ends at 100 m.
    assert_links(&folder.links(SIGHT), &[("m1 h2", 2.0 * CELL)], 0.01);
    folder
        .run(&format!("exact {SIGHT} --skip-unreachable"))
        .says("from their neighbours: 121")
        .says("stand in a void");
}

#[test]
fn the_flag_gives_the_height_that_no_column_does() {
    let folder = land(peak(4, 100), &[(2.0, 50.0)], &[]);
    folder.write("homes.csv", "id,lon,lat,height_m\nh1,0.05,0,\nh2,0.05,0,3\n");
    assert_eq!(
        [2, 200].map(|height| folder.links(&format!("{SIGHT} --height {height}")).len()),
        [0, 1]
    );
    folder.write("homes.csv", "id,lon,lat,height_ft\nh1,0.05,0,900\n");
    folder.run(&format!("exact {SIGHT} --skip-unreachable")).says("\"height_ft\" is ignored");
    folder.write("homes.csv", "id,lon,lat,height\nh1,0.05,0,-1\n");
    folder.run(&format!("exact {SIGHT}")).exits(2).says("line 2");
}

fn valleys() -> Folder {
    let hills = |column: i32| [0, 100, 200, 100][column as usize % 4];
    let places = Vec::from_iter((0..9).map(|at| (2.0 * f64::from(at), 5.0)));
    land(hills, &places, &places[..1])
}

const MESH: &str = "masts.csv --radius 4000 --terrain N00E000.hgt";

#[test]
fn a_mesh_has_its_routers_on_the_tops() {
    let folder = valleys();
    let plan = |flags: &str| {
        folder.run(&format!("exact {MESH} {flags}")).exits(0).json()["vertices"].to_string()
    };
    assert_eq!(plan("--problem connected"), r#"["m2","m4","m6","m8"]"#);
    assert!([r#"["m2","m4","m8"]"#, r#"["m2","m6","m8"]"#].contains(&&*plan("")));
    let links = [1, 2, 16]
        .map(|threads| folder.links(&format!("{MESH} --frequency 868 --threads {threads}")));
    assert!(links[0].len() == 8 + 3 && links[0] == links[1] && links[0] == links[2], "{links:?}");
}

#[test]
fn a_stored_plan_finds_its_terrain_and_notices_a_change() {
    let folder = valleys();
    folder.write("plan.json", std::fs::read(fixture("released/solution-v5-terrain.json")).unwrap());
    folder
        .run("verify plan.json --prove --prover auto")
        .exits(0)
        .says("loss of at most 110 dB at 868 MHz");
    assert!(folder.run("draw plan.json").exits(0).stdout.contains("data:image/png;base64,"));
    folder.run("draw plan.json -o plan.kml").exits(0);
    let again = folder.run(
        "exact plan.kml:all --radius 4000 --terrain N00E000.hgt --frequency 868 --max loss=110",
    );
    assert_eq!(
        again.exits(0).json()["graph"]["fingerprint"],
        folder.json("plan.json")["graph"]["fingerprint"]
    );
    let mut changed = std::fs::read(folder.path("N00E000.hgt")).unwrap();
    changed[1] += 1;
    folder.write("N00E000.hgt", changed);
    folder.run("verify plan.json").exits(2).says("its terrain has changed");
}

#[test]
fn tiles_and_flags_that_do_not_fit_are_refused() {
    let folder = valleys();
    let whole = std::fs::read(folder.path("N00E000.hgt")).unwrap();
    folder.write("cut/N00E000.hgt", &whole[2..]);
    folder.write("void/N00E000.hgt", tile(|_, _| i16::MIN));
    folder.write("tile.hgt", whole);
    folder.write("plane.csv", "x,y\n0,0\n1,1\n");
    for (flags, cause) in [
        ("masts.csv --radius 9 --terrain cut/N00E000.hgt", "cut short"),
        ("masts.csv --radius 9 --terrain void/N00E000.hgt", "no height at all"),
        ("masts.csv --radius 9 --terrain tile.hgt", "under its own name"),
        ("masts.csv --terrain N00E000.hgt", "needs --radius"),
        ("plane.csv --radius 9 --terrain N00E000.hgt", "--degrees"),
        (&format!("{MESH} --max loss=130"), "needs --frequency"),
        (&format!("{MESH} --frequency 868 --max rssi=130"), "only threshold"),
        (&format!("{MESH} --frequency 868000000"), "in MHz"),
        (&format!("{MESH} --height -1"), "at least 0"),
        (&format!("{MESH} -o N00E000.hgt"), "is an input"),
    ] {
        folder.run(&format!("exact {flags}")).exits(2).says(cause);
    }
}

/// A pipe that nobody writes to stands for links that take too long.
#[cfg(unix)]
#[test]
fn the_time_limit_holds_before_the_links_are_known() {
    let folder = valleys();
    let line = "mkfifo N05E005.hgt; \"$0\" solve masts.csv --radius 9 --terrain N05E005.hgt -t 0 -o plan.json";
    folder.shell(line).exits(2).says("before all links were found");
    assert!(!folder.path("plan.json").exists());
}

#[test]
fn a_backhaul_needs_sight_whatever_loss_a_client_can_bear() {
    // The mast on the ridge reaches no home, and is the only one that sees both others.
    let masts = [(0.0, 20.0), (10.0, 20.0), (20.0, 20.0)];
    let folder = land(peak(10, 100), &masts, &[(1.0, 2.0), (19.0, 2.0)]);
    for loss in ["", "--frequency 868 --max loss=300"] {
        let question = format!("{} {loss} --backhaul 30000", SIGHT.replace("60000", "2000"));
        let plan = folder.run(&format!("exact {question}")).exits(0).json();
        assert_eq!(plan["backhaul"], serde_json::json!([["m2", "m1"], ["m3", "m2"]]));
        folder.run(&format!("exact {question} --forbid m2")).exits(2).says("one piece");
    }
}
