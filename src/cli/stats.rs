//! The table of `--stats`.

use crate::solution::RunRecord;

pub(super) fn table(run: &RunRecord) -> String {
    let row = |[name, seconds, turns, cost, bound]: [&str; 5]| {
        format!("{name:<14}{seconds:>10}{turns:>9}{cost:>13}{bound:>13}")
    };
    let rows = run.methods.iter().map(|stats| {
        let removed = stats
            .removed
            .map(|[sets, elements]| format!("  removed {sets} sets and {elements} elements"));
        let [cost, bound] = [stats.cost_gain, stats.bound_gain].map(|gain| gain.to_string());
        let (seconds, turns) = (format!("{:.3}", stats.seconds), stats.turns.to_string());
        row([&stats.name, &seconds, &turns, &cost, &bound]) + &removed.unwrap_or_default()
    });
    let header = row(["method", "seconds", "turns", "cost gain", "bound gain"]);
    let idle = run.idle_seconds.map(|seconds| format!("{:<14}{seconds:>10.3}", "(idle)"));
    rows.chain(idle).fold(header, |table, row| format!("{table}\n{row}"))
}
