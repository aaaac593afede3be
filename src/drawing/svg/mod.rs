//! The picture: a heading that says what was asked and found, the plan, and a legend.

mod captions;
mod ground;
mod names;
mod symbols;

use std::io::{self, Write};

use captions::Legend;
use symbols::{Line, Symbol};

use super::colours::{self, NO_CLUSTER, PALETTE};
use super::layout::{Placing, Point, has_round_ranges};
use super::marked::Marked;
use super::marks::Mark;
use crate::question::Graph;
use crate::support::error::{Error, Rejection, invalid};

/// Past this a picture shows nothing, and viewers are slow to open it.
const MOST_VERTICES: usize = 20_000;

const LEAST_WIDTH: f64 = 800.0;
const MOST_SIDE: f64 = 1600.0;
const MARGIN: f64 = 36.0;

/// Marks are drawn at this size in the legend, and smaller where vertices are dense.
const FULL_MARK: f64 = 4.5;

pub(super) fn check_fits(graph: &Graph) -> Result<(), Error> {
    match graph.vertex_count() {
        ..=MOST_VERTICES => Ok(()),
        count => invalid!(
            "an SVG picture holds up to {MOST_VERTICES} vertices, and this graph has {count}; write an \
             .html file for a page, a .geojson file for a map, a .graphml file for Gephi or a .dot file for Graphviz instead"
        ),
    }
}

struct Page<'a> {
    marked: &'a Marked<'a>,
    points: Vec<Point>,
    /// The length on the page of one unit of the positions, and the position of its top left corner.
    scale: f64,
    corner: Point,
    width: f64,
    /// That of the plan, with its margins. The heading lies above 0.
    height: f64,
    mark: f64,
    /// For each vertex, that of its cluster.
    colours: Vec<&'static str>,
    /// Whether so many vertices are forbidden that the others are marked instead, as candidates.
    is_mostly_forbidden: bool,
}

pub(super) fn write(out: &mut dyn Write, marked: &Marked) -> io::Result<()> {
    let graph = marked.graph;
    let placing = Placing::of(graph);
    let points = placing.points(marked);
    let (page, mut legend, mut plan) = (Page::new(marked, points), Legend::default(), Vec::new());
    let mut remarks = ground::write(&mut plan, &page, &mut legend)?;
    page.write_ranges(&mut plan, &mut legend)?;
    match marked.shows_edges() {
        true => page.write_edges(&mut plan, &mut legend)?,
        false => page.write_spokes(&mut plan, &mut legend)?,
    }
    for (line, links) in
        [(Line::Spare, &marked.spare_links), (Line::BackhaulLink, &marked.backhaul)]
    {
        links.first().map(|_| page.write_lines(&mut plan, &mut legend, line, links)).transpose()?;
    }
    page.write_vertices(&mut plan, &mut legend)?;
    names::write(&mut plan, &page)?;
    let remark = placing.remark().or_else(|| {
        graph.vertices().any(|vertex| !page.shows(vertex)).then_some(
            "Candidates that lie beyond the page have no link to a client, and are not drawn.",
        )
    });
    remarks.extend(remark.map(String::from));
    let mut foot = Vec::new();
    let bottom = legend.write(&mut foot, &page, &remarks)?;
    let mut head = Vec::new();
    let top = captions::write_heading(&mut head, marked, page.width)?;
    let (width, height) = (page.width, bottom - top);
    let links = if graph.siting.ground.is_some() {
        r#" xmlns:xlink="http://www.w3.org/1999/xlink""#
    } else {
        ""
    };
    writeln!(
        out,
        r#"<svg xmlns="http://www.w3.org/2000/svg"{links} width="{width:.0}" height="{height:.0}" viewBox="0 {top:.0} {width:.0} {height:.0}" font-family="sans-serif">"#
    )?;
    writeln!(out, r#"<rect y="{top:.0}" width="100%" height="100%" fill="white"/>"#)?;
    [head, plan, foot].iter().try_for_each(|piece| out.write_all(piece))?;
    writeln!(out, "</svg>")
}

impl<'a> Page<'a> {
    fn new(marked: &'a Marked<'a>, mut points: Vec<Point>) -> Self {
        let (graph, count) = (marked.graph, points.len() as f64);
        let (low, size) = marked.frame(&points);
        let side =
            (24.0 * count.sqrt()).clamp(LEAST_WIDTH - 2.0 * MARGIN, MOST_SIDE).min(150.0 * count);
        let side = if graph.has_candidates() && count > 100.0 { side.max(1000.0) } else { side };
        let scale =
            Some(side / size[0].max(size[1])).filter(|scale| scale.is_normal()).unwrap_or(0.0);
        let width = (size[0] * scale + 2.0 * MARGIN).max(LEAST_WIDTH);
        for [x, y] in &mut points {
            (*x, *y) = (
                width / 2.0 + (*x - low[0] - size[0] / 2.0) * scale,
                MARGIN + (low[1] + size[1] - *y) * scale,
            );
        }
        let forbidden =
            graph.vertices().filter(|&vertex| marked.role(vertex) == Some(Mark::Forbidden)).count();
        let shades = colours::of_heads(marked.members, &points, |_| None);
        let colour = |head| Some(PALETTE[shades[marked.members.binary_search(&head).ok()?]]);
        Self {
            colours: graph
                .vertices()
                .map(|vertex| marked.head(vertex).and_then(colour).unwrap_or(NO_CLUSTER))
                .collect(),
            height: size[1] * scale + 2.0 * MARGIN,
            mark: (side / count.sqrt() / 11.0).clamp(1.4, FULL_MARK),
            is_mostly_forbidden: graph.siting.has_candidate_roles && forbidden > 0
                || 2 * forbidden > points.len() && forbidden > 10,
            corner: [low[0] + (size[0] - width / scale) / 2.0, low[1] + size[1] + MARGIN / scale],
            marked,
            points,
            scale,
            width,
        }
    }

    fn shows(&self, vertex: u32) -> bool {
        let [x, y] = self.points[vertex as usize];
        (0.0..=self.width).contains(&x) && (0.0..=self.height).contains(&y)
    }

    /// A chosen vertex stays large where the others shrink, while there are few.
    fn mark_of(&self, vertex: u32) -> f64 {
        let roomy = (self.width * self.height / self.marked.members.len() as f64).sqrt() / 40.0;
        if self.marked.chosen[vertex as usize] {
            roomy.clamp(self.mark, FULL_MARK)
        } else {
            self.mark
        }
    }

    fn write_ranges(&self, out: &mut dyn Write, legend: &mut Legend) -> io::Result<()> {
        let (graph, radii) = (self.marked.graph, &self.marked.graph.siting.radii);
        if radii.is_empty() || !has_round_ranges(graph) {
            return Ok(());
        }
        let (width, height) = (self.width, self.height);
        writeln!(out, r#"<svg class="ranges" width="{width:.0}" height="{height:.0}">"#)?;
        for &head in self.marked.members {
            let radius =
                (radii[head as usize % radii.len()] * self.scale).min(2.0 * (width + height));
            let at = head as usize;
            symbols::write_range(out, self.points[at], radius, self.colours[at])?;
        }
        legend.add(captions::Entry::Range, "range of a chosen vertex", None);
        writeln!(out, "</svg>")
    }

    fn write_lines(
        &self,
        out: &mut dyn Write,
        legend: &mut Legend,
        line: Line,
        edges: &[(u32, u32)],
    ) -> io::Result<()> {
        let ends = edges
            .iter()
            .map(|&(a, b)| ([a, b].map(|end| self.points[end as usize]), self.colours[a as usize]));
        legend.add(captions::Entry::Line(line), line.name(), Some(edges.len()));
        line.write(out, ends, self.mark)
    }

    fn write_edges(&self, out: &mut dyn Write, legend: &mut Legend) -> io::Result<()> {
        let (kept, dropped): (Vec<_>, Vec<_>) =
            self.marked.graph.edges().partition(|&edge| self.marked.keeps(edge));
        self.write_lines(out, legend, Line::Dropped, &dropped)?;
        self.write_lines(out, legend, Line::Kept, &kept)
    }

    /// Each client's link to its head and, where the plan must connect, enough others to show that.
    fn write_spokes(&self, out: &mut dyn Write, legend: &mut Legend) -> io::Result<()> {
        let spokes = self.marked.spokes();
        self.write_lines(out, legend, Line::Spoke, &spokes)?;
        self.write_lines(out, legend, Line::Bridge, &self.marked.bridges(&spokes, &self.points))
    }

    fn symbol(&self, vertex: u32) -> Symbol {
        let (marked, graph, at) = (self.marked, self.marked.graph, vertex as usize);
        let has_sides = !graph.siting.is_client.is_empty()
            || graph.has_candidates()
            || self.is_mostly_forbidden;
        match () {
            () if marked.is_skipped[at] && !marked.chosen[at] => Symbol::Unreachable,
            () if marked.chosen[at] => Symbol::Chosen,
            () if marked.is_uncovered[at] => Symbol::Uncovered,
            () if graph.is_allowed(vertex)
                && (!graph.is_client(vertex) || self.is_mostly_forbidden) =>
            {
                Symbol::Candidate
            }
            () if !graph.is_client(vertex) => Symbol::Idle,
            () if has_sides => Symbol::Client,
            () => Symbol::Other,
        }
    }

    fn marks(&self, vertex: u32) -> impl Iterator<Item = Mark> {
        let (marked, label) = (self.marked, self.marked.graph.labels.get(vertex));
        let is_at_fault = match &marked.rejection {
            Some(Rejection::Apart(one, other) | Rejection::Unlinked(one, other)) => {
                *one == label || *other == label
            }
            Some(rejection) => {
                rejection.witness().1.first().is_some_and(|first| *first == label)
                    && !marked.is_uncovered[vertex as usize]
            }
            None => false,
        };
        let is_at_fault = is_at_fault
            || marked.chosen[vertex as usize]
                && marked.is_uncovered[vertex as usize]
                && !marked.is_skipped[vertex as usize];
        let own = marked
            .marks(vertex)
            .filter(|&mark| mark != Mark::Forbidden || !self.is_mostly_forbidden);
        own.chain(is_at_fault.then_some(Mark::Faulty))
    }

    fn write_vertices(&self, out: &mut dyn Write, legend: &mut Legend) -> io::Result<()> {
        let (marked, graph) = (self.marked, self.marked.graph);
        for symbol in Symbol::FROM_BELOW {
            let vertices =
                Vec::from_iter(graph.vertices().filter(|&vertex| self.symbol(vertex) == symbol));
            let is_short = symbol == Symbol::Unreachable && graph.has_backup();
            let name = if is_short {
                "short of cover: too few candidates reach it"
            } else {
                symbol.name()
            };
            legend.add(captions::Entry::Symbol(symbol), name, Some(vertices.len()));
            for vertex in vertices.into_iter().filter(|&vertex| self.shows(vertex)) {
                let (mut title, at) = (marked.xml_label(vertex), vertex as usize);
                let attributes =
                    marked.attributes(vertex).filter(|(_, value)| value.parse::<bool>().is_err());
                title.extend(attributes.map(|(key, value)| format!(", {key} {value}")));
                title.extend(
                    marked
                        .heads(vertex)
                        .into_iter()
                        .map(|head| format!(", head {}", marked.xml_label(head))),
                );
                let (point, size) = (self.points[at], self.mark_of(vertex));
                symbol.write(out, point, self.colours[at], size, &title)?;
                self.marks(vertex).try_for_each(|mark| mark.write_svg(out, point, size))?;
            }
        }
        for mark in Mark::ALL {
            let count = graph
                .vertices()
                .flat_map(|vertex| self.marks(vertex))
                .filter(|&own| own == mark)
                .count();
            legend.add(captions::Entry::Mark(mark), &mark.caption(), Some(count));
        }
        Ok(())
    }
}
