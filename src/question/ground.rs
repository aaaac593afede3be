//! Links the points of a graph along streets, over terrain, or by the candidates' areas.

use super::Graph;
use super::field::Space;
use super::siting::Measure;
use crate::graph::crs::System;
use crate::graph::unit_disk::Tree;
use crate::ground::links::{Link, Pace};
use crate::ground::radio::Radio;
use crate::ground::streets::Streets;
use crate::ground::terrain::{Spot, Terrain, tile_of};
use crate::ground::walks::Walks;
use crate::ground::{Ground, Medium, areas};
use crate::support::error::{Fault, quoted, refuse, some_quoted};

/// The links, and what to warn of.
type Found = Result<(Vec<Link>, Vec<String>), Fault>;

/// A search for links from the candidates.
struct Survey<'a> {
    graph: &'a Graph,
    space: &'a Space,
    pace: &'a Pace,
    is_one_way: bool,
    only_clients: bool,
}

impl Graph {
    /// Its metres above the terrain.
    pub(crate) fn antenna(&self, vertex: u32, usual: f64) -> f64 {
        self.siting
            .antennas
            .get(vertex as usize)
            .copied()
            .filter(|own| !own.is_nan())
            .unwrap_or(usual)
    }

    /// Gives what to warn of.
    pub(super) fn link_over(
        &mut self,
        ground: &Ground,
        space: &Space,
        is_one_way: bool,
        only_clients: bool,
    ) -> Result<Vec<String>, Fault> {
        let survey = Survey { graph: self, space, pace: &ground.pace, is_one_way, only_clients };
        let (links, warnings) = ground.pace.run(|| match &ground.medium {
            Medium::Streets(streets, within) => survey.along(streets, *within),
            Medium::Terrain(terrain, radio) => survey.over(terrain, radio),
            Medium::Areas(system) => survey.inside(system),
        })??;
        self.set_links(&Vec::from_iter(links.iter().map(|link| link.ends)), is_one_way);
        let measure = |name: &str| {
            let (arcs, mut values) = (self.arcs(), vec![0.0; self.arcs().item_count()]);
            for &Link { ends: [a, b], value } in &links {
                for (tail, head) in
                    [(a, b), (b, a)].into_iter().take(if is_one_way { 1 } else { 2 })
                {
                    values[arcs.span(tail).start
                        + arcs[tail].partition_point(|&other| other < head)] = value;
                }
            }
            Measure { name: name.into(), is_higher_better: false, values }.into()
        };
        self.siting_mut().measure = ground.medium.measure().map(measure);
        Ok(warnings)
    }
}

impl Graph {
    /// The pairs of candidates within a range that are in sight of each other, whatever loss a client's link may have.
    pub(super) fn candidates_in_sight(
        &self,
        space: &Space,
        (terrain, radio, pace): (&Terrain, &Radio, &Pace),
        range: f64,
    ) -> Result<Vec<[u32; 2]>, Fault> {
        let mut masts = self.clone();
        let siting = masts.siting_mut();
        (siting.radii, siting.is_client) = (vec![range], siting.is_candidate.clone());
        let survey = Survey { graph: &masts, space, pace, is_one_way: false, only_clients: true };
        let sight = Radio { height: radio.height, megahertz: None, losses: None };
        let (links, _) = pace.run(|| survey.over(terrain, &sight))??;
        Ok(links.into_iter().map(|link| link.ends).collect())
    }
}

impl Survey<'_> {
    fn is_target(&self, vertex: u32) -> bool {
        !self.only_clients || self.graph.is_client(vertex)
    }

    /// A pair that each end would find is left to the lower one.
    fn takes(&self, source: u32, other: u32) -> bool {
        let is_found_back =
            !self.is_one_way && self.graph.is_candidate(other) && self.is_target(source);
        self.is_target(other) && other != source && (source < other || !is_found_back)
    }

    fn those(&self, test: impl Fn(u32) -> bool) -> Vec<u32> {
        self.graph.vertices().filter(|&vertex| test(vertex)).collect()
    }

    fn named(&self, vertices: &[u32]) -> String {
        some_quoted(&self.graph.labels_of(vertices))
    }

    fn along(&self, streets: &Streets, within: f64) -> Found {
        let (graph, walks) = (self.graph, Walks::new(streets, &self.space.points, within));
        let is_far = |vertex| walks.segment(vertex).is_none();
        let far = format!("more than --within {within} from every street");
        for (side, is_on_side) in [
            ("candidates", Graph::is_candidate as fn(&Graph, u32) -> bool),
            ("clients", Graph::is_client),
        ] {
            let own = self.those(|vertex| is_on_side(graph, vertex));
            if !own.is_empty() && own.iter().all(|&vertex| is_far(vertex)) {
                let side = if graph.has_candidates() { side } else { "points" };
                return refuse!(
                    "all the {side} are {far}: {}; check that the streets are those of this place, and the coordinate systems",
                    self.named(&own)
                );
            }
        }
        let mut sources = self.those(|vertex| graph.is_candidate(vertex));
        sources.sort_by_key(|&source| walks.segment(source));
        let links = self.pace.links(&sources, || {
            let mut walker = walks.walker();
            move |source, links: &mut Vec<Link>| {
                let near = walker.from(source).filter(|&(other, _)| self.takes(source, other));
                links.extend(near.map(|(other, value)| Link { ends: [source, other], value }));
                Ok(())
            }
        })?;
        let strays = self.those(is_far);
        let warning = strays.first().map(|_| {
            format!("points that are {far}, and so have no link: {}", self.named(&strays))
        });
        Ok((links, Vec::from_iter(warning)))
    }

    /// The top of each point's antenna.
    fn antennas(&self, terrain: &Terrain, radio: &Radio) -> Result<Vec<Spot>, Fault> {
        let places = self.graph.in_degrees()?.unwrap_or_default();
        let spots = Vec::from_iter(places.iter().map(|&place| terrain.spot(place)));
        if let outside @ [_, ..] = &self.those(|vertex| spots[vertex as usize].is_none())[..] {
            const TILES_SHOWN: usize = 12;
            let tiles = outside.iter().map(|&vertex| tile_of(places[vertex as usize]));
            let tiles = Vec::from_iter(
                indexmap::IndexSet::<_>::from_iter(tiles).into_iter().take(TILES_SHOWN),
            );
            return refuse!(
                "points that lie outside the terrain: {}; add the heights of the tile {} to --terrain",
                self.named(outside),
                tiles.join(", ")
            );
        }
        let raised = |(spot, vertex): (Spot, u32)| Spot {
            height: spot.height + self.graph.antenna(vertex, radio.height),
            ..spot
        };
        Ok(spots.into_iter().flatten().zip(0..).map(raised).collect())
    }

    fn over(&self, terrain: &Terrain, radio: &Radio) -> Found {
        let Self { graph, space, .. } = *self;
        let (antennas, tree) = rayon::join(
            || self.antennas(terrain, radio),
            || Tree::of(&space.points, |vertex| self.is_target(vertex)),
        );
        let antennas = antennas?;
        let find = |source: u32, links: &mut Vec<Link>| {
            let near =
                tree.within(space.points[source as usize], space.straight(graph.radius(source)));
            for other in near.filter(|&other| self.takes(source, other)) {
                let ends = [source, other];
                let found = radio.link(
                    terrain,
                    ends.map(|end| &antennas[end as usize]),
                    space.distance(source, other),
                );
                let value = found.map_err(|place| {
                    let [a, b] = ends.map(|end| quoted(&graph.labels.get(end)));
                    let tile = tile_of(place);
                    Fault::new(format!("the path from {a} to {b} leaves the terrain; add the heights of the tile {tile} to --terrain"))
                })?;
                links.extend(value.map(|value| Link { ends, value }));
            }
            Ok(())
        };
        let links = self.pace.links(&self.those(|vertex| graph.is_candidate(vertex)), || find)?;
        let unsure = self.those(|vertex| antennas[vertex as usize].is_void);
        let warning = unsure.first().map(|_| {
            format!(
                "points that stand in a void of the terrain, where the height is a guess: {}",
                self.named(&unsure)
            )
        });
        Ok((links, Vec::from_iter(warning)))
    }

    /// The points go to the system of the areas, in which their edges are straight.
    fn inside(&self, system: &System) -> Found {
        let (graph, own) = (self.graph, self.graph.coordinates()?);
        let points: Option<Vec<_>> =
            graph.points().iter().map(|&point| own.convert(point, system)).collect();
        let points = points.ok_or_else(|| {
            Fault::new("a client lies where the coordinate system of the areas is not defined")
        })?;
        let tree = Tree::of(&points, |vertex| self.is_target(vertex));
        let find = |source: u32, links: &mut Vec<Link>| {
            let inside = areas::inside(&graph.siting.areas[source as usize], &tree, &points);
            let inside = inside.into_iter().filter(|&other| self.takes(source, other));
            links.extend(inside.map(|other| Link { ends: [source, other], value: 0.0 }));
            Ok(())
        };
        Ok((
            self.pace.links(&self.those(|vertex| graph.is_candidate(vertex)), || find)?,
            Vec::new(),
        ))
    }
}
