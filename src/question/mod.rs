//! What is asked of a graph: the [`Spec`], what is said of each vertex, the objective, the identity, the checks and
//! the sentence. The library's [`Graph`] is a graph together with all that.

mod additions;
pub(crate) mod allocation;
pub(crate) mod amount;
pub(crate) mod backhaul;
pub(crate) mod capacities;
mod caveats;
pub(crate) mod check;
pub(crate) mod clusters;
pub(crate) mod conflicts;
pub(crate) mod costs_and_roles;
pub(crate) mod demands;
pub(crate) mod distances;
pub(crate) mod field;
mod graph;
mod ground;
mod identity;
mod objective;
pub(crate) mod problem;
pub(crate) mod reach;
pub(crate) mod sentence;
pub(crate) mod shortest;
pub(crate) mod siting;
pub(crate) mod spec;

pub(crate) use graph::Choices;
pub use graph::Graph;
pub(crate) use identity::Identity;
pub(crate) use objective::Objective;
pub(crate) use spec::Spec;
