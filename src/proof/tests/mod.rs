//! A prover that is given the optimum passes any test by saying "no cheaper". So each is run alone,
//! from a cover that is one set too expensive, and must find the optimum itself.

mod bounds;
mod families;
mod provers;

use std::borrow::Cow;

use proptest::prelude::*;
use rand::Rng as _;

use super::ProverKind;
use super::shared::instance::{Cost, Instance};
use super::shared::local_ledger::LocalLedger;
use super::shared::prover::{End, Ledger, Prover, Turn};
use crate::model::SetSystem;
use crate::support::evidence::Evidence;
use crate::testing::{Sample, rng, samples};

/// Those of the named provers that this build has.
fn available(kinds: &[ProverKind]) -> impl Iterator<Item = ProverKind> {
    kinds.iter().copied().filter(|kind| kind.check_available().is_ok())
}

fn connected(most: u32) -> impl Strategy<Value = Sample> {
    samples(most).prop_filter("connected", |sample| {
        sample.count > 1 && sample.graph().component_count() == 1
    })
}

#[derive(Clone, Copy, Debug)]
enum Costs {
    Unit,
    /// From 0 to 3.
    Few,
    /// From 80 to 120.
    Close,
    /// From 1 to a million, with each magnitude as likely.
    Spread,
    /// A billion and up to 2 more, which floating point can hardly tell apart.
    Fine,
}

fn any_costs() -> impl Strategy<Value = Costs> {
    prop::sample::select(
        &[Costs::Unit, Costs::Unit, Costs::Few, Costs::Close, Costs::Spread, Costs::Fine][..],
    )
}

fn with_costs(system: SetSystem, costs: Costs, seed: u64) -> Instance<'static> {
    let mut rng = rng(seed);
    let cost = |_| match costs {
        Costs::Unit => 1,
        Costs::Few => rng.random_range(0..=3),
        Costs::Close => rng.random_range(80..=120),
        Costs::Spread => 10f64.powf(rng.random_range(0.0..6.0)) as Cost,
        Costs::Fine => 1_000_000_000 + rng.random_range(0..=2),
    };
    let costs = (0..system.set_count()).map(cost).collect();
    Instance::new(Cow::Owned(system), costs)
}

fn brute_force(instance: &Instance) -> Vec<u32> {
    let sets = 0..instance.costs.len() as u32;
    (1..1u32 << sets.end).fold(sets.clone().collect(), |best: Vec<u32>, bits| {
        let choice = Vec::from_iter(sets.clone().filter(|set| (bits >> set) & 1 == 1));
        let is_better = instance.cost_of(&choice) < instance.cost_of(&best);
        if is_better && instance.system.is_cover(&choice) { choice } else { best }
    })
}

/// The cover, and the cheapest other set that costs anything.
fn one_too_expensive(instance: &Instance, cover: &[u32]) -> Vec<u32> {
    let others = (0..instance.costs.len() as u32).filter(|set| !cover.contains(set));
    let paid = others.filter(|&set| instance.costs[set as usize] > 0);
    cover.iter().copied().chain(paid.min_by_key(|&set| instance.costs[set as usize])).collect()
}

/// Refuses all that is not a cover, and every bound above `most`.
struct Strict<'a> {
    local: LocalLedger<'a>,
    instance: &'a Instance<'a>,
    most: Cost,
}

impl<'a> Strict<'a> {
    fn new(instance: &'a Instance<'a>, start: Vec<u32>, most: Cost) -> Self {
        Self { local: LocalLedger::new(instance, start, &|| false), instance, most }
    }
}

impl Ledger for Strict<'_> {
    fn incumbent(&self) -> Cost {
        self.local.incumbent()
    }

    fn offer(&self, cover: Vec<u32>) {
        assert!(self.instance.system.is_cover(&cover), "{cover:?} is no cover");
        self.local.offer(cover);
    }

    fn raise_bound(&self, bound: Cost) {
        assert!(bound <= self.most, "a bound of {bound}, but a cover costs {}", self.most);
        self.local.raise_bound(bound);
    }

    fn wants_evidence(&self) -> bool {
        false
    }

    fn raise_bound_by(&self, bound: Cost, _: &dyn Fn() -> Evidence) {
        self.raise_bound(bound);
    }

    fn must_stop(&self) -> bool {
        self.local.must_stop()
    }
}

/// The cover that the prover proves cheapest. No bound on the way may be above `most`.
fn proved(
    mut prover: Box<dyn Prover>,
    instance: &Instance,
    start: Vec<u32>,
    most: Cost,
) -> Vec<u32> {
    let ledger = Strict::new(instance, start, most);
    prover.advance(instance, &Turn { threads: 2, ..Turn::new(&ledger, End::Never) }).unwrap();
    assert_eq!(ledger.local.bound(), ledger.incumbent());
    ledger.local.into_cover()
}

/// A cheapest cover, as one prover has it from the worst start.
fn optimum_by(kind: ProverKind, instance: &Instance) -> Vec<u32> {
    proved(kind.start().unwrap(), instance, (0..instance.costs.len() as u32).collect(), Cost::MAX)
}
