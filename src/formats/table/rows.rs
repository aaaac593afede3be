//! Splits text into rows of fields.

use std::io::{Cursor, SeekFrom};

use smallvec::SmallVec;

use super::decimal;
use crate::error::Fault;
use crate::formats::{Format, Reading, text};
use crate::limits;

/// How many rows decide the delimiter and the layout.
pub(super) const HEAD_ROWS: usize = 200;

/// A row that is not blank. It has a field, and no empty ones at its end but that.
pub(super) struct Row<'a> {
    pub line: usize,
    pub fields: SmallVec<[&'a str; 4]>,
    /// Whether the line starts as a comment does.
    pub commented: bool,
}

/// A row kept for a second look.
pub(super) struct HeadRow {
    pub line: usize,
    pub fields: Vec<String>,
}

pub(super) struct Rows<'a> {
    text: &'a str,
    offset: usize,
    line: usize,
    /// `None` splits at blanks.
    pub delimiter: Option<u8>,
    quoted: csv::Reader<Cursor<&'a str>>,
    record: csv::StringRecord,
}

impl<'a> Rows<'a> {
    pub fn new(reading: &Reading<'a>) -> Self {
        let delimiter = delimiter(reading);
        let quoted = csv::ReaderBuilder::new()
            .has_headers(false)
            .flexible(true)
            .buffer_capacity(256)
            .delimiter(delimiter.unwrap_or(b','))
            .from_reader(Cursor::new(reading.text));
        let record = csv::StringRecord::new();
        Self { text: reading.text, offset: 0, line: 0, delimiter, quoted, record }
    }

    /// The first rows that are not comments. Reading then starts again.
    pub fn head(&mut self) -> Result<Vec<HeadRow>, Fault> {
        let mut head = Vec::new();
        while head.len() < HEAD_ROWS
            && let Some(row) = self.next()?
        {
            if !row.commented {
                let fields = row.fields.iter().map(|&field| field.into()).collect();
                head.push(HeadRow { line: row.line, fields });
            }
        }
        (self.offset, self.line) = (0, 0);
        Ok(head)
    }

    /// Takes the next line if it is exactly two plain integers, as most lines of most files are.
    #[inline]
    pub fn next_integer_pair(&mut self) -> Option<[u64; 2]> {
        let bytes = self.text.as_bytes();
        let (first, gap) = integer_at(bytes, self.offset)?;
        if !self.delimiter.map_or(b" \t".contains(&bytes[gap]), |mark| mark == bytes[gap]) {
            return None;
        }
        let (second, end) = integer_at(bytes, gap + 1).filter(|&(_, end)| bytes[end] == b'\n')?;
        (self.offset, self.line) = (end + 1, self.line + 1);
        Some([first, second])
    }

    pub fn next(&mut self) -> Result<Option<Row<'_>>, Fault> {
        while self.offset < self.text.len() {
            let (start, rest) = (self.offset, &self.text[self.offset..]);
            let whole = &rest[..memchr::memchr(b'\n', rest.as_bytes()).unwrap_or(rest.len())];
            (self.offset, self.line) = (start + whole.len() + 1, self.line + 1);
            let line = self.line;
            if whole.len() > limits::LINE_BYTES {
                let cause = format!("the line is over the limit of {} bytes", limits::LINE_BYTES);
                return Err(Fault::at(line, cause));
            }
            let is_filler =
                |c: char| c.is_whitespace() || Some(c) == self.delimiter.map(char::from);
            if whole.chars().all(|c| is_filler(c) || c == '"')
                && whole.matches('"').count() % 2 == 0
            {
                continue;
            }
            let commented = text::is_comment(whole.trim_ascii_start());
            let mut fields: SmallVec<_> = match self.delimiter {
                None if commented => whole.split_whitespace().collect(),
                None => words(without_attributes(whole)).map_err(|fault| fault.on(line))?,
                Some(mark) if commented || !whole.contains('"') => {
                    without_attributes(whole).split(char::from(mark)).map(str::trim).collect()
                }
                Some(mark) => self.quoted_fields(start, mark).map_err(|fault| fault.on(line))?,
            };
            let filled = fields.iter().rposition(|field| !field.is_empty());
            fields.resize(filled.map_or(1, |last| last + 1), "");
            return Ok(Some(Row { line, fields, commented }));
        }
        Ok(None)
    }

    fn quoted_fields(&mut self, start: usize, mark: u8) -> Result<SmallVec<[&str; 4]>, Fault> {
        let from = SeekFrom::Start(start as u64);
        self.quoted.seek_raw(from, csv::Position::new()).map_err(Fault::new)?;
        self.quoted.read_record(&mut self.record).map_err(Fault::new)?;
        self.offset = start + self.quoted.position().byte() as usize;
        let raw = &self.text[start..self.offset];
        self.line += raw.trim_end_matches('\n').matches('\n').count();
        let opens_quote = raw.split(char::from(mark)).any(|field| field.starts_with('"'));
        if opens_quote && raw.matches('"').count() % 2 == 1 {
            return Err(unclosed());
        }
        let fields = self.record.iter().map(|field| {
            // The csv crate takes a quote after a blank literally.
            let padded = field.starts_with(' ').then(|| field.trim().strip_prefix('"')).flatten();
            padded.map_or(Ok(field.trim()), |rest| rest.strip_suffix('"').ok_or_else(unclosed))
        });
        fields.collect()
    }
}

fn unclosed() -> Fault {
    Fault::new("a quote is not closed; the file may be cut short")
}

/// A plain integer that something follows, and where it ends.
#[inline]
fn integer_at(bytes: &[u8], start: usize) -> Option<(u64, usize)> {
    let (mut value, mut end) = (0u64, start);
    while bytes.get(end)?.is_ascii_digit() {
        value = value.wrapping_mul(10).wrapping_add(u64::from(bytes[end] - b'0'));
        end += 1;
    }
    let length = end - start;
    (length == 1 || (2..=19).contains(&length) && bytes[start] != b'0').then_some((value, end))
}

/// NetworkX ends each line of an edge list with a dictionary.
fn without_attributes(line: &str) -> &str {
    if !line.trim_ascii_end().ends_with('}') {
        return line;
    }
    let start = line.find("{'").or_else(|| line.rfind("{}"));
    start.map(|at| &line[..at]).filter(|rest| rest.ends_with([' ', '\t', ',', ';'])).unwrap_or(line)
}

/// Splits at blanks, but not inside `"New York"` or `(0, 1)`.
fn words(line: &str) -> Result<SmallVec<[&str; 4]>, Fault> {
    let mut words = SmallVec::new();
    let mut rest = line.trim_start();
    while !rest.is_empty() {
        let blank =
            |from: usize| rest[from..].find(char::is_whitespace).map_or(rest.len(), |at| from + at);
        let (word, after) = if let Some(inside) = rest.strip_prefix('"') {
            inside.split_once('"').ok_or_else(unclosed)?
        } else if rest.starts_with('(') {
            rest.split_at(blank(rest.find(')').unwrap_or(0)))
        } else if rest == "#" || rest.starts_with("# ") && words.len() >= 2 {
            break;
        } else {
            rest.split_at(blank(0))
        };
        words.push(word);
        rest = after.trim_start();
    }
    Ok(words)
}

/// The first of tab, semicolon and comma that most lines have outside quotes and brackets.
fn delimiter(reading: &Reading) -> Option<u8> {
    let sample = |lines: &mut dyn Iterator<Item = (usize, &str)>| -> Vec<String> {
        // A line with an open quote is only a piece of a row.
        let whole = lines.take(HEAD_ROWS).filter(|(_, line)| line.matches('"').count() % 2 == 0);
        whole.map(|(_, line)| bare(without_attributes(line))).collect()
    };
    let mut lines = sample(&mut text::data_lines(reading.text));
    if lines.is_empty() {
        lines = sample(&mut text::lines(reading.text));
    }
    let most = |test: &dyn Fn(&str) -> bool| {
        lines.last().is_some_and(|last| test(last) && lines.len() <= 3)
            || 2 * lines.iter().filter(|line| test(line)).count() > lines.len()
    };
    let blank_split_numbers = |line: &str| {
        let is_number = |word: &str| decimal(word).is_some() && !word.ends_with(',');
        line.split_whitespace().nth(1).is_some() && line.split_whitespace().all(is_number)
    };
    let has_tab_header =
        lines.first().is_some_and(|line| line.contains('\t') && !blank_split_numbers(line));
    if most(&blank_split_numbers) && !(has_tab_header && most(&|line| line.contains('\t'))) {
        return None;
    }
    let found =
        [b'\t', b';', b','].into_iter().find(|&mark| most(&|line| line.contains(char::from(mark))));
    found.or((reading.options.format == Some(Format::Csv)).then_some(b','))
}

/// The line with a letter in place of whatever stands in quotes or round brackets.
fn bare(line: &str) -> String {
    let mut closer = None;
    let chars = line.chars().take(4096).map(|c| {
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
