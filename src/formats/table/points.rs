//! A point a row; the points are linked later.

use super::columns::{self, Axes, Kind, Name, RoleColumns, Sample, Table, pair_in_cell, wkt_point};
use super::layout::{self, TITLE_ROWS};
use super::rows::{HeadRow, Rows};
use super::siting::SitingColumns;
use crate::formats::amounts::Amounts;
use crate::formats::numbers::any_number;
use crate::formats::options::Context;
use crate::formats::options::{Purpose, ReadOptions};
use crate::formats::places::Places;
use crate::formats::reading::Reading;
use crate::formats::text::decimal;
use crate::graph::labels::digits;
use crate::question::Graph;
use crate::support::error::{Fault, quoted, refuse, refuse_at, some_quoted};

/// What `--id` takes to number the points from 1.
const NO_ID: &str = "0";

/// A range that is infinite must not pass for one that is missing.
fn is_range(text: &str) -> bool {
    ["", "NA"].contains(&text) || any_number(text).is_some()
}

pub(in crate::formats) struct Columns {
    pub id: Option<usize>,
    pub axes: Axes,
    pub cost: Option<usize>,
    pub roles: RoleColumns,
    pub range: Option<usize>,
    pub siting: SitingColumns,
}

pub(in crate::formats) fn read(reading: &mut Reading) -> Result<Graph, Fault> {
    let mut rows = Rows::new(reading);
    let head = rows.head()?;
    let (header, body) = find_header(&head, reading)?;
    let table = match &header {
        Some(header) => Table::read(header, &mut rows, body[0].line)?,
        None => {
            let width = body.iter().map(|row| row.fields.len()).max().unwrap_or(0);
            Table::new(
                &vec![String::new(); width],
                Sample::padded(&mut rows, body[0].line, width)?,
                body[0].line,
            )
        }
    };
    let mut columns = find_columns(&table, header.is_none().then_some(body), reading)?;
    let srid = table.sample.fields(columns.axes.columns[0]).find_map(|field| wkt_point(field)?.1);
    let pairs = columns.axes.columns.first().copied().filter(|&at| {
        columns.axes.columns.len() == 1
            && table.sample.fields(at).any(|field| pair_in_cell(field).is_some())
    });
    let names_degrees = pairs.is_some_and(|at| table.names[at].has("lat latitude"));
    let (is_latitude_first, assumed) = pairs
        .filter(|_| names_degrees || reading.options.degrees)
        .map(|at| table.order_in_cell(at))
        .unwrap_or_default();
    reading.warnings.extend(assumed);
    // The flag is for the graph's own table. Another that names its system keeps that.
    let (given, says_degrees) = (reading.options, columns.axes.on_earth || names_degrees);
    let takes_srid = !given.context.is_naive
        && (given.crs.is_none()
            || !matches!(given.context.purpose, Purpose::Graph | Purpose::Clients));
    let mut places = match srid.filter(|_| takes_srid) {
        Some(srid) => {
            Places::new(false, &ReadOptions { crs: Some(format!("EPSG:{srid}")), ..given.clone() })?
        }
        None => Places::new(says_degrees || srid == Some(4326), given)?,
    };
    reading.choices.header = Some(header.is_some())
        .filter(|_| header.as_ref().is_none_or(|header| header.line >= head[0].line));
    let (mut costs, mut roles) = (Amounts::default(), Vec::new());
    costs.notation.expects_decimal_comma = rows.delimiter() == Some(b';');
    columns.siting.expect(&costs.notation);
    places.ranges.notation = costs.notation.clone();
    let (&Context { are_records, ignores_siting, .. }, mut skipped) =
        (&reading.options.context, Vec::new());
    rows.each_from(body[0].line, |row| {
        let field = |column: usize| row.fields.get(column).copied().unwrap_or("");
        let id = columns.id.map(field);
        if let Some(id) = id.filter(|id| !are_records && columns::is_summary(id)) {
            return refuse_at!(row.line, "the row {} sums up the points; remove it", quoted(id));
        }
        let label = || id.map_or_else(|| places.next_number().to_string(), String::from);
        if are_records
            && columns.axes.columns.iter().take(2).any(|&at| ["", "POINT ()"].contains(&field(at)))
        {
            skipped.push(label());
            places.skipped += usize::from(!ignores_siting);
            return Ok(true);
        }
        let unplaced = |column: usize| {
            let (label, found) = (quoted(&label()), quoted(field(column)));
            let place =
                if are_records { String::new() } else { format!(" in column {}", column + 1) };
            let cause = format!(
                "the point {label} has no position: expected a coordinate{place}, found {found}"
            );
            Fault::at(row.line, cause)
        };
        let mut point = [0.0; 3];
        if let [only] = columns.axes.columns[..] {
            let pair = || {
                pair_in_cell(field(only))
                    .map(|[a, b]| if is_latitude_first { [b, a, 0.0] } else { [a, b, 0.0] })
            };
            let stated = wkt_point(field(only));
            if let Some(other) =
                stated.and_then(|(_, own)| own).filter(|&own| takes_srid && Some(own) != srid)
            {
                return refuse_at!(
                    row.line,
                    "this point has the SRID {other}, and others do not; give all in one system"
                );
            }
            point = stated.map(|(point, _)| point).or_else(pair).ok_or_else(|| unplaced(only))?;
        } else {
            for (value, &column) in point.iter_mut().zip(&columns.axes.columns) {
                *value = decimal(field(column)).ok_or_else(|| unplaced(column))?;
            }
        }
        columns
            .cost
            .into_iter()
            .for_each(|column| costs.push(label(), field(column), Some(row.line)));
        let own = columns.roles.of(&row.fields).map_err(|fault| fault.on(row.line))?;
        roles.extend((own != Default::default()).then(|| (label(), own)));
        columns.siting.take(label, &row.fields, row.line)?;
        if let Some(text) = columns.range.map(field)
            && !(is_range(text) && places.ranges.read(text, Some(row.line)))
        {
            return refuse_at!(row.line, "the range {} is not a number", quoted(text));
        }
        places.add(id, point, row.line).map(|()| true)
    })?;
    if places.len() == 0 {
        return refuse!("no point has a position");
    }
    reading.warnings.extend((!skipped.is_empty()).then(|| {
        format!("points that have no position, and are skipped: {}", some_quoted(&skipped))
    }));
    let (mut graph, vertices) = places.numbered(reading)?;
    graph.siting_mut().is_stated |= !ignores_siting && !skipped.is_empty() && columns.id.is_none();
    graph.siting_mut().has_candidate_roles = columns.roles.has_candidates();
    columns.siting.give_to(&mut graph, &vertices)?;
    for (label, own) in roles {
        let vertex = graph.vertex(&label)?;
        own.give_to(&mut graph, vertex)?;
    }
    reading.choices.vertices = vertices;
    costs.give_as_costs(&mut graph).map(|()| graph)
}

/// The header, and the rows of the head that are points. There is at least one.
fn find_header<'h>(
    head: &'h [HeadRow],
    reading: &mut Reading,
) -> Result<(Option<HeadRow>, &'h [HeadRow]), Fault> {
    let options = reading.options;
    if options.context.are_records && head.len() > 1 {
        return Ok((Some(head[0].clone()), &head[1..]));
    }
    let is_point = |row: &HeadRow| {
        row.fields.iter().filter(|field| decimal(field).is_some()).count() >= 2
            || row
                .fields
                .iter()
                .any(|field| wkt_point(field).is_some() || pair_in_cell(field).is_some())
    };
    let axes = |row: &HeadRow| {
        let names = Vec::from_iter(row.fields.iter().map(|text| Name::new(text)));
        columns::by_names(&row.fields, &options.columns)
            .or_else(|| Some(Axes::named(&names).pop()?.columns))
    };
    let found = head
        .iter()
        .position(is_point)
        .ok_or_else(|| Fault::new("found no row with two coordinates").unless_links())?;
    let named = head[..found]
        .iter()
        .take(TITLE_ROWS)
        .enumerate()
        .rev()
        .find_map(|(at, row)| Some((at, axes(row)?)));
    let Some((at, axes)) = named.filter(|_| options.header != Some(false)) else {
        let first = found.max(usize::from(options.header == Some(true) && head.len() > 1));
        // Above the first point, a later row as wide as the header is a point that has no position.
        let is_wide = |row: &HeadRow| row.fields.len() >= head[first].fields.len();
        let at = head[..first].iter().position(is_wide).filter(|_| options.header != Some(false));
        layout::note_titles(&head[..at.unwrap_or(first)], reading);
        let commented = layout::commented_header(reading.text)
            .filter(|row| row.fields.len() == head[first].fields.len());
        let is_named = |row: &HeadRow| {
            options.header != Some(false)
                && (axes(row).is_some()
                    || options.cost.is_some()
                    || options.demand.is_some()
                    || options.capacity.is_some()
                    || options.id.is_some()
                    || options.range.is_some())
        };
        return Ok(match at {
            Some(at) => (Some(head[at].clone()), &head[at + 1..]),
            None => (commented.filter(is_named), &head[first..]),
        });
    };
    let is_unit = |field: &String| {
        field.starts_with(['(', '[', '°'])
            || Name::new(field).is("m km cm mm ft mi metres meters deg degrees dd")
    };
    let has_units =
        |row: &&HeadRow| axes.iter().all(|&axis| row.fields.get(axis).is_some_and(is_unit));
    let first = at + 1 + head[at + 1..found].iter().take_while(has_units).count();
    layout::note_titles(&head[..at], reading);
    layout::note_titles(&head[at + 1..first], reading);
    Ok((Some(head[at].clone()), &head[first..]))
}

impl Columns {
    /// All but the `id`. `axes` gets the column that is known to be no coordinate.
    pub fn find(
        table: &Table,
        reading: &mut Reading,
        axes: impl FnOnce(Option<usize>, &mut Reading) -> Result<Axes, Fault>,
    ) -> Result<Self, Fault> {
        let options = reading.options;
        let cost = match options.cost.as_ref().map(|name| table.one_by_flag("--cost", name)) {
            Some(Err(_)) if options.context.has_sites => None,
            None if options.context.purpose == Purpose::Candidates => table.cost(true)?,
            found => found.transpose()?,
        };
        let range =
            options.range.as_ref().map(|name| table.one_by_flag("--range", name)).transpose()?;
        let mut axes = axes(cost.or(range), reading)?;
        if options.only_guesses_points() && !are_surely_points(table, &axes) {
            return refuse!(
                "nothing says that these rows are points, as a header `x,y` or a --radius would"
            );
        }
        if options.degrees && axes.is_order_unknown && !options.context.ignores_siting {
            reading.warnings.extend(table.order_degrees(&mut axes));
        }
        let measured = [&axes.columns, cost.as_slice(), range.as_slice()].concat();
        let siting = SitingColumns::find(table, options, &measured)?;
        reading.warnings.extend(siting.overlooked_height(table, options));
        let roles = match options.context.has_worded_roles {
            true => RoleColumns::default(),
            false => RoleColumns::named(&table.names)
                .without(&siting.columns())
                .borne_out(table, !options.context.ignores_roots),
        };
        Ok(Self { id: None, axes, cost, roles, range, siting })
    }

    /// With the name of each job.
    pub fn jobs(&self, position: &'static str) -> Vec<(&'static str, Vec<usize>)> {
        let [id, cost, range] = [self.id, self.cost, self.range].map(Vec::from_iter);
        let first = [("id", id), (position, self.axes.columns.clone()), ("cost", cost)];
        [&first[..], &[("role", self.roles.columns()), ("range", range)], &self.siting.jobs()]
            .concat()
    }

    pub fn taken(&self) -> Vec<usize> {
        self.jobs("").into_iter().flat_map(|(_, columns)| columns).collect()
    }
}

/// `headless` has the first rows, if there is no header.
fn find_columns(
    table: &Table,
    headless: Option<&[HeadRow]>,
    reading: &mut Reading,
) -> Result<Columns, Fault> {
    let options = reading.options;
    let find_axes =
        |other, reading: &mut Reading| match headless.filter(|_| options.columns.is_empty()) {
            Some(body) => unnamed_axes(table, body, other, reading),
            None => table.axes(reading.options, other),
        };
    let mut columns = Columns::find(table, reading, find_axes)?;
    let taken = columns.taken();
    let is_there = |name: &&String| {
        *name == NO_ID || table.one_by_flag("--id", name).is_ok_and(|at| !taken.contains(&at))
    };
    columns.id = match options.id.as_ref().or(options.context.earlier_id.as_ref().filter(is_there))
    {
        Some(name) if name == NO_ID => None,
        Some(name)
            if let found = table.one_by_flag("--id", name)
                && (found.is_ok() || !options.context.has_sites) =>
        {
            Some(found?)
        }
        _ if headless.is_some() || options.context.takes_first_id => table.first_id(&taken),
        _ => table.id(&taken)?,
    };
    let &Columns { id, ref axes, cost, range, .. } = &columns;
    if id.is_none() {
        reading.note("the points have no id, and are numbered from 1; --id names a column");
    }
    if headless.is_none() {
        let jobs = columns.jobs(if axes.on_earth { "longitude and latitude" } else { "position" });
        reading.note(table.summary(&jobs));
        let warnings = table.overlooked(&jobs, "--cost takes it");
        reading.warnings.extend(warnings.into_iter().filter(|_| {
            !options.context.has_sites
                && matches!(options.context.purpose, Purpose::Graph | Purpose::Candidates)
        }));
        reading.choices.columns = axes
            .columns
            .iter()
            .map(|&at| table.own_name(at))
            .collect::<Option<_>>()
            .unwrap_or_default();
    }
    // A stored solution is read by the first rules, so it must name whatever later ones have chosen.
    let first_rules = options.with(|own| own.ignores_siting = true);
    let earlier = find_axes(cost.or(range), &mut Reading::new("", &first_rules));
    if !earlier.is_ok_and(|earlier| earlier.columns == axes.columns) {
        reading.choices.columns = axes.columns.iter().map(|&at| table.name_or_number(at)).collect();
        reading.choices.is_order_chosen = true;
    }
    reading.choices.id = Some(id.map_or(NO_ID.into(), |at| table.name_or_number(at)));
    reading.choices.cost = cost.map(|at| table.name_or_number(at));
    Ok(columns)
}

/// A list of links looks like one of points, but for its names, or for two columns that cannot be labels.
fn are_surely_points(table: &Table, axes: &Axes) -> bool {
    let has_decimals = |&at: &usize| table.sample.kind(at) == Kind::Numbers;
    axes.columns.len() == 1
        || !Axes::named(&table.names).is_empty()
        || axes.columns.iter().take(2).all(has_decimals)
}

fn unnamed_axes(
    table: &Table,
    body: &[HeadRow],
    cost: Option<usize>,
    reading: &mut Reading,
) -> Result<Axes, Fault> {
    if let Some(wkt) = body[0]
        .fields
        .iter()
        .position(|field| wkt_point(field).is_some() || pair_in_cell(field).is_some())
    {
        return Ok(Axes::new(vec![wkt], false));
    }
    let firsts = Vec::from_iter(body.iter().map(|row| row.fields[0].as_str()));
    let are_distinct = foldhash::HashSet::from_iter(&firsts).len() == firsts.len();
    let are_words = firsts.iter().any(|field| decimal(field).is_none());
    let are_whole = firsts.iter().all(|field| digits(field).is_some());
    let counts_rows = !reading.options.context.ignores_siting && table.sample.numbers_rows(0);
    let are_ids = are_words
        || counts_rows
        || are_whole && are_distinct && firsts.iter().map(|field| digits(field)).is_sorted();
    let width = body[0].fields.len();
    if let Some(row) = body.iter().find(|row| row.fields.len() != width) {
        return refuse_at!(
            row.line,
            "this row has {} fields, but the first point has {width}",
            row.fields.len()
        );
    }
    let (axes, read_as) = match (width, cost) {
        (2, None) => (0..2, "x y"),
        (3, None) if are_ids => (1..3, "id x y"),
        (3, None) if !are_whole || !are_distinct => (0..3, "x y z"),
        (4, None) if are_words || are_whole || counts_rows => (1..4, "id x y z"),
        _ => {
            let is_number = |&at: &usize| {
                matches!(table.sample.kind(at), Kind::Whole | Kind::Numbers)
                    && Some(at) != cost
                    && !table.sample.numbers_rows(at)
            };
            let pairs = table.likely_axes(
                &Vec::from_iter((0..width).filter(is_number)),
                reading.options.degrees,
            );
            let offers = pairs
                .iter()
                .take(6)
                .map(|pair| format!("--columns {},{}", pair[0] + 1, pair[1] + 1))
                .collect();
            let lead = if reading.options.degrees {
                "name them with the longitude first, as in"
            } else {
                "name them, as in"
            };
            return Err(Fault::at(body[0].line, "it is not clear which columns are coordinates")
                .offering(lead, offers)
                .unless_links());
        }
    };
    reading.note(format!("columns read as {read_as}; --columns names others"));
    Ok(Axes::unordered(axes.collect()))
}
