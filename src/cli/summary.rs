//! What `solve` and `exact` say at their end.

use crate::api::options::SolveOptions;
use crate::engine::StopReason;
use crate::solution::{Solution, gap_percent};
use crate::support::error::some_quoted;

/// The answer to `exact --target`.
pub(super) fn verdict(solution: &Solution, options: &SolveOptions) -> String {
    let Some(target) = options.target_cost.filter(|_| options.stop_if_out_of_reach) else {
        return String::new();
    };
    let is_beaten = solution
        .score()
        .values()
        .map(|value| solution.graph().objective().is_better(target, value));
    let answer = match is_beaten {
        [false, _] => "yes, this set meets it",
        [_, true] => "no, the bound shows that no set meets it",
        _ => "undecided",
    };
    format!("\ntarget {target}: {answer}")
}

pub(super) fn summary(solution: &Solution) -> String {
    let graph = solution.graph();
    let provers = Vec::from_iter(solution.provers().iter().map(ToString::to_string)).join(", ");
    let ending = match solution.stop_reason() {
        StopReason::Optimal if provers.is_empty() => "optimal",
        StopReason::Optimal => &format!("optimal, proved by {provers}"),
        StopReason::GaveUp => "the prover gave up; --prover auto tries them all",
        StopReason::Target => "target reached",
        StopReason::TargetOutOfReach => "the target is out of reach",
        StopReason::TimeLimit => "time limit reached",
        StopReason::Restarts => "all restarts done",
        StopReason::Stalled => "the search stalled; --time-limit runs it longer",
        StopReason::Interrupted | StopReason::Running => "interrupted",
    };
    let origin =
        if solution.run.is_bound_inherited { "; the bound is the earlier file's" } else { "" };
    let repair = graph.real_cost(&solution.members).map_or(String::new(), |real| {
        let (added, dropped) = (solution.added().len(), solution.dropped().len());
        let charged = solution.cost();
        format!("\nrepair: {added} added, {dropped} dropped; the real cost is {real}, and {charged} with --new-cost")
    });
    let score = solution.score().after(solution.time());
    let covered =
        solution.covered().zip(solution.demand()).map_or(String::new(), |(covered, demand)| {
            format!(
                "covered: a demand of {covered} of {demand}, which is {:.2}%\n",
                100.0 - gap_percent(demand, covered)
            )
        });
    let skipped = match solution.uncovered() {
        [] => String::new(),
        labels if solution.covered().is_some() => {
            format!("clients that are not covered: {}\n", some_quoted(labels))
        }
        labels if graph.has_backup() => format!(
            "clients that cannot get all their cover, and get what there is: {}\n",
            some_quoted(labels)
        ),
        labels => format!("unreachable clients, skipped: {}\n", some_quoted(labels)),
    };
    let question = if graph.has_siting() {
        format!("question: {}\n", solution.question())
    } else {
        String::new()
    };
    format!("{question}{skipped}{covered}verified set: {score} ({ending}{origin}){repair}")
}
