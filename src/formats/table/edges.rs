//! An edge a row: edge lists with or without a size line, CSV and TSV.

use super::layout::{self, Layout};
use super::rows::{HeadRow, Row, Rows};
use super::size_line::{self, Candidate};
use super::{decimal, lookalikes};
use crate::Graph;
use crate::error::{Fault, quoted};
use crate::formats::{Format, Reading};
use crate::graph::Builder;
use crate::graph::labels::digits;

const MISSING_VALUES: [&str; 6] = ["NA", "NaN", "nan", "NULL", "null", "#N/A"];

pub(in crate::formats) fn read(reading: &mut Reading) -> Result<(Graph, Format), Fault> {
    let options = reading.options;
    let mut rows = Rows::new(reading);
    let head = rows.head()?;
    let layout = layout::find(&head, reading)?;
    let told = options.format.is_some() || !options.columns.is_empty();
    if !told {
        lookalikes::refuse(&head, &layout, rows.delimiter.is_none())?;
    }
    let body = &head[layout.skipped..];
    let may_be_sized = match options.format {
        Some(format) => format == Format::Sized,
        None => options.header != Some(false) && !layout.has_header && layout.columns == [0, 1],
    };
    let size_line = Candidate::of(body).filter(|_| may_be_sized);
    if size_line.is_none() && options.format == Some(Format::Sized) {
        return Err(Fault::at(
            body.first().map_or(1, |row| row.line),
            "expected a size line `n m`",
        ));
    }

    // The first row is held back until the others show whether it is an edge.
    let first = body.first();
    let above = first.or(head.last()).map_or(0, |row| row.line);
    let mut edges = Edges::new(&layout, options.bipartite);
    edges.take_rows(&mut rows, above)?;
    let is_sized = match &size_line {
        Some(candidate) => candidate.settle(&mut edges.builder, reading)?,
        None => false,
    };
    edges.settle_commented(reading)?;
    if let Some(first) = first.filter(|_| !is_sized) {
        if options.header.is_none() && !layout.has_header && !told {
            edges.check_is_no_header(first, reading)?;
        }
        edges.add(first.line, &Vec::from_iter(first.fields.iter().map(String::as_str)))?;
    }
    size_line::check_comments(edges.builder.edge_count(), reading)?;
    edges.check_rows(reading, told, is_sized)?;
    let format = match rows.delimiter {
        _ if is_sized => Format::Sized,
        Some(_) => Format::Csv,
        None => Format::Edges,
    };
    Ok((edges.builder.build()?, format))
}

struct Edges {
    builder: Builder,
    columns: [usize; 2],
    bipartite: bool,
    wide_rows: u64,
    /// The line of the last row, if that has only two fields.
    narrow_last: Option<usize>,
    text_rows: u64,
    /// The line and ends of the first row with a label that is no number.
    first_text: Option<(usize, [String; 2])>,
    /// Rows such as `#rust #go`, which may be comments or edges.
    commented: Vec<(usize, Vec<String>)>,
}

impl Edges {
    fn new(layout: &Layout, bipartite: bool) -> Self {
        Self {
            builder: Builder::default(),
            columns: layout.columns,
            bipartite,
            wide_rows: 0,
            narrow_last: None,
            text_rows: 0,
            first_text: None,
            commented: Vec::new(),
        }
    }

    /// Takes every row below the line `above`.
    fn take_rows(&mut self, rows: &mut Rows, above: usize) -> Result<(), Fault> {
        let takes_pairs = matches!(self.columns, [0, 1] | [1, 0]) && !self.bipartite;
        loop {
            let Some(Row { line, fields, commented }) = rows.next()? else { return Ok(()) };
            if commented && fields.len() > 1 && fields[0].len() > 1 && !fields[0].contains(' ') {
                self.commented.push((line, fields.iter().map(|&field| field.into()).collect()));
            } else if !commented && line > above {
                self.add(line, &fields)?;
                self.narrow_last = (fields.len() == 2).then_some(line);
            }
            drop(fields);
            while takes_pairs
                && line >= above
                && let Some([a, b]) = rows.next_integer_pair()
            {
                self.builder.integer_edge(a, b)?;
                self.narrow_last = None;
            }
        }
    }

    fn add(&mut self, line: usize, fields: &[&str]) -> Result<(), Fault> {
        let [Some(a), Some(b)] =
            self.columns.map(|column| fields.get(column).filter(|f| !f.is_empty()))
        else {
            let found = quoted(&fields.join(" "));
            let cause =
                format!("expected the two ends of an edge, found {found}; is the file cut short?");
            return Err(Fault::at(line, cause));
        };
        self.wide_rows += u64::from(fields.len() > 2);
        if [a, b].iter().any(|end| digits(end).is_none() && decimal(end).is_none()) {
            self.text_rows += 1;
            self.first_text.get_or_insert_with(|| (line, [a.to_string(), b.to_string()]));
        }
        let added = match self.bipartite {
            true => self.builder.edge(&format!("row:{a}"), &format!("col:{b}")),
            false => self.builder.edge(a, b),
        };
        added.map_err(|fault| fault.on(line))
    }

    /// Such rows are edges if labels elsewhere start with the same mark.
    fn settle_commented(&mut self, reading: &mut Reading) -> Result<(), Fault> {
        let rows = std::mem::take(&mut self.commented);
        let is_marked =
            |label: &str| label.len() > 1 && label.starts_with('#') && !label.ends_with('#');
        let is_numeric = self.builder.edge_count() > 0 && self.text_rows == 0;
        let has_marked_labels = self.builder.names().any(is_marked)
            || !is_numeric && rows.iter().any(|(_, fields)| is_marked(&fields[1]));
        for (line, fields) in rows.iter().filter(|(_, fields)| is_marked(&fields[0])) {
            if has_marked_labels {
                reading
                    .note("labels start with #, so lines that start with such a label are edges");
                self.add(*line, &Vec::from_iter(fields.iter().map(String::as_str)))?;
            } else if !is_numeric {
                reading.note("lines that start with # skipped as comments; quote such a label");
            }
        }
        Ok(())
    }

    fn check_is_no_header(&self, first: &HeadRow, reading: &mut Reading) -> Result<(), Fault> {
        let is_new_word =
            |field: &String| decimal(field).is_none() && !self.builder.has_name(field);
        if self.builder.edge_count() == 0
            || self.bipartite
            || !first.fields.iter().take(2).all(is_new_word)
        {
            return Ok(());
        }
        let shortest = first.fields.iter().map(String::len).min();
        if self.builder.edge_count() >= 3 && shortest > Some(1) && !self.builder.has_lone_edge() {
            return Err(lookalikes::lone_first_row(first));
        }
        reading.note(format!(
            "line {} read as an edge; if it is a header, give --header yes",
            first.line
        ));
        Ok(())
    }

    fn check_rows(&self, reading: &mut Reading, told: bool, is_sized: bool) -> Result<(), Fault> {
        let rows = self.builder.edge_count();
        if let Some(line) = self.narrow_last
            && self.wide_rows + 1 == rows
            && rows > 3
            && !reading.text.ends_with('\n')
            && !reading.options.ignore_counts
        {
            let cause = "the last line is shorter than all others, so the file may be cut short; \
                         --ignore-counts reads what is there";
            return Err(Fault::at(line, cause));
        }
        // As when a data frame has turned one column of ids into floats.
        let has_plain_twin = |name: &&str| {
            let whole = decimal(name)
                .filter(|value| value.fract() == 0.0 && name.contains(['.', 'e', 'E']));
            whole.is_some_and(|value| self.builder.has_name(&value.to_string()))
        };
        if let Some(name) = self.builder.names().filter(|_| !told).find(has_plain_twin) {
            return Err(lookalikes::two_spellings(name));
        }
        if self.wide_rows > 0 {
            reading.note("extra columns ignored");
        }
        if let Some((line, ends)) = self.first_text.as_ref().filter(|_| 2 * self.text_rows <= rows)
        {
            let words = Vec::from_iter(ends.iter().filter(|end| decimal(end).is_none()));
            let is_junk = words.len() == 2
                || words.iter().any(|word| MISSING_VALUES.contains(&word.as_str()));
            if !told && (is_sized && self.text_rows == 1 || is_junk && 20 * self.text_rows <= rows)
            {
                return Err(lookalikes::stray_words(*line, words[0]));
            }
            reading.note(format!(
                "line {line} has the label {}, so all labels are text",
                quoted(words[0])
            ));
        }
        Ok(())
    }
}
