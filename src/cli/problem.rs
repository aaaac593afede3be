//! The flags that choose the problem.

use clap::Args;

use crate::graph::Graph;
use crate::graph::aim::Aim;
use crate::graph::amount::Amount;
use crate::graph::problem::{Problem, Variant};
use crate::support::error::Error;

#[derive(Args, Clone, Copy)]
#[command(next_help_heading = "The problem")]
pub(super) struct ProblemFlags {
    /// What a solution must do [default: weakly-connected; plain with candidates, ranges, one-way links, a budget or a share; or that of the stored solution]
    #[arg(long)]
    problem: Option<Problem>,
    /// A chosen vertex covers the vertices within K hops of it [default: 1]
    #[arg(long, value_name = "K", value_parser = hops, allow_negative_numbers = true)]
    hops: Option<u32>,
    /// Each client that is not chosen needs R chosen vertices that cover it [default: 1]
    #[arg(long, value_name = "R", value_parser = cover, allow_negative_numbers = true)]
    cover: Option<u32>,
    /// The plan must stay valid whichever one vertex fails
    #[arg(long)]
    survive: bool,
    /// Cover the most demand at a cost of at most B, which without costs is a number of vertices. bench also takes 1..20, or 500..5000:500 with a step
    #[arg(long, value_name = "B", value_parser = budgets, allow_negative_numbers = true)]
    budget: Option<Budgets>,
    /// Find the cheapest plan that covers this share of the demand, as in 90%
    #[arg(long, value_name = "P%", value_parser = percent, allow_hyphen_values = true, conflicts_with = "budget")]
    share: Option<Amount>,
}

/// From the first to the last, in steps.
#[derive(Clone, Copy)]
struct Budgets([Amount; 3]);

const MOST_BUDGETS: u128 = 10_000;

fn budgets(text: &str) -> Result<Budgets, String> {
    if text.contains(',') {
        return Err("write it with no comma, which may set off thousands or decimals".into());
    }
    let (range, step) = text.split_once(':').unwrap_or((text, "1"));
    let (first, last) = range.split_once("..").unwrap_or((range, range));
    let all = [amount(first)?, amount(last.strip_prefix('=').unwrap_or(last))?, amount(step)?];
    let [first, last, step] = all.map(Amount::millionths);
    match last.checked_sub(first).and_then(|span| span.checked_div(step)) {
        Some(..MOST_BUDGETS) => Ok(Budgets(all)),
        _ => Err(format!("a range must rise, in at most {MOST_BUDGETS} steps")),
    }
}

pub(super) fn amount(text: &str) -> Result<Amount, String> {
    Amount::parse(text).map_err(|why| format!("it {why}"))
}

/// A number alone may be a fraction or a percentage, and only one above 1 tells which.
fn percent(text: &str) -> Result<Amount, String> {
    match amount(text.trim_end().trim_end_matches('%'))? {
        share if share > Amount::from(100) => Err("it must be at most 100%".into()),
        share if share <= Amount::from(1) && !text.contains('%') => {
            Err("write it in percent, with the sign, as in 90%".into())
        }
        share => Ok(share),
    }
}

fn cover(text: &str) -> Result<u32, &'static str> {
    hops(text).map_err(|_| "the cover must be a whole number, and at least 1")
}

fn hops(text: &str) -> Result<u32, &'static str> {
    text.parse()
        .ok()
        .filter(|&hops| hops > 0)
        .ok_or("the hops must be a whole number, and at least 1")
}

impl ProblemFlags {
    /// The flags, and `stored` where no flag was given.
    pub fn over(self, stored: Option<Variant>) -> Variant {
        let stored = stored.unwrap_or_default();
        Variant {
            problem: self.problem.unwrap_or(stored.problem),
            hops: self.hops.unwrap_or(stored.hops),
        }
    }

    /// One for each budget.
    pub fn aims(self) -> Vec<Aim> {
        let aim = Aim { cover: self.cover, survive: self.survive, budget: None, share: self.share };
        let Some([first, last, step]) =
            self.budget.map(|budgets| budgets.0.map(Amount::millionths))
        else {
            return vec![aim];
        };
        let budgets =
            (0..=(last - first) / step).map(|steps| Amount::from_millionths(first + steps * step));
        budgets.map(|budget| Aim { budget: Some(budget), ..aim }).collect()
    }

    pub fn aim(self) -> Result<Aim, Error> {
        match self.aims()[..] {
            [aim] => Ok(aim),
            _ => Err(Error::Invalid("only bench takes a range for --budget".into())),
        }
    }

    pub fn apply(
        self,
        graph: &mut Graph,
        (stored, aim): (Option<Variant>, Aim),
    ) -> Result<(), Error> {
        self.pose(graph, stored, self.aim()?.over(aim))
    }

    pub fn pose(self, graph: &mut Graph, stored: Option<Variant>, aim: Aim) -> Result<(), Error> {
        graph.set_aim(aim)?;
        let Variant { problem, hops } = self.over(stored.or(Some(graph.variant)));
        match self.problem.is_some() || stored.is_some() {
            true => graph.set_problem(problem, hops)?,
            false => graph.set_variant(Variant { problem, hops })?,
        }
        graph.check_question()
    }

    /// What to tell the user of the problem that the graph now poses.
    pub fn remark(self, graph: &Graph) -> Option<String> {
        match graph.variant.unusual() {
            Some(variant) => Some(format!("problem: {}", variant.noun())),
            None => (graph.choices.is_for_plain && self.problem.is_none()).then(|| {
                "note: this seeks a weakly connected dominating set; --problem plain solves PACE's problem".into()
            }),
        }
    }
}
