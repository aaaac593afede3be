//! Matrix Market: each stored entry off the diagonal is an edge.

use super::counts::{Declared, number};
use super::{Reading, text};
use crate::Graph;
use crate::error::{Fault, quoted};
use crate::graph::Builder;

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

pub(super) fn non_square(line: usize, rows: u64, columns: u64) -> Fault {
    let cause = format!(
        "the matrix is {rows} by {columns}, not square; --bipartite reads its rows and columns \
         as different vertices"
    );
    Fault::at(line, cause)
}

pub(super) fn read(reading: &mut Reading) -> Result<Graph, Fault> {
    let banner = banner(reading.text).unwrap_or_default();
    let mut lines = text::data_lines(reading.text);
    let (line, sizes) = lines
        .next()
        .ok_or_else(|| Fault::new("the size line is missing; is the file cut short?"))?;
    if banner.contains(" array") {
        let cause = "this is a dense (array) matrix; save it in coordinate form, \
                     as scipy.io.mmwrite does for a sparse matrix";
        return Err(Fault::at(line, cause));
    }
    let mut sizes = sizes.split_ascii_whitespace();
    let rows = number(sizes.next(), "the number of rows", line)?;
    let columns = number(sizes.next(), "the number of columns", line)?;
    let edges = number(sizes.next(), "the number of entries", line)?;
    let bipartite = reading.options.bipartite;
    let vertices = if bipartite { rows.saturating_add(columns) } else { rows.max(columns) };
    let declared = Declared { line, vertices, edges }.check_limits()?;
    if rows != columns && !bipartite {
        return Err(non_square(line, rows, columns));
    }

    let mirrored = ["symmetric", "hermitian"].iter().any(|word| banner.contains(word));
    let mut builder = Builder::default();
    let (mut entries, mut zeros, mut weighted) = (0, 0, false);
    for (line, content) in lines {
        let mut tokens = content.split_ascii_whitespace();
        let mut index = |what, vertices| {
            Declared { vertices, ..declared }.check_vertex(number(tokens.next(), what, line)?, line)
        };
        let (row, column) = (index("a row number", rows)?, index("a column number", columns)?);
        if let Some(value) = tokens.next() {
            let is_zero = |value: &str| value.parse() == Ok(0.0);
            weighted = true;
            zeros += usize::from(row != column && is_zero(value) && tokens.all(is_zero));
        }
        entries += 1;
        if !bipartite {
            builder.integer_edge(row, column)?;
            continue;
        }
        if row == 0 || column == 0 {
            return Err(Fault::at(
                line,
                format!("indices start at 1, unlike in {}", quoted(content)),
            ));
        }
        builder.edge(&format!("row:{row}"), &format!("col:{column}"))?;
        if mirrored {
            builder.edge(&format!("row:{column}"), &format!("col:{row}"))?;
        }
    }
    if entries != edges {
        declared.mismatch(reading, "entries", edges, entries)?;
    }
    if weighted {
        reading.note("values ignored");
    }
    if zeros > 0 {
        reading.note(format!("stored zeros read as edges: {zeros}"));
    }
    if bipartite {
        declared.check_plausible(reading)?;
        (1..=rows).try_for_each(|row| builder.vertex(&format!("row:{row}")))?;
        (1..=columns).try_for_each(|column| builder.vertex(&format!("col:{column}")))?;
    } else {
        declared.add_numbered_vertices(&mut builder, reading)?;
    }
    builder.build()
}
