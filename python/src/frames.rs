//! The columns of data frames, by the rules for files. Cells come as text.

use fpls_par::bindings::{self, with_keywords};
use pyo3::prelude::*;

use crate::errors::raised;
use crate::graph::read_options;

pub type Rows = Vec<Vec<String>>;

#[derive(IntoPyObject)]
pub struct LinkColumns {
    ends: [usize; 2],
    measures: Vec<usize>,
    candidate_end: Option<usize>,
    demands: Option<[usize; 2]>,
    has_numbers: bool,
    notes: Vec<String>,
}

#[derive(IntoPyObject)]
pub struct PointColumns {
    axes: Vec<usize>,
    on_earth: bool,
    id: Option<usize>,
    range: Option<usize>,
    cost: Option<usize>,
    others: Vec<usize>,
    notes: Vec<String>,
}

#[pyfunction]
pub fn frame_ends(
    header: Vec<String>,
    rows: Rows,
    has_geometry: bool,
    options: &str,
) -> PyResult<LinkColumns> {
    let found =
        bindings::ends(&header, &rows, has_geometry, &read_options(options)?).map_err(raised)?;
    Ok(LinkColumns {
        ends: found.ends,
        measures: found.measures,
        candidate_end: found.candidate_end,
        demands: found.demands,
        has_numbers: found.has_numbers,
        notes: found.notes.iter().map(|note| with_keywords(note)).collect(),
    })
}

/// Unless `seeks_id`, the labels are in the column `id` or in none.
#[pyfunction]
pub fn frame_points(
    header: Vec<String>,
    rows: Rows,
    options: &str,
    seeks_id: bool,
    id: Option<usize>,
    has_geometry: bool,
    are_candidates: bool,
) -> PyResult<PointColumns> {
    let (id, options) = ((!seeks_id).then_some(id), read_options(options)?);
    let found = bindings::points(&header, &rows, id, has_geometry, are_candidates, &options)
        .map_err(|error| {
            raised(fpls_par::Error::Invalid(error.with_keywords().replace("id=", "nodes=")))
        })?;
    Ok(PointColumns {
        notes: found.notes.iter().map(|note| with_keywords(note)).collect(),
        axes: found.axes,
        on_earth: found.on_earth,
        id: found.id,
        range: found.range,
        cost: found.cost,
        others: found.others,
    })
}

#[pyfunction]
pub fn wkt_point(text: &str) -> Option<([f64; 3], Option<u32>)> {
    bindings::wkt_point(text)
}

#[pyfunction]
pub fn converts(crs: &str) -> bool {
    bindings::converts(crs)
}

#[pyfunction]
pub fn margins(own: Vec<String>, other: Vec<String>) -> Vec<Option<String>> {
    bindings::margins(&own, &other)
        .iter()
        .map(|warning| warning.as_deref().map(with_keywords))
        .collect()
}

#[pyfunction]
pub fn names_ends(header: Vec<String>) -> bool {
    bindings::names_ends(&header)
}
