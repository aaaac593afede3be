//! The flags that choose the problem.

use clap::Args;

use crate::graph::Graph;
use crate::graph::problem::{Problem, Variant};
use crate::support::error::Error;

#[derive(Args, Clone, Copy)]
#[command(next_help_heading = "The problem")]
pub(super) struct ProblemFlags {
    /// What a solution must do [default: weakly-connected; plain with candidates, ranges or one-way links; or that of the stored solution]
    #[arg(long)]
    problem: Option<Problem>,
    /// A chosen vertex covers the vertices within K hops of it [default: 1]
    #[arg(long, value_name = "K", value_parser = hops, allow_negative_numbers = true)]
    hops: Option<u32>,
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

    pub fn apply(self, graph: &mut Graph, stored: Option<Variant>) -> Result<(), Error> {
        let Variant { problem, hops } = self.over(stored.or(Some(graph.variant)));
        match self.problem.is_some() || stored.is_some() {
            true => graph.set_problem(problem, hops)?,
            false => graph.variant.hops = hops,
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
