//! Positions for a graph that has none: distances on the page follow distances in the graph.
//!
//! The stress is minimised by stochastic gradient descent, one pair at a time. A large component
//! uses only near pairs and the distances to a few pivots.

use rand::seq::SliceRandom;
use rand::{Rng as _, SeedableRng};

use super::groups;
use super::marked::Marked;
use crate::question::Graph;
use crate::support::Rng;
use crate::support::lists::Lists;

/// Pairs to pivots in the whole graph: the trade between time and quality.
const PIVOT_PAIRS: usize = 600_000;
const LEAST_PIVOTS: usize = 30;
const NEAR_PAIRS_PER_VERTEX: usize = 20;
const PASSES: i32 = 30;

pub(super) type Point = [f64; 2];

/// Moves `vertex` towards its due distance from `other`.
struct Spring {
    vertex: u32,
    other: u32,
    length: f32,
    weight: f32,
}

/// Where the positions of a picture come from.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Placing {
    Given,
    Grouped,
    Stressed,
}

impl Placing {
    pub fn of(graph: &Graph) -> Self {
        match graph.positions {
            Some(_) => Self::Given,
            None if has_two_sides(graph) => Self::Grouped,
            None => Self::Stressed,
        }
    }

    pub fn points(self, marked: &Marked) -> Vec<Point> {
        match self {
            Self::Given => marked.graph.plane_positions().unwrap_or_default(),
            Self::Grouped => groups::positions(marked),
            Self::Stressed => positions(marked.graph, &|| false),
        }
    }

    pub fn remark(self) -> Option<&'static str> {
        match self {
            Self::Given => None,
            Self::Grouped => Some(
                "No positions were given, so each chosen site stands amid its clients, the best served nearest.",
            ),
            Self::Stressed => Some(
                "No positions were given, so distances on the page follow those along the links.",
            ),
        }
    }
}

/// Whether a circle of its radius shows whom a site covers. Over terrain it would claim what the hills hide.
pub(super) fn has_round_ranges(graph: &Graph) -> bool {
    graph.positions.is_some() && graph.variant().hops == 1 && !graph.siting.is_on_ground
}

pub(super) fn has_two_sides(graph: &Graph) -> bool {
    graph.has_candidates()
        && graph.edges().all(|(a, b)| graph.is_candidate(a) || graph.is_candidate(b))
}

/// An edge is about 1 long, and the components stand in rows, the largest first. A layout that is stopped is a rough one.
pub(super) fn positions(graph: &Graph, must_stop: &dyn Fn() -> bool) -> Vec<Point> {
    let mut rng = Rng::seed_from_u64(0);
    let mut points =
        Vec::from_iter((0..graph.vertex_count()).map(|_| [rng.random(), rng.random()]));
    let members =
        Lists::grouped(graph.component_count(), graph.components().numbered().into_iter().zip(0..));
    let mut components = Vec::from_iter(members.iter());
    components.sort_by_key(|component| std::cmp::Reverse(component.len()));
    let mut hops = vec![u32::MAX; graph.vertex_count()];
    for component in &components {
        relax(springs(graph, component, &mut hops, &mut rng), &mut points, &mut rng, must_stop);
        lay_flat(component, &mut points);
    }
    let boxes = Vec::from_iter(
        components.iter().map(|component| extent(component.iter().map(|&v| points[v as usize]))),
    );
    let area: f64 = boxes.iter().map(|(_, size)| (size[0] + 1.0) * (size[1] + 1.0)).sum();
    let (mut corner, mut row_height) = ([0.0; 2], 0f64);
    for (component, (low, size)) in components.iter().zip(boxes) {
        if corner[0] > 0.0 && corner[0] + size[0] > 1.3 * area.sqrt() {
            (corner, row_height) = ([0.0, corner[1] + row_height], 0.0);
        }
        for &vertex in *component {
            let [x, y] = points[vertex as usize];
            points[vertex as usize] = [x - low[0] + corner[0], low[1] - y - corner[1]];
        }
        corner[0] += size[0] + 1.0;
        row_height = row_height.max(size[1] + 1.0);
    }
    points
}

/// The extent of what a picture should show. A list of candidates may spread far beyond the clients, and must not
/// shrink them to a speck.
pub(super) fn frame(
    graph: &Graph,
    points: &[Point],
    is_chosen: impl Fn(u32) -> bool,
) -> (Point, Point) {
    let matters = |&vertex: &u32| {
        graph.positions.is_none()
            || graph.is_client(vertex)
            || is_chosen(vertex)
            || graph.arcs()[vertex].iter().any(|&other| graph.is_client(other))
    };
    let framed =
        Vec::from_iter(graph.vertices().filter(matters).map(|vertex| points[vertex as usize]));
    extent(if framed.is_empty() { points } else { &framed }.iter().copied())
}

/// The lowest corner and the size of the box around some points.
pub(super) fn extent(points: impl Iterator<Item = Point> + Clone) -> (Point, Point) {
    let low =
        [0, 1].map(|axis| points.clone().map(|point| point[axis]).fold(f64::INFINITY, f64::min));
    (
        low,
        [0, 1].map(|axis| points.clone().map(|point| point[axis] - low[axis]).fold(0.0, f64::max)),
    )
}

/// 1 if no edge has a length.
pub(super) fn mean_edge_length(graph: &Graph, points: &[Point]) -> f64 {
    let lengths = graph.edges().map(|(a, b)| distance(points[a as usize], points[b as usize]));
    Some(lengths.sum::<f64>() / graph.edge_count() as f64)
        .filter(|mean| mean.is_normal())
        .unwrap_or(1.0)
}

pub(super) fn distance(a: Point, b: Point) -> f64 {
    ((a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2)).sqrt()
}

fn springs(graph: &Graph, component: &[u32], hops: &mut [u32], rng: &mut Rng) -> Vec<Spring> {
    let pivot_count = (PIVOT_PAIRS / graph.vertex_count()).max(LEAST_PIVOTS).min(component.len());
    // A far pivot stands for the vertices around it.
    let share = component.len() as f32 / pivot_count as f32;
    let mut order = component.to_vec();
    order.shuffle(rng);
    let mut springs = Vec::new();
    for (at, &start) in order.iter().enumerate() {
        let wanted = if at < pivot_count { usize::MAX } else { NEAR_PAIRS_PER_VERTEX };
        let mut reached = vec![start];
        hops[start as usize] = 0;
        let mut next = 0;
        while next < reached.len() && reached.len() <= wanted {
            let from = reached[next];
            let neighbours = &graph.neighbours[from];
            let turn = rng.random_range(0..=neighbours.len());
            for &vertex in neighbours[turn..].iter().chain(&neighbours[..turn]) {
                if hops[vertex as usize] == u32::MAX && (next == 0 || reached.len() <= wanted) {
                    hops[vertex as usize] = hops[from as usize] + 1;
                    reached.push(vertex);
                    let length = hops[vertex as usize] as f32;
                    let stands_for = if at < pivot_count {
                        share.min(length * length / 2.0).max(1.0)
                    } else {
                        1.0
                    };
                    springs.push(Spring {
                        vertex,
                        other: start,
                        length,
                        weight: stands_for / (length * length),
                    });
                }
            }
            next += 1;
        }
        reached.into_iter().for_each(|vertex| hops[vertex as usize] = u32::MAX);
    }
    springs
}

fn relax(
    mut springs: Vec<Spring>,
    points: &mut [Point],
    rng: &mut Rng,
    must_stop: &dyn Fn() -> bool,
) {
    const LAST_RATE: f64 = 0.03;
    let first_rate =
        1.0 / f64::from(springs.iter().map(|spring| spring.weight).fold(1.0, f32::min));
    for pass in (0..PASSES).take_while(|_| !must_stop()) {
        let rate =
            first_rate * (LAST_RATE / first_rate).powf(f64::from(pass) / f64::from(PASSES - 1));
        springs.shuffle(rng);
        for spring in &springs {
            let (point, other) = (points[spring.vertex as usize], points[spring.other as usize]);
            let apart = distance(point, other).max(1e-9);
            let pull = (rate * f64::from(spring.weight)).min(1.0)
                * (apart - f64::from(spring.length))
                / apart
                / 2.0;
            points[spring.vertex as usize] =
                [0, 1].map(|axis| point[axis] + pull * (other[axis] - point[axis]));
        }
    }
}

/// Turns a component so that its long axis is level.
fn lay_flat(component: &[u32], points: &mut [Point]) {
    let own = || component.iter().map(|&vertex| points[vertex as usize]);
    let [cx, cy] =
        [0, 1].map(|axis| own().map(|point| point[axis]).sum::<f64>() / component.len() as f64);
    let skew: f64 = own().map(|[x, y]| 2.0 * (x - cx) * (y - cy)).sum();
    let stretch: f64 = own().map(|[x, y]| (x - cx).powi(2) - (y - cy).powi(2)).sum();
    let (sin, cos) = (skew.atan2(stretch) / 2.0).sin_cos();
    for &vertex in component {
        let [x, y] = points[vertex as usize];
        points[vertex as usize] = [x * cos + y * sin, y * cos - x * sin];
    }
}
