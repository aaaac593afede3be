//! Cheap lower bounds on the size of a part's covers.

mod exhaustive;
mod lagrangian;

use lagrangian::Lagrangian;

use crate::kernel::SetSystem;

/// A set joins at most one piece fewer than it has elements, and all but one piece must be joined.
pub(crate) fn counting(system: &SetSystem) -> usize {
    let mut joins = Vec::from_iter(system.elements.iter().map(|set| set.len() - 1));
    joins.sort_unstable();
    let mut needed = system.element_count() - 1;
    let mut count = 0;
    while needed > 0
        && let Some(most) = joins.pop()
    {
        needed = needed.saturating_sub(most);
        count += 1;
    }
    count.max(1)
}

/// Raises one part's bound, a little at a time.
#[derive(Default)]
pub(crate) struct Prover {
    lagrangian: Option<Box<Lagrangian>>,
    has_converged: bool,
}

pub(crate) struct Finding {
    pub bound: usize,
    /// A cover smaller than the known size, if one turned up.
    pub cover: Option<Vec<u32>>,
}

impl Prover {
    pub fn can_help(&self, system: &SetSystem) -> bool {
        !self.has_converged || exhaustive::applies(system)
    }

    /// Spends about `work` on a part that has a cover of `size` sets, two or more.
    pub fn advance(
        &mut self,
        system: &SetSystem,
        size: usize,
        work: u64,
        must_stop: &dyn Fn() -> bool,
    ) -> Finding {
        let mut finding = Finding { bound: 1, cover: None };
        if exhaustive::applies(system) {
            let is_complete;
            (is_complete, finding.cover) = exhaustive::search_below(system, size, work, must_stop);
            if is_complete {
                finding.bound = finding.cover.as_ref().map_or(size, Vec::len);
                return finding;
            }
        }
        if !self.has_converged {
            let lagrangian =
                self.lagrangian.get_or_insert_with(|| Box::new(Lagrangian::new(system)));
            self.has_converged = lagrangian.advance(system, size, work, must_stop);
            finding.bound = lagrangian.bound();
            self.lagrangian.take_if(|_| self.has_converged);
        }
        finding
    }
}

#[cfg(test)]
mod tests;
