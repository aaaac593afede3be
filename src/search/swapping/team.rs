//! Swapping searches on all threads, each with its own copy of one choice.
//!
//! They work for a short round and then pool what they have. Each opens holes only in its own
//! *territory*, so that they seldom do the same work, and their gains in weight are added up. While
//! they roam, every flip of each is taken, and a clash just leaves a few more holes. While they
//! polish, their choices are crossed, which loses nothing.

use std::ops::Range;

use rand::{Rng as _, SeedableRng};
use rayon::prelude::*;

use super::Swapping;
use crate::model::Cost;
use crate::model::SetSystem;
use crate::support::Rng;

pub(crate) struct Team<'a> {
    system: &'a SetSystem,
    pub members: Vec<Swapping<'a>>,
    /// What they all had when the round began.
    common: Vec<bool>,
    weights: Vec<i32>,
    /// By how much roaming together may raise the cost.
    slack: i64,
    /// The steps that came before polishing.
    pub roaming_steps: u64,
    rng: Rng,
}

/// A run of sets, which may wrap around. Sets are numbered so that neighbours are near.
#[derive(Clone)]
struct Territory(Range<u32>);

impl Territory {
    fn has(&self, set: u32) -> bool {
        let Range { start, end } = self.0;
        set.wrapping_sub(start) <= end.wrapping_sub(start).wrapping_sub(1)
    }
}

impl<'a> Team<'a> {
    pub fn new(
        system: &'a SetSystem,
        start: &[u32],
        weights: Vec<i32>,
        size: usize,
        mut rng: Rng,
    ) -> Self {
        let rngs = Vec::from_iter((0..size).map(|_| Rng::from_rng(&mut rng)));
        let members: Vec<_> =
            rngs.into_par_iter().map(|rng| Swapping::new(system, start, &weights, rng)).collect();
        Self {
            system,
            common: members[0].chosen().to_vec(),
            members,
            weights,
            slack: 0,
            roaming_steps: 0,
            rng,
        }
    }

    /// The member with the cheapest base.
    pub fn leader(&self) -> &Swapping<'a> {
        self.members.iter().fold(&self.members[0], |best, other| {
            if other.base_cost() < best.base_cost() { other } else { best }
        })
    }

    pub fn steps(&self) -> u64 {
        self.members.iter().map(|member| u64::from(member.steps)).sum()
    }

    /// A round after which each keeps what it has.
    pub fn work_apart(&mut self, work: impl Fn(&mut Swapping) + Sync) {
        self.members.par_iter_mut().with_max_len(1).for_each(|member| {
            member.confine(|_| true);
            work(member);
        });
    }

    /// The common choice may have holes, and each member takes on an equal share of them.
    pub fn roam_together(&mut self, work: u64, must_stop: &(dyn Fn() -> bool + Sync)) {
        let (system, before) = (self.system, self.members[0].cost());
        let place = |element: u32| system.sets[element][0];
        let territories =
            self.territories(self.members[0].holes().iter().map(|&hole| place(hole)).collect());
        let slack = self.slack;
        let members = self.members.par_iter_mut().zip(&territories).enumerate().with_max_len(1);
        let limits: Vec<Cost> = members
            .map(|(at, (member, territory))| {
                member.confine(|set| territory.has(set));
                let limit = before.saturating_add_signed(if at == 0 { slack } else { 0 });
                member.roam_within(|hole| territory.has(place(hole)), limit, work, must_stop)
            })
            .collect();
        let mut merged = self.common.clone();
        for member in &self.members {
            let flips = member.chosen().iter().zip(&self.common);
            merged.iter_mut().zip(flips).for_each(|(merged, (&now, &was))| {
                *merged = if now != was { now } else { *merged }
            });
        }
        self.common = merged;
        self.pool();
        let allowed =
            before as i64 + limits.iter().map(|&limit| limit as i64 - before as i64).sum::<i64>();
        self.slack = allowed - self.members[0].cost() as i64;
    }

    /// Covers the holes that roaming together has left.
    pub fn close(&mut self, must_stop: &dyn Fn() -> bool) {
        self.members[0].confine(|_| true);
        self.members[0].close(must_stop);
        // Clashes may have isolated sets, which no step would ever mend.
        let merged = self.system.completed(Vec::from_iter(self.members[0].chosen_sets()));
        self.common.fill(false);
        merged.iter().for_each(|&set| self.common[set as usize] = true);
        self.pool();
    }

    /// The common choice covers all.
    pub fn polish_together(&mut self, work: u64, must_stop: &(dyn Fn() -> bool + Sync)) {
        let territories = self.territories(Vec::new());
        self.members.par_iter_mut().zip(&territories).with_max_len(1).for_each(
            |(member, territory)| {
                member.confine(|set| territory.has(set));
                member.polish(work, must_stop);
            },
        );
        if let [first, others @ ..] = &mut self.members[..] {
            others.iter().for_each(|other| first.cross(other.chosen(), &self.common));
            self.common.copy_from_slice(first.chosen());
        }
        self.pool();
    }

    fn pool(&mut self) {
        const CHUNK: usize = 1 << 14;
        let members = &self.members;
        self.weights.par_chunks_mut(CHUNK).enumerate().for_each(|(at, weights)| {
            for (weight, element) in weights.iter_mut().zip((at * CHUNK) as u32..) {
                *weight +=
                    members.iter().map(|member| member.weight(element) - *weight).sum::<i32>();
            }
        });
        self.members.par_iter_mut().for_each(|member| member.adopt(&self.common, &self.weights));
    }

    /// Runs with equal shares of these places or, if they are too few, of all sets. The first starts
    /// somewhere else each time.
    fn territories(&mut self, mut places: Vec<u32>) -> Vec<Territory> {
        let count = self.members.len();
        places.sort_unstable();
        places.dedup();
        if places.len() < 2 * count {
            let sets = self.system.set_count();
            places = (0..sets as u32).step_by(sets.div_ceil(64 * count)).collect();
        }
        let first = self.rng.random_range(0..places.len());
        let start = |at: usize| {
            let at = (first + at * places.len() / count) % places.len();
            at.checked_sub(1).map_or(0, |before| places[at].midpoint(places[before] + 1))
        };
        (0..count).map(|at| Territory(start(at)..start(at + 1))).collect()
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::Team;
    use crate::search::tests::{start, systems};
    use crate::testing::{rng, seeded};

    proptest! {
        #![proptest_config(seeded(100))]

        #[test]
        fn all_members_agree_after_each_round_and_polishing_loses_nothing(system in systems(), size in 1..4usize, seed: u64) {
            let weights = vec![2; system.element_count()];
            let mut team = Team::new(&system, &start(&system, seed), weights, size, rng(seed));
            for _ in 0..5 {
                team.roam_together(5000, &|| false);
            }
            team.close(&|| false);
            for _ in 0..5 {
                let before = team.leader().base_cost();
                team.polish_together(5000, &|| false);
                let base = team.leader().base();
                prop_assert!(system.sets.iter().all(|sets| sets.iter().any(|set| base.contains(set))));
                prop_assert!(system.cost_of(&base) <= before && team.members.iter().all(|member| member.base() == base));
            }
            team.members.iter_mut().for_each(|member| member.assert_consistent());
        }
    }
}
