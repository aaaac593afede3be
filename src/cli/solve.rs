//! `fpls-par solve`

use super::job::{FileFlags, Order};
use super::question::QuestionFlags;
use super::settings::RunFlags;
use crate::api::algorithm::Algorithm;
use crate::api::options::SolveOptions;
use crate::question::amount::Amount;
use crate::search::fpls::FplsOptions;
use crate::support::error::Error;

const EXAMPLES: &str = "\
With no limit, solve ends when size meets bound, when the search stalls, or after 60 s.

Examples:
  fpls-par solve --threads 16 < graph.txt > sol.json
  fpls-par solve sensors.csv --radius 18 --clusters heads.csv -o sol.json
  fpls-par solve graph.txt --sites sites.csv --require gateway -o plan.json
  fpls-par solve sensors.csv --radius 18 --survive -o sturdy.json
  fpls-par solve blocks.csv --radius 400 --demand population --budget 50
  fpls-par solve devices.csv --candidates masts.csv --radius 10000 --capacity 60
  fpls-par solve devices.csv --candidates masts.csv --shortest-reach --budget 10
  fpls-par solve town.gpkg:homes --candidates town.gpkg:shops --streets town.osm.pbf --within 200
  fpls-par solve farms.csv --candidates masts.csv --radius 10000 --terrain N44W072.hgt
  fpls-par solve changed.txt --keep plan.json -o repaired.json
  fpls-par solve graph.txt --time-limit 2m --resume -o sol.json
  fpls-par solve graph.txt --stats --without annealing,maxsat
  fpls-par solve graph.txt --algorithm fpls --without feedback --restarts 100";

/// Find a small or cheap solution, with a lower bound
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    #[command(flatten)]
    files: FileFlags,
    #[command(flatten)]
    run: RunFlags,
    /// Stop at size K or less or, with costs, at cost K or less. Under --budget, once a demand of K is covered, and under --shortest-reach at a reach of K
    #[arg(long, value_name = "K", value_parser = crate::question::spec::amount)]
    target: Option<Amount>,
    /// Stop after N restarts (the paper's OUTER). With no time limit, the run is repeatable
    #[arg(long, value_name = "N", visible_alias = "outer")]
    restarts: Option<u64>,
    /// The search
    #[arg(long, default_value = "fpls-plus")]
    algorithm: Algorithm,
    #[command(flatten)]
    question: QuestionFlags,
    #[command(flatten)]
    fpls: FplsOptions,
}

impl Arguments {
    pub fn order(&self) -> Result<Order<'_>, Error> {
        let &Self { target: target_cost, restarts, algorithm, ref files, ref question, .. } = self;
        let fpls = self.fpls.clone().if_used(algorithm == Algorithm::Fpls)?;
        let options = SolveOptions { target_cost, restarts, algorithm, fpls, ..self.run.options() };
        Ok(Order { files, question, optima: None, options, task: algorithm.task() })
    }
}
