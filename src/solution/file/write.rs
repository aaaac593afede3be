//! Writes a solution as JSON, or in PACE's format.

use std::borrow::Borrow;
use std::io::{self, Write};
use std::path::Path;

use serde::Serialize;
use serde_json::value::{RawValue, to_raw_value};

use super::run::RunObject;
use super::{COSTS_VERSION, CostsRecord, Given, GraphRecord, Number, PLAIN_VERSION, Source};
use crate::formats::{ReadOptions, SitesTable};
use crate::graph::Graph;
use crate::graph::aim::Aim;
use crate::graph::labels::plain_integer;
use crate::graph::problem::Problem;
use crate::solution::{Count, Solution};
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
        source: &Source,
        given: &Given,
        solution_folder: &Path,
    ) -> Result<Self, Error> {
        let failed = |error: serde_json::Error| Error::Failed(error.to_string());
        let record = GraphRecord::new(graph, source, solution_folder).map_err(failed)?;
        let terms = CostsRecord::new(graph, given, record.is_embedded(), solution_folder)
            .map_err(failed)?;
        Ok(Self { graph: record, terms })
    }

    /// With the whole graph in it.
    pub fn embedded(graph: &Graph) -> Result<Self, Error> {
        let options = ReadOptions { degrees: graph.is_on_earth, ..ReadOptions::default() };
        Self::new(
            graph,
            &Source { path: None, options: &options },
            &Given::default(),
            Path::new(""),
        )
    }

    /// The graph with its costs and roles, for the solution file at `solution`.
    pub fn find(&self, solution: &Path) -> Result<Graph, Error> {
        let in_solution = |fault: Fault| fault.in_file(solution.display());
        let mut graph = self.graph.find(solution)?;
        self.graph.check_is_of(&graph).map_err(in_solution)?;
        if let Some(record) = &self.terms {
            graph.costs_and_roles.get_or_insert_default();
            let mut given = record.given(solution, false).map_err(in_solution)?;
            let ReadOptions { encoding, is_before_siting, .. } = self.graph.options();
            for SitesTable { reading, .. } in &mut given.sites {
                (reading.encoding, reading.is_before_siting) = (encoding.clone(), is_before_siting);
            }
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

/// The keys of a result under a budget or a share.
#[derive(Serialize)]
pub(crate) struct Coverage {
    covered: Number,
    covered_bound: Number,
    demand: Number,
}

impl Coverage {
    pub fn of(solution: &Solution) -> Option<Self> {
        let [covered, covered_bound, demand] =
            [solution.covered()?, solution.covered_bound()?, solution.demand()?].map(Number);
        Some(Self { covered, covered_bound, demand })
    }
}

#[derive(Serialize)]
struct File<'a> {
    format_version: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    problem: Option<Problem>,
    #[serde(skip_serializing_if = "Option::is_none")]
    hops: Option<u32>,
    #[serde(flatten)]
    aim: Aim,
    #[serde(skip_serializing_if = "Option::is_none")]
    question: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    question_fingerprint: Option<String>,
    size: usize,
    lower_bound: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    cost: Option<Number>,
    #[serde(skip_serializing_if = "Option::is_none")]
    cost_bound: Option<Number>,
    #[serde(skip_serializing_if = "Option::is_none")]
    real_cost: Option<Number>,
    #[serde(flatten)]
    coverage: Option<Coverage>,
    optimal: bool,
    #[serde(flatten)]
    count: Option<&'a Count>,
    vertices: Box<RawValue>,
    #[serde(skip_serializing_if = "Option::is_none")]
    uncovered: Option<Box<RawValue>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    added: Option<Box<RawValue>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    dropped: Option<Box<RawValue>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    gone: Option<Box<RawValue>>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    warnings: &'a [String],
    run: RunObject<'a>,
    graph: &'a GraphRecord,
    #[serde(skip_serializing_if = "Option::is_none")]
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
    let is_whole = graph.has_siting() || solution.is_beyond_format_3;
    let stated = graph.variant.unusual().or(is_whole.then_some(graph.variant));
    let file = File {
        format_version: match (graph.variant.unusual(), terms) {
            _ if is_whole => super::SITING_VERSION,
            (Some(_), _) => super::PROBLEM_VERSION,
            (None, Some(_)) => COSTS_VERSION,
            (None, None) => PLAIN_VERSION,
        },
        problem: stated.map(|variant| variant.problem),
        question: is_whole.then(|| solution.question()),
        question_fingerprint: graph.siting_fingerprint(),
        uncovered: is_whole
            .then(|| json_list(solution.uncovered(), graph.labels.fit_json_numbers()))
            .transpose()?,
        hops: stated.map(|variant| variant.hops),
        aim: graph.siting.aim,
        coverage: Coverage::of(solution),
        cost: terms.map(|_| Number(solution.cost())),
        cost_bound: terms.map(|_| Number(solution.cost_bound())),
        real_cost: graph.real_cost(&solution.members).map(Number),
        added: changed(0)?,
        dropped: changed(1)?,
        gone: gone.transpose()?,
        size: solution.size(),
        lower_bound: solution.lower_bound(),
        optimal: solution.is_optimal(),
        count: solution.count.as_ref(),
        vertices: json_labels(graph, solution.members.iter().copied())?,
        warnings: solution.warnings(),
        run: RunObject::of(&solution.run, has_stats),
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
