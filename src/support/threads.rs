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

/// How long the pool's threads have had a processor, in all. `None` where the system does not tell.
pub(crate) fn busy_time(pool: &rayon::ThreadPool) -> Option<std::time::Duration> {
    #[cfg(unix)]
    let own = || rustix::time::clock_gettime(rustix::time::ClockId::ThreadCPUTime).try_into().ok();
    #[cfg(not(unix))]
    let own = || None;
    pool.broadcast(|_| -> Option<std::time::Duration> { own() }).into_iter().sum()
}
