//! What each phase does. Later phases are longer and more careful, and take weaker cuts.

use super::programme::Pace;
use super::zero_half::Search;

/// The *age* starts at 1, and grows by 1 in so many phases.
const PHASES_PER_AGE: f32 = 25.0;

const FIRST_SWEEPS: usize = 20;
const PHASES_PER_SWEEP: usize = 5;

/// These three are in terms of the usual cost of a set, at the age of 1.
const STRIDE: f32 = 0.7;
const MARGIN: f32 = 0.07;
const IDLE_MULTIPLIER: f32 = 0.001;
/// The stride grows with this power of the age.
const STRIDE_GROWTH: f32 = 0.8;
/// The multipliers start well and the values at 0, so at first the stride is so many times longer.
const FIRST_STRIDE: f32 = 9.0;

/// Bold centres converge faster, but on a mesh they can swing. So they retreat after a phase whose bound
/// has fallen by this share, and otherwise recover.
const BOLDNESS: [f32; 2] = [0.4, 1.2];
const SWING: f64 = 0.005;
const RETREAT: f32 = 0.8;
const RECOVERY: f32 = 1.01;

/// Groups are sought in each of the first phases, and then in every other.
const EARLY_PHASES: usize = 4;
/// Zero-half cuts need settled values.
const FIRST_HALVING: usize = 2;

/// Every other phase has windows of twice the size, every fourth of four times, and so on. The largest
/// doubles after ten phases, after twenty more, and after forty more.
const LEAST_WINDOW: usize = 64;
const MOST_DOUBLINGS: u32 = 3;
const PHASES_TO_DOUBLE: usize = 10;
const TERM_WEIGHT: f32 = 0.002;
/// At first a term weighs so many times more, as there are short cuts enough.
const FIRST_TERM_WEIGHT: f32 = 16.0;

pub(super) struct Schedule {
    pub phase: usize,
    /// About what a set of a good cover costs, as a share of the merge penalty.
    pub usual_cost: f32,
    boldness: f32,
    last_level: f64,
}

impl Schedule {
    pub fn new(usual_cost: f32) -> Self {
        Self { phase: 0, usual_cost, boldness: BOLDNESS[1], last_level: 0.0 }
    }

    fn age(&self) -> f32 {
        1.0 + self.phase as f32 / PHASES_PER_AGE
    }

    /// Falls from this factor towards 1.
    fn at_first(&self, factor: f32) -> f32 {
        1.0 + (factor - 1.0) / (self.phase + 1) as f32
    }

    pub fn seeks_groups(&self) -> bool {
        self.phase > 0 && (self.phase < EARLY_PHASES || self.phase.is_multiple_of(2))
    }

    pub fn search(&self) -> Option<Search> {
        let most = MOST_DOUBLINGS.min((self.phase / PHASES_TO_DOUBLE + 1).ilog2());
        (self.phase >= FIRST_HALVING).then(|| Search {
            seed: self.phase as u64,
            window: LEAST_WINDOW << self.phase.trailing_zeros().min(most),
            term_weight: self.at_first(FIRST_TERM_WEIGHT) * TERM_WEIGHT / self.age().sqrt(),
        })
    }

    /// A cut with a lower mean multiplier is dropped.
    pub fn least_multiplier(&self) -> f32 {
        IDLE_MULTIPLIER * self.usual_cost / self.age()
    }

    pub fn pace(&self) -> Pace {
        Pace {
            sweeps: FIRST_SWEEPS + self.phase / PHASES_PER_SWEEP,
            stride: self.at_first(FIRST_STRIDE) * STRIDE * self.age().powf(STRIDE_GROWTH)
                / self.usual_cost,
            boldness: self.boldness,
            margin: MARGIN * self.usual_cost / self.age().sqrt(),
        }
    }

    /// Goes on from a phase that had this bound.
    pub fn advance(&mut self, level: f64) {
        let has_swung = level <= self.last_level * (1.0 - SWING);
        self.boldness = (self.boldness * if has_swung { RETREAT } else { RECOVERY })
            .clamp(BOLDNESS[0], BOLDNESS[1]);
        (self.phase, self.last_level) = (self.phase + 1, level);
    }
}
