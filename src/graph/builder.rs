//! Collects labelled edges, then numbers the vertices.

use foldhash::fast::RandomState;
use indexmap::IndexSet;

use super::labels::{Labels, check_count, check_label, name_order, plain_integer};
use crate::support::error::{Fault, refuse};
use crate::support::limits;

/// Edges and vertices as pairs of keys. A key is the label itself while all labels are plain
/// integers, and an index into `names` once one is not.
#[derive(Default)]
pub(crate) struct Builder {
    edges: Vec<[u64; 2]>,
    declared: Vec<u64>,
    names: IndexSet<Box<str>, RandomState>,
}

impl Builder {
    /// Edges added so far, with loops and repeats.
    pub fn edge_count(&self) -> u64 {
        self.edges.len() as u64
    }

    pub fn has_names(&self) -> bool {
        !self.names.is_empty()
    }

    pub fn has_name(&self, name: &str) -> bool {
        self.names.contains(name)
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.names.iter().map(|name| &**name)
    }

    #[inline]
    pub fn edge(&mut self, a: &str, b: &str) -> Result<(), Fault> {
        if !self.has_names()
            && let (Some(a), Some(b)) = (plain_integer(a), plain_integer(b))
        {
            return self.push([a, b]);
        }
        let keys = [self.name_key(a)?, self.name_key(b)?];
        self.push(keys)
    }

    #[inline]
    pub fn integer_edge(&mut self, a: u64, b: u64) -> Result<(), Fault> {
        if self.has_names() { self.edge(&a.to_string(), &b.to_string()) } else { self.push([a, b]) }
    }

    /// Declares a vertex, which is kept even if it has no edge.
    pub fn vertex(&mut self, label: &str) -> Result<(), Fault> {
        let key = match plain_integer(label) {
            Some(integer) if !self.has_names() => integer,
            _ => self.name_key(label)?,
        };
        self.declared.try_reserve(1)?;
        self.declared.push(key);
        Ok(())
    }

    /// Declares `count` vertices with the labels `first`, `first + 1` and so on.
    pub fn integer_vertices(&mut self, first: u64, count: u64) -> Result<(), Fault> {
        debug_assert!(!self.has_names());
        self.declared.try_reserve(count as usize)?;
        self.declared.extend(first..first + count);
        Ok(())
    }

    #[inline]
    fn push(&mut self, keys: [u64; 2]) -> Result<(), Fault> {
        if self.edges.len() == self.edges.capacity() {
            self.edges.try_reserve(1)?;
        }
        self.edges.push(keys);
        if self.edge_count() > limits::EDGES {
            return refuse!("more than the limit of {} edges", limits::EDGES);
        }
        Ok(())
    }

    fn name_key(&mut self, name: &str) -> Result<u64, Fault> {
        check_label(name)?;
        if !self.has_names() {
            for key in self.edges.as_flattened_mut().iter_mut().chain(&mut self.declared) {
                *key = self.names.insert_full(key.to_string().into()).0 as u64;
            }
        }
        let known = self.names.get_index_of(name);
        Ok(known.unwrap_or_else(|| self.names.insert_full(name.into()).0) as u64)
    }

    fn keys(&self) -> impl Iterator<Item = u64> {
        self.edges.as_flattened().iter().chain(&self.declared).copied()
    }

    /// The length of a table indexed by key, if keys are dense enough for one.
    fn table_len(&self) -> Option<usize> {
        let largest = self.keys().max().unwrap_or(0);
        let key_count = 2 * self.edges.len() + self.declared.len();
        (largest <= 2 * key_count as u64 + 1024).then(|| largest as usize + 1)
    }

    /// The distinct keys, ascending.
    pub fn distinct_keys(&self) -> Vec<u64> {
        if let Some(len) = self.table_len() {
            let mut used = fixedbitset::FixedBitSet::with_capacity(len);
            self.keys().for_each(|key| used.insert(key as usize));
            return used.ones().map(|key| key as u64).collect();
        }
        let distinct: foldhash::HashSet<u64> = self.keys().collect();
        let mut keys = Vec::from_iter(distinct);
        keys.sort_unstable();
        keys
    }

    /// Whether the keys of some edge pass the test.
    pub fn any_edge(&self, test: impl Fn(u64, u64) -> bool) -> bool {
        self.edges.iter().any(|&[a, b]| test(a, b))
    }

    /// Edges added so far, without loops and repeats.
    pub fn distinct_edge_count(&self) -> u64 {
        let proper = self.edges.iter().filter(|[a, b]| a != b);
        let mut edges = Vec::from_iter(proper.map(|&[a, b]| [a.min(b), a.max(b)]));
        edges.sort_unstable();
        edges.dedup();
        edges.len() as u64
    }

    /// Whether some edge is the only one at both its ends.
    pub fn has_lone_edge(&self) -> bool {
        let mut uses = foldhash::HashMap::<u64, u32>::default();
        self.keys().for_each(|key| *uses.entry(key).or_default() += 1);
        self.any_edge(|a, b| uses[&a] == 1 && uses[&b] == 1)
    }

    /// The labels, and the edges as they were added.
    pub fn numbered(mut self) -> Result<(Labels, Vec<[u32; 2]>), Fault> {
        let mut keys = self.distinct_keys();
        check_count(keys.len())?;
        let mut names = Vec::from_iter(std::mem::take(&mut self.names));
        if !names.is_empty() {
            keys.sort_unstable_by(|&a, &b| name_order(&names[a as usize], &names[b as usize]));
        }
        let mut edges = Vec::new();
        edges.try_reserve_exact(self.edges.len())?;
        if names.is_empty() && keys[keys.len() - 1] - keys[0] == keys.len() as u64 - 1 {
            edges.extend(self.edges.iter().map(|ends| ends.map(|key| (key - keys[0]) as u32)));
        } else if let Some(len) = self.table_len() {
            let mut vertex = vec![0; len];
            keys.iter().zip(0..).for_each(|(&key, number)| vertex[key as usize] = number);
            edges.extend(self.edges.iter().map(|ends| ends.map(|key| vertex[key as usize])));
        } else {
            let vertex: foldhash::HashMap<u64, u32> = keys.iter().copied().zip(0..).collect();
            edges.extend(self.edges.iter().map(|ends| ends.map(|key| vertex[&key])));
        }
        drop(self);
        let labels = if names.is_empty() {
            Labels::Integers(keys)
        } else {
            Labels::Names(
                keys.iter().map(|&key| std::mem::take(&mut names[key as usize])).collect(),
            )
        };
        Ok((labels, edges))
    }
}
