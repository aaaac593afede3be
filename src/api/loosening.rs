//! A head start for a question with capacities, from the same question without them.
//!
//! Each plan that keeps the capacities is also a plan without them, at the same cost. So a bound of the looser question
//! holds, and its best plan needs few repairs where the capacities seldom bind. It has all the reductions and provers.

use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::engine::{self, Method, Run, Settings, Task};
use crate::model::Model;
use crate::proof::ProverKind;
use crate::question::Graph;
use crate::solution::Progress;
use crate::support::error::Error;

/// It takes so long for each entry of the model, and no more than this share of the time that is left.
const TIME_PER_ENTRY: Duration = Duration::from_micros(10);
const TIME_DIVISOR: u32 = 3;

/// For a run that has not begun.
pub(super) fn give_head_start(
    run: &mut Run,
    graph: &Graph,
    observer: &mut dyn FnMut(&Progress),
) -> Result<(), Error> {
    let Settings { task, prover, time_limit, started, .. } = run.settings;
    let is_default = matches!(task, Task::Solve | Task::Exact) && prover == ProverKind::Auto;
    if !run.uses(Method::Loosening) || !is_default || run.stop.is_repeatable || run.stop.is_due() {
        return Ok(());
    }
    // Another kind of model has other limits on its size.
    let Ok(model) = Model::new(&graph.without_capacities()).map(Arc::new) else { return Ok(()) };
    let supplied = run.model.cost_of_supply();
    // Then the capacities decide, and the looser bound cannot be the higher.
    if supplied >= model.value_of(&model.rough_cover()) {
        return Ok(());
    }
    run.offer_rough_cover();
    let began = Instant::now();
    let left = time_limit.map_or(Duration::MAX, |limit| limit.saturating_sub(started.elapsed()));
    let settings = Settings {
        started: began,
        time_limit: Some(TIME_PER_ENTRY.mul_f64(model.entries() as f64).min(left / TIME_DIVISOR)),
        // A plan below what the capacities ask is of no more use than one at it.
        has_target: false,
        target: Some(supplied),
        restarts: None,
        ..run.settings.clone()
    };
    let looser = Run::new(model, settings, run.initial.clone());
    engine::supervise(&looser, &mut || observer(&Progress::new(graph, run)))?;
    if let Some((cover, standing)) = looser.board.solution(&looser.model) {
        let repaired = run.model.completed(cover.into_iter());
        run.board.offer_whole(repaired.clone(), &run.model);
        run.board.raise_whole_bound(standing.bound, Method::Loosening);
        run.initial.push(repaired);
    }
    run.board.tallies.count_turn(Method::Loosening, began.elapsed() * run.threads as u32);
    Ok(())
}
