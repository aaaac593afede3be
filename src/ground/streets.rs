//! A network of streets, from lines that meet wherever they share a coordinate.

use rayon::prelude::*;

use super::shape::{Lines, check_street_points};
use crate::graph::crs::{EARTH_METRES, System, apart, arc};
use crate::support::error::{Fault, refuse};
use crate::support::memory;
use crate::support::union_find::UnionFind;

/// A piece with less of the whole length is dropped, lest a point be tied to a path that leads nowhere.
const LEAST_SHARE: f64 = 0.01;
/// If more is dropped in all, the lines are likely not joined.
const MOST_DROPPED: f64 = 0.1;
/// Segments are straight in space. At this many metres one lies 2 cm below the Earth's surface.
const LONGEST_SEGMENT: f64 = 1000.0;
const POINT_BYTES: u64 = 100;

pub(crate) struct Streets {
    pub is_on_earth: bool,
    /// Whom a picture must name as their source.
    pub credit: Option<&'static str>,
    /// See [`System::in_space`].
    pub nodes: Vec<[f64; 3]>,
    /// No two have the same ends.
    pub segments: Vec<[u32; 2]>,
}

/// The pieces that were too small.
pub(crate) struct Dropped {
    count: usize,
    share: f64,
}

impl Dropped {
    pub fn note(&self) -> Option<String> {
        (self.count > 0).then(|| {
            format!(
                "pieces of street with less than 1% of the whole length, dropped: {}, which have {:.1}% in all",
                self.count,
                100.0 * self.share
            )
        })
    }

    pub fn warning(&self) -> Option<String> {
        (self.share > MOST_DROPPED).then(|| {
            format!(
                "{:.0}% of the streets' length is in small pieces, and is dropped; {NOT_JOINED}",
                100.0 * self.share
            )
        })
    }
}

const NOT_JOINED: &str = "the lines are probably not joined at their crossings, as they meet only where they share a coordinate";

impl Streets {
    pub fn new(lines: &Lines, system: &System) -> Result<(Self, Dropped), Fault> {
        memory::check(POINT_BYTES * lines.points.len() as u64)
            .map_err(|lack| Fault::new(format!("the streets are too many: {lack}")))?;
        let (places, mut segments) = joined(lines);
        // A street that is listed once each way would hold two points apart that stand side by side.
        segments.par_sort_unstable();
        segments.dedup();
        let nodes = Vec::from_par_iter(
            places.par_iter().map(|&place| system.in_space(place).unwrap_or([f64::NAN; 3])),
        );
        if let Some([x, y]) = nodes.iter().position(|node| node[0].is_nan()).map(|at| places[at]) {
            return refuse!(
                "a street has the point ({x}, {y}), which is not on Earth in its coordinate system"
            );
        }
        let mut streets = Self { is_on_earth: system.is_on_earth(), credit: None, nodes, segments };
        let dropped = streets.drop_small_pieces()?;
        streets.is_on_earth.then(|| streets.follow_the_surface()).transpose()?;
        Ok((streets, dropped))
    }

    pub fn ends(&self, segment: [u32; 2]) -> [[f64; 3]; 2] {
        segment.map(|end| self.nodes[end as usize])
    }

    pub fn length(&self, segment: [u32; 2]) -> f64 {
        let [a, b] = self.ends(segment);
        apart(a, b)
    }

    /// The place on the ground above a point of a segment.
    pub fn surfaced(&self, point: [f64; 3]) -> [f64; 3] {
        let lift =
            if self.is_on_earth { EARTH_METRES / apart(point, [0.0; 3]).max(1.0) } else { 1.0 };
        point.map(|x| x * lift)
    }

    fn drop_small_pieces(&mut self) -> Result<Dropped, Fault> {
        let mut pieces = UnionFind::new(self.nodes.len());
        self.segments.iter().for_each(|&[a, b]| _ = pieces.union(a, b));
        let mut lengths = vec![0.0; self.nodes.len()];
        for &segment in &self.segments {
            lengths[pieces.find(segment[0]) as usize] += self.length(segment);
        }
        let whole: f64 = lengths.iter().sum();
        if whole == 0.0 {
            return refuse!("it has no street with any length");
        }
        let is_small = |length: f64| length < LEAST_SHARE * whole;
        self.segments.retain(|&[end, _]| !is_small(lengths[pieces.find(end) as usize]));
        if self.segments.is_empty() {
            return refuse!("no piece of street has 1% of the whole length; {NOT_JOINED}");
        }
        lengths.retain(|&length| length > 0.0 && is_small(length));
        Ok(Dropped { count: lengths.len(), share: lengths.iter().sum::<f64>() / whole })
    }

    /// Cuts the long segments, along their great circles.
    fn follow_the_surface(&mut self) -> Result<(), Fault> {
        let parts = |length: f64| (arc(length) / LONGEST_SEGMENT).ceil().max(1.0) as usize;
        let all: usize = self.segments.iter().map(|&segment| parts(self.length(segment))).sum();
        check_street_points(all)?;
        self.segments.try_reserve_exact(all - self.segments.len())?;
        self.nodes.try_reserve_exact(all - self.segments.len())?;
        for at in 0..self.segments.len() {
            let (segment, mut last) = (self.segments[at], at);
            let ([a, b], parts) = (self.ends(segment), parts(self.length(segment)));
            for part in 1..parts {
                let share = part as f64 / parts as f64;
                let below = [0, 1, 2].map(|axis| a[axis] + share * (b[axis] - a[axis]));
                let node = self.nodes.len() as u32;
                self.nodes.push(self.surfaced(below));
                self.segments[last][1] = node;
                last = self.segments.len();
                self.segments.push([node, segment[1]]);
            }
        }
        Ok(())
    }
}

/// The distinct points, and the segments between them, lower end first.
fn joined(lines: &Lines) -> (Vec<[f64; 2]>, Vec<[u32; 2]>) {
    let (mut numbers, mut places) = (foldhash::HashMap::default(), Vec::new());
    let (mut segments, mut last) = (Vec::new(), 0);
    for (&point, &starts) in lines.points.iter().zip(&lines.starts) {
        // Adding 0 turns -0 into 0.
        let node = *numbers.entry(point.map(|x| (x + 0.0).to_bits())).or_insert_with(|| {
            places.push(point);
            places.len() as u32 - 1
        });
        segments.extend((!starts && node != last).then_some([node.min(last), node.max(last)]));
        last = node;
    }
    (places, segments)
}
