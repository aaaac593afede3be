//! Drops the sets whose work cheaper ones can do, as Kruskal's algorithm drops edges.
//!
//! **Bypassed set.** Let a set have k elements and cost c, and let other sets that cost at most t
//! each join its elements, with (k - 1) t <= c. Taking it out of a choice splits one piece into at
//! most k, and k - 1 of those others join them again: drop it. A set that is dropped here has made
//! no join, so all may go at once.

use std::cmp::Reverse;

use super::Residue;
use crate::graph::pricing::Pricing;
use crate::pieces::Pieces;

/// The bypassed sets. Only those that are `allowed` are looked at, or used.
pub(super) fn bypassed(
    residue: &Residue,
    pricing: &Pricing,
    allowed: impl Iterator<Item = u32>,
) -> Vec<u32> {
    let elements = &residue.elements;
    let cost = |set: u32| pricing.costs[residue.vertices[set as usize] as usize];
    let mut by_cost =
        Vec::from_iter(allowed.map(|set| (cost(set), Reverse(elements[set].len()), set)));
    by_cost.sort_unstable();
    let larger = by_cost.iter().filter(|&&(cost, Reverse(size), _)| size > 2 && cost > 0);
    let mut by_limit =
        Vec::from_iter(larger.map(|&(cost, Reverse(size), set)| (cost / (size as u64 - 1), set)));
    by_limit.sort_unstable();
    let mut by_limit = by_limit.into_iter().peekable();
    let (mut pieces, mut dropped) = (Pieces::new(residue.element_count), Vec::new());
    for (cost, Reverse(size), set) in by_cost {
        while let Some((_, dearer)) = by_limit.next_if(|&(limit, _)| limit < cost) {
            let piece = pieces.find(elements[dearer][0]);
            if elements[dearer].iter().all(|&element| pieces.find(element) == piece) {
                dropped.push(dearer);
            }
        }
        if !pieces.join_all(&elements[set]) && size == 2 && cost > 0 {
            dropped.push(set);
        }
    }
    dropped
}
