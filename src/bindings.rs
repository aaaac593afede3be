//! What the Python package needs beyond the API. It may change in any release.

use std::path::Path;

pub use crate::api::certificate::verify_certificate_until;
pub use crate::api::verify::prove_under;
use crate::formats;
pub use crate::formats::frames::PointColumns;
use crate::formats::{Components, ReadOptions};
use crate::graph::{Graph, Numbering};
use crate::support::error::{Error, Fault};
pub use crate::support::options::with_keywords;
pub use crate::support::time::duration;

/// A graph from distinct labels, and edges between places in that list.
pub fn graph(labels: &[String], edges: Vec<[u32; 2]>) -> Result<Graph, Error> {
    Numbering::of(labels).and_then(|numbering| numbering.graph(edges)).map_err(Fault::invalid)
}

/// Connects the points that are at most `radius` apart. With `degrees` that is in metres.
pub fn unit_disk(
    labels: &[String],
    points: &[[f64; 3]],
    radius: f64,
    degrees: bool,
) -> Result<Graph, Error> {
    formats::frames::unit_disk(labels, points, radius, degrees).map_err(Fault::invalid)
}

/// The columns of a table's ends, and a note on them.
pub fn frame_ends(
    header: &[String],
    rows: &[Vec<String>],
    wanted: &[String],
) -> Result<(Vec<usize>, String), Error> {
    formats::frames::ends(header, rows, wanted).map_err(Fault::invalid)
}

/// The columns of a table of points.
pub fn frame_points(
    header: &[String],
    rows: &[Vec<String>],
    wanted: &[String],
    id: Option<Option<usize>>,
) -> Result<PointColumns, Error> {
    formats::frames::points(header, rows, wanted, id).map_err(Fault::invalid)
}

/// The name of the role that each row gives, or an empty one.
pub fn frame_roles(header: &[String], rows: &[Vec<String>]) -> Result<Vec<&'static str>, Error> {
    let roles = formats::frames::roles(header, rows).map_err(Fault::invalid)?;
    Ok(roles.into_iter().map(|role| role.map_or("", |role| role.name())).collect())
}

/// The coordinates of a point in WKT.
pub fn wkt_point(text: &str) -> Option<[f64; 3]> {
    formats::wkt_point(text).map(|(point, _)| point)
}

/// Reads a table of sites. `options` are those that the graph was read with.
pub fn read_sites(
    graph: &mut Graph,
    path: &Path,
    options: &ReadOptions,
    is_repair: bool,
) -> Result<(), Error> {
    graph.read_sites_with(path, &options.for_sites(graph), is_repair).map(drop)
}

/// Says that `cost`, `id` and `sheet` may be meant for a table of sites.
pub fn expect_sites(options: &mut ReadOptions) {
    options.has_sites = true;
}

/// Says where to draw each vertex.
pub fn place(graph: &mut Graph, labels: &[String], positions: Vec<[f64; 2]>) {
    graph.place(labels.iter().map(String::as_str).zip(positions));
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
