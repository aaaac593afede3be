//! Writes a solution as a table of clusters. With capacities or a cover above 1, a client has a row for each of its heads.

use std::io::{self, Write};

use crate::formats::spreadsheet;
use crate::question::allocation::Assignment;
use crate::question::amount::Amount;
use crate::question::clusters::Clusters;
use crate::solution::Solution;

/// The measure's own name, unless a table of clusters has a use for that.
pub(crate) fn measure_column(name: &str) -> String {
    const TAKEN: &str = "vertex chosen cluster_head cost role change cover client candidate covered geometry x y served load capacity heads";
    if TAKEN.split(' ').any(|taken| taken.eq_ignore_ascii_case(name)) {
        format!("link_{name}")
    } else {
        name.into()
    }
}

pub(crate) fn write_clusters(out: &mut dyn Write, solution: &Solution) -> io::Result<()> {
    let graph = solution.graph_at_reach();
    let chosen = graph.membership(&solution.members);
    let Clusters { heads, values, assignments } = graph.clusters(&solution.members);
    let text = |vertex: u32| spreadsheet::guarded(&graph.labels.get(vertex));
    let mut table = csv::Writer::from_writer(out);
    let changes =
        solution.changes.as_ref().map(|lists| lists.each_ref().map(|list| graph.membership(list)));
    let terms = graph.costs_and_roles.as_ref();
    let more = terms
        .map(|_| ["cost", "role"])
        .into_iter()
        .flatten()
        .chain(changes.as_ref().map(|_| "change"))
        .chain(graph.has_backhaul().then_some("backhaul_to"));
    let parents = solution.parents();
    let mut header = Vec::from_iter(
        ["vertex", "chosen", "cluster_head"].into_iter().chain(more).map(String::from),
    );
    header.extend(values.as_ref().map(|(name, _)| spreadsheet::guarded(&measure_column(name))));
    header.extend(assignments.as_ref().map(|_| "served".into()));
    header.extend(
        ["load", "capacity"].into_iter().filter(|_| graph.has_capacities()).map(String::from),
    );
    table.write_record(header)?;
    let (mut left, mut loads) =
        (assignments.as_deref().unwrap_or_default(), solution.loads().into_iter());
    for (vertex, &is_chosen) in (0..).zip(&chosen) {
        let mut row = vec![text(vertex), is_chosen.to_string(), String::new()];
        if terms.is_some() {
            row.push(shown(graph.cost(vertex)));
            row.push(graph.role_name(vertex).unwrap_or("").into());
        }
        row.extend(changes.as_ref().map(|[added, dropped]| match vertex as usize {
            at if added[at] => "added".into(),
            at if dropped[at] => "dropped".into(),
            _ => String::new(),
        }));
        row.extend(parents.get(vertex as usize).map(|parent| parent.map(text).unwrap_or_default()));
        let own = left
            .split_off(..left.partition_point(|own| own.link.client <= vertex))
            .unwrap_or_default();
        let load = is_chosen.then(|| loads.next()).flatten().map(|(_, load)| load);
        let amounts = [load, graph.capacity(vertex)].map(shown);
        let mut write = |head: Option<u32>, value: Option<f64>, served: Option<Amount>| {
            row[2] = head.map(text).unwrap_or_default();
            let link = values
                .as_ref()
                .map(|_| shown(value))
                .into_iter()
                .chain(assignments.as_ref().map(|_| shown(served)));
            table.write_record(
                row.iter()
                    .cloned()
                    .chain(link)
                    .chain(amounts.iter().filter(|_| graph.has_capacities()).cloned()),
            )
        };
        if own.is_empty() {
            write(
                heads[vertex as usize],
                values.as_ref().and_then(|(_, all)| all[vertex as usize]),
                None,
            )?;
        }
        for &Assignment { link, served } in own {
            write(Some(link.head), Some(graph.measured(link.length)), Some(served))?;
        }
    }
    table.flush()
}

fn shown(value: Option<impl ToString>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}
