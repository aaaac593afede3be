//! Runs a job on a model: the table of methods, the scheduler, the shared best, and stopping.
//!
//! The methods in `search` and `proof` each work on one set system, and know nothing of the run.
//! `searching` and `proving` drive them, and implement the small traits that they declare.

mod methods;
mod optima;
mod proving;
mod run;
mod scheduler;
mod searching;
mod splitting;
mod supervise;
mod tasks;

pub(crate) use methods::Method;
pub use optima::Membership;
pub(crate) use optima::{Optima, Visitor};
pub use run::StopReason;
pub(crate) use run::{DEFAULT_TIME_LIMIT, Run, Settings, Standing, Task, working_threads};
pub(crate) use searching::part::SEARCHES;
pub use searching::recombination::has_paid;
pub(crate) use searching::recombination::tournament;
pub(crate) use splitting::look_ahead;
pub(crate) use supervise::supervise;
pub(crate) use tasks::{merge, work};
