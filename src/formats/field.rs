//! What is done with tables of points once they are read: clients and candidates become one graph,
//! points are linked by their radii or over the ground, and positions place a graph that has its links.

use std::sync::Arc;

use geo_types::MultiPolygon;

use super::ground;
use super::layer::give_areas;
use super::links::distinct_numbering;
use super::options::{Linking, ReadOptions};
use crate::graph::labels::CLIENT_PREFIX;
use crate::question::Graph;
use crate::question::costs_and_roles::Role;
use crate::support::error::{Error, Fault, quoted, refuse, some_quoted};

/// The positions of the candidates in the system of the clients.
fn converted(candidates: &Graph, clients: &Graph) -> Result<Vec<[f64; 2]>, Fault> {
    let (from, to) = (candidates.coordinates()?, clients.coordinates()?);
    let converted: Option<_> =
        candidates.points().iter().map(|&point| from.convert(point, &to)).collect();
    converted.ok_or_else(|| {
        Fault::new("the clients and the candidates are not in one coordinate system; --degrees or --crs says that of a table which does not")
    })
}

/// One graph of both tables, still without edges.
fn with_candidates(clients: Graph, candidates: Graph) -> Result<Graph, Fault> {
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
    let heights = both(&clients.siting.heights, &candidates.siting.heights, 0.0);
    let antennas = both(&clients.siting.antennas, &candidates.siting.antennas, f64::NAN);
    let mut areas = candidates.siting.areas.clone();
    if !areas.is_empty() {
        areas.splice(0..0, std::iter::repeat_n(Arc::new(MultiPolygon(Vec::new())), count));
    }
    let radii = both(&[], &candidates.siting.radii, f64::NAN);
    let positions = numbering
        .arranged(clients.points().iter().copied().chain(converted(&candidates, &clients)?));
    let is_candidate = numbering.arranged((0..labels.len()).map(|at| at >= count));
    let (vertices, mut graph) = (numbering.vertices.clone(), numbering.graph(Vec::new())?);
    graph.nominate(is_candidate)?;
    for (client, &vertex) in clients.vertices().zip(&vertices) {
        graph.set_need(vertex, clients.need(client))?;
        clients.demand(client).map_or(Ok(()), |demand| graph.weigh(vertex, demand))?;
        if clients.role(client) == Some(Role::Required) {
            graph.cast(vertex, Role::Required)?;
        }
        clients.is_root(client).then(|| graph.root(vertex)).transpose()?;
    }
    for (candidate, &vertex) in candidates.vertices().zip(&vertices[count..]) {
        let cost = candidates.cost(candidate).filter(|_| candidates.has_costs());
        cost.map_or(Ok(()), |cost| graph.charge(vertex, cost))?;
        candidates
            .own_capacity(candidate)
            .map_or(Ok(()), |capacity| graph.equip(vertex, capacity))?;
        candidates.role(candidate).map_or(Ok(()), |role| graph.cast(vertex, role))?;
        candidates.is_root(candidate).then(|| graph.root(vertex)).transpose()?;
    }
    (graph.positions, graph.is_on_earth, graph.crs) =
        (Some(positions.into()), clients.is_on_earth, clients.crs);
    (graph.notes, graph.cautions, graph.choices, graph.files) =
        (clients.notes, clients.cautions, clients.choices, clients.files);
    give_areas(&mut graph, &vertices, areas);
    let siting = graph.siting_mut();
    (siting.radii, siting.heights, siting.antennas) = (radii, heights, antennas);
    Ok(graph)
}

/// One graph of the points and any candidates, with its links. `at_fault` names the table of the points.
pub(super) fn linked(
    mut graph: Graph,
    candidates: Option<Graph>,
    options: &ReadOptions,
    at_fault: &dyn Fn(Fault) -> Error,
) -> Result<Graph, Error> {
    let areas = candidates.as_ref().map(Graph::coordinates).transpose().map_err(at_fault)?;
    if let Some(candidates) = candidates {
        graph = with_candidates(graph, candidates).map_err(at_fault)?;
    }
    for path in &options.add_candidates {
        let mut more = super::added_candidates(path, options)?;
        graph.take_remarks(more.drain_remarks(), path);
        let added =
            converted(&more, &graph).and_then(|places| graph.add_candidates(&more, &places));
        added.map_err(|fault| fault.in_file(path.display()))?;
    }
    let (radii, ground) =
        (radii(&graph, options).map_err(at_fault)?, ground::read(&mut graph, areas, options)?);
    let (longest, siting) = (radii.iter().copied().reduce(f64::max), graph.siting_mut());
    siting.conditions.extend(ground.iter().map(|ground| ground.medium.condition()));
    (siting.radii, siting.is_on_ground, siting.ground) =
        (radii, ground.is_some(), ground.map(Arc::new));
    let is_one_way = options.range.is_some() || options.linking() == Linking::Areas;
    graph.siting_mut().has_free_radius = options.seeks_radius() && !is_one_way;
    let (space, warnings) = graph.link_points(is_one_way).map_err(at_fault)?;
    graph.cautions.extend(match longest.filter(|_| !graph.siting.is_on_ground) {
        _ if graph.siting.has_free_radius => None,
        Some(radius) => implausible(&space.points, &graph, radius),
        None => (graph.edge_count() == 0)
            .then(|| format!("there are no links {}", graph.siting.conditions.join(" and "))),
    });
    graph.cautions.extend(warnings);
    Ok(graph)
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

/// Gives each vertex the position that a table of points has for its label. That table may be
/// one of the sites too.
pub(crate) fn place(graph: &mut Graph, points: &Graph, is_in_sites: bool) -> Result<(), Fault> {
    let find = |label: &str| {
        points.labels.find(label).or_else(|| points.labels.find(label.strip_prefix(CLIENT_PREFIX)?))
    };
    let found = Vec::from_iter(graph.vertices().map(|vertex| find(&graph.labels.get(vertex))));
    let missing =
        Vec::from_iter(graph.vertices().filter(|&vertex| found[vertex as usize].is_none()));
    if !missing.is_empty() {
        return refuse!(
            "vertices that have no position here: {}",
            some_quoted(&graph.labels_of(&missing))
        );
    }
    let found = Vec::from_iter(found.into_iter().flatten());
    let is_used = points.membership(&found);
    let unused = Vec::from_iter(points.vertices().filter(|&point| !is_used[point as usize]));
    let (unused, spare) =
        (points.labels_of(&unused), crate::support::lists::pick(points.points(), &unused));
    graph.spare_positions = Arc::new(unused.iter().cloned().zip(spare).collect());
    if !unused.is_empty() {
        graph.cautions.push(format!(
            "points of --positions that no link names, and that are left out unless --sites has them as clients: {}",
            some_quoted(&unused)
        ));
    }
    let says_more = points.costs_and_roles.is_some()
        || !points.siting.is_client.is_empty()
        || points.has_backup();
    if says_more && !is_in_sites {
        graph.cautions.push("--positions gives only positions; for its roles or its cover, give the table as --sites too".into());
    }
    graph.positions = Some(crate::support::lists::pick(points.points(), &found).into());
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
            let what =
                if graph.siting.is_unlinked { "no candidate and client" } else { "no two points" };
            Some(format!("{what} are within the radius {radius}; check its unit"))
        }
        _ if graph.is_on_earth || graph.crs.is_some() || radius < across => None,
        _ => Some(format!(
            "the radius {radius} is larger than the whole field of points, which is {across:.4} across; if \
             they are longitude and latitude, give --degrees"
        )),
    }
}
