//! The Lagrangian bounds of several nodes at once, one in each lane of the vector instructions.
//!
//! Give each uncovered element a multiplier u >= 0 and each merge a multiplier j >= 0, and let a
//! free set's *profit* be the multipliers of its elements and merges less its cost. What a node
//! still lacks holds every uncovered element and makes all missing merges, so it costs at least the
//! multipliers of those less all positive profits. The multipliers come from primal-dual steps in
//! floating point. Only [`Batch::certify`], which sums in integers, decides anything.

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, i64x8};

use super::matrix::Side;
use super::node::Node;
use crate::proof::shared::instance::{Fine, Instance};
use crate::proof::shared::lanes::{LANES, Lanes};
use crate::proof::shared::simd::tuned;

type Real = Lanes<f32>;

/// The cost of a set that is not free in a lane. No multipliers add up to it.
const BARRED: f32 = 1e9;

/// Values take this many times their even stride, and multipliers this many times less: multipliers
/// are the smaller numbers.
const BALANCE: f32 = 8.0;

/// The merges' row has every set, and so leaves the other rows less room the bolder it is.
const MERGE_BOLDNESS: f32 = 0.3;

/// Strides of up to this boldness always converge.
pub(super) const SAFE_BOLDNESS: f32 = 0.95;

/// Exact multipliers are multiples of this, which is about 1/4096 of a typical cost. A certificate
/// then needs two bytes for each.
pub(super) const QUANTUM: Fine = 256;

/// How multipliers are sought.
#[derive(Clone, Copy)]
pub(super) struct Ascent {
    /// Whether merges have a multiplier. Counting them is wasted where connectivity does not bind.
    pub counts_merges: bool,
    pub steps: usize,
    /// Bolder strides converge sooner from multipliers that are nearly right, if they do at all.
    pub boldness: f32,
}

pub(super) struct SetLanes {
    /// The relaxation's answer, from 0 to 1.
    pub value: Real,
    cost: Real,
    merges: Real,
    stride: f32,
}

/// The lines of both sides are numbered from 1 in `multipliers` and `leads`, and from 0 elsewhere.
#[derive(Default)]
pub(super) struct Batch {
    pub sets: Side,
    pub elements: Side,
    is_free: Vec<bool>,
    is_uncovered: Vec<bool>,
    pub set_lanes: Vec<SetLanes>,
    /// Each element's stride, which is 0 where it is covered, so that its multiplier stays 0.
    element_lanes: Vec<Real>,
    /// 0 if merges are not counted.
    missing_merges: Real,
    multipliers: Vec<Real>,
    merge_multiplier: Real,
    /// Where each set's value is heading.
    leads: Vec<Real>,
    exact_multipliers: Vec<Lanes<Fine>>,
    exact_merge_multiplier: Lanes<Fine>,
    /// What `certify` found: each set's profit, or 0 where it is not free.
    pub profits: Vec<Lanes<Fine>>,
}

impl Batch {
    fn load(&mut self, instance: &Instance, nodes: &[Node], ascent: Ascent) {
        let system = &*instance.system;
        let (mut free, mut uncovered) = (nodes[0].free.clone(), nodes[0].uncovered.clone());
        for node in &nodes[1..] {
            free.union_with(&node.free);
            uncovered.union_with(&node.uncovered);
        }
        for (flags, bits) in [(&mut self.is_free, &free), (&mut self.is_uncovered, &uncovered)] {
            flags.clear();
            flags.resize(bits.len(), false);
            bits.ones().for_each(|at| flags[at] = true);
        }
        self.sets.gather(&system.elements, &free, &self.is_uncovered);
        self.elements.gather(&system.sets, &uncovered, &self.is_free);
        self.sets.link(&self.elements.line_of);
        self.elements.link(&self.sets.line_of);

        let stride =
            |len: u16| ascent.boldness / f32::from(len + u16::from(ascent.counts_merges)).max(1.0);
        self.set_lanes.clear();
        self.set_lanes.extend(self.sets.lengths.iter().map(|&len| SetLanes {
            value: Real::default(),
            cost: Lanes([BARRED; LANES]),
            merges: Real::default(),
            stride: stride(len) * BALANCE,
        }));
        let (sets, elements) = (self.sets.len(), self.elements.len());
        for (lanes, len) in [
            (&mut self.leads, sets + 1),
            (&mut self.multipliers, elements + 1),
            (&mut self.element_lanes, elements),
        ] {
            lanes.clear();
            lanes.resize(len, Real::default());
        }
        (self.missing_merges, self.merge_multiplier) = Default::default();
        let per_cost = 1.0 / instance.max_cost as f32;
        let (set_lanes, set_line) = (&mut self.set_lanes[..], &self.sets.line_of[..]);
        for (lane, node) in nodes.iter().enumerate().take(LANES) {
            for set in node.free.ones() {
                let lanes = &mut set_lanes[usize::from(set_line[set]) - 1];
                lanes.cost.0[lane] = instance.costs[set] as i64 as f32 * per_cost;
                lanes.value.0[lane] = node.values[set];
            }
            for element in node.uncovered.ones() {
                let line = usize::from(self.elements.line_of[element]);
                self.element_lanes[line - 1].0[lane] = 1.0;
                self.multipliers[line].0[lane] = node.multipliers[element];
            }
            if ascent.counts_merges {
                let components = node.count_merges(instance, |set, merges| {
                    set_lanes[usize::from(set_line[set]) - 1].merges.0[lane] = merges as f32;
                });
                self.missing_merges.0[lane] = (components - 1) as f32;
                self.merge_multiplier.0[lane] = node.merge_multiplier;
            }
        }
        for (lanes, &len) in self.element_lanes.iter_mut().zip(&self.elements.lengths) {
            let stride = stride(len) / BALANCE;
            lanes.0 = lanes.0.map(|is_uncovered| is_uncovered * stride);
        }
    }

    #[inline(always)]
    fn ascend<S: Simd, const COUNTS_MERGES: bool>(&mut self, simd: S, steps: usize) {
        let (zero, one) = (f32x8::splat(simd, 0.0), f32x8::splat(simd, 1.0));
        let (sets, elements) = (&mut self.set_lanes[..], &self.element_lanes[..]);
        let (multipliers, leads) = (&mut self.multipliers[..], &mut self.leads[..]);
        let mut merge_stride = one;
        if COUNTS_MERGES {
            for set in &*sets {
                merge_stride += set.merges.load(simd);
            }
            merge_stride = f32x8::splat(simd, MERGE_BOLDNESS / BALANCE) / merge_stride;
        }
        let mut merge_multiplier = self.merge_multiplier.load(simd);
        for _ in 0..steps {
            let mut missing = self.missing_merges.load(simd);
            self.sets.sums(
                zero,
                #[inline(always)]
                |line| multipliers[line].load(simd),
                #[inline(always)]
                |line, mut worth| {
                    let set = &mut sets[line];
                    if COUNTS_MERGES {
                        worth = merge_multiplier.mul_add(set.merges.load(simd), worth);
                    }
                    let old = set.value.load(simd);
                    let new =
                        (worth - set.cost.load(simd)).mul_add(set.stride, old).max(zero).min(one);
                    let lead = new + new - old;
                    new.store_array(&mut set.value.0);
                    lead.store_array(&mut leads[line + 1].0);
                    if COUNTS_MERGES {
                        missing -= lead * set.merges.load(simd);
                    }
                },
            );
            self.elements.sums(
                zero,
                #[inline(always)]
                |line| leads[line].load(simd),
                #[inline(always)]
                |line, held| {
                    let (stride, multiplier) = (&elements[line], &mut multipliers[line + 1]);
                    let moved = (one - held).mul_add(stride.load(simd), multiplier.load(simd));
                    moved.max(zero).store_array(&mut multiplier.0);
                },
            );
            if COUNTS_MERGES {
                merge_multiplier =
                    missing.mul_add(merge_stride, merge_multiplier).max(zero).min(one);
            }
        }
        merge_multiplier.store_array(&mut self.merge_multiplier.0);
    }

    /// For each lane, the least that its node still has to spend. This holds for any multipliers that
    /// are not negative, and are 0 on covered elements.
    #[inline(always)]
    fn certify<S: Simd>(&mut self, simd: S, instance: &Instance) -> [Fine; LANES] {
        let (zero, most) = (i64x8::splat(simd, 0), instance.merge_penalty());
        let exact = |shares: &Real| {
            let fine = |share: f32| ((share * most as f32) as Fine).clamp(0, most);
            Lanes(shares.0.map(|share| (fine(share) + QUANTUM / 2) & !(QUANTUM - 1)))
        };
        self.exact_merge_multiplier = exact(&self.merge_multiplier);
        let merge_multiplier = self.exact_merge_multiplier.0;
        let counts_merges = merge_multiplier != [0; LANES];
        let multiplier_of_merges = |count: &Real| {
            Lanes::<Fine>(std::array::from_fn(|lane| {
                merge_multiplier[lane] * count.0[lane] as Fine
            }))
        };
        let mut bound = multiplier_of_merges(&self.missing_merges).load(simd);
        self.exact_multipliers.clear();
        for shares in &self.multipliers {
            let multiplier = exact(shares);
            bound += multiplier.load(simd);
            self.exact_multipliers.push(multiplier);
        }
        self.profits.resize(self.sets.len(), Lanes::default());
        self.sets.sums(
            zero,
            #[inline(always)]
            |line| self.exact_multipliers[line].load(simd),
            #[inline(always)]
            |line, mut worth| {
                let set = &self.set_lanes[line];
                if counts_merges {
                    worth += multiplier_of_merges(&set.merges).load(simd);
                }
                let is_free = Lanes(set.cost.0.map(|cost| -Fine::from(cost < BARRED))).load(simd);
                let cost = instance.fine(instance.costs[self.sets.names[line] as usize]);
                let profit = (worth - cost) & is_free;
                profit.store_array(&mut self.profits[line].0);
                bound -= profit.max(zero);
            },
        );
        bound.into()
    }

    /// The multiplier that `certify` gave an element.
    #[inline]
    pub fn quanta(&self, lane: usize, element: usize) -> u64 {
        (self.exact_multipliers[usize::from(self.elements.line_of[element])].0[lane] / QUANTUM)
            as u64
    }

    pub fn merge_quanta(&self, lane: usize) -> u64 {
        (self.exact_merge_multiplier.0[lane] / QUANTUM) as u64
    }

    /// Keeps a lane's multipliers and values in its node, for its children to start from.
    pub fn store(&self, lane: usize, node: &mut Node) {
        for (&element, multiplier) in self.elements.names.iter().zip(&self.multipliers[1..]) {
            node.multipliers[element as usize] = multiplier.0[lane];
        }
        for (&set, lanes) in self.sets.names.iter().zip(&self.set_lanes) {
            node.values[set as usize] = lanes.value.0[lane];
        }
        node.merge_multiplier = self.merge_multiplier.0[lane];
    }
}

/// Bounds up to [`LANES`] nodes, and gives what each still has to spend.
pub(super) fn bound(
    batch: &mut Batch,
    instance: &Instance,
    nodes: &[Node],
    ascent: Ascent,
) -> [Fine; LANES] {
    batch.load(instance, nodes, ascent);
    match ascent.counts_merges {
        true => tuned!(simd => batch.ascend::<_, true>(simd, ascent.steps)),
        false => tuned!(simd => batch.ascend::<_, false>(simd, ascent.steps)),
    }
    tuned!(simd => batch.certify(simd, instance))
}
