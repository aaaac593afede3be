//! Tables that would pass for edge lists and are something else.

use super::layout::Layout;
use super::rows::{HEAD_ROWS, HeadRow};
use super::{decimal, points};
use crate::error::{Fault, quoted};

const OVERRIDE: &str = "if its rows are edges, give --format edges";

pub(super) fn refuse(
    head: &[HeadRow],
    layout: &Layout,
    split_at_blanks: bool,
) -> Result<(), Fault> {
    let body = &head[layout.skipped..];
    let Some(first) = body.first() else { return Ok(()) };
    let cause = if is_adjacency_matrix(body) || is_adjacency_matrix(&body[1..]) {
        "this looks like an adjacency matrix; save it as an edge list or in Matrix Market format"
    } else if are_points(head, layout) {
        "this looks like points; give --radius R to join those within R of each other"
    } else if split_at_blanks && !layout.has_header && are_ragged(body) {
        "the lines differ in length, as in prose, adjacency lists or labels with unquoted spaces"
    } else {
        return Ok(());
    };
    Err(Fault::at(first.line, format!("{cause}; {OVERRIDE}")))
}

/// Square, with or without a first column of labels, and with only 0s and 1s or a zero diagonal.
pub(super) fn is_adjacency_matrix(rows: &[HeadRow]) -> bool {
    let Some(width) = rows.first().map(|row| row.fields.len()) else { return false };
    (0..=1).any(|labels| {
        let side = width - labels;
        let cell =
            |row: &HeadRow, column: usize| row.fields.get(labels + column).and_then(|f| decimal(f));
        let all_bits =
            || rows.iter().all(|row| (0..side).all(|at| matches!(cell(row, at), Some(0.0 | 1.0))));
        let zero_diagonal = || rows.iter().enumerate().all(|(at, row)| cell(row, at) == Some(0.0));
        let is_square = rows.len() == side || side > rows.len() && rows.len() > HEAD_ROWS / 2;
        side >= 3
            && rows.iter().all(|row| row.fields.len() == width)
            && (is_square && zero_diagonal()
                || (is_square || labels == 0 && rows.len() >= 3) && all_bits())
    })
}

fn are_points(head: &[HeadRow], layout: &Layout) -> bool {
    let body = &head[layout.skipped..];
    let header = head[..layout.skipped].last().filter(|_| layout.has_header).unwrap_or(&body[0]);
    let has_fraction = |row: &&HeadRow| {
        let mut ends = layout.columns.iter().filter_map(|&column| row.fields.get(column));
        ends.any(|field| decimal(field).is_some_and(|value| value.fract() != 0.0))
    };
    // Labels such as 1.1 recur in an edge list, whereas coordinates seldom fill both columns.
    let starts: foldhash::HashSet<_> =
        body.iter().filter_map(|row| row.fields.get(layout.columns[0])).collect();
    let recurring = body
        .iter()
        .filter(|row| row.fields.get(layout.columns[1]).is_some_and(|f| starts.contains(f)));
    let is_numeric =
        |row: &HeadRow| row.fields.iter().skip(1).all(|field| decimal(field).is_some());
    let numbers_below = body.iter().skip(1).all(is_numeric);
    let named = layout.columns == [0, 1] && points::coordinate_columns(header).is_some();
    named
        && (header.fields.len() > 2 && numbers_below
            || header.fields.len() == 2 && body.iter().any(|row| has_fraction(&row)))
        || numbers_below
            && 4 * body.iter().filter(has_fraction).count() > body.len()
            && 4 * recurring.count() < 3 * body.len()
}

/// Optional weights and time stamps are the only excuse for lines of different lengths.
fn are_ragged(body: &[HeadRow]) -> bool {
    let has_words = |row: &HeadRow| row.fields.iter().skip(2).any(|field| decimal(field).is_none());
    // The first line may be a size line, and a line of one field has an error of its own.
    let rows =
        body.iter().skip(usize::from(!has_words(&body[0]))).filter(|row| row.fields.len() > 1);
    let widths = rows.clone().map(|row| row.fields.len());
    let (narrowest, widest) = (widths.clone().min(), widths.max());
    let wordy = rows.clone().any(has_words);
    narrowest < widest && (wordy || widest > Some(4)) || body.len() == 1 && wordy
}

/// A first row of names that occur nowhere else is a header or a component of its own.
pub(super) fn lone_first_row(row: &HeadRow) -> Fault {
    let cause = format!(
        "{} may be a header or an edge, as its labels occur nowhere else; give --header yes or --header no",
        quoted(&row.fields.join(" "))
    );
    Fault::at(row.line, cause)
}

/// Words among numbers: a repeated header, a footer or a missing value.
pub(super) fn stray_words(line: usize, label: &str) -> Fault {
    Fault::at(
        line,
        format!("{} is text in a file of numbers; remove the line, or {OVERRIDE}", quoted(label)),
    )
}

pub(super) fn two_spellings(label: &str) -> Fault {
    Fault::new(format!(
        "the number {} is also written as an integer; spell each vertex one way, or give --format edges if they differ",
        quoted(label)
    ))
}
