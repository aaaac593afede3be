//! The links of a few watched clients, among very many candidate points.
//!
//! Most candidates reach no client that a close neighbour does not reach too, at no more cost. If each client needs one
//! head, a cover can take that neighbour instead. So the candidates are cut into small *cells*, and in each only those
//! get their links whose clients are not among another's.

use fixedbitset::FixedBitSet;

use crate::graph::crs::apart;
use crate::graph::unit_disk::Tree;
use crate::question::Graph;
use crate::question::costs_and_roles::Role;
use crate::question::distances::{Link, millionths};
use crate::question::field::Space;

/// A larger cell leaves fewer candidates, and looks at more clients for each.
const CELL: usize = 256;

/// Straight lines that differ by this share are surely on different sides of a reach.
const MARGIN: f64 = 1e-9;

/// The candidates with their points, cell by cell.
pub(super) struct Cells(Vec<([f64; 3], u32)>);

fn bounds(points: &[([f64; 3], u32)]) -> [[f64; 3]; 2] {
    [f64::min, f64::max].map(|pick| {
        [0, 1, 2].map(|axis| points.iter().map(|own| own.0[axis]).reduce(pick).unwrap_or(0.0))
    })
}

/// Halves them across their widest side, as a k-d tree does.
fn arrange(points: &mut [([f64; 3], u32)]) {
    if points.len() > CELL {
        let [low, high] = bounds(points);
        let axis =
            (0..3).max_by(|&a, &b| (high[a] - low[a]).total_cmp(&(high[b] - low[b]))).unwrap_or(0);
        let half = points.len().div_ceil(CELL) / 2 * CELL;
        points.select_nth_unstable_by(half, |a, b| a.0[axis].total_cmp(&b.0[axis]));
        let (first, second) = points.split_at_mut(half);
        [first, second].into_iter().for_each(arrange);
    }
}

impl Cells {
    pub fn new(graph: &Graph, space: &Space) -> Self {
        let allowed = graph.vertices().filter(|&vertex| graph.is_allowed(vertex));
        let mut points =
            Vec::from_iter(allowed.map(|vertex| (space.points[vertex as usize], vertex)));
        arrange(&mut points);
        Self(points)
    }

    /// Those within `reach` of the clients that have a need, and the least length beyond that, if it is at most `far`.
    pub fn links(
        &self,
        graph: &Graph,
        space: &Space,
        needs: &[u32],
        charges: &[u64],
        [reach, far]: [u64; 2],
    ) -> (Vec<Link>, u64) {
        let (clients, covers_itself) =
            (Tree::of(&space.points, |at| needs[at as usize] > 0), graph.variant().covers_itself());
        let [edge, furthest] = [reach, far].map(|own| space.straight(own as f64 / 1e6));
        let [inside, outside] = [1.0 - MARGIN, 1.0 + MARGIN].map(|share| (edge * share).powi(2));
        let (mut links, mut next, mut nearest_outside) =
            (Vec::new(), far.saturating_add(1), f64::INFINITY);
        for cell in self.0.chunks(CELL) {
            let [low, high] = bounds(cell);
            let near = clients.within(
                [0, 1, 2].map(|axis| (low[axis] + high[axis]) / 2.0),
                furthest + apart(low, high) / 2.0 + 1e-6,
            );
            let near = Vec::from_iter(near.map(|client| (space.points[client as usize], client)));
            let (mut kept, mut own) =
                (Vec::<(FixedBitSet, u32)>::new(), FixedBitSet::with_capacity(near.len()));
            for &(point, head) in cell.iter().filter(|_| !near.is_empty()) {
                own.clear();
                for (at, &(there, client)) in near.iter().enumerate() {
                    let square: f64 = (0..3).map(|axis| (point[axis] - there[axis]).powi(2)).sum();
                    let mut is_reached = square < inside;
                    if !is_reached && (square <= outside || square <= nearest_outside) {
                        let length = millionths(space.distance(head, client));
                        is_reached = length <= reach;
                        if !is_reached {
                            (next, nearest_outside) =
                                (next.min(length), nearest_outside.min(square));
                        }
                    }
                    own.set(at, is_reached && (covers_itself || client != head));
                }
                let replaces = |(one, by): (&FixedBitSet, u32),
                                (other, of): (&FixedBitSet, u32)| {
                    other.is_subset(one)
                        && charges[by as usize] <= charges[of as usize]
                        && graph.role(of) != Some(Role::Required)
                };
                if !kept
                    .iter()
                    .rev()
                    .any(|(clients, other)| replaces((clients, *other), (&own, head)))
                {
                    kept.retain(|(clients, other)| !replaces((&own, head), (clients, *other)));
                    kept.push((own.clone(), head));
                }
            }
            for (clients, head) in kept {
                let others = clients.ones().map(|at| near[at].1).filter(|&client| client != head);
                links.extend(others.map(|client| Link {
                    head,
                    client,
                    length: space.distance(head, client),
                }));
            }
        }
        (links, next)
    }
}
