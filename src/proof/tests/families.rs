//! Seeded connected graphs that are too large for brute force.

use rand::Rng as _;

use crate::support::union_find::UnionFind;
use crate::testing::{Sample, rng};

/// The edges, and as few more between consecutive vertices as connect them all.
fn connected(count: u32, mut edges: Vec<(u32, u32)>) -> Sample {
    let mut components = UnionFind::new(count as usize);
    edges.iter().for_each(|&(a, b)| _ = components.union(a, b));
    edges.extend((1..count).map(|v| (v - 1, v)).filter(|&(a, b)| components.union(a, b)));
    Sample::new(count, edges)
}

/// A grid of about so many vertices that lacks a seventh of its edges.
pub fn grid_with_holes(count: u32, seed: u64) -> Sample {
    let mut rng = rng(seed);
    let width = rng.random_range(4..=count.isqrt().min(8));
    let count = count.next_multiple_of(width);
    let across = (0..count).filter(|v| v % width > 0).map(|v| (v - 1, v));
    let edges = across.chain((width..count).map(|v| (v - width, v)));
    connected(count, edges.filter(|_| rng.random_ratio(6, 7)).collect())
}

/// A deep tree, with a chord for every third vertex.
pub fn tree_with_chords(count: u32, seed: u64) -> Sample {
    let mut rng = rng(seed);
    let mut edges =
        Vec::from_iter((1..count).map(|v| (rng.random_range(v.saturating_sub(2)..v), v)));
    edges.extend((0..count / 3).map(|_| (rng.random_range(0..count), rng.random_range(0..count))));
    connected(count, edges)
}

/// The mean degree is between 3 and 6.
pub fn random(count: u32, seed: u64) -> Sample {
    let mut rng = rng(seed);
    let edges = 0..rng.random_range(3 * count / 2..=3 * count);
    connected(
        count,
        edges.map(|_| (rng.random_range(0..count), rng.random_range(0..count))).collect(),
    )
}

/// Points in a strip, with some six neighbours each.
pub fn geometric(count: u32, seed: u64) -> Sample {
    let mut rng = rng(seed);
    let point = |v: u32| (f64::from(v) / 8.0, rng.random_range(0.0..4.0));
    within_range(&Vec::from_iter((0..count).map(point)))
}

/// Points in a square, with some thirty neighbours each.
pub fn crowded(count: u32, seed: u64) -> Sample {
    let (mut rng, side) = (rng(seed), f64::from(count / 10).sqrt());
    within_range(&Vec::from_iter(
        (0..count).map(|_| (rng.random_range(0.0..side), rng.random_range(0.0..side))),
    ))
}

/// Each pair is an edge with a chance of a quarter.
pub fn dense(count: u32, seed: u64) -> Sample {
    let mut rng = rng(seed);
    connected(count, pairs(count).filter(|_| rng.random_ratio(1, 4)).collect())
}

fn within_range(points: &[(f64, f64)]) -> Sample {
    let is_near = |&(a, b): &(u32, u32)| {
        let (a, b) = (points[a as usize], points[b as usize]);
        (a.0 - b.0).hypot(a.1 - b.1) < 1.05
    };
    connected(points.len() as u32, pairs(points.len() as u32).filter(is_near).collect())
}

fn pairs(count: u32) -> impl Iterator<Item = (u32, u32)> {
    (0..count).flat_map(|b| (0..b).map(move |a| (a, b)))
}
