//! Writes a solution as a table of clusters.

use std::io::{self, Write};

use crate::formats::spreadsheet;
use crate::question::clusters::Clusters;
use crate::solution::Solution;

/// The measure's own name, unless a table of clusters has a use for that.
pub(crate) fn measure_column(name: &str) -> String {
    const TAKEN: &str =
        "vertex chosen cluster_head cost role change cover client candidate covered geometry x y";
    if TAKEN.split(' ').any(|taken| taken.eq_ignore_ascii_case(name)) {
        format!("link_{name}")
    } else {
        name.into()
    }
}

pub(crate) fn write_clusters(out: &mut dyn Write, solution: &Solution) -> io::Result<()> {
    let graph = solution.graph();
    let chosen = graph.membership(&solution.members);
    let Clusters { heads, values } = graph.clusters(&solution.members);
    let text = |vertex: u32| spreadsheet::guarded(&graph.labels.get(vertex));
    let mut table = csv::Writer::from_writer(out);
    let changes =
        solution.changes.as_ref().map(|lists| lists.each_ref().map(|list| graph.membership(list)));
    let terms = graph.costs_and_roles.as_ref();
    let more = terms
        .map(|_| ["cost", "role"])
        .into_iter()
        .flatten()
        .chain(changes.as_ref().map(|_| "change"));
    let mut header = Vec::from_iter(
        ["vertex", "chosen", "cluster_head"].into_iter().chain(more).map(String::from),
    );
    header.extend(values.as_ref().map(|(name, _)| spreadsheet::guarded(&measure_column(name))));
    table.write_record(header)?;
    for (vertex, &is_chosen) in (0..).zip(&chosen) {
        let mut row = vec![
            text(vertex),
            is_chosen.to_string(),
            heads[vertex as usize].map(text).unwrap_or_default(),
        ];
        if let Some(terms) = terms {
            row.push(terms.cost(vertex).map(|cost| cost.to_string()).unwrap_or_default());
            row.push(terms.role(vertex).map_or("", |role| role.name()).into());
        }
        row.extend(changes.as_ref().map(|[added, dropped]| match vertex as usize {
            at if added[at] => "added".into(),
            at if dropped[at] => "dropped".into(),
            _ => String::new(),
        }));
        row.extend(values.as_ref().map(|(_, all)| {
            all[vertex as usize].map(|value| value.to_string()).unwrap_or_default()
        }));
        table.write_record(row)?;
    }
    table.flush()
}
