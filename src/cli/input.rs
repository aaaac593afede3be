//! Reading graphs and solutions as the command line names them.

use std::io::{IsTerminal, stdin};
use std::path::Path;

use clap::CommandFactory;

use super::console::Console;
use crate::formats::{self, ReadOptions};
use crate::question::Graph;
use crate::solution::file::Claim;
use crate::support::error::{Error, invalid};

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
    invalid!("{cause}\n\n{}", usage.unwrap_or_default())
}

/// Reads a graph and says what was read.
pub(super) fn read_graph(
    path: Option<&Path>,
    options: &ReadOptions,
    console: Console,
) -> Result<Graph, Error> {
    let (graph, format) = match file_of(path) {
        Some(path) => formats::read_path(path, options)?,
        None => {
            refuse_terminal("graph", console.command)?;
            formats::read_stream(stdin().lock(), "standard input", options)?
        }
    };
    let edges = if graph.siting.has_free_radius {
        String::new()
    } else {
        format!(", {} edges", graph.edge_count())
    };
    console.say(format!("read {}: {} vertices{edges}", format.description(), graph.vertex_count()));
    graph.notes().iter().for_each(|note| console.say(format!("note: {note}")));
    console.warn_all(graph.warnings());
    let is_each_alone =
        !(graph.has_candidates() || graph.spec.shortest_reach || graph.has_backhaul());
    if graph.component_count() > 1 && is_each_alone {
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
