//! Writes a solution as JSON, in PACE's format, or as a table of clusters.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::value::{RawValue, to_raw_value};

use super::{FORMAT_VERSION, GraphRecord};
use crate::formats::spreadsheet_text;
use crate::{Graph, Solution, StopReason};

/// What a solution does not know of its run.
pub(crate) struct RunRecord {
    pub algorithm: String,
    pub seed: u64,
}

#[derive(Serialize)]
struct File<'a> {
    format_version: u64,
    size: usize,
    lower_bound: usize,
    optimal: bool,
    vertices: Box<RawValue>,
    run: Run<'a>,
    graph: &'a GraphRecord,
}

#[derive(Serialize)]
struct Run<'a> {
    algorithm: &'a str,
    seed: u64,
    threads: usize,
    version: &'a str,
    seconds: f64,
    seconds_to_best: f64,
    stop_reason: StopReason,
    restarts: u64,
    moves: u64,
    provers: Vec<String>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    bound_inherited: bool,
}

pub(crate) fn write_json(
    out: &mut dyn Write,
    graph: &Graph,
    solution: &Solution,
    graph_record: &GraphRecord,
    run: &RunRecord,
) -> io::Result<()> {
    let file = File {
        format_version: FORMAT_VERSION,
        size: solution.size(),
        lower_bound: solution.lower_bound(),
        optimal: solution.is_optimal(),
        vertices: json_labels(graph, solution.members.iter().copied())?,
        run: Run {
            algorithm: &run.algorithm,
            seed: run.seed,
            threads: solution.threads,
            version: env!("CARGO_PKG_VERSION"),
            seconds: solution.time().as_micros() as f64 / 1e6,
            seconds_to_best: solution.time_to_best().as_micros() as f64 / 1e6,
            stop_reason: solution.stop_reason(),
            restarts: solution.restarts(),
            moves: solution.moves(),
            provers: solution.provers().iter().map(ToString::to_string).collect(),
            bound_inherited: solution.is_bound_inherited,
        },
        graph: graph_record,
    };
    serde_json::to_writer_pretty(&mut *out, &file)?;
    writeln!(out)
}

/// Numbers if every label of the graph is one that any JSON reader keeps, otherwise strings.
pub(crate) fn json_labels(
    graph: &Graph,
    vertices: impl Iterator<Item = u32>,
) -> serde_json::Result<Box<RawValue>> {
    let labels = Vec::from_iter(vertices.map(|vertex| graph.labels.get(vertex)));
    match graph.labels.fit_json_numbers() {
        true => RawValue::from_string(format!("[{}]", labels.join(","))),
        false => to_raw_value(&labels),
    }
}

/// A label that a line cannot hold as it is becomes a JSON string.
pub(crate) fn write_pace(out: &mut dyn Write, solution: &Solution) -> io::Result<()> {
    writeln!(out, "{}", solution.size())?;
    for label in solution.vertices() {
        if label.trim() != label || label.starts_with('"') || label.contains(char::is_control) {
            serde_json::to_writer(&mut *out, label)?;
        } else {
            out.write_all(label.as_bytes())?;
        }
        writeln!(out)?;
    }
    Ok(())
}

/// A chosen vertex heads its own cluster. Any other joins its nearest chosen neighbour, or the
/// first by label if the graph has no positions.
pub(crate) fn write_clusters(
    out: &mut dyn Write,
    graph: &Graph,
    solution: &Solution,
) -> io::Result<()> {
    let chosen = graph.membership(&solution.members);
    let distance = |a: u32, b: u32| {
        graph.positions.as_ref().map_or(0.0, |all| {
            let (a, b) = (all[a as usize], all[b as usize]);
            (a[0] - b[0]).hypot(a[1] - b[1])
        })
    };
    let text = |vertex: u32| spreadsheet_text(&graph.labels.get(vertex));
    let mut table = csv::Writer::from_writer(out);
    table.write_record(["vertex", "chosen", "cluster_head"])?;
    for (vertex, &is_chosen) in (0..).zip(&chosen) {
        let heads = graph.neighbours[vertex]
            .iter()
            .copied()
            .filter(|&other| chosen[other as usize] && !is_chosen);
        let head = heads.min_by(|&a, &b| distance(vertex, a).total_cmp(&distance(vertex, b)));
        table.write_record([text(vertex), is_chosen.to_string(), text(head.unwrap_or(vertex))])?;
    }
    table.flush()
}
