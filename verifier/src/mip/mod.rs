//! The MIP: one binary per set, and rows that are added when an answer breaks them.

#[cfg(all(feature = "system-cbc", unix))]
mod solver;

/// Whether this build can solve a MIP.
pub const HAS_CBC: bool = cfg!(all(feature = "system-cbc", unix));

/// Choose the fewest sets that join all elements into one piece.
#[derive(Clone, Debug)]
pub struct Problem {
    /// At least 2.
    pub element_count: usize,
    /// Together they join all elements. None names an element twice.
    pub sets: Vec<Vec<u32>>,
}

/// The caller's side of a proof, which any of its threads may use.
pub trait Client: Sync {
    /// The size of the best cover known. It may fall at any time.
    fn size(&self) -> usize;
    /// Takes a smaller cover.
    fn offer(&self, cover: Vec<u32>);
    /// Hears that no cover is smaller than `bound`.
    fn raise_bound(&self, bound: usize);
    /// Asked every few milliseconds.
    fn must_stop(&self) -> bool;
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

/// Works with up to `threads` processes until the bound meets the client's size, or it says stop.
pub fn minimise(problem: &Problem, threads: usize, client: &dyn Client) -> Result<(), MipError> {
    #[cfg(all(feature = "system-cbc", unix))]
    return solver::solve(problem, threads, client).map_err(MipError::Failed);
    #[cfg(not(all(feature = "system-cbc", unix)))]
    {
        _ = (problem, threads, client);
        Err(MipError::Unavailable)
    }
}
