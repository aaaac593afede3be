//! Partition crossover: the best of two choices, place by place.
//!
//! Two choices that both cover every element differ in some sets. Link two of those if they share
//! an element which no common set holds, or are rivals. Each linked group can then follow either choice,
//! whatever the others do, and all elements stay covered with no two rivals chosen.

use indexmap::IndexSet;

use crate::model::SetSystem;
use crate::support::lists::{Lists, membership};
use crate::support::union_find::UnionFind;

/// Each trial of a crossover is a pass over the system. They read no more entries than this in all, unless
/// they are only a few.
const MOST_TRIAL_WORK: usize = 100_000_000;
const LEAST_TRIALS: usize = 8;

/// Each is a pass, in which pieces of up to so many elements link groups. Larger groups are more often safe, but
/// their gains and losses cancel.
const SMALL_PIECES: [usize; 5] = [1, 4, 16, 64, 256];

/// The group of each of the `differing` sets, by one of its places among them. One of the choices has the
/// sets that are `here`, and holds each element with so many.
fn groups(
    system: &SetSystem,
    differing: &[u32],
    is_here: impl Fn(u32) -> bool,
    holders: impl Fn(u32) -> u32,
) -> UnionFind {
    let memberships = differing.iter().zip(0..).flat_map(|(&set, at)| {
        system.elements[set].iter().map(move |&element| u64::from(element) << 32 | at)
    });
    let mut memberships = Vec::from_iter(memberships);
    memberships.sort_unstable();
    let mut groups = UnionFind::new(differing.len());
    for run in memberships.chunk_by(|a, b| a >> 32 == b >> 32) {
        let holders_here =
            run.iter().filter(|&&entry| is_here(differing[entry as u32 as usize])).count();
        if holders_here as u32 == holders((run[0] >> 32) as u32) {
            run.iter().for_each(|&entry| _ = groups.union(run[0] as u32, entry as u32));
        }
    }
    if system.rivals().is_some() {
        let there = foldhash::HashMap::from_iter(
            differing.iter().copied().zip(0..).filter(|&(set, _)| !is_here(set)),
        );
        for (&set, at) in differing.iter().zip(0..).filter(|&(&set, _)| is_here(set)) {
            system
                .rivals_of(set)
                .iter()
                .filter_map(|rival| there.get(rival))
                .for_each(|&other| _ = groups.union(at, other));
        }
    }
    groups
}

/// Of the `differing` sets, those in the groups where the other choice costs less. A tie goes to
/// the choice in which more sets of the group are news: `is_news` tells if a set's state here is.
pub(crate) fn worse_here(
    system: &SetSystem,
    differing: &[u32],
    (is_here, holders): (&[bool], impl Fn(u32) -> u32),
    is_news: impl Fn(u32) -> bool,
) -> Vec<u32> {
    let mut groups = groups(system, differing, |set| is_here[set as usize], holders);
    let mut against = vec![(0, 0); differing.len()];
    for (&set, at) in differing.iter().zip(0..) {
        let (cost, age) = &mut against[groups.find(at) as usize];
        *cost += if is_here[set as usize] { 1 } else { -1 } * system.cost(set) as i64;
        *age += if is_news(set) { -1 } else { 1 };
    }
    let worse =
        differing.iter().zip(0..).filter(|&(_, at)| against[groups.find(at) as usize] > (0, 0));
    worse.map(|(&set, _)| set).collect()
}

/// The cheapest of some covers, with each group from another that makes it cheaper and leaves it a cover.
pub(crate) fn merged(system: &SetSystem, mut covers: Vec<&[u32]>) -> Option<Vec<u32>> {
    covers.sort_by_cached_key(|cover| system.value_of(cover));
    let (first, others) = covers.split_first()?;
    // Under a budget a cheaper group is no better, nor is it where links have costs.
    let others = others.iter().filter(|_| system.kind().sums_costs());
    Some(others.fold(first.to_vec(), |best, other| match system.connects_elements() {
        true => {
            SMALL_PIECES.into_iter().fold(best, |best, small| rewired(system, &best, other, small))
        }
        false => crossed(system, &best, other),
    }))
}

/// For a spanning system. The common sets join the elements into pieces. A group is taken from `other` only if
/// its sets there connect all the pieces that its sets in `one` did, so any number of them leave a cover.
fn rewired(system: &SetSystem, one: &[u32], other: &[u32], small: usize) -> Vec<u32> {
    let [mut is_here, is_there] = [one, other].map(|cover| membership(system.set_count(), cover));
    let mut pieces = UnionFind::new(system.element_count());
    for &common in one.iter().filter(|&&set| is_there[set as usize]) {
        pieces.union_all(&system.elements[common]);
    }
    let (piece, mut sizes) = (pieces.numbered(), vec![0; system.element_count()]);
    piece.iter().for_each(|&piece| sizes[piece as usize] += 1);
    let pieces_of = |set: u32| system.elements[set].iter().map(|&element| piece[element as usize]);
    let sets = 0..system.set_count() as u32;
    let differing =
        Vec::from_iter(sets.clone().filter(|&set| is_here[set as usize] != is_there[set as usize]));
    let (mut groups, mut first) = (UnionFind::new(differing.len()), vec![None; sizes.len()]);
    for (&set, at) in differing.iter().zip(0..) {
        for piece in pieces_of(set).filter(|&piece| sizes[piece as usize] <= small) {
            groups.union(*first[piece as usize].get_or_insert(at), at);
        }
    }
    let numbers = groups.numbered();
    for group in Lists::grouped(groups.count(), numbers.into_iter().zip(differing)).iter() {
        let (there, here): (Vec<u32>, Vec<u32>) =
            group.iter().partition(|&&set| is_there[set as usize]);
        if system.cost_of(&there) >= system.cost_of(&here) {
            continue;
        }
        let touched = IndexSet::<u32, foldhash::fast::FixedState>::from_iter(
            group.iter().flat_map(|&set| pieces_of(set)),
        );
        let places = |set: u32| {
            Vec::from_iter(
                pieces_of(set).filter_map(|piece| Some(touched.get_index_of(&piece)? as u32)),
            )
        };
        let mut connected = UnionFind::new(touched.len());
        there.iter().for_each(|&set| _ = connected.union_all(&places(set)));
        let count = connected.count();
        here.iter().for_each(|&set| _ = connected.union_all(&places(set)));
        if connected.count() == count {
            group.iter().for_each(|&set| is_here[set as usize] ^= true);
        }
    }
    sets.filter(|&set| is_here[set as usize]).collect()
}

/// The groups know nothing of links, needs or shares. So those that gain are tried together, and
/// where that leaves no cover, half by half.
fn crossed(system: &SetSystem, one: &[u32], other: &[u32]) -> Vec<u32> {
    let ([mut is_here, is_there], sets) = (
        [one, other].map(|cover| membership(system.set_count(), cover)),
        0..system.set_count() as u32,
    );
    let differing =
        Vec::from_iter(sets.clone().filter(|&set| is_here[set as usize] != is_there[set as usize]));
    let mut holders = vec![0; system.element_count()];
    one.iter()
        .flat_map(|&set| &system.elements[set])
        .for_each(|&element| holders[element as usize] += 1);
    let mut groups = groups(
        system,
        &differing,
        |set| is_here[set as usize],
        |element| holders[element as usize],
    );
    let numbers = groups.numbered();
    let groups = Lists::grouped(groups.count(), numbers.into_iter().zip(differing));
    let gain = |group: &[u32]| {
        group
            .iter()
            .map(|&set| if is_here[set as usize] { 1 } else { -1 } * system.cost(set) as i64)
            .sum::<i64>()
    };
    let gaining = Vec::from_iter(groups.iter().filter(|group| gain(group) > 0));
    let (mut untried, mut best) = (vec![&gaining[..]], one.to_vec());
    for _ in 0..LEAST_TRIALS.max(MOST_TRIAL_WORK / system.entries_and_links().max(1)) {
        let Some(tried) = untried.pop().filter(|groups| !groups.is_empty()) else { break };
        let flip = |is_here: &mut [bool]| {
            tried.iter().copied().flatten().for_each(|&set| is_here[set as usize] ^= true)
        };
        flip(&mut is_here);
        let choice = Vec::from_iter(sets.clone().filter(|&set| is_here[set as usize]));
        if system.is_cover(&choice) {
            best = choice;
        } else {
            flip(&mut is_here);
            untried.extend(tried.chunks(tried.len().div_ceil(2)).filter(|_| tried.len() > 1));
        }
    }
    best
}

#[test]
fn each_cover_gives_the_half_in_which_it_is_better_unless_that_disconnects() {
    use crate::model::Kind;

    // A ring of 12, in which each set has one element and its two neighbours.
    let mut ring = Lists::new();
    (0..12).for_each(|set| ring.push([(set + 11) % 12, set, (set + 1) % 12]));
    ring.sort_and_dedup();
    let cover = SetSystem::new(Kind::Cover, ring.clone(), 12);
    assert_eq!(merged(&cover, vec![&[0, 3, 6, 8, 10], &[0, 2, 4, 6, 9]]).unwrap(), [0, 3, 6, 9]);
    // Each has the one gap that a ring can bear.
    let (spanning, one, other) =
        (SetSystem::new(Kind::Spanning, ring, 12), [0, 3, 4, 6, 7, 8, 10], [0, 1, 2, 4, 6, 9, 10]);
    assert!(spanning.is_cover(&one) && spanning.is_cover(&other));
    assert!(spanning.is_cover(&merged(&spanning, vec![&one, &other]).unwrap()));
}

#[cfg(test)]
proptest::proptest! {
    #![proptest_config(crate::testing::seeded(300))]

    #[test]
    fn spanning_covers_merge_into_one_that_is_no_larger(count in 8..200u32, seed: u64) {
        let (system, rng) = (crate::testing::Sample::tangle(count).system(), &mut crate::testing::rng(seed));
        let covers = [(); 3].map(|()| super::greedy::construct(&system, |_| false, &[], rng, &|| false).unwrap());
        let best = merged(&system, covers.iter().map(Vec::as_slice).collect()).unwrap();
        assert!(system.is_cover(&best) && covers.iter().all(|cover| best.len() <= cover.len()));
    }
}
