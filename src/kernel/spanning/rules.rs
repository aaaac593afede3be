//! The local reduction rules, each with its proof in terms of the value that `mod.rs` defines.
//!
//! They lean on one fact. **Covering is free:** if no chosen set holds an element e, choosing a
//! set that holds e and another element merges two components, and the value does not rise, as no
//! set costs more than the merge penalty.

use smallvec::SmallVec;

use super::reducer::SpanningReducer;
use crate::kernel::shared::journal::Step;
use crate::kernel::shared::rule::Rule;
use crate::kernel::shared::subsets::{leading_shared, signature};
use crate::support::evidence::tags;

/// A stale set up to this size is refreshed before it is compared. A longer one is compared as it
/// is, which can miss a containment but never invent one.
const REFRESHED_SIZE: u32 = 64;

type Few = SmallVec<[u32; 16]>;

impl SpanningReducer<'_> {
    /// **Small set.** A set of two elements saves at most one merge. If it costs as much, drop it.
    ///
    /// **Contained set.** A set within another that is no more expensive can be swapped for it:
    /// drop it.
    pub fn examine_set(&mut self, set: u32) {
        self.refresh(set);
        if self.is_small(set) {
            self.drop_small(set);
        } else if let Some(within) = self.container(set).filter(|_| Rule::ContainedSet.fires()) {
            let [set_vertex, within] = [set, within].map(|set| self.vertices[set as usize]);
            self.journal.push(Step::Contained { set: set_vertex, within });
            self.drop_set(set);
        }
    }

    fn container(&mut self, set: u32) -> Option<u32> {
        let own = self.sets[set as usize];
        let rarest =
            *self.elements_of(set).iter().min_by_key(|&&element| self.degree[element as usize])?;
        if self.sets_of(rarest).len() > 2 * self.degree[rarest as usize] as usize {
            self.tidy(rarest);
        }
        self.work += own.len as usize + self.sets_of(rarest).len();
        for at in 0..self.sets_of(rarest).len() {
            let other = self.sets_of(rarest)[at];
            if other == set || self.sets[other as usize].len < own.len {
                continue;
            }
            self.refresh_if_short(other);
            if own.signature & !self.sets[other as usize].signature == 0
                && self.cost(other) <= self.cost(set)
            {
                let found = leading_shared(self.elements_of(set), self.elements_of(other));
                self.work += found;
                if found == own.len as usize {
                    return Some(other);
                }
            }
        }
        None
    }

    fn refresh_if_short(&mut self, set: u32) {
        if self.is_stale[set as usize] && self.sets[set as usize].len <= REFRESHED_SIZE {
            self.refresh(set);
        }
    }

    /// **Only set.** If one set alone holds an element, choose it, as covering is free. The
    /// paper's locked vertex is a case of this.
    pub fn examine_element(&mut self, element: u32) {
        if self.degree[element as usize] == 0 {
            return;
        }
        self.tidy(element);
        let sets = Few::from_slice(self.sets_of(element));
        if let [only] = sets[..] {
            self.refresh(only);
        }
        // A stale or small set is in the queue, and wakes this element again.
        if sets.iter().any(|&set| self.is_stale[set as usize] || self.is_small(set)) {
            return;
        }
        match sets[..] {
            [only] if Rule::OnlySet.fires() => {
                self.journal.transcript.note(
                    tags::ONLY_SET,
                    Some(self.vertices[only as usize]),
                    None,
                    &[element],
                );
                self.choose(only);
            }
            [a, b, c] if self.fold_chain(element, [a, b, c]) => {}
            _ => self.merge_companions(element, &sets),
        }
    }

    /// **Companions.** Let K be the other elements that lie in every set of e. Covering e is free
    /// and connects K, so K can be merged beforehand. If K's one element is in no further set, it
    /// is covered just when e is, and the two can be merged.
    ///
    /// To undo, cover e if it is not. That is free in the merged system, provided that each set
    /// keeps two elements, and from then on both systems have the same components.
    fn merge_companions(&mut self, element: u32, sets: &[u32]) {
        let Some(&smallest) = sets.iter().min_by_key(|&&set| self.sets[set as usize].len) else {
            return;
        };
        let in_all =
            sets.iter().fold(u64::MAX, |bits, &set| bits & self.sets[set as usize].signature);
        let may_be_in_all = |&other: &u32| other != element && signature(&[other]) & in_all != 0;
        let mut companions: Few =
            self.elements_of(smallest).iter().copied().filter(may_be_in_all).collect();
        if companions.is_empty() {
            return;
        }
        for &set in sets.iter().rev().filter(|&&set| set != smallest) {
            self.work += companions.len();
            companions.retain(|companion| self.elements_of(set).binary_search(companion).is_ok());
            if companions.is_empty() {
                return;
            }
        }
        if let [only] = companions[..] {
            if self.degree[only as usize] as usize != sets.len()
                || self.sets[smallest as usize].len == 2
            {
                return;
            }
            companions.push(element);
        }
        if !Rule::Companions.fires() {
            return;
        }
        self.journal.push_one_of(sets.iter().map(|&set| self.vertices[set as usize]));
        companions
            .windows(2)
            .for_each(|pair| self.journal.transcript.note(tags::MERGE, None, None, pair));
        self.merge(&companions);
    }

    /// **Chain.** Let q lie only in L = {x, p, q}, M = {p, q, r} and R = {q, r, y}, let every
    /// other set of p hold x, and every other set of r hold y. Let L, M and R all cost c. Merge
    /// p, q and r into m, and put one set F = {x, m, y} of cost c in place of the three. The least
    /// value falls by exactly c.
    ///
    /// A choice with F is matched by L and R, and one without by M: one set more, the same
    /// components. Conversely some best choice covers q. If it has two of the three sets, F
    /// connects as much. If it has only M, nothing is needed. If it has only L (or, alike, R), drop
    /// it: either another chosen set connects p to x, or p and q hung on x alone and now hang on r.
    fn fold_chain(&mut self, q: u32, sets: [u32; 3]) -> bool {
        if sets.iter().any(|&set| self.cost(set) != self.cost(sets[0])) {
            return false;
        }
        let others = |set: u32| match *self.elements_of(set) {
            [a, b, c] => Some(if a == q {
                [b, c]
            } else if b == q {
                [a, c]
            } else {
                [a, b]
            }),
            _ => None,
        };
        let beyond = |set: u32, inner: u32| match others(set)? {
            [a, b] if a == inner => Some(b),
            [a, b] if b == inner => Some(a),
            _ => None,
        };
        let always_with = |inner: u32, outer: u32, middle: u32| {
            let holds_outer = |&set: &u32| {
                set == middle
                    || self.sets[set as usize].len == 0
                    || self.elements_of(set).binary_search(&outer).is_ok()
            };
            self.sets_of(inner).len() <= REFRESHED_SIZE as usize
                && self.sets_of(inner).iter().all(holds_outer)
        };
        let orders = [[0, 1, 2], [2, 1, 0], [1, 0, 2], [2, 0, 1], [0, 2, 1], [1, 2, 0]];
        let chain = orders.into_iter().find_map(|order| {
            let [left, middle, right] = order.map(|at| sets[at]);
            let [p, r] = others(middle)?;
            let (x, y) = (beyond(left, p)?, beyond(right, r)?);
            let is_chain = x != r
                && y != p
                && x != y
                && always_with(p, x, middle)
                && always_with(r, y, middle);
            is_chain.then_some(([left, middle, right], [x, p, r, y]))
        });
        let Some(([left, middle, right], [x, p, r, y])) = chain.filter(|_| Rule::Chain.fires())
        else {
            return false;
        };
        self.pay_for(middle);
        self.drop_set(middle);
        self.drop_set(right);
        self.replace(left, q, y);
        self.merge(&[p, q, r]);
        let [left, middle, right] = [left, middle, right].map(|set| self.vertices[set as usize]);
        self.journal.transcript.note(
            tags::CHAIN,
            None,
            Some(&[left, middle, right]),
            &[x, p, q, r, y],
        );
        self.journal.push(Step::Folded { left, middle, right });
        true
    }
}
