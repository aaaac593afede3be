//! Who serves whom. Each client takes as many of its nearest heads as it needs. Where that overloads a head, clients
//! move on by successive shortest paths, which gives the least total length.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Graph;
use super::amount::Amount;
use super::distances::{Distances, Link};
use crate::support::lists::{Lists, pick};
use crate::support::sharing::Sharing;

/// The shortest paths may look at each link so often, and at so many more. Any overload that is left then moves
/// along the fewest links.
const WORK_PER_LINK: usize = 10;
const LEAST_WORK: usize = 8_000_000;

/// What a head gives to a client other than itself.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Assignment {
    pub link: Link,
    pub served: Amount,
}

/// Some heads with their links, and the amounts in a common unit. The heads are numbered in their order.
pub(super) struct Offers {
    /// The clients of each head, ascending, and their lengths.
    clients: Lists,
    lengths: Vec<f64>,
    demands: Vec<u64>,
    capacities: Vec<u64>,
    /// What each client asks for in all.
    wanted: Vec<u64>,
    pub unit: u64,
}

impl Offers {
    /// The heads ascend.
    pub fn new(graph: &Graph, heads: &[u32], needs: &[u32], mut links: Vec<Link>) -> Self {
        let (demands, capacities, unit) = graph.in_common_unit().unwrap_or_default();
        let mut wanted = Vec::from_iter(
            demands.iter().zip(needs).map(|(demand, &need)| demand * u64::from(need)),
        );
        wanted.resize(needs.len(), 0);
        heads
            .iter()
            .filter(|_| graph.variant().covers_itself())
            .for_each(|&head| wanted[head as usize] = 0);
        links.retain(|link| wanted[link.client as usize] > 0);
        links.sort_unstable_by_key(|link| (link.head, link.client));
        let numbered = links
            .iter()
            .map(|link| (heads.partition_point(|&own| own < link.head) as u32, link.client));
        Self {
            clients: Lists::grouped(heads.len(), numbered),
            lengths: links.iter().map(|link| link.length).collect(),
            capacities: pick(&capacities, heads),
            demands,
            wanted,
            unit,
        }
    }

    fn length(&self, head: u32, client: u32) -> f64 {
        self.lengths[self.clients.span(head).start
            + self.clients[head].partition_point(|&own| own < client)]
    }

    /// Each client with its nearest heads, and the demand for which it has none.
    fn nearest(&self) -> (Sharing<'_>, u64) {
        let signed = |&amount: &u64| amount as i64;
        let mut sharing = Sharing::new(
            &self.clients,
            self.demands.iter().map(signed),
            self.capacities.iter().map(signed),
        );
        (0..self.capacities.len() as u32).for_each(|head| sharing.open(head, 1));
        let mut lacking = 0;
        for (client, &wanted) in (0..).zip(&self.wanted).filter(|&(_, &wanted)| wanted > 0) {
            let (mut shares, demand) =
                (sharing.shares(client).to_vec(), self.demands[client as usize]);
            shares.sort_by(|a, b| {
                self.length(a.head, client).total_cmp(&self.length(b.head, client))
            });
            shares.truncate((wanted / demand) as usize);
            sharing.ask(client, wanted as i64);
            shares.iter().for_each(|share| sharing.shift(client, share.head, demand as i64));
            lacking += wanted - shares.len() as u64 * demand;
        }
        (sharing, lacking)
    }

    /// In the common unit.
    pub fn unserved(&self) -> u64 {
        let (mut sharing, lacking) = self.nearest();
        sharing.balance();
        lacking + sharing.overload as u64
    }

    /// Each head has a price, and no client could do better at its length plus that. Only full heads have one.
    fn relieve_cheaply(&self, sharing: &mut Sharing) {
        let (count, mut work) =
            (self.capacities.len(), LEAST_WORK + WORK_PER_LINK * self.lengths.len());
        let (mut prices, mut is_stuck) = (vec![0.0; count], vec![false; count]);
        let (mut distances, mut ways) = (vec![f64::INFINITY; count], vec![(0, 0); count]);
        let mut sources = sharing.overloaded().to_vec();
        while let Some(&source) = sources.last().filter(|_| work > 0) {
            if sharing.spare(source) >= 0 || is_stuck[source as usize] {
                sources.pop();
                continue;
            }
            let (mut waiting, mut met, mut end) =
                (BinaryHeap::from([Reverse((0, source))]), vec![source], None);
            distances[source as usize] = 0.0;
            // Distances are not negative, so their bits order as they do.
            while let Some(Reverse((bits, head))) = waiting.pop() {
                let distance = f64::from_bits(bits);
                if distance > distances[head as usize] {
                    continue;
                }
                if sharing.spare(head) > 0 {
                    end = Some((head, distance));
                    break;
                }
                for (&client, at) in self.clients[head].iter().zip(self.clients.span(head)) {
                    work = work.saturating_sub(sharing.shares(client).len());
                    let here = self.lengths[at] + prices[head as usize];
                    let gives = sharing.share(client, head).is_some_and(|share| share.amount > 0);
                    for &other in sharing
                        .shares(client)
                        .iter()
                        .filter(|own| gives && !is_stuck[own.head as usize])
                    {
                        let rise =
                            self.length(other.head, client) + prices[other.head as usize] - here;
                        let (further, known) =
                            (distance + rise.max(0.0), &mut distances[other.head as usize]);
                        if further < *known && sharing.room(client, other) > 0 {
                            met.extend(known.is_infinite().then_some(other.head));
                            (*known, ways[other.head as usize]) = (further, (head, client));
                            waiting.push(Reverse((further.to_bits(), other.head)));
                        }
                    }
                }
            }
            for head in met.into_iter().map(|head| head as usize) {
                let distance = std::mem::replace(&mut distances[head], f64::INFINITY);
                prices[head] += end.map_or(0.0, |(_, last)| (last - distance).max(0.0));
                is_stuck[head] = end.is_none();
            }
            let Some((end, _)) = end else { continue };
            let heads = std::iter::successors(Some(end), |&head| Some(ways[head as usize].0));
            let steps = Vec::from_iter(
                heads.take_while(|&head| head != source).map(|to| (ways[to as usize], to)),
            );
            let most = |&((from, client), to): &((u32, u32), u32)| {
                let (giver, taker) = sharing.share(client, from).zip(sharing.share(client, to))?;
                Some(giver.amount.min(sharing.room(client, taker)))
            };
            let amount = steps
                .iter()
                .filter_map(most)
                .fold(sharing.spare(end).min(-sharing.spare(source)), i64::min);
            for ((from, client), to) in steps {
                sharing.shift(client, from, -amount);
                sharing.shift(client, to, amount);
            }
        }
    }

    /// A head that stays overloaded sheds its furthest clients.
    fn assignments(&self, heads: &[u32]) -> Vec<Assignment> {
        let (mut sharing, _) = self.nearest();
        self.relieve_cheaply(&mut sharing);
        sharing.balance();
        let mut assignments = Vec::new();
        for ((number, &head), &capacity) in (0..).zip(heads).zip(&self.capacities) {
            let lengths = &self.lengths[self.clients.span(number)];
            let mut links = Vec::from_iter(
                self.clients[number].iter().zip(lengths).map(|(&client, &length)| Link {
                    head,
                    client,
                    length,
                }),
            );
            links.sort_by(|a, b| a.length.total_cmp(&b.length));
            let mut left = capacity;
            for link in links {
                let amount = sharing
                    .share(link.client, number)
                    .map_or(0, |share| share.amount as u64)
                    .min(left);
                let served = Amount::from_millionths(u128::from(amount) * u128::from(self.unit));
                assignments.extend((amount > 0).then_some(Assignment { link, served }));
                left -= amount;
            }
        }
        assignments
    }
}

impl Graph {
    pub(crate) fn needs(&self) -> Vec<u32> {
        self.vertices().map(|vertex| self.need(vertex)).collect()
    }

    /// By client, and then the largest and the shortest first. The members ascend.
    pub(crate) fn assignments(&self, members: &[u32]) -> Vec<Assignment> {
        let (distances, needs) = (Distances::new(self), self.needs());
        let whole =
            |link: Link| Assignment { link, served: self.demand(link.client).unwrap_or(1.into()) };
        let mut assignments =
            Vec::from_iter(distances.shortest_links(members, &needs).into_iter().map(whole));
        if self.has_capacities() {
            let links = distances.balls(|client| self.is_client(client)).links(
                members,
                u64::MAX,
                usize::MAX,
            );
            assignments.retain(|own| own.served == Amount::default());
            assignments.extend(
                Offers::new(self, members, &needs, links.unwrap_or_default()).assignments(members),
            );
            let order = |own: &Assignment| (own.link.client, Reverse(own.served));
            assignments.sort_by(|a, b| {
                order(a).cmp(&order(b)).then(a.link.length.total_cmp(&b.link.length))
            });
        }
        assignments
    }

    /// What each member serves of the others' demand.
    pub(crate) fn loads(&self, members: &[u32], assignments: &[Assignment]) -> Vec<Amount> {
        let mut loads = vec![0; self.vertex_count()];
        assignments.iter().for_each(|own| loads[own.link.head as usize] += own.served.millionths());
        pick(&loads, members).into_iter().map(Amount::from_millionths).collect()
    }

    /// The mean length of all that is served, by its amount. A member that serves itself counts with 0.
    pub(crate) fn mean_distance(&self, members: &[u32], assignments: &[Assignment]) -> Option<f64> {
        let own = members.iter().filter(|_| self.variant().covers_itself());
        let own = own.map(|&member| {
            self.demand(member).unwrap_or(1.into()).millionths() * u128::from(self.need(member))
        });
        let served = own.chain(assignments.iter().map(|own| own.served.millionths())).sum::<u128>();
        let lengths =
            assignments.iter().map(|own| own.link.length * own.served.millionths() as f64);
        (served > 0).then(|| lengths.sum::<f64>() / served as f64)
    }

    /// The clients that get less than they want, ascending.
    pub(crate) fn underserved(&self, members: &[u32], assignments: &[Assignment]) -> Vec<u32> {
        let wanted = |client| {
            self.demand(client).unwrap_or(1.into()).millionths() * u128::from(self.need(client))
        };
        let mut lacks = Vec::from_iter(self.vertices().map(wanted));
        members
            .iter()
            .filter(|_| self.variant().covers_itself())
            .for_each(|&member| lacks[member as usize] = 0);
        assignments
            .iter()
            .for_each(|own| lacks[own.link.client as usize] -= own.served.millionths());
        self.vertices().filter(|&client| lacks[client as usize] > 0).collect()
    }
}
