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
use crate::support::depth_first::{DepthFirst, Step, UNSEEN};
use crate::support::lists::{Lists, pick};

/// Splits the cut elements, and returns the cut sets.
pub(super) fn split_at_cut_elements(
    residue: &mut Residue,
    transcript: &mut Transcript,
) -> Vec<u32> {
    let elements = &residue.elements;
    let sets = elements.transposed(residue.element_count);
    let set_count = elements.len() as u32;
    // Nodes are the sets, then the elements.
    let links = |node: u32| {
        node.checked_sub(set_count).map_or_else(|| &elements[node], |element| &sets[element])
    };
    let leads_to =
        |node: u32, item: u32| Some(if node < set_count { item + set_count } else { item });
    let (mut search, node_count) = (DepthFirst::default(), elements.len() + sets.len());
    search.reset(node_count);
    // A side is named by the set through which the search entered it.
    let (mut side, mut copy_for_side) =
        (vec![UNSEEN; elements.len()], foldhash::HashMap::default());
    let (mut cut_sets, mut unplaced, mut finished) = (Vec::new(), Vec::new(), Vec::new());
    for root in set_count..node_count as u32 {
        let mut root_has_side = false;
        search.search(root, links, leads_to, |step| match step {
            Step::Enter { node, .. } => unplaced.extend((node < set_count).then_some(node)),
            Step::Leave { parent, hangs, .. } if parent < set_count => {
                cut_sets.extend((hangs && Rule::CutSet.fires()).then_some(parent));
            }
            Step::Leave { node, parent, hangs } => {
                finished.extend(transcript.is_on().then_some(node));
                while let Some(set) = unplaced.pop_if(|_| hangs && side[node as usize] == UNSEEN) {
                    side[set as usize] = node;
                }
                let is_copied =
                    hangs && (parent != root || std::mem::replace(&mut root_has_side, true));
                if is_copied && Rule::CutElement.fires() {
                    let copy = (residue.element_count + copy_for_side.len()) as u32;
                    copy_for_side.insert(node, (parent - set_count, copy));
                }
            }
        });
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
