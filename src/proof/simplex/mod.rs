//! Branch and cut on the linear relaxation, which the dual simplex method keeps warm.
//!
//! The [`root`] is tightened by [`cuts`], and sheds the columns that its reduced costs settle. The
//! [`tree`] then takes the node of least bound, and dives from there. What a system demands beyond its
//! programme is added as [`lazy`] rows, and [`symmetry`] spares it equal branches. The prover wins where
//! the relaxation is nearly tight, as it is with costs, with needs above 1, and under a budget.
//!
//! The simplex method is our own, since it must pause within a millisecond, be copied for each thread,
//! and undo a probe at no cost. It is only an oracle: see [`relaxation`] for why the bounds hold.

mod cuts;
mod dual;
mod factor;
mod lazy;
mod relaxation;
mod root;
mod sparse;
mod symmetry;
mod tree;

use std::time::Duration;

use relaxation::Relaxation;
use root::Root;
use tree::Tree;

use super::ascent;
use super::shared::instance::Instance;
use super::shared::prover::{Fit, GaveUp, Prover, Turn};
use super::shared::separators;
use crate::model::{Kind, SetSystem};

/// What the rows and the factors of one thread take.
const BYTES_PER_ENTRY: usize = 200;
/// The cuts of a tree have about so many entries for each arc.
const ENTRIES_PER_ARC: usize = 25;

const HEAD_START_PER_ENTRY: Duration = Duration::from_micros(20);

const LONG_ROW: usize = 16;
const MOST_JUDGED_ROWS: usize = 4000;

/// The shares of the gap that cuts must close for a good fit: while more are to come, and in the end.
const PROMISING_CUTS: f64 = 0.1;
const DECISIVE_CUTS: f64 = 0.5;

/// The steps between two looks at the clock.
const STEPS_PER_POLL: usize = 50;

#[derive(Default)]
pub(crate) enum BranchAndCut {
    #[default]
    Unstarted,
    Root(Box<Root>),
    /// With the share of the gap that the root's cuts closed.
    Branching(Box<Tree>, f64),
}

impl Prover for BranchAndCut {
    fn advance(&mut self, instance: &Instance, turn: &Turn) -> Result<(), GaveUp> {
        let system = &*instance.system;
        let arcs =
            system.backhaul().filter(|own| own.has_costs()).map_or(0, |own| own.links.item_count());
        let bytes = (system.entries() + ENTRIES_PER_ARC * arcs) * BYTES_PER_ENTRY;
        if bytes + separators::most_bytes(system) > turn.memory {
            return Err(GaveUp::Memory);
        }
        while !turn.is_over() {
            match self {
                Self::Unstarted => {
                    let mut relaxation =
                        Relaxation::new(lazy::first_programme(instance), turn.ledger.incumbent());
                    if system.kind() == Kind::Tree {
                        ascent::cuts(instance, turn)
                            .into_iter()
                            .for_each(|row| relaxation.add(row));
                    }
                    *self = Self::Root(Root::new(relaxation).into());
                }
                Self::Root(root) => {
                    if root.advance(instance, turn) {
                        let tree = Tree::new(root.relaxation.clone(), system.backhaul().is_some());
                        *self = Self::Branching(tree.into(), root.closed.unwrap_or(0.0));
                    }
                }
                Self::Branching(tree, _) => {
                    if let Some(relaxation) = tree.advance(instance, turn)? {
                        *self = Self::Root(Root::new(relaxation).into());
                    }
                }
            }
        }
        Ok(())
    }

    /// Costs break the ties that make a relaxation slow and weak.
    fn fit(&self, instance: &Instance) -> Fit {
        use Kind::*;
        let system = &*instance.system;
        match system.kind() {
            Cover if is_judged_by_cuts(system) => Fit::Unknown,
            Cover | Spanning | Linked if system.has_unit_costs() => Fit::Poor,
            Cover => Fit::HeadStart(HEAD_START_PER_ENTRY.mul_f64(system.entries() as f64)),
            Spanning | Linked | Exclusive | Backup | Share | Budget => Fit::Unknown,
            Capacity | ServedShare | ServedBudget | Backhaul | Tree => Fit::Unknown,
        }
    }

    /// Among points, cuts often close most of a gap that is beyond branching. In a random graph they close nothing.
    fn revised_fit(&self, instance: &Instance) -> Option<Fit> {
        let is_good = match self {
            Self::Unstarted => return None,
            Self::Root(root) => root.closed? >= PROMISING_CUTS,
            Self::Branching(_, closed) => *closed >= DECISIVE_CUTS,
        };
        is_judged_by_cuts(&instance.system).then_some(if is_good { Fit::Good } else { Fit::Poor })
    }

    fn is_parallel(&self) -> bool {
        matches!(self, Self::Branching(..))
    }
}

/// Whether the part has unit costs, long rows, and so few that the first cuts come soon. With short rows, MaxSAT is
/// the quicker wherever cuts are strong.
fn is_judged_by_cuts(system: &SetSystem) -> bool {
    let rows = system.element_count();
    system.kind() == Kind::Cover
        && LONG_ROW * rows <= system.entries()
        && rows <= MOST_JUDGED_ROWS
        && system.has_unit_costs()
}

/// Offers a cover with the sets that have more than half of a value.
fn offer_rounded(instance: &Instance, relaxation: &Relaxation, values: &[f64], turn: &Turn) {
    let values = relaxation.named_values(values, instance.costs.len());
    let mut chosen =
        Vec::from_iter((0..values.len() as u32).filter(|&set| values[set as usize] > 0.5));
    chosen.sort_by(|&a, &b| values[b as usize].total_cmp(&values[a as usize]));
    turn.ledger.offer(instance.completed(chosen));
}
