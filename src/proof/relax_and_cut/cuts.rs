//! The cuts and their coefficients.
//!
//! Root a cover at any element, and *enter* each of its sets at the element that reaches it. A set
//! *enters a group* of elements if it meets the group and is entered outside it. Every group without
//! the root is entered by some set of the cover.
//!
//! A *cut* is an odd number k of groups. A set's *coefficient* is half the number of them that it
//! enters, rounded up. The groups are entered k times at least, so the coefficients of a cover add
//! up to k / 2, and being whole to (k + 1) / 2. That is the cut's *demand*. Each group that holds
//! the root lowers it by at most 1.

use crate::model::SetSystem;

/// Stands between the groups of a cut.
pub(super) const BETWEEN: u32 = u32::MAX;

pub(super) fn groups(cut: &[u32]) -> impl Iterator<Item = &[u32]> {
    cut.split(|&element| element == BETWEEN)
}

pub(super) fn demand(cut: &[u32]) -> u32 {
    groups(cut).count().div_ceil(2) as u32
}

/// The coefficients of one cut at a time.
pub(super) struct Coefficients<'a> {
    system: &'a SetSystem,
    /// The sets that meet the cut.
    met: Vec<u32>,
    /// For each set, how many groups it meets, and the last of those, counted from 1.
    meetings: Vec<[u8; 2]>,
    /// The elements of the cut, each once.
    held: Vec<u32>,
    /// For each element, how many groups hold it.
    holders: Vec<u8>,
}

impl<'a> Coefficients<'a> {
    pub fn new(system: &'a SetSystem) -> Self {
        let (meetings, holders) =
            (vec![[0; 2]; system.set_count()], vec![0; system.element_count()]);
        Self { system, met: Vec::new(), meetings, held: Vec::new(), holders }
    }

    /// The cut has fewer than 256 groups, and none names an element twice.
    pub fn turn_to(&mut self, cut: &[u32]) {
        self.met.drain(..).for_each(|set| self.meetings[set as usize] = [0; 2]);
        self.held.drain(..).for_each(|element| self.holders[element as usize] = 0);
        for (group, number) in groups(cut).zip(1..) {
            for &element in group {
                self.held.extend((self.holders[element as usize] == 0).then_some(element));
                self.holders[element as usize] += 1;
                for &set in &self.system.sets[element] {
                    let [count, last] = &mut self.meetings[set as usize];
                    if *count == 0 {
                        self.met.push(set);
                    }
                    (*count, *last) = (*count + u8::from(*last != number), number);
                }
            }
        }
    }

    /// All other sets have the coefficient 0.
    pub fn met(&self) -> &[u32] {
        &self.met
    }

    pub fn held(&self) -> &[u32] {
        &self.held
    }

    /// The coefficient of a set that is entered at an element which the cut does not hold.
    #[inline]
    pub fn full(&self, set: u32) -> u8 {
        self.meetings[set as usize][0].div_ceil(2)
    }

    /// A set meets each group that holds its entry, and enters the others that it meets.
    #[inline]
    pub fn of(&self, set: u32, entry: u32) -> u8 {
        (self.meetings[set as usize][0] - self.holders[entry as usize]).div_ceil(2)
    }
}
