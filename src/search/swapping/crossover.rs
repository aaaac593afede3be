//! Partition crossover: the best of two choices, place by place.
//!
//! Two choices that both cover every element differ in some sets. Link two of those if they share
//! an element which no common set holds. Each linked group can then follow either choice, whatever
//! the others do, and all elements stay covered.

use super::choice::Choice;
use crate::model::SetSystem;
use crate::support::union_find::UnionFind;

/// Of the `differing` sets, those in the groups where the other choice costs less. A tie goes to
/// the choice in which more sets of the group are news: `is_news` tells if a set's state here is.
pub(super) fn worse_here(
    choice: &Choice,
    differing: &[u32],
    is_news: impl Fn(u32) -> bool,
) -> Vec<u32> {
    let system: &SetSystem = choice.system;
    let is_here = |at: u32| choice.chosen[differing[at as usize] as usize];
    let memberships = differing.iter().zip(0..).flat_map(|(&set, at)| {
        system.elements[set].iter().map(move |&element| u64::from(element) << 32 | at)
    });
    let mut memberships = Vec::from_iter(memberships);
    memberships.sort_unstable();
    let mut groups = UnionFind::new(differing.len());
    for run in memberships.chunk_by(|a, b| a >> 32 == b >> 32) {
        let holders_here = run.iter().filter(|&&entry| is_here(entry as u32)).count();
        if holders_here as u32 == choice.elements[(run[0] >> 32) as usize].count {
            run.iter().for_each(|&entry| _ = groups.union(run[0] as u32, entry as u32));
        }
    }
    let mut against = vec![(0, 0); differing.len()];
    for (&set, at) in differing.iter().zip(0..) {
        let (cost, age) = &mut against[groups.find(at) as usize];
        *cost += if is_here(at) { 1 } else { -1 } * system.cost(set) as i64;
        *age += if is_news(set) { -1 } else { 1 };
    }
    let worse =
        differing.iter().zip(0..).filter(|&(_, at)| against[groups.find(at) as usize] > (0, 0));
    worse.map(|(&set, _)| set).collect()
}
