//! One run, as its threads see it.

mod board;
mod settings;
mod stop;
mod tally;

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

pub(crate) use board::{Board, Standing};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;
pub(crate) use settings::{Settings, Task};
pub use stop::StopReason;
pub(crate) use stop::{DEFAULT_TIME_LIMIT, Stop};

use super::Method;
use crate::kernel::{Kernel, Transcript};
use crate::model::{Cost, Model, Part, SetSystem, counting};
use crate::search::shared::{Supervisor, greedy};
use crate::support::Rng;

/// Searches that run at once on one part have no more entries than this, unless they are two.
const ENTRIES_AT_ONCE: usize = 8_000_000;

/// Threads beyond the cores would only take turns, and wait for each other's.
pub(crate) fn working_threads(asked: usize) -> usize {
    match asked {
        1 => 1,
        _ => std::thread::available_parallelism().map_or(asked, |cores| asked.min(cores.get())),
    }
}

/// What all threads of one run share.
pub(crate) struct Run {
    pub model: Arc<Model>,
    pub settings: Settings,
    /// Those that work, which may be fewer than were asked for.
    pub threads: usize,
    /// Verified solutions to go on from.
    pub initial: Vec<Vec<u32>>,
    pub board: Board,
    pub stop: Stop,
}

impl Run {
    /// `initial` are covers of the model.
    pub fn new(model: Arc<Model>, settings: Settings, initial: Vec<Vec<u32>>) -> Self {
        // A certificate has no rule for the count of the whole model.
        let counts = !settings.is_certified
            && !model.is_partial
            && !settings.without.contains(&Method::Counting);
        let board = Board::new(&model, counts, settings.started);
        initial.iter().for_each(|cover| board.offer_whole(cover.clone(), &model));
        let stop = Stop::new(&settings);
        // A repeatable run keeps all its threads, because its result must not depend on the machine.
        let threads =
            if stop.is_repeatable { settings.threads } else { working_threads(settings.threads) };
        Self { model, threads, settings, initial, board, stop }
    }

    /// Whether the method is sound for this run, and switched on.
    pub fn uses(&self, method: Method) -> bool {
        method.supports(self.model.kind)
            && !(self.settings.is_certified && method.lacks_evidence())
            && !self.settings.without.contains(&method)
    }

    /// One turn on one thread, if the run uses the method.
    pub fn turn<T>(&self, method: Method, work: impl FnOnce() -> T) -> Option<T> {
        self.uses(method).then(|| self.board.tallies.turn(method, 1, work))
    }

    /// Puts a quick solution on the board, once.
    pub fn offer_rough_cover(&self) {
        self.stop.expect_finish_like(|| {
            let rough = self.turn(Method::Greedy, || self.model.rough_cover());
            let rough = rough.unwrap_or_else(|| self.model.completed(std::iter::empty()));
            self.board.offer_whole(rough, &self.model);
        });
    }

    pub fn reduce(&self, must_stop: &dyn Fn() -> bool) -> Kernel {
        let kernel = |must_stop| {
            let is_noted = self.settings.is_certified;
            Kernel::new(
                &self.model,
                if is_noted { Transcript::on() } else { Transcript::default() },
                must_stop,
            )
        };
        let Some(kernel) = self.turn(Method::Reductions, || kernel(must_stop)) else {
            return kernel(&|| true);
        };
        let elements: usize = kernel.parts.iter().map(|part| part.system.element_count()).sum();
        let removed = [
            self.model.allowed_count() - kernel.set_count(),
            self.model.needed_count().saturating_sub(elements),
        ];
        self.board.tallies.update(Method::Reductions, |tally| tally.removed = Some(removed));
        kernel
    }

    /// A greedy cover, unless that is switched off or `must_stop` says so.
    pub fn construct(
        &self,
        system: &SetSystem,
        add_frequency: &[u32],
        rng: &mut Rng,
        must_stop: &dyn Fn() -> bool,
    ) -> Option<Vec<u32>> {
        self.turn(Method::Greedy, || {
            greedy::construct(system, |_| false, add_frequency, rng, must_stop)
        })?
    }

    /// Puts the kernel on the board, with the first cover that `start` gives each part.
    pub fn install(
        &self,
        kernel: Kernel,
        start: impl Fn(usize, &SetSystem) -> Option<Vec<u32>> + Sync,
    ) -> &[Part] {
        let start = |(at, Part { system, .. }): (usize, &Part)| {
            let cover = start(at, system).unwrap_or_else(|| system.completed(Vec::new()));
            (cover, self.turn(Method::Counting, || counting(system)).unwrap_or(0))
        };
        let starts = kernel.parts.par_iter().enumerate().map(start).collect();
        &self.board.install(kernel, starts).parts
    }

    /// The generator of one restart on one part.
    pub fn rng(&self, restart: u64, part: usize) -> Rng {
        const WORDS_PER_SEED: u128 = 8;
        let mut stream = ChaCha8Rng::seed_from_u64(self.settings.seed);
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
        const QUICKLY_CONSTRUCTED_ENTRIES: usize = 3_000_000;
        let is_quick = self.model.entries() <= QUICKLY_CONSTRUCTED_ENTRIES;
        self.stop.is_due()
            && !(is_quick
                && self.initial.is_empty()
                && self.stop.reason() == Some(StopReason::TimeLimit))
    }

    /// How many searches of so many entries fit the memory together.
    pub fn at_once(&self, entries: usize) -> usize {
        (ENTRIES_AT_ONCE / entries).max(2)
    }

    /// How many of the restarts one thread takes in turn, so that at most `at_once` run together.
    pub fn batch_size(&self, restarts: usize, at_once: usize) -> usize {
        if at_once < self.threads { restarts.div_ceil(at_once) } else { 1 }
    }

    /// The supervisor of a search on one part, as things stand now.
    pub fn overseer(&self, part: usize, method: Method) -> Overseer<'_> {
        Overseer { run: self, part, method, goal: self.board.goal(part, self.stop.target) }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Overseer<'a> {
    pub run: &'a Run,
    pub part: usize,
    /// Who is credited with what is offered.
    method: Method,
    goal: Cost,
}

impl Overseer<'_> {
    pub fn of(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// Takes what a search ended with. Unlike an offer along the way, it replaces an equal cover.
    pub fn accept(&self, cover: Vec<u32>) {
        self.run.board.offer(self.part, cover, self.method);
    }

    /// The part's best cover.
    pub fn best(&self) -> Arc<Vec<u32>> {
        self.run.board.cover_of(self.part)
    }
}

impl Supervisor for Overseer<'_> {
    fn must_stop(&self) -> bool {
        self.run.stop.is_due()
    }

    fn count_moves(&self, moves: u64) {
        self.run.board.moves.fetch_add(moves, Relaxed);
    }

    fn goal(&self) -> Cost {
        self.goal
    }

    fn offer(&self, cost: Cost, cover: &dyn Fn() -> Vec<u32>) {
        if cost < self.run.board.cost_of(self.part) {
            self.accept(cover());
            self.run.judge_early();
        }
    }
}
