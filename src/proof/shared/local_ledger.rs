//! A ledger of its own, for a problem whose findings do not go straight to the run's board.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use parking_lot::Mutex;

use super::instance::{Cost, Instance};
use super::prover::Ledger;
use crate::support::evidence::{Claim, Evidence};

pub(crate) struct LocalLedger<'a> {
    instance: &'a Instance<'a>,
    cover: Mutex<Vec<u32>>,
    /// The cost of `cover`, to be read without the lock.
    incumbent: AtomicU64,
    bound: AtomicU64,
    claim: Option<Mutex<Claim>>,
    must_stop: &'a (dyn Fn() -> bool + Sync),
}

impl<'a> LocalLedger<'a> {
    pub fn new(
        instance: &'a Instance<'a>,
        cover: Vec<u32>,
        must_stop: &'a (dyn Fn() -> bool + Sync),
    ) -> Self {
        let incumbent = AtomicU64::new(instance.value_of(&cover));
        Self {
            instance,
            cover: Mutex::new(cover),
            incumbent,
            bound: AtomicU64::new(0),
            claim: None,
            must_stop,
        }
    }

    pub fn wanting_evidence(self, is_wanted: bool) -> Self {
        Self { claim: is_wanted.then(|| Mutex::new(Claim::counted(0))), ..self }
    }

    pub fn claim(&self) -> Option<Claim> {
        self.claim.as_ref().map(|claim| claim.lock().clone())
    }

    pub fn bound(&self) -> Cost {
        self.bound.load(Relaxed)
    }

    pub fn into_cover(self) -> Vec<u32> {
        self.cover.into_inner()
    }
}

impl Ledger for LocalLedger<'_> {
    fn incumbent(&self) -> Cost {
        self.incumbent.load(Relaxed)
    }

    fn offer(&self, cover: Vec<u32>) {
        let (cost, mut best) = (self.instance.value_of(&cover), self.cover.lock());
        if cost < self.incumbent() {
            *best = cover;
            self.incumbent.store(cost, Relaxed);
        }
    }

    fn raise_bound(&self, bound: Cost) {
        if !self.wants_evidence() {
            self.bound.fetch_max(bound, Relaxed);
        }
    }

    fn wants_evidence(&self) -> bool {
        self.claim.is_some()
    }

    fn raise_bound_by(&self, bound: Cost, proof: &dyn Fn() -> Evidence) {
        self.claim.iter().for_each(|claim| claim.lock().raise(bound, proof));
        self.bound.fetch_max(bound, Relaxed);
    }

    fn must_stop(&self) -> bool {
        self.bound() >= self.incumbent() || (self.must_stop)()
    }
}
