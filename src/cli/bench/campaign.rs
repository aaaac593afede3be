//! Does the runs of one shard that have not been done yet.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::results::{Record, ResultsFile};
use super::traces::Traces;
use super::{Arguments, Contestant};
use crate::api::algorithm::Algorithm;
use crate::api::options::SolveOptions;
use crate::api::solve::supervised;
use crate::cli::console::{Console, Score};
use crate::cli::exit::Exit;
use crate::cli::trace::Trace;
use crate::cli::{console, signals};
use crate::engine::{Method, StopReason, Task};
use crate::graph::Graph;
use crate::model::Model;
use crate::proof::ProverKind;
use crate::support::error::{Error, Fault};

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
        return Err(Error::Invalid("there are no files in the folders given".into()));
    }

    let (mut records, mut exit) = (Vec::<Record>::new(), Exit::Done);
    let (shard, shards) = arguments.shard;
    let aims = arguments.costs.problem.aims();
    let run_count = arguments.runs.unwrap_or(if aims.len() > 1 { 1 } else { 10 });
    let mut last_read = None;
    for (path, (aim, place)) in
        paths.iter().flat_map(|path| aims.iter().zip(0..).map(move |aim| (path, aim)))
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
            let graph = skipping_unreadable(read(path, arguments, console), &mut exit)?;
            graph
                .iter()
                .flat_map(Graph::warnings)
                .for_each(|warning| console.warn(format!("{name}: {warning}")));
            last_read = Some((path, graph));
        }
        let Some(mut graph) = last_read.as_ref().and_then(|(_, graph)| graph.clone()) else {
            continue;
        };
        graph.set_aim(*aim)?;
        let model = Model::new(&graph).map_err(|error| Fault::new(error).in_file(path.display()));
        let Some(model) = skipping_unreadable(model, &mut exit)?.map(Arc::new) else { continue };
        let (fingerprint, terms) = (graph.fingerprint(), graph.costs_fingerprint());
        let version = super::results::version(terms.is_some(), graph.variant, graph.has_siting());
        let stated = graph.variant.unusual().or(graph.has_siting().then_some(graph.variant));
        file.iter_mut().try_for_each(|file| file.widen(version))?;
        for ((setup, run), _) in runs {
            let options = SolveOptions {
                seed: setup.options.seed.wrapping_add(run.into()),
                model: Some(model.clone()),
                ..setup.options.clone()
            };
            let mut record = Record {
                format_version: version,
                question_fingerprint: graph.siting_fingerprint(),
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
                trace.note(progress.time(), Score::so_far(progress, &graph));
            })?;
            trace.push(solution.time(), Score::of(&solution, &graph));
            solution.warnings().iter().for_each(|warning| console.warn(warning));
            if solution.stop_reason() != StopReason::Interrupted {
                record.fill(&solution);
                file.iter_mut().try_for_each(|file| file.append(&record))?;
                traces.iter().try_for_each(|traces| traces.write(&record, &trace))?;
                record.curve.extend(arguments.plot.iter().flat_map(|_| trace.curve()));
                let standing = Score::of(&solution, &graph).after(solution.time());
                console
                    .say(format!("{name}, {}, seed {}: {standing}", record.algorithm, record.seed));
                records.push(record);
            }
            if interrupt.load(Ordering::Relaxed) {
                console.say("interrupted: the table has the finished runs; with -o, the same command goes on from them");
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
    if prover != ProverKind::Auto && !algorithm.contains(&Contestant::Exact) {
        return Err(Error::Invalid("--prover needs --algorithm exact".into()));
    }
    let base = SolveOptions {
        fpls: arguments.fpls.options(algorithm.contains(&Contestant::Fpls))?,
        restarts,
        prover,
        target_cost: target,
        interrupt: Some(interrupt.clone()),
        ..arguments.run.options()
    };
    // A name in --without goes to each algorithm that has it. If none has, all refuse it.
    let has = |contestant: Contestant, name: &str| match contestant.algorithm() {
        Algorithm::FplsPlus => Method::named(name).is_some(),
        Algorithm::Fpls => Method::named(name).is_none(),
        _ => false,
    };
    let setup = |&contestant: &Contestant| {
        let (mut options, task) = (base.clone(), contestant.task());
        options.algorithm = contestant.algorithm();
        options.stop_if_out_of_reach = task.is_proof() && target.is_some();
        options.without.retain(|name| {
            has(contestant, name) || !algorithm.iter().any(|&other| has(other, name))
        });
        options.algorithm.check_takes(arguments.costs.problem.over(None))?;
        arguments.costs.are_given().then(|| options.algorithm.check_takes_costs()).transpose()?;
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
fn read(path: &Path, arguments: &Arguments, console: Console) -> Result<Graph, Error> {
    let options = arguments.costs.reading(&arguments.read);
    let mut graph = Graph::read(path, &options)?;
    arguments.costs.problem.pose(&mut graph, None, arguments.costs.problem.aims()[0])?;
    let unfit = |error| Fault::new(error).in_file(path.display());
    if arguments.costs.are_given() {
        arguments.costs.apply(&mut graph, &options, "bench", console).map_err(unfit)?;
    }
    if graph.costs_and_roles.is_some() && !arguments.costs.are_given() && !graph.has_siting() {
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
