//! One call of CBC, through good_lp, in a process of its own.
//!
//! good_lp reports `Optimal` and column values even when CBC stopped early, so the outcome is read
//! from the raw model.

#[cfg(feature = "bundled-cbc")]
extern crate cbc_src;

use good_lp::solvers::coin_cbc::{CoinCbcProblem, coin_cbc};
use good_lp::{Expression, ProblemVariables, SolverModel, variable};

use super::rows::Row;
use super::{Halt, child};
use crate::mip::Program;

/// A set, and whether it must be chosen or must not.
pub(super) type Fixed = (u32, bool);

pub(super) enum Answer {
    Values(Vec<f64>),
    Infeasible,
    /// CBC stopped with neither.
    Unfinished,
}

/// Preprocessing has given false proofs (coin-or/Cbc issues 283, 737 and 740). The rest costs more
/// than it saves on these models.
const SWITCHED_OFF: [&str; 3] = ["preprocess", "cuts", "heuristics"];

/// CBC is trusted to tell costs apart that differ by one part in this many.
const RESOLUTION: f64 = 1e6;

const LARGEST_EXACT: f64 = 1e4;
const ROW_MARGIN: f64 = 1e-3;

/// The costs as CBC sees them, which keeps them where its tolerances work. None is above the
/// incumbent's, which only lowers them, and that is scaled down to at most [`RESOLUTION`].
#[derive(Clone, Copy)]
pub(super) struct Objective {
    /// Less the cost of the sets that are fixed as chosen, which CBC sees as free.
    incumbent: u64,
    paid: u64,
}

impl Objective {
    pub fn new(problem: &Program, incumbent: u64, fixed: &[Fixed]) -> Self {
        // Where CBC can tell all costs apart, the fixed ones are no trouble.
        let chosen =
            fixed.iter().filter(|&&(_, is_chosen)| is_chosen && incumbent as f64 > RESOLUTION);
        let paid: u64 = chosen.map(|&(set, _)| problem.costs[set as usize]).sum();
        Self { incumbent: incumbent.saturating_sub(paid), paid }
    }

    fn scale(self) -> f64 {
        (self.incumbent as f64 / RESOLUTION).max(1.0)
    }

    fn coefficients(self, problem: &Program, fixed: &[Fixed]) -> impl Iterator<Item = f64> {
        problem.costs.iter().zip(0..).map(move |(&cost, set)| {
            match self.paid > 0 && fixed.contains(&(set, true)) {
                true => 0.0,
                false => cost.min(self.incumbent) as f64 / self.scale(),
            }
        })
    }

    /// What the optimal values of a relaxation prove, in the problem's own costs.
    pub fn bound(self, problem: &Program, fixed: &[Fixed], values: &[f64]) -> f64 {
        let sum: f64 =
            values.iter().zip(self.coefficients(problem, fixed)).map(|(x, cost)| x * cost).sum();
        self.paid as f64 + sum * self.scale() - 1e-3 * (self.scale() - 1.0)
    }

    /// Every cheaper choice is safely below this. Where costs have many digits, some others are too.
    fn cutoff(self) -> f64 {
        let incumbent = self.incumbent as f64;
        (incumbent - 0.99 + 0.5 * incumbent / RESOLUTION) / self.scale()
    }
}

/// `excluded` are groups of sets that are not to be chosen together.
fn model(
    problem: &Program,
    objective: Objective,
    rows: &[Row],
    excluded: &[Vec<u32>],
    fixed: &[Fixed],
    is_integer: bool,
) -> CoinCbcProblem {
    let mut variables = ProblemVariables::new();
    let mut chosen = Vec::from_iter((0..problem.sets.len() as u32).map(|set| {
        let value = fixed
            .iter()
            .find(|&&(other, _)| other == set)
            .map(|&(_, is_chosen)| f64::from(is_chosen));
        let bounded = variable().min(value.unwrap_or(0.0)).max(value.unwrap_or(1.0));
        variables.add(if is_integer { bounded.integer() } else { bounded })
    }));
    let objective: Expression = chosen
        .iter()
        .zip(objective.coefficients(problem, fixed))
        .map(|(&set, cost)| cost * set)
        .sum();
    let fractional = problem.stated.iter().flat_map(|stated| &stated.fractional);
    let columns =
        fractional.clone().flat_map(|row| &row.terms).map(|&(column, _)| column as usize + 1);
    chosen.resize_with(columns.fold(chosen.len(), usize::max), || {
        variables.add(variable().min(0).max(1))
    });
    let mut model = variables.minimise(objective).using(coin_cbc);
    for row in rows.iter().chain(fractional) {
        // Large numbers are scaled down, and their row is loosened by more than CBC can lose. An answer is
        // checked exactly.
        let largest = row.terms.iter().map(|&(_, times)| (times as f64).abs()).fold(1.0, f64::max);
        let (scale, margin) = if largest > LARGEST_EXACT {
            (largest / LARGEST_EXACT, ROW_MARGIN)
        } else {
            (1.0, 0.0)
        };
        let terms =
            row.terms.iter().map(|&(set, times)| (times as f64 / scale, chosen[set as usize]));
        let (slight, terms): (Vec<_>, Vec<_>) =
            terms.partition(|(times, _)| times.abs() < ROW_MARGIN);
        let helped: f64 = slight.iter().map(|(times, _)| times.max(0.0)).sum();
        let sum: Expression = terms.into_iter().map(|(times, set)| times * set).sum();
        model.add_constraint(sum.geq(row.needed as f64 / scale - margin - helped));
    }
    for sets in excluded {
        let count: Expression = sets.iter().map(|&set| chosen[set as usize]).sum();
        model.add_constraint(count.leq(sets.len() as f64 - 1.0));
    }
    model.set_parameter("log", "0");
    model
}

#[derive(Clone, Copy)]
pub(super) struct Settings {
    /// An answer costs less than its incumbent, or too nearly the same for CBC to tell.
    pub objective: Objective,
    pub nodes: Option<u32>,
    pub stops_at_first: bool,
    /// Whether to use strong branching.
    pub looks_ahead: bool,
}

/// How a call of CBC ended, as its raw model tells.
#[derive(Clone, Copy, Default)]
struct Ending {
    has_answer: bool,
    is_infeasible: bool,
    is_at_limit: bool,
    is_abandoned: bool,
}

impl Ending {
    /// A run that was abandoned for numerical trouble proves nothing, whatever else it says, and
    /// one that was stopped has not ruled everything out.
    fn answer(self, values: impl FnOnce() -> Vec<f64>) -> Answer {
        match self {
            Self { is_abandoned: true, .. } => Answer::Unfinished,
            Self { has_answer: true, .. } => Answer::Values(values()),
            Self { is_infeasible: true, is_at_limit: false, .. } => Answer::Infeasible,
            _ => Answer::Unfinished,
        }
    }
}

pub(super) struct Cbc<'a> {
    pub problem: &'a Program<'a>,
    /// The bytes that one call may allocate.
    pub memory: usize,
}

impl Cbc<'_> {
    /// The optimum of the linear relaxation.
    pub fn relax(
        &self,
        objective: Objective,
        rows: &[Row],
        fixed: &[Fixed],
        must_stop: &dyn Fn() -> bool,
    ) -> Result<Answer, Halt> {
        // Unless rows are stated, choosing every set that may be chosen satisfies all that can be.
        let mut most = vec![1.0; self.problem.sets.len()];
        fixed.iter().for_each(|&(set, is_chosen)| most[set as usize] = f64::from(is_chosen));
        let is_monotone = self.problem.stated.is_none();
        if is_monotone && rows.iter().any(|row| row.slack(&most) < 0.0) {
            return Ok(Answer::Infeasible);
        }
        Ok(
            match self
                .call(must_stop, || model(self.problem, objective, rows, &[], fixed, false))?
            {
                Answer::Infeasible if is_monotone => Answer::Unfinished,
                answer => answer,
            },
        )
    }

    /// An answer of 0s and 1s. It has been checked against the rows and the exclusions.
    pub fn search(
        &self,
        rows: &[Row],
        excluded: &[Vec<u32>],
        fixed: &[Fixed],
        settings: Settings,
        must_stop: &dyn Fn() -> bool,
    ) -> Result<Answer, Halt> {
        let answer = self.call(must_stop, || {
            let mut model = model(self.problem, settings.objective, rows, excluded, fixed, true);
            SWITCHED_OFF.iter().for_each(|name| model.set_parameter(name, "off"));
            model.set_parameter("strong", if settings.looks_ahead { "5" } else { "0" });
            model.set_parameter("trust", "5");
            // A cutoff proves faster than a starting solution does (coin-or/Cbc issue 786).
            model.set_parameter("cutoff", &settings.objective.cutoff().to_string());
            if settings.stops_at_first {
                model.set_parameter("maxSolutions", "1");
            }
            if let Some(nodes) = settings.nodes {
                model.set_parameter("maxNodes", &nodes.to_string());
            }
            model
        })?;
        let Answer::Values(mut values) = answer else { return Ok(answer) };
        values.iter_mut().for_each(|value| *value = value.round());
        let cost = settings
            .objective
            .coefficients(self.problem, fixed)
            .zip(&values)
            .map(|(cost, x)| cost * x);
        let is_sound = cost.sum::<f64>() < settings.objective.cutoff() + 0.5
            && excluded.iter().all(|sets| sets.iter().any(|&set| values[set as usize] == 0.0))
            && rows
                .iter()
                .filter(|row| {
                    row.terms.iter().all(|&(_, times)| (times as f64).abs() <= LARGEST_EXACT)
                })
                .all(|row| row.slack(&values) >= 0.0);
        Ok(if is_sound { Answer::Values(values) } else { Answer::Unfinished })
    }

    /// An answer crosses over from the child as a letter, and the bytes of its values.
    fn call(
        &self,
        must_stop: &dyn Fn() -> bool,
        model: impl FnOnce() -> CoinCbcProblem,
    ) -> Result<Answer, Halt> {
        let bytes = child::run(self.memory, must_stop, || {
            let solution = model().as_inner().solve();
            let raw = solution.raw();
            let ending = Ending {
                has_answer: raw.is_proven_optimal() || raw.is_solution_limit_reached(),
                is_infeasible: raw.is_proven_infeasible(),
                is_at_limit: raw.is_node_limit_reached(),
                is_abandoned: raw.is_abandoned(),
            };
            match ending.answer(|| raw.col_solution()[..self.problem.sets.len()].to_vec()) {
                Answer::Values(values) => [b'v']
                    .into_iter()
                    .chain(values.into_iter().flat_map(f64::to_ne_bytes))
                    .collect(),
                Answer::Infeasible => vec![b'i'],
                Answer::Unfinished => vec![b'u'],
            }
        })?;
        Ok(match &bytes[..] {
            [b'v', values @ ..] => Answer::Values(
                values.as_chunks().0.iter().map(|&value| f64::from_ne_bytes(value)).collect(),
            ),
            [b'i'] => Answer::Infeasible,
            _ => Answer::Unfinished,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::{Answer, Ending};

    #[test]
    fn an_abandoned_or_stopped_run_proves_nothing() {
        let infeasible = Ending { is_infeasible: true, ..Ending::default() };
        let optimal = Ending { has_answer: true, ..Ending::default() };
        assert!(matches!(infeasible.answer(Vec::new), Answer::Infeasible));
        assert!(matches!(optimal.answer(Vec::new), Answer::Values(_)));
        for ending in [
            Ending { is_abandoned: true, ..infeasible },
            Ending { is_abandoned: true, ..optimal },
            Ending { is_at_limit: true, ..infeasible },
        ] {
            assert!(matches!(ending.answer(Vec::new), Answer::Unfinished));
        }
    }
}
