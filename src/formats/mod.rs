//! Reading graphs.
//!
//! A file loses its wrapping ([`source`]) and becomes text ([`text`]); its format is recognised
//! ([`detect`]) and the module of that format builds the graph.

mod costs;
mod counts;
mod detect;
mod dimacs;
pub(crate) mod frames;
mod gexf;
mod gml;
pub(crate) mod graph6;
mod graphml;
mod json;
mod lists;
mod matrix_market;
mod metis;
mod nodes;
mod options;
mod pajek;
mod places;
mod reading;
mod sheets;
mod source;
pub(crate) mod stream;
mod table;
pub(crate) mod text;
mod tsplib;
mod xml;

use std::fs::File;
use std::io::Read;
use std::path::Path;

pub(crate) use options::Vintage;
pub use options::{Components, Format, ReadOptions};
use reading::Reading;
pub(crate) use table::columns::wkt_point;

use crate::graph::{Choices, Graph};
use crate::support::error::{Error, Fault, quoted};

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

    /// Takes costs and roles from a table with a column of labels, and `cost`, `role` or both.
    /// What was skipped or assumed is added to [`Graph::notes`].
    ///
    /// # Errors
    /// [`Error::Read`] with the line at fault. The graph is then as it was.
    pub fn read_sites(&mut self, path: impl AsRef<Path>) -> Result<(), Error> {
        self.read_sites_with(path.as_ref(), &ReadOptions::default(), false).map(drop)
    }

    /// Of the options, only `cost`, `id`, `sheet` and `encoding` count. In what comes back,
    /// `columns` has the column of the costs.
    pub(crate) fn read_sites_with(
        &mut self,
        path: &Path,
        options: &ReadOptions,
        skips_gone: bool,
    ) -> Result<Choices, Error> {
        let (before, known_notes, mut notes) =
            (self.costs_and_roles.clone(), self.notes.len(), Vec::new());
        let mut read = || {
            let source = source::read(File::open(path)?, options.vintage, &mut notes)?;
            let ((own_notes, warnings, choices), sheet) =
                sheets::read(source.sheets, options, &mut notes, |text| {
                    self.costs_and_roles.clone_from(&before);
                    self.notes.truncate(known_notes);
                    let mut reading = Reading::new(text, options);
                    table::sites::read(&mut reading, self, skips_gone)?;
                    let (warnings, choices) =
                        (std::mem::take(&mut reading.warnings), reading.choices.clone());
                    Ok((
                        (
                            reading.into_notes(),
                            warnings,
                            (
                                choices,
                                self.costs_and_roles.take(),
                                self.notes.split_off(known_notes),
                            ),
                        ),
                        true,
                    ))
                })?;
            notes.extend(own_notes);
            let (choices, costs_and_roles, graph_notes) = choices;
            notes.extend(graph_notes);
            Ok((Choices { sheet, ..choices }, costs_and_roles, warnings))
        };
        let read: Result<_, Fault> = read();
        self.costs_and_roles = before;
        self.notes.truncate(known_notes);
        let (choices, costs_and_roles, warnings) =
            read.map_err(|fault| fault.in_file(path.display()))?;
        let named = |text: String| format!("{}: {text}", path.display());
        self.costs_and_roles = costs_and_roles;
        self.note_file(path);
        self.notes.extend(notes.into_iter().map(named));
        self.cautions.extend(warnings.into_iter().map(named));
        Ok(choices)
    }
}

/// The vertices that a solution saved as a table has chosen, or `None` if the text has no header.
pub(crate) fn table_of_members(text: &str, graph: &Graph) -> Result<Option<Vec<String>>, Fault> {
    table::members::read(&Reading::new(text, &ReadOptions::default()), graph)
}

pub(crate) fn read_path(path: &Path, options: &ReadOptions) -> Result<(Graph, Format), Error> {
    let file = File::open(path).map_err(|error| Fault::from(error).in_file(path.display()))?;
    let (mut graph, format) = read_stream(file, &path.to_string_lossy(), options)?;
    graph.note_file(path);
    Ok((graph, format))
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
    let column_counts = if options.radius.is_some() { 1..=3 } else { 2..=2 };
    match (options.radius, options.format) {
        (Some(radius), _) if !(radius > 0.0 && radius.is_finite()) => {
            Err("--radius must be a number above 0")
        }
        (None, Some(Format::Points)) => Err("--format points needs --radius"),
        (None, _) if options.degrees => Err("--degrees is for points, and needs --radius"),
        (Some(_), Some(format))
            if !matches!(format, Format::Points | Format::Csv | Format::Tsplib | Format::Json) =>
        {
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
    let source = source::read(reader, options.vintage, &mut notes)?;
    let ((mut graph, format), sheet) = sheets::read(source.sheets, options, &mut notes, |text| {
        let (graph, format) =
            detect::read(&Reading::new(text, options), source.name.as_deref().unwrap_or(name))?;
        let is_meant = !graph.choices.columns.is_empty()
            || format == Format::Matrix
            || options.vintage != Vintage::Current;
        Ok(((graph, format), is_meant))
    })?;
    graph.choices.sheet = sheet;
    if options.id.is_some() && graph.choices.id.is_none() && !options.has_sites {
        let format = format.description();
        return Err(Fault::new(format!("this is {format}, which has no column or key for --id")));
    }
    let has_columns =
        matches!(format, Format::Sized | Format::Edges | Format::Csv | Format::Points);
    if !has_columns && !options.columns.is_empty() {
        let format = format.description();
        return Err(Fault::new(format!("this is {format}, which has no columns for --columns")));
    }
    if let Some(name) = options.cost.as_deref().filter(|_| !graph.has_costs() && !options.has_sites)
    {
        let cause =
            format!("this is {}, and no vertex has a {}", format.description(), quoted(name));
        return Err(Fault::new(cause).advising(format.place_of_costs()));
    }
    graph.notes.splice(0..0, notes);
    Ok((kept_components(graph, options.components)?, format))
}

pub(crate) fn kept_components(graph: Graph, components: Components) -> Result<Graph, Fault> {
    match components {
        Components::Largest => Ok(graph.largest_component()),
        Components::Reject if graph.component_count() > 1 => Err(Fault::new(format!(
            "the graph is disconnected, with {} components; --components each solves them all, \
             and --components largest the largest",
            graph.component_count()
        ))),
        _ => Ok(graph),
    }
}

/// Text for a CSV cell. What a spreadsheet would run as a formula gets a leading apostrophe.
pub(crate) fn spreadsheet_text(text: &str) -> String {
    let is_number = text.parse::<f64>().is_ok_and(f64::is_finite);
    let is_formula =
        text.trim_start_matches(' ').starts_with(['=', '+', '-', '@', '\t', '\r']) && !is_number;
    if is_formula { format!("'{text}") } else { text.into() }
}
