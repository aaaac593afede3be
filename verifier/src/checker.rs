//! The definition, checked directly.

use crate::forest::Forest;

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
    /// The graph joins these two vertices, but the edges with an end in the set do not.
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
    let mut is_member = vec![false; vertex_count];
    for &vertex in set {
        let slot = is_member.get_mut(vertex as usize).ok_or(Witness::Unknown(vertex))?;
        if std::mem::replace(slot, true) {
            return Err(Witness::Repeated(vertex));
        }
    }
    let mut is_dominated = is_member.clone();
    let mut kept = Forest::new(vertex_count);
    edges.clone().into_iter().try_for_each(|(a, b)| {
        if a.max(b) as usize >= vertex_count {
            return Err(Witness::Unknown(a.max(b)));
        }
        if is_member[a as usize] || is_member[b as usize] {
            (is_dominated[a as usize], is_dominated[b as usize]) = (true, true);
            kept.unite(a, b);
        }
        Ok(())
    })?;
    if let Some(vertex) = is_dominated.iter().position(|&dominated| !dominated) {
        return Err(Witness::Undominated(vertex as u32));
    }
    // If the ends of every edge are connected, so are those of every path.
    match edges.into_iter().find(|&(a, b)| kept.root(a) != kept.root(b)) {
        Some((a, b)) => Err(Witness::Apart(a, b)),
        None => Ok(()),
    }
}
