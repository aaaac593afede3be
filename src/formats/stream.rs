//! The lines of a stream of graphs, one at a time, however long the stream is.

use std::io::{self, BufRead, BufReader, Read};

use super::source::compression;
use super::{graph6, text};
use crate::support::error::{Fault, refuse_at};
use crate::support::limits;

pub(crate) struct GraphLines<'a> {
    reader: BufReader<Box<dyn Read + 'a>>,
    line: usize,
}

/// A line of graph6 or sparse6, without its header.
pub(crate) struct GraphLine {
    pub number: usize,
    pub text: String,
    /// Whether the stream ended in the middle of it.
    pub is_unfinished: bool,
}

impl<'a> GraphLines<'a> {
    /// The stream may be compressed, and in UTF-16 if a mark says so.
    pub fn new(reader: impl Read + 'a) -> Result<Self, Fault> {
        let decoder = encoding_rs_io::DecodeReaderBytesBuilder::new()
            .strip_bom(true)
            .build(compression::unpacked(reader)?);
        Ok(Self { reader: BufReader::new(Box::new(decoder)), line: 0 })
    }

    /// The bytes up to a line end of any kind, and whether there was one.
    fn next_bytes(&mut self) -> io::Result<(Vec<u8>, bool)> {
        let mut bytes = Vec::new();
        while bytes.len() <= limits::STREAM_LINE_BYTES
            && let buffer @ [_, ..] = self.reader.fill_buf()?
        {
            let end = memchr::memchr2(b'\n', b'\r', buffer);
            bytes.extend(&buffer[..end.unwrap_or(buffer.len())]);
            let mark = end.map(|end| buffer[end]);
            let used = end.map_or(buffer.len(), |end| end + 1);
            self.reader.consume(used);
            if mark == Some(b'\r') && self.reader.fill_buf()?.first() == Some(&b'\n') {
                self.reader.consume(1);
            }
            if mark.is_some() {
                return Ok((bytes, true));
            }
        }
        Ok((bytes, false))
    }

    /// Blank lines and comments are passed over.
    pub fn next(&mut self) -> Result<Option<GraphLine>, Fault> {
        loop {
            self.line += 1;
            let (bytes, has_end) =
                self.next_bytes().map_err(|error| match error.raw_os_error() {
                    Some(_) => Fault::from(error),
                    None => compression::fault("compressed", &error),
                })?;
            if bytes.len() > limits::STREAM_LINE_BYTES {
                let limit = limits::STREAM_LINE_BYTES >> 20;
                return refuse_at!(self.line, "the line is over the limit of {limit} MiB");
            }
            let whole = String::from_utf8_lossy(&bytes);
            let text = graph6::without_header(
                whole.trim_matches(|c: char| c.is_whitespace() || "\u{feff}\x1a".contains(c)),
            );
            if !text.is_empty() && !text::is_comment(text) {
                let line =
                    GraphLine { number: self.line, text: text.into(), is_unfinished: !has_end };
                return Ok(Some(line));
            }
            if !has_end {
                return Ok(None);
            }
        }
    }
}
