//! A backhaul as columns and rows, for the LP file and for the second opinion.
//!
//! Each member but a root takes one *arc* from its parent, and keeps one unit of a flow that runs along those arcs. Without
//! roots, one member is picked to be the root. Under a depth there is no flow, and each member takes a depth instead.

use super::{ASTRAY, Backhaul, depths};
use crate::forest::Forest;
use crate::mip::Row;

/// So many stranded pieces of one answer get their rows.
const MOST_PIECES: usize = 20;

pub(crate) struct Column {
    pub name: String,
    pub cost: u64,
}

/// Column v is 1 if vertex v is a member. The others follow.
#[derive(Default)]
pub(crate) struct Network {
    vertex_count: usize,
    /// Those that are 0 or 1 come first.
    pub columns: Vec<Column>,
    pub whole_columns: usize,
    /// The same goes for the rows that have only such columns.
    pub rows: Vec<(String, Row)>,
    pub whole_rows: usize,
    /// The tail, the head and the column of each arc.
    arcs: Vec<(u32, u32, u32)>,
}

impl Network {
    fn column(&mut self, name: String, cost: u64) -> u32 {
        self.columns.push(Column { name, cost });
        (self.vertex_count + self.columns.len() - 1) as u32
    }

    fn at_least(&mut self, name: String, terms: impl IntoIterator<Item = (u32, i64)>, needed: i64) {
        self.rows.push((name, Row { terms: terms.into_iter().collect(), needed }));
    }

    fn equal(&mut self, name: &str, terms: Vec<(u32, i64)>, sum: i64) {
        self.at_least(format!("{name}_most"), terms.iter().map(|&(at, times)| (at, -times)), -sum);
        self.at_least(format!("{name}_least"), terms, sum);
    }

    /// A row against each cycle among the arcs that are 1, of which no two have the same head. Only the flow rules out
    /// cycles, so a rounded answer may have some, and then seem cheaper than any tree of its members.
    pub fn rows_against_cycles(&self, is_one: &[bool]) -> Vec<Row> {
        let taken = self.arcs.iter().filter(|arc| is_one[arc.2 as usize]);
        let (mut parents, mut forest) =
            (vec![(0, 0); self.vertex_count], Forest::new(self.vertex_count));
        taken.clone().for_each(|&(tail, head, column)| parents[head as usize] = (tail, column));
        let closing = taken.filter(|&&(tail, head, _)| !forest.unite(tail, head));
        let against = |&(tail, head, column): &(u32, u32, u32)| {
            let cycle = std::iter::successors(Some((tail, column)), |&(vertex, _)| {
                (vertex != head).then(|| parents[vertex as usize])
            });
            let terms = Vec::from_iter(cycle.map(|(_, column)| (column, -1)));
            Row { needed: 1 - terms.len() as i64, terms }
        };
        closing.map(against).collect()
    }

    fn end_whole(&mut self) {
        (self.whole_columns, self.whole_rows) = (self.columns.len(), self.rows.len());
    }
}

fn those(flags: &[bool]) -> impl Iterator<Item = u32> + Clone {
    (0..flags.len() as u32).filter(|&at| flags[at as usize])
}

impl Backhaul {
    /// Exact, unless the set must survive. Each valid set has one of `anchors`, unless that is empty and
    /// then so may the set be.
    pub(crate) fn network(&self, is_allowed: &[bool], anchors: &[u32]) -> Network {
        let mut network = Network { vertex_count: is_allowed.len(), ..Network::default() };
        match self.depth {
            Some(most) => self.add_depths(&mut network, is_allowed, most),
            None => self.add_tree(&mut network, is_allowed, anchors),
        }
        network
    }

    fn is_root(&self, vertex: u32) -> bool {
        self.roots.binary_search(&vertex).is_ok()
    }

    /// dV_K is 1 if member V lies K links from a root.
    fn add_depths(&self, network: &mut Network, is_allowed: &[bool], most: u32) {
        let (arcs, most) =
            (self.arcs_among(is_allowed), most.min(those(is_allowed).count() as u32));
        let least = depths(&arcs, &self.sources(is_allowed), None);
        let mut columns = vec![Vec::new(); is_allowed.len()];
        for vertex in those(is_allowed) {
            columns[vertex as usize] = match least[vertex as usize] {
                0 => vec![vertex],
                least => (least..=most)
                    .map(|depth| network.column(format!("d{vertex}_{depth}"), 0))
                    .collect(),
            };
        }
        for vertex in those(is_allowed).filter(|&vertex| !self.is_root(vertex)) {
            let own = &columns[vertex as usize];
            let terms = own.iter().map(|&column| (column, 1)).chain([(vertex, -1)]);
            network.equal(&format!("depth{vertex}"), terms.collect(), 0);
            for (depth, &column) in (least[vertex as usize]..).zip(own) {
                let parents = arcs.of(vertex).iter().filter_map(|&other| {
                    let at = (depth - 1).checked_sub(least[other as usize])?;
                    Some((*columns[other as usize].get(at as usize)?, 1))
                });
                network.at_least(
                    format!("parent{vertex}_{depth}"),
                    parents.chain([(column, -1)]),
                    0,
                );
            }
        }
        network.end_whole();
    }

    /// aU_V is 1 if U is the parent of V, and rootV if V is picked. fU_V is the flow, as a share of all vertices.
    fn add_tree(&self, network: &mut Network, is_allowed: &[bool], anchors: &[u32]) {
        let (mut arcs, mut parents) = (Vec::new(), vec![Vec::new(); is_allowed.len()]);
        for (a, b, cost) in self.links_among(is_allowed) {
            let first = arcs.len();
            for (tail, head) in [(a, b), (b, a)].into_iter().filter(|arc| !self.is_root(arc.1)) {
                let column = network.column(format!("a{tail}_{head}"), cost);
                parents[head as usize].push((column, 1));
                arcs.push((tail, head, column));
            }
            for end in [a, b].into_iter().filter(|_| arcs.len() > first) {
                let both = arcs[first..].iter().map(|arc| (arc.2, -1));
                network.at_least(format!("link{a}_{b}_at{end}"), both.chain([(end, 1)]), 0);
            }
        }
        let (units, mut kept) =
            (those(is_allowed).count() as i64, vec![Vec::new(); is_allowed.len()]);
        if self.roots.is_empty() {
            let (all, mut picks) = (Vec::from_iter(those(is_allowed)), Vec::new());
            for &vertex in if anchors.is_empty() { &all } else { anchors } {
                let column = network.column(format!("root{vertex}"), 0);
                parents[vertex as usize].push((column, 1));
                kept[vertex as usize].push((column, units));
                picks.push((column, -1));
            }
            network.rows.extend(
                (!picks.is_empty()).then(|| ("one_root".into(), Row { terms: picks, needed: -1 })),
            );
        }
        let children = those(is_allowed).filter(|&vertex| !self.is_root(vertex));
        for vertex in children.clone() {
            let terms = parents[vertex as usize].drain(..).chain([(vertex, -1)]);
            network.equal(&format!("parent{vertex}"), terms.collect(), 0);
        }
        network.end_whole();
        for &(tail, head, arc) in &arcs {
            let flow = network.column(format!("f{tail}_{head}"), 0);
            network.at_least(format!("carry{tail}_{head}"), [(arc, 1), (flow, -1)], 0);
            kept[head as usize].push((flow, units));
            kept[tail as usize].push((flow, -units));
        }
        for vertex in children {
            let terms = kept[vertex as usize].drain(..).chain([(vertex, -1)]);
            network.at_least(format!("keep{vertex}"), terms, 0);
        }
        network.arcs = arcs;
    }

    /// With these rows too, the members that one failure leaves are connected. It has a flow of its own, and without
    /// roots picks its own root.
    pub(crate) fn network_without(&self, failed: u32, is_allowed: &[bool]) -> Network {
        let mut is_left = is_allowed.to_vec();
        is_left[failed as usize] = false;
        let mut network = Network { vertex_count: is_left.len(), ..Network::default() };
        let (units, mut kept) = (those(&is_left).count() as i64, vec![Vec::new(); is_left.len()]);
        let picks =
            Vec::from_iter(those(&is_left).filter(|_| self.roots.is_empty()).map(|vertex| {
                let column = network.column(format!("w{failed}_root{vertex}"), 0);
                kept[vertex as usize].push((column, units));
                (column, -1)
            }));
        network.end_whole();
        if !picks.is_empty() {
            network.at_least(format!("w{failed}_one_root"), picks, -1);
        }
        for (tail, head) in self.links_among(&is_left).flat_map(|(a, b, _)| [(a, b), (b, a)]) {
            let flow = network.column(format!("w{failed}_f{tail}_{head}"), 0);
            network.at_least(format!("w{failed}_carry{tail}_{head}"), [(tail, 1), (flow, -1)], 0);
            kept[head as usize].push((flow, units));
            kept[tail as usize].push((flow, -units));
        }
        for vertex in those(&is_left).filter(|&vertex| !self.is_root(vertex)) {
            let terms = kept[vertex as usize].drain(..).chain([(vertex, -1)]);
            network.at_least(format!("w{failed}_keep{vertex}"), terms, 0);
        }
        network
    }

    /// For each piece of the members that is stranded once a vertex has failed: a set with a member of that piece has
    /// a vertex next to it. Without roots, that is so if it has the first member of the rest too.
    pub(crate) fn rows_without(
        &self,
        failed: Option<u32>,
        is_member: &[bool],
        is_allowed: &[bool],
    ) -> Vec<Row> {
        let mut is_left = is_member.to_vec();
        failed.into_iter().for_each(|failed| is_left[failed as usize] = false);
        let (arcs, all, sources) =
            (self.arcs_among(&is_left), self.arcs_among(is_allowed), self.sources(&is_left));
        let mut is_astray =
            Vec::from_iter(depths(&arcs, &sources, None).into_iter().map(|own| own == ASTRAY));
        let mut rows = Vec::new();
        while rows.len() < MOST_PIECES
            && let Some(first) = those(&is_left).find(|&member| is_astray[member as usize])
        {
            let depths = depths(&arcs, &[first], None);
            let piece = those(&is_left).filter(|&member| depths[member as usize] != ASTRAY);
            piece.clone().for_each(|member| is_astray[member as usize] = false);
            let mut border = Vec::from_iter(piece.flat_map(|member| all.of(member)).copied());
            border.retain(|&other| !is_member[other as usize]);
            border.sort_unstable();
            border.dedup();
            let conditions = [first].into_iter().chain(sources.first().copied());
            let conditions = conditions.take(if self.roots.is_empty() { 2 } else { 1 });
            let needed = 1 - conditions.clone().count() as i64;
            let terms = border.into_iter().map(|other| (other, 1));
            rows.push(Row {
                terms: terms.chain(conditions.map(|own| (own, -1))).collect(),
                needed,
            });
        }
        rows
    }
}
