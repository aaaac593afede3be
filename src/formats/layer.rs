//! The features of one layer, from any file of a GIS. They become points, links or streets.

use std::sync::Arc;

use geo_types::MultiPolygon;

use super::options::{Format, Linking, Purpose, ReadOptions};
use super::reading::Reading;
use super::table::Records;
use crate::graph::crs::{System, fits_degrees};
use crate::ground::areas;
use crate::ground::shape::{Form, Lines, Shape};
use crate::question::Graph;
use crate::support::error::{Fault, quoted, refuse};

const GEOMETRY: &str = "(geometry)";

pub(super) const NEEDS_REACH: &str = "--candidates is a table of points, and needs --radius or --range, or --streets with --within; for a table of links give --candidates-in";

/// A layer's name, and the form of its features if it has any.
pub(super) type Listed = (String, Option<Form>);

/// What a layer is read for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Wanted {
    /// Points, or polygons that stand for their centroids.
    Places,
    Areas,
    /// Lines whose columns name their ends.
    Links,
    Streets,
}

/// What a file says of its coordinate system.
pub(super) enum Stated {
    Named(String),
    /// It has a standard, which is degrees. `--crs` may say otherwise.
    Standard,
    /// It says that it has none.
    Undefined,
    /// The part that would say it is missing, as this tells the user.
    Lost(Fault),
}

pub(super) struct Layer {
    pub wanted: Wanted,
    pub system: Stated,
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
    pub lines: Lines,
    pub credit: Option<&'static str>,
    /// Whether it is in any format but GeoJSON.
    pub is_of_gis: bool,
    records: Records,
    /// For each feature that has a position.
    areas: Vec<Arc<MultiPolygon>>,
    /// The features so far, those that were left out, and those that stand at their centroids.
    count: usize,
    ignored: usize,
    centroids: usize,
}

impl Wanted {
    pub fn by(options: &ReadOptions) -> Self {
        match (options.context.purpose, options.context.linking) {
            (Purpose::Candidates, Linking::Areas) => Self::Areas,
            _ if options.are_points() => Self::Places,
            _ => Self::Links,
        }
    }

    pub fn noun(self) -> &'static str {
        match self {
            Self::Places => "points or polygons",
            Self::Areas => "polygons",
            Self::Links | Self::Streets => "lines",
        }
    }

    pub fn takes(self, form: Form) -> bool {
        match self {
            Self::Places => form != Form::Lines,
            Self::Areas => form == Form::Polygons,
            Self::Links | Self::Streets => form == Form::Lines,
        }
    }

    /// The place of the layer that is `named`, or else of the only one that fits.
    pub fn choose(self, layers: &[Listed], named: Option<&str>) -> Result<usize, Fault> {
        const SHOWN: usize = 30;
        let listed = |places: &[usize]| {
            Vec::from_iter(places.iter().take(SHOWN).map(|&at| quoted(&layers[at].0))).join(", ")
        };
        let all = Vec::from_iter(0..layers.len());
        let those = |test: &dyn Fn(&Listed) -> bool| {
            Vec::from_iter(all.iter().copied().filter(|&at| test(&layers[at])))
        };
        let what = self.noun();
        let found = match named {
            _ if layers.is_empty() => return refuse!("it has no layer of features"),
            Some(name) if let exact @ [_, ..] = &those(&|(own, _)| own == name)[..] => exact.into(),
            Some(name) => those(&|(own, _)| own.to_lowercase() == name.to_lowercase()),
            None if layers.len() == 1 => all.clone(),
            None => those(&|(_, form)| form.is_some_and(|form| self.takes(form))),
        };
        match (&found[..], named) {
            (&[only], _) => Ok(only),
            ([], Some(name)) => {
                refuse!("it has no layer {}; its layers are {}", quoted(name), listed(&all))
            }
            ([], None) if self == Self::Areas => refuse!("{NEEDS_REACH}"),
            ([], None) => refuse!("none of its layers has {what}; they are {}", listed(&all)),
            (several, _) => refuse!(
                "several of its layers have {what}: {}; name one after the file and a colon, as in FILE:LAYER",
                listed(several)
            ),
        }
    }
}

/// Where a feature stands, if it has a geometry, and its polygons.
pub(super) fn placed(
    shape: Shape,
    wanted: Wanted,
) -> Result<Option<([f64; 3], MultiPolygon)>, Fault> {
    Ok(Some(match (shape.form(), &shape.points[..]) {
        (None, _) => return Ok(None),
        (Some(Form::Lines), _) => {
            return refuse!(
                "it is a line, and no point; to measure distances along lines, give them as --streets"
            );
        }
        (Some(Form::Polygons), _) => {
            let area = MultiPolygon(shape.polygons);
            let [x, y] = areas::centroid(&area)?;
            ([x, y, 0.0], area)
        }
        _ if wanted == Wanted::Areas => return refuse!("it is no polygon, so {NEEDS_REACH}"),
        (_, &[only]) => (only, MultiPolygon(Vec::new())),
        (_, several) => {
            return refuse!("it has {} points; split it into one feature for each", several.len());
        }
    }))
}

pub(super) fn centroids_note(count: usize) -> Option<String> {
    (count > 0).then(|| format!("polygons that stand at their centroids: {count}"))
}

impl Layer {
    pub fn new(wanted: Wanted, system: Stated) -> Self {
        Self {
            wanted,
            system,
            notes: Vec::new(),
            warnings: Vec::new(),
            lines: Lines::default(),
            credit: None,
            is_of_gis: true,
            records: Records::default(),
            areas: Vec::new(),
            count: 0,
            ignored: 0,
            centroids: 0,
        }
    }

    /// Takes the next feature. Its `fields` have their names, and are asked for only if they are of use.
    pub fn add(
        &mut self,
        shape: Result<Shape, Fault>,
        fields: impl FnOnce() -> Result<Vec<(String, String)>, Fault>,
    ) -> Result<(), Fault> {
        self.count += 1;
        let added = shape.and_then(|shape| self.take(shape, fields));
        added.map_err(|fault| {
            Fault::new(format!("feature {}: {}", self.count, fault.invalid())).unless_links()
        })
    }

    fn take(
        &mut self,
        shape: Shape,
        fields: impl FnOnce() -> Result<Vec<(String, String)>, Fault>,
    ) -> Result<(), Fault> {
        if !shape.is_sound() {
            return refuse!("a coordinate is not finite");
        }
        match self.wanted {
            Wanted::Links | Wanted::Streets if shape.form() != Some(Form::Lines) => {
                self.ignored += 1
            }
            Wanted::Links => self.records.push(fields()?)?,
            Wanted::Streets => shape.lines.iter().try_for_each(|line| self.lines.add(line))?,
            Wanted::Places | Wanted::Areas => {
                let mut position = "POINT ()".into();
                if let Some(([x, y, z], area)) = placed(shape, self.wanted)? {
                    position = format!("POINT ({x} {y} {z})");
                    self.centroids += usize::from(!area.0.is_empty());
                    self.areas.extend((self.wanted == Wanted::Areas).then(|| area.into()));
                }
                self.records.push(fields()?.into_iter().chain([(GEOMETRY.into(), position)]))?;
            }
        }
        Ok(())
    }

    fn warn_of_ignored(&mut self) {
        self.warnings.extend(
            (self.ignored > 0)
                .then(|| format!("features that are no lines, and are ignored: {}", self.ignored)),
        );
    }

    /// The coordinate system of streets, given that of the points.
    pub fn system_of_streets(&mut self, points: System) -> Result<System, Fault> {
        if self.lines.points.is_empty() {
            return refuse!("it has no lines, which --streets needs");
        }
        self.warn_of_ignored();
        match std::mem::replace(&mut self.system, Stated::Undefined) {
            Stated::Named(name) => System::named(&name),
            Stated::Standard if self.lines.points.iter().all(|&point| fits_degrees(point)) => {
                Ok(System::Degrees)
            }
            Stated::Lost(fault) => Err(fault),
            Stated::Standard | Stated::Undefined => {
                self.notes.push("the streets name no coordinate system, and are taken to be in that of the points".into());
                Ok(points)
            }
        }
    }

    /// Its columns as CSV.
    pub fn table(self, notes: &mut Vec<String>) -> String {
        notes.extend(self.notes.into_iter().chain(self.warnings));
        self.records.text()
    }

    pub fn graph(mut self, reading: &Reading) -> Result<(Graph, Format), Fault> {
        let format = if self.wanted == Wanted::Links { Format::Json } else { Format::Points };
        let mut graph = reading.attempt(|reading| match self.wanted {
            Wanted::Links => self.links(reading),
            _ => self.points(reading),
        })?;
        graph.choices.is_of_gis = self.is_of_gis || self.centroids > 0;
        graph.siting_mut().is_stated |= graph.choices.is_of_gis;
        graph.notes.splice(0..0, self.notes);
        graph.cautions.extend(self.warnings);
        Ok((graph, format))
    }

    fn links(&mut self, reading: &mut Reading) -> Result<Graph, Fault> {
        if self.records.len() == 0 {
            let fault = Fault::new(if self.is_of_gis {
                "this layer has no lines"
            } else {
                "this is GeoJSON with no lines"
            });
            return Err(match self.is_of_gis {
                true => fault.advising("to connect its points within R metres, give --radius R"),
                false => fault.offering(
                    "to connect its points within R metres, give",
                    vec!["--radius R".into()],
                ),
            });
        }
        self.warn_of_ignored();
        self.records.links(reading)
    }

    fn points(&mut self, reading: &mut Reading) -> Result<Graph, Fault> {
        self.records.put_last(GEOMETRY);
        let given = reading.options;
        let (degrees, crs) = match std::mem::replace(&mut self.system, Stated::Undefined) {
            Stated::Named(name) if given.context.ignores_siting => {
                (name.contains("CRS84") || name.contains("4326"), None)
            }
            _ if given.context.ignores_siting => (true, None),
            Stated::Named(name)
                if given.crs.is_none() || given.context.purpose != Purpose::Graph =>
            {
                (false, Some(name))
            }
            Stated::Lost(fault) if given.crs.is_none() && !given.degrees => {
                return Err(fault.advising("or name the system, as in --crs EPSG:2263"));
            }
            Stated::Standard => (given.crs.is_none(), given.crs.clone()),
            _ => (false, given.crs.clone()),
        };
        let options = ReadOptions {
            columns: vec![GEOMETRY.into()],
            degrees: degrees || given.degrees,
            crs,
            ..given.clone()
        };
        let mut graph = self.records.points(reading, options)?;
        graph.siting_mut().is_partly_ignored |= given.context.ignores_siting && !degrees;
        reading.choices.columns.clear();
        let vertices = std::mem::take(&mut reading.choices.vertices);
        give_areas(&mut graph, &vertices, std::mem::take(&mut self.areas));
        graph
            .notes
            .extend(centroids_note(self.centroids).filter(|_| self.wanted == Wanted::Places));
        Ok(graph)
    }
}

/// `areas` are those of the `vertices` in turn, or none.
pub(super) fn give_areas(graph: &mut Graph, vertices: &[u32], areas: Vec<Arc<MultiPolygon>>) {
    let mut areas = Vec::from_iter(vertices.iter().zip(areas));
    areas.sort_unstable_by_key(|&(vertex, _)| vertex);
    graph.siting_mut().areas = areas.into_iter().map(|(_, area)| area).collect();
}
