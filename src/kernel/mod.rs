//! Kernelisation: shrinks a model to independent *parts*, and lifts their covers back.
//!
//! It runs once, before any search, for at most half of the time limit. Each kind has a folder of
//! rules, with the proof of each beside it. They run from work queues, on sets that are renumbered so
//! that neighbours are near in memory. A journal records what each rule did, so that the parts'
//! covers can be turned back into a cover of the model.

mod backup;
mod cover;
mod exclusive;
mod linked;
mod partial;
mod shared;
mod spanning;

pub(crate) use shared::Kernel;
use shared::journal::Journal;
use shared::locality;
pub(crate) use shared::transcript::Transcript;

use crate::model::{Kind, Model, Part};
use crate::support::lists::membership;

impl Kernel {
    /// Reduces until nothing pays or `must_stop` says so. The kernel is sound either way. If it says
    /// so at once, only the roles are settled, and the sets that cost nothing or can do nothing.
    pub fn new(model: &Model, transcript: Transcript, must_stop: &dyn Fn() -> bool) -> Self {
        let reduce = match model.kind {
            Kind::Cover => cover::reduce,
            Kind::Spanning => spanning::reduce,
            Kind::Linked => linked::reduce,
            Kind::Exclusive => exclusive::reduce,
            Kind::Backup => backup::reduce,
            Kind::Share | Kind::Budget => partial::reduce,
            // No rule is proved for these.
            Kind::Capacity
            | Kind::ServedShare
            | Kind::ServedBudget
            | Kind::Backhaul
            | Kind::Tree => {
                return Self {
                    parts: model.parts.clone(),
                    ..Self::empty(Journal::new(transcript))
                };
            }
        };
        reduce(model, Journal::new(transcript), must_stop)
    }

    /// The components of a spanning model as they are, in which set v and element v are the same
    /// vertex. The model has no costs or roles.
    pub fn unreduced(model: &Model) -> Self {
        let (vertices, elements) = locality::renumbered(model);
        let parts = Part::split(model.kind, &elements, vertices.len(), &vertices, &model.scaled);
        Self { parts, ..Self::empty(Journal::default()) }
    }

    /// The cheapest covers of the model are exactly the [`Self::forced`] sets with a cheapest cover of each
    /// part. That holds for the kinds whose cover is once and whole.
    pub fn with_ties(model: &Model, must_stop: &dyn Fn() -> bool) -> Self {
        let empty = Self::empty(Journal::default());
        match model.kind {
            Kind::Cover | Kind::Exclusive => {
                exclusive::reduce_with(model, empty, exclusive::Ties::Kept, must_stop)
            }
            Kind::Spanning | Kind::Linked => {
                // A component that needs no cover may still have free sets.
                let is_free = |&set: &u32| model.is_allowed(set) && model.cost(set) == 0;
                let members = model.component_members();
                let open = members
                    .iter()
                    .filter(|members| model.needs_cover(members) || members.iter().any(is_free));
                Self { parts: open.map(|members| model.component(members)).collect(), ..empty }
            }
            Kind::Backup
            | Kind::Share
            | Kind::Budget
            | Kind::Capacity
            | Kind::ServedShare
            | Kind::ServedBudget
            | Kind::Backhaul
            | Kind::Tree => {
                unreachable!("their optima are not counted")
            }
        }
    }

    pub fn forced(&self) -> Vec<u32> {
        self.journal.chosen().collect()
    }

    pub fn set_count(&self) -> usize {
        self.parts.iter().map(|part| part.system.set_count()).sum()
    }

    pub fn transcript(&self) -> &Transcript {
        &self.journal.transcript
    }

    /// A cover of the model from the vertices of a cover of each part. It costs at most `offset`
    /// more.
    pub fn lift(&self, model: &Model, covers: impl Iterator<Item = u32>) -> Vec<u32> {
        let mut chosen = vec![false; model.set_count()];
        covers.for_each(|vertex| chosen[vertex as usize] = true);
        self.journal.undo(&mut chosen, &model.scaled);
        // The completion takes the free sets first, and only as far as they are needed. A linked
        // cover needs its own free sets, to stay connected.
        let keeps_free = match model.kind {
            Kind::Cover | Kind::Spanning => false,
            Kind::Linked
            | Kind::Exclusive
            | Kind::Backup
            | Kind::Share
            | Kind::Budget
            | Kind::Capacity
            | Kind::ServedShare
            | Kind::ServedBudget
            | Kind::Backhaul
            | Kind::Tree => true,
        };
        let is_kept = |&set: &u32| chosen[set as usize] && (keeps_free || model.cost(set) > 0);
        model.completed(model.sets().filter(is_kept))
    }

    /// A cover of each part from a cover of the model. At equal costs they are together no more
    /// expensive than it less `offset`.
    pub fn project(&self, model: &Model, cover: &[u32]) -> Vec<Vec<u32>> {
        let mut chosen = membership(model.set_count(), cover);
        self.journal.replay(&mut chosen);
        self.parts.iter().map(|part| part.system.completed(part.sets_among(&chosen))).collect()
    }
}

#[cfg(test)]
mod tests;
