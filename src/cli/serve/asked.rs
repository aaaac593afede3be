//! A question as the page asks it, and the command that it stands for.

use std::collections::BTreeMap;
use std::ffi::{OsStr, OsString};
use std::path::{Component, Path, PathBuf};

use clap::parser::ValueSource;
use clap::{ArgMatches, Args, Command, Parser};
use serde::{Deserialize, Serialize};

use super::options::{OFFERED, Offered};
use super::shelf::Shelf;
use crate::cli::console::Console;
use crate::cli::job::{FileFlags, Order};
use crate::cli::{self, exact, solve};
use crate::formats::named::files_of;
use crate::formats::spreadsheet;
use crate::support::error::{Error, invalid, quoted};
use crate::support::options::refusal;

/// `exact` would go on until it has its proof, which a stranger does not expect.
const USUAL_TIME_LIMIT: &str = "60";

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Asked {
    pub graph: Option<String>,
    /// The values of each option, by the name of its flag. A switch has none.
    pub flags: BTreeMap<String, Vec<String>>,
    /// The edits on the map: labels with their roles, and the rows of added sites by column.
    pub roles: Vec<(String, String)>,
    pub additions: Vec<BTreeMap<String, String>>,
}

/// What the command line has said that no request can.
pub(super) struct Launch {
    /// The flags that name outputs.
    outputs: Vec<OsString>,
    /// The solutions that the first run goes on from.
    initial: Vec<PathBuf>,
}

/// A question whose flags have been parsed.
pub(super) struct Commanded {
    arguments: Parsed,
    /// As a shell takes it.
    pub line: String,
    /// Each file that it reads from beneath its folder, under its name there.
    pub inputs: Vec<(String, PathBuf)>,
    /// Those of them that hold the edits.
    pub edits: Vec<String>,
    pub are_files_lasting: bool,
    /// No output may replace any of these, used or not.
    shelved: Vec<PathBuf>,
}

enum Parsed {
    Solve(solve::Arguments),
    Exact(exact::Arguments),
}

pub(super) enum Declined {
    /// The request names a file that was not given, or an option that the page does not have.
    Forbidden(String),
    /// The driver refuses the question.
    Refused(Error),
}

impl From<Error> for Declined {
    fn from(error: Error) -> Self {
        Self::Refused(error)
    }
}

impl Launch {
    /// With the first question. Its files go on the shelf.
    pub fn of(
        typed: &ArgMatches,
        mut order: Order,
        shelf: &mut Shelf,
        console: Console,
    ) -> Result<(Asked, Self), Error> {
        let inputs = &order.files.inputs;
        let values = |id: &str| {
            let is_typed = typed.value_source(id) == Some(ValueSource::CommandLine);
            typed.get_raw(id).filter(|_| is_typed).map(Vec::from_iter)
        };
        if values("each").or(values("resume")).is_some() {
            return invalid!(
                "serve takes no --each or --resume; --initial goes on from a solution"
            );
        }
        let mut first = Asked {
            graph: inputs.graph.as_deref().map(|path| shelf.give(path)).transpose()?,
            ..Asked::default()
        };
        let files = order.question.files();
        for (option, given) in
            OFFERED.iter().filter_map(|option| Some((option, values(&option.id)?)))
        {
            let is_file = |value: &Path| {
                option.takes_file && files_of(value).iter().all(|own| files.contains(own))
            };
            let word = |value: &Path| {
                if is_file(value) { shelf.give(value) } else { Ok(value.to_string_lossy().into()) }
            };
            let words: Vec<_> = given
                .into_iter()
                .filter(|_| !option.is_switch)
                .map(Path::new)
                .map(word)
                .collect::<Result<_, _>>()?;
            let words =
                option.delimiter.map_or(words.clone(), |mark| vec![words.join(&mark.to_string())]);
            first.flags.insert(option.name.clone(), words);
        }
        if !first.is_for_solve() {
            first.flags.entry("time-limit".into()).or_insert(vec![USUAL_TIME_LIMIT.into()]);
        }
        let mut outputs = Vec::new();
        for arg in FileFlags::augment_args(Command::new("")).get_arguments() {
            let Some((name, given)) =
                arg.get_long().filter(|&name| name != "initial").zip(values(arg.get_id().as_str()))
            else {
                continue;
            };
            let value = given.last().filter(|_| arg.get_action().takes_values());
            outputs.push(flag_word(name, value.copied()));
        }
        let launch = Self { outputs, initial: inputs.initial.clone() };
        order.outputs(console).map(|_| (first, launch))
    }

    pub fn has_outputs(&self) -> bool {
        !self.outputs.is_empty()
    }

    fn next_words(&mut self) -> Vec<OsString> {
        let initial =
            self.initial.drain(..).map(|path| flag_word("initial", Some(path.as_os_str())));
        self.outputs.iter().cloned().chain(initial).collect()
    }
}

/// A flag and its value as one word, so that no value can pass for a flag.
fn flag_word(name: &str, value: Option<&OsStr>) -> OsString {
    let mut word = OsString::from(format!("--{name}"));
    if let Some(value) = value {
        word.push("=");
        word.push(value);
    }
    word
}

/// The mark says that this is UTF-8, whatever `--encoding` is meant for.
fn table(rows: impl Iterator<Item = Vec<String>>) -> csv::Result<Vec<u8>> {
    let mut table = csv::Writer::from_writer(Vec::from("\u{feff}"));
    rows.into_iter().try_for_each(|row| table.write_record(row))?;
    table.into_inner().map_err(|error| error.into_error().into())
}

impl Asked {
    fn is_for_solve(&self) -> bool {
        self.flags.keys().any(|name| Offered::named(name).is_some_and(|own| own.is_of_solve))
    }

    /// The flag, the stem of the file's name, and the content.
    fn edit_tables(&self) -> csv::Result<Vec<(&'static str, &'static str, Vec<u8>)>> {
        let mut tables = Vec::new();
        if !self.additions.is_empty() {
            let has = |column: &&str| self.additions.iter().any(|site| site.contains_key(*column));
            let columns = Vec::from_iter(
                "id lon lat x y cost capacity range height"
                    .split(' ')
                    .filter(has)
                    .map(String::from),
            );
            let row = |site: &BTreeMap<_, String>| {
                columns.iter().map(|own| site.get(own).cloned().unwrap_or_default()).collect()
            };
            let rows = [columns.clone()].into_iter().chain(self.additions.iter().map(row));
            tables.push(("add-candidates", "added-sites", table(rows)?));
        }
        if !self.roles.is_empty() {
            let rows = self
                .roles
                .iter()
                .map(|(label, role)| vec![spreadsheet::guarded(label), role.clone()]);
            tables.push((
                "sites",
                "edited-roles",
                table([vec!["id".into(), "role".into()]].into_iter().chain(rows))?,
            ));
        }
        Ok(tables)
    }

    /// Writes the edits as tables, and parses the whole. `None` until there is a graph. With no `launch`, the run writes
    /// no file.
    pub fn commanded(
        &self,
        shelf: &mut Shelf,
        launch: Option<&mut Launch>,
    ) -> Result<Option<Commanded>, Declined> {
        if let Some(name) = self.flags.keys().find(|name| Offered::named(name).is_none()) {
            return Err(Declined::Forbidden(format!("the planner has no option {}", quoted(name))));
        }
        let Some(graph) = &self.graph else { return Ok(None) };
        let mut words = Words::new(if self.is_for_solve() { "solve" } else { "exact" });
        let path = words.find(shelf, graph).ok_or_else(|| not_given(graph))?;
        words.shown.push(graph.clone());
        words.real.push(path.into());
        let mut options = Vec::from_iter(
            OFFERED.iter().filter_map(|option| Some((option, self.flags.get(&option.name)?))),
        );
        options.sort_by_key(|(option, _)| !option.takes_file);
        for (option, values) in options {
            if option.is_switch {
                words.push(&option.name, None);
            }
            for value in values.iter().filter(|_| !option.is_switch) {
                let path = option.takes_file.then(|| words.find(shelf, value)).flatten();
                words.push(&option.name, Some((value, path.unwrap_or_else(|| value.into()))));
            }
        }
        let failed =
            |error: std::io::Error| Error::Failed(format!("cannot write the edits: {error}"));
        let (mut edits, shelved) = (Vec::new(), shelf.paths());
        for (flag, stem, content) in self.edit_tables().map_err(|error| failed(error.into()))? {
            let names = (1..).map(|count| {
                if count == 1 { format!("{stem}.csv") } else { format!("{stem}-{count}.csv") }
            });
            let name =
                names.into_iter().find(|name| !shelf.files.contains_key(name)).unwrap_or_default();
            let path = shelf.new_folder().map_err(failed)?.join(&name);
            std::fs::write(&path, content).map_err(failed)?;
            words.push(flag, Some((&name, path.clone())));
            words.inputs.push((name.clone(), path));
            edits.push(name);
        }
        words.real.extend(launch.into_iter().flat_map(Launch::next_words));
        let arguments = match cli::Arguments::try_parse_from(&words.real).map_err(refusal)?.command
        {
            cli::Command::Solve(arguments) => Parsed::Solve(arguments),
            cli::Command::Exact(arguments) => Parsed::Exact(arguments),
            _ => unreachable!("the words name one of those two"),
        };
        let line = shlex::try_join(words.shown.iter().map(String::as_str)).map_err(|_| {
            Error::Invalid("a value has a null character, which no command can".into())
        })?;
        let are_files_lasting = !words.inputs.iter().any(|(_, path)| shelf.is_temporary(path));
        let mut commanded =
            Commanded { arguments, line, inputs: words.inputs, edits, are_files_lasting, shelved };
        let Order { files, question, .. } = commanded.order()?;
        let is_given = |path: &PathBuf| {
            commanded.shelved.contains(path) || commanded.inputs.iter().any(|(_, own)| own == path)
        };
        if let Some(path) = files
            .inputs
            .graph
            .iter()
            .flat_map(files_of)
            .chain(question.files())
            .find(|path| !is_given(path))
        {
            return Err(not_given(&shelf.spoken(&path.to_string_lossy())));
        }
        commanded.inputs.retain(|(name, _)| {
            Path::new(name)
                .components()
                .all(|part| matches!(part, Component::Normal(_) | Component::CurDir))
        });
        Ok(Some(commanded))
    }
}

fn not_given(name: &str) -> Declined {
    Declined::Forbidden(format!(
        "the file {} was not uploaded or given on the command line",
        quoted(name)
    ))
}

/// A command as it is shown, and as it is run. Only the paths of the files differ.
struct Words {
    shown: Vec<String>,
    real: Vec<OsString>,
    inputs: Vec<(String, PathBuf)>,
}

impl Words {
    fn new(command: &str) -> Self {
        let start = ["fpls-par", command];
        Self {
            shown: start.map(String::from).into(),
            real: start.map(OsString::from).into(),
            inputs: Vec::new(),
        }
    }

    fn find(&mut self, shelf: &Shelf, named: &str) -> Option<PathBuf> {
        let (name, path) = shelf.find(named)?;
        for part in files_of(&shelf.files[name].path) {
            let name =
                Path::new(name).with_file_name(part.file_name()?).to_string_lossy().into_owned();
            if self.inputs.iter().all(|(own, _)| *own != name) {
                self.inputs.push((name, part));
            }
        }
        Some(path)
    }

    fn push(&mut self, name: &str, value: Option<(&str, PathBuf)>) {
        let flag = format!("--{name}");
        match value {
            None => self.shown.push(flag.clone()),
            Some((shown, _)) if shown.starts_with('-') => {
                self.shown.push(format!("{flag}={shown}"))
            }
            Some((shown, _)) => self.shown.extend([flag.clone(), shown.into()]),
        }
        self.real.push(flag_word(name, value.as_ref().map(|(_, real)| real.as_os_str())));
    }
}

impl Commanded {
    pub fn order(&self) -> Result<Order<'_>, Error> {
        let mut order = match &self.arguments {
            Parsed::Solve(arguments) => arguments.order()?,
            Parsed::Exact(arguments) => arguments.order(),
        };
        order.options.files.inputs.clone_from(&self.shelved);
        Ok(order)
    }
}
