//! Matrix Market: each stored entry off the diagonal is an edge, and in an array each that is not 0.

use super::counts::{Declared, non_square, number};
use super::links::{self, Links};
use super::reading::Reading;
use super::text;
use crate::graph::Builder;
use crate::graph::labels::digits;
use crate::question::Graph;
use crate::support::error::{Fault, quoted, refuse_at};

/// The banner in lower case, if there is one.
fn banner(text: &str) -> Option<String> {
    text::leading_comments(text)
        .map(|(_, line)| line.trim_start_matches(['%', ' ']))
        .find(|line| text::starts_with_any_case(line, "matrixmarket"))
        .map(str::to_ascii_lowercase)
}

pub(super) fn recognise(text: &str) -> bool {
    banner(text).is_some()
}

pub(super) fn read(reading: &mut Reading) -> Result<Graph, Fault> {
    let banner = banner(reading.text).unwrap_or_default();
    let mut lines = text::data_lines(reading.text);
    let (line, sizes) =
        lines.next().ok_or_else(|| Fault::new("the size line is missing").ending_early())?;
    if banner.split_whitespace().any(|word| word == "array") {
        return read_array(&banner, line, sizes, lines, reading);
    }
    if lacks_size_line(sizes, lines.clone().map(|(_, entry)| entry)) {
        let cause =
            format!("this Matrix Market file lacks its size line: {} is an entry", quoted(sizes));
        return Err(Fault::at(line, cause).unless_edges());
    }
    let mut sizes = sizes.split_ascii_whitespace();
    let rows = number(sizes.next(), "the number of rows", line)?;
    let columns = number(sizes.next(), "the number of columns", line)?;
    let edges = number(sizes.next(), "the number of entries", line)?;
    let side = reading.options.candidate_side();
    let bipartite = reading.options.bipartite || side.is_some();
    let vertices = if bipartite { rows.saturating_add(columns) } else { rows.max(columns) };
    let declared = Declared { line, vertices, edges }.check_limits()?;
    if rows != columns && banner.contains("symmetric") {
        return refuse_at!(line, "a symmetric matrix cannot be {rows} by {columns}");
    }
    if rows != columns && !bipartite {
        return Err(non_square(line, rows, columns));
    }

    let mirrored = ["symmetric", "hermitian"].iter().any(|word| banner.contains(word));
    let (mut builder, mut links, mut sided) =
        (Builder::default(), Links::new(reading.options), Vec::new());
    let (mut entries, mut zeros, mut weighted) = (0, 0, false);
    for (line, content) in lines {
        let mut tokens = content.split_ascii_whitespace();
        let mut index = |what, vertices| {
            Declared { vertices, ..declared }.check_vertex(number(tokens.next(), what, line)?, line)
        };
        let (row, column) = (index("a row number", rows)?, index("a column number", columns)?);
        links.measure(|_| tokens.clone().next(), Some(line))?;
        if let Some(value) = tokens.next() {
            let is_zero = |value: &str| value.parse() == Ok(0.0);
            weighted = true;
            zeros += usize::from(row != column && is_zero(value) && tokens.all(is_zero));
        }
        entries += 1;
        if !bipartite {
            builder.integer_edge(row, column)?;
            if mirrored && !reading.options.direction.is_either() {
                builder.integer_edge(column, row)?;
                links.repeat();
            }
            continue;
        }
        if row == 0 || column == 0 {
            return refuse_at!(line, "indices start at 1, unlike in {}", quoted(content));
        }
        for [row, column] in
            [[row, column], [column, row]].into_iter().take(1 + usize::from(mirrored))
        {
            match side {
                Some(_) => sided.push([row, column].map(|index| index as u32 - 1)),
                None => builder.edge(&format!("row:{row}"), &format!("col:{column}"))?,
            }
        }
        if mirrored {
            links.repeat();
        }
    }
    if entries != edges {
        declared.mismatch(reading, "entries", edges, entries)?;
    }
    if weighted && links.names.is_empty() {
        reading.note("values ignored");
    }
    if zeros > 0 && links.names.is_empty() {
        reading.note(format!("stored zeros read as edges: {zeros}"));
    }
    if bipartite {
        declared.check_plausible(reading.text)?;
        if let Some(side) = side {
            return links::sided_graph(
                links,
                [rows, columns].map(|count| (1..=count).map(|at| at.to_string()).collect()),
                side,
                &sided,
            );
        }
        (1..=rows).try_for_each(|row| builder.vertex(&format!("row:{row}")))?;
        (1..=columns).try_for_each(|column| builder.vertex(&format!("col:{column}")))?;
    } else {
        declared.add_numbered_vertices(&mut builder, reading)?;
    }
    links.graph(builder.numbered()?)
}

/// Whether the first line is shaped like an entry, and could not be the size of those below it.
fn lacks_size_line<'a>(first: &str, entries: impl Iterator<Item = &'a str>) -> bool {
    const SAMPLED_ENTRIES: usize = 1000;
    let numbers = |line: &str| Vec::from_iter(line.split_ascii_whitespace().map(digits));
    let (first, entries) =
        (numbers(first), Vec::from_iter(entries.take(SAMPLED_ENTRIES).map(numbers)));
    let is_alike = entries.first().is_some_and(|entry| entry.len() == first.len());
    match first[..] {
        [Some(rows), Some(columns), Some(count)] => {
            let is_beyond = |entry: &Vec<_>| {
                entry.first() > Some(&Some(rows)) || entry.get(1) > Some(&Some(columns))
            };
            is_alike
                && (rows != columns || count < entries.len() as u64)
                && count != entries.len() as u64
                && entries.iter().any(is_beyond)
        }
        [Some(_), Some(_), ..] => is_alike,
        _ => false,
    }
}

/// Values come column by column. A symmetric array has only those from the diagonal down, and a
/// skew-symmetric one those below it.
fn read_array<'a>(
    banner: &str,
    line: usize,
    sizes: &str,
    lines: impl Iterator<Item = (usize, &'a str)>,
    reading: &mut Reading,
) -> Result<Graph, Fault> {
    let mut sizes = sizes.split_ascii_whitespace();
    let rows = number(sizes.next(), "the number of rows", line)?;
    let columns = number(sizes.next(), "the number of columns", line)?;
    let is_bipartite = reading.options.bipartite;
    let declared = Declared { line, ..Declared::vertices_only(rows.saturating_add(columns)) };
    declared.check_plausible(reading.text)?;
    let is_half = !banner.contains("general")
        && (banner.contains("symmetric") || banner.contains("hermitian"));
    if rows != columns && is_half {
        return refuse_at!(line, "a symmetric array cannot be {rows} by {columns}");
    } else if rows != columns && !is_bipartite {
        return Err(non_square(line, rows, columns));
    }
    let below = u64::from(banner.contains("skew"));
    let first_row = |column: u64| if is_half { column + below } else { 1 };
    let mut cells =
        (1..=columns).flat_map(|column| (first_row(column)..=rows).map(move |row| (row, column)));
    let expected = (1..=columns).map(|column| (rows + 1).saturating_sub(first_row(column))).sum();
    let label = |side: &str, number: u64| {
        if is_bipartite { format!("{side}:{number}") } else { number.to_string() }
    };

    let (mut builder, mut found) = (Builder::default(), 0);
    let parts = if banner.contains("complex") { 2 } else { 1 };
    for (line, content) in lines {
        let value = |word: &str| {
            word.parse::<f64>()
                .map_err(|_| Fault::at(line, format!("expected a value, found {}", quoted(word))))
        };
        let values: Vec<f64> =
            content.split_ascii_whitespace().map(value).collect::<Result<_, _>>()?;
        for value in values.chunks(parts) {
            found += 1;
            if let Some((row, column)) =
                cells.next().filter(|_| value.iter().any(|&part| part != 0.0))
            {
                builder.edge(&label("row", row), &label("col", column))?;
                if is_half && is_bipartite {
                    builder.edge(&label("row", column), &label("col", row))?;
                }
            }
        }
    }
    if found != expected {
        declared.mismatch(reading, "values", expected, found)?;
    }
    (1..=rows).try_for_each(|row| builder.vertex(&label("row", row)))?;
    (1..=columns).try_for_each(|column| builder.vertex(&label("col", column)))?;
    builder.build_listed_twice()
}
