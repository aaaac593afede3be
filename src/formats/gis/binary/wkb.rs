//! A geometry in well-known binary, as a GeoPackage and Shapely have it.

use geo_traits::{
    CoordTrait, Dimensions, GeometryCollectionTrait, GeometryTrait, GeometryType, LineStringTrait,
    MultiLineStringTrait, MultiPointTrait, MultiPolygonTrait, PointTrait, PolygonTrait,
};

use crate::ground::shape::Shape;
use crate::support::error::{Fault, refuse};

/// No bytes are a feature with no geometry.
pub(in crate::formats) fn shape(bytes: &[u8]) -> Result<Shape, Fault> {
    let (mut shape, code) = (
        Shape::default(),
        match *bytes {
            [] => return Ok(Shape::default()),
            [0, a, b, c, d, ..] | [_, d, c, b, a, ..] => u32::from_be_bytes([a, b, c, d]),
            _ => 0,
        },
    );
    // The thousands and the highest bits say which dimensions it has.
    if (code & 0xffff) % 1000 > 7 {
        return refuse!(
            "it is a curve or a surface; make it straight first, as `ogr2ogr -nlt CONVERT_TO_LINEAR` does"
        );
    }
    let geometry = ::wkb::reader::read_wkb(bytes)
        .map_err(|error| Fault::new(format!("its geometry is damaged ({error})")))?;
    add(&geometry, &mut shape);
    Ok(shape)
}

fn add(geometry: &impl GeometryTrait<T = f64>, shape: &mut Shape) {
    match geometry.as_type() {
        GeometryType::Point(own) => shape.points.extend(point(own)),
        GeometryType::MultiPoint(all) => {
            shape.points.extend(all.points().filter_map(|own| point(&own)))
        }
        GeometryType::LineString(own) => shape.lines.push(line(own)),
        GeometryType::MultiLineString(all) => {
            shape.lines.extend(all.line_strings().map(|own| line(&own)))
        }
        GeometryType::Polygon(own) => shape.add_polygon(rings(own)),
        GeometryType::MultiPolygon(all) => {
            all.polygons().for_each(|own| shape.add_polygon(rings(&own)))
        }
        GeometryType::GeometryCollection(all) => all.geometries().for_each(|own| add(&own, shape)),
        // WKB has none of these.
        GeometryType::Rect(_) | GeometryType::Triangle(_) | GeometryType::Line(_) => {}
    }
}

fn point(point: &impl PointTrait<T = f64>) -> Option<[f64; 3]> {
    let place = point.coord().filter(|place| !place.x().is_nan())?;
    let has_height = matches!(place.dim(), Dimensions::Xyz | Dimensions::Xyzm);
    Some([place.x(), place.y(), place.nth(2).filter(|z| has_height && !z.is_nan()).unwrap_or(0.0)])
}

fn line(line: &impl LineStringTrait<T = f64>) -> Vec<[f64; 2]> {
    line.coords().map(|place| [place.x(), place.y()]).collect()
}

fn rings(polygon: &impl PolygonTrait<T = f64>) -> impl Iterator<Item = Vec<[f64; 2]>> {
    polygon.exterior().into_iter().chain(polygon.interiors()).map(|ring| line(&ring))
}
