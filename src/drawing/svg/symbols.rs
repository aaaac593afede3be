//! How each kind of vertex and of line looks. Shape says all that colour does, but for the clusters.

use std::io::{self, Write};

use crate::drawing::layout::Point;
use crate::drawing::marked::{BACKHAUL_COLOUR, DROPPED_COLOUR, KEPT_COLOUR};
use crate::drawing::marks::ALARM_COLOUR;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Symbol {
    Chosen,
    Client,
    /// Where every vertex is a client and a candidate.
    Other,
    Candidate,
    /// Neither a client nor allowed, as a street corner is.
    Idle,
    Uncovered,
    Unreachable,
}

impl Symbol {
    pub const FROM_BELOW: [Self; 7] = [
        Self::Idle,
        Self::Unreachable,
        Self::Candidate,
        Self::Other,
        Self::Client,
        Self::Uncovered,
        Self::Chosen,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Chosen => "chosen vertex",
            Self::Client => "client, in its head's colour",
            Self::Other => "other vertex, in its head's colour",
            Self::Candidate => "candidate that is not chosen",
            Self::Idle => "vertex that needs no cover",
            Self::Uncovered => "uncovered client",
            Self::Unreachable => "uncovered: no candidate reaches it",
        }
    }

    /// `size` is the radius of an ordinary vertex.
    pub fn write(
        self,
        out: &mut dyn Write,
        [x, y]: Point,
        colour: &str,
        size: f64,
        title: &str,
    ) -> io::Result<()> {
        let circle = |radius: f64| {
            ("circle", format!(r#"cx="{x:.1}" cy="{y:.1}" r="{:.1}""#, radius * size))
        };
        let (half, side, tip) = (1.7 * size, 3.4 * size, 0.95 * size);
        let ((tag, place), fill, stroke, width) = match self {
            Self::Chosen => {
                let place = format!(
                    r#"x="{:.1}" y="{:.1}" width="{side:.1}" height="{side:.1}""#,
                    x - half,
                    y - half
                );
                (("rect", place), colour, "#111", 0.4)
            }
            Self::Client | Self::Other => (circle(1.0), colour, "white", 0.2),
            Self::Candidate => {
                let outline = format!(
                    r#"d="M{x:.1} {:.1}l{tip:.1} {tip:.1}l-{tip:.1} {tip:.1}l-{tip:.1} -{tip:.1}z""#,
                    y - tip
                );
                (("path", outline), "white", "#777", 0.22)
            }
            Self::Idle => (circle(0.45), "#999", "none", 0.0),
            Self::Uncovered => (circle(1.25), ALARM_COLOUR, "#111", 0.35),
            Self::Unreachable => (circle(0.8), "white", ALARM_COLOUR, 0.3),
        };
        writeln!(
            out,
            r#"<{tag} {place} fill="{fill}" stroke="{stroke}" stroke-width="{:.2}"><title>{title}</title></{tag}>"#,
            width * size
        )
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Line {
    Kept,
    Dropped,
    Spoke,
    Bridge,
    BackhaulLink,
    Spare,
    Street,
}

pub(super) const STREET_COLOUR: &str = "#c4c4c4";

impl Line {
    pub fn name(self) -> &'static str {
        match self {
            Self::Kept => "kept edge",
            Self::Dropped => "dropped edge",
            Self::Spoke => "link to the head",
            Self::Bridge => "link that joins clusters",
            Self::BackhaulLink => "link of the backhaul",
            Self::Spare => "spare link of the backhaul",
            Self::Street => "street",
        }
    }

    /// Each line comes with the colour of its cluster.
    pub fn write<'a>(
        self,
        out: &mut dyn Write,
        lines: impl Iterator<Item = ([Point; 2], &'a str)>,
        size: f64,
    ) -> io::Result<()> {
        let (class, colour, width, style) = match self {
            Self::Kept => ("kept", KEPT_COLOUR, 0.36 * size, String::new()),
            Self::Dropped => (
                "dropped",
                DROPPED_COLOUR,
                0.22 * size,
                format!(r#" stroke-dasharray="{:.1}""#, 0.8 * size),
            ),
            Self::Spoke => {
                ("spokes", DROPPED_COLOUR, 0.22 * size, r#" stroke-opacity="0.55""#.into())
            }
            Self::Street => ("streets", STREET_COLOUR, 1.5, String::new()),
            Self::Bridge => ("bridges", "#111", (0.5 * size).max(1.5), String::new()),
            Self::BackhaulLink => (
                "backhaul",
                BACKHAUL_COLOUR,
                (0.85 * size).max(2.5),
                r#" stroke-linecap="round""#.into(),
            ),
            Self::Spare => (
                "spare",
                BACKHAUL_COLOUR,
                (0.35 * size).max(1.0),
                format!(r#" stroke-dasharray="{:.1}""#, 1.5 * size),
            ),
        };
        writeln!(out, r#"<g class="{class}" stroke="{colour}" stroke-width="{width:.2}"{style}>"#)?;
        for ([[x1, y1], [x2, y2]], colour) in lines {
            let paint =
                if self == Self::Spoke { format!(r#" stroke="{colour}""#) } else { String::new() };
            writeln!(out, r#"<line x1="{x1:.1}" y1="{y1:.1}" x2="{x2:.1}" y2="{y2:.1}"{paint}/>"#)?;
        }
        writeln!(out, "</g>")
    }
}

pub(super) fn write_range(
    out: &mut dyn Write,
    [x, y]: Point,
    radius: f64,
    colour: &str,
) -> io::Result<()> {
    let paint =
        format!(r#"fill="{colour}" fill-opacity="0.07" stroke="{colour}" stroke-opacity="0.6""#);
    writeln!(out, r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius:.1}" {paint}/>"#)
}
