//! Backup, failures, capacities and limits from their definitions, for brute force. Sets of vertices are bits. The
//! unit tests use this file too.

use proptest::prelude::*;

use super::{Amount, Graph, Problem};

#[derive(Clone, Copy, Debug)]
pub struct Site {
    pub need: u32,
    pub cost: u64,
    pub demand: u64,
    pub is_required: bool,
    pub is_forbidden: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Goal {
    Cover,
    Survive,
    Budget(u64),
    Share(u64),
}

#[derive(Clone, Debug)]
pub struct Aimed {
    pub sites: Vec<Site>,
    pub links: Vec<u32>,
    pub problem: Problem,
    pub hops: u32,
    pub skips: bool,
    pub goal: Goal,
    /// Empty if there are none.
    pub capacities: Vec<u64>,
}

pub fn members(set: u32) -> Vec<u32> {
    (0..32).filter(|at| set >> at & 1 == 1).collect()
}

fn flood(from: u32, next: impl Fn(u32) -> u32) -> u32 {
    let (mut seen, mut waiting) = (1u32 << from, 1u32 << from);
    while waiting != 0 {
        let new = next(waiting.trailing_zeros()) & !seen;
        (seen, waiting) = (seen | new, waiting & (waiting - 1) | new);
    }
    seen
}

/// Sparse graphs have cut vertices, leaves and cycles, and few clients leave room for relays.
pub fn questions(most: usize, goals: impl Strategy<Value = Goal>) -> impl Strategy<Value = Aimed> {
    let problems = [
        Problem::Plain,
        Problem::Total,
        Problem::WeaklyConnected,
        Problem::WeaklyConnected,
        Problem::Connected,
        Problem::Connected,
    ];
    let sites = prop::collection::vec(any::<[u8; 4]>(), 1..=most);
    let pairs = prop::collection::vec((0..most, 0..most), most..4 * most);
    (sites, pairs, prop::sample::select(problems.to_vec()), goals, any::<[u8; 6]>()).prop_map(
        |(sites, pairs, problem, goal, draws)| {
            let [needs, costs, roles, hops, skips, density] = draws;
            let is_partial = matches!(goal, Goal::Budget(_) | Goal::Share(_));
            let site = |&[need, cost, demand, role]: &[u8; 4]| {
                let need = [&[1][..], &[2], &[0, 1], &[0, 0, 0, 1], &[0, 1, 2, 3], &[0, 2]]
                    [usize::from(needs % 6)][..]
                    .iter()
                    .cycle()
                    .nth(need.into());
                let (need, role) = (*need.unwrap(), role % 16);
                let is_forbidden =
                    [false, false, role > 12, need > 0 && role > 3][usize::from(roles % 4)];
                Site {
                    need: if is_partial { need.min(1) } else { need },
                    cost: [1, 1, u64::from(cost % 4), 1 + u64::from(cost % 9)]
                        [usize::from(costs % 4)],
                    demand: [1, u64::from(demand % 3), u64::from(demand)]
                        [usize::from(costs / 4 % 3)],
                    is_required: role == 0 && roles % 3 == 0,
                    is_forbidden,
                }
            };
            let (count, mut links) = (sites.len(), vec![0; sites.len()]);
            for (a, b) in pairs
                .into_iter()
                .take(count * usize::from(2 + density % 6) / 2)
                .map(|(a, b)| (a % count, b % count))
            {
                links[a] |= u32::from(a != b) << b;
                links[b] |= u32::from(a != b) << a;
            }
            Aimed {
                sites: sites.iter().map(site).collect(),
                links,
                problem: if is_partial { Problem::Plain } else { problem },
                hops: if goal != Goal::Survive && hops % 4 == 0 { 2 } else { 1 },
                skips: skips % 3 == 0,
                goal,
                capacities: Vec::new(),
            }
        },
    )
}

/// With capacities, or with a limit and needs above 1.
pub fn served(most: usize) -> impl Strategy<Value = Aimed> {
    let draws = prop::collection::vec(any::<u8>(), most);
    let goals = prop_oneof![Just(Goal::Cover), limits()];
    (questions(most, goals), draws, any::<u8>()).prop_map(|(mut question, draws, style)| {
        if question.is_partial() && style % 3 == 0 {
            question
                .sites
                .iter_mut()
                .zip(&draws)
                .for_each(|(site, draw)| site.need *= 1 + u32::from(draw % 3));
            return question;
        }
        let largest = question.sites.iter().map(|site| site.demand).max().unwrap_or(0);
        let capacity = |&draw: &u8| match style % 4 {
            0 => u64::from(draw) % (3 * largest + 2),
            times => u64::from(times) * largest,
        };
        question.capacities = draws.iter().take(question.sites.len()).map(capacity).collect();
        question
    })
}

/// Capacities take longer by brute force, so they get fewer vertices.
pub fn all_questions(most: usize) -> impl Strategy<Value = Aimed> {
    prop_oneof![3 => questions(most, goals()), 2 => served(most.min(8))]
}

pub fn backups() -> impl Strategy<Value = Goal> {
    prop::sample::select(vec![Goal::Cover, Goal::Survive, Goal::Survive])
}

/// They include a budget of 0 and one that buys everything.
pub fn limits() -> impl Strategy<Value = Goal> {
    let shares = prop::sample::select(vec![0, 30, 50, 75, 90, 100]).prop_map(Goal::Share);
    prop_oneof![3 => (0..9u64).prop_map(Goal::Budget), 1 => Just(Goal::Budget(1000)), 3 => shares]
}

pub fn goals() -> impl Strategy<Value = Goal> {
    prop_oneof![2 => backups(), 1 => limits()]
}

impl Aimed {
    pub fn graph(&self) -> Graph {
        let pairs = (0..)
            .zip(&self.links)
            .flat_map(|(a, links)| members(links | 1 << a).into_iter().map(move |b| (a, b)));
        self.posed_on(Graph::from_edges(pairs).unwrap())
    }

    /// Its vertices are numbered from 0.
    pub fn posed_on(&self, mut graph: Graph) -> Graph {
        graph.set_problem(self.problem, self.hops).unwrap();
        for (vertex, site) in self.sites.iter().enumerate() {
            let label = &vertex.to_string();
            graph.set_cover(label, site.need).unwrap();
            graph.set_cost(label, site.cost.into()).unwrap();
            site.is_required.then(|| graph.require(label).unwrap());
            site.is_forbidden.then(|| graph.forbid(label).unwrap());
            let capacity = self.capacities.get(vertex);
            (self.is_partial() || capacity.is_some())
                .then(|| graph.set_demand(label, site.demand.into()).unwrap());
            capacity.into_iter().for_each(|&most| graph.set_capacity(label, most.into()).unwrap());
        }
        self.skips.then(|| graph.skip_unreachable());
        match self.goal {
            Goal::Cover => {}
            Goal::Survive => graph.survive(),
            Goal::Budget(budget) => graph.set_budget(budget.into()),
            Goal::Share(share) => graph.set_share(Amount::from(share)).unwrap(),
        }
        graph
    }

    pub fn is_partial(&self) -> bool {
        matches!(self.goal, Goal::Budget(_) | Goal::Share(_))
    }

    pub fn all(&self) -> u32 {
        (1 << self.sites.len()) - 1
    }

    fn with(&self, test: impl Fn(u32, &Site) -> bool) -> u32 {
        (0..).zip(&self.sites).map(|(vertex, site)| u32::from(test(vertex, site)) << vertex).sum()
    }

    fn reach(&self, vertex: u32) -> u32 {
        let near = self.links[vertex as usize];
        let far = members(near)
            .into_iter()
            .filter(|_| self.hops > 1)
            .fold(near, |all, other| all | self.links[other as usize]);
        far & !(1 << vertex)
    }

    /// In the graph of the `present` vertices.
    pub fn need(&self, client: u32, present: u32) -> u32 {
        let (site, among) = (
            self.sites[client as usize],
            if self.goal == Goal::Survive { present } else { self.all() },
        );
        let offered =
            (self.reach(client) & among & self.with(|_, site| !site.is_forbidden)).count_ones();
        let is_skipped = self.skips
            && !self.is_partial()
            && (site.is_forbidden || self.problem == Problem::Total);
        (present >> client & 1) * if is_skipped { site.need.min(offered) } else { site.need }
    }

    pub fn short(&self, set: u32, present: u32) -> u32 {
        let served = if self.problem == Problem::Total { 0 } else { set };
        self.with(|client, _| {
            (self.reach(client) & set & present).count_ones() < self.need(client, present)
        }) & !served
    }

    /// The pieces of what must be connected, each with its component of the present vertices.
    pub fn pieces(&self, set: u32, present: u32) -> Vec<(u32, u32)> {
        let built = match self.problem {
            Problem::WeaklyConnected => {
                set & present | self.with(|client, _| self.need(client, present) > 0)
            }
            Problem::Connected => set & present,
            _ => 0,
        };
        let kept = |vertex: u32| {
            let near = if self.problem == Problem::Connected {
                self.links[vertex as usize]
            } else {
                self.reach(vertex)
            };
            near & built & if set >> vertex & 1 == 1 { built } else { set }
        };
        let piece = |vertex| {
            (flood(vertex, |vertex| self.links[vertex as usize] & present), flood(vertex, kept))
        };
        let mut pieces = Vec::from_iter(members(built).into_iter().map(piece));
        pieces.sort_unstable();
        pieces.dedup();
        pieces
    }

    /// Whether the rest of a set is valid for the present vertices, roles and limits aside.
    pub fn holds(&self, set: u32, present: u32) -> bool {
        let has_rivals =
            || members(set).iter().any(|&vertex| self.links[vertex as usize] & set != 0);
        !(self.problem == Problem::Independent && has_rivals())
            && self.short(set, present) == 0
            && self.pieces(set, present).windows(2).all(|pair| pair[0].0 != pair[1].0)
    }

    /// By really removing each vertex.
    pub fn failures(&self, set: u32) -> u32 {
        self.with(|vertex, _| !self.holds(set, self.all() & !(1 << vertex)))
    }

    pub fn cost(&self, set: u32) -> u64 {
        members(set).iter().map(|&vertex| self.sites[vertex as usize].cost).sum()
    }

    pub fn demand(&self, clients: u32) -> u64 {
        members(clients)
            .iter()
            .map(|&vertex| self.sites[vertex as usize])
            .map(|site| site.demand * u64::from(site.need > 0))
            .sum()
    }

    /// The most that any group of clients lacks for want of capacity, which is Hall's condition.
    pub fn unserved(&self, set: u32) -> u64 {
        let own = if self.problem == Problem::Total { 0 } else { set };
        let wanted = Vec::from_iter((0..self.sites.len() as u32).map(|client| {
            self.sites[client as usize].demand
                * u64::from(self.need(client, self.all()) * (!own >> client & 1))
        }));
        let heads = Vec::from_iter(
            members(set).into_iter().map(|head| (self.capacities[head as usize], self.reach(head))),
        );
        let sum = |group: u32, of: &dyn Fn(usize) -> u64| {
            (0..wanted.len()).filter(|at| group >> at & 1 == 1).map(of).sum::<u64>()
        };
        let lack = |group: u32| {
            let supplies = heads
                .iter()
                .map(|&(most, reach)| most.min(sum(reach & group, &|at| self.sites[at].demand)));
            sum(group, &|at| wanted[at]).saturating_sub(supplies.sum())
        };
        (0..=self.all()).filter(|group| group & own == 0).map(lack).max().unwrap_or(0)
    }

    /// Under a limit.
    pub fn missed(&self, set: u32) -> u64 {
        if self.capacities.is_empty() {
            self.demand(self.short(set, self.all()))
        } else {
            self.unserved(set)
        }
    }

    pub fn respects_roles(&self, set: u32) -> bool {
        self.with(|_, site| site.is_required) & !set == 0
            && self.with(|_, site| site.is_forbidden) & set == 0
    }

    pub fn accepts(&self, set: u32) -> bool {
        let all = self.all();
        self.respects_roles(set)
            && match self.goal {
                Goal::Cover => {
                    self.holds(set, all) && (self.capacities.is_empty() || self.unserved(set) == 0)
                }
                Goal::Survive => self.holds(set, all) && self.failures(set) == 0,
                Goal::Budget(budget) => self.cost(set) <= budget,
                Goal::Share(share) => {
                    100 * (self.demand(all) - self.missed(set)) >= share * self.demand(all)
                }
            }
    }

    /// Its cost or, under a budget, the demand that it misses.
    pub fn value(&self, set: u32) -> u64 {
        if let Goal::Budget(_) = self.goal { self.missed(set) } else { self.cost(set) }
    }

    /// Every valid set with its value, best first.
    pub fn answers(&self) -> Vec<(u64, u32)> {
        let mut answers = Vec::from_iter(
            (0..=self.all()).filter(|&set| self.accepts(set)).map(|set| (self.value(set), set)),
        );
        answers.sort_unstable();
        answers
    }
}
