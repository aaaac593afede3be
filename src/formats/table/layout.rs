//! Finds what stands above a table's edges: titles, and a header.

use super::columns::{Kind, Name, Sample, by_names, is_lone_header, names_ends};
use super::rows::HeadRow;
use crate::formats::reading::Reading;
use crate::formats::text::decimal;
use crate::support::error::quoted;

/// How far down a header is looked for.
pub(super) const TITLE_ROWS: usize = 10;

pub(super) struct Layout<'h> {
    pub header: Option<&'h HeadRow>,
    /// Whether the header's words or the user's name the ends.
    pub names_ends: bool,
    /// The rows of the head that are edges, or a size line.
    pub body: &'h [HeadRow],
}

fn is_numeric(row: &HeadRow) -> bool {
    row.fields.len() >= 2 && row.fields[..2].iter().all(|field| decimal(field).is_some())
}

pub(super) fn find<'h>(head: &'h [HeadRow], reading: &mut Reading) -> Layout<'h> {
    let options = reading.options;
    let titles = title_count(head);
    // Above a header that names the ends, a row of words that are no labels is a title too. Among
    // words, `start end` or `head tail` may as well be an edge, so the title must then have a gap.
    let is_title_above = |at: &usize| {
        let (row, below) = (&head[*at], &head[at + 1..]);
        let is_label = |field: &String| {
            !field.is_empty() && below.iter().any(|other| other.fields.contains(field))
        };
        let stands_out = below.last().is_some_and(|last| {
            is_numeric(last)
                || last.fields.len() != row.fields.len()
                || row.fields.iter().any(String::is_empty)
        });
        stands_out && !is_numeric(row) && !row.fields.iter().any(is_label)
    };
    let lowest = titles + (titles..TITLE_ROWS.min(head.len())).take_while(is_title_above).count();
    let mut candidates =
        head.iter().enumerate().take(lowest + 1).filter(|_| options.header != Some(false));
    let wanted = options
        .measures()
        .into_iter()
        .chain(options.candidates_in.as_deref().filter(|_| !options.context.has_sites));
    let wanted =
        Vec::from_iter(wanted.filter(|name| name.parse::<usize>().is_err()).map(String::from));
    let named = candidates.find(|&(at, row)| {
        match options.columns.iter().all(|column| column.parse::<usize>().is_ok()) {
            true => {
                by_names(&row.fields, &wanted).is_some()
                    || names_ends(&head[at..])
                    || head.len() == 1 && is_lone_header(row)
            }
            false => by_names(&row.fields, &options.columns).is_some(),
        }
    });
    if let Some((at, _)) = named {
        note_titles(&head[..at], reading);
        return Layout { header: Some(&head[at]), names_ends: true, body: &head[at + 1..] };
    }

    note_titles(&head[..titles], reading);
    let rest = &head[titles..];
    let has_header = options.header.unwrap_or_else(|| {
        is_word_header(rest) || is_frame_header(rest) || names_ends(rest) || has_header_words(rest)
    });
    let header = rest.first().filter(|_| has_header);
    if let Some(HeadRow { line, fields, .. }) = header {
        reading.note(format!("line {line} read as a header: {}", quoted(&fields.join(" "))));
    }
    Layout { header, names_ends: false, body: &rest[usize::from(header.is_some())..] }
}

/// Whether a row is `0,1` and so on, as pandas calls columns that have no name.
pub(super) fn counts_columns(row: &HeadRow) -> bool {
    row.fields.len() >= 2 && row.fields.iter().zip(0..).all(|(field, at)| *field == at.to_string())
}

/// What a data frame writes above its columns: no name for its index, or numbers above words.
fn is_frame_header(rows: &[HeadRow]) -> bool {
    let [first, rest @ ..] = rows else { return false };
    let has_index = first.fields.len() > 2 && first.fields[0].is_empty();
    let has_words = |row: &HeadRow| row.fields.iter().take(2).all(|field| decimal(field).is_none());
    !rest.is_empty() && (has_index || counts_columns(first) && rest.iter().all(has_words))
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
    if is_numeric(row) || names_ends(&head[at..]) && width <= last.fields.len() + 1 {
        return false;
    }
    let alike = head.iter().filter(|other| other.fields.len() == width).count();
    let has_odd_shape = width != last.fields.len() && 2 * alike <= head.len();
    let has_new_words =
        !row.fields[..2].iter().any(|field| below.iter().any(|other| other.fields.contains(field)));
    let has_sentence = row.fields.iter().any(|field| field.split(' ').count() > 3);
    let is_above_header =
        (at + 1..TITLE_ROWS.min(head.len())).any(|next| names_ends(&head[next..]));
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

/// A wide row of words that come nowhere below, of which one is usual in a header, or stands above
/// numbers or dates.
fn has_header_words(rows: &[HeadRow]) -> bool {
    let Some((first, rest)) =
        rows.split_first().filter(|(first, rest)| first.fields.len() > 2 && !rest.is_empty())
    else {
        return false;
    };
    let sample =
        Sample::of(&Vec::from_iter(rest.iter().map(|row| row.fields.clone())), first.fields.len());
    let is_new_word = |field: &String| {
        field.is_empty()
            || field.starts_with(|c: char| !c.is_ascii_digit())
                && decimal(field).is_none()
                && !sample.has(field)
    };
    let is_as_wide = rest.iter().all(|row| row.fields.len() <= first.fields.len());
    is_as_wide
        && first.fields.iter().all(is_new_word)
        && first.fields.iter().enumerate().any(|(at, field)| {
            !field.is_empty()
                && sample.is_filled(at)
                && (sample.kind(at) != Kind::Words || Name::new(field).is_known())
        })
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
        && (numbers_below(0)
            && (numbers_below(1)
                || rest.len() > 2
                    && (rest[0].fields.len() > 2 || Name::new(&first.fields[0]).is_index()))
            || (2..first.fields.len()).any(numbers_below))
}

/// The last comment above the data, as a row of names.
pub(super) fn commented_header(text: &str) -> Option<HeadRow> {
    crate::formats::text::leading_comments(text).last().map(|(line, comment)| {
        let names = comment.trim_start_matches(['#', '%']).split([' ', '\t', ',', ';']);
        let fields = names.filter(|name| !name.is_empty()).map(String::from).collect();
        HeadRow { line, fields, starts_quoted: false }
    })
}
