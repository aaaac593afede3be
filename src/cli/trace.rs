//! The size and the bound over time.

use std::io::{self, Write};
use std::time::Duration;

use super::console::Score;

#[derive(Default)]
pub(super) struct Trace(Vec<(Duration, Score)>);

impl Trace {
    /// Adds a row if the score has changed.
    pub fn note(&mut self, time: Duration, score: Score) {
        if self.0.last().is_none_or(|&(_, last)| last != score) {
            self.push(time, score);
        }
    }

    pub fn push(&mut self, time: Duration, score: Score) {
        self.0.push((time, score));
    }

    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let has_costs = self.0.iter().any(|(_, score)| score.costs.is_some());
        writeln!(
            out,
            "seconds,size,lower_bound{}",
            if has_costs { ",cost,cost_bound" } else { "" }
        )?;
        self.0.iter().try_for_each(|(time, Score { size, lower_bound, costs })| {
            let costs = costs.map(|[cost, bound]| format!(",{cost},{bound}")).unwrap_or_default();
            writeln!(out, "{:.6},{size},{lower_bound}{costs}", time.as_secs_f64())
        })
    }
}
