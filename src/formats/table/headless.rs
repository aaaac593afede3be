//! The ends of an edge in a table whose header is missing or names only two columns. They are the
//! first two columns, unless the rows speak for others.

use super::columns::{Axes, Kind, Name, Sample};
use super::layout::Layout;
use super::rows::{HeadRow, Rows};
use crate::formats::reading::Reading;
use crate::formats::text::decimal;
use crate::graph::labels::digits;
use crate::support::error::{Fault, quoted, refuse_at};

const FIRST_TWO: [usize; 2] = [0, 1];

/// Fewer rows than this show no pattern.
const TELLING_ROWS: usize = 4;

fn looks_like_points(row: &HeadRow) -> Fault {
    Fault::at(row.line, "this looks like points")
        .offering("to connect those within R of each other, give", vec!["--radius R".into()])
        .unless_edges()
}

pub(super) struct Ends {
    pub columns: [usize; 2],
    /// What speaks against them, unless a size line bears them out.
    pub doubt: Option<Fault>,
}

/// Refuses rows that are points, or are vertices and not edges.
pub(super) fn check_are_edges(
    layout: &Layout,
    records: &[HeadRow],
    rows: &mut Rows,
) -> Result<(), Fault> {
    if has_coordinates(layout.header, records) {
        return Err(looks_like_points(&records[0]));
    }
    let Some(first) = records.first().filter(|_| layout.header.is_some()) else { return Ok(()) };
    other_table(&Sample::common(rows, first.line)?, layout, records)
        .map_or(Ok(()), |fault| Err(fault.on(first.line)))
}

/// `records` are the rows of the head below any line of counts.
pub(super) fn find(
    layout: &Layout,
    records: &[HeadRow],
    rows: &mut Rows,
    reading: &mut Reading,
) -> Result<Ends, Fault> {
    let (options, sure) = (reading.options, |columns| Ok(Ends { columns, doubt: None }));
    if options.format.is_some() {
        return sure(FIRST_TWO);
    }
    let points = || Err(looks_like_points(&records[0]));
    if has_coordinates(layout.header, records) {
        return points();
    }
    let looks = !options.bipartite && is_worth_a_look(layout, records);
    let Some(columns) = looks.then(|| Sample::common(rows, records[0].line)).transpose()? else {
        return if have_fractions(records) { points() } else { sure(FIRST_TWO) };
    };
    if has_relation(&columns, records)? {
        reading
            .note("the second column says how the first and the third are linked, and is ignored");
        return sure([0, 2]);
    }
    let rivals = rival_ends(&columns);
    if rivals.is_none() && have_fractions(records) {
        return points();
    }
    let doubt =
        rivals.or_else(|| index_first(&columns)).or_else(|| other_table(&columns, layout, records));
    Ok(Ends { columns: FIRST_TWO, doubt: doubt.map(|doubt| doubt.on(records[0].line)) })
}

fn is_one_short(header: &HeadRow, records: &[HeadRow]) -> bool {
    !records.is_empty() && records.iter().all(|row| row.fields.len() == header.fields.len() + 1)
}

/// R numbers its rows in quotes, and gives that column no name.
pub(super) fn has_row_names(header: &HeadRow, records: &[HeadRow]) -> bool {
    let names = foldhash::HashSet::from_iter(records.iter().map(|row| &row.fields[0]));
    is_one_short(header, records)
        && names.len() == records.len()
        && records.iter().all(|row| row.starts_quoted && digits(&row.fields[0]).is_some())
        && records.iter().any(|row| {
            decimal(&row.fields[header.fields.len()]).is_none_or(|last| last.fract() == 0.0)
                || header.fields.len() > 2
        })
}

/// Without the quotes, a header that is one short may as well lack the name of a last column.
pub(super) fn shifted_header(
    layout: &Layout,
    records: &[HeadRow],
    rows: &mut Rows,
    reading: &Reading,
) -> Result<Option<Fault>, Fault> {
    let is_told = reading.options.format.is_some() || !reading.options.columns.is_empty();
    let is_short = layout.header.is_some_and(|header| is_one_short(header, records));
    if is_told || !is_short {
        return Ok(None);
    }
    let columns = Sample::common(rows, records[0].line)?;
    let is_index = columns.width() > 2 && columns.counts_rows(0) && columns.make_a_graph([1, 2]);
    let doubt = is_index.then(|| either("the header is one short", [1, 2]));
    Ok(doubt
        .or_else(|| rival_ends(&columns))
        .or_else(|| index_first(&columns))
        .map(|doubt| doubt.on(records[0].line)))
}

/// In an ordinary edge list, labels soon come again in the first column and in the second.
fn is_worth_a_look(layout: &Layout, records: &[HeadRow]) -> bool {
    let column = |at: usize| {
        foldhash::HashSet::from_iter(records.iter().skip(1).filter_map(|row| row.fields.get(at)))
    };
    let is_wide = records.iter().any(|row| row.fields.len() > 2);
    let is_ragged = records
        .iter()
        .skip(1)
        .any(|row| row.fields.len() != records[records.len() - 1].fields.len());
    !records.is_empty()
        && (is_wide || layout.header.is_some())
        && (is_ragged || column(0).len() + 1 == records.len() || column(0).is_disjoint(&column(1)))
}

/// As in `a -- b`, in SIF's `a pp b`, or in `a 0.5 b`.
fn has_relation(columns: &Sample, records: &[HeadRow]) -> Result<bool, Fault> {
    if columns.width() < 3 || columns.shared([0, 1]) + columns.shared([1, 2]) > 0 {
        return Ok(false);
    }
    let [first, middle, last] = [0, 1, 2].map(|column| columns.kind(column));
    let is_mark =
        columns.fields(1).all(|field| !field.is_empty() && !field.contains(char::is_alphanumeric));
    let has_few_kinds = middle == Kind::Words && columns.distinct(1) <= (columns.rows() / 3).max(1);
    let is_graph = || {
        columns.may_be_ends([0, 2])
            || columns.make_a_graph([0, 2])
                && (first != middle || columns.distinct(2) > columns.distinct(0))
    };
    let has_same_labels = first == last && first != Kind::Numbers && columns.shared([0, 2]) > 0;
    let is_weight = middle != first && middle != Kind::Words && is_graph();
    if !(is_mark || has_few_kinds && (has_same_labels || is_graph()) || is_weight) {
        return Ok(false);
    }
    let is_label = |field: &String| match last {
        Kind::Words => decimal(field).is_none() && field.starts_with(char::is_alphanumeric),
        _ => records.iter().any(|row| row.fields.len() != records[0].fields.len().min(5)),
    };
    match records.iter().find(|row| row.fields.iter().skip(3).any(is_label)) {
        Some(row) => refuse_at!(
            row.line,
            "this is SIF or the like with several targets on a line, which is not read; give each link a line of its own"
        ),
        None => Ok(true),
    }
}

fn either(why: &str, [a, b]: [usize; 2]) -> Fault {
    let (a, b) = (a + 1, b + 1);
    Fault::new(format!("{why}, so an edge's ends may be columns {a} and {b} as well as 1 and 2"))
        .offering("give", vec![format!("--columns {a},{b}"), "--columns 1,2".into()])
}

/// Two other columns that look like ends, where the first two share no label and do not number a
/// bipartite graph together.
fn rival_ends(columns: &Sample) -> Option<Fault> {
    let width = columns.width();
    if width < 3
        || columns.rows() < TELLING_ROWS
        || columns.shared(FIRST_TWO) > 0
        || columns.are_consecutive(FIRST_TWO)
    {
        return None;
    }
    let is_first_odd = columns.kind(0) != columns.kind(1)
        || columns.kind(0) == Kind::Whole
        || columns.counts_rows(0);
    let mut pairs = (2..width).flat_map(|b| (0..b).rev().map(move |a| [a, b]));
    let pair = pairs
        .find(|&pair| columns.may_be_ends(pair) || is_first_odd && columns.make_a_graph(pair))?;
    Some(either("the first two columns have no label in common", pair))
}

/// A weighted chain, cycle or tree also has a row for each vertex in turn. But its second column
/// names those same vertices, and not the row's own.
fn index_first(columns: &Sample) -> Option<Fault> {
    let rows = columns.rows();
    if columns.width() < 3 || rows < TELLING_ROWS || !columns.counts_rows(0) {
        return None;
    }
    let (seconds, doubt) =
        (columns.distinct(1), either("the first column counts the rows", [1, 2]));
    let is_sound = !columns.has_loop(FIRST_TWO)
        && (seconds == rows || columns.is_forest(FIRST_TWO) && !columns.rises_in_each_row([1, 2]));
    if !is_sound && (columns.may_be_ends([1, 2]) || columns.make_a_graph([1, 2])) {
        return Some(doubt);
    }
    let strangers = seconds - columns.shared(FIRST_TWO);
    let are_numbers = (1..3).all(|column| columns.kind(column) != Kind::Words);
    (strangers >= (rows / 4).max(TELLING_ROWS)).then(|| match are_numbers {
        true => doubt.advising("if the rows are points, give --radius R"),
        false => doubt,
    })
}

/// Rows that are no edges at all.
fn other_table(columns: &Sample, layout: &Layout, records: &[HeadRow]) -> Option<Fault> {
    let rows = columns.rows();
    let cause = if let Some(header) = layout.header {
        let are_apart =
            columns.width() > 1 && columns.distinct(0) == rows && columns.shared(FIRST_TWO) == 0;
        let is_id = Name::new(&header.fields[0]).is("id node nodeid name");
        (rows >= TELLING_ROWS && are_apart && is_id).then(|| {
            format!(
                "under {}, each row has a label of its own, as in a table of vertices",
                quoted(&header.fields.join(" "))
            )
        })?
    } else {
        let ends =
            foldhash::HashSet::from_iter(records.iter().flat_map(|row| row.fields.iter().take(2)));
        let extras = records.iter().flat_map(|row| row.fields.iter().skip(2));
        let widths = foldhash::HashSet::from_iter(records.iter().map(|row| row.fields.len()));
        let known = extras.clone().filter(|field| ends.contains(field)).count();
        (widths.len() > 2 && 2 * known > extras.count())
            .then(|| "the rows differ in length and are all labels, as in groups or paths".into())?
    };
    Some(Fault::new(cause).unless_edges())
}

fn has_fraction(row: &&HeadRow) -> bool {
    row.fields.iter().take(2).any(|field| decimal(field).is_some_and(|value| value.fract() != 0.0))
}

fn is_number(row: &HeadRow, column: usize) -> bool {
    row.fields.get(column).is_some_and(|field| decimal(field).is_some())
}

/// How many rows have in their second column what some row has in its first.
fn recurring(records: &[HeadRow]) -> usize {
    let starts = foldhash::HashSet::from_iter(records.iter().map(|row| &row.fields[0]));
    records
        .iter()
        .filter(|row| row.fields.get(1).is_some_and(|field| starts.contains(field)))
        .count()
}

/// Whether the first row names coordinates, which are not merely those of some edge.
fn has_coordinates(header: Option<&HeadRow>, records: &[HeadRow]) -> bool {
    let Some(header) = header.or(records.first()).filter(|_| !records.is_empty()) else {
        return false;
    };
    let names = Vec::from_iter(header.fields.iter().take(100).map(|text| Name::new(text)));
    let axes = Some(Axes::named(&names))
        .filter(|choices| choices.len() == 1)
        .and_then(|mut only| only.pop());
    axes.is_some_and(|Axes { columns: axes, .. }| match header.fields.len() {
        2 => records.iter().any(|row| has_fraction(&row)),
        _ => {
            let ids = foldhash::HashSet::from_iter(records.iter().map(|row| &row.fields[0]));
            records.iter().skip(1).all(|row| axes.iter().all(|&axis| is_number(row, axis)))
                && (axes.iter().any(|&axis| axis < 2)
                    || ids.len() == records.len() && recurring(records) == 0)
        }
    })
}

/// Labels such as 1.1 recur in an edge list, whereas coordinates seldom fill both columns.
fn have_fractions(records: &[HeadRow]) -> bool {
    records.iter().skip(1).all(|row| (1..row.fields.len()).all(|column| is_number(row, column)))
        && 4 * records.iter().filter(has_fraction).count() > records.len()
        && 4 * recurring(records) < 3 * records.len()
}
