//! The MIP: one binary per set, and rows that are added when an answer breaks them.

#[cfg(all(feature = "system-cbc", unix))]
mod cbc;
#[cfg(all(feature = "system-cbc", unix))]
mod child;
#[cfg(all(feature = "system-cbc", unix))]
mod rounds;
#[cfg(all(feature = "system-cbc", unix))]
mod rows;
#[cfg(all(feature = "system-cbc", unix))]
mod separation;

use std::ops::ControlFlow;
use std::time::Instant;

/// Whether this build can solve a MIP.
pub const HAS_CBC: bool = cfg!(all(feature = "system-cbc", unix));

/// Choose the fewest sets that join all elements into one piece.
#[derive(Clone, Debug)]
pub struct Problem {
    /// At least 2.
    pub element_count: usize,
    /// Together they join all elements. None names an element twice.
    pub sets: Vec<Vec<u32>>,
    /// The size of a cover that the caller has.
    pub known_size: usize,
}

/// News of one problem.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Report {
    /// No cover is smaller. At most the size of the best cover so far.
    Bound(usize),
    /// A cover smaller than any before it.
    Cover(Vec<u32>),
}

/// Why the MIP gave no result.
#[derive(Debug, thiserror::Error)]
pub enum MipError {
    /// This build has no CBC.
    #[error("this build has no MIP solver")]
    Unavailable,
    /// CBC could not start, or failed.
    #[error("{0}")]
    Failed(String),
}

/// Hears a report with its problem's index, or `None` at least every 20 ms. It can end the work.
pub type Listener<'a> = dyn FnMut(Option<(usize, Report)>) -> ControlFlow<()> + 'a;

/// Solves the problems in turn, until all are proved, the deadline passes or the listener ends it.
/// Calls that race on one problem pass different values of `strategy`.
pub fn minimise(
    problems: &[Problem],
    strategy: usize,
    deadline: Option<Instant>,
    listener: &mut Listener,
) -> Result<(), MipError> {
    #[cfg(all(feature = "system-cbc", unix))]
    return child::run(deadline, listener, |send| {
        for (at, problem) in problems.iter().enumerate() {
            rounds::solve(problem, strategy, deadline, &mut |report| send(at, report))?;
        }
        Ok(())
    });
    #[cfg(not(all(feature = "system-cbc", unix)))]
    {
        _ = (problems, strategy, deadline, listener);
        Err(MipError::Unavailable)
    }
}
