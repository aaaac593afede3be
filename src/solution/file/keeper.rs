//! Keeps a run's solution in its file: refreshed along the way, and never worse than what the run
//! went on from.

use std::io;
use std::path::Path;
use std::time::{Duration, Instant};

use super::write::{write_json, write_pace};
use super::{Claim, Origin};
use crate::question::Graph;
use crate::question::amount::Amount;
use crate::solution::{Progress, Solution};
use crate::support::error::Error;
use crate::support::output::{Output, cannot_write};

/// A file is refreshed at most this often, and takes no more than a twentieth of one thread.
const REFRESH_PERIOD: Duration = Duration::from_millis(500);
const REFRESH_PAUSES: u32 = 20;

pub(crate) struct Keeper {
    pub output: Output,
    /// `None` for PACE's format.
    origin: Option<Origin>,
    pub has_stats: bool,
    /// Whether the output may hold a solution that it must not lose.
    is_resumed: bool,
    last_refresh: parking_lot::Mutex<Refresh>,
}

#[derive(Clone, Copy)]
struct Refresh {
    /// The value and the bound.
    saved: Option<[Amount; 2]>,
    ended: Instant,
    /// A refresh cannot be cut short, so none starts that might outlast the run.
    took: Duration,
}

impl Keeper {
    pub fn new(
        output: Output,
        origin: Option<Origin>,
        is_resumed: bool,
        graph: &Graph,
    ) -> Result<Self, Error> {
        let loss = is_resumed.then(|| would_lose(output.name(), graph, origin.is_some())).flatten();
        if let Some(cause) = loss {
            return Err(cannot_write(output.name(), &io::Error::other(cause)));
        }
        let last_refresh =
            Refresh { saved: None, ended: Instant::now(), took: Duration::ZERO }.into();
        Ok(Self { output, origin, has_stats: true, is_resumed, last_refresh })
    }

    /// Whether the run goes on from a file whose proof, if it has one, is for this very question.
    pub fn has_bounds_for(&self, graph: &Graph) -> bool {
        let holds = |claim: Claim| !claim.is_withdrawn && claim.bounds_for(graph).is_some();
        self.is_resumed && held(self.output.name()).is_none_or(holds)
    }

    /// Saves the best solution so far, if it is new and the time has come.
    pub fn refresh(&self, progress: &Progress) -> Result<(), Error> {
        let (last, now, values) =
            (*self.last_refresh.lock(), Instant::now(), Some(progress.score().values()));
        let is_due = matches!(self.output, Output::File(_))
            && now >= last.ended + REFRESH_PERIOD.max(last.took * REFRESH_PAUSES)
            && last.saved != values
            && !progress.is_stopping()
            && progress.time_left().is_none_or(|left| left > 2 * last.took);
        if !is_due {
            return Ok(());
        }
        let saved = progress.solution().and_then(|mut solution| self.save(&mut solution));
        *self.last_refresh.lock() =
            Refresh { saved: values, ended: Instant::now(), took: now.elapsed() };
        saved
    }

    /// Saves the solution, with whatever the output holds that is better.
    pub fn save(&self, solution: &mut Solution) -> Result<(), Error> {
        let is_resumed = self.is_resumed && matches!(self.output, Output::File(_));
        let _lock = is_resumed.then(|| self.output.lock());
        if let Some(claim) = is_resumed.then(|| held(self.output.name())).flatten() {
            inherit(solution, &claim);
        }
        self.write(&self.output, solution)
    }

    pub fn write(&self, output: &Output, solution: &Solution) -> Result<(), Error> {
        output.write(|out| match &self.origin {
            Some(origin) => write_json(out, solution, origin, self.has_stats),
            None => write_pace(out, solution),
        })
    }
}

/// Takes the better set, the higher bound and the better count from the file, which another run of the same job may
/// have improved.
fn inherit(solution: &mut Solution, claim: &Claim) {
    let labels = claim.set(&solution.graph, None).ok();
    let Some(stored) = labels.and_then(|(labels, _)| Solution::of(&solution.graph, &labels).ok())
    else {
        return;
    };
    if stored.is_better_than(solution) {
        solution.replace(stored);
    }
    let Some(bounds) = claim.bounds_for(&solution.graph) else { return };
    solution.inherit(bounds);
    if let Some(earlier) = claim.count.as_ref().filter(|_| bounds.cost == solution.cost) {
        solution.count.get_or_insert_with(|| earlier.clone()).inherit(earlier);
        solution.states_question = true;
    }
}

pub(crate) fn has_content(path: &Path) -> bool {
    path.metadata().is_ok_and(|file| file.is_file() && file.len() > 0)
}

/// Only a regular file: a pipe could block for good.
pub(crate) fn held(path: &Path) -> Option<Claim> {
    has_content(path).then(|| Claim::open(path).ok())?
}

/// What the file has that this run could not write back to it.
fn would_lose(path: &Path, graph: &Graph, is_json: bool) -> Option<&'static str> {
    let claim = held(path)?;
    if claim.terms.is_some() && graph.costs_and_roles.is_none() {
        Some(
            "it was made with costs or roles, and this run has none; give them, or name another file",
        )
    } else if !claim.has_siting_of(graph) {
        Some(
            "it was made for other clients, candidates or distances, or another cover or limit, than this run has; give those, or name another file",
        )
    } else if !is_json && claim.bounds().is_some() {
        Some("the PACE format would lose the lower bound that it holds; name another file")
    } else {
        None
    }
}
