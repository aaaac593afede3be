//! What lies beneath the plan: the streets, the shaded terrain, or the areas of the chosen candidates.

use std::io::{self, Write};

use super::captions::{Entry, Legend};
use super::symbols::{Line, STREET_COLOUR};
use super::{MARGIN, Page};
use crate::drawing::backdrop::{AREAS_REMARK, Relief, charted_segments, streets_remark};
use crate::drawing::layout::Point;
use crate::graph::crs::System;
use crate::ground::Medium;
use crate::ground::streets::Streets;
use crate::ground::terrain::Terrain;
use crate::question::field::Chart;

/// The ground stays so far from the top and the foot of the plan, to leave the heading and the scale bar clear.
const GAP: f64 = MARGIN / 3.0;

/// The side of a pixel of the shading, on the page.
const PIXEL: f64 = 2.0;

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
            streets_remark(streets)
        }
        Medium::Terrain(terrain, _) => backdrop.write_terrain(out, terrain)?,
        Medium::Areas(system) => {
            backdrop.write_areas(out, system)?;
            AREAS_REMARK.into()
        }
    };
    writeln!(out, "</svg>").map(|()| vec![remark])
}

impl Backdrop<'_> {
    fn on_page(&self, [x, y]: Point) -> Point {
        let Page { corner, scale, .. } = self.page;
        [(x - corner[0]) * scale, (corner[1] - y) * scale]
    }

    /// Segments that would look the same are drawn once, so the file stays small however many there are.
    fn write_streets(&self, out: &mut dyn Write, streets: &Streets) -> io::Result<()> {
        /// With more on the page, their ends are rounded to whole pixels.
        const MOST_FINE: usize = 50_000;
        let is_shown = |[a, b]: &[Point; 2]| {
            (0..2)
                .all(|axis| a[axis].max(b[axis]) >= 0.0 && a[axis].min(b[axis]) <= self.size[axis])
        };
        let shown = Vec::from_iter(
            charted_segments(streets, self.chart)
                .map(|ends| ends.map(|end| self.on_page(end)))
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

    /// Gives the remark on its colours.
    fn write_terrain(&self, out: &mut dyn Write, terrain: &Terrain) -> io::Result<String> {
        let counts = self.size.map(|side| (side / PIXEL).ceil() as usize);
        let Relief { image, remark } =
            Relief::new(terrain, self.chart, self.page.corner, PIXEL / self.page.scale, counts)?;
        let [width, height] = counts.map(|count| count as f64 * PIXEL);
        writeln!(
            out,
            r#"<image class="terrain" width="{width}" height="{height}" xlink:href="{image}"/>"#
        )?;
        Ok(remark)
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
                        let [x, y] = self
                            .on_page(self.chart.point(system.to_degrees(corner).unwrap_or(corner)));
                        write!(out, "{}{x:.1} {y:.1}", if at == 0 { 'M' } else { 'L' })?;
                    }
                }
                writeln!(out, r#""/>"#)?;
            }
        }
        Ok(())
    }
}
