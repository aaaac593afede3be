//! Pictures of a set, and files for tools that make their own.

mod exchange;
mod geojson;
mod layout;
mod marks;
mod svg;

use std::io::{self, Write};
use std::path::Path;

use clap::ValueEnum;
use marks::Mark;

use crate::graph::Graph;
use crate::graph::amount::Amount;
use crate::graph::costs_and_roles::Role;
use crate::support::error::Error;

/// From Okabe and Ito's palette for colour-blind readers. Shape and line style say the same again.
const CHOSEN_COLOUR: &str = "#d55e00";
const KEPT_COLOUR: &str = "#0b4f82";
const DROPPED_COLOUR: &str = "#9a9a9a";

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(crate) enum Picture {
    Svg,
    #[value(alias = "gv")]
    Dot,
    Graphml,
    Geojson,
}

impl Picture {
    /// By the extension, or SVG if there is none.
    pub fn for_file(path: Option<&Path>) -> Result<Self, Error> {
        let Some(extension) = path.and_then(Path::extension) else { return Ok(Self::Svg) };
        let extension = extension.to_string_lossy();
        Self::from_str(&extension, true).map_err(|_| {
            Error::Invalid(format!("cannot write .{extension}: name a .svg, .dot, .graphml or .geojson file, or give --output-format"))
        })
    }

    pub fn check_fits(self, graph: &Graph) -> Result<(), Error> {
        match self {
            Self::Svg => svg::check_fits_svg(graph),
            Self::Geojson => geojson::check_fits_geojson(graph),
            Self::Dot | Self::Graphml => Ok(()),
        }
    }

    pub fn write(self, out: &mut dyn Write, marked: &Marked) -> io::Result<()> {
        match self {
            Self::Svg => svg::write_svg(out, marked),
            Self::Geojson => geojson::write_geojson(out, marked),
            Self::Dot => exchange::write_dot(out, marked),
            Self::Graphml => exchange::write_graphml(out, marked),
        }
    }
}

/// A graph with a valid set.
pub(crate) struct Marked<'a> {
    pub graph: &'a Graph,
    chosen: Vec<bool>,
    /// How far each vertex is from a chosen one.
    hops: Vec<u32>,
    /// In a repair, whether each vertex was chosen before.
    earlier: Option<Vec<bool>>,
}

impl<'a> Marked<'a> {
    pub fn new(graph: &'a Graph, members: &[u32]) -> Self {
        let earlier = graph.costs_and_roles.as_ref().and_then(|terms| terms.earlier.as_ref());
        let earlier = earlier.map(|earlier| graph.membership(&earlier.members));
        Self { graph, chosen: graph.membership(members), hops: graph.hops_from(members).0, earlier }
    }

    fn cost(&self, vertex: u32) -> Option<Amount> {
        self.graph.costs_and_roles.as_ref()?.cost(vertex)
    }

    fn role(&self, vertex: u32) -> Option<Mark> {
        self.graph.role(vertex).map(|role| match role {
            Role::Required => Mark::Required,
            Role::Forbidden => Mark::Forbidden,
        })
    }

    fn change(&self, vertex: u32) -> Option<Mark> {
        match (self.earlier.as_ref()?[vertex as usize], self.chosen[vertex as usize]) {
            (false, true) => Some(Mark::Added),
            (true, false) => Some(Mark::Dropped),
            _ => None,
        }
    }

    fn marks(&self, vertex: u32) -> impl Iterator<Item = Mark> {
        self.role(vertex).into_iter().chain(self.change(vertex))
    }

    /// The names and values of what the costs and roles say of a vertex.
    fn attributes(&self, vertex: u32) -> impl Iterator<Item = (&'static str, String)> {
        let name = |mark: Mark| mark.name().to_string();
        let cost = self.cost(vertex).map(|cost| cost.to_string());
        [
            ("cost", cost),
            ("role", self.role(vertex).map(name)),
            ("change", self.change(vertex).map(name)),
        ]
        .into_iter()
        .filter_map(|(key, value)| Some((key, value?)))
    }

    /// Whether a chosen vertex reaches across this edge or, in a backbone, whether it joins two.
    fn keeps(&self, (a, b): (u32, u32)) -> bool {
        if self.graph.variant.is_backbone() {
            return self.chosen[a as usize] && self.chosen[b as usize];
        }
        self.hops[a as usize].min(self.hops[b as usize]) < self.graph.variant.hops
    }

    /// A label as XML text. XML cannot hold most control characters, so those are spelt out.
    fn xml_label(&self, vertex: u32) -> String {
        let spelt = |c: char| match c {
            '\t' | '\n' | '\r' => format!("&#{};", u32::from(c)),
            '\0'..' ' | '\u{fffe}' | '\u{ffff}' => c.escape_unicode().to_string(),
            _ => c.to_string(),
        };
        quick_xml::escape::escape(self.graph.labels.get(vertex)).chars().map(spelt).collect()
    }
}
