//! GeoJSON: points, or lines whose properties name their ends.

use super::value::{self, Members, Value};
use crate::formats::options::{Format, Purpose, ReadOptions};
use crate::formats::reading::Reading;
use crate::formats::table::Records;
use crate::question::Graph;
use crate::support::error::{Fault, quoted};

const GEOMETRY: &str = "(geometry)";

pub(in crate::formats) fn recognise(text: &str) -> bool {
    text.contains("\"FeatureCollection\"")
        && text.trim_start().starts_with('{')
        && text.contains("\"features\"")
}

pub(in crate::formats) fn read(reading: &Reading) -> Result<(Graph, Format), Fault> {
    let text = value::standard(reading.text)?;
    let root = Value::parse(&text)?.members().filter(|root| root.get(&["features"]).is_some());
    let features =
        root.as_ref().and_then(|root| root.get(&["features"])?.items()).unwrap_or_default();
    let features = features.into_iter().zip(1..).map(|(feature, number)| {
        feature.members().ok_or_else(|| Fault::new(format!("feature {number} is no object")))
    });
    let features: Vec<_> = features.collect::<Result<_, _>>()?;
    let crs = root.and_then(|root| root.get(&["crs"])).filter(|crs| crs.scalar().is_some());
    Ok(match reading.options.are_points() {
        true => (reading.attempt(|reading| points(&features, crs, reading))?, Format::Points),
        false => (reading.attempt(|reading| lines(&features, reading))?, Format::Json),
    })
}

fn properties<'a>(feature: &Members<'a>) -> Members<'a> {
    feature.get(&["properties"]).and_then(Value::members).unwrap_or(Members(Vec::new()))
}

fn texts(members: Members) -> impl Iterator<Item = (String, String)> {
    members.0.into_iter().map(|(key, value)| (key, value.scalar().unwrap_or_default()))
}

fn lines(features: &[Members], reading: &mut Reading) -> Result<Graph, Fault> {
    let is_line = |feature: &&Members| {
        wkt(feature.get(&["geometry"])).is_err_and(|kind| kind.contains("LineString"))
    };
    let mut records = Records::default();
    features.iter().filter(is_line).try_for_each(|line| records.push(texts(properties(line))))?;
    match (records.len(), features.len() - records.len()) {
        (0, _) => {
            return Err(Fault::new("this is GeoJSON with no lines").offering(
                "to connect its points within R metres, give",
                vec!["--radius R".into()],
            ));
        }
        (_, 0) => {}
        (_, others) => {
            reading.warnings.push(format!("features that are no lines, and are ignored: {others}"))
        }
    }
    records.links(reading)
}

fn points(
    features: &[Members],
    stated: Option<Value>,
    reading: &mut Reading,
) -> Result<Graph, Fault> {
    let has_id_property =
        features.iter().any(|feature| properties(feature).0.iter().any(|(key, _)| key == "id"));
    let (id_key, mut records) =
        (if has_id_property { "feature_id" } else { "id" }, Records::default());
    for (feature, number) in features.iter().zip(1..) {
        let position = wkt(feature.get(&["geometry"])).map_err(|kind| {
            Fault::new(format!("feature {number} is a {kind}, and no point")).unless_links()
        })?;
        let id =
            feature.get(&["id"]).map(|id| (id_key.to_string(), id.scalar().unwrap_or_default()));
        records.push(
            id.into_iter().chain(texts(properties(feature))).chain([(GEOMETRY.into(), position)]),
        )?;
    }
    records.put_last(GEOMETRY);

    // The standard has only degrees, but GIS tools still name other systems as its first draft did.
    let given = reading.options;
    let (degrees, crs) = match stated {
        _ if given.context.ignores_siting => {
            let system = stated.and_then(Value::scalar);
            (system.is_none_or(|system| system.contains("CRS84") || system.contains("4326")), None)
        }
        Some(stated) if given.crs.is_none() || given.context.purpose != Purpose::Graph => {
            (false, Some(system_name(stated)))
        }
        _ => (given.crs.is_none(), given.crs.clone()),
    };
    let options = ReadOptions {
        columns: vec![GEOMETRY.into()],
        degrees: degrees || given.degrees,
        crs,
        ..given.clone()
    };
    let mut graph = records.points(reading, options)?;
    graph.siting_mut().is_partly_ignored |= given.context.ignores_siting && !degrees;
    reading.choices.columns.clear();
    Ok(graph)
}

/// The name in a `crs` member, or all of it if it has none.
fn system_name(crs: Value) -> String {
    let properties = crs.members().and_then(|crs| crs.get(&["properties"])?.members());
    properties
        .and_then(|properties| properties.get(&["name", "code"]))
        .unwrap_or(crs)
        .scalar()
        .unwrap_or_default()
}

/// It has no numbers if there is no position. The error is the kind of a geometry that is no point.
fn wkt(geometry: Option<Value>) -> Result<String, String> {
    let Some(geometry) = geometry.and_then(Value::members) else { return Ok("POINT ()".into()) };
    let kind = geometry.get(&["type"]).and_then(Value::scalar).unwrap_or_default();
    let mut numbers = geometry.get(&["coordinates"]).and_then(Value::items).unwrap_or_default();
    match (kind.as_str(), &numbers[..]) {
        ("Point", _) => {}
        ("MultiPoint", &[only]) => numbers = only.items().unwrap_or_default(),
        _ => return Err(quoted(&kind)),
    }
    Ok(format!(
        "POINT ({})",
        Vec::from_iter(numbers.into_iter().filter_map(Value::scalar)).join(" ")
    ))
}
