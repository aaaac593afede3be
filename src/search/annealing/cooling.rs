//! The temperature over one annealing.

use std::ops::Range;

use crate::model::{Kind, SetSystem};

/// The coldness b, at which adding a typical set is kept with probability exp(-b). Each range ends
/// where hardly any addition is kept. A warm start keeps most of what a large cover has gained; a
/// hot one takes a small cover out of its rut.
const FROM_WARM: Range<f64> = 6.5..11.0;
const FROM_HOT: Range<f64> = 4.5..10.0;
const FROM_COLD: Range<f64> = 9.5..11.5;

/// Where costs differ, a swap can go uphill by far less than a set. So cooling goes on, until a
/// swap that loses the spread of the costs has this coldness.
const LAST_COLDNESS: f64 = 20.0;

/// That takes this share of the time for each unit of spread over the typical cost, within limits.
const TAIL_PER_SPREAD: f64 = 4.0;
const TAIL_SHARE: Range<f64> = 0.1..0.5;

#[derive(Clone)]
pub(crate) struct Cooling {
    coldness: Range<f64>,
    /// The mean cost of a chosen set, and the mean deviation from it.
    typical: f64,
    spread: f64,
    /// The part of the whole cooling that this is.
    span: Range<f64>,
}

/// The same two for a linked system, where a hot start takes a small cover out of its rut.
const LINKED_FROM_WARM: Range<f64> = 6.5..12.0;
const LINKED_FROM_HOT: Range<f64> = 5.0..8.5;

/// A fresh start catches up with the best cover only given this much work per entry and set. In a
/// linked system that goes for a hot start too.
const FRESH_START_EFFORT: f64 = 0.5;
const LINKED_FRESH_START_EFFORT: f64 = 2.0;

/// Where sets are this small, as on roads, many swaps fail and each may leave an uphill addition.
/// A cold annealing then does better, while a mesh needs the warmth.
const SPARSE_MEAN_SIZE: usize = 5;

impl Cooling {
    /// That of the restart with this number, and whether it should start from a fresh cover.
    pub fn of_restart(
        system: &SetSystem,
        best: &[u32],
        number: u64,
        work_per_entry: f64,
    ) -> (Self, bool) {
        let can_catch_up = |effort: f64| work_per_entry >= effort * system.set_count() as f64;
        let (coldness, can_catch_up) = match system.kind() {
            Kind::Exclusive
            | Kind::Share
            | Kind::Budget
            | Kind::Capacity
            | Kind::ServedShare
            | Kind::ServedBudget
            | Kind::Backhaul
            | Kind::Tree => (FROM_WARM, false),
            Kind::Cover | Kind::Spanning | Kind::Backup => (
                if number % 2 == 1 { FROM_HOT } else { FROM_WARM },
                can_catch_up(FRESH_START_EFFORT),
            ),
            Kind::Linked => match can_catch_up(LINKED_FRESH_START_EFFORT) {
                true if !number.is_multiple_of(4) => (LINKED_FROM_HOT, true),
                can_catch_up => (LINKED_FROM_WARM, can_catch_up),
            },
        };
        (Self::new(coldness, system, best), can_catch_up && number % 3 == 1)
    }

    /// That of one cover which all threads share.
    pub fn of_districts(system: &SetSystem, best: &[u32]) -> Self {
        let is_sparse = system.entries() < SPARSE_MEAN_SIZE * system.set_count();
        let coldness = match system.links() {
            Some(_) => LINKED_FROM_WARM,
            None if is_sparse => FROM_COLD,
            None => FROM_WARM,
        };
        Self::new(coldness, system, best)
    }

    pub fn new(coldness: Range<f64>, system: &SetSystem, cover: &[u32]) -> Self {
        // A set that is free says nothing of the costs.
        let cover = &Vec::from_iter(cover.iter().copied().filter(|&set| system.cost(set) > 0));
        let count = cover.len().max(1) as f64;
        let typical = system.cost_of(cover) as f64 / count;
        let deviation = cover.iter().map(|&set| (system.cost(set) as f64 - typical).abs());
        let spread = if system.has_unit_costs() { 0.0 } else { deviation.sum::<f64>() / count };
        Self { coldness, typical, spread, span: 0.0..1.0 }
    }

    pub fn part(&self, span: Range<f64>) -> Self {
        Self { span, ..self.clone() }
    }

    /// In units of cost, for a progress from 0 to 1.
    pub fn temperature(&self, progress: f64) -> f64 {
        let between =
            |range: &Range<f64>, share: f64| range.start + share * (range.end - range.start);
        let progress = between(&self.span, progress);
        let tail = match self.spread {
            0.0 => 0.0,
            spread => {
                (TAIL_PER_SPREAD * spread / self.typical).clamp(TAIL_SHARE.start, TAIL_SHARE.end)
            }
        };
        if progress <= 1.0 - tail || tail == 0.0 {
            return self.typical / between(&self.coldness, progress / (1.0 - tail));
        }
        let first = self.spread.min(self.typical / self.coldness.end);
        let last = first.min(self.spread / LAST_COLDNESS);
        last * (first / last).powf((1.0 - progress) / tail)
    }
}
