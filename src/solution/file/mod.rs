//! Solution files. `docs/solution-file.md` is their specification.

mod origin;
mod plain;
mod read;
mod write;

pub(crate) use origin::{GraphRecord, Source};
pub(crate) use plain::PlainFormat;
pub(crate) use read::Claim;
pub(crate) use write::{RunRecord, json_labels, write_clusters, write_json, write_pace};

const FORMAT_VERSION: u64 = 1;

/// Reads a solution and its embedded graph, as `verify` does.
#[cfg(fuzzing)]
pub fn read_solution_for_fuzzing(bytes: &[u8]) {
    let Ok(claim) = Claim::read(bytes) else { return };
    let graph = claim
        .graph
        .embedded_graph()
        .unwrap_or_else(|| Ok(crate::Graph::from_edges([(1, 2), (2, 3)]).unwrap()));
    if let Ok(graph) = graph
        && let Ok((labels, _)) = claim.set(&graph, None)
    {
        _ = crate::verify(&graph, &labels);
    }
}
