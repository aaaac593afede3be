//! The rows of the model. All are of one kind.
//!
//! Split the elements into k components. A set that touches t of them can make at most t - 1
//! merges, and k - 1 are needed. Single elements against the rest give the covering rows, two
//! components a cut, and all elements apart the count.

use std::collections::{BTreeMap, HashSet};
use std::ops::Range;

use crate::forest::Forest;
use crate::mip::Program;
pub(super) use crate::mip::Row;

impl Row {
    /// By how much the values exceed what is needed.
    pub(super) fn slack(&self, values: &[f64]) -> f64 {
        let sum: f64 =
            self.terms.iter().map(|&(set, merges)| merges as f64 * values[set as usize]).sum();
        sum - self.needed as f64
    }
}

pub(super) struct Rows<'a> {
    pub problem: &'a Program<'a>,
    pub sets_of: Vec<Vec<u32>>,
    pub list: Vec<Row>,
    listed: HashSet<Row>,
}

impl<'a> Rows<'a> {
    /// The covering rows and the count.
    pub fn new(problem: &'a Program<'a>) -> Self {
        let mut sets_of = vec![Vec::new(); problem.element_count];
        for (elements, set) in problem.sets.iter().zip(0..) {
            elements.iter().for_each(|&element| sets_of[element as usize].push(set));
        }
        let mut rows = Self { problem, sets_of, list: Vec::new(), listed: HashSet::new() };
        if let Some(stated) = &problem.stated {
            stated.rows.iter().for_each(|row| _ = rows.add(row.clone()));
            return rows;
        }
        let singles = Vec::from_iter((0..problem.element_count as u32).map(|element| [element]));
        for single in &singles {
            rows.add(rows.partition(&[single]));
        }
        rows.add(rows.partition(&singles));
        rows
    }

    /// The row for some disjoint components, with the other elements, if any, as one more.
    pub fn partition(&self, components: &[impl AsRef<[u32]>]) -> Row {
        // For each set: the components touched, its elements in them, and the last component seen.
        let mut touches: BTreeMap<u32, (u32, usize, usize)> = BTreeMap::new();
        let mut element_count = 0;
        for (component, at) in components.iter().zip(1..) {
            element_count += component.as_ref().len();
            for &set in
                component.as_ref().iter().flat_map(|&element| &self.sets_of[element as usize])
            {
                let (touched, inside, last) = touches.entry(set).or_default();
                *touched += u32::from(std::mem::replace(last, at) != at);
                *inside += 1;
            }
        }
        let merges = |(set, (touched, inside, _)): (u32, (u32, usize, usize))| {
            (set, i64::from(touched) - i64::from(inside == self.problem.sets[set as usize].len()))
        };
        Row {
            terms: touches.into_iter().map(merges).filter(|&(_, merges)| merges > 0).collect(),
            needed: components.len() as i64
                - i64::from(element_count == self.problem.element_count),
        }
    }

    /// Whether the row is new.
    pub fn add(&mut self, row: Row) -> bool {
        let least: i128 = row.terms.iter().map(|&(_, times)| i128::from(times.min(0))).sum();
        let is_new = i128::from(row.needed) > least && self.listed.insert(row.clone());
        if is_new {
            self.list.push(row);
        }
        is_new
    }

    pub fn drop_unless(&mut self, places: Range<usize>, is_kept: impl Fn(&Row) -> bool) {
        for row in self.list.extract_if(places, |row| !is_kept(row)) {
            self.listed.remove(&row);
        }
    }

    /// Adds the rows that the values break, among those that a split into `components` suggests: the
    /// cut around each component, and for each cluster of small components its cut and its partition.
    pub fn add_broken(&mut self, mut components: Vec<Vec<u32>>, values: &[f64]) -> usize {
        const LEAST_VIOLATION: f64 = 0.01;
        components.sort_by_key(Vec::len);
        components.pop();
        let mut component_of = vec![None; self.problem.element_count];
        for (component, at) in components.iter().zip(0..) {
            component.iter().for_each(|&element| component_of[element as usize] = Some(at));
        }
        let mut clusters = Forest::new(components.len());
        for elements in &self.problem.sets {
            let mut touched = elements.iter().filter_map(|&element| component_of[element as usize]);
            if let Some(first) = touched.next() {
                touched.for_each(|other| _ = clusters.unite(first, other));
            }
        }
        let mut found =
            Vec::from_iter(components.iter().map(|component| self.partition(&[component])));
        for cluster in clusters.trees().into_iter().filter(|cluster| cluster.len() > 1) {
            let members = Vec::from_iter(cluster.iter().map(|&at| &components[at as usize][..]));
            found.extend([self.partition(&members), self.partition(&[members.concat()])]);
        }
        found.retain(|row| row.slack(values) < -LEAST_VIOLATION);
        found.into_iter().filter(|row| self.add(row.clone())).count()
    }
}
