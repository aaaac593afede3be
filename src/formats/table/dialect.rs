//! How a table's lines split into fields.

use crate::formats::options::Format;
use crate::formats::reading::Reading;
use crate::formats::text;
use crate::formats::text::decimal;

/// How many lines decide the dialect.
const SAMPLED_LINES: usize = 200;

/// How much of each line does.
const MASKED_CHARS: usize = 4096;

const OPENERS: [char; 3] = ['[', '(', '{'];
const CLOSERS: [char; 3] = [']', ')', '}'];

#[derive(Clone, Copy)]
pub(super) struct Dialect {
    /// `None` splits at blanks.
    pub delimiter: Option<u8>,
    /// Whether rows are dressed as in a program: in brackets, or with a `,` or `;` after each.
    is_dressed: bool,
}

impl Dialect {
    pub fn of(reading: &Reading) -> Self {
        let sample = |lines: &mut dyn Iterator<Item = (usize, &str)>| -> Vec<String> {
            // A line with an open quote is only a piece of a row.
            let whole =
                lines.take(SAMPLED_LINES).filter(|(_, line)| line.matches('"').count() % 2 == 0);
            let has_srids = !reading.options.context.is_naive;
            let plain = |line: &str| if has_srids { without_srids(line) } else { line.into() };
            whole.map(|(_, line)| plain(without_attributes(line))).collect()
        };
        let mut lines = sample(&mut text::data_lines(reading.text));
        if lines.is_empty() {
            lines = sample(&mut text::lines(reading.text));
        }
        // A lone label or count says nothing about what splits the others.
        let has_gap = |line: &String| line.contains([' ', '\t', ',', ';', '|']);
        if lines.iter().any(has_gap) {
            lines.retain(has_gap);
        }
        // A last `,` or `;` that also splits the row is only an empty field.
        let is_dressed = most(&lines, |line| {
            let inner = undressed(line);
            let is_empty_field =
                line.strip_prefix(inner).is_some_and(|end| end.chars().all(|c| inner.contains(c)));
            !is_empty_field && (inner.contains([' ', '\t', ',', ';']))
        });
        for line in &mut lines {
            if is_dressed || line.len() > MASKED_CHARS || line.contains(['"', '(']) {
                *line = masked(if is_dressed { undressed(line) } else { line });
            }
        }
        // Only a tab can mark the empty name that a data frame gives its index.
        let mut raw =
            reading.text.lines().filter(|line| !line.trim().is_empty() && !text::is_comment(line));
        let is_indented = |line: &str| line.starts_with('\t');
        if raw.next().is_some_and(is_indented)
            && raw
                .next()
                .is_some_and(|second| !is_indented(second) && second.matches('\t').count() > 1)
        {
            return Self { delimiter: Some(b'\t'), is_dressed };
        }
        let told_csv = reading.options.format == Some(Format::Csv);
        Self { delimiter: delimiter(&lines, told_csv), is_dressed }
    }

    /// The part of a line that has its fields.
    #[inline]
    pub fn content(self, line: &str) -> &str {
        let line = without_attributes(line);
        if self.is_dressed { undressed(line.trim()) } else { line }
    }

    pub fn is_dressed(self) -> bool {
        self.is_dressed
    }

    /// Whether a line has no field, or is the rule under the header of a Markdown table.
    pub fn is_filler(self, line: &str) -> bool {
        let is_filler = |c: char| {
            c.is_whitespace()
                || c == '"'
                || Some(c) == self.delimiter.map(char::from)
                || self.delimiter == Some(b'|') && "-:+=".contains(c)
                || self.is_dressed && (OPENERS.contains(&c) || CLOSERS.contains(&c) || c == ';')
        };
        line.chars().all(is_filler) && line.matches('"').count().is_multiple_of(2)
    }
}

fn most(lines: &[String], test: impl Fn(&str) -> bool) -> bool {
    lines.last().is_some_and(|last| test(last) && lines.len() <= 3)
        || 2 * lines.iter().filter(|line| test(line)).count() > lines.len()
}

/// Without a last `,` or `;`, and without brackets around the whole.
fn undressed(line: &str) -> &str {
    let line = line.trim_end_matches([',', ';', ' ', '\t']);
    let inner = line.trim_start_matches(OPENERS).trim_end_matches(CLOSERS);
    let is_wrapped = line.starts_with(OPENERS)
        && line.ends_with(CLOSERS)
        && !inner.contains(OPENERS)
        && !inner.contains(CLOSERS);
    if is_wrapped { inner.trim() } else { line }
}

/// NetworkX ends each line of an edge list with a dictionary.
fn without_attributes(line: &str) -> &str {
    if !line.trim_ascii_end().ends_with('}') {
        return line;
    }
    let start = line.find("{'").or_else(|| line.rfind("{}"));
    start.map(|at| &line[..at]).filter(|rest| rest.ends_with([' ', '\t', ',', ';'])).unwrap_or(line)
}

/// The semicolon in PostGIS's `SRID=4326;POINT(1 2)` splits nothing.
fn without_srids(line: &str) -> String {
    let ends_srid = |piece: &&str| {
        let before = piece.trim_end_matches(|c: char| c.is_ascii_digit()).as_bytes();
        before.last_chunk::<5>().is_some_and(|end| end.eq_ignore_ascii_case(b"srid="))
    };
    line.split_inclusive(';')
        .map(|piece| piece.strip_suffix(';').filter(ends_srid).unwrap_or(piece))
        .collect()
}

/// The first of tab, semicolon, comma and bar that most lines have.
fn delimiter(lines: &[String], told_csv: bool) -> Option<u8> {
    let blank_split_numbers = |line: &str| {
        let is_number = |word: &str| decimal(word).is_some() && !word.ends_with(',');
        line.split_whitespace().nth(1).is_some() && line.split_whitespace().all(is_number)
    };
    let has_tab_header =
        lines.first().is_some_and(|line| line.contains('\t') && !blank_split_numbers(line));
    if most(lines, blank_split_numbers)
        && !(has_tab_header && most(lines, |line| line.contains('\t')))
    {
        return None;
    }
    // Labels may have a bar in them, as those of proteins do.
    let has_bar = |line: &str| line.contains(" | ") || line.contains('|') && !line.contains(' ');
    let has_mark = |&mark: &u8| most(lines, |line| line.contains(char::from(mark)));
    let found = [b'\t', b';', b','].into_iter().find(has_mark);
    found.or(most(lines, has_bar).then_some(b'|')).or(told_csv.then_some(b','))
}

/// The line with a letter in place of whatever stands in quotes or round brackets.
fn masked(line: &str) -> String {
    let mut closer = None;
    let chars = line.chars().take(MASKED_CHARS).map(|c| {
        let inside = closer.is_some();
        closer = match (closer, c) {
            (None, '"') => Some('"'),
            (None, '(') => Some(')'),
            _ => closer.filter(|&awaited| awaited != c),
        };
        if inside { 'x' } else { c }
    });
    chars.collect()
}
