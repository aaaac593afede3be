//! The threads of a call. They end with it, so none is left in a process that goes on to fork.

use super::error::{Error, invalid};
use super::limits;

/// One for each core, unless a number is given.
pub(crate) fn count(given: Option<usize>) -> Result<usize, Error> {
    let cores = || std::thread::available_parallelism().map_or(1, |cores| cores.get());
    match given {
        None => Ok(cores().min(limits::THREADS)),
        Some(threads @ 1..=limits::THREADS) => Ok(threads),
        Some(_) => invalid!("--threads must lie between 1 and {}", limits::THREADS),
    }
}

pub(crate) fn pool(threads: usize) -> Result<rayon::ThreadPool, Error> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    pool.map_err(|error| Error::Failed(format!("cannot start {threads} threads: {error}")))
}
