//! The files that the page can save of a plan.

use std::io::{self, Cursor, Write};
use std::path::Path;

use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::session::{Plan, Planner};
use crate::drawing::page::write_report;
use crate::drawing::{Picture, Rival};
use crate::solution::file::{write_clusters, write_json, write_links};
use crate::support::error::{Error, invalid, quoted};

/// The archive has these in a folder, beside the inputs, which it so cannot replace.
const RESULTS: [&str; 3] = ["plan.json", "plan.html", "clusters.csv"];
const RESULTS_FOLDER: &str = "fpls-par-results";

struct Saving<'a> {
    planner: &'a Planner,
    plan: &'a Plan,
    rival: Option<&'a Rival>,
}

pub(super) fn saved(planner: &Planner, name: &str) -> Result<Vec<u8>, Error> {
    let (plan, kept) = {
        let session = planner.look();
        (session.plan.clone(), session.kept.clone())
    };
    let Some(plan) = plan else { return invalid!("there is no plan yet") };
    Saving { planner, plan: &plan, rival: kept.as_deref() }.file(name)
}

impl Saving<'_> {
    fn file(&self, name: &str) -> Result<Vec<u8>, Error> {
        let (Plan { solution, command, source, .. }, mut bytes) = (self.plan, Vec::new());
        let edit =
            command.inputs.iter().find(|(own, _)| own == name && command.edits.contains(own));
        let written = match name {
            "plan.json" => {
                let here = Path::new(".").canonicalize().unwrap_or_default();
                write_json(&mut bytes, solution, &source.origin(solution.graph(), &here)?, false)
            }
            "plan.html" => {
                let scene =
                    self.planner.easel.lock().scene(&solution.marked().against(self.rival), true);
                scene.and_then(|scene| write_report(&mut bytes, &scene))
            }
            "plan.svg" | "plan.geojson" | "plan.kml" => {
                let picture = Picture::for_file(Some(name.as_ref()))?;
                picture.check_fits(solution.graph())?;
                picture.write(&mut bytes, &solution.marked())
            }
            "clusters.csv" => write_clusters(&mut bytes, solution),
            "links.csv" => write_links(&mut bytes, solution.graph()),
            "plan.zip" => self.archive(&mut bytes),
            _ if let Some((_, path)) = edit => std::fs::read(path).map(|content| bytes = content),
            _ => return invalid!("a plan has no file {}", quoted(name)),
        };
        written.map(|()| bytes).map_err(|error| Error::Write(name.into(), error))
    }

    /// In its folder, the command of the plan runs as it is.
    fn archive(&self, bytes: &mut Vec<u8>) -> io::Result<()> {
        let (mut archive, options) =
            (ZipWriter::new(Cursor::new(bytes)), SimpleFileOptions::default().large_file(true));
        for (name, path) in &self.plan.command.inputs {
            archive.start_file_from_path(name, options)?;
            io::copy(&mut std::fs::File::open(path)?, &mut archive)?;
        }
        for name in RESULTS {
            archive.start_file(format!("{RESULTS_FOLDER}/{name}"), options)?;
            archive.write_all(&self.file(name).map_err(io::Error::other)?)?;
        }
        archive.start_file(format!("{RESULTS_FOLDER}/command.txt"), options)?;
        writeln!(archive, "{}", self.plan.command.line)?;
        Ok(archive.finish().map(drop)?)
    }
}
