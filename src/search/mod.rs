//! The local searches. Each improves a cover of one set system, and knows nothing of the run.

pub(crate) mod annealing;
pub(crate) mod belief_propagation;
pub(crate) mod districts;
pub(crate) mod fpls;
pub(crate) mod shared;
pub(crate) mod swapping;
pub(crate) mod weighting;

#[cfg(test)]
mod tests;
