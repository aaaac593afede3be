//! Splits text into rows of fields.

use std::io::{Cursor, SeekFrom};

use smallvec::SmallVec;

use super::dialect::Dialect;
use crate::formats::reading::Reading;
use crate::formats::text;
use crate::support::error::{Fault, refuse_at};
use crate::support::limits;

/// How many rows decide the layout.
pub(super) const HEAD_ROWS: usize = 200;

/// Of rows as long as a large matrix has, fewer are kept.
const HEAD_BYTES: usize = 200_000;
const LEAST_HEAD_ROWS: usize = 12;

/// A row that is not blank. It has a field, and no empty ones at its end but that.
pub(in crate::formats) struct Row<'a> {
    pub line: usize,
    pub fields: SmallVec<[&'a str; 4]>,
    /// Whether the line starts as a comment does.
    pub commented: bool,
    /// How many empty fields were taken off its end.
    trimmed: usize,
    pub starts_quoted: bool,
}

/// A row kept for a second look.
#[derive(Clone)]
pub(in crate::formats) struct HeadRow {
    pub line: usize,
    pub fields: Vec<String>,
    pub starts_quoted: bool,
}

pub(in crate::formats) struct Rows<'a> {
    text: &'a str,
    offset: usize,
    line: usize,
    dialect: Dialect,
    /// How many empty columns stand before the table.
    indent: usize,
    quoted: csv::Reader<Cursor<&'a str>>,
    record: csv::StringRecord,
}

impl<'a> Rows<'a> {
    pub fn new(reading: &Reading<'a>) -> Self {
        let dialect = Dialect::of(reading);
        let quoted = csv::ReaderBuilder::new()
            .has_headers(false)
            .flexible(true)
            .buffer_capacity(256)
            .delimiter(dialect.delimiter.unwrap_or(b','))
            .from_reader(Cursor::new(reading.text));
        let record = csv::StringRecord::new();
        let mut rows =
            Self { text: reading.text, offset: 0, line: 0, dialect, indent: 0, quoted, record };
        // A column that the user gives by number is counted from the edge of the sheet.
        if !reading.options.columns.iter().any(|column| column.parse::<usize>().is_ok()) {
            rows.indent = rows.empty_columns();
        }
        rows
    }

    fn empty_columns(&mut self) -> usize {
        let mut fewest = None;
        for _ in 0..HEAD_ROWS {
            let Ok(Some(row)) = self.next() else { break };
            let empty = row.fields.iter().take_while(|field| field.is_empty()).count();
            if !row.commented && *fewest.insert(empty.min(fewest.unwrap_or(empty))) == 0 {
                break;
            }
        }
        self.rewind();
        fewest.unwrap_or(0)
    }

    pub fn delimiter(&self) -> Option<u8> {
        self.dialect.delimiter
    }

    pub fn rewind(&mut self) {
        (self.offset, self.line) = (0, 0);
    }

    /// Calls `take` with each row from this line on that is no comment, until it says false.
    pub fn each_from(
        &mut self,
        first_line: usize,
        mut take: impl FnMut(&Row) -> Result<bool, Fault>,
    ) -> Result<(), Fault> {
        self.rewind();
        while let Some(row) = self.next()? {
            if !row.commented && row.line >= first_line && !take(&row)? {
                break;
            }
        }
        self.rewind();
        Ok(())
    }

    /// The first rows that are not comments. Reading then starts again.
    pub fn head(&mut self) -> Result<Vec<HeadRow>, Fault> {
        let (mut head, mut first_lacks_a_name) = (Vec::<HeadRow>::new(), false);
        while head.len() < HEAD_ROWS
            && (self.offset < HEAD_BYTES || head.len() < LEAST_HEAD_ROWS)
            && let Some(row) = self.next()?
        {
            if !row.commented {
                let is_word = |field: &&str| text::decimal(field).is_none();
                first_lacks_a_name |= head.is_empty()
                    && row.trimmed == 1
                    && row.fields.len() > 1
                    && row.fields.iter().all(is_word);
                let fields = row.fields.iter().map(|&field| field.into()).collect();
                head.push(HeadRow { line: row.line, fields, starts_quoted: row.starts_quoted });
            }
        }
        // A header whose last column has no name is still as wide as its rows.
        if let [first, rest @ ..] = &mut head[..]
            && first_lacks_a_name
            && rest.iter().all(|row| row.fields.len() == first.fields.len() + 1)
        {
            first.fields.push(String::new());
        }
        self.rewind();
        Ok(head)
    }

    /// Takes the next line if it is exactly two plain integers, as most lines of most files are.
    #[inline]
    pub fn next_integer_pair(&mut self) -> Option<[u64; 2]> {
        let bytes = self.text.as_bytes();
        let (first, gap) = integer_at(bytes, self.offset)?;
        if self.indent > 0
            || !self
                .dialect
                .delimiter
                .map_or(b" \t".contains(&bytes[gap]), |mark| mark == bytes[gap])
        {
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
                return refuse_at!(
                    line,
                    "the line is over the limit of {} bytes",
                    limits::LINE_BYTES
                );
            }
            if self.dialect.is_filler(whole) {
                continue;
            }
            let commented = text::is_comment(whole.trim_ascii_start());
            let (content, indent) = (self.dialect.content(whole), self.indent);
            let starts_quoted = content.trim_ascii_start().starts_with('"');
            let mut fields: SmallVec<_> = match self.dialect.delimiter {
                None if commented => whole.split_whitespace().collect(),
                None => words(content).map_err(|fault| fault.on(line))?,
                Some(mark) if commented || !whole.contains('"') => {
                    content.split(char::from(mark)).map(str::trim).collect()
                }
                Some(mark) if self.dialect.is_dressed() => {
                    dressed_fields(content, mark).map_err(|fault| fault.on(line))?
                }
                Some(mark) => self.quoted_fields(start, mark).map_err(|fault| fault.on(line))?,
            };
            if indent > 0
                && !commented
                && fields.drain(..indent.min(fields.len())).any(|field| !field.is_empty())
            {
                return refuse_at!(line, "this row starts in a column that is empty above");
            }
            let filled = fields.iter().rposition(|field| !field.is_empty());
            let trimmed = fields.len().saturating_sub(filled.map_or(1, |last| last + 1));
            fields.resize(filled.map_or(1, |last| last + 1), "");
            return Ok(Some(Row { line, fields, commented, trimmed, starts_quoted }));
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

/// The fields of a row in a program, whose strings may hold the delimiter.
fn dressed_fields(content: &str, mark: u8) -> Result<SmallVec<[&str; 4]>, Fault> {
    let mut is_quoted = false;
    let fields = content.split(|c| {
        is_quoted ^= c == '"';
        !is_quoted && c == char::from(mark)
    });
    let fields = fields.map(|field| field.trim().trim_matches('"')).collect();
    if is_quoted { Err(unclosed()) } else { Ok(fields) }
}

fn unclosed() -> Fault {
    Fault::new("a quote is not closed").ending_early()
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
