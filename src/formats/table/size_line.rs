//! Counts that an edge list declares: a first line `n m`, `n n m` or `n m p`, a line with one
//! count, or a comment.

use super::rows::HeadRow;
use crate::formats::counts::Declared;
use crate::formats::options::Format;
use crate::formats::reading::Reading;
use crate::formats::{counts, text};
use crate::graph::Builder;
use crate::graph::labels::digits;
use crate::support::error::{Fault, refuse_at};

/// A first row that may be a size line, and may be an edge.
pub(super) struct Candidate {
    line: usize,
    rows: u64,
    /// Only in `n n m`.
    columns: Option<u64>,
    entries: u64,
    /// Whether it has three fields and the edges two.
    stands_out: bool,
    /// Whether it has a fourth number, and so can only start with `n m`.
    is_long: bool,
}

impl Candidate {
    pub fn of(body: &[HeadRow]) -> Option<Self> {
        let first = body.first()?;
        let numbers: Vec<u64> =
            first.fields.iter().map(|field| digits(field)).collect::<Option<_>>()?;
        let (rows, columns, entries) = match numbers[..] {
            [vertices, edges] => (vertices, None, edges),
            [rows, columns, entries] | [rows, columns, entries, _] => {
                (rows, Some(columns), entries)
            }
            _ => return None,
        };
        let stands_out =
            body.len() > 2 && body[1..].iter().all(|row| row.fields.len() != numbers.len());
        Some(Self {
            line: first.line,
            rows,
            columns,
            entries,
            stands_out,
            is_long: numbers.len() > 3,
        })
    }

    pub fn stands_out(&self) -> bool {
        self.stands_out
    }

    /// Whether this is a size line, given the edges below it. If so, its vertices are added.
    pub fn settle(&self, builder: &mut Builder, reading: &mut Reading) -> Result<bool, Fault> {
        let forced =
            reading.options.format == Some(Format::Sized) || reading.options.header == Some(true);
        let (declared_edges, found) = (self.entries, builder.edge_count());
        if reading.options.bipartite {
            return Ok(forced
                || self.stands_out
                || self.columns.is_some() && declared_edges == found);
        }
        if let Some(edges) = self.columns.filter(|&edges| self.starts_with_counts(edges, builder)) {
            reading.note(format!(
                "line {} starts with the counts; the rest of it is ignored",
                self.line
            ));
            let counts =
                Self { columns: None, entries: edges, stands_out: true, is_long: false, ..*self };
            return counts.settle(builder, reading);
        }
        if self.is_long {
            return Ok(false);
        }
        if let Some(columns) = self.columns.filter(|&columns| columns != self.rows) {
            let fits =
                !builder.has_names() && !builder.any_edge(|a, b| a > self.rows || b > columns);
            if forced || fits && found > 0 && (self.stands_out || declared_edges == found) {
                return Err(counts::non_square(self.line, self.rows, columns));
            }
            return Ok(false);
        }
        let declared = Declared { line: self.line, vertices: self.rows, edges: declared_edges };
        let seen = builder.distinct_keys();
        let are_swapped =
            self.columns.is_none() && (self.rows, self.entries) == (found, seen.len() as u64);
        if are_swapped && found > self.entries + 1 && seen.binary_search(&found).is_err() {
            reading
                .note(format!("line {} read as the number of edges, then of vertices", self.line));
            return Ok(true);
        }
        let holds_vertices = seen.len() as u64 <= declared.vertices && declared.vertices > 0;
        let edges_agree = declared_edges == found
            || (holds_vertices || forced)
                && declared.edges_agree(found, builder.distinct_edge_count())
            || holds_vertices
                && declared_edges == 2 * found
                && seen.len() as u64 == declared.vertices
                && self.columns.is_some();
        if !(forced || edges_agree && holds_vertices || self.looks_like_one(&seen, builder)) {
            return Ok(false);
        }
        let advise = |fault: Fault| fault.advising("if this line is an edge, give --header no");
        declared.check_limits().map_err(advise)?;
        if declared.vertices == 0 {
            return Err(advise(Fault::at(self.line, "the header declares no vertices")));
        }
        if !edges_agree {
            declared.mismatch(reading, "edges", declared_edges, found).map_err(advise)?;
        }
        if !holds_vertices || !declared.add_vertices(builder, reading).map_err(advise)? {
            declared
                .mismatch(reading, "vertices", declared.vertices, seen.len() as u64)
                .map_err(advise)?;
        }
        Ok(true)
    }

    /// Whether this is `n m` and more, as in the OR-Library. An edge would hardly start with the
    /// number of vertices, and go on with that of the edges or with no vertex.
    fn starts_with_counts(&self, edges: u64, builder: &Builder) -> bool {
        let found = builder.edge_count();
        if !self.is_long
            && (edges == self.rows && edges != found
                || self.entries == found && (edges == self.rows || edges != found))
        {
            return false;
        }
        let seen = builder.distinct_keys();
        let is_vertex = |label: u64| builder.has_names() || seen.binary_search(&label).is_ok();
        let has_the_vertices = seen.len() as u64 == self.rows;
        let are_within = !builder.has_names() && seen.last().is_some_and(|&last| last <= self.rows);
        found > 2
            && (edges == found && (has_the_vertices || are_within && edges > self.rows + 1)
                || has_the_vertices && are_within && edges > self.rows + 1 && !is_vertex(edges))
    }

    /// Whether it reads better as a size line with a wrong count than as an edge.
    fn looks_like_one(&self, seen: &[u64], builder: &Builder) -> bool {
        let (vertices, edges, found) = (self.rows, self.entries, builder.edge_count());
        if builder.has_names() {
            return self.stands_out || builder.names().all(|name| digits(name).is_none());
        }
        let is_vertex = |label: u64| seen.binary_search(&label).is_ok();
        let within = seen.partition_point(|&label| label <= vertices);
        let is_far_too_few =
            edges < found.div_ceil(2) && is_vertex(edges) && self.columns.is_none();
        let fits =
            within == seen.len() && seen.len() as u64 <= vertices || seen.len() as u64 == vertices;
        let is_cut_list_of_names = !is_vertex(edges)
            && edges > found
            && 2 * within > seen.len()
            && seen.len() as u64 <= vertices;
        let has_stray_vertex = edges == found
            && found > 2
            && seen.len() as u64 == vertices + 1
            && within == vertices as usize;
        self.stands_out && self.columns.is_some()
            || edges <= vertices.saturating_mul(vertices)
                && !is_far_too_few
                && (fits || is_cut_list_of_names || has_stray_vertex)
    }
}

/// The lines of one number each that stand above the edges: two at most.
pub(super) fn lone_counts(body: &[HeadRow]) -> Vec<(usize, u64)> {
    let count = |row: &HeadRow| match &row.fields[..] {
        [only] => digits(only).map(|count| (row.line, count)),
        _ => None,
    };
    let counts = Vec::from_iter(body.iter().map_while(count));
    if counts.len() <= 2 && counts.len() < body.len() { counts } else { Vec::new() }
}

/// Takes such lines as `n` and `m`, or one as whichever of the two the edges bear out.
pub(super) fn settle_lone_counts(
    counts: &[(usize, u64)],
    builder: &mut Builder,
    reading: &mut Reading,
) -> Result<(), Fault> {
    let (found, seen) = (builder.edge_count(), builder.distinct_keys());
    let (line, vertices, edges) = match *counts {
        [(line, vertices), (_, edges)] => (line, vertices, edges),
        [(line, count)] if count == found && count != seen.len() as u64 => {
            reading.note(format!("line {line} read as the number of edges"));
            return Ok(());
        }
        [(line, vertices)] => (line, vertices, found),
        _ => return Ok(()),
    };
    let declared = Declared { line, vertices, edges }.check_limits()?;
    if edges != found && !declared.edges_agree(found, builder.distinct_edge_count()) {
        declared.mismatch(reading, "edges", edges, found)?;
    }
    // With no count of edges to check it, a count of vertices needs the last of them to show.
    let last = seen.last().map(|last| last + u64::from(seen[0] == 0));
    let is_borne_out = counts.len() == 2 || seen.len() as u64 == vertices || last == Some(vertices);
    if !is_borne_out || seen.len() as u64 > vertices || !declared.add_vertices(builder, reading)? {
        declared.mismatch(reading, "vertices", vertices, seen.len() as u64)?;
    }
    Ok(())
}

/// Checks the comments of SNAP (`# Nodes: n Edges: m`) and KONECT (`% bip`, then `% m n n`).
pub(super) fn check_comments(found: u64, reading: &mut Reading) -> Result<(), Fault> {
    let mut is_konect = false;
    for (line, comment) in text::leading_comments(reading.text) {
        let words: Vec<&str> = comment.trim_start_matches(['#', '%']).split_whitespace().collect();
        let edges = match words[..] {
            ["bip" | "bipartite", ..] if !reading.options.bipartite => {
                return refuse_at!(
                    line,
                    "the file is marked bipartite, so its columns number different vertices; \
                             --bipartite reads it so"
                );
            }
            ["sym" | "asym" | "bip", ..] => {
                is_konect = true;
                None
            }
            ["Nodes:", _, "Edges:", edges] => digits(edges),
            [edges, _, _] if is_konect => digits(edges),
            _ => None,
        };
        // Such counts may take in both directions of an edge that is listed once.
        if let Some(edges) = edges.filter(|&edges| edges > found && edges != 2 * found) {
            Declared { line, vertices: 0, edges }.mismatch(reading, "edges", edges, found)?;
        }
    }
    Ok(())
}
