//! The results file: a CSV with a row for each finished run.

use std::fs::{File, OpenOptions};
use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use super::sheet::Sheet;
use crate::formats::{spreadsheet, text};
use crate::question::amount::Amount;
use crate::question::problem::{Problem, Variant};
use crate::question::{Identity, Objective};
use crate::solution::Solution;
use crate::solution::file::versions::{self, COSTS, PLAIN, PLANS, PROBLEM, WHOLE};
use crate::support::error::{Error, Fault, refuse_at};
use crate::support::output::cannot_write;

const KEY_COLUMN: &str = "format_version";

const HEADER: &str = "format_version,graph,fingerprint,vertices,edges,algorithm,threads,time_limit,restarts,seed,\
                      size,lower_bound,seconds_to_best,seconds,version";

/// These go before the last column, so that a row which is cut short never has a wrong cost.
const COST_COLUMNS: &str = ",terms,cost,cost_bound,version";
const PROBLEM_COLUMNS: &str = ",problem,hops,terms,cost,cost_bound,version";

const SITING_COLUMNS: &str = ",problem,hops,question,question_fingerprint,budget,covered,covered_bound,demand,terms,cost,cost_bound,version";

const REACH_COLUMNS: &str = ",problem,hops,question,question_fingerprint,budget,covered,covered_bound,demand,reach,reach_bound,terms,cost,cost_bound,version";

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
    /// The fingerprint of the costs and roles.
    pub terms: Option<String>,
    pub cost: Option<String>,
    pub cost_bound: Option<String>,
    pub problem: Option<Problem>,
    pub hops: Option<u32>,
    pub question: Option<String>,
    /// That of the clients, the candidates and the reach.
    pub question_fingerprint: Option<String>,
    pub budget: Option<String>,
    /// Under a budget or a share.
    pub covered: Option<String>,
    pub covered_bound: Option<String>,
    pub demand: Option<String>,
    /// If the shortest is sought.
    pub reach: Option<String>,
    pub reach_bound: Option<String>,
    /// Whether `graph` was saved in a code page that may have been misread, or lacked its letters.
    #[serde(skip)]
    pub is_name_guessed: bool,
    /// From the run's trace, if that is wanted and known.
    #[serde(skip)]
    pub curve: Vec<[f64; 2]>,
}

pub(super) fn amount(text: &Option<String>) -> Option<Amount> {
    Amount::parse(text.as_deref()?).ok()
}

impl Record {
    pub fn objective(&self) -> Objective {
        Objective::new(self.reach.is_some(), self.budget.is_some(), self.cost.is_some())
    }

    /// The value of its objective, and the bound.
    pub fn score(&self) -> [Amount; 2] {
        let [value, bound] = match self.objective() {
            Objective::Size => [self.size, self.lower_bound].map(|size| Amount::from(size as u64)),
            Objective::Cost => {
                [&self.cost, &self.cost_bound].map(|text| amount(text).unwrap_or_default())
            }
            Objective::Reach => {
                [&self.reach, &self.reach_bound].map(|text| amount(text).unwrap_or_default())
            }
            Objective::Covered => {
                [&self.covered, &self.covered_bound].map(|text| amount(text).unwrap_or_default())
            }
        };
        [value, if self.is_bound_withdrawn() { Amount::default() } else { bound }]
    }

    pub fn identity(&self) -> Identity {
        let (costs, siting) = (self.terms.clone(), self.question_fingerprint.clone());
        Identity { graph: self.fingerprint.clone(), costs, siting, variant: self.variant() }
    }

    pub fn is_bound_withdrawn(&self) -> bool {
        versions::is_withdrawn(&self.version, self.variant().problem)
    }

    pub fn variant(&self) -> Variant {
        Variant { problem: self.problem.unwrap_or_default(), hops: self.hops.unwrap_or(1) }
    }

    /// The graph's name, with its problem if that is unusual.
    pub fn title(&self) -> String {
        let unusual = self.variant().unusual();
        unusual.map_or(self.graph.clone(), |variant| format!("{} ({})", self.graph, variant.noun()))
    }

    fn has_its_costs(&self) -> bool {
        if self.format_version >= PROBLEM && (self.problem.is_none() || self.hops.is_none())
            || self.format_version >= WHOLE && self.question.is_none()
            || self.format_version == PLANS
                && [&self.reach, &self.reach_bound].map(amount).contains(&None)
            || self.budget.is_some()
                && self.format_version != PLANS
                && [&self.budget, &self.covered, &self.covered_bound, &self.demand]
                    .map(amount)
                    .contains(&None)
        {
            return false;
        }
        let is_amount = |cost: &Option<String>| amount(cost).is_some();
        self.format_version == PLAIN
            || self.format_version >= PROBLEM
                && self.terms.is_none()
                && self.cost.is_none()
                && !self.version.is_empty()
            || self.terms.is_some() && is_amount(&self.cost) && is_amount(&self.cost_bound)
    }

    pub fn fill(&mut self, solution: &Solution) {
        (self.size, self.lower_bound) = (solution.size(), solution.lower_bound());
        self.question = solution.graph().has_siting().then(|| solution.question());
        [
            self.budget,
            self.covered,
            self.covered_bound,
            self.demand,
            self.reach,
            self.reach_bound,
        ] = [
            solution.graph().spec.budget,
            solution.covered(),
            solution.covered_bound(),
            solution.demand(),
            solution.reach(),
            solution.reach_bound(),
        ]
        .map(|amount| amount.map(|amount| amount.to_string()));
        self.cost = self.terms.as_ref().map(|_| solution.cost().to_string());
        self.cost_bound = self.terms.as_ref().map(|_| solution.cost_bound().to_string());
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

    /// Equal for two records of the same run, but for the graph's name.
    pub fn run_key(&self) -> String {
        let Identity { graph, costs, siting, variant } = self.identity();
        let run = (graph, costs, siting, variant, &self.algorithm, self.settings(), self.seed);
        format!("{run:?}")
    }

    /// A code page garbles only what is not ASCII, or turns it into `?`.
    fn may_be_garbled(&self) -> bool {
        !self.graph.is_ascii() || self.graph.contains('?')
    }

    /// For two records with one fingerprint, which alone tells where a name may have been garbled.
    fn is_named_like(&self, other: &Self) -> bool {
        let is_guessed = self.is_name_guessed || other.is_name_guessed;
        self.graph == other.graph || is_guessed && self.may_be_garbled() && other.may_be_garbled()
    }
}

/// Records, by all that identifies a run but its graph's name.
#[derive(Default)]
struct Runs(IndexMap<String, Vec<Record>>);

impl Runs {
    fn find(&self, run: &Record) -> Option<&Record> {
        self.0.get(&run.run_key())?.iter().find(|record| record.is_named_like(run))
    }

    /// Whether the run is new.
    fn add(&mut self, record: &Record) -> bool {
        let is_new = self.find(record).is_none();
        self.0.entry(record.run_key()).or_default().extend(is_new.then(|| record.clone()));
        is_new
    }
}

/// The columns that a spreadsheet may have saved with a decimal comma.
const DECIMAL_COLUMNS: [&str; 3] = ["time_limit", "seconds_to_best", "seconds"];

/// How a file's rows are written, which a spreadsheet may have changed. New rows follow it.
struct Style {
    columns: Vec<String>,
    delimiter: u8,
    /// How a unit is written, if the file is in UTF-16.
    utf16: Option<fn(u16) -> [u8; 2]>,
}

impl Style {
    fn own(version: u64) -> Self {
        let last_columns = match version {
            PLAIN => ",version",
            COSTS => COST_COLUMNS,
            PROBLEM => PROBLEM_COLUMNS,
            WHOLE => SITING_COLUMNS,
            _ => REACH_COLUMNS,
        };
        Self {
            columns: HEADER
                .replace(",version", last_columns)
                .split(',')
                .map(String::from)
                .collect(),
            delimiter: b',',
            utf16: None,
        }
    }

    fn of(sheet: &Sheet, bytes: &[u8]) -> Self {
        let utf16: Option<fn(u16) -> [u8; 2]> = match bytes {
            [0xff, 0xfe, ..] | [1..=255, 0, ..] => Some(u16::to_le_bytes),
            [0xfe, 0xff, ..] | [0, ..] => Some(u16::to_be_bytes),
            _ => None,
        };
        Self {
            columns: sheet.header.iter().map(String::from).collect(),
            delimiter: sheet.delimiter,
            utf16,
        }
    }

    fn encoded(&self, text: &str) -> Vec<u8> {
        self.utf16.map_or_else(|| text.into(), |unit| text.encode_utf16().flat_map(unit).collect())
    }

    /// A column that the user has added stays empty.
    fn row(&self, record: &Record) -> io::Result<Vec<u8>> {
        let fields = serde_json::to_value(record)?;
        let field = |column: &String| match &fields[column] {
            serde_json::Value::Null => String::new(),
            serde_json::Value::String(text) => spreadsheet::guarded(text),
            number => number.to_string(),
        };
        let mut row = csv::WriterBuilder::new().delimiter(self.delimiter).from_writer(Vec::new());
        row.write_record(self.columns.iter().map(field))?;
        row.flush()?;
        Ok(self.encoded(&String::from_utf8_lossy(row.get_ref())))
    }
}

/// Open for adding rows. Several processes may share it, as each row is written under a lock.
pub(super) struct ResultsFile {
    path: PathBuf,
    file: File,
    style: Style,
    runs: Runs,
}

impl ResultsFile {
    pub fn open(path: &Path, version: u64) -> Result<Self, Error> {
        let unwritable = |error| cannot_write(path, &error);
        let is_stream = path.exists() && !path.is_file();
        let mut file = OpenOptions::new()
            .read(!is_stream)
            // Windows cannot cut a file short that is open to append.
            .append(is_stream)
            .write(true)
            .create(true)
            .truncate(false)
            .open(path)
            .map_err(unwritable)?;
        // A file system without locks still serves one process to a file.
        _ = file.lock();
        let mut bytes = Vec::new();
        if !is_stream {
            file.read_to_end(&mut bytes).map_err(unwritable)?;
        }
        let (mut style, mut records) = (Style::own(version), Vec::new());
        if bytes.is_empty() {
            file.write_all((style.columns.join(",") + "\n").as_bytes()).map_err(unwritable)?;
        } else {
            let has_all = |sheet: &Sheet| {
                style.columns.iter().all(|column| sheet.header.iter().any(|own| own == column))
            };
            let sheet = Sheet::parse(&bytes, None, KEY_COLUMN)
                .ok()
                .filter(has_all)
                .filter(|_| !is_wrapped(&bytes));
            let sheet = sheet.ok_or_else(|| {
                let kind = match version {
                    PLAIN => "",
                    COSTS => " with columns for costs",
                    PROBLEM => " with columns for the problem",
                    WHOLE => " with columns for the question",
                    _ => " with columns for the reach",
                };
                unwritable(io::Error::other(format!(
                    "it is not a results file of bench{kind}; name a new file"
                )))
            })?;
            style = Style::of(&sheet, &bytes);
            records = parse(&sheet).map_err(|fault| fault.in_file(path.display()))?;
            let line_end = style.encoded("\n");
            if records.len() < sheet.rows.len() {
                let whole_lines = memchr::memmem::rfind(&bytes, &line_end)
                    .map_or(bytes.len(), |at| at + line_end.len());
                file.set_len(whole_lines as u64).map_err(unwritable)?;
            } else if sheet.unfinished_line.is_some() {
                file.write_all(&line_end).map_err(unwritable)?;
            }
        }
        _ = file.unlock();
        let mut runs = Runs::default();
        records.iter().for_each(|record| _ = runs.add(record));
        Ok(Self { path: path.into(), file, style, runs })
    }

    /// Makes sure that it has the columns of this version, which only a graph's own file may show to be
    /// needed. A file that has no rows yet gets them.
    pub fn widen(&mut self, version: u64) -> Result<(), Error> {
        let needed = Style::own(version);
        if needed.columns.iter().all(|column| self.style.columns.contains(column)) {
            return Ok(());
        }
        _ = self.file.lock();
        let header = self.style.columns.join(",") + "\n";
        // Through the handle that has the lock, as Windows lets no other read.
        let mut held = Vec::new();
        let is_bare = self.path.is_file()
            && self.file.rewind().and_then(|()| self.file.read_to_end(&mut held)).is_ok()
            && held == header.as_bytes();
        let emptied = if is_bare { self.file.set_len(0) } else { Ok(()) };
        _ = self.file.unlock();
        emptied.map_err(|error| cannot_write(&self.path, &error))?;
        Self::open(&self.path, version).map(|wider| *self = wider)
    }

    pub fn find(&self, run: &Record) -> Option<&Record> {
        self.runs.find(run)
    }

    pub fn append_if_new(&mut self, record: &Record) -> Result<(), Error> {
        if self.find(record).is_none() { self.append(record) } else { Ok(()) }
    }

    pub fn append(&mut self, record: &Record) -> Result<(), Error> {
        _ = self.file.lock();
        let end = self.file.seek(io::SeekFrom::End(0));
        let written = self.style.row(record).and_then(|row| self.file.write_all(&row));
        if let (Err(_), Ok(end)) = (&written, end) {
            _ = self.file.set_len(end);
        }
        _ = self.file.unlock();
        self.runs.add(record);
        written.map_err(|error| cannot_write(&self.path, &error))
    }
}

/// Whether the rows are inside an archive, a workbook or UTF-32, where none can be added.
fn is_wrapped(bytes: &[u8]) -> bool {
    let letters = Vec::from_iter(
        bytes.iter().take(4096).filter(|&&byte| byte != 0).map(u8::to_ascii_lowercase),
    );
    bytes.windows(3).take(4096).any(|three| three == [0; 3])
        || memchr::memmem::find(&letters, KEY_COLUMN.as_bytes()).is_none()
}

/// A last row that was cut off as it was written is left out: its run is done again.
fn parse(sheet: &Sheet) -> Result<Vec<Record>, Fault> {
    let mut records = Vec::new();
    for &(line, ref row) in &sheet.rows {
        let field = |(field, column): (&str, &str)| match DECIMAL_COLUMNS.contains(&column) {
            true => field.replace(',', "."),
            false => spreadsheet::unguarded(field),
        };
        let row = csv::StringRecord::from_iter(row.iter().zip(&sheet.header).map(field));
        match row.deserialize::<Record>(Some(&sheet.header)) {
            Ok(record) if !(PLAIN..=PLANS).contains(&record.format_version) => {
                let version = record.format_version;
                return refuse_at!(line, "format version {version} is unknown; upgrade fpls-par");
            }
            Ok(record) if !record.has_its_costs() && sheet.unfinished_line != Some(line) => {
                return refuse_at!(
                    line,
                    "this run has lost its problem, its `terms`, its cost or its cost bound"
                );
            }
            Ok(record) if !record.has_its_costs() => {}
            Ok(record) => {
                let is_name_guessed =
                    sheet.guessed_lines.contains(&line) || record.graph.contains('?');
                records.push(Record { is_name_guessed, ..record });
            }
            Err(_) if sheet.unfinished_line == Some(line) => {}
            Err(error) => return Err(Fault::at(line, error)),
        }
    }
    Ok(records)
}

/// The distinct runs of the files.
pub(super) fn merge(paths: &[PathBuf], code_page: Option<&str>) -> Result<Vec<Record>, Error> {
    let mut records = Vec::new();
    for path in paths {
        let read =
            || parse(&Sheet::parse(&text::unwrapped(File::open(path)?)?, code_page, KEY_COLUMN)?);
        records.extend(read().map_err(|fault| fault.in_file(path.display()))?);
    }
    // One row that has a graph's name intact gives it back to the others.
    let intact = records.iter().filter(|record| record.may_be_garbled() && !record.is_name_guessed);
    let names = foldhash::HashMap::from_iter(
        intact.map(|record| (record.fingerprint.clone(), record.graph.clone())),
    );
    for record in
        records.iter_mut().filter(|record| record.is_name_guessed && record.may_be_garbled())
    {
        names.get(&record.fingerprint).into_iter().for_each(|name| record.graph.clone_from(name));
    }
    let mut seen = Runs::default();
    records.retain(|record| seen.add(record));
    Ok(records)
}
