//! What a graph is made of: labels, edges and positions. Nothing here knows what is asked of them.

mod builder;
pub(crate) mod crs;
pub(crate) mod edges;
pub(crate) mod generate;
pub(crate) mod labels;
mod numbering;
pub(crate) mod twins;
pub(crate) mod unit_disk;

pub(crate) use builder::Builder;
pub(crate) use numbering::Numbering;
