//! What makes a cover connected. A *cut* is some elements but not all, and the sets that lead out of them.
//! Every cover has one of those sets.

use super::separators;
use crate::model::SetSystem;
use crate::support::lists::Lists;
use crate::support::union_find::UnionFind;

/// The cut around a set is only listed beforehand if it has at most this many sets.
const LONGEST_FIRST_CUT: usize = 100;

pub(crate) struct Cut {
    /// Empty for a separator.
    pub inside: Vec<u32>,
    pub sets: Vec<u32>,
}

pub(crate) struct Cuts {
    /// Scratch: how many of each set's elements are inside.
    inside: Vec<u32>,
}

impl Cuts {
    pub fn new(system: &SetSystem) -> Self {
        Self { inside: vec![0; system.set_count()] }
    }

    /// `elements` names none twice, and leaves some out.
    fn around(&mut self, system: &SetSystem, elements: &[u32]) -> Cut {
        let mut met = Vec::new();
        for &set in elements.iter().flat_map(|&element| &system.sets[element]) {
            if self.inside[set as usize] == 0 {
                met.push(set);
            }
            self.inside[set as usize] += 1;
        }
        met.retain(|&set| {
            (std::mem::take(&mut self.inside[set as usize]) as usize) < system.elements[set].len()
        });
        Cut { inside: elements.to_vec(), sets: met }
    }

    /// The cuts around each element, and the short ones around each set.
    pub fn first(&mut self, system: &SetSystem, mut add: impl FnMut(Cut)) {
        if !system.connects_elements() {
            let cut =
                |(element, sets): (u32, &[u32])| Cut { inside: vec![element], sets: sets.to_vec() };
            return (0..).zip(system.sets.iter()).map(cut).for_each(add);
        }
        for element in 0..system.element_count() as u32 {
            add(self.around(system, &[element]));
        }
        for set in system.elements.iter().filter(|set| set.len() < system.element_count()) {
            if set.iter().all(|&element| system.sets[element].len() <= LONGEST_FIRST_CUT)
                && let cut = self.around(system, set)
                && cut.sets.len() <= LONGEST_FIRST_CUT
            {
                add(cut);
            }
        }
    }

    /// The cuts that the chosen sets break, one around each of their components but the largest.
    /// There is none just when they are a cover, or in a system with links have one among them. Only
    /// that is then left of them.
    pub fn broken(&mut self, system: &SetSystem, chosen: &mut Vec<u32>) -> Vec<Cut> {
        if let Some(links) = system.links() {
            let separators =
                separators::broken(system, links, chosen).map_err(|cover| *chosen = cover);
            return separators
                .into_iter()
                .flatten()
                .map(|sets| Cut { inside: Vec::new(), sets })
                .collect();
        }
        if !system.connects_elements() {
            return Vec::new();
        }
        let mut components = UnionFind::new(system.element_count());
        chosen.iter().for_each(|&set| _ = components.union_all(&system.elements[set]));
        let component = components.numbered();
        let members = Lists::grouped(components.count(), component.iter().copied().zip(0..));
        let mut members = Vec::from_iter(members.iter());
        members.sort_by_key(|component| component.len());
        members.pop();
        members.into_iter().map(|component| self.around(system, component)).collect()
    }
}
