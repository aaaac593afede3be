//! Whether a model has any cover, as it is or with more roles.

use super::compile::filtered;
use super::{Kind, Model, Role, ScaledDemands};
use crate::support::union_find::UnionFind;

/// Why a model has no first cover.
pub(crate) enum Unanswered {
    /// These two would have to be connected.
    Apart([u32; 2]),
    RequiredRivals([u32; 2]),
    /// No choice holds all these elements.
    Uncovered(Vec<u32>),
    /// There may be one, but there was no time to tell.
    Stopped,
}

impl Model {
    /// For a model of a kind whose cover is once and whole, and each of whose elements has an allowed set.
    /// It `is_whole` if all sets are allowed, and each holds the elements of those next to it.
    pub(super) fn find_answer(
        &mut self,
        is_whole: bool,
        must_stop: &dyn Fn() -> bool,
    ) -> Result<(), Unanswered> {
        let apart = match self.kind {
            Kind::Spanning if !is_whole => self.elements_left_apart(),
            Kind::Linked if !is_whole => self.grown(&[]).err(),
            Kind::Exclusive => {
                return self.first_packing(must_stop).map(|cover| self.fallback = cover);
            }
            Kind::Cover | Kind::Spanning | Kind::Linked => None,
            Kind::Backup
            | Kind::Share
            | Kind::Budget
            | Kind::Capacity
            | Kind::ServedShare
            | Kind::ServedBudget
            | Kind::Backhaul
            | Kind::Tree => {
                unreachable!("these are compiled into parts")
            }
        };
        apart.map_or(Ok(()), |pair| Err(Unanswered::Apart(pair)))
    }

    /// Two adjacent elements that all allowed sets together do not connect.
    fn elements_left_apart(&self) -> Option<[u32; 2]> {
        let mut components = UnionFind::new(self.set_count());
        let held = self.others.pairs().filter(|&(set, _)| self.is_allowed(set));
        held.for_each(|(set, element)| _ = components.union(set, element));
        self.adjacent
            .pairs()
            .find(|&(a, b)| components.find(a) != components.find(b))
            .map(Into::into)
    }

    /// Whether [`Self::with_roles`] is for its kind. The others are compiled into parts, from the graph.
    pub fn takes_roles(&self) -> bool {
        match self.kind {
            Kind::Cover | Kind::Spanning | Kind::Linked | Kind::Exclusive => true,
            Kind::Backup
            | Kind::Share
            | Kind::Budget
            | Kind::Capacity
            | Kind::ServedShare
            | Kind::ServedBudget
            | Kind::Backhaul
            | Kind::Tree => false,
        }
    }

    /// The model of those of its covers that also keep these roles, one for each set. Amounts stay as they are.
    pub fn with_roles(
        &self,
        mut roles: Vec<Option<Role>>,
        must_stop: &dyn Fn() -> bool,
    ) -> Result<Self, Unanswered> {
        for (set, role) in (0..).zip(&mut roles) {
            match (self.role(set), *role) {
                (Some(own), Some(asked)) if own != asked => {
                    return Err(Unanswered::Uncovered(Vec::new()));
                }
                (own, asked) => *role = own.or(asked),
            }
        }
        let is_allowed = |set: u32| roles[set as usize] != Some(Role::Forbidden);
        let mut is_held = vec![false; self.set_count()];
        self.sets()
            .filter(|&set| is_allowed(set))
            .flat_map(|set| self.elements(set))
            .for_each(|element| is_held[element as usize] = true);
        if let Some(element) =
            self.sets().find(|&element| self.is_needed(element) && !is_held[element as usize])
        {
            return Err(Unanswered::Uncovered(vec![element]));
        }
        let mut model = Self {
            scaled: self.scaled.with_roles(&roles),
            others: self.others.clone(),
            is_needed: self.is_needed.clone(),
            adjacent: self.adjacent.clone(),
            links: self.links.as_ref().map(|links| filtered(links, |_| true, is_allowed)),
            fallback: Vec::new(),
            parts: Vec::new(),
            demands: ScaledDemands::default(),
            roles,
            ..*self
        };
        model.find_answer(false, must_stop).map(|()| model)
    }
}
