//! How to read a graph file. Each option is declared here once, and its doc comment is the help of its flag.

use std::path::PathBuf;
use std::sync::Arc;

use clap::builder::BoolishValueParser;
use clap::{Args, ValueEnum};
use serde::{Deserialize, Serialize};

use crate::ground::links::Pace;
use crate::question::spec::BACKHAUL;
use crate::question::{Choices, Graph};
use crate::support::options::over;

const COSTS: &str = "Costs, roles and repair";
const SITING: &str = "Clients, candidates and links";
const GROUND: &str = "Streets and terrain";

/// How to read a graph file. The default recognises everything from the content, and refuses a
/// file that can be read in two ways.
#[serde_with::skip_serializing_none]
#[derive(Args, Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[command(next_help_heading = "Reading the graph")]
#[non_exhaustive]
pub struct ReadOptions {
    /// The format, instead of recognising it from the content.
    #[arg(long, ignore_case = true)]
    #[serialize_always]
    pub format: Option<Format>,
    /// The columns of an edge's ends or a point's coordinates, by name or number from 1.
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    pub columns: Vec<String>,
    /// Whether the first row is a header or size line.
    #[arg(long, value_name = "yes|no", hide_possible_values = true, value_parser = BoolishValueParser::new())]
    #[serialize_always]
    pub header: Option<bool>,
    /// Read points, and join those at most this far apart (metres for latitude and longitude).
    #[arg(long, value_name = "R", allow_negative_numbers = true)]
    #[serialize_always]
    pub radius: Option<f64>,
    /// The text encoding, such as `shift_jis`, instead of recognising it.
    #[arg(long, value_name = "NAME")]
    #[serialize_always]
    pub encoding: Option<String>,
    /// Read what is there even if the file declares other counts.
    #[arg(long)]
    pub ignore_counts: bool,
    /// The two columns, or a matrix's rows and columns, number different vertices, labelled `row:1`, `col:1` and so on.
    #[arg(long)]
    pub bipartite: bool,
    /// What to do with a disconnected graph.
    #[arg(long, default_value = "each")]
    pub components: Components,
    /// Take costs from this column of the sites or the points, this node attribute, or `weight` for METIS and DIMACS.
    #[arg(long, value_name = "NAME", help_heading = COSTS)]
    pub cost: Option<String>,
    /// The column or attribute with each client's demand, for a budget, a share, capacities or the mean distance. By default each has 1.
    #[arg(long, value_name = "NAME", help_heading = SITING)]
    pub demand: Option<String>,
    /// The column or JSON key with the labels of points, nodes or sites. 0 numbers the points.
    #[arg(long, value_name = "NAME")]
    pub id: Option<String>,
    /// The coordinates are degrees, x being longitude, and the radius is in metres.
    #[arg(long)]
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub degrees: bool,
    /// The sheet of a workbook, instead of the one that fits.
    #[arg(long, value_name = "NAME")]
    pub sheet: Option<String>,
    /// A second table of points, with their costs and roles. They alone may be chosen, and need no cover. Polygons with no radius cover what is inside them.
    #[arg(long, value_name = "FILE", help_heading = SITING)]
    pub candidates: Option<PathBuf>,
    /// A table of further points that may be chosen and need no cover, with `id`, a position, and any of `cost`, `capacity`, `range`, `height` and `role`. It may be given several times.
    #[arg(long, value_name = "FILE", help_heading = SITING)]
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub add_candidates: Vec<PathBuf>,
    /// The candidates are this end column of the links, this yes/no column of the points or sites, or a matrix's `rows` or `columns`.
    #[arg(long, value_name = "NAME", help_heading = SITING)]
    pub candidates_in: Option<String>,
    /// A client that cannot get all its cover gets what there is, and is listed.
    #[arg(long, help_heading = SITING)]
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub skip_unreachable: bool,
    /// Keep the links whose column or attribute is at least this. A matrix's values have no name.
    #[arg(long, value_name = "NAME=X", value_parser = threshold, allow_negative_numbers = true, help_heading = SITING)]
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub min: Vec<(String, f64)>,
    /// Keep the links whose column or attribute is at most this. A matrix's values have no name.
    #[arg(long, value_name = "NAME=X", value_parser = threshold, allow_negative_numbers = true, help_heading = SITING)]
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub max: Vec<(String, f64)>,
    /// Which way a link leads.
    #[arg(long, default_value = "either", help_heading = SITING)]
    #[serde(skip_serializing_if = "Direction::is_either")]
    pub direction: Direction,
    /// The column or attribute with each link's length.
    #[arg(long, value_name = "NAME", help_heading = SITING)]
    pub length: Option<String>,
    /// A chosen vertex covers those at most this far away along the links, or so many metres along the streets.
    #[arg(long, value_name = "D", allow_negative_numbers = true, help_heading = SITING)]
    pub within: Option<f64>,
    /// Read points, with each one's own radius in this column. Where it is empty, the common radius holds.
    #[arg(long, value_name = "NAME", help_heading = SITING)]
    pub range: Option<String>,
    /// A table of points that places the vertices of a table of links.
    #[arg(long, value_name = "FILE")]
    pub positions: Option<PathBuf>,
    /// The coordinate system of the points, such as `EPSG:2263`. The radius is then in metres.
    #[arg(long, value_name = "EPSG:N")]
    pub crs: Option<String>,
    /// Read points, and measure the distance of `within` on foot: a layer of lines, or an OpenStreetMap `.osm.pbf`.
    #[arg(long, value_name = "FILE", help_heading = GROUND)]
    pub streets: Option<PathBuf>,
    /// Of the pairs within the radius, link only those in line of sight: SRTM `.hgt` tiles, or GeoTIFFs of heights.
    #[arg(long, value_name = "FILE", num_args = 1.., help_heading = GROUND)]
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub terrain: Vec<PathBuf>,
    /// The metres of each antenna above the terrain, where no column `height` has them. It is 2 by default.
    #[arg(long, value_name = "H", allow_negative_numbers = true, help_heading = GROUND)]
    pub height: Option<f64>,
    /// Give each link over the terrain a `loss` in decibels. A threshold on that takes the place of the line of sight.
    #[arg(long, value_name = "MHZ", allow_negative_numbers = true, help_heading = GROUND)]
    pub frequency: Option<f64>,
    /// Only these links connect the chosen vertices: those between candidates at most D apart, and in sight over a terrain, or those of a table.
    #[arg(long, value_name = "D|FILE", value_parser = Backhaul::parse, allow_negative_numbers = true, help_heading = BACKHAUL)]
    pub backhaul: Option<Backhaul>,
    /// The column or attribute with the cost of each link, in the table of the backhaul or else in the graph. Vertices then cost nothing unless they have costs.
    #[arg(long, value_name = "NAME", help_heading = BACKHAUL)]
    pub link_cost: Option<String>,
    /// The column or attribute with each candidate's capacity.
    #[arg(skip)]
    pub capacity: Option<String>,
    /// Read for [`Graph::set_shortest_reach`]. Points then need no radius and get no links, and streets need no `within`.
    #[arg(skip)]
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub shortest_reach: bool,
    /// How a stored solution's tables of candidates and of positions were read.
    #[arg(skip)]
    pub(crate) candidates_options: Option<Box<Self>>,
    #[arg(skip)]
    pub(crate) positions_options: Option<Box<Self>>,
    /// The clients of a stored solution that only its tables of sites name.
    #[arg(skip)]
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) unlinked_clients: Vec<String>,
    #[arg(skip)]
    #[serde(skip)]
    pub(crate) context: Context,
}

/// What a reader is told by its caller, and not by the user.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Context {
    pub purpose: Purpose,
    /// Whether a table of sites follows, for which `cost`, `id` and `sheet` may be meant.
    pub has_sites: bool,
    /// Whether the table of positions is known to be none of those.
    pub has_other_sites: bool,
    /// Whether a `p` line that counts each edge twice is refused, as PACE has none.
    pub has_exact_counts: bool,
    /// Whether the table was made of JSON records. Its first row is then the header, no row sums up the
    /// others, and a point with no position is skipped.
    pub are_records: bool,
    /// The `id` of a solution that the run goes on from, which holds if the table still has it.
    pub earlier_id: Option<String>,
    /// A column `cover` and a coordinate system mean nothing, only English names put coordinates in order, and
    /// only the points that have a position are numbered.
    pub ignores_siting: bool,
    /// A column of points that has only the role `root` means nothing.
    pub ignores_roots: bool,
    /// The first column that can be the labels is, and a workbook's cells are taken as they are stored.
    pub takes_first_id: bool,
    /// Points have no roles, and sites only a column with the words for them.
    pub has_worded_roles: bool,
    /// Margins, doubtful marks, SRIDs, heights on Earth and rival lists of links are overlooked.
    pub is_naive: bool,
    /// What followed the file's name and a colon.
    pub layer: Option<String>,
    /// What the points of this table are going to be linked by.
    pub linking: Linking,
    pub streets: Option<Arc<StreetsInMemory>>,
    pub pace: Pace,
}

/// The WKB of each, and the name of their coordinate system if they have one.
pub type StreetsInMemory = (Vec<Vec<u8>>, Option<String>);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Linking {
    #[default]
    Radius,
    Streets,
    Terrain,
    Areas,
}

fn threshold(text: &str) -> Result<(String, f64), &'static str> {
    let (name, limit) = text.rsplit_once('=').unwrap_or(("", text));
    let limit =
        limit.trim().parse().map_err(|_| "expected a name, = and a number, as in pdr=0.8")?;
    Ok((name.trim().into(), limit))
}

/// Where the links of a backhaul come from.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Backhaul {
    /// As [`Graph::set_backhaul_range`].
    Range(f64),
    /// A graph file, whose vertices are candidates.
    Table(PathBuf),
}

impl Backhaul {
    /// Whatever is no number names a file.
    fn parse(text: &str) -> Result<Self, &'static str> {
        match text.trim().parse() {
            Ok(range) => Ok(Self::Range(range)),
            Err(_) if text.chars().all(|c| c.is_ascii_digit() || ",.".contains(c)) => {
                Err("write a distance with no comma, which may set off thousands or decimals")
            }
            Err(_) => Ok(Self::Table(text.into())),
        }
    }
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
    /// With `stored` where these have their defaults.
    pub(crate) fn over(self, mut stored: Self) -> Self {
        // What was chosen in a stored table says nothing of a new one.
        stored.candidates_options.take_if(|_| self.candidates.is_some());
        stored.positions_options.take_if(|_| self.positions.is_some());
        over!(self, stored: format columns header radius encoding ignore_counts bipartite components cost demand id
            degrees sheet candidates add_candidates candidates_in skip_unreachable min max direction length within range positions crs
            streets terrain height frequency backhaul link_cost capacity shortest_reach candidates_options positions_options unlinked_clients context)
    }

    /// A copy whose context has this change.
    pub(crate) fn with(&self, change: impl FnOnce(&mut Context)) -> Self {
        let mut options = self.clone();
        change(&mut options.context);
        options
    }

    pub(crate) fn are_points(&self) -> bool {
        self.has_radius()
            || self.has_streets()
            || self.candidates.is_some()
            || self.context.purpose != Purpose::Graph
    }

    pub(crate) fn may_be_layer(&self) -> bool {
        matches!(self.format, None | Some(Format::Points | Format::Json))
    }

    pub(crate) fn has_radius(&self) -> bool {
        self.radius.is_some() || self.range.is_some() || self.seeks_radius()
    }

    /// Whether the shortest reach is sought, and nothing says that it is anything but a radius.
    pub(crate) fn seeks_radius(&self) -> bool {
        let has_ground = self.has_streets() || !self.terrain.is_empty();
        let is_graph = !matches!(
            self.format,
            None | Some(Format::Points | Format::Csv | Format::Tsplib | Format::Json)
        );
        self.shortest_reach
            && !(has_ground || is_graph || self.shapes_links() || self.positions.is_some())
    }

    /// Whether only that speaks for points, so that the file must too.
    pub(crate) fn only_guesses_points(&self) -> bool {
        let says_points =
            self.radius.is_some() || self.range.is_some() || self.candidates.is_some();
        self.seeks_radius()
            && !(says_points
                || self.degrees
                || self.crs.is_some()
                || self.format == Some(Format::Points))
    }

    pub(crate) fn has_streets(&self) -> bool {
        self.streets.is_some() || self.context.streets.is_some()
    }

    /// What links the points, if they are points.
    pub(crate) fn linking(&self) -> Linking {
        match () {
            () if self.has_streets() => Linking::Streets,
            () if !self.terrain.is_empty() => Linking::Terrain,
            () if self.are_points() && !self.has_radius() => Linking::Areas,
            () => Linking::Radius,
        }
    }

    /// For one of the tables that these options link, which has no part in that.
    pub(crate) fn for_table(&self, purpose: Purpose) -> Self {
        let options = self.with(|own| (own.purpose, own.linking) = (purpose, self.linking()));
        match self.are_points() {
            true => Self { min: Vec::new(), max: Vec::new(), within: None, ..options },
            false => options,
        }
    }

    /// Whether a rule would give a further point its links.
    pub(crate) fn can_link_more(&self) -> bool {
        self.are_points() && self.linking() != Linking::Areas
    }

    pub(crate) fn has_points(&self) -> bool {
        self.are_points() || self.positions.is_some()
    }

    /// The columns or attributes of a link that are needed: those of the thresholds, the length, and the cost.
    /// A matrix's values have an empty name.
    pub(crate) fn measures(&self) -> Vec<&str> {
        let length = self.length.as_deref().or(self.within.map(|_| ""));
        let thresholds = self.min.iter().chain(&self.max).map(|(name, _)| name.as_str());
        thresholds.chain(length).chain(self.own_link_cost()).collect()
    }

    /// The column with the costs of the graph's own links.
    pub(crate) fn own_link_cost(&self) -> Option<&str> {
        self.link_cost.as_deref().filter(|_| self.backhaul.is_none())
    }

    pub(crate) fn backhaul_table(&self) -> Option<&PathBuf> {
        if let Some(Backhaul::Table(path)) = &self.backhaul { Some(path) } else { None }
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
            || self.capacity.is_some()
            || self.shortest_reach
            || self.backhaul.is_some()
            || self.positions.is_some()
            || !self.add_candidates.is_empty()
            || self.crs.is_some()
            || self.linking() != Linking::Radius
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
        let ground = self.streets.iter().chain(&self.terrain);
        let points = self.candidates.iter().chain(&self.add_candidates).chain(&self.positions);
        points.chain(ground).chain(self.backhaul_table())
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
            capacity: self.capacity.clone().filter(|_| graph.has_own_capacities()),
            ..self.clone()
        }
    }

    /// For a table of sites, what is left of these options once the graph has had its share.
    pub(crate) fn for_sites(&self, graph: &Graph) -> Self {
        Self {
            encoding: self.encoding.clone(),
            cost: self.cost.clone().filter(|_| !graph.has_costs()),
            demand: self.demand.clone().filter(|_| !graph.has_demands()),
            capacity: self.capacity.clone().filter(|_| !graph.has_own_capacities()),
            id: self.id.clone(),
            candidates_in: self.candidates_in.clone().filter(|_| !graph.has_candidates()),
            sheet: self.sheet.clone().filter(|_| graph.choices.sheet.is_none()),
            ..Self::default()
        }
    }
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
