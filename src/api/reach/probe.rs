//! One probe of a reach.
//!
//! Where a candidate reaches many clients, a few clients decide the answer. So a probe asks only for those that are
//! *watched*. A bound for them holds for all. A cover of them that misses others adds some of those, far apart from each
//! other (Chen and Chen, "New relaxation-based algorithms for the optimal solution of the continuous and discrete
//! p-center problems").

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::dense::Cells;
use crate::engine::{self, Run, Settings, StopReason, Task};
use crate::model::Model;
use crate::question::Graph;
use crate::question::amount::Amount;
use crate::question::distances::{Balls, Distances, Link, millionths};
use crate::question::shortest::MOST_LINKS;
use crate::solution::{Descent, Progress, RunRecord, Solution};
use crate::support::error::Error;

/// All clients are watched if a candidate reaches no more than so many, or if half of them are.
const FEW_CLIENTS: usize = 100;
const SAMPLED_CLIENTS: usize = 100;

/// With more points than this for each head, a cover that misses some is centred, if its probe is within this share of the best reach.
const DENSE_POINTS: usize = 500;
const CENTRED_DIVISOR: u64 = 6;

/// The clients that are watched from one cover on are this share of the reach apart. No more than so many for each head are
/// watched only for the sake of a bound.
const APART_DIVISOR: u64 = 3;
const MOST_WATCHED: usize = 40;

/// A probe looks this share further, to find the next reach at which there is another link.
const LOOKAHEAD_DIVISOR: u64 = 16;

/// Verifying and writing the solution take about so many times as long as finding the reach of a set. The run ends
/// early by that much, less what nobody would notice.
const FINISH_PER_EVALUATION: u32 = 8;
const HARMLESS_DELAY: Duration = Duration::from_millis(300);

/// A probe's slice is lengthened by this for each link, as the engine needs that to start.
const START_PER_LINK: Duration = Duration::from_nanos(400);

pub(super) enum Outcome {
    /// The best reach is now at most the probe, or the bound is above it. It was easy if the engine needed under half its time.
    Decided {
        was_easy: bool,
    },
    /// There is no further link below `next`.
    Open {
        next: u64,
    },
    /// Its slice is over, and it has found more clients to watch.
    Unfinished,
    GaveUp,
}

pub(super) struct Prober<'a> {
    pub graph: &'a Graph,
    pub distances: &'a Distances<'a>,
    /// From a client to the vertices that may cover it.
    pub coverers: Balls<'a>,
    backwards: &'a Distances<'a>,
    /// From a client to the clients near it.
    fellows: Option<Balls<'a>>,
    cells: Option<Cells>,
    /// Whether each client needs one head, and nothing else is asked.
    is_simple: bool,
    pub needs: Vec<u32>,
    pub charges: Vec<u64>,
    pub budget: Amount,
    pub descent: Descent,
    /// `None` once all are.
    watched: Option<Vec<u32>>,
    /// The last cover of the watched clients.
    last: Vec<u32>,
    settings: Settings,
    evaluation: Duration,
    observer: &'a mut dyn FnMut(&Progress),
}

impl<'a> Prober<'a> {
    /// The distances lead from the candidates, and to them.
    pub fn new(
        graph: &'a Graph,
        [distances, backwards]: [&'a Distances<'a>; 2],
        settings: Settings,
        deadline: Option<Instant>,
        observer: &'a mut dyn FnMut(&Progress),
    ) -> Result<Self, Error> {
        let (algorithm, stop_reason) = (settings.name(), Some(StopReason::Running));
        let record = RunRecord {
            algorithm,
            seed: settings.seed,
            threads: settings.threads,
            stop_reason,
            ..RunRecord::default()
        };
        let (warnings, started) = (graph.warnings_of_question(), settings.started);
        // A share or capacities are a matter of all clients.
        let is_covering = graph.spec.share.is_none() && !graph.has_capacities();
        Ok(Self {
            graph,
            distances,
            coverers: backwards.balls(|vertex| graph.is_allowed(vertex)),
            backwards,
            fellows: None,
            cells: None,
            is_simple: is_covering && !graph.has_backup(),
            needs: graph.needs_within_reach(),
            charges: graph.charges()?,
            budget: graph.spec.budget.unwrap_or_default(),
            descent: Descent {
                members: Vec::new(),
                cost: Amount::default(),
                reach: u64::MAX,
                bound: 0,
                record,
                warnings,
                started,
                deadline,
            },
            watched: is_covering.then(Vec::new),
            last: Vec::new(),
            settings,
            evaluation: Duration::ZERO,
            observer,
        })
    }

    pub fn cost_of(&self, members: &[u32]) -> Amount {
        Amount::from_millionths(
            members.iter().map(|&member| u128::from(self.charges[member as usize])).sum(),
        )
    }

    /// Whether these are so many points for each head that to centre the heads gains more than a probe.
    pub fn is_dense(&self) -> bool {
        let heads = self.descent.members.len().max(1);
        self.is_simple
            && self.distances.free_space().is_some()
            && self.needs.len() > DENSE_POINTS * heads
    }

    fn deadline(&self) -> Option<Instant> {
        let reserve = (FINISH_PER_EVALUATION * self.evaluation).saturating_sub(HARMLESS_DELAY);
        self.descent.deadline.map(|end| end.checked_sub(reserve).unwrap_or(end))
    }

    pub fn is_late(&self) -> bool {
        self.deadline().is_some_and(|end| Instant::now() >= end)
    }

    pub fn must_stop(&self) -> bool {
        self.is_late() || self.is_interrupted()
    }

    pub fn is_interrupted(&self) -> bool {
        self.settings
            .interrupt
            .as_ref()
            .is_some_and(|flag| flag.load(std::sync::atomic::Ordering::Relaxed))
    }

    fn report(&mut self) {
        if self.descent.reach < u64::MAX {
            (self.observer)(&Progress::of_descent(self.graph, &self.descent));
        }
    }

    pub fn finish(mut self, reason: StopReason) -> Result<Solution, Error> {
        self.report();
        self.descent.record.stop_reason = Some(reason);
        Progress::of_descent(self.graph, &self.descent).solution()
    }

    /// Keeps an ascending set that has its roles and fits the budget, if it has the best reach so far. Gives the
    /// shortest links, and the reach that each client needs.
    pub fn consider(&mut self, members: &[u32]) -> (Vec<Link>, Vec<u64>) {
        let (graph, began) = (self.graph, Instant::now());
        let links = self.distances.shortest_links(members, &self.needs);
        let reaches = graph.client_reaches(members, &self.needs, &links);
        let reach =
            graph.reach_of(self.distances, members, &self.needs, &reaches).unwrap_or(u64::MAX);
        self.evaluation = began.elapsed();
        if reach < self.descent.reach {
            (self.descent.cost, self.descent.record.time_to_best) =
                (self.cost_of(members), self.descent.started.elapsed());
            (self.descent.members, self.descent.reach, self.last) =
                (members.into(), reach, members.into());
            self.report();
        }
        (links, reaches)
    }

    /// Of the clients that need more than `least`, the furthest first, those that are not within `apart` of an earlier one.
    pub fn furthest_clients(
        &mut self,
        reaches: &[u64],
        least: u64,
        apart: u64,
        most: usize,
    ) -> Vec<u32> {
        let mut missed = Vec::from_iter(
            self.graph.vertices().filter(|&client| reaches[client as usize] > least),
        );
        missed
            .sort_unstable_by_key(|&client| (std::cmp::Reverse(reaches[client as usize]), client));
        let (needs, mut is_near) = (&self.needs, vec![false; reaches.len()]);
        let fellows = match self.graph.vertices().all(|vertex| self.graph.is_allowed(vertex)) {
            true => &mut self.coverers,
            false => self
                .fellows
                .get_or_insert_with(|| self.backwards.balls(|client| needs[client as usize] > 0)),
        };
        let is_new = |&client: &u32| {
            let is_new = !is_near[client as usize];
            is_new
                .then(|| fellows.around(client, apart, |other, _| is_near[other as usize] = true))
                .is_some()
        };
        missed.into_iter().filter(is_new).take(most).collect()
    }

    pub fn watch(&mut self, clients: &[u32]) {
        if let Some(watched) = &mut self.watched {
            watched.extend(clients);
            watched.sort_unstable();
            watched.dedup();
        }
    }

    fn clients(&mut self, reach: u64) -> Vec<u32> {
        let all =
            Vec::from_iter(self.graph.vertices().filter(|&client| self.needs[client as usize] > 0));
        let Some(watched) = self.watched.as_ref().filter(|own| 2 * own.len() <= all.len()) else {
            return all;
        };
        let (step, mut links) = (all.len().div_ceil(SAMPLED_CLIENTS).max(1), 0);
        let most = FEW_CLIENTS
            * self.graph.vertices().filter(|&vertex| self.graph.is_allowed(vertex)).count();
        for &client in all.iter().step_by(step) {
            self.coverers.around(client, reach, |_, _| links += step);
            if links > most.min(MOST_LINKS / 2) {
                return watched.clone();
            }
        }
        all
    }

    /// The question for these clients, and the next reach at which it has another link. `None` if it has too many.
    fn question(&mut self, clients: &[u32], reach: u64) -> Option<(Graph, u64)> {
        let far =
            reach.saturating_add(reach / LOOKAHEAD_DIVISOR).min(self.descent.reach - 1).max(reach);
        let mut needs = vec![0; self.needs.len()];
        clients.iter().for_each(|&client| needs[client as usize] = self.needs[client as usize]);
        let is_few = 2 * clients.len() < needs.len()
            && self.watched.as_ref().is_some_and(|own| own.len() == clients.len());
        if let Some(space) = self.distances.free_space().filter(|_| self.is_simple && is_few) {
            let cells = self.cells.get_or_insert_with(|| Cells::new(self.graph, space));
            let (links, next) = cells.links(self.graph, space, &needs, &self.charges, [reach, far]);
            return Some((self.graph.over_links(links, &needs), next));
        }
        let (mut links, mut next) = (Vec::new(), far.saturating_add(1));
        for &client in clients {
            self.coverers.around(client, far, |head, length| match millionths(length) {
                own if own <= reach => links.push(Link { head, client, length }),
                own => next = next.min(own),
            });
            if links.len() > MOST_LINKS {
                return None;
            }
        }
        Some((self.graph.over_links(links, &needs), next))
    }

    /// With no slice, it ends by its restarts or with an answer.
    pub fn probe(
        &mut self,
        reach: u64,
        task: Task,
        slice: Option<Duration>,
    ) -> Result<Outcome, Error> {
        let first = Instant::now();
        loop {
            let clients = self.clients(reach);
            let Some((graph, next)) = self.question(&clients, reach) else {
                self.warn(format!("some reaches have more than the limit of {MOST_LINKS} links, and were not tried"));
                return Ok(Outcome::GaveUp);
            };
            let model = match Model::new(&graph) {
                Err(Error::NoAnswer(..) | Error::Infeasible(..) | Error::Unreachable(_)) => None,
                model => Some(Arc::new(model?)),
            };
            let Some((target, model)) =
                model.and_then(|model| Some((model.reaching(self.budget)?, model)))
            else {
                return Ok(self.refuted(next, true));
            };
            let (began, start) = (Instant::now(), model.completed(self.last.iter().copied()));
            let own = slice.map(|slice| slice + START_PER_LINK.mul_f64(model.entries() as f64));
            let time_limit = [own, self.deadline().map(|end| end.duration_since(began))]
                .into_iter()
                .flatten()
                .min();
            let settings = Settings {
                task,
                started: began,
                time_limit,
                seed: self.settings.seed.wrapping_add(self.descent.record.restarts),
                has_target: true,
                target: Some(target),
                out_of_reach: Some(target + 1),
                restarts: self.settings.restarts.filter(|_| !task.is_proof()),
                ..self.settings.clone()
            };
            let run = Run::new(model, settings, vec![start]);
            engine::supervise(&run, &mut || self.report())?;
            let was_easy = own.is_none_or(|own| 2 * began.elapsed() < own);
            self.descent.record.add(RunRecord::of(&run, Duration::ZERO));
            run.board.warnings().into_iter().for_each(|own| self.warn(own));
            let Some((cover, standing)) = run.board.solution(&run.model) else {
                return Ok(Outcome::Open { next });
            };
            if standing.bound > target {
                return Ok(self.refuted(next, was_easy));
            }
            // Among dense points, a bound gains more from further clients than from more time.
            let room = (MOST_WATCHED * cover.len()).saturating_sub(clients.len());
            if standing.cost > target
                && slice.is_some()
                && task.is_proof()
                && self.is_dense()
                && room > 0
                && !self.must_stop()
            {
                let links = self.distances.shortest_links(&cover, &self.needs);
                let reaches = self.graph.client_reaches(&cover, &self.needs, &links);
                if let missed @ [_, ..] =
                    &self.furthest_clients(&reaches, reach, reach / APART_DIVISOR, room)[..]
                {
                    self.watch(missed);
                    return Ok(Outcome::Unfinished);
                }
            }
            if standing.cost > target {
                let has_given_up = run.stop.reason() == Some(StopReason::GaveUp);
                return Ok(if has_given_up { Outcome::GaveUp } else { Outcome::Open { next } });
            }
            let (_, reaches) = self.consider(&cover);
            if self.descent.reach <= reach {
                return Ok(Outcome::Decided { was_easy });
            }
            let missed = self.furthest_clients(&reaches, reach, reach / APART_DIVISOR, usize::MAX);
            if missed.iter().all(|client| clients.binary_search(client).is_ok()) {
                return Err(Error::Failed(
                    "internal fault: a cover has a longer reach than it was found at".into(),
                ));
            }
            self.watch(&missed);
            if task == Task::Solve
                && self.is_dense()
                && reach > self.descent.reach - self.descent.reach / CENTRED_DIVISOR
            {
                let filled = if self.cost_of(&cover) < self.budget {
                    self.spread(cover.clone())
                } else {
                    cover.clone()
                };
                self.centre(&filled, reach);
            }
            self.last = cover;
            if self.descent.reach <= reach {
                return Ok(Outcome::Decided { was_easy });
            }
            if self.must_stop() || slice.is_some_and(|slice| first.elapsed() > slice) {
                return Ok(Outcome::Unfinished);
            }
        }
    }

    fn warn(&mut self, warning: String) {
        if !self.descent.warnings.contains(&warning) {
            self.descent.warnings.push(warning);
        }
    }

    fn refuted(&mut self, next: u64, was_easy: bool) -> Outcome {
        self.descent.bound = self.descent.bound.max(next.min(self.descent.reach));
        self.report();
        Outcome::Decided { was_easy }
    }
}
