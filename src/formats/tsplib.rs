//! TSPLIB: lines `KEY : value`, then `NODE_COORD_SECTION` with a point a line.

use super::counts::{Declared, number};
use super::places::Places;
use super::reading::Reading;
use super::text;
use crate::question::Graph;
use crate::support::error::{Fault, quoted, refuse};

const SECTION: &str = "NODE_COORD_SECTION";
const KEYS: [&str; 5] = ["NAME", "TYPE", "COMMENT", "DIMENSION", "EDGE_WEIGHT_TYPE"];

/// A header has fewer lines than this.
const HEADER_LINES: usize = 50;

/// A line's keyword in upper case, and its value.
fn keyword(line: &str) -> (String, &str) {
    let (key, value) = line.split_once([':', ' ', '\t']).unwrap_or((line, ""));
    (key.to_ascii_uppercase(), value.trim_start_matches([':', ' ', '\t']))
}

pub(super) fn recognise(text: &str) -> bool {
    let lines = text::data_lines(text).take(HEADER_LINES);
    let is_keyed = |line: &&str| line.len() < 1000 && line.starts_with(char::is_alphabetic);
    let keys =
        Vec::from_iter(lines.map(|(_, line)| line).filter(is_keyed).map(|line| keyword(line).0));
    let has_header = keys.iter().any(|key| KEYS.contains(&key.as_str()));
    keys.iter().any(|key| key == SECTION || has_header && key.ends_with("_SECTION"))
}

pub(super) fn read(reading: &mut Reading) -> Result<Graph, Fault> {
    let mut lines = text::data_lines(reading.text);
    let (mut declared, mut on_earth) = (None, false);
    loop {
        let (line, content) = lines.next().ok_or_else(|| {
            Fault::new(format!("this TSPLIB file has no {SECTION}, and only coordinates are read"))
        })?;
        match keyword(content) {
            (key, _) if key == SECTION => break,
            (key, value) if key == "DIMENSION" => {
                let count = number(Some(value), "the number of points", line)?;
                declared =
                    Some(Declared { line, ..Declared::vertices_only(count) }.check_limits()?);
            }
            (key, value) if key == "EDGE_WEIGHT_TYPE" => {
                match value.to_ascii_uppercase().as_str() {
                    "GEO" => on_earth = true,
                    "EUC_2D" | "EUC_3D" | "CEIL_2D" => {}
                    _ => reading
                        .note(format!("distances are Euclidean, and not by {}", quoted(value))),
                }
            }
            _ => {}
        }
    }
    if !reading.options.are_points() {
        return refuse!(
            "this is TSPLIB, which holds points; give --radius R to join those within R"
        );
    }
    let mut places = Places::new(on_earth, reading.options)?;
    let is_keyword =
        |line: &str| line.starts_with(char::is_alphabetic) && !line.contains([' ', '\t']);
    for (line, content) in lines.take_while(|&(_, content)| !is_keyword(content)) {
        let mut words = content.split_whitespace();
        let id = words.next();
        let values: Option<Vec<f64>> = words.map(text::decimal).collect();
        let point = match values.as_deref() {
            Some(&[latitude, longitude]) if on_earth => {
                [degrees(longitude), degrees(latitude), 0.0]
            }
            Some(&[x, y]) => [x, y, 0.0],
            Some(&[x, y, z]) => [x, y, z],
            _ => {
                let cause = format!("expected an id and coordinates, found {}", quoted(content));
                return Err(Fault::at(line, cause).ending_early());
            }
        };
        places.add(id, point, line)?;
    }
    if let Some(declared) = declared.filter(|declared| declared.vertices != places.len() as u64) {
        declared.mismatch(reading, "points", declared.vertices, places.len() as u64)?;
    }
    places.unlinked(reading)
}

/// TSPLIB writes minutes after the point.
fn degrees(value: f64) -> f64 {
    value.trunc() + value.fract() * 100.0 / 60.0
}
