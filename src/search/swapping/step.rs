//! One step of the swapping search, and the order in which sets leave.

use rand::Rng as _;

use super::choice::PINNED;
use super::{FIRST_AGES, Swapping};
use crate::model::Cost;
use crate::search::shared::heap;

/// A set that would have been isolated stays out for this many steps more.
const ISOLATED_EXILE: i32 = 20;

/// Of an element in more sets, a step looks at a random run of this many.
const MOST_CANDIDATES: usize = 128;

/// Keeps a set's worth in weight below the loss of one that may not leave.
const MOST_WORTH: f32 = (PINNED / 4) as f32;

impl Swapping<'_> {
    /// Covers one element, and keeps the cost within the limit as far as sets may leave.
    #[inline]
    pub(super) fn step(&mut self, limit: Cost) {
        self.steps += 1;
        self.work += 20;
        let far = self.least_loss();
        let Some(element) = self.pick() else { return };
        // What a unit of cost is worth just now, in weight.
        let system = self.choice.system;
        let rate = far.map_or(0.0, |far| {
            self.choice.sets[far as usize].loss as f32 / system.cost(far) as f32
        });
        let worth = |set: u32| (rate * system.cost(set) as f32).min(MOST_WORTH) as i64;
        let has_room = self.choice.cost + self.typical <= limit;
        let entering = match system.has_unit_costs() {
            true => self.best_entrant(element, has_room, |_| rate as i64),
            false => self.best_entrant(element, has_room, worth),
        };
        let Some(entering) = entering else { return };
        self.choice.elements[element as usize].weight += 1;
        let isolated = self.choice.isolated;
        self.flip(entering);
        self.flipped_at[entering as usize] = self.steps as i32;
        if self.choice.cost > limit {
            if system.connects_elements() && self.choice.isolated > isolated {
                self.vetoes += 1;
                self.flipped_at[entering as usize] += ISOLATED_EXILE;
                return self.flip(entering);
            }
            let surplus = |&set: &u32| {
                let loss = self.choice.sets[set as usize].loss;
                (loss < PINNED).then(|| (i64::from(loss) - worth(set), set))
            };
            let near =
                self.choice.relieved.iter().filter_map(surplus).min_by_key(|&(surplus, _)| surplus);
            let leaving = near
                .filter(|&(surplus, _)| surplus < 0 || far.is_none())
                .map(|(_, set)| set)
                .or(far);
            let Some(leaving) = leaving else { return self.flip(entering) };
            self.vetoes +=
                u32::from(!self.try_removing(leaving, isolated) && self.tabu.component == 1);
        }
        self.choice.sets[entering as usize].loss += PINNED;
        self.is_own[entering as usize] = true;
        self.newcomers.push_back(entering);
        while self.choice.cost > limit && self.remove_least_loss() {}
        if self.newcomers.len() > self.tabu.newcomers.min(self.most_newcomers)
            && let Some(oldest) = self.newcomers.pop_front()
        {
            self.release(oldest);
        }
    }

    /// The lighter of two uncovered elements, which has been tried less.
    #[inline]
    fn pick(&mut self) -> Option<u32> {
        let uncovered = Some(self.choice.uncovered.items()).filter(|items| !items.is_empty())?;
        let two =
            [(); 2].map(|()| uncovered[self.rng.random_range(0..uncovered.len() as u32) as usize]);
        two.into_iter().min_by_key(|&element| self.choice.elements[element as usize].weight)
    }

    /// The set for which what it covers, less what the best set to leave then uncovers, is most.
    /// A set's `worth` is what removing as much cost elsewhere would uncover. Ties go to the oldest.
    #[inline]
    fn best_entrant(
        &mut self,
        element: u32,
        has_room: bool,
        worth: impl Fn(u32) -> i64,
    ) -> Option<u32> {
        let system = self.choice.system;
        let mut candidates = &system.sets[element];
        if candidates.len() > MOST_CANDIDATES {
            let first = self.rng.random_range(0..candidates.len() + MOST_CANDIDATES - 1);
            candidates = &candidates
                [(first + 1).saturating_sub(MOST_CANDIDATES)..candidates.len().min(first + 1)];
        }
        let mut best = (i64::MIN, None);
        for &set in candidates {
            let flipped_at = self.flipped_at[set as usize];
            if flipped_at + self.tabu.exile >= self.steps as i32 {
                continue;
            }
            let (gain, loss) = self.choice.appraise(set, &worth);
            let value = gain - worth(set) - if has_room { 0 } else { loss.min(0) };
            let rank = value.clamp(i32::MIN.into(), i32::MAX.into()) << 32
                | i64::from(i32::MAX - FIRST_AGES - flipped_at);
            best = std::hint::select_unpredictable(rank > best.0, (rank, Some(set)), best);
            self.work += system.elements[set].len() as u64 + 6;
        }
        best.1
    }

    #[inline]
    fn key(&self, set: u32) -> u64 {
        let loss = self.choice.sets[set as usize].loss as u64;
        heap::key(
            self.per_cost.rank(set, loss),
            (self.flipped_at[set as usize] + FIRST_AGES) as u32,
        )
    }

    #[inline]
    pub(super) fn list(&mut self, set: u32) {
        if self.choice.chosen[set as usize]
            && self.is_own[set as usize]
            && self.choice.sets[set as usize].loss < PINNED
        {
            self.leavers.put(set, self.key(set));
        }
    }

    #[inline]
    pub(super) fn release(&mut self, newcomer: u32) {
        self.choice.sets[newcomer as usize].loss -= PINNED;
        self.list(newcomer);
    }

    /// A loss that has risen is put right only here, when its set comes to the top.
    #[inline]
    fn least_loss(&mut self) -> Option<u32> {
        loop {
            let Some((listed, set)) = self.leavers.least_with_key() else {
                let oldest = self.newcomers.pop_front()?;
                self.release(oldest);
                continue;
            };
            match self.key(set) {
                key if key == listed => return Some(set),
                key => self.leavers.put(set, key),
            }
        }
    }

    pub(super) fn remove_least_loss(&mut self) -> bool {
        while let Some(set) = self.least_loss() {
            if self.try_removing(set, self.choice.isolated) {
                return true;
            }
        }
        false
    }

    /// A set that must stay is no longer among the leavers, until [`Self::confine`] lists it again.
    #[inline]
    fn try_removing(&mut self, set: u32, most_isolated: u32) -> bool {
        self.flip(set);
        self.flipped_at[set as usize] = self.steps as i32;
        let is_refused = self.choice.system.connects_elements()
            && (self.choice.isolated > most_isolated
                || self.tabu.component > 1 && self.choice.has_stranded(set, self.tabu.component));
        if is_refused {
            self.flip(set);
        }
        !is_refused
    }

    #[inline]
    pub(super) fn flip(&mut self, set: u32) {
        let mark = &mut self.marks[set as usize];
        mark.differs ^= true;
        if !std::mem::replace(&mut mark.is_listed, true) {
            self.flipped.push(set);
        }
        self.work += 2 * self.choice.system.elements[set].len() as u64 + 10;
        if self.choice.chosen[set as usize] {
            self.leavers.remove(set);
            return self.choice.remove(set);
        }
        self.choice.add(set);
        let mut last = u32::MAX;
        for &other in &self.choice.relieved {
            if std::mem::replace(&mut last, other) != other {
                self.leavers.lower(other, self.key(other));
            }
        }
    }
}
