//! Links the points of a graph by their radii.
//!
//! Candidates may be far denser than clients, and a plain cover never uses a link between two of them. So
//! those links are left out until the question needs them.

use super::Graph;
use crate::graph::crs::{self, Crs, EARTH_METRES, System, in_space};
use crate::graph::unit_disk;
use crate::support::error::{Fault, refuse};

/// A map on which both axes have one scale: metres, if the points are on Earth.
#[derive(Clone, Copy, Default)]
pub(crate) enum Chart {
    #[default]
    Plane,
    /// It is true at the latitude of this place, and in one piece around its longitude.
    Around([f64; 2]),
}

impl Chart {
    /// From degrees, if it is of the Earth.
    pub fn point(self, place @ [longitude, latitude]: [f64; 2]) -> [f64; 2] {
        let Self::Around([first, middle]) = self else { return place };
        let metres = EARTH_METRES.to_radians();
        let east = first + (longitude - first + 180.0).rem_euclid(360.0) - 180.0;
        [east * middle.to_radians().cos() * metres, latitude * metres]
    }

    pub fn place(self, point @ [x, y]: [f64; 2]) -> [f64; 2] {
        let Self::Around([_, middle]) = self else { return point };
        [x / middle.to_radians().cos(), y].map(|own| own / EARTH_METRES.to_radians())
    }
}

/// The points, with their heights, where the distance between two is that of a straight line.
pub(crate) struct Space {
    pub points: Vec<[f64; 3]>,
    pub is_on_earth: bool,
}

impl Space {
    /// The straight line that goes with a distance on the ground.
    pub fn straight(&self, distance: f64) -> f64 {
        if self.is_on_earth { crs::chord(distance) } else { distance }
    }

    pub fn distance(&self, a: u32, b: u32) -> f64 {
        let straight = crs::apart(self.points[a as usize], self.points[b as usize]);
        if self.is_on_earth { crs::arc(straight) } else { straight }
    }
}

impl Graph {
    pub(crate) fn points(&self) -> &[[f64; 2]] {
        self.positions.as_deref().map_or(&[], Vec::as_slice)
    }

    pub(crate) fn system(&self) -> Result<Option<Crs>, Fault> {
        self.crs.as_deref().map_or(Ok(None), Crs::named)
    }

    pub(crate) fn coordinates(&self) -> Result<System, Fault> {
        let unnamed = if self.is_on_earth { System::Degrees } else { System::Plane };
        Ok(self.system()?.map_or(unnamed, |crs| System::Named(crs.into())))
    }

    /// The positions, if it has any, on their chart.
    pub(crate) fn charted(&self) -> Option<(Chart, Vec<[f64; 2]>)> {
        let own = self.positions.as_deref()?;
        let Ok(Some(degrees)) = self.in_degrees() else { return Some((Chart::Plane, own.clone())) };
        let middle = degrees.iter().map(|[_, y]| y).sum::<f64>() / degrees.len() as f64;
        let chart = Chart::Around([degrees[0][0], middle]);
        Some((chart, degrees.into_iter().map(|place| chart.point(place)).collect()))
    }

    pub(crate) fn plane_positions(&self) -> Option<Vec<[f64; 2]>> {
        Some(self.charted()?.1)
    }

    /// Longitude and latitude, if the points are on Earth.
    pub(crate) fn in_degrees(&self) -> Result<Option<Vec<[f64; 2]>>, Fault> {
        let own = self.points().iter().copied();
        Ok(match self.system()? {
            Some(crs) => own.map(|point| crs.to_degrees(point)).collect(),
            None => self.is_on_earth.then(|| own.collect()),
        })
    }

    pub(crate) fn in_space(&self) -> Result<Space, Fault> {
        let heights = &self.siting.heights;
        let height = |at: usize| heights.get(at).copied().unwrap_or(0.0);
        let Some(degrees) = self.in_degrees()? else {
            let points = (0..).zip(self.points()).map(|(at, &[x, y])| [x, y, height(at)]).collect();
            return Ok(Space { points, is_on_earth: false });
        };
        // The radius is on the ground, which is where the lowest point is.
        let lowest = heights.iter().copied().reduce(f64::min).unwrap_or(0.0);
        let metres = self.system()?.map_or(1.0, |crs| crs.metres_per_height());
        let points =
            (0..).zip(degrees).map(|(at, point)| in_space(point, (height(at) - lowest) * metres));
        Ok(Space { points: points.collect(), is_on_earth: true })
    }

    pub(super) fn radius(&self, vertex: u32) -> f64 {
        self.siting.radii[vertex as usize % self.siting.radii.len()]
    }

    /// Links each candidate to the points within its reach, so clients are never linked to each other.
    /// Gives the points in space, and what to warn of.
    pub(crate) fn link_points(&mut self, is_one_way: bool) -> Result<(Space, Vec<String>), Fault> {
        if self.siting.has_free_radius {
            return Ok((self.in_space()?, Vec::new()));
        }
        let (space, only_clients) =
            (self.in_space()?, self.has_candidates() && !self.uses_candidate_links());
        let warnings = self.link(&space, is_one_way, only_clients)?;
        Ok((space, warnings))
    }

    fn link(
        &mut self,
        space: &Space,
        is_one_way: bool,
        only_clients: bool,
    ) -> Result<Vec<String>, Fault> {
        let warnings = match self.siting.ground.clone() {
            Some(ground) => self.link_over(&ground, space, is_one_way, only_clients)?,
            None if self.siting.is_on_ground => {
                return refuse!(
                    "this question needs the links between the candidates, and the streets, the terrain or the areas that make them were not saved with the graph; read it from its files again"
                );
            }
            None => {
                let radius =
                    |vertex| self.is_candidate(vertex).then(|| space.straight(self.radius(vertex)));
                let is_target = |vertex| !only_clients || self.is_client(vertex);
                let arcs = match is_one_way || self.has_candidates() {
                    true => unit_disk::arcs_within(&space.points, radius, is_target)?,
                    false => {
                        unit_disk::edges_within(&space.points, space.straight(self.radius(0)))?
                    }
                };
                self.set_links(&arcs, is_one_way);
                Vec::new()
            }
        };
        self.siting_mut().is_unlinked = only_clients;
        Ok(warnings)
    }

    /// Whether the answer can depend on a link between two candidates.
    pub(crate) fn uses_candidate_links(&self) -> bool {
        let is_both = |vertex| self.is_candidate(vertex) && self.is_client(vertex);
        self.variant().uses_edges() && !self.has_own_backhaul()
            || self.variant().hops > 1
            || self.vertices().any(is_both)
    }

    /// After each change of the question that may have made it use them.
    pub(crate) fn link_candidates_if_used(&mut self) -> Result<(), Fault> {
        if self.siting.is_unlinked && self.uses_candidate_links() {
            self.link_candidates()
        } else {
            Ok(())
        }
    }

    pub(crate) fn link_candidates(&mut self) -> Result<(), Fault> {
        if self.siting.is_unlinked {
            self.link(&self.in_space()?, self.siting.one_way.is_some(), false)?;
        }
        Ok(())
    }

    /// `None` if it has them all already, or they are too many.
    pub(crate) fn with_all_links(&self) -> Option<Self> {
        let mut graph = self.siting.is_unlinked.then(|| self.clone())?;
        graph.link_candidates().ok().map(|()| graph)
    }
}
