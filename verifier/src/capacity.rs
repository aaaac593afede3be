//! Whether the members can share out the demand within their capacities: a greatest flow, by Dinic's method.
//!
//! It leads from a source to each client, on to the members that cover it, and from those to a sink.

use crate::mip::Row;
use crate::question::Question;

const SOURCE: usize = 0;
const SINK: usize = 1;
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

/// Arc `a ^ 1` is the reverse of arc `a`.
struct Network {
    arcs_of: Vec<Vec<u32>>,
    heads: Vec<u32>,
    rooms: Vec<u128>,
}

impl Network {
    fn add(&mut self, tail: usize, head: usize, room: u128) {
        for (from, to, room) in [(tail, head, room), (head, tail, 0)] {
            self.arcs_of[from].push(self.heads.len() as u32);
            self.heads.push(to as u32);
            self.rooms.push(room);
        }
    }

    /// How many arcs with room lie between the source and each node.
    fn levels(&self) -> Vec<u32> {
        let (mut levels, mut queue, mut next) = (vec![UNSEEN; self.arcs_of.len()], vec![SOURCE], 0);
        levels[SOURCE] = 0;
        while let Some(&node) = queue.get(next) {
            for &arc in self.arcs_of[node].iter().filter(|_| node != SINK) {
                let head = self.heads[arc as usize] as usize;
                if self.rooms[arc as usize] > 0 && levels[head] == UNSEEN {
                    levels[head] = levels[node] + 1;
                    queue.push(head);
                }
            }
            next += 1;
        }
        levels
    }

    /// Fills the paths that rise by one level at each step. Any step may lead to the sink, which saves many rounds.
    fn block(&mut self, levels: &[u32]) -> u128 {
        let (mut tried, mut path, mut sent) = (vec![0; levels.len()], Vec::<usize>::new(), 0);
        loop {
            let node = path.last().map_or(SOURCE, |&arc| self.heads[arc] as usize);
            if node == SINK {
                let amount = path.iter().map(|&arc| self.rooms[arc]).min().unwrap_or(0);
                for arc in path.drain(..) {
                    self.rooms[arc] -= amount;
                    self.rooms[arc ^ 1] += amount;
                }
                sent += amount;
            } else if let Some(&arc) = self.arcs_of[node].get(tried[node]) {
                let head = self.heads[arc as usize] as usize;
                match self.rooms[arc as usize] > 0
                    && (head == SINK || levels[head] == levels[node] + 1)
                {
                    true => path.push(arc as usize),
                    false => tried[node] += 1,
                }
            } else if let Some(arc) = path.pop() {
                tried[self.heads[arc ^ 1] as usize] += 1;
            } else {
                return sent;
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
        let mut network = Network {
            arcs_of: vec![Vec::new(); 2 + count + set.len()],
            heads: Vec::new(),
            rooms: Vec::new(),
        };
        let mut nodes = vec![0; count];
        for (&member, node) in set.iter().zip(2 + count..) {
            wanted[member as usize] *= u128::from(!self.rules.covers_itself);
            network.add(node, SINK, sites.capacities[member as usize].into());
            nodes[member as usize] = node;
        }
        let clients = Vec::from_iter((0..count).filter(|&client| wanted[client] > 0));
        clients.iter().for_each(|&client| network.add(SOURCE, 2 + client, wanted[client]));
        self.each_covered(set, |member, client| {
            if wanted[client as usize] > 0 {
                network.add(
                    2 + client as usize,
                    nodes[member as usize],
                    sites.demands[client as usize].into(),
                );
            }
        });
        let (mut unserved, mut levels) = (wanted.iter().sum::<u128>(), network.levels());
        while levels[SINK] != UNSEEN {
            unserved -= network.block(&levels);
            levels = network.levels();
        }
        // What the source still reaches is one side of a least cut.
        let group = clients.into_iter().filter(|&client| levels[2 + client] != UNSEEN);
        let wanted = group.clone().map(|client| wanted[client]).sum();
        (unserved > 0).then(|| Overload {
            clients: group.map(|client| client as u32).collect(),
            wanted,
            unserved,
        })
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
