//! Writes a run's certificate, and never over one that proves more of the same question.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, SystemTime};

use crossbeam_channel::{Receiver, RecvTimeoutError};

use super::certificate::bound_in_file;
use crate::question::Graph;
use crate::question::amount::Amount;
use crate::solution::Solution;
use crate::solution::file::has_content;
use crate::support::error::Error;
use crate::support::output::{Output, Taken};

/// How long the end of a run waits for the check of the earlier certificate.
const PATIENCE: Duration = Duration::from_secs(1);

pub(crate) struct Certifier {
    pub output: Output,
    earlier: Option<Earlier>,
}

/// The check of what a file holds. It runs beside the run, and ends when this is dropped.
struct Earlier {
    stamp: Option<(SystemTime, u64)>,
    /// Nothing comes if the file proves nothing of this question.
    bound: Receiver<Amount>,
    is_unwanted: Arc<AtomicBool>,
}

fn stamp(path: &Path) -> Option<(SystemTime, u64)> {
    path.metadata().and_then(|file| Ok((file.modified()?, file.len()))).ok()
}

impl Earlier {
    fn check(output: &Output, graph: &Graph) -> Option<Self> {
        let Output::File(path) = output else { return None };
        let (stamp, is_unwanted) =
            (has_content(path).then(|| stamp(path))?, Arc::<AtomicBool>::default());
        let (sender, bound) = crossbeam_channel::bounded(1);
        let (path, graph, flag) = (PathBuf::from(path), graph.clone(), is_unwanted.clone());
        let check = move || {
            bound_in_file(&graph, &path, &|| flag.load(Ordering::Relaxed))
                .map(|bound| sender.send(bound))
        };
        std::thread::Builder::new().spawn(check).ok().map(|_| Self { stamp, bound, is_unwanted })
    }
}

impl Drop for Earlier {
    fn drop(&mut self) {
        self.is_unwanted.store(true, Ordering::Relaxed);
    }
}

impl Certifier {
    pub fn new(output: Output, graph: &Graph) -> Self {
        Self { earlier: Earlier::check(&output, graph), output }
    }

    pub fn save(&self, solution: &mut Solution) -> Result<(), Error> {
        let Some((evidence, own)) = solution.certificate.take() else { return Ok(()) };
        let (_lock, path) = (self.output.lock(), self.output.name());
        // Another run of the same job may have written the file since.
        let known = self.earlier.as_ref().filter(|earlier| earlier.stamp == stamp(path));
        let is_weak = own < solution.cost();
        let fresh = (is_weak && known.is_none())
            .then(|| Earlier::check(&self.output, solution.graph()))
            .flatten();
        match known
            .or(fresh.as_ref())
            .filter(|_| is_weak)
            .map(|earlier| earlier.bound.recv_timeout(PATIENCE))
        {
            Some(Ok(held)) if held > own => {
                solution.warn(format!(
                    "{} stays as it was, since it proves a bound of {held} and this run only {own}",
                    path.display()
                ));
                Ok(())
            }
            Some(Err(RecvTimeoutError::Timeout)) => {
                let beside = path.with_added_extension("new");
                solution.warn(format!(
                    "{} may prove more than this run, and there was no time to check it; this run's certificate is {}",
                    path.display(),
                    beside.display()
                ));
                Taken::of(&solution.graph().files)
                    .output(Some(&beside))?
                    .write(|out| evidence.write(out))
            }
            _ => self.output.write(|out| evidence.write(out)),
        }
    }
}
