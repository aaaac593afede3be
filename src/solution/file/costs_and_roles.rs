//! How a solution file names its costs and roles, and finds them again.

use std::path::Path;

use serde::{Deserialize, Serialize};
use serde_json::value::{RawValue, to_raw_value};

use super::Number;
use super::place::Place;
use super::read::label_list;
use super::write::json_labels;
use crate::formats::{ReadOptions, SitesTable, Vintage};
use crate::graph::Graph;
use crate::graph::amount::Amount;
use crate::graph::costs_and_roles::Role;
use crate::support::error::{Error, Fault};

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
    pub keep: Option<Vec<String>>,
    /// The clients that the solution to keep has skipped.
    pub skipped_before: Vec<String>,
    pub new_cost: Option<Amount>,
}

/// The `terms` object.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct CostsRecord {
    pub fingerprint: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    sites: Option<SitesRecord>,
    /// The tables after the first.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    more_sites: Vec<SitesRecord>,
    #[serde(skip_serializing_if = "Option::is_none")]
    costs: Option<Box<RawValue>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    require: Option<Box<RawValue>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    forbid: Option<Box<RawValue>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    keep: Option<Box<RawValue>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    new_cost: Option<Number>,
}

/// Where the table of sites is, and what was chosen in it.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct SitesRecord {
    #[serde(flatten)]
    place: Place,
    /// Absent only in the files of the releases before `--id`.
    id: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    cost: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    sheet: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    candidates_in: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    demand: Option<String>,
}

impl Given {
    /// Gives the costs and roles to the graph, whose notes then tell what was skipped.
    pub fn apply(&mut self, graph: &mut Graph) -> Result<(), Error> {
        let skips_gone = self.may_have_changed || self.keep.is_some();
        for (flag, labels, role) in [
            ("--require", &self.require, Role::Required),
            ("--forbid", &self.forbid, Role::Forbidden),
        ] {
            let mut listed = foldhash::HashSet::default();
            let (gone, labels): (Vec<_>, Vec<_>) =
                labels.iter().cloned().partition(|label| skips_gone && graph.is_gone(label));
            graph.note_gone(flag, &gone);
            for label in &labels {
                let cast = graph.vertex(label).and_then(|vertex| match listed.insert(vertex) {
                    true => graph.cast(vertex, role),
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
            let ReadOptions { id, cost, sheet, candidates_in, demand, .. } = table.reading.clone();
            Some(SitesRecord {
                place: Place::of(&table.path, solution_folder)?,
                id,
                cost,
                sheet,
                candidates_in,
                demand,
            })
        };
        let sites = given
            .sites
            .iter()
            .map(record)
            .collect::<Option<Vec<_>>>()
            .filter(|_| !is_graph_embedded);
        let (is_embedded, mut sites) = (sites.is_none(), sites.into_iter().flatten());
        let costs =
            || to_raw_value(&Vec::from_iter(graph.vertices().map(|v| terms.cost(v).map(Number))));
        let list = |role: Role, labels: &[String]| {
            let vertices = match is_embedded {
                true => Vec::from_iter(terms.with_role(role)),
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
            costs: is_embedded.then(costs).transpose()?,
            require: list(Role::Required, &given.require)?,
            forbid: list(Role::Forbidden, &given.forbid)?,
            keep: keep.transpose()?,
            new_cost: terms.new_cost().map(Number),
        }))
    }

    /// The costs and roles of the solution file at `solution`. With `has_table` its own costs are
    /// not sought.
    pub fn given(&self, solution: &Path, has_table: bool) -> Result<Given, Fault> {
        let damaged = |fault: Fault| fault.anywhere().advising("its costs or roles are damaged");
        let list = |labels: &Option<Box<RawValue>>| {
            labels.as_deref().map(label_list).transpose().map_err(damaged)
        };
        let costs = self
            .costs
            .as_ref()
            .filter(|_| !has_table)
            .map(|costs| serde_json::from_str(costs.get()));
        let costs: Option<Vec<Option<Number>>> =
            costs.transpose().map_err(Fault::new).map_err(damaged)?;
        let table =
            |SitesRecord { place, id, cost, sheet, candidates_in, demand }: &SitesRecord| {
                let reading = ReadOptions {
                    candidates_in: candidates_in.clone(),
                    demand: demand.clone(),
                    id: id.clone(),
                    cost: cost.clone(),
                    sheet: sheet.clone(),
                    vintage: if id.is_none() { Vintage::BeforeId } else { Vintage::Current },
                    ..ReadOptions::default()
                };
                Ok::<_, Fault>(SitesTable {
                    path: place.find(solution, "table of sites", "--sites")?,
                    reading,
                    is_stored: true,
                })
            };
        Ok(Given {
            sites: self.tables().filter(|_| !has_table).map(table).collect::<Result<_, _>>()?,
            may_have_changed: false,
            costs: costs.into_iter().flatten().map(|cost| cost.map(|cost| cost.0)).collect(),
            require: list(&self.require)?.unwrap_or_default(),
            forbid: list(&self.forbid)?.unwrap_or_default(),
            keep: list(&self.keep)?,
            skipped_before: Vec::new(),
            new_cost: self.new_cost.map(|cost| cost.0),
        })
    }
}
