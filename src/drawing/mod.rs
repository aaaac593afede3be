//! Pictures of a set, and files for tools that make their own.

mod exchange;
mod layout;
mod svg;

pub(crate) use exchange::{write_dot, write_graphml};
pub(crate) use svg::{MOST_EDGES, MOST_VERTICES, write_svg};

use crate::Graph;

/// From Okabe and Ito's palette for colour-blind readers. Shape and line style say the same again.
const CHOSEN_COLOUR: &str = "#d55e00";
const KEPT_COLOUR: &str = "#0b4f82";
const DROPPED_COLOUR: &str = "#9a9a9a";

/// A graph with a valid set.
pub(crate) struct Marked<'a> {
    pub graph: &'a Graph,
    pub chosen: Vec<bool>,
}

impl Marked<'_> {
    fn keeps(&self, (a, b): (u32, u32)) -> bool {
        self.chosen[a as usize] || self.chosen[b as usize]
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
