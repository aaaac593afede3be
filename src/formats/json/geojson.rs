//! GeoJSON points. The features become the rows of a table, so that their properties get their jobs
//! as any columns do.

use indexmap::IndexSet;

use super::value::{self, Value};
use crate::formats::options::{Purpose, ReadOptions};
use crate::formats::reading::Reading;
use crate::formats::table::points;
use crate::graph::{Choices, Graph};
use crate::support::error::Fault;

const GEOMETRY: &str = "(geometry)";
/// Features that each have keys of their own would make a table of quadratic size.
const MOST_PROPERTIES: usize = 1000;

pub(in crate::formats) fn recognise(text: &str) -> bool {
    text.contains("\"FeatureCollection\"")
        && text.trim_start().starts_with('{')
        && text.contains("\"features\"")
}

pub(in crate::formats) fn read(reading: &mut Reading) -> Result<Graph, Fault> {
    if !reading.options.are_points() {
        return Err(Fault::new(
            "this is GeoJSON, which holds points; give --radius R to connect those within R metres",
        ));
    }
    let text = value::standard(reading.text)?;
    let root = Value::parse(&text)?.members().filter(|root| root.get(&["features"]).is_some());
    let features =
        root.as_ref().and_then(|root| root.get(&["features"])?.items()).unwrap_or_default();
    let (mut keys, mut rows) = (IndexSet::<_>::from_iter([GEOMETRY.to_string()]), Vec::new());
    for (feature, number) in features.into_iter().zip(1..) {
        let feature = feature
            .members()
            .ok_or_else(|| Fault::new(format!("feature {number} is no object")))?;
        let mut row = vec![(
            0,
            wkt(feature.get(&["geometry"])).map_err(|kind| {
                Fault::new(format!("feature {number} is a {kind}, and only points are read"))
            })?,
        )];
        let properties =
            feature.get(&["properties"]).and_then(Value::members).map(|members| members.0);
        let id = feature.get(&["id"]).map(|id| ("id".to_string(), id));
        for (key, value) in id.into_iter().chain(properties.into_iter().flatten()) {
            row.push((keys.insert_full(key).0, value.scalar().unwrap_or_default()));
        }
        if keys.len() > MOST_PROPERTIES {
            return Err(Fault::new(format!(
                "the features have more than the limit of {MOST_PROPERTIES} properties"
            )));
        }
        rows.push(row);
    }
    // The geometry goes last, so that a first property counts as a first column. The comma after it
    // shows the delimiter even where it is the only column.
    let line = |cells: &mut dyn Iterator<Item = (usize, &String)>| {
        let mut fields = vec![String::new(); keys.len()];
        cells.for_each(|(at, text)| {
            fields[at] =
                format!("\"{}\"", text.replace('"', "\"\"").replace(['\r', '\n', '\0'], " "))
        });
        fields.rotate_left(1);
        fields.join(",") + ",\n"
    };
    let mut table = line(&mut keys.iter().enumerate());
    table.extend(rows.iter().map(|row| line(&mut row.iter().map(|(at, text)| (*at, text)))));

    // The standard has only degrees, but GIS tools still name other systems as its first draft did.
    let (given, stated) = (
        reading.options,
        root.and_then(|root| root.get(&["crs"])).filter(|crs| crs.scalar().is_some()),
    );
    let (degrees, crs) = match stated {
        _ if given.is_before_siting => {
            let system = stated.and_then(Value::scalar);
            (system.is_none_or(|system| system.contains("CRS84") || system.contains("4326")), None)
        }
        Some(stated) if given.crs.is_none() || given.purpose != Purpose::Graph => {
            (false, Some(system_name(stated)))
        }
        _ => (given.crs.is_none(), given.crs.clone()),
    };
    let options = ReadOptions {
        columns: vec![GEOMETRY.into()],
        degrees: degrees || given.degrees,
        crs,
        header: None,
        format: Some(crate::formats::options::Format::Csv),
        ..reading.options.clone()
    };
    let graph = Reading::new(&table, &options).attempt(points::read).map_err(Fault::anywhere)?;
    reading.choices = Choices { columns: Vec::new(), header: None, ..graph.choices.clone() };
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

/// The text is empty if there is no position. The error is the kind of a geometry that is no point.
fn wkt(geometry: Option<Value>) -> Result<String, String> {
    let Some(geometry) = geometry.and_then(Value::members) else { return Ok(String::new()) };
    let kind = geometry.get(&["type"]).and_then(Value::scalar).unwrap_or_default();
    let mut numbers = geometry.get(&["coordinates"]).and_then(Value::items).unwrap_or_default();
    match (kind.as_str(), &numbers[..]) {
        ("Point", _) => {}
        ("MultiPoint", &[only]) => numbers = only.items().unwrap_or_default(),
        _ => return Err(crate::support::error::quoted(&kind)),
    }
    Ok(format!(
        "POINT ({})",
        Vec::from_iter(numbers.into_iter().filter_map(Value::scalar)).join(" ")
    ))
}
