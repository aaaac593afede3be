//! Set cover and hitting set: the OR-Library's two layouts, and PACE's `p hs`.
//!
//! The columns, or the numbered vertices, are the candidates, labelled from 1. The rows, or the sets
//! to hit, are the clients.

use super::amounts::Amounts;
use super::counts::{Declared, number};
use super::links::{self, Links};
use super::numbers::any_number;
use super::options::ReadOptions;
use super::reading::Reading;
use super::text;
use crate::graph::labels::CLIENT_PREFIX;
use crate::question::Graph;
use crate::support::error::{Fault, quoted, refuse_at};

/// The words of a file in which line ends mean nothing.
struct Words<'a> {
    words: Box<dyn Iterator<Item = (usize, &'a str)> + 'a>,
    line: usize,
}

impl<'a> Words<'a> {
    fn new(text: &'a str) -> Self {
        let lines = text::data_lines(text);
        let words = lines.flat_map(|(line, content)| {
            content.split_ascii_whitespace().map(move |word| (line, word))
        });
        Self { words: Box::new(words), line: 1 }
    }

    fn next(&mut self, what: &str) -> Result<&'a str, Fault> {
        let next = self.words.next().ok_or_else(|| {
            Fault::at(
                self.line,
                format!("the file ends where {what} should come, so it is cut short"),
            )
        })?;
        self.line = next.0;
        Ok(next.1)
    }

    fn number(&mut self, what: &str) -> Result<u64, Fault> {
        number(Some(self.next(what)?), what, self.line)
    }

    /// A count, and then so many numbers from 1 to `most`.
    fn list(&mut self, what: &str, most: u64, mut take: impl FnMut(u32)) -> Result<(), Fault> {
        (0..self.number("a count")?)
            .try_for_each(|_| index(self.number(what)?, most, what, self.line).map(&mut take))
    }
}

fn index(number: u64, most: u64, what: &str, line: usize) -> Result<u32, Fault> {
    match (1..=most).contains(&number) {
        true => Ok(number as u32 - 1),
        false => refuse_at!(line, "expected {what} from 1 to {most}, found {number}"),
    }
}

fn check_counts(line: usize, counts: [u64; 2], text: &str) -> Result<(), Fault> {
    let declared =
        Declared { line, ..Declared::vertices_only(counts[0].saturating_add(counts[1])) };
    declared.check_limits()?.check_plausible(text)
}

pub(super) fn read_orlib(reading: &mut Reading) -> Result<Graph, Fault> {
    read(reading, false).map_err(|fault| advised(fault, reading.text))
}

pub(super) fn read_rail(reading: &mut Reading) -> Result<Graph, Fault> {
    read(reading, true).map_err(|fault| advised(fault, reading.text))
}

/// Advice, if the text fits one of the OR-Library's layouts to its last number.
pub(super) fn advice(text: &str) -> Option<String> {
    let fits = |is_by_columns: bool| {
        let (mut is_hit, mut last) = (foldhash::HashSet::default(), None);
        let walked = walk(
            text,
            is_by_columns,
            |_, cost, _| any_number(cost).is_some(),
            |entry| is_hit.extend((last.replace(entry[0]) != Some(entry[0])).then_some(entry[0])),
        );
        walked.is_ok_and(|[rows, columns]| is_hit.len() as u64 == rows && rows.min(columns) > 1)
    };
    let (_, format) =
        [(false, "orlib"), (true, "rail")].into_iter().find(|&(layout, _)| fits(layout))?;
    Some(format!(
        "its numbers fit a set cover problem of the OR-Library, which --format {format} reads"
    ))
}

fn advised(fault: Fault, text: &str) -> Fault {
    advice(text).iter().fold(fault, |fault, advice| fault.advising(advice))
}

fn read(reading: &mut Reading, is_by_columns: bool) -> Result<Graph, Fault> {
    let (mut costs, mut entries) = (Amounts::default(), Vec::new());
    let take_cost = |column: u32, cost: &str, line| {
        costs.push((column + 1).to_string(), cost, Some(line));
        true
    };
    let counts = walk(reading.text, is_by_columns, take_cost, |entry| entries.push(entry))?;
    let mut graph = graph(counts, &entries)?;
    costs.give_as_costs(&mut graph).map(|()| graph)
}

/// Gives the numbers of rows and columns. `take_cost` gets a column, its cost and its line, and may refuse
/// them. `take` gets the row and the column of each entry.
fn walk(
    text: &str,
    is_by_columns: bool,
    mut take_cost: impl FnMut(u32, &str, usize) -> bool,
    mut take: impl FnMut([u32; 2]),
) -> Result<[u64; 2], Fault> {
    let mut words = Words::new(text);
    let [rows, columns] =
        [words.number("the number of rows")?, words.number("the number of columns")?];
    check_counts(words.line, [rows, columns], text)?;
    for column in 0..columns as u32 {
        if !take_cost(column, words.next("a cost")?, words.line) {
            return refuse_at!(words.line, "expected a cost");
        }
        if is_by_columns {
            words.list("a row", rows, |row| take([row, column]))?;
        }
    }
    for row in (0..rows as u32).filter(|_| !is_by_columns) {
        words.list("a column", columns, |column| take([row, column]))?;
    }
    if let Some((line, word)) = words.words.next() {
        return refuse_at!(line, "expected the end of the file, found {}", quoted(word));
    }
    Ok([rows, columns])
}

/// `lines` are those below the `p` line, each a set to hit.
pub(super) fn read_hitting_set<'a>(
    declared: Declared,
    lines: impl Iterator<Item = (usize, &'a str)>,
    reading: &mut Reading,
) -> Result<Graph, Fault> {
    check_counts(declared.line, [declared.vertices, 0], reading.text)?;
    let (mut entries, mut rows) = (Vec::new(), 0);
    for (line, content) in lines {
        for word in content.split_ascii_whitespace() {
            entries.push([
                rows,
                index(number(Some(word), "a vertex", line)?, declared.vertices, "a vertex", line)?,
            ]);
        }
        rows += 1;
    }
    if u64::from(rows) != declared.edges {
        declared.mismatch(reading, "sets", declared.edges, rows.into())?;
    }
    graph([rows.into(), declared.vertices], &entries)
}

fn graph([rows, columns]: [u64; 2], entries: &[[u32; 2]]) -> Result<Graph, Fault> {
    let labels =
        |prefix: &str, count: u64| (1..=count).map(|number| format!("{prefix}{number}")).collect();
    links::sided_graph(
        Links::new(&ReadOptions::default()),
        [labels(CLIENT_PREFIX, rows), labels("", columns)],
        1,
        entries,
    )
}
