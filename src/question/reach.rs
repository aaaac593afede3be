//! Which vertices each one covers, where that is further than its links.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use super::Graph;
use crate::support::error::Error;
use crate::support::limits;
use crate::support::lists::Lists;

/// So many vertices tell whether a reach is far past the limit, before it is counted in full.
const SAMPLED_CENTRES: usize = 200;

/// The links followed between two polls: some milliseconds. A smaller reach is always found whole.
const WORK_BETWEEN_POLLS: usize = 2_000_000;

/// Lengths are summed as whole numbers, of which the longest path has this many digits. So decimal
/// lengths add up exactly, and a path is as long one way as the other.
const LENGTH_DIGITS: i32 = 12;

pub(crate) const UNREACHED: u32 = u32::MAX;

/// For the shortest reach, which may be far below `--within`, the unit is a billionth. A path of this length still fits.
pub(crate) const LONGEST_PATH: f64 = 4e9;

impl Graph {
    fn units_per_length(&self) -> f64 {
        match self.siting.within {
            Some(_) if self.spec.shortest_reach => 1e9,
            Some(within) => 10f64.powi(LENGTH_DIGITS - within.log10().ceil() as i32),
            None => 1.0,
        }
    }

    /// Under `--within`, the length of each arc and of the longest path, in one whole unit.
    pub(crate) fn lengths(&self) -> Option<(Vec<u64>, u64)> {
        let (within, measure) = self.siting.within.zip(self.siting.measure.as_ref())?;
        let scale = self.units_per_length();
        let whole = |length: f64| (length.min(2.0 * within) * scale).round() as u64;
        Some((measure.values.iter().copied().map(whole).collect(), whole(within)))
    }

    /// For each candidate, the others that it covers, ascending. Other vertices may have no list. A
    /// reach that is past the limit is refused before it takes the memory. `None` if `must_stop`
    /// said so first.
    pub(crate) fn reach(&self, must_stop: &dyn Fn() -> bool) -> Result<Option<Arc<Lists>>, Error> {
        if self.variant().hops == 1 && self.siting.within.is_none() {
            return Ok(Some(self.arcs().clone()));
        }
        if let Some(reach) = self.found_reach.get() {
            return Ok(Some(reach.clone()));
        }
        let (mut search, centres) = (Search::new(self), self.candidates_in_order());
        // Gives each ball of every so many to `take`, unless it must stop or they are too many.
        let mut each_ball = |step: usize, most: u64, take: &mut dyn FnMut(&[u32])| {
            let mut entries = 0;
            for &centre in centres.iter().step_by(step) {
                let ball = search.ball(centre);
                entries += (step * ball.len()) as u64;
                if entries > most {
                    return Err(self.past_the_limit());
                }
                take(ball);
                if search.work > WORK_BETWEEN_POLLS {
                    search.work = 0;
                    if must_stop() {
                        return Ok(None);
                    }
                }
            }
            Ok(Some(entries))
        };
        let mut entries = Some(centres.len() as u64 * self.vertex_count() as u64);
        // A sample can be far out, so only a count decides near the limit.
        for (step, most) in
            [(centres.len().div_ceil(SAMPLED_CENTRES), 3 * limits::REACH), (1, limits::REACH)]
        {
            if entries > Some(limits::REACH / 2) {
                entries = each_ball(step.max(1), most, &mut |_| {})?;
            }
        }
        let mut balls = Lists::new();
        if entries.is_none()
            || each_ball(1, limits::REACH, &mut |ball| balls.push(ball.iter().copied()))?.is_none()
        {
            return Ok(None);
        }
        let reach = self.listed(&centres, &balls, |_| Vec::new());
        Ok(Some(self.found_reach.get_or_init(|| reach.into()).clone()))
    }

    /// A part of the reach that is soon found, and in which the allowed vertices still cover all the
    /// others that they can. A few have their whole reach, and the rest only their own links.
    pub(crate) fn partial_reach(&self) -> Result<Lists, Error> {
        let mut search = Search::new(self);
        let nearest = search.nearest(self.vertices().filter(|&vertex| self.is_allowed(vertex))).0;
        let (mut is_covered, mut centres, mut balls) =
            (vec![false; self.vertex_count()], Vec::new(), Lists::new());
        for (client, centre) in self.vertices().zip(nearest) {
            if self.is_client(client) && centre != UNREACHED && !is_covered[client as usize] {
                // Where links lead both ways, each neighbour within reach covers the client too.
                let others = search
                    .steps(client)
                    .filter(|&(other, _)| self.siting.one_way.is_none() && self.is_allowed(other));
                let cost = |&vertex: &u32| self.cost(vertex);
                let centre = [centre]
                    .into_iter()
                    .chain(others.map(|(other, _)| other))
                    .min_by_key(cost)
                    .unwrap_or(centre);
                let ball = search.ball(centre);
                ball.iter().chain([&centre]).for_each(|&other| is_covered[other as usize] = true);
                centres.push(centre);
                balls.push(ball.iter().copied());
                if balls.item_count() as u64 > limits::REACH {
                    return Err(self.past_the_limit());
                }
            }
        }
        let near = |vertex| search.steps(vertex).map(|(other, _)| other).collect();
        Ok(self.listed(&centres, &balls, near))
    }

    /// For each vertex its nearest member within reach, or [`UNREACHED`], and how far that is. Of equal
    /// ones it has the first.
    pub(crate) fn nearest(&self, members: &[u32]) -> (Vec<u32>, Vec<f64>) {
        let search = Search::new(self);
        let (nearest, distances) = search.nearest(members.iter().copied());
        let scale = self.units_per_length();
        (nearest, distances.into_iter().map(|distance| distance as f64 / scale).collect())
    }

    /// The balls of the centres, and `others` for the rest, in the order of the vertices.
    fn listed(&self, centres: &[u32], balls: &Lists, others: impl Fn(u32) -> Vec<u32>) -> Lists {
        let mut place = vec![None; self.vertex_count()];
        centres.iter().zip(0..).for_each(|(&centre, at)| place[centre as usize] = Some(at));
        let mut reach = Lists::with_capacity(place.len(), balls.item_count());
        for (vertex, place) in (0..).zip(place) {
            match place {
                Some(at) => reach.push(balls[at].iter().copied()),
                None => reach.push(others(vertex)),
            }
        }
        reach.sort_and_dedup();
        reach
    }

    /// In depth-first order, so that each ball is mostly in the cache from the one before.
    fn candidates_in_order(&self) -> Vec<u32> {
        let (mut is_seen, mut order, mut waiting) =
            (vec![false; self.vertex_count()], Vec::new(), Vec::new());
        let mut is_new = |&vertex: &u32| !std::mem::replace(&mut is_seen[vertex as usize], true);
        for start in self.vertices() {
            waiting.extend(Some(start).filter(&mut is_new));
            while let Some(vertex) = waiting.pop() {
                order.extend(self.is_candidate(vertex).then_some(vertex));
                waiting.extend(self.neighbours[vertex].iter().copied().filter(&mut is_new));
            }
        }
        order
    }

    fn past_the_limit(&self) -> Error {
        let (flag, advice) = match self.siting.within {
            Some(within) => (format!("--within {within}"), "a shorter distance"),
            None => (format!("--hops {}", self.variant().hops), "fewer hops"),
        };
        Error::Invalid(format!(
            "with {flag} the vertices cover more than the limit of {} vertices in all; give {advice}",
            limits::REACH
        ))
    }
}

pub(super) struct Search<'a> {
    /// With lengths, only those that are within reach, the shortest of each vertex first. So a search
    /// that comes to a hub follows only the arcs that it can use.
    arcs: Cow<'a, Lists>,
    /// Empty if each arc is one hop.
    lengths: Vec<u64>,
    most: u64,
    units_per_length: f64,
    /// From the last centre, or `u64::MAX`.
    distances: Vec<u64>,
    reached: Vec<u32>,
    waiting: BinaryHeap<Reverse<(u64, u32)>>,
    work: usize,
}

/// The arcs that are no longer than `most`, and their lengths.
fn shortest_first(arcs: &Lists, lengths: &[u64], most: u64) -> (Lists, Vec<u64>) {
    let (mut kept, mut kept_lengths, mut own) = (Lists::new(), Vec::new(), Vec::new());
    for (vertex, heads) in (0..).zip(arcs.iter()) {
        let all = lengths[arcs.span(vertex)].iter().copied().zip(heads.iter().copied());
        own.extend(all.filter(|&(length, _)| length <= most));
        own.sort_unstable();
        kept.push(own.iter().map(|&(_, head)| head));
        kept_lengths.extend(own.drain(..).map(|(length, _)| length));
    }
    (kept, kept_lengths)
}

impl<'a> Search<'a> {
    pub fn new(graph: &'a Graph) -> Self {
        let (arcs, lengths, most) = match graph.lengths() {
            Some((lengths, most)) => {
                let (arcs, lengths) = shortest_first(graph.arcs(), &lengths, most);
                (Cow::Owned(arcs), lengths, most)
            }
            None => (Cow::Borrowed(&**graph.arcs()), Vec::new(), graph.variant().hops.into()),
        };
        let distances = vec![u64::MAX; graph.vertex_count()];
        Self {
            arcs,
            lengths,
            most,
            units_per_length: graph.units_per_length(),
            distances,
            reached: Vec::new(),
            waiting: BinaryHeap::new(),
            work: 0,
        }
    }

    fn steps(&self, vertex: u32) -> impl Iterator<Item = (u32, u64)> {
        let lengths = self.arcs.span(vertex).map(|at| self.lengths.get(at).copied().unwrap_or(1));
        self.arcs[vertex].iter().copied().zip(lengths)
    }

    /// The other vertices within reach.
    fn ball(&mut self, centre: u32) -> &[u32] {
        self.search(centre, self.distances.len())
    }

    /// Dijkstra's search or, in hops, a breadth-first one. It ends once it has reached so many vertices, and their
    /// distances may then still be too long.
    fn search(&mut self, centre: u32, enough: usize) -> &[u32] {
        let Self { arcs, lengths, most, distances, reached, waiting, work, .. } = self;
        reached.drain(..).for_each(|vertex| distances[vertex as usize] = u64::MAX);
        reached.push(centre);
        distances[centre as usize] = 0;
        waiting.clear();
        waiting.push(Reverse((0, centre)));
        let (mut next, has_lengths) = (0, !lengths.is_empty());
        while reached.len() < enough {
            let in_order = reached.get(next).map(|&vertex| (distances[vertex as usize], vertex));
            let nearest = if has_lengths {
                waiting.pop().map(|nearest| nearest.0)
            } else {
                in_order.filter(|(hops, _)| hops < most)
            };
            let Some((distance, vertex)) = nearest else { break };
            next += 1;
            if distance > distances[vertex as usize] {
                continue;
            }
            *work += 1;
            for (&other, at) in arcs[vertex].iter().zip(arcs.span(vertex)) {
                let (further, known) =
                    (distance + lengths.get(at).unwrap_or(&1), &mut distances[other as usize]);
                if further > *most {
                    break;
                }
                *work += 1;
                if further < *known {
                    reached.extend((*known == u64::MAX).then_some(other));
                    *known = further;
                    waiting.extend(has_lengths.then_some(Reverse((further, other))));
                }
            }
        }
        &reached[1..]
    }

    /// Gives each other vertex that is within reach and no further than this, with its distance.
    pub fn measure_ball(&mut self, centre: u32, most: f64, mut take: impl FnMut(u32, f64)) {
        let whole = self.most;
        self.most = whole.min((most * self.units_per_length) as u64);
        self.search(centre, usize::MAX);
        self.most = whole;
        for &other in &self.reached[1..] {
            take(other, self.distances[other as usize] as f64 / self.units_per_length);
        }
    }

    /// From all sources at once. A source is its own nearest.
    fn nearest(&self, sources: impl Iterator<Item = u32>) -> (Vec<u32>, Vec<u64>) {
        let mut best = vec![(u64::MAX, UNREACHED); self.distances.len()];
        let (sources, mut waiting) = (Vec::from_iter(sources), BinaryHeap::new());
        sources.iter().for_each(|&source| best[source as usize] = (0, source));
        // The sources may be nearly all vertices, so they stay out of the heap.
        let mut sources = sources.into_iter().map(|source| Reverse((0, source, source)));
        while let Some(Reverse((distance, source, vertex))) =
            sources.next().or_else(|| waiting.pop())
        {
            if (distance, source) > best[vertex as usize] {
                continue;
            }
            for (other, length) in self.steps(vertex) {
                let (offer, known) = ((distance + length, source), &mut best[other as usize]);
                if offer < *known && offer.0 <= self.most && known.1 != other {
                    *known = offer;
                    waiting.push(Reverse((offer.0, source, other)));
                }
            }
        }
        best.into_iter().map(|(distance, source)| (source, distance)).unzip()
    }
}
