//! GeoJSON, to lay a plan over a map. It has the user's own coordinates.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::marked::Marked;
use crate::graph::Graph;
use crate::graph::crs::Crs;
use crate::support::error::Error;

pub(crate) fn check_fits_geojson(graph: &Graph) -> Result<(), Error> {
    let cause = "GeoJSON needs a position for each vertex, and this graph has none; write a .svg or a .graphml file";
    graph.positions.as_ref().map(drop).ok_or_else(|| Error::Invalid(cause.into()))
}

/// A point for each vertex, and a line for each edge.
pub(crate) fn write_geojson(out: &mut dyn Write, marked: &Marked) -> io::Result<()> {
    let graph = marked.graph;
    let positions = graph.positions.as_deref().map_or(&[][..], Vec::as_slice);
    let feature = |kind: &str, coordinates: Value, properties: Value| json!({"type": "Feature", "geometry": {"type": kind, "coordinates": coordinates}, "properties": properties});
    let points = graph.vertices().zip(positions).map(|(vertex, position)| {
        let head = marked.head(vertex).map(|head| graph.labels.get(head));
        let mut properties = json!({"id": graph.labels.get(vertex), "chosen": marked.chosen[vertex as usize], "cluster_head": head});
        for (key, value) in marked.attributes(vertex) {
            properties[key] = match (value.parse::<f64>(), value.parse::<bool>()) { (Ok(cost), _) => json!(cost), (_, Ok(flag)) => json!(flag), _ => json!(value) };
        }
        feature("Point", json!(position), properties)
    });
    let lines = graph.edges().map(|(a, b)| {
        let properties = json!({"source": graph.labels.get(a), "target": graph.labels.get(b), "kept": marked.keeps((a, b))});
        feature("LineString", json!([positions[a as usize], positions[b as usize]]), properties)
    });
    // The standard has only degrees, but GIS tools read the member of its first draft.
    let name = graph.crs.as_deref().map(|name| {
        Crs::epsg_number(name)
            .map_or(name.into(), |number| format!("urn:ogc:def:crs:EPSG::{number}"))
    });
    let crs = name.map(|name| {
        format!(r#""crs": {}, "#, json!({"type": "name", "properties": {"name": name}}))
    });
    write!(out, r#"{{"type": "FeatureCollection", {}"features": ["#, crs.unwrap_or_default())?;
    for (at, feature) in points.chain(lines).enumerate() {
        write!(out, "{}\n{feature}", if at == 0 { "" } else { "," })?;
    }
    writeln!(out, "\n]}}")
}
