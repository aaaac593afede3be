//! Distances on foot: the leg to the nearest street, the way along the streets, and the leg from there.
//!
//! Lengths are summed as whole numbers, so a walk is exactly as long one way as the other.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rayon::prelude::*;
use rstar::primitives::{GeomWithData, Line};
use rstar::{AABB, Envelope, RTree, RTreeObject};

use super::streets::Streets;
use crate::graph::crs::apart;
use crate::graph::unit_disk::Tree;
use crate::support::lists::{Lists, spread};

/// The longest walk has so many digits in the unit of the sums.
const DIGITS: i32 = 12;
/// A walk is rounded to so many units before it is judged, or to a millimetre if that is less.
const GRAIN: f64 = 1e6;

const UNREACHED: u64 = u64::MAX;

/// Where a point meets the streets.
#[derive(Clone, Copy)]
struct Tie {
    segment: u32,
    leg: u64,
    /// Along the segment, to each of its ends.
    to_ends: [u64; 2],
}

pub(crate) struct Walks<'a> {
    streets: &'a Streets,
    /// `None` for a point whose leg alone is too long.
    ties: Vec<Option<Tie>>,
    /// The neighbours of each node, and the length of the segment to each.
    ways: Lists,
    lengths: Vec<u64>,
    /// For each node, the points that are tied to a segment of its.
    tied: Lists,
    /// The units in a metre.
    scale: f64,
    grain: f64,
    most: u64,
}

impl<'a> Walks<'a> {
    pub fn new(streets: &'a Streets, points: &[[f64; 3]], within: f64) -> Self {
        let scale = 10f64.powi(DIGITS - within.log10().ceil() as i32);
        let whole = |length: f64| (length.min(2.0 * within) * scale).round() as u64;
        let grain = (scale / 1000.0).clamp(1.0, GRAIN);
        let (most, count) = (within + 0.49 * grain / scale, streets.nodes.len());
        let (tree, (ways, lengths)) = rayon::join(
            || near_segments(streets, points, most),
            || {
                let arcs = streets.segments.iter().flat_map(|&[a, b]| [(a, b), (b, a)]);
                let ways = Lists::grouped(count, arcs);
                let lengths = ways.pairs().map(|(a, b)| whole(streets.length([a, b]))).collect();
                (ways, lengths)
            },
        );
        let tie = |&point: &[f64; 3]| {
            let nearest = tree.nearest_neighbor(point)?;
            let (line, foot) = (nearest.geom(), nearest.geom().nearest_point(&point));
            // These are not cut off, as their difference is the way between two points on one segment.
            let to_ends = [line.from, line.to]
                .map(|end| (apart(foot, end) * scale).round().min(2f64.powi(62)) as u64);
            let leg = apart(point, streets.surfaced(foot));
            (leg <= most).then(|| Tie { segment: nearest.data, leg: whole(leg), to_ends })
        };
        let order = Vec::from_iter(Tree::of(points, |_| true).all());
        let mut ties =
            Vec::from_par_iter(order.par_iter().map(|&point| tie(&points[point as usize])));
        spread(&mut ties, &order, points.len(), None);
        let tied = ties.iter().zip(0..).filter_map(|(tie, point)| {
            Some(streets.segments[tie.as_ref()?.segment as usize].map(|end| (end, point)))
        });
        let tied = Lists::grouped(count, tied.flatten());
        Self { streets, ties, ways, lengths, tied, scale, grain, most: whole(most) }
    }

    /// The segment that a point is tied to. Those with near numbers mostly lie near each other.
    pub fn segment(&self, point: u32) -> Option<u32> {
        self.ties[point as usize].map(|tie| tie.segment)
    }

    fn ends(&self, tie: Tie) -> [u32; 2] {
        self.streets.segments[tie.segment as usize]
    }

    pub fn walker(&self) -> Walker<'_> {
        Walker {
            walks: self,
            nodes: Distances::new(self.ways.len(), self.most),
            points: Distances::new(self.ties.len(), self.most),
            waiting: BinaryHeap::new(),
        }
    }
}

/// Those that may be within `most` of a point.
fn near_segments(
    streets: &Streets,
    points: &[[f64; 3]],
    most: f64,
) -> RTree<GeomWithData<Line<[f64; 3]>, u32>> {
    let field = AABB::from_points(points);
    let field =
        AABB::from_corners(field.lower().map(|x| x - most), field.upper().map(|x| x + most));
    let lines = streets.segments.iter().zip(0..).map(|(&segment, at)| {
        let [a, b] = streets.ends(segment);
        GeomWithData::new(Line::new(a, b), at)
    });
    RTree::bulk_load(
        lines
            .filter(|line| line.geom().length_2() > 0.0 && field.intersects(&line.envelope()))
            .collect(),
    )
}

/// The shortest known, which can be forgotten in the time that it took to find them.
struct Distances {
    known: Vec<u64>,
    reached: Vec<u32>,
    most: u64,
}

impl Distances {
    fn new(count: usize, most: u64) -> Self {
        Self { known: vec![UNREACHED; count], reached: Vec::new(), most }
    }

    /// Whether it is the shortest so far, and short enough.
    fn offer(&mut self, to: u32, distance: u64) -> bool {
        let is_better = distance <= self.most && distance < self.known[to as usize];
        if is_better && std::mem::replace(&mut self.known[to as usize], distance) == UNREACHED {
            self.reached.push(to);
        }
        is_better
    }

    fn forget(&mut self) {
        self.reached.drain(..).for_each(|at| self.known[at as usize] = UNREACHED);
    }
}

/// One thread's room for Dijkstra's search.
pub(crate) struct Walker<'a> {
    walks: &'a Walks<'a>,
    nodes: Distances,
    points: Distances,
    waiting: BinaryHeap<Reverse<(u64, u32)>>,
}

impl Walker<'_> {
    /// The points within reach, which may have the start among them, and how far each is.
    pub fn from(&mut self, start: u32) -> impl Iterator<Item = (u32, f64)> {
        self.nodes.forget();
        self.points.forget();
        if let Some(own) = self.walks.ties[start as usize] {
            self.search(own);
        }
        let (points, &Walks { scale, grain, .. }) = (&self.points, self.walks);
        let shown = move |units: u64| (units as f64 / grain).round() / (scale / grain);
        points.reached.iter().map(move |&point| (point, shown(points.known[point as usize])))
    }

    fn search(&mut self, own: Tie) {
        let Self { walks, nodes, points, waiting } = self;
        let tied = |node: u32| {
            walks.tied[node].iter().filter_map(|&point| Some((point, walks.ties[point as usize]?)))
        };
        for (point, tie) in tied(walks.ends(own)[0]).filter(|(_, tie)| tie.segment == own.segment) {
            points.offer(point, own.leg + own.to_ends[0].abs_diff(tie.to_ends[0]) + tie.leg);
        }
        for (end, way) in walks.ends(own).into_iter().zip(own.to_ends) {
            waiting
                .extend(nodes.offer(end, own.leg + way).then_some(Reverse((own.leg + way, end))));
        }
        while let Some(Reverse((distance, node))) = waiting.pop() {
            if distance > nodes.known[node as usize] {
                continue;
            }
            for (point, tie) in tied(node) {
                let way = tie.to_ends[usize::from(walks.ends(tie)[1] == node)];
                points.offer(point, distance + way + tie.leg);
            }
            for (&next, length) in
                walks.ways[node].iter().zip(&walks.lengths[walks.ways.span(node)])
            {
                if nodes.offer(next, distance + length) {
                    waiting.push(Reverse((distance + length, next)));
                }
            }
        }
    }
}
