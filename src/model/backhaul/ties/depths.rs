//! The depth of each chosen node, kept as in the tree of Even and Shiloach.

use super::super::ASTRAY;
use super::{Change, Ties};

/// A node may sink several times, so a search of some nodes is allowed so many steps for each.
const STEPS_PER_NODE: usize = 4;

impl Ties<'_> {
    fn set_depth(&mut self, node: u32, depth: u32) {
        let before = std::mem::replace(&mut self.depths[node as usize], depth);
        self.changes.push(Change::Depth(node, before));
    }

    /// One more than that of its nearest neighbour, unless that is too deep.
    fn due_depth(&mut self, set: u32) -> Option<u32> {
        let near = &self.near[set as usize];
        self.work += 4 + near.len() as u64;
        let least = near.iter().map(|&(other, _)| self.depths[other as usize]).min()?;
        (least < self.backhaul.most_depth.unwrap_or(ASTRAY)).then(|| least + 1)
    }

    /// For a set that has entered. Others may rise through it.
    pub(super) fn take_depth(&mut self, set: u32) -> bool {
        let Some(depth) = self.due_depth(set) else { return false };
        self.set_depth(set, depth);
        let mut risen = smallvec::SmallVec::<[u32; 16]>::from_elem(set, 1);
        for next in 0.. {
            let Some(&node) = risen.get(next) else { break };
            let depth = self.depths[node as usize] + 1;
            self.work += self.near[node as usize].len() as u64;
            for at in 0..self.near[node as usize].len() {
                let other = self.near[node as usize][at].0;
                if self.depths[other as usize] > depth {
                    self.set_depth(other, depth);
                    risen.push(other);
                }
            }
        }
        true
    }

    /// Has a set leave, and tells whether all that sink are still near enough.
    pub(super) fn give_up_depth(&mut self, set: u32, reach: usize) -> bool {
        let mut suspects = smallvec::SmallVec::<[u32; 32]>::new();
        let children = |ties: &Self, node: u32| {
            let is_child =
                |&other: &u32| ties.depths[other as usize] == ties.depths[node as usize] + 1;
            smallvec::SmallVec::<[u32; 8]>::from_iter(ties.neighbours(node).filter(is_child))
        };
        suspects.extend(children(self, set));
        self.flip(set);
        let mut steps_left = STEPS_PER_NODE * reach;
        for next in 0.. {
            let Some(&node) = suspects.get(next) else { break };
            match self.due_depth(node) {
                Some(depth) if depth == self.depths[node as usize] => {}
                Some(depth) if steps_left > 0 => {
                    steps_left -= 1;
                    suspects.extend(children(self, node));
                    self.set_depth(node, depth);
                }
                _ => return false,
            }
        }
        true
    }
}
