//! Which chosen sets share an element, and whether some of them are connected.
//!
//! The nodes are the sets, then the hubs. Sets that hold a hub are linked to its node and not to
//! each other, so a hub in 40,000 sets costs each of them one link.
//! A hub in a large share of all sets, the *giant*, does not even list its sets: a flood ends there.

use smallvec::SmallVec;

pub(crate) struct Links {
    linked: Vec<SmallVec<[u32; 6]>>,
    set_count: usize,
    /// The element of each hub.
    hubs: Vec<u32>,
    /// The giant's node, or no node.
    giant: u32,
    /// `base + g` for a node that group g of the present flood has reached; less otherwise.
    mark: Vec<u32>,
    base: u32,
    groups: Vec<Group>,
    reached: Vec<u32>,
}

/// The nodes reached from one seed.
#[derive(Clone, Copy)]
struct Group {
    merged_into: u32,
    /// Reached nodes whose links have not been followed.
    pending: u32,
}

/// The `pending` of a group that has the giant, and so waits for the others to come to it.
const PARKED: u32 = 1 << 30;

/// The `pending` of a group that is a whole component, and not the only one.
const DRY: u32 = u32::MAX;

enum Flood {
    Joined,
    Apart,
    OverBudget,
}

impl Links {
    pub fn new(set_count: usize, hubs: Vec<u32>, first_is_giant: bool) -> Self {
        Self {
            linked: vec![SmallVec::new(); set_count + hubs.len()],
            mark: vec![0; set_count + hubs.len()],
            set_count,
            hubs,
            giant: if first_is_giant { set_count as u32 } else { u32::MAX },
            base: 1,
            groups: Vec::new(),
            reached: Vec::new(),
        }
    }

    /// The nodes linked to a chosen set. A system that need not connect has no nodes.
    #[inline]
    pub fn of(&self, set: u32) -> &[u32] {
        self.linked.get(set as usize).map_or(&[], |linked| linked)
    }

    /// The element of a node that is a hub.
    #[inline]
    pub fn hub(&self, node: u32) -> Option<u32> {
        (node as usize).checked_sub(self.set_count).map(|hub| self.hubs[hub])
    }

    pub fn node_count(&self) -> usize {
        self.linked.len()
    }

    #[inline]
    pub fn giant(&self) -> Option<u32> {
        Some(self.giant).filter(|&node| node != u32::MAX)
    }

    pub fn holders_of_giant(&self) -> impl Iterator<Item = u32> {
        let sets = if self.giant().is_some() { 0..self.set_count as u32 } else { 0..0 };
        sets.filter(|&set| self.of(set).contains(&self.giant))
    }

    /// Forgets all marks.
    #[inline]
    pub fn unmark(&mut self) {
        self.base += self.groups.len() as u32 + 1;
        self.groups.clear();
        self.reached.clear();
        if self.base > 1 << 31 {
            self.mark.fill(0);
            self.base = 1;
        }
    }

    /// Links a set that is being added, once to each node since [`Self::unmark`].
    #[inline]
    pub fn link(&mut self, set: u32, node: u32) {
        if std::mem::replace(&mut self.mark[node as usize], self.base) != self.base {
            self.linked[set as usize].push(node);
            if node != self.giant {
                self.linked[node as usize].push(set);
            }
        }
    }

    /// Returns the work of searching long lists. That of short ones is counted with each flip.
    #[inline]
    pub fn unlink(&mut self, set: u32) -> u64 {
        const SHORT: usize = 256;
        let mut work = 0;
        while let Some(node) = self.linked[set as usize].pop() {
            let list = &mut self.linked[node as usize];
            if let Some(at) = list.iter().rposition(|&other| other == set) {
                work += (list.len() - at).saturating_sub(SHORT) as u64;
                list.swap_remove(at);
            }
        }
        work
    }

    /// Whether the nodes linked to `set` are connected without it, and the work it took to tell.
    #[inline]
    pub fn stay_connected_without(
        &mut self,
        set: u32,
        is_held_by_others: impl Fn(u32) -> bool,
        budget: u32,
    ) -> (bool, u32) {
        if self.of(set).len() <= 1 {
            return (true, 1);
        }
        self.unmark();
        // The newest link first: a set that was just added often merges all the others.
        for at in (0..self.of(set).len()).rev() {
            let node = self.of(set)[at];
            if self.hub(node).is_none_or(&is_held_by_others) {
                self.seed(node);
            }
        }
        let (flood, work) = self.flood::<false>(set, budget);
        (matches!(flood, Flood::Joined), work)
    }

    /// The sets of each component that has a seed, but for one. Seeds are chosen sets or held hubs.
    pub fn minor_components(&mut self, seeds: &mut Vec<u32>) -> Vec<Vec<u32>> {
        self.unmark();
        for &node in seeds.iter() {
            if self.mark[node as usize] < self.base {
                self.seed(node);
            }
        }
        self.flood::<true>(u32::MAX, u32::MAX);
        let group = |node: u32| root(&self.groups, self.mark[node as usize] - self.base);
        let is_dry = |node: u32| self.is_in_minor_component(node);
        seeds.retain(|&node| !is_dry(node));
        let mut components = Vec::new();
        if self.groups.iter().any(|group| group.pending == DRY) {
            components.resize(self.groups.len(), Vec::new());
            let sets =
                self.reached.iter().filter(|&&node| self.hub(node).is_none() && is_dry(node));
            sets.for_each(|&set| components[group(set) as usize].push(set));
            components.retain(|sets| !sets.is_empty());
        }
        components
    }

    /// Whether the last [`Self::minor_components`] had this node in one of them.
    pub fn is_in_minor_component(&self, node: u32) -> bool {
        let group = self.mark[node as usize].checked_sub(self.base);
        group.is_some_and(|group| self.groups[root(&self.groups, group) as usize].pending == DRY)
    }

    #[inline]
    fn seed(&mut self, node: u32) {
        let group = self.groups.len() as u32;
        let pending = if node == self.giant { PARKED } else { 1 };
        self.groups.push(Group { merged_into: group, pending });
        self.mark[node as usize] = self.base + group;
        self.reached.push(node);
    }

    /// Grows all groups breadth-first, merging those that meet. It ends at the first that runs dry
    /// or, with `FINDS_ALL`, when one is left.
    #[inline]
    fn flood<const FINDS_ALL: bool>(&mut self, without: u32, budget: u32) -> (Flood, u32) {
        let Self { linked, mark, groups, reached, .. } = self;
        let (base, giant, mut apart) = (self.base, self.giant, groups.len());
        let mut work = 2 * apart as u32;
        let mut next = 0;
        // At most one group is parked, and only those that are not dry count, so `reached` does not
        // run out.
        while apart > 1 {
            let node = reached[next];
            next += 1;
            let group = root(groups, mark[node as usize] - base);
            let mut pending = groups[group as usize].pending;
            if pending >= PARKED {
                continue;
            }
            let others = &linked[node as usize][..];
            work = work.saturating_add(4 + 2 * others.len() as u32);
            if work > budget {
                return (Flood::OverBudget, budget);
            }
            for &other in others {
                let seen = mark[other as usize];
                if seen == base + group || other == without {
                    continue;
                }
                if seen < base {
                    mark[other as usize] = base + group;
                    pending += if other == giant { PARKED } else { 1 };
                    reached.push(other);
                    continue;
                }
                let met = root(groups, seen - base);
                groups[(seen - base) as usize].merged_into = group;
                if met != group {
                    groups[met as usize].merged_into = group;
                    pending += groups[met as usize].pending;
                    apart -= 1;
                }
            }
            // The node in hand is done, which must not take a parked group below the mark.
            groups[group as usize].pending = if pending >= PARKED { PARKED } else { pending - 1 };
            if apart > 1 && pending == 1 {
                if !FINDS_ALL {
                    return (Flood::Apart, work);
                }
                (groups[group as usize].pending, apart) = (DRY, apart - 1);
            }
        }
        (Flood::Joined, work)
    }
}

#[inline]
fn root(groups: &[Group], mut group: u32) -> u32 {
    while groups[group as usize].merged_into != group {
        group = groups[group as usize].merged_into;
    }
    group
}
