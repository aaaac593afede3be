//! The columns of data frames, by the rules for files. Cells come as text.

use fpls_par::bindings::{self, with_keywords};
use pyo3::prelude::*;

use crate::errors::raised;

type Rows = Vec<Vec<String>>;

#[derive(IntoPyObject)]
pub struct PointColumns {
    axes: Vec<usize>,
    on_earth: bool,
    id: Option<usize>,
    roles: Vec<usize>,
    notes: Vec<String>,
}

#[pyfunction]
pub fn frame_ends(
    header: Vec<String>,
    rows: Rows,
    wanted: Vec<String>,
) -> PyResult<(Vec<usize>, String)> {
    bindings::frame_ends(&header, &rows, &wanted).map_err(raised)
}

/// Unless `seeks_id`, the labels are in the column `id` or in none.
#[pyfunction]
pub fn frame_points(
    header: Vec<String>,
    rows: Rows,
    wanted: Vec<String>,
    seeks_id: bool,
    id: Option<usize>,
) -> PyResult<PointColumns> {
    let found = bindings::frame_points(&header, &rows, &wanted, (!seeks_id).then_some(id))
        .map_err(|error| {
            raised(fpls_par::Error::Invalid(error.with_keywords().replace("id=", "nodes=")))
        })?;
    let notes = found.notes.iter().map(|note| with_keywords(note)).collect();
    Ok(PointColumns {
        axes: found.axes,
        on_earth: found.on_earth,
        id: found.id,
        roles: found.roles,
        notes,
    })
}

#[pyfunction]
pub fn frame_roles(header: Vec<String>, rows: Rows) -> PyResult<Vec<&'static str>> {
    bindings::frame_roles(&header, &rows).map_err(raised)
}

#[pyfunction]
pub fn wkt_point(text: &str) -> Option<[f64; 3]> {
    bindings::wkt_point(text)
}
