//! Reading graphs, and reading and writing solutions.
//!
//! A file becomes bytes ([`bytes`]), then text ([`text`]); its format is recognised ([`detect`])
//! and the module of that format builds the graph.

mod bytes;
mod counts;
mod detect;
mod dimacs;
mod gml;
mod graphml;
mod matrix_market;
mod metis;
mod nodes;
mod options;
pub(crate) mod solution;
mod table;
pub(crate) mod text;

use std::fs::File;
use std::io::Read;
use std::path::Path;

pub use options::{Components, Format, ReadOptions};

use crate::error::Fault;
use crate::{Error, Graph};

/// What the reader of a format works with.
struct Reading<'a> {
    /// With `\n` as its only line end.
    text: &'a str,
    options: &'a ReadOptions,
    notes: Vec<String>,
}

impl Reading<'_> {
    /// Adds a note, once.
    fn note(&mut self, note: impl Into<String>) {
        let note = note.into();
        if !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }
}

impl Graph {
    /// Reads a graph file, compressed or not, in any format of [`Format`].
    ///
    /// # Errors
    /// [`Error::Read`] if the file is missing, malformed, ambiguous or past a limit.
    pub fn read(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self, Error> {
        Ok(read_path(path.as_ref(), options)?.0)
    }

    /// As [`Graph::read`], from a stream.
    ///
    /// # Errors
    /// As [`Graph::read`].
    pub fn from_reader(reader: impl Read, options: &ReadOptions) -> Result<Self, Error> {
        Ok(read_stream(reader, "input", options)?.0)
    }
}

pub(crate) fn read_path(path: &Path, options: &ReadOptions) -> Result<(Graph, Format), Error> {
    let file = File::open(path).map_err(|error| Fault::from(error).in_file(path.display()))?;
    read_stream(file, &path.to_string_lossy(), options)
}

/// `name` is for messages, and its extension is a hint to the format.
pub(crate) fn read_stream(
    reader: impl Read,
    name: &str,
    options: &ReadOptions,
) -> Result<(Graph, Format), Error> {
    check(options).map_err(|cause| Error::Invalid(cause.into()))?;
    parse(reader, name, options).map_err(|fault| fault.in_file(name))
}

fn check(options: &ReadOptions) -> Result<(), &'static str> {
    let column_counts = if options.radius.is_some() { 2..=3 } else { 2..=2 };
    match (options.radius, options.format) {
        (Some(radius), _) if !(radius > 0.0 && radius.is_finite()) => {
            Err("--radius must be a number above 0")
        }
        (None, Some(Format::Points)) => Err("--format points needs --radius"),
        (Some(_), Some(format)) if !matches!(format, Format::Points | Format::Csv) => {
            Err("--radius reads points, so it goes with no other --format")
        }
        _ if !options.columns.is_empty() && !column_counts.contains(&options.columns.len()) => {
            Err("--columns takes two columns, as in A,B (or three, for points in space)")
        }
        _ => Ok(()),
    }
}

fn parse(reader: impl Read, name: &str, options: &ReadOptions) -> Result<(Graph, Format), Fault> {
    let mut notes = Vec::new();
    let text = text::read(reader, options.encoding.as_deref(), &mut notes)?;
    let mut reading = Reading { text: &text, options, notes };
    let (mut graph, format) = match detect::format(&reading, name)? {
        Some(Format::Dimacs) => (dimacs::read(&mut reading)?, Format::Dimacs),
        Some(Format::Mtx) => (matrix_market::read(&mut reading)?, Format::Mtx),
        Some(Format::Metis) => (metis::read(&mut reading)?, Format::Metis),
        Some(Format::Graphml) => (graphml::read(&mut reading)?, Format::Graphml),
        Some(Format::Gml) => (gml::read(&mut reading)?, Format::Gml),
        Some(Format::Points) => (table::points::read(&mut reading)?, Format::Points),
        Some(Format::Sized | Format::Edges | Format::Csv) | None => {
            table::edges::read(&mut reading)?
        }
    };
    let has_columns =
        matches!(format, Format::Sized | Format::Edges | Format::Csv | Format::Points);
    if !has_columns && !options.columns.is_empty() {
        let format = format.description();
        return Err(Fault::new(format!("this is {format}, which has no columns for --columns")));
    }
    graph.notes.splice(0..0, reading.notes);
    match options.components {
        Components::Largest => Ok((graph.largest_component(), format)),
        Components::Reject if graph.component_count() > 1 => Err(Fault::new(format!(
            "the graph is disconnected, with {} components; --components each solves them all, \
             and --components largest the largest",
            graph.component_count()
        ))),
        _ => Ok((graph, format)),
    }
}

/// Text for a CSV cell. What a spreadsheet would run as a formula gets a leading apostrophe.
pub(crate) fn spreadsheet_text(text: &str) -> String {
    let is_number = text.parse::<f64>().is_ok_and(f64::is_finite);
    let is_formula =
        text.trim_start_matches(' ').starts_with(['=', '+', '-', '@', '\t', '\r']) && !is_number;
    if is_formula { format!("'{text}") } else { text.into() }
}
