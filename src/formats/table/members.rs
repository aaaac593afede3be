//! A solution that another tool, or `--clusters`, has saved as a table.

use super::columns::{Name, Table, yes_or_no};
use super::rows::Rows;
use super::sites::unescaped;
use crate::formats::reading::Reading;
use crate::formats::text::decimal;
use crate::question::Graph;
use crate::support::error::{Fault, quoted, refuse_at};

const CHOSEN_NAMES: &str =
    "chosen ischosen selected isselected head ishead inset insolution solution member";

/// The labels of the chosen vertices, or `None` if the text has no header.
pub(in crate::formats) fn read(
    reading: &Reading,
    graph: &Graph,
) -> Result<Option<Vec<String>>, Fault> {
    let mut rows = Rows::new(reading);
    let head = rows.head().unwrap_or_default();
    let [header, _, ..] = &head[..] else { return Ok(None) };
    let is_label = |field: &str| graph.labels.find(&unescaped(field, graph)).is_some();
    let is_name = |field: &String| !is_label(field) && decimal(field).is_none();
    let is_usual =
        |name: Name| name.is_known() || name.is("x heads clusterhead") || name.is(CHOSEN_NAMES);
    let has_index = header.fields.len() > 1 && header.fields[0].is_empty();
    let is_table = header.fields.len() == 1 || rows.delimiter().is_some();
    let has_header = is_table
        && header.fields.iter().all(is_name)
        && header.fields.iter().any(|text| is_usual(Name::new(text)));
    if !has_index && !has_header {
        return Ok(None);
    }
    let table = Table::read(header, &mut rows, header.line + 1)?;
    let is_yes_or_no =
        |&at: &usize| table.sample.fields(at).all(|field| yes_or_no(field).is_some());
    let columns = usize::from(has_index)..table.names.len();
    let chosen = columns
        .clone()
        .filter(|_| columns.len() > 1)
        .filter(is_yes_or_no)
        .find(|&at| table.names[at].is(CHOSEN_NAMES));
    let label =
        table.labels(&Vec::from_iter(chosen.into_iter().chain(0..columns.start)), is_label)?;
    let is_mixed = |&at: &usize| at != label && is_yes_or_no(&at) && table.sample.distinct(at) > 1;
    if let Some(other) = columns.filter(|_| chosen.is_none()).find(is_mixed) {
        let name = quoted(&header.fields[other]);
        return refuse_at!(
            header.line,
            "the column {name} may say which vertices are chosen; call it `chosen`, or remove it"
        );
    }
    let mut labels = Vec::new();
    rows.each_from(header.line + 1, |row| {
        let field = |at: usize| row.fields.get(at).copied().unwrap_or("");
        let answer = chosen.map_or(Some(true), |at| yes_or_no(field(at)));
        if answer.ok_or_else(|| {
            Fault::at(row.line, "expected yes or no for whether this vertex is chosen")
        })? {
            labels.push(unescaped(field(label), graph).into());
        }
        Ok(true)
    })?;
    // `--clusters` then has a row for each head of a vertex.
    if table.names.iter().any(|name| name.is("served")) {
        labels.dedup();
    }
    Ok(Some(labels))
}
