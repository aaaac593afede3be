//! GeoJSON, to lay a plan over a map. It has the user's own coordinates.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::marked::{Edge, Marked};
use crate::graph::crs::Crs;
use crate::question::Graph;
use crate::support::error::Error;

pub(crate) fn check_fits_geojson(graph: &Graph) -> Result<(), Error> {
    let cause = "GeoJSON needs a position for each vertex, and this graph has none; write a .svg or a .graphml file";
    graph.positions.as_ref().map(drop).ok_or_else(|| Error::Invalid(cause.into()))
}

/// A line that would go the long way round the Earth is cut where the longitudes wrap, as RFC 7946 asks.
/// That is at 180, or at 360 if they run so far.
fn short_way([from, to]: [[f64; 2]; 2]) -> Vec<[[f64; 2]; 2]> {
    if (from[0] - to[0]).abs() <= 180.0 {
        return vec![[from, to]];
    }
    if from[0] < to[0] {
        return short_way([to, from]).into_iter().rev().map(|[a, b]| [b, a]).collect();
    }
    let (seam, beyond) = (if from[0] > 180.0 { 360.0 } else { 180.0 }, to[0] + 360.0);
    if beyond <= seam {
        return vec![[from, [beyond, to[1]]]];
    }
    let latitude = from[1] + (to[1] - from[1]) * (seam - from[0]) / (beyond - from[0]);
    let pieces = [[from, [seam, latitude]], [[seam - 360.0, latitude], to]];
    pieces[usize::from(from[0] == seam)..].into()
}

/// A point for each vertex, and a line for each edge.
pub(crate) fn write_geojson(out: &mut dyn Write, marked: &Marked) -> io::Result<()> {
    let graph = marked.graph;
    let positions = graph.points();
    let feature = |kind: &str, coordinates: Value, properties: Value| json!({"type": "Feature", "geometry": {"type": kind, "coordinates": coordinates}, "properties": properties});
    let points = graph.vertices().zip(positions).map(|(vertex, position)| {
        let head = marked.head(vertex).map(|head| graph.labels.get(head));
        let mut properties = json!({"id": graph.labels.get(vertex), "chosen": marked.chosen[vertex as usize], "cluster_head": head});
        for (key, value) in marked.attributes(vertex) {
            properties[key] = match (value.parse::<f64>(), value.parse::<bool>()) { (Ok(cost), _) => json!(cost), (_, Ok(flag)) => json!(flag), _ => json!(value) };
        }
        feature("Point", json!(position), properties)
    });
    let system = graph.system().ok().flatten();
    let is_in_degrees = graph.is_on_earth || system.is_some_and(|system| system.is_in_degrees());
    let lines = marked.lines().map(|Edge { ends: (a, b), is_kept, is_backhaul }| {
        let mut properties =
            json!({"source": graph.labels.get(a), "target": graph.labels.get(b), "kept": is_kept});
        is_backhaul.into_iter().for_each(|is_so| properties["backhaul"] = is_so.into());
        let ends = [a, b].map(|end| positions[end as usize]);
        match &if is_in_degrees { short_way(ends) } else { vec![ends] }[..] {
            [line] => feature("LineString", json!(line), properties),
            pieces => feature("MultiLineString", json!(pieces), properties),
        }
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

#[test]
fn a_line_is_cut_at_the_antimeridian() {
    let [east, west] = [[179.0, 10.0], [-177.0, 14.0]];
    assert_eq!(short_way([east, west]), [[east, [180.0, 11.0]], [[-180.0, 11.0], west]]);
    assert_eq!(short_way([west, east]), [[west, [-180.0, 11.0]], [[180.0, 11.0], east]]);
    assert_eq!(short_way([[359.0, 0.0], [1.0, 2.0]])[1], [[0.0, 1.0], [1.0, 2.0]]);
    assert_eq!(short_way([[180.0, 0.0], west]), [[[-180.0, 0.0], west]]);
    assert_eq!(short_way([east, [181.0, 0.0]]), [[east, [181.0, 0.0]]]);
}
