//! A solution as the command line names it, with its graph and its costs and roles.

use std::path::{Path, PathBuf};

use clap::Args;

use super::console::Console;
use super::input::{read_claim, read_graph};
use super::provenance;
use super::question::{QuestionFlags, announce};
use crate::formats::ReadOptions;
use crate::question::Graph;
use crate::solution::Bounds;
use crate::solution::file::{Claim, CostsRecord, Given, PlainFormat, versions};
use crate::support::error::{Error, Fault, invalid, some_quoted};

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
    pub reach: Option<String>,
    pub is_optimal: bool,
    /// Only if they were asked for, and are stated for this very question.
    pub bounds: Option<Bounds>,
    /// The parts of the question that came from the solution file, as flags.
    pub from_solution: Vec<String>,
}

/// The question of a solution file, under that of the flags.
struct Merging<'a> {
    own: &'a SolutionFlags,
    flags: &'a QuestionFlags,
    claim: Claim,
    console: Console,
}

impl SolutionFlags {
    /// Another solution, with its own graph and question. If it has no graph that can be found, it gets `--graph` and the
    /// other flags.
    pub fn read_other(
        &self,
        solution: &Path,
        flags: &QuestionFlags,
        console: Console,
    ) -> Result<Stated, Error> {
        let alone = Self {
            solution: solution.into(),
            graph: None,
            strict: false,
            changed: false,
            solution_format: None,
        };
        let alike = Self { solution: solution.into(), graph: self.graph.clone(), ..*self };
        match alone.read(&QuestionFlags::none()?, console) {
            Err(_) if self.graph.is_some() => alike.read(flags, console),
            own => own,
        }
    }

    pub fn read(&self, flags: &QuestionFlags, console: Console) -> Result<Stated, Error> {
        self.read_with(flags, false, console)
    }

    /// To tell whether its bounds hold takes another pass over the graph.
    pub fn read_with(
        &self,
        flags: &QuestionFlags,
        wants_bounds: bool,
        console: Console,
    ) -> Result<Stated, Error> {
        let claim = read_claim(&self.solution, console.command)?;
        let claim = if self.strict { claim.only_vertices() } else { claim };
        console.warn_all(claim.is_withdrawn.then_some(versions::WITHDRAWN));
        let mut merging = Merging { own: self, flags, claim, console };
        let (mut graph, mut from_solution) = merging.graph()?;
        let set = merging.claim.set_in_any(&graph, self.solution_format);
        let (mut labels, size) = set.map_err(|fault| self.at_fault(fault))?;
        let gone =
            Vec::from_iter(labels.extract_if(.., |label| self.changed && graph.is_gone(label)));
        console.warn_all(
            gone.first().map(|_| format!("chosen vertices that are gone: {}", some_quoted(&gone))),
        );
        let given = merging.terms(&mut graph, &mut from_solution)?;
        let (has_siting, has_costs) =
            (merging.has_siting(&graph)?, merging.has_costs(&graph, &given)?);
        let (claim, named) = (merging.claim, [&self.solution].into_iter().chain(&self.graph));
        Ok(Stated {
            files: named.chain(&graph.files).cloned().chain(flags.files()).collect(),
            size: size.filter(|_| !self.changed),
            bounds: wants_bounds.then(|| claim.bounds_for(&graph)).flatten(),
            cost: claim.cost.filter(|_| graph.costs_and_roles.is_some() && has_costs),
            covered: claim.covered.filter(|_| has_siting && !self.changed),
            reach: claim.reach.filter(|_| has_siting && has_costs && !self.changed),
            is_optimal: claim.is_optimal && has_costs && has_siting && !self.changed,
            graph,
            labels,
            from_solution,
        })
    }

    fn at_fault(&self, fault: Fault) -> Error {
        fault.in_file(self.solution.display())
    }
}

impl Merging<'_> {
    /// The graph with its spec, and what the file has given to those.
    fn graph(&mut self) -> Result<(Graph, Vec<String>), Error> {
        let (own, flags, given) = (self.own, self.flags, self.flags.reading());
        let has_sites = given.context.has_sites
            || self.claim.terms.as_ref().is_some_and(CostsRecord::has_sites);
        if let Some(stored) =
            self.claim.graph.read_options.as_mut().filter(|_| given.cost.is_some())
        {
            (stored.cost, stored.context.has_sites) = (given.cost.clone(), has_sites);
        }
        let (record, mut for_graph) = (&self.claim.graph, flags.over(ReadOptions::default()));
        for_graph.cost.take_if(|_| has_sites || !record.is_embedded());
        for_graph.shortest_reach = false;
        if has_sites {
            for_graph = ReadOptions {
                id: None,
                sheet: None,
                candidates_in: None,
                demand: None,
                capacity: None,
                ..for_graph
            };
        }
        let (mut graph, used) = match own.graph.as_deref() {
            None if for_graph != ReadOptions::default() => {
                return invalid!("the flags for reading a graph need --graph");
            }
            None => (record.find(&own.solution)?, record.options()),
            Some(path) => {
                self.named_graph(path, record.options().with(|own| own.has_sites = has_sites))?
            }
        };
        self.console.warn_all(graph.choices.is_read_naively.then_some(versions::MISREAD));
        let source = record
            .name_of(&graph)
            .map_or(provenance::EMBEDDED.into(), |path| path.display().to_string());
        let mut taken = Vec::from_iter(own.graph.is_none().then(|| format!("--graph {source}")));
        taken.extend(provenance::of_reading(&used, &given));
        let usual = own.graph.as_ref().map(|_| graph.usual_problem).unwrap_or_default();
        graph.set_spec(flags.spec.over(self.claim.spec))?;
        graph.check_question()?;
        taken.extend(provenance::of_spec(&graph, flags.spec, usual));
        self.claim.check_problem(&graph).map_err(|fault| own.at_fault(fault))?;
        let advice = "--changed checks the vertices in this graph all the same";
        let is_flagged = given.has_streets() || !given.terrain.is_empty();
        let ground = if is_flagged { Ok(()) } else { record.check_ground(&graph) };
        match ground.and(record.check_is_of(&graph)) {
            Err(fault) if !own.changed => Err(own.at_fault(fault.advising(advice))),
            _ => Ok((graph, taken)),
        }
    }

    fn named_graph(
        &self,
        path: &Path,
        mut stored: ReadOptions,
    ) -> Result<(Graph, ReadOptions), Error> {
        stored.degrees &= stored.has_points() || self.flags.reading().has_points();
        // The same graph may have been saved in another format since.
        let ReadOptions { components, cost, context, .. } = stored.clone();
        let mut plain = match stored.has_siting() {
            true => ReadOptions { format: None, header: None, encoding: None, ..stored.clone() },
            false => ReadOptions { components, cost, context, ..ReadOptions::default() },
        };
        (plain.columns, plain.id, plain.sheet) = Default::default();
        let (plain, stored) = (self.flags.over(plain), self.flags.over(stored));
        let read = |options: &ReadOptions| {
            Ok((read_graph(Some(path), options, self.console)?, options.clone()))
        };
        let fits = |(graph, _): &(Graph, _)| self.claim.graph.check_is_of(graph).is_ok();
        match read(&stored) {
            Ok(found) if fits(&found) => Ok(found),
            _ if let Some(found) = self.claim.graph.settle(path, &stored) => Ok(found),
            first if stored != plain && path.is_file() => match read(&plain) {
                Ok(found) if first.is_err() || fits(&found) => Ok(found),
                _ => first,
            },
            first => first,
        }
    }

    /// Gives the graph its costs and roles.
    fn terms(&self, graph: &mut Graph, taken: &mut Vec<String>) -> Result<Given, Error> {
        let (Self { own, flags, claim, .. }, reading) = (self, self.flags.reading());
        let has_table = reading.context.has_sites || reading.cost.is_some() && graph.has_costs();
        let whole = flags.over(claim.graph.options());
        let (encoding, ignores_siting) =
            (whole.encoding, whole.context.ignores_siting && !has_table);
        let for_sites = ReadOptions { encoding, ..reading.for_sites(graph) }
            .with(|own| own.ignores_siting = ignores_siting);
        let stored =
            claim.terms.as_ref().map(|terms| terms.given(&own.solution, has_table, &for_sites));
        let stored = stored.transpose().map_err(|fault| own.at_fault(fault))?.unwrap_or_default();
        if own.changed && !stored.costs.is_empty() && claim.graph.check_is_of(graph).is_err() {
            // Embedded costs go by the rank of each label, which has moved.
            let cause =
                "its costs are those of the graph as it was; give today's with --sites or --cost";
            return Err(own.at_fault(Fault::new(cause)));
        }
        // What was chosen in a stored table says nothing of a new one.
        let for_sites =
            for_sites.over(claim.terms.as_ref().map(CostsRecord::question).unwrap_or_default());
        let given = flags.terms(&for_sites, graph, self.console.command)?;
        let stored = Given { may_have_changed: own.changed, ..stored };
        taken.extend(provenance::of_terms(&stored, &given, &reading));
        let mut given = given.over(stored);
        if claim.terms.is_some() || flags.has_terms() {
            graph.costs_and_roles.get_or_insert_default();
        }
        announce(graph, &mut given, self.console)?;
        let ignored = "format_version, which has a column `cover` or a `crs` ignored";
        taken.extend(graph.siting.is_partly_ignored.then(|| ignored.into()));
        graph.check_question().map(|()| given)
    }

    /// Whether the graph has the file's clients, candidates and aim. If not, the user must have said so.
    fn has_siting(&self, graph: &Graph) -> Result<bool, Error> {
        let (is_same, reading) = (self.claim.has_siting_of(graph), self.flags.reading());
        if is_same || self.own.changed {
            return Ok(is_same);
        }
        self.console.warn(match self.flags.spec.has_no_aim() {
            false => "the solution was made for another question than this",
            true if reading.has_siting() || reading.context.has_sites => {
                "the solution was made for other clients, candidates or distances than these"
            }
            true => {
                let cause = "its clients, candidates or distances have changed since it was made; --changed checks the vertices under today's";
                return Err(self.own.at_fault(Fault::new(cause)));
            }
        });
        Ok(false)
    }

    /// The same for its costs and roles.
    fn has_costs(&self, graph: &Graph, given: &Given) -> Result<bool, Error> {
        if self.claim.terms.is_none() || self.claim.has_costs_of(graph) {
            return Ok(true);
        }
        if self.flags.has_terms() || self.own.changed {
            self.console.warn("the costs or roles have changed since the solution was made, so the cost that it states is not checked");
            return Ok(false);
        }
        let (source, flag) = match &given.sites[..] {
            [table] => (format!("the table {:?} has", table.path), "--sites"),
            [_, ..] => ("its tables have".into(), "--sites"),
            [] => ("its costs or roles have".into(), "--cost or --sites"),
        };
        Err(self.own.at_fault(Fault::new(format!(
            "{source} changed since it was made; give {flag} to check the solution under today's costs and roles"
        ))))
    }
}
