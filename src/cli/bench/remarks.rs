//! What stands below the table: the settings, the wins, ties and losses, and the tests.

use std::cmp::Ordering;

use super::published::Figures;
use super::results::Record;
use super::summary::{Grouped, Rival, Variation, figures};
use super::wilcoxon::{Test, signed_rank};
use crate::question::Objective;
use crate::question::amount::Amount;

pub(super) fn remarks(grouped: &Grouped, rivals: Option<&[Rival]>) -> Vec<String> {
    let Grouped { graphs, variants } = grouped;
    let mut remarks = Vec::from_iter(
        variants
            .iter()
            .map(|(algorithm, settings)| format!("{algorithm}: each run had {settings}")),
    );
    let firsts = || graphs.values().map(|runs| runs[0][0]);
    if firsts().any(|run| run.objective() == Objective::Covered) {
        remarks.push("under a budget, best, mean and bound are the covered demand".into());
    }
    if firsts().any(|run| run.objective() == Objective::Reach) {
        remarks.push("under --shortest-reach, best, mean and bound are the reach".into());
    }
    if graphs.values().flat_map(|runs| runs.values().flatten()).any(|run| run.is_bound_withdrawn())
    {
        remarks.push(crate::solution::file::versions::WITHDRAWN.into());
    }
    let priced = firsts().filter(|run| run.objective() == Objective::Cost);
    let priced = Vec::from_iter(priced.map(|run| run.graph.as_str()));
    if !priced.is_empty() {
        let rows = match priced.len() == graphs.len() {
            true => "each row".into(),
            false => format!("the last row of {}", priced.join(", ")),
        };
        remarks.push(format!("best, mean and bound are costs in {rows}"));
    }
    let is_baseline = |name: &str| {
        let algorithm = clap::ValueEnum::from_str(name.split(' ').next().unwrap_or(name), false);
        algorithm.is_ok_and(crate::api::algorithm::Algorithm::is_reconstruction)
    };
    let baselines = variants.iter().map(|(name, _)| *name).filter(|name| is_baseline(name));
    let baselines = Vec::from_iter(std::collections::BTreeSet::from_iter(baselines));
    if !baselines.is_empty() {
        remarks.push(format!(
            "reconstructions, and not their authors' code: {}",
            baselines.join(", ")
        ));
    }
    if rivals.is_some_and(<[_]>::is_empty) {
        remarks.push("the file to compare with names none of these graphs".into());
    }
    for variant in variants {
        remarks.extend(
            rivals.into_iter().flatten().map(|rival| against_published(grouped, variant, rival)),
        );
    }
    for (at, one) in variants.iter().enumerate() {
        remarks
            .extend(variants.iter().skip(at + 1).filter_map(|other| tested(grouped, one, other)));
    }
    remarks
}

fn against_published(grouped: &Grouped, variant: &Variation, (rival, theirs): &Rival) -> String {
    let pairs = grouped.graphs.iter().filter_map(|((name, ..), runs)| {
        let (runs, theirs) = (runs.get(variant)?, *theirs.get(*name)?);
        Some((runs[0].objective(), figures(runs), theirs))
    });
    let (by_best, by_mean) =
        (score(pairs.clone(), |figures| figures.best), score(pairs, |figures| figures.mean));
    format!("{} against {rival}: {by_best} by best; {by_mean} by mean", grouped.title(variant))
}

/// Compares at the one decimal that published means have.
fn score(
    pairs: impl Iterator<Item = (Objective, Figures, Figures)>,
    figure: fn(Figures) -> Option<f64>,
) -> String {
    let tenths = |figures| figure(figures).map(|value| Amount::from((value * 10.0).round() as u64));
    let order = |(objective, ours, theirs): (Objective, _, _)| {
        Some(objective.rank(tenths(ours)?).cmp(&objective.rank(tenths(theirs)?)))
    };
    tally(&Vec::from_iter(pairs.filter_map(order)))
}

fn tally(outcomes: &[Ordering]) -> String {
    let count = |wanted| outcomes.iter().filter(|&&outcome| outcome == wanted).count();
    format!(
        "wins {}, ties {}, losses {}",
        count(Ordering::Less),
        count(Ordering::Equal),
        count(Ordering::Greater)
    )
}

/// The pairs are the two means on each graph that both have run. `None` if there is no such graph.
fn tested(grouped: &Grouped, one: &Variation, other: &Variation) -> Option<String> {
    let differences =
        grouped.graphs.values().filter_map(|runs| Some(lag(runs.get(one)?, runs.get(other)?)));
    let differences = Vec::from_iter(differences);
    differences.first()?;
    let outcomes = Vec::from_iter(differences.iter().filter_map(|lag| lag.partial_cmp(&0.0)));
    let test = match signed_rank(&differences) {
        Some(Test { statistic, p }) if p < 1e-3 => format!("W = {statistic}, p = {p:.3e}"),
        Some(Test { statistic, p }) => format!("W = {statistic}, p = {p:.6}"),
        None => "no difference to test".into(),
    };
    let [one, other] = [one, other].map(|variant| grouped.title(variant));
    Some(format!(
        "Wilcoxon signed-rank test of the means, {one} and {other}: {}; {test}",
        tally(&outcomes)
    ))
}

/// By how much the first mean is worse. There is one division, so that rounding breaks no tie.
fn lag(one: &[&Record], other: &[&Record]) -> f64 {
    let sum = |runs: &[&Record]| {
        runs.iter().map(|run| run.objective().rank(run.score()[0])).sum::<i128>()
    };
    let lag = sum(one) * other.len() as i128 - sum(other) * one.len() as i128;
    lag as f64 / (one.len() * other.len()) as f64
}
