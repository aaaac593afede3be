//! A point a row, `[id] x y [z]`; points within the radius are joined.

use super::layout::{self, TITLE_ROWS};
use super::rows::{HeadRow, Rows};
use super::{decimal, plain_name};
use crate::Graph;
use crate::error::{Fault, quoted};
use crate::formats::{Reading, text};
use crate::graph::labels::digits;
use crate::graph::{Builder, unit_disk};

/// The Earth's mean radius (IUGG).
const EARTH_METRES: f64 = 6_371_008.8;

const LATITUDE: [&str; 2] = ["lat", "latitude"];
const LONGITUDE: [&str; 4] = ["lon", "long", "lng", "longitude"];
const AXIS_WORDS: [&str; 9] =
    ["location", "coordinate", "coord", "position", "pos", "degrees", "deg", "km", "m"];

const SUMMARIES: [&str; 4] = ["total", "sum", "mean", "average"];

struct Columns {
    id: Option<usize>,
    /// Longitude comes before latitude.
    axes: Vec<usize>,
    on_earth: bool,
}

pub(in crate::formats) fn read(reading: &mut Reading) -> Result<Graph, Fault> {
    let mut rows = Rows::new(reading);
    let head = rows.head()?;
    let (skipped, columns) = find_columns(&head, reading)?;
    let above = head[..skipped].last().map_or(0, |row| row.line);
    let (mut labels, mut points) = (Vec::new(), Vec::new());
    let mut lines = foldhash::HashMap::default();
    while let Some(row) = rows.next()? {
        if row.commented || row.line <= above {
            continue;
        }
        let field = |column: usize| row.fields.get(column).copied().unwrap_or("");
        let mut point = [0.0; 3];
        for (value, &column) in point.iter_mut().zip(&columns.axes) {
            *value = decimal(field(column)).ok_or_else(|| {
                let cause = format!(
                    "expected a coordinate in column {}, found {}",
                    column + 1,
                    quoted(field(column))
                );
                Fault::at(row.line, cause)
            })?;
        }
        if columns.on_earth && (point[0].abs() > 360.0 || point[1].abs() > 90.0) {
            let cause =
                format!("latitude {} and longitude {} are not on Earth", point[1], point[0]);
            return Err(Fault::at(row.line, cause));
        }
        let label =
            columns.id.map_or_else(|| (points.len() + 1).to_string(), |id| field(id).into());
        if columns.id.is_some()
            && let Some(line) = lines.insert(label.clone(), row.line)
        {
            return Err(Fault::at(
                row.line,
                format!("the id {} is on line {line} too", quoted(&label)),
            ));
        }
        if SUMMARIES.iter().any(|word| label.eq_ignore_ascii_case(word)) {
            return Err(Fault::at(
                row.line,
                format!("the row {} sums up the points; remove it", quoted(&label)),
            ));
        }
        labels.push(label);
        points.push(point);
    }
    drop(lines);

    let mut builder = Builder::default();
    labels.iter().try_for_each(|label| builder.vertex(label))?;
    let names = builder.build()?.labels;
    let vertex = Vec::from_iter(labels.iter().filter_map(|label| names.find(label)));
    let radius = reading.options.radius.unwrap_or(0.0);
    let mut edges = if columns.on_earth {
        reading.note("latitude and longitude, with the radius in metres along the Earth's surface");
        let chord = 2.0
            * EARTH_METRES
            * (radius / EARTH_METRES / 2.0).min(std::f64::consts::FRAC_PI_2).sin();
        unit_disk::edges_within(&Vec::from_iter(points.iter().map(in_space)), chord)?
    } else {
        unit_disk::edges_within(&points, radius)?
    };
    edges.as_flattened_mut().iter_mut().for_each(|end| *end = vertex[*end as usize]);
    let mut graph = Graph::new(names, &edges);
    // A degree of longitude is shorter than one of latitude.
    let mean_latitude = points.iter().map(|point| point[1]).sum::<f64>() / points.len() as f64;
    let squeeze = if columns.on_earth { mean_latitude.to_radians().cos() } else { 1.0 };
    graph.place(
        labels.iter().map(String::as_str).zip(points.iter().map(|p| [p[0] * squeeze, p[1]])),
    );
    Ok(graph)
}

fn in_space(&[longitude, latitude, _]: &[f64; 3]) -> [f64; 3] {
    let (longitude, latitude) = (longitude.to_radians(), latitude.to_radians());
    [latitude.cos() * longitude.cos(), latitude.cos() * longitude.sin(), latitude.sin()]
        .map(|x| x * EARTH_METRES)
}

/// Whether a column's name is one of these, perhaps with a word or a unit as in `pos_x` or `x (m)`.
fn is_named(field: &str, names: &[&str]) -> bool {
    let name = plain_name(field);
    names.iter().any(|axis| {
        let rest = name.strip_prefix(axis).or(name.strip_suffix(axis));
        rest.is_some_and(|rest| rest.is_empty() || AXIS_WORDS.contains(&rest))
    })
}

/// The columns that a header names as coordinates.
pub(super) fn coordinate_columns(header: &HeadRow) -> Option<Vec<usize>> {
    let find = |names: &[&str]| header.fields.iter().position(|field| is_named(field, names));
    if let (Some(longitude), Some(latitude)) = (find(&LONGITUDE), find(&LATITUDE)) {
        return Some(vec![longitude, latitude]);
    }
    Some(
        [find(&["x", "easting"])?, find(&["y", "northing"])?]
            .into_iter()
            .chain(find(&["z"]))
            .collect(),
    )
}

/// How many rows precede the points, and which columns hold what.
fn find_columns(head: &[HeadRow], reading: &mut Reading) -> Result<(usize, Columns), Fault> {
    let options = reading.options;
    let is_point =
        |row: &HeadRow| row.fields.iter().filter(|field| decimal(field).is_some()).count() >= 2;
    let found = head.iter().take(TITLE_ROWS).position(is_point);
    let first = found.ok_or_else(|| Fault::new("found no row with two coordinates"))?;
    let first = first.max(usize::from(options.header == Some(true) && head.len() > 1));
    let body = &head[first..];
    let commented = text::leading_comments(reading.text).last().map(|(line, comment)| {
        let names = comment.trim_start_matches(['#', '%']).split([' ', '\t', ',', ';']);
        HeadRow { line, fields: names.filter(|name| !name.is_empty()).map(String::from).collect() }
    });
    let commented = commented.filter(|row| row.fields.len() == body[0].fields.len());
    let names = |row: &HeadRow| match options.columns.is_empty() {
        true => coordinate_columns(row),
        false => layout::named_columns(row, &options.columns),
    };
    // A row of units may stand between the header and the points.
    let named_at = head[..first].iter().rposition(|row| names(row).is_some());
    let header = named_at
        .map(|at| &head[at])
        .or(head[..first].last())
        .or(commented.as_ref())
        .filter(|_| options.header != Some(false));
    let named = header.and_then(names);
    let (titles, below_header) =
        named_at.map_or((&head[..first], &[][..]), |at| (&head[..at], &head[at + 1..first]));
    if let Some(row) =
        below_header.iter().find(|row| row.fields.iter().any(|field| decimal(field).is_some()))
    {
        return Err(Fault::at(
            row.line,
            format!("expected coordinates, found {}", quoted(&row.fields.join(" "))),
        ));
    }
    layout::note_titles(titles, reading);
    layout::note_titles(below_header, reading);
    let mut axes = match named {
        Some(axes) => axes,
        None if options.columns.is_empty() => unnamed_axes(body, reading)?,
        None => layout::numbered_columns(header.or(body.first()), &options.columns)?,
    };
    let has_name = |column: usize, names: &[&str]| {
        header.and_then(|row| row.fields.get(column)).is_some_and(|field| is_named(field, names))
    };
    if has_name(axes[0], &LATITUDE) && has_name(axes[1], &LONGITUDE) {
        axes.swap(0, 1);
    }
    let on_earth = has_name(axes[0], &LONGITUDE) && has_name(axes[1], &LATITUDE);
    let mut others = (0..body[0].fields.len()).filter(|column| !axes.contains(column));
    let named_id =
        others.clone().find(|&column| has_name(column, &["id", "name", "label", "node"]));
    let id = named_id.or(others.next().filter(|&column| column == 0));
    if id.is_none() {
        reading.note("the points have no id, and are numbered from 1");
    }
    Ok((first, Columns { id, axes, on_earth }))
}

fn unnamed_axes(body: &[HeadRow], reading: &mut Reading) -> Result<Vec<usize>, Fault> {
    let firsts = Vec::from_iter(body.iter().map(|row| row.fields[0].as_str()));
    let are_distinct = foldhash::HashSet::from_iter(&firsts).len() == firsts.len();
    let are_words = firsts.iter().any(|field| decimal(field).is_none());
    let are_whole = firsts.iter().all(|field| digits(field).is_some());
    let are_ids = are_words
        || are_whole && are_distinct && firsts.iter().map(|field| digits(field)).is_sorted();
    let width = body[0].fields.len();
    if let Some(row) = body.iter().find(|row| row.fields.len() != width) {
        let cause =
            format!("this row has {} fields, but the first point has {width}", row.fields.len());
        return Err(Fault::at(row.line, cause));
    }
    let (axes, read_as) = match width {
        2 => (0..2, "x y"),
        3 if are_ids => (1..3, "id x y"),
        3 if !are_whole || !are_distinct => (0..3, "x y z"),
        4 if are_words || are_whole => (1..4, "id x y z"),
        _ => {
            let cause =
                "it is not clear which columns are coordinates; name them, as in --columns 2,3";
            return Err(Fault::at(body[0].line, cause));
        }
    };
    reading.note(format!("columns read as {read_as}; --columns names others"));
    Ok(axes.collect())
}
