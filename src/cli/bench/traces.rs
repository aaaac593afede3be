//! A folder with each run's trace, from which a campaign that goes on gets its earlier curves.

use std::path::{Path, PathBuf};

use super::results::Record;
use super::sheet::Sheet;
use crate::cli::trace::Trace;
use crate::formats::{spreadsheet, text};
use crate::support::error::{Error, Fault};
use crate::support::output::{Taken, cannot_write};

/// Seconds, with the score that was reached by then.
pub(super) type Curve = Vec<[f64; 2]>;

pub(super) struct Traces<'a>(&'a Path);

impl<'a> Traces<'a> {
    pub fn open(folder: &'a Path) -> Result<Self, Error> {
        std::fs::create_dir_all(folder).map_err(|error| cannot_write(folder, &error))?;
        Ok(Self(folder))
    }

    /// Whether a file is one of its traces, which may lie among the graphs.
    pub fn has(&self, path: &Path) -> bool {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        matches!(Vec::from_iter(name.split('.'))[..], [_, _, seed, _, "csv"] if seed.starts_with("seed"))
            && path
                .parent()
                .is_some_and(|folder| same_file::is_same_file(folder, self.0).unwrap_or(false))
    }

    /// The hash tells apart runs whose names are alike.
    fn path(&self, run: &Record) -> PathBuf {
        let plain = |name: &str| {
            String::from_iter(
                name.chars()
                    .take(60)
                    .map(|c| if c.is_ascii_alphanumeric() || c == '-' { c } else { '_' }),
            )
        };
        let hash = xxhash_rust::xxh3::xxh3_64(run.run_key().as_bytes()) as u32;
        self.0.join(format!(
            "{}.{}.seed{}.{hash:08x}.csv",
            plain(&spreadsheet::guarded(&run.graph)),
            plain(&run.algorithm),
            run.seed
        ))
    }

    pub fn write(&self, run: &Record, trace: &Trace) -> Result<(), Error> {
        Taken::default().output(Some(&self.path(run)))?.write(|out| trace.write(out))
    }

    /// It is empty if the run has no trace here.
    pub fn curve(&self, run: &Record) -> Result<Curve, Error> {
        let path = self.path(run);
        let read = || {
            let sheet =
                Sheet::parse(&text::unwrapped(std::fs::File::open(&path)?)?, None, "seconds")?;
            let score = run.objective().name();
            let whole = sheet.rows.iter().filter(|(line, _)| sheet.unfinished_line != Some(*line));
            let point = |(line, row): &(usize, csv::StringRecord)| {
                let number = |column: &str| {
                    let field = row.get(sheet.header.iter().position(|own| own == column)?)?;
                    field.replace(',', ".").parse().ok().filter(|number: &f64| number.is_finite())
                };
                let point = number("seconds").zip(number(score));
                point.map(Into::into).ok_or_else(|| {
                    Fault::at(*line, format!("expected numbers under `seconds` and `{score}`"))
                })
            };
            whole.map(point).collect::<Result<Curve, Fault>>()
        };
        if path.exists() {
            read().map_err(|fault| fault.in_file(path.display()))
        } else {
            Ok(Curve::new())
        }
    }
}
