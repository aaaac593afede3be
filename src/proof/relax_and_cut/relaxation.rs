//! The present cuts, values and multipliers, and one phase of work on them.

use std::ops::Range;

use rayon::prelude::*;

use super::columns::{Columns, Layout};
use super::cuts::{Cuts, Derivation};
use super::district::{Arrivals, District};
use super::programme::Programme;
use super::schedule::Schedule;
use super::{groups, least_task, pricing, ranges, zero_half};
use crate::proof::lagrangian::Multipliers;
use crate::proof::shared::instance::Instance;
use crate::proof::shared::prover::Turn;

/// Steps are shorter where districts meet, so there are few: one for each thread, or two once each has so
/// many blocks. None has less than the last number.
const AMPLE_BLOCKS: usize = 10_000;
const LEAST_BLOCKS: usize = 100;

pub(super) struct Relaxation {
    layout: Layout,
    districts: Vec<District>,
    programme: Programme,
    /// For each block, as of the last pricing.
    profits: Vec<f32>,
    schedule: Schedule,
}

impl Relaxation {
    /// With a cut for each element but the root.
    pub fn new(instance: &Instance, start: &Multipliers, threads: usize) -> Self {
        let multipliers = Vec::from_iter(
            start.0.iter().map(|&fine| fine as f32 / instance.merge_penalty() as f32),
        );
        let (system, layout) = (&*instance.system, Layout::new(&instance.system, &multipliers));
        let (columns, blocks, pool) =
            (Columns { system, layout: &layout }, layout.blocks, rayon::current_num_threads());
        let count = if pool > 1 && blocks >= 2 * pool * AMPLE_BLOCKS {
            2 * pool
        } else {
            pool.min(blocks.div_ceil(LEAST_BLOCKS))
        };
        let singles = |elements: Range<usize>| {
            let (mut derivation, elements) = (
                Derivation::new(&columns),
                elements.filter(|&own| Some(own as u32) != layout.root),
            );
            elements.clone().for_each(|element| derivation.group(&[element as u32]));
            Arrivals::new(derivation.cuts, elements.map(|element| multipliers[element]))
        };
        let task = least_task(threads);
        let singles: Vec<_> = ranges(multipliers.len(), count)
            .into_par_iter()
            .with_min_len(task)
            .map(singles)
            .collect();
        let mut districts = Vec::from_iter(
            ranges(blocks, count).into_iter().map(|home| District::new(home, blocks)),
        );
        districts
            .par_iter_mut()
            .with_min_len(task)
            .for_each(|district| district.renew(0.0, &singles));
        let mean =
            multipliers.iter().copied().map(f64::from).sum::<f64>() / multipliers.len() as f64;
        let usual_cost = mean * system.entries() as f64 / system.set_count() as f64;
        Self {
            profits: pricing::prices(instance, &columns, &districts, threads).profits,
            programme: Programme::new(instance, &columns),
            schedule: Schedule::new((usual_cost as f32).max(f32::EPSILON)),
            layout,
            districts,
        }
    }

    pub fn terms(&self) -> usize {
        self.districts.iter().map(|district| district.rows.item_count()).sum()
    }

    pub fn usual_cost(&self, instance: &Instance) -> f64 {
        f64::from(self.schedule.usual_cost) * instance.max_cost as f64
    }

    /// Tells the ledger of its bound, and gives that before it is rounded, unless it had to stop.
    pub fn take_phase(&mut self, instance: &Instance, turn: &Turn) -> Option<f64> {
        let (columns, must_stop) =
            (Columns { system: &instance.system, layout: &self.layout }, || {
                turn.ledger.must_stop()
            });
        let task = least_task(turn.threads);
        let found = self.broken_cuts(&columns, turn).into_par_iter().with_min_len(task);
        let arrivals: Vec<_> = found.map(|cuts| Arrivals::new(cuts, std::iter::empty())).collect();
        if must_stop() {
            return None;
        }
        let (least, pace) = (self.schedule.least_multiplier(), self.schedule.pace());
        self.districts
            .par_iter_mut()
            .with_min_len(task)
            .for_each(|district| district.renew(least, &arrivals));
        drop(arrivals);
        turn.spend(pace.sweeps * self.terms() + 1);
        if !self.programme.step(&mut self.districts, &self.profits, pace, turn.threads, &must_stop)
        {
            return None;
        }
        let prices = pricing::prices(instance, &columns, &self.districts, turn.threads);
        turn.ledger.raise_bound(prices.bound);
        self.schedule.advance(prices.level);
        self.profits = prices.profits;
        Some(prices.level)
    }

    fn broken_cuts(&self, columns: &Columns, turn: &Turn) -> Vec<Cuts> {
        let (Self { schedule, districts, .. }, values) = (self, &self.programme.values);
        let (threads, must_stop) = (turn.threads, || turn.ledger.must_stop());
        let halves = || {
            schedule.search().map(|search| {
                zero_half::broken(columns, districts, values, search, threads, &must_stop)
            })
        };
        let groups = || {
            (self.layout.root.is_some() && schedule.seeks_groups()).then(|| {
                groups::weakly_entered(
                    columns,
                    values.as_flattened(),
                    schedule.phase,
                    threads,
                    &must_stop,
                )
            })
        };
        let (halves, groups) =
            if threads > 1 { rayon::join(halves, groups) } else { (halves(), groups()) };
        groups.into_iter().chain(halves).flatten().collect()
    }
}
