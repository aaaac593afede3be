//! One call of CBC, through good_lp.
//!
//! good_lp reports `Optimal` and column values even after a time-out, so the outcome is read from
//! the raw model. Preprocessing is off as it has given false proofs (coin-or/Cbc issues 283, 737).

#[cfg(feature = "bundled-cbc")]
extern crate cbc_src;

use std::time::Instant;

use good_lp::solvers::coin_cbc::{CoinCbcProblem, coin_cbc};
use good_lp::{Expression, ProblemVariables, SolverModel, variable};

use super::rows::Rows;

/// CBC stops this long before the deadline, so that its bound can still be read.
const SECONDS_TO_REPORT: f64 = 0.25;

pub(super) enum Outcome {
    /// No answer of the size asked for exists.
    Infeasible,
    /// No answer is smaller than `bound`. The values need checking.
    Stopped { values: Option<Vec<f64>>, bound: Option<f64> },
}

pub(super) fn knob(name: &str, default: f64) -> f64 {
    std::env::var(name).map_or(default, |v| v.parse().unwrap())
}

fn model(rows: &Rows, is_integer: bool) -> CoinCbcProblem {
    let mut variables = ProblemVariables::new();
    let kind = if is_integer { variable().binary() } else { variable().min(0).max(1) };
    let chosen = variables.add_vector(kind, rows.problem.sets.len());
    let mut model = variables.minimise(chosen.iter().sum::<Expression>()).using(coin_cbc);
    for row in &rows.list {
        let joins: Expression =
            row.terms.iter().map(|&(set, joins)| f64::from(joins) * chosen[set as usize]).sum();
        model.add_constraint(joins.geq(f64::from(row.needed)));
    }
    model.set_parameter("log", "0");
    model
}

/// The optimum of the linear relaxation, and its values.
pub(super) fn relax(rows: &Rows) -> Option<(f64, Vec<f64>)> {
    let solution = model(rows, false).as_inner().solve();
    let raw = solution.raw();
    raw.is_proven_optimal().then(|| (raw.obj_value(), raw.col_solution().to_vec()))
}

/// Looks for an integer answer smaller than `size`, and stops at the first.
pub(super) fn search_below(
    rows: &Rows,
    size: usize,
    strategy: usize,
    deadline: Option<Instant>,
) -> Outcome {
    let mut model = model(rows, true);
    // A cutoff proves faster than a starting solution does (coin-or/Cbc issue 786).
    let cutoff = size as f64 - 0.99;
    model.set_parameter("cutoff", &cutoff.to_string());
    for name in ["preprocess", "cuts", "heuristics"] {
        model.set_parameter(name, "off");
    }
    model.set_parameter("strong", "0");
    model.set_parameter("maxSolutions", "1");
    _ = strategy;
    for kv in
        std::env::var("CBC").unwrap_or_default().split(',').filter_map(|kv| kv.split_once(':'))
    {
        model.set_parameter(kv.0, kv.1);
    }
    if let Some(deadline) = deadline {
        let seconds = deadline.saturating_duration_since(Instant::now()).as_secs_f64();
        model.set_parameter("timeMode", "elapsed");
        model.set_parameter(
            "seconds",
            &(seconds - SECONDS_TO_REPORT).max(seconds / 2.0).max(0.01).to_string(),
        );
    }
    let solution = model.as_inner().solve();
    let raw = solution.raw();
    let is_late = raw.is_seconds_limit_reached();
    if raw.is_proven_infeasible() && !is_late && !raw.is_abandoned() {
        return Outcome::Infeasible;
    }
    let has_values = raw.is_proven_optimal() || raw.is_solution_limit_reached();
    let bound = raw.best_possible_value();
    Outcome::Stopped {
        values: has_values.then(|| raw.col_solution().to_vec()),
        bound: Some(bound).filter(|&bound| (has_values || is_late) && bound < cutoff),
    }
}
