//! An SRTM tile: one degree square, as rows of big-endian heights from the north. Only its name says where.

use crate::graph::crs::System;
use crate::ground::raster::{self, Raster};
use crate::support::error::{Fault, refuse};

/// The longitude and latitude of the south-west corner, from a name such as `N44W072.hgt`.
fn corner(path: &str) -> Option<[f64; 2]> {
    let name = path.rsplit(['/', '\\']).next()?.to_ascii_uppercase();
    let degrees = |text: &str, [plus, minus]: [char; 2], most: u64| {
        let number =
            crate::graph::labels::digits(text.get(1..)?).filter(|&number| number <= most)? as f64;
        [(plus, number), (minus, -number)]
            .into_iter()
            .find_map(|(sign, own)| text.starts_with(sign).then_some(own))
    };
    let at_place = |at: usize| {
        Some([
            degrees(name.get(at + 3..at + 7)?, ['E', 'W'], 180)?,
            degrees(name.get(at..at + 3)?, ['N', 'S'], 89)?,
        ])
    };
    (0..name.len()).find_map(at_place)
}

pub(super) fn read(bytes: &[u8], name: &str, known: usize) -> Result<Raster, Fault> {
    let Some([west, south]) = corner(name) else {
        return refuse!(
            "--terrain takes a GeoTIFF, or an SRTM tile under its own name, such as N44W072.hgt, and this is neither"
        );
    };
    let side = (bytes.len() / 2).isqrt();
    if 2 * side * side != bytes.len() || side < 2 || 3600 % (side - 1) != 0 {
        return refuse!(
            "it is cut short, or is no SRTM tile: it has {} bytes, and a tile has 2884802 or 25934402",
            bytes.len()
        );
    }
    let mut heights = raster::room([side; 2], known)?;
    let stored = bytes.as_chunks().0.iter().map(|&two| f32::from(i16::from_be_bytes(two)));
    heights.iter_mut().zip(stored).for_each(|(height, stored)| *height = stored);
    let cell = 1.0 / (side - 1) as f64;
    Raster::new(System::Degrees, [side; 2], [[cell, 0.0, west], [0.0, -cell, south + 1.0]], heights)
}
