//! The Lagrangian bound on the covering rows and the count.
//!
//! Give each element a price u >= 0 and each join a price j >= 0, and let a set's *profit* be the
//! price of its elements and joins less 1. A cover holds every element and makes at least n - 1
//! joins, so its size is at least sum(u) + j (n - 1) less all positive profits. Any prices give a
//! bound; deflected subgradient steps look for good ones.

use crate::kernel::SetSystem;

/// Far above the rounding error of the sums, as a share of the terms' total.
const TOLERANCE: f64 = 1e-6;

/// The share of the newest subgradient in a step's direction.
const DEFLECTION: f64 = 0.15;

/// The stride halves after this many steps without gain, and the ascent ends at the least stride.
const PATIENCE: u32 = 15;
const LEAST_STRIDE: f64 = 1e-3;
const MOST_STEPS: u32 = 3000;

pub(super) struct Lagrangian {
    /// The elements' prices, then that of a join times `join_scale`.
    prices: Vec<f64>,
    direction: Vec<f64>,
    /// Keeps the one long count row from swamping the many short rows.
    join_scale: f64,
    best: f64,
    stride: f64,
    fruitless: u32,
    steps: u32,
}

impl Lagrangian {
    pub fn new(system: &SetSystem) -> Self {
        let largest =
            |sets: &[u32]| sets.iter().map(|&set| system.elements[set].len()).max().unwrap_or(1);
        let prices =
            Vec::from_iter(system.sets.iter().map(|sets| 1.0 / largest(sets) as f64).chain([0.0]));
        let join_scale = 2.0 * (system.element_count() as f64).sqrt();
        Self {
            direction: vec![0.0; prices.len()],
            prices,
            join_scale,
            best: 0.0,
            stride: 0.3,
            fruitless: 0,
            steps: 0,
        }
    }

    pub fn bound(&self) -> usize {
        self.best.ceil() as usize
    }

    /// True once further steps are not worth taking.
    pub fn advance(
        &mut self,
        system: &SetSystem,
        size: usize,
        work: u64,
        must_stop: &dyn Fn() -> bool,
    ) -> bool {
        for _ in 0..=work / system.entries() as u64 {
            self.step(system, size);
            if self.stride < LEAST_STRIDE || self.steps >= MOST_STEPS || self.bound() >= size {
                return true;
            }
            if must_stop() {
                break;
            }
        }
        false
    }

    fn step(&mut self, system: &SetSystem, size: usize) {
        let count = system.element_count();
        let join_price = self.prices[count] / self.join_scale;
        let income = self.prices[..count].iter().sum::<f64>() + join_price * (count - 1) as f64;
        self.direction
            .iter_mut()
            .for_each(|slope| *slope = (1.0 - DEFLECTION) * *slope + DEFLECTION);
        let (mut profits, mut joins) = (0.0, 0);
        for set in system.elements.iter() {
            let worth: f64 = set.iter().map(|&element| self.prices[element as usize]).sum();
            let profit = worth + join_price * (set.len() - 1) as f64 - 1.0;
            if profit > 0.0 {
                profits += profit;
                joins += set.len() - 1;
                set.iter().for_each(|&element| self.direction[element as usize] -= DEFLECTION);
            }
        }
        self.direction[count] +=
            DEFLECTION * (((count - 1) as f64 - joins as f64) / self.join_scale - 1.0);

        let value = income - profits - TOLERANCE * (1.0 + income + profits);
        self.steps += 1;
        self.fruitless = if value > self.best { 0 } else { self.fruitless + 1 };
        self.best = self.best.max(value);
        if self.fruitless == PATIENCE {
            (self.stride, self.fruitless) = (self.stride / 2.0, 0);
        }
        let movable = self
            .direction
            .iter()
            .zip(&self.prices)
            .filter(|&(&slope, &price)| slope > 0.0 || price > 0.0);
        let norm: f64 = movable.map(|(slope, _)| slope * slope).sum();
        let warm_up = (f64::from(self.steps) * DEFLECTION).min(1.0).powi(2);
        let length = warm_up * self.stride * (size as f64 - self.best) / norm.max(1e-3);
        for (price, slope) in self.prices.iter_mut().zip(&self.direction) {
            *price = (*price + length * slope).max(0.0);
        }
    }
}
