//! Turns any choice of vertices into a solution, in near-linear time.

use std::cmp::Reverse;

use super::Graph;
use super::pricing::Pricing;
use super::terms::Role;
use crate::pieces::Pieces;

/// The required vertices, the chosen ones that join anything, the isolated ones, and each other
/// vertex that still joins two pieces, cheapest first. None is forbidden. Ascending.
pub(crate) fn complete(
    graph: &Graph,
    pricing: &Pricing,
    chosen: impl Iterator<Item = u32>,
) -> Vec<u32> {
    let mut pieces = Pieces::new(graph.vertex_count());
    let mut solution =
        Vec::from_iter(graph.terms.iter().flat_map(|terms| terms.with_role(Role::Required)));
    solution.iter().for_each(|&vertex| _ = join(graph, &mut pieces, vertex));
    let is_open = |&vertex: &u32| graph.role(vertex).is_none();
    solution.extend(chosen.filter(is_open).filter(|&vertex| join(graph, &mut pieces, vertex)));
    let mut others = Vec::from_iter(graph.vertices().filter(is_open));
    if graph.terms.is_some() && pieces.count() > graph.component_count() {
        others.sort_by_cached_key(|&vertex| {
            (pricing.costs[vertex as usize], Reverse(graph.neighbours[vertex].len()))
        });
    }
    solution.extend(others.into_iter().filter(|&vertex| {
        let is_unfinished = pieces.count() > graph.component_count();
        graph.neighbours[vertex].is_empty() || is_unfinished && join(graph, &mut pieces, vertex)
    }));
    solution.sort_unstable();
    solution
}

/// A rough solution, to have one at once: passes that ask less of a vertex each time.
pub(crate) fn quick_solution(graph: &Graph, pricing: &Pricing) -> Vec<u32> {
    let mut is_dominated = vec![false; graph.vertex_count()];
    let mut solution = Vec::new();
    let mut wanted = graph.neighbours.iter().map(<[u32]>::len).max().unwrap_or(0);
    while wanted > 1 {
        wanted = wanted.div_ceil(2);
        for (vertex, neighbours) in (0..).zip(graph.neighbours.iter()).filter(|&(vertex, list)| {
            list.len() >= wanted && graph.role(vertex) != Some(Role::Forbidden)
        }) {
            if neighbours.iter().filter(|&&other| !is_dominated[other as usize]).count() >= wanted {
                neighbours
                    .iter()
                    .chain([&vertex])
                    .for_each(|&other| is_dominated[other as usize] = true);
                solution.push(vertex);
            }
        }
    }
    complete(graph, pricing, solution.into_iter())
}

/// Whether the vertex's edges joined any two pieces.
fn join(graph: &Graph, pieces: &mut Pieces, vertex: u32) -> bool {
    graph.neighbours[vertex]
        .iter()
        .fold(false, |joined, &other| pieces.join(vertex, other) | joined)
}
