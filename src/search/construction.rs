//! FPLS's construction with feedback, which both algorithms use.

use std::collections::BinaryHeap;

use rand::Rng as _;

use super::Rng;
use crate::kernel::SetSystem;

/// A cover, in the order of its additions, or `None` if `must_stop` said so.
///
/// The first set is taken by rule A2: the largest Dscore, with ties at random. Each later one
/// touches what is covered, which is to lie in N2(W). It is a locked set if there is one, and
/// otherwise taken by rule A1: the largest Dscore, then the largest `add_frequency`, then at random.
pub(crate) fn construct(
    system: &SetSystem,
    is_locked: impl Fn(u32) -> bool,
    add_frequency: &[u32],
    rng: &mut Rng,
    must_stop: &dyn Fn() -> bool,
) -> Option<Vec<u32>> {
    const ADDITIONS_BETWEEN_POLLS: usize = 1024;
    let mut dscore = Vec::from_iter(system.elements.iter().map(|set| set.len() as u32));
    let mut is_covered = vec![false; system.element_count()];
    let mut uncovered = system.element_count();
    let mut chosen = Vec::new();
    // Dscores only fall, so an entry that is out of date is put back when it comes to the top.
    let mut frontier = BinaryHeap::new();
    let rank = |set: u32, dscore: u32| {
        let frequency = add_frequency.get(set as usize).copied().unwrap_or(0);
        u64::from(is_locked(set)) << 63 | u64::from(dscore) << 32 | u64::from(frequency)
    };
    let first = (0..system.set_count() as u32)
        .max_by_key(|&set| (dscore[set as usize], rng.random::<u32>()))?;
    frontier.push((rank(first, dscore[first as usize]), 0, first));
    let mut touched = Vec::new();
    while uncovered > 0 {
        let (listed, lot, set) = frontier.pop()?;
        let present = rank(set, dscore[set as usize]);
        if dscore[set as usize] == 0 {
            continue;
        }
        if present < listed {
            frontier.push((present, lot, set));
            continue;
        }
        chosen.push(set);
        for &element in &system.elements[set] {
            if std::mem::replace(&mut is_covered[element as usize], true) {
                continue;
            }
            uncovered -= 1;
            for &other in &system.sets[element] {
                if dscore[other as usize] as usize == system.elements[other].len() {
                    touched.push(other);
                }
                dscore[other as usize] -= 1;
            }
        }
        let useful = touched.drain(..).filter(|&other| dscore[other as usize] > 0);
        frontier.extend(
            useful.map(|other| (rank(other, dscore[other as usize]), rng.random::<u32>(), other)),
        );
        if chosen.len().is_multiple_of(ADDITIONS_BETWEEN_POLLS) && must_stop() {
            return None;
        }
    }
    Some(chosen)
}
