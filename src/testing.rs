//! What the unit tests share.

#[allow(dead_code, reason = "the tests of the library use the rest")]
#[path = "../tests/it/aimed.rs"]
pub(crate) mod aimed;
#[allow(dead_code, reason = "the tests of the library use the rest")]
#[path = "../tests/it/plans.rs"]
mod plans;
#[path = "../tests/it/posed.rs"]
mod posed;
#[path = "../tests/it/small_graphs.rs"]
mod small_graphs;

pub(crate) use plans::{Plan, plans};
pub(crate) use posed::{Posed, problems};
use rand::SeedableRng;
pub(crate) use small_graphs::{Sample, samples, seeded};

use crate::kernel::{Kernel, Transcript};
use crate::model::{Cost, Kind, Model, SetSystem};
use crate::question::Graph;
use crate::question::amount::Amount;
use crate::question::problem::Problem;
use crate::search::shared::Supervisor;
use crate::support::Rng;
use crate::support::lists::Lists;

impl Sample {
    pub fn graph(&self) -> Graph {
        Graph::from_edges(self.pairs()).unwrap()
    }

    pub fn kernel(&self) -> Kernel {
        Kernel::new(&Model::new(&self.graph()).unwrap(), Transcript::default(), &|| false)
    }

    /// Set v is N[v], in the sample's own numbering.
    pub fn system(&self) -> SetSystem {
        let both_ways = Vec::from_iter(self.pairs().flat_map(|(a, b)| [(a, b), (b, a)]));
        let mut sets = Lists::grouped(self.count as usize, both_ways.iter().copied());
        sets.sort_and_dedup();
        SetSystem::new(Kind::Spanning, sets, self.count as usize)
    }

    /// As [`Self::system`], with the edges as links.
    pub fn linked(&self) -> SetSystem {
        SetSystem::linked(
            self.system().elements,
            self.count as usize,
            (*self.graph().neighbours).clone(),
        )
    }

    /// A tangle in which vertex 0 is next to every second vertex and vertex 1 to every ninth.
    pub fn with_hubs(count: u32) -> Self {
        let spokes =
            (0..count).step_by(2).map(|v| (0, v)).chain((0..count).step_by(9).map(|v| (1, v)));
        Self::new(count, Self::tangle(count).edges.into_iter().chain(spokes))
    }
}

impl SetSystem {
    /// The same sets, as a spanning system or as a plain one.
    pub fn connecting(self, connects: bool) -> Self {
        let costs = Vec::from_iter(self.costs()).into_iter();
        Self::new(
            if connects { Kind::Spanning } else { Kind::Cover },
            self.elements,
            self.sets.len(),
        )
        .with_costs(costs)
    }
}

pub(crate) fn rng(seed: u64) -> Rng {
    Rng::seed_from_u64(seed)
}

/// A cheapest cover, by trying every choice.
pub(crate) fn minimum_cover(system: &SetSystem) -> Vec<u32> {
    let sets = 0..system.set_count() as u32;
    (1..1u32 << sets.end).fold(sets.clone().collect(), |best: Vec<u32>, bits| {
        let choice = || Vec::from_iter(sets.clone().filter(|set| (bits >> set) & 1 == 1));
        if system.cost_of(&choice()) < system.cost_of(&best) && system.is_cover(&choice()) {
            choice()
        } else {
            best
        }
    })
}

/// Lets a search run its course.
pub(crate) struct Unsupervised;

impl Supervisor for Unsupervised {
    fn must_stop(&self) -> bool {
        false
    }

    fn count_moves(&self, _: u64) {}

    fn goal(&self) -> Cost {
        1
    }

    fn offer(&self, _: Cost, _: &dyn Fn() -> Vec<u32>) {}
}
