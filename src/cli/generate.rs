//! `fpls-par generate`

use std::path::PathBuf;

use clap::{Subcommand, ValueEnum};

use super::console::Console;
use crate::cli::exit::Exit;
use crate::graph::generate::{UnitDiskGraph, unit_disk_graph};
use crate::support::error::Error;
use crate::support::output::Taken;

const EXAMPLES: &str = "\
Examples:
  fpls-par generate udg --vertices 200 --area 1000 --radius 120 --seed 7 -o graph.txt
  fpls-par generate udg --vertices 60 --area 100 --radius 18 --output-format points";

/// Make a test graph
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    #[command(subcommand)]
    family: Family,
}

#[derive(Subcommand)]
enum Family {
    /// A seeded, connected unit-disk graph: random points in a square, joined within a radius
    #[command(after_help = EXAMPLES)]
    Udg {
        /// The number of points
        #[arg(long, value_name = "N")]
        vertices: usize,
        /// The side of the square
        #[arg(long, value_name = "SIDE", allow_negative_numbers = true)]
        area: f64,
        /// Join points at most this far apart
        #[arg(long, value_name = "R", allow_negative_numbers = true)]
        radius: f64,
        /// The seed of the points
        #[arg(long, default_value_t = 1)]
        seed: u64,
        /// What to write
        #[arg(long, value_name = "FORMAT", default_value = "edges", alias = "format")]
        output_format: Form,
        /// Write here [default: standard output]
        #[arg(short, long, value_name = "FILE")]
        output: Option<PathBuf>,
    },
}

#[derive(Clone, Copy, ValueEnum)]
enum Form {
    /// A line `n m`, then an edge a line, numbered from 1
    Edges,
    /// A CSV of id, x and y, to be read with --radius
    Points,
}

pub(super) fn run(arguments: &Arguments, console: Console) -> Result<Exit, Error> {
    let Family::Udg { vertices, area, radius, seed, output_format, ref output } = arguments.family;
    let output = Taken::default().output(output.as_deref())?;
    let UnitDiskGraph { points, edges } =
        unit_disk_graph(vertices, area, radius, seed).map_err(|fault| fault.in_file("udg"))?;
    output.write(|out| match output_format {
        Form::Edges => {
            writeln!(out, "{vertices} {}", edges.len())?;
            edges.iter().try_for_each(|[a, b]| writeln!(out, "{} {}", a + 1, b + 1))
        }
        Form::Points => {
            writeln!(out, "id,x,y")?;
            points.iter().zip(1..).try_for_each(|([x, y, _], id)| writeln!(out, "{id},{x},{y}"))
        }
    })?;
    console.say(format!("made a unit-disk graph: {vertices} vertices, {} edges", edges.len()));
    Ok(Exit::Done)
}
