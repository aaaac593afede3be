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

use super::shared::instance::Instance;
use super::shared::prover::{Fit, GaveUp, Prover, Turn};
use super::shared::separators;
use crate::model::Kind;

/// What the rows and the factors of one thread take.
const BYTES_PER_ENTRY: usize = 200;

const HEAD_START_PER_ENTRY: Duration = Duration::from_micros(20);

/// The steps between two looks at the clock.
const STEPS_PER_POLL: usize = 50;

#[derive(Default)]
pub(crate) enum BranchAndCut {
    #[default]
    Unstarted,
    Root(Box<Root>),
    Tree(Box<Tree>),
}

impl Prover for BranchAndCut {
    fn advance(&mut self, instance: &Instance, turn: &Turn) -> Result<(), GaveUp> {
        let system = &*instance.system;
        if system.entries() * BYTES_PER_ENTRY + separators::most_bytes(system) > turn.memory {
            return Err(GaveUp::Memory);
        }
        while !turn.is_over() {
            match self {
                Self::Unstarted => {
                    *self = Self::Root(
                        Root::new(Relaxation::new(
                            lazy::first_programme(instance),
                            turn.ledger.incumbent(),
                        ))
                        .into(),
                    );
                }
                Self::Root(root) => {
                    if root.advance(instance, turn) {
                        *self = Self::Tree(Tree::new(root.relaxation.clone()).into());
                    }
                }
                Self::Tree(tree) => {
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
            Cover | Spanning | Linked if system.has_unit_costs() => Fit::Poor,
            Cover => Fit::HeadStart(HEAD_START_PER_ENTRY.mul_f64(system.entries() as f64)),
            Spanning | Linked | Exclusive | Backup | Share | Budget => Fit::Unknown,
            Capacity | ServedShare | ServedBudget => Fit::Unknown,
        }
    }

    fn is_parallel(&self) -> bool {
        matches!(self, Self::Tree(_))
    }
}

/// Offers a cover with the sets that have more than half of a value.
fn offer_rounded(instance: &Instance, relaxation: &Relaxation, values: &[f64], turn: &Turn) {
    let values = relaxation.named_values(values, instance.costs.len());
    let mut chosen =
        Vec::from_iter((0..values.len() as u32).filter(|&set| values[set as usize] > 0.5));
    chosen.sort_by(|&a, &b| values[b as usize].total_cmp(&values[a as usize]));
    turn.ledger.offer(instance.completed(chosen));
}
