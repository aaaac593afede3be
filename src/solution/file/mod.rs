//! Solution files. `docs/solution-file.md` is their specification.

mod clusters;
mod costs_and_roles;
mod keeper;
mod origin;
mod place;
mod plain;
mod read;
mod run;
mod siting;
mod stored;
mod write;

pub(crate) use crate::graph::amount::Number;
pub(crate) use clusters::{measure_column, write_clusters};
pub(crate) use costs_and_roles::{CostsRecord, Given};
pub(crate) use keeper::{Keeper, follow_labels, has_content, stored_question};
pub(crate) use origin::{GraphRecord, Source};
pub(crate) use plain::PlainFormat;
pub(crate) use read::Claim;
pub(crate) use run::{run_as_json, run_of_json};
pub(crate) use write::{Coverage, Origin, json_labels};

/// A run with no costs, roles or repair writes the first, so that every release can read it.
const PLAIN_VERSION: u64 = 1;
const COSTS_VERSION: u64 = 2;
/// Only for another problem or more hops, so that an older release refuses the file.
const PROBLEM_VERSION: u64 = 3;
/// Only for clients and candidates, measured links, a coordinate system, backup, a limit,
/// independence, a target to decide or all optima.
const SITING_VERSION: u64 = 4;

/// Reads a solution and its embedded graph, as `verify` does.
#[cfg(fuzzing)]
pub fn read_solution_for_fuzzing(bytes: &[u8]) {
    let Ok(claim) = Claim::read(bytes) else { return };
    let graph = claim
        .graph
        .embedded_graph()
        .unwrap_or_else(|| Ok(crate::graph::Graph::from_edges([(1, 2), (2, 3)]).unwrap()));
    if let Ok(mut graph) = graph
        && let Ok((labels, _)) = claim.set(&graph, None)
    {
        if let Some(Ok(given)) = claim.terms.as_ref().map(|terms| terms.given("".as_ref(), false)) {
            _ = Given { sites: Vec::new(), ..given }.apply(&mut graph);
        }
        _ = graph.cost_of(&labels);
    }
}
