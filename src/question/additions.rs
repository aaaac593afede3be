//! Vertices that join a graph after it is read: the clients that only a table of sites names, and further candidates.

use super::Graph;
use super::amount::Amount;
use super::demands::NO_AMOUNT;
use crate::graph::Numbering;
use crate::support::error::{Fault, quoted, refuse, some_quoted};
use crate::support::lists::{Lists, spread};

/// A candidate of `--add-candidates`. The others may get their costs and capacities only later, from a table of sites.
#[derive(Clone)]
pub(crate) struct Addition {
    label: String,
    cost: Option<Amount>,
    capacity: Option<Amount>,
}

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
        let positions = new.iter().filter(|_| self.positions.is_some()).map(position);
        let positions: Vec<_> = positions.collect::<Result<_, _>>()?;
        let new = Vec::from_iter(new.into_iter().cloned());
        self.grow(&new, &positions)?;
        self.unlinked_clients.extend(new);
        Ok(())
    }

    /// Before the points are linked. Each of `more` may be chosen and needs no cover. `positions` are theirs, in this
    /// graph's system.
    pub(crate) fn add_candidates(
        &mut self,
        more: &Self,
        positions: &[[f64; 2]],
    ) -> Result<(), Fault> {
        let labels = more.labels();
        if let Some(label) = labels.iter().find(|label| self.labels.find(label).is_some()) {
            return refuse!(
                "there is a point {} already; give the new one another name",
                quoted(label)
            );
        }
        if !self.siting.heights.is_empty() && more.siting.heights.is_empty() {
            return refuse!("the other points have a third coordinate, so these need one too");
        }
        let (old, places) = (self.vertex_count(), self.grow(&labels, positions)?);
        let siting = self.siting_mut();
        for (own, missing, theirs) in [
            (&mut siting.radii, f64::NAN, &more.siting.radii),
            (&mut siting.heights, 0.0, &more.siting.heights),
            (&mut siting.antennas, f64::NAN, &more.siting.antennas),
        ] {
            if !(own.is_empty() && theirs.is_empty()) {
                own.resize(old, missing);
                own.extend(theirs);
                own.resize(places.len(), missing);
                spread(own, &places, places.len(), missing);
            }
        }
        for (new, &vertex) in more.vertices().zip(&places[old..]) {
            self.set_need(vertex, 0)?;
            self.siting_mut()
                .is_candidate
                .get_mut(vertex as usize)
                .into_iter()
                .for_each(|own| *own = true);
            more.role(new).map_or(Ok(()), |role| self.cast(vertex, role))?;
            more.is_root(new).then(|| self.root(vertex)).transpose()?;
            self.additions.push(Addition {
                label: labels[new as usize].clone(),
                cost: more.cost(new).filter(|_| more.has_costs()),
                capacity: more.own_capacity(new),
            });
        }
        self.price_additions()
    }

    /// Gives the added candidates their costs and capacities, where the others have theirs.
    pub(crate) fn price_additions(&mut self) -> Result<(), Fault> {
        for Addition { label, cost, capacity } in self.additions.clone() {
            let Some(vertex) = self.labels.find(&label) else { continue };
            cost.filter(|_| self.has_costs()).map_or(Ok(()), |cost| self.charge(vertex, cost))?;
            let capacity = capacity.filter(|_| self.has_own_capacities());
            capacity.map_or(Ok(()), |capacity| self.equip(vertex, capacity))?;
        }
        Ok(())
    }

    pub(super) fn unpriced_additions(&self) -> Option<String> {
        let is_unused = |own: &&Addition| {
            own.cost.is_some() && !self.has_costs()
                || own.capacity.is_some() && !self.has_own_capacities()
        };
        let labels =
            Vec::from_iter(self.additions.iter().filter(is_unused).map(|own| own.label.clone()));
        labels.first().map(|_| {
            format!(
                "added candidates whose cost or capacity is not used, as the others have none of their own: {}",
                some_quoted(&labels)
            )
        })
    }

    /// Adds clients with no link, which have these positions if the others have any. Gives the new place of each
    /// vertex, and then those of the new ones.
    fn grow(&mut self, new: &[String], positions: &[[f64; 2]]) -> Result<Vec<u32>, Fault> {
        let numbering = Numbering::of(&[&self.labels(), new].concat())?;
        let all = numbering.vertices.clone();
        // Labels keep their order, so all lists still ascend, and the values of the links stay in place.
        let (places, count) =
            (numbering.vertices[..self.vertex_count()].to_vec(), numbering.vertices.len());
        let moved = |lists: &Lists| {
            Lists::grouped(
                count,
                lists.pairs().map(|(a, b)| (places[a as usize], places[b as usize])),
            )
        };
        self.positions = self
            .positions
            .as_deref()
            .map(|old| numbering.arranged([old, positions].concat()).into());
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
        Ok(all)
    }
}
