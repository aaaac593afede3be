//! The reducer's work queue.

use std::collections::VecDeque;

/// Items wait once each, and cheap ones go first, so that a huge set is not scanned again for
/// each small change.
pub(crate) struct WorkQueue {
    by_magnitude: [VecDeque<u32>; 8],
    is_waiting: Vec<bool>,
}

impl WorkQueue {
    pub fn new(items: usize) -> Self {
        Self { by_magnitude: Default::default(), is_waiting: vec![false; items] }
    }

    #[inline]
    pub fn push(&mut self, item: u32, cost: u32) {
        if !std::mem::replace(&mut self.is_waiting[item as usize], true) {
            let magnitude = (cost / 4).max(1).ilog2() as usize / 3;
            self.by_magnitude[magnitude.min(7)].push_back(item);
        }
    }

    pub fn pop(&mut self) -> Option<u32> {
        self.pop_among(self.by_magnitude.len())
    }

    /// Only an item that costs less than 32.
    pub fn pop_cheap(&mut self) -> Option<u32> {
        self.pop_among(1)
    }

    fn pop_among(&mut self, magnitudes: usize) -> Option<u32> {
        let item = self.by_magnitude[..magnitudes].iter_mut().find_map(VecDeque::pop_front)?;
        self.is_waiting[item as usize] = false;
        Some(item)
    }
}
