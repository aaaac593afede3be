//! The annealing search: always a cover, in which chosen sets are swapped for others that hold
//! what they alone hold. Such swaps wander freely until they make some set spare.

use std::ops::Range;

use rand::{Rng as _, RngCore};

use super::cover::{Cover, Watcher};
use super::pace::Pace;
use super::record::Record;
use super::{Outcome, Rng, SLICE, Supervisor};
use crate::kernel::SetSystem;

/// Of each 64 sets swept, this many may be added with no swap in view. Random graphs, in which
/// every swap succeeds, would otherwise never go uphill.
const UNPROMPTED_ADDITIONS: u32 = 6;

/// Sweeps from `start` while the coldness b rises over its range. An addition that frees no set is
/// kept with probability exp(-b). Returns the last cover, and the best.
pub(crate) fn anneal(
    system: &SetSystem,
    start: &[u32],
    coldness: Range<f64>,
    pace: Pace,
    rng: Rng,
    supervisor: &dyn Supervisor,
) -> (Vec<u32>, Outcome) {
    let mut search = Annealing::new(system, start, rng);
    let slice = SLICE.min(pace.work / 16 + 1);
    while let progress @ ..1.0 = pace.progress(search.cover.work)
        && search.record.size > supervisor.goal()
        && !supervisor.must_stop()
    {
        search.advance(slice, coldness.start + progress * (coldness.end - coldness.start));
        supervisor.offer(search.record.size, &|| search.record.sets());
    }
    let moves = search.cover.flips - start.len() as u64;
    (
        search.cover.chosen_sets(),
        Outcome { cover: search.record.sets(), moves, add_frequency: Vec::new() },
    )
}

pub(super) struct Annealing<'a> {
    pub cover: Cover<'a>,
    record: Record,
    /// A bit for each chosen set that may have a substitute. One that has none gets none until an
    /// addition relieves it of an element.
    mobile: Vec<u64>,
    /// The next word of `mobile` in the sweep.
    next: usize,
    own: Vec<u32>,
    substitutes: Vec<u32>,
    relieved: Relieved,
    /// Chosen sets that the set on trial leaves with nothing of their own.
    spare: Vec<u32>,
    rng: Rng,
}

impl<'a> Annealing<'a> {
    pub fn new(system: &'a SetSystem, start: &[u32], rng: Rng) -> Self {
        let cover = Cover::new(system, start);
        let mut mobile = vec![0; system.set_count().div_ceil(64)];
        start.iter().for_each(|&set| mobile[set as usize / 64] |= 1 << (set % 64));
        Self {
            record: Record::new(&cover),
            cover,
            mobile,
            next: 0,
            own: Vec::new(),
            substitutes: Vec::new(),
            relieved: Relieved(Vec::new()),
            spare: Vec::new(),
            rng,
        }
    }

    pub fn advance(&mut self, work: u64, coldness: f64) {
        let uphill = ((-coldness).exp() * f64::from(u32::MAX)) as u32;
        let unprompted = uphill.saturating_mul(UNPROMPTED_ADDITIONS);
        let until = self.cover.work + work;
        while self.cover.work < until {
            // Each set is skipped with probability 1/2, as a full sweep would undo its own swaps.
            let mut visited = self.mobile[self.next] & self.rng.next_u64();
            self.cover.work += 4;
            while visited != 0 {
                let set = 64 * self.next as u32 + visited.trailing_zeros();
                visited &= visited - 1;
                if self.cover.chosen[set as usize] {
                    self.visit(set, uphill);
                }
                if self.cover.size <= self.record.size {
                    self.record.keep(&self.cover);
                }
            }
            if self.rng.next_u32() < unprompted {
                let first = 64 * self.next;
                let set = self.rng.random_range(first..self.cover.chosen.len().min(first + 64));
                if !self.cover.chosen[set] {
                    self.try_adding(set as u32, u32::MAX);
                }
            }
            self.next = if self.next + 1 < self.mobile.len() { self.next + 1 } else { 0 };
        }
    }

    #[inline]
    fn visit(&mut self, set: u32, uphill: u32) {
        let system = self.cover.system;
        let members = &system.elements[set];
        let substitutes = if self.cover.loss[set as usize] == 0 {
            if self.remove_if_free(set) {
                return;
            }
            &system.sets[members[self.rng.random_range(0..members.len() as u32) as usize]]
        } else {
            self.find_substitutes(set);
            &self.substitutes[..]
        };
        if substitutes.is_empty() {
            self.mobile[set as usize / 64] &= !(1 << (set % 64));
            return;
        }
        let substitute = substitutes[self.rng.random_range(0..substitutes.len() as u32) as usize];
        if !self.cover.chosen[substitute as usize] {
            self.try_adding(substitute, uphill);
        }
    }

    /// The other sets that have all the elements which this one alone holds.
    #[inline]
    fn find_substitutes(&mut self, set: u32) {
        let cover = &mut self.cover;
        let members = &cover.system.elements[set];
        self.own.clear();
        self.own.resize(members.len(), 0);
        let mut count = 0;
        for &member in members {
            self.own[count] = member;
            count += usize::from(cover.elements[member as usize].count == 1);
        }
        // The ends of a list tend to lie far apart, and so to share few sets.
        let own = &mut self.own[..count];
        own.swap(1.min(count - 1), count - 1);
        if cover.system.sets[own[0]].len() > cover.system.sets[own[1.min(count - 1)]].len() {
            own.swap(0, 1);
        }
        self.substitutes.clear();
        self.substitutes.extend(cover.system.sets[own[0]].iter().filter(|&&other| other != set));
        cover.work += (members.len() + self.substitutes.len()) as u64 + 10;
        for &element in &own[1..] {
            let sets = &cover.system.sets[element];
            cover.work += 4 * self.substitutes.len() as u64;
            let mut kept = 0;
            for at in 0..self.substitutes.len() {
                let other = self.substitutes[at];
                self.substitutes[kept] = other;
                kept += usize::from(sets.binary_search(&other).is_ok());
            }
            self.substitutes.truncate(kept);
            if kept == 0 {
                return;
            }
        }
    }

    #[inline]
    fn try_adding(&mut self, set: u32, uphill: u32) {
        self.relieved.0.clear();
        self.cover.add(set, &mut self.relieved);
        let cover = &self.cover;
        let near = cover.links.of(set).iter().filter(|&&node| cover.links.hub(node).is_none());
        self.spare.extend(near.filter(|&&other| cover.loss[other as usize] == 0));
        if cover.links.node_count() > cover.chosen.len() {
            for &other in &self.relieved.0 {
                if cover.loss[other as usize] == 0 && !self.spare.contains(&other) {
                    self.spare.push(other);
                }
            }
        }
        let mut removed = 0;
        while !self.spare.is_empty() {
            let at = if self.spare.len() > 1 {
                self.rng.random_range(0..self.spare.len() as u32)
            } else {
                0
            };
            let other = self.spare.swap_remove(at as usize);
            removed +=
                usize::from(self.cover.loss[other as usize] == 0 && self.remove_if_free(other));
        }
        if removed == 0 && self.rng.next_u32() >= uphill {
            return self.cover.remove(set, &mut ());
        }
        self.record.note_flip(set);
        for &other in self.relieved.0.iter().chain([&set]) {
            self.mobile[other as usize / 64] |= 1 << (other % 64);
        }
        if removed > 0 && self.cover.loss[set as usize] == 0 {
            self.remove_if_free(set);
        }
    }

    #[inline]
    fn remove_if_free(&mut self, set: u32) -> bool {
        let may_leave = self.cover.may_leave(set);
        if may_leave {
            self.cover.remove(set, &mut ());
            self.record.note_flip(set);
            self.mobile[set as usize / 64] &= !(1 << (set % 64));
        }
        may_leave
    }
}

/// The chosen sets that an addition relieved of an element.
struct Relieved(Vec<u32>);

impl Watcher for Relieved {
    #[inline]
    fn loss_changed(&mut self, set: u32) {
        self.0.push(set);
    }
}
