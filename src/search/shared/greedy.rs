//! FPLS's construction with feedback, which both algorithms use.

use std::collections::BTreeMap;

use rand::Rng as _;

use super::per_cost::PerCost;
use crate::model::{Kind, SetSystem};
use crate::support::Rng;

/// A cover, in the order of its additions, or `None` if `must_stop` said so.
///
/// The first set is taken by rule A2: the largest Dscore, with ties at random. Each later one
/// touches what is covered, which is to lie in N2(W). It is a locked set if there is one, and
/// otherwise taken by rule A1: the largest Dscore, then the largest `add_frequency`, then at random.
/// With costs, each Dscore is taken per cost. A chosen set bars its rivals. The other kinds have their own completion.
pub(crate) fn construct(
    system: &SetSystem,
    is_locked: impl Fn(u32) -> bool,
    add_frequency: &[u32],
    rng: &mut Rng,
    must_stop: &dyn Fn() -> bool,
) -> Option<Vec<u32>> {
    const ADDITIONS_BETWEEN_POLLS: usize = 1024;
    match system.kind() {
        Kind::Cover | Kind::Spanning | Kind::Exclusive => {}
        Kind::Linked => return system.grown(&[], |set| system.cost(set), rng.random()),
        Kind::Backup
        | Kind::Share
        | Kind::Budget
        | Kind::Capacity
        | Kind::ServedShare
        | Kind::ServedBudget
        | Kind::Backhaul
        | Kind::Tree => return Some(system.completed(Vec::new())),
    }
    let mut dscore = Vec::from_iter(system.elements.iter().map(|set| set.len() as u32));
    let mut is_covered = vec![false; system.element_count()];
    let mut is_barred = vec![false; system.set_count()];
    let mut uncovered = system.element_count();
    let mut chosen = Vec::new();
    // Dscores only fall, so an entry that is out of date is put back when it comes to the top.
    let mut frontier = Frontier::default();
    let per_cost = PerCost::new(system);
    let rank = |set: u32, dscore: u32| {
        let frequency = add_frequency.get(set as usize).copied().unwrap_or(0);
        u64::from(is_locked(set)) << 63
            | per_cost.rank(set, dscore.into()) << 32
            | u64::from(frequency)
    };
    let first = (0..system.set_count() as u32).max_by_key(|&set| {
        (per_cost.rank(set, dscore[set as usize].into()), rng.random::<u32>())
    })?;
    match system.connects_elements() {
        true => frontier.push(rank(first, dscore[first as usize]), first),
        false => {
            (0..).zip(&dscore).for_each(|(set, &dscore)| frontier.push(rank(set, dscore), set))
        }
    }
    let mut touched = Vec::new();
    while uncovered > 0 {
        let Some((listed, set)) = frontier.pop(rng) else { return Some(system.completed(chosen)) };
        let present = rank(set, dscore[set as usize]);
        if dscore[set as usize] == 0 || is_barred[set as usize] {
            continue;
        }
        if present < listed {
            frontier.push(present, set);
            continue;
        }
        chosen.push(set);
        system.rivals_of(set).iter().for_each(|&rival| is_barred[rival as usize] = true);
        for &element in &system.elements[set] {
            if std::mem::replace(&mut is_covered[element as usize], true) {
                continue;
            }
            uncovered -= 1;
            for &other in &system.sets[element] {
                if system.connects_elements()
                    && dscore[other as usize] as usize == system.elements[other].len()
                {
                    touched.push(other);
                }
                dscore[other as usize] -= 1;
            }
        }
        let useful = touched.drain(..).filter(|&other| dscore[other as usize] > 0);
        useful.for_each(|other| frontier.push(rank(other, dscore[other as usize]), other));
        if chosen.len().is_multiple_of(ADDITIONS_BETWEEN_POLLS) && must_stop() {
            return None;
        }
    }
    Some(chosen)
}

/// Sets by rank. There are few ranks and many ties, so this is far faster than a heap.
#[derive(Default)]
struct Frontier(BTreeMap<u64, Vec<u32>>);

impl Frontier {
    fn push(&mut self, rank: u64, set: u32) {
        self.0.entry(rank).or_default().push(set);
    }

    /// A random set of the highest rank, with that rank.
    fn pop(&mut self, rng: &mut Rng) -> Option<(u64, u32)> {
        let mut highest = self.0.last_entry()?;
        let (rank, ties) = (*highest.key(), highest.get_mut());
        let set = ties.swap_remove(rng.random_range(0..ties.len() as u32) as usize);
        if ties.is_empty() {
            highest.remove();
        }
        Some((rank, set))
    }
}
