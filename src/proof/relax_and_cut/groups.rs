//! Finds groups of elements that the values enter less than once, or hardly more.
//!
//! A group grows from one element. It takes in the element at which the sets that meet it are
//! entered, and that those sets hold most. Any group gives a valid cut, so a miss costs only
//! strength.

use rayon::prelude::*;

use super::columns::Columns;
use super::cuts::{Cuts, Derivation};
use super::tasks;

/// Larger groups meet so many sets that they slow each step more than they gain.
const MOST_ELEMENTS: usize = 16;
/// An element is left out of all groups if its sets have more entries than this, for the same reason.
const MOST_ENTRIES: usize = 4096;
/// A group is taken if it is entered less than this, and a larger one must be entered less by the
/// margin. One that is not broken may still be part of a zero-half cut.
const MOST_INFLOW: f32 = 1.1;
const MARGIN: f32 = 0.02;
/// Each phase starts from one element in this many.
const START_STEP: usize = 3;
const STARTS_BETWEEN_POLLS: usize = 256;

/// A set with less value is passed over.
const LEAST_VALUE: f32 = 0.003;

/// The growth of one group at a time.
struct Growth<'a> {
    columns: &'a Columns<'a>,
    values: &'a [f32],
    /// The value of each set.
    chosen: &'a [f32],
    group: Vec<u32>,
    is_inside: Vec<bool>,
    /// The sets with a value that meet the group.
    met: Vec<u32>,
    is_met: Vec<bool>,
    /// For each element, how much those sets are entered there, and how much they hold it.
    shares: Vec<[f32; 2]>,
    /// The elements outside at which they are entered.
    candidates: Vec<u32>,
}

pub(super) fn weakly_entered(
    columns: &Columns,
    values: &[f32],
    phase: usize,
    threads: usize,
    must_stop: &(dyn Fn() -> bool + Sync),
) -> Vec<Cuts> {
    let system = columns.system;
    let count = system.element_count();
    let chosen = Vec::from_iter(
        (0..system.set_count() as u32).map(|set| values[columns.of(set)].iter().sum::<f32>()),
    );
    let from = |starts: std::ops::Range<usize>| {
        let mut growth = Growth {
            columns,
            values,
            chosen: &chosen,
            group: Vec::new(),
            is_inside: vec![false; count],
            met: Vec::new(),
            is_met: vec![false; chosen.len()],
            shares: vec![[0.0; 2]; count],
            candidates: Vec::new(),
        };
        let (mut is_used, mut derivation) = (vec![false; count], Derivation::new(columns));
        for (at, start) in starts.skip(phase % START_STEP).step_by(START_STEP).enumerate() {
            if at % STARTS_BETWEEN_POLLS == 0 && must_stop() {
                break;
            }
            if !is_used[start]
                && let group @ [_, ..] = growth.best_from(start as u32)
            {
                group.iter().for_each(|&member| is_used[member as usize] = true);
                derivation.group(group);
            }
        }
        derivation.cuts
    };
    tasks(count, threads).into_par_iter().map(from).collect()
}

impl Growth<'_> {
    /// The group along the way that is entered least, or none if each is entered too much.
    fn best_from(&mut self, start: u32) -> &[u32] {
        let system = self.columns.system;
        self.group.drain(..).for_each(|element| self.is_inside[element as usize] = false);
        for set in self.met.drain(..) {
            self.is_met[set as usize] = false;
            self.columns
                .entries(set)
                .iter()
                .for_each(|&element| self.shares[element as usize] = [0.0; 2]);
        }
        self.candidates.clear();
        let may_join = |element: &u32| {
            let entries = system.sets[*element].iter().map(|&set| system.elements[set].len());
            Some(*element) != self.columns.layout.root && entries.sum::<usize>() <= MOST_ENTRIES
        };
        let (mut inflow, mut best, mut next) = (0.0, (MOST_INFLOW + MARGIN, 0), Some(start));
        while let Some(element) =
            next.filter(|element| self.group.len() < MOST_ELEMENTS && may_join(element))
        {
            self.group.push(element);
            self.is_inside[element as usize] = true;
            inflow -= self.shares[element as usize][0];
            for &set in &system.sets[element] {
                let value = self.chosen[set as usize];
                if value < LEAST_VALUE || std::mem::replace(&mut self.is_met[set as usize], true) {
                    continue;
                }
                self.met.push(set);
                for (&other, &share) in
                    self.columns.entries(set).iter().zip(&self.values[self.columns.of(set)])
                {
                    let [entered, held] = &mut self.shares[other as usize];
                    *held += value;
                    if share > 0.0 && !self.is_inside[other as usize] {
                        if *entered == 0.0 {
                            self.candidates.push(other);
                        }
                        *entered += share;
                        inflow += share;
                    }
                }
            }
            if self.group.len() > 1 && inflow < best.0 - MARGIN {
                best = (inflow, self.group.len());
            }
            let held = |at: &usize| self.shares[self.candidates[*at] as usize][1].to_bits();
            next = (0..self.candidates.len())
                .max_by_key(held)
                .map(|at| self.candidates.swap_remove(at));
        }
        &self.group[..best.1]
    }
}
