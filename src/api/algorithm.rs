//! The two engines, and what each takes.

use crate::graph::problem::Variant;
use crate::support::error::Error;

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
    pub(crate) fn check_takes_costs(self) -> Result<(), Error> {
        match self {
            Self::FplsPlus => Ok(()),
            Self::Fpls => Err(Error::Invalid(
                "--algorithm fpls has no costs or roles, as the paper has none; use fpls-plus"
                    .into(),
            )),
        }
    }

    pub(crate) fn check_takes(self, variant: Variant) -> Result<(), Error> {
        match (self, variant.unusual()) {
            (Self::Fpls, Some(variant)) => Err(Error::Invalid(format!(
                "--algorithm fpls is for the weakly connected problem with one hop, and not for {variant}"
            ))),
            _ => Ok(()),
        }
    }
}
