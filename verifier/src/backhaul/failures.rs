//! The members whose failure breaks a set that has a backhaul.
//!
//! A failure *loses* the member itself, and all that it leaves with no way to a root, or with none that is short enough.
//! Without roots it loses all but the largest piece. A client is cut off if the members that are left cover it too seldom.

use std::ops::Range;

use super::{Backhaul, depths, membership};
use crate::blocks::Blocks;
use crate::failures::{EDGES_PER_LISTED, Failure, listed_for_each};
use crate::question::Question;
use crate::reach::Arcs;

impl Backhaul {
    /// The numbers of the members that lose their way when the member with this number fails.
    fn cut_off(&self, blocks: &Blocks, failed: u32) -> Vec<Range<u32>> {
        let (pieces, end) = (
            Vec::from_iter(blocks.separated(failed).map(|child| blocks.below(child))),
            blocks.below(0).end,
        );
        let above = end as usize - 2 - pieces.iter().map(Range::len).sum::<usize>();
        let largest = pieces.iter().max_by_key(|piece| piece.len());
        match largest.filter(|piece| self.roots.is_empty() && piece.len() > above) {
            Some(kept) => [1..failed, failed + 1..kept.start, kept.end..end].into(),
            None => pieces,
        }
    }
}

/// For each member, whether it is the only neighbour of another that is nearer to a root. If not, its failure changes no depth.
fn only_parents(arcs: &Arcs, depths: &[u32], set: &[u32]) -> Vec<bool> {
    let only_parent = |&member: &u32| {
        let is_nearer = |other: &&u32| depths[**other as usize] < depths[member as usize];
        let mut parents = arcs.of(member).iter().filter(is_nearer);
        parents.next().copied().filter(|_| parents.next().is_none())
    };
    membership(depths.len(), &Vec::from_iter(set.iter().filter_map(only_parent)))
}

impl Question<'_> {
    /// As [`Self::failures`]. Under a depth it may take a search of the members for each failure.
    pub(crate) fn backhaul_failures(
        &mut self,
        backhaul: &Backhaul,
        set: &[u32],
        most_listed: usize,
    ) -> Vec<Failure> {
        let (mut counts, count, mut pairs) = (self.counts(set), self.is_client.len(), Vec::new());
        self.each_covered(set, |member, other| pairs.push((member, other)));
        let (covered, is_member) =
            (Arcs::new(count, || pairs.iter().copied(), &[]), membership(count, set));
        let (blocks, arcs, sources) = (
            backhaul.blocks(&is_member),
            backhaul.arcs_among(&is_member),
            backhaul.sources(&is_member),
        );
        let is_only_parent = only_parents(&arcs, &depths(&arcs, &sources, None), set);
        let spared = backhaul.sole_root().filter(|_| self.sites.survives);
        let (mut failures, mut is_lost) = (Vec::new(), vec![false; count]);
        let most = listed_for_each(most_listed, set.len());
        for vertex in
            (0..count as u32).filter(|&own| is_member[own as usize] && Some(own) != spared)
        {
            let mut stranded: Box<dyn Iterator<Item = u32>> = match backhaul.depth {
                Some(_) if is_only_parent[vertex as usize] => {
                    let depths = depths(&arcs, &sources, Some(vertex));
                    Box::new(set.iter().copied().filter(move |&member| {
                        member != vertex && !backhaul.is_within_depth(depths[member as usize])
                    }))
                }
                _ => {
                    let numbers = backhaul.cut_off(&blocks, blocks.numbers[vertex as usize + 1]);
                    Box::new(
                        numbers.into_iter().flatten().map(|at| blocks.vertices[at as usize] - 1),
                    )
                }
            };
            let (mut lost, mut work) =
                (Vec::from_iter([vertex].into_iter().chain(stranded.next())), 0);
            while work < EDGES_PER_LISTED * most
                && let Some(member) = stranded.next()
            {
                work += 1 + covered.of(member).len();
                lost.push(member);
            }
            let near = lost.iter().flat_map(|&member| covered.of(member)).copied();
            lost.iter().for_each(|&member| is_lost[member as usize] = true);
            near.clone().for_each(|client| counts[client as usize] -= 1);
            let is_cut_off = |&client: &u32| {
                let at = client as usize;
                self.is_client[at]
                    && client != vertex
                    && (!is_member[at] || is_lost[at])
                    && (counts[at] < self.need_after_failure(client))
            };
            let mut cut_off = Vec::from_iter(near.clone().chain(lost.clone()).filter(is_cut_off));
            cut_off.sort_unstable();
            cut_off.dedup();
            if lost.len() > 1 || !cut_off.is_empty() {
                let is_covered = |client: &u32| counts[*client as usize] > 0;
                failures.push(Failure {
                    vertex,
                    lose_backup: cut_off.iter().copied().filter(is_covered).collect(),
                    cut_off,
                    is_complete: stranded.next().is_none(),
                    stranded: lost.get(1).copied(),
                });
            }
            near.for_each(|client| counts[client as usize] += 1);
            lost.iter().for_each(|&member| is_lost[member as usize] = false);
        }
        failures
    }
}
