//! A spanning tree of the chosen sets, which tells by local walks whether a set may leave.
//!
//! Only a leaf leaves, so the sets stay linked. A link that is not in the tree closes a cycle, and
//! takes the place of another on that cycle. So a set becomes a leaf if such cycles pass through all
//! its branches. The tree has no depths to keep up: two walks go up in turn until they meet.

use crate::support::lists::Lists;

/// The parents of a set that is not chosen, and of the root.
const ABSENT: u32 = u32::MAX;
const ROOT: u32 = u32::MAX - 1;
/// So many ends of cycles are walked from at once.
pub(super) const MOST_ENDS: usize = 12;

#[derive(Clone, Copy)]
struct Node {
    parent: u32,
    children: u32,
    /// The XOR of its children, which is the child when there is one.
    child: u32,
    /// The last walk that came to it, with which of its ends, and after how many steps.
    walk: u32,
    end: u16,
    step: u16,
    /// From how many of its children that walk came.
    entered: u32,
}

pub(super) struct Tree {
    nodes: Vec<Node>,
    /// Former parents, for [`Self::undo`].
    changes: Vec<(u32, u32)>,
    walk: u32,
    trails: [Vec<u32>; MOST_ENDS],
    /// The steps that one walk may take, which are fewer than 2^16.
    pub patience: usize,
    pub work: u64,
}

impl Tree {
    pub fn new(set_count: usize) -> Self {
        let node =
            Node { parent: ABSENT, children: 0, child: 0, walk: 0, end: 0, step: 0, entered: 0 };
        Self {
            nodes: vec![node; set_count],
            changes: Vec::new(),
            walk: 0,
            trails: Default::default(),
            patience: 0,
            work: 0,
        }
    }

    /// Spans the chosen sets breadth-first, which keeps the cycles short.
    pub fn rebuild(&mut self, links: &Lists, is_chosen: &[bool], root: u32) {
        self.nodes.iter_mut().for_each(|node| {
            (node.parent, node.children, node.child, node.walk) = (ABSENT, 0, 0, 0)
        });
        self.set_parent(root, ROOT);
        let mut order = vec![root];
        for at in 0.. {
            let Some(&set) = order.get(at) else { break };
            for &next in &links[set] {
                if is_chosen[next as usize] && self.nodes[next as usize].parent == ABSENT {
                    self.set_parent(next, set);
                    order.push(next);
                }
            }
            self.work += links[set].len() as u64;
        }
        self.walk = 0;
        self.keep();
    }

    #[inline]
    fn set_parent(&mut self, set: u32, parent: u32) {
        let old = std::mem::replace(&mut self.nodes[set as usize].parent, parent);
        if let Some(old) = self.nodes.get_mut(old as usize) {
            (old.children, old.child) = (old.children - 1, old.child ^ set);
        }
        if let Some(new) = self.nodes.get_mut(parent as usize) {
            (new.children, new.child) = (new.children + 1, new.child ^ set);
        }
        self.changes.push((set, old));
    }

    /// Makes the changes so far final.
    #[inline]
    pub fn keep(&mut self) {
        self.changes.clear();
    }

    pub fn undo(&mut self) {
        while let Some((set, parent)) = self.changes.pop() {
            self.set_parent(set, parent);
            self.changes.pop();
        }
    }

    #[inline]
    pub fn degree(&self, set: u32) -> u32 {
        self.nodes[set as usize].children + u32::from(self.nodes[set as usize].parent != ROOT)
    }

    #[inline]
    pub fn hangs_on(&self, set: u32, parent: u32) -> bool {
        self.nodes[set as usize].parent == parent
    }

    #[inline]
    pub fn attach(&mut self, set: u32, parent: u32) {
        self.set_parent(set, parent);
    }

    /// Takes off a leaf, and gives the set that it hung on.
    #[inline]
    pub fn detach(&mut self, leaf: u32) -> u32 {
        let Node { parent, child, .. } = self.nodes[leaf as usize];
        self.set_parent(leaf, ABSENT);
        if parent == ROOT {
            self.set_parent(child, ROOT);
            return child;
        }
        parent
    }

    /// Walks up from distinct sets until all have met, or patience ends. Gives, for each end, how much
    /// of its trail lies below a meeting, and so on a path to another end.
    #[inline]
    fn walk_from(&mut self, ends: &[u32]) -> [usize; MOST_ENDS] {
        self.walk += 1;
        let (mut below, mut walking) = ([0; MOST_ENDS], (1u32 << ends.len()) - 1);
        for (end, &set) in ends.iter().enumerate() {
            let node = &mut self.nodes[set as usize];
            (node.walk, node.end, node.step, node.entered) = (self.walk, end as u16, 0, 0);
            self.trails[end].clear();
            self.trails[end].push(set);
        }
        let (mut apart, mut steps) = (ends.len(), 0);
        while apart > 1 && steps < self.patience {
            let mut turn = walking;
            while turn != 0 && apart > 1 {
                let end = turn.trailing_zeros() as usize;
                (turn, steps) = (turn & (turn - 1), steps + 1);
                let trail = &mut self.trails[end];
                let parent = self.nodes[trail[trail.len() - 1] as usize].parent;
                match self.nodes.get_mut(parent as usize) {
                    None => walking &= !(1 << end),
                    Some(node) if node.walk == self.walk => {
                        node.entered += 1;
                        below[end] = trail.len();
                        below[usize::from(node.end)] =
                            below[usize::from(node.end)].max(node.step.into());
                        (walking, apart) = (walking & !(1 << end), apart - 1);
                    }
                    Some(node) => {
                        (node.walk, node.end, node.step, node.entered) =
                            (self.walk, end as u16, trail.len() as u16, 1);
                        trail.push(parent);
                    }
                }
            }
        }
        self.work += 2 * steps as u64;
        below
    }

    /// The sets that have one of the ends in each of their branches, and so could leave if the ends
    /// were linked some other way.
    #[inline]
    pub fn bypassed(&mut self, ends: &[u32]) -> impl Iterator<Item = u32> {
        let below = self.walk_from(ends);
        let passed = self
            .trails
            .iter()
            .zip(below)
            .take(ends.len())
            .flat_map(|(trail, below)| &trail[..below]);
        passed
            .copied()
            .filter(|&set| self.nodes[set as usize].entered == self.nodes[set as usize].children)
    }

    /// If the cycle of a link passes through `set`, the link takes the place of one at that set.
    pub fn reroute(&mut self, ends: [u32; 2], set: u32) {
        if self.hangs_on(ends[0], ends[1]) || self.hangs_on(ends[1], ends[0]) {
            return;
        }
        let (below, Node { walk, end, step, entered, .. }) =
            (self.walk_from(&ends), self.nodes[set as usize]);
        let (end, step) = (usize::from(end), usize::from(step));
        let is_on_cycle = step < below[end] || entered == 2;
        if walk == self.walk && is_on_cycle {
            let mut parent = ends[1 - end];
            for at in 0..step {
                let next = self.trails[end][at];
                self.set_parent(next, parent);
                parent = next;
            }
        }
    }
}
