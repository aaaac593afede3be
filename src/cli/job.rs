//! What `solve` and `exact` share: read, run with progress, and save along the way and at the end.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use clap::{Args, ValueEnum};
use indicatif::ProgressBar;

use super::console::{Console, Score};
use super::costs_and_roles::CostFlags;
use super::input::ReadFlags;
use super::inputs::Inputs;
use super::optima::{OptimaFiles, count_summary};
use super::summary::{summary, verdict};
use super::trace::Trace;
use super::{each, input, signals, stats};
use crate::api::certifier::Certifier;
use crate::api::job::{self, Files};
use crate::api::optima::Survey;
use crate::api::options::SolveOptions;
use crate::api::solve::supervised;
use crate::cli::exit::Exit;
use crate::engine::Task;
use crate::formats::ReadOptions;
use crate::graph::Graph;
use crate::solution::file::{Keeper, Origin, Source};
use crate::solution::{Progress, Solution, file};
use crate::support::error::Error;
use crate::support::output::{Output, Taken};

/// On a huge graph a thread may be in a pass that cannot be cut short. Once a stop has waited this
/// long, the result is saved without it.
const GRACE: Duration = Duration::from_millis(100);

#[derive(Args)]
pub(super) struct FileFlags {
    #[command(flatten)]
    inputs: Inputs,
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
    #[arg(long, conflicts_with_all = ["output_format", "initial", "resume", "clusters", "trace", "stats", "sites", "cost", "require", "forbid", "keep"])]
    pub each: bool,
    /// Also write a CSV with each vertex, whether it is chosen, and its cluster head
    #[arg(long, value_name = "FILE")]
    clusters: Option<PathBuf>,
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

pub(super) struct Job<'a> {
    flags: &'a FileFlags,
    console: Console,
    pub graph: Graph,
    files: Files,
    clusters: Option<Output>,
    trace: Option<Output>,
    /// Whether a solution that is not proved must not be written.
    needs_proof: bool,
    /// If the optima are surveyed after the proof.
    optima: Option<OptimaFiles>,
    /// Whether their files may hold what an earlier run has found for this very question.
    keeps_optima: bool,
}

/// What changes while a run lasts.
struct Watch {
    bar: ProgressBar,
    history: Trace,
    stopping_since: Option<Instant>,
}

impl FileFlags {
    /// The solutions to go on from.
    fn starts(&self) -> Vec<PathBuf> {
        let resumed = self.output.iter().filter(|path| self.resume && file::has_content(path));
        self.inputs.initial.iter().chain(resumed).cloned().collect()
    }

    /// The input and output of `--each`.
    pub fn stream<'a>(
        &'a self,
        read: &ReadFlags,
        costs: &CostFlags,
        command: &'a str,
        console: Console,
    ) -> Result<each::Stream<'a>, Error> {
        let (path, output) = (
            input::file_of(self.inputs.graph.as_deref()),
            self.taken(read, costs).output(self.output.as_deref())?,
        );
        costs.problem.aim()?;
        Ok(each::Stream {
            path,
            read: read.options(),
            problem: costs.problem,
            output,
            command,
            console,
        })
    }

    /// The files that the run reads, which no output may replace.
    pub fn taken(&self, read: &ReadFlags, costs: &CostFlags) -> Taken {
        let graph = self.inputs.graph.clone().unwrap_or("-".into());
        Taken::with_starts(&[vec![graph], costs.files(read)].concat(), &self.starts())
    }
}

impl<'a> Job<'a> {
    /// Checks every output, then reads the graph and its costs and roles.
    pub fn open(
        flags: &'a FileFlags,
        read: &ReadFlags,
        costs: &CostFlags,
        taken: &mut Taken,
        command: &str,
        console: Console,
    ) -> Result<Self, Error> {
        let (output, is_start) = taken.solution_output(flags.output.as_deref())?;
        let mut optional = |path: &Option<PathBuf>| {
            path.as_deref().map(|path| taken.output(Some(path))).transpose()
        };
        let (clusters, trace) = (optional(&flags.clusters)?, optional(&flags.trace)?);
        let tables =
            clusters.iter().chain(&trace).map(|table| table.misnamed(&["csv", "txt"], "CSV"));
        let misnamed = tables.chain([output.misnamed(&["json", "txt"], "JSON or PACE's format")]);
        misnamed.flatten().for_each(|warning| console.warn(warning));
        let mut options = ReadOptions { has_exact_counts: flags.pace, ..costs.reading(read) };
        flags
            .starts()
            .iter()
            .chain(costs.earlier())
            .for_each(|path| file::follow_labels(path, &mut options));
        let path = input::file_of(flags.inputs.graph.as_deref());
        let mut graph = input::read_graph(path, &options, command, console)?;
        let resumed = flags.output.as_deref().filter(|_| flags.resume);
        costs.problem.apply(&mut graph, resumed.map(file::stored_question).unwrap_or_default())?;
        costs.problem.remark(&graph).into_iter().for_each(|remark| console.say(remark));
        let source = Source { path, options: &options.as_read(&graph) };
        let given = costs.apply(&mut graph, &options, command, console)?;

        let is_json = matches!(flags.output_format, OutputFormat::Json);
        let origin =
            is_json.then(|| Origin::new(&graph, &source, &given, &output.folder())).transpose()?;
        let keeps_optima = is_start || flags.resume;
        let mut keeper = Keeper::new(output, origin, keeps_optima, &graph)?;
        keeper.has_stats = flags.stats;
        let files = Files { solution: Some(keeper), ..Files::default() };
        Ok(Self {
            flags,
            console,
            graph,
            files,
            clusters,
            trace,
            needs_proof: false,
            optima: None,
            keeps_optima,
        })
    }

    pub fn certify(&mut self, path: &Path, taken: &mut Taken) -> Result<(), Error> {
        self.graph.check_can_be_certified()?;
        self.files.certify(path, &self.graph, taken);
        match (&self.files.certificate, &self.files.solution) {
            (
                Some(Ok(Certifier { output: Output::Stdout, .. })),
                Some(Keeper { output: Output::Stdout, .. }),
            ) => {
                return Err(Error::Invalid("the solution and the certificate cannot both go to standard output; give --output".into()));
            }
            (Some(Err(cause)), _) => {
                self.console.warn(format!("{cause}; going on without a certificate"))
            }
            _ => {}
        }
        Ok(())
    }

    pub fn survey(&mut self, optima: OptimaFiles) -> Result<(), Error> {
        let certificate =
            self.files.certificate.iter().flatten().map(|certifier| &certifier.output);
        let others = self
            .files
            .solution
            .iter()
            .map(|keeper| &keeper.output)
            .chain(certificate)
            .chain(&self.clusters)
            .chain(&self.trace);
        let is_shown = |output: &&Output| matches!(output, Output::Stdout);
        if optima.outputs().filter(is_shown).count()
            > usize::from(others.filter(is_shown).count() == 0)
        {
            return Err(Error::Invalid("--all or --membership cannot share standard output with another result; give --output".into()));
        }
        self.optima = Some(optima);
        Ok(())
    }

    pub fn run(mut self, mut options: SolveOptions, task: Task) -> Result<Exit, Error> {
        for path in &self.flags.starts() {
            let claim = input::read_claim(path, "solve")?;
            options.initial.push(job::start(&self.graph, &claim, path)?);
            let bounds = claim.bounds_for(&self.graph);
            if Some(path) == self.flags.output.as_ref() {
                self.keeps_optima &= bounds.as_ref().is_some_and(|bounds| !bounds.is_withdrawn);
            }
            self.files.inherited.extend(bounds);
        }
        self.needs_proof = self.flags.pace && task.is_proof();
        options.keeps_evidence = matches!(self.files.certificate, Some(Ok(_)));
        options.interrupt = Some(signals::interrupt_flag()?);
        self.optima.iter().try_for_each(|_| Survey::prepare(&self.graph, &mut options))?;
        let bar = self.console.bar(options.time_limit);
        bar.set_message("looking for a first set");
        let (graph, mut watch) =
            (self.graph.clone(), Watch { bar, history: Trace::default(), stopping_since: None });
        let solution = supervised(&graph, &options, task, &mut |progress| {
            self.observe(progress, &options, &mut watch)
        });
        self.finish(solution, &options, &mut watch)
    }

    fn observe(&mut self, progress: &Progress, options: &SolveOptions, watch: &mut Watch) {
        let (time, score) = (progress.time(), Score::so_far(progress, &self.graph));
        watch.history.note(time, score);
        watch.bar.set_position(time.as_millis() as u64);
        watch.bar.set_message(score.after(time));
        if progress.is_stopping()
            && watch.stopping_since.get_or_insert_with(Instant::now).elapsed() > GRACE
        {
            std::process::exit(
                super::exit::exit_code(self.finish(progress.solution(), options, watch)).into(),
            );
        }
        if let Err(error) = self.files.refresh(progress) {
            watch.bar.suspend(|| self.console.warn(error));
        }
    }

    /// Writes every output that can be written, whatever became of the others.
    fn finish(
        &self,
        solution: Result<Solution, Error>,
        options: &SolveOptions,
        watch: &mut Watch,
    ) -> Result<Exit, Error> {
        let mut solution = solution.inspect_err(|_| watch.bar.finish_and_clear())?;
        let surveyed = self.optima.as_ref().map(|optima| {
            watch.bar.set_message(format!("size {}; looking for all optima", solution.size()));
            // A write that fails now fails again below, and is reported then.
            _ = self.files.save_so_far(&solution);
            optima.write(options, &mut solution, self.keeps_optima)
        });
        watch.bar.finish_and_clear();
        if self.needs_proof && !solution.is_optimal() {
            self.console.say(format!(
                "no proof, so nothing is written: {}",
                Score::of(&solution, &self.graph).after(solution.time())
            ));
            return Ok(Exit::Undecided);
        }
        let saved = self.files.save(&mut solution).map_err(|error| {
            let keeper = self
                .files
                .solution
                .as_ref()
                .filter(|keeper| !matches!(keeper.output, Output::Stdout));
            match keeper.map(|keeper| keeper.write(&Output::Stdout, &solution)) {
                Some(Ok(())) => {
                    Error::Failed(format!("{error}; the solution went to standard output instead"))
                }
                _ => error,
            }
        });
        watch.history.push(solution.time(), Score::of(&solution, &self.graph));
        let clusters = self
            .clusters
            .iter()
            .try_for_each(|output| output.write(|out| file::write_clusters(out, &solution)));
        let trace =
            self.trace.iter().try_for_each(|output| output.write(|out| watch.history.write(out)));
        let certificate = self.files.save_certificate(&mut solution);
        solution.warnings().iter().for_each(|warning| self.console.warn(warning));
        if self.flags.stats {
            Console { quiet: false }.say(stats::table(solution.stats()));
        }
        let count = solution.count.as_ref().map(count_summary).unwrap_or_default();
        let membership = surveyed.iter().flatten().next().map_or("", String::as_str);
        self.console.say(format!(
            "{}{}{count}{membership}",
            summary(&solution, &self.graph),
            verdict(&solution, options)
        ));
        saved
            .and(clusters)
            .and(trace)
            .and(certificate)
            .and(surveyed.transpose())
            .map(|_| Exit::Done)
    }
}
