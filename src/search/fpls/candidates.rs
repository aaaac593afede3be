//! The vertices that a run of additions chooses from.
//!
//! While nothing is removed, scores only fall, so a candidate is listed once and moved down when it
//! is drawn and found to be out of date. One that waits for a flip near it, to have its ConfChange
//! set or to come within two hops of W, watches its neighbourhood.

use std::cmp::Reverse;

use rand::Rng as _;

use crate::model::SetSystem;
use crate::support::Rng;

/// Twice the score, and 1 for ConfChange. Below 2 a vertex is no candidate.
pub(super) type Rank = u32;

#[derive(Default)]
struct Bucket {
    vertices: Vec<u32>,
    /// Whether the oldest is last.
    is_sorted: bool,
}

#[derive(Clone, Copy, Default)]
struct Marks {
    /// An entry in another bucket is void.
    rank: Rank,
    is_listed: bool,
    is_waiting: bool,
    /// Whether some waiting vertex has this one in its neighbourhood.
    is_watched: bool,
}

pub(super) struct Candidates {
    by_rank: Vec<Bucket>,
    /// The buckets from this one on are empty.
    end: usize,
    marks: Vec<Marks>,
    marked: Vec<u32>,
}

impl Candidates {
    pub fn new(vertex_count: usize) -> Self {
        Self {
            by_rank: Vec::new(),
            end: 0,
            marks: vec![Marks::default(); vertex_count],
            marked: Vec::new(),
        }
    }

    pub fn clear(&mut self) {
        self.by_rank[..std::mem::take(&mut self.end)]
            .iter_mut()
            .for_each(|bucket| bucket.vertices.clear());
        self.marked.drain(..).for_each(|vertex| self.marks[vertex as usize] = Marks::default());
    }

    /// Lists a vertex unless it has been, at a score that is not too low.
    #[inline]
    pub fn list(&mut self, vertex: u32, score: impl FnOnce() -> u32) {
        if !std::mem::replace(&mut self.marks[vertex as usize].is_listed, true) {
            self.marked.push(vertex);
            self.put(vertex, 2 * score() + 1);
        }
    }

    #[inline]
    pub fn put(&mut self, vertex: u32, rank: Rank) {
        self.marks[vertex as usize].rank = rank;
        if rank < 2 {
            return;
        }
        self.end = self.end.max(rank as usize + 1);
        if self.by_rank.len() < self.end {
            self.by_rank.resize_with(self.end, Bucket::default);
        }
        let bucket = &mut self.by_rank[rank as usize];
        bucket.vertices.push(vertex);
        bucket.is_sorted = false;
    }

    /// Takes out a vertex of the highest listed rank: the oldest if `born` is given, or else any.
    #[inline]
    pub fn draw(&mut self, born: Option<&[u32]>, rng: &mut Rng) -> Option<(u32, Rank)> {
        loop {
            let rank = self.end.checked_sub(1)?;
            let Bucket { vertices, is_sorted } = &mut self.by_rank[rank];
            let Some(last) = vertices.len().checked_sub(1) else {
                self.end = rank;
                continue;
            };
            if let Some(born) = born.filter(|_| !std::mem::replace(is_sorted, true)) {
                vertices.sort_by_key(|&vertex| Reverse((born[vertex as usize], vertex)));
            }
            let at = if born.is_some() { last } else { rng.random_range(0..=last as u32) as usize };
            let vertex = vertices.swap_remove(at);
            if self.marks[vertex as usize].rank == rank as Rank {
                return Some((vertex, rank as Rank));
            }
        }
    }

    /// Has a vertex wait for a flip within two hops.
    pub fn watch(&mut self, vertex: u32, system: &SetSystem) {
        self.marks[vertex as usize].is_waiting = true;
        system.elements[vertex]
            .iter()
            .for_each(|&near| self.marks[near as usize].is_watched = true);
        self.marked.extend(&system.elements[vertex]);
    }

    /// Lists anew those that waited for a flip beside `near`, at a score that is not too low.
    #[inline]
    pub fn wake(&mut self, near: u32, system: &SetSystem, score: impl Fn(u32, Rank) -> u32) {
        if !std::mem::take(&mut self.marks[near as usize].is_watched) {
            return;
        }
        for &vertex in &system.sets[near] {
            let marks = &mut self.marks[vertex as usize];
            if std::mem::take(&mut marks.is_waiting) {
                let rank = 2 * score(vertex, marks.rank) + 1;
                self.put(vertex, rank);
            }
        }
    }
}
