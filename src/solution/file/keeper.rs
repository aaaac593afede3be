//! Keeps a run's solution in its file: refreshed along the way, and never worse than what the run
//! went on from.

use std::io;
use std::path::Path;
use std::time::{Duration, Instant};

use super::write::{write_json, write_pace};
use super::{Claim, Origin};
use crate::formats::{ReadOptions, Vintage};
use crate::graph::Graph;
use crate::graph::aim::Aim;
use crate::graph::amount::Amount;
use crate::graph::problem::Variant;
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
    /// The cost or the cover, and its bound, at the last refresh.
    saved: Option<[Amount; 2]>,
    next_refresh: Instant,
    /// A refresh cannot be cut short, so none starts that might outlast the run.
    refresh_took: Duration,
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
        let (next_refresh, refresh_took) = (Instant::now() + REFRESH_PERIOD, Duration::ZERO);
        Ok(Self {
            output,
            origin,
            has_stats: true,
            is_resumed,
            saved: None,
            next_refresh,
            refresh_took,
        })
    }

    /// Saves the best solution so far, if it is new and the time has come.
    pub fn refresh(&mut self, progress: &Progress) -> Result<(), Error> {
        let (now, standing) = (
            Instant::now(),
            Some([
                progress.covered().unwrap_or(progress.cost()),
                progress.covered_bound().unwrap_or(progress.cost_bound()),
            ]),
        );
        let is_due = matches!(self.output, Output::File(_))
            && now >= self.next_refresh
            && self.saved != standing
            && !progress.is_stopping()
            && progress.time_left().is_none_or(|left| left > 2 * self.refresh_took);
        if !is_due {
            return Ok(());
        }
        let saved = progress.solution().and_then(|mut solution| self.save(&mut solution));
        (self.saved, self.refresh_took) = (standing, now.elapsed());
        self.next_refresh = Instant::now() + REFRESH_PERIOD.max(self.refresh_took * REFRESH_PAUSES);
        saved
    }

    /// Saves the solution, with whatever the output holds that is better.
    pub fn save(&self, solution: &mut Solution) -> Result<(), Error> {
        let is_resumed = self.is_resumed && matches!(self.output, Output::File(_));
        let _lock = is_resumed.then(|| self.output.lock());
        if let Some(claim) = is_resumed.then(|| read(self.output.name())).flatten() {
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
    let Some(held) = labels.and_then(|(labels, _)| Solution::of(&solution.graph, &labels).ok())
    else {
        return;
    };
    if held.rank() < solution.rank() {
        let own = std::mem::replace(solution, held);
        let covered_bound = own.covered_bound();
        (solution.cost_bound, solution.lower_bound) = (own.cost_bound, own.lower_bound);
        (solution.count, solution.is_beyond_format_3) = (own.count, own.is_beyond_format_3);
        (solution.run, solution.warnings) = (own.run, own.warnings);
        solution.certificate = own.certificate;
        solution.tighten_covered_bound(covered_bound);
    }
    let Some(bounds) = claim.bounds_for(&solution.graph) else { return };
    solution.inherit(bounds);
    if let Some(earlier) = claim.count.as_ref().filter(|_| bounds.cost == solution.cost) {
        solution.count.get_or_insert_with(|| earlier.clone()).inherit(earlier);
        solution.is_beyond_format_3 = true;
    }
}

pub(crate) fn has_content(path: &Path) -> bool {
    path.metadata().is_ok_and(|file| file.is_file() && file.len() > 0)
}

/// Only a regular file: a pipe could block for good.
fn read(path: &Path) -> Option<Claim> {
    has_content(path).then(|| Claim::open(path).ok())?
}

/// A run that goes on from a solution of some points must call them as that solution does.
pub(crate) fn follow_labels(path: &Path, options: &mut ReadOptions) {
    if options.are_points()
        && options.id.is_none()
        && let Some(stored) =
            read(path).map(|claim| claim.graph.options()).filter(|stored| stored.are_points())
    {
        match stored.vintage {
            Vintage::Current => options.earlier_id = stored.id,
            _ => options.vintage = Vintage::LabelsBeforeId,
        }
    }
}

pub(crate) fn stored_question(path: &Path) -> (Option<Variant>, Aim) {
    read(path).map(|claim| (claim.variant, claim.aim)).unwrap_or_default()
}

/// What the file has that this run could not write back to it.
fn would_lose(path: &Path, graph: &Graph, is_json: bool) -> Option<&'static str> {
    let claim = read(path)?;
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
