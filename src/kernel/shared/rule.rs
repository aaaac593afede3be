//! The names of the rules, so that a test can run each alone and count how often it fires.

/// A rule of one name has its own statement and proof in each kind that has it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Rule {
    BypassedSet,
    Chain,
    Companions,
    ContainedSet,
    CutElement,
    CutSet,
    DeadEnd,
    DominatedSet,
    Fold,
    FreeSet,
    IdleSet,
    ImpliedElement,
    LinkedFixedSets,
    NeededSet,
    Neighbour,
    OnlySet,
    SmallSet,
    SpareLink,
    TinyPart,
    TwinElements,
    UnaffordableSet,
}

#[cfg(test)]
thread_local! {
    /// The only rules that may fire on this thread, with how often each has. By default all may.
    pub(crate) static FIRINGS: std::cell::RefCell<Option<std::collections::BTreeMap<Rule, u32>>> =
        Default::default();
}

impl Rule {
    /// A rule asks this last, once it has found its pattern. Only a test can make it false.
    #[inline(always)]
    pub fn fires(self) -> bool {
        self.fires_times(1)
    }

    /// Whether it would fire.
    #[inline(always)]
    pub fn is_on(self) -> bool {
        self.fires_times(0)
    }

    #[cfg(not(test))]
    #[inline(always)]
    fn fires_times(self, _: u32) -> bool {
        true
    }

    #[cfg(test)]
    fn fires_times(self, times: u32) -> bool {
        FIRINGS.with_borrow_mut(|firings| {
            firings
                .as_mut()
                .is_none_or(|on| on.get_mut(&self).map(|count| *count += times).is_some())
        })
    }
}
