//! Adjacency lists: a line for each vertex, with its neighbours. An edge is listed once or twice.

mod numbered;
mod split;
mod table;

use numbered::{Form, is_separator};
use split::Split;
use table::Table;

use super::counts::Declared;
use super::options::Format;
use super::reading::{Evidence, Fit, Reading};
use super::text;
use super::text::decimal;
use crate::graph::labels::digits;
use crate::question::Graph;
use crate::support::error::{Fault, quoted, refuse, refuse_at};

/// So many arcs that all come back are no accident.
const TELLING_RETURNS: usize = 4;

/// Rows of one length need to be this many to say anything.
const TELLING_ROWS: usize = 5;

/// Among names, only a line that has one of these is taken for a heading.
const HEADING_WORDS: [&str; 6] = ["node", "vert", "source", "neighbo", "adjac", "graph"];

/// What stands above the lists, if anything: a title, a header or counts.
#[derive(Clone, Copy)]
struct Heading<'a> {
    line: usize,
    text: &'a str,
}

struct Candidate<'a> {
    evidence: Evidence,
    table: Table,
    heading: Option<Heading<'a>>,
    form: Option<Form>,
}

/// The way of reading the file as lists that has most evidence.
pub(super) fn fit(reading: &Reading) -> Option<Fit> {
    let first = text::data_lines(reading.text).next().map(|(line, text)| Heading { line, text })?;
    let is_told = reading.options.format == Some(Format::Lists);
    let mut weak = None;
    for heading in [Some(first), None] {
        let skipped = usize::from(heading.is_some());
        let tables = Split::ALL
            .into_iter()
            .filter_map(|split| Some((split.read(reading, skipped)?, Ok(split))));
        let numbered =
            Form::all().filter_map(|form| Some((form.read(reading.text, skipped)?, Err(form))));
        for (table, way) in numbered.chain(tables) {
            if heading.is_some_and(|heading| !heading.fits(&table)) {
                continue;
            }
            let evidence = match way {
                // Rows of two are far more often edges.
                Err(_) if table.longest() == 2 && table.length_count() == 1 => Some(Evidence::Weak),
                Err(_) | Ok(Split::Colon) => Some(Evidence::Strong),
                Ok(split) => evidence(&table, split, reading),
            };
            let is_plain = matches!(way, Ok(Split::Numbers | Split::Fields));
            let Some(evidence) = evidence.or((is_told && is_plain).then_some(Evidence::Weak))
            else {
                continue;
            };
            let candidate = Candidate { evidence, table, heading, form: way.err() };
            if evidence == Evidence::Strong {
                return Some(candidate.into_fit(reading));
            }
            weak.get_or_insert(candidate);
        }
    }
    weak.map(|candidate| candidate.into_fit(reading))
}

/// What speaks for lists in rows that start with different labels. An edge list may have such rows
/// too, with weights, if it is a chain or a tree.
fn evidence(table: &Table, split: Split, reading: &Reading) -> Option<Evidence> {
    let is_marked = split == Split::Mark;
    // An edge list that was cut may end in a lone label.
    let has_bare_row =
        table.first_bare.is_some_and(|line| table.longest() > 1 || !reading.is_cut_at(line));
    if table.longest() < 2 && !has_bare_row && !is_marked || table.entries() == 0 {
        return None;
    }
    check_are_labels(table).ok()?;
    let pattern = table.pattern();
    let is_closed = pattern.rowless.is_none();
    let is_symmetric = pattern.unreturned == 0 && pattern.returned >= TELLING_RETURNS;
    let lengths = table.length_count();
    let is_strong = is_symmetric
        && (is_closed || pattern.is_simple && pattern.returned >= table.rows)
        || is_closed && has_bare_row && (pattern.is_simple && pattern.returned == 0 || lengths > 2)
        || pattern.is_simple
            && table.are_consecutive()
            && (lengths > 2 && table.longest() > 2 || is_marked && lengths > 1)
        || is_marked && is_closed && pattern.is_simple;
    let is_weak = match lengths {
        1 => {
            is_closed
                && table.rows >= TELLING_ROWS
                && (table.longest() > 2 || table.longest() == 2 && !table.are_numbers())
        }
        _ => {
            table.are_consecutive()
                || table.are_labels_attested() && pattern.returned + pattern.unreturned > 0
        }
    };
    if is_strong {
        Some(Evidence::Strong)
    } else {
        (is_weak && pattern.is_simple).then_some(Evidence::Weak)
    }
}

impl Heading<'_> {
    /// The number of vertices, and perhaps that of edges.
    fn counts(self) -> Option<(u64, Option<u64>)> {
        let words = self.text.split(is_separator).filter(|word| !word.is_empty());
        match words.map(digits).collect::<Option<Vec<_>>>()?[..] {
            [vertices] => Some((vertices, None)),
            [vertices, edges] => Some((vertices, Some(edges))),
            _ => None,
        }
    }

    /// Whether it has the right counts or is words, and could not be the list that some vertex lacks.
    fn fits(self, table: &Table) -> bool {
        let mut words =
            self.text.split(|c| is_separator(c) || c == ':').filter(|word| !word.is_empty());
        let first = words.next().unwrap_or("");
        let first_place = table.labels.get_index_of(first);
        if let Some((vertices, edges)) = self.counts() {
            let (entries, pattern) = (table.entries() as u64, table.pattern());
            let is_whole =
                edges.is_none_or(|edges| [edges, edges.saturating_mul(2)].contains(&entries));
            let is_cut = vertices > table.rows as u64
                && pattern.returned >= TELLING_RETURNS
                && pattern.rowless.is_some();
            let is_a_list =
                first_place.is_some_and(|place| !table.is_head(place)) && pattern.returned > 0;
            return !is_a_list && (vertices == table.labels.len() as u64 && is_whole || is_cut);
        }
        let lower = self.text.to_lowercase();
        decimal(first).is_none()
            && first_place.is_none()
            && (table.are_numbers()
                || HEADING_WORDS.iter().any(|word| lower.contains(word))
                    && words.clone().next().is_some()
                    && words.all(|word| !table.labels.contains(word))
                    && !table
                        .labels
                        .iter()
                        .any(|label| label.contains(' ') && self.text.contains(label)))
    }
}

impl Candidate<'_> {
    fn into_fit(self, reading: &Reading) -> Fit {
        Fit {
            format: Format::Lists,
            evidence: self.evidence,
            graph: reading.attempt(|reading| self.graph(reading)),
        }
    }

    fn graph(self, reading: &mut Reading) -> Result<Graph, Fault> {
        let table = &self.table;
        if let Some((line, head)) = table.repeated_head.filter(|_| table.longest() > 1) {
            let head = quoted(&table.labels[head as usize]);
            return refuse_at!(line, "{head} has a second adjacency list; keep one graph a file");
        }
        check_are_labels(table)?;
        let pattern = table.pattern();
        if let Some(rowless) = pattern
            .rowless
            .filter(|_| pattern.unreturned == 0 && pattern.returned >= TELLING_RETURNS)
        {
            let lack = format!(
                "these adjacency lists have each edge twice, but {} has no list",
                quoted(&table.labels[rowless as usize])
            );
            if !reading.options.ignore_counts {
                let cause = match table.unlisted() {
                    Some(head) => {
                        format!("{lack} and {} is in none; one may be misspelt", quoted(head))
                    }
                    None => format!("{lack}; the file may be cut short"),
                };
                return refuse!("{cause}. --ignore-counts reads what is there");
            }
            reading.note(lack);
        }
        if let Some(heading @ Heading { line, text }) = self.heading {
            match heading.counts() {
                Some((vertices, _)) if vertices != table.labels.len() as u64 => {
                    let declared = Declared { line, ..Declared::vertices_only(vertices) };
                    declared.mismatch(reading, "vertices", vertices, table.labels.len() as u64)?;
                }
                Some(_) => {}
                None => reading.note(format!("line {line} skipped: {}", quoted(text))),
            }
        }
        self.form.into_iter().for_each(|form| reading.note(form.note()));
        if pattern.returned > 0 && pattern.unreturned > 0 {
            reading.note("some edges are listed from one end only");
        }
        self.table.graph(reading.options.bipartite)
    }
}

/// A neighbour that has no list and does not look like those that have is no label.
fn check_are_labels(table: &Table) -> Result<(), Fault> {
    let labels = table.labels.iter().enumerate();
    let heads = labels.clone().filter(|&(at, _)| table.is_head(at)).map(|(_, label)| label);
    let are_whole = heads.clone().all(|label| digits(label).is_some());
    let are_words = heads.clone().all(|label| decimal(label).is_none());
    let is_unusual = |mark: &char| !heads.clone().any(|label| label.contains(*mark));
    let unusual = Vec::from_iter(['(', ':', '=', '{', '['].into_iter().filter(is_unusual));
    let is_odd = |label: &String| {
        are_whole && digits(label).is_none()
            || are_words && decimal(label).is_some()
            || label.contains(&unusual[..])
    };
    match labels.filter(|&(at, _)| !table.is_head(at)).find(|(_, label)| is_odd(label)) {
        Some((_, label)) => refuse!(
            "in these adjacency lists, {} is unlike any vertex; lists with weights are not read, so leave those out",
            quoted(label)
        ),
        None => Ok(()),
    }
}
