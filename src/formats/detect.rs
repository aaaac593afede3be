//! Recognises a format from the content.

use super::text::{self, starts_with_any_case};
use super::{Format, Reading, dimacs, gml, matrix_market, metis};
use crate::error::Fault;

/// `None` for a table of edges, whose reader tells its three formats apart.
pub(super) fn format(reading: &Reading, file_name: &str) -> Result<Option<Format>, Fault> {
    let (text, options) = (reading.text, reading.options);
    if options.format.is_some() && options.radius.is_none() {
        return Ok(options.format);
    }
    if let Some(cause) = foreign(text) {
        return Err(Fault::new(cause));
    }
    let marked = if is_xml(text) {
        Some(Format::Graphml)
    } else if matrix_market::recognise(text) {
        Some(Format::Mtx)
    } else if gml::recognise(text) {
        Some(Format::Gml)
    } else if dimacs::recognise(text) {
        Some(Format::Dimacs)
    } else {
        None
    };
    match (marked, options.radius) {
        (Some(format), Some(_)) => Err(Fault::new(format!(
            "this is {}, not points; leave out --radius",
            format.description()
        ))),
        (Some(format), None) => Ok(Some(format)),
        (None, Some(_)) => Ok(Some(Format::Points)),
        (None, None) if options.header.is_some() || !options.columns.is_empty() => Ok(None),
        (None, None) => {
            let mut extensions =
                file_name.rsplit(['/', '\\']).take(1).flat_map(|name| name.split('.').skip(1));
            let named_metis = extensions
                .any(|e| e.eq_ignore_ascii_case("graph") || e.eq_ignore_ascii_case("metis"));
            Ok(metis::recognise(reading, named_metis)?.then_some(Format::Metis))
        }
    }
}

fn is_xml(text: &str) -> bool {
    let start = text.trim_start();
    ["<?xml", "<graphml", "<gexf", "<!"].iter().any(|mark| starts_with_any_case(start, mark))
}

/// What the file is, if it is something that is often mistaken for a graph file.
fn foreign(text: &str) -> Option<&'static str> {
    let (_, first) = text::data_lines(text).next()?;
    let starts = |marks: &[&str]| marks.iter().any(|mark| starts_with_any_case(first, mark));
    let mut marks = text.chars().filter(|c| !c.is_whitespace());
    let opening = (marks.next(), marks.next());
    Some(if starts(&["<!doctype html", "<html", "<head>", "<body", "<title>", "<h1>"]) {
        "this is an HTML page, perhaps from a failed download; fetch the raw file"
    } else if first.starts_with("version https://git-lfs") {
        "this is a Git LFS pointer; fetch the real file with `git lfs pull`"
    } else if matches!(opening, (Some('{'), Some('"' | '}')) | (Some('['), Some('[' | '{'))) {
        "this is JSON, which is not a supported graph format; save the graph as GraphML or an edge list"
    } else if starts(&["*vertices", "*network"]) {
        "this is Pajek, which is not supported; save the graph as GraphML or an edge list"
    } else if starts(&["graph", "digraph", "strict "])
        && first.contains('{')
        && !first.contains(['\'', '}'])
    {
        "this is Graphviz DOT, which is not supported; convert it with gv2gml"
    } else if starts(&["404: not found", "404 not found", "403 forbidden"])
        || text.trim() == "Not Found"
    {
        "this is a web server's error message; fetch the file again"
    } else {
        return None;
    })
}
