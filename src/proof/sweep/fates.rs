//! What became of each state of one step, for a certificate.
//!
//! The checker makes both successors of every kept state, in order, and numbers them. While a step
//! is recorded, a state's `trail` is that number, so it survives the sorting.

use rayon::prelude::*;

use super::STATES_PER_TASK;
use super::route::Step;
use super::state::{Frontier, State, Successor, UNREACHED};
use crate::proof::shared::instance::{Fine, Instance};
use crate::proof::shared::simd::tuned;
use crate::support::evidence::{Evidence, tags};

const ABANDONED: u32 = u32::MAX;
const KEPT: u32 = u32::MAX - 1;

pub(super) struct Fates {
    /// For each successor, the one that dominates it if any does.
    fates: Vec<u32>,
    /// The real trail of each state that had these successors.
    trails: Vec<u32>,
}

impl Fates {
    /// Replaces the states by those successors whose value is at most `most`. Also gives the least
    /// value of those that cannot be kept.
    pub fn expand(
        states: &mut Vec<State>,
        frontier: &Frontier,
        step: &Step,
        instance: &Instance,
        most: Fine,
    ) -> (Self, Fine) {
        let trails = Vec::from_iter(states.iter().map(|state| state.trail));
        let mut fates = vec![0; 2 * states.len()];
        let follow = |(task, (states, fates)): (usize, (&[State], &mut [u32]))| {
            let (mut made, mut unpackable) = (Vec::with_capacity(fates.len()), UNREACHED);
            tuned!(_ => for ((state, fates), pair) in states.iter().zip(fates.chunks_mut(2)).zip(task * STATES_PER_TASK..) {
                // A successor that is not made at all is dominated by its sibling.
                let (first, mut side) = (2 * pair as u32, 0);
                fates.copy_from_slice(&[first + 1, first]);
                frontier.follow(instance, step, state, UNREACHED, #[inline(always)] |successor| {
                    match successor {
                        Successor::State(state) => {
                            side = usize::from(state.has_chosen);
                            made.extend((state.value <= most).then_some(State { trail: first + side as u32, ..state }));
                        }
                        Successor::Unpackable(value) if value <= most => unpackable = unpackable.min(value),
                        Successor::Unpackable(_) => {}
                    }
                    fates[side] = ABANDONED;
                    side += 1;
                });
            });
            (made, unpackable)
        };
        let tasks =
            states.par_chunks(STATES_PER_TASK).zip(fates.par_chunks_mut(2 * STATES_PER_TASK));
        let (made, unpackable): (Vec<_>, Vec<_>) = tasks.enumerate().map(follow).unzip();
        *states = made.concat();
        (Self { fates, trails }, unpackable.into_iter().fold(UNREACHED, Fine::min))
    }

    pub fn dominated(&mut self, state: &State, by: &State) {
        self.fates[state.trail as usize] = by.trail;
    }

    /// Writes the step, of which these states are left, and puts them in the checker's order.
    pub fn close(mut self, states: &mut [State], evidence: &mut Evidence) {
        states.par_sort_unstable_by_key(|state| state.trail);
        for state in states {
            self.fates[state.trail as usize] = KEPT;
            state.trail = self.trails[state.trail as usize / 2];
        }
        let fate = |at: u32| {
            // Dominance is transitive, so the end of a chain dominates all of it.
            let mut last = at;
            while self.fates[last as usize] < KEPT {
                last = self.fates[last as usize];
            }
            match self.fates[at as usize] {
                KEPT => tags::KEPT,
                ABANDONED => tags::ABANDONED,
                _ => 2 * u64::from(last.abs_diff(at)) + u64::from(last > at),
            }
        };
        let count = self.fates.len() as u32;
        evidence.number(tags::LAYER).number(count).numbers((0..count).map(fate));
    }
}
