//! From a graph and its question to a model, or to the reason why there is no answer.

use std::sync::Arc;

use super::{Kind, Model, Role, ScaledCosts};
use crate::graph::Graph;
use crate::graph::problem::Problem;
use crate::support::error::{Error, quoted};
use crate::support::lists::Lists;
use crate::support::union_find::UnionFind;

impl Model {
    pub fn new(graph: &Graph) -> Result<Self, Error> {
        let kind = match graph.variant.problem {
            Problem::WeaklyConnected => Kind::Spanning,
            Problem::Plain | Problem::Total => Kind::Cover,
            Problem::Connected => Kind::Linked,
        };
        let others = graph.reach()?;
        let mut roles = Vec::from_iter(graph.vertices().map(|vertex| graph.role(vertex)));
        if roles.iter().all(Option::is_none) {
            roles = Vec::new();
        }
        let links = match kind {
            Kind::Linked => Some(to_allowed(&graph.neighbours, &roles)),
            Kind::Cover | Kind::Spanning => None,
        };
        let model = Self {
            kind,
            scaled: ScaledCosts::new(graph.charges()?, &roles, others.len() + others.item_count())?,
            others,
            holds_own: graph.variant.covers_itself(),
            adjacent: graph.neighbours.clone(),
            component_count: graph.component_count(),
            is_dominated_by_links: links.is_some() && graph.variant.hops == 1,
            links,
            roles,
        };
        model.check_has_answer(graph).map(|()| model)
    }

    fn check_has_answer(&self, graph: &Graph) -> Result<(), Error> {
        let label = |vertex| graph.labels.get(vertex).into_owned();
        if let Some(alone) = self.sets().find(|&set| self.size(set) == 0) {
            return Err(Error::Invalid(format!(
                "vertex {} has no neighbour, so the graph has no total dominating set; remove it, or give --components largest",
                quoted(&label(alone))
            )));
        }
        if self.sets().all(|set| self.is_allowed(set)) {
            return Ok(());
        }
        let is_unheld = |&element: &u32| !self.elements(element).any(|set| self.is_allowed(set));
        let unheld = match self.kind {
            Kind::Spanning => self.isolated().find(is_unheld),
            Kind::Cover | Kind::Linked => self.sets().find(is_unheld),
        };
        if let Some(unheld) = unheld {
            return Err(Error::NoAnswer(label(unheld), None));
        }
        let apart = match self.kind {
            Kind::Cover => None,
            Kind::Spanning => self.elements_left_apart(),
            Kind::Linked => self.grown(&[]).err(),
        };
        apart.map_or(Ok(()), |[a, b]| Err(Error::NoAnswer(label(a), Some(label(b)))))
    }

    /// Two elements of one component that all allowed sets together do not connect.
    fn elements_left_apart(&self) -> Option<[u32; 2]> {
        let pairs = || self.others.pairs().filter(|(a, b)| a < b);
        let is_lost = |&(a, b): &(u32, u32)| !self.is_allowed(a) && !self.is_allowed(b);
        pairs().find(is_lost)?;
        let mut components = UnionFind::new(self.set_count());
        pairs().filter(|pair| !is_lost(pair)).for_each(|(a, b)| _ = components.union(a, b));
        let mut lost = pairs().filter(is_lost);
        lost.find(|&(a, b)| components.find(a) != components.find(b)).map(Into::into)
    }
}

/// The lists without their forbidden sets.
fn to_allowed(lists: &Arc<Lists>, roles: &[Option<Role>]) -> Arc<Lists> {
    if !roles.contains(&Some(Role::Forbidden)) {
        return lists.clone();
    }
    let is_allowed = |&(_, set): &(u32, u32)| roles[set as usize] != Some(Role::Forbidden);
    Lists::grouped(lists.len(), lists.pairs().filter(is_allowed)).into()
}
