//! The files of a GIS: layers of features, and rasters of heights.

#[cfg(feature = "gis")]
mod binary;
#[cfg(not(feature = "gis"))]
#[path = "lacking.rs"]
mod binary;
mod kml;
mod srtm;

use std::io::Read;
use std::path::Path;

pub(super) use binary::shape_of_wkb;

use super::json::geojson;
use super::layer::{Layer, Wanted};
use super::named::Named;
use super::source::{self, Unwrapped, archive};
use super::{text, xml};
use crate::ground::raster::Raster;
use crate::ground::shape::Form;
use crate::support::error::{Fault, refuse};
use crate::support::limits;

pub(super) const OSM_XML: &str = "this is OpenStreetMap's XML, which is not read; convert it with `osmium cat FILE -o streets.osm.pbf`, and give that as --streets";

/// The formats that are no text.
#[derive(Clone, Copy)]
pub(super) enum Binary {
    GeoPackage,
    Shapefile,
    ZippedShapefile,
    Osm,
    Tiff,
}

impl Binary {
    pub fn in_source(source: &Unwrapped) -> Option<Self> {
        Self::of(source.sheets[0].bytes.as_deref().ok()?)
    }

    /// The bytes are unwrapped, so only a shapefile is still in its archive.
    fn of(bytes: &[u8]) -> Option<Self> {
        Some(match bytes {
            [0, 0, 0x27, 0x0a, 0, 0, 0, 0, ..] => Self::Shapefile,
            [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..] => Self::Tiff,
            _ if bytes.get(4..15) == Some(b"\x0a\x09OSMHeader") => Self::Osm,
            _ if source::is_geopackage(bytes) => Self::GeoPackage,
            _ if archive::recognise(bytes) => Self::ZippedShapefile,
            _ => return None,
        })
    }

    pub fn layer(
        self,
        bytes: Vec<u8>,
        named: &Named,
        wanted: Wanted,
        encoding: Option<&str>,
    ) -> Result<Layer, Fault> {
        match self {
            Self::GeoPackage => binary::geopackage(bytes, named, wanted),
            Self::Shapefile => binary::shapefile(bytes, named, wanted, encoding),
            Self::ZippedShapefile => binary::zipped_shapefile(&bytes, named, wanted, encoding),
            Self::Osm if wanted != Wanted::Streets => {
                refuse!(
                    "this is OpenStreetMap data, of which only the streets are read; give it as --streets, for a table of points"
                )
            }
            Self::Osm => without_layers(named.layer.as_deref()).and_then(|()| binary::osm(&bytes)),
            Self::Tiff => refuse!(
                "this is a TIFF; if it has heights, give it as --terrain, for a table of points"
            ),
        }
    }
}

/// The name of each layer of a GeoPackage, and whether it has lines. Any other file has none, and so has a damaged one.
pub(crate) fn layers_of(path: &Path) -> Vec<(String, bool)> {
    let found = Named::open(path).ok().and_then(|(mut file, named)| {
        let mut bytes = Vec::new();
        file.by_ref()
            .take(100)
            .read_to_end(&mut bytes)
            .ok()
            .filter(|_| source::is_geopackage(&bytes))?;
        file.take(limits::GEOPACKAGE_BYTES as u64).read_to_end(&mut bytes).ok()?;
        binary::geopackage_layers(bytes, &named).ok()
    });
    found.into_iter().flatten().map(|(name, form)| (name, form == Some(Form::Lines))).collect()
}

pub(super) fn without_layers(layer: Option<&str>) -> Result<(), Fault> {
    layer.map_or(Ok(()), |_| refuse!("this file has no layers, so name it with no colon after it"))
}

/// `None` if the text is neither GeoJSON nor KML.
pub(super) fn of_text(
    text: &str,
    layer: Option<&str>,
    wanted: Wanted,
) -> Option<Result<Layer, Fault>> {
    match () {
        () if geojson::recognise(text) => {
            Some(without_layers(layer).and_then(|()| geojson::read(text, wanted)))
        }
        () if kml::recognise(text) => Some(kml::read(text, layer, wanted)),
        () => None,
    }
}

pub(super) fn streets(
    reader: impl Read,
    named: &Named,
    encoding: Option<&str>,
) -> Result<Layer, Fault> {
    let mut notes = Vec::new();
    let bytes = source::bytes(reader, &mut notes)?;
    let mut layer = match Binary::of(&bytes) {
        Some(format) => format.layer(bytes, named, Wanted::Streets, encoding)?,
        None => {
            let text = text::unfenced(text::decoded(bytes, encoding, &mut notes)?);
            of_text(&text, named.layer.as_deref(), Wanted::Streets).unwrap_or_else(|| match xml::root(&text).as_deref() {
                Some("osm") => refuse!("{OSM_XML}"),
                _ => refuse!("--streets takes the lines of a GeoPackage, a shapefile, GeoJSON or KML, or an .osm.pbf, and this is none of those"),
            })?
        }
    };
    layer.notes.splice(0..0, notes);
    Ok(layer)
}

/// Other rasters have `known` cells. Also gives what to warn of.
pub(super) fn raster(
    reader: impl Read,
    named: &Named,
    known: usize,
) -> Result<(Raster, Option<String>), Fault> {
    without_layers(named.layer.as_deref())?;
    let mut source = source::read(reader, false, &mut Vec::new())?;
    let bytes = source.sheets.swap_remove(0).bytes?;
    match Binary::of(&bytes) {
        Some(Binary::Tiff) => binary::geotiff(&bytes, known),
        _ => Ok((srtm::read(&bytes, source.name.as_deref().unwrap_or(&named.name), known)?, None)),
    }
}
