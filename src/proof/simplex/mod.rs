//! Branch and cut on the linear relaxation, which the dual simplex method keeps warm.
//!
//! The [`root`] is tightened by [`cuts`], and sheds the columns that its reduced costs settle. The
//! [`tree`] then takes the node of least bound, and dives from there. What a system demands beyond its
//! programme is added as rows when an answer breaks it. The prover wins where the relaxation is nearly
//! tight, as it is with costs, with needs above 1, and under a budget.
//!
//! The simplex method is our own, since it must pause within a millisecond, be copied for each thread,
//! and undo a probe at no cost. It is only an oracle: see [`relaxation`] for why the bounds hold.

mod cuts;
mod dual;
mod factor;
mod relaxation;
mod root;
mod sparse;
mod tree;

use relaxation::{Relaxation, WHOLE};
use root::Root;
use tree::Tree;

use super::shared::instance::Instance;
use super::shared::prover::{GaveUp, Prover, Turn};
use crate::model::{Row, SetSystem};

/// What the rows and the factors of one thread take.
const BYTES_PER_ENTRY: usize = 200;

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
        if system.entries() * BYTES_PER_ENTRY > turn.memory {
            return Err(GaveUp::Memory);
        }
        while !turn.is_over() {
            match self {
                Self::Unstarted => {
                    *self = Self::Root(
                        Root::new(Relaxation::new(system.programme(), turn.ledger.incumbent()))
                            .into(),
                    );
                }
                Self::Root(root) => {
                    if root.advance(system, turn) {
                        *self = Self::Tree(Tree::new(root.relaxation.clone()).into());
                    }
                }
                Self::Tree(tree) => {
                    if let Some(relaxation) = tree.advance(system, turn)? {
                        *self = Self::Root(Root::new(relaxation).into());
                    }
                }
            }
        }
        Ok(())
    }

    fn is_parallel(&self) -> bool {
        matches!(self, Self::Tree(_))
    }
}

/// Offers a cover with the sets that have more than half of a value.
fn offer_rounded(system: &SetSystem, relaxation: &Relaxation, values: &[f64], turn: &Turn) {
    let values = relaxation.named_values(values, system.set_count());
    let mut chosen =
        Vec::from_iter((0..values.len() as u32).filter(|&set| values[set as usize] > 0.5));
    chosen.sort_by(|&a, &b| values[b as usize].total_cmp(&values[a as usize]));
    turn.ledger.offer(system.completed(chosen));
}

/// Rows of the system that the values break, in the programme's columns. They are sought against the
/// sets whose value is above some threshold. If the values are whole, none is missed.
fn broken_rows(system: &SetSystem, relaxation: &Relaxation, values: &[f64]) -> Vec<Row> {
    const THRESHOLDS: [f64; 3] = [0.5, 0.25, WHOLE];
    const LEAST_BROKEN: f64 = 0.05;
    if !system.has_lazy_rows() {
        return Vec::new();
    }
    let values = relaxation.named_values(values, system.set_count());
    let (mut rows, mut last) =
        (indexmap::IndexSet::<_, foldhash::fast::RandomState>::default(), Vec::new());
    for threshold in THRESHOLDS {
        let is_chosen = Vec::from_iter(values.iter().map(|&value| value > threshold));
        if is_chosen != last {
            rows.extend(
                system
                    .broken_rows(&is_chosen)
                    .into_iter()
                    .filter(|row| row.slack(&values) < -LEAST_BROKEN),
            );
            last = is_chosen;
        }
    }
    rows.into_iter().collect()
}
