//! What `solve` and `exact` say at their end.

use crate::api::options::SolveOptions;
use crate::engine::StopReason;
use crate::question::amount::gap_percent;
use crate::solution::Solution;
use crate::support::error::{quoted, some_quoted};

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
    let (loads, mean) = (
        loads(solution),
        solution
            .mean_distance()
            .map_or(String::new(), |mean| format!("mean distance: {}\n", mean as f32)),
    );
    let backhaul = backhaul(solution);
    format!(
        "{question}{skipped}{covered}{loads}{mean}{backhaul}verified set: {score} ({ending}{origin}){repair}"
    )
}

fn backhaul(solution: &Solution) -> String {
    let (graph, branches) = (solution.graph(), solution.branches());
    if !graph.has_backhaul() {
        return String::new();
    }
    let mut depths = vec![0; graph.vertex_count()];
    branches.iter().for_each(|own| depths[own.vertex as usize] = depths[own.parent as usize] + 1);
    let roots = solution.members.len() - branches.len();
    let rooted = depths.into_iter().max().filter(|_| !graph.roots().is_empty());
    let rooted = rooted.map(|depth| format!(", roots {roots}, depth {depth}")).unwrap_or_default();
    let cost = solution.backhaul_cost().map(|cost| format!(", cost {cost}")).unwrap_or_default();
    format!("backhaul: links {}{rooted}{cost}\n", branches.len())
}

/// The load of each chosen vertex or, if they are many, their range.
fn loads(solution: &Solution) -> String {
    const MOST_LISTED: usize = 12;
    let (loads, graph) = (solution.loads(), solution.graph());
    let capacities =
        solution.members.iter().map(|&member| graph.capacity(member).unwrap_or_default());
    let pairs = Vec::from_iter(loads.iter().zip(capacities));
    let (least, most) = (loads.iter().map(|own| own.1).min(), loads.iter().map(|own| own.1).max());
    match least.zip(most) {
        None => String::new(),
        Some(_) if loads.len() <= MOST_LISTED => {
            let listed = pairs
                .iter()
                .map(|((label, load), capacity)| format!("{} {load} of {capacity}", quoted(label)));
            format!("loads: {}\n", Vec::from_iter(listed).join(", "))
        }
        Some((least, most)) => {
            let full = pairs.iter().filter(|((_, load), capacity)| load == capacity).count();
            format!("loads: from {least} to {most}, and {full} of {} are full\n", loads.len())
        }
    }
}
