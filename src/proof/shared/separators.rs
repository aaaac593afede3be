//! The cuts of a system with links. A *separator* is some sets without which no linked group of sets
//! holds every element. A cover is such a group, so it has a set of every separator.

use fixedbitset::FixedBitSet;

use crate::model::SetSystem;
use crate::support::lists::Lists;
use crate::support::union_find::UnionFind;

/// No more separators are sought for one choice after this much work.
const MOST_WORK: usize = 20_000_000;

/// What [`broken`] may need: a bit for each element in each linked group, and any set may be one.
pub(crate) fn most_bytes(system: &SetSystem) -> usize {
    let groups = system.links().map_or(0, Lists::len);
    groups.saturating_mul(system.element_count().div_ceil(8))
}

/// Minimal separators that have none of the chosen sets, one for each of their linked groups. There is
/// none just if one of those groups is a cover, which is then the error.
pub(crate) fn broken(
    system: &SetSystem,
    links: &Lists,
    chosen: &[u32],
) -> Result<Vec<Vec<u32>>, Vec<u32>> {
    let groups = system.linked_groups(chosen);
    let mut groups = Vec::from_iter(groups.iter());
    groups.sort_by_key(|group| group.len());
    let mut is_chosen = vec![false; system.set_count()];
    chosen.iter().for_each(|&set| is_chosen[set as usize] = true);
    let whole = || minimal(system, links, is_chosen.clone());
    let mut separators = Vec::new();
    for group in groups.iter().take(1 + MOST_WORK / (system.entries() + links.item_count())) {
        let mut is_present = vec![true; system.set_count()];
        group
            .iter()
            .flat_map(|&set| &links[set])
            .for_each(|&set| is_present[set as usize] = is_chosen[set as usize]);
        separators.extend(minimal(system, links, is_present).ok());
    }
    // With several hops, the rest may have a cover that needs no set near any one group.
    if separators.is_empty() {
        separators.push(whole()?);
    }
    separators.sort_unstable();
    separators.dedup();
    Ok(separators)
}

/// Brings back each absent set that makes no cover, and gives the others. The error is a cover
/// among the present sets.
fn minimal(
    system: &SetSystem,
    links: &Lists,
    mut is_present: Vec<bool>,
) -> Result<Vec<u32>, Vec<u32>> {
    let (present, mut absent): (Vec<u32>, Vec<u32>) =
        (0..links.len() as u32).partition(|&set| is_present[set as usize]);
    let held_by = |sets: &[u32]| {
        let mut held = FixedBitSet::with_capacity(system.element_count());
        held.extend(
            sets.iter().flat_map(|&set| &system.elements[set]).map(|&element| element as usize),
        );
        held
    };
    // What each group holds is kept at the set that stands for it.
    let (mut groups, mut held) =
        (UnionFind::new(links.len()), vec![FixedBitSet::new(); links.len()]);
    for group in system.linked_groups(&present).iter() {
        group[1..].iter().for_each(|&set| groups.absorb(group[0], set));
        held[group[0] as usize] = held_by(group);
        if held[group[0] as usize].is_full() {
            return Err(group.to_vec());
        }
    }
    absent.retain(|&set| {
        let mut met = Vec::from_iter(
            links[set]
                .iter()
                .filter(|&&other| is_present[other as usize])
                .map(|&other| groups.find(other)),
        );
        met.sort_unstable();
        met.dedup();
        let mut together = held_by(&[set]);
        met.iter().for_each(|&group| together.union_with(&held[group as usize]));
        if together.is_full() {
            return true;
        }
        for group in met {
            groups.absorb(set, group);
            held[group as usize] = FixedBitSet::new();
        }
        (held[set as usize], is_present[set as usize]) = (together, true);
        false
    });
    Ok(absent)
}
