//! Reading graphs.
//!
//! A file loses its wrapping ([`source`]) and becomes text ([`text`]); its format is recognised
//! ([`detect`]) and the module of that format builds the graph.

mod amounts;
mod counts;
mod detect;
mod dimacs;
pub(crate) mod field;
pub(crate) mod frames;
mod gexf;
mod gis;
mod gml;
pub(crate) mod graph6;
mod graphml;
mod ground;
mod json;
mod layer;
pub(crate) mod links;
mod lists;
mod matrix_market;
mod metis;
pub(crate) mod named;
mod nodes;
mod numbers;
mod options;
mod pajek;
mod places;
mod reading;
mod sentinels;
mod set_cover;
mod sheets;
mod sites;
mod source;
pub(crate) mod spreadsheet;
mod strays;
pub(crate) mod stream;
mod table;
pub(crate) mod text;
mod tsplib;
mod xml;

use std::io::Read;
use std::path::{Path, PathBuf};

pub(crate) use gis::layers_of;
use named::Named;
pub use options::StreetsInMemory;
pub use options::{Backhaul, Components, Direction, Format, ReadOptions};
pub(crate) use options::{Linking, Purpose};
use reading::Reading;
pub(crate) use sites::SitesTable;
pub use table::columns::wkt_point;

use crate::graph::crs::Crs;
use crate::question::Graph;
use crate::support::error::{Error, Fault, quoted, refuse};
use crate::support::limits;
use crate::support::options::name_of;
use options::Context;

impl Graph {
    /// Reads a graph file, compressed or not, in any format of [`Format`] or from a layer of a GIS, which
    /// `FILE:LAYER` names.
    ///
    /// # Errors
    /// [`Error::Read`] if the file is missing, malformed, ambiguous or past a limit.
    pub fn read(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self, Error> {
        Ok(read_path(path.as_ref(), options)?.0)
    }

    /// As [`Graph::read`], from a stream.
    ///
    /// # Errors
    /// As [`Graph::read`].
    pub fn from_reader(reader: impl Read, options: &ReadOptions) -> Result<Self, Error> {
        Ok(read_stream(reader, "input", options)?.0)
    }

    /// Takes the notes and warnings of what was read from another file.
    fn take_remarks(&mut self, [notes, cautions]: [Vec<String>; 2], path: &Path) {
        let named = |text: String| format!("{}: {text}", path.display());
        self.notes.extend(notes.into_iter().map(named));
        self.cautions.extend(cautions.into_iter().map(named));
        self.files.extend(absolute_files(path));
    }

    /// Takes the remarks and the choices of the table of its candidates or positions.
    fn take_side_table(&mut self, points: &mut Self, path: &Path, purpose: Purpose) {
        self.take_remarks(points.drain_remarks(), path);
        self.choices.is_of_gis |= points.choices.is_of_gis;
        self.choices.side_tables[usize::from(purpose == Purpose::Positions)] =
            Some(points.choices.clone().into());
    }

    fn drain_remarks(&mut self) -> [Vec<String>; 2] {
        [&mut self.notes, &mut self.cautions].map(std::mem::take)
    }
}

/// The vertices that a solution saved as a table has chosen, or `None` if the text has no header.
pub(crate) fn table_of_members(text: &str, graph: &Graph) -> Result<Option<Vec<String>>, Fault> {
    table::members::read(&Reading::new(text, &ReadOptions::default()), graph)
}

fn absolute_files(path: &Path) -> impl Iterator<Item = PathBuf> {
    named::files_of(path).into_iter().flat_map(std::path::absolute)
}

pub(crate) fn read_path(path: &Path, options: &ReadOptions) -> Result<(Graph, Format), Error> {
    let (file, named) = Named::open(path)?;
    let (mut graph, format) = read_named(file, &named, options)?;
    graph.files.splice(0..0, absolute_files(path));
    Ok((graph, format))
}

/// `name` is for messages, and its extension is a hint to the format.
pub(crate) fn read_stream(
    reader: impl Read,
    name: &str,
    options: &ReadOptions,
) -> Result<(Graph, Format), Error> {
    read_named(reader, &Named::stream(name), options)
}

fn read_named(
    reader: impl Read,
    named: &Named,
    options: &ReadOptions,
) -> Result<(Graph, Format), Error> {
    check(options).map_err(|cause| Error::Invalid(cause.into()))?;
    let in_file = |fault: Fault| {
        let advice = "--shortest-reach needs distances: a table of points, or links with --length NAME or --max NAME=X";
        (if options.only_guesses_points() { fault.advising(advice) } else { fault })
            .in_file(&named.name)
    };
    let own = match options.candidates {
        Some(_) => ReadOptions {
            cost: None,
            range: None,
            capacity: None,
            ..options.for_table(Purpose::Clients)
        },
        None => options.for_table(options.context.purpose),
    };
    let clients = parse(reader, named, &own).map_err(in_file);
    let candidates = || {
        options
            .candidates
            .as_deref()
            .map(|path| Ok::<_, Error>((side_table(path, Purpose::Candidates, options)?, path)))
            .transpose()
    };
    // Unless the candidates are areas, it is the reach that is missing, whatever else seems to be wrong.
    let ((mut graph, format), mut candidates) = match options.linking() {
        Linking::Areas => candidates().and_then(|candidates| Ok((clients?, candidates)))?,
        _ => (clients?, candidates()?),
    };
    candidates
        .iter_mut()
        .for_each(|(points, path)| graph.take_side_table(points, path, Purpose::Candidates));
    if options.are_points() {
        graph = field::linked(graph, candidates.map(|(points, _)| points), options, &in_file)?;
    }
    read_positions(&mut graph, options)?;
    let mut graph = posed(graph, options).map_err(in_file)?;
    read_backhaul(&mut graph, options).map(|()| (graph, format))
}

/// Gives the graph the links of `options.backhaul`, if there are any.
pub fn read_backhaul(graph: &mut Graph, options: &ReadOptions) -> Result<(), Error> {
    check_backhaul(options).map_err(|cause| Error::Invalid(cause.into()))?;
    let Some(backhaul) = &options.backhaul else { return Ok(()) };
    match backhaul {
        Backhaul::Range(range) => graph.set_backhaul_range(*range),
        Backhaul::Table(path) => {
            let ReadOptions { encoding, link_cost, .. } = options.clone();
            let own = ReadOptions { encoding, link_cost, ..ReadOptions::default() };
            let (mut links, _) = read_path(path, &own)?;
            graph.take_remarks(links.drain_remarks(), path);
            graph.take_backhaul_from(&links).map_err(|fault| fault.in_file(path.display()))
        }
    }
}

fn check_backhaul(options: &ReadOptions) -> Result<(), &'static str> {
    let has_no_table = options.are_points() || options.backhaul.is_some();
    match options.link_cost.is_some() && has_no_table && options.backhaul_table().is_none() {
        true => Err(
            "--link-cost names a column of a table of links, such as --backhaul FILE; between points, --link-price X gives the cost of each unit of distance",
        ),
        false => Ok(()),
    }
}

/// Places the vertices by the file of `options.positions`, if there is one.
pub fn read_positions(graph: &mut Graph, options: &ReadOptions) -> Result<(), Error> {
    let Some(path) = &options.positions else { return Ok(()) };
    let mut points = side_table(path, Purpose::Positions, options)?;
    graph.take_side_table(&mut points, path, Purpose::Positions);
    let is_in_sites = options.context.has_sites && !options.context.has_other_sites;
    field::place(graph, &points, is_in_sites).map_err(|fault| fault.in_file(path.display()))
}

/// What is left to do once a graph has its links.
pub(crate) fn posed(mut graph: Graph, options: &ReadOptions) -> Result<Graph, Fault> {
    if options.crs.is_some()
        && graph.crs.is_none()
        && options.candidates.is_none()
        && options.crs.as_deref().map(Crs::named).transpose()?.flatten().is_some()
    {
        graph.cautions.push(
            "the points say that they are longitude and latitude, so --crs is not used".into(),
        );
    }
    if options.has_siting() {
        let siting = graph.siting_mut();
        (siting.is_stated, siting.skips_unreachable) = (true, options.skip_unreachable);
    }
    if options.poses_plain() {
        graph.usual_problem = crate::question::problem::Problem::Plain;
    }
    let mut graph = kept_components(graph, options.components)?;
    graph.add_unlinked_clients(&options.unlinked_clients)?;
    graph.choices.is_read_naively = options.context.is_naive;
    graph.spec.shortest_reach |= options.shortest_reach;
    Ok(graph)
}

/// The points of the candidates or of the positions.
fn side_table(path: &Path, purpose: Purpose, options: &ReadOptions) -> Result<Graph, Error> {
    let is_candidates = purpose == Purpose::Candidates;
    let stored =
        if is_candidates { &options.candidates_options } else { &options.positions_options };
    let ReadOptions {
        encoding,
        degrees,
        crs,
        context: Context { has_sites, is_naive, ignores_roots, .. },
        ..
    } = options.clone();
    let own = stored.as_deref().cloned().unwrap_or(ReadOptions {
        encoding,
        degrees,
        crs,
        ..ReadOptions::default()
    });
    let [cost, range, capacity] = [&options.cost, &options.range, &options.capacity]
        .map(|name| name.clone().filter(|_| is_candidates));
    let linking = if is_candidates { options.linking() } else { Linking::Radius };
    let context = Context { has_sites, purpose, is_naive, ignores_roots, linking, ..own.context };
    let own = ReadOptions { cost: cost.or(own.cost), range, capacity, context, ..own };
    // The names that were given for the first table hold for this one too, if it has them.
    let is_name = |name: &String| stored.is_none() && name.parse::<usize>().is_err();
    let id = options.id.clone().filter(is_name);
    let columns = Some(options.columns.clone())
        .filter(|names| is_candidates && !names.is_empty() && names.iter().all(is_name));
    let tries = [(id.clone(), columns.clone()), (None, columns), (id, None), (None, None)];
    let (file, named) = Named::open(path)?;
    let read = || {
        let mut bytes = Vec::new();
        file.take(limits::INPUT_BYTES).read_to_end(&mut bytes)?;
        let mut result = refuse!("it was not read");
        for (id, columns) in indexmap::IndexSet::<_>::from_iter(tries) {
            let options = ReadOptions {
                id: id.or(own.id.clone()),
                columns: columns.unwrap_or(own.columns.clone()),
                ..own.clone()
            };
            result = result.or_else(|_| parse(&bytes[..], &named, &options));
        }
        result.map(|(points, _)| points)
    };
    read().map_err(|fault: Fault| fault.in_file(path.display()))
}

/// The points of `--add-candidates`. Their columns have fixed names, whatever those of the other tables are.
fn added_candidates(path: &Path, options: &ReadOptions) -> Result<Graph, Error> {
    let own = ReadOptions {
        cost: None,
        id: None,
        columns: Vec::new(),
        range: options.range.as_ref().map(|_| "range".into()),
        capacity: Some("capacity".into()),
        candidates_options: None,
        // So the table need not have that column.
        ..options.with(|own| own.has_sites = true)
    };
    side_table(path, Purpose::Candidates, &own)
}

pub(crate) fn check(options: &ReadOptions) -> Result<(), &'static str> {
    let (are_points, is_bad) =
        (options.are_points(), |length: f64| !(1e-100..1e100).contains(&length));
    let is_of_points =
        |format| matches!(format, Format::Points | Format::Csv | Format::Tsplib | Format::Json);
    let column_counts = if are_points { 1..=3 } else { 2..=2 };
    let has_points = options.has_points();
    ground::check(options).and(check_backhaul(options))?;
    let faults = [
        (
            options.radius.is_some_and(|radius| !(radius > 0.0 && radius.is_finite())),
            "--radius must be a number above 0",
        ),
        (options.within.is_some_and(is_bad), "--within must be a number above 0"),
        (
            options.min.iter().chain(&options.max).any(|(_, limit)| !limit.is_finite()),
            "--min and --max must be finite numbers",
        ),
        (!are_points && options.format == Some(Format::Points), "--format points needs --radius"),
        (!has_points && options.degrees, "--degrees is for points, and needs --radius"),
        (
            !has_points && options.crs.is_some(),
            "--crs is for points, and needs --radius or --positions",
        ),
        (
            options.candidates.is_some() && options.candidates_in.is_some(),
            "give --candidates or --candidates-in, not both",
        ),
        (
            !options.add_candidates.is_empty() && !options.can_link_more(),
            "--add-candidates needs points with a --radius, a --range or --streets, which say whom a new candidate would cover",
        ),
        (
            are_points && options.positions.is_some(),
            "--positions places a table of links; points have their own",
        ),
        (
            are_points
                && options.shapes_links()
                && matches!(options.linking(), Linking::Radius | Linking::Areas),
            "--min, --max, --direction, --length and --within are for a table of links, and not for points, unless those have --streets or --terrain",
        ),
        (
            are_points && !options.format.is_none_or(is_of_points),
            "--radius reads points, so it goes with no other --format",
        ),
        (
            !options.columns.is_empty() && !column_counts.contains(&options.columns.len()),
            "--columns takes two columns, as in A,B (or three, for points in space)",
        ),
    ];
    faults.into_iter().find(|(is_fault, _)| *is_fault).map_or(Ok(()), |(_, cause)| Err(cause))
}

fn parse(
    reader: impl Read,
    named: &Named,
    options: &ReadOptions,
) -> Result<(Graph, Format), Fault> {
    let (mut notes, options) =
        (Vec::new(), &options.with(|own| own.layer.clone_from(&named.layer)));
    let mut source = source::read(reader, options.context.takes_first_id, &mut notes)?;
    let ((mut graph, format), sheet) = match gis::Binary::in_source(&source) {
        Some(binary) => {
            let bytes = source.sheets.swap_remove(0).bytes?;
            let layer = binary.layer(
                bytes,
                named,
                layer::Wanted::by(options),
                options.encoding.as_deref(),
            )?;
            if options.sheet.is_some() && !options.context.has_sites {
                return refuse!(
                    "this is no workbook, so it has no sheet for --sheet; FILE:LAYER names a layer"
                );
            }
            (layer.graph(&Reading::new("", options))?, None)
        }
        None => sheets::read(source.sheets, options, &mut notes, |text| {
            let (graph, format) = detect::read(
                &Reading::new(text, options),
                source.name.as_deref().unwrap_or(&named.name),
            )?;
            let is_meant = !graph.choices.columns.is_empty()
                || format == Format::Matrix
                || options.context.takes_first_id;
            Ok(((graph, format), is_meant))
        })?,
    };
    gis::without_layers(named.layer.as_deref().filter(|_| !graph.choices.is_of_gis))?;
    graph.choices.vertices = Vec::new();
    (graph.choices.sheet, graph.choices.format) = (sheet, name_of(&format));
    let lacks = |what: &str| refuse!("this is {}, which has no {what}", format.description());
    if options.own_link_cost().is_some() && !graph.has_link_costs() {
        return lacks("values for --link-cost; give a table of links");
    }
    if options.shapes_links() && !graph.siting.is_stated {
        return lacks(
            "directions or values for --min, --max, --direction or --length; give a table of links",
        );
    }
    if options.candidates_in.is_some() && !graph.has_candidates() && !options.context.has_sites {
        return lacks("column for --candidates-in; give one in a table of --sites");
    }
    if options.id.is_some()
        && graph.choices.id.is_none()
        && !options.context.has_sites
        && options.positions.is_none()
    {
        return lacks("column or key for --id");
    }
    let has_columns =
        matches!(format, Format::Sized | Format::Edges | Format::Csv | Format::Points)
            || !graph.choices.columns.is_empty();
    if !has_columns && !options.columns.is_empty() {
        return lacks("columns for --columns");
    }
    if let Some(name) =
        options.cost.as_deref().filter(|_| !graph.has_costs() && !options.context.has_sites)
    {
        let cause =
            format!("this is {}, and no vertex has a {}", format.description(), quoted(name));
        return Err(Fault::new(cause).advising(format.place_of_costs()));
    }
    if let Some(name) =
        options.demand.as_deref().filter(|_| !graph.has_demands() && !options.context.has_sites)
    {
        let cause =
            format!("this is {}, and no client has a {}", format.description(), quoted(name));
        return Err(Fault::new(cause).advising("give the demands in a table, with --sites"));
    }
    if let Some(name) = options
        .capacity
        .as_deref()
        .filter(|_| !graph.has_own_capacities() && !options.context.has_sites)
    {
        let cause = format!(
            "this is {}, and no vertex has a {} for --capacity",
            format.description(),
            quoted(name)
        );
        return Err(
            Fault::new(cause).advising("give a number, or the capacities in a table with --sites")
        );
    }
    graph.notes.splice(0..0, notes);
    Ok((graph, format))
}

pub(crate) fn kept_components(mut graph: Graph, components: Components) -> Result<Graph, Fault> {
    if components != Components::Each {
        if graph.siting.has_free_radius {
            return refuse!(
                "points have no components while --shortest-reach seeks their radius; leave out --components"
            );
        }
        graph.link_candidates()?;
    }
    match components {
        Components::Largest => Ok(graph.largest_component()),
        Components::Reject if graph.component_count() > 1 => refuse!(
            "the graph is disconnected, with {} components; --components each solves them all, \
             and --components largest the largest",
            graph.component_count()
        ),
        _ => Ok(graph),
    }
}
