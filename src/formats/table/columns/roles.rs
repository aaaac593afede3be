//! Which columns say something of vertices that the graph has already: their labels, costs and roles.

use super::{Name, Table};
use crate::question::Graph;
use crate::question::costs_and_roles::{ROOT, Role};
use crate::support::error::{Fault, quoted, refuse, refuse_at};

pub(super) const COST_WORDS: &str = "cost costs price";
pub(super) const ROLE_WORDS: &str = "role roles required forbidden candidate";
/// In order of preference, for a table that has the labels in several columns.
const LABEL_NAMES: [&str; 9] =
    ["vertex", "label", "node", "id", "name", "vertexid", "nodeid", "site", "sensor"];

/// An empty cell is a no.
pub(in crate::formats) fn yes_or_no(field: &str) -> Option<bool> {
    match field.to_lowercase().as_str() {
        "yes" | "y" | "true" | "t" | "1" | "1.0" | "x" => Some(true),
        "no" | "n" | "false" | "f" | "0" | "0.0" | "" | "na" => Some(false),
        _ => None,
    }
}

/// Each column that gives roles. A yes/no column has the answer that gives its role.
#[derive(Default)]
pub(in crate::formats) struct RoleColumns(Vec<(usize, Option<(bool, Role)>)>);

/// What a row says of its vertex.
#[derive(Clone, Copy, Default, PartialEq)]
pub(in crate::formats) struct Roles {
    pub role: Option<Role>,
    pub is_root: bool,
}

impl Roles {
    pub fn give_to(self, graph: &mut Graph, vertex: u32) -> Result<(), Fault> {
        self.role.map_or(Ok(()), |role| graph.cast(vertex, role))?;
        if self.is_root { graph.root(vertex) } else { Ok(()) }
    }
}

fn is_root(field: &str, meaning: Option<(bool, Role)>) -> bool {
    meaning.is_none() && field.eq_ignore_ascii_case(ROOT)
}

fn role_in(field: &str, meaning: Option<(bool, Role)>) -> Result<Option<Role>, Fault> {
    let named = [Role::Required, Role::Forbidden]
        .into_iter()
        .find(|role| field.eq_ignore_ascii_case(role.name()));
    match (meaning, yes_or_no(field)) {
        (Some((giving, role)), Some(answer)) => Ok((answer == giving).then_some(role)),
        (Some(_), None) => refuse!("expected yes or no, found {}", quoted(field)),
        // R writes an empty cell as NA.
        (None, _) if named.is_some() || ["", "NA"].contains(&field) => Ok(named),
        (None, _) => {
            refuse!("a role is `required`, `forbidden`, `root` or empty, not {}", quoted(field))
        }
    }
}

impl RoleColumns {
    pub fn named(names: &[Name]) -> Self {
        let meaning = |name: &Name| match name {
            _ if name.is("role roles") => Some(None),
            _ if name.is("required isrequired") => Some(Some((true, Role::Required))),
            _ if name.is("forbidden isforbidden") => Some(Some((true, Role::Forbidden))),
            _ if name.is("candidate iscandidate") => Some(Some((false, Role::Forbidden))),
            _ => None,
        };
        Self(names.iter().enumerate().filter_map(|(at, name)| Some((at, meaning(name)?))).collect())
    }

    /// Without a column that has another job.
    pub fn without(mut self, taken: &[usize]) -> Self {
        self.0.retain(|(at, _)| !taken.contains(at));
        self
    }

    /// Whether a column `candidate` is among them.
    pub fn has_candidates(&self) -> bool {
        self.0.iter().any(|&(_, meaning)| meaning == Some((false, Role::Forbidden)))
    }

    /// Without the yes/no columns, which the releases before `--id` ignored.
    pub fn worded(mut self) -> Self {
        self.0.retain(|(_, meaning)| meaning.is_none());
        self
    }

    /// Without a column such as `role` that holds something else, as `router` and `sensor`. A `root` may be
    /// one of those, so it counts only in a column that has nothing but roles.
    pub fn borne_out(mut self, table: &Table, takes_roots: bool) -> Self {
        self.0.retain(|&(at, meaning)| {
            let mut fields = table.sample.fields(at).filter(|field| !field.is_empty()).peekable();
            let has_only_roots = fields.peek().is_some() && fields.all(|own| is_root(own, meaning));
            let is_role = |field: &str| !field.is_empty() && role_in(field, meaning).is_ok();
            takes_roots && has_only_roots || table.sample.fields(at).any(is_role)
        });
        self
    }

    pub fn columns(&self) -> Vec<usize> {
        self.0.iter().map(|&(at, _)| at).collect()
    }

    pub fn of(&self, fields: &[&str]) -> Result<Roles, Fault> {
        self.0.iter().try_fold(Roles::default(), |earlier, &(at, meaning)| {
            let field = fields.get(at).unwrap_or(&"");
            if is_root(field, meaning) {
                return Ok(Roles { is_root: true, ..earlier });
            }
            match (earlier.role, role_in(field, meaning)?) {
                (Some(one), Some(other)) if one != other => {
                    refuse!("this vertex is both required and forbidden")
                }
                (one, other) => Ok(Roles { role: one.or(other), ..earlier }),
            }
        })
    }
}

impl Name {
    pub fn is_cost_or_role(&self) -> bool {
        self.has(COST_WORDS) || self.is(ROLE_WORDS) || self.is("isrequired isforbidden iscandidate")
    }
}

impl Table {
    /// A column that is called just `cost` goes before `cost_eur`. `is_exact` takes only that.
    pub fn cost(&self, is_exact: bool) -> Result<Option<usize>, Fault> {
        let mut found =
            Vec::from_iter(self.columns().filter(|&at| self.names[at].is("cost costs")));
        if found.len() > 1 {
            return refuse_at!(
                self.line,
                "two columns are named `cost`; say which with --cost and its number"
            );
        }
        if found.is_empty() && !is_exact {
            found.extend(self.columns().filter(|&at| self.names[at].has(COST_WORDS)));
        }
        match found[..] {
            [_, _, ..] => Err(self.refusal(
                "which column has the costs",
                "--cost",
                &Vec::from_iter(found.chunks(1)),
            )),
            _ => Ok(found.pop()),
        }
    }

    /// As [`Self::labels`], in the releases before `--id`.
    pub fn first_labels(&self, taken: &[usize], is_label: impl Fn(&str) -> bool) -> Option<usize> {
        let rank = |&at: &usize| {
            let is_unnamed = self.names[at].words.is_empty() || self.names[at].is("unnamed0");
            (!self.sample.fields(at).any(&is_label), self.preference(at), is_unnamed)
        };
        self.columns().filter(|at| !taken.contains(at)).min_by_key(rank)
    }

    fn preference(&self, column: usize) -> usize {
        LABEL_NAMES.iter().position(|name| self.names[column].is(name)).unwrap_or(LABEL_NAMES.len())
    }

    /// The column that has the graph's labels, among those that are not `taken`.
    pub fn labels(&self, taken: &[usize], is_label: impl Fn(&str) -> bool) -> Result<usize, Fault> {
        let sample = &self.sample;
        let rank = |at: usize| {
            let (name, known) =
                (&self.names[at], sample.fields(at).filter(|field| is_label(field)).count());
            let numbers_rows = sample.counts_rows(at) && name.is_index() && !name.is("id");
            // A few labels may have left the graph, so the count decides only after the names.
            let is_unfit = 2 * known <= sample.rows();
            (
                known == 0,
                name.is_measure(),
                numbers_rows,
                is_unfit,
                self.preference(at),
                !name.names_a_vertex(),
                !sample.is_unique(at),
                sample.rows() - known,
            )
        };
        let others = self.columns().filter(|at| !taken.contains(at));
        let best = others
            .clone()
            .map(rank)
            .min()
            .ok_or_else(|| Fault::at(self.line, "there is no column of labels"))?;
        let found = Vec::from_iter(others.filter(|&at| rank(at) == best));
        match found.iter().all(|&at| best.0 || sample.fields(at).eq(sample.fields(found[0]))) {
            true => Ok(found[0]),
            false => Err(self.refusal(
                "which column has the vertices",
                "--id",
                &Vec::from_iter(found.chunks(1)),
            )),
        }
    }
}
