//! What an embedded graph holds beyond its edges. Vertices are places in its labels.

use serde::{Deserialize, Serialize};

use crate::graph::crs::Crs;
use crate::question::amount::Amount;
use crate::question::backhaul::BackhaulLinks;
use crate::question::reach::LONGEST_PATH;
use crate::question::siting::{Measure, Siting};
use crate::question::{Graph, Spec};
use crate::support::error::{Fault, refuse};
use crate::support::lists::Lists;

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct SitingRecord {
    clients: Option<Vec<u32>>,
    candidates: Option<Vec<u32>>,
    skip_unreachable: bool,
    /// For each vertex, if any was given one.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    needs: Vec<u32>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    demands: Vec<Option<Amount>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    capacities: Vec<Option<Amount>>,
    #[serde(skip_serializing_if = "Spec::has_no_aim")]
    aim: Spec,
    /// Ascending, where links lead one way.
    arcs: Option<Vec<(u32, u32)>>,
    /// It has a value for each of those, or else for each edge from either end, ascending.
    measure: Option<Measure>,
    within: Option<f64>,
    radii: Vec<f64>,
    conditions: Vec<String>,
    crs: Option<String>,
    /// If the links between candidates are left out: the heights of the points, if they have any.
    #[serde(skip_serializing_if = "Option::is_none")]
    unlinked_heights: Option<Vec<f64>>,
    /// Whether streets, a terrain or areas made the links.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    ground: bool,
    /// Whether these are points whose radius is sought.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    free_radius: bool,
    /// Those of any other points that have heights.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    heights: Vec<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    backhaul: Option<BackhaulLinks>,
    /// With a backhaul, whether the measure was given as their length.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    has_lengths: bool,
}

impl SitingRecord {
    pub fn of(graph: &Graph) -> Self {
        let places = |flags: &[bool]| {
            (!flags.is_empty()).then(|| graph.vertices().filter(|&at| flags[at as usize]).collect())
        };
        let siting = &graph.siting;
        Self {
            clients: places(&siting.is_client),
            candidates: places(&siting.is_candidate),
            skip_unreachable: siting.skips_unreachable,
            needs: siting.needs.clone(),
            demands: (0..siting.demands.len() as u32).map(|vertex| graph.demand(vertex)).collect(),
            capacities: (0..siting.capacities.len() as u32)
                .map(|vertex| graph.own_capacity(vertex))
                .collect(),
            aim: graph.aim(),
            arcs: siting.one_way.as_ref().map(|arcs| arcs.pairs().collect()),
            measure: siting.measure.as_deref().cloned(),
            within: siting.within,
            radii: siting.radii.clone(),
            conditions: siting.conditions.clone(),
            crs: graph.crs.clone(),
            unlinked_heights: siting.is_unlinked.then(|| siting.heights.clone()),
            ground: siting.is_on_ground,
            free_radius: siting.has_free_radius,
            heights: if siting.is_unlinked { Vec::new() } else { siting.heights.clone() },
            backhaul: siting.backhaul.as_deref().cloned(),
            has_lengths: siting.has_lengths && graph.has_backhaul(),
        }
    }

    pub fn give_to(self, graph: &mut Graph) -> Result<(), Fault> {
        let count = graph.vertex_count();
        let is_edge = |&(a, b): &(u32, u32)| {
            (a as usize) < count && graph.neighbours[a].binary_search(&b).is_ok()
        };
        let arc_count = self.arcs.as_ref().map_or(graph.neighbours.item_count(), Vec::len);
        let are_lengths = |measure: &Measure| measure.values.iter().all(|&length| length >= 0.0);
        let is_finite = |numbers: &[f64]| numbers.iter().all(|number| number.abs() < 1e100);
        let is_placed = graph.positions.as_ref().is_some_and(|all| is_finite(all.as_flattened()));
        let is_sound = self
            .clients
            .iter()
            .chain(&self.candidates)
            .flatten()
            .all(|&at| (at as usize) < count)
            && self
                .arcs
                .as_ref()
                .is_none_or(|arcs| arcs.is_sorted_by(|a, b| a < b) && arcs.iter().all(is_edge))
            && self.measure.as_ref().is_none_or(|measure| measure.values.len() == arc_count)
            && self.within.is_none_or(|within| {
                (1e-100..1e100).contains(&within) && self.measure.as_ref().is_some_and(are_lengths)
            })
            && [self.needs.len(), self.demands.len(), self.capacities.len(), self.heights.len()]
                .iter()
                .all(|&len| len == 0 || len == count)
            && !self.needs.contains(&0)
            && self.backhaul.as_ref().is_none_or(|links| links.fits(graph))
            && is_finite(&self.heights)
            && (!self.free_radius
                || is_placed && self.aim.shortest_reach && self.measure.is_none())
            && self.within.is_none_or(|within| within <= LONGEST_PATH || !self.aim.shortest_reach)
            && self.unlinked_heights.as_ref().is_none_or(|heights| {
                is_placed
                    && is_finite(heights)
                    && (self.ground || !self.radii.is_empty() && self.measure.is_none())
            })
            && (self.radii.len() <= 1 || self.radii.len() == count);
        if !is_sound {
            return refuse!("its `siting` does not fit its labels and edges");
        }
        self.crs.as_deref().map(Crs::named).transpose()?;
        let flags = |places: Option<Vec<u32>>| {
            places.map_or(Vec::new(), |places| graph.membership(&places))
        };
        *graph.siting_mut() = Siting {
            is_client: flags(self.clients),
            is_candidate: flags(self.candidates),
            skips_unreachable: self.skip_unreachable,
            needs: self.needs,
            one_way: self.arcs.map(|arcs| Lists::grouped(count, arcs.iter().copied()).into()),
            measure: self.measure.map(Into::into),
            within: self.within,
            radii: self.radii,
            conditions: self.conditions,
            is_unlinked: self.unlinked_heights.is_some(),
            heights: self.unlinked_heights.unwrap_or(self.heights),
            has_free_radius: self.free_radius,
            is_on_ground: self.ground,
            is_stated: true,
            backhaul: self.backhaul.map(Into::into),
            has_lengths: self.has_lengths,
            ..Siting::default()
        };
        graph.crs = self.crs;
        (0..).zip(self.capacities).try_for_each(|(vertex, capacity)| {
            capacity.map_or(Ok(()), |capacity| graph.equip(vertex, capacity))
        })?;
        graph.spec = self.aim;
        (0..).zip(self.demands).try_for_each(|(vertex, demand)| {
            demand.map_or(Ok(()), |demand| graph.weigh(vertex, demand))
        })?;
        // The reductions of a problem that must connect rest on lengths that are the same both ways.
        let length = |a: u32, b: u32| {
            Some(
                graph.siting.measure.as_ref()?.values[graph.neighbours.span(a).start
                    + graph.neighbours[a].binary_search(&b).ok()?],
            )
        };
        match graph.siting.one_way.is_some()
            || graph.edges().all(|(a, b)| length(a, b) == length(b, a))
        {
            true => Ok(()),
            false => refuse!("its `siting` gives an edge two values"),
        }
    }
}
