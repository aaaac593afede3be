//! Writes a solution as JSON, or in PACE's format.

use std::borrow::Borrow;
use std::io::{self, Write};
use std::path::Path;

use serde::Serialize;
use serde_json::value::{RawValue, to_raw_value};

use super::{CostsRecord, Given, GraphRecord, versions};
use crate::formats::ReadOptions;
use crate::graph::labels::plain_integer;
use crate::question::amount::Amount;
use crate::question::backhaul::Branch;
use crate::question::{Graph, Spec};
use crate::solution::{Count, Coverage, RunRecord, Solution};
use crate::support::error::{Error, Fault};

/// How to find the graph and the costs and roles again.
#[derive(Default, Serialize, serde::Deserialize)]
pub(crate) struct Origin {
    pub graph: GraphRecord,
    pub terms: Option<CostsRecord>,
}

impl Origin {
    pub fn new(
        graph: &Graph,
        path: Option<&Path>,
        read: &ReadOptions,
        given: &Given,
        solution_folder: &Path,
    ) -> Result<Self, Error> {
        let failed = |error: serde_json::Error| Error::Failed(error.to_string());
        let record = GraphRecord::new(graph, path, read, solution_folder).map_err(failed)?;
        let terms = CostsRecord::new(graph, given, record.is_embedded(), solution_folder)
            .map_err(failed)?;
        Ok(Self { graph: record, terms })
    }

    /// With the whole graph in it.
    pub fn embedded(graph: &Graph) -> Result<Self, Error> {
        let options = ReadOptions { degrees: graph.is_on_earth, ..ReadOptions::default() };
        Self::new(graph, None, &options, &Given::default(), Path::new(""))
    }

    /// The graph with its costs and roles, for the solution file at `solution`.
    pub fn find(&self, solution: &Path) -> Result<Graph, Error> {
        let in_solution = |fault: Fault| fault.in_file(solution.display());
        let mut graph = self.graph.find(solution)?;
        self.graph.check_ground(&graph).and(self.graph.check_is_of(&graph)).map_err(in_solution)?;
        if let Some(record) = &self.terms {
            graph.costs_and_roles.get_or_insert_default();
            let ReadOptions { encoding, context, .. } = self.graph.options();
            let flags = ReadOptions { encoding, ..ReadOptions::default() };
            let flags = flags.with(|own| own.ignores_siting = context.ignores_siting);
            let mut given = record.given(solution, false, &flags).map_err(in_solution)?;
            given.apply(&mut graph)?;
            if record.fingerprint != graph.costs_fingerprint() {
                return Err(in_solution(Fault::new(
                    "its costs or roles have changed since it was made",
                )));
            }
        }
        Ok(graph)
    }
}

#[serde_with::skip_serializing_none]
#[derive(Serialize)]
struct File<'a> {
    format_version: u64,
    #[serde(flatten)]
    spec: Spec,
    question: Option<String>,
    question_fingerprint: Option<String>,
    size: usize,
    lower_bound: usize,
    cost: Option<Amount>,
    cost_bound: Option<Amount>,
    real_cost: Option<Amount>,
    #[serde(flatten)]
    coverage: Option<Coverage>,
    reach: Option<Amount>,
    reach_bound: Option<Amount>,
    optimal: bool,
    #[serde(flatten)]
    count: Option<&'a Count>,
    vertices: Box<RawValue>,
    backhaul: Option<Box<RawValue>>,
    backhaul_cost: Option<Amount>,
    loads: Option<Box<RawValue>>,
    mean_distance: Option<f64>,
    uncovered: Option<Box<RawValue>>,
    added: Option<Box<RawValue>>,
    dropped: Option<Box<RawValue>>,
    gone: Option<Box<RawValue>>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    warnings: &'a [String],
    run: RunRecord,
    graph: &'a GraphRecord,
    terms: Option<&'a CostsRecord>,
}

/// With `has_stats`, the `run` object has its `methods`.
pub(crate) fn write_json(
    out: &mut dyn Write,
    solution: &Solution,
    origin: &Origin,
    has_stats: bool,
) -> io::Result<()> {
    let graph = solution.graph();
    let (terms, changes) = (graph.costs_and_roles.as_ref(), &solution.changes);
    let changed = |at: usize| {
        changes.as_ref().map(|lists| json_labels(graph, lists[at].iter().copied())).transpose()
    };
    let gone = terms.and_then(|terms| terms.earlier.as_ref()).map(|earlier| {
        let is_number =
            |label: &String| plain_integer(label).is_some_and(|number| number < 1 << 53);
        json_list(
            &earlier.gone,
            graph.labels.fit_json_numbers() && earlier.gone.iter().all(is_number),
        )
    });
    let is_whole = graph.has_siting() || solution.states_question;
    let format_version = origin.graph.version.unwrap_or(versions::lowest(
        terms.is_some(),
        graph.variant(),
        is_whole,
    ));
    let mut run = RunRecord { version: env!("CARGO_PKG_VERSION").into(), ..solution.run.clone() };
    run.stop_reason = Some(solution.stop_reason());
    run.methods.retain(|_| has_stats);
    run.idle_seconds.take_if(|_| !has_stats);
    let file = File {
        format_version,
        spec: match format_version {
            ..versions::PROBLEM => Spec::default(),
            _ => graph.aim().of_variant(graph.variant()),
        },
        question: is_whole.then(|| solution.question()),
        question_fingerprint: graph.siting_fingerprint(),
        uncovered: is_whole
            .then(|| json_list(solution.uncovered(), graph.labels.fit_json_numbers()))
            .transpose()?,
        coverage: solution.coverage,
        reach: solution.reach(),
        reach_bound: solution.reach_bound(),
        loads: graph.has_capacities().then(|| json_loads(&solution.loads())).transpose()?,
        backhaul: graph.has_backhaul().then(|| json_branches(solution)).transpose()?,
        backhaul_cost: solution.backhaul_cost(),
        mean_distance: solution.mean_distance(),
        cost: terms.map(|_| solution.cost()),
        cost_bound: terms.map(|_| solution.cost_bound()),
        real_cost: graph.real_cost(&solution.members),
        added: changed(0)?,
        dropped: changed(1)?,
        gone: gone.transpose()?,
        size: solution.size(),
        lower_bound: solution.lower_bound(),
        optimal: solution.is_optimal(),
        count: solution.count.as_ref(),
        vertices: json_labels(graph, solution.members.iter().copied())?,
        warnings: solution.warnings(),
        run,
        graph: &origin.graph,
        terms: origin.terms.as_ref(),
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
    json_list(&labels, graph.labels.fit_json_numbers())
}

/// Pairs on one line.
fn json_branches(solution: &Solution) -> serde_json::Result<Box<RawValue>> {
    let pair = |own: &Branch| {
        Ok(json_labels(solution.graph(), [own.vertex, own.parent].into_iter())?.get().to_owned())
    };
    let pairs: Vec<_> = solution.branches().iter().map(pair).collect::<serde_json::Result<_>>()?;
    RawValue::from_string(format!("[{}]", pairs.join(",")))
}

/// An object on one line.
fn json_loads(loads: &[(String, Amount)]) -> serde_json::Result<Box<RawValue>> {
    let member =
        |(label, load): &(String, Amount)| Ok(format!("{}:{load}", serde_json::to_string(label)?));
    let members: Vec<_> = loads.iter().map(member).collect::<serde_json::Result<_>>()?;
    RawValue::from_string(format!("{{{}}}", members.join(",")))
}

fn json_list(
    labels: &[impl Borrow<str> + Serialize],
    are_numbers: bool,
) -> serde_json::Result<Box<RawValue>> {
    match are_numbers {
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
