//! The Lagrangian bound of a system with links, in which a set gains only what its parent lacks.
//!
//! Let a set's *closure* be its elements, and those that all sets linked to it hold. Span a cover by
//! a tree of links, and give each element to the first set whose closure has it. Unless that is the
//! root, the set holds the element itself, and its parent's closure lacks it. So a set's profit is
//! taken over those elements only, for the parent that leaves it most. One set, the root, may gain
//! its whole closure instead.

use std::iter::Sum;

use crate::model::SetSystem;
use crate::proof::shared::instance::{Fine, Instance};
use crate::support::bits::ones;
use crate::support::lists::Lists;

/// Some of a set's elements, by their places in it.
type Share = u64;

/// A set with more links than this, or more elements than a share has bits, ignores its parent.
const MOST_LINKS: usize = 128;
const SETS_BETWEEN_POLLS: u32 = 1024;

pub(super) struct Parents {
    /// What each set's closure has beyond its elements.
    surrounded: Lists,
    /// For each set, the shares that its parents leave it, but for those within another.
    shares: Vec<Share>,
    ends: Vec<u32>,
}

impl Parents {
    pub fn new(system: &SetSystem, links: &Lists, must_stop: &dyn Fn() -> bool) -> Option<Self> {
        let goes_on =
            |set: u32| (!set.is_multiple_of(SETS_BETWEEN_POLLS) || !must_stop()).then_some(());
        let mut parents = Self { surrounded: Lists::new(), shares: Vec::new(), ends: vec![0] };
        // Each element's bit in the present set.
        let (mut marks, mut shares) = (vec![0; system.element_count()], Vec::new());
        for (set, others) in (0..).zip(links.iter()) {
            goes_on(set)?;
            let smallest = others
                .iter()
                .map(|&other| &system.elements[other])
                .min_by_key(|elements| elements.len());
            let holds =
                |set: u32, element: &u32| system.elements[set].binary_search(element).is_ok();
            let is_surrounded = |element: &u32| {
                system.sets[*element].len() >= others.len()
                    && !holds(set, element)
                    && others.iter().all(|&other| holds(other, element))
            };
            parents.surrounded.push(smallest.into_iter().flatten().copied().filter(is_surrounded));
        }
        for (set, (others, elements)) in (0..).zip(links.iter().zip(system.elements.iter())) {
            goes_on(set)?;
            let first = parents.shares.len();
            if others.len() <= MOST_LINKS && elements.len() <= Share::BITS as usize {
                (0..)
                    .zip(elements)
                    .for_each(|(place, &element)| marks[element as usize] = 1 << place);
                let bits = |elements: &[u32]| {
                    elements.iter().fold(0, |bits: Share, &element| bits | marks[element as usize])
                };
                let share = |&parent: &u32| {
                    let closure = [&system.elements[parent], &parents.surrounded[parent]];
                    // A hub's elements are too many to pass for each of its links.
                    let held = |list: &[u32]| match list.len() > 8 * elements.len() {
                        true => elements
                            .iter()
                            .filter(|element| list.binary_search(element).is_ok())
                            .map(|&element| marks[element as usize])
                            .sum(),
                        false => bits(list),
                    };
                    !(held(closure[0]) | held(closure[1]))
                        & Share::MAX.unbounded_shr(Share::BITS - elements.len() as u32)
                };
                shares.extend(others.iter().map(share));
                elements.iter().for_each(|&element| marks[element as usize] = 0);
            }
            shares.sort_unstable_by_key(|share| share.count_zeros());
            for share in shares.drain(..) {
                if parents.shares[first..].iter().all(|larger| share & !larger != 0) {
                    parents.shares.push(share);
                }
            }
            parents.ends.push(parents.shares.len() as u32);
        }
        Some(parents)
    }

    /// The work of a pass, in entries.
    pub fn work(&self) -> usize {
        4 * self.shares.len()
    }

    /// The elements whose multipliers a set gains, under its best parent.
    #[inline]
    pub fn gained<'a, M: Copy + Sum + PartialOrd>(
        &self,
        system: &'a SetSystem,
        set: u32,
        multipliers: &[M],
    ) -> (M, impl Iterator<Item = u32> + use<'a, M>) {
        let elements = &system.elements[set];
        let worth = |share: Share| {
            let worth = ones(share).map(|place| multipliers[elements[place] as usize]);
            (worth.sum::<M>(), Some(share))
        };
        let shares =
            &self.shares[self.ends[set as usize] as usize..self.ends[set as usize + 1] as usize];
        let best = shares
            .iter()
            .copied()
            .map(worth)
            .reduce(|best, other| if other.0 > best.0 { other } else { best });
        let (worth, share) = best.unwrap_or_else(|| {
            (elements.iter().map(|&element| multipliers[element as usize]).sum(), None)
        });
        (
            worth,
            (0..)
                .zip(elements)
                .filter(move |(place, _)| share.is_none_or(|share| share >> place & 1 == 1))
                .map(|(_, &element)| element),
        )
    }

    pub fn bound(&self, instance: &Instance, multipliers: &[Fine]) -> Fine {
        let (system, mut profits, mut root) = (&*instance.system, 0, Fine::MIN);
        for (set, &cost) in (0..).zip(&instance.costs) {
            let profit = (self.gained(system, set, multipliers).0 - instance.fine(cost)).max(0);
            let closure = system.elements[set].iter().chain(&self.surrounded[set]);
            let as_root = closure.map(|&element| multipliers[element as usize]).sum::<Fine>()
                - instance.fine(cost);
            (profits, root) = (profits + profit, root.max(as_root - profit));
        }
        multipliers.iter().sum::<Fine>() - profits - root
    }
}
