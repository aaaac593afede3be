//! The provers side by side, on given graphs. Times are those of the whole process.
//!
//!     cargo bench --bench provers -- compare SECONDS GRAPH...
//!     cargo bench --bench provers -- stop SECONDS GRAPH...

mod process;

use std::path::Path;
use std::process::Command;
use std::time::Duration;

use process::{Measured, Outcome, measure};

const NAMED: [&str; 5] = ["mip", "maxsat", "sweep", "branch", "simplex"];

fn main() -> Outcome {
    let mut arguments = std::env::args().skip(1).filter(|argument| argument != "--bench");
    let row = match arguments.next().as_deref() {
        Some("compare") | None => compare,
        Some("stop") => stop,
        Some(other) => {
            return Err(format!(
                "no benchmark {other:?}; the top of benches/provers.rs lists them"
            )
            .into());
        }
    };
    let seconds = arguments.next().map_or(Ok(2.0), |text| text.parse())?;
    let mut paths = Vec::from_iter(arguments);
    if paths.is_empty() {
        paths.push("samples/small.txt".into());
    }
    for path in paths.iter().map(Path::new) {
        let name = path.file_name().and_then(|name| name.to_str()?.split('.').next());
        row(name.unwrap_or_default(), path, seconds)?;
    }
    Ok(())
}

fn exact(prover: &str, seconds: f64, graph: &Path) -> Outcome<Measured> {
    let line = format!("exact --components largest --prover {prover} --time-limit {seconds}");
    measure(&line, graph, |_, _| {})
}

/// The seconds to a proof, or the bound at the limit. `auto` has ten times as long.
fn compare(name: &str, graph: &Path, seconds: f64) -> Outcome {
    let cell = |run: &Measured| match run.solution["optimal"] == true {
        true => format!("{:.2}", run.seconds),
        false => format!("({})", run.solution["lower_bound"]),
    };
    let auto = exact("auto", 10.0 * seconds, graph)?;
    print!("| {name} | {} | {} |", auto.solution["size"], cell(&auto));
    for prover in NAMED {
        print!(" {} |", cell(&exact(prover, seconds, graph)?));
    }
    println!();
    Ok(())
}

/// How long each prover takes to end after its time limit and after SIGTERM, and its peak memory.
fn stop(name: &str, graph: &Path, seconds: f64) -> Outcome {
    for prover in NAMED.into_iter().chain(["auto"]) {
        let limited = exact(prover, seconds, graph)?;
        let mut signalled_at = None;
        let signalled = measure(&format!("exact --prover {prover}"), graph, |id, age| {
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
            "| {name} | {prover} | {} | {} | {:.0} |",
            delay(&limited, Some(seconds)),
            delay(&signalled, signalled_at),
            limited.mebibytes
        );
    }
    Ok(())
}
