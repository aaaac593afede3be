//! A whole question: the graph, the rules, who needs cover and who may give it.

use fixedbitset::FixedBitSet;

use crate::backhaul::Backhaul;
use crate::checker::{Witness, check_list};
use crate::domination::{Rules, check_backbone};
use crate::forest::Forest;
use crate::reach::{Arcs, Reach, Walker};
use crate::sites::{Limit, Sites};

/// A *client* is a vertex that needs cover. One that is no client and no member is not built, and so
/// connects nothing.
pub struct Question<'a> {
    pub(crate) rules: Rules,
    pub(crate) edges: &'a [(u32, u32)],
    pub(crate) sites: &'a Sites,
    /// For each vertex, whether its role chooses it, if it has a role. One that no root can serve is forbidden.
    pub(crate) fixed: Vec<Option<bool>>,
    /// Without the unreachable ones, if those are skipped.
    pub(crate) is_client: Vec<bool>,
    /// For each vertex, how many allowed others cover it, if clients are skipped and need several.
    offered: Vec<u32>,
    skipped: Vec<u32>,
    /// To survive with a sole root: the clients for which that is enough, since it does not fail. Otherwise empty.
    is_sheltered: Vec<bool>,
    /// With one hop along the edges, it is built only for the balls.
    walker: Option<Walker>,
}

impl<'a> Question<'a> {
    /// Edges are distinct, and none is a loop.
    pub fn new(rules: Rules, edges: &'a [(u32, u32)], sites: &'a Sites) -> Self {
        let count = sites.costs.len();
        let (walker, mut is_client) = (
            (rules.hops > 1 || !matches!(sites.reach, Reach::Edges))
                .then(|| Walker::new(&sites.reach, rules.hops, count, edges)),
            vec![true; count],
        );
        sites.exempt.iter().for_each(|&vertex| is_client[vertex as usize] = false);
        let mut question = Self {
            rules,
            edges,
            sites,
            fixed: sites.fixed(),
            is_client,
            offered: Vec::new(),
            skipped: Vec::new(),
            is_sheltered: Vec::new(),
            walker,
        };
        sites.backhaul.iter().for_each(|backhaul| question.heed_roots(backhaul));
        if sites.skips_unreachable {
            let allowed =
                Vec::from_iter((0..count as u32).filter(|&vertex| question.is_allowed(vertex)));
            if sites.has_backup() {
                question.offered = question.counts(&allowed);
                let is_short = |&vertex: &u32| {
                    let asked = question.asked(vertex).saturating_add(question.spares(vertex));
                    question.is_client[vertex as usize] && question.at_most(vertex) < asked
                };
                question.skipped = (0..count as u32).filter(is_short).collect();
                (0..count).for_each(|at| question.is_client[at] &= question.at_most(at as u32) > 0);
            } else {
                question.skipped = question.uncovered(&allowed);
                question
                    .skipped
                    .iter()
                    .for_each(|&vertex| question.is_client[vertex as usize] = false);
            }
        }
        question
    }

    fn heed_roots(&mut self, backhaul: &Backhaul) {
        for vertex in backhaul.out_of_reach(&self.allowed(), self.sites.survives) {
            self.fixed[vertex as usize].get_or_insert(false);
        }
        let root = backhaul.sole_root().filter(|&own| self.sites.survives && self.is_allowed(own));
        if let Some(root) = root {
            let counts = self.counts(&[root]);
            let is_enough = |(count, client)| client == root || count >= self.asked(client);
            self.is_sheltered = counts.into_iter().zip(0..).map(is_enough).collect();
        }
    }

    /// How many more members a client needs for the sake of a failure.
    pub(crate) fn spares(&self, client: u32) -> u32 {
        (self.sites.survives && self.is_sheltered.get(client as usize) != Some(&true)).into()
    }

    /// The clients that the allowed vertices cannot give all their cover, if they are to get what there is.
    pub fn skipped(&self) -> &[u32] {
        &self.skipped
    }

    pub(crate) fn asked(&self, client: u32) -> u32 {
        self.sites.needs.get(client as usize).copied().unwrap_or(1)
    }

    /// What a skipped client can get. One that may be a member and so serve itself is never skipped.
    fn at_most(&self, client: u32) -> u32 {
        let offered = self
            .offered
            .get(client as usize)
            .filter(|_| !(self.rules.covers_itself && self.is_allowed(client)));
        offered.copied().unwrap_or(u32::MAX)
    }

    /// How many other members must cover a client, unless it is a member that covers itself.
    pub(crate) fn need(&self, client: u32) -> u32 {
        self.asked(client).min(self.at_most(client))
    }

    /// The same once one of those has failed. In a question that must survive, what can be skipped is
    /// then judged anew.
    pub(crate) fn need_after_failure(&self, client: u32) -> u32 {
        self.asked(client).min(self.at_most(client).saturating_sub(self.spares(client)))
    }

    /// Gives each member with each other vertex that it covers.
    pub(crate) fn each_covered(&mut self, set: &[u32], mut take: impl FnMut(u32, u32)) {
        if let Some(walker) = &mut self.walker {
            return set.iter().for_each(|&member| {
                walker.ball(member).into_iter().for_each(|other| take(member, other))
            });
        }
        let mut is_member = FixedBitSet::with_capacity(self.is_client.len());
        is_member.extend(set.iter().map(|&member| member as usize));
        for (member, other) in self.edges.iter().flat_map(|&(a, b)| [(a, b), (b, a)]) {
            if is_member[member as usize] {
                take(member, other);
            }
        }
    }

    /// For each vertex, how many other members cover it.
    pub(crate) fn counts(&mut self, set: &[u32]) -> Vec<u32> {
        let mut counts = vec![0; self.is_client.len()];
        self.each_covered(set, |_, other| counts[other as usize] += 1);
        counts
    }

    /// The clients that have less cover from these vertices than they need.
    pub fn uncovered(&mut self, set: &[u32]) -> Vec<u32> {
        let mut is_covered = match &self.walker {
            Some(walker) if self.sites.needs.is_empty() && self.rules.covers_itself => {
                walker.covered(set)
            }
            Some(walker) if self.sites.needs.is_empty() => walker.covered_by_others(set),
            _ => self
                .counts(set)
                .into_iter()
                .zip(0..)
                .map(|(count, client)| count >= self.need(client))
                .collect(),
        };
        set.iter().for_each(|&member| is_covered[member as usize] |= self.rules.covers_itself);
        let is_short =
            |&vertex: &u32| self.is_client[vertex as usize] && !is_covered[vertex as usize];
        (0..is_covered.len() as u32).filter(is_short).collect()
    }

    /// Under a limit, the demand of the clients that get all their cover from these vertices. With capacities it is
    /// the greatest flow.
    pub fn covered(&mut self, set: &[u32]) -> u128 {
        let (mut missed, mut unserved) = (self.skipped.clone(), 0);
        match self.sites.capacities.is_empty() {
            true => missed.extend(self.uncovered(set)),
            false => unserved = self.overload(set).map_or(0, |overload| overload.unserved),
        }
        missed.sort_unstable();
        missed.dedup();
        self.sites.demand()
            - unserved
            - missed
                .iter()
                .map(|&client| u128::from(self.sites.demands[client as usize]))
                .sum::<u128>()
    }

    /// Whether a set is valid in every respect.
    pub(crate) fn accepts(&mut self, set: &[u32]) -> bool {
        let sites = self.sites;
        self.check(set).is_ok()
            && sites.check_roles(set).is_ok()
            && sites.backhaul.iter().all(|own| own.check(self.is_client.len(), set).is_ok())
            && self
                .rules
                .neighbours_among(self.is_client.len(), self.edges.iter().copied(), set)
                .is_none()
            && (!sites.survives || self.failures(set, 0).is_empty())
            && match sites.limit {
                Some(Limit::Budget(budget)) => sites.cost_of(set) <= budget,
                Some(Limit::Share(_)) => self.covered(set) >= sites.least_covered(),
                None => self.overload(set).is_none(),
            }
    }

    /// Checks a set from the definition, all but its roles, its backhaul, its independence, its failures, its capacities and its limit.
    pub fn check(&mut self, set: &[u32]) -> Result<(), Witness> {
        let is_member = check_list(self.is_client.len(), set)?;
        if self.sites.limit.is_none()
            && let Some(&vertex) = self.uncovered(set).first()
        {
            return Err(Witness::Undominated(vertex));
        }
        if self.rules.is_backbone && self.sites.backhaul.is_none() {
            return check_backbone(self.is_client.len(), self.edges.iter().copied(), set);
        }
        if !self.rules.must_connect {
            return Ok(());
        }
        let is_built =
            Vec::from_iter((0..self.is_client.len()).map(|at| self.is_client[at] || is_member[at]));
        let mut kept = Forest::new(self.is_client.len());
        self.each_covered(set, |member, other| {
            _ = is_built[other as usize] && kept.unite(member, other)
        });
        self.components().into_iter().try_for_each(|component| {
            let mut built = component.into_iter().filter(|&vertex| is_built[vertex as usize]);
            let Some(first) = built.next() else { return Ok(()) };
            let apart = built.find(|&other| kept.root(other) != kept.root(first));
            apart.map_or(Ok(()), |other| Err(Witness::Apart(first, other)))
        })
    }

    fn ball(&mut self, centre: u32) -> Vec<u32> {
        let one_hop = || Walker::new(&Reach::Edges, 1, self.is_client.len(), self.edges);
        self.walker.get_or_insert_with(one_hop).ball(centre)
    }

    pub(crate) fn is_allowed(&self, vertex: u32) -> bool {
        self.fixed[vertex as usize] != Some(false)
    }

    /// The same for each vertex.
    pub(crate) fn allowed(&self) -> Vec<bool> {
        self.fixed.iter().map(|&fixed| fixed != Some(false)).collect()
    }

    /// The vertices of each component, ascending.
    pub(crate) fn components(&self) -> Vec<Vec<u32>> {
        let mut forest = Forest::new(self.is_client.len());
        self.edges.iter().for_each(|&(a, b)| _ = forest.unite(a, b));
        forest.trees()
    }

    /// Whether a component has a client or a required vertex, and so needs any member.
    pub(crate) fn needs_members(&self, component: &[u32]) -> bool {
        component.iter().any(|&vertex| {
            self.is_client[vertex as usize] || self.fixed[vertex as usize] == Some(true)
        })
    }

    fn has_only_clients(&self) -> bool {
        !self.is_client.contains(&false)
    }

    /// Whether its models have sets that must be linked. If all are clients, a weakly connected set
    /// has a simpler model, in which the sets connect the elements.
    pub(crate) fn is_linked(&self) -> bool {
        self.rules.is_backbone || self.rules.must_connect && !self.has_only_clients()
    }

    /// Whether all are clients, and a member covers just itself and those that it is linked to.
    pub(crate) fn covers_by_links(&self) -> bool {
        self.rules.is_backbone
            && self.rules.hops == 1
            && matches!(self.sites.reach, Reach::Edges)
            && self.has_only_clients()
    }

    /// The edges whose ends must not both be members.
    pub(crate) fn rivals(&self) -> &[(u32, u32)] {
        if self.rules.is_independent { self.edges } else { &[] }
    }

    /// For each allowed vertex, the others within its reach.
    pub(crate) fn reach(&mut self) -> Vec<Vec<u32>> {
        self.reach_until(&|| false).unwrap_or_default()
    }

    /// `None` once `must_stop` says so.
    pub(crate) fn reach_until(&mut self, must_stop: &dyn Fn() -> bool) -> Option<Vec<Vec<u32>>> {
        let vertices = 0..self.is_client.len() as u32;
        let mut ball =
            |vertex| if self.is_allowed(vertex) { self.ball(vertex) } else { Vec::new() };
        vertices.map(|vertex| (!must_stop()).then(|| ball(vertex))).collect()
    }

    /// The clients that a member with this reach covers.
    pub(crate) fn clients_of(&self, member: u32, reach: &[u32]) -> Vec<u32> {
        let covered = reach.iter().copied().chain(self.rules.covers_itself.then_some(member));
        covered.filter(|&vertex| self.is_client[vertex as usize]).collect()
    }

    /// For each client, the allowed vertices that cover it.
    pub(crate) fn coverers(&self, reach: &[Vec<u32>]) -> Vec<Vec<u32>> {
        let mut coverers = vec![Vec::new(); reach.len()];
        for (member, reach) in (0..).zip(reach).filter(|&(member, _)| self.is_allowed(member)) {
            self.clients_of(member, reach)
                .into_iter()
                .for_each(|client| coverers[client as usize].push(member));
        }
        coverers
    }

    /// In a linked model, the allowed vertices that each allowed one is linked to. In a backbone those
    /// are its neighbours. Otherwise two are linked if one covers the other, or they share a client. For
    /// an independent set they are the neighbours too, and stand for its rivals.
    pub(crate) fn links(&self, reach: &[Vec<u32>]) -> Vec<Vec<u32>> {
        let count = reach.len();
        let (neighbours, coverers) = match self.rules.is_backbone || self.rules.is_independent {
            true => {
                (Some(Arcs::of_edges(count, self.edges.iter().copied())), vec![Vec::new(); count])
            }
            false => (None, self.coverers(reach)),
        };
        let mut seen_from = vec![u32::MAX; count];
        let links = |vertex: u32| {
            seen_from[vertex as usize] = vertex;
            let near =
                neighbours.as_ref().map_or(&reach[vertex as usize][..], |all| all.of(vertex));
            let sharing = near.iter().flat_map(|&client| &coverers[client as usize]);
            let others = near.iter().chain(sharing).copied();
            let is_new =
                |&other: &u32| std::mem::replace(&mut seen_from[other as usize], vertex) != vertex;
            others
                .filter(|&other| self.is_allowed(vertex) && self.is_allowed(other))
                .filter(is_new)
                .collect()
        };
        (0..count as u32).map(links).collect()
    }
}
