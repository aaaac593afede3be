//! A question with backup, capacities, a backhaul, a limit or independence, as rows in whole numbers. Column v is 1 if vertex v is a
//! member. Under a limit, column n + v is 1 if client v is missed. With capacities too, the columns from 2n on are the
//! binary digits of the demand that is covered and still not served. The columns of a backhaul follow the members'.

use crate::backhaul::Network;
use crate::forest::Forest;
use crate::mip::Row;
use crate::question::Question;
use crate::reach::Arcs;
use crate::sites::Limit;

/// So many failures of one answer get their rows.
const MOST_FAILURES: usize = 20;

pub(crate) struct Stated<'a> {
    question: &'a Question<'a>,
    /// The allowed vertices that cover each client.
    pub coverers: Vec<Vec<u32>>,
    /// The pairs of vertices that a member at either end would link, if the question has such links.
    pub links: Arcs,
    neighbours: Arcs,
    /// Empty if there is no backhaul.
    pub backhaul: Network,
}

impl<'a> Stated<'a> {
    pub fn new(question: &'a Question, reach: &[Vec<u32>]) -> Self {
        let count = reach.len();
        let covered = (0..).zip(reach).flat_map(|(member, reach)| {
            reach.iter().map(move |&other| (other.min(member), other.max(member)))
        });
        let mut pairs = match question.rules {
            rules if rules.must_connect => Vec::from_iter(covered),
            rules if rules.is_backbone => question.edges.to_vec(),
            _ => Vec::new(),
        };
        pairs.sort_unstable();
        pairs.dedup();
        let [links, neighbours] =
            [&pairs[..], question.edges].map(|edges| Arcs::of_edges(count, edges.iter().copied()));
        let coverers = question.coverers(reach);
        let backhaul = question.sites.backhaul.as_ref().map(|backhaul| {
            let of_clients = coverers.iter().filter(|members| !members.is_empty());
            let anchors = of_clients.min_by_key(|members| members.len());
            backhaul.network(&question.allowed(), anchors.map_or(&[], Vec::as_slice))
        });
        Self { question, coverers, links, neighbours, backhaul: backhaul.unwrap_or_default() }
    }

    /// How many members a client needs so that it has enough whichever fails. One that can serve itself
    /// needs no more than it can get.
    fn need(&self, client: u32) -> u32 {
        let question = self.question;
        if question.sites.limit.is_some() {
            return question.asked(client);
        }
        let need = if question.sites.survives {
            question.need_after_failure(client).saturating_add(question.spares(client))
        } else {
            question.need(client)
        };
        need.min(self.coverers[client as usize].len().max(1) as u32)
    }

    pub fn covering_row(&self, client: u32) -> Row {
        let needed = i64::from(self.need(client));
        let term = |&member: &u32| (member, if member == client { needed } else { 1 });
        Row { terms: self.coverers[client as usize].iter().map(term).collect(), needed }
    }

    /// The costs of the columns, the amount of one unit of those, and the rows. The required vertices
    /// are free.
    pub fn programme(&self) -> (Vec<u64>, u64, Vec<Row>) {
        let (question, sites) = (self.question, self.question.sites);
        let ((mut costs, mut unit), count) = (sites.in_units(), sites.costs.len() as u32);
        let role = |(vertex, fixed): (u32, &Option<bool>)| {
            fixed.map(|is_member| Row {
                terms: vec![(vertex, if is_member { 1 } else { -1 })],
                needed: is_member.into(),
            })
        };
        let mut rows = Vec::from_iter((0..).zip(&question.fixed).filter_map(role));
        for client in 0..count {
            let (mut row, is_client) =
                (self.covering_row(client), question.is_client[client as usize]);
            row.terms.extend(sites.limit.map(|_| (count + client, row.needed)));
            rows.extend(
                (is_client || sites.limit.is_some() && sites.demands[client as usize] > 0)
                    .then_some(row),
            );
        }
        let apart = |&(a, b): &(u32, u32)| Row { terms: vec![(a, -1), (b, -1)], needed: -1 };
        rows.extend(question.rivals().iter().map(apart));
        let Network { columns, whole_columns, whole_rows, .. } = &self.backhaul;
        costs.extend(columns[..*whole_columns].iter().map(|column| column.cost / unit));
        rows.extend(self.backhaul.rows[..*whole_rows].iter().map(|(_, row)| row.clone()));
        let demand_unit = sites.demand_unit();
        let demands = sites.demands.iter().map(|demand| demand / demand_unit);
        let demands = Vec::from_iter(demands.chain(self.digits().map(|(_, worth)| worth as u64)));
        let at_most = |first: u32, amounts: &[u64], most: u128| Row {
            terms: (first..)
                .zip(amounts)
                .filter(|&(_, &amount)| amount > 0)
                .map(|(column, &amount)| (column, -(amount as i64)))
                .collect(),
            needed: -(most.min(i64::MAX as u128) as i64),
        };
        match sites.limit {
            Some(Limit::Budget(budget)) => {
                rows.push(at_most(
                    0,
                    &costs,
                    budget.saturating_sub(sites.cost_of(&sites.required)) / u128::from(unit),
                ));
                (costs, unit) = ([vec![0; count as usize], demands].concat(), demand_unit);
            }
            Some(Limit::Share(_)) => {
                rows.push(at_most(
                    count,
                    &demands,
                    (sites.demand() - sites.least_covered()) / u128::from(demand_unit),
                ));
                costs.resize(count as usize + demands.len(), 0);
            }
            None => {}
        }
        (costs, unit, rows)
    }

    /// The column of each digit, and what it stands for.
    fn digits(&self) -> impl Iterator<Item = (u32, i64)> {
        let sites = self.question.sites;
        let has_digits = sites.limit.is_some() && !sites.capacities.is_empty();
        let total = u128::from(has_digits) * sites.demand() / u128::from(sites.demand_unit());
        (2 * sites.costs.len() as u32..)
            .zip((0..u128::BITS - total.leading_zeros()).map(|digit| 1 << digit))
    }

    /// Rows on further columns from 0 to 1. They spare the search most of [`Self::broken_rows`].
    pub fn fractional_rows(&self) -> Vec<Row> {
        let flows = self.backhaul.rows[self.backhaul.whole_rows..].iter();
        flows.map(|(_, row)| row.clone()).chain(self.sharing_rows()).collect()
    }

    /// With capacities: the share of a client's demand that each member serves, and under a limit the share that none does.
    fn sharing_rows(&self) -> Vec<Row> {
        let (question, sites, count) =
            (self.question, self.question.sites, self.coverers.len() as u32);
        if sites.capacities.is_empty() {
            return Vec::new();
        }
        let (unit, first) = (sites.demand_unit(), count * (1 + u32::from(sites.limit.is_some())));
        let mut columns = first + (self.digits().count() + self.backhaul.columns.len()) as u32..;
        let mut fresh = || columns.next().unwrap_or_default();
        let (mut rows, mut loads, mut unserved) =
            (Vec::new(), vec![Vec::new(); count as usize], Vec::from_iter(self.digits()));
        for client in (0..count).filter(|&client| question.wanted(client) > 0) {
            let (demand, needed) =
                ((sites.demands[client as usize] / unit) as i64, i64::from(question.need(client)));
            let mut terms = Vec::new();
            for &member in &self.coverers[client as usize] {
                if member == client {
                    terms.push((member, needed));
                    continue;
                }
                let share = fresh();
                terms.push((share, 1));
                loads[member as usize].push((share, -demand));
                rows.push(Row { terms: vec![(member, 1), (share, -1)], needed: 0 });
            }
            if sites.limit.is_some() {
                let share = fresh();
                terms.extend([(share, 1), (count + client, 1)]);
                unserved.push((share, -demand));
            }
            rows.push(Row { terms, needed });
        }
        for (member, mut terms) in (0..).zip(loads) {
            let (capacity, most) = (
                (sites.capacities[member as usize] / unit) as i64,
                -terms.iter().map(|term| term.1).sum::<i64>(),
            );
            if capacity < most {
                terms.push((member, capacity));
                rows.push(Row { terms, needed: 0 });
            }
        }
        rows.extend(sites.limit.map(|_| Row { terms: unserved, needed: 0 }));
        rows
    }

    /// The row of the group that lacks most, if these columns break it. A coarser one follows, which no rounding error hides.
    fn broken_supply_rows(&self, is_one: &[bool]) -> Vec<Row> {
        let (&Question { rules, edges, sites, .. }, count) =
            (self.question, self.coverers.len() as u32);
        let set = Vec::from_iter((0..count).filter(|&vertex| is_one[vertex as usize]));
        let Some(overload) = Question::new(rules, edges, sites).overload(&set) else {
            return Vec::new();
        };
        let unit = sites.demand_unit();
        let mut row = self.question.supply_row(&overload.clients, &self.coverers, unit);
        let missed = overload.clients.iter().filter(|_| sites.limit.is_some());
        row.terms.extend(
            missed.map(|&client| (count + client, (sites.demands[client as usize] / unit) as i64)),
        );
        row.terms.extend(self.digits());
        row.broken_by(is_one).map_or(Vec::new(), |coarse| vec![row, coarse])
    }

    /// Whether every valid set leaves this vertex built, even after a failure.
    pub fn is_always_built(&self, vertex: u32, has_failure: bool) -> bool {
        let question = self.question;
        let is_needy = question.is_client[vertex as usize]
            && (!has_failure || question.need_after_failure(vertex) > 0);
        question.fixed[vertex as usize] == Some(true) || question.rules.must_connect && is_needy
    }

    /// The components of the graph without a vertex.
    pub fn components_without(&self, failed: Option<u32>) -> Vec<Vec<u32>> {
        let mut whole = Forest::new(self.coverers.len());
        for vertex in (0..self.coverers.len() as u32).filter(|&vertex| Some(vertex) != failed) {
            let others = self
                .neighbours
                .of(vertex)
                .iter()
                .filter(|&&other| other > vertex && Some(other) != failed);
            others.for_each(|&other| _ = whole.unite(vertex, other));
        }
        whole.trees().into_iter().filter(|component| Some(component[0]) != failed).collect()
    }

    /// Rows that every valid set satisfies, and that this one, which satisfies the others, does not.
    pub fn broken_rows(&self, is_member: &[bool]) -> Vec<Row> {
        let Question { rules, edges, sites, .. } = *self.question;
        let short = if sites.capacities.is_empty() {
            Vec::new()
        } else {
            self.broken_supply_rows(is_member)
        };
        if !short.is_empty() || !rules.must_connect && !rules.is_backbone {
            return short;
        }
        let rows_without = |failed| match &sites.backhaul {
            Some(own) => own.rows_without(
                failed,
                &is_member[..self.coverers.len()],
                &self.question.allowed(),
            ),
            None => self.rows_without(failed, is_member),
        };
        let apart = [rows_without(None), self.backhaul.rows_against_cycles(is_member)].concat();
        if !apart.is_empty() || !sites.survives {
            return apart;
        }
        let set = Vec::from_iter(
            (0..self.coverers.len() as u32).filter(|&vertex| is_member[vertex as usize]),
        );
        let failures =
            Question::new(rules, edges, sites).failures(&set, 0).into_iter().take(MOST_FAILURES);
        failures.flat_map(|failure| rows_without(Some(failure.vertex))).collect()
    }

    /// If a set has built vertices within a piece and beyond it, it has a vertex that links the two.
    fn rows_without(&self, failed: Option<u32>, is_member: &[bool]) -> Vec<Row> {
        let question = self.question;
        let is_certain = |vertex: u32| self.is_always_built(vertex, failed.is_some());
        let is_built = |vertex: u32| {
            Some(vertex) != failed && (is_member[vertex as usize] || is_certain(vertex))
        };
        let mut kept = Forest::new(self.coverers.len());
        for member in (0..self.coverers.len() as u32)
            .filter(|&vertex| is_member[vertex as usize] && is_built(vertex))
        {
            self.links
                .of(member)
                .iter()
                .filter(|&&other| is_built(other))
                .for_each(|&other| _ = kept.unite(member, other));
        }
        let roots = Vec::from_iter((0..self.coverers.len() as u32).map(|vertex| kept.root(vertex)));
        let mut rows = Vec::new();
        for component in self.components_without(failed) {
            let built =
                Vec::from_iter(component.iter().copied().filter(|&vertex| is_built(vertex)));
            for &root in
                built.iter().filter(|&&vertex| roots[vertex as usize] == vertex).take(MOST_FAILURES)
            {
                let is_inside = |vertex: u32| roots[vertex as usize] == root;
                let Some(&beyond) = built.iter().find(|&&vertex| !is_inside(vertex)) else { break };
                let is_border = |&vertex: &u32| {
                    let crosses =
                        |&other: &u32| is_inside(other) != is_inside(vertex) && is_built(other);
                    question.is_allowed(vertex) && self.links.of(vertex).iter().any(crosses)
                };
                let border = Vec::from_iter(
                    component
                        .iter()
                        .copied()
                        .filter(|vertex| !is_member[*vertex as usize])
                        .filter(is_border),
                );
                // A side has a built vertex for certain if a client must be covered from there or the border.
                let has_built = |side: bool| {
                    let is_there = |member: &u32| {
                        is_inside(*member) == side
                            || Some(*member) == failed
                            || border.binary_search(member).is_ok()
                    };
                    let confines = |&client: &u32| {
                        question.is_client[client as usize]
                            && self.need(client) > u32::from(failed.is_some())
                            && self.coverers[client as usize].iter().all(is_there)
                    };
                    built.iter().any(|&vertex| is_inside(vertex) == side && is_certain(vertex))
                        || component.iter().any(confines)
                };
                let conditions = [(root, true), (beyond, false)]
                    .into_iter()
                    .filter(|&(_, side)| !has_built(side));
                let conditions = Vec::from_iter(conditions.map(|(member, _)| (member, -1)));
                let needed = 1 - conditions.len() as i64;
                rows.push(Row {
                    terms: border.iter().map(|&vertex| (vertex, 1)).chain(conditions).collect(),
                    needed,
                });
            }
        }
        rows
    }
}
