//! An edge a row: edge lists with or without a size line, CSV and TSV.

use super::rows::{HeadRow, Row, Rows};
use super::size_line::Candidate;
use super::widths::Widths;
use super::{columns, ends, layout, size_line};
use crate::formats::amounts::Amounts;
use crate::formats::links::Links;
use crate::formats::numbers::{are_measures, is_missing};
use crate::formats::options::Format;
use crate::formats::reading::Reading;
use crate::formats::text::decimal;
use crate::graph::Builder;
use crate::graph::labels::digits;
use crate::question::Graph;
use crate::support::error::{Fault, quoted, refuse_at};

/// What clings to a label when a row was split wrongly.
const CLINGING: [char; 9] = ['[', ']', '(', ')', '{', '}', ',', ';', ':'];

/// What an edge list turned out to be.
#[derive(Clone, Copy)]
pub(in crate::formats) struct Shape {
    pub format: Format,
    /// Whether a size line or a header bears out that the rows are edges.
    pub is_attested: bool,
    /// Whether a header names the ends, and every other column too.
    pub is_all_named: bool,
    /// Whether some row has more than two fields.
    pub is_wide: bool,
    /// The first edge's line, and the ends' columns.
    pub first_line: usize,
    pub columns: [usize; 2],
}

pub(in crate::formats) fn read(reading: &Reading) -> Result<(Graph, Shape), Fault> {
    let mut shape = Shape {
        format: Format::Edges,
        is_attested: false,
        is_all_named: false,
        is_wide: false,
        first_line: 1,
        columns: [0, 1],
    };
    let graph = reading.attempt(|reading| read_rows(reading, &mut shape))?;
    Ok((graph, shape))
}

fn read_rows(reading: &mut Reading, shape: &mut Shape) -> Result<Graph, Fault> {
    let options = reading.options;
    let mut rows = Rows::new(reading);
    let head = rows.head()?;
    let layout = layout::find(&head, reading);
    let is_told = options.format.is_some() || !options.columns.is_empty();
    let may_be_sized = match options.format {
        Some(format) => format == Format::Sized,
        None => options.header != Some(false) && layout.header.is_none(),
    };
    let counts = if may_be_sized { size_line::lone_counts(layout.body) } else { Vec::new() };
    let body = &layout.body[counts.len()..];
    let size_line = Candidate::of(body).filter(|_| may_be_sized && counts.is_empty());
    if size_line.is_none() && counts.is_empty() && options.format == Some(Format::Sized) {
        return refuse_at!(body.first().map_or(1, |row| row.line), "expected a size line `n m`");
    }
    let stands_out = size_line.as_ref().is_some_and(Candidate::stands_out);
    let ends = ends::find(&layout, &body[usize::from(stands_out)..], &mut rows, reading)?;
    let size_line = size_line.filter(|_| stands_out || ends.columns == [0, 1]);
    let checks_widths = !is_told && layout.header.is_none() && ends.columns == [0, 1];

    // The first row is held back until the others show whether it is an edge.
    let first = body.first();
    let above = first.or(head.last()).map_or(0, |row| row.line);
    let (mut links, records) = (Links::new(options), &body[usize::from(stands_out)..]);
    let names =
        layout.header.map(|header| ends::full_header(header, records)).or(records.first().cloned());
    let line = names.as_ref().map_or(1, |row| row.line);
    let names = names.map_or(Vec::new(), |row| row.fields);
    let measured =
        ends::assign(&mut links, ends.columns, &names, options).map_err(|fault| fault.on(line))?;
    let demand_columns =
        ends::demands(&links, ends.columns, &names, options).map_err(|fault| fault.on(line))?;
    let is_number = |at: usize| {
        are_measures(records.iter().map(|row| row.fields.get(at).map_or("", String::as_str)))
    };
    links.has_numbers =
        (0..records.iter().map(|row| row.fields.len()).max().unwrap_or(0)).any(|at| {
            !ends.columns.contains(&at)
                && demand_columns.is_none_or(|[demand, _]| at != demand)
                && is_number(at)
        });
    reading.choices.header = Some(layout.header.is_some());
    let mut edges = Edges::new(ends.columns, options.bipartite, links, measured);
    edges.demand_columns = demand_columns;
    let measures = edges.links.columns.iter_mut().map(|column| &mut column.notation);
    for notation in measures.chain([&mut edges.demands.notation]) {
        notation.expects_decimal_comma = rows.delimiter() == Some(b';');
    }
    edges.takes_pairs &= !options.has_siting();
    let names = reading.choices.columns.join(" and ");
    let taken = edges.take_rows(&mut rows, above).map_err(|fault| match names.is_empty() {
        true => fault,
        false => fault.advising(&format!("the ends are in the columns {names}")),
    });
    if checks_widths {
        first
            .iter()
            .filter(|_| size_line.is_none() || body.len() <= 2)
            .for_each(|first| edges.widths.add(first.line, &first.fields));
        edges.widths.check(rows.delimiter().is_none())?;
    }
    let settled = taken.and_then(|()| match &size_line {
        Some(candidate) => candidate.settle(&mut edges.builder, reading),
        None => Ok(false),
    });
    let is_sized = match (settled, ends.doubt) {
        (Ok(true), _) => true,
        (_, Some(doubt)) => return Err(doubt),
        (settled, None) => settled?,
    };
    edges.settle_commented(reading)?;
    if let Some(first) = first.filter(|_| !is_sized) {
        if options.header.is_none()
            && layout.header.is_none()
            && options.format.is_none()
            && counts.is_empty()
        {
            edges.check_is_no_header(first, rows.delimiter(), reading)?;
        }
        edges.add(first.line, &Vec::from_iter(first.fields.iter().map(String::as_str)))?;
    }
    edges.settle_summary(reading, is_told)?;
    size_line::settle_lone_counts(&counts, &mut edges.builder, reading)?;
    size_line::check_comments(edges.builder.edge_count(), reading)?;
    edges.check_rows(reading, is_told, is_sized)?;
    *shape = Shape {
        format: match rows.delimiter() {
            _ if is_sized || !counts.is_empty() => Format::Sized,
            Some(_) => Format::Csv,
            None => Format::Edges,
        },
        is_attested: is_sized || layout.names_ends || ends.columns != [0, 1],
        is_all_named: layout.header.filter(|_| layout.names_ends).is_some_and(|header| {
            // A matrix may have vertices called `a` and `b`, but then they label its rows too.
            body.iter().all(|row| row.fields.len() <= header.fields.len())
                && !body.iter().all(|row| header.fields.contains(&row.fields[0]))
        }),
        is_wide: edges.wide_rows > 0,
        first_line: above + usize::from(is_sized),
        columns: ends.columns,
    };
    let mut graph = edges.links.graph(edges.builder.numbered()?)?;
    edges.demands.give_as_demands(&mut graph).map(|()| graph)
}

struct Edges<'a> {
    links: Links<'a>,
    /// The column of each of their measures.
    measured: Vec<usize>,
    /// That of the demands, and that of their clients.
    demand_columns: Option<[usize; 2]>,
    demands: Amounts,
    /// Whether a row of two integers needs nothing but to be added.
    takes_pairs: bool,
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
    /// The last row so far, if it starts with a word such as `Total`.
    summary: Option<(usize, Vec<String>)>,
    widths: Widths,
}

impl<'a> Edges<'a> {
    fn new(columns: [usize; 2], bipartite: bool, links: Links<'a>, measured: Vec<usize>) -> Self {
        Self {
            links,
            measured,
            demand_columns: None,
            demands: Amounts::default(),
            takes_pairs: matches!(columns, [0, 1] | [1, 0]) && !bipartite,
            builder: Builder::default(),
            columns,
            bipartite,
            wide_rows: 0,
            narrow_last: None,
            text_rows: 0,
            first_text: None,
            commented: Vec::new(),
            summary: None,
            widths: Widths::default(),
        }
    }

    /// Takes every row below the line `above`.
    fn take_rows(&mut self, rows: &mut Rows, above: usize) -> Result<(), Fault> {
        loop {
            let Some(Row { line, fields, commented, .. }) = rows.next()? else { return Ok(()) };
            if commented && fields.len() > 1 && fields[0].len() > 1 && !fields[0].contains(' ') {
                self.commented.push((line, fields.iter().map(|&field| field.into()).collect()));
            } else if !commented && line > above {
                self.take_summary()?;
                if columns::is_summary(fields[0]) {
                    self.summary = Some((line, fields.iter().map(|&field| field.into()).collect()));
                    continue;
                }
                self.widths.add(line, &fields);
                self.add(line, &fields)?;
                self.narrow_last = (fields.len() == 2).then_some(line);
            }
            drop(fields);
            let before = self.builder.edge_count();
            while self.takes_pairs
                && line >= above
                && self.summary.is_none()
                && let Some([a, b]) = rows.next_integer_pair()
            {
                self.builder.integer_edge(a, b)?;
            }
            if let pairs @ 1.. = self.builder.edge_count() - before {
                self.widths.add_plain(2, pairs as usize);
                self.narrow_last = None;
            }
        }
    }

    /// Takes the row that was held back as an edge like any other.
    fn take_summary(&mut self) -> Result<(), Fault> {
        let Some((line, fields)) = self.summary.take() else { return Ok(()) };
        self.add(line, &Vec::from_iter(fields.iter().map(String::as_str)))
    }

    /// A last row such as `Total,,61` is skipped. With both ends it may be an edge.
    fn settle_summary(&mut self, reading: &mut Reading, is_told: bool) -> Result<(), Fault> {
        let Some((line, fields)) = &self.summary else { return Ok(()) };
        let ends = self.columns.map(|column| fields.get(column).filter(|field| !field.is_empty()));
        let shown = quoted(&fields.join(" "));
        if ends.contains(&None) {
            reading.note(format!("line {line} sums up the rows, and is skipped: {shown}"));
            return Ok(());
        }
        let is_known = |label: &String| self.builder.has_names() && self.builder.has_name(label);
        if !is_told && !ends.into_iter().flatten().any(is_known) {
            let cause = format!("{shown} seems to sum up the rows; remove the line");
            return Err(Fault::at(*line, cause).unless_edges());
        }
        self.take_summary()
    }

    fn add(&mut self, line: usize, fields: &[&str]) -> Result<(), Fault> {
        let [Some(a), Some(b)] =
            self.columns.map(|column| fields.get(column).filter(|f| !f.is_empty()))
        else {
            let found = quoted(&fields.join(" "));
            let fault = Fault::at(line, format!("expected the two ends of an edge, found {found}"));
            let is_short = self.columns.iter().any(|&column| column >= fields.len());
            return Err(if is_short { fault.ending_early() } else { fault });
        };
        let cell = |at: usize| fields.get(self.measured[at]).copied();
        self.links.measure(cell, Some(line))?;
        if let Some([demand, client]) = self.demand_columns {
            let prefix = [["", ""], ["row:", "col:"]][usize::from(self.bipartite)]
                [usize::from(client == self.columns[1])];
            self.demands.push(
                format!("{prefix}{}", fields[client]),
                fields.get(demand).unwrap_or(&""),
                Some(line),
            );
        }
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

    fn check_is_no_header(
        &self,
        first: &HeadRow,
        delimiter: Option<u8>,
        reading: &mut Reading,
    ) -> Result<(), Fault> {
        let header_or_edge = |why: &str| {
            let shown = quoted(&first.fields.join(" "));
            let cause = format!("{shown} may be a header or an edge, as {why}");
            Err(Fault::at(first.line, cause)
                .offering("give", vec!["--header yes".into(), "--header no".into()]))
        };
        // In a tree, a vertex 0 with one edge is too common to mean anything.
        if layout::counts_columns(first)
            && matches!(delimiter, Some(b',' | b';'))
            && !self.builder.has_names()
            && let seen = self.builder.distinct_keys()
            && seen.first() > Some(&0)
            && self.builder.edge_count() >= seen.len() as u64
        {
            return header_or_edge("pandas calls its columns so and 0 occurs nowhere else");
        }
        let is_new_word =
            |field: &String| decimal(field).is_none() && !self.builder.has_name(field);
        if self.builder.edge_count() == 0
            || self.bipartite
            || !self.columns.iter().filter_map(|&at| first.fields.get(at)).all(is_new_word)
        {
            return Ok(());
        }
        let shortest = first.fields.iter().map(String::len).min();
        let is_wide_table =
            first.fields.len() > 2 && delimiter.is_some() && first.fields.iter().all(is_new_word);
        if is_wide_table
            || self.builder.edge_count() >= 3 && shortest > Some(1) && !self.builder.has_lone_edge()
        {
            return header_or_edge("its labels occur nowhere else");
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
            && !reading.text.ends_with(['\n', ',', ';', '\t'])
            && !reading.options.ignore_counts
        {
            return refuse_at!(
                line,
                "the last line is shorter than all others, so the file may be cut short; \
                         --ignore-counts reads what is there"
            );
        }
        // As when a data frame has turned one column of ids into floats.
        let has_plain_twin = |name: &&str| {
            let whole = decimal(name)
                .filter(|value| value.fract() == 0.0 && name.contains(['.', 'e', 'E']));
            whole.is_some_and(|value| self.builder.has_name(&value.to_string()))
        };
        if let Some(name) = self.builder.names().filter(|_| !told).find(has_plain_twin) {
            let cause = format!(
                "the number {} is also written as an integer; spell each vertex one way",
                quoted(name)
            );
            return Err(Fault::new(cause).unless_edges());
        }
        let has_bare_twin = |name: &&str| {
            let bare = name.trim_matches(CLINGING);
            bare != *name && (bare.is_empty() || self.builder.has_name(bare))
        };
        if let Some(name) = self.builder.names().filter(|_| !told).find(has_bare_twin) {
            let cause = format!(
                "the label {} seems to be another with punctuation; split all rows one way",
                quoted(name)
            );
            return Err(Fault::new(cause).unless_edges());
        }
        if self.wide_rows > 0 && self.measured.is_empty() && reading.choices.columns.is_empty() {
            reading.note("extra columns ignored");
        }
        if let Some((line, ends)) = self.first_text.as_ref().filter(|_| 2 * self.text_rows <= rows)
        {
            let words = Vec::from_iter(ends.iter().filter(|end| decimal(end).is_none()));
            let is_prose = words.len() == 2 && 20 * self.text_rows <= rows;
            let is_gap = words.iter().any(|word| is_missing(word));
            if !told && (is_sized && self.text_rows == 1 || is_prose || is_gap) {
                let cause =
                    format!("{} is text in a file of numbers; remove the line", quoted(words[0]));
                return Err(Fault::at(*line, cause).unless_edges());
            }
            reading.note(format!(
                "line {line} has the label {}, so all labels are text",
                quoted(words[0])
            ));
        }
        Ok(())
    }
}
