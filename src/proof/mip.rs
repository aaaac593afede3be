//! Integer programming with CBC, by way of the verifier's model with lazily added partition rows.
//!
//! CBC cannot be paused, and the simplex prover is quicker, so under `auto` it runs only if all others
//! are switched off. It shares no code with the other provers, but `verify --prove` runs the same
//! programme on the unreduced graph.

use std::time::Duration;

use fpls_par_verifier::internal::{
    Client, {self as mip},
};

use super::shared::instance::{Cost, Instance};
use super::shared::prover::{Fit, GaveUp, Prover, Turn};
use crate::model::{Kind, Programme, Row};
use crate::support::lists::Lists;

/// CBC cannot be paused, so each turn starts it anew and lasts this many times the one before.
const GROWTH: u32 = 4;

pub(crate) struct Mip {
    /// How long its next turn lasts, whatever is asked.
    length: Duration,
}

impl Default for Mip {
    fn default() -> Self {
        Self { length: Duration::from_millis(250) }
    }
}

impl Prover for Mip {
    fn advance(&mut self, instance: &Instance, turn: &Turn) -> Result<(), GaveUp> {
        let end = turn.end.no_sooner_than(self.length);
        self.length *= GROWTH;
        let system = &*instance.system;
        let broken = |is_one: &[bool]| system.broken_rows(is_one).into_iter().map(stated).collect();
        let model = match system.kind() {
            Kind::Cover | Kind::Spanning | Kind::Linked => {
                let lists = |lists: &Lists| lists.iter().map(<[u32]>::to_vec).collect();
                let (sets, costs) = (lists(&system.elements), instance.costs.clone());
                mip::Program::new(system.element_count(), sets, costs, system.connects_elements())
                    .linked(system.links().map(lists))
            }
            Kind::Exclusive
            | Kind::Backup
            | Kind::Share
            | Kind::Budget
            | Kind::Capacity
            | Kind::ServedShare
            | Kind::ServedBudget
            | Kind::Backhaul
            | Kind::Tree => {
                let Programme { costs, mut rows } = system.programme(&instance.costs);
                rows.extend(
                    system
                        .rival_pairs(&vec![true; system.set_count()])
                        .map(|pair| Row::clause([], &pair)),
                );
                mip::Program::of_rows(
                    costs,
                    system.set_count(),
                    rows.into_iter().map(stated).collect(),
                    &broken,
                )
            }
        };
        let limits = mip::Limits { processes: turn.threads, memory: turn.memory };
        mip::minimise(&model, limits, &Turn { end, ..*turn })
            .map_err(|error| GaveUp::Fault(error.to_string()))
    }

    /// It solves its relaxations on one thread, and few turns get beyond those.
    fn is_parallel(&self) -> bool {
        false
    }

    fn fit(&self, _: &Instance) -> Fit {
        Fit::LastResort
    }

    fn least_turn(&self) -> Duration {
        self.length
    }
}

fn stated(Row { terms, least }: Row) -> mip::Row {
    mip::Row { terms, needed: least }
}

impl Client for Turn<'_> {
    fn incumbent(&self) -> Cost {
        self.ledger.incumbent()
    }

    fn offer(&self, cover: Vec<u32>) {
        self.ledger.offer(cover);
    }

    fn raise_bound(&self, bound: Cost) {
        self.ledger.raise_bound(bound);
    }

    fn must_stop(&self) -> bool {
        self.is_over()
    }
}
