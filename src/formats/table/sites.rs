//! A table of sites: a vertex a row, with any of its cost, its role, its cover, its demand, its capacity and whether it is a candidate.

use std::borrow::Cow;

use super::columns::{self, Name, RoleColumns, Table};
use super::layout::{self, TITLE_ROWS};
use super::rows::{HeadRow, Rows};
use super::siting::SitingColumns;
use crate::formats::amounts::Amounts;
use crate::formats::reading::Reading;
use crate::formats::spreadsheet;
use crate::graph::twins::essence;
use crate::question::Graph;
use crate::question::costs_and_roles::Role;
use crate::support::error::{Fault, quoted, refuse_at, some_quoted};

const COMMA_ADVICE: &str = "where commas split the columns, a decimal comma needs quotes";

struct Columns {
    label: usize,
    cost: Option<usize>,
    roles: RoleColumns,
    siting: SitingColumns,
    width: usize,
    /// That of the header.
    line: usize,
}

/// What becomes of the labels that the graph lacks. Otherwise they are at fault.
#[derive(Clone, Copy)]
pub(in crate::formats) struct Strangers {
    /// One that has a demand or a cover is a client with no link.
    pub may_be_clients: bool,
    /// The others are noted and skipped.
    pub are_gone: bool,
}

/// The labels of the clients that the graph lacks. One that is another spelling of its own is none.
fn unlinked_clients(
    rows: &mut Rows,
    columns: &Columns,
    graph: &Graph,
) -> Result<Vec<String>, Fault> {
    let mut labels = Vec::new();
    rows.each_from(columns.line + 1, |row| {
        let label = unescaped(row.fields.get(columns.label).unwrap_or(&""), graph);
        if columns.siting.is_client(&row.fields)
            && !label.is_empty()
            && !columns::is_summary(&label)
            && graph.is_gone(&label)
        {
            labels.push(label.into_owned());
        }
        Ok(true)
    })?;
    if !labels.is_empty() {
        let known = foldhash::HashSet::from_iter(graph.labels().iter().map(|label| essence(label)));
        labels.retain(|label| !known.contains(&essence(label)));
    }
    Ok(labels)
}

/// Gives the graph the table's costs and roles.
pub(in crate::formats) fn read(
    reading: &mut Reading,
    graph: &mut Graph,
    strangers: Strangers,
) -> Result<(), Fault> {
    let mut rows = Rows::new(reading);
    let (mut columns, mut vertices) = (find_columns(&mut rows, graph, reading)?, Vec::new());
    if strangers.may_be_clients
        && let labels @ [_, ..] = &unlinked_clients(&mut rows, &columns, graph)?[..]
    {
        graph.add_unlinked_clients(labels)?;
        reading.warnings.push(format!(
            "clients that no link names, and that so have none: {}",
            some_quoted(labels)
        ));
    }
    if columns.cost.is_some() && graph.has_costs() {
        return refuse_at!(
            columns.line,
            "the graph has costs already; leave out --cost, or this table's cost column"
        );
    }
    graph.costs_and_roles.get_or_insert_default();
    let mut costs = Amounts::default();
    costs.notation.expects_decimal_comma = rows.delimiter() == Some(b';');
    columns.siting.expect(&costs.notation);
    let (mut lines, mut left_out, mut gone) = (vec![0; graph.vertex_count()], 0, Vec::new());
    while let Some(row) = rows.next()? {
        let field = |column: Option<usize>| {
            column.and_then(|at| row.fields.get(at)).map_or("", |&field| field)
        };
        let label = &*unescaped(field(Some(columns.label)), graph);
        // A label may start as a comment does.
        if row.line <= columns.line || row.commented && graph.labels.find(label).is_none() {
            continue;
        }
        let on_line = |fault: Fault| fault.on(row.line);
        if row.fields.len() > columns.width {
            let cause = format!(
                "this row has {} fields, but the header has {}",
                row.fields.len(),
                columns.width
            );
            return Err(Fault::at(row.line, cause).advising(COMMA_ADVICE));
        }
        let roles = columns.roles.of(&row.fields).map_err(|fault| {
            let may_be_split =
                columns.cost.is_some_and(|at| field(Some(at + 1)).parse::<u64>().is_ok());
            on_line(if may_be_split { fault.advising(COMMA_ADVICE) } else { fault })
        })?;
        if graph.is_left_out(label) && roles.role != Some(Role::Required) && !roles.is_root {
            left_out += 1;
            continue;
        }
        if strangers.are_gone && !label.is_empty() && graph.is_gone(label) {
            gone.push(label.to_string());
            continue;
        }
        let is_client = !strangers.may_be_clients && columns.siting.is_client(&row.fields);
        let vertex =
            graph.vertex(label).map_err(|fault| on_line(advised(fault, label, is_client)))?;
        if let earlier @ 1.. = std::mem::replace(&mut lines[vertex as usize], row.line) {
            return refuse_at!(row.line, "vertex {} is on line {earlier} too", quoted(label));
        }
        roles.give_to(graph, vertex).map_err(on_line)?;
        let lacks_cost = columns.cost.is_some() && field(columns.cost).is_empty();
        vertices.push(vertex);
        if columns.siting.take(|| label.into(), &row.fields, row.line)?
            && lacks_cost
            && graph.is_allowed(vertex)
        {
            return refuse_at!(
                row.line,
                "vertex {} has no cost; give it one, or forbid it",
                quoted(label)
            );
        }
        costs.push(label, field(columns.cost), Some(row.line));
    }
    if columns.cost.is_some() {
        graph.expect_costs();
    }
    costs.give_as_costs(graph)?;
    graph.siting_mut().has_candidate_roles |= columns.roles.has_candidates();
    columns.siting.give_to(graph, &vertices)?;
    graph.note_gone("the table of sites", &gone);
    if left_out > 0 {
        reading.note(format!("sites outside the largest component skipped: {left_out}"));
    }
    Ok(())
}

/// `--clusters` writes a label that a spreadsheet would run with an apostrophe before it.
pub(super) fn unescaped<'a>(field: &'a str, graph: &Graph) -> Cow<'a, str> {
    let is_label = |text: &str| graph.labels.find(text).is_some();
    if !field.contains('\'') || is_label(field) {
        return field.into();
    }
    let plain =
        [spreadsheet::unguarded(field).into(), field.strip_prefix('\'').unwrap_or(field).into()];
    plain.into_iter().find(|text: &Cow<str>| is_label(text)).unwrap_or(field.into())
}

fn advised(fault: Fault, label: &str, is_client: bool) -> Fault {
    match columns::is_summary(label) {
        true => fault.advising("if this row sums up the others, remove it"),
        false if label.is_empty() => Fault::new("this row has no label"),
        false if is_client => fault
            .advising("if it is a client with no link, --skip-unreachable plans for the others"),
        false => fault,
    }
}

fn find_columns(rows: &mut Rows, graph: &Graph, reading: &mut Reading) -> Result<Columns, Fault> {
    let (options, head) = (reading.options, rows.head()?);
    let is_header = |row: &HeadRow| {
        let cover = Some("cover".to_string()).filter(|_| !options.context.ignores_siting);
        let has_named =
            [&options.cost, &options.candidates_in, &options.demand, &options.capacity, &cover]
                .into_iter()
                .flatten()
                .any(|name| columns::by_name(&row.fields, name).is_some());
        row.fields.len() > 1
            && (has_named || row.fields.iter().any(|text| Name::new(text).is_cost_or_role()))
    };
    // A title may speak of costs too, but it is not called just that.
    let is_plain_header = |row: &HeadRow| {
        is_header(row) && row.fields.iter().any(|text| Name::new(text).is("cost costs role roles"))
    };
    let top = &head[..head.len().min(TITLE_ROWS)];
    let found = top.iter().position(is_plain_header).or_else(|| top.iter().position(is_header));
    let commented = layout::commented_header(reading.text).filter(is_header);
    let header = found.map(|at| &head[at]).or(commented.as_ref()).ok_or_else(|| {
        let cause = "expected a header that names a column `cost`, `role` or both, as in `vertex,cost,role`; \
                     --cost names another column for the costs";
        Fault::at(head.first().map_or(1, |row| row.line), cause)
    })?;
    layout::note_titles(&head[..found.unwrap_or(0)], reading);

    let table = Table::read(header, rows, header.line + 1)?;
    let is_worded = options.context.has_worded_roles;
    let cost = match &options.cost {
        Some(name) => match table.one_by_flag("--cost", name) {
            Err(_) if options.context.has_sites => None,
            found => Some(found?),
        },
        None => table.cost(is_worded || graph.has_costs())?,
    };
    let siting = SitingColumns::find(&table, options, cost.as_slice())?;
    let roles = RoleColumns::named(&table.names).without(&siting.columns());
    let roles = if is_worded { roles.worded() } else { roles };
    let taken = [cost.as_slice(), &roles.columns(), &siting.columns()].concat();
    let is_label = |field: &str| !graph.is_gone(&unescaped(field, graph));
    let label = match options.id.as_ref().map(|name| table.one_by_flag("--id", name)) {
        // The flag may be meant for the graph's own table alone.
        Some(flagged)
            if flagged.is_ok() || graph.choices.id.is_none() && !options.context.has_sites =>
        {
            flagged?
        }
        _ if is_worded && let Some(label) = table.first_labels(&taken, is_label) => label,
        _ => table.labels(&taken, is_label)?,
    };
    let jobs = [("id", vec![label]), ("cost", Vec::from_iter(cost)), ("role", roles.columns())];
    let jobs = [&jobs[..], &siting.jobs()].concat();
    reading.note(table.summary(&jobs));
    reading.warnings.extend(table.overlooked(&jobs, "--cost takes it"));
    reading.choices.id = Some(table.name_or_number(label));
    reading.choices.capacity = siting.capacity.and(options.capacity.clone());
    [reading.choices.cost, reading.choices.demand, reading.choices.candidates_in] =
        [cost, siting.demand, siting.candidates]
            .map(|column| column.map(|at| table.name_or_number(at)));
    Ok(Columns { label, cost, roles, siting, width: table.names.len(), line: header.line })
}
