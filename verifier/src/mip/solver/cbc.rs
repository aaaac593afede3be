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
use crate::mip::Problem;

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

fn model(problem: &Problem, rows: &[Row], fixed: &[Fixed], is_integer: bool) -> CoinCbcProblem {
    let mut variables = ProblemVariables::new();
    let chosen = Vec::from_iter((0..problem.sets.len() as u32).map(|set| {
        let value = fixed
            .iter()
            .find(|&&(other, _)| other == set)
            .map(|&(_, is_chosen)| f64::from(is_chosen));
        let bounded = variable().min(value.unwrap_or(0.0)).max(value.unwrap_or(1.0));
        variables.add(if is_integer { bounded.integer() } else { bounded })
    }));
    let mut model = variables.minimise(chosen.iter().sum::<Expression>()).using(coin_cbc);
    for row in rows {
        let joins: Expression =
            row.terms.iter().map(|&(set, joins)| f64::from(joins) * chosen[set as usize]).sum();
        model.add_constraint(joins.geq(f64::from(row.needed)));
    }
    model.set_parameter("log", "0");
    model
}

/// The optimum of the linear relaxation.
pub(super) fn relax(
    problem: &Problem,
    rows: &[Row],
    fixed: &[Fixed],
    must_stop: &dyn Fn() -> bool,
) -> Result<Answer, Halt> {
    // Choosing every set that may be chosen satisfies all rows that can be satisfied.
    let mut most = vec![1.0; problem.sets.len()];
    fixed.iter().for_each(|&(set, is_chosen)| most[set as usize] = f64::from(is_chosen));
    if rows.iter().any(|row| row.slack(&most) < 0.0) {
        return Ok(Answer::Infeasible);
    }
    in_child(must_stop, || {
        let solution = model(problem, rows, fixed, false).as_inner().solve();
        let raw = solution.raw();
        if raw.is_proven_optimal() {
            Answer::Values(raw.col_solution().to_vec())
        } else {
            Answer::Unfinished
        }
    })
}

#[derive(Clone, Copy)]
pub(super) struct Settings {
    /// An answer has fewer sets than this.
    pub size: usize,
    pub nodes: Option<u32>,
    pub stops_at_first: bool,
    /// Whether to use strong branching.
    pub looks_ahead: bool,
}

/// An answer of 0s and 1s. It has been checked against the rows and the size.
pub(super) fn search(
    problem: &Problem,
    rows: &[Row],
    fixed: &[Fixed],
    settings: Settings,
    must_stop: &dyn Fn() -> bool,
) -> Result<Answer, Halt> {
    in_child(must_stop, || {
        let mut model = model(problem, rows, fixed, true);
        SWITCHED_OFF.iter().for_each(|name| model.set_parameter(name, "off"));
        model.set_parameter("strong", if settings.looks_ahead { "5" } else { "0" });
        model.set_parameter("trust", "5");
        // A cutoff proves faster than a starting solution does (coin-or/Cbc issue 786).
        model.set_parameter("cutoff", &(settings.size as f64 - 0.99).to_string());
        if settings.stops_at_first {
            model.set_parameter("maxSolutions", "1");
        }
        if let Some(nodes) = settings.nodes {
            model.set_parameter("maxNodes", &nodes.to_string());
        }
        let solution = model.as_inner().solve();
        let raw = solution.raw();
        if raw.is_proven_optimal() || raw.is_solution_limit_reached() {
            let values = Vec::from_iter(raw.col_solution().iter().map(|value| value.round()));
            let is_sound = values.iter().sum::<f64>() < settings.size as f64
                && rows.iter().all(|row| row.slack(&values) >= 0.0);
            if is_sound { Answer::Values(values) } else { Answer::Unfinished }
        } else if raw.is_proven_infeasible() && !raw.is_node_limit_reached() && !raw.is_abandoned()
        {
            Answer::Infeasible
        } else {
            Answer::Unfinished
        }
    })
}

/// An answer crosses over as a letter, and the bytes of its values.
fn in_child(must_stop: &dyn Fn() -> bool, solve: impl FnOnce() -> Answer) -> Result<Answer, Halt> {
    let bytes = child::run(must_stop, || match solve() {
        Answer::Values(values) => {
            [b'v'].into_iter().chain(values.into_iter().flat_map(f64::to_ne_bytes)).collect()
        }
        Answer::Infeasible => vec![b'i'],
        Answer::Unfinished => vec![b'u'],
    })?;
    Ok(match &bytes[..] {
        [b'v', values @ ..] => Answer::Values(
            values.as_chunks().0.iter().map(|&value| f64::from_ne_bytes(value)).collect(),
        ),
        [b'i'] => Answer::Infeasible,
        _ => Answer::Unfinished,
    })
}
