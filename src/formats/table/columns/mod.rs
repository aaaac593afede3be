//! Gives the columns of a table their jobs. Every table with a header goes through here: edges,
//! points, sites, another tool's solution, and Python's data frames.
//!
//! A flag decides first, then the words of the header, and then the content, which must also agree
//! with the words. If none of them settles a job, the table is refused with its columns and a flag
//! that would. Position alone never decides among three columns or more.

mod degrees;
mod ends;
mod links;
mod name;
mod places;
mod roles;
mod sample;

pub(in crate::formats) use ends::{is_lone_header, names_ends};
pub(in crate::formats) use name::{Name, is_summary, plain};
pub(in crate::formats) use places::Axes;
pub(in crate::formats) use places::pair_in_cell;
pub use places::wkt_point;
pub(in crate::formats) use roles::{RoleColumns, yes_or_no};
pub(in crate::formats) use sample::{Kind, Sample};

use super::rows::{HeadRow, Rows};
use crate::support::error::{Fault, quoted, refuse_at};

/// So many choices of columns are tried for a refusal.
const MOST_OFFERS: usize = 6;

pub(super) const CAPACITY_WORDS: &str = "capacity capacities";

/// A header with a sample of the rows below it.
pub(in crate::formats) struct Table {
    pub names: Vec<Name>,
    pub sample: Sample,
    /// That of the header.
    pub line: usize,
}

/// The column that a flag gives by its name.
pub(in crate::formats) fn by_name(header: &[String], wanted: &str) -> Option<usize> {
    let is_alike = |field: &String| field.to_lowercase() == wanted.trim().to_lowercase();
    header.iter().position(|field| field == wanted).or_else(|| header.iter().position(is_alike))
}

/// The columns that `--columns` gives, if this row has them all and they are not just numbers.
pub(in crate::formats) fn by_names(header: &[String], wanted: &[String]) -> Option<Vec<usize>> {
    let has_name = wanted.iter().any(|name| name.parse::<usize>().is_err());
    wanted.iter().map(|name| by_name(header, name)).collect::<Option<_>>().filter(|_| has_name)
}

/// The columns that a flag gives, by name or by number from 1.
pub(in crate::formats) fn by_flag(
    flag: &str,
    header: &[String],
    wanted: &[String],
) -> Result<Vec<usize>, Fault> {
    let number = |name: &String| name.parse::<usize>().ok()?.checked_sub(1);
    by_names(header, wanted).or_else(|| wanted.iter().map(number).collect()).ok_or_else(|| {
        let (wanted, found) =
            (quoted(&wanted.join(",")), listed(header.iter().map(String::as_str)));
        Fault::new(format!(
            "{flag} {wanted} gives neither numbers from 1 nor names in the header: {found}"
        ))
    })
}

pub(in crate::formats) fn listed<'a>(names: impl Iterator<Item = &'a str>) -> String {
    const SHOWN: usize = 30;
    let shown = |name: &str| match name {
        "" => "(no name)".into(),
        _ if name.len() > 40 || name.contains(|c: char| c == ',' || c.is_control()) => quoted(name),
        _ => name.into(),
    };
    let mut names = Vec::from_iter(names.take(SHOWN + 1).map(shown));
    names.get_mut(SHOWN).into_iter().for_each(|last| *last = "...".into());
    names.join(", ")
}

impl Table {
    pub fn new(header: &[String], sample: Sample, line: usize) -> Self {
        Self { names: header.iter().map(|text| Name::new(text)).collect(), sample, line }
    }

    /// The records start at `first_line`.
    pub fn read(header: &HeadRow, rows: &mut Rows, first_line: usize) -> Result<Self, Fault> {
        Ok(Self::new(
            &header.fields,
            Sample::padded(rows, first_line, header.fields.len())?,
            header.line,
        ))
    }

    fn columns(&self) -> std::ops::Range<usize> {
        0..self.names.len()
    }

    fn header(&self) -> Vec<String> {
        self.names.iter().map(|name| name.text.clone()).collect()
    }

    pub fn by_flag(&self, flag: &str, wanted: &[String]) -> Result<Vec<usize>, Fault> {
        let columns = by_flag(flag, &self.header(), wanted).map_err(|fault| fault.on(self.line))?;
        match columns.iter().find(|&&column| column >= self.names.len()) {
            Some(column) => refuse_at!(
                self.line,
                "{flag} gives column {}, but there are only {}",
                column + 1,
                self.names.len()
            ),
            None => Ok(columns),
        }
    }

    pub fn one_by_flag(&self, flag: &str, wanted: &str) -> Result<usize, Fault> {
        Ok(self.by_flag(flag, &[wanted.into()])?[0])
    }

    /// The name by which a flag finds this column again, if it has one.
    pub fn own_name(&self, column: usize) -> Option<String> {
        let name = &self.names.get(column)?.text;
        let is_usable = !name.is_empty() && !name.contains(',') && name.parse::<usize>().is_err();
        (is_usable && by_name(&self.header(), name) == Some(column)).then(|| name.clone())
    }

    pub fn name_or_number(&self, column: usize) -> String {
        self.own_name(column).unwrap_or_else(|| (column + 1).to_string())
    }

    /// `examples` are choices of columns that `flag` could be given.
    fn refusal(&self, what: &str, flag: &str, examples: &[&[usize]]) -> Fault {
        let command = |columns: &&[usize]| {
            let is_safe =
                |name: &String| name.chars().all(|c| c.is_alphanumeric() || "_.:".contains(c));
            let names: Option<Vec<_>> =
                columns.iter().map(|&at| self.own_name(at).filter(is_safe)).collect();
            let numbers = || columns.iter().map(|at| (at + 1).to_string()).collect();
            format!("{flag} {}", names.unwrap_or_else(numbers).join(","))
        };

        let names = listed(self.names.iter().map(|name| name.text.as_str()));
        let fault =
            Fault::at(self.line, format!("it is not clear {what}; the columns are {names}"));
        match examples {
            [] => fault.advising(&format!(
                "none of them looks right, but if some are, name them with {flag}"
            )),
            _ => fault.offering(
                "say which, as in",
                examples.iter().take(MOST_OFFERS).map(command).collect(),
            ),
        }
    }

    /// What was decided, as in `ends: bus0, bus1; ignored: name, x`.
    pub fn summary(&self, jobs: &[(&str, Vec<usize>)]) -> String {
        let ignored = ("ignored", self.ignored(jobs).collect());
        let jobs = jobs.iter().chain([&ignored]).filter(|(_, columns)| !columns.is_empty());
        let told = |(job, columns): &(&str, Vec<usize>)| {
            format!("{job}: {}", listed(columns.iter().map(|&at| self.names[at].text.as_str())))
        };
        Vec::from_iter(jobs.map(told)).join("; ")
    }

    fn ignored(&self, jobs: &[(&str, Vec<usize>)]) -> impl Iterator<Item = usize> {
        self.columns().filter(|column| jobs.iter().all(|(_, columns)| !columns.contains(column)))
    }

    /// A warning for each ignored column that looks like a cost, a role or the capacity of a vertex.
    pub fn overlooked(&self, jobs: &[(&str, Vec<usize>)], cost_advice: &str) -> Vec<String> {
        let has_roles = |at: usize| {
            self.sample.fields(at).any(|field| {
                ["required", "forbidden"].iter().any(|role| field.eq_ignore_ascii_case(role))
            })
        };
        let warning = |at: usize| {
            let name = &self.names[at];
            let what = match name {
                _ if name.has(roles::COST_WORDS) => format!("a cost; {cost_advice}"),
                _ if name.has(roles::ROLE_WORDS) || has_roles(at) => {
                    "a role; a vertex's role is `required`, `forbidden` or \
                    empty, or a yes or no under `required`, `forbidden` or `candidate`"
                        .into()
                }
                _ if name.has(CAPACITY_WORDS) && !jobs.iter().any(|job| job.0 == "ends") => {
                    "a capacity; a chosen vertex serves all that it reaches, however many".into()
                }
                _ => return None,
            };
            Some(format!(
                "the column {} is ignored, though it looks like {what}",
                quoted(&name.text)
            ))
        };
        self.ignored(jobs).filter_map(warning).collect()
    }
}
