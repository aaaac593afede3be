//! An adjacency matrix: 0 and 1, or weights where 0 is no edge, with labels or without. Under a
//! threshold or a length, an empty cell is no edge, and 0 is a value.

use std::borrow::Cow;

use super::margins;
use super::rows::{HeadRow, Rows};
use crate::formats::counts;
use crate::formats::links::{self, Links};
use crate::formats::numbers::{Numbers, any_number, is_missing};
use crate::formats::options::Format;
use crate::formats::reading::{Evidence, Fit, Reading};
use crate::formats::text::decimal;
use crate::graph::Numbering;
use crate::graph::labels::digits;
use crate::question::Graph;
use crate::support::error::{Fault, quoted, refuse, refuse_at};
use crate::support::limits;

/// So many titles and lines of counts may stand above it.
const MOST_TITLES: usize = 3;

/// A table of fewer columns is an edge list.
const LEAST_SIDE: usize = 3;

/// From this many columns on, a table that is mostly zeros is no edge list.
const WIDE: usize = 5;

/// A cell's value, or `None` if it is no cell. Whatever says "no edge" is 0.
pub(super) fn cell(field: &str) -> Option<f64> {
    const NO_EDGE: [&str; 3] = [".", "false", "no"];
    const EDGE: [&str; 3] = ["true", "yes", "x"];
    let is_among = |words: &[&str]| words.iter().any(|word| field.eq_ignore_ascii_case(word));
    match field {
        "0" => Some(0.0),
        "1" => Some(1.0),
        _ => any_number(field)
            .or_else(|| (is_missing(field) || is_among(&NO_EDGE)).then_some(0.0))
            .or_else(|| is_among(&EDGE).then_some(1.0)),
    }
}

/// One way in which a matrix could lie in the table.
struct Frame<'h> {
    /// The columns' labels.
    header: Option<&'h [String]>,
    has_row_labels: bool,
    /// Whether a row is one string of bits.
    is_packed: bool,
    /// Whether a row may leave out its last cells, as a spreadsheet does with empty ones.
    may_be_short: bool,
    first_line: usize,
    columns: usize,
    /// Whether the header has nothing but the columns' labels, and is one short of the rows.
    lacks_corner: bool,
    is_measured: bool,
    /// Whether each column, and which rows, are [`margins`]. Empty unless they were sought.
    is_margin: Vec<bool>,
    margin_rows: Vec<String>,
}

/// What a frame's cells hold.
#[derive(Default)]
struct Cells {
    row_labels: Vec<String>,
    rows: usize,
    /// The row and column of each that is not 0, in order.
    filled: Vec<[u32; 2]>,
    /// Of each of those, if the matrix is measured.
    values: Numbers,
    has_weights: bool,
    has_short_row: bool,
}

pub(in crate::formats) fn fit(reading: &Reading) -> Option<Fit> {
    let mut rows = Rows::new(reading);
    let head = rows.head().ok()?;
    let is_measured = !reading.options.measures().is_empty();
    if is_measured || reading.options.candidate_side().is_some() {
        return told_fit(frames(&head, is_measured), &mut rows, reading);
    }
    let is_told = reading.options.format == Some(Format::Matrix);
    let least_side = if is_told { 1 } else { LEAST_SIDE };
    let mut best: Option<((bool, bool), Evidence, Frame, Cells)> = None;
    for frame in frames(&head, false).filter(|frame| frame.columns >= least_side) {
        let Ok(cells) = frame.cells(&mut rows, false) else { continue };
        let is_square = cells.rows == frame.columns;
        let evidence = frame
            .evidence(&cells)
            .or((is_told && (is_square || reading.options.bipartite)).then_some(Evidence::Weak));
        let Some(evidence) = evidence else { continue };
        let rank = (is_square, evidence == Evidence::Strong);
        if best.as_ref().is_none_or(|&(best, ..)| rank > best) {
            best = Some((rank, evidence, frame, cells));
        }
        if rank == (true, true) {
            break;
        }
    }
    let (_, evidence, frame, cells) = best?;
    Some(Fit {
        format: Format::Matrix,
        evidence,
        graph: reading.attempt(|reading| frame.graph(cells, reading)),
    })
}

/// Why a file that must be a matrix is none.
pub(in crate::formats) fn misfit(reading: &Reading) -> Fault {
    let mut rows = Rows::new(reading);
    let second_line = rows.head().ok().and_then(|head| Some(head.get(1)?.line));
    let checked = second_line.map(|line| {
        rows.each_from(line, |row| {
            match row.fields.iter().skip(1).find(|field| cell(field).is_none()) {
                Some(field) => refuse_at!(
                    row.line,
                    "this is no adjacency matrix: the cell {} is not a number",
                    quoted(field)
                ),
                None => Ok(true),
            }
        })
    });
    let shape = if reading.options.candidate_side().is_some() {
        "its rows must be equally long"
    } else {
        "it must be square"
    };
    checked.and_then(Result::err).unwrap_or_else(|| {
        Fault::new(format!("this is no adjacency matrix: {shape}, and its cells numbers"))
    })
}

/// For a matrix that may have any shape and any numbers, so that only its labels can show themselves.
fn told_fit<'h>(
    mut frames: impl Iterator<Item = Frame<'h>>,
    rows: &mut Rows,
    reading: &Reading,
) -> Option<Fit> {
    let may_be_oblong = reading.options.bipartite || reading.options.candidate_side().is_some();
    let (frame, cells) = frames.find_map(|mut frame| {
        if !reading.options.context.is_naive {
            frame.find_margins(rows).ok()?;
        }
        let cells = frame.cells(rows, true).ok()?;
        let are_words = cells.row_labels.iter().any(|label| cell(label).is_none());
        let has_corner = frame.header.is_some()
            && (frame.may_be_short || frame.lacks_corner && !cells.has_short_row);
        let are_labels = !frame.has_row_labels || are_words || has_corner;
        (are_labels && (may_be_oblong || cells.rows == frame.side())).then_some((frame, cells))
    })?;
    let graph = reading.attempt(|reading| {
        frame.check_has_all_cells(rows.delimiter(), reading)?;
        frame.graph(cells, reading)
    });
    Some(Fit { format: Format::Matrix, evidence: Evidence::Strong, graph })
}

/// The frames that the head fits, those with most labels first.
fn frames(head: &[HeadRow], is_measured: bool) -> impl Iterator<Item = Frame<'_>> {
    let starts = (0..=MOST_TITLES).take_while(move |&start| {
        let is_title = |row: &HeadRow| {
            head.get(start + 1).is_some_and(|below| {
                row.fields.len() + 1 < below.fields.len()
                    || row.fields.iter().any(|field| field.contains(' '))
                    || row.fields.len() <= 2 && row.fields[0].len() < below.fields[0].len()
            })
        };
        start < head.len() && head[..start].iter().all(is_title)
    });
    let choices = starts.flat_map(|start| {
        [(true, true), (true, false), (false, true), (false, false)].map(|sides| (start, sides))
    });
    choices.flat_map(move |(start, (has_header, has_row_labels))| {
        // The header may or may not have a cell above the rows' labels.
        let corners = 0..=usize::from(has_header && has_row_labels);
        corners.rev().filter_map(move |corner| {
            let frame = Frame::new(
                &head[start..],
                has_header.then_some(corner),
                has_row_labels,
                is_measured,
            )?;
            let body = &head[start + usize::from(has_header)..];
            let fits = |row: &HeadRow| {
                let cells = frame.split(&row.fields);
                let count = cells.len();
                (count == frame.columns || count < frame.columns && frame.allows_short_rows())
                    && cells.iter().all(|field| cell(field).is_some())
            };
            body.iter().all(fits).then_some(frame)
        })
    })
}

impl<'h> Frame<'h> {
    fn new(
        rows: &'h [HeadRow],
        corner: Option<usize>,
        has_row_labels: bool,
        is_measured: bool,
    ) -> Option<Self> {
        let header = corner.map(|corner| &rows[0].fields[corner..]);
        let first = rows.get(usize::from(header.is_some()))?;
        let cells = &first.fields[usize::from(has_row_labels)..];
        let is_packed = !is_measured
            && matches!(cells, [bits] if bits.len() >= LEAST_SIDE && bits.bytes().all(|bit| b"01".contains(&bit)));
        let widest = rows
            .iter()
            .map(|row| row.fields.len() - usize::from(has_row_labels))
            .max()
            .filter(|_| is_measured);
        let columns = header.map_or(
            if is_packed { cells[0].len() } else { widest.unwrap_or(cells.len()) },
            <[_]>::len,
        );
        let has_corner = corner == Some(1) && decimal(&rows[0].fields[0]).is_none();
        // Numbers are labels only if they count, or have nothing above the rows' labels.
        let is_header = |labels: &[String]| {
            let are_words =
                labels.iter().all(|label| !label.is_empty() && decimal(label).is_none());
            are_distinct(labels)
                && (are_words
                    || has_corner
                    || counts(labels)
                    || has_row_labels && corner == Some(0))
        };
        header.is_none_or(is_header).then_some(Self {
            header,
            has_row_labels,
            is_packed,
            may_be_short: has_corner,
            first_line: first.line,
            columns,
            lacks_corner: has_row_labels && corner == Some(0),
            is_measured,
            is_margin: Vec::new(),
            margin_rows: Vec::new(),
        })
    }

    fn find_margins(&mut self, rows: &mut Rows) -> Result<(), Fault> {
        let (mut labels, header) = (Vec::new(), self.header.unwrap_or_default());
        rows.each_from(self.first_line, |row| {
            labels.extend(self.has_row_labels.then(|| row.fields[0].to_string()));
            Ok(self.has_row_labels)
        })?;
        self.is_margin = margins::among(header, &labels);
        let is_margin = margins::among(&labels, header);
        self.margin_rows = labels
            .into_iter()
            .zip(is_margin)
            .filter_map(|(label, is)| is.then_some(label))
            .collect();
        Ok(())
    }

    /// Of one item for each column, those that stand for vertices.
    fn inner<T>(&self, items: impl IntoIterator<Item = T>) -> impl Iterator<Item = T> {
        let items = items.into_iter().enumerate();
        items.filter(|(at, _)| self.is_margin.get(*at) != Some(&true)).map(|(_, item)| item)
    }

    fn side(&self) -> usize {
        self.inner(0..self.columns).count()
    }

    /// Empty cells at the end of a row are not counted, and a measured matrix may have many.
    fn allows_short_rows(&self) -> bool {
        self.may_be_short || self.is_measured
    }

    /// A row or an outer column that is all empty leaves no trace but its label.
    fn check_has_all_cells(&self, delimiter: Option<u8>, reading: &Reading) -> Result<(), Fault> {
        let Some(delimiter) = delimiter.map(char::from) else { return Ok(()) };
        let mut lines =
            (1..).zip(reading.text.lines()).filter(|(_, line)| line.contains(delimiter));
        let has_lost = |&(number, line): &(usize, &str)| {
            let is_empty = line.split(delimiter).all(|field| field.trim().is_empty());
            let is_wider = number == self.first_line
                && line.split(delimiter).count() > self.columns + usize::from(self.has_row_labels);
            !self.has_row_labels && is_empty || self.header.is_none() && is_wider
        };
        lines.find(has_lost).map_or(Ok(()), |(number, _)| {
        refuse_at!(number, "the matrix has a row or a column that is all empty; give its rows and columns labels")
    })
    }

    fn split<'f>(&self, fields: &'f [impl AsRef<str>]) -> Vec<&'f str> {
        let cells = fields[usize::from(self.has_row_labels)..].iter().map(AsRef::as_ref);
        match self.is_packed {
            true => cells.flat_map(|bits: &str| bits.split_inclusive(|_| true)).collect(),
            false => cells.collect(),
        }
    }

    fn cells(&self, rows: &mut Rows, is_told: bool) -> Result<Cells, Fault> {
        let mut cells =
            Cells { values: Numbers::new(rows.delimiter() == Some(b';')), ..Cells::default() };
        let misfit = || Fault::new("this is no such matrix");
        rows.each_from(self.first_line, |row| {
            if self.margin_rows.iter().any(|label| label == row.fields[0]) {
                return Ok(true);
            }
            let fields = self.split(&row.fields);
            if fields.len() > self.columns
                || fields.len() < self.columns && !self.allows_short_rows()
            {
                return Err(misfit());
            }
            cells.has_short_row |= fields.len() < self.columns;
            for (field, column) in self.inner(fields).zip(0..) {
                if self.is_measured {
                    // Whatever else says "no edge" is no link, and 0 is a value.
                    if cell(field) != Some(0.0) || any_number(field).is_some() {
                        cells
                            .values
                            .read(field, Some(row.line))
                            .then_some(())
                            .ok_or_else(misfit)?;
                        cells.filled.push([cells.rows as u32, column]);
                    }
                    continue;
                }
                let value = cell(field).ok_or_else(misfit)?;
                cells.has_weights |= value != 0.0 && value != 1.0;
                cells.filled.extend((value != 0.0).then_some([cells.rows as u32, column]));
            }
            cells.row_labels.extend(self.has_row_labels.then(|| row.fields[0].into()));
            cells.rows += 1;
            // A long table of weights is an edge list, and need not be read to its end.
            let is_too_long =
                !is_told && cells.rows > self.columns && cells.has_weights && self.columns < WIDE;
            if is_too_long || cells.filled.len() as u64 > limits::EDGES {
                Err(misfit())
            } else {
                Ok(true)
            }
        })?;
        if are_distinct(&cells.row_labels) { Ok(cells) } else { Err(misfit()) }
    }

    fn has_same_labels(&self, cells: &Cells) -> bool {
        let rows = foldhash::HashSet::from_iter(&cells.row_labels);
        self.header.is_some_and(|header| {
            self.side() == rows.len() && self.inner(header).all(|label| rows.contains(label))
        })
    }

    fn evidence(&self, cells: &Cells) -> Option<Evidence> {
        let (side, filled) = (self.columns, &cells.filled);
        let is_sparse = side >= WIDE && 2 * filled.len() <= cells.rows * side;
        if cells.rows != side {
            if cells.has_short_row {
                return None;
            }
            let is_matrix = (!cells.has_weights || is_sparse) && cells.rows >= LEAST_SIDE;
            return is_matrix.then_some(if cells.has_weights {
                Evidence::Weak
            } else {
                Evidence::Strong
            });
        }
        // The first row and column of a symmetric matrix of weights are alike too.
        let has_labels = self.has_same_labels(cells);
        let has_numbers_all_round = self.has_row_labels
            && self.header.is_some_and(|header| !counts(header) && digits(&header[0]).is_some());
        let is_symmetric =
            filled.iter().all(|&[row, column]| filled.binary_search(&[column, row]).is_ok());
        let has_zero_diagonal = filled.iter().all(|[row, column]| row != column);
        if cells.has_short_row && !has_labels {
            None
        } else if !cells.has_weights
            || has_labels && (has_zero_diagonal || !has_numbers_all_round)
            || is_symmetric && (has_zero_diagonal || is_sparse)
        {
            Some(Evidence::Strong)
        } else {
            (has_zero_diagonal || is_sparse || side >= WIDE && self.header.is_none())
                .then_some(Evidence::Weak)
        }
    }

    fn graph(&self, mut cells: Cells, reading: &mut Reading) -> Result<Graph, Fault> {
        let numbers =
            |count: usize| Cow::from(Vec::from_iter((1..=count).map(|at| at.to_string())));
        let (values, side) = (std::mem::take(&mut cells.values), self.side());
        let columns =
            self.header.map_or_else(|| numbers(side), |all| self.inner(all).cloned().collect());
        let beside = self.header.into_iter().flatten().zip(&self.is_margin).filter(|(_, is)| **is);
        let beside = beside.map(|(label, _)| label).chain(&self.margin_rows);
        reading.warnings.extend(beside.map(|label| margins::warning(label)));
        let rows =
            if self.has_row_labels { Cow::from(&cells.row_labels) } else { numbers(cells.rows) };
        if cells.has_weights {
            reading.note("weights ignored; 0 is no edge");
        }
        let mut links = Links::new(reading.options);
        (links.is_listed_twice, links.has_numbers) = (true, cells.has_weights);
        if reading.options.own_link_cost().is_some() {
            return refuse!(
                "in a matrix, a 0 may be no link or a link that costs nothing; for --link-cost, give a table with a row for each link"
            );
        }
        links.columns = Vec::from_iter(self.is_measured.then_some(values));
        if let Some(end) = reading.options.candidate_side() {
            return links::sided_graph(links, [rows.into(), columns.into()], end, &cells.filled);
        }
        let (labels, column_places): (Vec<String>, Vec<u32>) = if reading.options.bipartite {
            let labels = rows.iter().map(|row| format!("row:{row}"));
            let labels = labels.chain(columns.iter().map(|column| format!("col:{column}")));
            (labels.collect(), (cells.rows as u32..).take(side).collect())
        } else if cells.rows != side {
            return Err(counts::non_square(self.first_line, cells.rows as u64, side as u64));
        } else if self.has_same_labels(&cells) {
            let place = foldhash::HashMap::from_iter(rows.iter().zip(0..));
            (rows.to_vec(), columns.iter().map(|label| place[label]).collect())
        } else {
            if self.has_row_labels && self.header.is_some() && !counts(&rows) && !counts(&columns) {
                check_are_renamed(&rows, &columns, self.first_line)?;
            }
            let is_by_columns = self.header.is_some()
                && (!self.has_row_labels || counts(&rows) && !counts(&columns));
            (if is_by_columns { columns } else { rows }.into(), (0..side as u32).collect())
        };
        let ends = |&[row, column]: &[u32; 2]| [row, column_places[column as usize]];
        links.graph(Numbering::of(&labels)?.numbered(cells.filled.iter().map(ends).collect())?)
    }
}

/// R makes column names of row names by putting `X` before a digit, and `.` for what it dislikes.
fn check_are_renamed(rows: &[String], columns: &[String], line: usize) -> Result<(), Fault> {
    let plain = super::columns::plain;
    let Some((row, column)) =
        rows.iter().zip(columns).find(|(row, column)| !plain(column).ends_with(&plain(row)))
    else {
        return Ok(());
    };
    // An empty cell above the rows' labels is no label.
    let column = columns.get(1).filter(|_| column.is_empty()).unwrap_or(column);
    refuse_at!(
        line,
        "the matrix has other labels on its rows than on its columns, such as {} and {}; if one side may be chosen, give --candidates-in columns or --candidates-in rows, and if both, --bipartite",
        quoted(row),
        quoted(column)
    )
}

fn are_distinct(labels: &[String]) -> bool {
    foldhash::HashSet::from_iter(labels).len() == labels.len()
}

/// Whether the labels are 0, 1, 2 or 1, 2, 3, perhaps after a letter as in R's `V1`.
fn counts(labels: &[String]) -> bool {
    let number = |label: &String| digits(label.trim_start_matches(['V', 'X']));
    (0..=1).any(|first| labels.iter().zip(first..).all(|(label, at)| number(label) == Some(at)))
}
