//! Cuts a cover into districts.

use rand::Rng as _;
use rand::seq::SliceRandom;

use crate::model::{Part, SetSystem};
use crate::support::Rng;
use crate::support::bits::ones;
use crate::support::lists::Lists;
use crate::support::union_find::UnionFind;

const NONE: u32 = u32::MAX;

pub(crate) struct Districts {
    /// The chosen sets of each district.
    pub sets: Lists,
    /// The elements of each district, ascending.
    pub elements: Lists,
}

impl Districts {
    /// Grows districts of up to `size` chosen sets, breadth-first from random places.
    pub fn new(system: &SetSystem, cover: &[u32], size: usize, rng: &mut Rng) -> Self {
        let memberships = cover
            .iter()
            .zip(0..)
            .flat_map(|(&set, at)| system.elements[set].iter().map(move |&e| (e, at)));
        let holders = Lists::grouped(system.element_count(), memberships);
        let mut district_of = vec![NONE; cover.len()];
        // How many of each element's holders have been taken, so that none is scanned twice.
        let mut taken = vec![0; system.element_count()];
        let mut centres = Vec::from_iter(0..cover.len() as u32);
        centres.shuffle(rng);
        let (mut sets, mut members) = (Lists::new(), Vec::new());
        for centre in centres {
            if district_of[centre as usize] != NONE {
                continue;
            }
            let district = sets.len() as u32;
            district_of[centre as usize] = district;
            members.push(cover[centre as usize]);
            let mut next = 0;
            while next < members.len() && members.len() < size {
                for &element in &system.elements[members[next]] {
                    for &other in &holders[element][taken[element as usize] as usize..] {
                        if members.len() == size {
                            break;
                        }
                        taken[element as usize] += 1;
                        if district_of[other as usize] == NONE {
                            district_of[other as usize] = district;
                            members.push(cover[other as usize]);
                        }
                    }
                }
                next += 1;
            }
            sets.push(members.drain(..));
        }
        let elements = share_out(&holders, &district_of, &sets);
        Self { sets, elements }
    }

    /// The mean share of a set's elements that lie in one district, from a sample. It is near 1 on
    /// a map or a mesh, and low on a social network, where every set straddles a border.
    pub fn cohesion(&self, system: &SetSystem, rng: &mut Rng) -> f64 {
        const SAMPLED_SETS: usize = 500;
        const SAMPLED_ELEMENTS: usize = 16;
        let regions_of = self.elements.transposed(system.element_count());
        let share = |_| {
            let set = &system.elements[rng.random_range(0..system.set_count() as u32)];
            let spread = set.iter().step_by(set.len().div_ceil(SAMPLED_ELEMENTS));
            // An element that many districts share says nothing about borders.
            let sample = spread.filter(|&&element| regions_of[element].len() <= 2);
            let mut districts =
                Vec::from_iter(sample.clone().flat_map(|&element| &regions_of[element]));
            districts.sort_unstable();
            districts.chunk_by(|a, b| a == b).map(<[_]>::len).max().unwrap_or(0) as f64
                / sample.count().max(1) as f64
        };
        (0..SAMPLED_SETS).map(share).sum::<f64>() / SAMPLED_SETS as f64
    }

    /// The district as a system of its own, whose `vertices` are sets of the whole, and its cover.
    pub fn extract(&self, district: u32, system: &SetSystem) -> (Part, Vec<u32>) {
        let elements = &self.elements[district];
        // A bit for each set that has two of the elements, and the count of such sets before each
        // word.
        let mut bits = vec![[0u64; 2]; system.set_count().div_ceil(64)];
        for &set in elements.iter().flat_map(|&element| &system.sets[element]) {
            let [once, twice] = &mut bits[set as usize / 64];
            *twice |= *once & 1 << (set % 64);
            *once |= 1 << (set % 64);
        }
        let mut vertices = Vec::new();
        for ([before, twice], first) in bits.iter_mut().zip((0..).step_by(64)) {
            *before = vertices.len() as u64;
            vertices.extend(ones(*twice).map(|place| first + place as u32));
        }
        let local = |&set: &u32| {
            let ([before, twice], bit) = (bits[set as usize / 64], 1u64 << (set % 64));
            (twice & bit != 0).then(|| before as u32 + (twice & (bit - 1)).count_ones())
        };
        let mut sets = Lists::new();
        elements
            .iter()
            .for_each(|&element| sets.push(system.sets[element].iter().filter_map(local)));
        let costs = vertices.iter().map(|&set| system.cost(set));
        let system =
            SetSystem::of_memberships(system.kind(), sets, vertices.len()).with_costs(costs);
        (Part { system, vertices }, self.sets[district].iter().filter_map(local).collect())
    }
}

/// A district keeps an element that merges two of its sets. Otherwise the element goes to one district,
/// and to another only if the two are not yet connected: the fewer elements, the freer the search.
fn share_out(holders: &Lists, district_of: &[u32], sets: &Lists) -> Lists {
    let mut connected = UnionFind::new(sets.len());
    let (mut shares, mut districts) = (Vec::with_capacity(holders.len()), Vec::new());
    for (holders, element) in holders.iter().zip(0..) {
        districts.clear();
        districts.extend(holders.iter().map(|&holder| district_of[holder as usize]));
        if districts.iter().all(|&district| district == districts[0]) {
            shares.push((districts[0], element));
            continue;
        }
        districts.sort_unstable();
        let runs = districts.chunk_by(|a, b| a == b);
        // The smallest district is the likeliest to be left as it is.
        let owner = runs
            .clone()
            .min_by_key(|run| (run.len() == 1, sets[run[0]].len()))
            .map_or(NONE, |run| run[0]);
        for run in runs {
            if connected.union(owner, run[0]) || run[0] == owner || run.len() > 1 {
                shares.push((run[0], element));
            }
        }
    }
    Lists::grouped(sets.len(), shares.iter().copied())
}
