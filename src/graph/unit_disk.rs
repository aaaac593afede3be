//! Joins points that lie within a radius of each other.

use std::ops::{ControlFlow, Range};

use rstar::primitives::GeomWithData;
use rstar::{AABB, RTree};

use crate::support::error::{Fault, refuse};
use crate::support::{limits, memory};

/// Decimal coordinates exactly one radius apart may come out a little further in binary.
const ROUNDING_SLACK: f64 = 1e-9;

const SAMPLED_CENTRES: usize = 1000;

type Cell = [i64; 3];

/// The pairs of points at most `radius` apart, as indices.
pub(crate) fn edges_within(points: &[[f64; 3]], radius: f64) -> Result<Vec<[u32; 2]>, Fault> {
    let grid = Grid::new(points, radius * (1.0 + ROUNDING_SLACK));
    // Counting first refuses a radius that is far too large before it costs any memory.
    let mut count = 0;
    let counted = grid.each_pair(|_| {
        count += 1;
        if count > limits::EDGES { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    if counted.is_break() {
        return refuse!(
            "radius {radius} makes more than the limit of {} edges; give a smaller --radius",
            limits::EDGES
        );
    }
    check_fits(count)?;
    let mut edges = Vec::new();
    edges.try_reserve_exact(count as usize)?;
    _ = grid.each_pair(|pair| {
        edges.push(pair);
        ControlFlow::Continue(())
    });
    Ok(edges)
}

/// A pair takes 8 bytes here, and as many again in the graph's lists.
fn check_fits(pairs: u64) -> Result<(), Fault> {
    memory::check(16 * pairs).map_err(|lack| {
        Fault::new(format!("the graph has about {pairs} links: {lack}; give a smaller --radius"))
    })
}

/// Points sorted into cubes of side `reach`, so that a pair lies in one cube or two adjacent ones.
struct Grid {
    points: Vec<(Cell, [f64; 3], u32)>,
    reach: f64,
}

impl Grid {
    fn new(points: &[[f64; 3]], reach: f64) -> Self {
        // Cell numbers stay small enough for the division to be exact to well under a cell.
        let extent = points.as_flattened().iter().fold(0.0, |most, x| x.abs().max(most));
        let side = (reach * 1.001).max(extent * 1e-12);
        let cell = |point: [f64; 3]| point.map(|x| (x / side).floor() as i64);
        let mut points: Vec<_> = points.iter().zip(0..).map(|(&p, i)| (cell(p), p, i)).collect();
        points.sort_unstable_by_key(|&(cell, _, index)| (cell, index));
        Self { points, reach }
    }

    fn each_pair(&self, mut visit: impl FnMut([u32; 2]) -> ControlFlow<()>) -> ControlFlow<()> {
        // Columns of three cells that do not precede the point's own. Each is a range of the
        // sorted points, and only moves forward as the point does.
        const COLUMNS: [[i64; 2]; 5] = [[0, 0], [0, 1], [1, -1], [1, 0], [1, 1]];
        let mut ranges: [Range<usize>; 5] = Default::default();
        for (at, &([x, y, z], point, index)) in self.points.iter().enumerate() {
            for ([dx, dy], range) in COLUMNS.iter().zip(&mut ranges) {
                let advance = |from: usize, limit: Cell| {
                    from + self.points[from..].iter().take_while(|other| other.0 < limit).count()
                };
                range.start = advance(range.start.max(at + 1), [x + dx, y + dy, z - 1]);
                range.end = advance(range.end.max(range.start), [x + dx, y + dy, z + 2]);
                for &(_, other, other_index) in &self.points[range.clone()] {
                    let apart = |axis: usize| ((point[axis] - other[axis]) / self.reach).powi(2);
                    if apart(0) + apart(1) + apart(2) <= 1.0 {
                        visit([index, other_index])?;
                    }
                }
            }
        }
        ControlFlow::Continue(())
    }
}

/// Some of the points, each with its index.
pub(crate) struct Tree<const N: usize>(RTree<GeomWithData<[f64; N], u32>>);

impl<const N: usize> Tree<N> {
    pub fn of(points: &[[f64; N]], is_kept: impl Fn(u32) -> bool) -> Self {
        let kept = points.iter().zip(0..).filter(|&(_, at)| is_kept(at));
        Self(RTree::bulk_load(kept.map(|(&point, at)| GeomWithData::new(point, at)).collect()))
    }

    /// In this order, each search is mostly in the cache from the one before.
    pub fn all(&self) -> impl Iterator<Item = u32> {
        self.0.iter().map(|point| point.data)
    }

    pub fn within(&self, centre: [f64; N], radius: f64) -> impl Iterator<Item = u32> {
        let near = self.0.locate_within_distance(centre, (radius * (1.0 + ROUNDING_SLACK)).powi(2));
        near.map(|point| point.data)
    }

    pub fn nearest(&self, centre: [f64; N]) -> Option<u32> {
        self.0.nearest_neighbor(centre).map(|point| point.data)
    }

    /// All of them, the nearest first.
    pub fn by_distance(&self, centre: [f64; N]) -> impl Iterator<Item = u32> {
        self.0.nearest_neighbor_iter(centre).map(|point| point.data)
    }

    pub fn between(&self, low: [f64; N], high: [f64; N]) -> impl Iterator<Item = u32> {
        self.0.locate_in_envelope(AABB::from_corners(low, high)).map(|point| point.data)
    }
}

/// For each point, the other targets within its own radius. A point with no radius reaches none.
pub(crate) fn arcs_within(
    points: &[[f64; 3]],
    radius: impl Fn(u32) -> Option<f64>,
    is_target: impl Fn(u32) -> bool,
) -> Result<Vec<[u32; 2]>, Fault> {
    let (tree, has_all) = (Tree::of(points, &is_target), (0..points.len() as u32).all(&is_target));
    let others = (!has_all).then(|| Tree::of(points, |at| radius(at).is_some()));
    let centres = others.as_ref().unwrap_or(&tree).all();
    let centres = Vec::from_iter(centres.filter_map(|centre| Some((centre, radius(centre)?))));
    let arcs = |step: usize| {
        centres.iter().step_by(step).flat_map(|&(centre, radius)| {
            let near = tree.within(points[centre as usize], radius);
            near.filter(move |&other| other != centre).map(move |other| [centre, other])
        })
    };
    // Counting first refuses a radius that is far too large before it costs any memory. A sample tells
    // whether that is needed.
    let (step, most) = (centres.len().div_ceil(SAMPLED_CENTRES).max(1), limits::REACH as usize);
    let expected = step * arcs(step).take(most / step).count();
    if expected < most / 4 || arcs(1).nth(most).is_none() {
        check_fits(expected.min(most) as u64)?;
        let mut all = Vec::new();
        all.try_reserve_exact(most.min(expected + expected / 8))?;
        all.extend(arcs(1).take(most + 1));
        if all.len() <= most {
            return Ok(all);
        }
    }
    refuse!(
        "the points reach more than the limit of {most} others in all; give a smaller --radius or --range"
    )
}
