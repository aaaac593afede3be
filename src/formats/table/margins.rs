//! The rows and columns beside a matrix that say something of its vertices, and are none themselves.

use super::columns::Name;
use crate::support::error::quoted;

/// These may stand among other words, as in `centroid_lat` or `fixed cost`.
const WORDS: &str = "lat latitude lon lng longitude easting northing demand population cost costs";
/// These are also parts of the names of places.
const WHOLE_NAMES: &str = "long pop price people residents households capacity";

/// For each label of one side, whether it is a margin. A label that the `other` side has too is a
/// vertex, and so are `demand_1`, `demand_2` and `demand_3`.
pub(in crate::formats) fn among(own: &[String], other: &[String]) -> Vec<bool> {
    let names = Vec::from_iter(own.iter().map(|text| Name::new(text)));
    let count = |test: &dyn Fn(&Name) -> bool| names.iter().filter(|name| test(name)).count();
    let is_rare = |word: &&str| count(&|name| name.has(word)) < names.len().min(3);
    let rare = Vec::from_iter(WORDS.split(' ').filter(is_rare)).join(" ");
    // Among the labels `w`, `x`, `y` and `z`, none is a coordinate.
    let is_axis = |name: &Name| name.is("x y xcoord ycoord pointx pointy");
    let has_axes =
        count(&is_axis) == 2 && names.len() > 2 && count(&|name| name.text.len() == 1) <= 2;
    let is_margin =
        |name: &Name| name.has(&rare) || name.is(WHOLE_NAMES) || has_axes && is_axis(name);
    names.iter().map(|name| is_margin(name) && !other.contains(&name.text)).collect()
}

pub(in crate::formats) fn warning(label: &str) -> String {
    format!(
        "{} beside the matrix is named as a coordinate, a demand or a cost, so it is no vertex and is ignored; demands and costs go in a table of --sites",
        quoted(label)
    )
}
