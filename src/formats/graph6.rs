//! graph6 and sparse6, as nauty writes them: a graph a line, with vertices from 0.
//!
//! Each character from `?` to `~` holds six bits. A line starts with the number of vertices. In
//! graph6 the upper triangle of the matrix follows, column by column; in sparse6, which starts with
//! `:`, a list of edges.

use super::counts::Declared;
use super::reading::Reading;
use super::text;
use crate::graph::labels::Labels;
use crate::question::Graph;
use crate::support::error::{Fault, refuse};

const HEADERS: [&str; 3] = [">>graph6<<", ">>sparse6<<", ">>digraph6<<"];

/// So many lines are looked at to recognise a file.
const SAMPLED_LINES: usize = 20;

/// A line this long that has only the format's characters is no word of any language.
const TELLING_LENGTH: usize = 40;

pub(crate) fn without_header(line: &str) -> &str {
    HEADERS.iter().find_map(|header| line.strip_prefix(header)).unwrap_or(line)
}

fn is_digit(byte: u8) -> bool {
    (b'?'..=b'~').contains(&byte)
}

/// The number of vertices, and the characters after it.
fn split_count(digits: &[u8]) -> Option<(u64, &[u8])> {
    let (count, rest) = match digits {
        [b'~', b'~', rest @ ..] => rest.split_at_checked(6)?,
        [b'~', rest @ ..] => rest.split_at_checked(3)?,
        _ => digits.split_at_checked(1)?,
    };
    Some((count.iter().fold(0, |count, digit| count << 6 | u64::from(digit - b'?')), rest))
}

fn pairs(vertices: u64) -> u128 {
    u128::from(vertices) * u128::from(vertices.saturating_sub(1)) / 2
}

fn matrix_length(vertices: u64) -> u128 {
    pairs(vertices).div_ceil(6)
}

pub(super) fn recognise(text: &str, is_named_so: bool) -> bool {
    let is_graph = |line: &str| {
        let digits = line.strip_prefix([':', ';', '&']).unwrap_or(line).as_bytes();
        let has_its_length = |(vertices, rest): (u64, &[u8])| {
            let padding = (6 * matrix_length(vertices) - pairs(vertices)) as u32;
            matrix_length(vertices) == rest.len() as u128
                && rest.last().is_none_or(|last| (last - b'?').trailing_zeros() >= padding)
        };
        digits.iter().all(|&byte| is_digit(byte))
            && (is_named_so
                || digits.len() < line.len()
                || digits.len() >= TELLING_LENGTH
                || split_count(digits).is_some_and(has_its_length))
    };
    let mut lines = text::data_lines(text).take(SAMPLED_LINES).map(|(_, line)| line);
    lines.next().is_some_and(|first| {
        without_header(first) != first || is_graph(first) && lines.all(is_graph)
    })
}

pub(super) fn read(reading: &mut Reading) -> Result<Graph, Fault> {
    let lines = text::data_lines(reading.text).map(|(at, line)| (at, without_header(line)));
    let mut lines = lines.filter(|(_, line)| !line.is_empty());
    let (line, first) =
        lines.next().ok_or_else(|| Fault::new("there is no graph after the header"))?;
    let graph = decode(first).map_err(|fault| fault.on(line))?;
    if let more @ 1.. = lines.count() {
        return refuse!(
            "the file holds {} graphs; `solve --each` or `exact --each` takes them one by one",
            more + 1
        );
    }
    graph.ok_or_else(|| Fault::at(line, "the graph has no vertices"))
}

/// The graph of one line without its header, or `None` if it has no vertices.
pub(crate) fn decode(line: &str) -> Result<Option<Graph>, Fault> {
    let (is_sparse, digits) = match line.as_bytes() {
        [b'&', ..] => return Err(not_read("digraph6", "nauty's underlyingg")),
        [b';', ..] => return Err(not_read("incremental sparse6", "nauty's copyg -s")),
        [b':', digits @ ..] => (true, digits),
        digits => (false, digits),
    };
    if let Some(stray) = line.chars().skip(is_sparse.into()).find(|&c| !('?'..='~').contains(&c)) {
        return refuse!("{stray:?} is no character of graph6 or sparse6");
    }
    let (vertices, digits) = split_count(digits)
        .ok_or_else(|| Fault::new("the line ends inside its number of vertices").ending_early())?;
    if !is_sparse && matrix_length(vertices) != digits.len() as u128 {
        let (needed, found) = (matrix_length(vertices), digits.len() as u128);
        let fault = Fault::new(format!(
            "graph6 of {vertices} vertices has {needed} characters after that number, but this line has {found}"
        ));
        return Err(if found < needed { fault.ending_early() } else { fault });
    }
    Declared::vertices_only(vertices).check_plausible(line).map_err(Fault::anywhere)?;
    let bits =
        digits.iter().flat_map(|digit| (0..6).rev().map(move |bit| (digit - b'?') >> bit & 1));
    let edges = match is_sparse {
        true => listed_edges(vertices as u32, bits),
        false => matrix_edges(vertices as u32, bits),
    };
    let edges = crate::graph::edges::checked_edges(edges)?;
    Ok((vertices > 0).then(|| Graph::new(Labels::Integers((0..vertices).collect()), &edges)))
}

fn not_read(format: &str, tool: &str) -> Fault {
    Fault::new(format!("this is {format}, which is not read; convert it with {tool}"))
}

type Edges<'a> = Box<dyn Iterator<Item = [u32; 2]> + 'a>;

fn matrix_edges<'a>(vertices: u32, bits: impl Iterator<Item = u8> + 'a) -> Edges<'a> {
    let pairs = (1..vertices).flat_map(|column| (0..column).map(move |row| [row, column]));
    Box::new(pairs.zip(bits).filter_map(|(pair, bit)| (bit == 1).then_some(pair)))
}

/// Each record is a bit that steps to the next vertex, and a vertex: a higher one to jump to, or
/// else a neighbour. The padding makes no whole record, or one that leads past the last vertex.
fn listed_edges<'a>(vertices: u32, mut bits: impl Iterator<Item = u8> + 'a) -> Edges<'a> {
    let width = u32::BITS - vertices.saturating_sub(1).leading_zeros();
    let mut present = 0;
    Box::new(std::iter::from_fn(move || {
        loop {
            present += u32::from(bits.next()?);
            let other =
                (0..width).try_fold(0, |other, _| Some(other << 1 | u32::from(bits.next()?)))?;
            if present >= vertices {
                return None;
            } else if other <= present {
                return Some([other, present]);
            }
            present = other;
        }
    }))
}
