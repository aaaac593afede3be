//! Picks cluster heads for a field of sensors: `cargo run --release --example cluster_heads`.

use std::time::Duration;

use fpls_par::{Error, Graph, ReadOptions, SolveOptions};

fn main() -> Result<(), Error> {
    let mut read = ReadOptions::default();
    read.radius = Some(17.0);
    let graph = Graph::from_reader(include_str!("../samples/sensors.csv").as_bytes(), &read)?;

    let mut options = SolveOptions::default();
    options.time_limit = Some(Duration::from_secs(1));
    let solution = fpls_par::solve(&graph, &options)?;

    println!(
        "{} of {} sensors: {}",
        solution.size(),
        graph.vertex_count(),
        solution.vertices().join(" ")
    );
    println!("no set has fewer than {}", solution.lower_bound());
    Ok(())
}
