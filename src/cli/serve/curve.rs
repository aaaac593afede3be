//! The chart of cover against budget: one short run for each of some budgets, up to that which covers all.

use std::time::Duration;

use serde::Serialize;

use super::asked::Asked;
use super::worker::Turn;
use crate::api::options::SolveOptions;
use crate::api::solve::exact;
use crate::question::amount::Amount;
use crate::question::{Graph, Spec};
use crate::solution::Solution;
use crate::support::error::Error;

const MOST_POINTS: u128 = 16;
/// A point that is not proved by then shows its bound.
const POINT_LIMIT: Duration = Duration::from_secs(2);
/// A budget takes the place of these.
const OTHER_AIMS: [&str; 4] = ["budget", "share", "shortest-reach", "target"];

#[derive(Default, Serialize)]
pub(super) struct Curve {
    /// The question that it is for, with a budget of 0.
    #[serde(skip)]
    base: Asked,
    /// What the last point answers.
    question: String,
    budgets: Vec<Amount>,
    points: Vec<Point>,
    /// The page drops these when it opens a point.
    replaces: [&'static str; 4],
    pub refusal: Option<String>,
}

#[derive(Serialize)]
struct Point {
    /// As its flag takes it, since a float may lose digits.
    budget: String,
    sites: usize,
    covered: Option<Amount>,
    bound: Option<Amount>,
    demand: Option<Amount>,
    #[serde(skip)]
    solution: Solution,
}

impl Curve {
    pub fn new(asked: &Asked) -> Self {
        Self {
            base: Self::asked(asked, Amount::default()),
            replaces: OTHER_AIMS,
            ..Self::default()
        }
    }

    pub fn asked(asked: &Asked, budget: Amount) -> Asked {
        let mut asked = asked.clone();
        asked.flags.retain(|name, _| !OTHER_AIMS.contains(&name.as_str()));
        asked.flags.insert("budget".into(), vec![budget.to_string()]);
        asked
    }

    pub fn is_for(&self, asked: &Asked) -> bool {
        self.base == Self::asked(asked, Amount::default())
    }

    pub fn solution_for(&self, asked: &Asked) -> Option<&Solution> {
        let budget = asked.flags.get("budget")?.first()?;
        self.points.iter().find(|point| point.budget == *budget).map(|point| &point.solution)
    }
}

/// Multiples of 1, 2 or 5 times a power of ten that is at least `least_step`, and not close to `top`, and then that. All are in millionths.
fn budgets(top: u128, least_step: u128) -> Vec<Amount> {
    let steps = (0..38).flat_map(|power| [1, 2, 5].map(|digit| digit * 10u128.pow(power)));
    let step = steps
        .into_iter()
        .find(|&step| step >= least_step && top.div_ceil(step) <= MOST_POINTS)
        .unwrap_or(top);
    let round =
        (1..top.div_ceil(step)).map(|count| count * step).filter(|&budget| top - budget > step / 2);
    round.chain([top]).map(Amount::from_millionths).collect()
}

/// What it costs to cover all who can be covered or, if no plan does, to choose everything.
fn top(graph: &Graph, options: &SolveOptions) -> Result<u128, Error> {
    let mut whole = graph.clone();
    whole.set_spec(Spec { budget: None, ..graph.spec.of_variant(graph.variant()) })?;
    whole.skip_unreachable();
    if !graph.has_capacities() {
        whole.siting_mut().demands.clear();
    }
    let charges = graph.charges()?;
    let all = || {
        graph
            .vertices()
            .filter(|&own| graph.is_allowed(own))
            .map(|own| u128::from(charges[own as usize]))
            .sum()
    };
    Ok(exact(&whole, options).map_or_else(|_| all(), |solution| solution.cost().millionths()))
}

pub(super) fn chart(turn: &Turn) -> Result<(), Error> {
    let (job, _) = turn.open()?;
    let (mut graph, own) = (job.graph, job.options);
    let time_limit = Some(own.time_limit.map_or(POINT_LIMIT, |limit| limit.min(POINT_LIMIT)));
    let options = SolveOptions {
        time_limit,
        threads: own.threads,
        seed: own.seed,
        interrupt: own.interrupt,
        ..SolveOptions::default()
    };
    turn.act(|activity| activity.stage = "charting");
    let least_step = if graph.is_priced() { 1 } else { Amount::from(1).millionths() };
    let (budgets, mut last) =
        (budgets(top(&graph, &options)?, least_step), None::<Result<Solution, Error>>);
    turn.change(|session| {
        session.curve.iter_mut().for_each(|curve| curve.budgets.clone_from(&budgets))
    });
    for budget in budgets.into_iter().take_while(|_| !turn.is_stopped()) {
        let mut options = options.clone();
        graph.set_budget(budget);
        last.iter().flatten().for_each(|solution| options.start_near(&graph, solution));
        // The required sites alone may cost more than a small budget.
        let Ok(solution) = last.insert(exact(&graph, &options)) else { continue };
        let (sites, covered, bound, demand) =
            (solution.size(), solution.covered(), solution.covered_bound(), solution.demand());
        let point = Point {
            budget: budget.to_string(),
            sites,
            covered,
            bound,
            demand,
            solution: solution.clone(),
        };
        turn.change(|session| {
            let Some(curve) = &mut session.curve else { return };
            curve.question = solution.question();
            curve.points.push(point);
        });
    }
    last.transpose().map(drop)
}

#[test]
fn the_budgets_are_round_and_end_at_the_top() {
    let words = |top: u64, least_step| {
        Vec::from_iter(
            budgets(Amount::from(top).millionths(), least_step).iter().map(Amount::to_string),
        )
    };
    assert_eq!(words(41, 1), ["5", "10", "15", "20", "25", "30", "35", "41"]);
    assert_eq!(words(3, 1_000_000), ["1", "2", "3"]);
    assert_eq!(words(0, 1), ["0"]);
}
