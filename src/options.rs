//! The settings of a run.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use crate::error::Error;
use crate::graph::amount::Amount;
use crate::limits;
use crate::proof::ProverKind;
use crate::search::fpls::FplsOptions;

/// A search algorithm.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Algorithm {
    /// Reductions, then annealing and weighting on what is left
    #[default]
    FplsPlus,
    /// The published algorithm, on the graph as given
    Fpls,
}

impl Algorithm {
    pub(crate) fn check_takes_terms(self) -> Result<(), Error> {
        match self {
            Self::FplsPlus => Ok(()),
            Self::Fpls => Err(Error::Invalid(
                "--algorithm fpls has no costs or roles, as the paper has none; use fpls-plus"
                    .into(),
            )),
        }
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::FplsPlus => "fpls-plus",
            Self::Fpls => "fpls",
        }
    }
}

/// The settings of [`solve`](crate::solve) and [`exact`](crate::exact). Start from the default.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SolveOptions {
    /// The search of `solve`. `exact` always uses the default.
    pub algorithm: Algorithm,
    /// The prover of `exact`. `solve` always uses the default.
    pub prover: ProverKind,
    /// By default, one for each core.
    pub threads: Option<usize>,
    /// With neither this nor `restarts`, `solve` ends when it stalls, or after 60 seconds, and
    /// `exact` when it has its proof.
    pub time_limit: Option<Duration>,
    /// 1 by default.
    pub seed: u64,
    /// Stop at this size or less or, if the graph has costs, at this cost or less.
    pub target: Option<usize>,
    /// As `target`, for a cost that need not be whole. It goes before `target`.
    pub target_cost: Option<Amount>,
    /// Stop `solve` after this many restarts. With no time limit, the same seed and number of
    /// threads then give the same vertices.
    pub restarts: Option<u64>,
    /// Valid sets, as labels, to go on from. The result is no larger, or no dearer, than any of them.
    pub initial: Vec<Vec<String>>,
    /// Set this flag from any thread to end the run with its best set.
    pub interrupt: Option<Arc<AtomicBool>>,
    /// The settings of [`Algorithm::Fpls`].
    pub fpls: FplsOptions,
    /// When the clock started, if before the call.
    pub(crate) started: Option<Instant>,
}

impl Default for SolveOptions {
    fn default() -> Self {
        Self {
            algorithm: Algorithm::default(),
            prover: ProverKind::default(),
            threads: None,
            time_limit: None,
            seed: 1,
            target: None,
            target_cost: None,
            restarts: None,
            initial: Vec::new(),
            interrupt: None,
            fpls: FplsOptions::default(),
            started: None,
        }
    }
}

impl SolveOptions {
    /// When the clock of the time limit started.
    pub(crate) fn start(&self) -> Instant {
        self.started.unwrap_or_else(Instant::now)
    }

    pub(crate) fn target_amount(&self) -> Option<Amount> {
        self.target_cost.or(self.target.map(|target| Amount::from(target as u64)))
    }

    /// The number of threads, once all settings are found to be in range.
    pub(crate) fn checked_threads(&self) -> Result<usize, Error> {
        self.fpls.check().map_err(|cause| Error::Invalid(cause.into()))?;
        if self.restarts == Some(0) {
            return Err(Error::Invalid("--restarts must be at least 1".into()));
        }
        match self.threads {
            None => Ok(std::thread::available_parallelism()
                .map_or(1, |cores| cores.get().min(limits::THREADS))),
            Some(threads @ 1..=limits::THREADS) => Ok(threads),
            Some(_) => {
                Err(Error::Invalid(format!("--threads must lie between 1 and {}", limits::THREADS)))
            }
        }
    }
}
