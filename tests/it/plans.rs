//! Seeded costs and roles for small graphs, and their optima by brute force. The unit tests use
//! this file too.

use proptest::prelude::*;

use super::small_graphs::{Sample, samples};
use super::{Amount, Graph};

/// A graph with terms. Costs are in millionths.
#[derive(Clone, Debug)]
pub struct Plan {
    pub sample: Sample,
    pub costs: Vec<u64>,
    pub required: Vec<u32>,
    pub forbidden: Vec<u32>,
}

pub fn amount(millionths: u64) -> Amount {
    format!("{millionths}e-6").parse().unwrap()
}

impl Plan {
    /// `numbers` are random, and `kind` picks how costs and roles follow from them.
    pub fn new(sample: Sample, kind: u32, numbers: &[u32]) -> Self {
        let number = |vertex: u32, salt: u32| {
            u64::from(numbers[(2 * vertex + salt) as usize % numbers.len()])
        };
        let cost = |vertex| match (kind % 7, number(vertex, 0)) {
            (0, _) => 2_500_000,
            (1, number) => number % 4 * 1_000_000,
            (2, number) => (80 + number % 41) * 1_000_000,
            (3, number) => (1 + number % 9) * 10u64.pow((number / 9 % 7) as u32) * 1000,
            (4, number) => 1_000_000 + u64::from(number % 5 == 0) * 1_000_000,
            (5, number) => 1_000_000_000 + number % 3,
            (_, number) => 1 + number % 5_000_000,
        };
        let [required_share, forbidden_share] =
            [[0, 0], [2, 0], [0, 3], [2, 6]][(kind / 7 % 4) as usize];
        let with_share = |share: std::ops::Range<u64>| {
            (0..sample.count).filter(|&vertex| share.contains(&(number(vertex, 1) % 16))).collect()
        };
        Self {
            costs: (0..sample.count).map(cost).collect(),
            required: with_share(0..required_share),
            forbidden: with_share(required_share..required_share + forbidden_share),
            sample,
        }
    }

    pub fn graph(&self) -> Graph {
        let mut graph = Graph::from_edges(self.sample.pairs()).unwrap();
        for (vertex, &cost) in self.costs.iter().enumerate() {
            graph.set_cost(&vertex.to_string(), amount(cost)).unwrap();
        }
        self.required.iter().for_each(|vertex| graph.require(&vertex.to_string()).unwrap());
        self.forbidden.iter().for_each(|vertex| graph.forbid(&vertex.to_string()).unwrap());
        graph
    }

    pub fn cost_of(&self, set: &[u32]) -> Amount {
        amount(set.iter().map(|&vertex| self.costs[vertex as usize]).sum())
    }

    pub fn accepts(&self, set: &[u32]) -> bool {
        self.required.iter().all(|vertex| set.contains(vertex))
            && !self.forbidden.iter().any(|vertex| set.contains(vertex))
            && self.sample.accepts(set.iter().copied())
    }

    /// A valid set that is least by `key`, or `None` if there is no valid set.
    pub fn best_by<K: Ord>(&self, key: impl Fn(&[u32]) -> K) -> Option<Vec<u32>> {
        let sets = (0..1u32 << self.sample.count)
            .map(|bits| Vec::from_iter((0..self.sample.count).filter(|v| (bits >> v) & 1 == 1)));
        sets.fold(None, |best, set| {
            let is_better = best.as_ref().is_none_or(|best: &Vec<u32>| key(&set) < key(best));
            if is_better && self.accepts(&set) { Some(set) } else { best }
        })
    }

    pub fn cheapest(&self) -> Option<Vec<u32>> {
        self.best_by(|set| set.iter().map(|&vertex| self.costs[vertex as usize]).sum::<u64>())
    }
}

/// Costs that are equal, few with zeros, close, widely spread or fine, with roles that may leave no answer.
pub fn plans(most: u32) -> impl Strategy<Value = Plan> {
    let numbers = prop::collection::vec(any::<u32>(), 2 * most as usize);
    (samples(most), 0..28u32, numbers)
        .prop_map(|(sample, kind, numbers)| Plan::new(sample, kind, &numbers))
}
