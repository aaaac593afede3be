//! One generation on one part, and the choice of the searches that get it.

use std::ops::Range;
use std::time::Instant;

use super::loose::Loose;
use super::portfolio::{Effort, Gains};
use super::rounds::Binds;
use super::{in_regions, restarts};
use crate::kernel::SetSystem;
use crate::parallel::{FrequencyPool, Overseer};
use crate::search::Supervisor;

/// With fewer chosen sets, the other searches find the optimum at once.
const LEAST_LOOSE_COVER: usize = 12;

/// The loose search has everything while it gains. Its share then halves, down to one of these: on
/// random and social networks the others seldom find what it does not.
const LEAST_LOOSE_SHARE: f64 = 0.25;
const LEAST_TREE_LIKE_SHARE: f64 = 0.9;

pub(super) struct OpenPart {
    pub at: usize,
    pool: FrequencyPool,
    annealing_share: f64,
    /// Whether the threads share one cover of it, in regions.
    is_shared: Option<bool>,
    loose: Option<Loose>,
    /// 0 once connectivity is seen to bind.
    loose_share: f64,
}

impl OpenPart {
    pub fn new(at: usize) -> Self {
        Self {
            at,
            pool: FrequencyPool::default(),
            annealing_share: 0.8,
            is_shared: None,
            loose: None,
            loose_share: 1.0,
        }
    }

    /// The work of the restarts with these numbers.
    pub fn search(
        &mut self,
        system: &SetSystem,
        generation: u64,
        numbers: Range<u64>,
        work_per_entry: f64,
        overseer: Overseer,
    ) {
        self.pool.begin_generation(generation);
        let deadline = overseer.run.stop.deadline;
        if overseer.best().len() < LEAST_LOOSE_COVER {
            self.loose_share = 0.0;
        }
        let mut share_left = 1.0;
        if self.loose_share > 0.0 && !overseer.must_stop() {
            let now = Instant::now();
            let end = deadline.map(|end| now + end.duration_since(now).mul_f64(self.loose_share));
            let (restarts, share) = ((numbers.end - numbers.start) as usize, self.loose_share);
            let work = (share * work_per_entry * (restarts * system.entries()) as f64) as u64;
            let mut rng = overseer.run.rng(u64::MAX - generation, self.at);
            let before = system.cost_of(&overseer.best());
            let loose = self.loose.get_or_insert_with(|| Loose::new(system, &mut rng));
            match loose.search(system, work, end, restarts.min(overseer.run.threads), rng, overseer)
            {
                Err(Binds) => (self.loose, self.loose_share) = (None, 0.0),
                Ok(()) => {
                    let least =
                        if loose.is_tree_like { LEAST_TREE_LIKE_SHARE } else { LEAST_LOOSE_SHARE };
                    let has_gained = system.cost_of(&overseer.best()) < before;
                    self.loose_share = if has_gained { 1.0 } else { least.max(share / 2.0) };
                    share_left -= share;
                }
            }
        }
        let is_open = system.cost_of(&overseer.best()) > overseer.goal();
        if share_left > 0.0 && is_open && !overseer.must_stop() {
            let work_per_entry = share_left * work_per_entry;
            let effort = Effort { work_per_entry, annealing_share: self.annealing_share, deadline };
            self.search_connected(system, numbers, effort, overseer);
        }
    }

    fn search_connected(
        &mut self,
        system: &SetSystem,
        numbers: Range<u64>,
        effort: Effort,
        overseer: Overseer,
    ) {
        let best = overseer.best();
        let is_shared =
            *self.is_shared.get_or_insert_with(|| in_regions::pays(system, &best, overseer));
        let results = match is_shared {
            true => vec![in_regions::improve(system, &best, numbers, effort, overseer)],
            false => restarts::run(system, &best, &self.pool, numbers, effort, overseer),
        };
        let gains = Gains {
            annealing: results.iter().map(|(_, gains)| gains.annealing).sum(),
            weighting: results.iter().map(|(_, gains)| gains.weighting).sum(),
        };
        self.annealing_share = gains.next_share(self.annealing_share);
        let cheapest =
            results.into_iter().map(|(cover, _)| cover).min_by_key(|cover| system.cost_of(cover));
        cheapest.into_iter().for_each(|cover| overseer.run.board.offer(self.at, cover));
    }
}
