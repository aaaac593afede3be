//! Recognises a format from the content, and calls its reader. No reader imports this.

mod advice;
mod evidence;
mod foreign;

use super::layer::{NEEDS_REACH, Wanted};
use super::options::{Format, ReadOptions};
use super::reading::{Evidence, Fit, Reading};
use super::table::{edges, matrix, pairs, points};
use super::{
    dimacs, gexf, gis, gml, graph6, graphml, json, lists, matrix_market, metis, pajek, set_cover,
    tsplib, xml,
};
use crate::question::Graph;
use crate::support::error::Fault;

/// The extension of `file_name` is a hint.
pub(super) fn read(reading: &Reading, file_name: &str) -> Result<(Graph, Format), Fault> {
    read_untried(reading, file_name).map_err(|fault| advice::advised(fault, reading))
}

fn read_untried(reading: &Reading, file_name: &str) -> Result<(Graph, Format), Fault> {
    let options = reading.options;
    let is_named = |wanted: &[&str]| {
        let mut extensions =
            file_name.rsplit(['/', '\\']).take(1).flat_map(|name| name.split('.').skip(1));
        extensions.any(|extension| wanted.iter().any(|name| extension.eq_ignore_ascii_case(name)))
    };
    let (wanted, may_be_layer) = (Wanted::by(options), options.may_be_layer());
    if may_be_layer
        && let Some(layer) = gis::of_text(reading.text, options.context.layer.as_deref(), wanted)
    {
        return layer?.graph(reading);
    }
    if wanted == Wanted::Areas {
        return Err(Fault::new(NEEDS_REACH));
    }
    let format = match (options.format, options.are_points().then_some(())) {
        (Some(format), None) | (Some(format @ Format::Tsplib), _) => Some(format),
        (_, None) => marked(reading.text, is_named(&["g6", "s6"]))?,
        (_, Some(_)) => match marked(reading.text, false)? {
            None => Some(Format::Points),
            Some(Format::Tsplib) => Some(Format::Tsplib),
            Some(Format::Json) => {
                return Ok((reading.attempt(json::points::read)?, Format::Points));
            }
            Some(other) => {
                let what = other.description();
                return Err(Fault::new(format!("this is {what}, not points")).unless_links());
            }
        },
    };
    match format {
        Some(format) => read_as(format, reading),
        None if options.columns.is_empty()
            && (options.candidate_side().is_some() || options.measures().contains(&"")) =>
        {
            // The reader of tables says best what is wrong with the flags for anything else.
            read_as(Format::Matrix, reading).or_else(|misfit| {
                match options.candidate_side().is_some() || matrix::fit(reading).is_some() {
                    true => Err(misfit),
                    false => read_as(Format::Edges, reading)
                        .map_err(|fault| oblong(reading).unwrap_or(fault)),
                }
            })
        }
        None if !options.measures().is_empty()
            || options.candidates_in.is_some() && !options.context.has_sites =>
        {
            let is_matrix = || {
                matrix::fit(&Reading::new(reading.text, &ReadOptions::default()))
                    .is_some_and(|fit| fit.evidence == Evidence::Strong)
            };
            read_as(Format::Edges, reading).map_err(|fault| match is_matrix() {
        true => Fault::new("this is a matrix, which has no named columns; give --min or --max a number alone, and --candidates-in rows or --candidates-in columns"),
        false => fault,
    })
        }
        None if options.header.is_some() || !options.columns.is_empty() => {
            read_as(Format::Edges, reading)
        }
        None => evidence::read(reading, is_named(&["graph", "metis"])),
    }
}

/// For a matrix that is not square. The reader of tables would ask for the name of a column.
fn oblong(reading: &Reading) -> Option<Fault> {
    let options = ReadOptions { candidates_in: Some("columns".into()), ..reading.options.clone() };
    let has_ends = edges::read(&Reading::new(reading.text, &ReadOptions::default()))
        .is_ok_and(|(_, shape)| shape.is_attested);
    matrix::fit(&Reading::new(reading.text, &options)).filter(|fit| fit.graph.is_ok() && !has_ends).map(|_| {
        Fault::new("this matrix is not square; say which side may be chosen, with --candidates-in rows or --candidates-in columns")
    })
}

/// The format whose mark the text bears. A format that is not read is an error.
fn marked(text: &str, is_named_graph6: bool) -> Result<Option<Format>, Fault> {
    if graph6::recognise(text, is_named_graph6) {
        return Ok(Some(Format::Graph6));
    }
    if let Some(fault) = foreign::of_text(text) {
        return Err(fault);
    }
    match xml::root(text).as_deref() {
        Some("graphml" | "") => return Ok(Some(Format::Graphml)),
        Some("gexf") => return Ok(Some(Format::Gexf)),
        Some(other) => return Err(foreign::of_xml(other)),
        None => {}
    }
    let marks = [
        (Format::Json, json::recognise as fn(&str) -> bool),
        (Format::Mtx, matrix_market::recognise),
        (Format::Pajek, pajek::recognise),
        (Format::Gml, gml::recognise),
        (Format::Dimacs, dimacs::recognise),
        (Format::Tsplib, tsplib::recognise),
    ];
    Ok(marks.into_iter().find(|(_, recognise)| recognise(text)).map(|(format, _)| format))
}

fn read_as(format: Format, reading: &Reading) -> Result<(Graph, Format), Fault> {
    let options_are_plain = reading.options.measures().is_empty();
    let fitted =
        |fit: Option<Fit>, misfit: &dyn Fn() -> Fault| Ok((fit.ok_or_else(misfit)?.graph?, format));
    let reader = match format {
        Format::Sized | Format::Edges | Format::Csv => {
            return edges::read(reading).map(|(graph, shape)| (graph, shape.format));
        }
        Format::Lists => {
            return fitted(lists::fit(reading), &|| {
                Fault::new(
                    "these are no adjacency lists: each line must start with a vertex of its own",
                )
            });
        }
        Format::Matrix => {
            let in_long_form = || {
                options_are_plain.then_some(())?;
                let (graph, shape) = edges::read(reading).ok()?;
                pairs::fit(reading, &graph, shape)
            };
            let fit = matrix::fit(reading).or_else(in_long_form);
            return fitted(fit, &|| matrix::misfit(reading));
        }
        Format::Dimacs => dimacs::read,
        Format::Mtx => matrix_market::read,
        Format::Metis => metis::read,
        Format::Graphml => graphml::read,
        Format::Gml => gml::read,
        Format::Points => points::read,
        Format::Graph6 => graph6::read,
        Format::Pajek => pajek::read,
        Format::Gexf => gexf::read,
        Format::Json => json::read,
        Format::Tsplib => tsplib::read,
        Format::Orlib => set_cover::read_orlib,
        Format::Rail => set_cover::read_rail,
    };
    let mut graph = reading.attempt(reader)?;
    let problem_line = || super::text::lines(reading.text).find(|(_, line)| line.starts_with("p "));
    graph.choices.is_for_plain = format == Format::Dimacs
        && problem_line().is_some_and(|(_, line)| line.starts_with("p ds "));
    Ok((graph, format))
}
