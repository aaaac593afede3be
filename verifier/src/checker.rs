//! The definition, checked directly.

use fixedbitset::FixedBitSet;

use crate::forest::Forest;

/// Edges are united so many at a time.
const BATCH: usize = 64;

/// Why a set is not a weakly connected dominating set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Witness {
    /// The set, or an edge, names a vertex that the graph does not have.
    #[error("there is no vertex {0}")]
    Unknown(u32),
    /// The set names a vertex twice.
    #[error("vertex {0} is listed twice")]
    Repeated(u32),
    /// This vertex is neither in the set nor next to a member.
    #[error("vertex {0} is not dominated")]
    Undominated(u32),
    /// The graph joins these two vertices, but the edges that the set keeps do not.
    #[error("vertices {0} and {1} are left apart")]
    Apart(u32, u32),
}

/// Checks that `set` dominates every vertex, and that the edges with an end in it connect all
/// that the graph connects.
///
/// # Errors
/// The first [`Witness`] against the set, in the order in which that type lists them.
pub fn check<E>(vertex_count: usize, edges: E, set: &[u32]) -> Result<(), Witness>
where
    E: IntoIterator<Item = (u32, u32)> + Clone,
{
    let is_member = check_list(vertex_count, set)?;
    let mut is_dominated = is_member.clone();
    let (mut kept, mut batch) = (Forest::new(vertex_count), Vec::new());
    edges.clone().into_iter().try_for_each(|(a, b)| {
        if a.max(b) as usize >= vertex_count {
            return Err(Witness::Unknown(a.max(b)));
        }
        if is_member[a as usize] || is_member[b as usize] {
            is_dominated.insert(a as usize);
            is_dominated.insert(b as usize);
            batch.push((a, b));
            if batch.len() == BATCH {
                kept.unite_all(&mut batch);
            }
        }
        Ok(())
    })?;
    if let Some(vertex) = is_dominated.zeroes().next() {
        return Err(Witness::Undominated(vertex as u32));
    }
    kept.unite_all(&mut batch);
    if kept.is_one_tree() {
        return Ok(());
    }
    // If the ends of every edge are connected, so are those of every path.
    match edges.into_iter().find(|&(a, b)| kept.root(a) != kept.root(b)) {
        Some((a, b)) => Err(Witness::Apart(a, b)),
        None => Ok(()),
    }
}

/// The members, if they are distinct vertices.
pub(crate) fn check_list(vertex_count: usize, set: &[u32]) -> Result<FixedBitSet, Witness> {
    let mut is_member = FixedBitSet::with_capacity(vertex_count);
    for &vertex in set {
        if vertex as usize >= vertex_count {
            return Err(Witness::Unknown(vertex));
        }
        if is_member.put(vertex as usize) {
            return Err(Witness::Repeated(vertex));
        }
    }
    Ok(is_member)
}
