//! One sweep along a route, with a limit on the states that it keeps.

use rayon::prelude::*;

use super::fates::Fates;
use super::route::Step;
use super::state::{Frontier, State, Successor, UNREACHED};
use super::trail::Trail;
use super::{STATES_PER_TASK, dominance};
use crate::proof::shared::instance::{Fine, Instance};
use crate::proof::shared::prover::Turn;
use crate::proof::shared::simd::tuned;
use crate::support::evidence::Evidence;

/// Dominance is the most expensive part of a step, so it waits until the states have grown by this
/// factor.
const GROWTH_BEFORE_THINNING: usize = 2;

/// A pass that can no longer raise any bound looks for covers with this share of its states.
const BEAM_SHARE: usize = 16;
const LEAST_BEAM: usize = 64;

pub(super) struct Pass {
    states: Vec<State>,
    frontier: Frontier,
    trail: Trail,
    capacity: usize,
    thinned_len: usize,
    /// No state that descends from a dropped one has a lower value now.
    dropped_value: Fine,
    /// No cover that a dropped state leads to is cheaper.
    dropped_bound: Fine,
    /// For each step so far, the least value after it on the way to a cover below the incumbent.
    pub least_values: Vec<Fine>,
    /// The states that it has handled.
    pub work: usize,
}

impl Pass {
    pub fn new(capacity: usize) -> Self {
        Self {
            states: vec![State::default()],
            frontier: Frontier::new(),
            trail: Trail::new(),
            capacity,
            thinned_len: 1,
            dropped_value: UNREACHED,
            dropped_bound: UNREACHED,
            least_values: Vec::new(),
            work: 0,
        }
    }

    pub fn trail_bytes(&self) -> usize {
        self.trail.bytes()
    }

    /// Decides the next set, and adds that to the evidence if any is kept.
    pub fn take(
        &mut self,
        step: &Step,
        instance: &Instance,
        turn: &Turn,
        evidence: &mut Option<Evidence>,
    ) {
        let incumbent = turn.ledger.incumbent();
        let most = instance.fine(incumbent) - instance.fine(1) - step.ahead;
        self.work += self.states.len();
        turn.spend(self.states.len());
        self.dropped_value += step.least_rise;
        self.frontier.enter(step);
        let recorded = evidence
            .is_some()
            .then(|| Fates::expand(&mut self.states, &self.frontier, step, instance, most));
        let (mut fates, unpackable) = recorded.unzip();
        let unpackable = unpackable.unwrap_or_else(|| self.expand(step, instance, most));
        self.note_dropped(unpackable, step);

        let least = self.states.iter().map(|state| state.value).min().unwrap_or(UNREACHED);
        let capacity = match least < self.dropped_value {
            true => self.capacity,
            false => (self.capacity / BEAM_SHARE).max(self.capacity.min(LEAST_BEAM)),
        };
        self.thinned_len = self.thinned_len.min(self.states.len());
        if self.states.len() > GROWTH_BEFORE_THINNING * self.thinned_len {
            dominance::thin(&mut self.states, instance, fates.as_mut(), &|| {
                turn.ledger.must_stop()
            });
            if self.states.len() > capacity {
                let (_, first_dropped, _) =
                    self.states.select_nth_unstable_by_key(capacity, |state| state.value);
                let value = first_dropped.value;
                self.note_dropped(value, step);
                self.states.truncate(capacity);
            }
            self.thinned_len = self.states.len();
        }
        if let Some((fates, evidence)) = fates.zip(evidence.as_mut()) {
            fates.close(&mut self.states, evidence);
        }
        self.trail.extend(step.set, &mut self.states);
        self.least_values.push(least.min(self.dropped_value));

        // A cover below the incumbent passes through a kept state or a dropped one.
        let through_dropped = self.dropped_bound.max(self.dropped_value + step.ahead);
        let bound = instance.rounded_up(through_dropped.min(least + step.ahead));
        turn.ledger.raise_bound_by(bound.min(incumbent), &|| {
            evidence.as_ref().map(Evidence::ended).unwrap_or_default()
        });
    }

    /// After the last step: the sets of the best state, which may leave merges to be made.
    pub fn best_choice(&self) -> Option<Vec<u32>> {
        self.states.iter().min_by_key(|state| state.cost).map(|state| self.trail.sets_of(state))
    }

    fn note_dropped(&mut self, value: Fine, step: &Step) {
        self.dropped_value = self.dropped_value.min(value);
        self.dropped_bound = self.dropped_bound.min(value + step.ahead);
    }

    /// Replaces the states by their successors, and gives the least value of those it cannot keep.
    fn expand(&mut self, step: &Step, instance: &Instance, most: Fine) -> Fine {
        let follow = |states: &[State]| tuned!(_ => successors(states, &self.frontier, step, instance, most));
        if self.states.len() <= STATES_PER_TASK {
            let unpackable;
            (self.states, unpackable) = follow(&self.states);
            return unpackable;
        }
        let made: Vec<_> = self.states.par_chunks(STATES_PER_TASK).map(follow).collect();
        self.states.clear();
        self.states.reserve_exact(made.iter().map(|(states, _)| states.len()).sum());
        made.into_iter().fold(UNREACHED, |least, (states, unpackable)| {
            self.states.extend(states);
            least.min(unpackable)
        })
    }
}

#[inline(always)]
fn successors(
    states: &[State],
    frontier: &Frontier,
    step: &Step,
    instance: &Instance,
    most: Fine,
) -> (Vec<State>, Fine) {
    let (mut made, mut unpackable) = (Vec::with_capacity(2 * states.len()), UNREACHED);
    for state in states {
        frontier.follow(instance, step, state, most, |successor| match successor {
            Successor::State(state) => made.push(state),
            Successor::Unpackable(value) => unpackable = unpackable.min(value),
        });
    }
    (made, unpackable)
}
