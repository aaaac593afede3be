//! Feeds the same bytes to the graph readers, the solution reader and the certificate checker. The
//! input's length picks the options, so that plain graph files serve as seeds.
#![no_main]

use clap::ValueEnum;
use fpls_par::{Components, Direction, Format, Graph, ReadOptions};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut options = ReadOptions::default();
    _ = Graph::from_reader(bytes, &options);
    options.cost = ["weight", "x"].get(bytes.len() % 5).map(|&name| name.into());
    options.id = ["name", "0"].get(bytes.len() % 7).map(|&name| name.into());
    let formats = Format::value_variants();
    match bytes.len() % 32 {
        0..16 => options.format = formats.get(bytes.len() / 32 % formats.len()).copied(),
        21 | 22 => options.radius = Some(120.0),
        23 => (options.radius, options.degrees) = (Some(450.0), true),
        24 => (options.radius, options.crs) = (Some(450.0), Some("EPSG:2263".into())),
        25 => (options.range, options.candidates_in) = (Some("2".into()), Some("candidate".into())),
        26 => (options.min, options.direction) = (vec![("3".into(), 0.5)], Direction::Both),
        27 => (options.within, options.length) = (Some(3.0), Some("weight".into())),
        28 => {
            (options.max, options.candidates_in) =
                (vec![(String::new(), 450.0)], Some("rows".into()))
        }
        29 => (options.candidates_in, options.direction) = (Some("1".into()), Direction::Backward),
        30 => options.max = vec![(String::new(), 1.0)],
        16 => (options.radius, options.columns) = (Some(1e-3), vec!["2".into(), "3".into()]),
        17 => options.columns = vec!["source".into(), "target".into()],
        18 => options.bipartite = true,
        19 => options.header = Some(true),
        20 => (options.radius, options.header) = (Some(1.0), Some(true)),
        _ => (options.ignore_counts, options.components) = (true, Components::Largest),
    }
    if let Ok(graph) = Graph::from_reader(bytes, &options) {
        assert!((1..=graph.vertex_count()).contains(&graph.component_count()));
        _ = graph.warnings();
    }
    read_as_ground(bytes);
    fpls_par::read_solution_for_fuzzing(bytes);
    fpls_par::check_certificate_for_fuzzing(bytes);
});

/// The readers of streets, of terrain and of a shapefile's parts take only files.
fn read_as_ground(bytes: &[u8]) {
    let folder = std::env::temp_dir().join(format!("fpls-par-fuzz-{}", std::process::id()));
    let write = |name: &str, bytes: &[u8]| {
        std::fs::create_dir_all(&folder)
            .and_then(|()| std::fs::write(folder.join(name), bytes))
            .unwrap();
        folder.join(name)
    };
    let [mut walk, mut sight, mut near] = [(); 3].map(|()| ReadOptions::default());
    (walk.streets, walk.within) = (Some(write("N45E009", bytes)), Some(200.0));
    (sight.terrain, sight.radius, sight.frequency) =
        (vec![folder.join("N45E009")], Some(5e3), Some(868.0));
    _ = Graph::from_reader(&b"lon,lat\n-2.001,52.598\n-2,52.598\n"[..], &walk);
    _ = Graph::from_reader(&b"lon,lat\n9.03,45.05\n9.07,45.05\n"[..], &sight);
    near.radius = Some(200.0);
    _ = Graph::read(folder.join("N45E009:houses"), &near);
    let parts: [(&str, &[u8]); 4] = [
        ("stops.shp", include_bytes!("../../tests/fixtures/gis/stops.shp")),
        ("stops.shx", include_bytes!("../../tests/fixtures/gis/stops.shx")),
        ("stops.dbf", include_bytes!("../../tests/fixtures/gis/stops.dbf")),
        ("stops.prj", include_bytes!("../../tests/fixtures/gis/stops.prj")),
    ];
    // The input takes the place of the part that starts as it does.
    for (name, whole) in parts {
        write(name, if bytes.get(..1) == whole.get(..1) { bytes } else { whole });
    }
    _ = Graph::read(folder.join("stops.shp"), &near);
    _ = std::fs::remove_dir_all(folder);
}
