//! What lies beneath a plan, in a picture or on a page.

use std::io;

use base64::prelude::{BASE64_STANDARD, Engine};

use super::layout::Point;
use crate::graph::crs::below;
use crate::ground::streets::Streets;
use crate::ground::terrain::Terrain;
use crate::question::field::Chart;

/// Shades go in these steps, which no eye sees, and which halve the file.
const SHADE_STEP: u8 = 3;
/// The lowest and the highest ground, pale enough for the plan to stand out.
const TINTS: [[f64; 3]; 2] = [[222.0, 236.0, 214.0], [250.0, 238.0, 220.0]];
/// How much darker a slope is that faces away from the light, if it is as steep as the terrain's mean.
const CONTRAST: f64 = 0.085;

pub(super) const AREAS_REMARK: &str =
    "Each chosen candidate stands at the centroid of its area, which has its colour.";

pub(super) fn streets_remark(streets: &Streets) -> String {
    let walk = "A link is drawn straight, but is measured along the streets.";
    streets.credit.map_or(walk.into(), |credit| format!("{walk} {credit}"))
}

pub(super) fn charted_segments(
    streets: &Streets,
    chart: Chart,
) -> impl Iterator<Item = [Point; 2]> {
    let point = move |node @ [x, y, _]: [f64; 3]| {
        chart.point(if streets.is_on_earth { below(node) } else { [x, y] })
    };
    streets.segments.iter().map(move |&segment| streets.ends(segment).map(point))
}

/// A shaded terrain.
pub(super) struct Relief {
    /// A PNG, as a data URL.
    pub image: String,
    pub remark: String,
}

impl Relief {
    /// `corner` is its top left on the chart, and `pixel` the side of each of so many columns and rows.
    pub fn new(
        terrain: &Terrain,
        chart: Chart,
        corner: Point,
        pixel: f64,
        [columns, rows]: [usize; 2],
    ) -> io::Result<Self> {
        // With a rim of one pixel, for the slopes.
        let height = |at: usize| {
            let [x, y] =
                [at % (columns + 2), at / (columns + 2)].map(|own| (own as f64 - 0.5) * pixel);
            terrain
                .spot(chart.place([corner[0] + x, corner[1] - y]))
                .map_or(f64::NAN, |spot| spot.height)
        };
        let heights = Vec::from_iter((0..(columns + 2) * (rows + 2)).map(height));
        let pixels = || {
            (1..=rows).flat_map(|row| (1..=columns).map(move |column| row * (columns + 2) + column))
        };
        let towards_light = |at: usize| heights[at + columns + 3] - heights[at - columns - 3];
        let known = || pixels().map(towards_light).filter(|rise| !rise.is_nan());
        let usual = (known().map(f64::abs).sum::<f64>() / known().count() as f64).max(1e-9);
        let [low, high] =
            [f64::min, f64::max].map(|pick| pixels().map(|at| heights[at]).fold(f64::NAN, pick));
        let colour = |at: usize| {
            let share = (heights[at] - low) / (high - low).max(1.0);
            let light = 0.95 + CONTRAST * (towards_light(at) / usual).clamp(-4.0, 1.0);
            let tint = |channel: usize| {
                (TINTS[0][channel] + share * (TINTS[1][channel] - TINTS[0][channel])) * light
            };
            [0, 1, 2].map(|channel| {
                if (share + light).is_nan() {
                    u8::MAX
                } else {
                    tint(channel) as u8 / SHADE_STEP * SHADE_STEP
                }
            })
        };
        let mut file = Vec::new();
        let mut encoder = png::Encoder::new(&mut file, columns as u32, rows as u32);
        encoder.set_color(png::ColorType::Rgb);
        encoder.write_header()?.write_image_data(&Vec::from_iter(pixels().flat_map(colour)))?;
        Ok(Self {
            image: format!("data:image/png;base64,{}", BASE64_STANDARD.encode(file)),
            remark: format!(
                "The ground rises from {low:.0} m, in green, to {high:.0} m, in sand, and is lit from the north-west."
            ),
        })
    }
}
