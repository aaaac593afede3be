//! Recombination of a run's initial solutions, which is called tour merging for the travelling salesman.
//!
//! Two good covers mostly agree. To keep all on which they agree leaves a far smaller model, in which a search
//! can mix them even where their differences form one large group. It runs once, before the first generation.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use super::generations::Generations;
use crate::engine::Method;
use crate::engine::run::{Run, Settings, Task};
use crate::model::Role;

/// Of the time that is left. Where it gains at all, it gains far more than the search would in that time.
const TIME_SHARE: f64 = 0.6;

/// A pair's time for each entry of the model. Less is spent on its start, and more gains little.
const LEAST_PER_ENTRY: Duration = Duration::from_nanos(700);
const MOST_PER_ENTRY: Duration = Duration::from_micros(4);

/// The first pair tells whether it pays. On roads it gains several times this share of the cost.
const LEAST_GAIN: f64 = 0.0003;

/// A model with fewer entries gets the time of so many, as the clock is too coarse for less.
const LEAST_ENTRIES: usize = 20_000;

/// The roles that keep each of so many sets as it is in the parents, unless they disagree on it.
fn agreed_roles(set_count: usize, parents: &[&[u32]]) -> Vec<Option<Role>> {
    let mut counts = vec![0; set_count];
    parents.iter().copied().flatten().for_each(|&set| counts[set as usize] += 1);
    let role = |count| match count {
        0 => Some(Role::Forbidden),
        _ => (count == parents.len()).then_some(Role::Required),
    };
    counts.into_iter().map(role).collect()
}

/// Whether recombination has lowered a value by enough to be worth more time.
pub fn has_paid(before: f64, after: f64) -> bool {
    before - after > LEAST_GAIN * before
}

/// The start of a run.
pub(crate) fn recombined(run: &Run) -> Option<Vec<u32>> {
    let is_wanted =
        run.uses(Method::Recombination) && !run.stop.is_repeatable && !run.settings.is_settled;
    is_wanted.then(|| tournament(run, TIME_SHARE))?
}

/// The winner among as many of the best initial covers as there is time for. The model must take roles.
pub(crate) fn tournament(run: &Run, time_share: f64) -> Option<Vec<u32>> {
    let (model, mut parents) = (&run.model, run.initial.clone());
    parents.sort_by_cached_key(|parent| model.value_of(parent));
    parents.dedup();
    let [least, most] = [LEAST_PER_ENTRY, MOST_PER_ENTRY]
        .map(|time| time.mul_f64(model.entries().max(LEAST_ENTRIES) as f64));
    let left = run.stop.deadline().map(|end| end.duration_since(Instant::now()));
    let time = left.map_or(Duration::MAX, |left| left.mul_f64(time_share));
    let pairs = parents.len().saturating_sub(1).min(time.div_duration_f64(least) as usize);
    let limit = time.checked_div(pairs as u32)?.min(most);
    let mut waiting = VecDeque::from_iter(parents.into_iter().take(pairs + 1));
    let (tallies, first) = (&run.board.tallies, model.value_of(&waiting[0]));
    let mut least_cost = first;
    while waiting.len() > 1 && !run.is_over() {
        let pair = [waiting.pop_front()?, waiting.pop_front()?];
        let seed = run.settings.seed.wrapping_add(waiting.len() as u64);
        let child =
            tallies.turn(Method::Recombination, run.threads, || child(run, pair, limit, seed));
        run.board.offer_whole(child.clone(), model);
        least_cost = least_cost.min(model.value_of(&child));
        waiting.push_back(child);
        if !has_paid(first as f64, least_cost as f64) {
            break;
        }
    }
    tallies.credit_cost(Method::Recombination, first - least_cost);
    waiting.into_iter().min_by_key(|cover| model.value_of(cover))
}

/// It is no worse than either parent.
fn child(run: &Run, parents: [Vec<u32>; 2], limit: Duration, seed: u64) -> Vec<u32> {
    let roles = agreed_roles(run.model.set_count(), &[&parents[0], &parents[1]]);
    let settings = Settings {
        task: Task::Solve,
        is_certified: false,
        started: Instant::now(),
        time_limit: Some(limit),
        seed,
        target: None,
        out_of_reach: None,
        restarts: None,
        is_settled: true,
        ..run.settings.clone()
    };
    let searched = run.model.with_roles(roles, &|| run.stop.is_due()).ok().and_then(|narrowed| {
        let trial = Run::new(narrowed.into(), settings, parents.to_vec());
        let mut search = Generations::new(&trial, None);
        while search.has_methods() && !trial.is_over() {
            search.search_one_generation();
        }
        trial.board.solution(&trial.model).map(|(cover, _)| cover)
    });
    let covers = searched.into_iter().chain(parents);
    covers.min_by_key(|cover| run.model.value_of(cover)).expect("there are two parents")
}
