//! What each method has taken and given, over all parts.

use std::sync::OnceLock;
use std::time::{Duration, Instant};

use parking_lot::Mutex;

use crate::engine::Method;
use crate::model::Cost;

#[derive(Clone, Copy, Default)]
pub(crate) struct Tally {
    /// Summed over the threads that it had.
    pub time: Duration,
    pub turns: u64,
    pub cost_gain: Cost,
    pub bound_gain: Cost,
    /// The sets and the elements that the reductions have taken away.
    pub removed: Option<[usize; 2]>,
}

#[derive(Default)]
pub(crate) struct Tallies {
    methods: Mutex<[Tally; Method::COUNT]>,
    /// Once the run is over: how long its threads did no work, in all.
    pub idle: OnceLock<Duration>,
}

impl Tallies {
    pub fn of(&self, method: Method) -> Tally {
        self.methods.lock()[method as usize]
    }

    pub(super) fn update(&self, method: Method, change: impl FnOnce(&mut Tally)) {
        change(&mut self.methods.lock()[method as usize]);
    }

    /// For a gain that does not go through the board's parts.
    pub fn credit_cost(&self, method: Method, gain: Cost) {
        self.update(method, |tally| tally.cost_gain += gain);
    }

    /// For a turn that is over.
    pub fn count_turn(&self, method: Method, time: Duration) {
        self.update(method, |tally| {
            (tally.turns, tally.time) = (tally.turns + 1, tally.time + time)
        });
    }

    /// Counts the work as one turn on so many threads.
    pub fn turn<T>(&self, method: Method, threads: usize, work: impl FnOnce() -> T) -> T {
        self.update(method, |tally| tally.turns += 1);
        let (started, result) = (Instant::now(), work());
        self.update(method, |tally| tally.time += started.elapsed() * threads as u32);
        result
    }
}
