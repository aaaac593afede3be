//! What the rules of all kinds share.

pub(super) mod effort;
pub(super) mod journal;
pub(super) mod locality;
pub(super) mod matrix;
pub(super) mod queue;
pub(super) mod rule;
pub(super) mod subsets;
pub(super) mod transcript;

use journal::Journal;

use crate::model::{Cost, Part};

/// What is left of a model once the rules of its kind have run.
pub(crate) struct Kernel {
    pub parts: Vec<Part>,
    /// The model's optimum less the sum of the parts' optima.
    pub offset: Cost,
    /// The most sets that lifting adds.
    pub size_offset: usize,
    pub(super) journal: Journal,
}

impl Kernel {
    /// It has no parts yet.
    pub(super) fn empty(journal: Journal) -> Self {
        Self { parts: Vec::new(), offset: 0, size_offset: 0, journal }
    }
}
