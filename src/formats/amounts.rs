//! A column of costs, demands or capacities, from a graph's own file or from a table of sites.

use super::numbers::{DOUBT, Notation};
use super::text::is_date;
use crate::graph::labels::CLIENT_PREFIX;
use crate::question::Graph;
use crate::question::amount::Amount;
use crate::support::error::{Fault, quoted, refuse};

/// Amounts as they are written. Only the whole column tells what a comma or a point means.
#[derive(Default)]
pub(super) struct Amounts {
    cells: Vec<Cell>,
    pub notation: Notation,
}

struct Cell {
    label: String,
    text: String,
    line: Option<usize>,
}

impl Cell {
    fn fault(&self, cause: impl std::fmt::Display) -> Fault {
        self.line.into_iter().fold(Fault::new(cause), Fault::on)
    }
}

impl Amounts {
    /// An empty text is none.
    pub fn push(&mut self, label: impl Into<String>, text: &str, line: Option<usize>) {
        if !text.trim().is_empty() {
            self.notation.observe(text.trim());
            self.cells.push(Cell { label: label.into(), text: text.trim().into(), line });
        }
    }

    /// A graph that gets no cost here stays as it is.
    pub fn give_as_costs(self, graph: &mut Graph) -> Result<(), Fault> {
        let mut has_cost = vec![false; graph.vertex_count()];
        self.give_to(graph, "cost", |graph, label, cost| {
            let vertex = graph.vertex(label)?;
            match std::mem::replace(&mut has_cost[vertex as usize], true) {
                true => refuse!(
                    "the cost {} of vertex {} is its second",
                    quoted(&cost.to_string()),
                    quoted(label)
                ),
                false => graph.charge(vertex, cost),
            }
        })
    }

    /// A vertex may have several, if they agree. A label that a client shares with a candidate is the
    /// client's.
    pub fn give_as_demands(self, graph: &mut Graph) -> Result<(), Fault> {
        self.give_to(graph, "demand", |graph, label, demand| {
            let twin = graph
                .has_candidates()
                .then(|| graph.labels.find(&format!("{CLIENT_PREFIX}{label}")))
                .flatten();
            let vertex = twin.map_or_else(|| graph.vertex(label), Ok)?;
            match graph.demand(vertex).filter(|&other| other != demand) {
                Some(other) => refuse!(
                    "the client {} has a demand of {demand} here, and of {other} in another row",
                    quoted(label)
                ),
                None => graph.weigh(vertex, demand),
            }
        })
    }

    pub fn give_as_capacities(self, graph: &mut Graph) -> Result<(), Fault> {
        self.give_to(graph, "capacity", |graph, label, capacity| {
            let vertex = graph.vertex(label)?;
            match graph.own_capacity(vertex).filter(|&other| other != capacity) {
                Some(other) => refuse!(
                    "vertex {} has a capacity of {capacity} here, and of {other} elsewhere",
                    quoted(label)
                ),
                None => graph.equip(vertex, capacity),
            }
        })
    }

    fn give_to(
        self,
        graph: &mut Graph,
        noun: &str,
        mut give: impl FnMut(&mut Graph, &str, Amount) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        let (mut rounded, plural) = (0, format!("{noun}s").replace("ys", "ies"));
        for cell in &self.cells {
            let refusal = |why: &str| {
                cell.fault(format!(
                    "the {noun} {} of vertex {} {why}",
                    quoted(&cell.text),
                    quoted(&cell.label)
                ))
            };
            let plain = self.notation.plain(&cell.text).ok_or_else(|| refusal(DOUBT))?;
            let (amount, is_rounded) = Amount::parse_rounded(&plain).map_err(|why| {
                refusal(if is_date(&cell.text) {
                    "is a date or a time; format the cell as a number"
                } else {
                    why
                })
            })?;
            rounded += usize::from(is_rounded);
            give(graph, &cell.label, amount).map_err(|fault| cell.fault(fault.invalid()))?;
        }
        graph
            .notes
            .extend((rounded > 0).then(|| format!("{plural} rounded to six decimals: {rounded}")));
        Ok(())
    }
}
