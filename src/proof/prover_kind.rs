//! The provers, by the names that users know.

use std::fmt;

use fpls_par_verifier::internal::HAS_CBC;

use super::branch::Branch;
use super::decomposition::Decomposition;
use super::mip::Mip;
use super::shared::prover::Prover;
use super::simplex::BranchAndCut;
use super::sweep::Sweep;
use crate::support::error::{Error, invalid};

/// A way to prove a set minimum.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Hash,
    clap::ValueEnum,
    serde::Serialize,
    serde::Deserialize,
)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum ProverKind {
    /// All of them in turn, with most time for the one that is ahead
    #[default]
    Auto,
    /// Integer programming with CBC
    Mip,
    /// Core-guided MaxSAT with CaDiCaL, for sparse and irregular graphs
    Maxsat,
    /// Dynamic programming, for narrow graphs such as grids
    Sweep,
    /// Lagrangian branch and bound, for dense and random graphs
    Branch,
    /// Branch and cut with the simplex method, for costs, backup cover and budgets
    Simplex,
    /// Dynamic programming that needs no dominance, for independent sets of trees and narrow graphs
    Decomposition,
}

impl ProverKind {
    /// `None` for `Auto`, and for a prover that this build lacks.
    pub(crate) fn start(self) -> Option<Box<dyn Prover>> {
        match self {
            Self::Mip if HAS_CBC => Some(Box::<Mip>::default()),
            #[cfg(feature = "maxsat")]
            Self::Maxsat => Some(Box::<super::maxsat::MaxSat>::default()),
            Self::Sweep => Some(Box::<Sweep>::default()),
            Self::Branch => Some(Box::<Branch>::default()),
            Self::Simplex => Some(Box::<BranchAndCut>::default()),
            Self::Decomposition => Some(Box::new(Decomposition::new(false))),
            _ => None,
        }
    }

    pub(crate) fn check_available(self) -> Result<(), Error> {
        match self {
            Self::Mip if !HAS_CBC => Err(Error::ExactUnavailable),
            Self::Maxsat if !cfg!(feature = "maxsat") => invalid!(
                "this build has no maxsat prover: use `--prover auto`, or install fpls-par with \
                 its default features (needs a C++ compiler)"
            ),
            _ => Ok(()),
        }
    }
}

/// The name that `--prover` takes.
impl fmt::Display for ProverKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&crate::support::options::name_of(self))
    }
}
