//! What the chosen sets of a backup system must keep connected.
//!
//! The *nodes* are the sets, and then the other vertices of their component. A node is *built* if it
//! is chosen or a *terminal*. A link is *kept* if both its ends are built and one is chosen. The kept
//! links must connect the built nodes. If the network must *survive*, then without any one node they
//! must still connect the built nodes that all links connect without it. That is so just if no two
//! blocks of the kept links lie in one block of all links.

mod cuts;
mod forest;
mod guard;
mod mending;
mod usable;

use forest::{Forest, NONE};
pub(crate) use guard::Guard;
pub(super) use usable::Claim;

use crate::support::lists::{Lists, pick};

#[derive(Clone, Debug)]
pub(crate) struct Network {
    /// Symmetric, and connected if it must survive.
    pub links: Lists,
    set_count: usize,
    /// Empty if there is none.
    is_terminal: Vec<bool>,
    /// The blocks of all links, if it must survive.
    whole: Option<Forest>,
    /// The sets of one cover, to which none can be added. Empty if that has all.
    is_usable: Vec<bool>,
}

/// Two built nodes that the kept links do not connect, though they should.
#[derive(Clone, Copy)]
pub(crate) struct Gap {
    /// The node without which that is so. It is the parent of the first end.
    pub failed: Option<u32>,
    /// The subtree of the first is all that it is connected to.
    pub ends: [u32; 2],
}

impl Network {
    pub(super) fn new(
        links: Lists,
        set_count: usize,
        is_terminal: Vec<bool>,
        survives: bool,
    ) -> Self {
        let whole = survives.then(|| Forest::new(&links, |_| true, |_, _| true));
        Self { links, set_count, is_terminal, whole, is_usable: Vec::new() }
    }

    /// One that must survive, and has no terminals. The usable nodes are one block, and no other has a link.
    pub(super) fn of_block(links: Lists, is_usable: Vec<bool>) -> Self {
        let count = links.len();
        Self { is_usable, ..Self::new(links, count, Vec::new(), true) }
    }

    pub fn survives(&self) -> bool {
        self.whole.is_some()
    }

    pub fn has_terminals(&self) -> bool {
        !self.is_terminal.is_empty()
    }

    pub fn is_usable(&self, set: u32) -> bool {
        self.is_usable.get(set as usize).copied().unwrap_or((set as usize) < self.set_count)
    }

    /// What a guard needs in order to flip just these sets: they, and their neighbours. The chosen ones
    /// among those join the sets.
    pub fn around(&self, sets: &mut Vec<u32>, is_chosen: &[bool]) -> Self {
        let mut places = vec![NONE; self.links.len()];
        sets.iter().for_each(|&set| places[set as usize] = 0);
        let near = sets.iter().flat_map(|&set| &self.links[set]).copied();
        let new = near.filter(|&node| std::mem::replace(&mut places[node as usize], 0) == NONE);
        let (chosen, others): (Vec<u32>, Vec<u32>) = new.partition(|&node| has(is_chosen, node));
        sets.extend(chosen);
        let (nodes, mut links) = ([&sets[..], &others].concat(), Lists::new());
        nodes.iter().zip(0..).for_each(|(&node, place)| places[node as usize] = place);
        for &node in &nodes {
            links.push(
                self.links[node]
                    .iter()
                    .map(|&other| places[other as usize])
                    .filter(|&place| place != NONE),
            );
        }
        let (is_terminal, whole) = (
            pick(&self.is_terminal, &nodes),
            self.whole.as_ref().map(|whole| whole.blocks_at(&nodes)),
        );
        Self { links, set_count: sets.len(), is_terminal, whole, is_usable: Vec::new() }
    }

    /// For each node, how many of the `counted` others share a block with it.
    pub(super) fn in_the_same_blocks(&self, is_counted: impl Fn(u32) -> bool) -> Vec<usize> {
        let mut counts = vec![0; self.links.len()];
        let blocks = self.whole.as_ref().map_or(Lists::new(), Forest::members);
        for block in blocks.iter() {
            let count = block.iter().filter(|&&node| is_counted(node)).count();
            block
                .iter()
                .for_each(|&node| counts[node as usize] += count - usize::from(is_counted(node)));
        }
        counts
    }

    #[inline]
    fn is_terminal(&self, node: u32) -> bool {
        self.is_terminal.get(node as usize) == Some(&true)
    }

    #[inline]
    fn is_built(&self, node: u32, is_chosen: &[bool]) -> bool {
        has(is_chosen, node) || self.is_terminal(node)
    }

    /// For a link whose first end is built.
    #[inline]
    fn is_kept(&self, built: u32, other: u32, is_chosen: &[bool]) -> bool {
        has(is_chosen, other) || self.is_terminal(other) && has(is_chosen, built)
    }

    fn kept(&self, is_chosen: &[bool]) -> Forest {
        Forest::new(
            &self.links,
            |node| self.is_built(node, is_chosen),
            |a, b| self.is_kept(a, b, is_chosen),
        )
    }

    /// Those between components if there are several, and otherwise those that a failure opens.
    fn gaps(&self, kept: &Forest) -> Vec<Gap> {
        let Some(main) = kept.roots().max_by_key(|&root| kept[root].size) else {
            return Vec::new();
        };
        let others = kept.roots().filter(|&root| root != main);
        let mut gaps = Vec::from_iter(others.map(|root| Gap { failed: None, ends: [root, main] }));
        let Some(whole) = self.whole.as_ref().filter(|_| gaps.is_empty()) else { return gaps };
        // A block of the kept links that is not the first in its block of all links meets an earlier
        // one at its head: either the head's own, or the first of all, which has the same head.
        let mut first_within = vec![NONE; self.links.len()];
        for block in kept.blocks() {
            let (head, within) =
                (kept[block].parent, whole.block_of_edge(block, kept[block].parent));
            let (first, above) = (&mut first_within[within as usize], kept[head].parent);
            if *first == NONE {
                *first = block;
            } else {
                let is_above = above != NONE && whole.block_of_edge(head, above) == within;
                gaps.push(Gap {
                    failed: Some(head),
                    ends: [block, if is_above { above } else { *first }],
                });
            }
        }
        gaps
    }

    pub fn holds(&self, is_chosen: &[bool]) -> bool {
        self.gaps(&self.kept(is_chosen)).is_empty()
    }
}

/// The list ends with the last set.
#[inline]
fn has(is_chosen: &[bool], node: u32) -> bool {
    is_chosen.get(node as usize) == Some(&true)
}
