//! The global best: a cover and a bound for each part.

use std::collections::BTreeSet;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, Sender};
use parking_lot::Mutex;

use super::tally::Tallies;
use crate::engine::Method;
use crate::kernel::Kernel;
use crate::model::{Cost, Model, Part};
use crate::proof::ProverKind;
use crate::support::evidence::{Claim, Evidence};

/// The best cost and bound at some time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Standing {
    /// Lifting can give a better set still. Under a budget, the cost and the bound are values.
    pub size: usize,
    pub cost: Cost,
    pub bound: Cost,
    pub time_to_best: Duration,
}

pub(crate) struct Board {
    best: Mutex<Best>,
    kernel: OnceLock<Kernel>,
    /// Written under the lock of `best`, and read without it.
    figures: OnceLock<Vec<Figures>>,
    warnings: Mutex<Vec<String>>,
    /// Each change of the standing is signalled, unless a signal is waiting.
    changed: Sender<()>,
    pub changes: Receiver<()>,
    /// No solution has fewer vertices.
    pub counted: usize,
    pub started: Instant,
    pub tallies: Tallies,
    pub restarts: AtomicU64,
    pub moves: AtomicU64,
}

/// The cost of a part's cover, and its bound.
struct Figures {
    cost: AtomicU64,
    bound: AtomicU64,
}

struct Best {
    /// A solution that did not come from the parts' covers, with its cost.
    whole: Option<(Arc<Vec<u32>>, Cost)>,
    covers: Vec<Arc<Vec<u32>>>,
    /// Who gave each part its bound, unless counting did.
    provers: Vec<Option<Method>>,
    /// The evidence for each part's bound, if the kernel has a transcript.
    claims: Vec<Claim>,
    /// The kernel's offsets plus all covers' sizes, all their costs, and all bounds.
    lifted_size: usize,
    lifted_cost: Cost,
    lifted_bound: Cost,
    standing: Standing,
}

impl Board {
    /// If it `counts`, it has a bound from the start.
    pub fn new(model: &Model, counts: bool, started: Instant) -> Self {
        let (counted, supplied) =
            if counts { (model.fewest_sets(), model.cost_of_supply()) } else { (0, 0) };
        let (changed, changes) = crossbeam_channel::bounded(1);
        let standing = Standing {
            size: usize::MAX,
            cost: Cost::MAX,
            bound: model.least_cost(counted).max(supplied),
            time_to_best: Duration::ZERO,
        };
        let best = Best {
            whole: None,
            covers: Vec::new(),
            provers: Vec::new(),
            claims: Vec::new(),
            lifted_size: usize::MAX,
            lifted_cost: Cost::MAX,
            lifted_bound: 0,
            standing,
        };
        Self {
            best: Mutex::new(best),
            kernel: OnceLock::new(),
            figures: OnceLock::new(),
            warnings: Mutex::default(),
            changed,
            changes,
            counted,
            started,
            tallies: Tallies::default(),
            restarts: AtomicU64::new(0),
            moves: AtomicU64::new(0),
        }
    }

    fn update(&self, change: impl FnOnce(&mut Best)) {
        let mut best = self.best.lock();
        let before = best.standing;
        change(&mut best);
        let whole = best.whole.iter().map(|(whole, cost)| (*cost, whole.len()));
        (best.standing.cost, best.standing.size) =
            whole.fold((best.lifted_cost, best.lifted_size), Ord::min);
        if best.standing.cost < before.cost {
            best.standing.time_to_best = self.started.elapsed();
        }
        best.standing.bound = best.standing.bound.max(best.lifted_bound);
        if best.standing != before {
            _ = self.changed.try_send(());
        }
    }

    pub fn offer_whole(&self, solution: Vec<u32>, model: &Model) {
        let cost = model.value_of(&solution);
        self.update(|best| {
            if best.whole.as_ref().is_none_or(|&(_, least)| cost < least) {
                best.whole = Some((Arc::new(solution), cost));
            }
        });
    }

    /// The cheapest of those.
    pub fn whole(&self) -> Option<Arc<Vec<u32>>> {
        self.best.lock().whole.as_ref().map(|(whole, _)| whole.clone())
    }

    pub fn raise_whole_bound(&self, bound: Cost, method: Method) {
        self.update(|best| {
            let gain = bound.saturating_sub(best.standing.bound);
            self.tallies.update(method, |tally| tally.bound_gain += gain);
            best.standing.bound += gain;
        });
    }

    /// Sets the kernel, once, with a first cover and bound for each part.
    pub fn install(&self, kernel: Kernel, starts: Vec<(Vec<u32>, Cost)>) -> &Kernel {
        let kernel = self.kernel.get_or_init(|| kernel);
        let figures = |(part, (cover, bound)): (&Part, &(Vec<u32>, Cost))| Figures {
            cost: part.system.value_of(cover).into(),
            bound: (*bound).into(),
        };
        self.figures.get_or_init(|| kernel.parts.iter().zip(&starts).map(figures).collect());
        self.update(|best| {
            let counted: Cost = starts.iter().map(|(_, bound)| bound).sum();
            self.tallies.update(Method::Counting, |tally| tally.bound_gain += counted);
            self.tallies.update(Method::Reductions, |tally| tally.bound_gain += kernel.offset);
            best.lifted_bound = kernel.offset + counted;
            best.lifted_cost =
                kernel.offset + (0..starts.len()).map(|part| self.cost_of(part)).sum::<Cost>();
            best.provers = vec![None; starts.len()];
            best.claims.extend(
                starts
                    .iter()
                    .zip(&kernel.transcript().parts)
                    .map(|((_, bound), _)| Claim::counted(*bound)),
            );
            best.covers = starts.into_iter().map(|(cover, _)| Arc::new(cover)).collect();
            best.lifted_size =
                kernel.size_offset + best.covers.iter().map(|cover| cover.len()).sum::<usize>();
        });
        kernel
    }

    /// Takes a part's cover unless it is more expensive than the best. Of equal ones the last stays.
    pub fn offer(&self, part: usize, cover: Vec<u32>, method: Method) {
        let system = &self.kernel.wait().parts[part].system;
        debug_assert!(system.is_cover(&cover));
        let cost = system.value_of(&cover);
        self.update(|best| {
            if let Some(gain) = self.cost_of(part).checked_sub(cost) {
                self.figures.wait()[part].cost.store(cost, Relaxed);
                self.tallies.update(method, |tally| tally.cost_gain += gain);
                best.lifted_cost -= gain;
                best.lifted_size = best.lifted_size + cover.len() - best.covers[part].len();
                best.covers[part] = Arc::new(cover);
            }
        });
    }

    pub fn raise_bound(
        &self,
        part: usize,
        bound: Cost,
        method: Method,
        proof: &dyn Fn() -> Evidence,
    ) {
        self.update(|best| {
            best.claims.get_mut(part).into_iter().for_each(|claim| claim.raise(bound, proof));
            let before = self.figures.wait()[part].bound.fetch_max(bound, Relaxed);
            if bound > before {
                best.lifted_bound += bound - before;
                best.provers[part] = Some(method);
                self.tallies.update(method, |tally| tally.bound_gain += bound - before);
            }
        });
    }

    /// The certificate of the present bound.
    pub fn certificate(&self) -> Evidence {
        let (best, mut certificate) = (self.best.lock(), Evidence::header());
        if let Some(transcript) = self.kernel.get().map(Kernel::transcript) {
            transcript.steps.iter().for_each(|steps| _ = certificate.append(steps));
            transcript
                .parts
                .iter()
                .zip(&best.claims)
                .for_each(|(part, claim)| claim.append_to(certificate.append(part)));
        }
        certificate.ended()
    }

    /// The provers whose bound some part's cover has met.
    pub fn closers(&self) -> Vec<ProverKind> {
        let best = self.best.lock();
        let closed = best.provers.iter().enumerate().filter(|&(part, _)| !self.is_open(part));
        BTreeSet::from_iter(closed.filter_map(|(_, &method)| method?.counts_as()))
            .into_iter()
            .collect()
    }

    /// Keeps a sentence for the user, once.
    pub fn warn(&self, warning: String) {
        let mut warnings = self.warnings.lock();
        if !warnings.contains(&warning) {
            warnings.push(warning);
        }
    }

    pub fn warnings(&self) -> Vec<String> {
        self.warnings.lock().clone()
    }

    pub fn standing(&self) -> Standing {
        self.best.lock().standing
    }

    pub fn cost_of(&self, part: usize) -> Cost {
        self.figures.wait()[part].cost.load(Relaxed)
    }

    pub fn bound_of(&self, part: usize) -> Cost {
        self.figures.wait()[part].bound.load(Relaxed)
    }

    pub fn cover_of(&self, part: usize) -> Arc<Vec<u32>> {
        Arc::clone(&self.best.lock().covers[part])
    }

    /// Whether the part's cover is still above its bound.
    pub fn is_open(&self, part: usize) -> bool {
        self.cost_of(part) > self.bound_of(part)
    }

    /// The cost at which a part is settled, or would by itself bring the whole to its bound or
    /// target.
    pub fn goal(&self, part: usize, target: Option<Cost>) -> Cost {
        let best = self.best.lock();
        let others = best.lifted_cost - self.cost_of(part);
        self.bound_of(part).max(target.unwrap_or(0).max(best.standing.bound).saturating_sub(others))
    }

    /// The bound on a part that would bring the whole to this one. It never rises.
    pub fn share_of(&self, part: usize, bound: Cost) -> Cost {
        let best = self.best.lock();
        bound.saturating_sub(best.lifted_bound - self.bound_of(part))
    }

    pub fn kernel(&self) -> Option<&Kernel> {
        self.kernel.get()
    }

    fn lift(&self, covers: &[Arc<Vec<u32>>], model: &Model) -> Option<Vec<u32>> {
        let kernel = self.kernel.get()?;
        let parts = kernel.parts.iter().zip(covers);
        Some(kernel.lift(
            model,
            parts.flat_map(|(part, cover)| cover.iter().map(|&set| part.vertices[set as usize])),
        ))
    }

    /// What the parts' covers come to, though a whole one that was offered may be better.
    pub fn lifted(&self, model: &Model) -> Option<Vec<u32>> {
        let covers = self.best.lock().covers.clone();
        self.lift(&covers, model)
    }

    /// The best cover of the model, ascending, and the standing that goes with it.
    pub fn solution(&self, model: &Model) -> Option<(Vec<u32>, Standing)> {
        let best = self.best.lock();
        let (standing, whole) = (best.standing, best.whole.clone());
        let covers = ((best.lifted_cost, best.lifted_size) == (standing.cost, standing.size))
            .then(|| best.covers.clone());
        drop(best);
        let lifted = covers.and_then(|covers| self.lift(&covers, model));
        let solution = lifted.or_else(|| whole.map(|(whole, _)| whole.to_vec()))?;
        let (size, cost) = (solution.len(), model.value_of(&solution));
        Some((solution, Standing { size, cost, ..standing }))
    }
}
