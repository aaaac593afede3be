//! The signs for roles, for what a repair has changed, and for faults.

use std::io::{self, Write};

pub(super) const ALARM_COLOUR: &str = "#d7191c";

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Mark {
    Required,
    Forbidden,
    Root,
    Added,
    Dropped,
    /// A witness against a plan that is not valid.
    Faulty,
    /// A vertex whose failure would break the plan.
    Weak,
}

impl Mark {
    pub const ALL: [Self; 7] = [
        Self::Required,
        Self::Forbidden,
        Self::Root,
        Self::Added,
        Self::Dropped,
        Self::Faulty,
        Self::Weak,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Required => "required",
            Self::Forbidden => "forbidden",
            Self::Root => "root",
            Self::Added => "added",
            Self::Dropped => "dropped",
            Self::Faulty => "faulty",
            Self::Weak => "weak",
        }
    }

    pub fn caption(self) -> String {
        match self {
            Self::Weak => "vertex whose failure breaks the plan".into(),
            Self::Root => "root, which has an uplink".into(),
            _ => format!("{} vertex", self.name()),
        }
    }

    /// Whether the vertex that has it is chosen, as a rule.
    pub fn is_chosen(self) -> bool {
        matches!(self, Self::Required | Self::Root | Self::Added | Self::Weak)
    }

    fn colour(self) -> &'static str {
        match self {
            Self::Required | Self::Forbidden | Self::Root => "#000000",
            Self::Added => "#009e73",
            Self::Dropped => "#cc79a7",
            Self::Faulty | Self::Weak => ALARM_COLOUR,
        }
    }

    /// Graphviz attributes.
    pub fn dot_style(self) -> String {
        let colour = self.colour();
        match self {
            Self::Required => "peripheries=2".into(),
            Self::Forbidden => "shape=Mcircle".into(),
            Self::Root => "shape=house".into(),
            Self::Added | Self::Faulty => format!("color=\"{colour}\", penwidth=4"),
            Self::Dropped | Self::Weak => format!("color=\"{colour}\", penwidth=4, style=dashed"),
        }
    }

    /// A frame, a cross, a triangle, a ring or a dashed ring, over a vertex whose radius is `size`.
    pub fn write_svg(self, out: &mut dyn Write, [x, y]: [f64; 2], size: f64) -> io::Result<()> {
        let (half, arm) = (2.5 * size, 1.3 * size);
        let ring = format!(r#"circle cx="{x:.1}" cy="{y:.1}" r="{:.1}""#, 3.4 * size);
        let (shape, width) = match self {
            Self::Required => {
                let side = 2.0 * half;
                (
                    format!(
                        r#"path d="M{:.1} {:.1}h{side:.1}v{side:.1}h-{side:.1}z""#,
                        x - half,
                        y - half
                    ),
                    0.35,
                )
            }
            Self::Forbidden => {
                let span = 2.0 * arm;
                let strokes = format!("l{span:.1} {span:.1}m0 -{span:.1}l-{span:.1} {span:.1}");
                (format!(r#"path d="M{:.1} {:.1}{strokes}""#, x - arm, y - arm), 0.35)
            }
            Self::Root => {
                let (side, top, height) = (4.4 * size, y - 5.0 * size, 7.6 * size);
                (
                    format!(
                        r#"path d="M{x:.1} {top:.1}l{side:.1} {height:.1}h-{:.1}z""#,
                        2.0 * side
                    ),
                    0.45,
                )
            }
            Self::Added | Self::Faulty => (ring, 0.65),
            Self::Dropped | Self::Weak => (format!(r#"{ring} stroke-dasharray="{size:.1}""#), 0.65),
        };
        writeln!(
            out,
            r#"<{shape} class="{}-vertex" fill="none" stroke="{}" stroke-width="{:.2}" pointer-events="none"/>"#,
            self.name(),
            self.colour(),
            width * size
        )
    }
}
