//! Advice is tried before it is printed: a refusal offers only flags under which the file gives a
//! plausible graph.

use super::read_untried;
use crate::formats::options::{Format, Purpose, ReadOptions};
use crate::formats::reading::Reading;
use crate::formats::table::edges;
use crate::question::Graph;
use crate::support::error::{Fault, refuse};

/// Of a longer table, only so many bytes are tried.
const SAMPLED_BYTES: usize = 4 << 20;
/// So many of a header's words are tried as the name of a distance.
const MOST_NAMES: usize = 30;

fn tried(reading: &Reading, options: &ReadOptions) -> Result<Graph, Fault> {
    let (text, is_json) = (reading.text, reading.text.trim_start().starts_with(['{', '[']));
    let cut = (text.len() > SAMPLED_BYTES && !is_json)
        .then(|| text.as_bytes()[..SAMPLED_BYTES].iter().rposition(|&byte| byte == b'\n'))
        .flatten();
    let options =
        ReadOptions { ignore_counts: options.ignore_counts || cut.is_some(), ..options.clone() };
    let (graph, _) =
        read_untried(&Reading::new(&text[..cut.map_or(text.len(), |cut| cut + 1)], &options), "")?;
    let is_plausible = match graph.positions.as_deref().filter(|_| options.are_points()) {
        Some(points) => points.len() == 1 || points.iter().any(|point| *point != points[0]),
        // Columns that have nothing to do with each other give separate pairs.
        None => {
            graph.edge_count() < 3
                || cut.is_some()
                || graph.neighbours.iter().any(|others| others.len() > 1)
        }
    };
    if is_plausible { Ok(graph) } else { refuse!("the graph is not plausible") }
}

/// The offer if it works, with the answers to at most so many further refusals.
fn working(
    reading: &Reading,
    options: &ReadOptions,
    offer: &str,
    further: usize,
) -> Option<String> {
    let mut options = options.clone();
    match offer.split_once(' ')? {
        ("--columns", names) => options.columns = names.split(',').map(String::from).collect(),
        ("--id", name) => options.id = Some(name.into()),
        ("--cost", name) => options.cost = Some(name.into()),
        ("--header", answer) => options.header = Some(answer == "yes"),
        ("--radius", _) => options.radius = Some(1.0),
        _ => return None,
    }
    let Err(refusal) = tried(reading, &options) else { return Some(offer.into()) };
    let next = |next: &String| working(reading, &options, next, further.checked_sub(1)?);
    refusal.offers().iter().find_map(next).map(|next| format!("{offer} {next}"))
}

/// For a file that was to be read as points, but has links.
fn without_radius(reading: &Reading) -> Option<String> {
    let radius =
        reading.options.radius.filter(|_| reading.options.context.purpose == Purpose::Graph)?;
    let plain = ReadOptions { radius: None, degrees: false, crs: None, ..reading.options.clone() };
    let graph = tried(reading, &plain).ok()?;
    if !graph.choices.has_every_pair {
        return Some("it can be read as links, if you leave out --radius".into());
    }
    let header = reading
        .text
        .lines()
        .next()
        .unwrap_or("")
        .split([',', ';', '\t', ' '])
        .map(|name| name.trim_matches('"'));
    let limits = |name: &&str| {
        tried(reading, &ReadOptions { max: vec![(name.to_string(), radius)], ..plain.clone() })
            .is_ok()
    };
    let names = indexmap::IndexSet::<_>::from_iter([""].into_iter().chain(header).take(MOST_NAMES));
    let offers = Vec::from_iter(
        names
            .into_iter()
            .filter(limits)
            .map(|name| format!("--max {name}{}{radius}", if name.is_empty() { "" } else { "=" })),
    );
    (!offers.is_empty()).then(|| {
        format!(
            "it has a number for every pair, so in place of --radius give {}",
            offers.join(" or ")
        )
    })
}

/// Keeps the offers that work, and adds what a reader only suspects, where it proves true.
pub(super) fn advised(fault: Fault, reading: &Reading) -> Fault {
    if fault.may_end_early() && fault.line().is_none_or(|line| reading.is_cut_at(line)) {
        return fault.advising("the file seems to be cut short");
    }
    let instead = fault.may_be_links().then(|| without_radius(reading)).flatten();
    // Any two columns of distances would pass for coordinates.
    let are_distances = instead.as_ref().is_some_and(|advice| advice.contains("--max"));
    let fault = fault.keeping_offers(|offer| {
        working(reading, reading.options, offer, 1).filter(|_| !are_distances)
    });
    let options = ReadOptions { format: Some(Format::Edges), ..reading.options.clone() };
    match instead {
        Some(advice) if fault.offers().is_empty() => fault.advising(&advice),
        _ if fault.may_be_edges() && edges::read(&Reading::new(reading.text, &options)).is_ok() => {
            fault.advising("if its rows are edges, give --format edges")
        }
        _ => fault,
    }
}
