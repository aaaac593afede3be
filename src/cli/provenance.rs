//! Says, as flags, which parts of a question came from the solution file and not from the user.

use serde_json::Value;

use crate::formats::ReadOptions;
use crate::question::capacities::Capacity;
use crate::question::problem::Problem;
use crate::question::{Graph, Spec};
use crate::solution::file::Given;
use crate::support::options::stated;

/// What stands for a graph or for costs that lie within the solution file.
pub(super) const EMBEDDED: &str = "(embedded)";

/// A list names so many labels.
const MOST_LISTED: usize = 20;

fn listed(labels: &[String]) -> String {
    let more =
        labels.len().checked_sub(MOST_LISTED + 1).map(|more| format!(" and {} more", more + 1));
    labels[..labels.len().min(MOST_LISTED)].join(",") + &more.unwrap_or_default()
}

fn word(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Bool(answer) => if *answer { "yes" } else { "no" }.into(),
        Value::Number(number) => number.as_f64().unwrap_or_default().to_string(),
        other => other.to_string(),
    }
}

/// Each option that is not the default.
fn flags(options: &ReadOptions) -> Vec<String> {
    let mut flags = Vec::new();
    for (key, value) in stated(options) {
        let value: Value = serde_json::from_str(&value).unwrap_or_default();
        let flag = format!("--{}", key.replace('_', "-"));
        match (&*key, &value) {
            (_, Value::Object(_)) | ("unlinked_clients" | "shortest_reach", _) => {}
            ("min" | "max", Value::Array(limits)) => flags.extend(limits.iter().map(|limit| {
                format!(
                    "{flag} {}",
                    format!("{}={}", word(&limit[0]), word(&limit[1])).trim_start_matches('=')
                )
            })),
            (_, Value::Array(names)) => {
                let gap = if key == "terrain" { " " } else { "," };
                flags.push(format!("{flag} {}", Vec::from_iter(names.iter().map(word)).join(gap)))
            }
            (_, Value::Bool(true)) if key != "header" => flags.push(flag),
            _ => flags.push(format!("{flag} {}", word(&value))),
        }
    }
    for (table, own) in
        [("candidates", &options.candidates_options), ("positions", &options.positions_options)]
    {
        flags.extend(
            own.iter()
                .flat_map(|own| self::flags(own))
                .map(|flag| format!("{flag} (for the {table})")),
        );
    }
    flags
}

/// The options that were used, but not given.
pub(super) fn of_reading(used: &ReadOptions, given: &ReadOptions) -> Vec<String> {
    let given = flags(given);
    flags(used).into_iter().filter(|flag| !given.contains(flag)).collect()
}

/// The parts of the graph's spec that would be different with only the `given` one, and the `usual` problem.
pub(super) fn of_spec(graph: &Graph, given: Spec, usual: Problem) -> Vec<String> {
    let given = given.of_variant(given.variant(usual)).flags();
    // A column of capacities is among the options for reading.
    let capacity = graph.spec.capacity.filter(|&own| own != Capacity::Own);
    let used = [
        Spec { capacity, ..graph.aim() },
        Spec { problem: Some(graph.variant().problem), ..Spec::default() },
    ];
    let hops = [format!("--hops {}", graph.variant().hops)];
    used.iter().flat_map(Spec::flags).chain(hops).filter(|flag| !given.contains(flag)).collect()
}

/// The stored costs and roles that no flag replaces, with the options for their tables.
pub(super) fn of_terms(terms: &Given, flagged: &Given, given: &ReadOptions) -> Vec<String> {
    let list = |flag: &str, labels: &[String]| {
        (!labels.is_empty()).then(|| format!("{flag} {}", listed(labels)))
    };
    let own = [
        (!terms.costs.is_empty()).then(|| format!("--sites {EMBEDDED}")),
        list("--require", &terms.require).filter(|_| flagged.require.is_empty()),
        list("--forbid", &terms.forbid).filter(|_| flagged.forbid.is_empty()),
        list("--roots", &terms.roots).filter(|_| flagged.roots.is_empty()),
        terms
            .keep
            .as_ref()
            .filter(|_| flagged.keep.is_none())
            .map(|labels| format!("--keep {}", listed(labels))),
        terms.new_cost.filter(|_| flagged.keep.is_none()).map(|cost| format!("--new-cost {cost}")),
    ];
    let paths = terms.sites.iter().map(|table| format!("--sites {}", table.path.display()));
    let readings = terms.sites.iter().flat_map(|table| of_reading(&table.reading, given));
    paths.chain(own.into_iter().flatten()).chain(readings).collect()
}
