//! Seeded, connected unit-disk graphs.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::unit_disk;
use crate::support::error::{Fault, refuse};
use crate::support::limits;
use crate::support::union_find::UnionFind;

/// The generator gives up after placing this many points, or after the least number of rounds.
const PLACEMENTS: usize = 10_000_000;
const LEAST_ROUNDS: usize = 12;

/// A draw is mended, and not made afresh, if this share of it is connected.
const MENDED_SHARE: f64 = 0.9;

pub(crate) struct UnitDiskGraph {
    pub points: Vec<[f64; 3]>,
    pub edges: Vec<[u32; 2]>,
}

/// Uniform points in a square, drawn again until they are connected. A large draw nearly always
/// has a few stragglers, so once most points are connected only the others are drawn again.
pub(crate) fn unit_disk_graph(
    count: usize,
    side: f64,
    radius: f64,
    seed: u64,
) -> Result<UnitDiskGraph, Fault> {
    if !(1..=limits::VERTICES).contains(&(count as u64)) {
        return refuse!("--vertices must lie between 1 and {}", limits::VERTICES);
    }
    if ![side, radius].iter().all(|length| (1e-100..1e100).contains(length)) {
        return refuse!("--area and --radius must be numbers above 0");
    }
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    // Coordinates are short decimals, so that the printed points give the same graph.
    let scale = 10f64.powi(4 - radius.min(side).log10().floor() as i32);
    let mut coordinate = || (rng.random::<f64>() * side * scale).floor() / scale;
    let mut points = Vec::new();
    points.try_reserve_exact(count)?;
    points.resize_with(count, || [coordinate(), coordinate(), 0.0]);
    let rounds = (PLACEMENTS / count).max(LEAST_ROUNDS);
    let mean_degree = (count - 1) as f64 * std::f64::consts::PI * (radius / side).powi(2);
    for _ in 0..rounds {
        let mut edges = unit_disk::edges_within(&points, radius)?;
        let mut components = UnionFind::new(count);
        edges.iter().for_each(|&[a, b]| _ = components.union(a, b));
        if components.count() == 1 {
            edges.iter_mut().for_each(|ends| ends.sort_unstable());
            edges.sort_unstable();
            return Ok(UnitDiskGraph { points, edges });
        }
        let component = components.numbered();
        let mut sizes = vec![0usize; components.count()];
        component.iter().for_each(|&component| sizes[component as usize] += 1);
        for (point, component) in points.iter_mut().zip(component) {
            if (sizes[component as usize] as f64) < MENDED_SHARE * count as f64 {
                *point = [coordinate(), coordinate(), 0.0];
            }
        }
    }
    let enough = side * (6.0 / std::f64::consts::PI / (count - 1) as f64).sqrt();
    refuse!(
        "radius {radius} cannot connect {count} points in a square of side {side}: a point has about \
         {mean_degree:.2} neighbours, and {rounds} draws all fell apart; try --radius {enough:.3} or more"
    )
}
