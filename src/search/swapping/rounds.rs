//! Runs a team round by round, merges its choices into covers, and watches whether connectivity
//! binds.

use super::MOST_STEPS;
use super::team::Team;
use crate::model::Cost;
use crate::model::SetSystem;
use crate::search::shared::Supervisor;
use crate::search::shared::budget::Budget;

/// Connectivity binds if this share of the steps would isolate a set, or if the merges add this
/// share of the cost and more than one set. Dense meshes and social networks measure a fifth of
/// either, and planar meshes and roads four times as much.
const BINDING_VETOES: f64 = 0.12;
const BINDING_MERGES: f64 = 0.012;

/// The steps before the share of vetoes is believed.
const LEAST_MEASURED_STEPS: u64 = 3000;

/// The work of one thread between two poolings, per entry and at least. Pooling takes a pass over
/// the elements.
const ROUND_EFFORT: f64 = 0.7;
const LEAST_ROUND: u64 = 1_000_000;

/// Connecting takes a pass over the entries, so it waits for this much work on each.
const MERGING_EFFORT: u64 = 30;

/// Connectivity binds, so this search does not suit the part.
pub(crate) struct Binds;

/// How much comes before polishing: this share of the work, and no more than so many steps.
#[derive(Clone, Copy)]
pub(super) struct Roaming {
    pub share: f64,
    pub most_steps: u64,
}

pub(super) struct Rounds<'a, 'b> {
    system: &'a SetSystem,
    team: &'b mut Team<'a>,
    /// Whether the members work on one choice.
    is_shared: bool,
    /// Those of earlier generations, which vouch for the part.
    earlier_steps: u64,
    supervisor: &'b dyn Supervisor,
    /// The cheapest cover so far, with its cost.
    best: (Cost, Vec<u32>),
}

impl<'a, 'b> Rounds<'a, 'b> {
    pub fn new(
        system: &'a SetSystem,
        team: &'b mut Team<'a>,
        is_large: bool,
        earlier_steps: u64,
        supervisor: &'b dyn Supervisor,
    ) -> Self {
        let is_shared = is_large && team.members.len() > 1;
        Self { system, team, is_shared, earlier_steps, supervisor, best: (Cost::MAX, Vec::new()) }
    }

    pub fn run(mut self, budget: Budget, roaming: Roaming) -> (Vec<u32>, Result<(), Binds>) {
        let ended = self.search(budget, roaming);
        let binds = self.merge();
        (self.best.1, ended.and(binds))
    }

    fn search(&mut self, budget: Budget, roaming: Roaming) -> Result<(), Binds> {
        let (supervisor, entries) = (self.supervisor, self.system.entries() as u64);
        let must_stop = || supervisor.must_stop();
        let effort = if self.is_shared { ROUND_EFFORT } else { MERGING_EFFORT as f64 };
        let (mut done, mut merged_at, mut was_roaming) = (0, 0, false);
        while let progress @ ..1.0 = budget.progress(done)
            && self.best.0 > supervisor.goal()
            && self.team.steps() < u64::from(MOST_STEPS / 2)
            && !must_stop()
        {
            let is_roaming = progress < roaming.share && self.team.steps() < roaming.most_steps;
            if std::mem::replace(&mut was_roaming, is_roaming) && !is_roaming {
                self.stop_roaming(&must_stop);
            }
            // The first rounds are short, to find out soon if connectivity binds.
            let work = ((effort * entries as f64) as u64)
                .max(LEAST_ROUND)
                .min(budget.work / 5 + 1)
                .min(4 * done + LEAST_ROUND);
            match (self.is_shared, is_roaming) {
                (true, true) => self.team.roam_together(work, &must_stop),
                (true, false) => self.team.polish_together(work, &must_stop),
                (false, true) => self.team.work_apart(|member| member.roam(work, &must_stop)),
                (false, false) => self.team.work_apart(|member| member.polish(work, &must_stop)),
            }
            done += work;
            let vetoes =
                self.team.members.iter().map(|member| u64::from(member.vetoes)).sum::<u64>();
            let steps = self.earlier_steps + self.team.steps();
            if steps >= LEAST_MEASURED_STEPS && vetoes as f64 > BINDING_VETOES * steps as f64 {
                return Err(Binds);
            }
            if done - merged_at >= MERGING_EFFORT * entries
                && self.team.leader().base_cost() < self.best.0
            {
                merged_at = done;
                self.merge()?;
            }
        }
        Ok(())
    }

    fn stop_roaming(&mut self, must_stop: &(dyn Fn() -> bool + Sync)) {
        self.team.roaming_steps = self.team.steps();
        match self.is_shared {
            true => self.team.close(must_stop),
            false => self.team.work_apart(|member| {
                member.close(must_stop);
                member.keep_what_is_no_worse();
            }),
        }
    }

    /// Makes a cover of the team's best choice.
    fn merge(&mut self) -> Result<(), Binds> {
        let cover = self.system.completed(self.team.leader().base());
        let (cost, unconnected) = (self.system.cost_of(&cover), self.team.leader().base_cost());
        let merges = cost.saturating_sub(unconnected) as f64 / cost as f64;
        // While a team roams together its base has holes, which are not merges.
        let is_whole = !self.is_shared || self.team.leader().holes().is_empty();
        let binds = is_whole && merges > BINDING_MERGES && merges * cover.len() as f64 > 1.5;
        if cost <= self.best.0 {
            self.supervisor.offer(cost, &|| cover.clone());
            self.best = (cost, cover);
        }
        if binds { Err(Binds) } else { Ok(()) }
    }
}
