//! What follows from the edges alone, which are each vertex's ascending neighbours.

use std::collections::VecDeque;

use xxhash_rust::xxh3::Xxh3;

use crate::support::error::{Fault, refuse};
use crate::support::limits;
use crate::support::lists::{BATCH, Lists};

/// Collects edges, unless they are too many for the limit or the memory.
pub(crate) fn checked_edges(edges: impl Iterator<Item = [u32; 2]>) -> Result<Vec<[u32; 2]>, Fault> {
    let mut all = Vec::new();
    for edge in edges {
        if all.len() as u64 == limits::EDGES {
            return refuse!("more than the limit of {} edges", limits::EDGES);
        }
        all.try_reserve(1)?;
        all.push(edge);
    }
    Ok(all)
}

pub(crate) fn fingerprint(neighbours: &Lists) -> String {
    let (mut hash, mut bytes) = (Xxh3::new(), Vec::new());
    for own in neighbours.iter() {
        bytes.clear();
        bytes.extend((own.len() as u32).to_le_bytes());
        bytes.extend(own.iter().flat_map(|vertex| vertex.to_le_bytes()));
        hash.update(&bytes);
    }
    format!("xxh3:{:032x}", hash.digest128())
}

/// By breadth-first search, whose marks fit the cache on graphs where a union-find does not.
pub(crate) fn count_components(neighbours: &Lists) -> usize {
    let mut is_reached = fixedbitset::FixedBitSet::with_capacity(neighbours.len());
    let (mut waiting, mut batch, mut count) = (VecDeque::new(), Vec::new(), 0);
    for start in 0..neighbours.len() as u32 {
        if !is_reached.put(start as usize) {
            count += 1;
            waiting.push_back(start);
        }
        while !waiting.is_empty() {
            batch.extend(waiting.drain(..waiting.len().min(BATCH)));
            neighbours.warm(&batch);
            for vertex in batch.drain(..) {
                waiting.extend(
                    neighbours[vertex].iter().filter(|&&other| !is_reached.put(other as usize)),
                );
            }
        }
    }
    count
}
