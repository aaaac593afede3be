//! Turns any choice of vertices into a solution, in near-linear time.

use super::Graph;
use crate::pieces::Pieces;

/// The chosen vertices that join anything, the isolated vertices, and each other vertex that
/// still joins two pieces. Ascending.
pub(crate) fn complete(graph: &Graph, chosen: impl Iterator<Item = u32>) -> Vec<u32> {
    let mut pieces = Pieces::new(graph.vertex_count());
    let solution = chosen.filter(|&vertex| join(graph, &mut pieces, vertex)).collect();
    finish(graph, pieces, solution)
}

/// A rough solution, to have one at once: passes that ask less of a vertex each time.
pub(crate) fn quick_solution(graph: &Graph) -> Vec<u32> {
    let mut pieces = Pieces::new(graph.vertex_count());
    let mut is_dominated = vec![false; graph.vertex_count()];
    let mut solution = Vec::new();
    let mut wanted = graph.neighbours.iter().map(<[u32]>::len).max().unwrap_or(0);
    while wanted > 1 {
        wanted = wanted.div_ceil(2);
        for (vertex, neighbours) in
            (0..).zip(graph.neighbours.iter()).filter(|(_, list)| list.len() >= wanted)
        {
            if neighbours.iter().filter(|&&other| !is_dominated[other as usize]).count() >= wanted {
                join(graph, &mut pieces, vertex);
                neighbours
                    .iter()
                    .chain([&vertex])
                    .for_each(|&other| is_dominated[other as usize] = true);
                solution.push(vertex);
            }
        }
    }
    finish(graph, pieces, solution)
}

fn finish(graph: &Graph, mut pieces: Pieces, mut solution: Vec<u32>) -> Vec<u32> {
    for vertex in 0..graph.vertex_count() as u32 {
        let is_unfinished = pieces.count() > graph.component_count();
        if graph.neighbours[vertex].is_empty() || is_unfinished && join(graph, &mut pieces, vertex)
        {
            solution.push(vertex);
        }
    }
    solution.sort_unstable();
    solution
}

/// Whether the vertex's edges joined any two pieces.
fn join(graph: &Graph, pieces: &mut Pieces, vertex: u32) -> bool {
    graph.neighbours[vertex]
        .iter()
        .fold(false, |joined, &other| pieces.join(vertex, other) | joined)
}
