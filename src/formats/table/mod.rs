//! Files with one record a row: edge lists, CSV, points and matrices.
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
mod size_line;
mod widths;
