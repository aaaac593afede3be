//! What a solution remembers of its run. It is the `run` object of its file, of which a reader needs no key.

use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use serde::{Deserialize, Serialize};
use serde_with::{As, serde_conv};

use crate::engine::{Method, Run, StopReason};
use crate::proof::ProverKind;
use crate::question::amount::Amount;

/// What one method took and gave in a run, over all parts of the graph.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct MethodStats {
    /// The name that [`SolveOptions::without`](crate::SolveOptions::without) takes.
    pub name: String,
    /// Summed over the threads that it had.
    pub seconds: f64,
    /// How often it was called on.
    pub turns: u64,
    /// By how much it lowered the best cost or, under a budget, raised the cover.
    pub cost_gain: Amount,
    /// By how much it tightened the bound.
    pub bound_gain: Amount,
    /// For the reductions: how many vertices they took away that may be chosen, and how many that
    /// need cover.
    #[serde(default, skip_serializing_if = "Option::is_none", with = "As::<Option<Removed>>")]
    pub removed: Option<[usize; 2]>,
}

#[derive(Serialize, Deserialize)]
struct Sides {
    sets: usize,
    elements: usize,
}

serde_conv!(
    Removed,
    [usize; 2],
    |&[sets, elements]: &[usize; 2]| Sides { sets, elements },
    |sides: Sides| { Ok::<_, String>([sides.sets, sides.elements]) }
);
serde_conv!(
    Seconds,
    Duration,
    |time: &Duration| time.as_micros() as f64 / 1e6,
    Duration::try_from_secs_f64
);

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct RunRecord {
    pub algorithm: String,
    pub seed: u64,
    pub threads: usize,
    /// That of the program, which only a file has.
    pub version: String,
    #[serde(rename = "seconds", with = "Seconds")]
    pub time: Duration,
    #[serde(rename = "seconds_to_best", with = "Seconds")]
    pub time_to_best: Duration,
    pub stop_reason: Option<StopReason>,
    pub restarts: u64,
    pub moves: u64,
    pub provers: Vec<ProverKind>,
    /// Whether the bound is an earlier run's, and not proved by this one.
    #[serde(rename = "bound_inherited", skip_serializing_if = "std::ops::Not::not")]
    pub is_bound_inherited: bool,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub methods: Vec<MethodStats>,
    /// Summed over the threads.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub idle_seconds: Option<f64>,
}

impl RunRecord {
    /// Adds what another run took and gave.
    pub(crate) fn add(&mut self, other: Self) {
        (self.restarts, self.moves) = (self.restarts + other.restarts, self.moves + other.moves);
        self.idle_seconds =
            self.idle_seconds.into_iter().chain(other.idle_seconds).reduce(|a, b| a + b);
        self.provers.extend(other.provers);
        self.provers.sort_unstable();
        self.provers.dedup();
        for stats in other.methods {
            let Some(own) = self.methods.iter_mut().find(|own| own.name == stats.name) else {
                self.methods.push(stats);
                continue;
            };
            (own.seconds, own.turns) = (own.seconds + stats.seconds, own.turns + stats.turns);
            own.cost_gain = [own.cost_gain, stats.cost_gain].into_iter().sum();
            own.bound_gain = [own.bound_gain, stats.bound_gain].into_iter().sum();
        }
    }

    pub(crate) fn of(
        Run { model, settings, board, stop, .. }: &Run,
        time_to_best: Duration,
    ) -> Self {
        let stats = |method: Method| {
            let tally = Some(board.tallies.of(method)).filter(|tally| tally.turns > 0)?;
            Some(MethodStats {
                name: method.name().into(),
                seconds: tally.time.as_micros() as f64 / 1e6,
                turns: tally.turns,
                cost_gain: model.difference(tally.cost_gain),
                bound_gain: model.difference(tally.bound_gain),
                removed: tally.removed,
            })
        };
        Self {
            algorithm: settings.name(),
            seed: settings.seed,
            threads: settings.threads,
            time: board.started.elapsed(),
            time_to_best,
            stop_reason: stop.reason().or(Some(StopReason::Running)),
            restarts: board.restarts.load(Relaxed),
            moves: board.moves.load(Relaxed),
            provers: board.closers(),
            methods: Method::all().filter_map(stats).collect(),
            idle_seconds: board.tallies.idle.get().map(|idle| idle.as_micros() as f64 / 1e6),
            ..Self::default()
        }
    }
}
