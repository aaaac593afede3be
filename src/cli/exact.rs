//! `fpls-par exact`

use std::path::PathBuf;

use super::job::{FileFlags, Order};
use super::optima::OptimaFlags;
use super::question::QuestionFlags;
use super::settings::RunFlags;
use crate::api::job::Files;
use crate::api::options::SolveOptions;
use crate::engine::Task;
use crate::proof::ProverKind;
use crate::question::amount::Amount;

const EXAMPLES: &str = "\
With no limit, exact runs until it has a proof. Ctrl-C writes the best set and bound so far.

Examples:
  fpls-par exact small.txt
  fpls-par exact grid.txt --prover sweep
  fpls-par exact graph.txt --certificate proof.cert -o sol.json
  fpls-par exact graph.txt --count --all optima.jsonl --membership vertices.csv
  fpls-par exact graph.txt --target 20
  geng -c 9 | fpls-par exact --each > all.jsonl
  fpls-par exact graph.txt --time-limit 10m --initial sol.json -o proved.json
  fpls-par exact graph.txt --write-model graph.lp --time-limit 0";

/// Find a smallest or cheapest set and prove it, or give the best set and bound at the limit
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    #[command(flatten)]
    files: FileFlags,
    #[command(flatten)]
    run: RunFlags,
    /// The prover. A named one runs alone, from the search's best set
    #[arg(long, default_value = "auto")]
    prover: ProverKind,
    /// Also write evidence for the bound, which `verify --certificate` checks
    #[arg(long, value_name = "FILE", conflicts_with = "each")]
    certificate: Option<PathBuf>,
    /// First write a complete model of the graph for CPLEX, Gurobi or HiGHS
    #[arg(long, value_name = "FILE.lp", conflicts_with = "each")]
    write_model: Option<PathBuf>,
    /// Stop at a set of size or cost K or less, or at a bound above K. Under --budget, K is a demand, and under --shortest-reach a reach
    #[arg(long, value_name = "K", value_parser = crate::question::spec::amount, conflicts_with_all = ["count", "all", "membership", "pace"])]
    target: Option<Amount>,
    #[command(flatten)]
    optima: OptimaFlags,
    #[command(flatten)]
    question: QuestionFlags,
}

impl Arguments {
    pub fn order(&self) -> Order<'_> {
        let options = SolveOptions {
            prover: self.prover,
            certificate: self.certificate.clone(),
            files: Files { model: self.write_model.clone(), ..Files::default() },
            target_cost: self.target,
            stop_if_out_of_reach: self.target.is_some(),
            count: self.optima.count,
            ..self.run.options()
        };
        let Self { files, question, optima, .. } = self;
        Order { files, question, optima: Some(optima), options, task: Task::Exact }
    }
}
