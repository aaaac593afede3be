//! Relax-and-cut: the Lagrangian bound, with multipliers on cuts that are found along the way.
//!
//! On a sensor network the plain bound loses some percent in two ways. Sets reach each other in
//! small cycles that no root feeds, and halves of sets cover odd cycles of elements. Directed cuts
//! around [`groups`] answer the first, and [`zero_half`] cuts the second. A step takes two passes
//! over a sparse matrix, so this runs on parts that are far too large for an LP solver.
//!
//! A *phase* finds cuts that the last values break, and then takes some steps on the [`programme`]. The mean
//! multipliers give a bound, and show which [`columns`] are of use. All of that is local, so each
//! [`district`] is a task for one thread. Only [`columns`], [`cuts`] and [`pricing`] bear on soundness, with the
//! district's keeping of the cuts: all else just chooses cuts and multipliers.

mod columns;
mod cuts;
mod district;
mod groups;
mod pricing;
mod programme;
mod relaxation;
mod schedule;
#[cfg(test)]
mod tests;
mod zero_half;

use std::ops::Range;
use std::time::{Duration, Instant};

use columns::MOST_BLOCKS;
use relaxation::Relaxation;

use super::lagrangian::Multipliers;
use super::regions;
use super::shared::instance::Instance;
use super::shared::lanes::LANES;
use super::shared::prover::{Fit, GaveUp, Prover, Turn};
use crate::model::SetSystem;

/// What each entry of the system takes, and each term of the cuts.
const BYTES_PER_ENTRY: usize = 50;
const BYTES_PER_TERM: usize = 12;
/// The first cuts grow with the square of a set's size, so a system with hubs has too many terms.
const MOST_TERMS_PER_ENTRY: usize = 8;

/// The values start at 0, so it takes about this long to pass the bound that it started from.
const HEAD_START_PER_ENTRY: Duration = Duration::from_nanos(1500);

/// From so many phases on, it gives up if the later half of them has gained less than this share of a set.
const JUDGED_PHASES: usize = 24;
const LEAST_GAIN: f64 = 0.005;

pub(crate) fn apply_to(instance: &Instance) -> bool {
    let system = &*instance.system;
    system.set_count() >= regions::LEAST_SETS
        && first_terms(system) <= MOST_TERMS_PER_ENTRY * system.entries()
}

fn first_terms(system: &SetSystem) -> usize {
    let blocks = |size: usize| if system.connects_elements() { size.div_ceil(LANES) } else { 1 };
    system.elements.iter().map(|set| set.len() * blocks(set.len())).sum()
}

/// For `with_min_len`: a turn on one thread hands nothing to the others.
fn least_task(threads: usize) -> usize {
    if threads > 1 { 1 } else { usize::MAX }
}

/// So many ranges of about equal length, which together reach the count.
fn ranges(count: usize, parts: usize) -> Vec<Range<usize>> {
    (0..parts).map(|at| count * at / parts..count * (at + 1) / parts).collect()
}

/// The starts of a search for cuts, as tasks. Each thread has several, so that they end together.
fn tasks(starts: usize, threads: usize) -> Vec<Range<usize>> {
    const LEAST_STARTS: usize = 2000;
    const PER_THREAD: usize = 8;
    ranges(
        starts,
        if threads > 1 {
            threads * (starts / threads / LEAST_STARTS).clamp(1, PER_THREAD)
        } else {
            1
        },
    )
}

pub(crate) struct RelaxAndCut {
    /// Those that it starts from.
    multipliers: Multipliers,
    relaxation: Option<Box<Relaxation>>,
    /// The best bound after each phase, before it is rounded.
    levels: Vec<f64>,
    last_phase: Duration,
}

impl RelaxAndCut {
    pub fn new(multipliers: Multipliers) -> Self {
        Self { multipliers, relaxation: None, levels: Vec::new(), last_phase: Duration::ZERO }
    }
}

impl Prover for RelaxAndCut {
    fn advance(&mut self, instance: &Instance, turn: &Turn) -> Result<(), GaveUp> {
        let system = &*instance.system;
        // A turn is whole phases, so that each shows what it has gained.
        while !turn.is_over() {
            let terms =
                self.relaxation.as_ref().map_or_else(|| first_terms(system), |own| own.terms());
            if BYTES_PER_ENTRY * system.entries() + BYTES_PER_TERM * terms > turn.memory
                || system.entries() / LANES + system.set_count() >= MOST_BLOCKS
            {
                return Err(GaveUp::Memory);
            }
            let started = Instant::now();
            let relaxation = self.relaxation.get_or_insert_with(|| {
                Relaxation::new(instance, &self.multipliers, turn.threads).into()
            });
            if let count @ JUDGED_PHASES.. = self.levels.len()
                && self.levels[count - 1] - self.levels[count / 2]
                    < LEAST_GAIN * relaxation.usual_cost(instance)
            {
                return Err(GaveUp::Width);
            }
            if let Some(level) = relaxation.take_phase(instance, turn) {
                self.levels.push(self.levels.last().map_or(level, |best| best.max(level)));
            }
            self.last_phase = started.elapsed();
        }
        Ok(())
    }

    fn least_turn(&self) -> Duration {
        self.last_phase
    }

    /// Cuts are sure to gain where sets overlap as they do on a map. In a random network they gain nothing.
    fn fit(&self, instance: &Instance) -> Fit {
        match regions::apply_to(instance) {
            true => Fit::HeadStart(HEAD_START_PER_ENTRY.mul_f64(instance.system.entries() as f64)),
            false => Fit::Unknown,
        }
    }
}
