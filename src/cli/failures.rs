//! How `verify --failures` tells a plan's weak points.

use std::fmt::Write;

use fpls_par_verifier::internal::Failure;
use serde_json::value::RawValue;

use crate::graph::Graph;
use crate::support::error::{quoted, some_quoted};

/// Lines to follow the verdict. Where JSON has the list, they only count it.
pub(super) fn summary(graph: &Graph, failures: &[Failure], is_short: bool) -> String {
    let mut text = match failures.len() {
        0 => "\nno single failure breaks the plan".into(),
        count => format!("\nsingle failures that break the plan: {count}"),
    };
    for Failure { vertex, cut_off, is_complete, .. } in failures.iter().filter(|_| !is_short) {
        let clients = match cut_off.is_empty() {
            true => "chosen vertices".into(),
            false => format!(
                "clients: {}{}",
                if *is_complete { "" } else { "at least " },
                some_quoted(&graph.labels_of(cut_off))
            ),
        };
        _ = write!(text, "\n  {} cuts off {clients}", quoted(&graph.labels.get(*vertex)));
    }
    text
}

/// A line for each. Labels are numbers where the `vertices` of a solution are.
pub(super) fn json(graph: &Graph, failures: &[Failure]) -> serde_json::Result<Box<RawValue>> {
    let (mut text, are_numbers) = (String::from("["), graph.labels.fit_json_numbers());
    let push = |text: &mut String, vertex: u32| match graph.labels.get(vertex) {
        label if are_numbers => {
            text.push_str(&label);
            Ok(())
        }
        label => serde_json::to_string(&label).map(|label| text.push_str(&label)),
    };
    for (at, Failure { vertex, cut_off, is_complete, .. }) in failures.iter().enumerate() {
        text += if at == 0 { "\n    {\"vertex\": " } else { ",\n    {\"vertex\": " };
        push(&mut text, *vertex)?;
        text += ", \"cut_off\": [";
        for (at, &client) in cut_off.iter().enumerate() {
            text += if at == 0 { "" } else { "," };
            push(&mut text, client)?;
        }
        _ = write!(text, "], \"complete\": {is_complete}}}");
    }
    RawValue::from_string(text + if failures.is_empty() { "]" } else { "\n  ]" })
}
