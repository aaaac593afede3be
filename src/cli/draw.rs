//! `fpls-par draw`

use std::path::PathBuf;

use super::console::Console;
use super::question::QuestionFlags;
use super::stated::SolutionFlags;
use crate::cli::exit::Exit;
use crate::drawing::{Marked, Picture};
use crate::question::check;
use crate::support::error::Error;
use crate::support::output::Taken;

const EXAMPLES: &str = "\
Examples:
  fpls-par draw sol.json -o net.svg
  fpls-par draw sol.json -o net.graphml
  fpls-par draw sol.json -o earth.kml
  fpls-par draw sol.json --output-format dot | sfdp -Tpng -o net.png";

/// Draw a solution as SVG, or write it as DOT, GraphML, GeoJSON or KML for other tools
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    #[command(flatten)]
    solution: SolutionFlags,
    /// Write here [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The format [default: by the output's extension, or svg]
    #[arg(long, value_name = "FORMAT")]
    output_format: Option<Picture>,
    /// Mark each vertex whose failure would break the plan
    #[arg(long)]
    failures: bool,
    #[command(flatten)]
    question: QuestionFlags,
}

pub(super) fn run(arguments: &Arguments, console: Console) -> Result<Exit, Error> {
    let picture = arguments
        .output_format
        .map_or_else(|| Picture::for_file(arguments.output.as_deref()), Ok)?;
    let stated = arguments.solution.read(&arguments.question, console)?;
    let output = Taken::of(&stated.files).output(arguments.output.as_deref())?;
    let graph = &stated.graph;
    let members = check::listed_vertices(graph, &stated.labels);
    let mut members =
        members.map_err(|why| Error::Invalid(format!("the set cannot be drawn: {why}")))?;
    members.dedup();
    picture.check_fits(graph)?;
    if picture == Picture::Geojson && !graph.is_on_earth && graph.crs.is_none() {
        console.warn("the coordinates are not known to be degrees, so tell your map their system");
    }
    let reached = graph.reached(&members);
    let marked = Marked::new(graph, reached.as_ref().map_or(graph, |own| &own.graph), &members);
    let marked = if arguments.failures { marked.with_failures()? } else { marked };
    let drawn = |why| format!("the set is not valid, and is drawn with its gaps: {why}");
    console.warn_all(marked.rejection.as_ref().map(drawn));
    output.write(|out| picture.write(out, &marked))?;
    console.say(format!(
        "drew {} vertices, {} of them chosen",
        graph.vertex_count(),
        members.len()
    ));
    Ok(Exit::Done)
}
