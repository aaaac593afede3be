//! Numbers that a router may have written for "no route", and that would pass for the best of links.

/// Fewer zeros than this show nothing.
const LEAST_ZEROS: usize = 3;

/// For a measure of which less is better. `counts` tells whether a link is kept, and joins two vertices.
pub(super) fn warnings(name: &str, values: &[f64], counts: impl Fn(usize) -> bool) -> Vec<String> {
    let count = |test: fn(f64) -> bool| {
        (0..values.len()).filter(|&at| test(values[at]) && counts(at)).count()
    };
    let above = |floor: f64| values.iter().copied().filter(|&value| value > floor).reduce(f64::min);
    let Some(least) = above(0.0) else { return Vec::new() };
    let warning = |what: &str, count: usize, limit: f64| {
        let (shown, flag) =
            if name.is_empty() { ("value", String::new()) } else { (name, format!("{name}=")) };
        let flag = format!("{flag}{limit}");
        let flag = if flag.contains(' ') { format!("{flag:?}") } else { flag };
        format!(
            "links with a {shown} {what} count as the best: {count}; if that stands for no route, --min {flag} leaves them out"
        )
    };
    let (negative, zeros) = (count(|value| value < 0.0), count(|value| value == 0.0));
    // Measured zeros have as many of the next two values beside them. A column of 0 and 1 has no such two.
    let stands_apart = |second: f64| {
        values.iter().filter(|&&value| 0.0 < value && value <= second).count() < zeros
    };
    let has_odd_zeros = zeros >= LEAST_ZEROS && above(least).is_some_and(stands_apart);
    let negative = (negative > 0).then(|| warning("below 0", negative, 0.0));
    negative.into_iter().chain(has_odd_zeros.then(|| warning("of 0", zeros, least))).collect()
}
