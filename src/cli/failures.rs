//! How `verify --failures` tells a plan's weak points.

use std::fmt::Write;

use fpls_par_verifier::internal::Failure;
use serde_json::value::RawValue;

use crate::question::Graph;
use crate::solution::file::json_labels;
use crate::support::error::{quoted, some_quoted};

/// Lines to follow the verdict. Where JSON has the list, they only count it. No plan could keep the
/// network in one piece without one of the `cuts`.
pub(super) fn summary(graph: &Graph, failures: &[Failure], cuts: &[u32], is_short: bool) -> String {
    let listed = |vertices: &[u32]| some_quoted(&graph.labels_of(vertices));
    let only_backup = failures.iter().filter(|failure| failure.takes_only_backup()).count();
    let mut text = match failures.len() - only_backup {
        0 if only_backup > 0 => "\nno single failure cuts off a client".into(),
        0 if !cuts.is_empty() => {
            "\nafter any single failure, the plan holds in each piece of the network".into()
        }
        0 => "\nno single failure breaks the plan".into(),
        count => format!("\nsingle failures that break the plan: {count}"),
    };
    let list = |text: &mut String, takes_only_backup: bool| {
        let own =
            failures.iter().filter(|it| !is_short && it.takes_only_backup() == takes_only_backup);
        for Failure { vertex, cut_off, lose_backup, is_complete, .. } in own {
            let mut lost = cut_off.clone();
            lost.retain(|client| lose_backup.binary_search(client).is_err());
            let cut = (!takes_only_backup).then(|| match (lost.is_empty(), is_complete) {
                (true, _) => "cuts off chosen vertices".into(),
                (_, true) => format!("cuts off clients: {}", listed(&lost)),
                (_, false) => format!("cuts off clients: at least {}", listed(&lost)),
            });
            let backup = (!lose_backup.is_empty()).then(|| {
                format!(
                    "leaves clients covered, but short of their backup: {}",
                    listed(lose_backup)
                )
            });
            let effects = Vec::from_iter(cut.into_iter().chain(backup)).join("; it also ");
            _ = write!(text, "\n  {} {effects}", quoted(&graph.labels.get(*vertex)));
        }
    };
    list(&mut text, false);
    if only_backup > 0 {
        _ = write!(text, "\nsingle failures that only take away backup: {only_backup}");
        list(&mut text, true);
    }
    if !cuts.is_empty() {
        _ = write!(
            text,
            "\nsingle failures that split the network itself, whatever the plan: {}",
            listed(cuts)
        );
    }
    text
}

/// A line for each. Labels are numbers where the `vertices` of a solution are.
pub(super) fn json(graph: &Graph, failures: &[Failure]) -> serde_json::Result<Box<RawValue>> {
    let (mut text, list) =
        (String::from("["), |vertices: &[u32]| json_labels(graph, vertices.iter().copied()));
    for (at, Failure { vertex, cut_off, lose_backup, is_complete, .. }) in
        failures.iter().enumerate()
    {
        let (separator, own) = (if at == 0 { "" } else { "," }, list(&[*vertex])?);
        let vertex = &own.get()[1..own.get().len() - 1];
        _ = write!(
            text,
            "{separator}\n    {{\"vertex\": {vertex}, \"cut_off\": {}",
            list(cut_off)?
        );
        if !lose_backup.is_empty() {
            _ = write!(text, ", \"lose_backup\": {}", list(lose_backup)?);
        }
        _ = write!(text, ", \"complete\": {is_complete}}}");
    }
    RawValue::from_string(text + if failures.is_empty() { "]" } else { "\n  ]" })
}
