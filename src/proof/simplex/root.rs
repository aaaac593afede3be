//! Rounds of cuts on the whole relaxation.

use rand::SeedableRng;

use super::dual::Ending;
use super::relaxation::{Relaxation, excludes, rounded_up};
use super::{STEPS_PER_POLL, cuts, lazy, offer_rounded};
use crate::model::Kind;
use crate::proof::shared::instance::Instance;
use crate::proof::shared::prover::Turn;
use crate::support::Rng;

/// The rounds end once the last so many have together closed less than this share of the gap. The second number
/// is for a backhaul, whose cuts gain a little in each of many rounds.
const STALLED_ROUNDS: [usize; 2] = [3, 20];
const LEAST_CLOSED: f64 = 0.05;

/// The cuts of one round have at most this share of the entries of the programme's own rows.
const ROOM_FOR_CUTS: f64 = 0.3;

pub(crate) struct Root {
    pub(super) relaxation: Relaxation,
    /// After each round.
    bounds: Vec<f64>,
    /// The share of the first gap that the cuts have closed, once there are some.
    pub(super) closed: Option<f64>,
    rng: Rng,
}

impl Root {
    pub(super) fn new(relaxation: Relaxation) -> Self {
        Self { relaxation, bounds: Vec::new(), closed: None, rng: Rng::seed_from_u64(1) }
    }

    /// True once cuts no longer pay.
    pub fn advance(&mut self, instance: &Instance, turn: &Turn) -> bool {
        let relaxation = &mut self.relaxation;
        let mut ending = Ending::Unfinished;
        while ending == Ending::Unfinished && !turn.is_over() {
            ending = relaxation.simplex.solve(f64::INFINITY, STEPS_PER_POLL);
            turn.spend(instance.system.entries());
            // The way up to the first optimum shows nothing of how far it leads, and would mislead the scheduler.
            if ending != Ending::Unfinished || turn.ledger.must_stop() {
                turn.ledger
                    .raise_bound(rounded_up(relaxation.bound(ending)).min(turn.ledger.incumbent()));
            }
        }
        if ending != Ending::Optimal {
            return ending != Ending::Unfinished;
        }
        let values = relaxation.values();
        offer_rounded(instance, relaxation, &values, turn);
        let (bound, incumbent) = (relaxation.bound(ending), turn.ledger.incumbent());
        if excludes(bound, incumbent) {
            turn.ledger.raise_bound(incumbent);
            return true;
        }
        let gap_from = |earlier: f64| incumbent as f64 - 1.0 - earlier;
        let is_tied = instance.system.backhaul().is_some();
        let earlier = self.bounds.iter().rev().nth(STALLED_ROUNDS[usize::from(is_tied)] - 1);
        let has_stalled =
            earlier.is_some_and(|&earlier| bound - earlier < LEAST_CLOSED * gap_from(earlier));
        self.closed = self.bounds.first().map(|&first| (bound - first) / gap_from(first));
        self.bounds.push(bound);
        let fixed = relaxation.fixable(bound, incumbent);
        fixed.into_iter().for_each(|(column, is_one)| {
            relaxation.simplex.fix(column as usize, f64::from(is_one))
        });
        relaxation.shrink();
        if has_stalled || relaxation.simplex.solve(f64::INFINITY, STEPS_PER_POLL) != Ending::Optimal
        {
            return has_stalled;
        }
        let values = relaxation.values();
        let own = &relaxation.rows[..relaxation.own_rows];
        let found =
            lazy::root_cuts(&instance.system, relaxation, &values, &|| turn.ledger.must_stop())
                .into_iter();
        let mut found = Vec::from_iter(found.map(|row| relaxation.restricted(&row)));
        found.extend(own.iter().filter_map(|row| cuts::residual(row, &values)));
        // A tree has too many rows for these.
        if instance.system.kind() != Kind::Tree {
            found.extend(cuts::zero_half(&relaxation.rows, &values, &mut self.rng, &|| {
                turn.ledger.must_stop()
            }));
        }
        let found = cuts::selected(
            found,
            &values,
            (ROOM_FOR_CUTS * own.iter().map(|row| row.terms.len()).sum::<usize>() as f64) as usize
                + if is_tied { lazy::BACKHAUL_ROOM } else { 1000 },
        );
        let is_done = found.is_empty();
        found.into_iter().for_each(|row| relaxation.add(row));
        is_done
    }
}
