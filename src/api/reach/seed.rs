//! The first set, or the reason why the budget buys none at any reach.

use std::time::{Duration, Instant};

use super::probe::{Outcome, Prober};
use crate::engine::Task;
use crate::model::Model;
use crate::question::amount::Amount;
use crate::question::costs_and_roles::Role;
use crate::question::distances::millionths;
use crate::support::error::{Error, invalid};

/// Even a run that has no time needs a set, and gets this long to find one.
const LEAST_TIME: Duration = Duration::from_secs(1);

impl Prober<'_> {
    pub fn find_first_set(&mut self) -> Result<(), Error> {
        let graph = self.graph;
        let required = Vec::from_iter(
            graph.vertices().filter(|&vertex| graph.role(vertex) == Some(Role::Required)),
        );
        if self.cost_of(&required) > self.budget {
            let cause = format!(
                "the required vertices cost {}, which is more than --budget {}",
                self.cost_of(&required),
                self.budget
            );
            return Err(Error::Infeasible(cause, graph.labels_of(&required)));
        }
        self.spread(required);
        if self.descent.reach < u64::MAX {
            self.is_dense().then(|| self.centre(&self.descent.members.clone(), self.descent.reach));
            return Ok(());
        }
        let longest = graph.longest_reach().min(u64::MAX - 2);
        let (deadline, least) = (self.descent.deadline, Instant::now() + LEAST_TIME);
        self.descent.deadline = deadline.map(|end| end.max(least));
        let (outcome, is_stopped) = (self.probe(longest, Task::Exact, None)?, self.must_stop());
        self.descent.deadline = deadline;
        match outcome {
            _ if self.descent.reach < u64::MAX => Ok(()),
            Outcome::Decided { .. } => {
                // The ordinary question may know a better reason.
                graph.at_reach(longest).ok().map(|ordinary| Model::new(&ordinary)).transpose()?;
                let cause = format!(
                    "--budget {} buys no valid plan at any reach that is allowed; give a higher one, or a longer --radius, --within or --max",
                    self.budget
                );
                Err(Error::Infeasible(cause, Vec::new()))
            }
            _ if is_stopped => Err(Error::Failed(
                "the run ended before it could tell whether the budget buys any plan; give it more time".into(),
            )),
            _ => invalid!(
                "it takes too many pairs to tell whether the budget buys any plan; give a --radius, --within or --max"
            ),
        }
    }

    /// Gonzalez's method, in batches that double: the furthest clients each get their nearest candidate.
    /// Gives the set with which it ends.
    pub fn spread(&mut self, mut members: Vec<u32>) -> Vec<u32> {
        let mut is_member = self.graph.membership(&members);
        loop {
            let (_, reaches) = self.consider(&members);
            if self.descent.reach < u64::MAX && self.must_stop() {
                return members;
            }
            let furthest =
                reaches.iter().copied().filter(|&reach| reach < u64::MAX).max().unwrap_or(0);
            let clients =
                self.furthest_clients(&reaches, furthest / 2, furthest / 2, members.len().max(1));
            let (mut left, before) =
                (self.budget.millionths() - self.cost_of(&members).millionths(), members.len());
            self.watch(&clients);
            for client in clients {
                if let Some(site) = self.nearest_site(
                    client,
                    &is_member,
                    Amount::from_millionths(left),
                    furthest / 16,
                ) {
                    left -= u128::from(self.charges[site as usize]);
                    is_member[site as usize] = true;
                    members.push(site);
                }
            }
            members.sort_unstable();
            if members.len() == before {
                return members;
            }
        }
    }

    /// The nearest one that is not chosen and can be paid for. The search starts at this reach.
    fn nearest_site(
        &mut self,
        client: u32,
        is_member: &[bool],
        left: Amount,
        mut reach: u64,
    ) -> Option<u32> {
        let charges = &self.charges;
        let is_open = |site: u32| {
            !is_member[site as usize] && u128::from(charges[site as usize]) <= left.millionths()
        };
        if self.graph.variant().covers_itself() && self.graph.is_allowed(client) && is_open(client)
        {
            return Some(client);
        }
        let mut allowed = self.graph.vertices().filter(|&site| self.graph.is_allowed(site));
        let mut best = allowed.find(|&site| is_open(site)).map(|_| (u64::MAX, 0))?;
        while best.0 == u64::MAX && reach < u64::MAX {
            reach = reach.max(1000).saturating_mul(4);
            self.coverers.around(client, reach, |site, length| {
                best = if is_open(site) { best.min((millionths(length), site)) } else { best };
            });
        }
        (best.0 < u64::MAX).then_some(best.1)
    }
}
