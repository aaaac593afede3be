//! Files with one record a row: edge lists, CSV, points, matrices and sites.
//!
//! Text is split ([`dialect`], [`rows`]), what stands above the records is found ([`header`],
//! [`layout`]), and the reader of the kind of record takes the rest.

mod columns;
pub(super) mod damage;
mod dialect;
pub(super) mod edges;
mod ends;
mod header;
mod layout;
pub(super) mod matrix;
pub(super) mod pairs;
pub(super) mod points;
pub(super) mod rows;
pub(super) mod sites;
mod size_line;
mod widths;
