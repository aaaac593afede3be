//! Runs the searches on all threads.
//!
//! Restarts run in generations. Each reads the shared state as it stood when its generation
//! began, has its own ChaCha stream and counts effort in work, so a run without a clock repeats.

mod board;
mod feedback;
mod fpls;
mod plus;
mod portfolio;
mod regions;
mod shared_search;
mod stop;
mod supervise;

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

pub(crate) use board::{Board, Standing};
pub(crate) use plus::Plus;
pub(crate) use stop::Stop;
pub use stop::StopReason;
pub(crate) use supervise::{Engine, run_here, supervise};

pub(crate) use self::fpls::run as run_fpls;
use crate::graph::pricing::{Cost, Pricing};
use crate::search::{Rng, Supervisor};
use crate::{Graph, SolveOptions};

/// What all threads of one run share.
pub(crate) struct Run<'a> {
    pub graph: &'a Graph,
    pub pricing: Pricing,
    pub options: &'a SolveOptions,
    pub threads: usize,
    /// Verified solutions to go on from.
    pub initial: Vec<Vec<u32>>,
    pub board: Board,
    pub stop: Stop<'a>,
}

impl Run<'_> {
    /// The generator of one restart on one part.
    fn rng(&self, restart: u64, part: usize) -> Rng {
        const WORDS_PER_SEED: u128 = 8;
        let mut stream = ChaCha8Rng::seed_from_u64(self.options.seed);
        stream.set_stream(restart);
        stream.set_word_pos(part as u128 * WORDS_PER_SEED);
        Rng::from_rng(&mut stream)
    }

    /// Stops the run if its best cost is good enough. True if it is stopped, for any reason.
    pub fn is_over(&self) -> bool {
        self.stop.judge(self.board.standing());
        self.stop.judge_stall(&self.board);
        self.stop.is_due()
    }

    /// As [`Self::is_over`] in the middle of a generation, where a repeatable run must not stop:
    /// cutting the other restarts short would make its result depend on timing.
    pub fn judge_early(&self) {
        if !self.stop.is_repeatable {
            self.stop.judge(self.board.standing());
        }
    }

    /// How many of the restarts one thread takes in turn, so that at most `at_once` run together.
    fn batch_size(&self, restarts: usize, at_once: usize) -> usize {
        if at_once < self.threads { restarts.div_ceil(at_once) } else { 1 }
    }

    /// The supervisor of a search on one part, as things stand now.
    fn overseer(&self, part: usize) -> Overseer<'_> {
        Overseer { run: self, part, goal: self.board.goal(part, self.stop.target) }
    }
}

#[derive(Clone, Copy)]
struct Overseer<'a> {
    run: &'a Run<'a>,
    part: usize,
    goal: Cost,
}

impl Supervisor for Overseer<'_> {
    fn must_stop(&self) -> bool {
        self.run.stop.is_due()
    }

    fn goal(&self) -> Cost {
        self.goal
    }

    fn offer(&self, cost: Cost, cover: &dyn Fn() -> Vec<u32>) {
        if cost < self.run.board.cost_of(self.part) {
            self.run.board.offer(self.part, cover());
            self.run.judge_early();
        }
    }
}

#[cfg(test)]
mod tests;
