//! One region as a problem of its own: its sets, and an *exit* at each element of its border.
//!
//! An exit is a set of two: the border element, and one new element that stands for the outside.
//! It costs that element's *border multiplier*.

use std::borrow::Cow;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use crate::model::SetSystem;
use crate::proof::lagrangian::Multipliers;
use crate::proof::shared::instance::{Cost, Fine, Instance};
use crate::proof::shared::local_ledger::LocalLedger;
use crate::proof::shared::prover::{End, Ledger, Prover, Turn};
use crate::proof::sweep::{Order, Sweep};
use crate::support::evidence::Claim;
use crate::support::lists::Lists;

/// What all regions know of the whole. Their costs are `scale` times its own, so that a border
/// multiplier can be a fraction of a set.
pub(super) struct Whole<'a> {
    pub instance: &'a Instance<'a>,
    pub multipliers: &'a Multipliers,
    pub scale: Cost,
    pub border_multipliers: &'a [Cost],
}

pub(super) struct Region {
    system: SetSystem,
    /// What its sets but the exits, and its elements but the outside, are in the whole.
    pub sets: Vec<u32>,
    elements: Vec<u32>,
    /// The element of the whole that each exit leads from.
    pub border: Vec<u32>,
    /// No cover is cheaper, at the present border multipliers.
    pub bound: Cost,
    /// The evidence for its last sweep's bound, if that is wanted.
    pub claim: Option<Claim>,
    cover: Vec<u32>,
    order: Option<Order>,
    /// Whether `cover` was the cheapest when it was last swept, and the work that this took.
    pub is_solved: bool,
    pub work: u64,
}

impl Region {
    /// Some element of the sets must be on the border.
    pub fn new(whole: &SetSystem, sets: &[u32], is_on_border: impl Fn(u32) -> bool) -> Self {
        let mut elements =
            Vec::from_iter(sets.iter().flat_map(|&set| &whole.elements[set]).copied());
        elements.sort_unstable();
        elements.dedup();
        let local = |element: &u32| elements.partition_point(|other| other < element) as u32;
        let border = Vec::from_iter(elements.iter().copied().filter(|&e| is_on_border(e)));
        let mut lists = Lists::new();
        sets.iter().for_each(|&set| lists.push(whole.elements[set].iter().map(local)));
        // Where there is a root, that is the outside.
        let outside = whole.connects_elements().then_some(elements.len() as u32);
        border.iter().for_each(|element| lists.push([local(element)].into_iter().chain(outside)));
        Self {
            system: SetSystem::new(whole.kind(), lists, elements.len() + outside.iter().len()),
            sets: sets.to_vec(),
            elements,
            border,
            bound: 0,
            claim: None,
            cover: Vec::new(),
            order: None,
            is_solved: false,
            work: 0,
        }
    }

    /// The border elements whose exits its best cover takes.
    pub fn exits_taken(&self) -> impl Iterator<Item = u32> {
        let exits =
            self.cover.iter().filter_map(|&set| (set as usize).checked_sub(self.sets.len()));
        exits.map(|exit| self.border[exit])
    }

    /// Raises the bound by a sweep of at most so much work.
    pub fn solve(&mut self, whole: &Whole, work: u64, memory: usize, ledger: &dyn Ledger) {
        let own = self.sets.iter().map(|&set| whole.instance.costs[set as usize] * whole.scale);
        let border_multipliers =
            self.border.iter().map(|&element| whole.border_multipliers[element as usize]);
        let instance =
            Instance::new(Cow::Borrowed(&self.system), own.chain(border_multipliers).collect());
        let must_stop = || ledger.must_stop();
        let local = LocalLedger::new(&instance, instance.completed(self.cover.clone()), &must_stop)
            .wanting_evidence(ledger.wants_evidence());
        let left = AtomicU64::new(work);
        let turn = Turn { memory, ..Turn::new(&local, End::Work(&left)) };

        let multipliers = self.multipliers(whole, &instance);
        local.raise_bound(self.bound);
        multipliers.report(&instance, &local);
        let mut sweep = Sweep::guided(multipliers, self.order.take());
        // A region that is too wide or too large keeps the bound that it has.
        let has_given_up = sweep.advance(&instance, &turn).is_err();
        self.order = sweep.into_order();
        self.work = if has_given_up { work } else { work - left.load(Relaxed) };
        (self.bound, self.is_solved) = (local.bound(), local.bound() >= local.incumbent());
        (self.claim, self.cover) = (local.claim(), local.into_cover());
    }

    /// The whole's multipliers serve a region as well as any that it could find for itself.
    fn multipliers(&self, whole: &Whole, instance: &Instance) -> Multipliers {
        let ratio = instance.fine(whole.scale) as f64 / whole.instance.fine(1) as f64;
        let multiplier = |&element: &u32| {
            ((whole.multipliers.0[element as usize] as f64 * ratio) as Fine)
                .min(instance.merge_penalty())
        };
        Multipliers(
            self.elements
                .iter()
                .map(multiplier)
                .chain(self.system.connects_elements().then_some(0))
                .collect(),
        )
    }
}
