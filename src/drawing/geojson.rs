//! GeoJSON, to lay a plan over a map. It has the user's own coordinates.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::Marked;
use crate::graph::Graph;
use crate::support::error::Error;

pub(crate) fn check_fits_geojson(graph: &Graph) -> Result<(), Error> {
    let cause = "GeoJSON needs a position for each vertex, and this graph has none; write a .svg or a .graphml file";
    graph.positions.as_ref().map(drop).ok_or_else(|| Error::Invalid(cause.into()))
}

/// A point for each vertex, and a line for each edge.
pub(crate) fn write_geojson(out: &mut dyn Write, marked: &Marked) -> io::Result<()> {
    let graph = marked.graph;
    let positions = graph.positions.as_deref().map_or(&[][..], Vec::as_slice);
    let heads = graph.cluster_heads(&Vec::from_iter(
        graph.vertices().filter(|&vertex| marked.chosen[vertex as usize]),
    ));
    let feature = |kind: &str, coordinates: Value, properties: Value| json!({"type": "Feature", "geometry": {"type": kind, "coordinates": coordinates}, "properties": properties});
    let points = graph.vertices().zip(positions).map(|(vertex, position)| {
        let head = graph.labels.get(heads[vertex as usize]);
        let mut properties = json!({"id": graph.labels.get(vertex), "chosen": marked.chosen[vertex as usize], "cluster_head": head});
        for (key, value) in marked.attributes(vertex) {
            properties[key] = value.parse::<f64>().map_or(json!(value), |cost| json!(cost));
        }
        feature("Point", json!(position), properties)
    });
    let lines = graph.edges().map(|(a, b)| {
        let properties = json!({"source": graph.labels.get(a), "target": graph.labels.get(b), "kept": marked.keeps((a, b))});
        feature("LineString", json!([positions[a as usize], positions[b as usize]]), properties)
    });
    write!(out, r#"{{"type": "FeatureCollection", "features": ["#)?;
    for (at, feature) in points.chain(lines).enumerate() {
        write!(out, "{}\n{feature}", if at == 0 { "" } else { "," })?;
    }
    writeln!(out, "\n]}}")
}
