//! The weak components of a W that dominates every vertex, as additions merge them.

use crate::model::SetSystem;
use crate::support::union_find::UnionFind;

pub(super) struct Components {
    /// The members that dominate a vertex are all in one component, and this is its first number.
    /// The one component that is not listed has 0.
    numbers: Vec<u32>,
    pub numbered: Vec<u32>,
    merged: UnionFind,
    /// For each number, the last count that has seen it.
    seen: Vec<u32>,
    counts: u32,
}

impl Components {
    pub fn new(vertex_count: usize) -> Self {
        Self {
            numbers: vec![0; vertex_count],
            numbered: Vec::new(),
            merged: UnionFind::new(1),
            seen: Vec::new(),
            counts: 0,
        }
    }

    /// `minor` has the members of each component but one.
    pub fn number(&mut self, minor: &[Vec<u32>], system: &SetSystem) {
        self.numbered.drain(..).for_each(|vertex| self.numbers[vertex as usize] = 0);
        for (members, number) in minor.iter().zip(1..) {
            for &vertex in members.iter().flat_map(|&member| &system.elements[member]) {
                if std::mem::replace(&mut self.numbers[vertex as usize], number) == 0 {
                    self.numbered.push(vertex);
                }
            }
        }
        (self.merged, self.seen, self.counts) =
            (UnionFind::new(minor.len() + 1), vec![0; minor.len() + 1], 0);
    }

    pub fn are_one(&self) -> bool {
        self.merged.count() == 1
    }

    /// Whether two vertices were in different components when those were numbered.
    #[inline]
    pub fn differ(&self, a: u32, b: u32) -> bool {
        self.numbers[a as usize] != self.numbers[b as usize]
    }

    /// How many lie within two hops of the vertex with this closed neighbourhood.
    #[inline]
    pub fn count_near(&mut self, closed: &[u32]) -> u32 {
        self.counts += 1;
        let roots = closed.iter().map(|&near| self.merged.find(self.numbers[near as usize]));
        roots
            .filter(|&root| {
                std::mem::replace(&mut self.seen[root as usize], self.counts) != self.counts
            })
            .count() as u32
    }

    pub fn merge(&mut self, closed: &[u32]) {
        for pair in closed.windows(2) {
            self.merged.union(self.numbers[pair[0] as usize], self.numbers[pair[1] as usize]);
        }
    }
}
