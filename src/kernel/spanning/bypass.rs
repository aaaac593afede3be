//! Drops the sets whose work cheaper ones can do, as Kruskal's algorithm drops edges.
//!
//! **Bypassed set.** Let a set have k elements and cost c, and let other sets that cost at most t
//! each connect its elements, with (k - 1) t <= c. Taking it out of a choice splits one component
//! into at most k, and k - 1 of those others connect them again: drop it. A set that is dropped here
//! has made no merge, so all may go at once.

use std::cmp::Reverse;

use super::Residue;
use crate::kernel::shared::rule::Rule;
use crate::model::ScaledCosts;
use crate::support::union_find::UnionFind;

/// The bypassed sets. Only those that are `allowed` are looked at, or used.
pub(super) fn bypassed(
    residue: &Residue,
    scaled: &ScaledCosts,
    allowed: impl Iterator<Item = u32>,
) -> Vec<u32> {
    let elements = &residue.elements;
    let cost = |set: u32| scaled.costs[residue.vertices[set as usize] as usize];
    let mut by_cost =
        Vec::from_iter(allowed.map(|set| (cost(set), Reverse(elements[set].len()), set)));
    by_cost.sort_unstable();
    let larger = by_cost.iter().filter(|&&(cost, Reverse(size), _)| size > 2 && cost > 0);
    let mut by_limit =
        Vec::from_iter(larger.map(|&(cost, Reverse(size), set)| (cost / (size as u64 - 1), set)));
    by_limit.sort_unstable();
    let mut by_limit = by_limit.into_iter().peekable();
    let (mut components, mut dropped) = (UnionFind::new(residue.element_count), Vec::new());
    for (cost, Reverse(size), set) in by_cost {
        while let Some((_, costlier)) = by_limit.next_if(|&(limit, _)| limit < cost) {
            let component = components.find(elements[costlier][0]);
            if elements[costlier].iter().all(|&element| components.find(element) == component) {
                dropped.push(costlier);
            }
        }
        if !components.union_all(&elements[set]) && size == 2 && cost > 0 {
            dropped.push(set);
        }
    }
    dropped.retain(|_| Rule::BypassedSet.fires());
    dropped
}
