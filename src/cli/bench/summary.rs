//! Turns runs into the paper's kind of table: a row a graph, with best, mean and time to best.

use std::collections::{BTreeMap, BTreeSet};

use indexmap::IndexMap;

use super::published::{Figures, Published, Results};
use super::results::{Record, amount};
use crate::question::amount::{Amount, gap_percent};
use crate::question::{Identity, Objective};

/// An algorithm and its settings.
pub(super) type Variation<'a> = (&'a str, String);

/// The runs on one graph.
pub(super) type Runs<'a> = IndexMap<Variation<'a>, Vec<&'a Record>>;

/// A graph's name, its budget, by which its rows are in order, and its question.
type Posed<'a> = (&'a str, Option<Amount>, Identity);

/// A published algorithm's name and figures.
pub(super) type Rival<'a> = (&'a String, &'a Results);

pub(super) struct Grouped<'a> {
    pub graphs: BTreeMap<Posed<'a>, Runs<'a>>,
    pub variants: BTreeSet<Variation<'a>>,
}

impl<'a> Grouped<'a> {
    pub fn new(records: &'a [Record]) -> Self {
        let mut graphs: BTreeMap<Posed, Runs> = BTreeMap::new();
        for run in records {
            let runs = graphs.entry((&run.graph, amount(&run.budget), run.identity())).or_default();
            runs.entry((&run.algorithm, run.settings())).or_default().push(run);
        }
        let variants = graphs.values().flat_map(|runs| runs.keys().cloned()).collect();
        Self { graphs, variants }
    }

    pub fn title(&self, (algorithm, settings): &Variation) -> String {
        match self.variants.iter().all(|(_, other)| other == settings) {
            true => algorithm.to_string(),
            false => format!("{algorithm} ({settings})"),
        }
    }
}

pub(super) struct Report {
    pub columns: Vec<Column>,
    pub rows: Vec<Vec<Cell>>,
    pub remarks: Vec<String>,
}

pub(super) struct Column {
    pub algorithm: Option<String>,
    pub figure: &'static str,
    pub title: String,
}

#[derive(Default)]
pub(super) struct Cell {
    pub text: String,
    /// Whether no other algorithm's figure of this kind is better, as they are printed.
    pub is_best: bool,
}

const FIGURES: [&str; 5] = ["runs", "best", "mean", "s to best", "s"];
/// These come last, as programs may read the others by their places.
const SPREAD: [&str; 2] = ["worst", "sd"];

impl Report {
    pub fn new(grouped: &Grouped, published: Option<&Published>) -> Self {
        let Grouped { graphs, variants } = grouped;
        let rivals = published.iter().flat_map(|published| &published.0);
        let rivals =
            Vec::from_iter(rivals.filter(|(_, figures)| {
                graphs.keys().any(|(name, ..)| figures.contains_key(*name))
            }));
        let has_budgets = graphs.values().any(|runs| runs[0][0].budget.is_some());
        let shared =
            |figure: &'static str| Column { algorithm: None, figure, title: figure.into() };
        let own = |algorithm: String, figure: &'static str, is_named: bool| {
            let title = if is_named { format!("{algorithm} {figure}") } else { figure.into() };
            Column { algorithm: Some(algorithm), figure, title }
        };
        let ours = |figures: &[&'static str]| {
            Vec::from_iter(variants.iter().flat_map(|variant| {
                figures.iter().map(|figure| own(grouped.title(variant), figure, variants.len() > 1))
            }))
        };
        let mut columns = Vec::from(["graph", "vertices", "edges"].map(shared));
        columns.extend(["budget", "% of demand"].map(shared).into_iter().filter(|_| has_budgets));
        columns.extend(ours(&FIGURES));
        columns.extend(["bound", "gap %"].map(shared));
        columns.extend(rivals.iter().flat_map(|(name, _)| {
            ["best", "mean"].map(|figure| own(name.to_string(), figure, true))
        }));
        columns.extend(ours(&SPREAD));

        let row = |runs: &Runs| {
            let ((best, bound), first) = (best_of(runs.values().flatten().copied()), runs[0][0]);
            let mut row = vec![first.title(), first.vertices.to_string(), first.edges.to_string()];
            if has_budgets {
                let demand = amount(&first.demand)
                    .filter(|_| first.budget.is_some() && first.reach.is_none());
                let share =
                    demand.map(|demand| format!("{:.1}", 100.0 - gap_percent(demand, best)));
                row.extend([first.budget.clone(), share].map(Option::unwrap_or_default));
            }
            let each = || variants.iter().map(|variant| runs.get(variant).map(Vec::as_slice));
            row.extend(each().flat_map(|runs| runs.map(cells).unwrap_or_default()));
            row.extend([bound.to_string(), format!("{:.1}", gap_percent(best, bound))]);
            for figures in rivals.iter().map(|(_, figures)| figures.get(&first.graph)) {
                let best = figures.and_then(|figures| figures.best).map(|best| best.to_string());
                let mean =
                    figures.and_then(|figures| figures.mean).map(|mean| format!("{mean:.1}"));
                row.extend([best, mean].map(Option::unwrap_or_default));
            }
            row.extend(each().flat_map(|runs| runs.map(spread).unwrap_or_default()));
            marked(row, &columns, first.objective())
        };
        let rows = graphs.values().map(row).collect();
        let remarks = super::remarks::remarks(grouped, published.map(|_| &rivals[..]));
        Self { columns, rows, remarks }
    }
}

fn marked(row: Vec<String>, columns: &[Column], objective: Objective) -> Vec<Cell> {
    let rank = |at: usize| {
        let is_value = ["best", "mean", "worst"].contains(&columns[at].figure);
        Amount::parse_rounded(&row[at])
            .ok()
            .filter(|_| is_value)
            .map(|(value, _)| objective.rank(value))
    };
    let cell = |at: usize| {
        let peers = (0..row.len()).filter(|&other| columns[other].figure == columns[at].figure);
        let is_best = rank(at).is_some_and(|own| peers.filter_map(rank).all(|other| own <= other));
        Cell { text: row[at].clone(), is_best }
    };
    (0..row.len()).map(cell).collect()
}

/// The best score of some runs on one question, and their best bound.
fn best_of<'a>(runs: impl Iterator<Item = &'a Record> + Clone) -> (Amount, Amount) {
    let ranked = |at: usize| {
        runs.clone().map(move |run| (run.objective().rank(run.score()[at]), run.score()[at]))
    };
    (ranked(0).min().unwrap_or_default().1, ranked(1).max().unwrap_or_default().1)
}

fn mean(runs: &[&Record], value: impl Fn(&Record) -> f64) -> f64 {
    runs.iter().map(|run| value(run)).sum::<f64>() / runs.len() as f64
}

pub(super) fn figures(runs: &[&Record]) -> Figures {
    Figures {
        best: Some(best_of(runs.iter().copied()).0.to_f64()),
        mean: Some(mean(runs, |run| run.score()[0].to_f64())),
    }
}

/// Times are means over all runs, each to its own best.
fn cells(runs: &[&Record]) -> [String; FIGURES.len()] {
    [
        runs.len().to_string(),
        best_of(runs.iter().copied()).0.to_string(),
        format!("{:.1}", mean(runs, |run| run.score()[0].to_f64())),
        format!("{:.3}", mean(runs, |run| run.seconds_to_best)),
        format!("{:.2}", mean(runs, |run| run.seconds)),
    ]
}

/// The standard deviation is the sample's, which one run does not have.
fn spread(runs: &[&Record]) -> [String; SPREAD.len()] {
    let (scores, count) = (runs.iter().map(|run| run.score()[0]), runs.len() as f64);
    let worst = scores.max_by_key(|&value| runs[0].objective().rank(value));
    let centre = mean(runs, |run| run.score()[0].to_f64());
    let variance =
        mean(runs, |run| (run.score()[0].to_f64() - centre).powi(2)) * count / (count - 1.0);
    let deviation = (runs.len() > 1).then(|| format!("{:.2}", variance.sqrt()));
    [worst.unwrap_or_default().to_string(), deviation.unwrap_or_default()]
}
