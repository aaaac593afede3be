//! Feeds the same bytes to the graph readers and the solution reader. The input's length picks the
//! options, so that plain graph files serve as seeds.
#![no_main]

use fpls_par::{Components, Format, Graph, ReadOptions};

const FORMATS: [Format; 8] = [
    Format::Sized,
    Format::Edges,
    Format::Csv,
    Format::Dimacs,
    Format::Mtx,
    Format::Metis,
    Format::Graphml,
    Format::Gml,
];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut options = ReadOptions::default();
    _ = Graph::from_reader(bytes, &options);
    match bytes.len() % 16 {
        choice @ 0..8 => options.format = Some(FORMATS[choice]),
        8 | 9 => options.radius = Some(120.0),
        10 => (options.radius, options.columns) = (Some(1e-3), vec!["2".into(), "3".into()]),
        11 => options.columns = vec!["source".into(), "target".into()],
        12 => options.bipartite = true,
        13 => options.header = Some(true),
        14 => (options.radius, options.header) = (Some(1.0), Some(true)),
        _ => (options.ignore_counts, options.components) = (true, Components::Largest),
    }
    if let Ok(graph) = Graph::from_reader(bytes, &options) {
        assert!((1..=graph.vertex_count()).contains(&graph.component_count()));
    }
    fpls_par::read_solution_for_fuzzing(bytes);
});
