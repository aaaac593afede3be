//! A colour for each cluster, such that near clusters differ.

use crate::drawing::layout::{Point, distance};
use crate::drawing::marked::Marked;

/// From the palettes of Okabe and Ito and of Paul Tol. Red is kept for what is wrong.
pub(super) const PALETTE: [&str; 9] = [
    "#0072b2", "#e69f00", "#009e73", "#aa4499", "#56b4e9", "#999933", "#332288", "#8c5a2b",
    "#e79ac4",
];
const NO_CLUSTER: &str = "#999";

/// Each head takes the colour whose nearest other head is furthest away.
pub(super) fn of_clusters(marked: &Marked, points: &[Point]) -> Vec<&'static str> {
    let (mut colours, mut taken) =
        (vec![NO_CLUSTER; points.len()], PALETTE.map(|_| Vec::<Point>::new()));
    for &head in marked.members {
        let here = points[head as usize];
        let room = taken.each_ref().map(|heads| {
            heads.iter().map(|&there| distance(here, there)).fold(f64::INFINITY, f64::min)
        });
        let best =
            (0..PALETTE.len()).rev().max_by(|&a, &b| room[a].total_cmp(&room[b])).unwrap_or(0);
        taken[best].push(here);
        colours[head as usize] = PALETTE[best];
    }
    marked
        .graph
        .vertices()
        .map(|vertex| marked.head(vertex).map_or(NO_CLUSTER, |head| colours[head as usize]))
        .collect()
}
