//! `exact --count`, `--all` and `--membership`.

use std::io::{self, Write};
use std::ops::ControlFlow;
use std::path::PathBuf;

use clap::Args;

use super::console::Console;
use crate::api::optima::Survey;
use crate::api::options::SolveOptions;
use crate::engine::Membership;
use crate::formats::spreadsheet;
use crate::question::Graph;
use crate::solution::file::{Claim, json_labels};
use crate::solution::{Count, Solution};
use crate::support::error::Error;
use crate::support::lines::Lines;
use crate::support::output::{Output, Taken, cannot_write};

/// A longer count is abridged in the summary.
const MOST_SHOWN_DIGITS: usize = 60;

const KINDS: [Membership; 4] =
    [Membership::All, Membership::Some, Membership::None, Membership::Unknown];

#[derive(Args)]
#[command(next_help_heading = "All optima")]
pub(super) struct OptimaFlags {
    /// Also count the smallest or cheapest sets
    #[arg(long, conflicts_with = "pace")]
    pub count: bool,
    /// Also write each of them as a line of JSON, as it is found
    #[arg(long, value_name = "FILE", conflicts_with_all = ["each", "pace"])]
    all: Option<PathBuf>,
    /// Stop the list after so many
    #[arg(long, value_name = "N", requires = "all", value_parser = clap::value_parser!(u64).range(1..))]
    most: Option<u64>,
    /// Also write a CSV that says of each vertex whether it is in all, some or none of them
    #[arg(long, value_name = "FILE", conflicts_with_all = ["each", "pace"])]
    membership: Option<PathBuf>,
}

pub(super) struct OptimaFiles {
    all: Option<Output>,
    most: Option<u64>,
    membership: Option<Output>,
    /// Whether they may hold what an earlier run has found for this very question, which must not be lost.
    pub goes_on: bool,
}

impl OptimaFlags {
    /// `None` if nothing is asked.
    pub fn files(&self, taken: &mut Taken, console: Console) -> Result<Option<OptimaFiles>, Error> {
        let (all, membership) = (taken.optional(&self.all)?, taken.optional(&self.membership)?);
        console.warn_all(all.as_ref().and_then(|list| list.misnamed("json", "lines of JSON")));
        console.warn_all(membership.as_ref().and_then(|table| table.misnamed("csv", "CSV")));
        let is_asked = self.count || all.is_some() || membership.is_some();
        Ok(is_asked.then_some(OptimaFiles { all, most: self.most, membership, goes_on: false }))
    }
}

impl OptimaFiles {
    pub fn outputs(&self) -> impl Iterator<Item = &Output> {
        self.all.iter().chain(&self.membership)
    }

    /// Writes each file that can be written, and gives the membership's line of the summary.
    pub fn write(&self, options: &SolveOptions, solution: &mut Solution) -> Result<String, Error> {
        let (graph, cost, goes_on) = (&solution.graph().clone(), solution.cost(), self.goes_on);
        let is_as_cheap = |line: &[u8]| {
            let listed = Claim::read(line).and_then(|claim| claim.set(graph, None));
            listed.is_ok_and(|(labels, _)| graph.cost_of(&labels).is_ok_and(|own| own == cost))
        };
        let open =
            |output| Lines::open(output, goes_on.then_some(&is_as_cheap), &|| options.is_over());
        let (mut list, mut written) = match self.all.as_ref().map(open).transpose() {
            Ok(list) => (list, Ok(())),
            Err(error) => (None, Err(error)),
        };
        let (lists, mut met) = (list.is_some(), 0);
        let mut visit = |members: &[u32]| {
            written = list.iter_mut().try_for_each(|list| write_line(list, graph, members));
            met += 1;
            if written.is_ok() && Some(met) != self.most {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            }
        };
        let mut survey = Survey {
            visit: lists.then_some(&mut visit),
            membership: self.membership.as_ref().map(|_| Vec::new()),
        };
        survey.carry_out(graph, options, solution)?;
        let mut found = survey.membership;
        if let Some((count, list)) = solution.count.as_mut().zip(list) {
            count.set_listed(list.count());
        }
        if let Some((output, found)) = self.membership.as_ref().zip(found.as_mut()) {
            let _lock = output.lock();
            let earlier = goes_on.then(|| read_membership(output, graph)).flatten();
            for (own, earlier) in found.iter_mut().zip(earlier.unwrap_or_default()) {
                *own = if *own == Membership::Unknown { earlier } else { *own };
            }
            output.write(|out| write_membership(out, graph, found))?;
        }
        match self.all.as_ref().zip(written.err()) {
            Some((output, error)) => Err(cannot_write(output.name(), &error)),
            None => Ok(found.as_deref().map(membership_summary).unwrap_or_default()),
        }
    }
}

/// At once, so that the file has each set that was found.
fn write_line(list: &mut Lines, graph: &Graph, members: &[u32]) -> io::Result<()> {
    let vertices = json_labels(graph, members.iter().copied())?;
    list.push(&format!("{{\"size\":{},\"vertices\":{vertices}}}", members.len()))?;
    list.flush()
}

/// What [`write_membership`] has written there for this graph, if anything.
fn read_membership(output: &Output, graph: &Graph) -> Option<Vec<Membership>> {
    let Output::File(path) = output else { return None };
    let mut rows = csv::Reader::from_path(path).ok()?.into_records();
    let read = |vertex| {
        let row = rows.next()?.ok()?;
        let is_own = spreadsheet::unguarded(row.get(0)?) == graph.labels.get(vertex);
        KINDS.into_iter().find(|kind| is_own && row.get(1) == Some(&kind.to_string()))
    };
    graph.vertices().map(read).collect()
}

fn write_membership(out: &mut dyn Write, graph: &Graph, found: &[Membership]) -> io::Result<()> {
    let mut rows = csv::Writer::from_writer(out);
    rows.write_record(["vertex", "membership"])?;
    for (vertex, membership) in graph.vertices().zip(found) {
        rows.write_record([
            spreadsheet::guarded(&graph.labels.get(vertex)),
            membership.to_string(),
        ])?;
    }
    rows.flush()
}

pub(super) fn count_summary(Count { digits, is_complete, listed }: &Count) -> String {
    let shown = match digits.len() {
        ..=MOST_SHOWN_DIGITS => digits.clone(),
        len => format!("{}... ({len} digits)", &digits[..MOST_SHOWN_DIGITS / 3]),
    };
    let listed = listed.map_or(String::new(), |listed| format!(", with {listed} in the list"));
    match &digits[..] {
        _ if *is_complete => format!("\noptima: {shown}{listed}"),
        "0" => "\noptima: none is known, as the run ended before the proof".into(),
        _ => format!("\noptima: at least {shown}{listed}; the count is not complete"),
    }
}

fn membership_summary(found: &[Membership]) -> String {
    let [all, some, none, unknown] =
        KINDS.map(|kind| found.iter().filter(|&&own| own == kind).count());
    let unknown = if unknown > 0 { format!(", and {unknown} unknown") } else { String::new() };
    format!("\nmembership: {all} in all optima, {some} in some, {none} in none{unknown}")
}
