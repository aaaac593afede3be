//! Turns runs into the paper's kind of table: a row a graph, with best, mean and time to best.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};

use indexmap::{IndexMap, IndexSet};

use super::published::{Figures, Published};
use super::results::{Record, amount};
use crate::cli::console::gap_percent;
use crate::graph::amount::Amount;
use crate::graph::problem::Variant;

pub(super) struct Report {
    pub header: Vec<String>,
    pub rows: Vec<Vec<String>>,
    /// The settings, and the wins, ties and losses.
    pub remarks: Vec<String>,
}

/// The runs on one graph, by algorithm and settings.
type Runs<'a> = IndexMap<(&'a str, String), Vec<&'a Record>>;

/// The fingerprints of a graph and of its costs, its budget, its question's fingerprint, and its problem.
type Posed<'a> = (&'a str, Option<&'a str>, Option<Amount>, Option<&'a str>, Variant);

impl Report {
    pub fn new(records: &[Record], published: Option<&Published>) -> Self {
        let mut graphs: BTreeMap<(&str, Posed), Runs> = BTreeMap::new();
        for record in records {
            let runs = graphs
                .entry((
                    &record.graph,
                    (
                        &record.fingerprint,
                        record.terms.as_deref(),
                        amount(&record.budget),
                        record.question_fingerprint.as_deref(),
                        record.variant(),
                    ),
                ))
                .or_default();
            runs.entry((&record.algorithm, record.settings())).or_default().push(record);
        }
        let variants = BTreeSet::from_iter(graphs.values().flat_map(|runs| runs.keys().cloned()));
        let has_one_setting =
            IndexSet::<_>::from_iter(variants.iter().map(|(_, settings)| settings)).len() == 1;
        let title = |(algorithm, settings): &(&str, String)| match has_one_setting {
            true => algorithm.to_string(),
            false => format!("{algorithm} ({settings})"),
        };
        let rivals = published.iter().flat_map(|published| &published.0);
        let rivals = Vec::from_iter(
            rivals
                .filter(|(_, figures)| graphs.keys().any(|(name, _)| figures.contains_key(*name))),
        );

        let mut header = Vec::from(["graph", "vertices", "edges"].map(String::from));
        let has_budgets = records.iter().any(|record| record.budget.is_some());
        header.extend(
            ["budget", "% of demand"].map(String::from).into_iter().filter(|_| has_budgets),
        );
        for variant in &variants {
            let prefix = if variants.len() > 1 { title(variant) + " " } else { String::new() };
            header.extend(
                ["runs", "best", "mean", "s to best", "s"]
                    .map(|column| format!("{prefix}{column}")),
            );
        }
        header.extend(["bound", "gap %"].map(String::from));
        header.extend(
            rivals.iter().flat_map(|(name, _)| [format!("{name} best"), format!("{name} mean")]),
        );

        let row =
            |(&(name, _), runs): (&(&str, _), &Runs)| {
                let all = || runs.values().flatten();
                let mut row = vec![
                    runs[0][0]
                        .variant()
                        .unusual()
                        .map_or(name.to_string(), |variant| format!("{name} ({})", variant.noun())),
                    runs[0][0].vertices.to_string(),
                    runs[0][0].edges.to_string(),
                ];
                let ((best, bound), first) = (best_of(all().copied()), runs[0][0]);
                let share = amount(&first.demand)
                    .filter(|_| first.budget.is_some())
                    .map(|demand| format!("{:.1}", 100.0 - gap_percent(demand, best)));
                row.extend(
                    [first.budget.clone(), share]
                        .map(Option::unwrap_or_default)
                        .into_iter()
                        .filter(|_| has_budgets),
                );
                row.extend(variants.iter().flat_map(|variant| {
                    runs.get(variant).map(|runs| cells(runs)).unwrap_or_default()
                }));
                row.extend([
                    bound.to_string(),
                    format!("{:.1}", gap_percent(best.max(bound), best.min(bound))),
                ]);
                for figures in rivals.iter().map(|(_, figures)| figures.get(name)) {
                    row.push(
                        figures
                            .and_then(|figures| figures.best)
                            .map_or(String::new(), |best| best.to_string()),
                    );
                    row.push(
                        figures
                            .and_then(|figures| figures.mean)
                            .map_or(String::new(), |mean| format!("{mean:.1}")),
                    );
                }
                row
            };

        let mut remarks = Vec::from_iter(
            variants
                .iter()
                .map(|(algorithm, settings)| format!("{algorithm}: each run had {settings}")),
        );
        let priced = Vec::from_iter(
            graphs
                .keys()
                .filter(|(_, (_, terms, budget, ..))| terms.is_some() && budget.is_none())
                .map(|(name, _)| *name),
        );
        remarks.extend(
            has_budgets
                .then(|| "under a budget, best, mean and bound are the covered demand".into()),
        );
        if !priced.is_empty() {
            let rows = if priced.len() == graphs.len() {
                "each row".into()
            } else {
                format!("the last row of {}", priced.join(", "))
            };
            remarks.push(format!("best, mean and bound are costs in {rows}"));
        }
        if published.is_some() && rivals.is_empty() {
            remarks.push("the file to compare with names none of these graphs".into());
        }
        for variant in &variants {
            for (rival, theirs) in &rivals {
                let pairs = graphs.iter().filter_map(|((name, _), runs)| {
                    let (runs, theirs) = (runs.get(variant)?, *theirs.get(*name)?);
                    // More cover is better, so the two change places.
                    Some(if runs[0].budget.is_some() {
                        (theirs, figures(runs))
                    } else {
                        (figures(runs), theirs)
                    })
                });
                let (by_best, by_mean) = (
                    score(pairs.clone(), |figures| figures.best),
                    score(pairs, |figures| figures.mean),
                );
                remarks.push(format!(
                    "{} against {rival}: {by_best} by best; {by_mean} by mean",
                    title(variant)
                ));
            }
        }
        Self { header, rows: graphs.iter().map(row).collect(), remarks }
    }
}

/// The best score of some runs on one question, and their best bound.
fn best_of<'a>(runs: impl Iterator<Item = &'a Record>) -> (Amount, Amount) {
    let scores = runs.map(|run| (run.budget.is_some(), run.score()));
    let better = |(is_covered, [a, b]): (bool, [Amount; 2]), (_, [c, d]): (bool, [Amount; 2])| {
        (is_covered, if is_covered { [a.max(c), b.min(d)] } else { [a.min(c), b.max(d)] })
    };
    scores.reduce(better).unwrap_or_default().1.into()
}

fn mean(runs: &[&Record], value: impl Fn(&Record) -> f64) -> f64 {
    runs.iter().map(|run| value(run)).sum::<f64>() / runs.len() as f64
}

fn figures(runs: &[&Record]) -> Figures {
    Figures {
        best: Some(best_of(runs.iter().copied()).0.to_f64()),
        mean: Some(mean(runs, |run| run.score()[0].to_f64())),
    }
}

/// Times are means over all runs, each to its own best.
fn cells(runs: &[&Record]) -> [String; 5] {
    [
        runs.len().to_string(),
        best_of(runs.iter().copied()).0.to_string(),
        format!("{:.1}", mean(runs, |run| run.score()[0].to_f64())),
        format!("{:.3}", mean(runs, |run| run.seconds_to_best)),
        format!("{:.2}", mean(runs, |run| run.seconds)),
    ]
}

/// Compares at the one decimal that published means have.
fn score(
    pairs: impl Iterator<Item = (Figures, Figures)>,
    figure: fn(Figures) -> Option<f64>,
) -> String {
    let tenths = |figures| figure(figures).map(|value| (value * 10.0).round() as i64);
    let outcomes = Vec::from_iter(
        pairs.filter_map(|(ours, theirs)| Some(tenths(ours)?.cmp(&tenths(theirs)?))),
    );
    let count = |wanted| outcomes.iter().filter(|&&outcome| outcome == wanted).count();
    format!(
        "wins {}, ties {}, losses {}",
        count(Ordering::Less),
        count(Ordering::Equal),
        count(Ordering::Greater)
    )
}
