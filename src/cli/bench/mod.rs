//! `fpls-par bench`

mod campaign;
mod latex;
mod plot;
mod published;
mod remarks;
mod results;
mod sheet;
mod summary;
mod table;
mod traces;
mod wilcoxon;

use std::path::{Path, PathBuf};

use clap::ValueEnum;
use clap::builder::{PossibleValue, PossibleValuesParser};
use published::Published;
use results::ResultsFile;
use traces::Traces;

use super::console::Console;
use super::question::QuestionFlags;
use super::settings::RunFlags;
use crate::api::algorithm::Algorithm;
use crate::cli::exit::Exit;
use crate::proof::ProverKind;
use crate::question::amount::Amount;
use crate::question::{Spec, spec};
use crate::search::fpls::FplsOptions;
use crate::solution::file::versions;
use crate::support::error::{Error, invalid};
use crate::support::output::{Output, Taken};

const EXAMPLES: &str = "\
The table goes to standard output. Runs follow one another, each on all threads.

Examples:
  fpls-par bench graphs --runs 10 --time-limit 1 -o results.csv
  fpls-par bench graphs --algorithm fpls,fpls-plus --compare published.csv --table markdown
  fpls-par bench graphs -t 1 --algorithm grasp,ma,fpls --table latex --plot sizes.svg
  fpls-par bench graphs --restarts 20 --shard 1/2 -o shard1.csv
  fpls-par bench blocks.csv --radius 400 --demand population --budget 1..20
  fpls-par bench --merge shard1.csv shard2.csv";

/// Run graphs x seeds x algorithms, and report sizes, times and significance
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, mut_arg("budget", |flag| flag.value_parser(|text: &str| budgets(text).map(|all| all[0]))))]
pub(super) struct Arguments {
    /// Graph files, or folders of them. With --merge, results files
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Runs of each graph and algorithm, with seeds counting up from --seed [default: 10, or 1 with a range of budgets]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    runs: Option<u32>,
    /// The algorithms
    #[arg(long, value_name = "LIST", value_delimiter = ',', default_value = "fpls-plus", value_parser = algorithms())]
    algorithm: Vec<String>,
    #[command(flatten)]
    run: RunFlags,
    /// End each run after N restarts. With no time limit, sizes are repeatable
    #[arg(long, value_name = "N")]
    restarts: Option<u64>,
    /// End each run at a size of K, or with costs at a cost of K. `exact` also ends once K is out of reach
    #[arg(long, value_name = "K", value_parser = crate::question::spec::amount)]
    target: Option<Amount>,
    /// The prover of the algorithm `exact`
    #[arg(long, default_value = "auto")]
    prover: ProverKind,
    /// Keep each run's trace in this folder, as a CSV
    #[arg(long, value_name = "FOLDER")]
    traces: Option<PathBuf>,
    /// Also draw size against time, as an SVG with a panel for each graph
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    /// Add each run to this CSV as it ends, and skip the runs that it has already
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Do only the I-th of N equal shares of the runs, counting from 1
    #[arg(long, value_name = "I/N", value_parser = shard, default_value = "1/1")]
    shard: (u64, u64),
    /// Run nothing: make one table from the results files given
    #[arg(long, conflicts_with_all = ["shard", "runs", "algorithm", "restarts", "target", "prover", "time_limit", "sites", "cost", "require", "forbid", "keep", "Spec"])]
    merge: bool,
    /// Set figures beside ours, from a CSV with the columns instance, algorithm, best and mean
    #[arg(long, value_name = "FILE")]
    compare: Option<PathBuf>,
    /// Compare with only these algorithms of that file
    #[arg(long, value_name = "LIST", value_delimiter = ',', requires = "compare")]
    against: Vec<String>,
    /// The table's format
    #[arg(long, value_name = "FORMAT", default_value = "terminal", alias = "output-format")]
    table: table::Style,
    #[command(flatten)]
    question: QuestionFlags,
    #[command(flatten)]
    fpls: FplsOptions,
}

const MOST_BUDGETS: u128 = 10_000;

fn algorithms() -> PossibleValuesParser {
    let searches = Algorithm::value_variants().iter().filter_map(ValueEnum::to_possible_value);
    searches.chain([PossibleValue::new("exact").help("The proof of the command `exact`")]).into()
}

/// From the first to the last, in steps.
fn budgets(text: &str) -> Result<Vec<Amount>, String> {
    let (range, step) = text.split_once(':').unwrap_or((text, "1"));
    let (first, last) = range.split_once("..").unwrap_or((range, range));
    let [first, last, step] =
        [first, last.strip_prefix('=').unwrap_or(last), step].map(spec::budget);
    let [first, last, step] = [first?, last?, step?].map(Amount::millionths);
    let steps = last
        .checked_sub(first)
        .and_then(|span| span.checked_div(step))
        .filter(|&steps| steps < MOST_BUDGETS);
    let steps =
        steps.ok_or_else(|| format!("a range must rise, in at most {MOST_BUDGETS} steps"))?;
    Ok((0..=steps).map(|count| Amount::from_millionths(first + count * step)).collect())
}

fn shard(text: &str) -> Result<(u64, u64), &'static str> {
    let numbers =
        text.split_once('/').and_then(|(index, count)| index.parse().ok().zip(count.parse().ok()));
    numbers
        .filter(|&(index, count)| (1..=count).contains(&index))
        .ok_or("expected I/N with I from 1 to N, as in 2/8")
}

pub(super) fn run(arguments: &Arguments, console: Console) -> Result<Exit, Error> {
    let published = arguments
        .compare
        .as_deref()
        .map(|path| Published::read(path, &arguments.against))
        .transpose()?;
    let plot = arguments.plot.as_deref().map(|path| plot_output(path, arguments)).transpose()?;
    let traces = arguments.traces.as_deref().map(Traces::open).transpose()?;
    let open = |version| {
        arguments.output.as_deref().map(|path| ResultsFile::open(path, version)).transpose()
    };
    let (mut records, exit) = if arguments.merge {
        let records =
            results::merge(&arguments.paths, arguments.question.reading().encoding.as_deref())?;
        if let Some(mut file) =
            open(records.iter().map(|record| record.format_version).max().unwrap_or(1))?
        {
            records.iter().try_for_each(|record| file.append_if_new(record))?;
        }
        (records, Exit::Done)
    } else {
        let (flags, spec) = (&arguments.question, arguments.question.spec);
        let states_question = flags.reading().has_siting() || !spec.has_no_aim();
        let version = versions::lowest_for_results(
            flags.has_terms(),
            spec,
            spec.variant(Default::default()),
            states_question,
        );
        campaign::run(arguments, open(version)?.as_mut(), traces.as_ref(), console)?
    };
    if !records.is_empty() {
        let report = summary::Report::new(&summary::Grouped::new(&records), published.as_ref());
        Output::Stdout.write(|out| table::write(out, &report, arguments.table))?;
        if arguments.table == table::Style::Csv {
            report.remarks.iter().for_each(|remark| console.say(remark));
        }
    }
    if let Some(plot) = plot.filter(|_| !records.is_empty()) {
        for run in records.iter_mut().filter(|run| run.curve.is_empty()) {
            run.curve =
                traces.as_ref().map(|traces| traces.curve(run)).transpose()?.unwrap_or_default();
        }
        plot.write(|out| plot::write(out, &summary::Grouped::new(&records)))?;
    }
    Ok(exit)
}

/// The ending keeps it from replacing a graph, which may be anywhere below the folders.
fn plot_output(path: &Path, arguments: &Arguments) -> Result<Output, Error> {
    if !path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("svg")) {
        return invalid!("--plot needs a file whose name ends in .svg");
    }
    let mut taken = Taken::of(&[arguments.paths.clone(), arguments.side_files()].concat());
    if let Some(results) = &arguments.output {
        // Rows are only ever added to a file of results, so it may be an input too.
        _ = taken.reserve(results);
    }
    taken.output(Some(path))
}

impl Arguments {
    /// One for each budget.
    fn specs(&self) -> Vec<Spec> {
        let (spec, typed) = (self.question.spec, self.question.typed.0.get_raw("budget"));
        let all = typed.into_iter().flatten().find_map(|text| budgets(text.to_str()?).ok());
        all.map_or(vec![spec], |all| {
            all.into_iter().map(|one| Spec { budget: Some(one), ..spec }).collect()
        })
    }

    /// The inputs that are no graphs.
    fn side_files(&self) -> Vec<PathBuf> {
        [self.question.files(), Vec::from_iter(self.compare.clone())].concat()
    }
}
