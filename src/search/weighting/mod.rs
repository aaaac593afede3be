//! Row weighting local search, after RWLS for set cover (Gao, Yao, Weise and Li, 2015).
//!
//! It keeps a choice that costs less than the best cover, and elements weigh more the longer they
//! stay uncovered. In this variant the chosen sets stay connected, and gains and losses are
//! compared per cost. It is the second half of each restart, and goes on from the annealed cover.

mod backup;
mod exclusive;

use std::collections::VecDeque;

use rand::Rng as _;

use crate::model::{Cost, Kind, SetSystem};
use crate::search::shared::cover::{Cover, Watcher};
use crate::search::shared::heap::Heap;
use crate::search::shared::incumbent::Incumbent;
use crate::search::shared::per_cost::PerCost;
use crate::search::shared::sparse_set::SparseSet;
use crate::search::shared::{Outcome, SLICE, Stint, heap};
use crate::support::Rng;

/// A packed gain has the number of uncovered elements in its low bits, and their weight above.
const COUNT_BITS: u32 = 28;
const COUNT_MASK: u64 = (1 << COUNT_BITS) - 1;

/// The steps that a set which could not leave waits before it is asked again, as a share of the
/// cover's size. A flip next to it ends the wait.
const REST: f64 = 0.5;

/// After an expensive set has entered, nearly all others may have to leave. A step that has done this
/// much work leaves the rest to the next, so that the run can stop in between.
const LONGEST_STEP: u64 = 20 * SLICE;

/// Keeps the clock, and with it every weight, within 32 bits.
const MOST_STEPS: u32 = 1 << 30;

/// The best cover of a search from `start`. With `checks_configuration` a removed set waits until
/// one of its elements changes cover, which helps on some small systems and hurts on large ones.
pub(crate) fn weigh(stint: Stint, checks_configuration: bool) -> Outcome {
    match stint.system.kind() {
        Kind::Cover | Kind::Spanning | Kind::Linked => {}
        Kind::Exclusive => return exclusive::weigh(stint),
        Kind::Backup | Kind::Capacity => {
            return backup::weigh(stint, checks_configuration);
        }
        Kind::Share
        | Kind::Budget
        | Kind::ServedShare
        | Kind::ServedBudget
        | Kind::Backhaul
        | Kind::Tree => {
            unreachable!("only annealing takes these")
        }
    }
    let Stint { system, start, budget, rng, supervisor } = stint;
    let mut search = Weighting::new(system, start, checks_configuration, rng);
    let goal = supervisor.goal().max(1);
    while search.incumbent.cost > 1
        && search.open.step < MOST_STEPS
        && budget.goes_on(search.cover.work, search.incumbent.cost, supervisor).is_some()
    {
        let until = (search.cover.work + SLICE).min(budget.work);
        while search.cover.work < until && search.incumbent.cost > goal {
            search.step(search.incumbent.cost - 1);
        }
        search.incumbent.offer_to(supervisor);
    }
    // One set more soon gives another cover of the best cost, so the way travelled is not lost.
    let until = search.cover.work + SLICE;
    while search.incumbent.cost > goal
        && search.cover.work < until
        && !search.step(search.incumbent.cost)
    {}
    let moves = search.cover.flips - start.len() as u64;
    Outcome { cover: search.incumbent.sets(), moves, add_frequency: search.add_frequency }
}

pub(crate) struct Weighting<'a> {
    pub cover: Cover<'a>,
    incumbent: Incumbent,
    open: Open,
    /// The chosen sets that are not resting, by least loss and then oldest.
    leavers: Heap,
    /// Sets that could not leave, with the step at which to ask again.
    resting: VecDeque<(u32, u32)>,
    flipped_at: Vec<u32>,
    last_added: Option<u32>,
    checks_configuration: bool,
    /// Scratch for packed gains. Only a step's candidates are cleared and read.
    gains: Vec<u64>,
    per_cost: PerCost,
    /// What a step keeps free for the set that it adds: the mean cost of a chosen one.
    room: Cost,
    add_frequency: Vec<u32>,
    rng: Rng,
}

/// The uncovered elements. Each gains 1 in weight per step, by way of a shared clock.
struct Open {
    elements: SparseSet,
    /// For an uncovered element, its weight less the clock and a count of 1, packed; otherwise 0.
    packed: Vec<u64>,
    /// When each element last changed cover, in flips.
    changed_at: Vec<u32>,
    /// The sum of the uncovered elements' degrees.
    memberships: usize,
    step: u32,
    flip: u32,
    stale_losses: Vec<u32>,
}

struct Watch<'a>(&'a mut Open, &'a SetSystem);

impl Watcher for Watch<'_> {
    #[inline]
    fn covered(&mut self, element: u32, weight: &mut u32) {
        let open = &mut *self.0;
        let packed = std::mem::take(&mut open.packed[element as usize]);
        *weight = ((packed >> COUNT_BITS) as u32).wrapping_add(open.step);
        open.elements.remove(element);
        open.changed_at[element as usize] = open.flip;
        open.memberships -= self.1.sets[element].len();
    }

    #[inline]
    fn uncovered(&mut self, element: u32, weight: u32) {
        let open = &mut *self.0;
        open.packed[element as usize] =
            u64::from(weight).wrapping_sub(u64::from(open.step)) << COUNT_BITS | 1;
        open.elements.insert(element);
        open.changed_at[element as usize] = open.flip;
        open.memberships += self.1.sets[element].len();
    }

    #[inline]
    fn loss_changed(&mut self, set: u32) {
        if self.0.stale_losses.last() != Some(&set) {
            self.0.stale_losses.push(set);
        }
    }
}

impl<'a> Weighting<'a> {
    pub fn new(
        system: &'a SetSystem,
        start: &[u32],
        checks_configuration: bool,
        mut rng: Rng,
    ) -> Self {
        const FIRST_FLIP: u32 = 1 << 16;
        let cover = Cover::new(system, start);
        let flipped_at =
            Vec::from_iter((0..system.set_count()).map(|_| rng.random_range(0..FIRST_FLIP)));
        let per_cost = PerCost::new(system);
        let mut leavers = Heap::new(system.set_count());
        for &set in start {
            leavers.put(
                set,
                heap::key(per_cost.rank(set, cover.loss[set as usize]), flipped_at[set as usize]),
            );
        }
        let open = Open {
            elements: SparseSet::new(system.element_count()),
            packed: vec![0; system.element_count()],
            changed_at: vec![FIRST_FLIP; system.element_count()],
            memberships: 0,
            step: 0,
            flip: FIRST_FLIP,
            stale_losses: Vec::new(),
        };
        Self {
            incumbent: Incumbent::new(&cover.chosen, cover.cost),
            room: cover.cost / start.len() as Cost,
            per_cost,
            cover,
            open,
            leavers,
            resting: VecDeque::new(),
            flipped_at,
            last_added: None,
            checks_configuration,
            gains: vec![0; system.set_count()],
            add_frequency: vec![0; system.set_count()],
            rng,
        }
    }

    /// Makes room for a set and adds one, on the way to a cover of this cost. True if that gave a
    /// cover.
    #[inline]
    pub fn step(&mut self, cost: Cost) -> bool {
        self.open.step += 1;
        self.cover.work += 1;
        while let Some((_, set)) = self.resting.pop_front_if(|(until, _)| *until <= self.open.step)
        {
            self.wake(set);
        }
        let until = self.cover.work + LONGEST_STEP;
        while self.cover.cost + self.room > cost && self.remove_least_loss(until) {
            if self.keep_if_cover() {
                return true;
            }
        }
        if self.cover.work >= until {
            return false;
        }
        if let Some(set) = self.greatest_gain() {
            self.add(set);
        }
        self.keep_if_cover()
    }

    #[inline]
    fn keep_if_cover(&mut self) -> bool {
        let is_kept =
            self.open.elements.items().is_empty() && self.cover.cost <= self.incumbent.cost;
        if is_kept {
            self.incumbent.keep(&self.cover.chosen, self.cover.cost);
        }
        is_kept
    }

    /// False if no set may leave just now, or the work has come to `until`.
    #[inline]
    fn remove_least_loss(&mut self, until: u64) -> bool {
        while self.cover.work < until {
            let Some(set) = self.leavers.least().or_else(|| self.last_added.take()) else {
                self.cover.work += 1 + self.resting.len() as u64;
                while let Some((_, set)) = self.resting.pop_front() {
                    self.wake(set);
                }
                return false;
            };
            self.leavers.remove(set);
            if !self.cover.may_leave(set) {
                self.resting
                    .push_back((self.open.step + (REST * self.cover.size as f64) as u32, set));
                continue;
            }
            // A neighbour that only connected this set to the rest is free now.
            self.open.stale_losses.extend(self.cover.links.of(set));
            self.open.flip += 1;
            self.cover.remove(set, &mut Watch(&mut self.open, self.cover.system));
            self.flipped(set);
            return true;
        }
        false
    }

    #[inline]
    fn add(&mut self, set: u32) {
        self.open.flip += 1;
        self.cover.add(set, &mut Watch(&mut self.open, self.cover.system));
        self.add_frequency[set as usize] += 1;
        self.open.stale_losses.extend(self.last_added.replace(set));
        self.open.stale_losses.extend(self.cover.links.of(set));
        self.flipped(set);
    }

    #[inline]
    fn flipped(&mut self, set: u32) {
        self.flipped_at[set as usize] = self.open.flip;
        self.incumbent.note_flip(set);
        self.cover.work += 4 * self.open.stale_losses.len() as u64;
        while let Some(node) = self.open.stale_losses.pop() {
            self.wake(node);
        }
    }

    /// Lets a chosen set compete for removal at its present loss. The last one added is tabu.
    #[inline]
    fn wake(&mut self, node: u32) {
        if self.cover.chosen.get(node as usize) == Some(&true) && self.last_added != Some(node) {
            self.leavers.put(
                node,
                heap::key(
                    self.per_cost.rank(node, self.cover.loss[node as usize]),
                    self.flipped_at[node as usize],
                ),
            );
        }
    }

    /// For a random uncovered element, its set of most weighted gain that touches what is covered.
    #[inline]
    fn greatest_gain(&mut self) -> Option<u32> {
        let (system, uncovered) = (self.cover.system, self.open.elements.items());
        if uncovered.is_empty() {
            return None;
        }
        let candidates =
            &system.sets[uncovered[self.rng.random_range(0..uncovered.len() as u32) as usize]];
        // Gains are summed from whichever side has fewer entries.
        let by_sets = candidates.iter().map(|&set| system.elements[set].len()).sum::<usize>();
        let is_by_elements = 2 * self.open.memberships < by_sets;
        self.cover.work +=
            (by_sets.min(2 * self.open.memberships) / 2 + 2 * candidates.len()) as u64;
        if is_by_elements {
            candidates.iter().for_each(|&set| self.gains[set as usize] = 0);
            for &element in uncovered {
                let packed = self.open.packed[element as usize];
                for &set in &system.sets[element] {
                    self.gains[set as usize] = self.gains[set as usize].wrapping_add(packed);
                }
            }
        }
        let (mut best, mut best_rank, mut fallback) = (None, (0, 0), None);
        for &set in candidates {
            let members = &system.elements[set];
            let packed = match is_by_elements {
                true => self.gains[set as usize],
                false => members
                    .iter()
                    .fold(0u64, |sum, &e| sum.wrapping_add(self.open.packed[e as usize])),
            };
            let count = packed & COUNT_MASK;
            let gain = packed.wrapping_add((count * u64::from(self.open.step)) << COUNT_BITS)
                >> COUNT_BITS;
            let flipped_at = self.flipped_at[set as usize];
            let rank = (self.per_cost.rank(set, gain), !flipped_at);
            if rank <= best_rank
                || count == members.len() as u64
                    && self.cover.size > 0
                    && system.connects_elements()
                || self.cover.would_strand(set)
            {
                continue;
            }
            if self.checks_configuration
                && members.iter().all(|&e| self.open.changed_at[e as usize] <= flipped_at)
            {
                fallback = Some(set);
            } else {
                (best, best_rank) = (Some(set), rank);
            }
        }
        best.or(fallback)
    }
}
