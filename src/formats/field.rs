//! What is done with tables of points once they are read: clients and candidates become one graph,
//! points are linked by their radii, and positions place a graph that has its links.

use super::links::distinct_numbering;
use super::options::ReadOptions;
use crate::graph::costs_and_roles::Role;
use crate::graph::crs::{Crs, EARTH_METRES};
use crate::graph::labels::CLIENT_PREFIX;
use crate::graph::{Graph, unit_disk};
use crate::support::error::{Fault, quoted, some_quoted};

fn positions(graph: &Graph) -> &[[f64; 2]] {
    graph.positions.as_deref().map_or(&[], Vec::as_slice)
}

fn system(graph: &Graph) -> Result<Option<Crs>, Fault> {
    graph.crs.as_deref().map_or(Ok(None), Crs::named)
}

/// Longitude and latitude, if the points are on Earth.
fn in_degrees(graph: &Graph) -> Result<Option<Vec<[f64; 2]>>, Fault> {
    let own = positions(graph).iter().copied();
    Ok(match system(graph)? {
        Some(crs) => own.map(|point| crs.to_degrees(point)).collect(),
        None => graph.is_on_earth.then(|| own.collect()),
    })
}

/// The positions of the candidates in the system of the clients.
fn converted(candidates: &Graph, clients: &Graph) -> Result<Vec<[f64; 2]>, Fault> {
    if (candidates.is_on_earth, &candidates.crs) == (clients.is_on_earth, &clients.crs) {
        return Ok(positions(candidates).to_vec());
    }
    let converted = match (in_degrees(candidates)?, system(clients)?) {
        (Some(degrees), Some(crs)) => {
            degrees.into_iter().map(|point| crs.of_degrees(point)).collect()
        }
        (degrees, _) => degrees.filter(|_| clients.is_on_earth),
    };
    converted.ok_or_else(|| {
        Fault::new("the clients and the candidates are not in one coordinate system; --degrees or --crs says that of a table which does not")
    })
}

/// One graph of both tables, still without edges.
pub(crate) fn with_candidates(clients: Graph, candidates: Graph) -> Result<Graph, Fault> {
    let mut labels = clients.labels();
    let clashing = labels.iter_mut().filter(|label| candidates.labels.find(label).is_some());
    clashing.for_each(|label| label.insert_str(0, CLIENT_PREFIX));
    labels.extend(candidates.labels());
    let (numbering, count) = (distinct_numbering(&labels)?, clients.vertex_count());
    let both = |first: &[f64], second: &[f64], missing: f64| {
        let padded = |own: &[f64], count: usize| {
            Vec::from_iter((0..count).map(|at| own.get(at).copied().unwrap_or(missing)))
        };
        match first.is_empty() && second.is_empty() {
            true => Vec::new(),
            false => numbering
                .arranged([padded(first, count), padded(second, labels.len() - count)].concat()),
        }
    };
    let heights = both(&clients.choices.heights, &candidates.choices.heights, 0.0);
    let radii = both(&[], &candidates.siting.radii, f64::NAN);
    let positions = numbering
        .arranged(positions(&clients).iter().copied().chain(converted(&candidates, &clients)?));
    let is_candidate = numbering.arranged((0..labels.len()).map(|at| at >= count));
    let (vertices, mut graph) = (numbering.vertices.clone(), numbering.graph(Vec::new())?);
    graph.nominate(is_candidate)?;
    for (client, &vertex) in clients.vertices().zip(&vertices) {
        graph.set_need(vertex, clients.need(client));
        clients.demand(client).map_or(Ok(()), |demand| graph.weigh(vertex, demand))?;
        if clients.role(client) == Some(Role::Required) {
            graph.cast(vertex, Role::Required)?;
        }
    }
    for (candidate, &vertex) in candidates.vertices().zip(&vertices[count..]) {
        let cost = candidates
            .costs_and_roles
            .as_ref()
            .filter(|given| given.has_costs())
            .and_then(|given| given.cost(candidate));
        cost.map_or(Ok(()), |cost| graph.charge(vertex, cost))?;
        candidates.role(candidate).map_or(Ok(()), |role| graph.cast(vertex, role))?;
    }
    (graph.positions, graph.is_on_earth, graph.crs) =
        (Some(positions.into()), clients.is_on_earth, clients.crs);
    (graph.notes, graph.cautions, graph.choices) =
        (clients.notes, clients.cautions, clients.choices);
    (graph.siting_mut().radii, graph.choices.heights) = (radii, heights);
    Ok(graph)
}

/// Links each candidate to the points within its radius. So clients are never linked to each other.
pub(crate) fn link(graph: &mut Graph, options: &ReadOptions) -> Result<(), Fault> {
    let (heights, degrees) = (std::mem::take(&mut graph.choices.heights), in_degrees(graph)?);
    let in_plane =
        |(at, &[x, y]): (usize, &[f64; 2])| [x, y, heights.get(at).copied().unwrap_or(0.0)];
    let points: Vec<_> = match &degrees {
        Some(degrees) => degrees.iter().map(in_space).collect(),
        None => positions(graph).iter().enumerate().map(in_plane).collect(),
    };
    let straight = |radius: f64| match degrees {
        Some(_) => {
            2.0 * EARTH_METRES
                * (radius / EARTH_METRES / 2.0).min(std::f64::consts::FRAC_PI_2).sin()
        }
        None => radius,
    };
    let radii = radii(graph, options)?;
    let radius = |vertex: u32| {
        graph.is_candidate(vertex).then(|| straight(radii[vertex as usize % radii.len()]))
    };
    let arcs = match options.range.is_some() || graph.has_candidates() {
        true => unit_disk::arcs_within(&points, radius)?,
        false => unit_disk::edges_within(&points, straight(radii[0]))?,
    };
    graph.set_links(&arcs, options.range.is_some());
    graph.cautions.extend(implausible(&points, graph, radii.iter().copied().fold(0.0, f64::max)));
    graph.siting_mut().radii = radii;
    Ok(())
}

/// That of all, or that of each. A point that is no candidate has 0.
fn radii(graph: &Graph, options: &ReadOptions) -> Result<Vec<f64>, Fault> {
    let Some(name) = &options.range else { return Ok(Vec::from_iter(options.radius)) };
    let radius = |vertex: u32| {
        let own = graph.siting.radii.get(vertex as usize).copied().filter(|range| !range.is_nan());
        let radius = if graph.is_candidate(vertex) { own.or(options.radius) } else { Some(0.0) };
        radius.filter(|radius| (0.0..f64::INFINITY).contains(radius)).ok_or_else(|| {
            let (label, name) = (quoted(&graph.labels.get(vertex)), quoted(name));
            Fault::new(match radius {
                Some(radius) => format!("the point {label} has a {name} of {radius}, which is negative or not finite"),
                None => format!("the point {label} has no {name}; give it one, or give --radius R for those that have none"),
            })
        })
    };
    graph.vertices().map(radius).collect()
}

/// Gives each vertex the position that a table of points has for its label.
pub(crate) fn place(graph: &mut Graph, points: &Graph) -> Result<(), Fault> {
    let find = |label: &str| {
        points.labels.find(label).or_else(|| points.labels.find(label.strip_prefix(CLIENT_PREFIX)?))
    };
    let found = Vec::from_iter(graph.vertices().map(|vertex| find(&graph.labels.get(vertex))));
    let missing =
        Vec::from_iter(graph.vertices().filter(|&vertex| found[vertex as usize].is_none()));
    if !missing.is_empty() {
        return Err(Fault::new(format!(
            "vertices that have no position here: {}",
            some_quoted(&graph.labels_of(&missing))
        )));
    }
    let found = Vec::from_iter(found.into_iter().flatten());
    let is_used = points.membership(&found);
    let unused = points
        .labels_of(&Vec::from_iter(points.vertices().filter(|&point| !is_used[point as usize])));
    if !unused.is_empty() {
        graph.cautions.push(format!(
            "points of --positions that no link names, and that are left out: {}",
            some_quoted(&unused)
        ));
    }
    if points.costs_and_roles.is_some()
        || !points.siting.is_client.is_empty()
        || points.has_backup()
    {
        graph.cautions.push("--positions gives only positions; for its roles or its cover, give the table as --sites too".into());
    }
    graph.positions = Some(crate::support::lists::pick(positions(points), &found).into());
    (graph.is_on_earth, graph.crs) = (points.is_on_earth, points.crs.clone());
    Ok(())
}

/// A radius that connects all points or none is most likely in another unit than they are.
fn implausible(points: &[[f64; 3]], graph: &Graph, radius: f64) -> Option<String> {
    let extent = |axis: usize| {
        let values = points.iter().map(|point| point[axis]);
        values.clone().fold(f64::MIN, f64::max) - values.fold(f64::MAX, f64::min)
    };
    let across = extent(0).hypot(extent(1)).hypot(extent(2));
    match points.len() {
        ..3 => None,
        _ if graph.edge_count() == 0 => {
            Some(format!("no two points are within the radius {radius}; check its unit"))
        }
        _ if graph.is_on_earth || graph.crs.is_some() || radius < across => None,
        _ => Some(format!(
            "the radius {radius} is larger than the whole field of points, which is {across:.4} across; if \
             they are longitude and latitude, give --degrees"
        )),
    }
}

fn in_space(&[longitude, latitude]: &[f64; 2]) -> [f64; 3] {
    let (longitude, latitude) = (longitude.to_radians(), latitude.to_radians());
    [latitude.cos() * longitude.cos(), latitude.cos() * longitude.sin(), latitude.sin()]
        .map(|x| x * EARTH_METRES)
}
