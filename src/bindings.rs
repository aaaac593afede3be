//! What the Python package needs beyond the API. It may change in any release.

use std::path::{Path, PathBuf};

pub use crate::api::certificate::verify_certificate_until;
pub use crate::api::cluster::{Caller, Cube, Ending, Report, Spread};
use crate::api::options::SolveOptions;
pub use crate::api::verify::prove_under;
pub use crate::formats::frames::{
    Listing, PointColumns, Points, ends, graph_of_links, graph_of_points, margins, names_ends,
    place, points,
};
pub use crate::formats::read_positions;
use crate::formats::{self, Components, ReadOptions, SitesTable};
use crate::graph::Graph;
use crate::graph::crs::Crs;
use crate::solution::Solution;
use crate::solution::file::Claim;
pub use crate::solution::table::Columns;
use crate::support::error::{Error, Fault};
pub use crate::support::options::with_keywords;
use crate::support::output::Taken;
pub use crate::support::time::duration;

/// The coordinates of a point in WKT, and the number of its system if it has one.
pub fn wkt_point(text: &str) -> Option<([f64; 3], Option<u32>)> {
    formats::wkt_point(text)
}

/// Whether points in this coordinate system can be converted.
pub fn converts(crs: &str) -> bool {
    Crs::trusted(crs).is_ok()
}

/// Says that `cost`, `id`, `sheet` and `candidates_in` may be meant for a table of sites.
pub fn expect_sites(options: &mut ReadOptions) {
    options.has_sites = true;
}

/// Reads tables of sites. `options` are those that the graph was read with.
pub fn read_sites(
    graph: &mut Graph,
    paths: &[PathBuf],
    options: &ReadOptions,
    is_repair: bool,
) -> Result<(), Error> {
    let mut tables = SitesTable::all(paths, &options.for_sites(graph));
    graph.read_sites_with(&mut tables, is_repair)
}

/// The graph as 0.1.0 read it, if that linked more candidates to each other.
pub fn with_all_links(graph: &Graph) -> Option<Graph> {
    graph.with_all_links()
}

/// As `ReadOptions::components` does for a file.
pub fn kept_components(graph: Graph, components: Components) -> Result<Graph, Error> {
    formats::kept_components(graph, components).map_err(Fault::invalid)
}

/// Each edge once, as places in [`Graph::labels`].
pub fn edges(graph: &Graph) -> Vec<(u32, u32)> {
    graph.edges().collect()
}

/// Whether a proof is about the cost, and not the size.
pub fn has_costs_or_roles(graph: &Graph) -> bool {
    graph.costs_and_roles.is_some()
}

/// Its flags for backup or a limit, as a JSON object.
pub fn aim(graph: &Graph) -> String {
    serde_json::to_string(&graph.siting.aim).unwrap_or_default()
}

/// As [`crate::verify`], once the question is found to be one that is offered.
pub fn verify(graph: &Graph, labels: &[String]) -> Result<(), Error> {
    graph.check_question()?;
    Ok(crate::api::verify::verify(graph, labels)?)
}

/// As [`SolveOptions::go_on_from`], for the bounds of a solution file alone.
pub fn inherit_from_file(
    options: &mut SolveOptions,
    graph: &Graph,
    path: &Path,
) -> Result<(), Error> {
    options.inherited.extend(Claim::open(path)?.bounds_for(graph));
    Ok(())
}

/// The same for a solution.
pub fn inherit_from(options: &mut SolveOptions, graph: &Graph, solution: &Solution) {
    options.inherited.extend(solution.bounds_for(graph));
}

/// Whether a proof is about the covered demand.
pub fn has_budget(graph: &Graph) -> bool {
    graph.siting.aim.budget.is_some()
}

/// The clients that a solution file says that it skips.
pub fn uncovered_in(path: &Path) -> Result<Vec<String>, Error> {
    Ok(Claim::open(path)?.uncovered)
}

/// After [`Graph::keep`], says which clients the earlier solution skipped.
pub fn note_skipped_before(graph: &mut Graph, labels: Vec<String>) {
    graph.note_skipped_before(labels);
}

/// Refuses an output that would replace an input or another output. Tells whether the solution replaces
/// one of the `starts`, as it alone may.
pub fn check_files(
    inputs: &[PathBuf],
    starts: &[PathBuf],
    solution: Option<&Path>,
    others: &[PathBuf],
) -> Result<bool, Error> {
    let mut taken = Taken::with_starts(inputs, starts);
    let (_, is_start) = taken.solution_output(solution)?;
    others.iter().try_for_each(|path| taken.reserve(path)).map(|()| is_start)
}
