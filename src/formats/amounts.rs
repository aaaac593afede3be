//! A column of costs or of demands, from a graph's own file or from a table of sites.

use super::text::{is_date, may_group};
use crate::graph::Graph;
use crate::graph::amount::Amount;
use crate::graph::labels::CLIENT_PREFIX;
use crate::support::error::{Fault, quoted};

/// Amounts as they are written. Only the whole column tells what a comma or a point means.
#[derive(Default)]
pub(super) struct Amounts {
    cells: Vec<Cell>,
    /// Whether the table is split by semicolons, as where the comma is the decimal mark.
    pub expects_decimal_comma: bool,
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
            self.cells.push(Cell { label: label.into(), text: text.trim().into(), line });
        }
    }

    /// Takes out the marks that set thousands apart. A comma or a point is known to be one if some cost
    /// has it twice, or before the other.
    fn ungroup(&mut self) {
        for (mark, decimal_mark) in
            [(',', '.'), ('.', ','), (' ', '.'), ('\u{a0}', '.'), ('\u{202f}', '.'), ('\'', '.')]
        {
            let is_grouped = |text: &str| {
                let whole = text.split(|c| c != mark && ".,".contains(c)).next().unwrap_or("");
                let (mut groups, are_digits) = (whole.split(mark), |group: &str| {
                    group.bytes().all(|byte| byte.is_ascii_digit())
                });
                groups.next().is_some_and(|first| {
                    (1..=3).contains(&first.len()) && are_digits(first) && !first.starts_with('0')
                }) && whole.contains(mark)
                    && !text[whole.len()..].contains(mark)
                    && groups.all(|group| group.len() == 3 && are_digits(group))
            };
            let shows_it = |text: &str| {
                !".,".contains(mark)
                    || text.contains(decimal_mark)
                    || text.matches(mark).count() > 1
            };
            let is_also_decimal = |cell: &Cell| cell.text.contains(mark) && !is_grouped(&cell.text);
            if self.cells.iter().any(|cell| {
                cell.text.contains(mark) && is_grouped(&cell.text) && shows_it(&cell.text)
            }) && !self.cells.iter().any(is_also_decimal)
            {
                self.cells.iter_mut().for_each(|cell| cell.text.retain(|c| c != mark));
            }
        }
    }

    /// A graph that gets no cost here stays as it is.
    pub fn give_as_costs(self, graph: &mut Graph) -> Result<(), Fault> {
        let mut has_cost = vec![false; graph.vertex_count()];
        self.give_to(graph, "cost", |graph, label, cost| {
            let vertex = graph.vertex(label)?;
            match std::mem::replace(&mut has_cost[vertex as usize], true) {
                true => Err(Fault::new(format!(
                    "the cost {} of vertex {} is its second",
                    quoted(&cost.to_string()),
                    quoted(label)
                ))),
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
                Some(other) => Err(Fault::new(format!(
                    "the client {} has a demand of {demand} here, and of {other} in another row",
                    quoted(label)
                ))),
                None => graph.weigh(vertex, demand),
            }
        })
    }

    fn give_to(
        mut self,
        graph: &mut Graph,
        noun: &str,
        mut give: impl FnMut(&mut Graph, &str, Amount) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        self.ungroup();
        let has_decimal = |mark: char| {
            self.cells.iter().any(|cell| cell.text.contains(mark) && !may_group(&cell.text, mark))
        };
        let is_comma_decimal = has_decimal(',') || self.expects_decimal_comma && !has_decimal('.');
        let doubtful = if is_comma_decimal { '.' } else { ',' };
        let mut rounded = 0;
        for cell in &self.cells {
            let refusal = |why: &str| {
                cell.fault(format!(
                    "the {noun} {} of vertex {} {why}",
                    quoted(&cell.text),
                    quoted(&cell.label)
                ))
            };
            let (amount, is_rounded) = Amount::parse_rounded(&cell.text).map_err(|why| {
                refusal(if is_date(&cell.text) {
                    "is a date or a time; format the cell as a number"
                } else {
                    why
                })
            })?;
            rounded += usize::from(is_rounded);
            if may_group(&cell.text, doubtful) {
                return Err(refusal(
                    "may be thousands or decimals; write thousands with no mark, and decimals \
                     with a fourth digit",
                ));
            }
            give(graph, &cell.label, amount).map_err(|fault| cell.fault(fault.invalid()))?;
        }
        graph
            .notes
            .extend((rounded > 0).then(|| format!("{noun}s rounded to six decimals: {rounded}")));
        Ok(())
    }
}
