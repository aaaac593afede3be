//! The components and blocks of a graph.
//!
//! A *block* is a maximal piece that no single node splits. Each edge lies in one.

use crate::support::depth_first::{DepthFirst, Step, UNSEEN};
use crate::support::lists::{Lists, pick};

pub(super) const NONE: u32 = UNSEEN;

/// What the search has found of a node.
#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    /// Its place in the order, or [`NONE`] if it is absent.
    pub place: u32,
    pub parent: u32,
    /// The nodes of its subtree, which follow it in the order.
    pub size: u32,
    /// That of the edge to its parent. A block is named by its first node but one, whose parent is
    /// the block's *head*.
    pub block: u32,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Forest {
    pub order: Vec<u32>,
    nodes: Vec<Node>,
    search: DepthFirst,
}

impl std::ops::Index<u32> for Forest {
    type Output = Node;

    #[inline]
    fn index(&self, node: u32) -> &Node {
        &self.nodes[node as usize]
    }
}

impl Forest {
    /// `is_kept` is symmetric, and true only of present nodes.
    pub fn new(
        links: &Lists,
        is_present: impl Fn(u32) -> bool,
        is_kept: impl Fn(u32, u32) -> bool,
    ) -> Self {
        let mut forest = Self::default();
        forest.search(links, is_present, is_kept);
        forest
    }

    /// As [`Self::new`], in the memory that it has.
    pub fn search(
        &mut self,
        links: &Lists,
        is_present: impl Fn(u32) -> bool,
        is_kept: impl Fn(u32, u32) -> bool,
    ) {
        let Self { order, nodes, search } = self;
        order.clear();
        nodes.clear();
        nodes.resize(links.len(), Node { place: NONE, parent: NONE, size: 1, block: NONE });
        search.reset(links.len());
        let leads_to = |node, other| is_kept(node, other).then_some(other);
        let mut visit = |step| match step {
            Step::Enter { node, parent } => {
                let own = &mut nodes[node as usize];
                (own.place, own.parent) = (order.len() as u32, parent);
                order.push(node);
            }
            Step::Leave { node, parent, hangs } => {
                nodes[parent as usize].size += nodes[node as usize].size;
                nodes[node as usize].block = if hangs { node } else { NONE };
            }
        };
        for root in (0..links.len() as u32).filter(|&root| is_present(root)) {
            search.search(root, |node| &links[node], leads_to, &mut visit);
        }
        for &node in order.iter() {
            if let Node { parent, block: NONE, .. } = nodes[node as usize]
                && parent != NONE
            {
                nodes[node as usize].block = nodes[parent as usize].block;
            }
        }
    }

    /// Enough of it for [`Self::block_of_edge`] between these nodes, which are numbered anew.
    pub fn blocks_at(&self, nodes: &[u32]) -> Self {
        Self { nodes: pick(&self.nodes, nodes), ..Self::default() }
    }

    /// The first node of each component.
    pub fn roots(&self) -> impl Iterator<Item = u32> {
        let next =
            |&root: &u32| self.order.get((self[root].place + self[root].size) as usize).copied();
        std::iter::successors(self.order.first().copied(), next)
    }

    pub fn blocks(&self) -> impl Iterator<Item = u32> {
        self.order.iter().copied().filter(|&node| self[node].block == node)
    }

    pub fn subtree(&self, node: u32) -> &[u32] {
        &self.order[self[node].place as usize..][..self[node].size as usize]
    }

    #[inline]
    pub fn is_below(&self, node: u32, top: u32) -> bool {
        self[node].place.wrapping_sub(self[top].place) < self[top].size
    }

    #[inline]
    pub fn block_of_edge(&self, a: u32, b: u32) -> u32 {
        if self[a].place > self[b].place { self[a].block } else { self[b].block }
    }

    pub fn has_in_block(&self, block: u32, node: u32) -> bool {
        self[node].block == block || self[block].parent == node
    }

    /// For each node, those of its block if it names one, the head first.
    pub fn members(&self) -> Lists {
        let heads = self.blocks().map(|block| (block, self[block].parent));
        let others = self.order.iter().map(|&node| (self[node].block, node));
        let pairs = Vec::from_iter(heads.chain(others.filter(|&(block, _)| block != NONE)));
        Lists::grouped(self.nodes.len(), pairs.iter().copied())
    }
}
