//! **Chain.** With one hop, let v1 to vk be a path of vertices that each have two neighbours and no
//! role. Forbidden neighbours count, as they need cover too, perhaps from the path.
//!
//! A cover leaves out at most one *gap* of the path, which is one vertex or two adjacent ones: a longer
//! gap has an uncovered vertex, and what lies between two gaps is cut off from whatever covers the
//! neighbours of the path. A gap that has neither v1 nor vk can move to the dearest two adjacent
//! vertices between those, as the two pieces stay attached as they were. Any other gap lies among the first
//! or the last two. So some best cover has all the vertices but those three pairs.

use crate::kernel::shared::journal::Journal;
use crate::kernel::shared::rule::Rule;
use crate::model::Model;

/// The vertices that the rule forces. The model is dominated by its links.
pub(super) fn forced(model: &Model, journal: &mut Journal) -> Vec<u32> {
    let adjacent = &model.adjacent;
    let mut is_left =
        Vec::from_iter(model.sets().map(|set| {
            adjacent[set].len() == 2 && model.is_allowed(set) && !model.is_required(set)
        }));
    let mut forced = Vec::new();
    for start in model.sets() {
        if !std::mem::take(&mut is_left[start as usize]) {
            continue;
        }
        let mut chain = vec![start];
        for _ in 0..2 {
            while let Some(&next) =
                adjacent[chain[chain.len() - 1]].iter().find(|&&next| is_left[next as usize])
            {
                is_left[next as usize] = false;
                chain.push(next);
            }
            chain.reverse();
        }
        // A whole cycle needs one vertex to be the neighbour of the path.
        if chain.len() > 2 && adjacent[chain[0]].contains(&chain[chain.len() - 1]) {
            chain.pop();
        }
        let [_, inner @ .., _] = &chain[..] else { continue };
        let saving = |&at: &usize| model.cost(inner[at - 1]) + model.cost(inner[at]);
        let Some(gap) =
            (1..inner.len()).max_by_key(saving).filter(|_| inner.len() > 3 && Rule::Chain.fires())
        else {
            continue;
        };
        forced.extend(
            (1..inner.len() - 1).filter(|&at| at + 1 != gap && at != gap).map(|at| inner[at]),
        );
        journal.push_moved_gap(&chain, gap as u32);
    }
    forced
}
