//! Points whose positions look wrong.

use crate::support::error::some_quoted;

/// The origin is far from the other points if it is so many times their extent away.
const FAR_ORIGIN: f64 = 10.0;
/// A stray lies so many times further from the middle than three quarters of the points do.
const FAR_STRAY: f64 = 100.0;
/// At most one point in so many is a stray. More make a field of their own.
const POINTS_PER_STRAY: usize = 5;

fn quantile(mut values: Vec<f64>, quarters: usize) -> f64 {
    let at = (values.len() - 1) * quarters / 4;
    *values.select_nth_unstable_by(at, f64::total_cmp).1
}

/// A warning for those at 0,0 among others far away, and one for a few that are far from the rest.
pub(super) fn warnings(labels: &[String], points: &[[f64; 3]]) -> Vec<String> {
    let is_zero = |&[x, y, _]: &[f64; 3]| x == 0.0 && y == 0.0;
    let placed = || points.iter().filter(|point| !is_zero(point));
    if placed().nth(1).is_none() {
        return Vec::new();
    }
    let middle = [0, 1].map(|axis| quantile(placed().map(|point| point[axis]).collect(), 2));
    let apart = |&[x, y, _]: &[f64; 3]| ((x - middle[0]).powi(2) + (y - middle[1]).powi(2)).sqrt();
    let spread = |quarters| quantile(placed().map(apart).collect(), quarters);
    let named = |test: &dyn Fn(&[f64; 3]) -> bool| {
        Vec::from_iter(
            labels
                .iter()
                .zip(points)
                .filter(|(_, point)| test(point))
                .map(|(label, _)| label.clone()),
        )
    };
    let (usual, count) = (spread(3), placed().count());
    let extent = if count < POINTS_PER_STRAY { spread(4) } else { usual };
    let unfixed = named(&|point| is_zero(point) && apart(point) > 2.0 * FAR_ORIGIN * extent);
    let strays = named(&|point| !is_zero(point) && usual > 0.0 && apart(point) > FAR_STRAY * usual);
    let unfixed = (!unfixed.is_empty()).then(|| {
        format!(
            "points at exactly 0,0, far from the others, which may have had no fix: {}",
            some_quoted(&unfixed)
        )
    });
    let strays = (1..=count / POINTS_PER_STRAY).contains(&strays.len()).then(|| {
        format!(
            "points far from all the rest, whose coordinates may be swapped: {}",
            some_quoted(&strays)
        )
    });
    unfixed.into_iter().chain(strays).collect()
}
