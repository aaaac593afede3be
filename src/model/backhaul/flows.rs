//! The rows on a backhaul that values from 0 to 1 break, found by greatest flows.
//!
//! A unit must flow from the uplink to the sets of each element, and to each set as much as it is chosen. If links have costs,
//! the capacities are the values of the [`arcs`](super::arcs). Otherwise they are those of the sets, each of which is split into
//! an entrance and an exit. Under a depth that is done for each layer, and a cut has each set once, in however many layers.
//!
//! To survive, two units must flow: if a cut had just one chosen set, its failure would leave another behind it. A set that
//! does not fail, or whose element fails with it, counts twice.

use std::hash::BuildHasher;
use std::sync::Arc;

use foldhash::fast::FixedState;

use super::Backhaul;
use crate::model::{Row, SetSystem};
use crate::support::lists::Lists;

/// In place of the column of an arc that has no limit.
const UNLIMITED: u32 = u32::MAX;
const NONE: u32 = u32::MAX;
const SLIGHT: f64 = 1e-6;

/// With more arcs than this, the flow ignores the depth.
const MOST_LAYERED_ARCS: usize = 1_000_000;

/// Once a cut is found its arcs are filled, and another is sought behind it, up to so many for each element.
const NESTED_CUTS: usize = 2;

#[derive(Debug)]
pub(super) struct Digraph {
    /// For each node, the tails of the arcs that enter it. An arc is known by its place among all.
    tails: Lists,
    /// That of each arc's capacity.
    columns: Vec<u32>,
    /// For each node, the arcs that leave it.
    leaving: Lists,
    heads: Vec<u32>,
    /// For each set, the nodes at which a flow has come to it. Each has the exit next after it, if the sets are split.
    entrances: Lists,
    source: u32,
}

impl Digraph {
    fn new(tails: Lists, columns: Vec<u32>, entrances: Lists) -> Self {
        let leaving = Lists::grouped(tails.len(), tails.pairs().map(|(_, tail)| tail).zip(0..));
        let (heads, source) =
            (tails.pairs().map(|(head, _)| head).collect(), tails.len() as u32 - 1);
        Self { tails, columns, leaving, heads, entrances, source }
    }
}

impl Backhaul {
    fn digraph(&self, system: &SetSystem) -> Digraph {
        let (arcs, uplink, mut entrances) = (self.arcs(system), self.uplink(), Lists::new());
        if self.has_costs() {
            (0..uplink).for_each(|set| entrances.push([set]));
            return Digraph::new(
                arcs.tails.clone(),
                (uplink..).take(arcs.costs.len()).collect(),
                entrances,
            );
        }
        let most =
            self.most_depth.filter(|&most| most as usize * arcs.costs.len() <= MOST_LAYERED_ARCS);
        let least = self.depths_from(&[uplink], |_| true);
        let layers = |set: u32| match (most, least[set as usize]) {
            (None, _) => 0..=0,
            (Some(_), 1) => 1..=1,
            (Some(most), least) => least..=most,
        };
        let mut nodes = (0..).step_by(2);
        (0..uplink).for_each(|set| entrances.push(layers(set).filter_map(|_| nodes.next())));
        let (source, mut tails, mut columns) =
            (nodes.next().unwrap_or_default(), Lists::new(), Vec::new());
        for (set, layer) in (0..uplink).flat_map(|set| layers(set).map(move |layer| (set, layer))) {
            let exit = |&tail: &u32| match (tail == uplink, most) {
                (true, _) => Some(source),
                (false, None) => Some(entrances[tail][0] + 1),
                (false, Some(_)) => Some(
                    entrances[tail].get((layer - 1).checked_sub(least[tail as usize])? as usize)?
                        + 1,
                ),
            };
            tails.push(arcs.tails[set].iter().filter_map(exit));
            columns.resize(tails.item_count(), UNLIMITED);
            tails.push([tails.len() as u32 - 1]);
            columns.push(set);
        }
        tails.push([]);
        Digraph::new(tails, columns, entrances)
    }

    /// Rows that values of the programme's columns break by more than `least_lack`. If links have costs and no flow is left out,
    /// whole values that break none are a tree.
    pub fn cuts(
        &self,
        system: &SetSystem,
        values: &[f64],
        (least_lack, most_flows): (f64, usize),
        must_stop: &dyn Fn() -> bool,
    ) -> Vec<Row> {
        let digraph = self.flows.get_or_init(|| Arc::new(self.digraph(system)));
        let (mut flow, mut rows) =
            (Flow::new(digraph, values), indexmap::IndexSet::<_, FixedState>::default());
        if self.has_costs() {
            rows.extend(self.arcs(system).broken_pairs(values, least_lack));
        }
        let anchor = (!self.has_roots()).then(|| system.need(system.anchor()));
        let units = if self.survives { anchor.map_or(2, |need| need.count.min(2)) } else { 1 };
        let elements = (0..system.element_count() as u32).map(|element| (Some(element), None));
        let sets = (0..self.uplink())
            .filter(|&set| values[set as usize] > least_lack)
            .map(|set| (None, Some(set)));
        // Each call starts elsewhere, since it may end early.
        let (mut targets, bits) =
            (Vec::from_iter(elements.chain(sets)), values.iter().map(|value| value.to_bits()));
        let first = FixedState::default().hash_one(Vec::from_iter(bits)) as usize % targets.len();
        targets.rotate_left(first);
        for (element, condition) in
            targets.into_iter().take(most_flows).take_while(|_| !must_stop())
        {
            let need = element.map(|element| system.need(element));
            let units = need.map_or(units, |need| need.count.min(units));
            let owners = [need, anchor].map(|need| need.and_then(|need| need.owner));
            let counts = |column: u32| {
                if [owners[0], owners[1], self.sole_root].contains(&Some(column)) {
                    units
                } else {
                    1
                }
            };
            let wanted = f64::from(units) * condition.map_or(1.0, |set| values[set as usize]);
            let exit = u32::from(element.is_some() && !self.has_costs());
            let ends = element.map_or(condition.as_slice(), |element| &system.sets[element]);
            flow.start(
                ends.iter().flat_map(|&set| &digraph.entrances[set]).map(|node| node + exit),
                (units > 1).then_some(&counts),
            );
            for _ in 0..if element.is_some() { NESTED_CUTS } else { 1 } {
                if flow.reaches(wanted - least_lack) {
                    break;
                }
                let row = match self.has_costs() {
                    true => {
                        self.arcs(system).cut(&flow.inside, |node| flow.is_inside(node), condition)
                    }
                    false => {
                        let terms =
                            flow.separator().into_iter().map(|set| (set, counts(set).into()));
                        let terms = terms.chain(condition.map(|set| (set, -i64::from(units))));
                        Row {
                            terms: terms.collect(),
                            least: i64::from(units) * i64::from(condition.is_none()),
                        }
                    }
                };
                rows.extend((row.slack(values) < -least_lack).then_some(row));
                flow.fill_cut(wanted);
            }
        }
        rows.into_iter().collect()
    }
}

/// It is sought backwards, from its ends to the source, along the arcs that have any capacity.
struct Flow<'a> {
    digraph: &'a Digraph,
    /// The tail, the head and the column of each such arc, with its capacity.
    arcs: Vec<(u32, u32, u32, f64)>,
    /// Twice each arc's place among those for its head, and one more for its tail.
    steps: Lists,
    /// What each step can still take.
    rooms: Vec<f64>,
    ends: Vec<u32>,
    amount: f64,
    /// The nodes from which more can flow to the ends, and the step by which each node was found.
    inside: Vec<u32>,
    found_by: Vec<u32>,
}

impl<'a> Flow<'a> {
    fn new(digraph: &'a Digraph, values: &[f64]) -> Self {
        let capacity = |column: u32| values.get(column as usize).copied().unwrap_or(f64::INFINITY);
        let is_fed = |node: u32| {
            node == digraph.source
                || digraph.tails.span(node).any(|arc| capacity(digraph.columns[arc]) > SLIGHT)
        };
        let is_fed = Vec::from_iter((0..=digraph.source).map(is_fed));
        let arcs = digraph
            .tails
            .pairs()
            .zip(&digraph.columns)
            .map(|((head, tail), &column)| (tail, head, column, capacity(column)));
        let arcs = Vec::from_iter(
            arcs.filter(|&(tail, .., capacity)| capacity > SLIGHT && is_fed[tail as usize]),
        );
        let steps = arcs
            .iter()
            .zip((0..).step_by(2))
            .flat_map(|(&(tail, head, ..), step)| [(head, step), (tail, step + 1)]);
        let (steps, found_by) = (Lists::grouped(is_fed.len(), steps), vec![NONE; is_fed.len()]);
        let (rooms, ends, amount, inside) = Default::default();
        Self { digraph, arcs, steps, rooms, ends, amount, inside, found_by }
    }

    fn start(&mut self, ends: impl Iterator<Item = u32>, counts: Option<&dyn Fn(u32) -> u32>) {
        self.rooms.clear();
        let times = |column| counts.map_or(1.0, |counts| f64::from(counts(column)));
        self.rooms.extend(
            self.arcs.iter().flat_map(|&(.., column, capacity)| [capacity * times(column), 0.0]),
        );
        (self.ends, self.amount) = (ends.collect(), 0.0);
    }

    fn is_inside(&self, node: u32) -> bool {
        self.found_by[node as usize] != NONE
    }

    /// The node that a step leads back to.
    fn far_end(&self, step: u32) -> u32 {
        let (tail, head, ..) = self.arcs[step as usize / 2];
        if step.is_multiple_of(2) { tail } else { head }
    }

    /// Whether so much can flow.
    fn reaches(&mut self, wanted: f64) -> bool {
        const END: u32 = NONE - 1;
        let source = self.digraph.source;
        while self.amount < wanted {
            self.inside.drain(..).for_each(|node| self.found_by[node as usize] = NONE);
            self.inside.extend(&self.ends);
            self.ends.iter().for_each(|&node| self.found_by[node as usize] = END);
            for next in 0.. {
                if self.is_inside(source) {
                    break;
                }
                let Some(&node) = self.inside.get(next) else { return false };
                for &step in &self.steps[node] {
                    let other = self.far_end(step);
                    if self.rooms[step as usize] > SLIGHT && self.found_by[other as usize] == NONE {
                        self.found_by[other as usize] = step;
                        self.inside.push(other);
                    }
                }
            }
            let next = |&step: &u32| {
                Some(self.found_by[self.far_end(step ^ 1) as usize]).filter(|&step| step != END)
            };
            let way = smallvec::SmallVec::<[u32; 64]>::from_iter(std::iter::successors(
                Some(self.found_by[source as usize]),
                next,
            ));
            let amount = way.iter().map(|&step| self.rooms[step as usize]).fold(wanted, f64::min);
            for step in way {
                self.rooms[step as usize] -= amount;
                self.rooms[step as usize ^ 1] += amount;
            }
            self.amount += amount;
        }
        true
    }

    fn fill_cut(&mut self, wanted: f64) {
        for (at, &(tail, head, ..)) in self.arcs.iter().enumerate() {
            if self.found_by[head as usize] != NONE && self.found_by[tail as usize] == NONE {
                self.rooms[2 * at] = wanted;
            }
        }
    }

    /// The sets through which any way from the source first comes to an exit that is inside, or that leads there.
    fn separator(&self) -> Vec<u32> {
        let Digraph { tails, columns, leaving, heads, source, .. } = self.digraph;
        let mut is_barred = vec![false; tails.len()];
        for &node in &self.inside {
            is_barred[node as usize] = true;
            let exits = tails[node]
                .iter()
                .zip(tails.span(node))
                .filter(|&(_, arc)| columns[arc] == UNLIMITED);
            exits.for_each(|(&exit, _)| is_barred[exit as usize] = true);
        }
        let (mut waiting, mut is_seen, mut sets) =
            (vec![*source], vec![false; tails.len()], Vec::new());
        while let Some(node) = waiting.pop() {
            for &arc in &leaving[node] {
                let head = heads[arc as usize];
                if is_barred[head as usize] {
                    sets.push(columns[arc as usize]);
                } else if !std::mem::replace(&mut is_seen[head as usize], true) {
                    waiting.push(head);
                }
            }
        }
        sets.sort_unstable();
        sets.dedup();
        sets
    }
}
