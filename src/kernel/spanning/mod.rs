//! The rules of the spanning kind: those of set cover (a contained set, an element with one set),
//! changed so that they keep connectivity, with rules for chains and cut points.
//!
//! Let the *merge penalty* be the maximum cost of a set, and let the *value* of a choice D of sets
//! be cost(D) + penalty components(D). While the sets that are not forbidden can connect more, one
//! of them merges two components, which leaves the value no higher. So the optimum is the least
//! value less one penalty per component of the model, and a rule is sound if it changes the least
//! value by a known amount and says how to undo it. A required set costs nothing here, and a set
//! that costs nothing can only lower the value.

mod blocks;
mod bypass;
mod reducer;
mod rules;

use reducer::SpanningReducer;

use super::shared::journal::Journal;
use super::shared::{Kernel, locality};
use crate::model::{Cost, Kind, Model, Part};
use crate::support::evidence::tags;
use crate::support::lists::{Lists, pick};

/// Another round is worth its pass over everything while the last removed one entry in this many.
const PAYING_SHRINK: usize = 100;

/// Below this many entries a round costs too little to skip.
const CHEAP_ENTRIES: usize = 200_000;

/// Bounds the rounds on a graph that yields one layer to each.
const MOST_ROUNDS: usize = 40;

/// A set system between rounds.
struct Residue {
    /// Ascending elements of each set.
    elements: Lists,
    element_count: usize,
    vertices: Vec<u32>,
    saved: Saved,
}

/// The model's least value less that of a reduced system.
#[derive(Clone, Copy, Default)]
struct Saved {
    /// The cost and the number of the sets that undoing adds for sure.
    cost: Cost,
    sets: usize,
    merges: isize,
}

/// What a round does first.
#[derive(Default)]
struct Decided {
    chosen: Vec<u32>,
    dropped: Vec<u32>,
}

pub(super) fn reduce(model: &Model, mut journal: Journal, must_stop: &dyn Fn() -> bool) -> Kernel {
    let scaled = &model.scaled;
    let (vertices, elements) = locality::renumbered(model);
    journal.transcript.begin(&vertices);
    let mut residue =
        Residue { elements, element_count: vertices.len(), vertices, saved: Saved::default() };

    let mut decided = Decided::default();
    for (set, &vertex) in (0..).zip(&residue.vertices) {
        if !model.is_allowed(vertex) {
            decided.dropped.push(set);
        } else if model.cost(vertex) == 0 {
            decided.chosen.push(set);
        }
    }
    for round in 1.. {
        let before = residue.elements.item_count();
        if scaled.max_cost > 1 && !must_stop() {
            let sets = (0..).zip(&residue.vertices);
            let allowed = sets.filter(|&(_, &vertex)| model.is_allowed(vertex));
            let allowed = allowed.map(|(set, _)| set);
            let bypassed = bypass::bypassed(&residue, scaled, allowed);
            journal.transcript.note(
                tags::BYPASS,
                None,
                Some(&pick(&residue.vertices, &bypassed)),
                &[],
            );
            decided.dropped.extend(bypassed);
        }
        residue = SpanningReducer::new(residue, scaled, &mut journal).reduce(&decided, must_stop);
        let (left, merged_count) = (residue.elements.item_count(), residue.element_count);
        let has_paid = left <= CHEAP_ENTRIES || (before - left) * PAYING_SHRINK >= left;
        if !has_paid || round == MOST_ROUNDS || must_stop() {
            break;
        }
        decided = Decided {
            chosen: blocks::split_at_cut_elements(&mut residue, &mut journal.transcript),
            dropped: Vec::new(),
        };
        if left == before && decided.chosen.is_empty() && residue.element_count == merged_count {
            break;
        }
    }
    let parts = Part::split(
        Kind::Spanning,
        &residue.elements,
        residue.element_count,
        &residue.vertices,
        scaled,
    );
    journal.transcript.end(&parts, &residue.elements, &residue.vertices);
    let paid_isolated = Vec::from_iter(model.isolated().filter(|&set| model.cost(set) > 0));
    let Saved { cost, sets, merges } = residue.saved;
    let merges = (merges + parts.len() as isize - model.component_count as isize) as usize;
    Kernel {
        parts,
        offset: cost + merges as Cost * scaled.max_cost + scaled.cost_of(&paid_isolated),
        size_offset: sets + merges + paid_isolated.len(),
        journal,
    }
}
