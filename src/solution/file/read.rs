//! Reads a solution file, from this program or any other.

use std::io::Read;
use std::path::Path;

use serde::Deserialize;
use serde_json::value::RawValue;

use super::versions::{self, COSTS, WHOLE};
use super::{CostsRecord, GraphRecord, PlainFormat, plain};
use crate::formats::text;
use crate::question::amount::Amount;
use crate::question::problem::{Problem, Variant};
use crate::question::{Graph, Identity, Spec};
use crate::solution::{Bounds, Count, RunRecord};
use crate::support::error::{Error, Fault, quoted, refuse};

/// What a solution file says. None of it has been checked.
#[derive(Default)]
pub(crate) struct Claim {
    pub graph: GraphRecord,
    pub terms: Option<CostsRecord>,
    /// Another solver's file has no problem, as it may be for any.
    pub spec: Spec,
    /// The fingerprint of its clients, candidates and reach, unless they are the textbook's.
    question: Option<String>,
    pub is_optimal: bool,
    /// Whether its bounds are not to be trusted. They are then gone, with all that rests on them.
    pub is_withdrawn: bool,
    /// The clients that it skips or misses.
    pub uncovered: Vec<String>,
    /// As it is written, which need not be a number.
    pub cost: Option<String>,
    cost_bound: Option<Amount>,
    /// As `cost`.
    pub covered: Option<String>,
    pub covered_bound: Option<Amount>,
    /// As `cost`.
    pub reach: Option<String>,
    pub reach_bound: Option<Amount>,
    lower_bound: Option<u64>,
    pub count: Option<Count>,
    pub run: RunRecord,
    pub warnings: Vec<String>,
    labels: Vec<String>,
    size: Option<u64>,
    /// In place of those two, as only the graph can tell a size line from a label, or a comment from one.
    plain: Option<String>,
}

#[derive(Deserialize)]
struct Version {
    format_version: Option<u64>,
}

#[derive(Deserialize)]
struct Listed<'a> {
    #[serde(borrow)]
    vertices: Vec<&'a RawValue>,
    size: Option<u64>,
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
        Self { labels: self.labels, plain: self.plain, ..Self::default() }
    }

    pub fn read(reader: impl Read) -> Result<Self, Fault> {
        let text = text::read(reader, None, &mut Vec::new())?;
        let texts =
            |labels: Vec<&RawValue>| labels.into_iter().map(label_text).collect::<Result<_, _>>();
        let is_json = || serde_json::from_str::<serde::de::IgnoredAny>(&text).is_ok();
        if !text.starts_with('(')
            && let Some(labels) = plain::printed_list(&text).filter(|_| !is_json())
        {
            return Ok(Self { labels, ..Self::default() });
        }
        if text.trim_start().starts_with('[') {
            let labels = texts(serde_json::from_str(&text).map_err(malformed)?)?;
            return Ok(Self { labels, ..Self::default() });
        }
        // `{1, 3}` is a plain list, as Python prints a set.
        let after_brace =
            text::data_lines(&text).next().and_then(|(_, line)| line.strip_prefix('{'));
        if !after_brace
            .is_some_and(|rest| rest.is_empty() || rest.trim_start().starts_with(['"', '}']))
        {
            return Ok(Self { plain: Some(text), ..Self::default() });
        }
        let version = serde_json::from_str::<Version>(&text).map_err(malformed)?.format_version;
        let spec = versions::spec(version, &text)?;
        let Listed { vertices, size } = serde_json::from_str(&text).map_err(malformed)?;
        Self { spec, labels: texts(vertices)?, size, ..Self::default() }.with_keys(&text, version)
    }

    /// Another solver may have anything under the keys that are read here.
    fn with_keys(self, text: &str, version: Option<u64>) -> Result<Self, Fault> {
        let keys: foldhash::HashMap<String, &RawValue> =
            serde_json::from_str(text).map_err(malformed)?;
        let raw = |key: &str| keys.get(key).map(|value| value.get()).filter(|&text| text != "null");
        let whole = |key: &str| raw(key).filter(|_| version >= Some(WHOLE));
        let damaged =
            |key: &str, error| Fault::new(format!("its {key} object is damaged: {error}"));
        let mut graph: GraphRecord = match raw("graph").map(serde_json::from_str) {
            Some(Err(error)) if version.is_some() => return Err(damaged("graph", error)),
            graph => graph.and_then(Result::ok).unwrap_or_default(),
        };
        graph.version = version;
        graph.locate(Path::new(""));
        let terms = raw("terms").filter(|_| version >= Some(COSTS)).map(serde_json::from_str);
        let terms = terms.transpose().map_err(|error| damaged("terms", error))?;
        if terms.is_none() && version == Some(COSTS) {
            return refuse!("it has format version 2, but no terms object");
        }
        let run: serde_json::Value = parsed(raw("run")).unwrap_or_default();
        let program = run["version"].as_str().unwrap_or_default();
        let claim = Self {
            is_withdrawn: self
                .spec
                .problem
                .is_some_and(|problem| versions::is_withdrawn(program, problem)),
            uncovered: keys
                .get("uncovered")
                .and_then(|list| label_list(list).ok())
                .unwrap_or_default(),
            covered: whole("covered").map(String::from),
            covered_bound: parsed(whole("covered_bound")),
            reach: whole("reach").map(String::from),
            reach_bound: parsed(whole("reach_bound")),
            count: parsed(whole("count").and(Some(text))),
            graph,
            terms,
            question: parsed(whole("question_fingerprint")),
            cost: raw("cost").map(String::from),
            cost_bound: parsed(raw("cost_bound")),
            is_optimal: raw("optimal") == Some("true"),
            lower_bound: parsed(raw("lower_bound")),
            run: parsed(raw("run")).unwrap_or_default(),
            warnings: parsed(raw("warnings")).unwrap_or_default(),
            ..self
        };
        Ok(if claim.is_withdrawn { claim.without_bounds() } else { claim })
    }

    fn without_bounds(mut self) -> Self {
        self.warnings.push(versions::WITHDRAWN.into());
        self.run.stop_reason.take_if(|_| self.is_optimal);
        (self.run.provers, self.run.is_bound_inherited) = Default::default();
        Self { is_optimal: false, lower_bound: None, cost_bound: None, count: None, ..self }
    }

    fn variant(&self) -> Variant {
        self.spec.variant(Problem::default())
    }

    /// Whether it was made under the costs and roles that the graph has, or like it has none.
    pub fn has_costs_of(&self, graph: &Graph) -> bool {
        self.terms.as_ref().map(|terms| terms.fingerprint.clone())
            == graph.costs_fingerprint().map(Some)
    }

    /// Whether it is for the graph's clients, candidates and reach, or does not say.
    pub fn has_siting_of(&self, graph: &Graph) -> bool {
        let fits = |graph: &Graph| self.question == graph.siting_fingerprint();
        self.graph.version.is_none()
            || versions::passes(graph, self.graph.has_more_edges_than(graph), fits)
    }

    /// The bounds on size and cost that it states, if it says for which graph.
    pub fn bounds(&self) -> Option<(usize, Amount)> {
        let size = self.lower_bound.filter(|&size| {
            (size > 0 || self.question.is_some()) && self.graph.fingerprint.is_some()
        })?;
        let cost = if self.terms.is_some() { self.cost_bound? } else { Amount::from(size) };
        Some((size as usize, cost))
    }

    /// Those, unless the graph poses another question.
    pub fn bounds_for(&self, graph: &Graph) -> Option<Bounds> {
        let bounds = match self.bounds() {
            Some((size, cost)) => Bounds {
                size,
                cost,
                covered: self.covered_bound,
                reach: self.reach_bound,
                withdrawal: None,
            },
            None => Bounds {
                withdrawal: Some(self.is_withdrawn.then_some(versions::WITHDRAWN)?),
                ..Bounds::default()
            },
        };
        let own = Identity {
            graph: self.graph.fingerprint.clone()?,
            costs: self.terms.as_ref().map(|terms| terms.fingerprint.clone().unwrap_or_default()),
            siting: self.question.clone(),
            variant: self.variant(),
        };
        versions::passes(graph, self.graph.has_more_edges_than(graph), |graph| {
            graph.identity() == own
        })
        .then_some(bounds)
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
        match self.spec.problem.map(|_| self.variant()).filter(|&stored| stored != graph.variant())
        {
            Some(stored) => refuse!(
                "it is a solution of another problem, {stored}, and this run has {}",
                graph.variant()
            ),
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
        let own = || Ok((self.labels.clone(), self.size));
        self.plain.as_ref().map_or_else(own, |text| plain::read(text, graph, format))
    }
}

fn parsed<T: serde::de::DeserializeOwned>(json: Option<&str>) -> Option<T> {
    serde_json::from_str(json?).ok()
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
        _ => refuse!("a vertex must be a number or a string, not {}", quoted(value.get())),
    }
}

fn malformed(error: serde_json::Error) -> Fault {
    let what = if error.is_eof() { "the JSON is cut short" } else { "the JSON is not a solution" };
    Fault::at(error.line().max(1), format!("{what}: {error}"))
}
