//! `fpls-par draw`

use std::path::PathBuf;

use super::console::Console;
use super::question::QuestionFlags;
use super::stated::{SolutionFlags, Stated};
use crate::cli::exit::Exit;
use crate::drawing::{Marked, Picture, Rival};
use crate::question::amount::Amount;
use crate::question::check;
use crate::question::shortest::Reached;
use crate::solution::Solution;
use crate::support::error::Error;
use crate::support::output::Taken;

const EXAMPLES: &str = "\
Examples:
  fpls-par draw plan.json -o plan.html
  fpls-par draw plan.json --against earlier.json -o changes.html
  fpls-par draw sol.json -o net.svg
  fpls-par draw sol.json -o net.graphml
  fpls-par draw sol.json -o earth.kml
  fpls-par draw sol.json --output-format dot | sfdp -Tpng -o net.png";

/// Draw a solution as a page or as SVG, or write it as DOT, GraphML, GeoJSON or KML for other tools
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
    /// On a page, compare the plan with this other solution
    #[arg(long, value_name = "SOLUTION")]
    against: Option<PathBuf>,
    /// Mark each vertex whose failure would break the plan
    #[arg(long)]
    failures: bool,
    #[command(flatten)]
    question: QuestionFlags,
}

/// A set as its file states it, which need not be valid.
struct Drawn {
    stated: Stated,
    members: Vec<u32>,
    reached: Option<Reached>,
}

impl Drawn {
    fn new(stated: Stated) -> Result<Self, Error> {
        let members = check::listed_vertices(&stated.graph, &stated.labels);
        let mut members =
            members.map_err(|why| Error::Invalid(format!("the set cannot be drawn: {why}")))?;
        members.dedup();
        Ok(Self { reached: stated.graph.reached(&members), stated, members })
    }

    fn marked(&self) -> Marked<'_> {
        let graph = &self.stated.graph;
        Marked::new(graph, self.reached.as_ref().map_or(graph, |own| &own.graph), &self.members)
    }

    /// The value is the set's own, so a bound proves nothing of a set that has been changed for a worse one.
    fn standing(&self) -> Option<[Amount; 2]> {
        let bounds = self.stated.bounds?;
        let mut solution = Solution::of(&self.stated.graph, &self.stated.labels).ok()?;
        solution.inherit(bounds);
        Some(solution.score().values())
    }
}

pub(super) fn run(arguments: &Arguments, console: Console) -> Result<Exit, Error> {
    let picture = arguments
        .output_format
        .map_or_else(|| Picture::for_file(arguments.output.as_deref()), Ok)?;
    arguments.against.iter().try_for_each(|_| picture.check_compares())?;
    let own = Drawn::new(arguments.solution.read_with(
        &arguments.question,
        picture == Picture::Html,
        console,
    )?)?;
    let read =
        |path| Drawn::new(arguments.solution.read_other(path, &arguments.question, console)?);
    let other = arguments.against.as_deref().map(read).transpose()?;
    let files =
        Vec::from_iter([&own].into_iter().chain(&other).flat_map(|own| own.stated.files.clone()));
    let (output, graph) =
        (Taken::of(&files).output(arguments.output.as_deref())?, &own.stated.graph);
    picture.check_fits(graph)?;
    if picture == Picture::Geojson && !graph.is_on_earth && graph.crs.is_none() {
        console.warn("the coordinates are not known to be degrees, so tell your map their system");
    }
    let rival = other.map(|other| Rival::of(&other.marked()));
    let marked = own.marked().with_standing(own.standing()).against(rival.as_ref());
    let marked = if arguments.failures { marked.with_failures()? } else { marked };
    let drawn = |why| format!("the set is not valid, and is drawn with its gaps: {why}");
    console.warn_all(marked.rejection.as_ref().map(drawn));
    output.write(|out| picture.write(out, &marked))?;
    console.say(format!(
        "drew {} vertices, {} of them chosen",
        graph.vertex_count(),
        own.members.len()
    ));
    Ok(Exit::Done)
}
