//! Adjacency lists as rows of labels, and the patterns that tell them from other rows.

use fixedbitset::FixedBitSet;
use indexmap::IndexSet;

use crate::graph::Numbering;
use crate::graph::labels::digits;
use crate::question::Graph;
use crate::support::error::Fault;

/// Rows of a vertex and its neighbours. Labels are known by their place.
#[derive(Default)]
pub(super) struct Table {
    pub labels: IndexSet<String, foldhash::fast::RandomState>,
    /// The labels that start a row.
    heads: FixedBitSet,
    pub rows: usize,
    /// From each row's vertex to each of its neighbours.
    arcs: Vec<[u32; 2]>,
    /// The labels that stand first or second in a row, where an edge list has its ends.
    leading: FixedBitSet,
    /// The numbers of neighbours that some row has.
    lengths: FixedBitSet,
    /// The first line that starts with an earlier line's vertex, and that vertex.
    pub repeated_head: Option<(usize, u32)>,
    /// The line of the first row that has no neighbour.
    pub first_bare: Option<usize>,
}

/// What the arcs are like.
pub(super) struct Pattern {
    /// No vertex lists itself, or another twice.
    pub is_simple: bool,
    /// Among the arcs to a vertex that has a row, how many it lists in return, and how many not.
    pub returned: usize,
    pub unreturned: usize,
    /// A neighbour that has no row.
    pub rowless: Option<u32>,
}

impl Table {
    fn place(&mut self, label: &str) -> usize {
        let known = self.labels.get_index_of(label);
        known.unwrap_or_else(|| self.labels.insert_full(label.into()).0)
    }

    pub fn add<'a>(&mut self, line: usize, head: &str, neighbours: impl Iterator<Item = &'a str>) {
        let (head, before) = (self.place(head), self.arcs.len());
        if self.heads.contains(head) {
            self.repeated_head.get_or_insert((line, head as u32));
        }
        self.heads.grow_and_insert(head);
        self.leading.grow_and_insert(head);
        for neighbour in neighbours {
            let neighbour = self.place(neighbour);
            self.arcs.push([head as u32, neighbour as u32]);
        }
        match self.arcs.get(before) {
            Some(&[_, first]) => self.leading.grow_and_insert(first as usize),
            None => _ = self.first_bare.get_or_insert(line),
        }
        self.lengths.grow_and_insert(self.arcs.len() - before);
        self.rows += 1;
    }

    pub fn entries(&self) -> usize {
        self.arcs.len()
    }

    /// How many different lengths the rows have.
    pub fn length_count(&self) -> usize {
        self.lengths.count_ones(..)
    }

    pub fn longest(&self) -> usize {
        self.lengths.maximum().unwrap_or(0)
    }

    pub fn is_head(&self, label: usize) -> bool {
        self.heads.contains(label)
    }

    /// Whether most labels also stand where an edge list has its ends, as weights need not.
    pub fn are_labels_attested(&self) -> bool {
        4 * self.leading.count_ones(..) >= 3 * self.labels.len()
    }

    pub fn are_numbers(&self) -> bool {
        self.labels.iter().all(|label| digits(label).is_some())
    }

    /// Whether the labels are all the numbers from 0 or 1 on.
    pub fn are_consecutive(&self) -> bool {
        let count = self.labels.len() as u64;
        self.labels.iter().all(|label| digits(label).is_some_and(|number| number <= count))
    }

    /// A vertex that has a row with neighbours, but is in no other row.
    pub fn unlisted(&self) -> Option<&str> {
        let listed = FixedBitSet::from_iter(self.arcs.iter().map(|&[_, b]| b as usize));
        let head = self.arcs.iter().map(|&[a, _]| a as usize).find(|&a| !listed.contains(a))?;
        Some(&self.labels[head])
    }

    pub fn pattern(&self) -> Pattern {
        let mut arcs = self.arcs.clone();
        arcs.sort_unstable();
        let is_simple =
            arcs.windows(2).all(|pair| pair[0] != pair[1]) && arcs.iter().all(|[a, b]| a != b);
        let between_heads = arcs.iter().filter(|&&[a, b]| a != b && self.is_head(b as usize));
        let returned =
            between_heads.clone().filter(|&&[a, b]| arcs.binary_search(&[b, a]).is_ok()).count();
        Pattern {
            is_simple,
            returned,
            unreturned: between_heads.count() - returned,
            rowless: self.arcs.iter().map(|&[_, b]| b).find(|&b| !self.is_head(b as usize)),
        }
    }

    pub fn graph(self, is_bipartite: bool) -> Result<Graph, Fault> {
        let mut labels = Vec::from_iter(self.labels);
        if !is_bipartite {
            let (labels, arcs) = Numbering::of(&labels)?.numbered(self.arcs)?;
            return Ok(Graph::listed_twice(labels, &arcs));
        }
        let mut builder = crate::graph::Builder::default();
        let columns = Vec::from_iter(labels.iter().map(|label| format!("col:{label}")));
        labels.iter_mut().for_each(|label| label.insert_str(0, "row:"));
        self.heads.ones().try_for_each(|head| builder.vertex(&labels[head]))?;
        self.arcs
            .iter()
            .try_for_each(|&[a, b]| builder.edge(&labels[a as usize], &columns[b as usize]))?;
        builder.build()
    }
}
