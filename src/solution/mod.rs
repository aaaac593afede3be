//! What a run gives: progress while it lasts, and a verified solution.

mod bounds;
mod count;
mod progress;
mod record;
mod score;

pub(crate) mod file;
pub(crate) mod table;

use std::sync::{Arc, OnceLock};
use std::time::Duration;

pub(crate) use bounds::Bounds;
pub(crate) use count::Count;
pub(crate) use progress::Descent;
pub use progress::Progress;
pub use record::MethodStats;
pub(crate) use record::RunRecord;
pub(crate) use score::Score;

use crate::engine::StopReason;
use crate::proof::ProverKind;
use crate::question::allocation::Assignment;
use crate::question::amount::Amount;
use crate::question::backhaul::Branch;
use crate::question::shortest::{MOST_LINKS, Reached};
use crate::question::{Graph, check};
use crate::support::error::{Error, invalid};
use crate::support::evidence::Evidence;

/// A set of vertices that has passed the verifier, with its graph and a lower bound.
#[derive(Clone, Debug)]
pub struct Solution {
    graph: Graph,
    /// Ascending.
    pub(crate) members: Vec<u32>,
    labels: Vec<String>,
    /// In a repair, the vertices that it adds to the earlier solution, and those that it drops.
    changes: Option<[Vec<u32>; 2]>,
    added: Vec<String>,
    dropped: Vec<String>,
    uncovered: Vec<String>,
    cost: Amount,
    cost_bound: Amount,
    lower_bound: usize,
    pub(crate) coverage: Option<Coverage>,
    /// If the shortest reach is sought: that of the set, its bound, and the ordinary question at that reach.
    reach: Option<([Amount; 2], Graph)>,
    /// Found when they are first needed.
    assignments: Arc<OnceLock<Vec<Assignment>>>,
    branches: Arc<OnceLock<Vec<Branch>>>,
    pub(crate) count: Option<Count>,
    /// Whether its file must state the whole question for the sake of its run, whatever its graph.
    pub(crate) states_question: bool,
    pub(crate) run: RunRecord,
    warnings: Vec<String>,
    /// The evidence, with the bound that it proves, until it is written.
    pub(crate) certificate: Option<(Evidence, Amount)>,
}

/// What a set covers under a budget or a share.
#[derive(Clone, Copy, Debug, serde::Serialize)]
pub(crate) struct Coverage {
    covered: Amount,
    covered_bound: Amount,
    demand: Amount,
}

impl Solution {
    /// Verifies vertices from anywhere, so that they can be saved or drawn. The bounds are 0.
    ///
    /// # Errors
    /// As [`Graph::cost_of`].
    pub fn of(graph: &Graph, vertices: &[impl AsRef<str>]) -> Result<Self, Error> {
        graph.check_verifiable()?;
        Self::of_members(graph, check::checked_vertices(graph, vertices)?)
    }

    /// `members` have passed the verifier.
    fn of_members(graph: &Graph, members: Vec<u32>) -> Result<Self, Error> {
        let changes = graph.changes(&members);
        let reach = match graph.reached(&members) {
            Some(Reached { reach: Some(reach), graph }) => {
                Some(([reach, Amount::default()], graph))
            }
            Some(_) => {
                return invalid!(
                    "this set has more than the limit of {MOST_LINKS} links within its reach"
                );
            }
            None => None,
        };
        let ordinary = reach.as_ref().map_or(graph, |(_, ordinary)| ordinary);
        let coverage = check::covered(ordinary, &members).map(|[covered, demand]| Coverage {
            covered,
            covered_bound: demand,
            demand,
        });
        let uncovered = if coverage.is_some() {
            check::uncovered(ordinary, &members)
        } else {
            check::skipped(graph)
        };
        let [added, dropped] = changes.as_ref().map_or_else(Default::default, |lists| {
            lists.each_ref().map(|list| graph.labels_of(list))
        });
        Ok(Self {
            graph: graph.clone(),
            labels: graph.labels_of(&members),
            cost: check::cost(graph, &members)?,
            members,
            changes,
            added,
            dropped,
            uncovered: graph.labels_of(&uncovered),
            coverage,
            reach,
            assignments: Arc::default(),
            branches: Arc::default(),
            cost_bound: Amount::default(),
            lower_bound: 0,
            count: None,
            states_question: false,
            run: RunRecord::default(),
            warnings: Vec::new(),
            certificate: None,
        })
    }

    /// The graph, with the question that this answers.
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// The question that it answers, in one sentence.
    pub fn question(&self) -> String {
        self.graph.question(self.uncovered.len())
    }

    /// Under a budget or a share, the demand that the set covers.
    pub fn covered(&self) -> Option<Amount> {
        self.coverage.map(|coverage| coverage.covered)
    }

    /// No valid set covers more.
    pub fn covered_bound(&self) -> Option<Amount> {
        self.coverage.map(|coverage| coverage.covered_bound)
    }

    /// The demand of all clients.
    pub fn demand(&self) -> Option<Amount> {
        self.coverage.map(|coverage| coverage.demand)
    }

    /// After [`Graph::set_shortest_reach`], the least reach at which the set is valid, rounded up to six decimals.
    pub fn reach(&self) -> Option<Amount> {
        self.reach.as_ref().map(|([reach, _], _)| *reach)
    }

    /// No set within the budget has a shorter reach.
    pub fn reach_bound(&self) -> Option<Amount> {
        self.reach.as_ref().map(|([_, bound], _)| *bound)
    }

    /// Takes a bound on the reach if it is higher, and tells whether it was. One that the set refutes is not.
    fn raise_reach_bound(&mut self, bound: Option<Amount>) -> bool {
        let higher = self
            .reach
            .as_mut()
            .zip(bound)
            .filter(|(([reach, own], _), bound)| own < bound && bound <= reach);
        higher.map(|(([_, own], _), bound)| *own = bound).is_some()
    }

    /// The graph in which the set does its work.
    pub(crate) fn graph_at_reach(&self) -> &Graph {
        self.reach.as_ref().map_or(&self.graph, |(_, ordinary)| ordinary)
    }

    fn assignments(&self) -> &[Assignment] {
        self.assignments.get_or_init(|| self.graph_at_reach().assignments(&self.members))
    }

    /// With capacities, each chosen vertex and the demand of the others that it serves. Otherwise it is empty.
    pub fn loads(&self) -> Vec<(String, Amount)> {
        let loads = self
            .graph
            .has_capacities()
            .then(|| self.graph.loads(&self.members, self.assignments()));
        self.labels.iter().cloned().zip(loads.into_iter().flatten()).collect()
    }

    pub(crate) fn branches(&self) -> &[Branch] {
        self.branches.get_or_init(|| self.graph.branches(&self.members))
    }

    /// For each vertex, the next on its way to a root. Empty if there is no backhaul.
    fn parents(&self) -> Vec<Option<u32>> {
        let mut parents =
            vec![None; if self.graph.has_backhaul() { self.graph.vertex_count() } else { 0 }];
        self.branches().iter().for_each(|own| parents[own.vertex as usize] = Some(own.parent));
        parents
    }

    /// The links of its backhaul, if it has one: each chosen vertex with the next on its way to a root, and parents
    /// first. Without roots, the tree starts from the first chosen vertex.
    pub fn backhaul(&self) -> Vec<(String, String)> {
        let label = |vertex| self.graph.labels.get(vertex).into_owned();
        self.branches().iter().map(|own| (label(own.vertex), label(own.parent))).collect()
    }

    /// If links have costs, the part of [`Self::cost`] that those of the backhaul make up.
    pub fn backhaul_cost(&self) -> Option<Amount> {
        self.graph.backhaul_cost(&self.members)
    }

    /// Each client with each other vertex that serves it, and how much of its demand that one serves. A client has
    /// as many heads as its cover asks for, or more where capacities split its demand.
    pub fn served(&self) -> Vec<(String, String, Amount)> {
        let label = |vertex| self.graph.labels.get(vertex).into_owned();
        self.assignments()
            .iter()
            .map(|own| (label(own.link.client), label(own.link.head), own.served))
            .collect()
    }

    /// The mean distance from a client to its heads, weighted by what they serve of its demand. It is `None` unless the
    /// graph has distances, and has candidates or capacities or seeks the shortest reach.
    pub fn mean_distance(&self) -> Option<f64> {
        let graph = &self.graph;
        let is_told = graph.has_candidates() || graph.has_capacities() || graph.spec.shortest_reach;
        let mean = (is_told && graph.has_distances())
            .then(|| graph.mean_distance(&self.members, self.assignments()))??;
        Some((mean * 1e6).round() / 1e6)
    }

    /// For two answers to one question.
    pub(crate) fn is_better_than(&self, other: &Self) -> bool {
        self.graph.objective().is_better(self.score().values()[0], other.score().values()[0])
    }

    /// Takes a bound on the cover if it is tighter, and tells whether it was. One that the set refutes is not.
    fn tighten_covered_bound(&mut self, bound: Option<Amount>) -> bool {
        let tighter = self
            .coverage
            .as_mut()
            .zip(bound)
            .filter(|(own, bound)| (own.covered..own.covered_bound).contains(bound));
        tighter.map(|(own, bound)| own.covered_bound = bound).is_some()
    }

    /// The clients that were skipped, as they cannot get all their cover. Under a budget or a share, all
    /// that the set misses.
    pub fn uncovered(&self) -> &[String] {
        &self.uncovered
    }

    /// Each chosen vertex and each covered client, with its cluster head: itself if it is chosen, and
    /// else its best or nearest chosen vertex.
    pub fn cluster_heads(&self) -> Vec<(String, String)> {
        let label = |vertex| self.graph.labels.get(vertex).into_owned();
        let heads = self.graph.vertices().zip(self.graph_at_reach().clusters(&self.members).heads);
        heads.filter_map(|(vertex, head)| Some((label(vertex), label(head?)))).collect()
    }

    /// The labels of the chosen vertices.
    pub fn vertices(&self) -> &[String] {
        &self.labels
    }

    /// The number of chosen vertices.
    pub fn size(&self) -> usize {
        self.members.len()
    }

    /// No valid set is smaller than this.
    pub fn lower_bound(&self) -> usize {
        self.lower_bound
    }

    /// What the set costs, with what a repair adds. With no costs, that is its size.
    pub fn cost(&self) -> Amount {
        self.cost
    }

    /// No valid set costs less than this.
    pub fn cost_bound(&self) -> Amount {
        self.cost_bound
    }

    /// Whether the set is proved cheapest, which with no costs is smallest. Under a budget, whether it is
    /// proved to cover most, or to have the shortest reach if that is sought.
    pub fn is_optimal(&self) -> bool {
        let [value, bound] = self.score().values();
        value == bound
    }

    /// If it was asked for, the number of cheapest sets in decimal digits, as it may fit no integer type. If
    /// the run ended first it is the number that were known, which is 0 before any set is proved cheapest.
    pub fn count(&self) -> Option<&str> {
        self.count.as_ref().map(|count| &count.digits[..])
    }

    /// Whether there is a [`Self::count`], and no cheapest set is missing from it.
    pub fn is_count_complete(&self) -> bool {
        self.count.as_ref().is_some_and(|count| count.is_complete)
    }

    /// After [`Graph::keep`], the chosen vertices that the earlier set lacked.
    pub fn added(&self) -> &[String] {
        &self.added
    }

    /// After [`Graph::keep`], the vertices of the earlier set that are in the graph but not chosen.
    pub fn dropped(&self) -> &[String] {
        &self.dropped
    }

    /// How long the run took.
    pub fn time(&self) -> Duration {
        self.run.time
    }

    /// When the run first had a set as good as this.
    pub fn time_to_best(&self) -> Duration {
        self.run.time_to_best
    }

    /// Why the run ended.
    pub fn stop_reason(&self) -> StopReason {
        self.run.stop_reason.unwrap_or(StopReason::Interrupted)
    }

    /// The restarts that were made.
    pub fn restarts(&self) -> u64 {
        self.run.restarts
    }

    /// How often the searches added or removed a vertex.
    pub fn moves(&self) -> u64 {
        self.run.moves
    }

    /// The provers that closed some part of the graph. There is none where reductions and
    /// counting did it all.
    pub fn provers(&self) -> &[ProverKind] {
        &self.run.provers
    }

    /// What each method that had a turn took and gave.
    pub fn stats(&self) -> &[MethodStats] {
        &self.run.methods
    }

    /// What went wrong without harm to the set or the bound, as sentences to show to the user.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    pub(crate) fn warn(&mut self, warning: String) {
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }
}
