//! Finds where a table's edges start, and which columns hold their ends.

use super::rows::HeadRow;
use super::{decimal, lookalikes, plain_name, points};
use crate::error::{Fault, quoted};
use crate::formats::Reading;

/// How far down a header is looked for.
pub(super) const TITLE_ROWS: usize = 10;

const END_NAMES: [[&str; 2]; 12] = [
    ["source", "target"],
    ["from", "to"],
    ["src", "dst"],
    ["src", "dest"],
    ["src", "tgt"],
    ["source", "destination"],
    ["origin", "destination"],
    ["start", "end"],
    ["tail", "head"],
    ["parent", "child"],
    ["sender", "receiver"],
    ["fbus", "tbus"],
];

/// Words that may surround an end's name, as in `FromNodeId`, `node_1` or `:START_ID`.
const END_NOUNS: [&str; 8] = ["node", "vertex", "bus", "id", "name", "user", "protein", "gene"];

pub(super) struct Layout {
    /// How many rows of the head precede the edges.
    pub skipped: usize,
    pub has_header: bool,
    pub columns: [usize; 2],
}

pub(super) fn is_numeric(row: &HeadRow) -> bool {
    row.fields.len() >= 2 && row.fields[..2].iter().all(|field| decimal(field).is_some())
}

pub(super) fn find(head: &[HeadRow], reading: &mut Reading) -> Result<Layout, Fault> {
    let options = reading.options;
    let titles = title_count(head);
    let mut candidates =
        head.iter().enumerate().take(titles + 1).filter(|_| options.header != Some(false));
    let named = candidates.find_map(|(at, row)| {
        let columns = match options.columns.is_empty() {
            true => end_columns(&head[at..])?,
            false => named_columns(row, &options.columns)?.try_into().ok()?,
        };
        Some((at, columns))
    });
    if let Some((at, columns)) = named {
        note_titles(&head[..at], reading);
        return Ok(Layout { skipped: at + 1, has_header: true, columns });
    }

    note_titles(&head[..titles], reading);
    let rest = &head[titles..];
    let has_header = options.header.unwrap_or_else(|| is_word_header(rest));
    let mut columns = [0, 1];
    if !options.columns.is_empty() {
        let numbered = numbered_columns(rest.first(), &options.columns)?;
        columns = [numbered[0], numbered[1]];
    } else if let Some(header) = rest.first().filter(|row| has_header && row.fields.len() > 2) {
        match plain_name(&header.fields[0]).as_str() {
            "" if header.fields.len() == 3 => columns = [1, 2],
            // These have refusals of their own.
            _ if points::coordinate_columns(header).is_some()
                || lookalikes::is_adjacency_matrix(&rest[1..]) => {}
            "" | "id" | "index" | "edge" | "edgeid" | "no" => {
                let cause =
                    "the header does not say which columns are an edge's ends; give --columns A,B";
                return Err(Fault::at(header.line, cause));
            }
            _ => {}
        }
    }
    if let Some(header) = rest.first().filter(|_| has_header) {
        reading.note(format!(
            "line {} read as a header: {}",
            header.line,
            quoted(&header.fields.join(" "))
        ));
    }
    Ok(Layout { skipped: (titles + usize::from(has_header)).min(head.len()), has_header, columns })
}

/// Leading rows that have another shape than the rows below: a title, or a line of prose.
fn title_count(head: &[HeadRow]) -> usize {
    (0..TITLE_ROWS.min(head.len().saturating_sub(1))).take_while(|&at| is_title(head, at)).count()
}

fn is_title(head: &[HeadRow], at: usize) -> bool {
    let (row, below, last) = (&head[at], &head[at + 1..], &head[head.len() - 1]);
    let width = row.fields.len();
    let words = row.fields.iter().filter(|field| decimal(field).is_none()).count();
    if width == 1 {
        return last.fields.len() > 1 && words == 1;
    }
    if is_numeric(row) || end_columns(&head[at..]).is_some() && width <= last.fields.len() + 1 {
        return false;
    }
    let alike = head.iter().filter(|other| other.fields.len() == width).count();
    let has_odd_shape = width != last.fields.len() && 2 * alike <= head.len();
    let has_new_words =
        !row.fields[..2].iter().any(|field| below.iter().any(|other| other.fields.contains(field)));
    let has_sentence = row.fields.iter().any(|field| field.split(' ').count() > 3);
    let is_above_header =
        (at + 1..TITLE_ROWS.min(head.len())).any(|next| end_columns(&head[next..]).is_some());
    if head[TITLE_ROWS.min(head.len() - 1)..].iter().all(is_numeric) && head.len() > 2 {
        has_sentence || has_odd_shape && words > 2 || has_new_words && is_above_header
    } else {
        has_odd_shape && has_new_words && (words > 2 || is_above_header)
    }
}

pub(super) fn note_titles(rows: &[HeadRow], reading: &mut Reading) {
    for row in rows {
        reading.note(format!("line {} skipped: {}", row.line, quoted(&row.fields.join(" "))));
    }
}

/// Words above columns of numbers.
fn is_word_header(rows: &[HeadRow]) -> bool {
    let [first, rest @ ..] = rows else { return false };
    let numbers_below = |column: usize| {
        !rest.is_empty()
            && rest.iter().all(|row| row.fields.get(column).is_some_and(|f| decimal(f).is_some()))
    };
    first.fields.len() >= 2
        && first.fields.iter().all(|field| decimal(field).is_none())
        && (numbers_below(0) && numbers_below(1) || (2..first.fields.len()).any(numbers_below))
}

/// The columns that a header names as an edge's ends.
fn end_columns(rows: &[HeadRow]) -> Option<[usize; 2]> {
    let (row, below) = rows.split_first()?;
    let names: Vec<String> = row.fields.iter().take(100).map(|field| plain_name(field)).collect();
    let core =
        |name: &String| END_NOUNS.iter().fold(name.clone(), |rest, noun| rest.replace(noun, ""));
    let cores: Vec<String> = names.iter().map(core).collect();
    let pair = |names: &[String], ends: [&str; 2]| {
        let [a, b] = ends.map(|end| names.iter().position(|name| name == end));
        Some([a?, b?])
    };
    let exact = END_NAMES.iter().find_map(|&ends| pair(&names, ends));
    let numbered = || {
        let columns = pair(&cores, ["1", "2"]).or_else(|| pair(&cores, ["a", "b"]))?;
        let [a, b] = columns.map(|column| &row.fields[column]);
        // In a file whose labels are `node1`, `node2` and so on, this row is an edge.
        let has_noun = columns.iter().all(|&column| names[column] != cores[column]);
        let is_reused =
            below.iter().any(|other| other.fields.contains(a) || other.fields.contains(b));
        (has_noun && !is_reused && !below.is_empty()).then_some(columns)
    };
    exact.or_else(|| END_NAMES.iter().find_map(|&ends| pair(&cores, ends))).or_else(numbered)
}

/// The columns that the user named, if this row has them all and they are not just numbers.
pub(super) fn named_columns(row: &HeadRow, wanted: &[String]) -> Option<Vec<usize>> {
    let by_name = |name: &String| {
        let exact = row.fields.iter().position(|field| field == name);
        exact.or_else(|| {
            row.fields.iter().position(|field| field.to_lowercase() == name.trim().to_lowercase())
        })
    };
    let has_name = wanted.iter().any(|name| name.parse::<usize>().is_err());
    wanted.iter().map(by_name).collect::<Option<_>>().filter(|_| has_name)
}

/// The columns that the user gave by number.
pub(super) fn numbered_columns(
    first: Option<&HeadRow>,
    wanted: &[String],
) -> Result<Vec<usize>, Fault> {
    let number = |name: &String| name.parse::<usize>().ok()?.checked_sub(1);
    wanted.iter().map(number).collect::<Option<_>>().ok_or_else(|| {
        let found = first.map_or(String::new(), |row| row.fields.join(", "));
        let (wanted, found) = (quoted(&wanted.join(",")), quoted(&found));
        let cause = format!(
            "--columns {wanted} are neither numbers from 1 nor names in the header {found}"
        );
        Fault::at(first.map_or(1, |row| row.line), cause)
    })
}
