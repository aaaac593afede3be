//! The stated limits on input. `docs/formats.md` lists them.

/// With [`EDGES`], keeps the entries of all closed neighbourhoods below 2^31.
pub(crate) const VERTICES: u64 = 200_000_000;
pub(crate) const EDGES: u64 = 500_000_000;

/// How many more vertices a header may declare than its file has bytes. Memory then follows the
/// file's size, not the header's word.
pub(crate) const UNSEEN_VERTICES: u64 = 2_000_000;

pub(crate) const INPUT_BYTES: u64 = 8 << 30;

/// An archive may always expand to this size, and beyond it by at most [`EXPANSION`].
pub(crate) const FREELY_EXPANDED_BYTES: u64 = 256 << 20;
pub(crate) const EXPANSION: u64 = 200;
/// The same for a certificate, whose steps can be far more alike.
pub(crate) const CERTIFICATE_EXPANSION: u64 = 1000;
pub(crate) const COMPRESSION_LAYERS: usize = 3;

/// For tables. The other formats have long lines by nature, or no lines.
pub(crate) const LINE_BYTES: usize = 1 << 20;
/// In a stream of graphs: graph6 of 28,000 vertices.
pub(crate) const STREAM_LINE_BYTES: usize = 64 << 20;
pub(crate) const LABEL_BYTES: usize = 4096;
pub(crate) const NESTING: usize = 100;

pub(crate) const COST: u64 = 1_000_000_000_000;

/// The most expensive cost, in units, times the entries of all closed neighbourhoods. Below this, the
/// provers' sums are exact in 64 bits.
pub(crate) const COST_TIMES_ENTRIES: u128 = 1 << 58;

/// The sum of the demands, in their greatest common divisor.
pub(crate) const DEMAND_UNITS: u128 = 1 << 58;

/// With hops, distances, ranges or candidate points, the sum over all vertices of the others that each covers. A run needs some
/// 30 bytes for each.
pub(crate) const REACH: u64 = 100_000_000;

/// The pairs of candidates that share a client, counted for each client.
pub(crate) const SHARING_PAIRS: u64 = 2_000_000_000;

/// The vertices times the edges of a model that is written for `--survive`, which takes some 150 bytes for each.
pub(crate) const FLOWS: u64 = 20_000_000;

/// The points of all streets, each counted for every line that has it. A run needs some 100 bytes for each.
pub(crate) const STREET_POINTS: u64 = 100_000_000;
/// The cells of all rasters of a terrain, which take 4 bytes each.
pub(crate) const CELLS: u64 = 500_000_000;
/// SQLite holds no more in one piece of memory.
pub(crate) const GEOPACKAGE_BYTES: usize = 2000 << 20;

/// One file that is dropped on the planner, and all of them together.
pub(crate) const UPLOAD_BYTES: usize = 256 << 20;
pub(crate) const UPLOADED_BYTES: usize = 2 << 30;

pub(crate) const THREADS: usize = 1024;
