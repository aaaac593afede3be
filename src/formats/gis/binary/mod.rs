//! The readers that rest on the crates of the feature `gis`.

mod dbase;
mod geopackage;
mod geotiff;
mod osm;
mod prj;
mod shapefile;
mod wkb;

pub(super) use self::geopackage::{layers as geopackage_layers, read as geopackage};
pub(super) use self::geotiff::read as geotiff;
pub(super) use self::osm::read as osm;
pub(super) use self::shapefile::{read as shapefile, read_zipped as zipped_shapefile};
pub(in crate::formats) use self::wkb::shape as shape_of_wkb;
