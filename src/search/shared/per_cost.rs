//! Scores per cost, for searches that break ties by age.

use crate::model::SetSystem;

/// Costs that differ by less than about one part in 2^this count as equal, so that age still
/// decides between sets that are nearly alike.
const KEPT_BITS: u32 = 5;

/// For each set, the mean cost over its own. Empty at unit costs.
pub(crate) struct PerCost(Vec<f32>);

impl PerCost {
    pub fn new(system: &SetSystem) -> Self {
        if system.has_unit_costs() {
            return Self(Vec::new());
        }
        let mean = system.costs().sum::<u64>() as f32 / system.set_count() as f32;
        let dropped_bits = f32::MANTISSA_DIGITS - 1 - KEPT_BITS;
        let rounded = |cost: u64| {
            let bits = (mean / cost.max(1) as f32).to_bits() + (1 << (dropped_bits - 1));
            f32::from_bits(bits >> dropped_bits << dropped_bits)
        };
        Self(system.costs().map(rounded).collect())
    }

    /// A number that orders as the score per cost does. With costs it is below 2^31, and 0 only
    /// for a score of 0.
    #[inline]
    pub fn rank(&self, set: u32, score: u64) -> u64 {
        match self.0.get(set as usize) {
            None => score,
            Some(per_cost) => (score as i64 as f32 * per_cost).to_bits().into(),
        }
    }
}
