//! The reply of a router to a request for a matrix: that of OSRM, openrouteservice or Valhalla.

use super::value::{Members, Value};
use crate::formats::links::{Links, sided_graph};
use crate::formats::reading::Reading;
use crate::graph::Numbering;
use crate::graph::labels::CLIENT_PREFIX;
use crate::question::Graph;
use crate::support::error::{Fault, quoted, refuse};

type Positions = Option<Vec<[f64; 2]>>;

/// The names that a flag may give each measure. The first is the key of its matrix, and the second that in a
/// cell of Valhalla's.
const MEASURES: [&[&str]; 2] = [&["durations", "time", "duration"], &["distances", "distance"]];
/// The keys of the places of the rows and of the columns, and what else `--candidates-in` may call them.
const SIDES: [&[&str]; 2] = [&["sources", "rows"], &["destinations", "targets", "columns"]];

type Matrix<'a> = Vec<Vec<Option<Value<'a>>>>;

fn matrix<'a>(reply: &Members<'a>, names: &[&str]) -> Option<Matrix<'a>> {
    let inner = reply.get(&["sources_to_targets"]);
    let whole = inner.and_then(Value::members).and_then(|inner| inner.get(&names[..1]));
    let cell = |cell: Value<'a>| cell.members().map_or(Some(cell), |both| both.get(&names[1..2]));
    let rows = whole.or(reply.get(&names[..1])).or(inner)?.items()?;
    rows.into_iter().map(|row| Some(row.items()?.into_iter().map(cell).collect())).collect()
}

pub(super) fn recognise(reply: &Members) -> bool {
    reply.get(&super::LINKS).is_none()
        && MEASURES.iter().any(|names| matrix(reply, names).is_some_and(|rows| !rows.is_empty()))
}

/// The labels of one side, and their longitudes and latitudes if all have them. A router names a place by its
/// street, so the names count only if each has its own.
fn side(reply: &Members, keys: &[&str], count: usize) -> Result<(Vec<String>, Positions), Fault> {
    let listed = reply.get(keys).and_then(Value::items).unwrap_or_default();
    // Valhalla has wrapped the list in another.
    let places =
        Vec::from_iter(listed.into_iter().flat_map(|item| item.items().unwrap_or(vec![item])));
    if !places.is_empty() && places.len() != count {
        return refuse!("the reply has {} {}, but its matrix has {count}", places.len(), keys[0]);
    }
    let name =
        |place: &Value| place.members()?.get(&["name"])?.scalar().filter(|name| !name.is_empty());
    let names = indexmap::IndexSet::<_>::from_iter(places.iter().filter_map(name));
    let position = |place: &Value| {
        let place = place.members()?;
        let pair = match place.get(&["location"]) {
            Some(location) => *location.items()?.first_chunk()?,
            None => [place.get(&["lon"])?, place.get(&["lat"])?],
        };
        let [longitude, latitude] = pair.map(|degrees| degrees.scalar()?.parse::<f64>().ok());
        Some([longitude.filter(|x| x.abs() <= 360.0)?, latitude.filter(|y| y.abs() <= 90.0)?])
    };
    let labels = if names.len() == count {
        names.into_iter().collect()
    } else {
        (1..=count).map(|at| at.to_string()).collect()
    };
    Ok((labels, places.iter().map(position).collect::<Option<_>>().filter(|_| !places.is_empty())))
}

pub(super) fn read(reply: &Members, reading: &mut Reading) -> Result<Graph, Fault> {
    let (options, matrices) = (reading.options, MEASURES.map(|names| matrix(reply, names)));
    let mut links = Links::new(options);
    let given = Vec::from_iter(matrices.iter().flatten());
    let named = |name: &&str| match (
        MEASURES.iter().position(|names| names.contains(&&*name.to_lowercase())),
        &given[..],
    ) {
        (None, [only]) if name.is_empty() => Ok(*only),
        (None, _) => refuse!(
            "a router's reply has the measures `duration` and `distance`; name one, as in --max duration=600 or --length distance"
        ),
        (Some(at), _) => matrices[at]
            .as_ref()
            .ok_or_else(|| Fault::new(format!("this reply has no {}", quoted(name)))),
    };
    let measured: Vec<&Matrix> = links.names.iter().map(named).collect::<Result<_, _>>()?;
    let (rows, columns) = (given[0].len(), given[0].first().map_or(0, Vec::len));
    if given
        .iter()
        .any(|matrix| matrix.len() != rows || matrix.iter().any(|row| row.len() != columns))
    {
        return refuse!("the rows of the reply's matrices are not all equally long");
    }
    let mut entries = Vec::new();
    for (row, column) in (0..rows).flat_map(|row| (0..columns).map(move |column| (row, column))) {
        let text = |matrix: &Matrix| matrix[row][column].and_then(Value::scalar);
        if !measured.is_empty() || text(given[0]).is_some() {
            let cells = Vec::from_iter(measured.iter().map(|matrix| text(matrix)));
            links.measure(|at| cells[at].as_deref(), None)?;
            entries.push([row as u32, column as u32]);
        }
    }
    (links.is_listed_twice, links.has_numbers) = (true, true);
    reading.note("a router's matrix, with a row for each source");
    if measured.is_empty() {
        reading.warnings.push("each pair that has a route counts as a link; keep the short ones, as in --max duration=600".into());
        links.has_numbers = false;
    }

    let [(sources, from), (targets, to)] =
        [side(reply, SIDES[0], rows)?, side(reply, SIDES[1], columns)?];
    let labels = [sources, targets];
    let end = options
        .candidates_in
        .as_deref()
        .and_then(|name| SIDES.iter().position(|names| names.contains(&name)));
    let mut graph = match end {
        Some(end) => sided_graph(links, labels.clone(), end, &entries)?,
        None if rows == columns && (from == to || from.is_none() || to.is_none()) => {
            links.graph(Numbering::of(&labels[0])?.numbered(entries)?)?
        }
        None => {
            return refuse!(
                "the sources are not the destinations; say which may be chosen, with --candidates-in rows or --candidates-in columns"
            );
        }
    };
    if let Some(positions) = from.zip(to).map(<[_; 2]>::from) {
        let own = |at: usize| labels[at].iter().cloned().zip(positions[at].iter().copied());
        // A client has a prefix if a candidate has its label. Of two places with one label the last counts.
        let clients = 1 - end.unwrap_or(0);
        let prefixed =
            own(clients).map(|(label, position)| (format!("{CLIENT_PREFIX}{label}"), position));
        let places = Vec::from_iter(prefixed.chain(own(clients)).chain(own(1 - clients)));
        graph.place(places.iter().map(|(label, position)| (&label[..], *position)));
        graph.is_on_earth = true;
    }
    Ok(graph)
}
