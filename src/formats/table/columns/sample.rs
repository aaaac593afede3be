//! What the columns of a table hold in its first rows, and how they relate.

use fixedbitset::FixedBitSet;
use indexmap::IndexSet;

use crate::formats::table::rows::Rows;
use crate::formats::text::{decimal, is_date};
use crate::graph::labels::digits;
use crate::support::error::Fault;
use crate::support::union_find::UnionFind;

/// Enough rows for the ends of a large graph's edges to meet again.
const SAMPLED_ROWS: usize = 20_000;
/// Of a table with no header.
const SAMPLED_COLUMNS: usize = 6;
/// Of a very wide table, fewer rows are kept.
const SAMPLED_CELLS: usize = 400_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::formats) enum Kind {
    Whole,
    /// Numbers, of which some are not whole.
    Numbers,
    Dates,
    Words,
}

pub(in crate::formats) struct Sample {
    texts: IndexSet<String, foldhash::fast::RandomState>,
    /// Each column that all rows have, as places in `texts`.
    columns: Vec<Vec<u32>>,
}

impl Sample {
    fn new(width: usize) -> Self {
        Self { texts: IndexSet::default(), columns: vec![Vec::new(); width.max(1)] }
    }

    /// Whether there is room for more.
    fn push(&mut self, fields: &[impl AsRef<str>]) -> bool {
        for (at, column) in self.columns.iter_mut().enumerate() {
            let field = fields.get(at).map_or("", AsRef::as_ref);
            let known = self.texts.get_index_of(field);
            column.push(known.unwrap_or_else(|| self.texts.insert_full(field.into()).0) as u32);
        }
        self.rows() < SAMPLED_ROWS.min(SAMPLED_CELLS / self.width())
    }

    /// The first columns that all rows have.
    pub fn common(rows: &mut Rows, first_line: usize) -> Result<Self, Fault> {
        let mut sample = Self::new(SAMPLED_COLUMNS);
        rows.each_from(first_line, |row| {
            sample.columns.truncate(row.fields.len());
            Ok(sample.push(&row.fields))
        })?;
        Ok(sample)
    }

    /// A row that is short has empty cells.
    pub fn padded(rows: &mut Rows, first_line: usize, width: usize) -> Result<Self, Fault> {
        let mut sample = Self::new(width);
        rows.each_from(first_line, |row| {
            Ok(super::is_summary(row.fields[0]) || sample.push(&row.fields))
        })?;
        Ok(sample)
    }

    pub fn of(rows: &[Vec<String>], width: usize) -> Self {
        let mut sample = Self::new(width);
        _ = rows.iter().all(|row| sample.push(row));
        sample
    }

    pub fn has(&self, text: &str) -> bool {
        self.texts.contains(text)
    }

    /// Whether most of its cells have something.
    pub fn is_filled(&self, column: usize) -> bool {
        2 * self.fields(column).filter(|field| !field.is_empty()).count() > self.rows()
    }

    /// Whether each row has a text of its own.
    pub fn is_unique(&self, column: usize) -> bool {
        self.distinct(column) == self.rows() && self.fields(column).all(|field| !field.is_empty())
    }

    /// Whether the two pairs of columns differ only in what they call each vertex.
    pub fn are_same_edges(&self, one: [usize; 2], other: [usize; 2]) -> bool {
        let renamed =
            foldhash::HashSet::from_iter((0..2).flat_map(|end| self.pairs([one[end], other[end]])));
        [one, other].iter().all(|&ends| self.label_count(ends) == renamed.len())
    }

    /// Whether two columns may be the ends of edges, perhaps with some loops and repeats: they share
    /// labels, or else make one graph as a star's do.
    pub fn are_linked(&self, ends: [usize; 2]) -> bool {
        let loops = self.pairs(ends).filter(|(a, b)| a == b).count();
        2 * loops < self.rows() && (self.shared(ends) > 0 || self.make_a_graph(ends))
    }

    /// Whether their rows connect all their labels.
    pub fn connect(&self, ends: [usize; 2]) -> bool {
        let mut components = UnionFind::new(self.texts.len());
        self.pairs(ends).filter(|&(a, b)| components.union(a, b)).count() + 1
            == self.label_count(ends)
    }

    pub fn width(&self) -> usize {
        self.columns.len()
    }

    pub fn rows(&self) -> usize {
        self.columns[0].len()
    }

    pub fn fields(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        self.columns[column].iter().map(|&text| self.texts[text as usize].as_str())
    }

    fn pairs(&self, [a, b]: [usize; 2]) -> impl Iterator<Item = (u32, u32)> {
        self.columns[a].iter().copied().zip(self.columns[b].iter().copied())
    }

    fn values(&self, column: usize) -> FixedBitSet {
        let empty = self.texts.get_index_of("");
        self.columns[column]
            .iter()
            .map(|&text| text as usize)
            .filter(|&text| Some(text) != empty)
            .collect()
    }

    pub fn distinct(&self, column: usize) -> usize {
        self.values(column).count_ones(..)
    }

    pub fn distinct_pairs(&self, ends: [usize; 2]) -> usize {
        foldhash::HashSet::from_iter(self.pairs(ends)).len()
    }

    /// Whether it is 0 or 1 and then rises by one, however its numbers are written.
    pub fn numbers_rows(&self, column: usize) -> bool {
        let first =
            self.fields(column).next().and_then(decimal).filter(|first| [0.0, 1.0].contains(first));
        self.rows() > 2
            && first.is_some_and(|first| {
                self.fields(column)
                    .zip(0..)
                    .all(|(field, at)| decimal(field) == Some(first + f64::from(at)))
            })
    }

    pub fn shared(&self, [a, b]: [usize; 2]) -> usize {
        self.values(a).intersection_count(&self.values(b))
    }

    /// Empty cells do not count.
    pub fn kind(&self, column: usize) -> Kind {
        let all = |test: fn(&str) -> bool| {
            self.fields(column).all(|field| field.is_empty() || test(field))
        };
        if all(|field| digits(field).is_some()) {
            Kind::Whole
        } else if all(|field| decimal(field).is_some()) {
            Kind::Numbers
        } else if all(is_date) {
            Kind::Dates
        } else {
            Kind::Words
        }
    }

    /// Whether it goes up by one with each row, as `1`, `2` or as `L1`, `L2`.
    pub fn counts_rows(&self, column: usize) -> bool {
        let parts = self.fields(column).map(|field| {
            let prefix = field.trim_end_matches(|c: char| c.is_ascii_digit());
            digits(&field[prefix.len()..]).map(|number| (prefix, number))
        });
        parts.clone().zip(parts.skip(1)).all(|pair| match pair {
            (Some((prefix, number)), Some(next)) => next == (prefix, number.wrapping_add(1)),
            _ => false,
        })
    }

    pub fn has_loop(&self, ends: [usize; 2]) -> bool {
        self.pairs(ends).any(|(a, b)| a == b)
    }

    pub fn is_forest(&self, ends: [usize; 2]) -> bool {
        let mut components = UnionFind::new(self.texts.len());
        self.pairs(ends).all(|(a, b)| components.union(a, b))
    }

    pub fn rises_in_each_row(&self, [a, b]: [usize; 2]) -> bool {
        self.fields(a).zip(self.fields(b)).all(|(a, b)| (a.len(), a) < (b.len(), b))
    }

    /// Whether two columns have labels of one kind, with no loop and no pair twice.
    pub fn are_simple_edges(&self, ends: [usize; 2]) -> bool {
        let [kind, other] = ends.map(|end| self.kind(end));
        kind == other
            && kind != Kind::Numbers
            && !self.has_loop(ends)
            && self.distinct_pairs(ends) == self.rows()
    }

    /// Whether they are simple edges, and a fair share of the labels are in both columns. Weights
    /// and times seldom do all that.
    pub fn may_be_ends(&self, ends: [usize; 2]) -> bool {
        let [a, b] = ends.map(|end| self.distinct(end));
        4 * self.shared(ends) >= a.max(b).max(5) && self.are_simple_edges(ends)
    }

    /// Whether they are simple edges that connect all their labels, with no gap among numbers. This
    /// also holds of a star, whose columns share nothing.
    pub fn make_a_graph(&self, ends: [usize; 2]) -> bool {
        self.connect(ends)
            && (self.kind(ends[0]) == Kind::Words || self.are_consecutive(ends))
            && self.are_simple_edges(ends)
    }

    fn label_count(&self, ends: [usize; 2]) -> usize {
        self.distinct(ends[0]) + self.distinct(ends[1]) - self.shared(ends)
    }

    /// Whether their labels are all the numbers from 0 or 1 on.
    pub fn are_consecutive(&self, ends: [usize; 2]) -> bool {
        let count = self.label_count(ends) as u64;
        ends.iter()
            .flat_map(|&end| self.fields(end))
            .all(|field| digits(field).is_some_and(|number| number <= count))
    }
}
