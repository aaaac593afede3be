//! `fpls-par verify`

use std::time::{Duration, Instant};

use serde::Serialize;
use serde_json::value::RawValue;

use super::console::Console;
use super::input::{ReadFlags, SolutionFlags, Stated};
use super::output::{Output, Taken};
use super::{Exit, settings, signals};
use crate::proof::{self, Finding};
use crate::solution::file::json_labels;
use crate::{Error, Proof, ProverKind, Rejection, SolveOptions, verify};

const EXAMPLES: &str = "\
Exit codes: 0 valid (and with --prove, minimum), 1 not valid or not minimum, 3 undecided at the limit

Examples:
  fpls-par verify sol.json
  fpls-par verify other.sol --graph graph.txt
  fpls-par verify sol.json --prove --time-limit 60
  fpls-par verify sol.json --prove --prover auto";

/// Check a set, from this or any other solver
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    #[command(flatten)]
    solution: SolutionFlags,
    /// Also prove the set minimum
    #[arg(long)]
    prove: bool,
    /// The prover. mip works on the unreduced graph and shares nothing with the solver. Only auto
    /// runs the search [default: mip]
    #[arg(long, requires = "prove")]
    prover: Option<ProverKind>,
    /// Give up the proof this long after the start
    #[arg(short, long, value_name = "TIME", value_parser = settings::duration, allow_negative_numbers = true)]
    time_limit: Option<Duration>,
    /// Print the verdict as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    read: ReadFlags,
}

#[derive(Default, Serialize)]
struct Verdict {
    valid: bool,
    size: usize,
    /// `None` unless a proof has settled it.
    minimum: Option<bool>,
    lower_bound: Option<usize>,
    witness: Option<Witness>,
    smaller_set: Option<Box<RawValue>>,
    provers: Vec<String>,
    message: String,
}

#[derive(Serialize)]
struct Witness {
    kind: &'static str,
    vertices: Vec<String>,
}

pub(super) fn run(
    arguments: &Arguments,
    console: Console,
    started: Instant,
) -> Result<Exit, Error> {
    let stated =
        arguments.solution.read(&arguments.read, "verify", &mut Taken::default(), console)?;
    let size = stated.labels.len();
    let rejected = |kind, vertices, cause: String| {
        let (witness, message) = (Some(Witness { kind, vertices }), format!("not valid: {cause}"));
        (Exit::Rejected, Verdict { size, witness, message, ..Verdict::default() })
    };
    let wrong_size = stated.size.filter(|&stated| stated != size as u64);
    let (exit, verdict) =
        match (verify::checked_vertices(&stated.graph, &stated.labels), wrong_size) {
            (Err(rejection), _) => {
                let cause = rejection.to_string();
                match rejection {
                    Rejection::Unknown(label) => rejected("unknown", vec![label], cause),
                    Rejection::Repeated(label) => rejected("repeated", vec![label], cause),
                    Rejection::Undominated(label) => rejected("undominated", vec![label], cause),
                    Rejection::Apart(a, b) => rejected("apart", vec![a, b], cause),
                }
            }
            (Ok(_), Some(wrong)) => rejected(
                "wrong_size",
                Vec::new(),
                format!("the stated size is {wrong}, but {size} vertices are listed"),
            ),
            (Ok(members), None) => {
                let options = SolveOptions {
                    prover: arguments.prover.unwrap_or(ProverKind::Mip),
                    time_limit: arguments.time_limit,
                    started: Some(started),
                    ..SolveOptions::default()
                };
                let prover = options.prover;
                let finding = arguments.prove.then(|| prove(&stated, &members, options, console));
                accepted(&stated, finding.transpose()?, prover)?
            }
        };
    Output::Stdout.write(|out| match arguments.json {
        true => writeln!(out, "{}", serde_json::to_string_pretty(&verdict)?),
        false => writeln!(out, "{}", verdict.message),
    })?;
    Ok(exit)
}

fn prove(
    stated: &Stated,
    members: &[u32],
    mut options: SolveOptions,
    console: Console,
) -> Result<Finding, Error> {
    options.interrupt = Some(signals::interrupt_flag()?);
    let (bar, started) = (console.bar(options.time_limit), options.start());
    let finding = proof::challenge(&stated.graph, members, &options, &|| {
        bar.set_position(started.elapsed().as_millis() as u64);
        bar.set_message(format!(
            "the set is valid; looking for a smaller one, {:.1} s",
            started.elapsed().as_secs_f64()
        ));
    });
    bar.finish_and_clear();
    finding.inspect(|finding| finding.warnings.iter().for_each(|warning| console.warn(warning)))
}

fn accepted(
    stated: &Stated,
    finding: Option<Finding>,
    prover: ProverKind,
) -> Result<(Exit, Verdict), Error> {
    let (graph, size) = (&stated.graph, stated.labels.len());
    let scope = match graph.component_count() {
        1 => String::new(),
        count => format!(", on each of {count} components"),
    };
    let mut verdict = Verdict { valid: true, size, ..Verdict::default() };
    verdict
        .provers
        .extend(finding.iter().flat_map(|found| &found.provers).map(ToString::to_string));
    let (exit, finding) = match finding.map(|finding| finding.proof) {
        None if stated.is_optimal => {
            (Exit::Done, "its claim to be optimal was not checked; --prove does that".into())
        }
        None => (Exit::Done, "whether it is optimal was not checked; --prove does that".into()),
        Some(Proof::Minimum) => {
            (verdict.minimum, verdict.lower_bound) = (Some(true), Some(size));
            (Exit::Done, "proved minimum: no smaller set exists".into())
        }
        Some(Proof::Undecided(bound)) => {
            verdict.lower_bound = Some(bound);
            let advice = match prover {
                ProverKind::Auto => "",
                _ => "; --prover auto often decides sooner",
            };
            let finding = format!(
                "undecided when the proof was stopped: the minimum is at least {bound}{advice}"
            );
            (Exit::Undecided, finding)
        }
        Some(Proof::Smaller(labels)) => {
            let set =
                json_labels(graph, labels.iter().filter_map(|label| graph.labels.find(label)));
            let set = set.map_err(|error| Error::Failed(error.to_string()))?;
            let finding = format!(
                "not minimum: a smaller set of size {} is {}",
                labels.len(),
                super::console::printable(set.get())
            );
            (verdict.minimum, verdict.smaller_set) = (Some(false), Some(set));
            (Exit::Rejected, finding)
        }
    };
    verdict.message =
        format!("valid: a weakly connected dominating set of size {size}{scope}\n{finding}");
    Ok((exit, verdict))
}
