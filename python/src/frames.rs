//! The columns of data frames, by the rules for files. Cells come as text.

use fpls_par::Error;
use fpls_par::bindings::{self, with_keywords};
use pyo3::prelude::*;
use serde_json::json;

use crate::errors::{raised, spelt};
use crate::graph::parsed;

pub type Rows = Vec<Vec<String>>;

#[pyfunction]
pub fn frame_ends(
    header: Vec<String>,
    rows: Rows,
    has_geometry: bool,
    options: &str,
) -> PyResult<String> {
    let mut found =
        bindings::ends(&header, &rows, has_geometry, &parsed(options)?).map_err(raised)?;
    found.notes = spelt(&found.notes);
    Ok(json!(found).to_string())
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
) -> PyResult<String> {
    let found = bindings::points(
        &header,
        &rows,
        (!seeks_id).then_some(id),
        has_geometry,
        are_candidates,
        &parsed(options)?,
    );
    let mut found = found
        .map_err(|error| raised(Error::Invalid(error.with_keywords().replace("id=", "nodes="))))?;
    found.notes = spelt(&found.notes);
    Ok(json!(found).to_string())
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
