//! The geometry of a feature, from any file.

use geo_types::{LineString, Polygon};

use crate::support::error::{Fault, refuse};
use crate::support::limits;

/// All that a feature has. Only a collection has more than one kind.
#[derive(Default)]
pub(crate) struct Shape {
    pub points: Vec<[f64; 3]>,
    pub lines: Vec<Vec<[f64; 2]>>,
    pub polygons: Vec<Polygon>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Form {
    Points,
    Lines,
    Polygons,
}

impl Shape {
    /// The outline comes first, and then the holes.
    pub fn add_polygon(&mut self, rings: impl IntoIterator<Item = Vec<[f64; 2]>>) {
        let mut rings = rings.into_iter().filter(|ring| !ring.is_empty()).map(LineString::from);
        self.polygons.extend(rings.next().map(|outline| Polygon::new(outline, rings.collect())));
    }

    /// The kind with most dimensions, as a point beside a polygon only places its name.
    pub fn form(&self) -> Option<Form> {
        match () {
            () if !self.polygons.is_empty() => Some(Form::Polygons),
            () if self.lines.iter().any(|line| !line.is_empty()) => Some(Form::Lines),
            () => self.points.first().map(|_| Form::Points),
        }
    }

    /// Whether each coordinate is a number whose square is one too.
    pub fn is_sound(&self) -> bool {
        let rings =
            self.polygons.iter().flat_map(|own| own.interiors().iter().chain([own.exterior()]));
        let others = self.lines.iter().flat_map(|line| line.as_flattened());
        (rings.flatten().flat_map(|corner| [&corner.x, &corner.y]))
            .chain(others)
            .chain(self.points.as_flattened())
            .all(|number| number.abs() < 1e100)
    }
}

/// Many lines in one list.
#[derive(Default)]
pub(crate) struct Lines {
    pub points: Vec<[f64; 2]>,
    /// Whether each point starts a line.
    pub starts: Vec<bool>,
}

impl Lines {
    pub fn add(&mut self, line: &[[f64; 2]]) -> Result<(), Fault> {
        check_street_points(self.points.len() + line.len())?;
        self.points.try_reserve(line.len())?;
        self.points.extend(line);
        self.starts.extend((0..line.len()).map(|at| at == 0));
        Ok(())
    }
}

pub(crate) fn check_street_points(count: usize) -> Result<(), Fault> {
    match count as u64 {
        ..=limits::STREET_POINTS => Ok(()),
        _ => refuse!(
            "the streets have more than the limit of {} points; cut out the part that the plan needs",
            limits::STREET_POINTS
        ),
    }
}

/// For what needs the feature `gis`, in a build without it.
#[cfg(not(feature = "gis"))]
pub(crate) fn lacking(what: &str) -> Fault {
    Fault::new(format!("this build does not read {what}; install fpls-par with its feature `gis`"))
}
