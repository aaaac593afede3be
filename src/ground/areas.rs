//! Polygons: where each stands, and which points lie inside it.

use geo_types::MultiPolygon;

use crate::graph::unit_disk::Tree;
use crate::support::error::Fault;

#[cfg(feature = "gis")]
pub(crate) fn centroid(area: &MultiPolygon) -> Result<[f64; 2], Fault> {
    let centroid = geo::Centroid::centroid(area).map(Into::into);
    centroid.ok_or_else(|| Fault::new("its polygon has no corner"))
}

/// The points of the tree that lie within any part of the area, or on its outline. Parts may overlap, and
/// a point is then given twice.
#[cfg(feature = "gis")]
pub(crate) fn inside(area: &MultiPolygon, tree: &Tree<2>, points: &[[f64; 2]]) -> Vec<u32> {
    use geo::indexed::IntervalTreeMultiPolygon;
    use geo::orient::Direction;
    use geo::{BoundingRect, Coord, Intersects, Orient};

    let mut found = Vec::new();
    for (part, bounds) in area.iter().filter_map(|part| Some((part, part.bounding_rect()?))) {
        // The index counts windings, so a hole must run against its outline.
        let index = IntervalTreeMultiPolygon::new(&part.orient(Direction::Default).into());
        let near = tree.between(bounds.min().into(), bounds.max().into());
        found.extend(near.filter(|&at| index.intersects(&Coord::from(points[at as usize]))));
    }
    found
}

#[cfg(not(feature = "gis"))]
pub(crate) fn centroid(_: &MultiPolygon) -> Result<[f64; 2], Fault> {
    Err(super::shape::lacking("polygons"))
}

/// No polygon gets this far, as none has a centroid.
#[cfg(not(feature = "gis"))]
pub(crate) fn inside(_: &MultiPolygon, _: &Tree<2>, _: &[[f64; 2]]) -> Vec<u32> {
    unreachable!("this build reads no polygons")
}
