//! The flags that pose a question, which every command shares.

use std::path::PathBuf;

use clap::parser::ValueSource;
use clap::{ArgMatches, Args, Command, FromArgMatches};

use super::console::Console;
use super::input;
use crate::api::algorithm::Algorithm;
use crate::formats::named::files_of;
use crate::formats::{ReadOptions, SitesTable};
use crate::question::amount::Amount;
use crate::question::capacities::Capacity;
use crate::question::conflicts::{self, Feature};
use crate::question::costs_and_roles::Role;
use crate::question::spec::{BACKHAUL, amount};
use crate::question::{Graph, Spec};
use crate::solution::file::Given;
use crate::support::error::{Error, invalid};

#[derive(Args)]
#[command(next_help_heading = "Costs, roles and repair")]
pub(super) struct QuestionFlags {
    // First, as the others take their values out of it.
    #[command(flatten)]
    pub typed: Typed,
    /// A table with a column of labels, and `cost`, `role` (required, forbidden, root or empty) or both. It may be given several times
    #[arg(long, value_name = "FILE")]
    sites: Vec<PathBuf>,
    /// Vertices that must be chosen
    #[arg(long, value_name = "LIST", allow_negative_numbers = true)]
    require: Vec<String>,
    /// Vertices that must not be chosen
    #[arg(long, value_name = "LIST", allow_negative_numbers = true)]
    forbid: Vec<String>,
    /// Repair this earlier set, of a graph that may have changed since
    #[arg(long, value_name = "SOLUTION")]
    pub keep: Option<PathBuf>,
    /// What each vertex that was not in the earlier set costs more [default: the mean cost]
    #[arg(long, value_name = "X", requires = "keep", value_parser = amount, allow_negative_numbers = true)]
    new_cost: Option<Amount>,
    /// Vertices that have an uplink. Each chosen vertex must reach a chosen one of them through chosen vertices
    #[arg(long, value_name = "LIST", allow_negative_numbers = true, help_heading = BACKHAUL)]
    roots: Vec<String>,
    #[command(flatten)]
    pub spec: Spec,
    #[command(flatten)]
    read: ReadOptions,
}

/// The command line as it was typed.
pub(super) struct Typed(pub ArgMatches);

impl Args for Typed {
    fn augment_args(command: Command) -> Command {
        command
    }

    fn augment_args_for_update(command: Command) -> Command {
        command
    }
}

impl FromArgMatches for Typed {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        Ok(Self(matches.clone()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|typed| *self = typed)
    }
}

impl QuestionFlags {
    /// As if none were given.
    pub fn none() -> Result<Self, Error> {
        let matches = Self::augment_args(Command::new("")).try_get_matches_from([""]);
        matches
            .and_then(|own| Self::from_arg_matches(&own))
            .map_err(|error| Error::Failed(error.to_string()))
    }

    /// The flags for reading, with what the spec has to tell the reader.
    fn for_reader(&self) -> ReadOptions {
        let column =
            self.typed.0.get_raw("capacity").filter(|_| self.spec.capacity == Some(Capacity::Own));
        let capacity =
            column.into_iter().flatten().last().map(|name| name.to_string_lossy().into());
        ReadOptions { capacity, shortest_reach: self.spec.shortest_reach, ..self.read.clone() }
    }

    /// Whether they give any costs or roles.
    pub fn has_terms(&self) -> bool {
        self.read.cost.is_some()
            || self.keep.is_some()
            || !self.sites.is_empty()
            || [&self.require, &self.forbid, &self.roots].iter().any(|lists| !lists.is_empty())
    }

    /// Before any graph is read.
    pub fn check_takes(&self, algorithm: Algorithm) -> Result<(), Error> {
        let mut features = self.spec.features(Default::default());
        features.extend(self.has_terms().then_some(Feature::Costs));
        match algorithm {
            Algorithm::FplsPlus => Ok(()),
            other => conflicts::check_algorithm(&other.to_string(), &features),
        }
    }

    /// How to read the graph, given that any tables of sites follow.
    pub fn reading(&self) -> ReadOptions {
        let is_positions = |table: &PathBuf| {
            let own = self.read.positions.as_ref().filter(|own| own.is_file() && table.is_file());
            own.is_some_and(|own| same_file::is_same_file(own, table).unwrap_or(false))
        };
        let has_other_sites = !self.sites.iter().any(is_positions);
        self.for_reader().with(|own| {
            (own.has_sites, own.has_other_sites) = (!self.sites.is_empty(), has_other_sites)
        })
    }

    /// The flags for reading, and `stored` where no flag was given. One that names its default is given too.
    pub fn over(&self, mut stored: ReadOptions) -> ReadOptions {
        let is_typed = |id| self.typed.0.value_source(id) == Some(ValueSource::CommandLine);
        is_typed("components").then(|| stored.components = self.read.components);
        is_typed("direction").then(|| stored.direction = self.read.direction);
        let mut options = self.for_reader().over(stored);
        options.context.ignores_siting &= !options.has_siting();
        options
    }

    /// All that the flags name besides the graph's own.
    pub fn files(&self) -> Vec<PathBuf> {
        self.sites
            .iter()
            .chain(&self.keep)
            .chain(self.read.side_tables())
            .flat_map(files_of)
            .collect()
    }

    /// `reading` is for the tables.
    pub fn terms(
        &self,
        reading: &ReadOptions,
        graph: &Graph,
        command: &str,
    ) -> Result<Given, Error> {
        let [require, forbid, roots] = [&self.require, &self.forbid, &self.roots]
            .map(|lists| Vec::from_iter(lists.iter().flat_map(|list| labels(list, graph))));
        if roots.is_empty() && !self.roots.is_empty() {
            return invalid!("--roots names no vertex");
        }
        let path =
            |path: &PathBuf| input::file_of(Some(path)).unwrap_or("/dev/stdin".as_ref()).into();
        let sites = SitesTable::all(&Vec::from_iter(self.sites.iter().map(path)), reading);
        let mut given =
            Given { sites, require, forbid, roots, new_cost: self.new_cost, ..Given::default() };
        if let Some(path) = &self.keep {
            let claim = input::read_claim(path, command)?;
            given.keep =
                Some(claim.earlier_set(graph).map_err(|fault| fault.in_file(path.display()))?);
            given.skipped_before = claim.uncovered;
        }
        Ok(given)
    }

    /// Gives the graph these costs and roles alone, and says what they are.
    pub fn apply(
        &self,
        graph: &mut Graph,
        options: &ReadOptions,
        console: Console,
    ) -> Result<Given, Error> {
        let mut given = self.terms(&options.for_sites(graph), graph, console.command)?;
        if self.has_terms() {
            graph.costs_and_roles.get_or_insert_default();
        }
        announce(graph, &mut given, console).map(|()| given)
    }

    /// What to tell the user of the problem that the graph now poses.
    pub fn remark(&self, graph: &Graph) -> Option<String> {
        match graph.variant().unusual() {
            Some(variant) => Some(format!("problem: {}", variant.noun())),
            None if self.read.has_streets() && self.spec.problem.is_none() => Some(
                "note: this seeks a weakly connected dominating set; --problem plain only covers the points".into(),
            ),
            None => (graph.choices.is_for_plain && self.spec.problem.is_none()).then(|| {
                "note: this seeks a weakly connected dominating set; --problem plain solves PACE's problem".into()
            }),
        }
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
    console.warn_all(&graph.cautions[known_cautions..]);
    graph.notes[known_notes..].iter().for_each(|note| console.say(format!("note: {note}")));
    let Some(terms) = &graph.costs_and_roles else { return Ok(()) };
    let costs = graph
        .vertices()
        .filter(|&vertex| graph.is_candidate(vertex))
        .filter_map(|vertex| graph.cost(vertex));
    let mut facts =
        vec![match (costs.clone().min().unwrap_or_default(), costs.max().unwrap_or_default()) {
            (least, most) if least == most => format!("each vertex costs {least}"),
            (least, most) => format!("costs from {least} to {most}"),
        }];
    for role in [Role::Required, Role::Forbidden] {
        facts.push(format!("{} {}", terms.with_role(role).count(), role.name()));
    }
    facts.extend(graph.roots().first().map(|_| format!("{} with an uplink", graph.roots().len())));
    facts.extend(terms.earlier.as_ref().zip(terms.new_cost()).map(|(earlier, new_cost)| {
        format!("{} to keep, and {new_cost} more for each new one", earlier.members.len())
    }));
    console.say(format!("costs and roles: {}", facts.join(", ")));
    Ok(())
}
