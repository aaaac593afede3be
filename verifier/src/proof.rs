//! Proves a set minimum on the graph as given, with no reductions.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::forest::Forest;
use crate::mip::{self, Client, Limits, MipError, Problem};

/// What became of an attempt to prove a set minimum.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// No smaller set exists.
    Minimum,
    /// This valid set is smaller.
    Smaller(Vec<u32>),
    /// Stopped with this much proved.
    Undecided {
        /// No valid set is smaller than this.
        lower_bound: usize,
        /// What went wrong with CBC, if that is why it stopped.
        fault: Option<String>,
    },
}

/// Looks for a valid set smaller than `set`, which must be valid itself. Edges are distinct, and
/// none is a loop.
pub fn prove(
    vertex_count: usize,
    edges: &[(u32, u32)],
    set: &[u32],
    limits: Limits,
    must_stop: &(dyn Fn() -> bool + Sync),
) -> Result<Verdict, MipError> {
    let mut is_member = vec![false; vertex_count];
    set.iter().for_each(|&vertex| is_member[vertex as usize] = true);
    let mut closed = Vec::from_iter((0..vertex_count as u32).map(|vertex| vec![vertex]));
    let mut forest = Forest::new(vertex_count);
    for &(a, b) in edges {
        closed[a as usize].push(b);
        closed[b as usize].push(a);
        forest.unite(a, b);
    }
    let mut components = forest.trees();
    components.sort_by_key(Vec::len);
    let (mut local, mut lower_bound, mut fault) = (vec![0; vertex_count], 0, None);
    for component in &components {
        let size = component.iter().filter(|&&vertex| is_member[vertex as usize]).count() as u64;
        let attempt =
            Attempt { size, bound: AtomicU64::new(1), smaller: OnceLock::new(), must_stop };
        if !attempt.must_stop() {
            component.iter().zip(0..).for_each(|(&vertex, at)| local[vertex as usize] = at);
            let set_of = |&vertex: &u32| {
                closed[vertex as usize].iter().map(|&other| local[other as usize]).collect()
            };
            let problem = Problem {
                element_count: component.len(),
                sets: component.iter().map(set_of).collect(),
                costs: vec![1; component.len()],
            };
            match mip::minimise(&problem, limits, &attempt) {
                Err(MipError::Failed(cause)) => fault = Some(cause),
                ended => ended?,
            }
        }
        if let Some(sets) = attempt.smaller.get() {
            component.iter().for_each(|&vertex| is_member[vertex as usize] = false);
            sets.iter().for_each(|&set| is_member[component[set as usize] as usize] = true);
            let smaller = Vec::from_iter(
                (0..vertex_count as u32).filter(|&vertex| is_member[vertex as usize]),
            );
            let invalid = |witness| MipError::Failed(format!("CBC gave an invalid set: {witness}"));
            crate::check(vertex_count, edges.iter().copied(), &smaller).map_err(invalid)?;
            return Ok(Verdict::Smaller(smaller));
        }
        lower_bound += attempt.bound.into_inner() as usize;
    }
    Ok(if lower_bound == set.len() {
        Verdict::Minimum
    } else {
        Verdict::Undecided { lower_bound, fault }
    })
}

/// The proof for one component. It ends at the first smaller cover.
struct Attempt<'a> {
    size: u64,
    bound: AtomicU64,
    smaller: OnceLock<Vec<u32>>,
    must_stop: &'a (dyn Fn() -> bool + Sync),
}

impl Client for Attempt<'_> {
    fn incumbent(&self) -> u64 {
        self.smaller.get().map_or(self.size, |cover| cover.len() as u64)
    }

    fn offer(&self, cover: Vec<u32>) {
        _ = self.smaller.set(cover);
    }

    fn raise_bound(&self, bound: u64) {
        self.bound.fetch_max(bound, Ordering::Relaxed);
    }

    fn must_stop(&self) -> bool {
        self.smaller.get().is_some()
            || self.bound.load(Ordering::Relaxed) == self.size
            || (self.must_stop)()
    }
}
