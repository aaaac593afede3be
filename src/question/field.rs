//! Links the points of a graph by their radii.
//!
//! Candidates may be far denser than clients, and a plain cover never uses a link between two of them. So
//! those links are left out until the question needs them.

use super::Graph;
use crate::graph::crs::{Crs, EARTH_METRES};
use crate::graph::unit_disk;
use crate::support::error::Fault;

fn in_space([longitude, latitude]: [f64; 2], height: f64) -> [f64; 3] {
    let (longitude, latitude) = (longitude.to_radians(), latitude.to_radians());
    [latitude.cos() * longitude.cos(), latitude.cos() * longitude.sin(), latitude.sin()]
        .map(|x| x * (EARTH_METRES + height))
}

impl Graph {
    pub(crate) fn points(&self) -> &[[f64; 2]] {
        self.positions.as_deref().map_or(&[], Vec::as_slice)
    }

    pub(crate) fn system(&self) -> Result<Option<Crs>, Fault> {
        self.crs.as_deref().map_or(Ok(None), Crs::named)
    }

    /// Longitude and latitude, if the points are on Earth.
    pub(crate) fn in_degrees(&self) -> Result<Option<Vec<[f64; 2]>>, Fault> {
        let own = self.points().iter().copied();
        Ok(match self.system()? {
            Some(crs) => own.map(|point| crs.to_degrees(point)).collect(),
            None => self.is_on_earth.then(|| own.collect()),
        })
    }

    /// Links each candidate to the points within its radius, so clients are never linked to each other.
    /// Gives the points in space.
    pub(crate) fn link_points(
        &mut self,
        heights: Vec<f64>,
        is_one_way: bool,
    ) -> Result<Vec<[f64; 3]>, Fault> {
        let has_others = self.has_candidates() && !self.uses_candidate_links();
        let points = self.link(&heights, is_one_way, has_others)?;
        self.siting_mut().unlinked = has_others.then(|| heights.into());
        Ok(points)
    }

    fn link(
        &mut self,
        heights: &[f64],
        is_one_way: bool,
        only_clients: bool,
    ) -> Result<Vec<[f64; 3]>, Fault> {
        let (degrees, radii) = (self.in_degrees()?, &self.siting.radii);
        let height = |at: usize| heights.get(at).copied().unwrap_or(0.0);
        let points: Vec<_> = match &degrees {
            Some(degrees) => {
                // The radius is on the ground, which is where the lowest point is.
                let lowest = heights.iter().copied().reduce(f64::min).unwrap_or(0.0);
                let metres = self.system()?.map_or(1.0, |crs| crs.metres_per_height());
                (0..)
                    .zip(degrees)
                    .map(|(at, &point)| in_space(point, (height(at) - lowest) * metres))
                    .collect()
            }
            None => (0..).zip(self.points()).map(|(at, &[x, y])| [x, y, height(at)]).collect(),
        };
        let straight = |radius: f64| match degrees {
            Some(_) => {
                2.0 * EARTH_METRES
                    * (radius / EARTH_METRES / 2.0).min(std::f64::consts::FRAC_PI_2).sin()
            }
            None => radius,
        };
        let radius = |vertex: u32| {
            self.is_candidate(vertex).then(|| straight(radii[vertex as usize % radii.len()]))
        };
        let arcs = match is_one_way || self.has_candidates() {
            true => unit_disk::arcs_within(&points, radius, |vertex| {
                !only_clients || self.is_client(vertex)
            })?,
            false => unit_disk::edges_within(&points, straight(radii[0]))?,
        };
        self.set_links(&arcs, is_one_way);
        Ok(points)
    }

    /// Whether the answer can depend on a link between two candidates.
    fn uses_candidate_links(&self) -> bool {
        let is_both = |vertex| self.is_candidate(vertex) && self.is_client(vertex);
        self.variant().uses_edges() || self.variant().hops > 1 || self.vertices().any(is_both)
    }

    /// After each change of the question that may have made it use them.
    pub(crate) fn link_candidates_if_used(&mut self) -> Result<(), Fault> {
        if self.siting.unlinked.is_some() && self.uses_candidate_links() {
            self.link_candidates()
        } else {
            Ok(())
        }
    }

    pub(crate) fn link_candidates(&mut self) -> Result<(), Fault> {
        let Some(heights) = self.siting.unlinked.clone() else { return Ok(()) };
        self.link(&heights, self.siting.one_way.is_some(), false)?;
        self.siting_mut().unlinked = None;
        Ok(())
    }

    /// `None` if it has them all already, or they are too many.
    pub(crate) fn with_all_links(&self) -> Option<Self> {
        let mut graph = self.siting.unlinked.as_ref().map(|_| self.clone())?;
        graph.link_candidates().ok().map(|()| graph)
    }
}
