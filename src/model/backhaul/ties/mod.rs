//! Chosen sets that stay tied while single ones enter and leave. Each change costs only a search of the nodes nearby, and can
//! be undone. A way round that lies too far off is not seen, so a change may be refused needlessly, or cost more than it must.
//!
//! Under a depth it keeps the [`depths`], and to survive it asks a guard. Otherwise it keeps a [`tree`].

mod depths;
mod tree;

use smallvec::SmallVec;

pub(crate) use tree::Way;

use super::Backhaul;
use crate::model::Cost;
use crate::model::network::{Guard, Network};

/// A node, and the cost of the link to it.
type Link = (u32, Cost);

enum Change {
    Flip(u32),
    Join(u32, Link),
    Cut(u32, Link),
    /// With the depth before.
    Depth(u32, u32),
}

pub(crate) struct Ties<'a> {
    pub backhaul: &'a Backhaul,
    /// For each node.
    is_chosen: Vec<bool>,
    count: usize,
    /// Of each chosen node, its links to chosen ones, and those of them that are in the tree.
    near: Vec<Vec<Link>>,
    branches: Vec<SmallVec<[Link; 3]>>,
    /// That of the tree.
    pub cost: Cost,
    depths: Vec<u32>,
    guard: Option<Guard<'a>>,
    /// The set that is to leave, and the nodes that a search for it may take.
    surveyed: (u32, usize),
    scratch: tree::Scratch,
    /// Since [`Self::begin`].
    changes: Vec<Change>,
    /// The links that it has looked at.
    pub work: u64,
}

fn remove(links: &mut [Link], node: u32) {
    let at = links.iter().position(|link| link.0 == node).expect("both ends list a link");
    links.swap(at, links.len() - 1);
}

impl<'a> Ties<'a> {
    /// The sets are tied, and `network` is that of their piece.
    pub fn new(backhaul: &'a Backhaul, network: Option<&'a Network>, sets: &[u32]) -> Self {
        let count = backhaul.links.len();
        let is_chosen =
            network.map_or_else(|| backhaul.with_uplink(sets), |_| backhaul.in_network(sets));
        let near = |node: u32| {
            let links = backhaul.priced(node).filter(|&(other, _)| is_chosen[other as usize]);
            if is_chosen[node as usize] { links.collect() } else { Vec::new() }
        };
        let depths = backhaul
            .most_depth
            .map(|_| backhaul.depths_from(&[backhaul.uplink()], |node| is_chosen[node as usize]));
        let mut ties = Self {
            backhaul,
            near: (0..count as u32).map(near).collect(),
            is_chosen,
            count: sets.len(),
            branches: vec![SmallVec::new(); count],
            cost: 0,
            depths: depths.unwrap_or_default(),
            guard: network.map(Guard::new),
            surveyed: (0, 0),
            scratch: tree::Scratch::new(count),
            changes: Vec::new(),
            work: 0,
        };
        if ties.has_tree() {
            let forest = backhaul.cheapest_forest(&ties.is_chosen);
            forest.into_iter().for_each(|(cost, a, b)| ties.apply_join(a, (b, cost)));
        }
        ties
    }

    #[inline]
    pub fn has_tree(&self) -> bool {
        self.guard.is_none() && self.depths.is_empty()
    }

    #[inline]
    pub fn is_chosen(&self, node: u32) -> bool {
        self.is_chosen[node as usize]
    }

    /// For each set.
    pub fn chosen(&self) -> &[bool] {
        &self.is_chosen[..self.backhaul.uplink() as usize]
    }

    /// The sets that may depend on a chosen one, or it on them.
    #[inline]
    pub fn neighbours(&self, set: u32) -> impl Iterator<Item = u32> + Clone {
        let links = if self.has_tree() {
            &self.branches[set as usize][..]
        } else {
            &self.near[set as usize]
        };
        links.iter().map(|link| link.0).filter(|&node| node != self.backhaul.uplink())
    }

    /// Its links in the tree.
    #[inline]
    pub fn degree(&self, set: u32) -> usize {
        self.branches[set as usize].len()
    }

    /// What those cost, which is the most that the tree can gain without it.
    #[inline]
    pub fn branch_cost(&self, set: u32) -> Cost {
        self.branches[set as usize].iter().map(|link| link.1).sum()
    }

    /// The changes that follow can be undone.
    #[inline]
    pub fn begin(&mut self) {
        self.changes.clear();
    }

    pub fn undo(&mut self) {
        let mut changes = std::mem::take(&mut self.changes);
        while let Some(change) = changes.pop() {
            match change {
                Change::Flip(set) => self.apply_flip(set),
                Change::Join(node, link) => self.apply_cut(node, link),
                Change::Cut(node, link) => self.apply_join(node, link),
                Change::Depth(node, depth) => self.depths[node as usize] = depth,
            }
        }
        self.changes = changes;
    }

    fn apply_flip(&mut self, set: u32) {
        let mut own = std::mem::take(&mut self.near[set as usize]);
        if self.is_chosen(set) {
            for (other, _) in own.drain(..) {
                remove(&mut self.near[other as usize], set);
                self.work += self.near[other as usize].len() as u64;
                self.near[other as usize].pop();
            }
            self.count -= 1;
        } else {
            own.extend(self.backhaul.priced(set).filter(|&(other, _)| self.is_chosen(other)));
            own.iter().for_each(|&(other, cost)| self.near[other as usize].push((set, cost)));
            self.work += (self.backhaul.links[set].len() + 4 * own.len()) as u64;
            self.count += 1;
        }
        self.near[set as usize] = own;
        self.is_chosen[set as usize] ^= true;
    }

    fn flip(&mut self, set: u32) {
        self.apply_flip(set);
        self.changes.push(Change::Flip(set));
    }

    /// Adds a set by its cheapest link, and tells whether it is tied. If not, the caller must undo that.
    pub fn enter(&mut self, set: u32) -> bool {
        if let Some(guard) = &mut self.guard
            && !guard.may_enter(set, &self.is_chosen)
        {
            return false;
        }
        self.flip(set);
        match self.near[set as usize].first().copied() {
            Some(link) if self.has_tree() => self.join(set, link),
            Some(_) if self.guard.is_none() => return self.take_depth(set),
            Some(_) => {}
            None => return false,
        }
        true
    }

    /// Looks at what depends on a chosen set, through about so many nodes. That holds until the next change.
    pub fn survey(&mut self, set: u32, reach: usize) {
        self.surveyed = (set, reach);
        if self.has_tree() {
            self.find_pieces(&[set], reach);
            self.find_bridges();
        }
    }

    /// By how much the tree's cost rises if the surveyed set leaves, and another takes its place. `None` if that is
    /// sure to fail.
    #[inline]
    pub fn price(&mut self, other: Option<u32>) -> Option<i64> {
        let set = self.surveyed.0;
        if self.count == 1 && other.is_none() || self.backhaul.sole_root == Some(set) {
            return None;
        }
        match self.has_tree() {
            true => Some(self.reconnection(other)? as i64 - self.branch_cost(set) as i64),
            false => Some(0),
        }
    }

    /// Does what [`Self::price`] has just been asked of, and tells whether all are tied. If not, the caller must undo that.
    pub fn replace(&mut self, other: Option<u32>) -> bool {
        let (set, reach) = self.surveyed;
        if self.has_tree() {
            self.reconnect(set, other);
            return true;
        }
        if other.is_some_and(|other| !self.enter(other)) {
            return false;
        }
        let may_leave = self.guard.as_mut().map(|guard| {
            let may_leave = guard.may_leave(set, &self.is_chosen, reach);
            self.work += std::mem::take(&mut guard.work);
            may_leave
        });
        match may_leave {
            Some(true) => self.flip(set),
            Some(false) => return false,
            None => return self.give_up_depth(set, reach),
        }
        true
    }
}
