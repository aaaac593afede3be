//! Times on a logarithmic axis, a column for each graph.

use std::time::Duration;

const COLUMN: f64 = 13.0;
const DECADE: f64 = 50.0;
const LEFT: f64 = 64.0;
const TOP: f64 = 56.0;
const NAMES: f64 = 130.0;
const SHORTEST_SECONDS: f64 = 1e-4;

/// A filled circle for the first series and a square for the second. A missed target is hollow.
fn mark(series: usize, [x, y]: [f64; 2], is_missed: bool) -> String {
    let colour = ["#d55e00", "#0b4f82"][series];
    let paint = format!(r#"stroke="{colour}" fill="{}""#, if is_missed { "white" } else { colour });
    match series {
        0 => format!(r#"<circle cx="{x}" cy="{y:.1}" r="3.5" {paint}/>"#),
        _ => format!(r#"<rect x="{}" y="{:.1}" width="6" height="6" {paint}/>"#, x - 3.0, y - 3.0),
    }
}

/// A time of `None` is drawn at the limit.
pub fn svg(
    columns: &[(&str, [Option<Duration>; 2])],
    series: [&str; 2],
    limit: Duration,
) -> String {
    let y =
        |seconds: f64| TOP + DECADE * (limit.as_secs_f64() / seconds.max(SHORTEST_SECONDS)).log10();
    let (right, bottom) = (LEFT + COLUMN * (columns.len() + 1) as f64, y(SHORTEST_SECONDS));
    let (width, height) = (right.max(700.0) + 10.0, (bottom + NAMES).ceil());
    let mut lines = vec![
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" font-family="sans-serif" font-size="10">"#
        ),
        r#"<rect width="100%" height="100%" fill="white"/>"#.into(),
        format!(
            r#"<text x="{LEFT}" y="18" font-size="13">Time to the paper's best size, on one thread. Hollow: not reached in {limit:?}.</text>"#
        ),
    ];
    for (at, name) in series.iter().enumerate() {
        let x = LEFT + 4.0 + 70.0 * at as f64;
        lines.push(format!(
            r#"{}<text x="{}" y="40" font-size="12">{name}</text>"#,
            mark(at, [x, 36.0], false),
            x + 9.0
        ));
    }
    let ticks =
        (-4..).map(|power| 10f64.powi(power)).take_while(|&tick| tick <= limit.as_secs_f64());
    lines.extend(ticks.map(|tick| {
        let y = y(tick);
        format!(r##"<path d="M{LEFT} {y:.1}H{right}" stroke="#ccc"/><text x="{}" y="{:.1}" text-anchor="end">{tick} s</text>"##, LEFT - 6.0, y + 3.0)
    }));
    for (at, (name, times)) in columns.iter().enumerate() {
        let x = LEFT + COLUMN * (at + 1) as f64;
        let marks = times.iter().enumerate().map(|(series, time)| {
            mark(series, [x, y(time.unwrap_or(limit).as_secs_f64())], time.is_none())
        });
        lines.push(format!(
            r#"{}<text transform="translate({} {:.0}) rotate(-90)" text-anchor="end">{name}</text>"#,
            String::from_iter(marks),
            x + 3.0,
            bottom + 10.0
        ));
    }
    lines.join("\n") + "\n</svg>\n"
}
