//! Pictures of a set, and files for tools that make their own.

mod backdrop;
mod colours;
mod exchange;
mod geojson;
mod groups;
mod kml;
mod layout;
mod marked;
mod marks;
pub(crate) mod page;
mod rival;
mod svg;

use std::io::{self, Write};
use std::path::Path;

use clap::ValueEnum;
pub(crate) use marked::Marked;
pub(crate) use rival::Rival;

use crate::question::Graph;
use crate::support::error::Error;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(crate) enum Picture {
    Svg,
    #[value(alias = "gv")]
    Dot,
    Graphml,
    Geojson,
    Kml,
    #[value(alias = "htm")]
    Html,
}

impl Picture {
    /// By the extension, or SVG if there is none.
    pub fn for_file(path: Option<&Path>) -> Result<Self, Error> {
        let Some(extension) = path.and_then(Path::extension) else { return Ok(Self::Svg) };
        let extension = extension.to_string_lossy();
        Self::from_str(&extension, true).map_err(|_| {
            Error::Invalid(format!("cannot write .{extension}: name an .html, .svg, .dot, .graphml, .geojson or .kml file, or give --output-format"))
        })
    }

    pub fn check_compares(self) -> Result<(), Error> {
        match self {
            Self::Html => Ok(()),
            _ => Err(Error::Invalid(
                "only a page compares two plans, so --against needs an .html file".into(),
            )),
        }
    }

    pub fn check_fits(self, graph: &Graph) -> Result<(), Error> {
        match self {
            Self::Svg => svg::check_fits(graph),
            Self::Geojson => geojson::check_fits_geojson(graph),
            Self::Kml => kml::check_fits(graph),
            Self::Dot | Self::Graphml | Self::Html => Ok(()),
        }
    }

    pub fn write(self, out: &mut dyn Write, marked: &Marked) -> io::Result<()> {
        match self {
            Self::Svg => svg::write(out, marked),
            Self::Geojson => geojson::write_geojson(out, marked),
            Self::Kml => kml::write(out, marked),
            Self::Html => page::write_report(out, &page::Easel::default().scene(marked, true)?),
            Self::Dot => exchange::write_dot(out, marked),
            Self::Graphml => exchange::write_graphml(out, marked),
        }
    }
}
