//! What the reader of a format works with, and what it says of a file that bears no mark.

use super::options::{Format, ReadOptions};
use crate::question::{Choices, Graph};
use crate::support::error::Fault;

pub(super) struct Reading<'a> {
    /// With `\n` as its only line end.
    pub text: &'a str,
    pub options: &'a ReadOptions,
    notes: Vec<String>,
    pub warnings: Vec<String>,
    pub choices: Choices,
}

impl<'a> Reading<'a> {
    pub fn new(text: &'a str, options: &'a ReadOptions) -> Self {
        Self { text, options, notes: Vec::new(), warnings: Vec::new(), choices: Choices::default() }
    }

    /// Adds a note, once.
    pub fn note(&mut self, note: impl Into<String>) {
        let note = note.into();
        if !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }

    /// Says that the file's direction is not used, unless it is.
    pub fn note_direction(&mut self) {
        if self.options.direction.is_either() {
            self.note("direction ignored");
        }
    }

    /// Says that the links' weights are not used, unless some value of theirs is.
    pub fn note_weights(&mut self) {
        if self.options.measures().is_empty() {
            self.note("weights ignored");
        }
    }

    /// Whether a threshold or the length is this attribute of the links.
    pub fn is_measure(&self, attribute: &str) -> bool {
        self.options.measures().iter().any(|name| name.eq_ignore_ascii_case(attribute))
    }

    /// Whether `--cost` names this attribute.
    pub fn is_cost(&self, attribute: &str) -> bool {
        self.amounts_in(attribute).contains(&0)
    }

    /// The places among a node's cost, demand and capacity that this attribute is named for.
    pub fn amounts_in(&self, attribute: &str) -> Vec<usize> {
        let names = [&self.options.cost, &self.options.demand, &self.options.capacity];
        (0..names.len())
            .filter(|&at| {
                names[at].as_ref().is_some_and(|name| name.eq_ignore_ascii_case(attribute))
            })
            .collect()
    }

    /// Runs a reader on the same text. Its notes go with its graph, so a reading that is not
    /// taken leaves none behind.
    pub fn attempt(
        &self,
        read: impl FnOnce(&mut Self) -> Result<Graph, Fault>,
    ) -> Result<Graph, Fault> {
        let mut own = Self::new(self.text, self.options);
        let mut graph = read(&mut own)?;
        graph.notes.splice(0..0, own.notes);
        graph.cautions.extend(own.warnings);
        graph.choices = Choices { has_every_pair: graph.choices.has_every_pair, ..own.choices };
        Ok(graph)
    }

    /// Whether this is the last line, and the file ends in the middle of it.
    pub fn is_cut_at(&self, line: usize) -> bool {
        !self.text.ends_with('\n') && super::text::line_at(self.text, self.text.len()) == line
    }
}

/// A format that the whole file speaks for.
pub(super) struct Fit {
    pub format: Format,
    pub evidence: Evidence,
    /// An error says that the file is of this format, but damaged.
    pub graph: Result<Graph, Fault>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Evidence {
    /// Another kind of file may look so too.
    Weak,
    /// Another kind of file would hardly look so.
    Strong,
}
