//! What a header declares, and what follows from it.

use super::reading::Reading;
use crate::graph::Builder;
use crate::graph::labels::digits;
use crate::support::error::{Fault, quoted, refuse_at};
use crate::support::limits;

/// A whole number, where the format allows nothing else.
#[inline]
pub(super) fn number(token: Option<&str>, what: &str, line: usize) -> Result<u64, Fault> {
    token.and_then(digits).ok_or_else(|| match token {
        Some(token) => Fault::at(line, format!("expected {what}, found {}", quoted(token))),
        None => Fault::at(line, format!("expected {what}, but the line ends")).ending_early(),
    })
}

pub(super) fn non_square(line: usize, rows: u64, columns: u64) -> Fault {
    let cause = format!(
        "the matrix is {rows} by {columns}, not square; --bipartite reads its rows and columns \
         as different vertices"
    );
    Fault::at(line, cause)
}

/// The counts of vertices and edges on a header line.
#[derive(Clone, Copy)]
pub(super) struct Declared {
    pub line: usize,
    pub vertices: u64,
    pub edges: u64,
}

impl Declared {
    pub fn vertices_only(vertices: u64) -> Self {
        Self { line: 1, vertices, edges: 0 }
    }

    pub fn check_limits(self) -> Result<Self, Fault> {
        for (count, limit, what) in [
            (self.vertices, limits::VERTICES, "vertices"),
            (self.edges, 2 * limits::EDGES, "edge entries"),
        ] {
            if count > limit {
                return refuse_at!(
                    self.line,
                    "the header declares {count} {what}, over the limit of {limit}"
                );
            }
        }
        Ok(self)
    }

    /// Whether the edge count is that of the entries found, or of the distinct edges among them.
    pub fn edges_agree(self, entries: u64, distinct: u64) -> bool {
        self.edges == entries || self.edges == distinct
    }

    /// Refuses a wrong count, or notes it under `--ignore-counts`.
    pub fn mismatch(
        self,
        reading: &mut Reading,
        what: &str,
        declared: u64,
        found: u64,
    ) -> Result<(), Fault> {
        let difference = format!("the header declares {declared} {what}, but the file has {found}");
        if reading.options.ignore_counts {
            reading.note(difference);
            return Ok(());
        }
        let why = if found < declared && what != "vertices" { "; it may be cut short" } else { "" };
        refuse_at!(self.line, "{difference}{why}. --ignore-counts reads what is there")
    }

    /// Adds the declared vertices that have no edge. False if the labels are not numbers from 0
    /// or 1, so that those vertices have no known label.
    pub fn add_vertices(self, builder: &mut Builder, reading: &mut Reading) -> Result<bool, Fault> {
        let seen = builder.distinct_keys();
        if seen.len() as u64 == self.vertices {
            return Ok(true);
        }
        let first = u64::from(seen.first() != Some(&0));
        if builder.has_names() || seen.last().is_some_and(|&last| last - first >= self.vertices) {
            return Ok(false);
        }
        self.check_plausible(reading.text)?;
        let missing = self.vertices - seen.len() as u64;
        reading.note(format!("declared vertices with no edge, numbering from {first}: {missing}"));
        builder.integer_vertices(first, self.vertices)?;
        Ok(true)
    }

    pub fn check_plausible(self, text: &str) -> Result<(), Fault> {
        let limit = limits::VERTICES.min(text.len() as u64 + limits::UNSEEN_VERTICES);
        if self.vertices <= limit {
            return Ok(());
        }
        refuse_at!(
            self.line,
            "the header declares {} vertices, over the limit of {limit} for a file of this size",
            self.vertices
        )
    }

    /// Checks that a vertex is numbered within the declared count.
    #[inline]
    pub fn check_vertex(self, vertex: u64, line: usize) -> Result<u64, Fault> {
        if vertex > self.vertices {
            return refuse_at!(line, "vertex {vertex} is beyond the {} declared", self.vertices);
        }
        Ok(vertex)
    }

    /// As [`Self::add_vertices`], for formats whose labels passed [`Self::check_vertex`].
    pub fn add_numbered_vertices(
        self,
        builder: &mut Builder,
        reading: &mut Reading,
    ) -> Result<(), Fault> {
        if self.add_vertices(builder, reading)? {
            return Ok(());
        }
        let count = self.vertices;
        refuse_at!(self.line, "{count} vertices are declared, but both 0 and {count} are used")
    }
}
