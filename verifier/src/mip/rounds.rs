//! The loop that solves a problem: tighten the relaxation, then ask CBC for a smaller cover until
//! it says that there is none.

use std::time::Instant;

use super::cbc::{self, Outcome, knob};
use super::rows::Rows;
use super::{Problem, Report, separation};
use crate::forest::Forest;

/// A bound is lowered by this much, and by a millionth of itself, before it is rounded up.
const TOLERANCE: f64 = 1e-3;

/// The relaxation is left alone after this many rounds that together gain less than `LEAST_GAIN`.
const STALLED_ROUNDS: usize = 5;
const LEAST_GAIN: f64 = 0.01;
const SEPARATION_BUDGET: usize = 200_000_000;

struct Rounds<'a> {
    rows: Rows<'a>,
    size: usize,
    bound: usize,
    report: &'a mut dyn FnMut(Report),
}

pub(super) fn solve(
    problem: &Problem,
    strategy: usize,
    deadline: Option<Instant>,
    report: &mut dyn FnMut(Report),
) -> Result<(), String> {
    let t = Instant::now();
    let log = |s: String| {
        use std::io::Write;
        if let Ok(p) = std::env::var("LOG") {
            writeln!(
                std::fs::OpenOptions::new().append(true).create(true).open(p).unwrap(),
                "{:.2?} {s}",
                t.elapsed()
            )
            .unwrap()
        }
    };
    let mut rounds =
        Rounds { rows: Rows::new(problem), size: problem.known_size, bound: 0, report };
    rounds.raise_bound(1.0);
    let v = rounds.tighten_relaxation();
    log(format!(
        "size {} lp {:?} {:?} x{} rows {} of {}",
        rounds.size,
        v.first(),
        v.last(),
        v.len(),
        rounds.rows.list.len(),
        problem.element_count
    ));
    let mut n = 0;
    while rounds.bound < rounds.size {
        n += 1;
        match cbc::search_below(&rounds.rows, rounds.size, strategy, deadline) {
            Outcome::Infeasible => rounds.raise_bound(rounds.size as f64),
            Outcome::Stopped { values, bound } => {
                let is_late = bound.is_some()
                    || deadline
                        .is_some_and(|end| end.duration_since(Instant::now()).as_secs() == 0);
                if values.as_ref().is_some_and(|values| !rounds.take_answer(values))
                    || values.is_none() && !is_late
                {
                    return Err("CBC gave up, or gave an answer that breaks its rows".into());
                }
                bound.into_iter().for_each(|bound| rounds.raise_bound(bound));
                if values.is_none() {
                    break;
                }
            }
        }
    }
    log(format!("   mips {n} rows {} bound {}", rounds.rows.list.len(), rounds.bound));
    Ok(())
}

impl Rounds<'_> {
    fn raise_bound(&mut self, value: f64) {
        let bound = ((value - TOLERANCE - value * 1e-6).ceil() as usize).min(self.size);
        if bound > self.bound {
            self.bound = bound;
            (self.report)(Report::Bound(bound));
        }
    }

    /// Adds the partition rows that the linear relaxation breaks, and keeps those that bind.
    fn tighten_relaxation(&mut self) -> Vec<f64> {
        let first_added = self.rows.list.len();
        let mut optima = Vec::new();
        while self.bound < self.size
            && let Some((optimum, values)) = cbc::relax(&self.rows)
        {
            self.raise_bound(optimum);
            self.take_cover(&values);
            optima.push(optimum);
            let has_stalled = optima
                .iter()
                .rev()
                .nth(STALLED_ROUNDS)
                .is_some_and(|old| optimum - old < LEAST_GAIN);
            let pieces = separation::weakest_partition(&self.rows, &values, SEPARATION_BUDGET);
            if has_stalled || self.rows.add_broken(pieces.unwrap_or_default(), &values) == 0 {
                self.rows.drop_slack(first_added, &values, knob("ROOM", 0.5));
                break;
            }
        }
        optima
    }

    /// Takes an integer answer as a better cover, or adds rows against it. False if it does neither.
    fn take_answer(&mut self, values: &[f64]) -> bool {
        let values = Vec::from_iter(values.iter().map(|value| value.round()));
        let size = self.size;
        self.take_cover(&values);
        let mut pieces = Forest::new(self.rows.problem.element_count);
        for (elements, _) in
            self.rows.problem.sets.iter().zip(&values).filter(|&(_, &value)| value > 0.5)
        {
            elements.iter().for_each(|&element| _ = pieces.unite(elements[0], element));
        }
        self.rows.add_broken(pieces.trees(), &values) > 0 || self.size < size
    }

    /// Takes sets by falling value as long as they join anything, and reports the cover if it is better.
    fn take_cover(&mut self, values: &[f64]) {
        let problem = self.rows.problem;
        let mut cover = Vec::from_iter(0..problem.sets.len() as u32);
        cover.sort_by(|&a, &b| values[b as usize].total_cmp(&values[a as usize]));
        let mut pieces = Forest::new(problem.element_count);
        cover.retain(|&set| {
            let elements = &problem.sets[set as usize];
            elements
                .iter()
                .fold(false, |joined, &element| pieces.unite(elements[0], element) | joined)
        });
        if cover.len() < self.size {
            self.size = cover.len();
            (self.report)(Report::Cover(cover));
        }
    }
}
