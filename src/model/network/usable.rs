//! Finds a cover to which no set can be added, or shows that there is no cover.
//!
//! More sets never hurt an element, but a set that is no terminal can dangle. So this starts from all
//! sets. A cover keeps at most one of their blocks within each block of all links, and lies in one of
//! their components. Which one serves can be told for each block by itself.

use super::forest::{Forest, NONE};
use super::{Gap, Network};
use crate::model::SetSystem;

/// What a node asks of every cover.
#[derive(Clone, Copy, Default)]
pub(in crate::model) struct Claim {
    /// How many of its neighbours must be chosen, unless it is. To survive, that is 0 or at least 2.
    pub neighbours: u32,
    /// Whether every cover has it.
    pub is_forced: bool,
}

impl Network {
    /// `system` has no network yet. The error is a gap that is left when all sets are chosen.
    pub(in crate::model) fn find_usable(
        &mut self,
        system: &SetSystem,
        claims: &[Claim],
    ) -> Result<(), Gap> {
        let mut is_usable = vec![true; self.set_count];
        let all = self.kept(&is_usable);
        let gaps = self.gaps(&all);
        if gaps.is_empty() {
            return Ok(());
        }
        if let Some(whole) = &self.whole {
            self.drop_lesser_blocks(whole, &all, claims, &mut is_usable);
        }
        self.drop_lesser_components(system, &mut is_usable);
        let usable = (0..self.set_count as u32).filter(|&set| is_usable[set as usize]);
        if system.surpluses(usable).iter().all(|&surplus| surplus >= 0) && self.holds(&is_usable) {
            self.is_usable = is_usable;
            return Ok(());
        }
        let below = claimants_below(&all, claims);
        let total: u32 = all.roots().map(|root| below[root as usize]).sum();
        let lesser_side =
            |gap: &&Gap| below[gap.ends[0] as usize].min(total - below[gap.ends[0] as usize]);
        Err(*gaps.iter().max_by_key(lesser_side).unwrap_or(&gaps[0]))
    }

    /// A node of a block *matters* if it has a claim, or if one lies behind it. In the second case it
    /// must be built, unless it is the only one that matters.
    fn drop_lesser_blocks(
        &self,
        whole: &Forest,
        all: &Forest,
        claims: &[Claim],
        is_usable: &mut [bool],
    ) {
        let (below, mut is_before_claims) =
            (claimants_below(whole, claims), vec![false; claims.len()]);
        whole.blocks().for_each(|block| {
            is_before_claims[whole[block].parent as usize] |= below[block as usize] > 0
        });
        let total = below[whole.order[0] as usize];
        let is_vital = |node: u32, block: u32| {
            claims[node as usize].is_forced
                || match whole[block].parent == node {
                    true => total - below[block as usize] > claims[node as usize].count(),
                    false => is_before_claims[node as usize],
                }
        };
        let (members, own_members) = (whole.members(), all.members());
        let matters =
            |node: u32, block: u32| is_vital(node, block) || claims[node as usize].neighbours > 0;
        let only_that_matters = |block: u32| {
            let mut nodes = members[block].iter().copied().filter(|&node| matters(node, block));
            nodes.next().filter(|_| nodes.next().is_none())
        };
        let mut lone = vec![None; claims.len()];
        whole.blocks().for_each(|block| lone[block as usize] = only_that_matters(block));

        // For each block, the best within it: by the nodes that it serves, and then by its links to them.
        let (mut best, mut neighbours, mut met) =
            (vec![None; claims.len()], vec![0; claims.len()], Vec::new());
        for own in all.blocks() {
            let block = whole.block_of_edge(own, all[own].parent);
            if lone[block as usize]
                .is_some_and(|node| all[node].place != NONE && !all.has_in_block(own, node))
            {
                continue;
            }
            for &set in own_members[own].iter().filter(|&&node| (node as usize) < self.set_count) {
                for &other in self.links[set]
                    .iter()
                    .filter(|&&other| whole.block_of_edge(set, other) == block)
                {
                    met.extend((neighbours[other as usize] == 0).then_some(other));
                    neighbours[other as usize] += 1;
                }
            }
            let mut score =
                (own_members[own].iter().filter(|&&node| matters(node, block)).count(), 0);
            for node in met.drain(..) {
                let (count, needed) = (
                    std::mem::take(&mut neighbours[node as usize]),
                    claims[node as usize].neighbours,
                );
                let is_served = needed > 0 && count >= needed && !is_vital(node, block);
                score.0 += usize::from(is_served && !all.has_in_block(own, node));
                score.1 += count.min(needed);
            }
            best[block as usize] = best[block as usize].max(Some((score, own)));
        }
        for (block, node) in
            members.pairs().filter(|&(block, node)| lone[block as usize] != Some(node))
        {
            if !best[block as usize].is_some_and(|(_, own)| all.has_in_block(own, node)) {
                is_usable
                    .get_mut(node as usize)
                    .into_iter()
                    .for_each(|is_usable| *is_usable = false);
            }
        }
    }

    fn drop_lesser_components(&self, system: &SetSystem, is_usable: &mut [bool]) {
        let (kept, mut held) = (self.kept(is_usable), vec![0; system.element_count()]);
        let served = |&root: &u32| {
            let sets = kept.subtree(root).iter().filter(|&&node| super::has(is_usable, node));
            let entries = sets.clone().flat_map(|&set| system.weighted(set));
            entries.clone().for_each(|(element, weight)| held[element as usize] += weight as u32);
            let count = entries
                .filter(|&(element, _)| {
                    std::mem::take(&mut held[element as usize]) >= system.need(element).count
                })
                .count();
            // Of several that hold every element, only some may have the capacity.
            let is_whole = count == system.element_count() && system.serving().is_some();
            (count, is_whole && system.is_cover(&Vec::from_iter(sets.copied())))
        };
        if let Some(main) = kept.roots().max_by_key(served) {
            (0..)
                .zip(is_usable)
                .for_each(|(set, is_usable)| *is_usable &= kept.is_below(set, main));
        }
    }
}

impl Claim {
    fn count(self) -> u32 {
        u32::from(self.is_forced || self.neighbours > 0)
    }
}

/// For each node, how many of its subtree have a claim.
fn claimants_below(forest: &Forest, claims: &[Claim]) -> Vec<u32> {
    let mut below = Vec::from_iter(claims.iter().map(|claim| claim.count()));
    for &node in forest.order.iter().rev().filter(|&&node| forest[node].parent != NONE) {
        below[forest[node].parent as usize] += below[node as usize];
    }
    below
}
