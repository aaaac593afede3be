//! Relax-and-cut: the Lagrangian bound, with multipliers on cuts that are found along the way.
//!
//! On a sensor network the plain bound loses some percent in two ways. Sets reach each other in
//! small cycles that no root feeds, and halves of sets cover odd cycles of elements. Directed cuts
//! around [`groups`] answer the first, and [`zero_half`] cuts the second. A step takes two passes
//! over a sparse matrix, so this runs on parts that are far too large for an LP solver, once the
//! plain bound has converged.
//!
//! A *phase* takes some steps on the [`programme`] of the present cuts and columns. The mean
//! multipliers then give a bound and new columns, and the mean values give new cuts. Only [`cuts`]
//! and [`pricing`] bear on soundness: all else just chooses cuts and multipliers.

mod cuts;
mod groups;
mod pricing;
mod programme;
#[cfg(test)]
mod tests;
mod zero_half;

use pricing::Pricing;
use programme::{Column, Point, Programme};

use super::lagrangian::Multipliers;
use super::shared::instance::{Cost, Instance};
use super::shared::prover::{GaveUp, Prover, Turn};
use crate::support::lists::Lists;

/// Later phases are longer and more careful. Their *age* starts at 1, and grows by 1 in so many.
const PHASES_PER_AGE: f32 = 15.0;
const STEPS_PER_AGE: f32 = 40.0;
/// The multipliers start well and the values at 0, so at first the multipliers hardly move.
const FIRST_PACE: f32 = 0.1;
/// It ends after so many phases in a row that did not raise the bound.
const FRUITLESS_PHASES: u32 = 15;
/// A set gets at most this many new columns in a phase.
const NEW_COLUMNS: usize = 2;
/// Zero-half cuts are slow to find and need settled values, so they are sought once in so many phases.
const PHASES_PER_HALVING: u32 = 2;
/// A cut is dropped once its multiplier is below this share of an element's mean.
const IDLE_SHARE: f32 = 0.01;
/// What each entry of the system takes, and each item of the matrix while that is built. The matrix
/// is expected to reach so many items for each entry.
const BYTES_PER_ENTRY: usize = 30;
const BYTES_PER_ITEM: usize = 12;
const ITEMS_PER_ENTRY: usize = 8;

pub(crate) struct RelaxAndCut {
    /// The single elements come first, and stay.
    cuts: Lists,
    columns: Vec<Column>,
    point: Point,
    pricing: Option<Pricing>,
    /// Of an element at the start, which sets the scale of the steps.
    mean_multiplier: f32,
    /// Those of the last matrix.
    items: usize,
    phases: u32,
    /// The best bound, and the phases that it took.
    best: (Cost, u32),
}

impl RelaxAndCut {
    pub fn new(instance: &Instance, start: &Multipliers) -> Self {
        let multipliers = Vec::from_iter(
            start.0.iter().map(|&fine| fine as f32 / instance.merge_penalty() as f32),
        );
        let mean =
            multipliers.iter().copied().map(f64::from).sum::<f64>() / multipliers.len() as f64;
        Self {
            cuts: Lists::new(),
            columns: Vec::new(),
            point: Point { values: Vec::new(), multipliers },
            pricing: None,
            mean_multiplier: (mean as f32).max(f32::EPSILON),
            items: 0,
            phases: 0,
            best: (0, 0),
        }
    }

    fn age(&self) -> f32 {
        1.0 + self.phases as f32 / PHASES_PER_AGE
    }

    fn start(&mut self, instance: &Instance) -> Pricing {
        let (system, pricing) = (&*instance.system, Pricing::new(&instance.system));
        (0..system.element_count() as u32).for_each(|element| self.cuts.push([element]));
        let profits = pricing.prices(instance, &self.cuts, &self.point.multipliers).profits;
        self.renew_columns(instance, &profits, &vec![0.0; system.entries()]);
        pricing
    }

    fn take_phase(&mut self, instance: &Instance, pricing: &Pricing, turn: &Turn) {
        let (system, must_stop) = (&*instance.system, || turn.ledger.must_stop());
        let programme = Programme::new(instance, &self.cuts, &self.columns, turn.threads);
        let pace = if self.phases == 0 { FIRST_PACE } else { 1.0 / self.age() };
        let (steps, balance) = ((STEPS_PER_AGE * self.age()) as usize, pace * self.mean_multiplier);
        self.items = programme.rows.item_count();
        turn.spend(steps * self.items + 1);
        let Some(mean) = programme.step(&mut self.point, steps, balance, turn.threads, &must_stop)
        else {
            return;
        };
        self.phases += 1;

        let entered = self.by_entry(instance, &mean.values);
        let prices = || pricing.prices(instance, &self.cuts, &mean.multipliers);
        let groups = || groups::weakly_entered(system, &entered, self.phases, &must_stop);
        let seeks_halves =
            self.phases > PHASES_PER_HALVING && self.phases.is_multiple_of(PHASES_PER_HALVING);
        let halves = || match seeks_halves {
            true => zero_half::broken(
                &self.cuts,
                &programme.rows,
                &mean.values,
                self.phases.into(),
                turn.threads,
                &must_stop,
            ),
            false => Vec::new(),
        };
        let ((prices, groups), halves) = match turn.threads {
            1 => ((prices(), groups()), halves()),
            _ => rayon::join(|| rayon::join(prices, groups), halves),
        };
        turn.ledger.raise_bound(prices.bound);
        if prices.bound > self.best.0 {
            self.best = (prices.bound, self.phases);
        }
        self.renew_columns(instance, &prices.profits, &entered);
        self.renew_cuts(
            system.element_count(),
            &mean.multipliers,
            &Vec::from_iter(halves.into_iter().chain([groups])),
        );
    }

    fn by_entry(&self, instance: &Instance, values: &[f32]) -> Vec<f32> {
        let mut spread = vec![0.0; instance.system.entries()];
        self.columns
            .iter()
            .zip(values)
            .for_each(|(column, &value)| spread[column.entry as usize] = value);
        spread
    }

    /// Keeps the columns that were lately used, and adds those that come closest to a profit.
    fn renew_columns(&mut self, instance: &Instance, profits: &[f32], entered: &[f32]) {
        let (values, margin) = (
            self.by_entry(instance, &self.point.values),
            self.mean_multiplier / self.age().powi(2),
        );
        let mut entries = Vec::new();
        self.columns.clear();
        for set in 0..instance.costs.len() as u32 {
            let span = instance.system.elements.span(set);
            entries.extend(
                span.clone().filter(|&entry| entered[entry] == 0.0 && profits[entry] > -margin),
            );
            entries.sort_unstable_by(|&a, &b| profits[b].total_cmp(&profits[a]));
            entries.truncate(NEW_COLUMNS);
            entries.extend(span.filter(|&entry| entered[entry] > 0.0));
            self.columns.extend(entries.drain(..).map(|entry| Column { set, entry: entry as u32 }));
        }
        self.point.values =
            self.columns.iter().map(|column| values[column.entry as usize]).collect();
    }

    fn renew_cuts(&mut self, singles: usize, means: &[f32], found: &[Lists]) {
        let is_kept = |at: usize| at < singles || means[at] > IDLE_SHARE * self.mean_multiplier;
        let old = self.cuts.iter().zip(self.point.multipliers.iter().copied()).enumerate();
        let kept = old.filter_map(|(at, cut)| is_kept(at).then_some(cut));
        let new = found.iter().flat_map(Lists::iter).map(|cut| (cut, 0.0));
        let (mut cuts, mut multipliers, mut known) =
            (Lists::new(), Vec::new(), foldhash::HashSet::default());
        for (cut, multiplier) in
            kept.chain(new).filter(move |&(cut, _)| cut.len() == 1 || known.insert(cut))
        {
            cuts.push(cut.iter().copied());
            multipliers.push(multiplier);
        }
        (self.cuts, self.point.multipliers) = (cuts, multipliers);
    }
}

impl Prover for RelaxAndCut {
    fn advance(&mut self, instance: &Instance, turn: &Turn) -> Result<(), GaveUp> {
        debug_assert!(instance.system.connects_elements());
        let entries = instance.system.entries();
        // A turn is whole phases, so that each shows what it has gained.
        while !turn.is_over() {
            let items = self.items.max(ITEMS_PER_ENTRY * entries);
            if BYTES_PER_ENTRY * entries + BYTES_PER_ITEM * items > turn.memory {
                return Err(GaveUp::Memory);
            }
            if self.phases >= self.best.1 + FRUITLESS_PHASES {
                return Err(GaveUp::Width);
            }
            let pricing = self.pricing.take().unwrap_or_else(|| self.start(instance));
            self.take_phase(instance, &pricing, turn);
            self.pricing = Some(pricing);
        }
        Ok(())
    }
}
