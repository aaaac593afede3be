//! Whether the members can share out the demand within their capacities: a greatest flow, by Dinic's method.

use crate::mip::Row;
use crate::question::Question;
use crate::reach::Arcs;

const UNSEEN: u32 = u32::MAX;

/// Clients that want more than the members can give them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Overload {
    /// Ascending. No other group lacks more.
    pub clients: Vec<u32>,
    /// Each one's demand, once for each member that it needs.
    pub wanted: u128,
    /// What they lack.
    pub unserved: u128,
}

#[derive(Clone, Copy, Default)]
struct Arc {
    head: u32,
    /// The place of the arc that leads back.
    reverse: u32,
    room: u64,
}

/// Its nodes are clients and members. They are numbered breadth-first, which keeps a search in the cache.
struct Network {
    /// Where the arcs of each node begin.
    starts: Vec<usize>,
    arcs: Vec<Arc>,
    /// What each node has still to get rid of, and what it can still take.
    wanted: Vec<u128>,
    spare: Vec<u64>,
}

/// For each node, its place in a breadth-first order.
fn breadth_first(links: &Arcs) -> Vec<u32> {
    let (mut places, mut order, mut next) = (vec![UNSEEN; links.count()], Vec::new(), 0);
    for start in 0..links.count() as u32 {
        let mut found = &[start][..];
        loop {
            for &node in found {
                if places[node as usize] == UNSEEN {
                    places[node as usize] = order.len() as u32;
                    order.push(node);
                }
            }
            let Some(&node) = order.get(next) else { break };
            (found, next) = (links.of(node), next + 1);
        }
    }
    places
}

impl Network {
    /// Each link leads from its first node to its second, with so much room.
    fn new(count: usize, links: impl Iterator<Item = ([usize; 2], u64)> + Clone) -> Self {
        let mut starts = vec![0; count + 1];
        links.clone().flat_map(|(ends, _)| ends).for_each(|node| starts[node + 1] += 1);
        (0..count).for_each(|node| starts[node + 1] += starts[node]);
        let (mut arcs, mut next) = (vec![Arc::default(); starts[count]], starts.clone());
        for ([tail, head], room) in links {
            arcs[next[tail]] = Arc { head: head as u32, reverse: next[head] as u32, room };
            arcs[next[head]] = Arc { head: tail as u32, reverse: next[tail] as u32, room: 0 };
            (next[tail], next[head]) = (next[tail] + 1, next[head] + 1);
        }
        Self { starts, arcs, wanted: vec![0; count], spare: vec![0; count] }
    }

    /// How many arcs with room lie between each node and the nearest that wants something.
    fn levels(&self, sources: &[usize]) -> Vec<u32> {
        let (mut levels, mut queue, mut next) =
            (vec![UNSEEN; self.spare.len()], sources.to_vec(), 0);
        sources.iter().for_each(|&source| levels[source] = 0);
        while let Some(&node) = queue.get(next) {
            for arc in &self.arcs[self.starts[node]..self.starts[node + 1]] {
                if arc.room > 0 && levels[arc.head as usize] == UNSEEN {
                    levels[arc.head as usize] = levels[node] + 1;
                    queue.push(arc.head as usize);
                }
            }
            next += 1;
        }
        levels
    }

    /// Fills the paths that rise by one level at each step. They may end at any level, which saves many rounds. Tells
    /// whether there was one.
    fn block(&mut self, sources: &[usize], levels: &[u32]) -> bool {
        let (mut tried, mut path, mut has_sent) = (self.starts.clone(), Vec::<usize>::new(), false);
        for &source in sources {
            while self.wanted[source] > 0 {
                let node = path.last().map_or(source, |&at| self.arcs[at].head as usize);
                let rises =
                    |arc: &Arc| arc.room > 0 && levels[arc.head as usize] == levels[node] + 1;
                if self.spare[node] > 0 {
                    let most = self.wanted[source].min(self.spare[node].into()) as u64;
                    let amount = path.iter().map(|&at| self.arcs[at].room).fold(most, u64::min);
                    for at in path.drain(..) {
                        let reverse = self.arcs[at].reverse as usize;
                        self.arcs[at].room -= amount;
                        self.arcs[reverse].room += amount;
                    }
                    self.wanted[source] -= u128::from(amount);
                    (self.spare[node], has_sent) = (self.spare[node] - amount, true);
                } else if let Some(step) =
                    self.arcs[tried[node]..self.starts[node + 1]].iter().position(rises)
                {
                    tried[node] += step;
                    path.push(tried[node]);
                } else {
                    tried[node] = self.starts[node + 1];
                    let Some(at) = path.pop() else { break };
                    tried[self.arcs[self.arcs[at].reverse as usize].head as usize] += 1;
                }
            }
        }
        has_sent
    }

    /// Sends all that it can. The nodes that then have a level are one side of a least cut.
    fn saturate(&mut self) -> Vec<u32> {
        let mut sources = Vec::from_iter(0..self.spare.len());
        loop {
            sources.retain(|&node| self.wanted[node] > 0);
            let levels = self.levels(&sources);
            if !self.block(&sources, &levels) {
                return levels;
            }
        }
    }
}

impl Question<'_> {
    /// What a client asks of the members, unless it serves itself.
    pub(crate) fn wanted(&self, client: u32) -> u128 {
        let times = if self.is_client[client as usize] { self.need(client) } else { 0 };
        u128::from(self.sites.demands[client as usize]) * u128::from(times)
    }

    /// `None` if there are no capacities, or all demand can be shared out among these distinct vertices.
    pub fn overload(&mut self, set: &[u32]) -> Option<Overload> {
        let (sites, count) = (self.sites, self.is_client.len());
        sites.capacities.first()?;
        let mut wanted = Vec::from_iter((0..count as u32).map(|client| self.wanted(client)));
        let (mut nodes, mut links) = (vec![0; count], Vec::new());
        for (&member, node) in set.iter().zip(count as u32..) {
            wanted[member as usize] *= u128::from(!self.rules.covers_itself);
            nodes[member as usize] = node;
        }
        self.each_covered(set, |member, client| {
            links.extend((wanted[client as usize] > 0).then_some((client, nodes[member as usize])))
        });
        let places = breadth_first(&Arcs::of_edges(count + set.len(), links.iter().copied()));
        let place = |node: u32| places[node as usize] as usize;
        let links = links
            .iter()
            .map(|&(client, node)| ([place(client), place(node)], sites.demands[client as usize]));
        let mut network = Network::new(places.len(), links);
        (0..).zip(&wanted).for_each(|(client, &own)| network.wanted[place(client)] = own);
        set.iter().for_each(|&member| {
            network.spare[place(nodes[member as usize])] = sites.capacities[member as usize]
        });
        let (levels, unserved) = (network.saturate(), network.wanted.iter().sum());
        let clients =
            Vec::from_iter((0..count as u32).filter(|&client| levels[place(client)] != UNSEEN));
        let wanted = clients.iter().map(|&client| wanted[client as usize]).sum();
        (unserved > 0).then_some(Overload { clients, wanted, unserved })
    }

    /// The row that the members can supply what this group wants, in a unit that divides all demands and capacities.
    pub(crate) fn supply_row(&self, group: &[u32], coverers: &[Vec<u32>], unit: u64) -> Row {
        let (mut own, mut others) = (vec![0; coverers.len()], vec![0; coverers.len()]);
        for &client in group {
            for &member in &coverers[client as usize] {
                match member == client {
                    true => own[member as usize] = self.wanted(client),
                    false => {
                        others[member as usize] += u128::from(self.sites.demands[client as usize])
                    }
                }
            }
        }
        let in_units = |amount: u128| (amount / u128::from(unit)) as i64;
        let supply = |at: usize| own[at] + others[at].min(self.sites.capacities[at].into());
        let terms = (0..coverers.len()).map(|member| (member as u32, in_units(supply(member))));
        Row {
            terms: terms.filter(|&(_, times)| times > 0).collect(),
            needed: in_units(group.iter().map(|&client| self.wanted(client)).sum()),
        }
    }
}
