//! The columns of the programme, in *blocks* that each fill one vector.
//!
//! Where a cover must connect, root it at a fixed element, and *enter* each of its sets at the element
//! that first reaches it. A column is then a set with its entry. Otherwise it is just a set. Either
//! way a cover takes one column of each of its sets.

use std::ops::Range;

use crate::model::SetSystem;
use crate::proof::shared::lanes::LANES;
use crate::support::lists::Lists;

/// A number for each column of a block.
pub(super) type Block<T> = [T; LANES];

/// A term has room for no more.
pub(super) const MOST_BLOCKS: usize = 1 << (32 - LANES);

/// A *term* adds 1 to the coefficients of some columns of a block. A row is a list of terms, in which
/// those of one block stand together.
#[inline(always)]
pub(super) fn term(block: usize, lanes: u8) -> u32 {
    (block as u32) << LANES | u32::from(lanes)
}

#[inline(always)]
pub(super) fn block_of(term: u32) -> usize {
    (term >> LANES) as usize
}

#[inline(always)]
pub(super) fn lanes_of(term: u32) -> u8 {
    term as u8
}

pub(super) fn by_block(row: &[u32]) -> impl Iterator<Item = &[u32]> {
    row.chunk_by(|&a, &b| block_of(a) == block_of(b))
}

pub(super) struct Columns<'a> {
    pub system: &'a SetSystem,
    pub layout: &'a Layout,
}

pub(super) struct Layout {
    /// Only where a cover must connect. Any element will do.
    pub root: Option<u32>,
    /// The first column of each set. With entries, it begins a block.
    firsts: Vec<u32>,
    /// The entry of each column.
    entries: Vec<u32>,
    /// The columns that enter at each element, in the order of its sets.
    entering: Lists,
    pub blocks: usize,
}

impl Layout {
    /// A set is best entered where the multiplier is least. Those entries share its first block, so the
    /// others are seldom of use.
    pub fn new(system: &SetSystem, multipliers: &[f32]) -> Self {
        let count = system.set_count();
        if !system.connects_elements() {
            let (firsts, blocks) = ((0..count as u32).collect(), count.div_ceil(LANES));
            return Self {
                root: None,
                firsts,
                entries: Vec::new(),
                entering: Lists::new(),
                blocks,
            };
        }
        let rank = |element: &u32| multipliers[*element as usize].to_bits();
        let (mut firsts, mut entries) = (Vec::with_capacity(count), Vec::new());
        for set in system.elements.iter() {
            let first = entries.len();
            firsts.push(first as u32);
            entries.extend(set);
            entries[first..].sort_unstable_by_key(rank);
            entries.resize(entries.len().next_multiple_of(LANES), u32::MAX);
        }
        let pairs = entries.iter().copied().zip(0..).filter(|&(entry, _)| entry != u32::MAX);
        Self {
            root: (0..system.element_count() as u32).min_by_key(rank),
            firsts,
            entering: Lists::grouped(system.element_count(), pairs),
            blocks: entries.len() / LANES,
            entries,
        }
    }
}

impl Columns<'_> {
    #[inline]
    pub fn of(&self, set: u32) -> Range<usize> {
        let first = self.layout.firsts[set as usize] as usize;
        first..first + self.layout.root.map_or(1, |_| self.system.elements[set].len())
    }

    /// Of the set's columns, in their order.
    #[inline]
    pub fn entries(&self, set: u32) -> &[u32] {
        &self.layout.entries[self.of(set)]
    }

    pub fn entering(&self, element: u32) -> &[u32] {
        self.layout.root.map_or(&[], |_| &self.layout.entering[element])
    }
}
