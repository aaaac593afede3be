//! Counts the work of a round of reductions, and says when there has been enough.

/// A round ends after this much work per entry, so that no graph makes it quadratic.
const WORK_PER_ENTRY: usize = 300;
const WORK_BETWEEN_POLLS: usize = 200_000;

pub(crate) struct Effort<'a> {
    next_poll: usize,
    budget: usize,
    must_stop: &'a dyn Fn() -> bool,
}

impl<'a> Effort<'a> {
    pub fn new(entries: usize, must_stop: &'a dyn Fn() -> bool) -> Self {
        Self { next_poll: 0, budget: WORK_PER_ENTRY * entries, must_stop }
    }

    /// Whether a round that has done this much work goes on.
    #[inline]
    pub fn allows(&mut self, work: usize) -> bool {
        if work >= self.next_poll && work <= self.budget && !(self.must_stop)() {
            self.next_poll = work + WORK_BETWEEN_POLLS;
        }
        work < self.next_poll
    }
}
