//! Reductions at the cut points of the graph that links each set to its elements.
//!
//! **Cut set.** If a set's removal leaves two of its elements with no path between them, they are
//! in different components unless it is chosen. Choosing it then saves the merge penalty, which is
//! no less than its cost: choose it.
//!
//! **Cut element.** Give each side of a cut element its own copy. No cycle runs through two
//! sides, so under every choice each extra copy makes exactly one extra component.

use super::Residue;
use crate::kernel::shared::rule::Rule;
use crate::kernel::shared::transcript::Transcript;
use crate::support::lists::{Lists, pick};

const UNSEEN: u32 = u32::MAX;

/// Splits the cut elements, and returns the cut sets.
pub(super) fn split_at_cut_elements(
    residue: &mut Residue,
    transcript: &mut Transcript,
) -> Vec<u32> {
    let elements = &residue.elements;
    let sets = elements.transposed(residue.element_count);
    let set_count = elements.len() as u32;
    // Nodes are the sets, then the elements.
    let neighbour = |node: u32, at: u32| match node.checked_sub(set_count) {
        None => elements[node].get(at as usize).map(|element| element + set_count),
        Some(element) => sets[element].get(at as usize).copied(),
    };
    let node_count = elements.len() + sets.len();
    let mut entered = vec![UNSEEN; node_count];
    // A side is named by the set through which the search entered it.
    let mut side = vec![UNSEEN; node_count];
    let mut copy_for_side = foldhash::HashMap::default();
    let (mut cut_sets, mut unplaced, mut path) = (Vec::new(), Vec::new(), Vec::new());
    let (mut clock, mut finished) = (0, Vec::new());
    for root in set_count..node_count as u32 {
        if entered[root as usize] != UNSEEN {
            continue;
        }
        entered[root as usize] = clock;
        path.push((root, 0, clock));
        clock += 1;
        let mut root_has_side = false;
        // Tarjan's search, with `low` the earliest node that a subtree reaches.
        while let Some((node, next, low)) = path.last_mut() {
            if let Some(other) = neighbour(*node, *next) {
                *next += 1;
                if entered[other as usize] == UNSEEN {
                    entered[other as usize] = clock;
                    path.push((other, 0, clock));
                    unplaced.push(other);
                    clock += 1;
                } else {
                    *low = entered[other as usize].min(*low);
                }
                continue;
            }
            let (child, child_low) = (*node, *low);
            path.pop();
            finished.extend((child < set_count && transcript.is_on()).then_some(child));
            let Some((parent, _, low)) = path.last_mut() else { break };
            *low = child_low.min(*low);
            if child_low < entered[*parent as usize] {
                continue;
            }
            if *parent < set_count {
                cut_sets.extend(Rule::CutSet.fires().then_some(*parent));
                continue;
            }
            while let Some(member) =
                unplaced.pop_if(|member| entered[*member as usize] >= entered[child as usize])
            {
                side[member as usize] = child;
            }
            let keeps_its_name = *parent == root && !std::mem::replace(&mut root_has_side, true);
            if !keeps_its_name && Rule::CutElement.fires() {
                let copy = (residue.element_count + copy_for_side.len()) as u32;
                copy_for_side.insert(child, (*parent - set_count, copy));
            }
        }
    }
    if !copy_for_side.is_empty() {
        let mut split = Lists::with_capacity(elements.len(), elements.item_count());
        let mut copies =
            vec![(0, Vec::new()); if transcript.is_on() { copy_for_side.len() } else { 0 }];
        for ((set, side), &vertex) in elements.iter().zip(side).zip(&residue.vertices) {
            let (cut, copy) = copy_for_side.get(&side).copied().unwrap_or((UNSEEN, UNSEEN));
            if transcript.is_on() && set.contains(&cut) {
                let (element, vertices) = &mut copies[copy as usize - residue.element_count];
                *element = cut;
                vertices.push(vertex);
            }
            // Copies are numbered last, so the set still ascends.
            split.push(
                set.iter()
                    .copied()
                    .filter(|&element| element != cut)
                    .chain(set.contains(&cut).then_some(copy)),
            );
        }
        copies.iter().for_each(|(element, vertices)| transcript.copied(*element, vertices));
        residue.elements = split;
        residue.element_count += copy_for_side.len();
        residue.saved.merges -= copy_for_side.len() as isize;
    }
    cut_sets.sort_unstable();
    cut_sets.dedup();
    transcript.cut_sets(&pick(&residue.vertices, &finished), &pick(&residue.vertices, &cut_sets));
    cut_sets
}
