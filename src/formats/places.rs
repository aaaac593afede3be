//! Labelled positions in some system, which become a graph that has no edges yet.

use super::numbers::Numbers;
use super::options::{Linking, ReadOptions};
use super::reading::Reading;
use crate::graph::Numbering;
use crate::graph::crs::Crs;
use crate::question::Graph;
use crate::support::error::{Fault, quoted, refuse_at};

#[derive(Default)]
pub(super) struct Places {
    /// Whether the points are longitude and latitude, in degrees.
    on_earth: bool,
    /// Their system, if it is known and another.
    crs: Option<Crs>,
    /// The projection that `--crs` names, for columns that are called longitude and latitude. It holds once
    /// a point shows that they are no degrees.
    projection: Option<Crs>,
    labels: Vec<String>,
    points: Vec<[f64; 3]>,
    /// Each one's own radius, or NaN if it has none. Empty without `--range`.
    pub ranges: Numbers,
    /// The points so far that had no position.
    pub skipped: usize,
    lines: foldhash::HashMap<String, usize>,
}

impl Places {
    /// `says_degrees` is whether the table itself says that its points are longitude and latitude.
    pub fn new(says_degrees: bool, options: &ReadOptions) -> Result<Self, Fault> {
        let find = if options.context.is_naive { Crs::named } else { Crs::trusted };
        let named = options.crs.as_deref().map(find).transpose()?;
        let is_in_degrees = says_degrees || options.degrees;
        Ok(match named {
            Some(Some(_)) if is_in_degrees && options.context.is_naive => {
                Self { on_earth: true, ..Self::default() }
            }
            Some(Some(crs)) if is_in_degrees && !crs.is_in_degrees() => {
                Self { on_earth: true, projection: Some(crs), ..Self::default() }
            }
            Some(Some(crs)) => Self { crs: Some(crs), ..Self::default() },
            named => Self { on_earth: is_in_degrees || named.is_some(), ..Self::default() },
        })
    }

    pub fn len(&self) -> usize {
        self.points.len()
    }

    /// The next point's place in the file, from 1.
    pub fn next_number(&self) -> usize {
        self.len() + self.skipped + 1
    }

    /// A point with no id has its number.
    pub fn add(&mut self, id: Option<&str>, point: [f64; 3], line: usize) -> Result<(), Fault> {
        let [longitude, latitude, _] = point;
        let fits = |scale: f64| longitude.abs() <= 360.0 * scale && latitude.abs() <= 90.0 * scale;
        if !fits(1.0) && self.projection.is_some() {
            (self.on_earth, self.crs) = (false, self.projection.take());
        }
        if !fits(1.0) && (self.on_earth || self.crs.as_ref().is_some_and(Crs::is_in_degrees)) {
            let fault = Fault::at(
                line,
                format!("latitude {latitude} and longitude {longitude} are not on Earth"),
            );
            let is_scaled =
                fits(1e7) && !fits(1e5) && longitude.fract() == 0.0 && latitude.fract() == 0.0;
            return Err(match is_scaled {
                true => fault.advising("they look like degrees times 10^7, as GPS devices write them, or times another power of ten; divide them by it"),
                false => fault,
            });
        }
        if let Some(crs) =
            self.crs.as_ref().filter(|crs| crs.to_degrees([longitude, latitude]).is_none())
        {
            return refuse_at!(
                line,
                "the point ({longitude}, {latitude}) is not on Earth in {}",
                crs.name
            );
        }
        if let Some(id) = id
            && let Some(other) = self.lines.insert(id.into(), line)
        {
            return refuse_at!(line, "the id {} is on line {other} too", quoted(id));
        }
        self.labels.push(id.map_or_else(|| self.next_number().to_string(), String::from));
        self.points.push(point);
        Ok(())
    }

    /// The graph, and the vertex of each point in turn.
    pub fn numbered(self, reading: &mut Reading) -> Result<(Graph, Vec<u32>), Fault> {
        let Self { on_earth, crs, labels, points, ranges, lines, .. } = self;
        drop(lines);
        reading.warnings.extend(super::strays::warnings(&labels, &points));
        crs.iter().filter_map(Crs::remark).for_each(|remark| reading.note(remark));
        let (ranges, has_heights) =
            (ranges.settled(reading.options)?, points.iter().any(|&[_, _, z]| z != 0.0));
        let is_flattened = reading.options.context.is_naive && (on_earth || crs.is_some());
        let (numbering, crs) = (Numbering::of(&labels)?, crs.map(|crs| crs.name));
        match &crs {
            Some(name) => reading
                .note(format!("coordinates in {name}, with the radius in metres on the ground")),
            None if on_earth => reading.note(
                "latitude and longitude, with the radius in metres along the Earth's surface",
            ),
            None => {}
        }
        let mut heights = Vec::new();
        match reading.options.context.linking {
            _ if !has_heights || is_flattened => {}
            Linking::Radius => {
                reading.note("the third coordinate is a height, and is part of each distance");
                heights = numbering.arranged(points.iter().map(|&[_, _, z]| z));
            }
            Linking::Terrain => reading.note("the third coordinate is ignored; a column `height` gives an antenna's metres above the ground"),
            Linking::Streets | Linking::Areas => reading.note("the third coordinate is ignored"),
        }
        (reading.choices.degrees, reading.choices.crs) = (on_earth, crs.clone());
        let positions = numbering.arranged(points.iter().map(|&[x, y, _]| [x, y]));
        let ranges = if ranges.is_empty() { ranges } else { numbering.arranged(ranges) };
        let (vertices, mut graph) = (numbering.vertices.clone(), numbering.graph(Vec::new())?);
        (graph.positions, graph.is_on_earth, graph.crs) = (Some(positions.into()), on_earth, crs);
        let siting = graph.siting_mut();
        (siting.radii, siting.heights) = (ranges, heights);
        Ok((graph, vertices))
    }

    pub fn unlinked(self, reading: &mut Reading) -> Result<Graph, Fault> {
        Ok(self.numbered(reading)?.0)
    }
}
