//! How a solution file names its costs and roles, and finds them again.

use std::path::Path;

use serde::{Deserialize, Serialize};
use serde_json::value::{RawValue, to_raw_value};

use super::place::Place;
use super::read::label_list;
use super::versions;
use super::write::json_labels;
use crate::formats::{ReadOptions, SitesTable};
use crate::question::Graph;
use crate::question::amount::Amount;
use crate::question::costs_and_roles::Role;
use crate::support::error::{Error, Fault, invalid, some_quoted};

/// The costs and roles that come on top of any costs in the graph's own file.
#[derive(Clone, Default)]
pub(crate) struct Given {
    pub sites: Vec<SitesTable>,
    /// Whether the graph may have lost vertices that have roles, as it may have in a repair.
    pub may_have_changed: bool,
    /// In place of a table that cannot be read again: each vertex's cost, in the order of the labels.
    pub costs: Vec<Option<Amount>>,
    pub require: Vec<String>,
    pub forbid: Vec<String>,
    pub roots: Vec<String>,
    pub keep: Option<Vec<String>>,
    /// The clients that the solution to keep has skipped.
    pub skipped_before: Vec<String>,
    pub new_cost: Option<Amount>,
}

/// The `terms` object.
#[serde_with::skip_serializing_none]
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct CostsRecord {
    pub fingerprint: Option<String>,
    sites: Option<SitesRecord>,
    /// The tables after the first.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    more_sites: Vec<SitesRecord>,
    costs: Option<Box<RawValue>>,
    require: Option<Box<RawValue>>,
    forbid: Option<Box<RawValue>>,
    roots: Option<Box<RawValue>>,
    keep: Option<Box<RawValue>>,
    new_cost: Option<Amount>,
}

/// Where the table of sites is, and what was chosen in it.
#[serde_with::skip_serializing_none]
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
struct SitesRecord {
    #[serde(flatten)]
    place: Place,
    id: Option<String>,
    cost: Option<String>,
    sheet: Option<String>,
    candidates_in: Option<String>,
    demand: Option<String>,
    capacity: Option<String>,
}

impl Given {
    /// With `stored` where this gives nothing.
    pub fn over(self, stored: Self) -> Self {
        let list = |own: Vec<String>, stored| if own.is_empty() { stored } else { own };
        Self {
            sites: if self.sites.is_empty() { stored.sites } else { self.sites },
            require: list(self.require, stored.require),
            forbid: list(self.forbid, stored.forbid),
            roots: list(self.roots, stored.roots),
            new_cost: if self.keep.is_some() { self.new_cost } else { stored.new_cost },
            keep: self.keep.or(stored.keep),
            skipped_before: self.skipped_before,
            ..stored
        }
    }

    /// Gives the costs and roles to the graph, whose notes then tell what was skipped.
    pub fn apply(&mut self, graph: &mut Graph) -> Result<(), Error> {
        let skips_gone = self.may_have_changed || self.keep.is_some();
        for (flag, labels, role) in [
            ("--require", &self.require, Some(Role::Required)),
            ("--forbid", &self.forbid, Some(Role::Forbidden)),
            ("--roots", &self.roots, None),
        ] {
            let mut listed = foldhash::HashSet::default();
            let (gone, labels): (Vec<_>, Vec<_>) =
                labels.iter().cloned().partition(|label| skips_gone && graph.is_gone(label));
            graph.note_gone(flag, &gone);
            // Without any, the question would be another.
            if role.is_none() && labels.is_empty() && !gone.is_empty() {
                return invalid!("--roots: all are gone from the graph: {}", some_quoted(&gone));
            }
            for label in &labels {
                let cast = graph.vertex(label).and_then(|vertex| match listed.insert(vertex) {
                    true => match role {
                        Some(role) => graph.cast(vertex, role),
                        None => graph.root(vertex),
                    },
                    false => {
                        Err(Fault::new(crate::support::error::Rejection::Repeated(label.clone())))
                    }
                });
                cast.map_err(|fault| Error::Invalid(format!("{flag}: {}", fault.invalid())))?;
            }
        }
        graph.read_sites_with(&mut self.sites, skips_gone)?;
        for (vertex, cost) in graph.vertices().zip(&self.costs) {
            graph.expect_costs();
            cost.map_or(Ok(()), |cost| graph.charge(vertex, cost)).map_err(Fault::invalid)?;
        }
        graph.check_has_costs().map_err(|error| {
            match self
                .sites
                .iter()
                .find(|table| table.reading.cost.is_some())
                .or(self.sites.first())
            {
                Some(table) => Fault::new(error).in_file(table.path.display()),
                None => error,
            }
        })?;
        if let Some(earlier) = &self.keep {
            let gone = graph.keep(earlier, self.new_cost)?.to_vec();
            graph.note_gone("the earlier set", &gone);
            graph.note_skipped_before(self.skipped_before.clone());
        }
        Ok(())
    }
}

impl CostsRecord {
    pub fn has_sites(&self) -> bool {
        self.sites.is_some()
    }

    fn tables(&self) -> impl Iterator<Item = &SitesRecord> {
        self.sites.iter().chain(&self.more_sites)
    }

    /// The columns that pose its question, which hold for other tables too.
    pub fn question(&self) -> ReadOptions {
        ReadOptions {
            candidates_in: self.tables().find_map(|table| table.candidates_in.clone()),
            demand: self.tables().find_map(|table| table.demand.clone()),
            capacity: self.tables().find_map(|table| table.capacity.clone()),
            ..ReadOptions::default()
        }
    }

    /// `None` if the graph has no costs or roles. They are embedded if the graph is, or if the
    /// table cannot be read again.
    pub fn new(
        graph: &Graph,
        given: &Given,
        is_graph_embedded: bool,
        solution_folder: &Path,
    ) -> serde_json::Result<Option<Self>> {
        let Some(terms) = &graph.costs_and_roles else { return Ok(None) };
        let record = |table: &SitesTable| {
            let ReadOptions { id, cost, sheet, candidates_in, demand, capacity, .. } =
                table.reading.clone();
            let place = Place::of(&table.path, solution_folder)?;
            Some(SitesRecord { place, id, cost, sheet, candidates_in, demand, capacity })
        };
        let sites = given
            .sites
            .iter()
            .map(record)
            .collect::<Option<Vec<_>>>()
            .filter(|_| !is_graph_embedded);
        let (is_embedded, mut sites) = (sites.is_none(), sites.into_iter().flatten());
        let costs = || to_raw_value(&Vec::from_iter(graph.vertices().map(|v| graph.cost(v))));
        let list = |all: Vec<u32>, labels: &[String]| {
            let vertices = match is_embedded {
                true => all,
                false => labels.iter().filter_map(|label| graph.labels.find(label)).collect(),
            };
            (!vertices.is_empty()).then(|| json_labels(graph, vertices.into_iter())).transpose()
        };
        let keep = terms
            .earlier
            .as_ref()
            .map(|earlier| json_labels(graph, earlier.members.iter().copied()));
        Ok(Some(Self {
            fingerprint: graph.costs_fingerprint(),
            sites: sites.next(),
            more_sites: sites.collect(),
            // Without costs, a backhaul decides what a vertex costs.
            costs: (is_embedded && (graph.has_costs() || !graph.has_backhaul()))
                .then(costs)
                .transpose()?,
            require: list(terms.with_role(Role::Required).collect(), &given.require)?,
            forbid: list(terms.with_role(Role::Forbidden).collect(), &given.forbid)?,
            roots: list(graph.roots().into(), &given.roots)?,
            keep: keep.transpose()?,
            new_cost: terms.new_cost(),
        }))
    }

    /// The costs and roles of the solution file at `solution`. With `has_table` its own costs are
    /// not sought. `flags` go before what was chosen in its tables.
    pub fn given(
        &self,
        solution: &Path,
        has_table: bool,
        flags: &ReadOptions,
    ) -> Result<Given, Fault> {
        let damaged = |fault: Fault| fault.anywhere().advising("its costs or roles are damaged");
        let list = |labels: &Option<Box<RawValue>>| {
            labels.as_deref().map(label_list).transpose().map_err(damaged)
        };
        let costs = self
            .costs
            .as_ref()
            .filter(|_| !has_table)
            .map(|costs| serde_json::from_str(costs.get()));
        let costs: Option<Vec<Option<Amount>>> =
            costs.transpose().map_err(Fault::new).map_err(damaged)?;
        let table = |record: &SitesRecord| {
            let SitesRecord { place, id, cost, sheet, candidates_in, demand, capacity } =
                record.clone();
            let chosen = ReadOptions {
                id,
                cost,
                sheet,
                candidates_in,
                demand,
                capacity,
                ..ReadOptions::default()
            };
            let mut reading = versions::before_id(flags.clone().over(chosen), record.id.is_none());
            reading.context.has_sites = !self.more_sites.is_empty();
            let path = place.find(solution, "table of sites", "--sites")?;
            Ok::<_, Fault>(SitesTable { path, reading, is_stored: true })
        };
        Ok(Given {
            sites: self.tables().filter(|_| !has_table).map(table).collect::<Result<_, _>>()?,
            costs: costs.unwrap_or_default(),
            require: list(&self.require)?.unwrap_or_default(),
            forbid: list(&self.forbid)?.unwrap_or_default(),
            roots: list(&self.roots)?.unwrap_or_default(),
            keep: list(&self.keep)?,
            new_cost: self.new_cost,
            ..Given::default()
        })
    }
}
