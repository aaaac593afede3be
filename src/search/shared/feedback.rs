//! The pooled `add_frequency` table.

use parking_lot::Mutex;

/// How often the searches of all threads have added each set. An empty table is all zeros.
#[derive(Default)]
pub(crate) struct FrequencyPool {
    /// What the present generation reads.
    settled: Vec<u32>,
    growing: Mutex<Vec<u32>>,
}

impl FrequencyPool {
    pub fn table(&self) -> &[u32] {
        &self.settled
    }

    /// Called when a search ends.
    pub fn merge(&self, add_frequency: &[u32]) {
        let mut pool = self.growing.lock();
        if pool.len() < add_frequency.len() {
            pool.resize(add_frequency.len(), 0);
        }
        pool.iter_mut()
            .zip(add_frequency)
            .for_each(|(total, &count)| *total = total.saturating_add(count));
    }

    /// An odd generation is steered by the one before it; an even one starts afresh.
    pub fn begin_generation(&mut self, generation: u64) {
        self.settled = std::mem::take(self.growing.get_mut());
        if generation.is_multiple_of(2) {
            self.settled.clear();
        }
    }
}
