//! Writes the links of a graph as a table.

use std::io::{self, Write};

use crate::formats::spreadsheet;
use crate::ground::links::{DISTANCE, rounded};
use crate::question::Graph;

/// A row for each link from a candidate that the question can use. One that leads both ways stands once, with a
/// client second if it has one.
pub(crate) fn write_links(out: &mut dyn Write, graph: &Graph) -> io::Result<()> {
    if graph.siting.has_free_radius {
        return write_links(out, &graph.at_reach(u64::MAX).map_err(io::Error::other)?);
    }
    let (arcs, measure) = (graph.arcs(), graph.siting.measure.as_deref());
    let other = measure.filter(|measure| !measure.name.eq_ignore_ascii_case(DISTANCE));
    let space = graph.in_space().map_err(|fault| io::Error::other(fault.invalid()))?;
    let (uses_all, is_one_way) = (graph.uses_candidate_links(), graph.siting.one_way.is_some());
    let rank = |a: u32, b: u32| (graph.is_candidate(a), graph.is_client(b), a < b);
    let is_listed = |a: u32, b: u32| {
        (uses_all || graph.is_candidate(a) && graph.is_client(b))
            && (is_one_way || rank(a, b) > rank(b, a))
    };
    let labels = Vec::from_iter(graph.labels().iter().map(|label| spreadsheet::guarded(label)));
    let mut table = csv::WriterBuilder::new().has_headers(false).from_writer(out);
    let name = other.map(|measure| spreadsheet::guarded(&measure.name));
    table.write_record(["candidate", "client", DISTANCE].into_iter().chain(name.as_deref()))?;
    for (at, (a, b)) in arcs.pairs().enumerate().filter(|&(_, (a, b))| is_listed(a, b)) {
        let distance = match measure.filter(|_| other.is_none()) {
            Some(distances) => Some(distances.values[at]),
            None if space.is_on_earth => Some(rounded(space.distance(a, b))),
            None => graph.positions.as_ref().map(|_| space.distance(a, b)),
        };
        let row = (&labels[a as usize], &labels[b as usize], distance);
        match other {
            Some(measure) => table.serialize((row, measure.values[at])),
            None => table.serialize(row),
        }?;
    }
    table.flush()
}
