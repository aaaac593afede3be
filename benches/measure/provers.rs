//! The provers side by side.

use std::path::Path;
use std::process::Command;
use std::time::Duration;

use crate::process::{Measured, Outcome, measure, watch};

const NAMED: [&str; 5] = ["mip", "maxsat", "sweep", "branch", "simplex"];

fn exact(prover: &str, seconds: f64, graph: &Path) -> Outcome<Measured> {
    let line = format!("exact --components largest --prover {prover} --time-limit {seconds}");
    measure(&line, graph)
}

/// The seconds to a proof, or the bound at the limit. `auto` has ten times as long.
pub fn compare(graph: &Path, seconds: f64) -> Outcome {
    let cell = |run: &Measured| match run.solution["optimal"] == true {
        true => format!("{:.2}", run.seconds),
        false => format!("({})", run.solution["lower_bound"]),
    };
    let auto = exact("auto", 10.0 * seconds, graph)?;
    print!("| {} | {} |", auto.solution["size"], cell(&auto));
    for prover in NAMED {
        print!(" {} |", cell(&exact(prover, seconds, graph)?));
    }
    println!();
    Ok(())
}

/// How long each prover takes to end after its time limit and after SIGTERM, and its peak memory.
pub fn stop(graph: &Path, seconds: f64) -> Outcome {
    for prover in NAMED.into_iter().chain(["auto"]) {
        let limited = exact(prover, seconds, graph)?;
        let mut signalled_at = None;
        let signalled = watch(&format!("exact --prover {prover}"), graph, |id, age| {
            if signalled_at.is_none() && age > Duration::from_secs_f64(seconds / 2.0) {
                signalled_at = Some(age.as_secs_f64());
                _ = Command::new("sh").args(["-c", &format!("kill -TERM {id}")]).status();
            }
        })?;
        let delay = |run: &Measured, due: Option<f64>| match due.filter(|&due| run.seconds > due) {
            Some(due) => format!("{:.2}", run.seconds - due),
            None => run.solution["run"]["stop_reason"].to_string(),
        };
        println!(
            "| {prover} | {} | {} | {:.0} |",
            delay(&limited, Some(seconds)),
            delay(&signalled, signalled_at),
            limited.mebibytes
        );
    }
    Ok(())
}
