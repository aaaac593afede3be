//! Files with one record a row: edge lists, CSV, points, matrices, sites and solutions.
//!
//! Text is split ([`dialect`], [`rows`]), what stands above the records is found ([`layout`]), the
//! columns get their jobs ([`columns`]), and the reader of the kind of record takes the rest.

pub(super) mod columns;
pub(super) mod damage;
mod dialect;
pub(super) mod edges;
mod ends;
mod headless;
mod layout;
pub(super) mod margins;
pub(super) mod matrix;
pub(super) mod members;
pub(super) mod pairs;
pub(super) mod points;
mod records;
pub(super) mod rows;
pub(super) mod sites;
pub(super) mod siting;
mod size_line;
mod widths;

pub(super) use ends::{assign, beside_the_measures, demands};
pub(super) use records::Records;
