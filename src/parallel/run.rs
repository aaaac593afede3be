//! One run, as its threads see it.

use std::sync::Arc;

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::board::Board;
use super::stop::{Stop, StopReason};
use crate::graph::Graph;
use crate::graph::pricing::{Cost, Pricing};
use crate::options::SolveOptions;
use crate::search::{Rng, Supervisor};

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
    pub fn rng(&self, restart: u64, part: usize) -> Rng {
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

    /// Whether to give up the first construction. Without it the set would be far larger, so a time
    /// limit alone does not end one that takes only a moment.
    pub fn must_skip_construction(&self) -> bool {
        const QUICKLY_CONSTRUCTED_EDGES: usize = 1_500_000;
        let is_quick =
            self.graph.edge_count() + self.graph.vertex_count() <= QUICKLY_CONSTRUCTED_EDGES;
        self.stop.is_due()
            && !(is_quick
                && self.initial.is_empty()
                && self.stop.reason() == Some(StopReason::TimeLimit))
    }

    /// How many of the restarts one thread takes in turn, so that at most `at_once` run together.
    pub fn batch_size(&self, restarts: usize, at_once: usize) -> usize {
        if at_once < self.threads { restarts.div_ceil(at_once) } else { 1 }
    }

    /// The supervisor of a search on one part, as things stand now.
    pub fn overseer(&self, part: usize) -> Overseer<'_> {
        Overseer { run: self, part, goal: self.board.goal(part, self.stop.target) }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Overseer<'a> {
    pub run: &'a Run<'a>,
    pub part: usize,
    goal: Cost,
}

impl Overseer<'_> {
    /// The part's best cover.
    pub fn best(&self) -> Arc<Vec<u32>> {
        self.run.board.cover_of(self.part)
    }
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
