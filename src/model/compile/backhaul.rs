//! The one part of a question that has a backhaul, and why it may have no answer.

use std::borrow::Cow;

use fpls_par_verifier::internal::Backhaul as Given;

use super::needs;
use crate::model::backhaul::{Backhaul, Outline};
use crate::model::{Cost, Model, Part, Role, SetSystem};
use crate::question::Graph;
use crate::support::error::{Error, Fault, quoted, some_quoted};
use crate::support::lists::{Lists, membership, pick};

const NONE: u32 = u32::MAX;

/// Between these vertices, which become its sets. A link costs so many of the unit.
fn among(graph: &Graph, given: &Given, vertices: &[u32], unit: Option<u64>) -> Backhaul {
    let mut sets = vec![NONE; graph.vertex_count()];
    vertices.iter().zip(0..).for_each(|(&vertex, set)| sets[vertex as usize] = set);
    let set_of = |vertex: u32| Some(sets[vertex as usize]).filter(|&set| set != NONE);
    let cost =
        |at: usize| given.costs.get(at).zip(unit).map_or(0, |(cost, unit)| cost / unit as Cost);
    let links = given
        .links
        .iter()
        .enumerate()
        .filter_map(|(at, &(a, b))| Some((set_of(a)?, set_of(b)?, cost(at))));
    let (roots, survives) =
        (Vec::from_iter(given.roots.iter().copied().filter_map(set_of)), graph.spec.survive);
    Backhaul::new(Outline {
        set_count: vertices.len(),
        links: &Vec::from_iter(links),
        roots: &roots,
        depth: given.depth,
        survives,
        sole_root: graph.sole_root().and_then(set_of).filter(|_| survives),
    })
}

/// What no plan can do for a vertex that is out of reach.
fn too_far(graph: &Graph) -> String {
    match graph.spec.depth {
        Some(depth) => {
            format!("is more than --depth {depth} from every root, or has no way to one")
        }
        None if graph.spec.survive => "has no way to a root that survives every failure".into(),
        None => "has no way to a root".into(),
    }
}

/// The same question, in which the vertices that no root can serve are forbidden.
pub(super) fn within_reach(graph: &Graph) -> Result<Cow<'_, Graph>, Error> {
    let Some(given) = graph.backhaul().filter(|given| !given.roots.is_empty()) else {
        return Ok(Cow::Borrowed(graph));
    };
    let mut allowed = Vec::from_iter(graph.vertices().filter(|&vertex| graph.is_allowed(vertex)));
    let backhaul = among(graph, &given, &allowed, None);
    let served =
        if backhaul.has_roots() { pick(&allowed, &backhaul.tied_groups()[0]) } else { Vec::new() };
    allowed.retain(|vertex| served.binary_search(vertex).is_err());
    if let Some(&vertex) =
        allowed.iter().find(|&&vertex| graph.role(vertex) == Some(Role::Required))
    {
        let label = graph.labels.get(vertex).into_owned();
        let cause = format!("vertex {} is required, but {}", quoted(&label), too_far(graph));
        return Err(Error::Infeasible(cause, vec![label]));
    }
    let mut narrower = graph.clone();
    let cast = |vertex| narrower.cast(vertex, Role::Forbidden);
    allowed.into_iter().try_for_each(cast).map_err(Fault::invalid)?;
    Ok(Cow::Owned(narrower))
}

/// Puts a refusal of the narrower question in terms of the one that was asked.
pub(super) fn explained(error: Error, asked: &Graph, narrower: &Graph, reach: &Lists) -> Error {
    let lost =
        asked.vertices().filter(|&vertex| asked.is_allowed(vertex) && !narrower.is_allowed(vertex));
    let touched = lost.clone().flat_map(|vertex| reach[vertex].iter().copied().chain([vertex]));
    let is_touched = asked.membership(&Vec::from_iter(touched));
    let has_lost =
        |label: &String| asked.labels.find(label).is_some_and(|client| is_touched[client as usize]);
    match error {
        Error::Unreachable(clients) if clients.iter().any(has_lost) => {
            let (far, alone): (Vec<_>, Vec<_>) = clients.iter().cloned().partition(has_lost);
            let alone = alone
                .first()
                .map(|_| format!("; clients that no candidate reaches: {}", some_quoted(&alone)));
            let cause = format!(
                "clients whose every site {}: {}{}; --skip-unreachable plans for the others",
                too_far(asked),
                some_quoted(&far),
                alone.unwrap_or_default()
            );
            Error::Infeasible(cause, clients)
        }
        Error::Infeasible(cause, clients) if clients.iter().any(has_lost) => {
            let sites = some_quoted(&asked.labels_of(&Vec::from_iter(lost)));
            Error::Infeasible(
                format!("{cause}; a site is of no use if it {}: {sites}", too_far(asked)),
                clients,
            )
        }
        other => other,
    }
}

/// There is none if nothing need be chosen.
pub(super) fn part(
    graph: &Graph,
    model: &Model,
    given: &Given,
    needs: &[u32],
) -> Result<Option<Part>, Error> {
    let members = model.components_in_order().into_raw().1;
    if !model.needs_cover(&members) {
        return Ok(None);
    }
    let Part { system, vertices } = needs::unlinked_part(graph, model, needs, &members)?;
    let mut backhaul = among(graph, given, &vertices, Some(model.scaled.unit()));
    let (groups, mut held) = (backhaul.tied_groups(), vec![0; system.element_count()]);
    let mut met = |group: &[u32]| {
        let entries = group.iter().flat_map(|&set| system.weighted(set));
        entries.clone().for_each(|(element, weight)| held[element as usize] += weight as u32);
        let is_met = |&(element, _): &(u32, i32)| {
            std::mem::take(&mut held[element as usize]) >= system.need(element).count
        };
        entries.filter(is_met).count()
    };
    let counts = Vec::from_iter(groups.iter().map(&mut met));
    for (group, _) in
        groups.iter().zip(&counts).filter(|&(_, &count)| count == system.element_count())
    {
        if system.serving().is_none() || system.is_met_by(group) {
            backhaul.pieces.push(group.iter().copied());
        }
    }
    if backhaul.pieces.len() == 0 {
        let best = groups.iter().zip(counts).max_by_key(|&(group, count)| (count, group.len()));
        let clients = Vec::from_iter(members.into_iter().filter(|&vertex| model.is_needed(vertex)));
        return Err(in_pieces(
            graph,
            &system,
            (&vertices, &clients),
            best.map_or(&[], |(group, _)| group),
            groups.len(),
        ));
    }
    Ok(Some(Part { system: system.with_backhaul(backhaul), vertices }))
}

/// For a backhaul with no roots, none of whose pieces is a cover.
fn in_pieces(
    graph: &Graph,
    system: &SetSystem,
    (vertices, clients): (&[u32], &[u32]),
    best: &[u32],
    count: usize,
) -> Error {
    let (surpluses, is_in_best) =
        (system.surpluses(best.iter().copied()), membership(vertices.len(), best));
    let short = clients
        .iter()
        .zip(surpluses)
        .filter(|&(_, surplus)| surplus < 0)
        .map(|(&client, _)| client);
    let apart = vertices
        .iter()
        .zip(is_in_best)
        .filter(|&(&vertex, is_in)| !is_in && graph.role(vertex) == Some(Role::Required));
    let mut lacking = Vec::from_iter(short.chain(apart.map(|(&vertex, _)| vertex)));
    lacking.sort_unstable();
    lacking.dedup();
    let labels = graph.labels_of(&lacking);
    let lack = match labels[..] {
        [] => "none has enough capacity".into(),
        _ => format!(
            "the best of them misses these clients or required vertices: {}",
            some_quoted(&labels)
        ),
    };
    let pieces = if graph.spec.survive { "pieces that no one failure splits" } else { "pieces" };
    let cause = format!(
        "the chosen vertices must lie in one piece of the backhaul, which has {count} {pieces}, and {lack}; give it more links, \
         or give --roots in each piece, or in one and --skip-unreachable"
    );
    Error::Infeasible(cause, labels)
}
