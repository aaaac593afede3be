//! The steps of a search tree, for a certificate.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use parking_lot::Mutex;

use super::batch::{Batch, QUANTUM};
use super::node::Node;
use crate::proof::shared::instance::Instance;
use crate::support::evidence::{Evidence, tags};

/// The tree of one search, to which all its threads add.
pub(super) struct Tree {
    pub steps: Mutex<Evidence>,
    last_name: AtomicU64,
}

impl Tree {
    pub fn new(instance: &Instance) -> Self {
        let steps = Evidence::of([tags::TREE, instance.fine(1) as u64, QUANTUM as u64]);
        Self { steps: Mutex::new(steps), last_name: AtomicU64::new(0) }
    }

    /// The tree in which the bound of the batch's first lane closes the root.
    pub fn of_root(instance: &Instance, root: &Node, batch: &Batch) -> Evidence {
        let tree = Self::new(instance);
        let mut record = Record::new(Some(&tree));
        record.bound(root, batch, 0);
        record.hand_in();
        tree.steps.into_inner().ended()
    }
}

/// One thread's steps. It hands them in before another thread can get one of its nodes. Without a
/// tree it notes nothing.
pub(super) struct Record<'a> {
    tree: Option<&'a Tree>,
    steps: Evidence,
}

impl<'a> Record<'a> {
    pub fn new(tree: Option<&'a Tree>) -> Self {
        Self { tree, steps: Evidence::default() }
    }

    pub fn is_on(&self) -> bool {
        self.tree.is_some()
    }

    #[inline]
    pub fn note(&mut self, tag: u64, name: u64, rest: &[u64]) {
        if self.is_on() {
            self.steps.number(tag).number(name).numbers(rest.iter().copied());
        }
    }

    /// The node without the set keeps its name.
    pub fn branch(&mut self, with: &mut Node, set: u32) {
        if let Some(tree) = self.tree {
            let parent =
                std::mem::replace(&mut with.name, tree.last_name.fetch_add(1, Relaxed) + 1);
            self.note(tags::BRANCH, parent, &[set.into(), with.name]);
        }
    }

    pub fn bound(&mut self, node: &Node, batch: &Batch, lane: usize) {
        if self.is_on() {
            let (per_merge, count) =
                (batch.merge_quanta(lane), node.uncovered.count_ones(..) as u64);
            self.note(tags::BOUND, node.name, &[per_merge, count]);
            self.steps.numbers(node.uncovered.ones().map(|element| batch.quanta(lane, element)));
        }
    }

    pub fn hand_in(&mut self) {
        if let Some(tree) = self.tree {
            tree.steps.lock().append(&std::mem::take(&mut self.steps));
        }
    }
}
