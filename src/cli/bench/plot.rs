//! An SVG of size against time: a panel for each graph, a line for each run and a colour for each algorithm.

use std::io::{self, Write};

use super::results::Record;
use super::summary::{Grouped, Runs};
use super::traces::Curve;
use crate::cli::console::printable;

/// Those of Okabe and Ito, which colour-blind readers can tell apart. Further algorithms get them again, dashed.
const COLOURS: [&str; 7] =
    ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"];

const PANELS_IN_A_ROW: usize = 3;
/// The width and height of a panel, of its axes, and the top left corner of those.
const PANEL: [f64; 2] = [400.0, 280.0];
const AXES: [f64; 2] = [310.0, 200.0];
const CORNER: [f64; 2] = [70.0, 30.0];
const LEGEND_LINE: f64 = 18.0;
const SHORTEST_SECONDS: f64 = 1e-5;

pub(super) fn write(out: &mut dyn Write, grouped: &Grouped) -> io::Result<()> {
    let (count, top) = (grouped.graphs.len(), LEGEND_LINE * (grouped.variants.len() + 1) as f64);
    let width = PANEL[0] * count.clamp(1, PANELS_IN_A_ROW) as f64;
    let height = top + PANEL[1] * count.div_ceil(PANELS_IN_A_ROW) as f64;
    writeln!(
        out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="12">"#
    )?;
    writeln!(out, r#"<rect width="100%" height="100%" fill="white"/>"#)?;
    for (at, variant) in grouped.variants.iter().enumerate() {
        let (y, name) = (LEGEND_LINE * (at + 1) as f64, text(&grouped.title(variant)));
        writeln!(
            out,
            r#"<path d="M20 {y}h40" {} stroke-width="2"/><text x="70" y="{}">{name}</text>"#,
            stroke(at),
            y + 4.0
        )?;
    }
    for (at, runs) in grouped.graphs.values().enumerate() {
        let (column, row) = ((at % PANELS_IN_A_ROW) as f64, (at / PANELS_IN_A_ROW) as f64);
        writeln!(
            out,
            r#"<g transform="translate({} {})">"#,
            CORNER[0] + PANEL[0] * column,
            top + CORNER[1] + PANEL[1] * row
        )?;
        panel(out, grouped, runs)?;
        writeln!(out, "</g>")?;
    }
    writeln!(out, "</svg>")
}

fn panel(out: &mut dyn Write, grouped: &Grouped, runs: &Runs) -> io::Result<()> {
    let series = grouped
        .variants
        .iter()
        .enumerate()
        .filter_map(|(at, variant)| Some((at, runs.get(variant)?)));
    let lines = Vec::from_iter(
        series.flat_map(|(at, runs)| runs.iter().map(move |run| (at, *run, curve(run)))),
    );
    let range = |axis: usize| {
        let values = lines.iter().flat_map(|(.., curve)| curve).map(|point| point[axis]);
        values
            .fold([f64::INFINITY, 0.0], |[least, most], value| [least.min(value), value.max(most)])
    };
    let decades = range(0).map(|seconds| seconds.max(SHORTEST_SECONDS).log10());
    let (first, last) = (decades[0].floor(), decades[1].floor() + 1.0);
    let (ticks, [width, height]) = (round_numbers(range(1)), AXES);
    let (low, high) = (ticks[0], ticks[ticks.len() - 1]);
    let x = |seconds: f64| width * (seconds.max(SHORTEST_SECONDS).log10() - first) / (last - first);
    let y = |score: f64| height * (high - score) / (high - low);

    let run = runs[0][0];
    let budget = run.budget.as_ref().map_or(String::new(), |budget| format!(", budget {budget}"));
    let score = run.objective().name();
    writeln!(out, r#"<text y="-10" font-weight="bold">{}</text>"#, text(&(run.title() + &budget)))?;
    writeln!(
        out,
        r#"<text x="{}" y="{}" text-anchor="middle">seconds</text>"#,
        width / 2.0,
        height + 34.0
    )?;
    writeln!(
        out,
        r#"<text transform="translate(-56 {}) rotate(-90)" text-anchor="middle">{score}</text>"#,
        height / 2.0
    )?;
    for power in first as i32..=last as i32 {
        let (x, digits) = (x(10f64.powi(power)), (-power).max(0) as usize);
        writeln!(
            out,
            r##"<path d="M{x:.1} 0v{height}" stroke="#ddd"/><text x="{x:.1}" y="{}" text-anchor="middle">{:.digits$}</text>"##,
            height + 16.0,
            10f64.powi(power)
        )?;
    }
    for &tick in &ticks {
        let (y, digits) =
            (y(tick), -(ticks[1] - ticks[0] + 1e-9).log10().floor().min(0.0) as usize);
        writeln!(
            out,
            r##"<path d="M0 {y:.1}h{width}" stroke="#ddd"/><text x="-6" y="{:.1}" text-anchor="end">{tick:.digits$}</text>"##,
            y + 4.0
        )?;
    }
    for (at, run, curve) in &lines {
        let steps = String::from_iter(
            curve.iter().map(|&[seconds, score]| format!("H{:.1}V{:.1}", x(seconds), y(score))),
        );
        writeln!(
            out,
            r#"<path d="M{:.1} {:.1}{steps}" fill="none" {} opacity="0.7"/>"#,
            x(curve[0][0]),
            y(curve[0][1]),
            stroke(*at)
        )?;
        writeln!(
            out,
            r#"<circle cx="{:.1}" cy="{:.1}" r="2.5" fill="{}"/>"#,
            x(run.seconds_to_best),
            y(run.score()[0].to_f64()),
            COLOURS[at % COLOURS.len()]
        )?;
    }
    Ok(())
}

/// The results file tells when the best was found, and when the run ended. Only a trace tells what came before.
fn curve(run: &Record) -> Curve {
    let best = run.score()[0].to_f64();
    let before = run.curve.iter().copied().filter(|point| point[0] < run.seconds_to_best);
    before.chain([[run.seconds_to_best, best], [run.seconds, best]]).collect()
}

/// At least two, evenly spaced, from below the range to above it.
fn round_numbers([least, most]: [f64; 2]) -> Vec<f64> {
    let finest = if least.fract() == 0.0 && most.fract() == 0.0 { 1.0 } else { most * 1e-6 };
    let rough = ((most - least) / 5.0).max(finest).max(most * 1e-12);
    let power = 10f64.powf(rough.log10().floor());
    let step = [1.0, 2.0, 5.0]
        .into_iter()
        .map(|times| times * power)
        .find(|&step| step >= rough)
        .unwrap_or(10.0 * power);
    ((least / step).floor() as u64..=(most / step).floor() as u64 + 1)
        .map(|times| times as f64 * step)
        .collect()
}

fn stroke(series: usize) -> String {
    let dashes = match series / COLOURS.len() {
        0 => String::new(),
        round => format!(r#" stroke-dasharray="{} 3""#, 3 * round),
    };
    format!(r#"stroke="{}"{dashes}"#, COLOURS[series % COLOURS.len()])
}

fn text(name: &str) -> String {
    html_escape::encode_text(&printable(name)).into()
}
