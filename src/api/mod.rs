//! The library's entry points. They check the options, start the engine, and verify its answer.

pub(crate) mod algorithm;
pub(crate) mod certificate;
pub(crate) mod certifier;
pub(crate) mod challenge;
pub(crate) mod cluster;
pub(crate) mod export;
pub(crate) mod job;
mod loosening;
pub(crate) mod optima;
pub(crate) mod options;
mod reach;
mod shortening;
pub(crate) mod solve;
pub(crate) mod verify;
