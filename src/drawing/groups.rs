//! Positions for clients and candidates that have none: a disc for each cluster, in rows.

use std::collections::BTreeMap;

use super::layout::Point;
use super::marked::Marked;

/// Successive seeds of a sunflower lie this far apart in angle, which fills a disc evenly.
const GOLDEN_ANGLE: f64 = 2.399_963_229_728_653;
/// The places that stay empty around a head, for its symbol and its name.
const CLEARING: f64 = 5.0;
const GAP: f64 = 2.5;

/// The uncovered clients, and then the candidates that are not chosen, come last.
pub(super) fn positions(marked: &Marked) -> Vec<Point> {
    let (graph, mut groups) = (marked.graph, BTreeMap::<_, Vec<u32>>::new());
    for vertex in graph.vertices() {
        let head = marked.head(vertex);
        groups
            .entry((head.is_none(), !marked.is_built(vertex), head))
            .or_default()
            .extend((head != Some(vertex)).then_some(vertex));
    }
    let mut groups = Vec::from_iter(groups);
    groups.sort_by_key(|&((is_headless, is_unbuilt, _), ref others)| {
        (is_headless, is_unbuilt, std::cmp::Reverse(others.len()))
    });
    let sign = if graph.siting.measure.as_ref().is_some_and(|measure| measure.is_higher_better) {
        -1.0
    } else {
        1.0
    };
    let badness = |vertex: u32| {
        marked
            .clusters
            .values
            .as_ref()
            .and_then(|(_, values)| values[vertex as usize])
            .map_or(0.0, |value| sign * value)
    };
    let reach = |others: &[u32]| (others.len() as f64 + CLEARING).sqrt() + GAP / 2.0;
    let width =
        1.3 * groups.iter().map(|(_, others)| (2.0 * reach(others)).powi(2)).sum::<f64>().sqrt();
    let (mut points, mut corner, mut row_height) =
        (vec![[0.0; 2]; graph.vertex_count()], [0.0; 2], 0f64);
    for ((_, _, head), mut others) in groups {
        let radius = reach(&others);
        if corner[0] > 0.0 && corner[0] + 2.0 * radius > width {
            (corner, row_height) = ([0.0, corner[1] - row_height], 0.0);
        }
        let [x, y] = [corner[0] + radius, corner[1] - radius];
        head.into_iter().for_each(|head| points[head as usize] = [x, y]);
        others.sort_by(|&a, &b| badness(a).total_cmp(&badness(b)));
        for (at, vertex) in others.into_iter().enumerate() {
            let (far, (sin, cos)) = (
                (at as f64 + head.map_or(0.5, |_| CLEARING)).sqrt(),
                (at as f64 * GOLDEN_ANGLE).sin_cos(),
            );
            points[vertex as usize] = [x + far * cos, y + far * sin];
        }
        (corner[0], row_height) = (corner[0] + 2.0 * radius, row_height.max(2.0 * radius));
    }
    points
}
