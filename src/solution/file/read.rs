//! Reads a solution file, from this program or any other.

use std::io::Read;

use serde::Deserialize;
use serde_json::value::RawValue;

use super::{FORMAT_VERSION, GraphRecord, PlainFormat, plain};
use crate::Graph;
use crate::error::{Fault, quoted};
use crate::formats::text;

/// What a solution file says. None of it has been checked.
pub(crate) struct Claim {
    pub graph: GraphRecord,
    pub is_optimal: bool,
    lower_bound: Option<u64>,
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
    optimal: serde_json::Value,
    #[serde(default)]
    lower_bound: serde_json::Value,
    /// Another solver may have anything under this key.
    #[serde(borrow)]
    graph: Option<&'a RawValue>,
}

impl Claim {
    pub fn read(reader: impl Read) -> Result<Self, Fault> {
        let text = text::read(reader, None, &mut Vec::new())?;
        let unnamed =
            |set| Self { graph: GraphRecord::default(), is_optimal: false, lower_bound: None, set };
        let texts =
            |labels: Vec<&RawValue>| labels.into_iter().map(label_text).collect::<Result<_, _>>();
        if text.trim_start().starts_with('[') {
            let labels = texts(serde_json::from_str(&text).map_err(malformed)?)?;
            return Ok(unnamed(Set::Json { labels, size: None }));
        }
        // `{1, 3}` is a plain list, as Python prints a set.
        let after_brace =
            text::data_lines(&text).next().and_then(|(_, line)| line.strip_prefix('{'));
        if !after_brace
            .is_some_and(|rest| rest.is_empty() || rest.trim_start().starts_with(['"', '}']))
        {
            return Ok(unnamed(Set::Plain(text)));
        }
        let version = serde_json::from_str::<Version>(&text).map_err(malformed)?.format_version;
        if let Some(version) = version.filter(|&version| version != FORMAT_VERSION) {
            let cause = format!(
                "it has format version {version}, but this fpls-par knows only {FORMAT_VERSION}; upgrade it"
            );
            return Err(Fault::new(cause));
        }
        let file: File = serde_json::from_str(&text).map_err(malformed)?;
        let graph = match file.graph.map(|raw| serde_json::from_str(raw.get())) {
            Some(Ok(graph)) => graph,
            Some(Err(error)) if version.is_some() => {
                return Err(Fault::new(format!("its graph object is damaged: {error}")));
            }
            _ => GraphRecord::default(),
        };
        let set = Set::Json { labels: texts(file.vertices)?, size: file.size };
        Ok(Self {
            graph,
            is_optimal: file.optimal == true,
            lower_bound: file.lower_bound.as_u64(),
            set,
        })
    }

    /// The bound that it states, or 0 if it does not say for which graph.
    pub fn own_bound(&self) -> usize {
        self.lower_bound.filter(|_| self.graph.has_fingerprint()).unwrap_or(0) as usize
    }

    /// The labels, and the size if one is stated. Refuses a graph with another fingerprint.
    pub fn set(
        &self,
        graph: &Graph,
        format: Option<PlainFormat>,
    ) -> Result<(Vec<String>, Option<u64>), Fault> {
        self.graph.check_is_of(graph)?;
        match &self.set {
            Set::Json { labels, size } => Ok((labels.clone(), *size)),
            Set::Plain(text) => plain::read(text, graph, format),
        }
    }
}

/// A number keeps its digits, however many. `3.0`, as numeric libraries write it, is `3`.
pub(super) fn label_text(value: &RawValue) -> Result<String, Fault> {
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
