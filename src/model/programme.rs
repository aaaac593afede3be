//! A system as a programme in whole numbers, for the methods that need no more than that.

use super::{Cost, Kind, SetSystem};

/// The sum of coefficient times column is at least `least`. No column is named twice.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Row {
    pub terms: Vec<(u32, i64)>,
    pub least: i64,
}

impl Row {
    /// One of these sets is chosen, unless one of `conditions` is not.
    pub fn clause(sets: impl IntoIterator<Item = u32>, conditions: &[u32]) -> Self {
        let negated = conditions.iter().map(|&set| (set, -1));
        let mut terms = Vec::from_iter(sets.into_iter().map(|set| (set, 1)).chain(negated));
        terms.sort_unstable();
        Self { terms, least: 1 - conditions.len() as i64 }
    }

    /// That of its coefficients as a vector.
    pub fn length(&self) -> f64 {
        self.terms.iter().map(|&(_, times)| (times as f64).powi(2)).sum::<f64>().sqrt()
    }

    /// By how much the values exceed what is needed.
    pub fn slack(&self, values: &[f64]) -> f64 {
        let terms =
            self.terms.iter().map(|&(column, times)| times as f64 * values[column as usize]);
        terms.sum::<f64>() - self.least as f64
    }
}

/// The coefficients of a row against a whole choice stay below this, as a search sums them in 32 bits.
const LARGEST_COEFFICIENT: i64 = 1000;

/// Each column is 0 or 1, and the sets come first. Every cover satisfies the rows at a cost that is
/// its value or, where links have costs, some cheapest cover does. A choice that satisfies them is a cover if it is also as connected as its kind asks,
/// has no two rivals, and keeps to any capacities.
pub(crate) struct Programme {
    pub costs: Vec<Cost>,
    pub rows: Vec<Row>,
}

impl SetSystem {
    /// Where elements have demands, each gets a column that is 1 if it is missed.
    pub fn programme(&self, costs: &[Cost]) -> Programme {
        let (first_miss, elements) = (self.set_count() as u32, 0..self.element_count() as u32);
        let row = |element: u32| {
            let need = self.need(element);
            let terms = self.sets[element].iter().map(|&set| (set, need.weight_of(set).into()));
            let miss =
                (!self.demands().is_empty()).then_some((first_miss + element, need.count.into()));
            Row { terms: terms.chain(miss).collect(), least: need.count.into() }
        };
        let (mut rows, mut costs) = (Vec::from_iter(elements.map(row)), costs.to_vec());
        let at_most = |first: u32, amounts: &[Cost]| Row {
            terms: (first..)
                .zip(amounts)
                .map(|(column, &amount)| (column, -(amount as i64)))
                .collect(),
            least: -(self.used_of_limit(&[])[1] as i64),
        };
        let missed = Vec::from_iter(self.demands().iter().copied().chain(self.overload_digits()));
        rows.extend(self.first_supply_rows());
        match self.kind() {
            Kind::Cover
            | Kind::Spanning
            | Kind::Linked
            | Kind::Exclusive
            | Kind::Backup
            | Kind::Capacity
            | Kind::Backhaul
            | Kind::Tree => {}
            Kind::Share | Kind::ServedShare => {
                rows.push(at_most(first_miss, &missed));
                costs.resize(costs.len() + missed.len(), 0);
            }
            Kind::Budget | Kind::ServedBudget => {
                rows.push(at_most(0, &costs));
                costs.fill(0);
                costs.extend(missed);
            }
        }
        let mut programme = Programme { costs, rows };
        self.backhaul().iter().for_each(|backhaul| backhaul.add_arcs(self, &mut programme));
        programme
    }

    /// Rows that every cover satisfies, and these values of the programme's columns do not. If they satisfy its
    /// rows, there is none just if they are a cover.
    pub fn broken_rows(&self, is_one: &[bool]) -> Vec<Row> {
        let mut rows = match self.backhaul().filter(|backhaul| backhaul.has_costs()) {
            Some(backhaul) => {
                let values = Vec::from_iter(is_one.iter().copied().map(f64::from));
                backhaul.cuts(self, &values, (0.5, usize::MAX), &|| false)
            }
            None => self.broken_relations(&is_one[..self.set_count()]),
        };
        rows.extend(self.broken_supply_rows(is_one, LARGEST_COEFFICIENT));
        rows
    }

    /// Those of them that are on the network, the backhaul or the rivals.
    pub fn broken_relations(&self, is_chosen: &[bool]) -> Vec<Row> {
        if let Some(backhaul) = self.backhaul() {
            return backhaul.broken_rows(self, is_chosen);
        }
        self.network().map_or_else(
            || self.broken_cliques(is_chosen),
            |network| network.broken_rows(self, is_chosen),
        )
    }
}
