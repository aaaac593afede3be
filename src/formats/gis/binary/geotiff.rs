//! A GeoTIFF with one band of heights.

use std::io::Cursor;

use tiff::decoder::{Decoder, DecodingResult, Limits};
use tiff::tags::Tag;
use tiff::{ColorType, TiffError, TiffResult};

use crate::graph::crs::System;
use crate::ground::raster::{self, Affine, Raster};
use crate::support::error::{Fault, refuse};
use crate::support::memory;

// The keys of the GeoTIFF standard, and their values.
const MODEL_TYPE: u16 = 1024;
const GEOGRAPHIC: u16 = 2;
const RASTER_TYPE: u16 = 1025;
const PIXEL_IS_POINT: u16 = 2;
const GEOGRAPHIC_SYSTEM: u16 = 2048;
const PROJECTED_SYSTEM: u16 = 3072;
const USER_DEFINED: u16 = 32767;
const VERTICAL_SYSTEM: u16 = 4096;
const VERTICAL_UNITS: u16 = 4099;

/// Where GDAL keeps a band's scale, offset and unit.
const GDAL_METADATA: Tag = Tag::Unknown(42112);
const FOOT: f64 = 0.3048;
const SURVEY_FOOT: f64 = 1200.0 / 3937.0;

const WARP: &str = "convert it first, as `gdalwarp -t_srs EPSG:4326` does";

type Tiff<'a> = Decoder<Cursor<&'a [u8]>>;

fn damaged(error: TiffError) -> Fault {
    Fault::new(match error {
        TiffError::UnsupportedError(_) => {
            format!(
                "the TIFF cannot be read here ({error}); save it again, as `gdal_translate -co COMPRESS=DEFLATE` does"
            )
        }
        _ => format!("the TIFF is cut short or damaged ({error})"),
    })
}

/// Other rasters have `known` cells. Also gives what to warn of.
pub(in crate::formats::gis) fn read(
    bytes: &[u8],
    known: usize,
) -> Result<(Raster, Option<String>), Fault> {
    let mut limits = Limits::default();
    (limits.decoding_buffer_size, limits.intermediate_buffer_size) = (1 << 30, bytes.len());
    let tiff = &mut Decoder::new(Cursor::new(bytes)).map_err(damaged)?.with_limits(limits);
    let ColorType::Gray(bits @ 8..) = tiff.colortype().map_err(damaged)? else {
        return refuse!(
            "this TIFF has colours or several bands, and --terrain takes one band of heights"
        );
    };
    let keys = tiff
        .find_tag_unsigned_vec::<u16>(Tag::GeoKeyDirectoryTag)
        .map_err(damaged)?
        .unwrap_or_default();
    let key = |id: u16| {
        keys.as_chunks::<4>().0.iter().skip(1).find(|own| own[..2] == [id, 0]).map(|own| own[3])
    };
    let Some(to_place) =
        placing(tiff, key(RASTER_TYPE) == Some(PIXEL_IS_POINT)).map_err(damaged)?
    else {
        return refuse!("this TIFF does not say where on Earth it lies, so it is no GeoTIFF");
    };
    let system = match key(if key(MODEL_TYPE) == Some(GEOGRAPHIC) {
        GEOGRAPHIC_SYSTEM
    } else {
        PROJECTED_SYSTEM
    }) {
        Some(number @ 1..USER_DEFINED) => System::named(&format!("EPSG:{number}")).ok(),
        _ => None,
    };
    let Some(system) = system else {
        return refuse!(
            "its coordinate system has no number of the EPSG that is known here; {WARP}"
        );
    };
    let text = |tiff: &mut Tiff, tag| tiff.get_tag_ascii_string(tag).unwrap_or_default();
    let (void, metadata) =
        (text(tiff, Tag::GdalNodata).trim().parse::<f64>().ok(), text(tiff, GDAL_METADATA));
    let item = |role: &str| {
        Some(metadata.split_once(&format!("role=\"{role}\">"))?.1.split('<').next()?.trim())
    };
    let number = |role: &str| item(role).and_then(|text| text.parse::<f64>().ok());
    let unit = match (key(VERTICAL_UNITS), key(VERTICAL_SYSTEM), item("unittype")) {
        (Some(9002), ..) | (None, Some(8228), _) | (None, _, Some("ft" | "foot" | "feet")) => {
            Some(FOOT)
        }
        (Some(9003), ..) | (None, Some(5702 | 6360), _) | (None, _, Some("US survey foot")) => {
            Some(SURVEY_FOOT)
        }
        (Some(9001), ..) | (None, _, Some("m" | "metre" | "meter" | "metres" | "meters")) => {
            Some(1.0)
        }
        _ => None,
    };
    let (scale, offset, metres) =
        (number("scale").unwrap_or(1.0), number("offset").unwrap_or(0.0), unit.unwrap_or(1.0));
    let is_void = |stored: f64| void.is_some_and(|void| void as f32 == stored as f32);
    let (size, heights) = cells(tiff, known, |stored| {
        if is_void(stored) { f32::NAN } else { ((stored * scale + offset) * metres) as f32 }
    })?;
    let is_in_feet = matches!(&system, System::Named(crs) if crs.metres_per_height() != 1.0);
    let warning = match () {
        () if bits == 8 && scale == 1.0 => Some(
            "its cells have 8 bits, as those of a shaded picture do; they are taken as heights in metres",
        ),
        () if is_in_feet && unit.is_none() => Some(
            "its coordinates are not in metres, and it does not say what its heights are in; they are taken as metres",
        ),
        () => None,
    };
    Ok((Raster::new(system, size, to_place, heights)?, warning.map(String::from)))
}

/// From the centre of a cell to its coordinates.
fn placing(tiff: &mut Tiff, is_point: bool) -> TiffResult<Option<Affine>> {
    let mut numbers =
        |tag| tiff.find_tag(tag)?.map_or(Ok(Vec::new()), |value| value.into_f64_vec());
    let [matrix, tie, scale] = [
        numbers(Tag::ModelTransformationTag)?,
        numbers(Tag::ModelTiepointTag)?,
        numbers(Tag::ModelPixelScaleTag)?,
    ];
    let map = match (&matrix[..], &tie[..], &scale[..]) {
        (&[a, b, _, x, c, d, _, y, ..], ..) => [[a, b, x], [c, d, y]],
        (_, &[column, row, _, x, y, _], &[across, down, ..]) => {
            [[across, 0.0, x - column * across], [0.0, -down, y + row * down]]
        }
        _ => return Ok(None),
    };
    let half = if is_point { 0.0 } else { 0.5 };
    Ok(Some(map.map(|[a, b, constant]| [a, b, constant + half * (a + b)])))
}

/// The columns and rows, and the heights. They come a tile or a strip at a time.
fn cells(
    tiff: &mut Tiff,
    known: usize,
    height: impl Fn(f64) -> f32,
) -> Result<([usize; 2], Vec<f32>), Fault> {
    let pair = |(a, b): (u32, u32)| [a as usize, b as usize];
    let (size @ [columns, rows], [width, depth]) =
        (pair(tiff.dimensions().map_err(damaged)?), pair(tiff.chunk_dimensions()));
    let mut heights = raster::room(size, known)?;
    if width == 0 || depth == 0 {
        return refuse!("the TIFF is damaged: its tiles have no size");
    }
    memory::check(8 * (width.min(columns) * depth.min(rows)) as u64).map_err(Fault::new)?;
    let corners = (0..rows)
        .step_by(depth)
        .flat_map(|row| (0..columns).step_by(width).map(move |column| [column, row]));
    for ([column, row], chunk) in corners.zip(0..) {
        let own = width.min(columns - column);
        let lines = heights[row * columns..]
            .chunks_mut(columns)
            .map(|line| &mut line[column..column + own]);
        macro_rules! copy {
            ($stored:expr, $($kind:ident)*) => {
                match $stored {
                    $(DecodingResult::$kind(stored) => lines.flatten().zip(stored).for_each(|(cell, own)| *cell = height(own.into())),)*
                    _ => return refuse!("its cells are integers of 64 bits, which no heights are"),
                }
            };
        }
        copy!(tiff.read_chunk(chunk).map_err(damaged)?, U8 U16 U32 I8 I16 I32 F16 F32 F64);
    }
    Ok((size, heights))
}
