//! The *conflict graph*: two sets conflict if they alone hold some element, so that no cover leaves
//! both out. Of a clique in it, a cover leaves out one set at most.

use crate::model::SetSystem;
use crate::support::lists::Lists;

/// The sets that each set conflicts with, ascending.
pub(crate) fn conflicts(system: &SetSystem) -> Lists {
    let pairs = system.sets.iter().filter_map(|sets| <[u32; 2]>::try_from(sets).ok());
    let mut conflicts =
        Lists::grouped(system.set_count(), pairs.flat_map(|[a, b]| [(a, b), (b, a)]));
    conflicts.sort_and_dedup();
    conflicts
}

/// Disjoint cliques of three sets or more, grown greedily from the sets with fewest conflicts.
#[cfg(feature = "maxsat")]
pub(crate) fn disjoint_cliques(conflicts: &Lists) -> Vec<Vec<u32>> {
    /// A set with more conflicts than this looks only among its first for a clique.
    const MOST_CANDIDATES: usize = 64;
    let mut order = Vec::from_iter(0..conflicts.len() as u32);
    order.sort_by_key(|&set| conflicts[set].len());
    let (mut is_taken, mut cliques) = (vec![false; conflicts.len()], Vec::new());
    let conflict = |a: u32, b: &u32| conflicts[a].binary_search(b).is_ok();
    for set in order {
        let free = conflicts[set]
            .iter()
            .copied()
            .filter(|&other| !is_taken[set as usize] && !is_taken[other as usize]);
        let (mut clique, mut candidates) = (vec![set], Vec::from_iter(free.take(MOST_CANDIDATES)));
        let rank = |next: u32, all: &[u32]| {
            (all.iter().filter(|other| conflict(next, other)).count(), !conflicts[next].len())
        };
        while let Some(&next) = candidates.iter().max_by_key(|&&next| rank(next, &candidates)) {
            clique.push(next);
            candidates.retain(|other| conflict(next, other));
        }
        if clique.len() > 2 {
            clique.iter().for_each(|&member| is_taken[member as usize] = true);
            cliques.push(clique);
        }
    }
    cliques
}
