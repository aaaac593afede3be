//! Which vertices a member covers, by searches along the links.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// How far a member covers.
#[derive(Clone, Debug, Default)]
pub enum Reach {
    /// So many hops along the edges as the rules say.
    #[default]
    Edges,
    /// So many hops along these arcs, each from its first vertex to its second.
    Arcs(Vec<(u32, u32)>),
    /// Along arcs that have lengths.
    Within {
        /// An edge that leads both ways is listed twice.
        arcs: Vec<(u32, u32)>,
        /// One for each arc.
        lengths: Vec<u64>,
        /// The longest path that covers.
        most: u64,
    },
}

/// The arcs out of each vertex, the shortest first.
pub(crate) struct Arcs {
    starts: Vec<usize>,
    heads: Vec<u32>,
    /// Empty if all are 1.
    lengths: Vec<u64>,
}

impl Arcs {
    pub fn of_edges(count: usize, edges: impl IntoIterator<Item = (u32, u32)> + Clone) -> Self {
        Self::new(count, || edges.clone().into_iter().flat_map(|(a, b)| [(a, b), (b, a)]), &[])
    }

    pub fn new<I: Iterator<Item = (u32, u32)>>(
        count: usize,
        arcs: impl Fn() -> I,
        given: &[u64],
    ) -> Self {
        let mut starts = vec![0; count + 1];
        arcs().for_each(|(tail, _)| starts[tail as usize + 1] += 1);
        (0..count).for_each(|vertex| starts[vertex + 1] += starts[vertex]);
        let (mut heads, mut lengths, mut next) =
            (vec![0; starts[count]], vec![0; given.len()], starts.clone());
        arcs().enumerate().for_each(|(at, (tail, head))| {
            let place = &mut next[tail as usize];
            heads[*place] = head;
            if let Some(&length) = given.get(at) {
                lengths[*place] = length;
            }
            *place += 1;
        });
        for span in starts.windows(2).filter(|_| !given.is_empty()).map(|ends| ends[0]..ends[1]) {
            let mut own = Vec::from_iter(span.clone().map(|at| (lengths[at], heads[at])));
            own.sort_unstable();
            span.zip(own).for_each(|(at, arc)| (lengths[at], heads[at]) = arc);
        }
        Self { starts, heads, lengths }
    }

    pub fn count(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn of(&self, vertex: u32) -> &[u32] {
        &self.heads[self.starts[vertex as usize]..self.starts[vertex as usize + 1]]
    }

    /// Those that are no longer than `most`.
    pub fn with_lengths(&self, vertex: u32, most: u64) -> impl Iterator<Item = (u32, u64)> {
        let places = self.starts[vertex as usize]..self.starts[vertex as usize + 1];
        places
            .map(|at| (self.heads[at], self.lengths.get(at).copied().unwrap_or(1)))
            .take_while(move |&(_, length)| length <= most)
    }
}

pub(crate) struct Walker {
    arcs: Arcs,
    most: u64,
    /// From the centre of the present ball, and `u64::MAX` between balls.
    distances: Vec<u64>,
}

impl Walker {
    pub fn new(reach: &Reach, hops: u32, count: usize, edges: &[(u32, u32)]) -> Self {
        let (arcs, most) = match reach {
            Reach::Edges => (Arcs::of_edges(count, edges.iter().copied()), hops.into()),
            Reach::Arcs(arcs) => (Arcs::new(count, || arcs.iter().copied(), &[]), hops.into()),
            Reach::Within { arcs, lengths, most } => {
                (Arcs::new(count, || arcs.iter().copied(), lengths), *most)
            }
        };
        Self { arcs, most, distances: vec![u64::MAX; count] }
    }

    /// The others that this vertex covers.
    pub fn ball(&mut self, centre: u32) -> Vec<u32> {
        let (mut ball, mut waiting) = (vec![centre], BinaryHeap::from([Reverse((0, centre))]));
        let (has_lengths, count) = (!self.arcs.lengths.is_empty(), self.arcs.count());
        self.distances[centre as usize] = 0;
        while let Some(Reverse((distance, vertex))) = waiting.pop().filter(|_| ball.len() < count) {
            if distance > self.distances[vertex as usize] {
                continue;
            }
            for (other, length) in self.arcs.with_lengths(vertex, self.most - distance) {
                let (further, known) = (distance + length, &mut self.distances[other as usize]);
                if further < *known {
                    ball.extend((*known == u64::MAX).then_some(other));
                    *known = further;
                    waiting.extend(
                        (has_lengths || further < self.most).then_some(Reverse((further, other))),
                    );
                }
            }
        }
        ball.iter().for_each(|&vertex| self.distances[vertex as usize] = u64::MAX);
        ball.split_off(1)
    }

    /// For each vertex, whether a member covers it or is it. Each member's search ends wherever an
    /// earlier one was as near.
    pub fn covered(&self, members: &[u32]) -> Vec<bool> {
        let (mut nearest, mut waiting) = (vec![u64::MAX; self.arcs.count()], BinaryHeap::new());
        members.iter().for_each(|&member| nearest[member as usize] = 0);
        for &member in members {
            waiting.push(Reverse((0u64, member)));
            while let Some(Reverse((distance, vertex))) = waiting.pop() {
                if distance > nearest[vertex as usize] {
                    continue;
                }
                for (other, length) in self.arcs.with_lengths(vertex, self.most - distance) {
                    let further = distance + length;
                    if further < nearest[other as usize] {
                        nearest[other as usize] = further;
                        waiting.push(Reverse((further, other)));
                    }
                }
            }
        }
        nearest.into_iter().map(|distance| distance <= self.most).collect()
    }

    /// For each vertex, whether a member other than itself covers it.
    ///
    /// It searches from all members at once, and a vertex passes on the first two that reach it. A
    /// member that it does not pass on has two others that are no further.
    pub fn covered_by_others(&self, members: &[u32]) -> Vec<bool> {
        const NONE: u32 = u32::MAX;
        let (mut passed, mut is_covered) =
            (vec![[NONE; 2]; self.arcs.count()], vec![false; self.arcs.count()]);
        let has_lengths = !self.arcs.lengths.is_empty();
        let has_room = |passed: [u32; 2], member: u32| passed[1] == NONE && passed[0] != member;
        let (mut starts, mut waiting) =
            (members.iter().map(|&member| Reverse((0u64, member, member))), BinaryHeap::new());
        while let Some(Reverse((distance, vertex, member))) =
            starts.next().or_else(|| waiting.pop())
        {
            let own = &mut passed[vertex as usize];
            if !has_room(*own, member) {
                continue;
            }
            own[usize::from(own[0] != NONE)] = member;
            for (other, length) in self.arcs.with_lengths(vertex, self.most - distance) {
                let further = distance + length;
                is_covered[other as usize] |= other != member;
                let leads_on = further < self.most || has_lengths && further == self.most;
                if leads_on && has_room(passed[other as usize], member) {
                    waiting.push(Reverse((further, other, member)));
                }
            }
        }
        is_covered
    }
}
