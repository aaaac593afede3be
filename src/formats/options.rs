//! How to read a graph file. The doc comments of the enums double as the command's help.

use std::path::PathBuf;

use clap::ValueEnum;
use serde::{Deserialize, Serialize};

use crate::graph::{Choices, Graph};

/// How to read a graph file. The default recognises everything from the content, and refuses a
/// file that can be read in two ways.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The format, instead of recognising it.
    pub format: Option<Format>,
    /// The columns that hold an edge's ends or a point's coordinates, by name or number from 1.
    pub columns: Vec<String>,
    /// Whether the first row names the columns.
    pub header: Option<bool>,
    /// Read points, and join those at most this far apart (metres for latitude and longitude).
    pub radius: Option<f64>,
    /// The text encoding, such as `shift_jis`, instead of recognising it.
    pub encoding: Option<String>,
    /// Read what is there even if the file declares other counts.
    pub ignore_counts: bool,
    /// The two columns number different vertices, which are labelled `row:1`, `col:1` and so on.
    pub bipartite: bool,
    /// What to do with a disconnected graph.
    pub components: Components,
    /// Take each vertex's cost from this column of the points or attribute of the nodes. For the
    /// vertex weights of METIS and DIMACS it is `weight`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cost: Option<String>,
    /// Take each client's demand, for a budget or a share, from this column of the points or the links, or
    /// this attribute of the nodes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub demand: Option<String>,
    /// The column or JSON key that holds the labels of points or nodes. `"0"` numbers the points.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub id: Option<String>,
    /// The coordinates are degrees, x being longitude, and the radius is in metres.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub degrees: bool,
    /// The sheet of a workbook, instead of the one that fits.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sheet: Option<String>,
    /// A second table of points, with their costs and roles. They alone may be chosen, and need no cover.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub candidates: Option<PathBuf>,
    /// The same within one table: an end column of the links, a yes/no column of the points, or `rows` or
    /// `columns` of a matrix.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub candidates_in: Option<String>,
    /// Leave out the clients that no candidate reaches.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub skip_unreachable: bool,
    /// Keep the links whose column or attribute is at least this. For a matrix the name is empty.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub min: Vec<(String, f64)>,
    /// As `min`, for at most.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub max: Vec<(String, f64)>,
    /// Which way a link leads.
    #[serde(skip_serializing_if = "Direction::is_either")]
    pub direction: Direction,
    /// The column or attribute with each link's length.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub length: Option<String>,
    /// A chosen vertex covers those at most this far away along the links.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub within: Option<f64>,
    /// The column with each point's own radius. Where it is empty, `radius` holds.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub range: Option<String>,
    /// A table of points that places the vertices of a table of links.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub positions: Option<PathBuf>,
    /// The coordinate system of the points, such as `EPSG:2263`. The radius is then in metres.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub crs: Option<String>,
    /// How a stored solution's tables of candidates and of positions were read.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) candidates_options: Option<Box<Self>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) positions_options: Option<Box<Self>>,
    #[serde(skip)]
    pub(crate) purpose: Purpose,
    /// For a solution in a format before 4. A column `cover` and a coordinate system then mean nothing,
    /// and only English names put coordinates in order.
    #[serde(skip)]
    pub(crate) is_before_siting: bool,
    /// For a solution of a file that 0.1.0 read otherwise than it is read today.
    #[serde(skip)]
    pub(crate) reads_as_0_1: bool,
    /// The clients of a stored solution that only its tables of sites name.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) unlinked_clients: Vec<String>,
    /// Whether the table of positions is known to be none of the tables of sites that follow.
    #[serde(skip)]
    pub(crate) has_other_sites: bool,
    /// Whether a `p` line that counts each edge twice is refused, as PACE has none.
    #[serde(skip)]
    pub(crate) has_exact_counts: bool,
    /// Whether the table was made of JSON records. Its first row is then the header, no row sums up the
    /// others, and a point with no position is skipped.
    #[serde(skip)]
    pub(crate) are_records: bool,
    /// Whether a table of sites follows, for which `cost`, `id` and `sheet` may be meant.
    #[serde(skip)]
    pub(crate) has_sites: bool,
    #[serde(skip)]
    pub(crate) vintage: Vintage,
    /// The `id` of a solution that the run goes on from, which holds if the table still has it.
    #[serde(skip)]
    pub(crate) earlier_id: Option<String>,
}

/// Which way a link leads.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ValueEnum)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Direction {
    /// Both ways, whichever way it is listed
    #[default]
    Either,
    /// Both ways, and only if it is listed and kept in both directions
    Both,
    /// A row a,b lets a cover b
    Forward,
    /// A row a,b lets b cover a
    Backward,
}

impl Direction {
    pub(crate) fn is_either(&self) -> bool {
        *self == Self::Either
    }

    pub(crate) fn is_one_way(self) -> bool {
        matches!(self, Self::Forward | Self::Backward)
    }
}

/// What a file is read for. All but the graph are tables of points.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Purpose {
    #[default]
    Graph,
    Clients,
    Candidates,
    Positions,
}

impl ReadOptions {
    pub(crate) fn are_points(&self) -> bool {
        self.radius.is_some() || self.range.is_some() || self.purpose != Purpose::Graph
    }

    pub(crate) fn has_points(&self) -> bool {
        self.are_points() || self.positions.is_some()
    }

    /// The columns or attributes of a link that are needed: those of the thresholds, and then the length.
    /// A matrix's values have an empty name.
    pub(crate) fn measures(&self) -> Vec<&str> {
        let length = self.length.as_deref().or(self.within.map(|_| ""));
        self.min.iter().chain(&self.max).map(|(name, _)| name.as_str()).chain(length).collect()
    }

    /// Whether a link is more than its two ends in any order.
    pub(crate) fn shapes_links(&self) -> bool {
        !self.measures().is_empty() || !self.direction.is_either()
    }

    /// The end of an entry that is a candidate, if they are a matrix's rows or columns.
    pub(crate) fn candidate_side(&self) -> Option<usize> {
        ["rows", "columns"].iter().position(|&side| self.candidates_in.as_deref() == Some(side))
    }

    /// Whether any option asks for more than the textbook's question on the graph as it is listed.
    pub(crate) fn has_siting(&self) -> bool {
        self.shapes_links()
            || self.poses_plain()
            || self.skip_unreachable
            || self.demand.is_some()
            || self.positions.is_some()
            || self.crs.is_some()
    }

    /// Whether the default problem is then plain domination.
    pub(crate) fn poses_plain(&self) -> bool {
        self.candidates.is_some()
            || self.candidates_in.is_some()
            || self.range.is_some()
            || self.direction.is_one_way()
            || matches!(self.format, Some(Format::Orlib | Format::Rail))
    }

    /// The files that are read besides the graph's own.
    pub(crate) fn side_tables(&self) -> impl Iterator<Item = &PathBuf> {
        self.candidates.iter().chain(&self.positions)
    }

    /// With every choice that a reader made in a table, so that no later release has to guess.
    pub(crate) fn resolved(&self, choices: &Choices) -> Self {
        let [candidates_options, positions_options] = choices.side_tables.each_ref().map(|side| {
            let (encoding, side) = (self.encoding.clone(), side.as_deref()?);
            Some(
                Self { encoding, cost: side.cost.clone(), ..Self::default() }.resolved(side).into(),
            )
        });
        Self {
            format: Format::from_str(&choices.format, true).ok().or(self.format),
            columns: if self.columns.is_empty() {
                choices.columns.clone()
            } else {
                self.columns.clone()
            },
            header: choices.header.or(self.header),
            id: choices.id.clone(),
            sheet: choices.sheet.clone(),
            degrees: choices.degrees || self.degrees,
            crs: choices.crs.clone().or(self.crs.clone()),
            candidates_options,
            positions_options,
            ..self.clone()
        }
    }

    /// With what the reader chose for this graph, and without what was meant for the sites alone.
    pub(crate) fn as_read(&self, graph: &Graph) -> Self {
        let Choices { columns, id, sheet, is_order_chosen, .. } = graph.choices.clone();
        Self {
            columns: if self.columns.is_empty() || is_order_chosen {
                columns
            } else {
                self.columns.clone()
            },
            id,
            sheet,
            degrees: graph.is_on_earth && self.has_points(),
            candidates_in: self.candidates_in.clone().filter(|_| graph.has_candidates()),
            cost: self.cost.clone().filter(|_| graph.has_costs()),
            demand: self.demand.clone().filter(|_| graph.has_demands()),
            ..self.clone()
        }
    }

    /// For a table of sites, what is left of these options once the graph has had its share.
    pub(crate) fn for_sites(&self, graph: &Graph) -> Self {
        Self {
            encoding: self.encoding.clone(),
            cost: self.cost.clone().filter(|_| !graph.has_costs()),
            demand: self.demand.clone().filter(|_| !graph.has_demands()),
            id: self.id.clone(),
            candidates_in: self.candidates_in.clone().filter(|_| !graph.has_candidates()),
            sheet: self.sheet.clone().filter(|_| graph.choices.sheet.is_none()),
            ..Self::default()
        }
    }
}

/// Which release's rules give the columns their jobs. The releases before `--id` did not store
/// their choice of columns, so their solutions need their rules.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Vintage {
    #[default]
    Current,
    /// The old labels, for a new run that goes on from an old solution.
    LabelsBeforeId,
    BeforeId,
}

/// A graph file format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ValueEnum)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Format {
    /// A line `n m`, then an edge a line
    Sized,
    /// An edge a line, with no size line
    #[value(alias = "edge-list", alias = "edgelist")]
    Edges,
    /// An edge a row, split by commas, semicolons or tabs
    #[value(alias = "tsv", alias = "xlsx")]
    Csv,
    /// DIMACS or PACE, with a `p` line
    #[value(alias = "pace")]
    Dimacs,
    /// Matrix Market
    #[value(alias = "matrix-market")]
    Mtx,
    /// METIS adjacency lists
    Metis,
    /// GraphML
    Graphml,
    /// GML
    Gml,
    /// Positions, joined within a radius
    Points,
    /// Adjacency lists: a vertex and its neighbours on each line
    #[value(alias = "adjlist", alias = "adjacency")]
    Lists,
    /// An adjacency matrix
    Matrix,
    /// graph6 or sparse6
    #[value(alias = "sparse6", alias = "g6", alias = "s6")]
    Graph6,
    /// Pajek
    Pajek,
    /// GEXF
    Gexf,
    /// Node-link JSON
    #[value(alias = "node-link")]
    Json,
    /// TSPLIB coordinates, joined within a radius
    Tsplib,
    /// Set cover as in the OR-Library: the costs, then the columns of each row
    Orlib,
    /// Set cover as in its railway files: each column with its cost and its rows
    Rail,
}

impl Format {
    pub(crate) fn description(self) -> &'static str {
        match self {
            Self::Sized => "an edge list with a size line",
            Self::Edges => "an edge list",
            Self::Csv => "CSV",
            Self::Dimacs => "DIMACS",
            Self::Mtx => "Matrix Market",
            Self::Metis => "METIS",
            Self::Graphml => "GraphML",
            Self::Gml => "GML",
            Self::Points => "points",
            Self::Lists => "adjacency lists",
            Self::Matrix => "an adjacency matrix",
            Self::Graph6 => "graph6 or sparse6",
            Self::Pajek => "Pajek",
            Self::Gexf => "GEXF",
            Self::Json => "node-link JSON",
            Self::Tsplib => "TSPLIB",
            Self::Orlib | Self::Rail => "a set cover problem",
        }
    }

    /// Where a file of this format has its costs.
    pub(super) fn place_of_costs(self) -> &'static str {
        match self {
            Self::Metis | Self::Dimacs => "--cost weight takes its vertex weights, if it has any",
            Self::Graphml | Self::Gml | Self::Gexf | Self::Json => "name an attribute of its nodes",
            Self::Points => "name a column that has costs",
            _ => "give the costs in a table, with --sites",
        }
    }

    /// Its name after `--format`.
    pub(crate) fn flag(self) -> String {
        self.to_possible_value().map(|value| value.get_name().into()).unwrap_or_default()
    }
}

/// What to do with a disconnected graph, which has no weakly connected dominating set as a whole.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ValueEnum)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Components {
    /// Solve each component
    #[default]
    #[value(alias = "all")]
    Each,
    /// Keep only the largest
    Largest,
    /// Refuse the graph
    Reject,
}
