//! Tightens the relaxation, then asks CBC for a cheaper cover until it says that there is none.
//!
//! A proof that CBC does not finish at once is split into *cubes*, which fix a few sets each and
//! together leave nothing out. They go to different cores, and a disconnected answer costs a new
//! solve of only its own cube.

mod cbc;
mod child;
mod harvest;
mod rows;
mod separation;
mod separators;

use std::sync::{Mutex, MutexGuard, PoisonError};

use cbc::{Answer, Cbc, Fixed, Objective, Settings};
use rows::{Row, Rows};

use super::{Client, Limits, Program, StatedRows};
use crate::forest::Forest;

/// A bound is lowered by this much, and by a millionth of itself, before it is rounded up.
const TOLERANCE: f64 = 1e-3;

/// The relaxation is left alone after this many rounds that together gain less than `LEAST_GAIN`.
const STALLED_ROUNDS: usize = 5;
const LEAST_GAIN: f64 = 0.02;

/// Connectivity *binds* if the partition rows raise the relaxation by this much. Strong branching
/// then pays, which on near set covers only doubles the time.
const BINDING_GAIN: f64 = 0.3;

/// The relaxation's partition rows are dense and slow every node. A long proof keeps them only if
/// they bring the bound this near to its goal.
const NEAR_GAP: f64 = 0.5;
const TIGHT_SLACK: f64 = 0.1;

/// A proof is split if it needs more nodes than this.
const NODES_BEFORE_SPLIT: u32 = 300;

/// More cubes even out the threads, but CBC learns its branching anew in each.
const CUBES_PER_THREAD: usize = 6;
/// A set that costs this many times the cheapest is split on, where CBC cannot tell costs apart.
const OVERSHADOWING: u64 = 100;

struct Proof<'a> {
    problem: &'a Program<'a>,
    client: &'a dyn Client,
    cbc: Cbc<'a>,
    /// The mean cost of a set, which is the unit of the gains and gaps above.
    unit: f64,
    rows: Mutex<Rows<'a>>,
}

#[derive(Clone, Default)]
struct Cube {
    fixed: Vec<Fixed>,
    /// No cover in the cube is cheaper.
    bound: f64,
    /// The set to split on.
    undecided: Option<u32>,
}

/// Why work ended early: `None` if the client asked for it.
type Halt = Option<String>;

pub(super) fn solve(problem: &Program, limits: Limits, client: &dyn Client) -> Result<(), String> {
    let proof = Proof {
        problem,
        client,
        cbc: Cbc { problem, memory: limits.memory / limits.processes },
        unit: problem.costs.iter().sum::<u64>() as f64 / problem.costs.len() as f64,
        rows: Mutex::new(Rows::new(problem)),
    };
    match proof.run(limits.processes) {
        // All that was ruled out lay below an incumbent of the client's, and those only fall.
        Ok(()) => client.raise_bound(client.incumbent()),
        Err(halt) => halt.map_or(Ok(()), Err)?,
    }
    Ok(())
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn rounded(bound: f64) -> u64 {
    (bound * (1.0 - 1e-6) - TOLERANCE).ceil() as u64
}

impl Proof<'_> {
    fn run(&self, threads: usize) -> Result<(), Halt> {
        let first_added = lock(&self.rows).list.len();
        let (root, binds) = self.tighten_relaxation()?;
        let added = first_added..lock(&self.rows).list.len();
        if self.refute(&root, Some(NODES_BEFORE_SPLIT), false)? {
            return Ok(());
        }
        if root.bound + NEAR_GAP * self.unit + 1.0 < self.client.incumbent() as f64 {
            lock(&self.rows).drop_unless(added, |_| false);
        }
        let cubes = self.split(root, CUBES_PER_THREAD * threads)?;
        let (next, open) =
            (Mutex::new(cubes.iter().enumerate()), Mutex::new(vec![true; cubes.len()]));
        let work = || {
            while let Some((at, cube)) = { lock(&next).next() } {
                self.refute(cube, None, binds).inspect_err(|_| _ = lock(&next).by_ref().last())?;
                let mut open = lock(&open);
                open[at] = false;
                self.report(
                    cubes.iter().zip(&*open).filter(|&(_, &is_open)| is_open).map(|(cube, _)| cube),
                );
            }
            Ok(())
        };
        std::thread::scope(|scope| {
            let helpers = Vec::from_iter(
                (1..threads)
                    .filter_map(|_| std::thread::Builder::new().spawn_scoped(scope, work).ok()),
            );
            let own = work();
            helpers
                .into_iter()
                .map(|helper| helper.join().unwrap_or(Err(Some("a proof thread failed".into()))))
                .fold(own, Result::and)
        })
    }

    /// Reports the bound that follows if these are all the cubes that are left.
    fn report<'c>(&self, open: impl Iterator<Item = &'c Cube>) {
        self.client.raise_bound(
            open.map(|cube| rounded(cube.bound)).fold(self.client.incumbent(), u64::min),
        );
    }

    fn is_refuted(&self, cube: &Cube) -> bool {
        rounded(cube.bound) >= self.client.incumbent()
    }

    /// The cube with these sets fixed, and the values of its relaxation unless that has none.
    fn relax(&self, fixed: Vec<Fixed>) -> Result<(Cube, Vec<f64>), Halt> {
        let rows = lock(&self.rows).list.clone();
        let objective = Objective::new(self.problem, self.client.incumbent(), &fixed);
        let values = match self.cbc.relax(objective, &rows, &fixed, &|| self.client.must_stop())? {
            Answer::Values(values) => values,
            Answer::Infeasible => {
                return Ok((Cube { fixed, bound: f64::MAX, undecided: None }, Vec::new()));
            }
            Answer::Unfinished => return Err(Some("CBC could not solve a relaxation".into())),
        };
        self.take_cover(&values);
        let doubt =
            |set: usize| values[set].min(1.0 - values[set]) * self.problem.sets[set].len() as f64;
        let undecided = (0..values.len())
            .max_by(|&a, &b| doubt(a).total_cmp(&doubt(b)))
            .filter(|&set| doubt(set) > TOLERANCE);
        Ok((
            Cube {
                bound: objective.bound(self.problem, &fixed, &values),
                fixed,
                undecided: undecided.map(|set| set as u32),
            },
            values,
        ))
    }

    /// Adds the partition rows that the relaxation breaks, and keeps those that are tight. Also
    /// tells whether connectivity binds.
    fn tighten_relaxation(&self) -> Result<(Cube, bool), Halt> {
        let first_added = lock(&self.rows).list.len();
        let mut optima = Vec::new();
        loop {
            let (root, values) = self.relax(Vec::new())?;
            if values.is_empty() {
                return Err(Some("CBC calls a feasible relaxation infeasible".into()));
            }
            self.report([&root].into_iter());
            optima.push(root.bound);
            let has_stalled = optima
                .iter()
                .rev()
                .nth(STALLED_ROUNDS)
                .is_some_and(|old| root.bound - old < LEAST_GAIN * self.unit);
            let mut rows = lock(&self.rows);
            let components = |rows: &Rows| {
                separation::weakest_partition(rows, &values, &|| self.client.must_stop())
            };
            if has_stalled
                || self.problem.has_root
                || self.is_refuted(&root)
                || components(&rows)
                    .is_none_or(|components| rows.add_broken(components, &values) == 0)
            {
                let (added, binds) = (
                    first_added..rows.list.len(),
                    root.bound - optima[0] >= BINDING_GAIN * self.unit,
                );
                rows.drop_unless(added, |row| binds && row.slack(&values) < TIGHT_SLACK);
                return Ok((root, binds));
            }
        }
    }

    /// Splits the cube of least bound again and again. The cubes come back least bound first.
    fn split(&self, root: Cube, count: usize) -> Result<Vec<Cube>, Halt> {
        let mut cubes = vec![root];
        for _ in 1..count {
            let Some((at, set)) =
                cubes.iter().enumerate().find_map(|(at, cube)| Some((at, cube.undecided?)))
            else {
                break;
            };
            let parent = cubes.remove(at);
            for is_chosen in [false, true] {
                let (cube, _) = self.relax([&parent.fixed[..], &[(set, is_chosen)]].concat())?;
                cubes.push(cube);
            }
            cubes.retain(|cube| !self.is_refuted(cube));
            cubes.sort_by(|a, b| a.bound.total_cmp(&b.bound));
            self.report(cubes.iter());
        }
        Ok(cubes)
    }

    /// Whether the cube was shown, within the limit on nodes, to hold no cover below the incumbent.
    fn refute(&self, cube: &Cube, nodes: Option<u32>, looks_ahead: bool) -> Result<bool, Halt> {
        let (mut stops_at_first, mut excluded) = (true, Vec::new());
        while !self.is_refuted(cube) {
            let (rows, cutoff) = (lock(&self.rows).list.clone(), self.client.incumbent());
            // With a lower cutoff, a new start is the faster way.
            let is_moot = || self.client.must_stop() || self.client.incumbent() < cutoff;
            let settings = Settings {
                objective: Objective::new(self.problem, cutoff, &cube.fixed),
                nodes,
                stops_at_first,
                looks_ahead,
            };
            match self.cbc.search(&rows, &excluded, &cube.fixed, settings, &is_moot) {
                Ok(Answer::Infeasible) => break,
                Ok(Answer::Values(values)) => {
                    let costs = &self.problem.costs;
                    let is_paid =
                        |&set: &u32| values[set as usize] > 0.5 && costs[set as usize] > 0;
                    let paid = Vec::from_iter((0..costs.len() as u32).filter(is_paid));
                    if paid.iter().map(|&set| costs[set as usize]).sum::<u64>() >= cutoff {
                        if let Some(set) = self.overshadowing(&paid, cube) {
                            let halves = [true, false].map(|is_chosen| Cube {
                                fixed: [&cube.fixed[..], &[(set, is_chosen)]].concat(),
                                ..cube.clone()
                            });
                            return Ok(self.refute(&halves[0], nodes, looks_ahead)?
                                && self.refute(&halves[1], nodes, looks_ahead)?);
                        }
                        // No choice that has all these sets is cheaper either.
                        excluded.push(paid);
                    }
                    self.learn_from(values);
                }
                Ok(Answer::Unfinished) if nodes.is_some() => return Ok(false),
                // Stopped at its first answer, CBC now and then returns another node's values.
                Ok(Answer::Unfinished) if stops_at_first => stops_at_first = false,
                Ok(Answer::Unfinished) => return Err(Some("CBC gave no usable answer".into())),
                Err(None) if !self.client.must_stop() => {}
                Err(halt) => return Err(halt),
            }
        }
        Ok(true)
    }

    /// The most expensive set of an answer that the cube has not fixed, if beside it CBC cannot tell
    /// the cheapest set from nothing. Once such sets are fixed, it sees the others on a finer scale.
    fn overshadowing(&self, answer: &[u32], cube: &Cube) -> Option<u32> {
        let cost = |set: &u32| self.problem.costs[*set as usize];
        let open = answer.iter().copied().filter(|&set| !cube.fixed.contains(&(set, true)));
        let cheapest = self.problem.costs.iter().copied().filter(|&cost| cost > 0).min()?;
        open.max_by_key(cost).filter(|set| cost(set) / OVERSHADOWING > cheapest)
    }

    /// Takes an answer as a better cover or adds rows against it, and so on for answers near it.
    fn learn_from(&self, mut values: Vec<f64>) {
        if self.problem.stated.is_some() {
            let broken = self.take_stated(&values);
            return broken.into_iter().for_each(|row| _ = lock(&self.rows).add(row));
        }
        loop {
            self.take_cover(&values);
            let rows = self.add_rows_against(&values);
            let (cutoff, must_stop) = (self.client.incumbent(), || self.client.must_stop());
            if must_stop()
                || !harvest::find_answer(
                    &rows,
                    &self.problem.costs,
                    &mut values,
                    cutoff,
                    &must_stop,
                )
            {
                return;
            }
        }
    }

    /// Gives all rows, with the new ones that a whole answer breaks.
    fn add_rows_against(&self, values: &[f64]) -> Vec<Row> {
        let is_chosen = Vec::from_iter(values.iter().map(|&value| value > 0.5));
        if let Some(links) = &self.problem.links {
            let is_apart = separators::cover_among(self.problem, links, &is_chosen).is_none();
            let broken = if is_apart {
                separators::broken(self.problem, links, &is_chosen)
            } else {
                Vec::new()
            };
            let mut rows = lock(&self.rows);
            broken.into_iter().for_each(|row| _ = rows.add(row));
            return rows.list.clone();
        }
        let mut components = Forest::new(self.problem.element_count);
        for (elements, _) in
            self.problem.sets.iter().zip(is_chosen).filter(|&(_, is_chosen)| is_chosen)
        {
            components.unite_each(elements.iter().copied());
        }
        let mut rows = lock(&self.rows);
        rows.add_broken(components.trees(), values);
        rows.list.clone()
    }

    /// Offers the rounded values if they are valid and better, and otherwise gives rows that they break.
    fn take_stated(&self, values: &[f64]) -> Vec<Row> {
        let Some(StatedRows { rows, broken, set_count, .. }) = &self.problem.stated else {
            return Vec::new();
        };
        let is_one = Vec::from_iter(values.iter().map(|&value| value > 0.5));
        let mut found = Vec::from_iter(rows.iter().filter_map(|row| row.broken_by(&is_one)));
        if found.is_empty() {
            found = broken(&is_one);
        }
        let ones = (0..is_one.len()).filter(|&column| is_one[column]);
        if found.is_empty()
            && ones.clone().map(|column| self.problem.costs[column]).sum::<u64>()
                < self.client.incumbent()
        {
            self.client
                .offer(ones.filter(|column| column < set_count).map(|set| set as u32).collect());
        }
        found
    }

    /// Takes sets by falling value as long as they merge anything, and offers the cover if it is
    /// better. Where sets must be linked, it takes only a cover that the answer has.
    fn take_cover(&self, values: &[f64]) {
        if self.problem.stated.is_some() {
            return drop(self.take_stated(values));
        }
        let cover = if let Some(links) = &self.problem.links {
            let is_chosen = Vec::from_iter(values.iter().map(|&value| value > 0.5));
            let Some(cover) = separators::cover_among(self.problem, links, &is_chosen) else {
                return;
            };
            cover
        } else {
            let mut cover = Vec::from_iter(0..self.problem.sets.len() as u32);
            cover.sort_by(|&a, &b| values[b as usize].total_cmp(&values[a as usize]));
            let mut components = Forest::new(self.problem.element_count);
            cover.retain(|&set| {
                components.unite_each(self.problem.sets[set as usize].iter().copied()) > 0
            });
            cover
        };
        let cost: u64 = cover.iter().map(|&set| self.problem.costs[set as usize]).sum();
        if cost < self.client.incumbent() {
            self.client.offer(cover);
        }
    }
}
