//! Runs long work on a thread of its own, so that the calling thread can go on hearing Ctrl-C.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use fpls_par::{Error, SolveOptions};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use crate::errors::raised;

pub const POLL: Duration = Duration::from_millis(20);

/// On a huge graph a pass cannot be cut short. After this long an interrupted call returns without
/// it, and the thread ends by itself. It touches nothing of Python's.
const GRACE: Duration = Duration::from_millis(250);

pub fn wait_for<T: Send + 'static>(
    py: Python,
    work: impl FnOnce() -> Result<T, Error> + Send + 'static,
) -> PyResult<T> {
    watch(py, SolveOptions::default(), |_| work(), || Ok(false))
}

/// `work` gets the options with an interrupt. The calling thread runs `tick` many times a second and once at the
/// end. It stops the work by saying true, or by an exception, which is passed on.
pub fn watch<T: Send + 'static>(
    py: Python,
    mut options: SolveOptions,
    work: impl FnOnce(SolveOptions) -> Result<T, Error> + Send + 'static,
    mut tick: impl FnMut() -> PyResult<bool>,
) -> PyResult<T> {
    struct Announce(Arc<AtomicBool>, thread::Thread);
    impl Drop for Announce {
        fn drop(&mut self) {
            self.0.store(true, Ordering::Release);
            self.1.unpark();
        }
    }
    let (interrupt, has_ended) = (Arc::<AtomicBool>::default(), Arc::<AtomicBool>::default());
    let announce = Announce(Arc::clone(&has_ended), thread::current());
    options.interrupt = Some(Arc::clone(&interrupt));
    let worker = thread::Builder::new().spawn(move || {
        let _announce = announce;
        work(options)
    })?;
    let wait = |longest: Duration| {
        let end = Instant::now() + longest;
        py.detach(|| {
            while !has_ended.load(Ordering::Acquire) && Instant::now() < end {
                thread::park_timeout(end.saturating_duration_since(Instant::now()));
            }
            has_ended.load(Ordering::Acquire)
        })
    };
    loop {
        let is_done = wait(POLL);
        match py.check_signals().and_then(|()| tick()) {
            Ok(_) if is_done => return result(worker),
            Ok(must_stop) => _ = interrupt.fetch_or(must_stop, Ordering::Relaxed),
            Err(exception) => {
                interrupt.store(true, Ordering::Relaxed);
                wait(GRACE);
                return Err(exception);
            }
        }
    }
}

pub fn result<T>(worker: JoinHandle<Result<T, Error>>) -> PyResult<T> {
    let ended = worker.join().map_err(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let cause = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no cause given");
        PyRuntimeError::new_err(format!("internal fault in fpls-par: {cause}"))
    });
    ended?.map_err(raised)
}
