//! Reading graphs and solutions as the command line names them.

use std::io::{IsTerminal, stdin};
use std::path::Path;

use clap::builder::BoolishValueParser;
use clap::{Args, CommandFactory};

use super::console::Console;
use crate::formats;
use crate::formats::{Components, Format, ReadOptions};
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
}

impl ReadFlags {
    pub fn options(&self) -> ReadOptions {
        self.over(ReadOptions::default())
    }

    /// The flags, and `stored` where no flag was given.
    pub fn over(&self, stored: ReadOptions) -> ReadOptions {
        ReadOptions {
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
    if graph.component_count() > 1 {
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
