//! The size and the bound over time.

use std::io::{self, Write};
use std::time::Duration;

use crate::solution::Score;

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

    /// Seconds, with the value of the objective.
    pub fn curve(&self) -> Vec<[f64; 2]> {
        self.0
            .iter()
            .map(|(time, score)| [time.as_secs_f64(), score.values()[0].to_f64()])
            .collect()
    }

    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let columns = |is_there: fn(&Score) -> bool, names| {
            if self.0.iter().any(|(_, score)| is_there(score)) { names } else { "" }
        };
        let costs = columns(|score| score.costs.is_some(), ",cost,cost_bound");
        writeln!(
            out,
            "seconds,size,lower_bound{costs}{}{}",
            columns(|score| score.covered.is_some(), ",covered,covered_bound"),
            columns(|score| score.reach.is_some(), ",reach,reach_bound")
        )?;
        self.0.iter().try_for_each(|(time, Score { size, lower_bound, costs, covered, reach })| {
            let amounts = String::from_iter(
                [costs, covered, reach]
                    .into_iter()
                    .flatten()
                    .flatten()
                    .map(|amount| format!(",{amount}")),
            );
            writeln!(out, "{:.6},{size},{lower_bound}{amounts}", time.as_secs_f64())
        })
    }
}
