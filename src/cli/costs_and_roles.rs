//! The flags for costs, roles and repair.

use std::path::PathBuf;

use clap::Args;

use super::console::Console;
use super::input;
use super::input::ReadFlags;
use super::problem::{ProblemFlags, amount};
use crate::formats::{ReadOptions, SitesTable};
use crate::graph::Graph;
use crate::graph::amount::Amount;
use crate::graph::costs_and_roles::Role;
use crate::solution::file::Given;
use crate::support::error::Error;

#[derive(Args)]
#[command(next_help_heading = "Costs, roles and repair")]
pub(super) struct CostFlags {
    /// A table with a column of labels, and `cost`, `role` (required, forbidden or empty) or both. It may be given several times
    #[arg(long, value_name = "FILE")]
    pub sites: Vec<PathBuf>,
    /// Take costs from this column of the sites or, in the graph's file, a column of the points, a node attribute, or `weight` for METIS and DIMACS
    #[arg(long, value_name = "NAME")]
    pub cost: Option<String>,
    /// Vertices that must be chosen
    #[arg(long, value_name = "LIST", allow_negative_numbers = true)]
    require: Vec<String>,
    /// Vertices that must not be chosen
    #[arg(long, value_name = "LIST", allow_negative_numbers = true)]
    forbid: Vec<String>,
    /// Repair this earlier set, of a graph that may have changed since
    #[arg(long, value_name = "SOLUTION")]
    keep: Option<PathBuf>,
    /// What each vertex that was not in the earlier set costs more [default: the mean cost]
    #[arg(long, value_name = "X", requires = "keep", value_parser = amount, allow_negative_numbers = true)]
    new_cost: Option<Amount>,
    #[command(flatten)]
    pub problem: ProblemFlags,
}

impl CostFlags {
    pub fn are_given(&self) -> bool {
        self.cost.is_some()
            || !self.sites.is_empty()
            || self.keep.is_some()
            || !(self.require.is_empty() && self.forbid.is_empty())
    }

    /// How to read the graph, given that these flags follow.
    pub fn reading(&self, read: &ReadFlags) -> ReadOptions {
        let options = read.options();
        let is_placed_by = |table: &PathBuf| {
            options.positions.as_ref().is_some_and(|own| {
                own.is_file()
                    && table.is_file()
                    && same_file::is_same_file(own, table).unwrap_or(false)
            })
        };
        let (has_sites, has_other_sites) =
            (!self.sites.is_empty(), !self.sites.iter().any(is_placed_by));
        ReadOptions { cost: self.cost.clone(), has_sites, has_other_sites, ..options }
    }

    pub fn earlier(&self) -> Option<&PathBuf> {
        self.keep.as_ref()
    }

    /// All that the flags name besides the graph's own.
    pub fn files(&self, read: &ReadFlags) -> Vec<PathBuf> {
        self.sites.iter().chain(&self.keep).chain(read.options().side_tables()).cloned().collect()
    }

    /// The flags, and `stored` where no flag was given. `reading` is for the flags' own tables.
    pub fn over(
        &self,
        stored: Given,
        reading: &ReadOptions,
        graph: &Graph,
        command: &str,
    ) -> Result<Given, Error> {
        let list = |lists: &[String], stored| match lists.is_empty() {
            true => stored,
            false => lists.iter().flat_map(|list| labels(list, graph)).collect(),
        };
        let earlier = |path: &PathBuf| {
            let claim = input::read_claim(path, command)?;
            let labels = claim.earlier_set(graph).map_err(|fault| fault.in_file(path.display()))?;
            Ok::<_, Error>((labels, claim.uncovered))
        };
        let (keep, skipped_before) = self.keep.as_ref().map(earlier).transpose()?.unzip();
        let path =
            |path: &PathBuf| input::file_of(Some(path)).unwrap_or("/dev/stdin".as_ref()).into();
        let sites = SitesTable::all(&Vec::from_iter(self.sites.iter().map(path)), reading);
        Ok(Given {
            sites: if sites.is_empty() { stored.sites } else { sites },
            require: list(&self.require, stored.require),
            forbid: list(&self.forbid, stored.forbid),
            keep: keep.or(stored.keep),
            skipped_before: skipped_before.unwrap_or_default(),
            new_cost: if self.keep.is_some() { self.new_cost } else { stored.new_cost },
            ..stored
        })
    }

    /// What is left of the result of [`Self::over`] without the flags.
    pub fn without_flagged(&self, all: &Given) -> Given {
        let (all, list) = (
            all.clone(),
            |flagged: &[String], all| if flagged.is_empty() { all } else { Vec::new() },
        );
        Given {
            sites: if self.sites.is_empty() { all.sites } else { Vec::new() },
            require: list(&self.require, all.require),
            forbid: list(&self.forbid, all.forbid),
            keep: all.keep.filter(|_| self.keep.is_none()),
            new_cost: all.new_cost.filter(|_| self.keep.is_none()),
            ..all
        }
    }

    /// Gives the graph these costs and roles alone, and says what they are.
    pub fn apply(
        &self,
        graph: &mut Graph,
        options: &ReadOptions,
        command: &str,
        console: Console,
    ) -> Result<Given, Error> {
        let mut given = self.over(Given::default(), &options.for_sites(graph), graph, command)?;
        if self.are_given() {
            graph.costs_and_roles.get_or_insert_default();
        }
        announce(graph, &mut given, console).map(|()| given)
    }
}

/// Split by commas, unless the whole is one label.
fn labels(list: &str, graph: &Graph) -> Vec<String> {
    let is_label = |text: &str| graph.labels.find(text).is_some();
    if is_label(list) {
        return vec![list.into()];
    }
    let parts = list.split(',').map(|part| if is_label(part) { part } else { part.trim() });
    parts.filter(|part| !part.is_empty()).map(String::from).collect()
}

/// Applies the costs and roles, and says what they are.
pub(super) fn announce(
    graph: &mut Graph,
    given: &mut Given,
    console: Console,
) -> Result<(), Error> {
    let (known_notes, known_cautions) = (graph.notes.len(), graph.cautions.len());
    given.apply(graph)?;
    graph.cautions[known_cautions..].iter().for_each(|warning| console.warn(warning));
    graph.notes[known_notes..].iter().for_each(|note| console.say(format!("note: {note}")));
    let Some(terms) = &graph.costs_and_roles else { return Ok(()) };
    let costs = graph
        .vertices()
        .filter(|&vertex| graph.is_candidate(vertex))
        .filter_map(|vertex| terms.cost(vertex));
    let mut facts =
        vec![match (costs.clone().min().unwrap_or_default(), costs.max().unwrap_or_default()) {
            (least, most) if least == most => format!("each vertex costs {least}"),
            (least, most) => format!("costs from {least} to {most}"),
        }];
    for role in [Role::Required, Role::Forbidden] {
        facts.push(format!("{} {}", terms.with_role(role).count(), role.name()));
    }
    facts.extend(terms.earlier.as_ref().zip(terms.new_cost()).map(|(earlier, new_cost)| {
        format!("{} to keep, and {new_cost} more for each new one", earlier.members.len())
    }));
    console.say(format!("costs and roles: {}", facts.join(", ")));
    Ok(())
}
