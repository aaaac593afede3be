//! All that a page shows of a plan. `web/viewer/plan.js` has the same type for the other side.

use std::io;

use serde::Serialize;
use serde_json::value::{RawValue, to_raw_value};

use super::ground::{Grid, Ground};
use super::words::Words;
use crate::drawing::backdrop::AREAS_REMARK;
use crate::drawing::colours::{self, PALETTE};
use crate::drawing::layout::{self, Placing, Point};
use crate::drawing::marked::Marked;
use crate::drawing::marks::Mark;
use crate::drawing::rival::Comparison;
use crate::ground::Medium;
use crate::ground::links::DISTANCE;
use crate::ground::radio::LOSS;
use crate::question::amount::Amount;
use crate::question::field::Chart;
use crate::question::{Graph, check};

/// With more, a scene has only the links that the plan uses.
const MOST_EDGES: usize = 400_000;

/// A list with an entry for each vertex is empty if the question has nothing of the kind. Links are pairs of vertices,
/// one after the other.
#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Scene {
    /// `None` for the points alone, before there is a plan.
    words: Option<Words>,
    comparison: Option<Comparison>,
    remarks: Vec<&'static str>,
    grid: Grid,
    has_positions: bool,
    ground: Box<RawValue>,
    labels: Vec<String>,
    x: Vec<i64>,
    y: Vec<i64>,
    flags: Vec<u16>,
    costs: Vec<Option<Amount>>,
    demands: Vec<Option<Amount>>,
    capacities: Vec<Option<Amount>>,
    /// In steps: that of all, or that of each. Over terrain a circle would claim what the hills hide.
    ranges: Vec<f64>,
    sites: Vec<u32>,
    /// For each site: its colour, and the rings of any area.
    colours: Vec<&'static str>,
    areas: Vec<Vec<Vec<i64>>>,
    service: Service,
    edges: Vec<u32>,
    shows_edges: bool,
    bridges: Vec<u32>,
    backhaul: Vec<u32>,
    spare_links: Vec<u32>,
    /// Each vertex whose failure breaks the plan, with the number of clients that it is known to harm.
    weak: Option<Vec<(u32, usize)>>,
    shows_weak: bool,
}

/// A column for each fact, and a row for each client and each of its heads.
#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
struct Service {
    clients: Vec<u32>,
    heads: Vec<u32>,
    /// Empty unless a client may have several heads. Otherwise its head serves all its demand.
    served: Vec<Amount>,
    /// Empty if links have no measure, and vertices no positions.
    values: Vec<f32>,
    measure: String,
    unit: &'static str,
    is_higher_better: bool,
}

/// Makes one scene after another, and keeps what need not be found again or should not change.
#[derive(Default)]
pub(crate) struct Easel {
    /// Each with what it was made for.
    layout: Option<(String, Vec<Point>)>,
    ground: Option<(String, Box<RawValue>)>,
    colours: foldhash::HashMap<String, usize>,
}

impl Scene {
    /// The points alone, if the graph has positions.
    pub fn sketch(graph: &Graph) -> io::Result<Option<Self>> {
        let Some((chart, points)) = graph.charted() else { return Ok(None) };
        let grid = Grid::new(chart, layout::frame(graph, &points, |_| false));
        let sides = |vertex| {
            u16::from(graph.is_client(vertex)) | u16::from(graph.is_candidate(vertex)) << 1
        };
        Ok(Some(Self {
            flags: graph.vertices().map(sides).collect(),
            ..Easel::default().bare(graph, grid, &points)?
        }))
    }

    pub(super) fn headline(&self) -> &str {
        self.words.as_ref().map_or("", |words| &words.headline)
    }

    pub(super) fn paragraphs(&self) -> impl Iterator<Item = &String> {
        let own =
            self.words.iter().flat_map(|words| [&words.question, &words.standing, &words.left_out]);
        own.chain(self.comparison.as_ref().map(|own| &own.summary))
    }
}

impl Easel {
    /// Does what takes long and needs no plan. Whatever is stopped is not kept.
    pub fn prepare(&mut self, graph: &Graph, must_stop: &dyn Fn() -> bool) {
        if Placing::of(graph) == Placing::Stressed
            && let fingerprint = graph.fingerprint()
            && self.layout.as_ref().is_none_or(|(own, _)| *own != fingerprint)
        {
            self.layout =
                Some((fingerprint, layout::positions(graph, must_stop))).filter(|_| !must_stop());
        }
    }

    fn ground(&mut self, graph: &Graph, grid: &Grid) -> io::Result<Box<RawValue>> {
        let Some(ground) = &graph.siting.ground else {
            return Ok(to_raw_value(&Ground::default())?);
        };
        let key = serde_json::to_string(&(&ground.fingerprint, grid))?;
        let drawn = match self.ground.take().filter(|(own, _)| *own == key) {
            Some((_, drawn)) => drawn,
            None => to_raw_value(&Ground::new(&ground.medium, grid)?)?,
        };
        Ok(self.ground.insert((key, drawn)).1.clone())
    }

    fn colours(&mut self, marked: &Marked, points: &[Point]) -> Vec<&'static str> {
        let label = |site| marked.graph.labels.get(site);
        let colours = colours::of_heads(marked.members, points, |site| {
            self.colours.get(&*label(site)).copied()
        });
        self.colours =
            marked.members.iter().map(|&site| label(site).into()).zip(colours.clone()).collect();
        colours.into_iter().map(|colour| PALETTE[colour]).collect()
    }

    /// What is the same for every plan.
    fn bare(&mut self, graph: &Graph, grid: Grid, points: &[Point]) -> io::Result<Scene> {
        let (x, y) = points.iter().map(|&point| <(i64, i64)>::from(grid.steps(point))).unzip();
        let each = |is_said: bool, of: &dyn Fn(u32) -> Option<Amount>| {
            graph.vertices().filter(|_| is_said).map(of).collect()
        };
        let has_positions = graph.positions.is_some();
        let has_ranges = layout::has_round_ranges(graph);
        Ok(Scene {
            ground: self.ground(graph, &grid)?,
            labels: graph.labels(),
            costs: each(graph.has_costs(), &|vertex| {
                graph.cost(vertex).filter(|_| graph.is_candidate(vertex))
            }),
            demands: each(graph.has_demands(), &|vertex| graph.demand(vertex)),
            capacities: each(graph.has_capacities(), &|vertex| graph.capacity(vertex)),
            ranges: graph
                .siting
                .radii
                .iter()
                .filter(|_| has_ranges)
                .map(|radius| radius / grid.unit)
                .collect(),
            edges: graph
                .edges()
                .filter(|_| graph.edge_count() <= MOST_EDGES)
                .flat_map(|(a, b)| [a, b])
                .collect(),
            has_positions,
            grid,
            x,
            y,
            ..Scene::default()
        })
    }

    /// Weak points are sought only for a plan that `is_final`.
    pub fn scene(&mut self, marked: &Marked, is_final: bool) -> io::Result<Scene> {
        let (graph, placing) = (marked.graph, Placing::of(marked.graph));
        self.prepare(graph, &|| false);
        let (chart, points) = graph.charted().unwrap_or_else(|| match &self.layout {
            Some((_, points)) if placing == Placing::Stressed => (Chart::Plane, points.clone()),
            _ => (Chart::Plane, placing.points(marked)),
        });
        let (grid, spokes) = (Grid::new(chart, marked.frame(&points)), marked.spokes());
        let flat = |links: &[(u32, u32)]| links.iter().flat_map(|&(a, b)| [a, b]).collect();
        let (areas, bare) = (areas(marked, &grid), self.bare(graph, grid, &points)?);
        let failures =
            is_final.then(|| check::failures(marked.asked, marked.members).ok()?.ok()).flatten();
        Ok(Scene {
            words: Some(Words::of(marked)),
            comparison: marked.rival.map(|rival| rival.compared(marked)),
            remarks: placing
                .remark()
                .into_iter()
                .chain(areas.first().map(|_| AREAS_REMARK))
                .collect(),
            flags: graph.vertices().map(|vertex| flags(marked, vertex)).collect(),
            sites: marked.members.into(),
            colours: self.colours(marked, &points),
            service: Service::of(marked, &spokes),
            shows_edges: !bare.edges.is_empty() && marked.shows_edges(),
            bridges: flat(&marked.bridges(&spokes, &points)),
            backhaul: flat(&marked.backhaul),
            spare_links: flat(&marked.spare_links),
            weak: failures
                .map(|all| all.iter().map(|own| (own.vertex, own.cut_off.len())).collect()),
            shows_weak: marked.is_weak.is_some(),
            areas,
            ..bare
        })
    }
}

/// From the lowest bit, in the order of `FLAG` in `web/viewer/plan.js`.
fn flags(marked: &Marked, vertex: u32) -> u16 {
    let (graph, at) = (marked.asked, vertex as usize);
    let bits = [
        graph.is_client(vertex),
        graph.is_candidate(vertex),
        marked.chosen[at],
        marked.is_left_out(vertex),
        marked.is_skipped[at],
        marked.role(vertex) == Some(Mark::Required),
        marked.role(vertex) == Some(Mark::Forbidden),
        graph.is_root(vertex),
        marked.change(vertex) == Some(Mark::Added),
        marked.change(vertex) == Some(Mark::Dropped),
    ];
    bits.into_iter().rev().fold(0, |flags, bit| flags << 1 | u16::from(bit))
}

fn areas(marked: &Marked, grid: &Grid) -> Vec<Vec<Vec<i64>>> {
    let siting = &marked.graph.siting;
    let Some(Medium::Areas(system)) = siting.ground.as_ref().map(|own| &own.medium) else {
        return Vec::new();
    };
    let steps =
        |corner: Point| grid.steps(grid.chart.point(system.to_degrees(corner).unwrap_or(corner)));
    let rings = |&site: &u32| {
        let rings = siting.areas[site as usize]
            .iter()
            .flat_map(|part| part.interiors().iter().chain([part.exterior()]));
        rings.map(|ring| ring.coords().flat_map(|&corner| steps(corner.into())).collect()).collect()
    };
    marked.members.iter().map(rings).collect()
}

impl Service {
    fn of(marked: &Marked, spokes: &[(u32, u32)]) -> Self {
        let (graph, clusters) = (marked.graph, &marked.clusters);
        let (clients, heads) = spokes.iter().copied().unzip();
        let served = clusters.assignments.iter().flatten().map(|own| own.served).collect();
        let measure = graph.siting.measure.as_deref().filter(|_| graph.variant().hops == 1);
        let values = match (measure, &clusters.assignments, &clusters.values) {
            (Some(_), Some(all), _) => {
                all.iter().map(|own| graph.measured(own.link.length) as f32).collect()
            }
            (Some(_), None, Some((_, values))) => spokes
                .iter()
                .map(|&(client, _)| values[client as usize].unwrap_or(f64::NAN) as f32)
                .collect(),
            _ => match graph.in_space().ok().filter(|_| graph.positions.is_some()) {
                Some(space) => spokes
                    .iter()
                    .map(|&(client, head)| space.distance(client, head) as f32)
                    .collect(),
                None => Vec::new(),
            },
        };
        let is_own = measure.is_none() || graph.siting.is_on_ground;
        let name = measure.map_or(DISTANCE, |measure| &measure.name);
        let unit = match name {
            LOSS if is_own => "dB",
            DISTANCE if is_own && (graph.is_on_earth || graph.crs.is_some()) => "m",
            _ => "",
        };
        let is_higher_better = measure.is_some_and(|measure| measure.is_higher_better);
        Self { clients, heads, served, values, measure: name.into(), unit, is_higher_better }
    }
}
