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

    /// By how much the values exceed what is needed.
    pub fn slack(&self, values: &[f64]) -> f64 {
        let terms =
            self.terms.iter().map(|&(column, times)| times as f64 * values[column as usize]);
        terms.sum::<f64>() - self.least as f64
    }
}

/// Each column is 0 or 1, and the sets come first. Every cover satisfies the rows at a cost that is
/// its value. A choice that satisfies them is a cover if it is also as connected as its kind asks,
/// and has no two rivals.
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
            let miss = (!self.demands().is_empty()).then_some((first_miss + element, 1));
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
        match self.kind() {
            Kind::Cover | Kind::Spanning | Kind::Linked | Kind::Exclusive | Kind::Backup => {}
            Kind::Share => {
                rows.push(at_most(first_miss, self.demands()));
                costs.resize(costs.len() + self.element_count(), 0);
            }
            Kind::Budget => {
                rows.push(at_most(0, &costs));
                costs.fill(0);
                costs.extend(self.demands());
            }
        }
        Programme { costs, rows }
    }

    /// Rows that every cover satisfies, and these sets do not. If they satisfy those of the
    /// programme, there is none just if they are a cover.
    pub fn broken_rows(&self, is_chosen: &[bool]) -> Vec<Row> {
        self.network().map_or_else(
            || self.broken_cliques(is_chosen),
            |network| network.broken_rows(self, is_chosen),
        )
    }
}
