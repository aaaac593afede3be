//! Solution files. `docs/solution-file.md` is their specification.

mod clusters;
mod costs_and_roles;
mod keeper;
mod links;
mod origin;
mod place;
mod plain;
mod read;
mod siting;
mod stored;
pub(crate) mod versions;
mod write;

pub(crate) use clusters::{measure_column, write_clusters};
pub(crate) use costs_and_roles::{CostsRecord, Given};
pub(crate) use keeper::{Keeper, has_content, held};
pub(crate) use links::write_links;
pub(crate) use origin::GraphRecord;
pub(crate) use plain::PlainFormat;
pub(crate) use read::Claim;
pub(crate) use write::{Origin, json_labels, write_json};

/// Reads a solution and its embedded graph, as `verify` does.
#[cfg(fuzzing)]
pub fn read_solution_for_fuzzing(bytes: &[u8]) {
    let Ok(claim) = Claim::read(bytes) else { return };
    let graph = claim
        .graph
        .embedded_graph()
        .unwrap_or_else(|| Ok(crate::question::Graph::from_edges([(1, 2), (2, 3)]).unwrap()));
    if let Ok(mut graph) = graph
        && let Ok((labels, _)) = claim.set(&graph, None)
    {
        if let Some(Ok(given)) =
            claim.terms.as_ref().map(|terms| terms.given("".as_ref(), false, &Default::default()))
        {
            _ = Given { sites: Vec::new(), ..given }.apply(&mut graph);
        }
        _ = graph.cost_of(&labels);
    }
}
