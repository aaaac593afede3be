//! Who needs cover, who can give it, and what was measured on the links.

use std::sync::Arc;

use geo_types::MultiPolygon;

use super::Graph;
use super::backhaul::BackhaulLinks;
use super::costs_and_roles::Role;
use super::problem::Problem;
use crate::ground::Ground;
use crate::support::error::{Error, Fault, refuse};
use crate::support::lists::{Lists, pick};

/// By default it is the textbook's: every vertex is a *client*, which needs cover, and a *candidate*,
/// which may be chosen, and covers its neighbours.
#[derive(Clone, Default)]
pub(crate) struct Siting {
    /// Each list is empty if it would be true for all.
    pub is_client: Vec<bool>,
    pub is_candidate: Vec<bool>,
    pub skips_unreachable: bool,
    /// Each client's own cover, and its demand in millionths. A list is empty if none was given.
    pub needs: Vec<u32>,
    pub demands: Vec<u64>,
    /// The same for the candidates' own capacities.
    pub capacities: Vec<u64>,
    /// Where links lead one way, the vertices that each one's links lead to, ascending.
    pub one_way: Option<Arc<Lists>>,
    pub measure: Option<Arc<Measure>>,
    pub backhaul: Option<Arc<BackhaulLinks>>,
    /// How far along the links a vertex covers. The measure is then their length.
    pub within: Option<f64>,
    /// Whether the measure was given as a length, with or without that.
    pub has_lengths: bool,
    /// Whether these are points with no links at all, as their radius is sought. One that they have is the most that it may be.
    pub has_free_radius: bool,
    /// Of points, the radius of all, or that of each.
    pub radii: Vec<f64>,
    /// Of points, the third coordinate, the antenna's height or NaN, and the polygons of each. A list is empty
    /// if no point has any.
    pub heights: Vec<f64>,
    pub antennas: Vec<f64>,
    pub areas: Vec<Arc<MultiPolygon>>,
    /// Whether these are points whose candidates are not linked to each other yet.
    pub is_unlinked: bool,
    /// Whether streets, a terrain or areas made the links. A graph that was embedded in a file has lost them.
    pub is_on_ground: bool,
    pub ground: Option<Arc<Ground>>,
    /// What a link had to be to count, as in "with pdr at least 0.8".
    pub conditions: Vec<String>,
    /// Whether it was read in a way that a solution must state.
    pub is_stated: bool,
    /// Whether a cover or a coordinate system was ignored, for the sake of an earlier solution.
    pub is_partly_ignored: bool,
    /// Whether a column `candidate` gave roles, which a user may have meant as `--candidates-in`.
    pub has_candidate_roles: bool,
}

/// A number on each link, by which a client's head is its best one.
#[derive(Clone, serde::Serialize, serde::Deserialize)]
pub(crate) struct Measure {
    pub name: String,
    pub is_higher_better: bool,
    /// In the order of [`Graph::arcs`].
    pub values: Vec<f64>,
}

impl Siting {
    /// That of whole components, whose vertices ascend. `arcs` are the whole graph's.
    pub(super) fn of(
        &self,
        vertices: &[u32],
        arcs: &Lists,
        restrict: impl Fn(&Lists) -> Lists,
    ) -> Self {
        let measure = |all: &Arc<Measure>| {
            let values = vertices
                .iter()
                .flat_map(|&vertex| &all.values[arcs.span(vertex)])
                .copied()
                .collect();
            Measure { name: all.name.clone(), values, ..**all }.into()
        };
        Self {
            is_client: pick(&self.is_client, vertices),
            is_candidate: pick(&self.is_candidate, vertices),
            needs: pick(&self.needs, vertices),
            demands: pick(&self.demands, vertices),
            capacities: pick(&self.capacities, vertices),
            one_way: self.one_way.as_ref().map(|arcs| restrict(arcs).into()),
            measure: self.measure.as_ref().map(measure),
            backhaul: self.backhaul.as_ref().map(|links| {
                links.renumbered(|old| vertices.binary_search(&old).ok().map(|new| new as u32))
            }),
            radii: if self.radii.len() > 1 {
                pick(&self.radii, vertices)
            } else {
                self.radii.clone()
            },
            conditions: self.conditions.clone(),
            heights: pick(&self.heights, vertices),
            antennas: pick(&self.antennas, vertices),
            areas: pick(&self.areas, vertices),
            ground: self.ground.clone(),
            is_unlinked: false,
            ..*self
        }
    }
}

/// Clients and candidates.
///
/// ```
/// use fpls_par::{Graph, SolveOptions};
///
/// let mut links = Graph::from_edges([("mast", "a"), ("mast", "b"), ("pole", "b"), ("c", "c")])?;
/// links.set_candidates(&["mast", "pole"])?;
/// links.skip_unreachable();
/// let plan = fpls_par::exact(&links, &SolveOptions::default())?;
/// assert_eq!((plan.vertices(), plan.uncovered()), (&["mast".into()][..], &["c".into()][..]));
/// # Ok::<(), fpls_par::Error>(())
/// ```
impl Graph {
    /// Lets only these vertices be chosen. They need no cover. Unless a problem has been set, it
    /// becomes [`Problem::Plain`](crate::Problem::Plain).
    ///
    /// # Errors
    /// [`Error::Invalid`] if there is no such vertex, none is given, or the backhaul would gain a link that has no cost.
    pub fn set_candidates(&mut self, labels: &[impl AsRef<str>]) -> Result<(), Error> {
        let vertices: Result<Vec<_>, _> =
            labels.iter().map(|label| self.vertex(label.as_ref())).collect();
        let mut changed = self.clone();
        vertices
            .and_then(|vertices| changed.nominate(self.membership(&vertices)))
            .map_err(Fault::invalid)?;
        *self = changed;
        Ok(())
    }

    /// Says how many chosen vertices must cover this one. With 0 it is no client.
    ///
    /// # Errors
    /// [`Error::Invalid`] if there is no such vertex.
    pub fn set_cover(&mut self, label: &str, cover: u32) -> Result<(), Error> {
        self.vertex(label).and_then(|vertex| self.set_need(vertex, cover)).map_err(Fault::invalid)
    }

    /// Leaves out the clients that no vertex can cover, which would otherwise be an error.
    /// [`Solution::uncovered`](crate::Solution::uncovered) lists them.
    pub fn skip_unreachable(&mut self) {
        self.siting_mut().skips_unreachable = true;
    }

    pub(crate) fn siting_mut(&mut self) -> &mut Siting {
        self.found_reach.take();
        Arc::make_mut(&mut self.siting)
    }

    pub(crate) fn nominate(&mut self, is_candidate: Vec<bool>) -> Result<(), Fault> {
        if !is_candidate.contains(&true) {
            return refuse!("there is no candidate at all");
        }
        // Which points are linked rests on who was a candidate when they were read.
        self.link_candidates()?;
        let is_client = self
            .vertices()
            .map(|vertex| self.is_client(vertex) && !is_candidate[vertex as usize])
            .collect();
        let siting = self.siting_mut();
        (siting.is_client, siting.is_candidate) = (is_client, is_candidate);
        self.usual_problem = Problem::Plain;
        self.relink_backhaul()
    }

    pub(crate) fn set_need(&mut self, vertex: u32, cover: u32) -> Result<(), Fault> {
        if cover > 0 && !self.is_client(vertex) {
            self.link_candidates()?;
        }
        let count = self.vertex_count();
        if self.is_client(vertex) != (cover > 0) {
            let is_client = &mut self.siting_mut().is_client;
            is_client.resize(count, true);
            is_client[vertex as usize] = cover > 0;
        }
        if cover > 1 || !self.siting.needs.is_empty() {
            let needs = &mut self.siting_mut().needs;
            needs.resize(count, 1);
            needs[vertex as usize] = cover.max(1);
        }
        Ok(())
    }

    pub(crate) fn is_client(&self, vertex: u32) -> bool {
        self.siting.is_client.get(vertex as usize) != Some(&false)
    }

    pub(crate) fn is_candidate(&self, vertex: u32) -> bool {
        self.siting.is_candidate.get(vertex as usize) != Some(&false)
    }

    pub(crate) fn has_candidates(&self) -> bool {
        !self.siting.is_candidate.is_empty()
    }

    /// Whether it is a candidate, and not forbidden.
    pub(crate) fn is_allowed(&self, vertex: u32) -> bool {
        self.is_candidate(vertex) && self.role(vertex) != Some(Role::Forbidden)
    }

    /// For each vertex, those that its links lead to, ascending.
    pub(crate) fn arcs(&self) -> &Arc<Lists> {
        self.siting.one_way.as_ref().unwrap_or(&self.neighbours)
    }

    pub(crate) fn is_textbook(&self) -> bool {
        let siting = &self.siting;
        siting.is_client.is_empty()
            && siting.is_candidate.is_empty()
            && !siting.skips_unreachable
            && siting.one_way.is_none()
            && siting.within.is_none()
            && !self.has_aim()
            && !self.has_backhaul()
    }

    /// Whether it asks for anything but one cover for each client.
    pub(crate) fn has_aim(&self) -> bool {
        !self.aim().has_no_aim() || self.has_backup()
    }

    /// Whether a solution must state its whole question.
    pub(crate) fn has_siting(&self) -> bool {
        self.siting.is_stated
            || !self.is_textbook()
            || self.crs.is_some()
            || self.variant().is_independent()
    }
}
