//! Does the runs of one shard that have not been done yet.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::Arguments;
use super::results::{Record, ResultsFile};
use super::traces::Traces;
use crate::api::algorithm::Algorithm;
use crate::api::options::SolveOptions;
use crate::api::solve::supervised;
use crate::cli::console::Console;
use crate::cli::exit::Exit;
use crate::cli::trace::Trace;
use crate::cli::{console, signals};
use crate::engine::{Method, StopReason, Task};
use crate::ground::links::Pace;
use crate::model::Model;
use crate::proof::ProverKind;
use crate::question::Graph;
use crate::question::Identity;
use crate::solution::file::versions;
use crate::support::error::{Error, Fault, invalid};

const INTERRUPTED: &str =
    "interrupted: the table has the finished runs; with -o, the same command goes on from them";

const COMPRESSIONS: [&str; 4] = [".gz", ".bz2", ".xz", ".zst"];

/// The records of the shard's runs, old and new. An unreadable graph makes the exit code 2.
pub(super) fn run(
    arguments: &Arguments,
    mut file: Option<&mut ResultsFile>,
    traces: Option<&Traces>,
    console: Console,
) -> Result<(Vec<Record>, Exit), Error> {
    let interrupt = signals::interrupt_flag()?;
    let setups = setups(arguments, &interrupt)?;
    let mut paths = Vec::new();
    arguments.paths.iter().for_each(|path| collect_files(path, &mut paths));
    paths.retain(|path| !traces.is_some_and(|traces| traces.has(path)));
    let mut own_files = arguments.side_files();
    own_files.extend(arguments.output.iter().chain(&arguments.plot).cloned());
    paths.retain(|path| {
        !own_files
            .iter()
            .any(|own| path.is_file() && same_file::is_same_file(own, path).unwrap_or(false))
    });
    if paths.is_empty() {
        return invalid!("there are no files in the folders given");
    }

    let (mut records, mut exit) = (Vec::<Record>::new(), Exit::Done);
    let (shard, shards) = arguments.shard;
    let specs = arguments.specs();
    let run_count = arguments.runs.unwrap_or(if specs.len() > 1 { 1 } else { 10 });
    let mut last_read = None;
    for (path, (spec, place)) in
        paths.iter().flat_map(|path| specs.iter().zip(0..).map(move |spec| (path, spec)))
    {
        let name = graph_name(path);
        // A run's shard follows from its graph's name, so that all shards agree on it whatever
        // else their folders hold.
        let first = xxhash_rust::xxh3::xxh3_64(name.as_bytes()) % shards + place;
        let runs = setups.iter().flat_map(|setup| (0..run_count).map(move |run| (setup, run)));
        let mut runs =
            runs.zip(first..).filter(|(_, number)| number % shards == shard - 1).peekable();
        if runs.peek().is_none() {
            continue;
        }
        if last_read.as_ref().is_none_or(|(last, _)| *last != path) {
            let pace =
                Pace { threads: setups[0].options.threads, interrupt: Some(interrupt.clone()) };
            let graph = read(path, arguments, pace, console);
            if interrupt.load(Ordering::Relaxed) {
                console.say(INTERRUPTED);
                break;
            }
            let graph = skipping_unreadable(graph, &mut exit)?;
            console.warn_all(
                graph.iter().flat_map(Graph::warnings).map(|text| format!("{name}: {text}")),
            );
            last_read = Some((path, graph));
        }
        let Some(mut graph) = last_read.as_ref().and_then(|(_, graph)| graph.clone()) else {
            continue;
        };
        graph.set_spec(*spec)?;
        // The shortest reach has a model for each of its probes.
        let model =
            (!graph.spec.shortest_reach).then(|| Model::new(&graph).map(Arc::new)).transpose();
        let model = model.map_err(|error| Fault::new(error).in_file(path.display()));
        let Some(model) = skipping_unreadable(model, &mut exit)? else { continue };
        let Identity { graph: fingerprint, costs: terms, siting, variant } = graph.identity();
        let version =
            versions::lowest_for_results(terms.is_some(), graph.spec, variant, graph.has_siting());
        let stated = (version >= versions::PROBLEM).then_some(variant);
        file.iter_mut().try_for_each(|file| file.widen(version))?;
        for ((setup, run), _) in runs {
            let options = SolveOptions {
                seed: setup.options.seed.wrapping_add(run.into()),
                model: model.clone(),
                ..setup.options.clone()
            };
            let mut record = Record {
                format_version: version,
                question_fingerprint: siting.clone(),
                problem: stated.map(|variant| variant.problem),
                hops: stated.map(|variant| variant.hops),
                terms: terms.clone(),
                graph: console::printable(&name),
                fingerprint: fingerprint.clone(),
                vertices: graph.vertex_count(),
                edges: graph.edge_count(),
                algorithm: setup.name.clone(),
                threads: options.checked_threads()?,
                time_limit: options.time_limit.map(|limit| limit.as_secs_f64()),
                restarts: options.restarts,
                seed: options.seed,
                version: env!("CARGO_PKG_VERSION").into(),
                ..Record::default()
            };
            if let Some(done) = file.as_ref().and_then(|file| file.find(&record)) {
                records.push(Record { graph: record.graph, ..done.clone() });
                continue;
            }
            let mut trace = Trace::default();
            let solution = supervised(&graph, &options, setup.task, &mut |progress| {
                trace.note(progress.time(), progress.score());
            });
            // Only a run finds out that a budget buys no plan at any reach.
            let solution = solution.map_err(|error| match error {
                Error::Infeasible(..) => Fault::new(error).in_file(path.display()),
                other => other,
            });
            let Some(solution) = skipping_unreadable(solution, &mut exit)? else { break };
            trace.push(solution.time(), solution.score());
            console.warn_all(solution.warnings());
            if solution.stop_reason() != StopReason::Interrupted {
                record.fill(&solution);
                file.iter_mut().try_for_each(|file| file.append(&record))?;
                traces.iter().try_for_each(|traces| traces.write(&record, &trace))?;
                record.curve.extend(arguments.plot.iter().flat_map(|_| trace.curve()));
                let standing = solution.score().after(solution.time());
                console
                    .say(format!("{name}, {}, seed {}: {standing}", record.algorithm, record.seed));
                records.push(record);
            }
            if interrupt.load(Ordering::Relaxed) {
                console.say(INTERRUPTED);
                return Ok((records, exit));
            }
        }
    }
    Ok((records, exit))
}

/// How one algorithm is run.
struct Setup {
    /// It has each setting that has no column of its own, so that unlike runs are never taken for one.
    name: String,
    task: Task,
    options: SolveOptions,
}

fn setups(arguments: &Arguments, interrupt: &Arc<AtomicBool>) -> Result<Vec<Setup>, Error> {
    let &Arguments { ref algorithm, target, prover, restarts, .. } = arguments;
    let is_named = |name: &str| algorithm.iter().any(|own| own == name);
    if prover != ProverKind::Auto && !is_named("exact") {
        return invalid!("--prover needs --algorithm exact");
    }
    let base = SolveOptions {
        fpls: arguments.fpls.clone().if_used(is_named("fpls"))?,
        restarts,
        prover,
        target_cost: target,
        interrupt: Some(interrupt.clone()),
        ..arguments.run.options()
    };
    // A name in --without goes to each algorithm that has it. If none has, all refuse it.
    let search = |contestant: &str| <Algorithm as clap::ValueEnum>::from_str(contestant, false);
    let has = |contestant: &str, name: &str| match search(contestant).unwrap_or_default() {
        Algorithm::FplsPlus => Method::named(name).is_some(),
        Algorithm::Fpls => Method::named(name).is_none(),
        _ => false,
    };
    let setup = |contestant: &String| {
        let (mut options, task) =
            (base.clone(), search(contestant).map_or(Task::Exact, Algorithm::task));
        options.algorithm = search(contestant).unwrap_or_default();
        options.stop_if_out_of_reach = task.is_proof() && target.is_some();
        options.without.retain(|name| {
            has(contestant, name) || !algorithm.iter().any(|other| has(other, name))
        });
        arguments.question.check_takes(options.algorithm)?;
        let mut name = options.settings(task)?.name();
        name.extend(
            (task.is_proof() && prover != ProverKind::Auto).then(|| format!(" prover {prover}")),
        );
        name.extend(target.map(|target| format!(" target {target}")));
        Ok(Setup { name, task, options })
    };
    algorithm.iter().map(setup).collect()
}

fn skipping_unreadable<T>(result: Result<T, Error>, exit: &mut Exit) -> Result<Option<T>, Error> {
    match result {
        Err(error @ Error::Read(_)) => {
            console::error(&format!("{error} (skipped)"));
            *exit = Exit::Unusable;
            Ok(None)
        }
        other => other.map(Some),
    }
}

/// The graph with its costs and roles. Costs and roles that do not fit it make it unreadable.
fn read(path: &Path, arguments: &Arguments, pace: Pace, console: Console) -> Result<Graph, Error> {
    let (flags, options) =
        (&arguments.question, arguments.question.reading().with(|own| own.pace = pace));
    let mut graph = Graph::read(path, &options)?;
    graph.set_spec(flags.spec)?;
    graph.check_question()?;
    let unfit = |error| Fault::new(error).in_file(path.display());
    if flags.has_terms() {
        flags.apply(&mut graph, &options, console).map_err(unfit)?;
    }
    if graph.costs_and_roles.is_some() && !flags.has_terms() && !graph.has_siting() {
        return Err(unfit(Error::Invalid(
            "it has roles, which bench takes only together with --cost or --sites".into(),
        )));
    }
    Ok(graph)
}

/// The path itself, or the files below a folder by name. Hidden files and links to folders are left out.
fn collect_files(path: &Path, files: &mut Vec<PathBuf>) {
    let Ok(entries) = path.read_dir() else { return files.push(path.into()) };
    let visible =
        entries.flatten().filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
    let mut paths = Vec::from_iter(
        visible.map(|entry| entry.path()).filter(|path| !(path.is_symlink() && path.is_dir())),
    );
    paths.sort();
    paths.iter().for_each(|path| collect_files(path, files));
}

/// The file's name without its compression and its extension.
fn graph_name(path: &Path) -> String {
    let name = path.file_name().unwrap_or(path.as_os_str()).to_string_lossy();
    let name = COMPRESSIONS.iter().find_map(|ending| name.strip_suffix(ending)).unwrap_or(&name);
    name.rsplit_once('.').map_or(name, |(stem, _)| stem).into()
}
