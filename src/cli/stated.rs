//! A solution as the command line names it, with its graph and its costs and roles.

use std::path::{Path, PathBuf};

use clap::Args;

use super::console::Console;
use super::costs_and_roles::CostFlags;
use super::input::{ReadFlags, read_claim, read_graph};
use super::{costs_and_roles, provenance};
use crate::formats::ReadOptions;
use crate::graph::Graph;
use crate::solution::file::{Claim, CostsRecord, Given, PlainFormat};
use crate::solution::withdrawn;
use crate::support::error::{Error, Fault, some_quoted};

/// A solution file and the way to its graph.
#[derive(Args)]
pub(super) struct SolutionFlags {
    /// The solution: JSON, or with --graph also PACE or a plain list. `-` is standard input
    solution: PathBuf,
    /// The graph, instead of the one that the solution names
    #[arg(long)]
    graph: Option<PathBuf>,
    /// Take only the vertices from the solution file, and the whole question from the flags
    #[arg(long, requires = "graph")]
    strict: bool,
    /// Check the vertices even if the graph has changed since. Those that are gone are skipped
    #[arg(long)]
    changed: bool,
    /// How to read a solution that is not JSON, instead of recognising it
    #[arg(long, value_name = "FORMAT")]
    solution_format: Option<PlainFormat>,
}

/// A set as a file states it, with its graph.
pub(super) struct Stated {
    pub graph: Graph,
    /// All that were read.
    pub files: Vec<PathBuf>,
    pub labels: Vec<String>,
    pub size: Option<u64>,
    /// If it is stated for the costs and roles that the graph has.
    pub cost: Option<String>,
    /// If it is stated for the question that the graph has.
    pub covered: Option<String>,
    pub is_optimal: bool,
    /// The parts of the question that came from the solution file, as flags.
    pub from_solution: Vec<String>,
}

impl SolutionFlags {
    pub fn read(
        &self,
        flags: &ReadFlags,
        costs: &CostFlags,
        command: &str,
        console: Console,
    ) -> Result<Stated, Error> {
        let in_solution = |fault: Fault| fault.in_file(self.solution.display());
        let claim = read_claim(&self.solution, command)?;
        let mut claim = if self.strict { claim.only_vertices() } else { claim };
        if claim.is_withdrawn {
            console.warn(withdrawn::WARNING);
        }
        let has_sites =
            !costs.sites.is_empty() || claim.terms.as_ref().is_some_and(CostsRecord::has_sites);
        if let Some(stored) = claim.graph.read_options.as_mut().filter(|_| costs.cost.is_some()) {
            (stored.cost, stored.has_sites) = (costs.cost.clone(), has_sites);
        }
        let for_graph = match has_sites {
            true => ReadOptions {
                id: None,
                sheet: None,
                candidates_in: None,
                demand: None,
                ..flags.options()
            },
            false => flags.options(),
        };
        let (mut graph, used) = match self.graph.as_deref() {
            None if for_graph != ReadOptions::default()
                || costs.cost.is_some() && !has_sites && claim.graph.is_embedded() =>
            {
                return Err(Error::Invalid("the flags for reading a graph need --graph".into()));
            }
            None => (claim.graph.find(&self.solution)?, claim.graph.options()),
            Some(path) => {
                let mut stored = claim.graph.options();
                (stored.cost, stored.has_sites) = (costs.cost.clone().or(stored.cost), has_sites);
                stored.degrees &= stored.has_points() || flags.options().has_points();
                named_graph(path, &claim, stored, flags, command, console)?
            }
        };
        if graph.choices.is_read_as_0_1 {
            console.warn("the solution is for its file as fpls-par 0.1.0 read it, and today's reading differs; solve it again");
        }
        let source =
            graph.files.first().map_or(provenance::EMBEDDED.into(), |path| path.to_string_lossy());
        let mut from_solution =
            Vec::from_iter(self.graph.is_none().then(|| format!("--graph {source}")));
        from_solution.extend(provenance::of_reading(&used, &costs.reading(flags)));
        let aim = costs.problem.aim()?;
        let unstored = costs.problem.over(Some(graph.variant).filter(|_| self.graph.is_some()));
        costs.problem.apply(&mut graph, (claim.variant, claim.aim))?;
        from_solution.extend(
            graph.siting.aim.flags().into_iter().filter(|flag| !aim.flags().contains(flag)),
        );
        from_solution.extend(provenance::of_problem(graph.variant, unstored));
        claim.check_problem(&graph).map_err(in_solution)?;
        if !self.changed {
            let advice = "--changed checks the vertices in this graph all the same";
            claim.graph.check_is_of(&graph).map_err(|fault| in_solution(fault.advising(advice)))?;
        }
        let (mut labels, mut size) =
            claim.set_in_any(&graph, self.solution_format).map_err(in_solution)?;
        if self.changed {
            let gone = Vec::from_iter(labels.extract_if(.., |label| graph.is_gone(label)));
            gone.first().into_iter().for_each(|_| {
                console.warn(format!("chosen vertices that are gone: {}", some_quoted(&gone)))
            });
            size = None;
        }
        let has_table = !costs.sites.is_empty() || costs.cost.is_some() && graph.has_costs();
        let stored = claim.terms.as_ref().map(|stored| stored.given(&self.solution, has_table));
        let mut stored = stored.transpose().map_err(in_solution)?.unwrap_or_default();
        let (flagged, own) =
            (costs.reading(flags).for_sites(&graph), flags.over(claim.graph.options()));
        let over = |kept: ReadOptions| ReadOptions {
            encoding: own.encoding.clone(),
            is_before_siting: own.is_before_siting && !has_table,
            candidates_in: flagged.candidates_in.clone().or(kept.candidates_in),
            demand: flagged.demand.clone().or(kept.demand),
            cost: flagged.cost.clone().or(kept.cost),
            id: flagged.id.clone().or(kept.id),
            sheet: flagged.sheet.clone().or(kept.sheet),
            ..kept
        };
        let has_sites = stored.sites.len() > 1;
        for table in &mut stored.sites {
            table.reading = ReadOptions { has_sites, ..over(table.reading.clone()) };
        }
        // What was chosen in a stored table says nothing of a new one.
        let reading = over(claim.terms.as_ref().map(CostsRecord::question).unwrap_or_default());
        if self.changed && !stored.costs.is_empty() && claim.graph.check_is_of(&graph).is_err() {
            // Embedded costs go by the rank of each label, which has moved.
            return Err(in_solution(Fault::new(
                "its costs are those of the graph as it was; give today's with --sites or --cost",
            )));
        }
        let mut given = costs.over(
            Given { may_have_changed: self.changed, ..stored },
            &reading,
            &graph,
            command,
        )?;
        from_solution
            .extend(provenance::of_terms(&costs.without_flagged(&given), &costs.reading(flags)));
        if claim.terms.is_some() || costs.are_given() {
            graph.costs_and_roles.get_or_insert_default();
        }
        costs_and_roles::announce(&mut graph, &mut given, console)?;

        from_solution.extend(
            graph
                .siting
                .is_read_as_earlier
                .then(|| "format_version, which has a column `cover` or a `crs` ignored".into()),
        );
        graph.check_question()?;
        let has_other_siting = !claim.has_siting_of(&graph);
        if has_other_siting
            && !self.changed
            && !flags.options().has_siting()
            && aim.is_plain()
            && costs.sites.is_empty()
        {
            let cause = "its clients, candidates or distances have changed since it was made; --changed checks the vertices under today's";
            return Err(in_solution(Fault::new(cause)));
        }
        if has_other_siting && !self.changed {
            console.warn(if aim.is_plain() {
                "the solution was made for other clients, candidates or distances than these"
            } else {
                "the solution was made for another question than this"
            });
        }
        let has_other_costs = claim.terms.is_some() && !claim.has_costs_of(&graph);
        if has_other_costs && !costs.are_given() && !self.changed {
            let (source, flag) = match &given.sites[..] {
                [table] => (format!("the table {:?} has", table.path), "--sites"),
                [_, ..] => ("its tables have".into(), "--sites"),
                [] => ("its costs or roles have".into(), "--cost or --sites"),
            };
            let cause = format!(
                "{source} changed since it was made; give {flag} to check the solution under today's costs and roles"
            );
            return Err(in_solution(Fault::new(cause)));
        }
        if has_other_costs {
            console.warn("the costs or roles have changed since the solution was made, so the cost that it states is not checked");
        }
        let cost = claim.cost.filter(|_| graph.costs_and_roles.is_some() && !has_other_costs);
        let named = [&self.solution].into_iter().chain(&self.graph).cloned().collect();
        Ok(Stated {
            files: [named, graph.files.clone(), costs.files(flags)].concat(),
            graph,
            labels,
            size,
            from_solution,
            cost,
            covered: claim.covered.filter(|_| !has_other_siting && !self.changed),
            is_optimal: claim.is_optimal && !has_other_costs && !has_other_siting && !self.changed,
        })
    }
}

fn named_graph(
    path: &Path,
    claim: &Claim,
    stored: ReadOptions,
    flags: &ReadFlags,
    command: &str,
    console: Console,
) -> Result<(Graph, ReadOptions), Error> {
    // The same graph may have been saved in another format since.
    let ReadOptions { components, has_sites, is_before_siting, .. } = stored;
    let plain = match stored.has_siting() {
        true => ReadOptions {
            format: None,
            columns: Vec::new(),
            header: None,
            encoding: None,
            id: None,
            sheet: None,
            ..stored.clone()
        },
        false => ReadOptions {
            components,
            has_sites,
            is_before_siting,
            cost: stored.cost.clone(),
            ..ReadOptions::default()
        },
    };
    let (plain, stored) = (flags.over(plain), flags.over(stored));
    let read = |options: &ReadOptions| {
        Ok((read_graph(Some(path), options, command, console)?, options.clone()))
    };
    match read(&stored) {
        Ok(found) if claim.graph.check_is_of(&found.0).is_ok() => Ok(found),
        _ if let Some(found) = claim.graph.settle(path, &stored) => Ok(found),
        first if stored != plain && path.is_file() => match read(&plain) {
            Ok(found) if first.is_err() || claim.graph.check_is_of(&found.0).is_ok() => Ok(found),
            _ => first,
        },
        first => first,
    }
}
