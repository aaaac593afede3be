//! Adds the clients that a table of sites names, and that no link does.

use super::Graph;
use super::demands::NO_AMOUNT;
use crate::graph::Numbering;
use crate::support::error::{Fault, quoted};
use crate::support::lists::{Lists, spread};

impl Graph {
    /// Each label that the graph lacks becomes a vertex with no link. It is a candidate only if all are.
    pub(crate) fn add_unlinked_clients(&mut self, labels: &[String]) -> Result<(), Fault> {
        let new =
            indexmap::IndexSet::<_>::from_iter(labels.iter().filter(|label| self.is_gone(label)));
        if new.is_empty() {
            return Ok(());
        }
        let position = |&label: &&String| {
            let found = self.spare_positions.get(label).copied();
            found.ok_or_else(|| {
                Fault::new(format!("the client {} has no link and no position", quoted(label)))
            })
        };
        let placed = |old: &Vec<[f64; 2]>| -> Result<Vec<_>, Fault> {
            old.iter().copied().map(Ok).chain(new.iter().map(position)).collect()
        };
        let positions = self.positions.as_deref().map(placed).transpose()?;
        let numbering = Numbering::of(&Vec::from_iter(
            self.labels().into_iter().chain(new.iter().map(|&label| label.clone())),
        ))?;
        // Labels keep their order, so all lists still ascend, and the values of the links stay in place.
        let (places, count) =
            (numbering.vertices[..self.vertex_count()].to_vec(), numbering.vertices.len());
        let moved = |lists: &Lists| {
            Lists::grouped(
                count,
                lists.pairs().map(|(a, b)| (places[a as usize], places[b as usize])),
            )
        };
        self.positions = positions.map(|all| numbering.arranged(all).into());
        (self.neighbours, self.labels) =
            (moved(&self.neighbours).into(), numbering.numbered(Vec::new())?.0.into());
        self.costs_and_roles.iter_mut().for_each(|terms| terms.spread(&places, count));
        let siting = self.siting_mut();
        siting.one_way = siting.one_way.as_deref().map(|arcs| moved(arcs).into());
        siting.backhaul = siting
            .backhaul
            .as_ref()
            .map(|links| links.renumbered(|old| Some(places[old as usize])));
        spread(&mut siting.is_client, &places, count, true);
        spread(&mut siting.is_candidate, &places, count, false);
        spread(&mut siting.needs, &places, count, 1);
        spread(&mut siting.demands, &places, count, NO_AMOUNT);
        spread(&mut siting.capacities, &places, count, NO_AMOUNT);
        self.component_count += new.len();
        self.unlinked_clients.extend(new.into_iter().cloned());
        Ok(())
    }
}
