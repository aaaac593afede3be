//! Many short lists in one allocation (compressed sparse rows).

use std::ops::{Index, Range};

/// So many reads from memory are started before the first is needed, so that they overlap.
pub(crate) const BATCH: usize = 64;

/// Lists of `u32`, numbered from 0. Together they hold fewer than 2^32 items.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Lists {
    starts: Vec<u32>,
    items: Vec<u32>,
}

impl Lists {
    pub fn new() -> Self {
        Self::with_capacity(0, 0)
    }

    pub fn with_capacity(lists: usize, items: usize) -> Self {
        let mut starts = Vec::with_capacity(lists + 1);
        starts.push(0);
        Self { starts, items: Vec::with_capacity(items) }
    }

    /// Groups `(list, item)` pairs into `count` lists, keeping their order.
    pub fn grouped(count: usize, pairs: impl Iterator<Item = (u32, u32)> + Clone) -> Self {
        // Shifted by two, so that filling leaves each entry at the start of its list.
        let mut starts = vec![0u32; count + 2];
        pairs.clone().for_each(|(list, _)| starts[list as usize + 2] += 1);
        for list in 2..starts.len() {
            starts[list] += starts[list - 1];
        }
        let mut items = vec![0; starts[count + 1] as usize];
        // Places are found for a batch before any is written to. A write whose address is still on
        // its way from memory would hold up the reads after it.
        let (mut batch, mut len) = ([(0, 0); BATCH], 0);
        let mut place = |batch: &mut [(u32, u32)]| {
            for (list, _) in &mut *batch {
                let next = &mut starts[*list as usize + 1];
                (*list, *next) = (*next, *next + 1);
            }
            batch.iter().for_each(|&(at, item)| items[at as usize] = item);
        };
        pairs.for_each(|pair| {
            batch[len] = pair;
            len = (len + 1) % BATCH;
            if len == 0 {
                place(&mut batch);
            }
        });
        place(&mut batch[..len]);
        starts.pop();
        Self { starts, items }
    }

    pub fn push(&mut self, list: impl IntoIterator<Item = u32>) {
        self.items.extend(list);
        self.starts.push(self.items.len() as u32);
    }

    /// As pushing a filtered list, but with no branch for the processor to guess.
    #[inline]
    pub fn push_those(&mut self, list: &[u32], is_kept: impl Fn(u32) -> bool) {
        let mut end = self.items.len();
        self.items.extend_from_slice(list);
        for &item in list {
            self.items[end] = item;
            end += usize::from(is_kept(item));
        }
        self.items.truncate(end);
        self.starts.push(end as u32);
    }

    /// The lists of all parts, one part after another.
    pub fn joined<'a>(parts: impl Iterator<Item = &'a Self> + Clone) -> Self {
        let mut all = Self::with_capacity(0, parts.clone().map(Self::item_count).sum());
        for part in parts {
            let before = all.items.len() as u32;
            all.starts.extend(part.starts[1..].iter().map(|start| before + start));
            all.items.extend_from_slice(&part.items);
        }
        all
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn item_count(&self) -> usize {
        self.items.len()
    }

    /// Where a list lies among all items, for arrays that run parallel to them.
    #[inline]
    pub fn span(&self, list: u32) -> Range<usize> {
        self.starts[list as usize] as usize..self.starts[list as usize + 1] as usize
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[u32]> + Clone {
        self.starts.windows(2).map(|ends| &self.items[ends[0] as usize..ends[1] as usize])
    }

    /// Brings these lists into the cache together, which is far faster than one after another.
    #[inline]
    pub fn warm(&self, lists: &[u32]) {
        let ends = |&list: &u32| {
            self[list].first().zip(self[list].last()).map_or(0, |(first, last)| first ^ last)
        };
        std::hint::black_box(lists.iter().map(ends).fold(0, |all, ends| all ^ ends));
    }

    /// Every `(list, item)`.
    pub fn pairs(&self) -> impl Iterator<Item = (u32, u32)> + Clone {
        self.iter().zip(0..).flat_map(|(items, list)| items.iter().map(move |&item| (list, item)))
    }

    /// For each item below `count`, the lists that hold it, ascending.
    pub fn transposed(&self, count: usize) -> Self {
        Self::grouped(count, self.pairs().map(|(list, item)| (item, list)))
    }

    /// Sorts each list and drops its repeats.
    pub fn sort_and_dedup(&mut self) {
        let (mut kept, mut start) = (0, 0);
        for end in &mut self.starts[1..] {
            self.items[start..*end as usize].sort_unstable();
            let first = kept;
            for at in start..*end as usize {
                if kept == first || self.items[kept - 1] != self.items[at] {
                    self.items[kept] = self.items[at];
                    kept += 1;
                }
            }
            start = std::mem::replace(end, kept as u32) as usize;
        }
        self.items.truncate(kept);
        self.items.shrink_to_fit();
    }

    /// The start of each list with one past the last, and all items.
    pub fn into_raw(self) -> (Vec<u32>, Vec<u32>) {
        (self.starts, self.items)
    }
}

impl Index<u32> for Lists {
    type Output = [u32];

    #[inline]
    fn index(&self, list: u32) -> &[u32] {
        &self.items[self.span(list)]
    }
}

/// The items at these places. An empty list, which stands for one of defaults, stays empty.
pub(crate) fn pick<T: Clone>(items: &[T], places: &[u32]) -> Vec<T> {
    places.iter().filter_map(|&place| items.get(place as usize).cloned()).collect()
}

/// Moves the items to these places in a list of `count`. An empty list stays empty.
pub(crate) fn spread<T: Copy>(items: &mut Vec<T>, places: &[u32], count: usize, default: T) {
    let mut moved = vec![default; if items.is_empty() { 0 } else { count }];
    places.iter().zip(&*items).for_each(|(&place, &item)| moved[place as usize] = item);
    *items = moved;
}

/// For each number below `count`, whether it is one of `members`.
pub(crate) fn membership(count: usize, members: &[u32]) -> Vec<bool> {
    let mut is_member = vec![false; count];
    members.iter().for_each(|&member| is_member[member as usize] = true);
    is_member
}
