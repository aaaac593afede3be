//! The command's side of a [`Job`]: its flags, the live bar, the tables and the summary.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use clap::{Args, ValueEnum};
use indicatif::ProgressBar;

use super::console::Console;
use super::deadline::Deadline;
use super::exit::{Exit, exit_code};
use super::inputs::Inputs;
use super::optima::{OptimaFiles, OptimaFlags, count_summary};
use super::question::QuestionFlags;
use super::summary::{summary, verdict};
use super::trace::Trace;
use super::{each, input, signals, stats};
use crate::api::job::{Job, Outputs};
use crate::api::optima::Survey;
use crate::api::options::SolveOptions;
use crate::engine::Task;
use crate::formats::named::files_of;
use crate::formats::{Linking, ReadOptions};
use crate::ground::links::Pace;
use crate::question::Graph;
use crate::solution::file::{Given, Origin, versions};
use crate::solution::{Solution, file};
use crate::support::error::{Error, invalid};
use crate::support::output::Output;

/// On a huge graph a thread may be in a pass that cannot be cut short. Once a stop has waited this
/// long, the result is saved without it.
const GRACE: Duration = Duration::from_millis(100);

#[derive(Args)]
pub(super) struct FileFlags {
    #[command(flatten)]
    pub inputs: Inputs,
    /// Write the solution here, and refresh it as it improves [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The solution's format
    #[arg(long, value_name = "FORMAT", default_value = "json")]
    output_format: OutputFormat,
    /// Go on from the file of --output if it is there, so that a job may be run again
    #[arg(long, requires = "output")]
    resume: bool,
    /// Take a stream of graph6 or sparse6 lines, and write a line of JSON for each. Limits are for each graph
    #[arg(long, conflicts_with_all = ["output_format", "initial", "resume", "clusters", "write_links", "trace", "stats", "sites", "cost", "require", "forbid", "keep", "roots", "backhaul", "link_cost", "link_price", "depth"])]
    each: bool,
    /// Also write a CSV with each vertex, whether it is chosen, and its cluster head
    #[arg(long, value_name = "FILE")]
    clusters: Option<PathBuf>,
    /// First write a CSV of the links: candidate, client, distance and any other measure
    #[arg(long, value_name = "FILE")]
    write_links: Option<PathBuf>,
    /// Also write a CSV with the size, any cost and the bounds over time
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,
    /// Say what each method took and gave, on standard error and in the solution
    #[arg(long)]
    stats: bool,
    /// Keep the rules of PACE: the counts of the `p` line are exact, and `exact` writes only an optimum
    #[arg(long, hide = true)]
    pace: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum OutputFormat {
    /// The set, its bound, its graph and its run
    Json,
    /// The size, then a vertex a line
    Pace,
}

/// A run as the flags of `solve` or `exact` ask for it.
pub(super) struct Order<'a> {
    pub files: &'a FileFlags,
    pub question: &'a QuestionFlags,
    pub optima: Option<&'a OptimaFlags>,
    pub options: SolveOptions,
    pub task: Task,
}

/// Where a graph and its costs and roles came from.
pub(super) struct Source {
    /// `None` if the graph cannot be read again.
    path: Option<PathBuf>,
    pub read: ReadOptions,
    given: Given,
}

/// Who has ordered a run.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Front {
    Shell,
    /// The process outlives the run. Some of its files may not outlive the process.
    Planner {
        are_files_lasting: bool,
    },
}

impl Source {
    pub fn origin(&self, graph: &Graph, solution_folder: &Path) -> Result<Origin, Error> {
        Origin::new(graph, self.path.as_deref(), &self.read, &self.given, solution_folder)
    }
}

/// What the command shows and writes besides the job's own files.
pub(super) struct Report<'a> {
    flags: &'a FileFlags,
    pub source: Arc<Source>,
    console: Console,
    clusters: Option<Output>,
    trace: Option<Output>,
    /// If the optima are surveyed after the proof.
    optima: Option<OptimaFiles>,
    bar: ProgressBar,
    pub history: Trace,
}

impl<'a> Order<'a> {
    pub fn run(mut self, console: Console) -> Result<Exit, Error> {
        self.options.output = Some("-".into());
        let mut outputs = self.outputs(console)?;
        if let Some(output) = outputs.solution.take_if(|_| self.files.each) {
            let (path, question) =
                (input::file_of(self.files.inputs.graph.as_deref()), self.question);
            return each::Stream { path, question, output, console }.run(self.options, self.task);
        }
        let (job, report) = self.open(outputs, console, Front::Shell)?;
        report.run(&job)
    }

    /// Checks all that needs no graph.
    pub fn outputs(&mut self, console: Console) -> Result<Outputs, Error> {
        let Self { files, question, options, task, .. } = self;
        options.started = Some(console.started);
        (options.output, options.resume) =
            (files.output.clone().or(options.output.take()), files.resume);
        options.files.inputs.extend(question.files());
        (options.files.starts, options.files.links) =
            (files.inputs.initial.clone(), files.write_links.clone());
        options.settings(*task)?;
        question.check_takes(options.algorithm)?;
        Outputs::check(options, &files_of(files.inputs.graph.as_deref().unwrap_or("-".as_ref())))
    }

    /// Checks the other outputs, and reads the graph with its costs and roles.
    pub fn open(
        self,
        mut outputs: Outputs,
        console: Console,
        front: Front,
    ) -> Result<(Job, Report<'a>), Error> {
        let Self { files: flags, question, optima, mut options, task } = self;
        let path = flags.inputs.graph.as_deref();
        let (clusters, trace) =
            (outputs.taken.optional(&flags.clusters)?, outputs.taken.optional(&flags.trace)?);
        let mut optima = optima.map_or(Ok(None), |own| own.files(&mut outputs.taken, console))?;
        for (output, fitting, format) in [
            (&clusters, "csv", "CSV"),
            (&trace, "csv", "CSV"),
            (&outputs.links, "csv", "CSV"),
            (&outputs.solution, "json", "JSON or PACE's format"),
            (&outputs.model, "lp", "the LP format"),
        ] {
            console.warn_all(output.as_ref().and_then(|output| output.misnamed(fitting, format)));
        }

        if let [Some(Output::Stdout), Some(Output::Stdout)] = [&outputs.links, &outputs.solution] {
            return invalid!(
                "the links and the solution cannot both go to standard output; give --output"
            );
        }

        let pace = Pace { threads: options.threads, interrupt: options.interrupt.clone() };
        let mut reading =
            question.reading().with(|own| (own.has_exact_counts, own.pace) = (flags.pace, pace));
        let limit = options
            .time_limit
            .filter(|_| front == Front::Shell && reading.linking() != Linking::Radius);
        let deadline = limit.map(|limit| Deadline::start(limit, console)).transpose()?;
        let earlier = flags.inputs.initial.iter().chain(options.resumed()).chain(&question.keep);
        earlier.for_each(|path| versions::follow_labels(path, &mut reading));
        let mut graph = input::read_graph(path, &reading, console)?;
        graph.set_spec(question.spec)?;
        graph.resume(options.resumed())?;
        graph.check_question()?;
        let read = reading.as_read(&graph);
        let given = question.apply(&mut graph, &reading, console)?;
        question.remark(&graph).into_iter().for_each(|remark| console.say(remark));
        drop(deadline);
        for path in &flags.inputs.initial {
            options.start_from(&graph, &input::read_claim(path, console.command)?, path)?;
        }
        let folder = outputs.solution.as_ref().map(Output::folder).unwrap_or_default();
        let lasts = front != Front::Planner { are_files_lasting: false };
        let source =
            Source { path: input::file_of(path).filter(|_| lasts).map(PathBuf::from), read, given };
        let is_json =
            outputs.solution.is_some() && matches!(flags.output_format, OutputFormat::Json);
        let origin = is_json.then(|| source.origin(&graph, &folder)).transpose()?;

        options.interrupt = Some(options.interrupt.map_or_else(signals::interrupt_flag, Ok)?);
        let has_model = outputs.model.is_some();
        let mut job = Job::new(graph, options, task, outputs, origin)?;
        has_model.then(|| console.say("wrote the model"));
        if let Some(Err(cause)) = &job.certifier {
            console.warn(format!("{cause}; going on without a certificate"));
        }
        if let Some(optima) = &mut optima {
            optima.goes_on =
                job.keeper.as_ref().is_some_and(|keeper| keeper.has_bounds_for(&job.graph));
            Survey::prepare(&job.graph, &mut job.options)?;
        }
        job.keeper.iter_mut().for_each(|keeper| keeper.has_stats = flags.stats);
        let bar = console.bar(job.options.time_limit);
        Ok((
            job,
            Report {
                flags,
                source: source.into(),
                console,
                clusters,
                trace,
                optima,
                bar,
                history: Trace::default(),
            },
        ))
    }
}

impl Report<'_> {
    fn check_standard_output(&self, job: &Job) -> Result<(), Error> {
        let shown = |outputs: &mut dyn Iterator<Item = &Output>| {
            outputs.filter(|output| matches!(output, Output::Stdout)).count()
        };
        let certificate = job.certifier.iter().flatten().map(|certifier| &certifier.output);
        let own = shown(&mut job.keeper.iter().map(|keeper| &keeper.output).chain(certificate));
        let others = own + shown(&mut self.clusters.iter().chain(&self.trace));
        let cause = match shown(&mut self.optima.iter().flat_map(OptimaFiles::outputs)) {
            _ if own > 1 => "the solution and the certificate cannot both go to standard output",
            lists @ 1.. if lists + others > 1 => {
                "--all or --membership cannot share standard output with another result"
            }
            _ => return Ok(()),
        };
        invalid!("{cause}; give --output")
    }

    fn run(mut self, job: &Job) -> Result<Exit, Error> {
        self.check_standard_output(job)?;
        self.bar.set_message("looking for a first set");
        let mut stopping_since = None;
        let solution = job.run(&mut |progress, refreshed| {
            let (time, score) = (progress.time(), progress.score());
            self.history.note(time, score);
            self.bar.set_position(time.as_millis() as u64);
            self.bar.set_message(score.after(time));
            if progress.is_stopping()
                && stopping_since.get_or_insert_with(Instant::now).elapsed() > GRACE
            {
                std::process::exit(exit_code(self.finish(job, progress.solution())).into());
            }
            refreshed.unwrap_or_else(|error| self.bar.suspend(|| self.console.warn(error)));
        });
        self.finish(job, solution)
    }

    fn finish(&mut self, job: &Job, solution: Result<Solution, Error>) -> Result<Exit, Error> {
        let mut solution = solution.inspect_err(|_| self.bar.finish_and_clear())?;
        self.write(job, &mut solution)
    }

    /// Writes every output that can be written, whatever became of the others.
    pub fn write(&mut self, job: &Job, solution: &mut Solution) -> Result<Exit, Error> {
        let surveyed = self.optima.as_ref().map(|optima| {
            self.bar.set_message(format!("size {}; looking for all optima", solution.size()));
            job.save_so_far(solution);
            optima.write(&job.options, solution)
        });
        self.bar.finish_and_clear();
        if self.flags.pace && job.task.is_proof() && !solution.is_optimal() {
            let score = solution.score().after(solution.time());
            self.console.say(format!("no proof, so nothing is written: {score}"));
            return Ok(Exit::Undecided);
        }
        let saved = job.save(solution).map_err(|error| {
            let keeper =
                job.keeper.as_ref().filter(|keeper| !matches!(keeper.output, Output::Stdout));
            match keeper.map(|keeper| keeper.write(&Output::Stdout, solution)) {
                Some(Ok(())) => {
                    Error::Failed(format!("{error}; the solution went to standard output instead"))
                }
                _ => error,
            }
        });
        self.history.push(solution.time(), solution.score());
        let clusters = self
            .clusters
            .iter()
            .try_for_each(|to| to.write(|out| file::write_clusters(out, solution)));
        let trace = self.trace.iter().try_for_each(|to| to.write(|out| self.history.write(out)));
        let certificate = job.save_certificate(solution);
        self.console.warn_all(solution.warnings());
        if self.flags.stats {
            Console { quiet: false, ..self.console }.say(stats::table(&solution.run));
        }
        let count = solution.count.as_ref().map(count_summary).unwrap_or_default();
        let membership = surveyed.iter().flatten().next().map_or("", String::as_str);
        let verdict = verdict(solution, &job.options);
        self.console.say(format!("{}{verdict}{count}{membership}", summary(solution)));
        saved
            .and(clusters)
            .and(trace)
            .and(certificate)
            .and(surveyed.transpose())
            .map(|_| Exit::Done)
    }
}
