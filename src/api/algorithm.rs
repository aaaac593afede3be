//! The searches, and what each takes.

use std::fmt;

use clap::ValueEnum;

use crate::engine::{Method, Task};
use crate::support::options::name_of;

/// A search algorithm. All but the default are those of the FPLS paper, and solve only its problem.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
#[non_exhaustive]
pub enum Algorithm {
    /// Reductions, then annealing and weighting on what is left
    #[default]
    FplsPlus,
    /// The published algorithm, on the graph as given
    Fpls,
    /// A reconstruction of the paper's baseline MWCDS: one construction from a random root
    Mwcds,
    /// A reconstruction of its baseline MA, a memetic algorithm
    Ma,
    /// A reconstruction of its baseline GRASP
    Grasp,
    /// A reconstruction of its baseline GRASP_impLS
    GraspImpls,
}

impl fmt::Display for Algorithm {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&name_of(self))
    }
}

impl Algorithm {
    pub(crate) fn task(self) -> Task {
        match self {
            Self::FplsPlus => Task::Solve,
            Self::Fpls => Task::Paper(Method::Fpls),
            Self::Mwcds => Task::Paper(Method::Mwcds),
            Self::Ma => Task::Paper(Method::Ma),
            Self::Grasp => Task::Paper(Method::Grasp),
            Self::GraspImpls => Task::Paper(Method::GraspImpls),
        }
    }

    pub(crate) fn is_reconstruction(self) -> bool {
        !matches!(self, Self::FplsPlus | Self::Fpls)
    }
}
