//! A column of costs, from a graph's own file or from a table of sites.

use super::text::{is_date, may_group};
use crate::graph::Graph;
use crate::graph::amount::Amount;
use crate::support::error::{Fault, quoted};

/// Costs as they are written. Only the whole column tells what a comma or a point means.
#[derive(Default)]
pub(super) struct Costs {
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

    fn refusal(&self, why: &str) -> Fault {
        let (text, label) = (quoted(&self.text), quoted(&self.label));
        self.fault(format!("the cost {text} of vertex {label} {why}"))
    }
}

impl Costs {
    /// An empty text is no cost.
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
    pub fn give_to(mut self, graph: &mut Graph) -> Result<(), Fault> {
        self.ungroup();
        let has_decimal = |mark: char| {
            self.cells.iter().any(|cell| cell.text.contains(mark) && !may_group(&cell.text, mark))
        };
        let is_comma_decimal = has_decimal(',') || self.expects_decimal_comma && !has_decimal('.');
        let doubtful = if is_comma_decimal { '.' } else { ',' };
        let mut rounded = 0;
        let mut has_cost = vec![false; graph.vertex_count()];
        for cell in &self.cells {
            let (cost, is_rounded) = Amount::parse_rounded(&cell.text).map_err(|why| {
                cell.refusal(if is_date(&cell.text) {
                    "is a date or a time; format the cell as a number"
                } else {
                    why
                })
            })?;
            rounded += usize::from(is_rounded);
            if may_group(&cell.text, doubtful) {
                return Err(cell.refusal(
                    "may be thousands or decimals; write thousands with no mark, and decimals \
                     with a fourth digit",
                ));
            }
            let vertex = graph.vertex(&cell.label).map_err(|fault| cell.fault(fault.invalid()))?;
            if std::mem::replace(&mut has_cost[vertex as usize], true) {
                return Err(cell.refusal("is its second"));
            }
            graph.charge(vertex, cost).map_err(|fault| cell.fault(fault.invalid()))?;
        }
        graph
            .notes
            .extend((rounded > 0).then(|| format!("costs rounded to six decimals: {rounded}")));
        Ok(())
    }
}
