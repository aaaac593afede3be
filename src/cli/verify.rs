//! `fpls-par verify`

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use serde::Serialize;
use serde_json::value::RawValue;

use super::console::{Console, printable};
use super::input::{file_of, refuse_terminal};
use super::question::QuestionFlags;
use super::signals;
use super::stated::{SolutionFlags, Stated};
use crate::api::challenge::{Finding, Proof};
use crate::api::options::SolveOptions;
use crate::api::{certificate, challenge};
use crate::cli::exit::Exit;
use crate::proof::ProverKind;
use crate::question::amount::{Amount, gap_percent};
use crate::question::conflicts::Feature;
use crate::question::{Objective, check};
use crate::solution::Solution;
use crate::solution::file::json_labels;
use crate::support::error::Error;
use crate::support::output::Output;

const EXAMPLES: &str = "\
Exit codes: 0 valid (and with --prove or --certificate, minimum), 1 not valid, not minimum or a false
step of the certificate, 2 an unreadable file, 3 only a lower bound was proved

Examples:
  fpls-par verify sol.json
  fpls-par verify sol.json --failures
  fpls-par verify other.sol --graph graph.txt
  fpls-par verify sol.json --certificate proof.cert
  fpls-par verify sol.json --strict --graph graph.txt --problem plain --certificate proof.cert
  fpls-par verify sol.json --prove --time-limit 60
  fpls-par verify sol.json --prove --prover auto";

/// Check a set, from this or any other solver
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    #[command(flatten)]
    solution: SolutionFlags,
    /// Also check this certificate of `exact`, which proves a lower bound without any search. `-` is standard input
    #[arg(long, value_name = "FILE", conflicts_with = "prove")]
    certificate: Option<PathBuf>,
    /// Also list each vertex whose failure would break the plan, with the clients that it would cut off or leave without their backup
    #[arg(long)]
    failures: bool,
    /// Also prove the set smallest or, with costs, cheapest. Under --budget, that it covers most
    #[arg(long)]
    prove: bool,
    /// The prover. mip works on the unreduced graph, and so checks the reductions too. Only auto
    /// runs the search [default: mip]
    #[arg(long, requires = "prove")]
    prover: Option<ProverKind>,
    /// Give up the proof, or the check of a certificate, this long after the start
    #[arg(short, long, value_name = "TIME", value_parser = crate::support::time::duration, allow_negative_numbers = true)]
    time_limit: Option<Duration>,
    /// Print the verdict as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    question: QuestionFlags,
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
    /// Only where there are costs or roles.
    #[serde(flatten)]
    costs: Option<Costs>,
    /// Only under a budget or a share.
    #[serde(flatten)]
    coverage: Option<Coverage>,
    /// Only if the shortest reach is sought.
    #[serde(flatten)]
    reach: Option<Reach>,
    /// Only with `--failures`, and null for a set that is broken as it is.
    #[serde(skip_serializing_if = "Option::is_none")]
    failures: Option<Option<Box<RawValue>>>,
    /// With `failures`, if there are any: the vertices whose failure splits the network itself.
    #[serde(skip_serializing_if = "Option::is_none")]
    cut_vertices: Option<Box<RawValue>>,
    provers: Vec<ProverKind>,
    question: String,
    from_solution: Vec<String>,
    message: String,
}

#[derive(Default, Serialize)]
struct Costs {
    cost: Option<Amount>,
    cost_bound: Option<Amount>,
    cheaper_set: Option<Box<RawValue>>,
}

#[derive(Default, Serialize)]
struct Coverage {
    covered: Amount,
    covered_bound: Option<Amount>,
    demand: Amount,
    better_set: Option<Box<RawValue>>,
}

#[derive(Default, Serialize)]
struct Reach {
    reach: Amount,
    reach_bound: Option<Amount>,
    nearer_set: Option<Box<RawValue>>,
}

#[derive(Serialize)]
struct Witness {
    kind: &'static str,
    vertices: Vec<String>,
}

pub(super) fn run(arguments: &Arguments, console: Console) -> Result<Exit, Error> {
    let stated = arguments.solution.read(&arguments.question, console)?;
    let (graph, size) = (&stated.graph, stated.labels.len());
    arguments.certificate.iter().try_for_each(|_| graph.check_takes(Feature::Certificate))?;
    let listed = check::listed_vertices(graph, &stated.labels).ok();
    let failures =
        listed.iter().filter(|_| arguments.failures).map(|set| check::failures(graph, set)).next();
    let failures = failures.transpose()?.and_then(Result::ok);
    let cuts = listed.as_ref().filter(|_| failures.is_some());
    let cuts = cuts.map_or(Vec::new(), |members| check::cut_vertices(graph, members));
    let covered = listed.as_ref().and_then(|members| check::covered(graph, members));
    let rejected = |(kind, vertices), cause: String| {
        let (witness, message) = (Some(Witness { kind, vertices }), format!("not valid: {cause}"));
        let costs = graph.costs_and_roles.as_ref().map(|_| Costs::default());
        (Exit::Rejected, Verdict { size, witness, message, costs, ..Verdict::default() })
    };
    // The search for failures has checked all else.
    let members = match listed.filter(|_| failures.is_some() && !graph.spec.survive) {
        Some(members) => Ok(members),
        None => check::checked_vertices(graph, &stated.labels),
    };
    let reach = members.as_ref().ok().and_then(|set| graph.reached(set)?.reach);
    let cost = members.as_ref().map_or(Ok(Amount::default()), |set| check::cost(graph, set))?;
    let (exit, mut verdict) = match (members, misstatement(&stated, cost, covered, reach)) {
        (Err(rejection), _) => rejected(rejection.witness(), rejection.to_string()),
        (Ok(_), Some((kind, cause))) => rejected((kind, Vec::new()), cause),
        (Ok(members), None) if let Some(path) = &arguments.certificate => {
            let deadline =
                arguments.time_limit.and_then(|limit| console.started.checked_add(limit));
            certified(&stated, &members, cost, path, deadline)?
        }
        (Ok(members), None) => {
            let options = SolveOptions {
                prover: arguments.prover.unwrap_or(ProverKind::Mip),
                time_limit: arguments.time_limit,
                started: Some(console.started),
                ..SolveOptions::default()
            };
            let prover = options.prover;
            let finding = arguments.prove.then(|| prove(&stated, &members, options, console));
            accepted(&stated, (cost, covered, reach), finding.transpose()?, Some(prover))?
        }
    };
    if let Some(failures) = &failures {
        verdict.message += &super::failures::summary(graph, failures, &cuts, arguments.json);
        verdict.cut_vertices =
            json_labels(graph, cuts.iter().copied()).ok().filter(|_| !cuts.is_empty());
    }
    let listed =
        failures.filter(|_| arguments.json).map(|failures| super::failures::json(graph, &failures));
    verdict.failures = Some(listed.transpose().map_err(|error| Error::Failed(error.to_string()))?)
        .filter(|_| arguments.failures);
    verdict.question = graph.question(check::skipped(graph).len());
    verdict.message += &format!("\nquestion: {}", printable(&verdict.question));
    if !stated.from_solution.is_empty() {
        let flags = printable(&stated.from_solution.join(" "));
        verdict.message +=
            &format!("\ntaken from the solution file: {flags}; --strict takes only its vertices");
    }
    verdict.from_solution = stated.from_solution;
    Output::Stdout.write(|out| match arguments.json {
        true => writeln!(out, "{}", serde_json::to_string_pretty(&verdict)?),
        false => writeln!(out, "{}", verdict.message),
    })?;
    Ok(exit)
}

fn certified(
    stated: &Stated,
    members: &[u32],
    cost: Amount,
    path: &Path,
    deadline: Option<Instant>,
) -> Result<(Exit, Verdict), Error> {
    let is_late = || deadline.is_some_and(|deadline| Instant::now() >= deadline);
    let bound = match file_of(Some(path)) {
        Some(path) => certificate::bound_in_file(&stated.graph, path, &is_late),
        None => refuse_terminal("certificate", "verify").and_then(|()| {
            certificate::bound_in(&stated.graph, &mut std::io::stdin(), "standard input", &is_late)
        }),
    };
    let (exit, cause, kind) =
        match bound.and_then(|bound| certificate::judged(&stated.graph, members, bound)) {
            Err(Error::Refuted(cause)) => (Exit::Rejected, cause, Some("certificate")),
            Err(Error::Read(_)) if is_late() => {
                (Exit::Undecided, "the time limit came before the end of the check".into(), None)
            }
            proof => {
                let finding = Finding { proof: proof?, provers: Vec::new(), warnings: Vec::new() };
                return accepted(stated, (cost, None, None), Some(finding), None);
            }
        };
    let (_, verdict) = accepted(stated, (cost, None, None), None, None)?;
    let message =
        format!("{}\nnot certified: {cause}", verdict.message.lines().next().unwrap_or_default());
    let witness = kind.map(|kind| Witness { kind, vertices: Vec::new() });
    Ok((exit, Verdict { message, witness, ..verdict }))
}

/// The kind and the cause, if the file states a size, a cost, a reach or a cover that its set does not have.
fn misstatement(
    stated: &Stated,
    cost: Amount,
    covered: Option<[Amount; 2]>,
    reach: Option<Amount>,
) -> Option<(&'static str, String)> {
    // A program that has read the file and written it again keeps only a float's digits.
    let wrong = |text: &Option<String>, own: Amount| {
        let is_right =
            |text: &str| Amount::parse(text) == Ok(own) || text.parse() == Ok(own.to_f64());
        text.as_deref().filter(|text| !is_right(text)).map(printable)
    };
    let size = stated.labels.len() as u64;
    Some(if let Some(other) = stated.size.filter(|&stated| stated != size) {
        ("wrong_size", format!("the stated size is {other}, but {size} vertices are listed"))
    } else if let Some(text) = wrong(&stated.cost, cost) {
        ("wrong_cost", format!("the stated cost is {text}, but the set costs {cost}"))
    } else if let Some((reach, text)) =
        reach.and_then(|own| Some((own, wrong(&stated.reach, own)?)))
    {
        ("wrong_reach", format!("the stated reach is {text}, but that of the set is {reach}"))
    } else {
        let ([covered, _], text) = (covered?, wrong(&stated.covered, covered?[0])?);
        ("wrong_covered", format!("it is stated to cover {text}, but the set covers {covered}"))
    })
}

fn prove(
    stated: &Stated,
    members: &[u32],
    mut options: SolveOptions,
    console: Console,
) -> Result<Finding, Error> {
    options.interrupt = Some(signals::interrupt_flag()?);
    let (bar, started) = (console.bar(options.time_limit), options.start());
    let finding = challenge::challenge(&stated.graph, members, &options, &|| {
        bar.set_position(started.elapsed().as_millis() as u64);
        bar.set_message(format!(
            "the set is valid; looking for a better one, {:.1} s",
            started.elapsed().as_secs_f64()
        ));
    });
    bar.finish_and_clear();
    finding.inspect(|finding| console.warn_all(&finding.warnings))
}

/// A finding with no prover is a certificate's.
fn accepted(
    stated: &Stated,
    (cost, covered, reach): (Amount, Option<[Amount; 2]>, Option<Amount>),
    finding: Option<Finding>,
    prover: Option<ProverKind>,
) -> Result<(Exit, Verdict), Error> {
    let (graph, size) = (&stated.graph, stated.labels.len());
    let scope = match graph.component_count() {
        _ if let Some(reach) = reach => format!(", with a reach of {reach}"),
        count if count > 1 && !graph.has_backhaul() => format!(", on each of {count} components"),
        _ => String::new(),
    };
    let mut verdict = Verdict { valid: true, size, ..Verdict::default() };
    verdict.provers.extend(finding.iter().flat_map(|found| &found.provers));

    let mut costs = Costs { cost: Some(cost), ..Costs::default() };
    let mut coverage =
        covered.map(|[covered, demand]| Coverage { covered, demand, ..Coverage::default() });
    let objective = graph.objective();
    let value = covered
        .filter(|_| objective == Objective::Covered)
        .map_or(reach.unwrap_or(cost), |[covered, _]| covered);
    let mut reached = Reach { reach: value, ..Reach::default() };
    let (exit, finding) = match finding
        .map(|finding| (finding.proof == Proof::Minimum, finding.proof.bound(value)))
    {
        None if stated.is_optimal => {
            (Exit::Done, "its claim to be optimal was not checked; --prove does that".into())
        }
        None => (Exit::Done, "whether it is optimal was not checked; --prove does that".into()),
        Some((is_best, Ok(bound))) => {
            verdict.minimum = is_best.then_some(true);
            match objective {
                Objective::Size => verdict.lower_bound = Some(bound.whole()),
                Objective::Cost => costs.cost_bound = Some(bound),
                Objective::Reach => reached.reach_bound = Some(bound),
                Objective::Covered => {
                    coverage.iter_mut().for_each(|own| own.covered_bound = Some(bound))
                }
            }
            let exit = if is_best { Exit::Done } else { Exit::Undecided };
            (exit, bounded(objective, [value, bound], is_best, prover))
        }
        Some((_, Err(labels))) => {
            let better = Solution::of(graph, &labels)?;
            let set = json_labels(graph, better.members.iter().copied())
                .map_err(|error| Error::Failed(error.to_string()))?;
            let (shown, [value, _]) = (printable(set.get()), better.score().values());
            let (key, lead) = match (objective, &mut coverage) {
                (Objective::Covered, Some(own)) => {
                    (&mut own.better_set, "not optimal: a set that covers")
                }
                (Objective::Reach, _) => {
                    (&mut reached.nearer_set, "not optimal: a set with a reach of")
                }
                (Objective::Cost, _) => {
                    (&mut costs.cheaper_set, "not minimum: a cheaper set of cost")
                }
                _ => (&mut verdict.smaller_set, "not minimum: a smaller set of size"),
            };
            (verdict.minimum, *key) = (Some(false), Some(set));
            (Exit::Rejected, format!("{lead} {value} is {shown}"))
        }
    };
    verdict.costs = graph.costs_and_roles.as_ref().map(|_| costs);
    let real =
        check::listed_vertices(graph, &stated.labels).ok().and_then(|set| graph.real_cost(&set));
    let with_cost = match (real, &graph.costs_and_roles) {
        (Some(real), _) => format!(" and cost {cost} with --new-cost (its real cost is {real})"),
        (_, Some(_)) => format!(" and cost {cost}"),
        _ => String::new(),
    };
    verdict.coverage = coverage;
    verdict.reach = reach.map(|_| reached);
    verdict.message = match covered {
        Some([covered, demand]) => format!(
            "valid: a plan of size {size}{with_cost}, which covers a demand of {covered} of {demand}{}\n{finding}",
            reach.map_or("", |_| &scope)
        ),
        None => {
            format!(
                "valid: a {} of size {size}{with_cost}{scope}\n{finding}",
                graph.variant().noun()
            )
        }
    };
    Ok((exit, verdict))
}

/// What a bound says of a set of this value.
fn bounded(
    objective: Objective,
    [value, bound]: [Amount; 2],
    is_best: bool,
    prover: Option<ProverKind>,
) -> String {
    let (best, least) = match objective {
        Objective::Size => ("minimum: no smaller set exists", "the minimum is at least"),
        Objective::Cost => ("minimum: no cheaper set exists", "the least cost is at least"),
        Objective::Reach => (
            "optimal: no set within the budget has a shorter reach",
            "the shortest reach is at least",
        ),
        Objective::Covered => (
            "optimal: no set within the budget covers more",
            "no set within the budget covers more than",
        ),
    };
    let advice =
        if prover == Some(ProverKind::Auto) { "" } else { "; --prover auto often decides sooner" };
    match (is_best, prover) {
        (true, Some(_)) => format!("proved {best}"),
        (true, None) => format!("certified {best}"),
        (false, Some(_)) => {
            format!("undecided when the proof was stopped: {least} {bound}{advice}")
        }
        (false, None) => {
            format!("certified: {least} {bound}, a gap of {:.2}%", gap_percent(value, bound))
        }
    }
}
