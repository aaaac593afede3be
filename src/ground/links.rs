//! Finds the links of many points on all threads, within the limit and the memory.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};

use crate::support::error::{Fault, refuse};
use crate::support::{limits, memory, threads};

pub(crate) const DISTANCE: &str = "distance";

/// So many sources tell how many links there will be, before those take the memory.
const SAMPLED_SOURCES: usize = 64;
/// A link takes this much here and in the graph together.
const LINK_BYTES: u64 = 64;

#[derive(Clone, Copy)]
pub(crate) struct Link {
    pub ends: [u32; 2],
    pub value: f64,
}

/// To a thousandth, so that a table of links gives the same links again under the same threshold.
pub(crate) fn rounded(value: f64) -> f64 {
    (value * 1000.0).round() / 1000.0
}

/// The threads that the work may use, and a flag that ends it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Pace {
    pub threads: Option<usize>,
    pub interrupt: Option<Arc<AtomicBool>>,
}

/// It has no bearing on what is found.
impl PartialEq for Pace {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Pace {
    /// Gives rayon's calls within `work` their threads.
    pub fn run<T: Send>(&self, work: impl FnOnce() -> T + Send) -> Result<T, Fault> {
        Ok(threads::count(self.threads).and_then(threads::pool).map_err(Fault::new)?.install(work))
    }

    pub fn check(&self) -> Result<(), Fault> {
        match self.interrupt.as_ref().is_some_and(|flag| flag.load(Relaxed)) {
            true => refuse!("interrupted before the links were found"),
            false => Ok(()),
        }
    }

    /// Within [`Self::run`]. `finder` gives each thread a function that adds the links of one source.
    pub fn links<F: FnMut(u32, &mut Vec<Link>) -> Result<(), Fault>>(
        &self,
        sources: &[u32],
        finder: impl Fn() -> F + Sync,
    ) -> Result<Vec<Link>, Fault> {
        let step = sources.len().div_ceil(SAMPLED_SOURCES).max(1);
        let part = |is_sample: bool| {
            let own = sources.iter().enumerate().filter(|(at, _)| (at % step == 0) == is_sample);
            Vec::from_iter(own.map(|(_, &source)| source))
        };
        let sample = self.links_of(&part(true), 0, &finder)?.concat();
        let expected = (sample.len() * step) as u64;
        // A sample can be far out, so only a count decides near the limit.
        check_count(expected / 2)?;
        memory::check(LINK_BYTES * expected.min(limits::REACH)).map_err(|lack| {
            Fault::new(format!(
                "the points have about {expected} links: {lack}; give a shorter reach"
            ))
        })?;
        let mut all = self.links_of(&part(false), sample.len(), &finder)?;
        all.push(sample);
        Ok(all.concat())
    }

    /// The fault is that of the first source that has one, on any number of threads.
    fn links_of<F: FnMut(u32, &mut Vec<Link>) -> Result<(), Fault>>(
        &self,
        sources: &[u32],
        known: usize,
        finder: &(impl Fn() -> F + Sync),
    ) -> Result<Vec<Vec<Link>>, Fault> {
        let (next, count) = (AtomicUsize::new(0), AtomicUsize::new(known));
        let mut parts = rayon::broadcast(|_| {
            let (mut find, mut links) = (None, Vec::new());
            while let at = next.fetch_add(1, Relaxed)
                && let Some(&source) = sources.get(at)
            {
                let before = links.len();
                let found = find.get_or_insert_with(finder)(source, &mut links);
                let all = count.fetch_add(links.len() - before, Relaxed) + links.len() - before;
                if let Err(fault) = found.and(check_count(all as u64)).and(self.check()) {
                    next.store(sources.len(), Relaxed);
                    return Err((at, fault));
                }
            }
            Ok(links)
        });
        parts.sort_by_key(|part| part.as_ref().map_or_else(|(at, _)| *at, |_| usize::MAX));
        parts.into_iter().map(|part| part.map_err(|(_, fault)| fault)).collect()
    }
}

fn check_count(links: u64) -> Result<(), Fault> {
    match links <= limits::REACH {
        true => Ok(()),
        false => refuse!(
            "the points have more than the limit of {} links; give a shorter reach",
            limits::REACH
        ),
    }
}
