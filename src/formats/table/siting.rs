//! The columns of a table of points or sites that say who needs cover, and who can give it.

use super::columns::{Table, yes_or_no};
use crate::formats::options::{Purpose, ReadOptions};
use crate::formats::text::decimal;
use crate::graph::Graph;
use crate::support::error::{Fault, quoted};

#[derive(Default)]
pub(in crate::formats) struct SitingColumns {
    pub cover: Option<usize>,
    pub candidates: Option<usize>,
    is_cover_ignored: bool,
    /// For each row that was taken, its cover if it has one, whether it is a candidate, and its line.
    rows: Vec<(Option<u64>, bool, usize)>,
}

fn whole(field: &str) -> Option<u64> {
    decimal(field)
        .filter(|number| *number >= 0.0 && number.fract() == 0.0)
        .map(|number| number as u64)
}

fn is_empty(field: &str) -> bool {
    ["", "NA"].contains(&field)
}

impl SitingColumns {
    /// A column `cover` that holds anything but whole numbers means something else.
    pub fn find(table: &Table, options: &ReadOptions, taken: &[usize]) -> Result<Self, Fault> {
        let candidates = match options
            .candidates_in
            .as_ref()
            .map(|name| table.one_by_flag("--candidates-in", name))
        {
            Some(Err(_)) if options.has_sites => None,
            found => found.transpose()?,
        };
        let is_cover = |&at: &usize| {
            let mut fields = table.sample.fields(at).filter(|field| !is_empty(field)).peekable();
            table.names[at].is("cover")
                && !taken.contains(&at)
                && fields.peek().is_some()
                && fields.all(|field| whole(field).is_some())
        };
        let cover = (0..table.names.len()).find(is_cover).filter(|&at| Some(at) != candidates);
        let is_cover_ignored = cover.is_some() && options.is_before_siting;
        let cover =
            cover.filter(|_| !options.is_before_siting && options.purpose != Purpose::Candidates);
        Ok(Self { cover, candidates, is_cover_ignored, rows: Vec::new() })
    }

    pub fn jobs(&self) -> [(&'static str, Vec<usize>); 2] {
        [("candidates", Vec::from_iter(self.candidates)), ("cover", Vec::from_iter(self.cover))]
    }

    pub fn columns(&self) -> Vec<usize> {
        self.cover.into_iter().chain(self.candidates).collect()
    }

    /// Takes the next row, and tells whether its vertex may be a candidate.
    pub fn take(&mut self, fields: &[&str], line: usize) -> Result<bool, Fault> {
        if self.cover.or(self.candidates).is_none() {
            return Ok(true);
        }
        let field = |at: usize| fields.get(at).copied().unwrap_or("");
        let refusal = |what: &str, found: &str| {
            Fault::at(line, format!("expected {what}, found {}", quoted(found)))
        };
        let cover = self.cover.map(field).filter(|field| !is_empty(field));
        let cover = cover
            .map(|field| whole(field).ok_or_else(|| refusal("a cover of 0 or 1", field)))
            .transpose()?;
        let answer = |field| {
            yes_or_no(field).ok_or_else(|| refusal("yes or no under --candidates-in", field))
        };
        let is_candidate = self.candidates.map(field).map_or(Ok(true), answer)?;
        self.rows.push((cover, is_candidate, line));
        Ok(is_candidate)
    }

    /// `vertices` are those of the rows that were taken.
    pub fn give_to(self, graph: &mut Graph, vertices: &[u32]) -> Result<(), Fault> {
        let rows = || vertices.iter().copied().zip(&self.rows);
        graph.siting_mut().is_read_as_earlier |= self.is_cover_ignored;
        if self.candidates.is_some() {
            let candidates =
                Vec::from_iter(rows().filter(|(_, row)| row.1).map(|(vertex, _)| vertex));
            graph.nominate(graph.membership(&candidates))?;
        }
        rows().try_for_each(|(vertex, &(cover, _, line))| {
            cover
                .map_or(Ok(()), |cover| graph.demand(vertex, cover).map_err(|fault| fault.on(line)))
        })
    }
}
