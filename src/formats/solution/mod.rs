//! Solution files. `docs/solution-file.md` is their specification.

mod origin;
mod plain;
mod read;
mod write;

pub(crate) use origin::{GraphRecord, Source};
pub(crate) use plain::PlainFormat;
pub(crate) use read::Claim;
pub(crate) use write::{RunRecord, json_labels, write_clusters, write_json, write_pace};

const FORMAT_VERSION: u64 = 1;
