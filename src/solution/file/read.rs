//! Reads a solution file, from this program or any other.

use std::io::Read;
use std::path::Path;

use serde::Deserialize;
use serde_json::value::RawValue;

use super::{
    COSTS_VERSION, CostsRecord, GraphRecord, PLAIN_VERSION, PROBLEM_VERSION, PlainFormat,
    SITING_VERSION, plain,
};
use crate::formats::text;
use crate::graph::Graph;
use crate::graph::aim::Aim;
use crate::graph::amount::Amount;
use crate::graph::problem::Variant;
use crate::solution::{Bounds, Count, withdrawn};
use crate::support::error::{Error, Fault, quoted};

/// What a solution file says. None of it has been checked.
pub(crate) struct Claim {
    pub graph: GraphRecord,
    pub terms: Option<CostsRecord>,
    /// `None` for another solver's file, which may be for any problem.
    pub variant: Option<Variant>,
    pub aim: Aim,
    /// The fingerprint of its clients, candidates and reach, unless they are the textbook's.
    question: Option<String>,
    pub is_optimal: bool,
    /// Whether its bounds are [`withdrawn`]. They are then gone, with all that rests on them.
    pub is_withdrawn: bool,
    /// The clients that it skips or misses.
    pub uncovered: Vec<String>,
    /// As it is written, which need not be a number.
    pub cost: Option<String>,
    cost_bound: Option<Amount>,
    /// As `cost`.
    pub covered: Option<String>,
    pub covered_bound: Option<Amount>,
    lower_bound: Option<u64>,
    pub count: Option<Count>,
    /// The `run` object and the warnings, as they are written.
    pub run: serde_json::Value,
    pub warnings: Vec<String>,
    set: Set,
}

enum Set {
    Json {
        labels: Vec<String>,
        size: Option<u64>,
    },
    /// Only the graph can tell a size line from a label, or a comment from one.
    Plain(String),
}

#[derive(Deserialize)]
struct Version {
    format_version: Option<u64>,
}

#[derive(Deserialize)]
struct File<'a> {
    #[serde(borrow)]
    vertices: Vec<&'a RawValue>,
    size: Option<u64>,
    #[serde(default)]
    question_fingerprint: serde_json::Value,
    #[serde(default)]
    optimal: serde_json::Value,
    #[serde(default)]
    lower_bound: serde_json::Value,
    #[serde(default)]
    run: serde_json::Value,
    #[serde(default)]
    warnings: serde_json::Value,
    /// Another solver may have anything under these keys.
    #[serde(borrow)]
    graph: Option<&'a RawValue>,
    #[serde(borrow)]
    terms: Option<&'a RawValue>,
    #[serde(borrow)]
    cost: Option<&'a RawValue>,
    #[serde(borrow)]
    cost_bound: Option<&'a RawValue>,
    #[serde(borrow)]
    covered: Option<&'a RawValue>,
    #[serde(borrow)]
    covered_bound: Option<&'a RawValue>,
    #[serde(borrow)]
    uncovered: Option<&'a RawValue>,
}

impl Claim {
    pub fn open(path: &Path) -> Result<Self, Error> {
        let claim = std::fs::File::open(path).map_err(Fault::from).and_then(Self::read);
        let mut claim = claim.map_err(|fault| fault.in_file(path.display()))?;
        claim.graph.locate(path);
        Ok(claim)
    }

    /// Without all else that the file says.
    pub fn only_vertices(self) -> Self {
        Self::unnamed(match self.set {
            Set::Json { labels, .. } => Set::Json { labels, size: None },
            plain => plain,
        })
    }

    fn unnamed(set: Set) -> Self {
        Self {
            graph: GraphRecord::default(),
            terms: None,
            variant: None,
            aim: Aim::default(),
            covered: None,
            covered_bound: None,
            question: None,
            is_optimal: false,
            is_withdrawn: false,
            uncovered: Vec::new(),
            cost: None,
            cost_bound: None,
            lower_bound: None,
            count: None,
            run: serde_json::Value::Null,
            warnings: Vec::new(),
            set,
        }
    }

    pub fn read(reader: impl Read) -> Result<Self, Fault> {
        let text = text::read(reader, None, &mut Vec::new())?;
        let texts =
            |labels: Vec<&RawValue>| labels.into_iter().map(label_text).collect::<Result<_, _>>();
        let is_json = || serde_json::from_str::<serde::de::IgnoredAny>(&text).is_ok();
        if !text.starts_with('(')
            && let Some(labels) = plain::printed_list(&text).filter(|_| !is_json())
        {
            return Ok(Self::unnamed(Set::Json { labels, size: None }));
        }
        if text.trim_start().starts_with('[') {
            let labels = texts(serde_json::from_str(&text).map_err(malformed)?)?;
            return Ok(Self::unnamed(Set::Json { labels, size: None }));
        }
        // `{1, 3}` is a plain list, as Python prints a set.
        let after_brace =
            text::data_lines(&text).next().and_then(|(_, line)| line.strip_prefix('{'));
        if !after_brace
            .is_some_and(|rest| rest.is_empty() || rest.trim_start().starts_with(['"', '}']))
        {
            return Ok(Self::unnamed(Set::Plain(text)));
        }
        let version = serde_json::from_str::<Version>(&text).map_err(malformed)?.format_version;
        if let Some(version) =
            version.filter(|version| !(PLAIN_VERSION..=SITING_VERSION).contains(version))
        {
            let cause = format!(
                "it has format version {version}, but this fpls-par knows only {PLAIN_VERSION} to {SITING_VERSION}; upgrade it"
            );
            return Err(Fault::new(cause));
        }
        let file: File = serde_json::from_str(&text).map_err(malformed)?;
        let mut graph: GraphRecord = match file.graph.map(|raw| serde_json::from_str(raw.get())) {
            Some(Ok(graph)) => graph,
            Some(Err(error)) if version.is_some() => {
                return Err(Fault::new(format!("its graph object is damaged: {error}")));
            }
            _ => GraphRecord::default(),
        };
        graph.version = version;
        graph.locate(Path::new(""));
        let terms = file
            .terms
            .filter(|_| version >= Some(COSTS_VERSION))
            .map(|raw| serde_json::from_str(raw.get()));
        let terms = terms
            .transpose()
            .map_err(|error| Fault::new(format!("its terms object is damaged: {error}")))?;
        if terms.is_none() && version == Some(COSTS_VERSION) {
            return Err(Fault::new("it has format version 2, but no terms object"));
        }
        let variant = match version {
            Some(PROBLEM_VERSION | SITING_VERSION) => {
                let stated = serde_json::from_str::<Variant>(&text).map_err(|error| {
                    Fault::new(format!("its problem or its hops are not known: {error}"))
                })?;
                Some(
                    Some(stated)
                        .filter(|stated| stated.hops > 0)
                        .ok_or_else(|| Fault::new("its hops must be at least 1"))?,
                )
            }
            _ => version.map(|_| Variant::default()),
        };
        let is_sited = version == Some(SITING_VERSION);
        let aim = if is_sited { serde_json::from_str(&text) } else { Ok(Aim::default()) };
        let set = Set::Json { labels: texts(file.vertices)?, size: file.size };
        let writer = file.run["version"].as_str().unwrap_or_default();
        let is_withdrawn = variant.is_some_and(|stated| withdrawn::applies(writer, stated.problem));
        let claim = Self {
            variant,
            is_withdrawn,
            uncovered: file.uncovered.and_then(|list| label_list(list).ok()).unwrap_or_default(),
            aim: aim.map_err(|error| {
                Fault::new(format!("its cover, budget or share is damaged: {error}"))
            })?,
            covered: file.covered.filter(|_| is_sited).map(|raw| raw.get().into()),
            covered_bound: file
                .covered_bound
                .filter(|_| is_sited)
                .and_then(|raw| Amount::parse(raw.get()).ok()),
            count: is_sited.then(|| serde_json::from_str(&text).ok()).flatten(),
            graph,
            terms,
            question: file.question_fingerprint.as_str().filter(|_| is_sited).map(String::from),
            cost: file.cost.map(|raw| raw.get().into()),
            cost_bound: file.cost_bound.and_then(|raw| Amount::parse(raw.get()).ok()),
            is_optimal: file.optimal == true,
            lower_bound: file.lower_bound.as_u64(),
            run: file.run,
            warnings: serde_json::from_value(file.warnings).unwrap_or_default(),
            set,
        };
        Ok(if is_withdrawn { claim.without_bounds() } else { claim })
    }

    fn without_bounds(mut self) -> Self {
        self.warnings.push(withdrawn::WARNING.into());
        if self.run["stop_reason"] == "optimal" {
            self.run["stop_reason"].take();
        }
        self.run["provers"].take();
        self.run["bound_inherited"].take();
        Self { is_optimal: false, lower_bound: None, cost_bound: None, count: None, ..self }
    }

    /// Whether it was made under the costs and roles that the graph has, or like it has none.
    pub fn has_costs_of(&self, graph: &Graph) -> bool {
        self.terms.as_ref().map(|terms| terms.fingerprint.clone())
            == graph.costs_fingerprint().map(Some)
    }

    /// Whether it is for the graph's clients, candidates and reach, or does not say.
    pub fn has_siting_of(&self, graph: &Graph) -> bool {
        let fits = |graph: &Graph| self.question == graph.siting_fingerprint();
        // Links that lead one way are part of it, and 0.1.0 had those between candidates too.
        let linked = || graph.siting.one_way.as_ref().and_then(|_| graph.with_all_links());
        self.graph.version.is_none() || fits(graph) || linked().is_some_and(|linked| fits(&linked))
    }

    /// The bounds on size and cost that it states, if it says for which graph.
    pub fn bounds(&self) -> Option<(usize, Amount)> {
        let size = self.lower_bound.filter(|&size| {
            (size > 0 || self.question.is_some()) && self.graph.has_fingerprint()
        })?;
        let cost = if self.terms.is_some() { self.cost_bound? } else { Amount::from(size) };
        Some((size as usize, cost))
    }

    /// Those, unless the graph poses another question.
    pub fn bounds_for(&self, graph: &Graph) -> Option<Bounds> {
        let is_same = self.graph.check_is_of(graph).is_ok()
            && self.check_problem(graph).is_ok()
            && self.has_costs_of(graph)
            && self.has_siting_of(graph);
        let bounds = match self.bounds() {
            Some((size, cost)) => {
                Bounds { size, cost, covered: self.covered_bound, is_withdrawn: false }
            }
            None if self.is_withdrawn => Bounds { is_withdrawn: true, ..Bounds::default() },
            None => return None,
        };
        is_same.then_some(bounds)
    }

    /// The labels, and the size if one is stated. Refuses a graph with another fingerprint.
    pub fn set(
        &self,
        graph: &Graph,
        format: Option<PlainFormat>,
    ) -> Result<(Vec<String>, Option<u64>), Fault> {
        self.graph.check_is_of(graph)?;
        self.check_problem(graph)?;
        self.set_in_any(graph, format)
    }

    pub fn check_problem(&self, graph: &Graph) -> Result<(), Fault> {
        match self.variant.filter(|&stored| stored != graph.variant) {
            Some(stored) => Err(Fault::new(format!(
                "it is a solution of another problem, {stored}, and this run has {}",
                graph.variant
            ))),
            None => Ok(()),
        }
    }

    /// The labels, for the same problem on a graph that may have changed since.
    pub fn earlier_set(&self, graph: &Graph) -> Result<Vec<String>, Fault> {
        self.check_problem(graph)?;
        Ok(self.set_in_any(graph, None)?.0)
    }

    /// As [`Self::set`], for a graph that may have changed since.
    pub fn set_in_any(
        &self,
        graph: &Graph,
        format: Option<PlainFormat>,
    ) -> Result<(Vec<String>, Option<u64>), Fault> {
        match &self.set {
            Set::Json { labels, size } => Ok((labels.clone(), *size)),
            Set::Plain(text) => plain::read(text, graph, format),
        }
    }
}

pub(super) fn label_list(list: &RawValue) -> Result<Vec<String>, Fault> {
    let labels: Vec<&RawValue> = serde_json::from_str(list.get()).map_err(Fault::new)?;
    labels.into_iter().map(label_text).collect()
}

/// A number keeps its digits, however many. `3.0`, as numeric libraries write it, is `3`.
fn label_text(value: &RawValue) -> Result<String, Fault> {
    match value.get().as_bytes()[0] {
        b'"' => serde_json::from_str(value.get()).map_err(malformed),
        b'-' | b'0'..=b'9' => Ok(value.get().strip_suffix(".0").unwrap_or(value.get()).into()),
        _ => Err(Fault::new(format!(
            "a vertex must be a number or a string, not {}",
            quoted(value.get())
        ))),
    }
}

fn malformed(error: serde_json::Error) -> Fault {
    let what = if error.is_eof() { "the JSON is cut short" } else { "the JSON is not a solution" };
    Fault::at(error.line().max(1), format!("{what}: {error}"))
}
