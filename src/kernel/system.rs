//! The one structure on which reductions, searches and bounds work.

use crate::lists::Lists;
use crate::pieces::Pieces;

/// Sets of elements. A *cover* is a choice of sets that joins all elements into one piece, two
/// elements being joined when a chosen set holds both.
///
/// With the set N[v] for each vertex v, the covers are the weakly connected dominating sets.
#[derive(Clone, Debug)]
pub(crate) struct SetSystem {
    /// The elements of each set.
    pub elements: Lists,
    /// The sets of each element, ascending.
    pub sets: Lists,
}

impl SetSystem {
    pub fn new(elements: Lists, element_count: usize) -> Self {
        Self { sets: elements.transposed(element_count), elements }
    }

    pub fn set_count(&self) -> usize {
        self.elements.len()
    }

    pub fn element_count(&self) -> usize {
        self.sets.len()
    }

    /// The sum of the sets' sizes.
    pub fn entries(&self) -> usize {
        self.elements.item_count()
    }

    /// The chosen sets, and as many more as it takes to make a cover.
    pub fn completed(&self, mut chosen: Vec<u32>) -> Vec<u32> {
        let mut pieces = Pieces::new(self.element_count());
        chosen.retain(|&set| pieces.join_all(&self.elements[set]));
        chosen.extend(
            (0..self.set_count() as u32)
                .filter(|&set| pieces.count() > 1 && pieces.join_all(&self.elements[set])),
        );
        chosen
    }

    pub fn is_cover(&self, chosen: &[u32]) -> bool {
        let mut pieces = Pieces::new(self.element_count());
        chosen.iter().for_each(|&set| _ = pieces.join_all(&self.elements[set]));
        pieces.count() == 1
    }
}

/// A connected set system that is solved on its own.
#[derive(Clone, Debug)]
pub(crate) struct Part {
    pub system: SetSystem,
    /// The vertex that each set stands for.
    pub vertices: Vec<u32>,
}

/// The connected parts of a system whose sets stand for `vertices`. Sets and elements keep their
/// order, and elements in no set are left out.
pub(crate) fn split(elements: &Lists, element_count: usize, vertices: &[u32]) -> Vec<Part> {
    let mut pieces = Pieces::new(element_count);
    elements.iter().for_each(|set| _ = pieces.join_all(set));
    let piece = pieces.numbered();
    let mut sizes = vec![0; pieces.count()];
    let mut renamed = Vec::with_capacity(element_count);
    for &piece in &piece {
        renamed.push(sizes[piece as usize]);
        sizes[piece as usize] += 1;
    }
    let piece_of_set = elements.iter().map(|set| piece[set[0] as usize]);
    let members = Lists::grouped(sizes.len(), piece_of_set.zip(0..));
    let part = |(sets, size): (&[u32], u32)| {
        let entries = sets.iter().map(|&set| elements[set].len()).sum();
        let mut own = Lists::with_capacity(sets.len(), entries);
        for &set in sets {
            own.push(elements[set].iter().map(|&element| renamed[element as usize]));
        }
        let vertices = sets.iter().map(|&set| vertices[set as usize]).collect();
        Part { system: SetSystem::new(own, size as usize), vertices }
    };
    members.iter().zip(sizes).filter(|(sets, _)| !sets.is_empty()).map(part).collect()
}
