//! The temperature and the changes of the weights over one annealing, as shares of the typical cost.
//!
//! A small system freezes long before its work is done, in whichever shape its tree has then. So the work is split into
//! *cycles*, which each cool from a heat of their own and change the weights at a pace of their own.

use rand::Rng as _;

use crate::model::SetSystem;
use crate::support::Rng;

/// For each entry of the system and each set of a cover.
const CYCLE_WORK: f64 = 70.0;
/// The first heat and the steps of a cycle differ from the usual ones by up to this factor, if there are several.
const SPREAD: f64 = 2.5;

const HOT: f64 = 0.13;
/// Where a set has fewer links than this, it has few close substitutes. Cycles are then longer, hotter and have larger
/// steps, by up to the second factor.
const MANY_LINKS: f64 = 24.0;
const MOST_SPARSENESS: f64 = 2.0;
/// The last heat, if there is less work than a cycle's and otherwise. Only a long annealing has time for the finest gains.
const COLD: [f64; 2] = [0.012, 0.002];

/// What a short element's weight gains and a met one's loses in a sweep, if a cycle has so many. With fewer sweeps, both are
/// larger by the square root.
const STEP: f64 = 0.025;
const FADE: f64 = 0.005;
const SWEEPS: f64 = 1000.0;
const MOST_FADE: f64 = 0.1;

/// From this share of a cycle on no weight fades, and the steps grow to so many times their size. That meets the last elements.
const ENDING: f64 = 0.85;
const LAST_BOOST: f64 = 30.0;

pub(super) struct Schedule {
    cycles: f64,
    cycle_work: f64,
    cold: f64,
    /// The first heat and the step around which those of the cycles are drawn.
    usual: [f64; 2],
    /// The present cycle, how far that is, and its first heat and its step.
    cycle: f64,
    progress: f64,
    hot: f64,
    step: f64,
    /// The work that was done when the last sweep ended.
    swept: u64,
}

impl Schedule {
    pub fn new(work: u64, system: &SetSystem, cover: &[u32]) -> Self {
        let links = system.backhaul().map_or(0, |own| own.links.item_count()) as f64;
        let sparseness =
            (MANY_LINKS * system.set_count() as f64 / links).sqrt().clamp(1.0, MOST_SPARSENESS);
        let size = system.entries_and_links() as f64 * cover.len() as f64;
        let whole = (work as f64 / (CYCLE_WORK * sparseness * size)).floor();
        let (cycles, is_long) = (whole.max(1.0), whole >= 1.0);
        let usual =
            if is_long { [HOT * sparseness, STEP * sparseness.powi(2)] } else { [HOT, STEP] };
        let ([hot, step], cold, cycle_work) =
            (usual, COLD[usize::from(is_long)], work.max(1) as f64 / cycles);
        Self { cycles, cycle_work, cold, usual, cycle: 0.0, progress: 0.0, hot, step, swept: 0 }
    }

    /// For a progress of the whole annealing from 0 to 1.
    pub fn heat(&mut self, progress: f64, rng: &mut Rng) -> f64 {
        let cycle = (progress * self.cycles).floor();
        if cycle > self.cycle {
            [self.hot, self.step] =
                self.usual.map(|usual| usual * SPREAD.powf(rng.random_range(-1.0..1.0)));
        }
        (self.cycle, self.progress) = (cycle, progress * self.cycles - cycle);
        self.hot * (self.cold / self.hot).powf(self.progress)
    }

    /// For the sweep that has ended with this much work done: the step, and the share that a fading weight keeps.
    pub fn step_and_fade(&mut self, work: u64) -> (f64, f64) {
        let sweep = work - std::mem::replace(&mut self.swept, work);
        let pace = (SWEEPS * sweep as f64 / self.cycle_work).sqrt();
        match (self.progress - ENDING) / (1.0 - ENDING) {
            ..=0.0 => (self.step * pace, 1.0 - MOST_FADE.min(FADE * pace)),
            ending => (self.step * pace * LAST_BOOST.powf(ending), 1.0),
        }
    }
}
