//! Seeded small graphs, and their optima by brute force. The unit tests use this file too.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

pub fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(7),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

/// The vertices are `0..count`. Edges are distinct, lower end first.
#[derive(Clone, Debug)]
pub struct Sample {
    pub count: u32,
    pub edges: Vec<(u32, u32)>,
}

impl Sample {
    pub fn new(count: u32, edges: impl IntoIterator<Item = (u32, u32)>) -> Self {
        let proper = edges.into_iter().filter(|(a, b)| a != b);
        let edges =
            std::collections::BTreeSet::from_iter(proper.map(|(a, b)| (a.min(b), a.max(b))));
        Self { count, edges: edges.into_iter().collect() }
    }

    pub fn cycle(count: u32) -> Self {
        Self::new(count, (0..count).map(|v| (v, (v + 1) % count)))
    }

    pub fn path(count: u32) -> Self {
        Self::new(count, (1..count).map(|v| (v - 1, v)))
    }

    pub fn grid(side: u32) -> Self {
        let across = (0..side * side).filter(|v| v % side > 0).map(|v| (v - 1, v));
        Self::new(side * side, across.chain((side..side * side).map(|v| (v - side, v))))
    }

    /// A cycle with chords that follow no pattern, which is hard to prove for its size.
    pub fn tangle(count: u32) -> Self {
        let chord = |v: u32, salt: u32| {
            (v, ((v * 3 + salt).pow(2).wrapping_mul(2_654_435_761) >> 9) % count)
        };
        Self::new(count, (0..count).flat_map(|v| [(v, (v + 1) % count), chord(v, 1), chord(v, 2)]))
    }

    /// For `Graph::from_edges`, in which a loop declares a vertex.
    pub fn pairs(&self) -> impl Iterator<Item = (u32, u32)> {
        (0..self.count).map(|v| (v, v)).chain(self.edges.iter().copied())
    }

    fn closed_neighbourhoods(&self) -> Vec<u32> {
        let mut closed = Vec::from_iter((0..self.count).map(|v| 1 << v));
        for &(a, b) in &self.edges {
            closed[a as usize] |= 1 << b;
            closed[b as usize] |= 1 << a;
        }
        closed
    }

    /// Whether the set is valid, from the definition.
    pub fn accepts(&self, set: impl IntoIterator<Item = u32>) -> bool {
        let mut bits = 0;
        let is_distinct = set.into_iter().all(|v| {
            (bits >> v) & 1 == 0 && {
                bits |= 1 << v;
                true
            }
        });
        is_distinct && is_valid(&self.closed_neighbourhoods(), bits)
    }

    pub fn optimum(&self) -> usize {
        let closed = self.closed_neighbourhoods();
        let improve = |best: u32, set: u32| {
            if set.count_ones() < best && is_valid(&closed, set) { set.count_ones() } else { best }
        };
        (0..1 << self.count).fold(self.count, improve) as usize
    }
}

fn is_valid(closed: &[u32], set: u32) -> bool {
    let stars = |set: u32| {
        closed.iter().enumerate().filter(move |(v, _)| (set >> v) & 1 == 1).map(|(_, &star)| star)
    };
    let reach = |start: u32, set: u32| {
        closed.iter().fold(start, |reached, _| {
            stars(set).fold(reached, |all, star| if all & star != 0 { all | star } else { all })
        })
    };
    let everything = (1 << closed.len()) - 1;
    stars(set).fold(0, |all, star| all | star) == everything
        && (0..closed.len()).all(|v| reach(1 << v, set) & closed[v] == closed[v])
}

/// Random graphs, connected or not, and shapes whose smallest dominating sets fall apart.
pub fn samples(most: u32) -> impl Strategy<Value = Sample> {
    let numbers = prop::collection::vec(any::<u16>().prop_map(u32::from), 8 * most as usize);
    (1..=most, 0..7, 0..4u32, numbers).prop_map(|(count, family, extra, numbers)| {
        let mut numbers = numbers.into_iter().cycle();
        let mut below = |limit: u32| numbers.next().unwrap() % limit;
        let (mut edges, chords) = match family {
            0 => (Vec::new(), count * (extra + 1) / 2),
            1 => ((1..count).map(|v| (below(v), v)).collect(), 2 * extra),
            2 => (Sample::cycle(count).edges, extra),
            3 => (Sample::cycle(count).edges, count / 2 + extra),
            // Paths that start, and often end, on earlier vertices.
            4 => (
                (1..count)
                    .flat_map(|v| {
                        if below(4) == 0 {
                            vec![(below(v), v), (below(v), v - 1)]
                        } else {
                            vec![(v - 1, v)]
                        }
                    })
                    .collect(),
                1,
            ),
            // A spider, and a chain of cliques.
            5 => ((1..count).map(|v| (v.saturating_sub(extra + 2), v)).collect(), below(3)),
            _ => {
                let size = extra + 2;
                let cliques =
                    (0..count).flat_map(|v| (v - v % size..v).map(move |other| (other, v)));
                (cliques.chain(Sample::cycle(count).edges).collect(), below(2))
            }
        };
        edges.extend((0..chords).map(|_| (below(count), below(count))));
        Sample::new(count, edges)
    })
}
