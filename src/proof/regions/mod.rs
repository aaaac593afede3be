//! *Regions*: Lagrangian decomposition, for parts that are too large to prove.
//!
//! Each region is solved by the sweep, so the bound keeps the integrality that a plain relaxation
//! loses. It runs on parts of 800 sets or more, and gets most of the time while the gap is wide.
//!
//! The sets are split into regions, and an element that k of them share has a *border multiplier*.
//! Root a cover of the whole at the border element of least multiplier. Every other element is then
//! reached through one set, and so by one region. Let each region take the exits of the border
//! elements that it does not reach itself, and its own sets of the cover become a cover of the
//! region. That pays each border multiplier k - 1 times, and the root's once more. So the whole
//! costs at least the regions' optima less those payments.
//!
//! Any multipliers give a bound, and those of the Lagrangian relaxation give at least its bound.
//! From there the regions take turns at merging, and at moving the multipliers by subgradient steps.

mod layout;
mod region;

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use layout::{Layout, Terrain};
use parking_lot::Mutex;
use rand::SeedableRng;
use region::{Region, Whole};

use super::lagrangian::Multipliers;
use super::shared::instance::{Cost, Instance};
use super::shared::prover::{GaveUp, Prover, Turn};
use crate::support::Rng;
use crate::support::evidence::{Evidence, tags};

/// Smaller problems are left to the provers that can finish them.
pub(super) const LEAST_SETS: usize = 800;

/// On a map or a mesh a set meets some three sets for each of its elements. Where it meets this many,
/// as in a random network, no region has a small border, and the layout alone takes seconds.
const MOST_MET_PER_ELEMENT: usize = 5;
const SAMPLED_SETS: usize = 200;
/// The sets of a first region, and the work that its sweep may take.
const FIRST_SIZE: usize = 40;
const FIRST_WORK: u64 = 100_000;

/// By how much both grow from one level to the next.
const SIZE_GROWTH: f64 = 1.8;
const WORK_GROWTH: u64 = 3;

/// A region merges only if its work was this many times below the new limit.
const MERGING_MARGIN: u64 = 12;

/// The most expensive set costs about this much in a region.
const RESOLUTION: Cost = 1024;

/// The first stride of a border multiplier, as a share of the mean multiplier. It halves over so
/// many steps.
const FIRST_STRIDE: f64 = 0.25;
const STRIDE_HALVING: f64 = 10.0;
const DEFLECTION: f64 = 0.4;

/// A level takes this many times the work that the first round of the next is expected to.
const BORDER_MULTIPLIER_SHARE: f64 = 1.5;

/// The regions give up after so many levels in a row that did not raise the bound.
const FRUITLESS_LEVELS: u32 = 2;

/// Threads wait for the last region of a turn, so a turn lasts this many of the longest.
const SOLVES_PER_TURN: u32 = 3;
/// The first turn draws the regions, which cannot pause and shows no bound. It takes about this long.
const LAYOUT_PER_ELEMENT: Duration = Duration::from_micros(20);

/// What a layout and its regions need at their peak.
const BYTES_PER_ENTRY: usize = 150;

pub(crate) fn apply_to(instance: &Instance) -> bool {
    let (system, count) = (&*instance.system, instance.costs.len());
    let sample =
        (0..count as u32).step_by(count.div_ceil(SAMPLED_SETS)).map(|set| &system.elements[set]);
    let (mut met, mut elements) = (0, 0);
    for set in sample {
        let sharers = set
            .iter()
            .map(|&element| &system.sets[element])
            .filter(|sets| sets.len() <= layout::MOST_SHARERS);
        elements += sharers.clone().count();
        met += foldhash::HashSet::from_iter(sharers.flatten()).len();
    }
    count >= LEAST_SETS && met <= MOST_MET_PER_ELEMENT * elements
}

pub(crate) struct Regions {
    multipliers: Multipliers,
    scale: Cost,
    border_multipliers: Vec<Cost>,
    /// The direction of each border multiplier's last step.
    slopes: Vec<f64>,
    /// How many regions have each element.
    sharers: Vec<u32>,
    layout: Option<Layout>,
    regions: Vec<Region>,
    /// The regions that wait to be solved in this round.
    waiting: Vec<usize>,
    size: usize,
    work_limit: u64,
    steps: u32,
    level: Level,
    best: Cost,
    fruitless: u32,
    longest_solve: Duration,
}

/// What has happened since the regions last merged.
#[derive(Default)]
struct Level {
    rounds: u32,
    /// The work of this level's first round, and of the one before.
    first_work: [u64; 2],
    best_before: Cost,
}

impl Prover for Regions {
    fn advance(&mut self, instance: &Instance, turn: &Turn) -> Result<(), GaveUp> {
        if instance.system.entries() * BYTES_PER_ENTRY > turn.memory {
            return Err(GaveUp::Memory);
        }
        let turn =
            &Turn { end: turn.end.no_sooner_than(SOLVES_PER_TURN * self.longest_solve), ..*turn };
        while !turn.is_over() {
            if self.waiting.is_empty() {
                self.begin_round(instance, turn)?;
            }
            self.solve_waiting(instance, turn);
            // Within a round, some regions' bounds are derived, and have no evidence.
            if self.waiting.is_empty() || !turn.ledger.wants_evidence() {
                let bound = self.bound(instance);
                self.best = self.best.max(bound);
                turn.ledger.raise_bound_by(bound, &|| self.evidence());
            }
        }
        Ok(())
    }

    fn least_turn(&self) -> Duration {
        match self.layout {
            Some(_) => SOLVES_PER_TURN * self.longest_solve,
            None => LAYOUT_PER_ELEMENT * self.border_multipliers.len() as u32,
        }
    }
}

impl Regions {
    pub fn new(instance: &Instance, multipliers: Multipliers) -> Self {
        Self::starting_at(FIRST_SIZE, instance, multipliers)
    }

    pub fn starting_at(size: usize, instance: &Instance, multipliers: Multipliers) -> Self {
        let scale = (RESOLUTION / instance.max_cost).max(1);
        let ratio = scale as f64 / instance.fine(1) as f64;
        let border_multipliers = Vec::from_iter(
            multipliers.0.iter().map(|&multiplier| (multiplier as f64 * ratio).round() as Cost),
        );
        Self {
            multipliers,
            scale,
            slopes: vec![0.0; border_multipliers.len()],
            border_multipliers,
            sharers: Vec::new(),
            layout: None,
            regions: Vec::new(),
            waiting: Vec::new(),
            size,
            work_limit: FIRST_WORK,
            steps: 0,
            level: Level::default(),
            best: 0,
            fruitless: 0,
            longest_solve: Duration::ZERO,
        }
    }

    /// This holds at any time, as each region's bound does.
    fn bound(&self, instance: &Instance) -> Cost {
        let border =
            self.sharers.iter().zip(&self.border_multipliers).filter(|&(&sharers, _)| sharers > 1);
        let root = border
            .clone()
            .map(|(_, &border_multiplier)| border_multiplier)
            .min()
            .filter(|_| instance.system.connects_elements())
            .unwrap_or(0);
        let paid: Cost = border
            .map(|(&sharers, border_multiplier)| Cost::from(sharers - 1) * border_multiplier)
            .sum();
        let optima: Cost = self.regions.iter().map(|region| region.bound).sum();
        optima.saturating_sub(paid + root).div_ceil(self.scale)
    }

    fn evidence(&self) -> Evidence {
        let mut evidence = Evidence::of([tags::REGIONS, self.scale]);
        evidence.list(self.border_multipliers.iter().copied()).number(self.regions.len() as u64);
        evidence.numbers(self.layout.iter().flat_map(|layout| &layout.group_of).copied());
        self.regions
            .iter()
            .flat_map(|region| &region.claim)
            .for_each(|claim| claim.append_to(&mut evidence));
        evidence
    }

    fn begin_round(&mut self, instance: &Instance, turn: &Turn) -> Result<(), GaveUp> {
        let work: u64 = self.regions.iter().map(|region| region.work).sum();
        if self.level.rounds == 1 {
            self.level.first_work = [work, self.level.first_work[0]];
        }
        let [now, before] = self.level.first_work;
        let growth = if before == 0 { 3.0 } else { (now as f64 / before as f64).clamp(3.0, 8.0) };
        let wants_step = f64::from(self.level.rounds) < BORDER_MULTIPLIER_SHARE * growth;
        if self.layout.is_none() || !wants_step || !self.move_border_multipliers(instance) {
            self.begin_level(instance, turn)?;
        }
        self.level.rounds += 1;
        // The most expensive come first, so that the threads finish together.
        self.waiting.sort_by_key(|&region| std::cmp::Reverse(self.regions[region].work));
        Ok(())
    }

    fn mean_border_multiplier(&self) -> f64 {
        self.border_multipliers.iter().sum::<Cost>() as f64 / self.border_multipliers.len() as f64
    }

    fn begin_level(&mut self, instance: &Instance, turn: &Turn) -> Result<(), GaveUp> {
        let (system, mean) = (&*instance.system, self.mean_border_multiplier().max(1.0));
        let terrain = Terrain {
            system,
            weights: self
                .border_multipliers
                .iter()
                .map(|&border_multiplier| (border_multiplier as f64 / mean + 0.3) as f32)
                .collect(),
            must_stop: &|| turn.ledger.must_stop(),
        };
        let layout = match &self.layout {
            None => Layout::new(&terrain, self.size, &mut Rng::seed_from_u64(1)),
            Some(layout) => {
                self.fruitless =
                    if self.best > self.level.best_before { 0 } else { self.fruitless + 1 };
                self.size = ((self.size as f64 * SIZE_GROWTH) as usize).min(system.set_count() - 1);
                self.work_limit = self.work_limit.saturating_mul(WORK_GROWTH);
                let is_light = |region: u32| {
                    self.regions[region as usize].work <= self.work_limit / MERGING_MARGIN
                };
                layout.coarsened(&terrain, self.size, is_light)
            }
        };
        if layout.count < 2 || self.fruitless == FRUITLESS_LEVELS {
            return Err(GaveUp::Width);
        }
        self.adopt(instance, layout);
        self.level = Level { rounds: 0, best_before: self.best, ..self.level };
        self.waiting = (0..self.regions.len()).filter(|&at| !self.regions[at].is_solved).collect();
        Ok(())
    }

    /// Takes a layout whose groups are unions of the present regions, if there are any.
    fn adopt(&mut self, instance: &Instance, layout: Layout) {
        let system = &*instance.system;
        self.sharers = layout.sharers(system).iter().map(|groups| groups.len() as u32).collect();
        let mut parts = Vec::from_iter((0..layout.count).map(|_| Vec::new()));
        for region in self.regions.drain(..) {
            parts[layout.group_of[region.sets[0] as usize] as usize].push(region);
        }
        let is_on_border = |element: u32| self.sharers[element as usize] > 1;
        let border_multiplier_of = |region: &Region| -> Cost {
            region.border.iter().map(|&element| self.border_multipliers[element as usize]).sum()
        };
        let merged = |(sets, mut parts): (&[u32], Vec<Region>)| {
            if parts.len() == 1 {
                return parts.swap_remove(0);
            }
            // The argument at the top, with the outside as the root: an element that k parts share
            // is paid k - 1 times over, whether or not it stays on the border.
            let mut region = Region::new(system, sets, is_on_border);
            let mut shared = Vec::from_iter(parts.iter().flat_map(|part| &part.border));
            shared.sort_unstable();
            shared.dedup();
            let once: Cost =
                shared.into_iter().map(|&element| self.border_multipliers[element as usize]).sum();
            let optima: Cost = parts.iter().map(|part| part.bound).sum();
            region.bound =
                (optima + once).saturating_sub(parts.iter().map(border_multiplier_of).sum());
            region.work = parts.iter().map(|part| part.work).sum();
            region
        };
        self.regions = layout.members().iter().zip(parts).map(merged).collect();
        self.layout = Some(layout);
    }

    /// Raises the border multipliers whose exits are taken too often, and lowers the others. Those
    /// of a region that is not solved stay, as it would only lose. False if no border multiplier
    /// moves.
    fn move_border_multipliers(&mut self, instance: &Instance) -> bool {
        let mut excess =
            Vec::from_iter(self.sharers.iter().map(|&count| Some(1 - i64::from(count))));
        for region in &self.regions {
            region.exits_taken().for_each(|e| excess[e as usize].iter_mut().for_each(|n| *n += 1));
            if !region.is_solved {
                region.border.iter().for_each(|&element| excess[element as usize] = None);
            }
        }
        let stride = FIRST_STRIDE * self.mean_border_multiplier()
            / (1.0 + f64::from(self.steps) / STRIDE_HALVING);
        self.steps += 1;
        let (old, most) = (self.border_multipliers.clone(), instance.max_cost * self.scale);
        for ((border_multiplier, slope), excess) in
            self.border_multipliers.iter_mut().zip(&mut self.slopes).zip(excess)
        {
            *slope = excess.map_or(0.0, |excess| *slope + DEFLECTION * (excess as f64 - *slope));
            *border_multiplier =
                border_multiplier.saturating_add_signed((stride * *slope).round() as i64).min(most);
        }
        for (at, region) in self.regions.iter_mut().enumerate() {
            let border_multipliers = region
                .border
                .iter()
                .map(|&e| (old[e as usize], self.border_multipliers[e as usize]));
            if border_multipliers.clone().any(|(old, new)| old != new) {
                // No cover has become cheaper by more than all border multipliers have fallen.
                let fall = border_multipliers.map(|(old, new)| old.saturating_sub(new)).sum();
                region.bound = region.bound.saturating_sub(fall);
                self.waiting.push(at);
            }
        }
        !self.waiting.is_empty()
    }

    /// A region that has been started is finished, even if the turn ends.
    fn solve_waiting(&mut self, instance: &Instance, turn: &Turn) {
        let whole = Whole {
            instance,
            multipliers: &self.multipliers,
            scale: self.scale,
            border_multipliers: &self.border_multipliers,
        };
        let regions = Vec::from_iter(self.regions.iter_mut().map(Mutex::new));
        let (next, longest) = (AtomicUsize::new(0), Mutex::new(&mut self.longest_solve));
        let work = || {
            while !turn.is_over()
                && let Some(&at) = self.waiting.get(next.fetch_add(1, Relaxed))
            {
                let (mut region, started) = (regions[at].lock(), Instant::now());
                region.solve(&whole, self.work_limit, turn.memory / turn.threads, turn.ledger);
                turn.spend(region.work as usize + 1);
                let mut longest = longest.lock();
                **longest = started.elapsed().max(**longest);
            }
        };
        rayon::in_place_scope(|scope| {
            (1..turn.threads).for_each(|_| scope.spawn(|_| work()));
            work();
        });
        self.waiting.drain(..next.into_inner().min(self.waiting.len()));
    }
}
