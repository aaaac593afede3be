//! Labelled positions in some system, which become a graph that has no edges yet.

use super::options::ReadOptions;
use super::reading::Reading;
use crate::graph::crs::Crs;
use crate::graph::{Graph, Numbering};
use crate::support::error::{Fault, quoted};

#[derive(Default)]
pub(super) struct Places {
    /// Whether the points are longitude and latitude, in degrees.
    on_earth: bool,
    /// Their system, if it is known and another.
    crs: Option<Crs>,
    labels: Vec<String>,
    points: Vec<[f64; 3]>,
    /// Each one's own radius, or NaN if it has none. Empty without `--range`.
    pub ranges: Vec<f64>,
    /// The points so far that had no position.
    pub skipped: usize,
    lines: foldhash::HashMap<String, usize>,
}

impl Places {
    /// `says_degrees` is whether the table itself says that its points are longitude and latitude.
    pub fn new(says_degrees: bool, options: &ReadOptions) -> Result<Self, Fault> {
        let named = options.crs.as_deref().map(Crs::named).transpose()?;
        let on_earth = says_degrees || options.degrees || matches!(named, Some(None));
        Ok(Self { on_earth, crs: named.flatten().filter(|_| !on_earth), ..Self::default() })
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
        if self.on_earth && (longitude.abs() > 360.0 || latitude.abs() > 90.0) {
            let cause = format!("latitude {latitude} and longitude {longitude} are not on Earth");
            return Err(Fault::at(line, cause));
        }
        if let Some(crs) =
            self.crs.as_ref().filter(|crs| crs.to_degrees([longitude, latitude]).is_none())
        {
            return Err(Fault::at(
                line,
                format!("the point ({longitude}, {latitude}) is not on Earth in {}", crs.name),
            ));
        }
        if let Some(id) = id
            && let Some(other) = self.lines.insert(id.into(), line)
        {
            return Err(Fault::at(line, format!("the id {} is on line {other} too", quoted(id))));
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
        let (numbering, crs) = (Numbering::of(&labels)?, crs.map(|crs| crs.name));
        match &crs {
            Some(name) => reading
                .note(format!("coordinates in {name}, with the radius in metres on the ground")),
            None if on_earth => reading.note(
                "latitude and longitude, with the radius in metres along the Earth's surface",
            ),
            None => {}
        }
        if points.iter().any(|&[_, _, z]| z != 0.0) {
            reading.choices.heights = numbering.arranged(points.iter().map(|&[_, _, z]| z));
        }
        (reading.choices.degrees, reading.choices.crs) = (on_earth, crs.clone());
        let positions = numbering.arranged(points.iter().map(|&[x, y, _]| [x, y]));
        let ranges = if ranges.is_empty() { ranges } else { numbering.arranged(ranges) };
        let (vertices, mut graph) = (numbering.vertices.clone(), numbering.graph(Vec::new())?);
        (graph.positions, graph.is_on_earth, graph.crs) = (Some(positions.into()), on_earth, crs);
        graph.siting_mut().radii = ranges;
        Ok((graph, vertices))
    }

    pub fn unlinked(self, reading: &mut Reading) -> Result<Graph, Fault> {
        Ok(self.numbered(reading)?.0)
    }
}
