//! The results file: a CSV with a row for each finished run.

use std::fs::{File, OpenOptions};
use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use super::sheet::Sheet;
use crate::cli::output::cannot_write;
use crate::error::Fault;
use crate::formats::text;
use crate::{Error, Solution};

pub(super) const FORMAT_VERSION: u64 = 1;

const HEADER: &str = "format_version,graph,fingerprint,vertices,edges,algorithm,threads,time_limit,restarts,seed,\
                      size,lower_bound,seconds_to_best,seconds,version\n";

#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Record {
    pub format_version: u64,
    pub graph: String,
    pub fingerprint: String,
    pub vertices: usize,
    pub edges: usize,
    pub algorithm: String,
    pub threads: usize,
    pub time_limit: Option<f64>,
    pub restarts: Option<u64>,
    pub seed: u64,
    pub size: usize,
    pub lower_bound: usize,
    pub seconds_to_best: f64,
    pub seconds: f64,
    pub version: String,
}

impl Record {
    pub fn fill(&mut self, solution: &Solution) {
        (self.size, self.lower_bound) = (solution.size(), solution.lower_bound());
        self.seconds_to_best = solution.time_to_best().as_micros() as f64 / 1e6;
        self.seconds = solution.time().as_micros() as f64 / 1e6;
    }

    /// The limits and threads. Runs that differ in these are never averaged together.
    pub fn settings(&self) -> String {
        let time = self.time_limit.map(|seconds| format!("{seconds} s, "));
        let restarts = self.restarts.map(|restarts| format!("{restarts} restarts, "));
        let threads = if self.threads == 1 { "thread" } else { "threads" };
        format!(
            "{}{}{} {threads}",
            time.unwrap_or_default(),
            restarts.unwrap_or_default(),
            self.threads
        )
    }

    /// Equal for two records of the same run.
    pub fn key(&self) -> String {
        format!(
            "{:?}",
            (&self.graph, &self.fingerprint, &self.algorithm, self.settings(), self.seed)
        )
    }
}

/// Open for adding rows. Several processes may share it, as each row is written under a lock.
pub(super) struct ResultsFile {
    path: PathBuf,
    file: File,
    records: IndexMap<String, Record>,
}

impl ResultsFile {
    pub fn open(path: &Path) -> Result<Self, Error> {
        let unwritable = |error| cannot_write(path, &error);
        let is_stream = path.exists() && !path.is_file();
        let mut file = OpenOptions::new()
            .read(!is_stream)
            .append(true)
            .create(true)
            .open(path)
            .map_err(unwritable)?;
        // A file system without locks still serves one process to a file.
        _ = file.lock();
        let mut bytes = Vec::new();
        if !is_stream {
            file.read_to_end(&mut bytes).map_err(unwritable)?;
        }
        let mut records = Vec::new();
        if bytes.is_empty() {
            file.write_all(HEADER.as_bytes()).map_err(unwritable)?;
        } else if bytes.starts_with(HEADER.trim_end().as_bytes()) {
            let whole_lines = memchr::memrchr(b'\n', &bytes).map_or(0, |at| at + 1);
            records = parse(&bytes[..]).map_err(|fault| fault.in_file(path.display()))?;
            if whole_lines < bytes.len() {
                let is_torn =
                    parse(&bytes[..whole_lines]).is_ok_and(|fewer| fewer.len() == records.len());
                if is_torn { file.set_len(whole_lines as u64) } else { file.write_all(b"\n") }
                    .map_err(unwritable)?;
            }
        } else {
            return Err(unwritable(io::Error::other(
                "it is not a results file as bench wrote it; name a new file",
            )));
        }
        _ = file.unlock();
        Ok(Self {
            path: path.into(),
            file,
            records: records.into_iter().map(|record| (record.key(), record)).collect(),
        })
    }

    pub fn find(&self, run: &Record) -> Option<&Record> {
        self.records.get(&run.key())
    }

    pub fn append(&mut self, record: &Record) -> Result<(), Error> {
        let mut row = csv::WriterBuilder::new().has_headers(false).from_writer(Vec::new());
        _ = self.file.lock();
        let end = self.file.seek(io::SeekFrom::End(0));
        let written = row
            .serialize(record)
            .map_err(io::Error::from)
            .and_then(|()| row.flush())
            .and_then(|()| self.file.write_all(row.get_ref()));
        if let (Err(_), Ok(end)) = (&written, end) {
            _ = self.file.set_len(end);
        }
        _ = self.file.unlock();
        self.records.insert(record.key(), record.clone());
        written.map_err(|error| cannot_write(&self.path, &error))
    }
}

/// A last row that was cut off as it was written is left out: its run is done again.
fn parse(reader: impl Read) -> Result<Vec<Record>, Fault> {
    let text = text::read(reader, None, &mut Vec::new())?;
    let Sheet { header, rows } = Sheet::parse(&text, "format_version")?;
    let torn_line = (!text.ends_with('\n')).then(|| text.lines().count());
    let mut records = Vec::new();
    for (line, row) in rows {
        match row.deserialize::<Record>(Some(&header)) {
            Ok(record) if record.format_version != FORMAT_VERSION => {
                let version = record.format_version;
                return Err(Fault::at(
                    line,
                    format!("format version {version} is unknown; upgrade fpls-par"),
                ));
            }
            Ok(record) => records.push(record),
            Err(_) if torn_line == Some(line) => {}
            Err(error) => return Err(Fault::at(line, error)),
        }
    }
    Ok(records)
}

/// The distinct runs of the files, which are also added to `output`.
pub(super) fn merge(
    paths: &[PathBuf],
    mut output: Option<&mut ResultsFile>,
) -> Result<Vec<Record>, Error> {
    let mut runs = IndexMap::new();
    for path in paths {
        let records = File::open(path).map_err(Fault::from).and_then(parse);
        for record in records.map_err(|fault| fault.in_file(path.display()))? {
            runs.entry(record.key()).or_insert(record);
        }
    }
    for record in runs.values() {
        output
            .iter_mut()
            .filter(|file| file.find(record).is_none())
            .try_for_each(|file| file.append(record))?;
    }
    Ok(runs.into_values().collect())
}
