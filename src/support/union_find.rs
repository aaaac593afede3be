//! Union-find.

/// A partition of `0..n` into components, which only ever merge.
#[derive(Clone, Debug)]
pub(crate) struct UnionFind {
    parent: Vec<u32>,
    count: usize,
}

impl UnionFind {
    pub fn new(items: usize) -> Self {
        Self { parent: (0..items as u32).collect(), count: items }
    }

    pub fn count(&self) -> usize {
        self.count
    }

    /// The item that stands for this one's component.
    #[inline]
    pub fn find(&mut self, mut item: u32) -> u32 {
        loop {
            let parent = self.parent[item as usize];
            let grandparent = self.parent[parent as usize];
            if parent == grandparent {
                return parent;
            }
            self.parent[item as usize] = grandparent;
            item = grandparent;
        }
    }

    /// Merges two different components, given by the items that stand for them. `kept` goes on
    /// doing so.
    #[inline]
    pub fn absorb(&mut self, kept: u32, other: u32) {
        self.parent[other as usize] = kept;
        self.count -= 1;
    }

    /// Whether the two were apart.
    #[inline]
    pub fn union(&mut self, a: u32, b: u32) -> bool {
        let (a, b) = (self.find(a), self.find(b));
        if a != b {
            self.absorb(a.min(b), a.max(b));
        }
        a != b
    }

    /// Brings the first steps from these items into the cache together.
    #[inline]
    pub fn warm(&self, items: impl Iterator<Item = u32>) {
        std::hint::black_box(
            items.fold(0, |all, item| all ^ self.parent[self.parent[item as usize] as usize]),
        );
    }

    /// Whether any two were apart.
    pub fn union_all(&mut self, items: &[u32]) -> bool {
        let before = self.count;
        for pair in items.windows(2) {
            self.union(pair[0], pair[1]);
        }
        self.count < before
    }

    /// Each item's component, numbered from 0 in order of first appearance.
    pub fn numbered(&mut self) -> Vec<u32> {
        let mut number = vec![u32::MAX; self.parent.len()];
        let mut next = 0;
        for item in 0..number.len() {
            let root = self.find(item as u32) as usize;
            if number[root] == u32::MAX {
                number[root] = next;
                next += 1;
            }
            number[item] = number[root];
        }
        number
    }
}
