//! The flags that set up a search.

use std::time::Duration;

use clap::Args;

use crate::api::options::SolveOptions;
use crate::support::time::duration;

#[derive(Args)]
pub(super) struct RunFlags {
    /// Stop this long after the start: 10, 0.5, 500ms, 2m or 1h
    #[arg(short, long, value_name = "TIME", value_parser = duration, allow_negative_numbers = true)]
    pub time_limit: Option<Duration>,
    /// Threads to use [default: all cores]
    #[arg(short = 'j', long, value_name = "N")]
    threads: Option<usize>,
    /// The seed of all random choices
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Methods to switch off, by the names of --stats. With --algorithm fpls: feedback, perturbation, age or cc2
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    without: Vec<String>,
}

impl RunFlags {
    pub fn options(&self) -> SolveOptions {
        SolveOptions {
            time_limit: self.time_limit,
            threads: self.threads,
            seed: self.seed,
            without: self.without.clone(),
            ..SolveOptions::default()
        }
    }
}
