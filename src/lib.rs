//! Minimum weakly connected dominating sets: the fewest vertices whose edges alone connect a graph.
//!
//! [`Graph::set_problem`] asks for a plain, total, connected or independent dominating set, or for more hops.
//!
//! Build or read a [`Graph`], then call [`solve`] for a small set with a lower bound, or [`exact`]
//! for a proved minimum. Every set has passed a separate verifier, which [`verify`] and [`prove`]
//! apply to sets from anywhere. [`verify_certificate`] checks a proof without trusting the solver.
//!
//! ```
//! use fpls_par::{Graph, SolveOptions};
//!
//! let path = Graph::from_edges([("a", "b"), ("b", "c"), ("c", "d"), ("d", "e")])?;
//! let mut options = SolveOptions::default();
//! options.threads = Some(2);
//! let solution = fpls_par::solve(&path, &options)?;
//! assert_eq!(solution.vertices(), ["b", "d"]);
//! assert!(solution.is_optimal());
//! assert!(fpls_par::verify(&path, &["a", "d"]).is_err());
//! # Ok::<(), fpls_par::Error>(())
//! ```

#![cfg_attr(not(feature = "gis"), allow(dead_code, reason = "some code serves only its readers"))]

mod api;
/// For the Python package. Not part of the library's API.
#[doc(hidden)]
pub mod bindings;
/// The `fpls-par` command. Not part of the library's API.
#[doc(hidden)]
pub mod cli;
mod drawing;
mod engine;
mod formats;
mod graph;
mod ground;
mod kernel;
mod model;
mod proof;
mod question;
mod search;
mod solution;
mod support;
#[cfg(test)]
mod testing;

pub use api::algorithm::Algorithm;
#[cfg(fuzzing)]
pub use api::certificate::check_certificate_for_fuzzing;
pub use api::certificate::verify_certificate;
pub use api::challenge::Proof;
pub use api::export::write_model;
pub use api::optima::{all_optima, membership};
pub use api::options::SolveOptions;
pub use api::solve::{exact, exact_with_progress, solve, solve_with_progress};
pub use api::verify::{Failure, failures, prove, prove_with, verify};
pub use engine::{Membership, StopReason};
pub use formats::{Backhaul, Components, Direction, Format, ReadOptions};
pub use proof::ProverKind;
pub use question::Graph;
pub use question::amount::Amount;
pub use question::problem::Problem;
pub use search::fpls::FplsOptions;
#[cfg(fuzzing)]
pub use solution::file::read_solution_for_fuzzing;
pub use solution::{MethodStats, Progress, Solution};
pub use support::error::{Error, ReadError, Rejection};
