//! The question of the shortest reach. The *reach* of a set is the least at which it is valid, and at that reach the
//! question is an ordinary one. Reaches are in millionths, rounded up.

use super::allocation::Offers;
use super::amount::Amount;
use super::distances::{Distances, Link, millionths};
use super::reach::LONGEST_PATH;
use super::siting::{Measure, Siting};
use super::{Graph, Spec};
use crate::ground::links::DISTANCE;
use crate::support::error::{Error, invalid};

/// More links than this are never held at once. Each takes some 50 bytes.
pub(crate) const MOST_LINKS: usize = 30_000_000;

/// A set under the question of the shortest reach.
#[derive(Clone, Debug)]
pub(crate) struct Reached {
    /// `None` if it is valid at no reach.
    pub reach: Option<Amount>,
    /// The ordinary question at that reach, or else at the longest. It has the links that the set needs, and no budget.
    pub graph: Graph,
}

impl Graph {
    /// Asks for the shortest reach at which a set of at most this cost is valid. With no costs that is the vertex
    /// p-centre problem. The reach is the radius of points, the distance along links that have lengths, or the measure
    /// of a single upper threshold. What the graph was read with is the most that it may be, and
    /// [`ReadOptions::shortest_reach`](crate::ReadOptions::shortest_reach) reads points with no radius.
    ///
    /// ```
    /// use fpls_par::{Amount, Graph, ReadOptions, SolveOptions};
    ///
    /// let mut options = ReadOptions::default();
    /// options.shortest_reach = true;
    /// let mut points = Graph::from_reader(&b"id,x,y\na,0,0\nb,3,4\nc,6,8\nd,50,0\n"[..], &options)?;
    /// points.set_shortest_reach(Amount::from(2))?;
    /// let plan = fpls_par::exact(&points, &SolveOptions::default())?;
    /// assert_eq!((plan.reach(), plan.vertices()), (Some(Amount::from(5)), &["b".into(), "d".into()][..]));
    /// # Ok::<(), fpls_par::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Invalid`] if the graph has no distances.
    pub fn set_shortest_reach(&mut self, budget: Amount) -> Result<(), Error> {
        let mut asked = self.clone();
        asked.set_spec(Spec { shortest_reach: true, budget: Some(budget), ..self.spec })?;
        asked.check_shortest_reach().map(|()| *self = asked)
    }

    /// Once the reach is what is sought, points lose their links, and lengths add up along the links.
    pub(super) fn free_the_reach(&mut self) {
        let siting = &self.siting;
        let is_by_radius =
            siting.radii.len() == 1 && !siting.is_on_ground && siting.one_way.is_none();
        if is_by_radius && self.positions.is_some() && !siting.has_free_radius {
            self.set_links(&[], false);
            (self.siting_mut().has_free_radius, self.siting_mut().is_unlinked) = (true, false);
        }
        if self.siting.has_lengths || self.siting.within.is_some() {
            let within = &mut self.siting_mut().within;
            *within = Some(within.map_or(LONGEST_PATH, |within| within.min(LONGEST_PATH)));
        }
    }

    pub(super) fn check_shortest_reach(&self) -> Result<(), Error> {
        match self.spec {
            Spec { shortest_reach: false, .. } => Ok(()),
            Spec { budget: None, .. } => {
                invalid!("--shortest-reach needs --budget, the most that a plan may cost")
            }
            _ if !self.has_distances() => invalid!(
                "there are no distances for --shortest-reach to shorten; it needs points, or links with --length or one --max, and none below 0"
            ),
            _ => Ok(()),
        }
    }

    /// That of points which have no links. Any other graph has no longer ones than it may.
    pub(crate) fn longest_reach(&self) -> u64 {
        let radius = self.siting.radii.first().filter(|_| self.siting.has_free_radius);
        radius.map_or(u64::MAX, |&radius| millionths(radius))
    }

    /// How many heads each vertex needs, if a client that is to be skipped needs what there is at the longest reach.
    pub(crate) fn needs_within_reach(&self) -> Vec<u32> {
        let mut needs = self.needs();
        if self.siting.skips_unreachable && self.spec.share.is_none() {
            let allowed = Vec::from_iter(self.vertices().filter(|&vertex| self.is_allowed(vertex)));
            let links = Distances::new(self).shortest_links(&allowed, &needs);
            let is_own = |vertex| self.variant().covers_itself() && self.is_allowed(vertex);
            self.vertices()
                .filter(|&vertex| !is_own(vertex))
                .for_each(|vertex| needs[vertex as usize] = 0);
            links.iter().for_each(|link| needs[link.client as usize] += 1);
        }
        needs
    }

    /// The ordinary question with no budget, in which these are all links, and each vertex has this need.
    pub(crate) fn over_links(&self, mut links: Vec<Link>, needs: &[u32]) -> Self {
        let mut graph = self.with_needs(needs);
        links.sort_unstable_by_key(|link| (link.head, link.client));
        graph.set_links(&Vec::from_iter(links.iter().map(|link| [link.head, link.client])), true);
        let name =
            self.siting.measure.as_ref().map_or(DISTANCE.into(), |measure| measure.name.clone());
        let values = links.into_iter().map(|link| link.length).collect();
        let siting = graph.siting_mut();
        (siting.measure, siting.within) =
            (Some(Measure { name, is_higher_better: false, values }.into()), None);
        graph
    }

    fn with_needs(&self, needs: &[u32]) -> Self {
        let (mut graph, has_several) = (self.clone(), needs.iter().any(|&need| need > 1));
        graph.spec = Spec {
            shortest_reach: false,
            budget: None,
            cover: None,
            ..self.spec.of_variant(self.variant())
        };
        *graph.siting_mut() = Siting {
            is_client: needs.iter().map(|&need| need > 0).collect(),
            needs: needs.iter().filter(|_| has_several).map(|&need| need.max(1)).collect(),
            skips_unreachable: false,
            has_free_radius: false,
            is_unlinked: false,
            ..(*self.siting).clone()
        };
        graph
    }

    /// For each vertex, the least reach at which these members give it its cover, or `u64::MAX`.
    pub(crate) fn client_reaches(
        &self,
        members: &[u32],
        needs: &[u32],
        links: &[Link],
    ) -> Vec<u64> {
        let mut reaches =
            Vec::from_iter(needs.iter().map(|&need| if need > 0 { u64::MAX } else { 0 }));
        members
            .iter()
            .filter(|_| self.variant().covers_itself())
            .for_each(|&member| reaches[member as usize] = 0);
        for own in links.chunk_by(|a, b| a.client == b.client) {
            if let Some(last) = own.get(needs[own[0].client as usize] as usize - 1) {
                reaches[last.client as usize] = millionths(last.length);
            }
        }
        reaches
    }

    /// That of an ascending set, from the reaches of its clients.
    pub(crate) fn reach_of(
        &self,
        distances: &Distances,
        members: &[u32],
        needs: &[u32],
        reaches: &[u64],
    ) -> Option<u64> {
        let (mut covering, mut spare) = (reaches.iter().copied().max().unwrap_or(0), 0);
        if self.spec.share.is_some() {
            let mut clients = Vec::from_iter(reaches.iter().copied().zip(self.demands().ok()?));
            let total: u128 = clients.iter().map(|&(_, demand)| u128::from(demand)).sum();
            let mut left = self.spec.least_covered(total);
            clients.sort_unstable();
            let is_needed = |&(_, demand): &(u64, u64)| {
                let before = std::mem::replace(&mut left, 0);
                left = before.saturating_sub(demand.into());
                before > 0
            };
            covering =
                clients.into_iter().take_while(is_needed).last().map_or(0, |(reach, _)| reach);
            spare = total - self.spec.least_covered(total);
        }
        let covering = Some(covering).filter(|&reach| reach < u64::MAX)?;
        if self.has_capacities() {
            self.serving_reach(distances, members, needs, covering, spare)
        } else {
            Some(covering)
        }
    }

    /// The least reach from `least` on at which no more than `spare` millionths are unserved.
    fn serving_reach(
        &self,
        distances: &Distances,
        members: &[u32],
        needs: &[u32],
        least: u64,
        spare: u128,
    ) -> Option<u64> {
        let serves = |links: &[Link]| {
            let offers = Offers::new(self, members, needs, links.to_vec());
            u128::from(offers.unserved()) * u128::from(offers.unit) <= spare
        };
        if !self.has_room(members, needs, spare) {
            return None;
        }
        let (mut balls, mut reach, mut known) =
            (distances.balls(|client| needs[client as usize] > 0), least, None);
        let mut links = loop {
            let links = balls.links(members, reach, MOST_LINKS)?;
            let has_grown = known.replace(links.len()) != Some(links.len());
            if has_grown && serves(&links) {
                break links;
            }
            reach = Some(reach).filter(|&reach| reach < self.longest_reach())?;
            reach =
                reach.saturating_add(reach.saturating_mul(if has_grown { 1 } else { 16 }) / 2 + 1);
        };
        links.sort_by(|a, b| a.length.total_cmp(&b.length));
        let mut reaches =
            Vec::from_iter(links.iter().map(|link| millionths(link.length).max(least)));
        reaches.insert(0, least);
        reaches.dedup();
        let within =
            |reach: u64| &links[..links.partition_point(|link| millionths(link.length) <= reach)];
        reaches.get(reaches.partition_point(|&reach| !serves(within(reach)))).copied()
    }

    /// Whether the capacities of the members add up to what the others want.
    pub(crate) fn has_room(&self, members: &[u32], needs: &[u32], spare: u128) -> bool {
        let wanted = |vertex: u32| {
            self.demand(vertex).unwrap_or(1.into()).millionths()
                * u128::from(needs[vertex as usize])
        };
        let supply = |&member: &u32| {
            self.capacity(member).unwrap_or_default().millionths()
                + u128::from(self.variant().covers_itself()) * wanted(member)
        };
        !self.has_capacities()
            || members.iter().map(supply).sum::<u128>() + spare >= self.vertices().map(wanted).sum()
    }

    /// `None` unless the shortest reach is sought. The members ascend.
    pub(crate) fn reached(&self, members: &[u32]) -> Option<Reached> {
        let (distances, needs) =
            self.spec.shortest_reach.then(|| (Distances::new(self), self.needs_within_reach()))?;
        let mut links = distances.shortest_links(members, &needs);
        let reach = self.reach_of(
            &distances,
            members,
            &needs,
            &self.client_reaches(members, &needs, &links),
        );
        let most = reach.unwrap_or(u64::MAX);
        let length = reach.map(|reach| reach as f64 / 1e6);
        let mut graph = match self.siting.within {
            Some(within) => {
                let mut graph = self.with_needs(&needs);
                graph.siting_mut().within =
                    Some(length.map_or(within, |length| length * (1.0 + 1e-9) + 1e-9));
                graph
            }
            None => {
                let all = || {
                    distances
                        .balls(|client| needs[client as usize] > 0)
                        .links(members, most, MOST_LINKS)
                };
                links.retain(|link| millionths(link.length) <= most);
                self.over_links(self.has_capacities().then(all).flatten().unwrap_or(links), &needs)
            }
        };
        if let Some(length) = length.filter(|_| self.siting.has_free_radius) {
            graph.siting_mut().radii = vec![length];
        }
        Some(Reached { reach: reach.map(|reach| Amount::from_millionths(reach.into())), graph })
    }

    /// The ordinary question that has all links of at most this reach.
    pub(crate) fn at_reach(&self, reach: u64) -> Result<Self, Error> {
        let (distances, needs) = (Distances::new(self), self.needs_within_reach());
        let allowed = Vec::from_iter(self.vertices().filter(|&vertex| self.is_allowed(vertex)));
        match distances
            .balls(|client| needs[client as usize] > 0)
            .links(&allowed, reach, MOST_LINKS)
        {
            Some(links) => Ok(self.over_links(links, &needs)),
            None => invalid!(
                "this needs all pairs within reach, and they are more than the limit of {MOST_LINKS}; give a --radius, --within or --max"
            ),
        }
    }
}
