//! Links as they were listed and measured, which become a graph by the thresholds and the direction.

use super::numbers::Numbers;
use super::options::{Direction, ReadOptions};
use super::sentinels;
use crate::graph::Numbering;
use crate::graph::labels::{CLIENT_PREFIX, Labels};
use crate::question::Graph;
use crate::question::amount::Amount;
use crate::question::backhaul::BackhaulLinks;
use crate::question::siting::Measure;
use crate::support::error::{Fault, quoted, refuse};
use crate::support::lists::Lists;

/// The labels, and each link from its first end to its second, in the order of the file.
pub(crate) type Listed = (Labels, Vec<[u32; 2]>);

/// A table that lists this share of all pairs, and at least so many, is one of measurements.
const NEARLY_ALL: f64 = 0.9;
const LEAST_PAIRS: usize = 6;

pub(crate) struct Links<'a> {
    options: &'a ReadOptions,
    /// The measures that each link needs.
    pub names: Vec<&'a str>,
    /// For each of those, its value on each link.
    pub(super) columns: Vec<Numbers>,
    /// The end of each link that is a candidate, if the other is a client.
    pub candidate_end: Option<usize>,
    /// Whether an edge is meant to be listed from both ends, so that a repeat is nothing to report.
    pub is_listed_twice: bool,
    /// Whether the links have numbers beside them.
    pub has_numbers: bool,
}

impl<'a> Links<'a> {
    pub fn new(options: &'a ReadOptions) -> Self {
        let names = options.measures();
        Self {
            options,
            columns: names.iter().map(|_| Numbers::default()).collect(),
            names,
            candidate_end: None,
            is_listed_twice: false,
            has_numbers: false,
        }
    }

    /// Takes the measures of the next link. `cell` gets a place in [`Self::names`].
    pub fn measure<'c>(
        &mut self,
        cell: impl Fn(usize) -> Option<&'c str>,
        line: Option<usize>,
    ) -> Result<(), Fault> {
        for (at, (column, name)) in self.columns.iter_mut().zip(&self.names).enumerate() {
            let text = cell(at).unwrap_or("").trim();
            if !column.read(text, line) {
                let cause =
                    format!("the {} of this link is not a number: {}", shown(name), quoted(text));
                return Err(line.into_iter().fold(Fault::new(cause), Fault::on));
            }
        }
        Ok(())
    }

    /// The next link has the measures of the last, as the two directions of an undirected edge do.
    pub fn repeat(&mut self) {
        self.columns.iter_mut().for_each(Numbers::repeat);
    }

    /// Takes the costs from among the measures. Each is NaN if its link has none.
    fn take_costs(&mut self) -> Result<Option<Vec<f64>>, Fault> {
        if self.options.own_link_cost().is_none() {
            return Ok(None);
        }
        self.names.pop();
        self.columns.pop().map(|column| column.settled(self.options)).transpose()
    }

    /// For each link, the value by which it is judged, or NaN if it is none: a threshold drops it, or it
    /// lacks a measure. Empty if no measure is needed. Also gives notes and warnings.
    fn judged(&mut self, (labels, links): &Listed) -> Result<(Vec<f64>, [Vec<String>; 2]), Fault> {
        let (options @ ReadOptions { min, max, .. }, mut notes) = (self.options, Vec::new());
        // One column serves all thresholds of a matrix.
        let columns =
            std::mem::take(&mut self.columns).into_iter().map(|column| column.settled(options));
        let columns: Vec<_> = columns.collect::<Result<_, _>>()?;
        let column = |at: usize| &columns[at.min(columns.len() - 1)];
        let mut is_kept = vec![true; if columns.is_empty() { 0 } else { links.len() }];
        for (at, name) in self.names.iter().enumerate() {
            let (values, is_length) = (column(at), at == min.len() + max.len());
            let note = match values.iter().filter(|value| value.is_nan()).count() {
                0 => None,
                all if all == values.len() => {
                    return refuse!("the graph has no link with a {}", shown(name));
                }
                some => {
                    Some(format!("pairs that have no {}, and so are no links: {some}", shown(name)))
                }
            };
            notes.extend(note.filter(|note| !notes.contains(note)));
            if let Some(place) = values.iter().position(|&value| is_length && value < 0.0) {
                let [a, b] = links[place].map(|end| quoted(&labels.get(end)));
                return refuse!("the length {} from {a} to {b} is negative", values[place]);
            }
            let least = min.get(at).map_or(f64::MIN, |limit| limit.1);
            let most = max.get(at.wrapping_sub(min.len())).map_or(f64::MAX, |limit| limit.1);
            is_kept
                .iter_mut()
                .zip(values)
                .for_each(|(is_kept, value)| *is_kept &= (least..=most).contains(value));
        }
        let mut warnings = Vec::new();
        for (at, name) in self.names.iter().enumerate().skip(min.len()) {
            let is_between_two = |link: usize| {
                let [a, b] = links[link].map(|end| labels.get(end));
                is_kept[link]
                    && a.trim_start_matches(CLIENT_PREFIX) != b.trim_start_matches(CLIENT_PREFIX)
            };
            warnings.extend(sentinels::warnings(name, column(at), is_between_two));
        }
        let judged = columns.last().into_iter().flatten().zip(is_kept);
        Ok((
            judged.map(|(&value, is_kept)| if is_kept { value } else { f64::NAN }).collect(),
            [notes, warnings],
        ))
    }

    pub fn graph(mut self, listed: Listed) -> Result<Graph, Fault> {
        let costs = self.take_costs()?;
        let (values, [notes, warnings]) = self.judged(&listed)?;
        let (labels, links) = match self.candidate_end {
            Some(end) => with_clients_apart(listed, end)?,
            None => listed,
        };
        let mut graph = match (self.options.shapes_links(), self.is_listed_twice) {
            (true, _) => self.shaped(labels, &links, &values),
            (false, true) => Graph::listed_twice(labels, &links),
            (false, false) => Graph::new(labels, &links),
        };
        graph.notes.splice(0..0, notes);
        graph.cautions.extend(warnings);
        if let Some(costs) = &costs {
            let is_kept = |&at: &usize| values.get(at).is_none_or(|value| !value.is_nan());
            let kept = (0..links.len()).filter(is_kept).map(|at| (links[at], costs[at]));
            give_costs(&mut graph, kept, self.options)?;
        }
        if self.has_numbers
            && self.options.measures().is_empty()
            && has_nearly_every_pair(&graph, &links)
        {
            graph.choices.has_every_pair = true;
            graph.cautions.push(
"this lists nearly every pair with a number, and each counts as a link; if the numbers are \
                 distances or losses, keep the good links with --max, or else with --min".into(),
            );
        }
        if let Some(end) = self.candidate_end {
            graph
                .nominate(graph.membership(&Vec::from_iter(links.iter().map(|ends| ends[end]))))?;
        }
        Ok(graph)
    }

    fn shaped(&self, labels: Labels, links: &[[u32; 2]], values: &[f64]) -> Graph {
        let options @ ReadOptions { min, max, direction, .. } = self.options;
        let has_length = self.names.len() > min.len() + max.len();
        let is_higher_better = !has_length && max.is_empty();
        let sign = if is_higher_better { -1.0 } else { 1.0 };
        let value = |at: usize| values.get(at).map_or(0.0, |value| sign * value);
        let kept = links.iter().enumerate().map(|(at, &ends)| (ends, value(at)));
        let mut arcs = Vec::from_iter(kept.filter(|&([a, b], value)| a != b && !value.is_nan()));
        let passed = arcs.len();
        match direction {
            Direction::Either => {
                (0..passed).for_each(|at| arcs.push(([arcs[at].0[1], arcs[at].0[0]], arcs[at].1)))
            }
            Direction::Backward => arcs.iter_mut().for_each(|(ends, _)| ends.reverse()),
            Direction::Both | Direction::Forward => {}
        }
        // Of a link that is listed several times, the best counts.
        arcs.sort_unstable_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        arcs.dedup_by_key(|(ends, _)| *ends);
        if *direction == Direction::Both {
            // A link that must work both ways is as good as its worse direction.
            let back =
                |[a, b]: [u32; 2]| arcs.binary_search_by_key(&[b, a], |(ends, _)| *ends).ok();
            arcs = arcs
                .iter()
                .filter_map(|&(ends, value)| Some((ends, value.max(arcs[back(ends)?].1))))
                .collect();
        }
        let is_one_way = direction.is_one_way();
        let edges =
            Vec::from_iter(arcs.iter().map(|&(ends, _)| ends).filter(|[a, b]| is_one_way || a < b));
        let mut graph = Graph::listed_twice(labels, &edges);
        if !min.is_empty() || !max.is_empty() {
            graph
                .notes
                .push(format!("links that pass the thresholds: {passed} of {}", links.len()));
        }
        let (count, siting) = (graph.vertex_count(), graph.siting_mut());
        siting.one_way =
            is_one_way.then(|| Lists::grouped(count, edges.iter().map(|&[a, b]| (a, b))).into());
        siting.measure = self
            .names
            .last()
            .filter(|_| {
                has_length || self.names.len() == 1 || options.shortest_reach && max.len() == 1
            })
            .map(|name| {
                let name = if name.is_empty() { "value" } else { name }.into();
                Measure {
                    name,
                    is_higher_better,
                    values: arcs.iter().map(|(_, value)| sign * value).collect(),
                }
                .into()
            });
        siting.has_lengths = has_length;
        (siting.within, siting.conditions, siting.is_stated) =
            (options.within, conditions(options), true);
        graph
    }
}

/// For the links that pass the thresholds, as they are listed. One that must work both ways costs as much as its
/// more expensive direction.
fn give_costs(
    graph: &mut Graph,
    links: impl Iterator<Item = ([u32; 2], f64)>,
    options: &ReadOptions,
) -> Result<(), Fault> {
    let (name, mut arcs, mut rounded) =
        (shown(options.own_link_cost().unwrap_or("")), Vec::new(), 0);
    for ([a, b], cost) in links.filter(|&([a, b], _)| graph.neighbours[a].binary_search(&b).is_ok())
    {
        let link = || format!("the link {}", graph.link_name(a, b));
        let (amount, is_rounded) = match Amount::parse_rounded(&cost.to_string()) {
            _ if cost.is_nan() => return refuse!("{} has no {name} for --link-cost", link()),
            Err(why) => return refuse!("the cost {cost} of {} {why}", link()),
            Ok(found) => found,
        };
        rounded += usize::from(is_rounded);
        arcs.push(([a, b], amount));
    }
    if options.direction == Direction::Both {
        arcs.sort_unstable();
        arcs.dedup_by_key(|(ends, _)| *ends);
        let back = |[a, b]: [u32; 2]| arcs[arcs.partition_point(|(ends, _)| *ends < [b, a])].1;
        arcs = arcs.iter().map(|&(ends, cost)| (ends, cost.max(back(ends)))).collect();
    }
    graph.notes.extend(
        (rounded > 0).then(|| format!("costs of links rounded to six decimals: {rounded}")),
    );
    graph.give_backhaul(BackhaulLinks::new(arcs.into_iter(), true))
}

fn shown(name: &str) -> String {
    if name.is_empty() { "value".into() } else { quoted(name) }
}

fn conditions(options: &ReadOptions) -> Vec<String> {
    let threshold = |word: &str, (name, limit): &(String, f64)| {
        format!("with {} at {word} {limit}", if name.is_empty() { "a value of" } else { name })
    };
    let thresholds = options
        .min
        .iter()
        .map(|min| threshold("least", min))
        .chain(options.max.iter().map(|max| threshold("most", max)));
    let direction = match options.direction {
        Direction::Either => None,
        Direction::Both => Some("in both directions".into()),
        Direction::Forward => Some("in the listed direction".into()),
        Direction::Backward => Some("against the listed direction".into()),
    };
    thresholds.chain(direction).collect()
}

/// All pairs of the vertices or, if no vertex is both a first and a second end, of those two sides.
fn has_nearly_every_pair(graph: &Graph, links: &[[u32; 2]]) -> bool {
    let (count, edges) = (graph.vertex_count(), graph.edge_count());
    let side = |end: usize| {
        let is_end = graph.membership(&Vec::from_iter(links.iter().map(|ends| ends[end])));
        is_end.into_iter().filter(|&is_end| is_end).count()
    };
    let is_most_of = |pairs: usize| edges as f64 >= NEARLY_ALL * pairs as f64;
    edges >= LEAST_PAIRS.max(count)
        && (is_most_of(count * (count - 1) / 2)
            || matches!([0, 1].map(side), [first, second] if first + second == count && is_most_of(first * second)))
}

/// A label at both ends stands for two vertices, a candidate and a client.
fn with_clients_apart((labels, mut links): Listed, candidate_end: usize) -> Result<Listed, Fault> {
    let mut is_candidate = vec![false; labels.len()];
    links.iter().for_each(|ends| is_candidate[ends[candidate_end] as usize] = true);
    let (mut twins, mut twin_of) = (Vec::new(), vec![None; labels.len()]);
    for client in links
        .iter_mut()
        .map(|ends| &mut ends[1 - candidate_end])
        .filter(|client| is_candidate[**client as usize])
    {
        *client = *twin_of[*client as usize].get_or_insert_with(|| {
            twins.push(format!("{CLIENT_PREFIX}{}", labels.get(*client)));
            (labels.len() + twins.len() - 1) as u32
        });
    }
    if twins.is_empty() {
        return Ok((labels, links));
    }
    let own = (0..labels.len() as u32).map(|vertex| labels.get(vertex).into_owned());
    distinct_numbering(&Vec::from_iter(own.chain(twins)))?.numbered(links)
}

/// For candidates and clients in one list, once the clients that need it have their prefix.
pub(crate) fn distinct_numbering(labels: &[String]) -> Result<Numbering, Fault> {
    let (numbering, mut is_seen) = (Numbering::of(labels)?, vec![false; labels.len()]);
    match numbering
        .vertices
        .iter()
        .position(|&vertex| std::mem::replace(&mut is_seen[vertex as usize], true))
    {
        Some(at) => refuse!("two vertices would be called {}; rename one", quoted(&labels[at])),
        None => Ok(numbering),
    }
}

/// The labels of a matrix's rows and then of its columns, where one side are the candidates.
fn sides(mut sides: [Vec<String>; 2], candidate_side: usize) -> Vec<String> {
    let candidates = foldhash::HashSet::from_iter(sides[candidate_side].clone());
    let clashing = sides[1 - candidate_side].iter_mut().filter(|label| candidates.contains(*label));
    clashing.for_each(|label| label.insert_str(0, CLIENT_PREFIX));
    sides.concat()
}

/// The graph of a matrix whose rows, or whose columns, are the candidates. `entries` have a row and a
/// column each.
pub(crate) fn sided_graph(
    links: Links,
    labels: [Vec<String>; 2],
    side: usize,
    entries: &[[u32; 2]],
) -> Result<Graph, Fault> {
    let (rows, all) = (labels[0].len(), sides(labels, side));
    let numbering = distinct_numbering(&all)?;
    let is_candidate = numbering.arranged((0..all.len()).map(|at| (at >= rows) == (side == 1)));
    let entries = entries.iter().map(|&[row, column]| [row, column + rows as u32]).collect();
    let mut graph = links.graph(numbering.numbered(entries)?)?;
    graph.nominate(is_candidate).map(|()| graph)
}
