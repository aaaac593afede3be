//! Shrinks a graph to a kernel of independent parts, and lifts their covers back.
//!
//! The *cost* of a choice D of sets is |D| + pieces(D). While a connected graph is in several
//! pieces, some vertex joins two of them, which leaves the cost no higher. So the optimum is the
//! least cost less one per component, and a rule is sound if it changes the least cost by a known
//! amount and says how to undo it.

mod blocks;
mod journal;
mod locality;
mod queue;
mod reducer;
mod rules;
mod system;

use journal::Journal;
use reducer::Reducer;
pub(crate) use system::{Part, SetSystem};

use crate::Graph;
use crate::graph::completion;
use crate::lists::Lists;

/// Another round is worth its pass over everything while the last removed one entry in this many.
const PAYING_SHRINK: usize = 100;

/// Below this many entries a round costs too little to skip.
const CHEAP_ENTRIES: usize = 200_000;

/// Bounds the rounds on a graph that yields one layer to each.
const MOST_ROUNDS: usize = 40;

pub(crate) struct Kernel {
    pub parts: Vec<Part>,
    /// The graph's optimum less the sum of the parts' optima.
    pub offset: usize,
    journal: Journal,
}

/// A set system between rounds.
struct Residue {
    /// Ascending elements of each set.
    elements: Lists,
    element_count: usize,
    vertices: Vec<u32>,
    /// The graph's least cost less this system's.
    saved: isize,
}

impl Kernel {
    /// Reduces until nothing pays or `must_stop` says so. The kernel is sound either way.
    pub fn new(graph: &Graph, must_stop: &dyn Fn() -> bool) -> Self {
        let (vertices, elements) = locality::neighbourhoods(graph);
        let mut residue = Residue { elements, element_count: vertices.len(), vertices, saved: 0 };
        let mut journal = Journal::default();
        let mut cut_sets = Vec::new();
        for round in 1.. {
            let before = residue.elements.item_count();
            residue = Reducer::new(residue, &mut journal).reduce(&cut_sets, must_stop);
            let (left, joined_count) = (residue.elements.item_count(), residue.element_count);
            let has_paid = left <= CHEAP_ENTRIES || (before - left) * PAYING_SHRINK >= left;
            if !has_paid || round == MOST_ROUNDS || must_stop() {
                break;
            }
            cut_sets = blocks::split_at_cut_elements(&mut residue);
            if left == before && cut_sets.is_empty() && residue.element_count == joined_count {
                break;
            }
        }
        let parts = system::split(&residue.elements, residue.element_count, &residue.vertices);
        let isolated = graph.neighbours.iter().filter(|list| list.is_empty()).count();
        let offset =
            residue.saved + (parts.len() + isolated) as isize - graph.component_count() as isize;
        Self { parts, offset: offset as usize, journal }
    }

    /// The graph's components as they are, in which set v and element v are the same vertex.
    pub fn unreduced(graph: &Graph) -> Self {
        let (vertices, elements) = locality::neighbourhoods(graph);
        Self {
            parts: system::split(&elements, vertices.len(), &vertices),
            offset: 0,
            journal: Journal::default(),
        }
    }

    /// A solution of the graph from the vertices of a cover of each part. It has at most `offset`
    /// vertices more.
    pub fn lift(&self, graph: &Graph, covers: impl Iterator<Item = u32>) -> Vec<u32> {
        let mut chosen = vec![false; graph.vertex_count()];
        covers.for_each(|vertex| chosen[vertex as usize] = true);
        self.journal.undo(&mut chosen);
        completion::complete(
            graph,
            (0..chosen.len() as u32).filter(|&vertex| chosen[vertex as usize]),
        )
    }

    /// A cover of each part from a solution of the graph, together no larger than it less `offset`.
    pub fn project(&self, graph: &Graph, solution: &[u32]) -> Vec<Vec<u32>> {
        let mut chosen = graph.membership(solution);
        self.journal.replay(&mut chosen);
        let cover = |part: &Part| {
            let sets = (0..).zip(&part.vertices).filter(|&(_, &vertex)| chosen[vertex as usize]);
            part.system.completed(sets.map(|(set, _)| set).collect())
        };
        self.parts.iter().map(cover).collect()
    }
}

#[cfg(test)]
mod tests;
