//! The rows against a network that does not hold.
//!
//! Take a *piece* that the kept links do not lead out of, perhaps but for a failed node. Its *border*
//! is the sets whose choice would keep a link that does. A cover that has built nodes on both sides
//! has a set of the border. Where it is not certain that a side has one, the row holds on the
//! condition that a set of that side is chosen.

use super::{Network, has};
use crate::model::{Row, SetSystem};

/// No more rows are sought for one choice after this much work for each link.
const WORK_PER_LINK: usize = 4;
/// So many nodes of the other side are asked whether that side is certain.
const MOST_ASKED: usize = 100;

#[derive(Clone, Copy, PartialEq)]
enum Side {
    Unseen,
    Inside,
    Border,
    /// Known to be connected to the other end of the gap.
    Outside,
    Failed,
}

impl Network {
    pub(in crate::model) fn broken_rows(&self, system: &SetSystem, is_chosen: &[bool]) -> Vec<Row> {
        let kept = self.kept(is_chosen);
        let mut gaps = self.gaps(&kept);
        gaps.sort_by_key(|gap| kept[gap.ends[0]].size);
        let (mut sides, mut rows, mut work) = (vec![Side::Unseen; self.links.len()], Vec::new(), 0);
        for gap in gaps {
            let [below, other] = gap.ends;
            let is_small = 2 * kept[below].size as usize <= kept.order.len();
            let [inner, outer] = if is_small { [below, other] } else { [other, below] };
            gap.failed.into_iter().for_each(|node| sides[node as usize] = Side::Failed);
            let inside = self.flood(inner, Side::Inside, usize::MAX, is_chosen, &mut sides);
            let outside = self.flood(outer, Side::Outside, MOST_ASKED, is_chosen, &mut sides);
            let met = self.mark_border(&inside, is_chosen, &mut sides);
            let sided = [(&inside, Side::Inside), (&outside, Side::Outside)];
            let doubtful = sided
                .into_iter()
                .filter(|&(nodes, side)| !self.is_certain(system, nodes, side, gap.failed, &sides));
            let conditions = Vec::from_iter(doubtful.map(|(nodes, _)| nodes[0]));
            let border = met.iter().copied().filter(|&set| sides[set as usize] == Side::Border);
            rows.push(Row::clause(border, &conditions));
            for &node in [&inside, &outside, &met].into_iter().flatten().chain(&gap.failed) {
                sides[node as usize] = Side::Unseen;
                work += self.links[node].len();
            }
            if work > WORK_PER_LINK * self.links.item_count() {
                break;
            }
        }
        rows
    }

    /// About so many of the nodes that the kept links lead to, the start first.
    fn flood(
        &self,
        start: u32,
        side: Side,
        most: usize,
        is_chosen: &[bool],
        sides: &mut [Side],
    ) -> Vec<u32> {
        let (mut nodes, mut next) = (vec![start], 0);
        sides[start as usize] = side;
        while let Some(&node) = nodes.get(next).filter(|_| nodes.len() < most) {
            for &other in &self.links[node] {
                if sides[other as usize] == Side::Unseen && self.is_kept(node, other, is_chosen) {
                    sides[other as usize] = side;
                    nodes.push(other);
                }
            }
            next += 1;
        }
        nodes
    }

    /// Gives the sets that it has marked. Without terminals, one that leads nowhere counts as inside.
    fn mark_border(&self, inside: &[u32], is_chosen: &[bool], sides: &mut [Side]) -> Vec<u32> {
        let is_open = |node: u32| (node as usize) < self.set_count && !has(is_chosen, node);
        let is_beyond = |node: u32, sides: &[Side]| {
            matches!(sides[node as usize], Side::Unseen | Side::Outside)
        };
        let mut met = Vec::new();
        for &node in inside {
            let beyond = self.links[node].iter().copied().filter(|&other| is_beyond(other, sides));
            met.extend(
                (is_open(node) && beyond.clone().any(|other| self.is_terminal(other)))
                    .then_some(node),
            );
            met.extend(beyond.filter(|&other| is_open(other)));
        }
        met.retain(|&set| {
            std::mem::replace(&mut sides[set as usize], Side::Border) != Side::Border
        });
        for &set in met.iter().filter(|_| !self.has_terminals()) {
            if !self.links[set]
                .iter()
                .any(|&other| (other as usize) < self.set_count && is_beyond(other, sides))
            {
                sides[set as usize] = Side::Inside;
            }
        }
        met
    }

    /// Whether a cover with no set of the border has a built node on the side of these. That is a
    /// terminal, or a set of an element that they hold, that no set of the other side holds, and that
    /// the failed node does not settle. All links connect such a set to them without the failed node.
    fn is_certain(
        &self,
        system: &SetSystem,
        nodes: &[u32],
        side: Side,
        failed: Option<u32>,
        sides: &[Side],
    ) -> bool {
        if nodes.iter().any(|&node| self.is_terminal(node)) {
            return true;
        }
        let is_confined = |&element: &u32| {
            let (need, sets) = (system.need(element), &system.sets[element]);
            let fits = |&set: &u32| match sides[set as usize] {
                Side::Border => true,
                Side::Failed => need.count > 1,
                Side::Inside => side == Side::Inside,
                Side::Unseen | Side::Outside => side == Side::Outside,
            };
            (failed.is_none() || need.owner != failed) && sets.iter().all(fits)
        };
        !self.has_terminals()
            && nodes.iter().take(MOST_ASKED).flat_map(|&set| &system.elements[set]).any(is_confined)
    }
}
