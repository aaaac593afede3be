//! A set of small numbers with constant-time insertion, removal and sampling.

pub(crate) struct SparseSet {
    items: Vec<u32>,
    position: Vec<u32>,
}

impl SparseSet {
    pub fn new(limit: usize) -> Self {
        Self { items: Vec::new(), position: vec![0; limit] }
    }

    pub fn widen(&mut self, limit: usize) {
        self.position.resize(limit.max(self.position.len()), 0);
    }

    #[inline]
    pub fn items(&self) -> &[u32] {
        &self.items
    }

    #[inline]
    pub fn contains(&self, item: u32) -> bool {
        self.items.get(self.position[item as usize] as usize) == Some(&item)
    }

    /// The item must be absent.
    #[inline]
    pub fn insert(&mut self, item: u32) {
        self.position[item as usize] = self.items.len() as u32;
        self.items.push(item);
    }

    /// The item must be present.
    #[inline]
    pub fn remove(&mut self, item: u32) {
        let at = self.position[item as usize];
        self.position[self.items[self.items.len() - 1] as usize] = at;
        self.items.swap_remove(at as usize);
    }
}
