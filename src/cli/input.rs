//! Reading graphs and solutions as the command line names them.

use std::io::{IsTerminal, stdin};
use std::path::{Path, PathBuf};

use clap::builder::BoolishValueParser;
use clap::{Args, CommandFactory};

use super::console::Console;
use crate::formats;
use crate::formats::{Components, Direction, Format, ReadOptions};
use crate::graph::Graph;
use crate::solution::file::Claim;
use crate::support::error::Error;

#[derive(Args)]
#[command(next_help_heading = "Reading the graph")]
pub(super) struct ReadFlags {
    /// The format, instead of recognising it from the content
    #[arg(long, ignore_case = true)]
    format: Option<Format>,
    /// Read points, and join those at most R apart (metres for latitude and longitude)
    #[arg(long, value_name = "R", allow_negative_numbers = true)]
    radius: Option<f64>,
    /// The columns of an edge's ends or a point's coordinates, by name or number from 1
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    columns: Vec<String>,
    /// The column or JSON key with the labels of points, nodes or sites. 0 numbers the points
    #[arg(long, value_name = "NAME")]
    id: Option<String>,
    /// The coordinates are degrees, x being longitude, and the radius is in metres
    #[arg(long)]
    degrees: bool,
    /// The sheet of a workbook, instead of the one that fits
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    /// Whether the first row is a header or size line
    #[arg(long, value_name = "yes|no", hide_possible_values = true, value_parser = BoolishValueParser::new())]
    header: Option<bool>,
    /// The text encoding, such as shift_jis, instead of recognising it
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// Read what is there even if the file declares other counts
    #[arg(long)]
    ignore_counts: bool,
    /// The two columns, or a matrix's rows and columns, number different vertices
    #[arg(long)]
    bipartite: bool,
    /// What to do with a disconnected graph [default: each]
    #[arg(long)]
    components: Option<Components>,
    /// The coordinate system of the points, such as EPSG:2263. The radius is then in metres
    #[arg(long, value_name = "EPSG:N")]
    crs: Option<String>,
    /// A table of points that places the vertices of a table of links
    #[arg(long, value_name = "FILE")]
    positions: Option<PathBuf>,
    #[command(flatten)]
    siting: SitingFlags,
}

#[derive(Args)]
#[command(next_help_heading = "Clients, candidates and links")]
struct SitingFlags {
    /// A second table of points, with their costs and roles. They alone may be chosen, and need no cover
    #[arg(long, value_name = "FILE")]
    candidates: Option<PathBuf>,
    /// The candidates are this end column of the links, this yes/no column of the points or sites, or a matrix's `rows` or `columns`
    #[arg(long, value_name = "NAME")]
    candidates_in: Option<String>,
    /// A client that cannot get all its cover gets what there is, and is listed
    #[arg(long)]
    skip_unreachable: bool,
    /// The column or attribute with each client's demand, for --budget and --share [default: 1 for each]
    #[arg(long, value_name = "NAME")]
    demand: Option<String>,
    /// Keep the links whose column or attribute is at least X. For a matrix give X alone
    #[arg(long, value_name = "NAME=X", value_parser = threshold, allow_negative_numbers = true)]
    min: Vec<(String, f64)>,
    /// Keep the links whose column or attribute is at most X. For a matrix give X alone
    #[arg(long, value_name = "NAME=X", value_parser = threshold, allow_negative_numbers = true)]
    max: Vec<(String, f64)>,
    /// Which way a link leads [default: either]
    #[arg(long)]
    direction: Option<Direction>,
    /// The column or attribute with each link's length
    #[arg(long, value_name = "NAME")]
    length: Option<String>,
    /// A chosen vertex covers those at most D away along the links
    #[arg(long, value_name = "D", allow_negative_numbers = true)]
    within: Option<f64>,
    /// Read points, with each one's own radius in this column
    #[arg(long, value_name = "NAME")]
    range: Option<String>,
}

fn threshold(text: &str) -> Result<(String, f64), &'static str> {
    let (name, limit) = text.rsplit_once('=').unwrap_or(("", text));
    let limit =
        limit.trim().parse().map_err(|_| "expected a name, = and a number, as in pdr=0.8")?;
    Ok((name.trim().into(), limit))
}

impl ReadFlags {
    pub fn options(&self) -> ReadOptions {
        self.over(ReadOptions::default())
    }

    /// The flags, and `stored` where no flag was given.
    pub fn over(&self, stored: ReadOptions) -> ReadOptions {
        let siting = &self.siting;
        let list = |given: &Vec<_>, stored| if given.is_empty() { stored } else { given.clone() };
        let options = ReadOptions {
            crs: self.crs.clone().or(stored.crs),
            positions: self.positions.clone().or(stored.positions),
            // What was chosen in a stored table says nothing of a new one.
            positions_options: stored.positions_options.filter(|_| self.positions.is_none()),
            candidates_options: stored.candidates_options.filter(|_| siting.candidates.is_none()),
            candidates: siting.candidates.clone().or(stored.candidates),
            candidates_in: siting.candidates_in.clone().or(stored.candidates_in),
            skip_unreachable: siting.skip_unreachable || stored.skip_unreachable,
            demand: siting.demand.clone().or(stored.demand),
            min: list(&siting.min, stored.min),
            max: list(&siting.max, stored.max),
            direction: siting.direction.unwrap_or(stored.direction),
            length: siting.length.clone().or(stored.length),
            within: siting.within.or(stored.within),
            range: siting.range.clone().or(stored.range),
            format: self.format.or(stored.format),
            columns: if self.columns.is_empty() { stored.columns } else { self.columns.clone() },
            header: self.header.or(stored.header),
            radius: self.radius.or(stored.radius),
            encoding: self.encoding.clone().or(stored.encoding),
            ignore_counts: self.ignore_counts || stored.ignore_counts,
            bipartite: self.bipartite || stored.bipartite,
            components: self.components.unwrap_or(stored.components),
            id: self.id.clone().or(stored.id),
            degrees: self.degrees || stored.degrees,
            sheet: self.sheet.clone().or(stored.sheet),
            ..stored
        };
        ReadOptions {
            is_before_siting: options.is_before_siting && !options.has_siting(),
            ..options
        }
    }
}

/// `None` for standard input.
pub(super) fn file_of(path: Option<&Path>) -> Option<&Path> {
    path.filter(|&path| path != Path::new("-"))
}

pub(super) fn refuse_terminal(what: &str, command: &str) -> Result<(), Error> {
    if !stdin().is_terminal() {
        return Ok(());
    }
    let mut program = super::Arguments::command();
    program.build();
    let usage =
        program.find_subcommand_mut(command).map(|command| command.render_usage().to_string());
    let cause = format!("no {what}: name a file, or pipe one in (standard input is a terminal)");
    Err(Error::Invalid(format!("{cause}\n\n{}", usage.unwrap_or_default())))
}

/// Reads a graph and says what was read.
pub(super) fn read_graph(
    path: Option<&Path>,
    options: &ReadOptions,
    command: &str,
    console: Console,
) -> Result<Graph, Error> {
    let (graph, format) = match file_of(path) {
        Some(path) => formats::read_path(path, options)?,
        None => {
            refuse_terminal("graph", command)?;
            formats::read_stream(stdin().lock(), "standard input", options)?
        }
    };
    console.say(format!(
        "read {}: {} vertices, {} edges",
        format.description(),
        graph.vertex_count(),
        graph.edge_count()
    ));
    graph.notes().iter().for_each(|note| console.say(format!("note: {note}")));
    graph.warnings().iter().for_each(|warning| console.warn(warning));
    if graph.component_count() > 1 && !graph.has_candidates() {
        let count = graph.component_count();
        console.say(format!(
            "note: the graph is disconnected; each of its {count} components gets its own set"
        ));
    }
    Ok(graph)
}

pub(super) fn read_claim(path: &Path, command: &str) -> Result<Claim, Error> {
    let claim = match file_of(Some(path)) {
        Some(path) => return Claim::open(path),
        None => refuse_terminal("solution", command).map(|()| Claim::read(stdin().lock()))?,
    };
    claim.map_err(|fault| fault.in_file(path.display()))
}
