//! Keeps the time limit while the links are being found. Until all are known there is no solution to write.

use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use super::console::Console;
use super::exit::exit_code;
use crate::support::error::Error;

/// The links always get this long, so that a limit of 0 serves a small input.
const LEAST_TIME: Duration = Duration::from_secs(1);

/// Ends the process at the limit, unless it is dropped before.
pub(super) struct Deadline(Option<(Sender<()>, JoinHandle<()>)>);

impl Deadline {
    pub fn start(limit: Duration, console: Console) -> Result<Self, Error> {
        let (sender, receiver) = mpsc::channel();
        let watch = move || {
            let left = limit.max(LEAST_TIME).saturating_sub(console.started.elapsed());
            if receiver.recv_timeout(left) == Err(RecvTimeoutError::Timeout) {
                let cause = "the time limit came before all links were found, so there is no solution, and nothing is written; give a longer --time-limit";
                std::process::exit(exit_code(Err(Error::Failed(cause.into()))).into());
            }
        };
        let watcher = thread::Builder::new()
            .spawn(watch)
            .map_err(|error| Error::Failed(format!("cannot start a thread: {error}")))?;
        Ok(Self(Some((sender, watcher))))
    }
}

impl Drop for Deadline {
    /// Once this returns, the process is sure to go on.
    fn drop(&mut self) {
        if let Some((sender, watcher)) = self.0.take() {
            drop(sender);
            _ = watcher.join();
        }
    }
}
