//! What goes to stderr: notes, errors and the live bar.

use std::fmt::Display;
use std::io::{Write, stderr};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

use crate::graph::Graph;
use crate::graph::amount::Amount;
use crate::solution::{Progress, Solution};

#[derive(Clone, Copy)]
pub(super) struct Console {
    pub quiet: bool,
}

impl Console {
    pub fn say(self, message: impl Display) {
        if !self.quiet {
            print(&message);
        }
    }

    pub fn warn(self, warning: impl Display) {
        self.say(format!("warning: {warning}"));
    }

    /// A bar that fills over `limit`, or a spinner. It shows only on a terminal.
    pub fn bar(self, limit: Option<Duration>) -> ProgressBar {
        let (bar, template) = match limit {
            _ if self.quiet => return ProgressBar::hidden(),
            Some(limit) => (ProgressBar::new(limit.as_millis() as u64), "{bar:24} {wide_msg}"),
            None => (ProgressBar::new_spinner(), "{spinner} {wide_msg}"),
        };
        bar.with_style(
            ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar()),
        )
    }
}

pub(super) fn error(error: &dyn Display) {
    print(&format!("error: {error}"));
}

/// No text from a file or its name can steer the terminal, and a closed stderr stops nothing.
fn print(message: &dyn Display) {
    let lines = Vec::from_iter(message.to_string().split('\n').map(printable));
    _ = writeln!(stderr(), "{}", lines.join("\n"));
}

pub(super) fn printable(text: &str) -> String {
    text.chars()
        .map(|c| if c.is_control() { c.escape_default().to_string() } else { c.to_string() })
        .collect()
}

/// How far above the optimum a size or cost may be, in percent of itself.
pub(super) fn gap_percent(value: Amount, bound: Amount) -> f64 {
    let [value, bound] = [value, bound].map(Amount::millionths);
    100.0 * value.saturating_sub(bound) as f64 / value.max(1) as f64
}

/// How good a set is.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Score {
    pub size: usize,
    pub lower_bound: usize,
    /// The cost and its bound, if the graph has costs and roles.
    pub costs: Option<[Amount; 2]>,
    /// Under a budget, the covered demand and its bound.
    pub covered: Option<[Amount; 2]>,
}

impl Score {
    pub fn of(solution: &Solution, graph: &Graph) -> Self {
        let costs =
            graph.costs_and_roles.as_ref().map(|_| [solution.cost(), solution.cost_bound()]);
        Self {
            size: solution.size(),
            lower_bound: solution.lower_bound(),
            costs,
            covered: solution
                .covered()
                .zip(solution.covered_bound())
                .filter(|_| graph.siting.aim.budget.is_some())
                .map(Into::into),
        }
    }

    pub fn so_far(progress: &Progress, graph: &Graph) -> Self {
        let costs =
            graph.costs_and_roles.as_ref().map(|_| [progress.cost(), progress.cost_bound()]);
        Self {
            size: progress.size(),
            lower_bound: progress.lower_bound(),
            costs,
            covered: progress.covered().zip(progress.covered_bound()).map(Into::into),
        }
    }

    pub fn after(self, time: Duration) -> String {
        let Self { size, lower_bound, costs, covered } = self;
        if let Some([covered, bound]) = covered {
            let (cost, gap) = (
                costs.map_or(String::new(), |[cost, _]| format!(", cost {cost}")),
                gap_percent(bound, covered),
            );
            return format!(
                "size {size}{cost}, covers {covered}, bound {bound}, gap {gap:.2}%, {:.2} s",
                time.as_secs_f64()
            );
        }
        let figures = match costs {
            Some([cost, bound]) => format!("size {size}, cost {cost}, cost bound {bound}"),
            None => format!("size {size}, lower bound {lower_bound}"),
        };
        let [value, bound] =
            costs.unwrap_or([size, lower_bound].map(|size| Amount::from(size as u64)));
        format!("{figures}, gap {:.2}%, {:.2} s", gap_percent(value, bound), time.as_secs_f64())
    }
}
