//! The real ground: streets, terrain and service areas, and the links that each allows between points.
//! Nothing here knows of files or of labels.

pub(crate) mod areas;
pub(crate) mod links;
pub(crate) mod radio;
pub(crate) mod raster;
pub(crate) mod shape;
pub(crate) mod streets;
pub(crate) mod terrain;
pub(crate) mod walks;

use links::Pace;
use radio::Radio;
use streets::Streets;
use terrain::Terrain;

use crate::graph::crs::System;

/// The metres of the longest walk, where the shortest reach is sought with no `--within`.
pub(crate) const ANY_WALK: f64 = 40_000_000.0;

pub(crate) struct Ground {
    pub medium: Medium,
    /// A hash of the streets or the heights, as their files have them.
    pub fingerprint: Option<String>,
    pub pace: Pace,
}

/// What decides whether two points are linked.
pub(crate) enum Medium {
    /// With the longest walk.
    Streets(Streets, f64),
    Terrain(Terrain, Radio),
    /// Each candidate has an area of its own, in this system.
    Areas(System),
}

impl Medium {
    /// What a link must be, for the question's sentence.
    pub fn condition(&self) -> String {
        match self {
            Self::Streets(_, ANY_WALK) => "along the streets".into(),
            Self::Streets(streets, within) => {
                let unit = if streets.is_on_earth { " m" } else { "" };
                format!("of at most {within}{unit} along the streets")
            }
            Self::Terrain(_, radio) => radio.condition(),
            Self::Areas(_) => "to those inside each candidate's area".into(),
        }
    }

    /// The name of a link's value, if it has one.
    pub fn measure(&self) -> Option<&'static str> {
        match self {
            Self::Terrain(_, Radio { megahertz: Some(_), .. }) => Some(radio::LOSS),
            Self::Streets(..) | Self::Terrain(..) => Some(links::DISTANCE),
            Self::Areas(_) => None,
        }
    }
}
