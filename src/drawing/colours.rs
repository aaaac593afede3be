//! A colour for each cluster, such that near clusters differ.

use rstar::RTree;

use super::layout::{Point, distance};

/// From the palettes of Okabe and Ito and of Paul Tol. Red is kept for what is wrong.
pub(super) const PALETTE: [&str; 9] = [
    "#0072b2", "#e69f00", "#009e73", "#aa4499", "#56b4e9", "#999933", "#332288", "#8c5a2b",
    "#e79ac4",
];
pub(super) const NO_CLUSTER: &str = "#999";

/// The place in the palette of each head. Unless it has an `earlier` one, that is the colour whose nearest other head is
/// furthest away.
pub(super) fn of_heads(
    heads: &[u32],
    points: &[Point],
    earlier: impl Fn(u32) -> Option<usize>,
) -> Vec<usize> {
    // The tree measures squares and areas, which must stay finite.
    let point = |head: u32| {
        points[head as usize]
            .map(|own| if own.is_finite() { own.clamp(-1e150, 1e150) } else { 0.0 })
    };
    let (mut taken, kept) =
        (PALETTE.map(|_| RTree::new()), Vec::from_iter(heads.iter().map(|&head| earlier(head))));
    for (&head, colour) in heads.iter().zip(&kept) {
        colour.iter().for_each(|&colour| taken[colour].insert(point(head)));
    }
    let mut roomiest = |here: Point| {
        let room = taken.each_ref().map(|tree| {
            tree.nearest_neighbor(here).map_or(f64::INFINITY, |&there| distance(here, there))
        });
        let best =
            (0..PALETTE.len()).rev().max_by(|&a, &b| room[a].total_cmp(&room[b])).unwrap_or(0);
        taken[best].insert(here);
        best
    };
    heads
        .iter()
        .zip(kept)
        .map(|(&head, kept)| kept.unwrap_or_else(|| roomiest(point(head))))
        .collect()
}
