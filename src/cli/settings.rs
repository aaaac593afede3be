//! The flags that set up a search.

use std::time::Duration;

use clap::Args;

use crate::api::options::SolveOptions;
use crate::search::fpls::FplsOptions;
use crate::support::error::Error;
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

#[derive(Args)]
#[command(next_help_heading = "With --algorithm fpls")]
pub(super) struct FplsFlags {
    /// INNER: iterations in one restart [default: 1000]
    #[arg(long, value_name = "N")]
    inner: Option<u64>,
    /// The probability of removing by Nscore and not by Dscore [default: 0.35]
    #[arg(long, value_name = "P", allow_negative_numbers = true)]
    wp: Option<f64>,
    /// Perturb after this many solutions without gain [default: 50]
    #[arg(long, value_name = "N")]
    perturbation_period: Option<u64>,
    /// The share of all vertices that a perturbation removes [default: 0.01]
    #[arg(long, value_name = "SHARE", allow_negative_numbers = true)]
    perturbation_share: Option<f64>,
}

impl FplsFlags {
    /// Refuses flags that no search would use.
    pub fn options(&self, is_used: bool) -> Result<FplsOptions, Error> {
        let paper = FplsOptions::default();
        let options = FplsOptions {
            inner: self.inner.unwrap_or(paper.inner),
            wp: self.wp.unwrap_or(paper.wp),
            perturbation_period: self.perturbation_period.unwrap_or(paper.perturbation_period),
            perturbation_share: self.perturbation_share.unwrap_or(paper.perturbation_share),
            ..paper
        };
        if options != paper && !is_used {
            return Err(Error::Invalid("the paper's parameters need --algorithm fpls".into()));
        }
        Ok(options)
    }
}
