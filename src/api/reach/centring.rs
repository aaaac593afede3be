//! Moves each head to the middle of its cluster, again and again. It is Lloyd's method for the sum of a high power of the
//! distances. A low power spreads the heads evenly, and as the power rises only the furthest clients count. To go for
//! those at once would get stuck far sooner.
//!
//! It is for points that each need one head, and does most where they are dense. So it looks only at one client in each
//! small cell, and at those that have turned out to be furthest.

use super::probe::Prober;
use crate::graph::crs::apart;
use crate::graph::unit_disk::Tree;
use crate::question::costs_and_roles::Role;
use crate::question::field::Space;

type Point = [f64; 3];

/// A cell's side is the reach divided by this.
const CELLS_PER_REACH: f64 = 16.0;

/// A client's weight is its squared distance, squared so many times more. These are the stages on the sample alone, and
/// then those after each look at all clients.
const FIRST_STAGES: [u32; 4] = [1, 2, 3, 4];
const LATER_STAGES: [u32; 2] = [5, 6];
const MOVES_PER_STAGE: usize = 60;
/// The share of its last move that a head repeats.
const MOMENTUM: f64 = 0.85;

/// A look that gains less than this share of the reach is the last.
const LEAST_GAIN: f64 = 0.003;
/// The clients within this share of the reach join the sample, from cells that are so many times smaller.
const RIM: f64 = 0.06;
const RIM_DIVISOR: f64 = 4.0;

/// So many of the candidates nearest to a middle are asked whether the head may move there.
const SITES_ASKED: usize = 32;

struct Clusters {
    centres: Vec<Point>,
    is_fixed: Vec<bool>,
    /// The clients of each centre.
    points: Vec<Vec<Point>>,
}

fn square(a: Point, b: Point) -> f64 {
    (0..3).map(|axis| (a[axis] - b[axis]).powi(2)).sum()
}

impl Clusters {
    /// Adds one of these clients from each cell.
    fn add(&mut self, space: &Space, clients: impl Iterator<Item = u32>, side: f64) {
        let (mut seen, tree) = (foldhash::HashSet::default(), Tree::of(&self.centres, |_| true));
        let points = clients.map(|client| space.points[client as usize]);
        for point in
            points.filter(|point| seen.insert(point.map(|own| (own / side).floor() as i64)))
        {
            tree.nearest(point)
                .into_iter()
                .for_each(|centre| self.points[centre as usize].push(point));
        }
    }

    /// Gives each client to its nearest centre, which is at most twice as far from its present one as it is itself.
    fn regroup(&mut self) {
        let (tree, mut moved) = (Tree::of(&self.centres, |_| true), Vec::new());
        for (&centre, points) in self.centres.iter().zip(&mut self.points) {
            let radius =
                points.iter().map(|&point| square(centre, point)).fold(0.0, f64::max).sqrt();
            let near = tree
                .within(centre, 2.0 * radius)
                .map(|other| (self.centres[other as usize], other));
            let mut near = Vec::from_iter(
                near.map(|(place, other)| (square(centre, place) / 4.0, place, other)),
            );
            near.sort_by(|a, b| a.0.total_cmp(&b.0));
            points.retain(|&point| {
                let own = square(centre, point);
                let mut others = near.iter().take_while(|other| other.0 < own);
                let nearer = others.find(|other| square(other.1, point) < own);
                moved.extend(nearer.map(|other| (other.2, point)));
                nearer.is_none()
            });
        }
        moved.into_iter().for_each(|(centre, point)| self.points[centre as usize].push(point));
    }

    /// Newton's step for the power p goes 2 / p of the way to the weighted mean.
    fn relax(&mut self, squarings: u32, must_stop: impl Fn() -> bool) {
        let (mut moves, share) =
            (vec![[0.0; 3]; self.centres.len()], 1.0 / f64::from((1 << squarings) + 1));
        for _ in (0..MOVES_PER_STAGE).take_while(|_| !must_stop()) {
            for at in (0..moves.len()).filter(|&at| !self.is_fixed[at]) {
                let (centre, points) = (self.centres[at], &self.points[at]);
                let most = points
                    .iter()
                    .map(|&point| square(centre, point))
                    .fold(f64::MIN_POSITIVE, f64::max);
                let (mut pull, mut total) = ([0.0; 3], f64::MIN_POSITIVE);
                for &point in points {
                    // The floor keeps the weights from becoming subnormal, which is slow.
                    let weight = (0..squarings)
                        .fold((square(centre, point) / most).max(0.01), |own, _| own * own);
                    (0..3).for_each(|axis| pull[axis] += weight * (point[axis] - centre[axis]));
                    total += weight;
                }
                moves[at] =
                    [0, 1, 2].map(|axis| MOMENTUM * moves[at][axis] + share * pull[axis] / total);
                self.centres[at] = [0, 1, 2].map(|axis| centre[axis] + moves[at][axis]);
            }
            self.regroup();
        }
    }
}

impl Prober<'_> {
    /// From a set within the budget, at about this reach, while that gains.
    pub fn centre(&mut self, members: &[u32], reach: u64) {
        let (graph, Some(space)) = (self.graph, self.distances.free_space()) else { return };
        let mut clusters = Clusters {
            centres: members.iter().map(|&member| space.points[member as usize]).collect(),
            is_fixed: members
                .iter()
                .map(|&member| graph.role(member) == Some(Role::Required))
                .collect(),
            points: vec![Vec::new(); members.len()],
        };
        let (side, mut last) =
            (space.straight(reach as f64 / 1e6) / CELLS_PER_REACH, f64::INFINITY);
        clusters.add(
            space,
            graph.vertices().filter(|&client| self.needs[client as usize] > 0),
            side,
        );
        FIRST_STAGES.into_iter().for_each(|stage| clusters.relax(stage, || self.must_stop()));
        while !self.must_stop() {
            let (_, reaches) = self.consider(&self.sites_at(members, &clusters.centres, space));
            let reach = reaches.iter().copied().max().unwrap_or(0) as f64;
            if reach > last * (1.0 - LEAST_GAIN) || reach > self.descent.reach as f64 * (1.0 + RIM)
            {
                return;
            }
            let rim = graph
                .vertices()
                .filter(|&client| reaches[client as usize] as f64 > reach * (1.0 - RIM));
            clusters.add(space, rim, side / RIM_DIVISOR);
            LATER_STAGES.into_iter().for_each(|stage| clusters.relax(stage, || self.must_stop()));
            last = reach;
        }
    }

    /// For each head the candidate nearest to its centre that costs no more, ascending. A required head stays.
    fn sites_at(&self, heads: &[u32], centres: &[Point], space: &Space) -> Vec<u32> {
        let site = |(&head, &centre): (&u32, &Point)| {
            let is_as_cheap =
                |&site: &u32| self.charges[site as usize] <= self.charges[head as usize];
            let has_moved = apart(centre, space.points[head as usize]) > 0.0;
            self.coverers
                .by_distance(centre)
                .take(SITES_ASKED)
                .find(is_as_cheap)
                .filter(|_| has_moved)
                .unwrap_or(head)
        };
        let mut sites = Vec::from_iter(heads.iter().zip(centres).map(site));
        sites.sort_unstable();
        sites.dedup();
        sites
    }
}
