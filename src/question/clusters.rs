//! Which chosen vertex serves each of the others.

use super::Graph;
use super::allocation::Assignment;
use super::reach::UNREACHED;
use crate::ground::links::DISTANCE;

pub(crate) struct Clusters {
    /// For each vertex. A chosen one heads its own cluster. One that is no client, or out of reach,
    /// has no head.
    pub heads: Vec<Option<u32>>,
    /// The measure's name, and its value from each vertex's head. Along the links, that is the whole
    /// length.
    pub values: Option<(String, Vec<Option<f64>>)>,
    /// With capacities or a cover above 1, all that each client gets. Its head is then the first of those.
    pub assignments: Option<Vec<Assignment>>,
}

impl Graph {
    /// A client's head is the nearest along the links under `--within`. Otherwise it is a chosen vertex
    /// that is fewest hops away: the one with the best link, or the nearest in the plane, or the first
    /// by label. With capacities it is the one that serves most of it.
    pub(crate) fn clusters(&self, members: &[u32]) -> Clusters {
        let mut clusters = self.nearest_heads(members);
        if !self.has_capacities() && self.vertices().all(|vertex| self.need(vertex) <= 1) {
            return clusters;
        }
        let assignments = self.assignments(members);
        if self.has_capacities() {
            if clusters.values.is_none() && self.has_distances() {
                clusters.values = Some((DISTANCE.into(), vec![None; self.vertex_count()]));
            }
            let mut firsts = vec![None; self.vertex_count()];
            assignments
                .iter()
                .rev()
                .for_each(|own| firsts[own.link.client as usize] = Some(own.link));
            for ((vertex, head), first) in (0..).zip(&mut clusters.heads).zip(firsts) {
                if *head != Some(vertex) {
                    *head = first.map(|link| link.head);
                    let value = first.map(|link| self.measured(link.length));
                    clusters
                        .values
                        .iter_mut()
                        .for_each(|(_, values)| values[vertex as usize] = value);
                }
            }
        }
        Clusters { assignments: Some(assignments), ..clusters }
    }

    /// The value of the measure that goes with a link's length.
    pub(crate) fn measured(&self, length: f64) -> f64 {
        if self.siting.measure.as_ref().is_some_and(|own| own.is_higher_better) {
            -length
        } else {
            length
        }
    }

    fn nearest_heads(&self, members: &[u32]) -> Clusters {
        let (mut heads, mut values) = self.nearest(members);
        if self.siting.within.is_none() {
            values = self.break_ties(&mut heads, &values);
        }
        let has_head = |vertex: u32| {
            heads[vertex as usize] == vertex
                || heads[vertex as usize] != UNREACHED && self.is_client(vertex)
        };
        let is_served = |vertex: u32| has_head(vertex) && heads[vertex as usize] != vertex;
        let measure = self.siting.measure.as_ref().filter(|_| self.variant().hops == 1);
        let values =
            self.vertices().map(|vertex| is_served(vertex).then(|| values[vertex as usize]));
        Clusters {
            heads: self
                .vertices()
                .map(|vertex| has_head(vertex).then(|| heads[vertex as usize]))
                .collect(),
            values: measure.map(|measure| (measure.name.clone(), values.collect())),
            assignments: None,
        }
    }

    /// Each vertex takes the best head that is offered from one hop nearer. Gives the value of the link
    /// that it came by.
    fn break_ties(&self, heads: &mut [u32], hops: &[f64]) -> Vec<f64> {
        let (positions, arcs, measure) =
            (self.plane_positions(), self.arcs(), self.siting.measure.as_deref());
        let distance = |a: u32, b: u32| {
            positions.as_ref().map_or(0.0, |all| {
                let (a, b) = (all[a as usize], all[b as usize]);
                (a[0] - b[0]).hypot(a[1] - b[1])
            })
        };
        let sign = if measure.is_some_and(|measure| measure.is_higher_better) { -1.0 } else { 1.0 };
        let mut order =
            Vec::from_iter(self.vertices().filter(|&vertex| heads[vertex as usize] != UNREACHED));
        order.sort_by_key(|&vertex| hops[vertex as usize] as u32);
        let mut best = vec![(f64::INFINITY, 0.0, UNREACHED); heads.len()];
        for vertex in order {
            let head = heads[vertex as usize];
            for (&other, at) in arcs[vertex].iter().zip(arcs.span(vertex)) {
                if heads[other as usize] != UNREACHED
                    && hops[other as usize] > hops[vertex as usize]
                {
                    let offer = (
                        measure.map_or(0.0, |measure| sign * measure.values[at]),
                        distance(other, head),
                        head,
                    );
                    if offer < best[other as usize] {
                        (best[other as usize], heads[other as usize]) = (offer, head);
                    }
                }
            }
        }
        best.into_iter().map(|(value, ..)| sign * value).collect()
    }
}
