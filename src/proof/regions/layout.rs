//! Groups of sets with cheap borders.

use std::collections::BinaryHeap;

use foldhash::HashMap;
use rand::Rng as _;
use rand::seq::SliceRandom;

use crate::model::SetSystem;
use crate::support::Rng;
use crate::support::lists::Lists;
use crate::support::union_find::UnionFind;

/// An element in more groups or sets than this says nothing about which belong together.
pub(super) const MOST_SHARERS: usize = 16;

const SMOOTHING_ROUNDS: usize = 6;
const STEPS_BETWEEN_POLLS: usize = 1024;
const WORK_BETWEEN_POLLS: usize = 16_384;

/// What a layout is made for.
pub(super) struct Terrain<'a> {
    pub system: &'a SetSystem,
    /// What it costs to have each element on a border.
    pub weights: Vec<f32>,
    /// After a stop, a layout is valid but poor.
    pub must_stop: &'a dyn Fn() -> bool,
}

/// Which group each set is in. No group is empty.
pub(super) struct Layout {
    pub group_of: Vec<u32>,
    pub count: usize,
}

impl Layout {
    /// Connected groups of about so many sets.
    pub fn new(terrain: &Terrain, size: usize, rng: &mut Rng) -> Self {
        let count = terrain.system.set_count();
        let singles = Self { group_of: (0..count as u32).collect(), count };
        let mut layout = singles.coarsened(terrain, size, |_| true);
        let most = size + size / 4;
        layout.smooth(terrain, most, rng);
        layout.split_apart(terrain.system).coarsened(terrain, most, |_| true)
    }

    /// The sets of each group.
    pub fn members(&self) -> Lists {
        Lists::grouped(self.count, self.group_of.iter().copied().zip(0..))
    }

    /// The groups that have each element, ascending.
    pub fn sharers(&self, system: &SetSystem) -> Lists {
        let mut sharers = Lists::with_capacity(system.element_count(), system.entries());
        for sets in system.sets.iter() {
            sharers.push(sets.iter().map(|&set| self.group_of[set as usize]));
        }
        sharers.sort_and_dedup();
        sharers
    }

    fn sizes(&self) -> Vec<usize> {
        self.members().iter().map(<[u32]>::len).collect()
    }

    /// Merges groups while they stay within `most_sets`, first those that share most for their size.
    pub fn coarsened(
        &self,
        terrain: &Terrain,
        most_sets: usize,
        may_merge: impl Fn(u32) -> bool,
    ) -> Self {
        let mut sizes = self.sizes();
        let mut links = self.links(terrain, may_merge);
        let entry = |a: u32, b: u32, weight: f32, sizes: &[usize]| {
            let (a_size, b_size) = (sizes[a as usize], sizes[b as usize]);
            let score = weight / ((a_size * b_size) as f32).sqrt();
            (score.to_bits(), a.min(b), a.max(b), (a_size + b_size) as u32)
        };
        let mut pairs = BinaryHeap::new();
        for (a, links) in (0..).zip(&links) {
            let later = links.iter().filter(|&(&b, _)| a < b);
            pairs.extend(later.map(|(&b, &weight)| entry(a, b, weight, &sizes)));
        }
        let mut merged = UnionFind::new(self.count);
        for step in 0usize.. {
            let Some((_, a, b, size)) = pairs.pop() else { break };
            if step.is_multiple_of(STEPS_BETWEEN_POLLS) && (terrain.must_stop)() {
                break;
            }
            let size = size as usize;
            let is_current = merged.find(a) == a
                && merged.find(b) == b
                && sizes[a as usize] + sizes[b as usize] == size;
            if !is_current || size > most_sets {
                continue;
            }
            merged.absorb(a, b);
            sizes[a as usize] = size;
            links[a as usize].remove(&b);
            for (other, weight) in std::mem::take(&mut links[b as usize]) {
                if other != a {
                    links[other as usize].remove(&b);
                    *links[other as usize].entry(a).or_default() += weight;
                    *links[a as usize].entry(other).or_default() += weight;
                }
            }
            let fits = |&(&other, _): &(&u32, &f32)| size + sizes[other as usize] <= most_sets;
            let near = links[a as usize].iter().filter(fits);
            pairs.extend(near.map(|(&other, &weight)| entry(a, other, weight, &sizes)));
        }
        let number = merged.numbered();
        let group_of = self.group_of.iter().map(|&group| number[group as usize]).collect();
        Self { group_of, count: merged.count() }
    }

    /// For each group, the weight that it shares with each other.
    fn links(&self, terrain: &Terrain, may_merge: impl Fn(u32) -> bool) -> Vec<HashMap<u32, f32>> {
        let mut links = vec![HashMap::default(); self.count];
        let sharers = self.sharers(terrain.system);
        for (at, (groups, weight)) in sharers.iter().zip(&terrain.weights).enumerate() {
            if at.is_multiple_of(STEPS_BETWEEN_POLLS) && (terrain.must_stop)() {
                break;
            }
            let open = groups.iter().filter(|&&a| groups.len() <= MOST_SHARERS && may_merge(a));
            for &a in open.clone() {
                for &b in open.clone().filter(|&&b| b != a) {
                    *links[a as usize].entry(b).or_default() += weight / (groups.len() - 1) as f32;
                }
            }
        }
        links
    }

    /// Moves each set to the group that has most of its weight already, with ties at random.
    fn smooth(&mut self, terrain: &Terrain, most_sets: usize, rng: &mut Rng) {
        let (system, mut sizes) = (terrain.system, self.sizes());
        let mut order = Vec::from_iter(0..system.set_count() as u32);
        // A group nearby, its weight, and the last element that added to it.
        let (mut pulls, mut work): (Vec<(u32, f32, u32)>, _) = (Vec::new(), 0);
        for _ in (0..SMOOTHING_ROUNDS).take_while(|_| !(terrain.must_stop)()) {
            order.chunks_mut(STEPS_BETWEEN_POLLS).for_each(|near| near.shuffle(rng));
            for &set in &order {
                // A large set is a long step.
                work += system.elements[set].len() * (1 + pulls.len() / MOST_SHARERS);
                if work > WORK_BETWEEN_POLLS {
                    work = 0;
                    if (terrain.must_stop)() {
                        return;
                    }
                }
                pulls.clear();
                for &element in &system.elements[set] {
                    let weight = terrain.weights[element as usize];
                    let others = system.sets[element].iter().take(MOST_SHARERS);
                    for &other in others.filter(|&&other| other != set) {
                        let group = self.group_of[other as usize];
                        match pulls.iter_mut().find(|pull| pull.0 == group) {
                            Some(pull) if pull.2 == element => {}
                            Some(pull) => *pull = (group, pull.1 + weight, element),
                            None => {
                                pulls.push((group, weight + 1e-4 * rng.random::<f32>(), element))
                            }
                        }
                    }
                }
                let own = self.group_of[set as usize];
                pulls.retain(|pull| pull.0 == own || sizes[pull.0 as usize] < most_sets);
                if let Some(&(group, ..)) = pulls.iter().max_by(|a, b| a.1.total_cmp(&b.1)) {
                    sizes[own as usize] -= 1;
                    sizes[group as usize] += 1;
                    self.group_of[set as usize] = group;
                }
            }
        }
    }

    /// The connected components of the groups.
    fn split_apart(&self, system: &SetSystem) -> Self {
        let mut components = UnionFind::new(system.set_count());
        let mut last_met = vec![(usize::MAX, 0); self.count];
        for (element, sets) in system.sets.iter().enumerate() {
            for &set in sets {
                let last = &mut last_met[self.group_of[set as usize] as usize];
                if last.0 == element {
                    components.union(set, last.1);
                }
                *last = (element, set);
            }
        }
        Self { group_of: components.numbered(), count: components.count() }
    }
}
