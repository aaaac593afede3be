//! What lies beneath the plan: the streets, the shaded terrain, or the areas of the chosen candidates.

use std::io::{self, Write};

use base64::prelude::{BASE64_STANDARD, Engine};

use super::captions::{Entry, Legend};
use super::symbols::{Line, STREET_COLOUR};
use super::{MARGIN, Page};
use crate::drawing::layout::Point;
use crate::graph::crs::{System, below};
use crate::ground::Medium;
use crate::ground::streets::Streets;
use crate::ground::terrain::Terrain;
use crate::question::field::Chart;

/// The ground stays so far from the top and the foot of the plan, to leave the heading and the scale bar clear.
const GAP: f64 = MARGIN / 3.0;

/// The side of a pixel of the shading, on the page.
const PIXEL: f64 = 2.0;
/// Shades go in these steps, which no eye sees, and which halve the file.
const SHADE_STEP: u8 = 3;
/// The lowest and the highest ground, pale enough for the plan to stand out.
const TINTS: [[f64; 3]; 2] = [[222.0, 236.0, 214.0], [250.0, 238.0, 220.0]];
/// How much darker a slope is that faces away from the light, if it is as steep as the terrain's mean.
const CONTRAST: f64 = 0.085;

struct Backdrop<'a> {
    page: &'a Page<'a>,
    chart: Chart,
    size: [f64; 2],
}

/// Gives the remarks for the foot of the picture.
pub(super) fn write(
    out: &mut dyn Write,
    page: &Page,
    legend: &mut Legend,
) -> io::Result<Vec<String>> {
    let graph = page.marked.graph;
    let Some(ground) = graph.siting.ground.as_ref().filter(|_| page.scale > 0.0) else {
        return Ok(Vec::new());
    };
    let chart = graph.charted().map_or(Chart::Plane, |(chart, _)| chart);
    let backdrop @ Backdrop { size: [width, height], .. } =
        &Backdrop { page, chart, size: [page.width, page.height - GAP] };
    writeln!(
        out,
        r#"<svg class="ground" y="{GAP}" width="{width:.0}" height="{shown:.0}" viewBox="0 {GAP} {width:.0} {shown:.0}">"#,
        shown = height - GAP
    )?;
    let remark = match &ground.medium {
        Medium::Streets(streets, _) => {
            backdrop.write_streets(out, streets)?;
            legend.add(Entry::Line(Line::Street), Line::Street.name(), None);
            let walk = "A link is drawn straight, but is measured along the streets.";
            streets.credit.map_or(walk.into(), |credit| format!("{walk} {credit}"))
        }
        Medium::Terrain(terrain, _) => {
            let [low, high] = backdrop.write_terrain(out, terrain)?;
            format!(
                "The ground rises from {low:.0} m, in green, to {high:.0} m, in sand, and is lit from the north-west."
            )
        }
        Medium::Areas(system) => {
            backdrop.write_areas(out, system)?;
            "Each chosen candidate stands at the centroid of its area, which has its colour.".into()
        }
    };
    writeln!(out, "</svg>").map(|()| vec![remark])
}

impl Backdrop<'_> {
    /// From degrees, if the plan is on Earth.
    fn on_page(&self, place: [f64; 2]) -> Point {
        let ([x, y], Page { corner, scale, .. }) = (self.chart.point(place), self.page);
        [(x - corner[0]) * scale, (corner[1] - y) * scale]
    }

    /// Segments that would look the same are drawn once, so the file stays small however many there are.
    fn write_streets(&self, out: &mut dyn Write, streets: &Streets) -> io::Result<()> {
        /// With more on the page, their ends are rounded to whole pixels.
        const MOST_FINE: usize = 50_000;
        let place = |node @ [x, y, _]: [f64; 3]| {
            self.on_page(if streets.is_on_earth { below(node) } else { [x, y] })
        };
        let is_shown = |[a, b]: &[Point; 2]| {
            (0..2)
                .all(|axis| a[axis].max(b[axis]) >= 0.0 && a[axis].min(b[axis]) <= self.size[axis])
        };
        let shown = Vec::from_iter(
            streets
                .segments
                .iter()
                .map(|&segment| streets.ends(segment).map(place))
                .filter(is_shown),
        );
        let parts = if shown.len() > MOST_FINE { 1.0 } else { 10.0 };
        let width = (100.0 / (shown.len() as f64).sqrt()).clamp(0.5, 3.0);
        let rounded = shown
            .into_iter()
            .map(|ends| ends.map(|end| end.map(|own| (own * parts).round() as i64)));
        let style = format!(
            r#"fill="none" stroke="{STREET_COLOUR}" stroke-width="{width:.1}" stroke-linecap="round""#
        );
        // Some viewers refuse an attribute of many megabytes.
        for some in
            Vec::from_iter(indexmap::IndexSet::<_>::from_iter(rounded.filter(|[a, b]| a != b)))
                .chunks(MOST_FINE)
        {
            write!(out, r#"<path class="streets" {style} d=""#)?;
            for ends in some {
                let [[x1, y1], [x2, y2]] = ends.map(|end| end.map(|own| own as f64 / parts));
                write!(out, "M{x1} {y1}L{x2} {y2}")?;
            }
            writeln!(out, r#""/>"#)?;
        }
        Ok(())
    }

    /// Gives the lowest and the highest ground.
    fn write_terrain(&self, out: &mut dyn Write, terrain: &Terrain) -> io::Result<[f64; 2]> {
        let ([columns, rows], Page { corner, scale, .. }) =
            (self.size.map(|side| (side / PIXEL).ceil() as usize), self.page);
        // With a rim of one pixel, for the slopes.
        let height = |at: usize| {
            let [x, y] = [at % (columns + 2), at / (columns + 2)]
                .map(|own| (own as f64 - 0.5) * PIXEL / scale);
            terrain
                .spot(self.chart.place([corner[0] + x, corner[1] - y]))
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
        let [width, height] = [columns, rows].map(|count| count as f64 * PIXEL);
        let data = BASE64_STANDARD.encode(file);
        writeln!(
            out,
            r#"<image class="terrain" width="{width}" height="{height}" xlink:href="data:image/png;base64,{data}"/>"#
        )?;
        Ok([low, high])
    }

    fn write_areas(&self, out: &mut dyn Write, system: &System) -> io::Result<()> {
        let Page { marked, colours, .. } = self.page;
        for &head in marked.members {
            let colour = colours[head as usize];
            for part in marked.graph.siting.areas[head as usize].iter() {
                write!(
                    out,
                    r#"<path class="area" fill="{colour}" fill-opacity="0.1" fill-rule="evenodd" stroke="{colour}" stroke-opacity="0.6" d=""#
                )?;
                for ring in part.interiors().iter().chain([part.exterior()]) {
                    for (at, corner) in ring.coords().map(|&corner| corner.into()).enumerate() {
                        let [x, y] = self.on_page(system.to_degrees(corner).unwrap_or(corner));
                        write!(out, "{}{x:.1} {y:.1}", if at == 0 { 'M' } else { 'L' })?;
                    }
                }
                writeln!(out, r#""/>"#)?;
            }
        }
        Ok(())
    }
}
