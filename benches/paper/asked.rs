//! The best known answers with backup, a budget or the shortest reach, for the questions of `published_questions.csv`.

use std::path::Path;
use std::process::Command;

use super::Outcome;

const QUESTIONS: &str = include_str!("../published_questions.csv");

/// Published radii have two decimals.
const RADIUS_STEP: f64 = 0.01;

/// For the questions that begin with one of `starts`, or for all if there are none.
pub fn best_known(seconds: &str, graphs: &Path, starts: &[&str]) -> Outcome {
    let is_wanted =
        |line: &&str| starts.is_empty() || starts.iter().any(|own| line.starts_with(own));
    for line in QUESTIONS.lines().skip(1).filter(is_wanted) {
        let [arguments, published, _] = Vec::from_iter(line.split(','))[..] else {
            return Err(format!("`{line}` needs three cells").into());
        };
        let (file, flags) = arguments.split_once(' ').ok_or("a question has flags")?;
        let output = Command::new(env!("CARGO_BIN_EXE_fpls-par"))
            .args(["solve", "--quiet", "--time-limit", seconds])
            .arg(graphs.join(file))
            .args(flags.split(' '))
            .output()?;
        let answer: serde_json::Value = serde_json::from_slice(&output.stdout)?;
        let number = |key: &str| answer[key].as_f64();
        let beats = published.parse().ok().map(|best| match (number("covered"), number("reach")) {
            (_, Some(reach)) => reach < best - RADIUS_STEP,
            (Some(covered), _) => covered > best,
            _ => number("size") < Some(best),
        });
        let cell = |value: Option<f64>| value.map(|value| value.to_string()).unwrap_or_default();
        println!(
            "{},{},{},{},{},{},,{},{published},{},{flags},{},{},{},{},false",
            file.split(['/', '.']).nth(1).unwrap_or(file),
            answer["graph"]["vertices"],
            answer["graph"]["edges"],
            answer["size"],
            answer["lower_bound"],
            answer["optimal"],
            answer["problem"].as_str().unwrap_or_default(),
            beats.map(|beats| beats.to_string()).unwrap_or_default(),
            cell(number("covered")),
            cell(number("covered_bound")),
            cell(number("reach")),
            cell(number("reach_bound")),
        );
    }
    Ok(())
}
