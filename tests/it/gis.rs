//! One made-up village on the British grid and one ridge, as GDAL and osmium save them in each format.
//!
//! In metres from a corner, the lanes run from 0,0 to 200,0, and from 100,0 by 100,100 to 0,100. The stops
//! are at 20,-10 and 110,80, and the houses around 60,20, 180,-20 and 30,115.

use fpls_par::{Graph, ReadOptions};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::command::{Folder, assert_links};

const HOUSES: [&str; 3] = ["village.gpkg:houses", "village.shp.zip:houses", "village.kmz:houses"];
const STOPS: [&str; 3] = ["village.gpkg:stops", "stops.shp", "village.kmz:stops"];
const LANES: [&str; 4] =
    ["village.gpkg", "village.shp.zip", "village.kmz:lanes", "village.osm.pbf"];

/// An id is too long for a float.
fn to_houses(links: &[(&str, u8, f64)]) -> Vec<(String, f64)> {
    links
        .iter()
        .map(|(site, house, metres)| (format!("{site} 90000000000000000{house}"), *metres))
        .collect()
}

#[track_caller]
fn has_links(folder: &Folder, question: &str, expected: &[(&str, u8, f64)], tolerance: f64) {
    let expected = to_houses(expected);
    let expected = Vec::from_iter(expected.iter().map(|(pair, metres)| (pair.as_str(), *metres)));
    assert_links(&folder.links(question), &expected, tolerance);
}

#[test]
fn every_format_gives_the_same_walks_and_costs() {
    let folder = Folder::copy_of("gis");
    let expected = [
        ("Pääty", 1, 70.0),
        ("Pääty", 2, 190.0),
        ("Mill", 1, 150.0),
        ("Mill", 2, 190.0),
        ("Mill", 3, 115.0),
    ];
    for (at, lanes) in LANES.iter().enumerate() {
        for turn in 0..3 {
            let (houses, stops) = (HOUSES[turn], STOPS[(at + turn) % 3]);
            let question = format!("{houses} --candidates {stops} --streets {lanes} --within 200");
            // A sphere is not quite the grid's ellipsoid, but a datum that is not shifted would be 100 m off.
            has_links(&folder, &question, &expected, 1.0);
            folder
                .run(&format!("exact {question} -o plan.json"))
                .says("stand at their centroids: 3");
            assert_eq!(folder.json("plan.json")["cost"], 1_234_567.25);
            folder.run("verify plan.json").exits(0).says(houses);
        }
    }
}

#[test]
fn polygons_cover_the_clients_inside_them_but_not_in_their_holes() {
    let folder = Folder::copy_of("gis");
    for zones in ["village.gpkg:zones", "village.shp.zip:zones", "village.kmz:zones"] {
        let question = format!("village.gpkg:houses --candidates {zones}");
        has_links(
            &folder,
            &question,
            &[("ring", 3, 99.6), ("east", 1, 72.8), ("east", 2, 53.9)],
            0.5,
        );
        folder.run(&format!("exact {question} -o plan.json")).says("inside each candidate's area");
        assert_eq!(folder.run("draw plan.json").stdout.matches(r#"class="area""#).count(), 2);
        folder.run(&format!("exact {question} --problem connected")).exits(2).says("their areas");
        has_links(
            &folder,
            &format!("{question} --radius 60"),
            &[("ring", 1, 0.0), ("east", 2, 53.9)],
            0.5,
        );
    }
}

#[test]
fn each_geotiff_has_the_ridge_in_its_place_and_at_its_height() {
    let folder = Folder::copy_of("gis");
    folder.write("mast.csv", "id,lon,lat,height\nm,9.03,45.05,50\n");
    // The ray to 9.07 passes the top halfway. The steps miss the top by a little, and the Earth adds as much.
    folder.write("homes.csv", "id,lon,lat,height\nlow,9.07,45.05,135\nhigh,9.07,45.05,152\nfoot,9.049,45.05,0\nlee,9.0515,45.05,1\n");
    for file in ["ridge-point.tif", "ridge-scaled.tif", "ridge-utm.tif"] {
        let links = folder
            .links(&format!("homes.csv --candidates mast.csv --radius 5000 --terrain {file}"));
        assert_eq!(Vec::from_iter(links.keys()), ["m foot", "m high"], "{file}");
    }
}

#[test]
fn a_file_that_is_not_whole_or_not_meant_is_refused_with_its_cause() {
    let folder = Folder::copy_of("gis");
    for (arguments, cause) in [
        ("village.gpkg --radius 9", r#""stops", "houses", "zones""#),
        ("village.shp.zip --radius 9", r#""houses", "zones""#),
        ("village.kmz --radius 9", "FILE:all"),
        ("village.gpkg:roads --radius 9", "no layer \"roads\""),
        ("village.gpkg:lanes --radius 9", "--streets"),
        ("village.gpkg:stops", "--radius"),
        ("village.gpkg:houses --candidates stops.shp", "needs --radius"),
        ("village.osm.pbf --radius 9", "--streets"),
        ("stops.shp --streets stops.shp --within 9", "no lines"),
        ("stops.shp --radius 9 --terrain huge.tif", "past the limit"),
        ("ridge-utm.tif --radius 9", "--terrain"),
        ("stops.shp --radius 9 -o stops.dbf", "is an input"),
        ("village.gpkg:stops --radius 9 --clusters village.gpkg", "is an input"),
        ("stops.shp --streets village.gpkg:lanes --within 9 -o village.gpkg", "is an input"),
    ] {
        folder.run(&format!("exact {arguments}")).exits(2).says(cause);
    }
    folder.write("village.gpkg-wal", "changes");
    folder.run("exact village.gpkg:stops --radius 9").exits(2).says("-wal");
    for (part, rest) in [("prj", ""), ("dbf", "--crs EPSG:27700")] {
        std::fs::remove_file(folder.path(&format!("stops.{part}"))).unwrap();
        folder
            .run(&format!("exact stops.shp --radius 9 {rest}"))
            .exits(2)
            .says(&format!(".{part} is missing"));
        let named = folder.run("exact stops.shp --radius 9 --crs EPSG:27700");
        assert_eq!(named.code == Some(0), part == "prj");
    }
}

#[test]
fn a_layer_gives_a_table_of_links_its_positions_and_its_costs() {
    let folder = Folder::copy_of("gis");
    folder.write("pair.csv", "source,target\nPääty,Mill\n");
    for stops in STOPS {
        folder
            .run(&format!("exact pair.csv --positions {stops} --sites {stops} -o plan.json"))
            .exits(0);
        assert!(
            folder.json("plan.json")["cost"] == 2.5
                && folder.json("plan.json")["format_version"] == 5
        );
        folder.run("draw plan.json -o plan.kml").exits(0);
    }
}

#[test]
fn a_deleted_row_takes_its_own_shape_with_it() {
    let folder = Folder::copy_of("gis");
    let mut table = std::fs::read(folder.path("stops.dbf")).unwrap();
    let first = usize::from(u16::from_le_bytes([table[8], table[9]]));
    table[first] = b'*';
    folder.write("stops.dbf", table);
    has_links(
        &folder,
        "village.gpkg:houses --candidates stops.shp --radius 80",
        &[("Mill", 1, 78.1)],
        0.5,
    );
}

/// A file that is cut is refused or, if only padding has gone, gives the same graph. A changed byte never panics.
#[test]
fn damage_is_never_a_panic_and_a_cut_is_never_another_graph() {
    let (folder, mut rng) = (Folder::copy_of("gis"), ChaCha8Rng::seed_from_u64(1));
    folder.write("two.csv", "lon,lat\n9.03,45.05\n9.07,45.05\n");
    let read = |name: &str| {
        let mut options = ReadOptions::default();
        let points = match name.ends_with("tif") {
            true => {
                (options.radius, options.terrain) = (Some(5e3), vec![folder.path(name)]);
                "two.csv"
            }
            false => {
                let streets = if name.starts_with("stops") { "village.gpkg" } else { name };
                (options.within, options.streets) = (Some(250.0), Some(folder.path(streets)));
                "stops.shp"
            }
        };
        Graph::read(folder.path(points), &options).map(|graph| graph.fingerprint())
    };
    let names = "village.gpkg village.shp.zip village.osm.pbf stops.shp stops.shx stops.dbf stops.prj ridge-point.tif ridge-scaled.tif ridge-utm.tif";
    for name in names.split(' ') {
        let (whole, right) = (std::fs::read(folder.path(name)).unwrap(), read(name).unwrap());
        for _ in 0..60 {
            let (mut bytes, at) = (whole.clone(), rng.random_range(0..whole.len()));
            folder.write(name, &bytes[..at]);
            assert!(read(name).map_or(true, |found| found == right), "{name} cut at {at}");
            bytes[if rng.random() { at } else { at % 300 }] = [0, 0x7f, 0xff, rng.random()][at % 4];
            folder.write(name, bytes);
            _ = read(name);
        }
        folder.write(name, whole);
    }
}
