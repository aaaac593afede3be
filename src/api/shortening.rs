//! Ties go to short links. Once a run is over, this swaps a site for another that costs no more, while the mean
//! distance falls. It is the interchange of Teitz and Bart for the p-median problem, and claims no optimum.
//!
//! A swap must leave each client that has its cover with it, which the counts of the clients tell at once. Where a plan
//! must do more than that, the verifier judges the swap too.

use std::time::{Duration, Instant};

use smallvec::SmallVec;

use super::options::SolveOptions;
use crate::engine::Method;
use crate::question::amount::Amount;
use crate::question::costs_and_roles::Role;
use crate::question::distances::{Balls, Distances};
use crate::question::{Graph, check};
use crate::solution::{MethodStats, RunRecord, Solution};
use crate::support::error::Error;

/// It takes this share of the run, or this long.
const TIME_DIVISOR: u32 = 10;
const LEAST_TIME: Duration = Duration::from_millis(20);
/// A run that ends at its limit leaves it this share of the time.
const RESERVED_DIVISOR: u32 = 50;
/// A run that no clock may decide gives it so many links to look at. A verdict counts as a pass over the graph.
const MOST_WORK: usize = 5_000_000;

pub(super) fn is_wanted(graph: &Graph, options: &SolveOptions) -> bool {
    graph.has_candidates()
        && graph.has_distances()
        && !options.without.iter().any(|name| name == Method::Shortening.name())
}

/// What is left of a time limit for the run itself.
pub(super) fn limit_before(limit: Duration) -> Duration {
    limit - limit / RESERVED_DIVISOR
}

pub(super) fn shorten(
    solution: &mut Solution,
    options: &SolveOptions,
    is_repeatable: bool,
) -> Result<(), Error> {
    let (graph, began) = (solution.graph().clone(), Instant::now());
    let left =
        options.time_limit.map_or(Duration::MAX, |limit| limit.saturating_sub(solution.time()));
    let length = (solution.time() / TIME_DIVISOR).min(left).max(LEAST_TIME);
    // On a large graph it would take longer than that even to begin.
    if options.is_interrupted()
        || !is_repeatable && LEAST_TIME.mul_f64(graph.vertex_count() as f64 / 20_000.0) > length
    {
        return Ok(());
    }
    let (distances, reach) =
        (Distances::new(&graph), solution.reach().map_or(u64::MAX, |own| own.millionths() as u64));
    let mut search = Interchange::new(
        &graph,
        distances.balls(|client| graph.is_client(client)),
        &solution.members,
        reach,
    )?;
    let sites = Vec::from_iter(graph.vertices().filter(|&vertex| graph.is_allowed(vertex)));
    let mut fruitless = 0;
    for &site in sites.iter().cycle() {
        let is_over =
            if is_repeatable { search.work > MOST_WORK } else { began.elapsed() > length };
        if fruitless == sites.len() || is_over {
            break;
        }
        fruitless = if search.try_to_enter(site) { 0 } else { fruitless + 1 };
    }
    if search.members != solution.members {
        solution.swap_for(search.members)?;
    }
    let (name, seconds) =
        (Method::Shortening.name().into(), began.elapsed().as_micros() as f64 / 1e6);
    let [cost_gain, bound_gain] = [Amount::default(); 2];
    let methods =
        vec![MethodStats { name, seconds, turns: 1, cost_gain, bound_gain, removed: None }];
    solution.run.add(RunRecord { methods, ..RunRecord::default() });
    solution.run.time += began.elapsed();
    Ok(())
}

/// A client's chosen heads, the nearest first. One that serves itself stands for as many as it needs.
type Heads = SmallVec<[(f64, u32); 3]>;

fn demand(graph: &Graph, client: u32) -> f64 {
    graph.demand(client).map_or(1.0, |own| own.millionths() as f64 / 1e6)
}

struct Interchange<'a> {
    graph: &'a Graph,
    balls: Balls<'a>,
    reach: u64,
    charges: Vec<u64>,
    /// Ascending.
    members: Vec<u32>,
    heads: Vec<Heads>,
    /// For each member, how many clients have their cover and would not without it.
    dependants: Vec<u32>,
    /// Of the members, where the verifier judges the swaps: the demand that they cover, and their mean distance.
    judged: Option<(Option<Amount>, f64)>,
    /// The distances of all clients to their nearest heads, weighted by demand, and all that they want.
    sum: f64,
    wanted: f64,
    work: usize,
}

impl<'a> Interchange<'a> {
    fn new(graph: &'a Graph, balls: Balls<'a>, members: &[u32], reach: u64) -> Result<Self, Error> {
        let (count, spec) = (graph.vertex_count(), graph.spec);
        let wanted = graph
            .vertices()
            .map(|client| demand(graph, client) * f64::from(graph.need(client)))
            .sum();
        let (heads, dependants) = (vec![Heads::new(); count], vec![0; count]);
        let mut search = Self {
            graph,
            balls,
            reach,
            charges: graph.charges()?,
            members: members.into(),
            heads,
            dependants,
            judged: None,
            sum: 0.0,
            wanted,
            work: 0,
        };
        for &member in members {
            let ball = search.ball(member);
            search.flip(member, &ball, true);
        }
        let is_plain = !(graph.variant().uses_edges()
            || spec.survive
            || spec.is_partial()
            || graph.has_capacities());
        if !is_plain || graph.siting.skips_unreachable && graph.has_backup() {
            search.judged = Some(search.verdict(members, f64::INFINITY).unwrap_or((None, 0.0)));
        }
        Ok(search)
    }

    fn ball(&mut self, site: u32) -> Vec<(u32, f64)> {
        let own = if self.graph.variant().covers_itself() { self.graph.need(site) } else { 0 };
        let mut ball = vec![(site, 0.0); own.min(1) as usize];
        self.balls.around(site, self.reach, |client, length| ball.push((client, length)));
        self.work += 1 + ball.len();
        ball
    }

    /// The heads that the client cannot do without.
    fn vital(&self, client: u32) -> SmallVec<[u32; 3]> {
        let (heads, need) = (&self.heads[client as usize], self.graph.need(client) as usize);
        let is_vital = |&head: &u32| {
            heads.len() >= need && heads.iter().filter(|own| own.1 != head).count() < need
        };
        let mut vital = SmallVec::from_iter(
            heads.iter().map(|own| own.1).filter(|_| heads.len() < 2 * need).filter(is_vital),
        );
        vital.dedup();
        vital
    }

    /// Gives by how much the sum of the distances, weighted by demand, has risen.
    fn flip(&mut self, site: u32, ball: &[(u32, f64)], enters: bool) -> f64 {
        let mut rise = 0.0;
        for &(client, length) in ball {
            let need = self.graph.need(client) as usize;
            self.vital(client).into_iter().for_each(|head| self.dependants[head as usize] -= 1);
            let (heads, sum) = (&mut self.heads[client as usize], |heads: &Heads| {
                heads.iter().take(need).map(|own| own.0).sum::<f64>()
            });
            let before = sum(heads);
            match enters {
                true => heads.insert_many(
                    heads.partition_point(|own| own.0 < length),
                    std::iter::repeat_n((length, site), if client == site { need } else { 1 }),
                ),
                false => heads.retain(|own| own.1 != site),
            }
            rise += (sum(heads) - before) * demand(self.graph, client);
            self.vital(client).into_iter().for_each(|head| self.dependants[head as usize] += 1);
        }
        (self.sum, self.work) = (self.sum + rise, self.work + 4 * ball.len());
        rise
    }

    /// `None` unless they are valid, and their mean distance is below `least`.
    fn verdict(&mut self, members: &[u32], least: f64) -> Option<(Option<Amount>, f64)> {
        let (graph, reached) = (self.graph, self.graph.reached(members));
        self.work += 10 * (graph.vertex_count() + graph.edge_count());
        let is_near = reached
            .as_ref()
            .is_none_or(|own| own.reach.is_some_and(|own| own.millionths() <= self.reach.into()));
        let ordinary = reached.as_ref().map_or(graph, |own| &own.graph);
        (is_near && check::check(ordinary, members).is_ok()).then_some(())?;
        // A site that costs no more may still make the backhaul longer.
        let cost = |members| check::cost(graph, members).ok();
        (!graph.has_link_costs() || cost(members) <= cost(&self.members)).then_some(())?;
        let mean = ordinary.mean_distance(members, &ordinary.assignments(members)).unwrap_or(0.0);
        let covered = || ordinary.spec.budget.and_then(|_| check::covered(ordinary, members));
        (mean < least).then(|| (covered().map(|[covered, _]| covered), mean))
    }

    /// Tells whether it has taken the place of a member.
    fn try_to_enter(&mut self, site: u32) -> bool {
        let Err(place) = self.members.binary_search(&site) else { return false };
        let ball = self.ball(site);
        let mut near = Vec::from_iter(
            ball.iter().flat_map(|&(client, _)| &self.heads[client as usize]).map(|own| own.1),
        );
        near.sort_unstable();
        near.dedup();
        near.retain(|&member| {
            self.charges[member as usize] >= self.charges[site as usize]
                && self.graph.role(member) != Some(Role::Required)
                && self.dependants[member as usize] as usize <= ball.len()
        });
        if near.is_empty() {
            return false;
        }
        let gain = self.flip(site, &ball, true);
        near.retain(|&member| self.dependants[member as usize] == 0);
        for member in near {
            let own = self.ball(member);
            let is_shorter = gain + self.flip(member, &own, false) < 1e-9 * gain.min(0.0);
            let mut members = self.members.clone();
            members.insert(place, site);
            members.retain(|&other| other != member);
            let is_taken = match self.judged {
                None => is_shorter,
                Some((covered, mean)) => {
                    // With capacities, the nearest heads give only a bound on the mean.
                    let may_gain =
                        is_shorter || self.graph.has_capacities() && self.sum < mean * self.wanted;
                    let verdict =
                        may_gain.then(|| self.verdict(&members, mean * (1.0 - 1e-9))).flatten();
                    let better = verdict.filter(|own| own.0 >= covered);
                    better.inspect(|&own| self.judged = Some(own)).is_some()
                }
            };
            if is_taken {
                self.members = members;
                return true;
            }
            self.flip(member, &own, true);
        }
        self.flip(site, &ball, false);
        false
    }
}
