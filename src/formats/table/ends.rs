//! Which columns of a file hold an edge's ends, and what the user is told of that.

use super::columns::{self, Table};
use super::headless::{self, Ends};
use super::layout::Layout;
use super::rows::{HeadRow, Rows};
use crate::formats::links::Links;
use crate::formats::options::{Direction, Format, ReadOptions};
use crate::formats::reading::Reading;
use crate::support::error::{Fault, quoted, refuse};

/// `records` are the rows of the head below any line of counts.
pub(super) fn find(
    layout: &Layout,
    records: &[HeadRow],
    rows: &mut Rows,
    reading: &mut Reading,
) -> Result<Ends, Fault> {
    let options = reading.options;
    let sure = |columns| Ends { columns, doubt: None };
    let flagged = |row: Option<&HeadRow>| {
        let found =
            columns::by_flag("--columns", row.map_or(&[], |row| &row.fields), &options.columns);
        found
            .map(|found| [found[0], found[1]])
            .map_err(|fault| fault.on(row.map_or(1, |row| row.line)))
    };
    let Some(header) = layout.header else {
        return match options.columns.is_empty() {
            true => headless::find(layout, records, rows, reading),
            false => flagged(records.first()).map(sure),
        };
    };
    let is_numbered = !options.columns.is_empty()
        && columns::by_names(&header.fields, &options.columns).is_none();
    if headless::has_row_names(header, records) {
        reading.note("the header is one short, so the first column names the rows");
    }
    let header = full_header(header, records);
    if header.fields.len() <= 2 && !layout.names_ends && !is_numbered {
        return headless::find(layout, records, rows, reading);
    }

    let table = Table::read(&header, rows, header.line + 1)?;
    let ends = match options.columns.is_empty() {
        false => flagged(Some(&header))?,
        true if let Some(ends) = beside_the_measures(&table, options) => ends,
        true => match table.ends(
            options.bipartite || options.candidates_in.is_some() && !options.context.has_sites,
        ) {
            // Whoever says that the rows are edges means their first two fields.
            Err(_) if matches!(options.format, Some(Format::Edges | Format::Sized)) => [0, 1],
            Err(refusal) if options.format.is_none() => {
                return headless::check_are_edges(layout, records, rows).and(Err(refusal));
            }
            Ok(ends)
                if !layout.names_ends && options.format.is_none() && table.has_points_in(ends) =>
            {
                return headless::check_are_edges(layout, records, rows).map(|()| sure(ends));
            }
            ends => ends?,
        },
    };
    if ends == [0, 1] {
        headless::shifted_header(layout, records, rows, reading)?.map_or(Ok(()), Err)?;
    }
    if ends.iter().all(|&end| end < table.names.len()) {
        let jobs = [
            ("ends", ends.to_vec()),
            ("measured", measure_columns(&table, options)),
            ("demand", Vec::from_iter(demand_column(&table, options))),
        ];
        reading.note(table.summary(&jobs));
        reading.warnings.extend(
            table
                .overlooked(&jobs, "edges have no costs here, and --sites gives those of vertices"),
        );
        reading.warnings.extend(table.dead_links(&jobs));
        reading.choices.columns = ends
            .iter()
            .map(|&end| table.own_name(end))
            .collect::<Option<_>>()
            .filter(|_| !is_numbered)
            .unwrap_or_default();
    }
    Ok(sure(ends))
}

/// With an empty name for the column of the rows' names, if it lacks that.
pub(super) fn full_header(header: &HeadRow, records: &[HeadRow]) -> HeadRow {
    let mut header = header.clone();
    if headless::has_row_names(&header, records) {
        header.fields.insert(0, String::new());
    }
    header
}

fn measure_columns(table: &Table, options: &ReadOptions) -> Vec<usize> {
    let found = options.measures().into_iter().filter_map(|name| table.one_by_flag("", name).ok());
    indexmap::IndexSet::<_>::from_iter(found).into_iter().collect()
}

fn demand_column(table: &Table, options: &ReadOptions) -> Option<usize> {
    table.one_by_flag("", options.demand.as_ref()?).ok()
}

/// The column of the clients' demands, and that of the clients. `names` is as in [`assign`].
pub(in crate::formats) fn demands(
    links: &Links,
    ends: [usize; 2],
    names: &[String],
    options: &ReadOptions,
) -> Result<Option<[usize; 2]>, Fault> {
    let demand = match options
        .demand
        .as_ref()
        .map(|name| columns::by_flag("--demand", names, std::slice::from_ref(name)))
    {
        None => return Ok(None),
        Some(Err(_)) if options.context.has_sites => return Ok(None),
        Some(found) => found?[0],
    };
    let client = match (links.candidate_end, options.direction) {
        _ if ends.contains(&demand) => {
            return refuse!("--demand names an end of the links; --columns names the ends");
        }
        (Some(end), _) => 1 - end,
        (None, Direction::Forward) => 1,
        (None, Direction::Backward) => 0,
        (None, _) => {
            return refuse!(
                "it is not clear which end of a link has the demand; give --candidates-in, or the demands in a table of --sites"
            );
        }
    };
    Ok(Some([demand, ends[client]]))
}

/// If the flags give a job to all columns but two, those are the ends. Their names still say which
/// comes first.
pub(in crate::formats) fn beside_the_measures(
    table: &Table,
    options: &ReadOptions,
) -> Option<[usize; 2]> {
    let measured =
        [measure_columns(table, options), Vec::from_iter(demand_column(table, options))].concat();
    let others = Vec::from_iter((0..table.names.len()).filter(|at| !measured.contains(at)));
    let [first, second] = others.try_into().ok().filter(|_| !measured.is_empty())?;
    Some(table.ends(true).ok().filter(|&ends| ends == [second, first]).unwrap_or([first, second]))
}

/// Finds the columns that the flags on links name. `names` is the header, or else the first row.
pub(in crate::formats) fn assign(
    links: &mut Links,
    ends: [usize; 2],
    names: &[String],
    options: &ReadOptions,
) -> Result<Vec<usize>, Fault> {
    let find =
        |flag: &str, name: &str| Ok::<_, Fault>(columns::by_flag(flag, names, &[name.into()])?[0]);
    if let Some(name) = options.candidates_in.as_deref() {
        links.candidate_end = find("--candidates-in", name)
            .ok()
            .and_then(|at| ends.iter().position(|&end| end == at));
        if links.candidate_end.is_none() && !options.context.has_sites {
            find("--candidates-in", name)?;
            return refuse!(
                "--candidates-in {} is not one of the two ends; --columns names those",
                quoted(name)
            );
        }
    }
    let flag = |at: usize| match at {
        _ if at < options.min.len() => "--min",
        _ if at < options.min.len() + options.max.len() => "--max",
        _ if at + 1 == links.names.len() && options.own_link_cost().is_some() => "--link-cost",
        _ => "--length",
    };
    let column = |(at, &name): (usize, &&str)| match (flag(at), name) {
        ("--length", "") => {
            refuse!("--within needs --length, which names the column of the lengths")
        }
        (flag, "") => refuse!(
            "this is no matrix, so {flag} needs the name of a column, and then = and the limit"
        ),
        (flag, name) => match find(flag, name)? {
            at if ends.contains(&at) => {
                refuse!("{flag} {} is an end of the links; --columns names the ends", quoted(name))
            }
            at => Ok(at),
        },
    };
    links.names.iter().enumerate().map(column).collect()
}
