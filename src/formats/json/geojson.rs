//! GeoJSON, which has one layer.

use rayon::prelude::*;
use serde::de::{self, Deserialize, Deserializer, IgnoredAny, SeqAccess, Visitor};
use serde_json::value::RawValue;

use super::value::{self, Members, Value};
use crate::formats::layer::{Layer, Stated, Wanted};
use crate::formats::text::decimal;
use crate::ground::shape::Shape;
use crate::support::error::{Fault, quoted, refuse};
use crate::support::limits;

pub(in crate::formats) fn recognise(text: &str) -> bool {
    text.contains("\"FeatureCollection\"")
        && text.trim_start().starts_with('{')
        && text.contains("\"features\"")
}

/// All that streets need of a file.
#[derive(serde::Deserialize)]
struct Geometries<'a> {
    #[serde(borrow)]
    crs: Option<&'a RawValue>,
    features: Vec<Geometry<'a>>,
}

#[derive(serde::Deserialize)]
struct Geometry<'a> {
    #[serde(borrow)]
    geometry: Option<&'a RawValue>,
}

/// The standard has only degrees, but GIS tools still name other systems as its first draft did.
fn new_layer(wanted: Wanted, crs: Option<Value>) -> Layer {
    let name = crs.filter(|crs| crs.scalar().is_some()).map(system_name);
    let mut layer = Layer::new(wanted, name.map_or(Stated::Standard, Stated::Named));
    layer.is_of_gis = false;
    layer
}

/// Streets are many, so they take one pass over the text, and then all threads.
fn streets(Geometries { crs, features }: Geometries) -> Result<Layer, Fault> {
    const AT_ONCE: usize = 1 << 14;
    let mut layer = new_layer(Wanted::Streets, crs.map(Value::from));
    for some in features.chunks(AT_ONCE) {
        let shapes =
            some.par_iter().map(|own| shape(own.geometry.map(Value::from), Wanted::Streets));
        Vec::from_par_iter(shapes)
            .into_iter()
            .try_for_each(|shape| layer.add(shape, || Ok(Vec::new())))?;
    }
    Ok(layer)
}

pub(in crate::formats) fn read(text: &str, wanted: Wanted) -> Result<Layer, Fault> {
    if wanted == Wanted::Streets
        && let Ok(geometries) = serde_json::from_str(text)
    {
        return streets(geometries);
    }
    let text = value::standard(text)?;
    let root = Value::parse(&text)?.members().filter(|root| root.get(&["features"]).is_some());
    let features =
        root.as_ref().and_then(|root| root.get(&["features"])?.items()).unwrap_or_default();
    let mut layer = new_layer(wanted, root.and_then(|root| root.get(&["crs"])));
    let has_id = |feature: &Value| {
        feature.members().is_some_and(|own| properties(&own).0.iter().any(|(key, _)| key == "id"))
    };
    let id_key = match wanted {
        Wanted::Links | Wanted::Streets => None,
        _ => Some(if features.iter().any(has_id) { "feature_id" } else { "id" }),
    };
    for (feature, number) in features.into_iter().zip(1..) {
        let feature = feature
            .members()
            .ok_or_else(|| Fault::new(format!("feature {number} is no object")))?;
        layer.add(shape(feature.get(&["geometry"]), wanted), || {
            let id = id_key.map(String::from).zip(feature.get(&["id"]));
            let fields = id.into_iter().chain(properties(&feature).0);
            Ok(fields.map(|(key, value)| (key, value.scalar().unwrap_or_default())).collect())
        })?;
    }
    Ok(layer)
}

fn properties<'a>(feature: &Members<'a>) -> Members<'a> {
    feature.get(&["properties"]).and_then(Value::members).unwrap_or(Members(Vec::new()))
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

fn shape(geometry: Option<Value>, wanted: Wanted) -> Result<Shape, Fault> {
    let mut shape = Shape::default();
    geometry.map_or(Ok(()), |geometry| add(geometry, &mut shape, wanted, 0)).map(|()| shape)
}

/// It lies within `depth` collections.
fn add(geometry: Value, shape: &mut Shape, wanted: Wanted, depth: usize) -> Result<(), Fault> {
    let Some(geometry) = geometry.members() else { return Ok(()) };
    let kind = geometry.get(&["type"]).and_then(Value::scalar).unwrap_or_default();
    if wanted == Wanted::Links {
        // A link goes by the names of its ends, so its coordinates need not make sense.
        shape.lines.extend(kind.contains("LineString").then(|| vec![[0.0; 2]]));
        return Ok(());
    }
    let Some(content) = geometry.get(&["coordinates", "geometries"]) else { return Ok(()) };
    let (parts, plain) = (
        || content.items().unwrap_or_default().into_iter(),
        |line: Vec<Position>| Vec::from_iter(line.into_iter().map(|own| own.0)),
    );
    let lines = |value: Value| {
        value.parsed::<Vec<Vec<Position>>>().map(|lines| lines.into_iter().map(plain))
    };
    match kind.as_str() {
        "Point" => add_point(content, shape),
        "MultiPoint" => parts().try_for_each(|point| add_point(point, shape)),
        "LineString" => content.parsed().map(|line| shape.lines.push(plain(line))),
        "MultiLineString" => lines(content).map(|lines| shape.lines.extend(lines)),
        "Polygon" => lines(content).map(|rings| shape.add_polygon(rings)),
        "MultiPolygon" => {
            parts().try_for_each(|part| lines(part).map(|rings| shape.add_polygon(rings)))
        }
        "GeometryCollection" if depth == limits::NESTING => {
            refuse!("its collections nest past the limit of {depth}")
        }
        "GeometryCollection" => parts().try_for_each(|part| add(part, shape, wanted, depth + 1)),
        _ => refuse!("it is a {}, which is no geometry", quoted(&kind)),
    }
}

/// Its numbers may be in quotes. With none it has no position.
fn add_point(position: Value, shape: &mut Shape) -> Result<(), Fault> {
    let numbers = position.items().unwrap_or_default().into_iter().filter_map(Value::scalar);
    match numbers.map(|number| decimal(number.trim())).collect::<Option<Vec<_>>>().as_deref() {
        Some([]) => {}
        Some(&[x, y]) => shape.points.push([x, y, 0.0]),
        Some(&([x, y, z] | [x, y, z, _])) => shape.points.push([x, y, z]),
        _ => {
            return refuse!(
                "it has no position: expected two coordinates, found {}",
                position.shown()
            );
        }
    }
    Ok(())
}

/// The first two numbers of a list.
struct Position([f64; 2]);

impl<'de> Deserialize<'de> for Position {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_seq(Self([0.0; 2]))
    }
}

impl<'de> Visitor<'de> for Position {
    type Value = Self;

    fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("a position")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut numbers: A) -> Result<Self, A::Error> {
        for at in 0..2 {
            self.0[at] =
                numbers.next_element()?.ok_or_else(|| de::Error::invalid_length(at, &self))?;
        }
        while numbers.next_element::<IgnoredAny>()?.is_some() {}
        Ok(self)
    }
}
