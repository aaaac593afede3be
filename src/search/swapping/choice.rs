//! A choice of sets that may leave elements uncovered, and need not be connected.

use smallvec::{SmallVec, smallvec};

use crate::model::Cost;
use crate::model::SetSystem;
use crate::search::shared::sparse_set::SparseSet;

/// Added to the loss of a set that may not leave. All weights together stay below it.
pub(super) const PINNED: i32 = 1 << 30;

/// A set that shares more elements is taken to be well connected.
const MOST_SHARED_IN_SMALL_COMPONENT: u32 = 4;

#[derive(Clone, Copy)]
pub(super) struct Element {
    /// The one chosen set that holds it, or a stand-in for none or for several.
    pub owner: u32,
    pub weight: i32,
    /// How many chosen sets hold it, and their XOR.
    pub count: u32,
    holders: u32,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Set {
    /// Scratch for [`Choice::appraise`].
    relief: i64,
    /// For a chosen set, the weight of the elements that it owns.
    pub loss: i32,
    /// For a chosen set, how many of its elements it does not own.
    shared: u32,
}

pub(super) struct Choice<'a> {
    pub system: &'a SetSystem,
    pub elements: Vec<Element>,
    /// The sets, then the two stand-ins.
    pub sets: Vec<Set>,
    pub chosen: Vec<bool>,
    pub uncovered: SparseSet,
    pub cost: Cost,
    /// The chosen sets that share no element with another.
    pub isolated: u32,
    /// The sets that the last addition relieved of an element.
    pub relieved: Vec<u32>,
    /// Every `relief` below this is from an earlier appraisal, and so counts as none.
    floor: i64,
}

impl<'a> Choice<'a> {
    /// With nothing chosen.
    pub fn new(system: &'a SetSystem, weights: &[i32]) -> Self {
        let count = system.set_count();
        let unheld = |&weight| Element { owner: count as u32, weight, count: 0, holders: 0 };
        let (mut sets, mut uncovered) =
            (vec![Set::default(); count], SparseSet::new(weights.len()));
        sets.extend([Set { loss: PINNED, ..Set::default() }; 2]);
        (0..weights.len() as u32).for_each(|element| uncovered.insert(element));
        Self {
            system,
            elements: weights.iter().map(unheld).collect(),
            sets,
            chosen: vec![false; count],
            uncovered,
            cost: 0,
            isolated: 0,
            relieved: Vec::new(),
            floor: 0,
        }
    }

    pub fn covers_all(&self) -> bool {
        self.uncovered.items().is_empty()
    }

    pub fn chosen_sets(&self) -> impl Iterator<Item = u32> {
        (0..self.chosen.len() as u32).filter(|&set| self.chosen[set as usize])
    }

    #[inline]
    pub fn add(&mut self, set: u32) {
        let (several, sets) = (self.chosen.len() as u32 + 1, &mut self.sets[..]);
        let (mut loss, mut shared) = (0, 0);
        self.relieved.clear();
        for &member in &self.system.elements[set] {
            let element = &mut self.elements[member as usize];
            let Element { owner, weight, count, holders } = *element;
            *element = Element { owner: several, weight, count: count + 1, holders: holders ^ set };
            shared += u32::from(count > 0);
            if count == 1 {
                let other = &mut sets[owner as usize];
                self.isolated -= u32::from(other.shared == 0);
                (other.loss, other.shared) = (other.loss - weight, other.shared + 1);
                self.relieved.push(owner);
            } else if count == 0 {
                (element.owner, loss) = (set, loss + weight);
                self.uncovered.remove(member);
            }
        }
        (sets[set as usize].loss, sets[set as usize].shared) = (loss, shared);
        self.isolated += u32::from(shared == 0);
        self.chosen[set as usize] = true;
        self.cost += self.system.cost(set);
    }

    #[inline]
    pub fn remove(&mut self, set: u32) {
        for &member in &self.system.elements[set] {
            let element = &mut self.elements[member as usize];
            (element.count, element.holders) = (element.count - 1, element.holders ^ set);
            self.lose_holder(member);
        }
        self.isolated -= u32::from(self.sets[set as usize].shared == 0);
        self.chosen[set as usize] = false;
        self.cost -= self.system.cost(set);
    }

    /// After an element's count has fallen.
    #[inline]
    fn lose_holder(&mut self, member: u32) {
        let element = &mut self.elements[member as usize];
        if element.count == 1 {
            element.owner = element.holders;
            let other = &mut self.sets[element.owner as usize];
            (other.loss, other.shared) = (other.loss + element.weight, other.shared - 1);
            self.isolated += u32::from(other.shared == 0);
        } else if element.count == 0 {
            element.owner = self.chosen.len() as u32;
            self.uncovered.insert(member);
        }
    }

    /// Whether a set that has just left was all that connected some few sets to the rest.
    #[inline]
    pub fn has_stranded(&self, left: u32, most: usize) -> bool {
        let mut last = u32::MAX;
        let owned = self.system.elements[left].iter().map(|&member| self.elements[member as usize]);
        let mut owners = owned.filter(|element| element.count == 1).map(|element| element.owner);
        owners.any(|owner| {
            std::mem::replace(&mut last, owner) != owner && self.is_in_small_component(owner, most)
        })
    }

    /// A no may be wrong: the search gives up where sets overlap much.
    fn is_in_small_component(&self, start: u32, most: usize) -> bool {
        let (mut component, mut next): (SmallVec<[u32; 16]>, _) = (smallvec![start], 0);
        while let Some(&set) = component.get(next) {
            if self.sets[set as usize].shared > MOST_SHARED_IN_SMALL_COMPONENT {
                return false;
            }
            for element in
                self.system.elements[set].iter().map(|&member| self.elements[member as usize])
            {
                if element.count == 2 && !component.contains(&(element.holders ^ set)) {
                    component.push(element.holders ^ set);
                }
                if element.count > 2 || component.len() > most {
                    return false;
                }
            }
            next += 1;
        }
        true
    }

    /// Treats an uncovered element as if two sets held it, until [`Self::heed`].
    pub fn ignore(&mut self, element: u32) {
        self.uncovered.remove(element);
        let element = &mut self.elements[element as usize];
        (element.count, element.owner) = (2, self.chosen.len() as u32 + 1);
    }

    pub fn heed(&mut self, member: u32) {
        self.elements[member as usize].count -= 2;
        self.lose_holder(member);
    }

    pub fn set_weight(&mut self, element: u32, weight: i32) {
        let element = &mut self.elements[element as usize];
        if element.count == 1 {
            self.sets[element.owner as usize].loss += weight - element.weight;
        }
        element.weight = weight;
    }

    /// The weight that a set would cover, and the least loss that it would leave to any set which
    /// it relieves, less that set's `worth`. This is where the search spends most of its time, so
    /// it makes one pass with no branch, and nothing has to be cleared.
    #[inline]
    pub fn appraise(&mut self, set: u32, worth: impl Fn(u32) -> i64) -> (i64, i64) {
        if self.floor > i64::MAX / 2 {
            self.sets.iter_mut().for_each(|set| set.relief = 0);
            self.floor = 0;
        }
        self.floor += 1 << 31;
        let (floor, elements, sets) = (self.floor, &self.elements[..], &mut self.sets[..]);
        let mut most = i64::MIN;
        for &member in &self.system.elements[set] {
            let element = &elements[member as usize];
            let owner = &mut sets[element.owner as usize];
            owner.relief = owner.relief.max(floor) + i64::from(element.weight);
            most = most.max(owner.relief - i64::from(owner.loss) + worth(element.owner));
        }
        (sets[self.chosen.len()].relief.max(floor) - floor, floor - most)
    }

    /// Panics unless the incremental state, and the appraisal of every set, equal a recount.
    #[cfg(test)]
    pub fn assert_consistent(&mut self) {
        let (system, chosen) = (self.system, self.chosen.clone());
        let holders = |element: u32| {
            Vec::from_iter(system.sets[element].iter().copied().filter(|&set| chosen[set as usize]))
        };
        let weights = Vec::from_iter(self.elements.iter().map(|element| i64::from(element.weight)));
        let weight = |set: u32, is_counted: &dyn Fn(u32) -> bool| -> i64 {
            system.elements[set]
                .iter()
                .filter(|&&e| is_counted(e))
                .map(|&e| weights[e as usize])
                .sum()
        };
        let mut uncovered = self.uncovered.items().to_vec();
        uncovered.sort_unstable();
        assert_eq!(
            uncovered,
            Vec::from_iter((0..weights.len() as u32).filter(|&e| holders(e).is_empty()))
        );
        let members = Vec::from_iter(self.chosen_sets());
        assert_eq!(self.cost, system.cost_of(&members));
        let is_isolated = |&&set: &&u32| system.elements[set].iter().all(|&e| holders(e) == [set]);
        assert_eq!(self.isolated as usize, members.iter().filter(is_isolated).count());
        for &set in &members {
            assert_eq!(
                i64::from(self.sets[set as usize].loss % PINNED),
                weight(set, &|e| holders(e) == [set])
            );
        }
        for set in (0..chosen.len() as u32).filter(|&set| !chosen[set as usize]) {
            let owners = system.elements[set]
                .iter()
                .map(|&e| holders(e))
                .filter(|holders| holders.len() == 1);
            let free =
                owners.map(|only| only[0]).filter(|&owner| self.sets[owner as usize].loss < PINNED);
            let left = |owner| {
                weight(owner, &|e| holders(e) == [owner] && !system.elements[set].contains(&e))
            };
            let least = free.map(|owner| left(owner) - system.cost(owner) as i64).min();
            let (gain, loss) = self.appraise(set, |owner| system.cost(owner) as i64);
            assert_eq!(gain, weight(set, &|e| holders(e).is_empty()));
            assert_eq!(Some(loss).filter(|&loss| loss < i64::from(PINNED / 2)), least);
        }
    }
}
