//! Tables that are already in memory, as Python's data frames are, by the rules for files.

use std::sync::Arc;

use geo_types::MultiPolygon;

use super::layer::{self, NEEDS_REACH, Wanted};
use super::links::{Links, sided_graph};
use super::numbers::are_measures;
use super::options::{Purpose, ReadOptions};
use super::places::Places;
use super::reading::Reading;
use super::table::columns::{Axes, RoleColumns, Sample, Table};
use super::table::points::Columns;
use super::table::siting::SitingColumns;
use super::table::{assign, beside_the_measures, demands};
use super::{field, gis};
use crate::graph::Numbering;
use crate::question::Graph;
use crate::support::error::{Error, Fault, quoted, refuse};

fn table(header: &[String], rows: &[Vec<String>]) -> Table {
    Table::new(header, Sample::of(rows, header.len()), 1)
}

/// Whether a header names the ends of links in words, as `source` and `target` do and `a` and `b` do not.
pub fn names_ends(header: &[String]) -> bool {
    table(header, &[]).has_words_for_ends()
}

/// The jobs in a table of links.
#[derive(serde::Serialize)]
pub struct LinkColumns {
    /// The two ends.
    pub ends: [usize; 2],
    /// Those of the thresholds, and then that of the length.
    pub measures: Vec<usize>,
    /// Which of the ends are the candidates.
    pub candidate_end: Option<usize>,
    /// That of the demands, and that of their clients.
    pub demands: Option<[usize; 2]>,
    /// Whether any other column has numbers.
    pub has_numbers: bool,
    /// What was decided, and then warnings.
    pub notes: Vec<String>,
}

/// Gives the columns of a table of links their jobs. If it `has_geometry`, only their names can tell the ends.
pub fn ends(
    header: &[String],
    rows: &[Vec<String>],
    has_geometry: bool,
    options: &ReadOptions,
) -> Result<LinkColumns, Error> {
    let table = table(header, rows);
    let ends = match options.columns.len() {
        0 if has_geometry && !table.names_ends() => refuse!(
            "no two columns name the ends of a link; for points give --radius R, and to measure distances along lines give them as --streets, for a table of points"
        ),
        _ if header.len() < 2 => refuse!("a table of edges needs two columns"),
        0 if let Some(ends) = beside_the_measures(&table, options) => Ok(ends.into()),
        0 => match table.ends(options.candidates_in.is_some()) {
            Ok(ends) if !table.has_points_in(ends) => Ok(ends.into()),
            Err(refusal) if Axes::named(&table.names).is_empty() => Err(refusal),
            _ => refuse!(
                "this table has coordinates; give --radius R, or name its ends with --columns"
            ),
        },
        2 => table.by_flag("--columns", &options.columns),
        _ => refuse!("--columns takes the two ends of an edge"),
    };
    let (ends, mut links) =
        (ends.map(|ends| [ends[0], ends[1]]).map_err(Fault::invalid)?, Links::new(options));
    let measures = assign(&mut links, ends, header, options).map_err(Fault::invalid)?;
    let demands = demands(&links, ends, header, options).map_err(Fault::invalid)?;
    let demand = Vec::from_iter(demands.map(|[demand, _]| demand));
    let has_numbers = (0..header.len()).any(|at| {
        !ends.contains(&at) && !demand.contains(&at) && are_measures(table.sample.fields(at))
    });
    let jobs = [("ends", ends.into()), ("measured", measures.clone()), ("demand", demand)];
    let notes = [vec![table.summary(&jobs)], table.dead_links(&jobs)].concat();
    Ok(LinkColumns {
        ends,
        measures,
        candidate_end: links.candidate_end,
        demands,
        has_numbers,
        notes,
    })
}

/// The jobs in a table of points.
#[derive(serde::Serialize)]
pub struct PointColumns {
    /// x, y and perhaps z, or one column of WKT.
    pub axes: Vec<usize>,
    /// Whether they are longitude and latitude.
    pub on_earth: bool,
    /// The labels.
    pub id: Option<usize>,
    /// The radii.
    pub range: Option<usize>,
    /// The costs.
    pub cost: Option<usize>,
    /// The columns that give roles, cover, candidates, amounts or antennas.
    pub others: Vec<usize>,
    /// What was decided, and then warnings.
    pub notes: Vec<String>,
}

/// `id` is the column of the labels, if the caller has said which it is or that there is none. A table
/// that `has_geometry` needs no columns of coordinates, and a table of candidates has its costs unasked.
pub fn points(
    header: &[String],
    rows: &[Vec<String>],
    id: Option<Option<usize>>,
    has_geometry: bool,
    are_candidates: bool,
    options: &ReadOptions,
) -> Result<PointColumns, Error> {
    let table = table(header, rows);
    let options =
        options.for_table(if are_candidates { Purpose::Candidates } else { Purpose::Graph });
    let reading = &mut Reading::new("", &options);
    let columns = Columns::find(&table, reading, |other, _| match has_geometry {
        true => Ok(Axes::new(Vec::new(), false)),
        false => table.axes(&options, id.flatten().or(other)),
    });
    let mut columns = columns.map_err(Fault::invalid)?;
    columns.id = id.map_or_else(|| table.id(&columns.taken()), Ok).map_err(Fault::invalid)?;
    let (jobs, mut notes) = (columns.jobs("position"), std::mem::take(&mut reading.warnings));
    notes.splice(
        0..0,
        [vec![table.summary(&jobs)], table.overlooked(&jobs, "give it as --cost")].concat(),
    );
    let Columns { id, axes: Axes { columns: axes, on_earth, .. }, cost, roles, range, siting } =
        columns;
    let others = [roles.columns(), siting.columns()].concat();
    Ok(PointColumns { axes, on_earth, id, range, cost, others, notes })
}

/// A table of points, column by column. The labels are distinct, and the other lists may be empty.
#[derive(Default)]
pub struct Points {
    /// For each point.
    pub labels: Vec<String>,
    /// x, y and z.
    pub points: Vec<[f64; 3]>,
    /// In place of those, the WKB of each.
    pub shapes: Vec<Vec<u8>>,
    /// NaN for a point that has none.
    pub ranges: Vec<f64>,
    /// Whether they are longitude and latitude.
    pub degrees: bool,
    /// Their own coordinate system.
    pub crs: Option<String>,
    /// A header, and the rows of the columns that give roles, cover or candidates.
    pub jobs: (Vec<String>, Vec<Vec<String>>),
}

impl Points {
    /// Puts each shape in its place, and gives the areas that are wanted.
    fn settle(&mut self, wanted: Wanted) -> Result<Vec<Arc<MultiPolygon>>, Fault> {
        if wanted == Wanted::Areas && self.shapes.is_empty() {
            return refuse!("{NEEDS_REACH}");
        }
        let place = |(bytes, label): (&Vec<u8>, &String)| {
            let shape = gis::shape_of_wkb(bytes).and_then(|shape| match shape.is_sound() {
                true => layer::placed(shape, wanted)?
                    .ok_or_else(|| Fault::new("it is empty; drop its row")),
                false => refuse!("a coordinate is not finite"),
            });
            shape.map_err(|fault| {
                Fault::new(format!("the geometry of {}: {}", quoted(label), fault.invalid()))
            })
        };
        let placed: Vec<_> =
            self.shapes.iter().zip(&self.labels).map(place).collect::<Result<_, _>>()?;
        self.points.iter_mut().zip(&placed).for_each(|(point, (own, _))| *point = *own);
        Ok(placed.into_iter().map(|(_, area)| area.into()).collect())
    }

    fn unlinked(mut self, options: &ReadOptions) -> Result<Graph, Fault> {
        let wanted = Wanted::by(options);
        let areas = self.settle(wanted)?;
        let options = &ReadOptions { crs: self.crs.or(options.crs.clone()), ..options.clone() };
        Reading::new("", options).attempt(|reading| {
            let (mut places, (header, rows)) = (Places::new(self.degrees, options)?, &self.jobs);
            let add = |(label, &point): (&String, _)| places.add(Some(label), point, 0);
            self.labels.iter().zip(&self.points).try_for_each(add)?;
            if self.ranges.iter().any(|range| range.is_infinite()) {
                return refuse!("a range is not finite");
            }
            self.ranges.into_iter().for_each(|range| places.ranges.push(range));
            let ((mut graph, vertices), table) = (places.numbered(reading)?, table(header, rows));
            match wanted {
                Wanted::Areas => layer::give_areas(&mut graph, &vertices, areas),
                _ => graph.notes.extend(layer::centroids_note(
                    areas.iter().filter(|area| !area.0.is_empty()).count(),
                )),
            }
            let mut siting = SitingColumns::find(&table, options, &[])?;
            let roles = RoleColumns::named(&table.names).without(&siting.columns());
            for ((row, label), &vertex) in rows.iter().zip(&self.labels).zip(&vertices) {
                let fields = Vec::from_iter(row.iter().map(String::as_str));
                siting.take(|| label.clone(), &fields, 0)?;
                roles.of(&fields)?.give_to(&mut graph, vertex)?;
            }
            graph.siting_mut().has_candidate_roles = roles.has_candidates();
            siting.give_to(&mut graph, &vertices).map(|()| graph)
        })
    }
}

/// As a file of points gives it, perhaps with one of candidates.
pub fn graph_of_points(
    points: Points,
    candidates: Option<Points>,
    options: &ReadOptions,
) -> Result<Graph, Error> {
    let purpose = if candidates.is_some() { Purpose::Clients } else { Purpose::Graph };
    let options = &options.with(|own| own.purpose = purpose);
    super::check(options).map_err(|cause| Error::Invalid(cause.into()))?;
    let capacity = options.capacity.clone().filter(|_| candidates.is_none());
    let graph = points
        .unlinked(&ReadOptions { capacity, ..options.for_table(purpose) })
        .map_err(Fault::invalid)?;
    let own = ReadOptions { demand: None, ..options.for_table(Purpose::Candidates) };
    let candidates = candidates
        .map(|own_points| own_points.unlinked(&own))
        .transpose()
        .map_err(Fault::invalid)?;
    super::posed(field::linked(graph, candidates, options, &Fault::invalid)?, options)
        .map_err(Fault::invalid)
}

/// A table of links, or the entries of a matrix.
#[derive(Default)]
pub struct Listing {
    /// Of the vertices, or of the matrix's rows.
    pub labels: Vec<String>,
    /// Of the columns of a matrix whose rows or columns are the candidates.
    pub columns: Vec<String>,
    /// Places in those lists.
    pub ends: Vec<[u32; 2]>,
    /// A list of values for each threshold, and then one for the length and one for the cost. NaN is a missing value.
    pub measures: Vec<Vec<f64>>,
    /// As in [`LinkColumns`].
    pub candidate_end: Option<usize>,
    /// Whether the links have numbers, which may be in need of a threshold.
    pub has_numbers: bool,
}

/// As a file of links gives it.
pub fn graph_of_links(listing: Listing, options: &ReadOptions) -> Result<Graph, Error> {
    let Listing { labels, columns, ends, measures, candidate_end, has_numbers } = listing;
    let build = || {
        super::check(options).map_err(Fault::new)?;
        let mut links = Links::new(options);
        (links.candidate_end, links.has_numbers) = (candidate_end, has_numbers);
        for (column, values) in links.columns.iter_mut().zip(measures) {
            values.into_iter().for_each(|value| column.push(value));
        }
        let graph = match options.candidate_side().filter(|_| !columns.is_empty()) {
            Some(side) => sided_graph(links, [labels, columns], side, &ends)?,
            None => links.graph(Numbering::of(&labels)?.numbered(ends)?)?,
        };
        super::posed(graph, options)
    };
    build().map_err(Fault::invalid)
}

/// Gives the graph the positions of these points, as `--positions` does.
pub fn place(graph: &mut Graph, points: Points) -> Result<(), Error> {
    points
        .unlinked(&ReadOptions::default())
        .and_then(|points| field::place(graph, &points, false))
        .map_err(Fault::invalid)
}

/// For each label of one side of a matrix, a warning if it stands for no vertex, and is to be left out.
pub fn margins(own: &[String], other: &[String]) -> Vec<Option<String>> {
    let found = own.iter().zip(super::table::margins::among(own, other));
    found
        .map(|(label, is_margin)| is_margin.then(|| super::table::margins::warning(label)))
        .collect()
}
