//! Stands in for the readers that a build without the feature `gis` lacks.

use crate::formats::layer::{Layer, Listed, Wanted};
use crate::formats::named::Named;
use crate::ground::raster::Raster;
use crate::ground::shape::{Shape, lacking};
use crate::support::error::Fault;

pub(super) fn geopackage(_: Vec<u8>, _: &Named, _: Wanted) -> Result<Layer, Fault> {
    Err(lacking("GeoPackages"))
}

pub(super) fn geopackage_layers(_: Vec<u8>, _: &Named) -> Result<Vec<Listed>, Fault> {
    Err(lacking("GeoPackages"))
}

pub(super) fn shapefile(_: Vec<u8>, _: &Named, _: Wanted, _: Option<&str>) -> Result<Layer, Fault> {
    Err(lacking("shapefiles"))
}

pub(super) fn zipped_shapefile(
    _: &[u8],
    _: &Named,
    _: Wanted,
    _: Option<&str>,
) -> Result<Layer, Fault> {
    Err(lacking("shapefiles"))
}

pub(super) fn osm(_: &[u8]) -> Result<Layer, Fault> {
    Err(lacking("OpenStreetMap"))
}

pub(super) fn geotiff(_: &[u8], _: usize) -> Result<(Raster, Option<String>), Fault> {
    Err(lacking("GeoTIFFs"))
}

pub(in crate::formats) fn shape_of_wkb(_: &[u8]) -> Result<Shape, Fault> {
    Err(lacking("WKB"))
}
