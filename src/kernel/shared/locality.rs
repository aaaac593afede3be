//! Numbers vertices so that neighbours are near in memory.

use std::collections::VecDeque;

use fixedbitset::FixedBitSet;

use crate::model::Model;
use crate::support::lists::{BATCH, Lists};

/// Small enough for a ball's data to stay in the first-level cache.
const BALL: usize = 512;

/// The vertices in breadth-first balls, and in that numbering the elements of each one's set.
pub(crate) fn renumbered(model: &Model) -> (Vec<u32>, Lists) {
    let count = model.set_count();
    let mut order = Vec::with_capacity(count);
    let mut number = vec![u32::MAX; count];
    let [mut is_numbered, mut is_centre] = [(); 2].map(|()| FixedBitSet::with_capacity(count));
    let mut centres = VecDeque::new();
    let mut unreached = 0..count as u32;
    while let Some(centre) = centres.pop_front().or_else(|| unreached.next()) {
        if is_numbered.put(centre as usize) {
            continue;
        }
        let (first, mut next, mut warmed) = (order.len(), order.len(), order.len());
        order.push(centre);
        while let Some(&vertex) = order.get(next) {
            if next == warmed {
                model.adjacent.warm(&order[next..]);
                warmed = order.len();
            }
            next += 1;
            let has_room = order.len() - first < BALL;
            for &neighbour in &model.adjacent[vertex] {
                if is_numbered[neighbour as usize] {
                    continue;
                }
                if has_room {
                    is_numbered.insert(neighbour as usize);
                    order.push(neighbour);
                } else if !is_centre.put(neighbour as usize) {
                    centres.push_back(neighbour);
                }
            }
        }
    }
    order.iter().zip(0..).for_each(|(&vertex, at)| number[vertex as usize] = at);
    let mut sets = Lists::with_capacity(count, model.entries());
    for batch in order.chunks(BATCH) {
        model.warm(batch);
        for &vertex in batch {
            sets.push(model.elements(vertex).map(|element| number[element as usize]));
        }
    }
    sets.sort_and_dedup();
    (order, sets)
}
